//! The window and its one loop. `Play::frame` is a whole frame, top to bottom.

use super::adaptive_quality::AdaptiveQuality;
use super::audio::Audio;
use super::backup::Backup;
use super::input::{Action, Input, InputDevice, Screen};
use super::loading::{self, Loading};
use super::postcard::Postcard;
use super::request::{POSTCARD_KEYWORD, Request, postcard_text, read_postcard};
use super::session::{Session, default_quality};
use super::ui::hud::{FrameTimes, Hud, cabin_action};
use crate::draw::Renderer;
#[cfg(not(target_arch = "wasm32"))]
use crate::draw::hot_reload::ShaderFolder;
use crate::error::Result;
use crate::platform;
use crate::scene::camera::View;
use crate::scene::quality::HIGH;
use macroquad::prelude::{is_quit_requested, next_frame, prevent_quit};

const FIRST_WORLD: &str = "wilds";
/// A longer frame counts as this long, so that a hidden tab or a stall does not make the world jump.
const LONGEST_FRAME: f64 = 0.25;
/// Hours a second, while a key scrubs the time.
const SCRUB: f64 = 3.0;
/// Seconds slept in each frame of the menu, and of a hidden window.
const MENU_REST: f64 = 0.02;
const HIDDEN_REST: f64 = 0.2;
/// A gamepad keeps the screen awake for this many seconds after it was last touched.
const PAD_WAKES_FOR: f64 = 300.0;
/// While the land opens out, this share of what a frame takes over so many seconds goes to more of that.
const OPENING_SHARE: f64 = 0.4;
const SLOW_FRAME: f64 = 0.035;

struct Play {
    session: Session,
    window: platform::Window,
    renderer: Renderer,
    #[cfg(not(target_arch = "wasm32"))]
    shaders: Option<ShaderFolder>,
    audio: Audio,
    speaker: platform::Speaker,
    input: Input,
    gamepads: platform::Gamepads,
    hud: Hud,
    adaptive: AdaptiveQuality,
    wireframe: bool,
    /// The view that the renderer's frame holds, if nothing was missing from it.
    drawn: Option<View>,
    has_drawn: bool,
    /// Whether the last frame linked a shader, and so was no measure of the machine.
    linked_last_frame: bool,
}

/// Plays until the player quits. In a browser it returns at once, and the page runs the loop.
pub fn play(mut request: Request) -> Result<()> {
    let backup = request.world.as_deref().and_then(Backup::open).transpose()?;
    request.world.take_if(|_| backup.is_some());
    if request.is_empty() && platform::saved_names().is_empty() {
        request = Request { world: Some(FIRST_WORLD.into()), is_first_launch: true, ..request };
    } else if let Some(view) = read_postcard(request.world_name()) {
        request = Request { quality: request.quality, size: request.size, shaders: request.shaders, ..view? };
    }
    // Most worlds are made, or found to have a mistake, before there is any window.
    let mut loading = Loading::new(request.world_name(), request.seed);
    let made = loading.advance().transpose()?;
    made.as_ref().map(|world| request.points(world)).transpose()?;
    platform::open_window(request.size, async move {
        // Listening begins before anything slow, so that no loss of focus is missed.
        let window = platform::Window::attach();
        let input = Input::listen(&window);
        let mut renderer = Renderer::new(platform::renderer_name())?;
        let world = match made {
            Some(world) => world,
            None => loading.watch().await?,
        };
        request.points(&world)?;
        renderer.begin_linking(request.world.is_some() && world.terrain.traits.has_inland_water);
        let mut session = Session::open(world, &request).await?;
        session.game.preferences = session.settings.preferences();
        session.backup = backup;
        let mut hud = Hud::new(request.is_first_launch);
        loading::show_alone(&mut hud.canvas, ("Growing the trees", 0.3)).await;
        renderer.set_assets(session.game.make_assets());
        let mut play = Play {
            input,
            gamepads: platform::Gamepads::default(),
            renderer,
            #[cfg(not(target_arch = "wasm32"))]
            shaders: request.shaders.as_deref().map(ShaderFolder::new),
            audio: Audio::new(&session.game),
            speaker: platform::Speaker::open(),
            hud,
            adaptive: AdaptiveQuality::new(default_quality()),
            wireframe: false,
            drawn: None,
            linked_last_frame: true,
            has_drawn: false,
            session,
            window,
        };
        play.link_shaders().await?;
        let played = play.run().await;
        played.and(play.session.save_at_exit())
    })
}

impl Play {
    /// Links what the first frame needs, under a progress bar.
    async fn link_shaders(&mut self) -> Result<()> {
        let view = self.view();
        self.load_nearby().await;
        let mut next_showing = miniquad::date::now() + loading::SLICE;
        let mut before = 0.0;
        loop {
            let share = self.renderer.link_first(&self.session.game.scene, &view)?;
            if share == 1.0 {
                return Ok(());
            }
            if share == before || miniquad::date::now() > next_showing {
                loading::show_alone(&mut self.hud.canvas, ("Preparing the light", share)).await;
                next_showing = miniquad::date::now() + loading::SLICE;
            }
            before = share;
        }
    }

    async fn run(&mut self) -> Result<()> {
        self.input.poll(&mut self.window);
        if self.input.lost_focus || !self.window.has_focus() {
            self.hud.menu.pause(&mut self.session, &mut self.input);
        } else {
            self.input.grab(!platform::IS_WEB);
        }
        prevent_quit();
        let quit = platform::QuitSignal::listen();
        let mut last = platform::frame_time();
        while !is_quit_requested() && !quit.has_come() && !self.hud.menu.quit {
            if self.session.unloaded {
                self.load_nearby().await;
                last = platform::frame_time();
            }
            let now = platform::frame_time();
            self.frame((now - last).max(0.0))?;
            last = now;
            if self.input.pressed.contains(&Action::Screenshot) && self.session.loading.is_none() {
                self.take_postcard().await?;
                last = platform::frame_time();
            }
            self.window.pace(self.session.settings.frame_interval());
            next_frame().await;
        }
        Ok(())
    }

    fn is_paused(&self) -> bool {
        self.hud.menu.open || self.hud.map.open
    }

    fn view(&self) -> View {
        View {
            brightness: self.session.settings.brightness as f32,
            // MSAA halves a software renderer's frame rate, so it goes with the first step down in resolution.
            antialiased: self.renderer.hardware || self.resolution_scale() == 1.0,
            wireframe: self.wireframe,
            fallback_materials: !self.renderer.has_linked_variants(),
            ..self.session.game.view(self.scene_size())
        }
    }

    /// Streams until a view is whole, or only until what is `near` is, under a progress bar if that is slow.
    async fn load(&mut self, view: &View, near: bool, doing: &'static str) {
        let mut next_showing = miniquad::date::now() + loading::FIRST_SLICE;
        loop {
            let game = &mut self.session.game;
            let (share, is_whole) = game.load_step(view, |stream, scene| self.renderer.upload(stream, scene));
            if is_whole || near && share == 1.0 {
                return;
            }
            if miniquad::date::now() > next_showing {
                loading::show_alone(&mut self.hud.canvas, (doing, if near { share } else { 0.9 * share })).await;
                next_showing = miniquad::date::now() + loading::SLICE;
            }
        }
    }

    /// Streams the land round a place that the player has jumped to.
    async fn load_nearby(&mut self) {
        self.load(&self.view(), true, "Shaping the land").await;
        self.session.unloaded = false;
        self.drawn = None;
    }

    /// Draws the view whole, at high quality and the window's full size, and saves it.
    async fn take_postcard(&mut self) -> Result<()> {
        self.session.game.set_quality(HIGH);
        let (width, height) = miniquad::window::screen_size();
        let size = [width, height].map(|side| (side as u32).clamp(1, 8192));
        let view = View { size, antialiased: true, fallback_materials: false, ..self.view() };
        self.load(&view, false, "Taking a postcard").await;
        // The HUD of this frame must have gone to the screen, and not into the picture.
        loading::show_alone(&mut self.hud.canvas, ("Taking a postcard", 0.95)).await;
        let game = &self.session.game;
        self.renderer.draw(&game.world, &game.scene, &view)?;
        self.renderer.present();
        let mut card = Postcard { size: size.map(|side| side as usize), pixels: self.renderer.pixels().1 };
        if self.session.settings.postcard_border {
            card.add_border(&game.place_name());
        }
        let text = postcard_text(&self.session.flags());
        let saved = platform::save_postcard(size, &card.pixels, text.as_deref().map(|text| [POSTCARD_KEYWORD, text]));
        if let Some(told) = self.session.notices.unwrap(saved) {
            self.session.notices.show(&told, &card);
        }
        self.drawn = None;
        self.linked_last_frame = true;
        Ok(())
    }

    fn frame(&mut self, elapsed: f64) -> Result<()> {
        let began = miniquad::date::now();
        let seconds = elapsed.min(LONGEST_FRAME);

        // Input
        self.input.bindings = self.session.settings.keys;
        self.input.sprint_toggles = self.session.settings.sprint_toggles;
        self.input.poll(&mut self.window);
        // A pad is heard by every program, whichever has the focus.
        let pad = self.gamepads.poll();
        let is_ours = pad == Default::default() || self.window.has_focus();
        self.input.follow_pad(if is_ours { pad } else { Default::default() }, seconds);
        let was_paused = self.is_paused();
        self.input.lost_focus |= self.window.is_hidden() && !was_paused;
        if self.input.lost_focus {
            self.session.save();
        }
        if self.hud.map.open {
            self.hud.map.update(&mut self.session, &mut self.input, &self.hud.canvas, seconds);
        }
        if !self.hud.map.open {
            self.hud.menu.update(&mut self.session, &mut self.input, &self.hud.canvas, seconds);
        }
        // The press that closes a screen does nothing in the world.
        self.input.pressed.retain(|&action| !was_paused || !matches!(action, Action::Confirm | Action::Lead));
        if self.input.pressed.contains(&Action::Map) && !self.is_paused() && self.session.loading.is_none() {
            self.hud.map.show(&self.session.game, self.hud.menu.place.take(), &mut self.input);
            self.session.save();
        }
        self.hud.map.open &= self.session.loading.is_none() && self.session.backup.is_none();
        self.input.screen = match [self.hud.menu.open, self.hud.map.open] {
            [true, _] => Screen::Menu,
            [_, true] => Screen::Map,
            _ => Screen::World,
        };
        self.handle_host_events();
        if self.window.is_hidden() {
            self.sound(elapsed);
            self.window.rest(HIDDEN_REST);
            return Ok(());
        }

        // Simulate
        let waiting = self.session.loading.is_some();
        if !self.is_paused() && !waiting && !self.session.unloaded {
            self.handle_keys(seconds);
            self.session.game.simulate(&self.input.controls(), seconds);
            self.session.game.stopped.take().inspect(|reason| self.session.notices.tell(reason));
        }
        self.session.update(seconds);
        self.session.game.preferences = self.session.settings.preferences();
        let chosen = self.session.chosen_quality();
        let gpu = self.renderer.gpu_seconds();
        let is_opening = self.session.game.stream.clipmap.is_opening;
        if chosen.is_some() || self.is_paused() || was_paused || waiting || is_opening && elapsed < SLOW_FRAME {
            self.adaptive.skip();
        } else if !self.linked_last_frame {
            // Under a cap of 30, a frame that keeps to it is as good as one at 60.
            self.adaptive.watch(elapsed / (60.0 * self.session.settings.frame_interval()).max(1.0), gpu);
        }
        self.session.game.set_quality(chosen.unwrap_or(self.adaptive.quality()));

        self.sound(elapsed);

        // Stream, cull and draw. While paused the last frame serves, until the menu changes the view.
        if self.renderer.trees != self.session.game.tree_set() {
            self.renderer.set_assets(self.session.game.make_assets());
        }
        let view = self.view();
        let stale = self.drawn != Some(view) && self.session.loading.is_none();
        if self.session.unloaded || self.hud.map.open || (self.hud.menu.open || waiting) && !stale {
            self.window.rest(if waiting || self.hud.map.is_busy() { 0.0 } else { MENU_REST });
        } else {
            let game = &mut self.session.game;
            // Land opens out a step a frame. Where frames are slow anyway, a share of each goes to more steps.
            while game.stream.clipmap.is_opening
                && miniquad::date::now() - began < OPENING_SHARE * (elapsed.min(1.0) - SLOW_FRAME)
            {
                game.load_step(&view, |stream, scene| self.renderer.upload(stream, scene));
            }
            self.drawn = game.prepare(&view).then_some(view);
            let busy = miniquad::date::now() - began;
            self.renderer.upload(&game.stream, &game.scene);
            self.linked_last_frame = self.has_drawn && self.renderer.link_rest()?;
            let counts = self.renderer.draw(&game.world, &game.scene, &view)?;
            self.has_drawn = true;
            self.hud.measure(FrameTimes { whole: elapsed, cpu: busy, gpu }, counts, view.size);
        }

        // Show
        if !self.hud.map.open {
            self.renderer.present();
        }
        self.hud.draw(&mut self.session, &mut self.renderer, &mut self.input, seconds);
        platform::frame_shown();
        #[cfg(not(target_arch = "wasm32"))]
        self.reload_shaders();
        Ok(())
    }

    #[cfg(not(target_arch = "wasm32"))]
    fn reload_shaders(&mut self) {
        let Some(shaders) = self.shaders.as_mut().filter(|shaders| shaders.is_stale()) else { return };
        let notices = &mut self.session.notices;
        notices.shader_error = shaders.load(&mut self.renderer).err().map(|error| error.to_string());
        match &notices.shader_error {
            Some(error) => platform::log(error),
            None => notices.warn("Shaders loaded"),
        }
        self.drawn = None;
        self.linked_last_frame = true;
    }

    fn sound(&mut self, elapsed: f64) {
        let Session { game, settings, loading, .. } = &self.session;
        let silent = settings.muted || self.hud.menu.open || loading.is_some();
        self.audio.follow(game, elapsed.min(LONGEST_FRAME), if silent { 0.0 } else { settings.volume as f32 });
        self.audio.feed(&mut self.speaker, elapsed);
    }

    /// What works whether or not the game is paused.
    fn handle_host_events(&mut self) {
        let uses_pad = self.input.device == InputDevice::Gamepad && self.input.pad_idle < PAD_WAKES_FOR;
        self.window.keep_awake(uses_pad || self.session.game.auto_walk.is_some() && !self.is_paused());
        if self.input.pressed.contains(&Action::Fullscreen) {
            self.window.toggle_fullscreen();
        }
        self.session.open_dropped(&std::mem::take(&mut self.input.dropped));
        if self.input.pressed.contains(&Action::Share) {
            self.session.share();
        }
        self.input.notice.take().inspect(|text| self.session.notices.tell(text));
        for refusal in self.renderer.refusals.drain(..) {
            self.session.notices.warn(&refusal);
        }
    }

    fn handle_keys(&mut self, seconds: f64) {
        let session = &mut self.session;
        let input = &self.input;
        let turn = input.turn.as_dvec2() * session.settings.sensitivity * session.game.fov() / session.settings.fov;
        session.game.player.look(turn.x, if session.settings.invert_y { turn.y } else { -turn.y });
        if turn != glam::DVec2::ZERO
            && let Some(auto_walk) = &mut session.game.auto_walk
        {
            auto_walk.idle = 0.0;
        }
        session.game.pass_time((input.amount(Action::Later) - input.amount(Action::Earlier)) * SCRUB * seconds);
        for &action in &input.pressed {
            let game = &mut session.game;
            match if action == Action::Cabin { cabin_action(game) } else { action } {
                Action::Fly => {
                    game.player.flying ^= true;
                    let [up, down] = [Action::Rise, Action::Sink].map(|action| input.prompt(action));
                    let flying =
                        if input.is_touch() { "Flying".into() } else { format!("Flying: {up} rises, {down} sinks") };
                    session.notices.tell(if game.player.flying { &flying } else { "Walking" });
                }
                Action::AutoWalk => {
                    game.toggle_auto_walk();
                    let is_on = game.auto_walk.is_some();
                    session.notices.tell(if is_on { "Auto-walk: any step takes over" } else { "Auto-walk off" });
                }
                Action::Raise => {
                    let raised = format!("Cabin raised: {} takes it down", input.prompt(Action::TakeDown));
                    session.notices.tell(game.raise_cabin().err().unwrap_or(&raised));
                }
                Action::TakeDown => session.notices.tell(game.take_down_cabin().err().unwrap_or("Cabin taken down")),
                Action::Confirm | Action::Lead | Action::Sight(_) => {
                    let sight = if let Action::Sight(n) = action { game.leads.sights.get(n).copied() } else { None };
                    let Some(landmark) = sight.or(game.lead()) else { continue };
                    game.journey.make_for(&landmark);
                    let auto_walk = input.prompt(Action::AutoWalk);
                    session.notices.tell(&format!("Waypoint: {}. {auto_walk} walks there", landmark.name));
                }
                Action::Weather(state) => game.weather.ask(state),
                Action::Sleep => game.rest(),
                Action::Lantern => game.lantern ^= true,
                Action::Mute => {
                    session.settings.muted ^= true;
                    session.notices.tell(if session.settings.muted { "Sound off" } else { "Sound on" });
                }
                Action::Hud => self.hud.hidden ^= true,
                Action::Statistics => self.hud.statistics ^= true,
                Action::Wireframe => self.wireframe ^= true,
                _ => {}
            }
        }
    }

    fn resolution_scale(&self) -> f32 {
        if self.session.chosen_quality().is_some() { 1.0 } else { self.adaptive.scale() }
    }

    /// The window's pixels, less what the quality's pixel ratio and adaptive resolution take off.
    fn scene_size(&self) -> [u32; 2] {
        let (width, height) = miniquad::window::screen_size();
        let share =
            (self.session.game.quality.pixel_ratio / platform::pixel_ratio()).min(1.0) * self.resolution_scale();
        [width, height].map(|side| ((side * share).round() as u32).clamp(1, 8192))
    }
}
