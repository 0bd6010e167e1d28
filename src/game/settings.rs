//! What the player has set in the menu, kept for all worlds.

use super::input::bindings::Bindings;
use super::save_file::{Saved, VERSION, read_tree};
use super::{DEFAULT_DAY, DEFAULT_FOV, Preferences};
use crate::error::{Error, Result};
use crate::formats::json;
use crate::formats::reader::Object;
use crate::scene::quality::{QUALITIES, Quality};
use crate::world::file;
use nanoserde::SerJson;

pub const FILE_NAME: &str = "settings.json";
pub const SENSITIVITY: [f64; 2] = [0.1, 4.0];
pub const FOV: [f64; 2] = [40.0, 110.0];
pub const BRIGHTNESS: [f64; 2] = [0.5, 2.0];
pub const TEXT_SIZE: [f64; 2] = [0.8, 1.8];
pub const PACE: [f64; 2] = [0.5, 1.6];
/// In minutes, where 0 is a clock that stands still.
pub const DAY_LENGTHS: [u32; 6] = [12, 24, 60, 180, 1440, 0];
/// In frames a second, where 0 is no cap.
pub const FRAME_CAPS: [u32; 3] = [0, 60, 30];
pub const HINT_NAMES: [&str; 8] = ["sprint", "map", "auto_walk", "lantern", "postcard", "menu", "zoom", "journal"];

/// Whether each of `HINT_NAMES` has been given. It is saved as a list of those that have.
#[derive(Clone, Copy, PartialEq, Default)]
pub struct HintsSeen(pub [bool; HINT_NAMES.len()]);

impl SerJson for HintsSeen {
    fn ser_json(&self, depth: usize, state: &mut nanoserde::SerJsonState) {
        let seen = HINT_NAMES.into_iter().zip(self.0).filter(|&(_, seen)| seen);
        seen.map(|(name, _)| name.to_string()).collect::<Vec<_>>().ser_json(depth, state);
    }
}

#[derive(SerJson, Clone, PartialEq)]
pub struct Settings {
    version: u32,
    /// A preset's name, or "auto".
    pub quality: String,
    pub sensitivity: f64,
    pub invert_y: bool,
    pub fov: f64,
    /// A multiple of the exposure.
    pub brightness: f64,
    /// From 0 to 1.
    pub volume: f64,
    pub muted: bool,
    pub lightning: bool,
    pub text_size: f64,
    pub frame_cap: u32,
    pub sprint_toggles: bool,
    /// A multiple of the usual walking speed.
    pub pace: f64,
    pub day_length: u32,
    pub postcard_border: bool,
    pub keys: Bindings,
    pub hints: HintsSeen,
    /// Whether the player has been told how to walk.
    pub seen_hint: bool,
    /// The built-in world and the seed last picked in the menu.
    pub world: String,
    pub seed: Option<u32>,
    /// Where the last visit ended, as a postcard would say it.
    pub last_visit: Option<String>,
}

pub const QUALITY_NAMES: [&str; 4] = ["auto", QUALITIES[0].name, QUALITIES[1].name, QUALITIES[2].name];

impl Default for Settings {
    fn default() -> Self {
        Self {
            version: VERSION,
            quality: QUALITY_NAMES[0].into(),
            sensitivity: 1.0,
            invert_y: false,
            fov: DEFAULT_FOV,
            brightness: 1.0,
            volume: 1.0,
            muted: false,
            lightning: true,
            text_size: 1.0,
            frame_cap: 0,
            sprint_toggles: false,
            pace: 1.0,
            day_length: DEFAULT_DAY,
            postcard_border: false,
            keys: Bindings::default(),
            hints: HintsSeen::default(),
            seen_hint: false,
            world: file::DEFAULT.into(),
            seed: None,
            last_visit: None,
        }
    }
}

impl Settings {
    /// The least seconds between frames. A cap under 10 frames a second counts as that.
    pub fn frame_interval(&self) -> f64 {
        if self.frame_cap == 0 { 0.0 } else { 1.0 / f64::from(self.frame_cap.max(10)) }
    }

    pub fn preferences(&self) -> Preferences {
        Preferences { fov: self.fov, lightning: self.lightning, pace: self.pace, day_length: self.day_length }
    }

    pub fn chosen_quality(&self) -> Option<&'static Quality> {
        QUALITIES.iter().find(|quality| quality.name == self.quality)
    }
}

impl Saved for Settings {
    fn read(o: &Object) -> Self {
        let world = o.get("world").text();
        let hints = o.maybe("hints").map_or(Vec::new(), |hints| hints.list(64));
        Self {
            version: VERSION,
            quality: QUALITY_NAMES[o.get("quality").choice(&QUALITY_NAMES)].into(),
            sensitivity: o.number("sensitivity", SENSITIVITY[0], SENSITIVITY[1]),
            invert_y: o.get("invert_y").flag(),
            fov: o.number("fov", FOV[0], FOV[1]),
            brightness: o.number_or("brightness", BRIGHTNESS[0], BRIGHTNESS[1], 1.0),
            volume: o.number_or("volume", 0.0, 1.0, 1.0),
            muted: o.maybe("muted").is_some_and(|muted| muted.flag()),
            lightning: o.maybe("lightning").is_none_or(|lightning| lightning.flag()),
            text_size: o.number_or("text_size", TEXT_SIZE[0], TEXT_SIZE[1], 1.0),
            frame_cap: o.maybe("frame_cap").map_or(0, |cap| cap.whole(0, 1000)),
            sprint_toggles: o.maybe("sprint_toggles").is_some_and(|toggles| toggles.flag()),
            pace: o.number_or("pace", PACE[0], PACE[1], 1.0),
            day_length: o.maybe("day_length").map_or(DEFAULT_DAY, |minutes| minutes.whole(0, 1440)),
            postcard_border: o.maybe("postcard_border").is_some_and(|border| border.flag()),
            keys: o.maybe("keys").map_or_else(Bindings::default, |keys| keys.object(Bindings::read)),
            hints: HintsSeen(HINT_NAMES.map(|name| hints.iter().any(|hint| hint.text() == name))),
            seen_hint: o.get("seen_hint").flag(),
            world: file::built_in(world).map_or(file::DEFAULT, |(name, _)| name).into(),
            seed: o.maybe("seed").map(|seed| seed.whole(0, u32::MAX)),
            last_visit: o.maybe("last_visit").map(|view| view.text().into()),
        }
    }

    /// Lays the file over the defaults one setting at a time, so that a bad one loses only itself.
    fn parse(name: &str, bytes: &[u8], warn: &mut dyn FnMut(Error)) -> Result<Self> {
        let tree = json::parse(name, bytes)?;
        let mut kept = json::parse(name, Self::default().serialize_json().as_bytes())?;
        for setting in tree.leaves() {
            // A newer version, or what is no object, is no single setting.
            let is_fatal = setting.get("version").is_some() || setting == tree && tree.entries().is_empty();
            let mut tried = kept.clone();
            tried.merge(setting);
            match read_tree::<Self>(name, &tried) {
                Ok(_) => kept = tried,
                Err(mistake) if is_fatal => return Err(mistake),
                Err(mistake) => warn(mistake),
            }
        }
        read_tree(name, &kept)
    }

    /// Each setting that we have not changed is theirs.
    fn merge(&mut self, base: &Self, theirs: Self) {
        macro_rules! take {
            ($($field:ident),*) => {
                $(if self.$field == base.$field {
                    self.$field = theirs.$field;
                })*
            };
        }
        take!(quality, fov, brightness, lightning, text_size, frame_cap, volume, muted);
        take!(sensitivity, invert_y, sprint_toggles, keys, pace, day_length, postcard_border);
        take!(hints, seen_hint, world, seed, last_visit);
    }
}
