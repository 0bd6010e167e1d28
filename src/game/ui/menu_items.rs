//! What the menu lists: its rows, the value of each and how that changes, and the controls.

use crate::game::session::Session;
use crate::game::settings::{FOV, QUALITY_NAMES, SENSITIVITY};
use crate::game::weather::{self, Weather};
use crate::math::hash;
use crate::platform::window::IS_WEB;
use crate::scene::season::{self, SEASONS};
use crate::world::file::BUILT_IN;
use std::fmt::Arguments;

#[derive(Clone, Copy, PartialEq)]
pub enum MenuItem {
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
    Lightning,
    Fullscreen,
    Share,
    Controls,
    Quit,
    Open,
}

pub const ITEMS: [(MenuItem, &str); 17] = [
    (MenuItem::Resume, "Resume"),
    (MenuItem::World, "World"),
    (MenuItem::Seed, "Type a seed"),
    (MenuItem::NewSeed, "Random seed"),
    (MenuItem::Time, "Time"),
    (MenuItem::Weather, "Weather"),
    (MenuItem::Season, "Season"),
    (MenuItem::Quality, "Quality"),
    (MenuItem::Volume, "Volume"),
    (MenuItem::Sensitivity, "Sensitivity"),
    (MenuItem::Invert, "Invert Y"),
    (MenuItem::Fov, "Field of view"),
    (MenuItem::Lightning, "Lightning"),
    (MenuItem::Fullscreen, "Fullscreen"),
    (MenuItem::Share, "Link to this view"),
    (MenuItem::Controls, "Controls"),
    if IS_WEB { (MenuItem::Open, "Open a map or world file") } else { (MenuItem::Quit, "Save and quit") },
];

pub const KEY_HELP: &[(&str, &str)] = &[
    ("W A S D", "walk"),
    ("Shift", "sprint"),
    ("Space", "jump, or fly up"),
    ("Tab, R", "map, auto-walk"),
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
    ("Auto", "follow the trail"),
    ("Lamp", "light the lantern"),
    ("Build", "raise a cabin"),
    ("Clear", "take it down"),
];

/// The place of the name `step` along from `current`, going round.
fn cycle<'a>(names: impl Iterator<Item = &'a str> + Clone, current: &str, step: i32) -> usize {
    let at = names.clone().position(|name| name == current).map_or(0, |at| at as i32 + step);
    at.rem_euclid(names.count() as i32) as usize
}

impl MenuItem {
    pub fn has_arrows(self) -> bool {
        use MenuItem::*;
        matches!(self, World | Time | Weather | Season | Quality | Volume | Sensitivity | Invert | Fov | Lightning)
    }

    /// Moves this row's value one `step` along, if the session holds it.
    pub fn change(self, session: &mut Session, step: i32) {
        let settings = &mut session.settings;
        let game = &mut session.game;
        let seed = game.world.spec.seed;
        let stepped = |value: f64, by: f64, [low, high]: [f64; 2]| {
            (((value + f64::from(step) * by) * 10.0).round() / 10.0).clamp(low, high)
        };
        match self {
            MenuItem::World => {
                let (name, _) = BUILT_IN[cycle(BUILT_IN.iter().map(|&(name, _)| name), &game.world.name, step)];
                session.travel(name, Some(seed));
            }
            MenuItem::NewSeed => {
                session.reseed(hash(seed, (miniquad::date::now().fract() * 1e9) as i32, 0) % 1_000_000)
            }
            MenuItem::Time => game.hour = (game.hour.round() + f64::from(step)).rem_euclid(24.0),
            MenuItem::Weather => {
                game.weather = Weather::new(cycle(weather::NAMES.into_iter(), game.weather.name(), step), seed)
            }
            MenuItem::Season => game.season = SEASONS[cycle(season::NAMES.into_iter(), game.season.name(), step)],
            MenuItem::Quality => {
                let current = session.quality_flag.take().map_or(settings.quality.as_str(), |quality| quality.name);
                settings.quality = QUALITY_NAMES[cycle(QUALITY_NAMES.into_iter(), current, step)].into();
            }
            MenuItem::Volume if settings.muted => settings.muted = false,
            MenuItem::Volume => settings.volume = stepped(settings.volume, 0.1, [0.0, 1.0]),
            MenuItem::Sensitivity => settings.sensitivity = stepped(settings.sensitivity, 0.1, SENSITIVITY),
            MenuItem::Invert => settings.invert_y ^= true,
            MenuItem::Lightning => settings.lightning ^= true,
            MenuItem::Fov => settings.fov = stepped(settings.fov, 5.0, FOV),
            _ => {}
        }
    }

    /// Calls `write` with this row's value, if it has one.
    pub fn value(self, session: &Session, write: impl FnOnce(Arguments)) {
        let settings = &session.settings;
        let game = &session.game;
        match self {
            MenuItem::World => {
                write(format_args!("{:.12}", game.world.name.rsplit(['/', '\\']).next().unwrap_or_default()))
            }
            MenuItem::Seed => write(format_args!("{}", game.world.spec.seed)),
            MenuItem::Time => write(format_args!("{}", game.clock())),
            MenuItem::Weather => write(format_args!("{}", game.weather.name())),
            MenuItem::Season => write(format_args!("{}", game.season.name())),
            MenuItem::Quality => {
                write(format_args!("{}", session.chosen_quality().map_or("auto", |quality| quality.name)))
            }
            MenuItem::Volume if settings.muted => write(format_args!("muted")),
            MenuItem::Volume => write(format_args!("{}%", (100.0 * settings.volume).round())),
            MenuItem::Sensitivity => write(format_args!("{}", settings.sensitivity)),
            MenuItem::Invert => write(format_args!("{}", if settings.invert_y { "on" } else { "off" })),
            MenuItem::Lightning => write(format_args!("{}", if settings.lightning { "on" } else { "off" })),
            MenuItem::Fov => write(format_args!("{}", settings.fov)),
            _ => {}
        }
    }
}
