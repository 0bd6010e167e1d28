//! What the menu's pages list: their rows, the value of each and how that changes, and the gallery of built-in worlds.

use crate::formats::json::Value;
use crate::game::input::bindings::{BINDABLE, button_of};
use crate::game::input::{Action, Input, InputDevice, Screen};
use crate::game::session::Session;
use crate::game::settings::{BRIGHTNESS, DAY_LENGTHS, FOV, FRAME_CAPS, PACE, QUALITY_NAMES, SENSITIVITY, TEXT_SIZE};
use crate::game::weather::{self, Weather};
use crate::platform::{self, IS_WEB};
use crate::shapes::season::{self, SEASONS};
use crate::world::file::{self, BUILT_IN};
use macroquad::prelude::{Rect, Texture2D};
use std::fmt::Arguments;

#[derive(Clone, Copy, PartialEq, Default, Debug)]
pub enum Page {
    #[default]
    Main,
    Journal,
    Share,
    Sky,
    Worlds,
    Settings,
    Controls,
    /// It asks before a backup is restored.
    Restore,
}

/// Something that is stepped through its values.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Dial {
    Time,
    DayLength,
    Pace,
    Border,
    Weather,
    Season,
    Quality,
    Brightness,
    FrameCap,
    Volume,
    TextSize,
    Fov,
    Lightning,
    Sensitivity,
    Invert,
    Sprint,
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum MenuItem {
    Resume,
    Open(Page),
    /// It does what a key would.
    Press(Action),
    Quit,
    Dial(Dial),
    Seed,
    NewSeed,
    /// It asks for a file of this sort.
    Pick(&'static str),
    /// From a visit or to one.
    GoBack,
    Stay,
    BackUp,
    Restore,
    /// One of a backup's `counts`.
    Count(usize),
    /// A card of the gallery.
    World(usize),
    /// An entry of the journal, and its sums.
    Place(usize),
    Totals,
    /// A row of `BINDABLE`.
    Key(usize),
    ResetKeys,
    /// A control that is only shown.
    Legend(&'static str),
}

pub type MenuRow = (MenuItem, &'static str);

const MAIN: &[MenuRow] = &[
    (MenuItem::Resume, "Resume"),
    (MenuItem::Press(Action::Map), "Map"),
    (MenuItem::Open(Page::Journal), "Journal"),
    (MenuItem::Open(Page::Share), "Share"),
    (MenuItem::Open(Page::Sky), "Time and weather"),
    (MenuItem::Open(Page::Worlds), "Worlds"),
    (MenuItem::Open(Page::Settings), "Settings"),
    (MenuItem::Open(Page::Controls), "Controls"),
];
pub const VISITING: [MenuRow; 2] = [(MenuItem::GoBack, "Back to where I was"), (MenuItem::Stay, "Stay here")];
pub const LAST_VISIT: MenuRow = (MenuItem::GoBack, "Back to the last visit");
const RESTORE: &[MenuRow] = &[
    (MenuItem::Count(0), "Walks in this backup"),
    (MenuItem::Count(1), "Walks that it replaces"),
    (MenuItem::Resume, "Cancel"),
    (MenuItem::Restore, "Restore walks and settings"),
];
const WORLDS: &[MenuRow] = &[
    (MenuItem::Seed, "Seed"),
    (MenuItem::NewSeed, "Random seed"),
    (MenuItem::Pick("a heightmap or a world file"), "Walk your own map"),
];
const SKY: &[MenuRow] = &[
    (MenuItem::Dial(Dial::Time), "Time"),
    (MenuItem::Dial(Dial::Weather), "Weather"),
    (MenuItem::Dial(Dial::Season), "Season"),
    (MenuItem::Dial(Dial::DayLength), "Length of a day"),
    (MenuItem::Dial(Dial::Lightning), "Lightning"),
];
const JOURNAL: &[MenuRow] = &[(MenuItem::Totals, "")];
const SHARE: &[MenuRow] = &[
    (MenuItem::Press(Action::Screenshot), "Take a postcard"),
    (MenuItem::Dial(Dial::Border), "Border and name"),
    (MenuItem::Press(Action::Share), "Link to this view"),
];
const SETTINGS: &[MenuRow] = &[
    (MenuItem::Dial(Dial::Quality), "Quality"),
    (MenuItem::Dial(Dial::FrameCap), "Frame rate"),
    (MenuItem::Dial(Dial::Volume), "Volume"),
    (MenuItem::Dial(Dial::TextSize), "Text size"),
    (MenuItem::Dial(Dial::Fov), "Field of view"),
    (MenuItem::Dial(Dial::Brightness), "Brightness"),
    (MenuItem::Dial(Dial::Pace), "Walking pace"),
    (MenuItem::Press(Action::Fullscreen), "Fullscreen"),
    (MenuItem::BackUp, "Back up walks and settings"),
    (MenuItem::Pick("a backup"), "Restore a backup"),
];
const CONTROLS: &[MenuRow] = &[
    (MenuItem::Dial(Dial::Sensitivity), "Sensitivity"),
    (MenuItem::Dial(Dial::Invert), "Invert Y"),
    (MenuItem::Dial(Dial::Sprint), "Sprint"),
];
const TOUCH_LEGEND: &[MenuRow] = &[
    (MenuItem::Legend("Drag on the left"), "Walk"),
    (MenuItem::Legend("Drag farther"), "Sprint"),
    (MenuItem::Legend("Drag on the right"), "Look"),
    (MenuItem::Legend("Auto"), "Walk for me"),
    (MenuItem::Legend("Hold Zoom"), "Binoculars"),
    (MenuItem::Legend("Build, Clear"), "A cabin"),
];
const PAD_LEGEND: &[MenuRow] = &[(MenuItem::Legend("Left stick"), "Walk"), (MenuItem::Legend("Right stick"), "Look")];

impl Page {
    pub fn title(self) -> &'static str {
        let own = if self == Page::Restore { "Restore?" } else { "Farwood" };
        MAIN.iter().find(|&&(item, _)| item == MenuItem::Open(self)).map_or(own, |&(_, label)| label)
    }

    /// Fills `rows`. The journal has so many `places`, and the controls are those of the device in use.
    pub fn list(self, input: &Input, places: usize, rows: &mut Vec<MenuRow>) {
        rows.clear();
        rows.extend([MAIN, JOURNAL, SHARE, SKY, WORLDS, SETTINGS, CONTROLS, RESTORE][self as usize]);
        match (self, input.device) {
            (Page::Main, _) if !IS_WEB => rows.push((MenuItem::Quit, "Save and quit")),
            (Page::Journal, _) => rows.extend((0..places).rev().map(|n| (MenuItem::Place(n), ""))),
            (Page::Worlds, _) => rows.extend((0..BUILT_IN.len()).map(|n| (MenuItem::World(n), ""))),
            (Page::Controls, InputDevice::Keys) => {
                rows.extend(BINDABLE.iter().enumerate().map(|(n, row)| (MenuItem::Key(n), row.label)));
                rows.push((MenuItem::ResetKeys, "Reset the keys"));
            }
            (Page::Controls, InputDevice::Touch) => rows.extend(TOUCH_LEGEND),
            (Page::Controls, InputDevice::Gamepad) => {
                rows.extend(PAD_LEGEND);
                // The sticks do the first four.
                let buttons = BINDABLE[4..].iter().map(|row| (button_of(row.action, Screen::World), row.label));
                let used = buttons.filter(|(name, _)| !name.is_empty());
                rows.extend(used.map(|(name, label)| (MenuItem::Legend(name), label)));
            }
            _ => {}
        }
    }
}

/// The place of the value `step` along from `current`, going round.
fn cycle<T: PartialEq>(values: &[T], current: T, step: i32) -> usize {
    let at = values.iter().position(|value| *value == current).map_or(0, |at| at as i32 + step);
    at.rem_euclid(values.len() as i32) as usize
}

impl Dial {
    /// Moves its value one `step` along.
    pub fn turn(self, session: &mut Session, step: i32) {
        let Session { settings, game, quality_flag, .. } = session;
        let stepped = |value: f64, by: f64, [low, high]: [f64; 2]| {
            (((value + f64::from(step) * by) * 10.0).round() / 10.0).clamp(low, high)
        };
        match self {
            Dial::Time => game.hour = (game.hour.round() + f64::from(step)).rem_euclid(24.0),
            Dial::Weather => {
                game.weather = Weather::new(cycle(&weather::NAMES, game.weather.name(), step), game.world.spec.seed)
            }
            Dial::Season => game.season = SEASONS[cycle(&season::NAMES, game.season.name(), step)],
            Dial::Quality => {
                let current = quality_flag.take().map_or(settings.quality.as_str(), |quality| quality.name);
                settings.quality = QUALITY_NAMES[cycle(&QUALITY_NAMES, current, step)].into();
            }
            Dial::FrameCap => settings.frame_cap = FRAME_CAPS[cycle(&FRAME_CAPS, settings.frame_cap, step)],
            Dial::Volume if settings.muted => settings.muted = false,
            Dial::Volume => settings.volume = stepped(settings.volume, 0.1, [0.0, 1.0]),
            Dial::TextSize => settings.text_size = stepped(settings.text_size, 0.2, TEXT_SIZE),
            Dial::Fov => settings.fov = stepped(settings.fov, 5.0, FOV),
            Dial::Brightness => settings.brightness = stepped(settings.brightness, 0.1, BRIGHTNESS),
            Dial::DayLength => settings.day_length = DAY_LENGTHS[cycle(&DAY_LENGTHS, settings.day_length, step)],
            Dial::Pace => settings.pace = stepped(settings.pace, 0.1, PACE),
            Dial::Border => settings.postcard_border ^= true,
            Dial::Lightning => settings.lightning ^= true,
            Dial::Sensitivity => settings.sensitivity = stepped(settings.sensitivity, 0.1, SENSITIVITY),
            Dial::Invert => settings.invert_y ^= true,
            Dial::Sprint => settings.sprint_toggles ^= true,
        }
    }

    /// Calls `write` with its value.
    pub fn value(self, session: &Session, write: impl FnOnce(Arguments)) {
        let Session { settings, game, .. } = session;
        let switch = |on: bool| if on { "on" } else { "off" };
        let percent = |share: f64| (100.0 * share).round();
        match self {
            Dial::Time => write(format_args!("{}", game.clock())),
            Dial::Weather => write(format_args!("{}", game.weather.name())),
            Dial::Season => write(format_args!("{}", game.season.name())),
            Dial::Quality => write(format_args!("{}", session.chosen_quality().map_or("auto", |quality| quality.name))),
            Dial::FrameCap if settings.frame_cap == 0 => write(format_args!("full")),
            Dial::FrameCap => write(format_args!("{} fps", settings.frame_cap)),
            Dial::Volume if settings.muted => write(format_args!("muted")),
            Dial::Volume => write(format_args!("{}%", percent(settings.volume))),
            Dial::TextSize => write(format_args!("{}%", percent(settings.text_size))),
            Dial::Fov => write(format_args!("{}", settings.fov)),
            Dial::Brightness => write(format_args!("{}%", percent(settings.brightness))),
            Dial::DayLength => match settings.day_length {
                0 => write(format_args!("stopped")),
                minutes @ ..=60 => write(format_args!("{minutes} min")),
                minutes => write(format_args!("{} hours", minutes / 60)),
            },
            Dial::Pace => write(format_args!("{}%", percent(settings.pace))),
            Dial::Border => write(format_args!("{}", switch(settings.postcard_border))),
            Dial::Lightning => write(format_args!("{}", switch(settings.lightning))),
            Dial::Sensitivity => write(format_args!("{}", settings.sensitivity)),
            Dial::Invert => write(format_args!("{}", switch(settings.invert_y))),
            Dial::Sprint => write(format_args!("{}", if settings.sprint_toggles { "toggle" } else { "hold" })),
        }
    }
}

/// A line for each picture of the sheet, which begins with its world's name.
const VIEWS: &str = include_str!("../../../../assets/gallery/views.txt");
/// In pixels, and in pictures.
const PICTURE: [usize; 2] = [256, 144];
const SHEET: [usize; 2] = [4, 3];

pub struct Card {
    pub name: &'static str,
    pub about: String,
    /// A world that has no line in `VIEWS` has no picture.
    pub picture: Option<Rect>,
}

/// Each built-in world's picture, from one sheet of them, and its line.
#[derive(Default)]
pub struct Gallery {
    pub cards: Vec<Card>,
    pub sheet: Option<Texture2D>,
}

/// The worlds in the order of their pictures.
pub fn cards() -> Vec<Card> {
    let pictured = || VIEWS.lines().filter_map(|line| file::built_in(line.split(' ').next()?));
    let others = BUILT_IN.iter().copied().filter(|&(name, _)| pictured().all(|(other, _)| other != name));
    let card = |(n, (name, text)): (usize, (&'static str, &str))| {
        let tree = file::resolve(name, text.as_bytes()).ok();
        let about = match tree.as_ref().and_then(|tree| tree.get("about")).map(|node| &node.value) {
            Some(Value::Text(about)) => about.to_string(),
            _ => String::new(),
        };
        // Half a pixel is left off each edge, which filtering would take from the next picture.
        let [width, height] = PICTURE.map(|side| side as f32);
        let [column, row] = [n % SHEET[0], n / SHEET[0]].map(|place| place as f32);
        let area = Rect::new(column * width + 0.5, row * height + 0.5, width - 1.0, height - 1.0);
        Card { name, about, picture: (n < pictured().count()).then_some(area) }
    };
    pictured().chain(others).enumerate().map(card).collect()
}

impl Gallery {
    /// A page has the sheet only some frames after it first asks.
    pub fn load(&mut self) {
        if self.cards.is_empty() {
            self.cards = cards();
        }
        let [width, height] = [0, 1].map(|axis| PICTURE[axis] * SHEET[axis]);
        if self.sheet.is_none()
            && let Some(texels) = platform::gallery().filter(|texels| texels.len() == 4 * width * height)
        {
            self.sheet = Some(Texture2D::from_rgba8(width as u16, height as u16, &texels));
        }
    }
}
