//! The window and its one loop. `Play::frame` is a whole frame, top to bottom.

use super::host;
use super::input::{Action, Input};
use super::options::Options;
use super::session::Session;
use super::settings::Governor;
use super::ui::{Hud, Menu};
use crate::draw::{Art, Renderer};
use crate::world::error::Result;
use macroquad::prelude::{is_quit_requested, next_frame, prevent_quit};

/// A longer frame counts as this long, so that a hidden tab or a stall does not make the world jump.
const LONGEST_FRAME: f64 = 0.25;
/// Hours a second, while a key scrubs the time.
const SCRUB: f64 = 3.0;

struct Play {
    session: Session,
    renderer: Renderer,
    input: Input,
    hud: Hud,
    menu: Menu,
    governor: Governor,
    wireframe: bool,
}

/// Plays until the player quits. In a browser it returns at once, and the page runs the loop.
pub fn play(options: Options) -> Result<()> {
    let world = options.open_world()?;
    host::open_window(options.size, async move {
        let art = Art::default();
        let session = Session::open(world, &options, &art.batches)?;
        let (renderer, input) = (Renderer::new(art)?, Input::listen());
        let (hud, menu, governor) = (Hud::new(!session.settings.seen_hint), Menu::default(), Governor::default());
        let mut play = Play { session, renderer, input, hud, menu, governor, wireframe: false };
        play.input.grab(!host::IS_WEB);
        prevent_quit();
        let mut last = miniquad::date::now();
        while !is_quit_requested() && !play.menu.quit {
            let now = miniquad::date::now();
            play.frame((now - std::mem::replace(&mut last, now)).max(0.0));
            next_frame().await;
        }
        play.session.save();
        Ok(())
    })
}

impl Play {
    fn frame(&mut self, elapsed: f64) {
        let (began, seconds) = (miniquad::date::now(), elapsed.min(LONGEST_FRAME));

        // Input
        self.input.poll();
        self.menu.update(&mut self.session, &mut self.input, seconds);
        if self.input.pressed.contains(&Action::Share) {
            self.session.notices.tell(host::share(&self.session.flags()));
        }

        // Simulate
        if !self.menu.open {
            self.obey_keys(seconds);
            self.session.game.simulate(&self.input.controls(), seconds);
        }
        self.session.tend(seconds);
        match self.session.chosen_quality() {
            Some(_) => self.governor = Governor::default(),
            None => self.session.set_quality(self.governor.watch(elapsed, self.session.game.quality)),
        }

        // Stream and cull
        let mut view = self.session.game.view(self.scene_size());
        (view.fov, view.wireframe) = (self.session.settings.fov, self.wireframe);
        let game = &mut self.session.game;
        if std::mem::take(&mut self.session.unloaded) {
            game.load(&view, true, |stream, scene| self.renderer.upload(stream, scene));
        }
        game.prepare(&view);
        let busy = miniquad::date::now() - began;

        // Draw
        self.renderer.upload(&game.stream, &game.scene);
        let counts = self.renderer.draw(&game.world, &game.scene, &view);
        self.renderer.present();
        if self.input.pressed.contains(&Action::Screenshot) {
            let told = host::screenshot(&self.renderer);
            self.session.notices.report(told);
        }
        self.hud.measure(elapsed, busy, counts, view.size);
        self.hud.draw(&mut self.session, &mut self.renderer, &mut self.input, &mut self.menu, seconds);
        host::frame_shown();
    }

    fn obey_keys(&mut self, seconds: f64) {
        let (session, input) = (&mut self.session, &self.input);
        let turn = input.turn.as_dvec2() * session.settings.sensitivity;
        session.game.player.look(turn.x, if session.settings.invert_y { turn.y } else { -turn.y });
        session.game.hour += (input.amount(Action::Later) - input.amount(Action::Earlier)) * SCRUB * seconds;
        for &action in &input.pressed {
            let game = &mut session.game;
            match action {
                Action::Fly => {
                    game.player.flying ^= true;
                    session.notices.tell(if game.player.flying { "Flying: Space rises, C sinks" } else { "Walking" });
                }
                Action::Raise => {
                    session.notices.tell(game.raise_cabin().err().unwrap_or("Cabin raised: X takes it down"))
                }
                Action::TakeDown => session.notices.tell(game.take_down_cabin().err().unwrap_or("Cabin taken down")),
                Action::Weather(state) => game.weather.ask(state),
                Action::Hud => self.hud.hidden ^= true,
                Action::Statistics => self.hud.statistics ^= true,
                Action::Wireframe => self.wireframe ^= true,
                _ => {}
            }
        }
    }

    /// The window's pixels, less what the quality's pixel ratio and the governor take off.
    fn scene_size(&self) -> [u32; 2] {
        let (width, height) = miniquad::window::screen_size();
        let share = (self.session.game.quality.pixel_ratio / host::pixel_ratio()).min(1.0) * self.governor.scale();
        [width, height].map(|side| ((side * share).round() as u32).clamp(1, 8192))
    }
}
