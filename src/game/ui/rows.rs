//! What the menu lists: its rows, the value of each and how that changes, and the controls.

use crate::game::settings::{FOV, QUALITY_NAMES, SENSITIVITY};
use crate::game::weather::{self, Weather};
use crate::game::{host::IS_WEB, session::Session};
use crate::scene::season::{self, SEASONS};
use crate::world::{file::BUILT_IN, math::hash};
use std::fmt::Arguments;

#[derive(Clone, Copy, PartialEq)]
pub enum Row {
    Resume,
    World,
    Seed,
    NewSeed,
    Time,
    Weather,
    Season,
    Quality,
    Volume,
    Sensitivity,
    Invert,
    Fov,
    Fullscreen,
    Share,
    Controls,
    Quit,
    Open,
}

pub const ROWS: [(Row, &str); 16] = [
    (Row::Resume, "Resume"),
    (Row::World, "World"),
    (Row::Seed, "Type a seed"),
    (Row::NewSeed, "Random seed"),
    (Row::Time, "Time"),
    (Row::Weather, "Weather"),
    (Row::Season, "Season"),
    (Row::Quality, "Quality"),
    (Row::Volume, "Volume"),
    (Row::Sensitivity, "Sensitivity"),
    (Row::Invert, "Invert Y"),
    (Row::Fov, "Field of view"),
    (Row::Fullscreen, "Fullscreen"),
    (Row::Share, "Link to this view"),
    (Row::Controls, "Controls"),
    if IS_WEB { (Row::Open, "Open a map or world file") } else { (Row::Quit, "Save and quit") },
];

pub const KEY_HELP: &[(&str, &str)] = &[
    ("W A S D", "walk"),
    ("Shift", "sprint"),
    ("Space", "jump, or fly up"),
    ("F, C", "fly, fly down"),
    ("B, X", "raise, clear a cabin"),
    ("Q, E", "lantern, sleep in a bed"),
    ("1  2  3", "sun, cloud, rain"),
    ("[  ]", "earlier, later"),
    ("L", "link to this view"),
    ("P, M", "screenshot, mute"),
    ("H, I", "hide HUD, statistics"),
    ("G", "wireframe"),
    ("F11", "fullscreen"),
    ("Esc", "this menu"),
];

pub const TOUCH_HELP: &[(&str, &str)] = &[
    ("Left side", "drag to walk"),
    ("", "farther to sprint"),
    ("Right side", "drag to look"),
    ("Fly, Walk", "take off, land"),
    ("Up, Down", "climb, sink"),
    ("Lamp", "light the lantern"),
    ("Build", "raise a cabin"),
    ("Clear", "take it down"),
];

/// The place of the name `step` along from `current`, going round.
fn cycle<'a>(names: impl Iterator<Item = &'a str> + Clone, current: &str, step: i32) -> usize {
    let at = names.clone().position(|name| name == current).map_or(0, |at| at as i32 + step);
    at.rem_euclid(names.count() as i32) as usize
}

impl Row {
    pub fn has_arrows(self) -> bool {
        use Row::*;
        matches!(self, World | Time | Weather | Season | Quality | Volume | Sensitivity | Invert | Fov)
    }

    /// Moves this row's value one `step` along, if the session holds it.
    pub fn change(self, session: &mut Session, step: i32) {
        let (settings, game) = (&mut session.settings, &mut session.game);
        let seed = game.world.spec.seed;
        let stepped = |value: f64, by: f64, [low, high]: [f64; 2]| {
            (((value + f64::from(step) * by) * 10.0).round() / 10.0).clamp(low, high)
        };
        match self {
            Row::World => {
                let name = BUILT_IN[cycle(BUILT_IN.iter().map(|world| world.0), &game.world.name, step)].0;
                session.travel(name, Some(seed));
            }
            Row::NewSeed => session.reseed(hash(seed, (miniquad::date::now().fract() * 1e9) as i32, 0) % 1_000_000),
            Row::Time => game.hour = (game.hour.round() + f64::from(step)).rem_euclid(24.0),
            Row::Weather => {
                game.weather = Weather::new(cycle(weather::NAMES.into_iter(), game.weather.name(), step), seed)
            }
            Row::Season => game.season = SEASONS[cycle(season::NAMES.into_iter(), game.season.name(), step)],
            Row::Quality => {
                let current = session.quality_flag.take().map_or(settings.quality.as_str(), |quality| quality.name);
                settings.quality = QUALITY_NAMES[cycle(QUALITY_NAMES.into_iter(), current, step)].into();
            }
            Row::Volume if settings.muted => settings.muted = false,
            Row::Volume => settings.volume = stepped(settings.volume, 0.1, [0.0, 1.0]),
            Row::Sensitivity => settings.sensitivity = stepped(settings.sensitivity, 0.1, SENSITIVITY),
            Row::Invert => settings.invert_y ^= true,
            Row::Fov => settings.fov = stepped(settings.fov, 5.0, FOV),
            _ => {}
        }
    }

    /// Calls `write` with this row's value, if it has one.
    pub fn value(self, session: &Session, write: impl FnOnce(Arguments)) {
        let (settings, game) = (&session.settings, &session.game);
        match self {
            Row::World => write(format_args!("{:.12}", game.world.name.rsplit(['/', '\\']).next().unwrap_or_default())),
            Row::Seed => write(format_args!("{}", game.world.spec.seed)),
            Row::Time => write(format_args!("{}", game.clock())),
            Row::Weather => write(format_args!("{}", game.weather.name())),
            Row::Season => write(format_args!("{}", game.season.name())),
            Row::Quality => write(format_args!("{}", session.chosen_quality().map_or("auto", |quality| quality.name))),
            Row::Volume if settings.muted => write(format_args!("muted")),
            Row::Volume => write(format_args!("{}%", (100.0 * settings.volume).round())),
            Row::Sensitivity => write(format_args!("{}", settings.sensitivity)),
            Row::Invert => write(format_args!("{}", if settings.invert_y { "on" } else { "off" })),
            Row::Fov => write(format_args!("{}", settings.fov)),
            _ => {}
        }
    }
}
