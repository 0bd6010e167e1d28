//! The pause menu, for mouse, finger or keys. It also decides when the mouse is taken and freed.

use super::{AMBER, CREAM, SHADE, faded, small};
use crate::draw::pen::{Ink, LARGE, Pen, SMALL};
use crate::game::host;
use crate::game::input::{Action, Input, KEY_HELP};
use crate::game::session::{Session, default_quality};
use crate::game::settings::{FOV, QUALITY_NAMES, SENSITIVITY};
use crate::world::file::BUILT_IN;
use crate::world::math::hash;
use glam::{Vec2, vec2};
use macroquad::math::Rect;

#[derive(Clone, Copy, PartialEq)]
enum Row {
    Resume,
    World,
    Seed,
    Quality,
    Sensitivity,
    Invert,
    Fov,
    Quit,
}

const ROWS: [(Row, &str); 8] = [
    (Row::Resume, "Resume"),
    (Row::World, "World"),
    (Row::Seed, "New seed"),
    (Row::Quality, "Quality"),
    (Row::Sensitivity, "Mouse sensitivity"),
    (Row::Invert, "Invert Y"),
    (Row::Fov, "Field of view"),
    (Row::Quit, "Save and quit"),
];
const ROW_COUNT: usize = ROWS.len() - host::IS_WEB as usize;
const ROW: Vec2 = vec2(330.0, 36.0);
const HELP_WIDTH: f32 = 370.0;
const PADDING: f32 = 18.0;
/// A value lies between two arrows, in this much of the right of its row.
const VALUE_WIDTH: f32 = 160.0;

#[derive(Default)]
pub struct Menu {
    pub open: bool,
    pub quit: bool,
    selected: usize,
    /// Seconds since it opened.
    age: f64,
    pointer: Vec2,
}

/// The place of the name `step` along from `current`, going round.
fn cycle<'a>(names: impl Iterator<Item = &'a str> + Clone, current: &str, step: i32) -> usize {
    let at = names.clone().position(|name| name == current).map_or(0, |at| at as i32 + step);
    at.rem_euclid(names.count() as i32) as usize
}

impl Menu {
    pub fn update(&mut self, session: &mut Session, input: &mut Input, seconds: f64) {
        self.age += seconds;
        if input.lost_focus {
            self.pause(session, input);
        } else if !self.open && input.click.is_some() && !input.touching {
            input.grab(true);
        }
        for index in 0..input.pressed.len() + input.repeated.len() {
            let fresh = index < input.pressed.len();
            match if fresh { input.pressed[index] } else { input.repeated[index - input.pressed.len()] } {
                Action::Menu if fresh && !self.open => self.pause(session, input),
                _ if !self.open => {}
                // A browser may report the Esc that freed the mouse just after it has done so. And there,
                // only a click takes the mouse back.
                Action::Menu if fresh && (self.age > 0.3 || !host::IS_WEB) => {
                    self.open = false;
                    input.grab(!host::IS_WEB);
                }
                Action::Forward => self.selected = (self.selected + ROW_COUNT - 1) % ROW_COUNT,
                Action::Back => self.selected = (self.selected + 1) % ROW_COUNT,
                Action::Left if ROWS[self.selected].0.has_arrows() => self.change(session, input, -1),
                Action::Right if ROWS[self.selected].0.has_arrows() => self.change(session, input, 1),
                Action::Confirm if fresh => self.change(session, input, 1),
                _ => {}
            }
        }
    }

    pub(super) fn pause(&mut self, session: &mut Session, input: &mut Input) {
        if !self.open {
            (self.open, self.selected, self.age) = (true, 0, 0.0);
        }
        input.grab(false);
        session.save();
    }

    fn change(&mut self, session: &mut Session, input: &mut Input, step: i32) {
        let (settings, world) = (&mut session.settings, &session.game.world);
        let stepped = |value: f64, by: f64, [low, high]: [f64; 2]| {
            (((value + f64::from(step) * by) * 10.0).round() / 10.0).clamp(low, high)
        };
        match ROWS[self.selected].0 {
            Row::Resume => {
                self.open = false;
                input.grab(!input.touching);
            }
            Row::World => {
                let name = BUILT_IN[cycle(BUILT_IN.iter().map(|world| world.0), &world.name, step)].0;
                session.travel(name, Some(session.game.world.spec.seed));
            }
            Row::Seed => {
                let seed = hash(world.spec.seed, (miniquad::date::now().fract() * 1e9) as i32, 0) % 1_000_000;
                session.travel(&session.game.world.name.clone(), Some(seed));
            }
            Row::Quality => {
                let current = session.quality_flag.take().map_or(settings.quality.as_str(), |quality| quality.name);
                settings.quality = QUALITY_NAMES[cycle(QUALITY_NAMES.into_iter(), current, step)].into();
                session.set_quality(session.chosen_quality().unwrap_or(default_quality()));
            }
            Row::Sensitivity => settings.sensitivity = stepped(settings.sensitivity, 0.1, SENSITIVITY),
            Row::Invert => settings.invert_y ^= true,
            Row::Fov => settings.fov = stepped(settings.fov, 5.0, FOV),
            Row::Quit => self.quit = true,
        }
    }

    pub(super) fn draw(&mut self, pen: &mut Pen, session: &mut Session, input: &mut Input, touch: bool) {
        let help = !touch && pen.size.x > ROW.x + HELP_WIDTH + 2.0 * PADDING;
        let heading = if pen.size.y > 420.0 { LARGE + 12.0 } else { 0.0 };
        let size =
            vec2(ROW.x + if help { HELP_WIDTH } else { 0.0 }, heading + ROW.y * ROWS.len() as f32) + 2.0 * PADDING;
        let corner = (pen.size - size) / 2.0;
        pen.panel(Rect::new(corner.x, corner.y, size.x, size.y), 18.0, faded(SHADE, 1.2));
        if heading > 0.0 {
            pen.write(
                corner + vec2(PADDING + 12.0, PADDING),
                Ink { size: LARGE, color: CREAM, anchor: 0.0 },
                format_args!("Farwood"),
            );
        }
        let first = corner + PADDING + Vec2::Y * heading;
        for (n, (keys, does)) in KEY_HELP.iter().enumerate().filter(|_| help) {
            let at = first + vec2(ROW.x + 160.0, 4.0 + n as f32 * 23.5);
            pen.write(at, small(faded(AMBER, 0.9), 1.0), format_args!("{keys}"));
            pen.write(at + Vec2::X * 14.0, small(faded(CREAM, 0.85), 0.0), format_args!("{does}"));
        }

        let moved = std::mem::replace(&mut self.pointer, input.pointer) != input.pointer;
        let click = input.click.map(|at| pen.to_logical(at));
        for (n, &(row, label)) in ROWS[..ROW_COUNT].iter().enumerate() {
            let area = Rect::new(first.x, first.y + n as f32 * ROW.y, ROW.x, ROW.y - 2.0);
            let middle = vec2(area.right() - VALUE_WIDTH / 2.0, area.y + 8.0);
            if let Some(at) = click.or(moved.then(|| pen.to_logical(input.pointer))).filter(|&at| area.contains(at)) {
                self.selected = n;
                if click.is_some() {
                    self.change(
                        session,
                        input,
                        if (middle.x - VALUE_WIDTH / 2.0..middle.x).contains(&at.x) { -1 } else { 1 },
                    );
                }
            }
            pen.panel(area, 10.0, faded(CREAM, if n == self.selected { 0.16 } else { 0.03 }));
            pen.write(vec2(area.x + 12.0, middle.y), small(CREAM, 0.0), format_args!("{label}"));
            row.write_value(pen, middle, session);
            for side in [-1.0, 1.0].into_iter().filter(|_| row.has_arrows()) {
                let tip = middle + vec2(side * (VALUE_WIDTH / 2.0 - 12.0), SMALL / 2.0);
                pen.triangle([tip, tip - vec2(side * 7.0, 5.5), tip - vec2(side * 7.0, -5.5)], faded(CREAM, 0.7));
            }
        }
    }
}

impl Row {
    fn has_arrows(self) -> bool {
        !matches!(self, Row::Resume | Row::Seed | Row::Quit)
    }

    fn write_value(self, pen: &mut Pen, at: Vec2, session: &Session) {
        let (settings, world) = (&session.settings, &session.game.world);
        let mut write = |text: std::fmt::Arguments| pen.write(at, small(AMBER, 0.5), text);
        match self {
            Row::World => write(format_args!("{:.12}", world.name.rsplit(['/', '\\']).next().unwrap_or_default())),
            Row::Seed => write(format_args!("{}", world.spec.seed)),
            Row::Quality => {
                write(format_args!("{}", session.chosen_quality().map_or(QUALITY_NAMES[0], |quality| quality.name)))
            }
            Row::Sensitivity => write(format_args!("{}", settings.sensitivity)),
            Row::Invert => write(format_args!("{}", if settings.invert_y { "on" } else { "off" })),
            Row::Fov => write(format_args!("{}", settings.fov)),
            Row::Resume | Row::Quit => {}
        }
    }
}
