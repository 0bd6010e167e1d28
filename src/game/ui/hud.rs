//! The counts, the name of a landmark, frame statistics and the touch controls.

use super::hints::Prompter;
use super::map::MapScreen;
use super::menu::Menu;
use super::{AMBER, CREAM, MARGIN, ORB_BLUE, SHADE, button, caption, faded, minimap, sights, small};
use crate::draw::Renderer;
use crate::draw::encoder::DrawCounts;
use crate::draw::hud_canvas::{HudCanvas, LARGE, SMALL, TextStyle};
use crate::game::Game;
use crate::game::input::{Action, Input, InputDevice, STICK_THROW, touch_label};
use crate::game::journey::NAMED_FOR;
use crate::game::session::Session;
use crate::math::mix;
use crate::platform;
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
        let text_size = self.menu.held_text_size.unwrap_or(session.settings.text_size);
        // The map keeps its names clear of what was drawn over it in the last frame.
        std::mem::swap(&mut self.map.labels, &mut self.canvas.taken);
        self.canvas.begin(platform::pixel_ratio(), platform::insets(), text_size as f32);
        Prompter::note(&mut session.settings, input);
        input.buttons.clear();
        // A phone keeps its buttons when a keyboard is used with it.
        let touch = input.is_touch() || platform::is_phone() && input.device == InputDevice::Keys;
        if let Some(loading) = &session.loading {
            loading.draw(&mut self.canvas);
        } else if self.menu.open {
            self.menu.arrange(session, input, &self.canvas);
            self.menu.draw(&mut self.canvas, session, input);
        } else if self.map.open {
            self.map.draw(&mut self.canvas, &session.game, input);
        } else if !self.hidden {
            self.canvas.faded = session.game.player.sitting as f32;
            minimap::draw(&mut self.canvas, renderer, &mut self.cave_map, &session.game);
            self.tallies(&session.game);
            if touch {
                self.touch_controls(&session.game, input);
            }
            if self.statistics {
                self.draw_statistics(&session.game, &renderer.name, if touch { 184.0 } else { 56.0 });
            }
            // What leads on stays for someone who sits. Each takes the room that those before it have left.
            self.canvas.faded = 0.0;
            session.notices.draw(&mut self.canvas, time);
            self.arrival(&session.game);
            self.hints.draw(&mut self.canvas, session, input, time);
            return sights::draw(&mut self.canvas, &mut self.text, &session.game, input);
        }
        session.notices.draw(&mut self.canvas, time);
    }

    /// The name of the landmark that has just been come to, in large letters where those fit.
    fn arrival(&mut self, game: &Game) {
        /// The share of the way down the window.
        const DOWN: f32 = 0.22;
        let here = game.journey.here.filter(|&(_, since)| since < NAMED_FOR && self.hints.title.is_none());
        let Some((landmark, since)) = here else { return };
        let Self { canvas, text, .. } = self;
        let color = faded(CREAM, (since / 1.2).min((NAMED_FOR - since) / 2.0).min(1.0) as f32);
        text.clear();
        _ = write!(text, "{}\n{}, alt. {} m", landmark.name, landmark.kind.label(), game.altitude(&landmark));
        let (name, about) = text.split_once('\n').unwrap_or_default();
        let size = vec2(canvas.width(LARGE, name).max(canvas.width(SMALL, about)) + 44.0, LARGE + SMALL + 20.0);
        let Some(plate) = canvas.find_room(size, DOWN * canvas.size.y, 0.25 * canvas.size.y) else {
            caption(canvas, DOWN, color, text);
            return;
        };
        canvas.panel(plate, 18.0, faded(SHADE, 0.5 * color.a));
        let at = vec2(plate.center().x, plate.y + 8.0);
        canvas.write(at, TextStyle { size: LARGE, color, anchor: 0.5 }, format_args!("{name}"));
        canvas.write(at + Vec2::Y * LARGE, small(color, 0.5), format_args!("{about}"));
    }

    /// The orbs gathered and the cabins found, once there are any.
    fn tallies(&mut self, game: &Game) {
        if game.orbs.keys().is_empty() && game.cabins.keys().is_empty() {
            return;
        }
        let canvas = &mut self.canvas;
        let corner = Vec2::splat(MARGIN);
        let plate = Rect::new(MARGIN, MARGIN, 132.0, 32.0);
        canvas.take(plate);
        canvas.panel(plate, 16.0, faded(SHADE, 0.6));
        canvas.disc(corner + vec2(18.0, 16.0), 8.5, faded(ORB_BLUE, 0.3));
        canvas.disc(corner + vec2(18.0, 16.0), 5.0, ORB_BLUE);
        canvas.write(corner + vec2(32.0, 7.0), small(CREAM, 0.0), format_args!("{}", game.orbs.keys().len()));
        minimap::house(canvas, corner + vec2(84.0, 16.5), 7.0, AMBER);
        canvas.write(corner + vec2(99.0, 7.0), small(CREAM, 0.0), format_args!("{}", game.cabins.keys().len()));
    }

    fn draw_statistics(&mut self, game: &Game, renderer: &str, top: f32) {
        let canvas = &mut self.canvas;
        let FrameTimes { whole, cpu, gpu } = self.times;
        let [width, height] = self.scene_size;
        let eye = game.player.eye().as_ivec3();
        // Browsers wrap the GPU's name in that of their own layer.
        let name = renderer.trim_start_matches("ANGLE (");
        let name = name.split(" (0x").next().unwrap_or(name);
        let panel_width = (canvas.width(SMALL, name) + 20.0).max(330.0);
        let plate = Rect::new(MARGIN, top, panel_width, 5.0 * SMALL + 16.0);
        canvas.take(plate);
        canvas.panel(plate, 8.0, SHADE);
        let mut line = |n: f32, text: std::fmt::Arguments| {
            canvas.write(vec2(MARGIN + 10.0, top + 8.0 + n * SMALL), small(CREAM, 0.0), text)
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
        let resting = vec2(MARGIN + 1.25 * STICK_THROW, canvas.size.y - MARGIN - STICK_THROW);
        canvas.taken.take(resting - STICK_THROW, Vec2::splat(2.0 * STICK_THROW));
        let [base, thumb] =
            input.stick.map_or([resting; 2], |finger| [finger.from, finger.at].map(|at| canvas.to_logical(at)));
        canvas.ring(base, STICK_THROW, 2.0, faded(CREAM, 0.5));
        canvas.disc(base + (thumb - base).clamp_length_max(STICK_THROW), 22.0, faded(CREAM, 0.3));

        // Each button's middle, radius and action. The right thumb has all but the first four.
        let corner = canvas.size - MARGIN;
        let flying = game.player.flying;
        let buttons = [
            (vec2(MARGIN + 28.0, MARGIN + 68.0), 28.0, Action::Menu),
            (vec2(MARGIN + 92.0, MARGIN + 68.0), 28.0, Action::Map),
            (vec2(MARGIN + 92.0, MARGIN + 132.0), 28.0, Action::Lantern),
            (vec2(MARGIN + 28.0, MARGIN + 132.0), 28.0, Action::Binoculars),
            (corner - vec2(100.0, 98.0), 28.0, Action::AutoWalk),
            (corner - vec2(40.0, 40.0), 36.0, Action::Rise),
            (corner - vec2(30.0, 110.0), 28.0, Action::Fly),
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
