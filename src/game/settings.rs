//! What the player has set in the menu, kept for all worlds.

use super::DEFAULT_FOV;
use super::save_file::{Saved, VERSION};
use crate::formats::reader::Object;
use crate::scene::quality::{QUALITIES, Quality};
use crate::world::file;
use nanoserde::SerJson;

pub const SENSITIVITY: [f64; 2] = [0.1, 4.0];
pub const FOV: [f64; 2] = [40.0, 110.0];

#[derive(SerJson, Clone, PartialEq)]
pub struct Settings {
    version: u32,
    /// A preset's name, or "auto".
    pub quality: String,
    pub sensitivity: f64,
    pub invert_y: bool,
    pub fov: f64,
    /// From 0 to 1.
    pub volume: f64,
    pub muted: bool,
    pub lightning: bool,
    pub seen_hint: bool,
    /// The built-in world and the seed last picked in the menu.
    pub world: String,
    pub seed: Option<u32>,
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
            volume: 1.0,
            muted: false,
            lightning: true,
            seen_hint: false,
            world: file::DEFAULT.into(),
            seed: None,
        }
    }
}

impl Settings {
    pub fn read(o: &Object) -> Self {
        let world = o.get("world").text();
        Self {
            version: VERSION,
            quality: QUALITY_NAMES[o.get("quality").choice(&QUALITY_NAMES)].into(),
            sensitivity: o.number("sensitivity", SENSITIVITY[0], SENSITIVITY[1]),
            invert_y: o.get("invert_y").flag(),
            fov: o.number("fov", FOV[0], FOV[1]),
            volume: o.number_or("volume", 0.0, 1.0, 1.0),
            muted: o.maybe("muted").is_some_and(|muted| muted.flag()),
            lightning: o.maybe("lightning").is_none_or(|lightning| lightning.flag()),
            seen_hint: o.get("seen_hint").flag(),
            world: if file::built_in(world).is_some() { world } else { file::DEFAULT }.into(),
            seed: o.maybe("seed").map(|seed| seed.whole(0, u32::MAX)),
        }
    }

    pub fn chosen_quality(&self) -> Option<&'static Quality> {
        QUALITIES.iter().find(|quality| quality.name == self.quality)
    }
}

impl Saved for Settings {
    fn read(o: &Object) -> Self {
        Self::read(o)
    }

    /// Each setting that we have not changed is theirs.
    fn merge(&mut self, base: &Self, theirs: Self) {
        fn take<T: PartialEq>(ours: &mut T, base: &T, theirs: T) {
            if ours == base {
                *ours = theirs;
            }
        }
        take(&mut self.quality, &base.quality, theirs.quality);
        take(&mut self.sensitivity, &base.sensitivity, theirs.sensitivity);
        take(&mut self.invert_y, &base.invert_y, theirs.invert_y);
        take(&mut self.fov, &base.fov, theirs.fov);
        take(&mut self.volume, &base.volume, theirs.volume);
        take(&mut self.muted, &base.muted, theirs.muted);
        take(&mut self.lightning, &base.lightning, theirs.lightning);
        take(&mut self.seen_hint, &base.seen_hint, theirs.seen_hint);
        take(&mut self.world, &base.world, theirs.world);
        take(&mut self.seed, &base.seed, theirs.seed);
    }
}
