//! The counts, the name of a landmark, frame statistics and the touch controls.

use super::hints::Prompter;
use super::map::MapScreen;
use super::menu::Menu;
use super::{AMBER, CREAM, MARGIN, ORB_BLUE, SHADE, button, faded, minimap, sights, small};
use crate::draw::Renderer;
use crate::draw::encoder::DrawCounts;
use crate::draw::hud_canvas::{HudCanvas, LARGE, SMALL, TextStyle};
use crate::game::Game;
use crate::game::input::{Action, Input, InputDevice, STICK_THROW, touch_label};
use crate::game::journey::NAMED_FOR;
use crate::game::session::Session;
use crate::math::mix;
use crate::platform;
use crate::scene::topo::Labels;
use glam::{Vec2, vec2};
use macroquad::math::Rect;
use std::fmt::Write;

/// In seconds: a whole frame, our share of it before drawing, and the GPU's if it has a timer.
#[derive(Default)]
pub struct FrameTimes {
    pub whole: f64,
    pub cpu: f64,
    pub gpu: Option<f64>,
}

#[derive(Default)]
pub struct Hud {
    pub hidden: bool,
    pub statistics: bool,
    pub canvas: HudCanvas,
    pub map: MapScreen,
    pub menu: Menu,
    cave_map: minimap::CaveMap,
    hints: Prompter,
    labels: Labels,
    text: String,
    /// Smoothed.
    times: FrameTimes,
    counts: DrawCounts,
    scene_size: [u32; 2],
}

/// What there is to do with a cabin or a bench just here.
pub fn cabin_action(game: &Game) -> Action {
    if game.is_by_a_bed() || game.bench().is_some() {
        Action::Sleep
    } else if game.own_cabin().is_some() {
        Action::TakeDown
    } else {
        Action::Raise
    }
}

impl Hud {
    pub fn new(is_first_launch: bool) -> Self {
        Self { hints: Prompter::new(is_first_launch), ..Self::default() }
    }

    pub fn measure(&mut self, times: FrameTimes, counts: DrawCounts, scene_size: [u32; 2]) {
        let smoothed = |old: f64, new: f64| mix(old, new, (4.0 * times.whole).min(1.0));
        self.times.whole = smoothed(self.times.whole, times.whole);
        self.times.cpu = smoothed(self.times.cpu, times.cpu);
        if let Some(gpu) = times.gpu {
            self.times.gpu = Some(smoothed(self.times.gpu.unwrap_or(gpu), gpu));
        }
        self.counts = counts;
        self.scene_size = scene_size;
    }

    pub fn draw(&mut self, session: &mut Session, renderer: &mut Renderer, input: &mut Input, time: f64) {
        self.canvas.begin(platform::pixel_ratio(), platform::insets(), session.settings.text_size as f32);
        Prompter::note(&mut session.settings, input);
        input.buttons.clear();
        // A phone keeps its buttons when a keyboard is used with it.
        let touch = input.is_touch() || platform::is_phone() && input.device == InputDevice::Keys;
        if let Some(loading) = &session.loading {
            loading.draw(&mut self.canvas);
        } else if self.menu.open {
            self.menu.arrange(&session.game, input, &self.canvas);
            self.menu.draw(&mut self.canvas, session, input);
        } else if self.map.open {
            self.map.draw(&mut self.canvas, &session.game, input);
        } else if !self.hidden {
            self.canvas.faded = session.game.player.sitting as f32;
            let plate = self.arrival(&session.game);
            let minimap = minimap::draw(&mut self.canvas, renderer, &mut self.cave_map, &session.game);
            self.tallies(session);
            if self.statistics {
                self.draw_statistics(&session.game, &renderer.name);
            }
            if touch {
                self.touch_controls(&session.game, input);
            }
            // What leads on stays for someone who sits.
            self.canvas.faded = 0.0;
            let hint = self.hints.draw(&mut self.canvas, session, input, time);
            self.labels.clear();
            for taken in hint.into_iter().chain(plate).chain([minimap]) {
                self.labels.claim(taken.point(), taken.size());
            }
            sights::draw(&mut self.canvas, &mut self.labels, &mut self.text, &session.game, input);
        }
        session.notices.draw(&mut self.canvas, time);
    }

    /// The name of the landmark that has just been come to. Returns the room that it took.
    fn arrival(&mut self, game: &Game) -> Option<Rect> {
        let (landmark, since) = game.journey.here.filter(|_| self.hints.title.is_none())?;
        let alpha = (since / 1.2).min((NAMED_FOR - since) / 2.0).min(1.0) as f32;
        (alpha > 0.0).then(|| {
            let at = self.canvas.size * vec2(0.5, if self.canvas.size.x < self.canvas.size.y { 0.36 } else { 0.22 });
            self.text.clear();
            _ = write!(self.text, "{}", landmark.name);
            let width = self.canvas.width(LARGE, &self.text).max(150.0) + 44.0;
            let plate = Rect::new(at.x - width / 2.0, at.y - 8.0, width, LARGE + SMALL + 20.0);
            self.canvas.panel(plate, 18.0, faded(SHADE, 0.5 * alpha));
            let title = TextStyle { size: LARGE, color: faded(CREAM, alpha), anchor: 0.5 };
            self.canvas.write(at, title, format_args!("{}", self.text));
            let altitude = game.altitude(&landmark);
            let kind = landmark.kind.label();
            self.canvas.write(at + Vec2::Y * LARGE, small(title.color, 0.5), format_args!("{kind}, {altitude} m"));
            plate
        })
    }

    fn tallies(&mut self, session: &Session) {
        let canvas = &mut self.canvas;
        let game = &session.game;
        let corner = Vec2::splat(MARGIN);
        canvas.panel(Rect::new(MARGIN, MARGIN, 132.0, 32.0), 16.0, faded(SHADE, 0.6));
        canvas.disc(corner + vec2(18.0, 16.0), 8.5, faded(ORB_BLUE, 0.3));
        canvas.disc(corner + vec2(18.0, 16.0), 5.0, ORB_BLUE);
        canvas.write(corner + vec2(32.0, 7.0), small(CREAM, 0.0), format_args!("{}", game.orbs.keys().len()));
        minimap::house(canvas, corner + vec2(84.0, 16.5), 7.0, AMBER);
        canvas.write(corner + vec2(99.0, 7.0), small(CREAM, 0.0), format_args!("{}", game.cabins.keys().len()));
    }

    fn draw_statistics(&mut self, game: &Game, renderer: &str) {
        let canvas = &mut self.canvas;
        let FrameTimes { whole, cpu, gpu } = self.times;
        let [width, height] = self.scene_size;
        let eye = game.player.eye().as_ivec3();
        // Browsers wrap the GPU's name in that of their own layer.
        let name = renderer.trim_start_matches("ANGLE (");
        let name = name.split(" (0x").next().unwrap_or(name);
        let panel_width = (canvas.width(SMALL, name) + 20.0).max(330.0);
        canvas.panel(Rect::new(MARGIN, 104.0, panel_width, 5.0 * SMALL + 16.0), 8.0, SHADE);
        let mut line = |n: f32, text: std::fmt::Arguments| {
            canvas.write(vec2(MARGIN + 10.0, 112.0 + n * SMALL), small(CREAM, 0.0), text)
        };
        let milliseconds = |seconds: f64| (seconds * 1e4).round() / 10.0;
        let gpu = std::fmt::from_fn(|out| match gpu {
            Some(gpu) => write!(out, "{} ms", milliseconds(gpu)),
            None => write!(out, "not timed"),
        });
        line(0.0, format_args!("{name}"));
        line(1.0, format_args!("{} fps, CPU {} ms, GPU {gpu}", (1.0 / whole.max(1e-4)).round(), milliseconds(cpu)));
        line(2.0, format_args!("{} triangles, {} draws", self.counts.triangles, self.counts.draw_calls));
        line(3.0, format_args!("{}, {width}x{height}", game.quality.name));
        line(4.0, format_args!("{}, {}, {} at {}", eye.x, eye.y, eye.z, game.clock()));
    }

    fn touch_controls(&mut self, game: &Game, input: &mut Input) {
        let canvas = &mut self.canvas;
        let resting = vec2(MARGIN + 1.5 * STICK_THROW, canvas.size.y - MARGIN - 1.5 * STICK_THROW);
        let [base, thumb] =
            input.stick.map_or([resting; 2], |finger| [finger.from, finger.at].map(|at| canvas.to_logical(at)));
        canvas.ring(base, STICK_THROW, 2.0, faded(CREAM, 0.5));
        canvas.disc(base + (thumb - base).clamp_length_max(STICK_THROW), 22.0, faded(CREAM, 0.3));

        // Each button's middle, radius and action. The right thumb has all but the first four.
        let corner = canvas.size - MARGIN;
        let flying = game.player.flying;
        let buttons = [
            (vec2(MARGIN + 28.0, MARGIN + 68.0), 28.0, Action::Menu),
            (vec2(MARGIN + 92.0, MARGIN + 68.0), 28.0, Action::Lantern),
            (vec2(MARGIN + 156.0, MARGIN + 68.0), 28.0, Action::Map),
            (vec2(MARGIN + 28.0, MARGIN + 132.0), 28.0, Action::Binoculars),
            (corner - vec2(100.0, 98.0), 28.0, Action::AutoWalk),
            (corner - vec2(40.0, 40.0), 36.0, Action::Rise),
            (corner - vec2(30.0, 114.0), 28.0, Action::Fly),
            (corner - vec2(116.0, 30.0), 28.0, if flying { Action::Sink } else { cabin_action(game) }),
        ];
        for (middle, radius, action) in buttons {
            let label = match action {
                Action::Rise if flying => "Up",
                Action::Fly if flying => "Walk",
                Action::AutoWalk if game.auto_walk.is_some() => "Stop",
                _ => touch_label(action),
            };
            let area = Rect::new(middle.x - radius, middle.y - radius, 2.0 * radius, 2.0 * radius);
            button(canvas, input, area, label, action);
            canvas.ring(middle, radius, 2.0, faded(CREAM, 0.5));
        }
    }
}
