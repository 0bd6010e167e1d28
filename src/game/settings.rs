//! What the player has set in the menu, kept for all worlds; and the stepping down of quality when they
//! have set none.

use super::DEFAULT_FOV;
use super::save::VERSION;
use crate::draw::quality::{LOW, QUALITIES, Quality};
use crate::world::fields::Object;
use crate::world::file::{self, BUILT_IN};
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
    pub seen_hint: bool,
    /// The built-in world and the seed last picked in the menu.
    pub world: String,
    pub seed: Option<u32>,
}

pub const QUALITY_NAMES: [&str; 4] = ["auto", QUALITIES[0].name, QUALITIES[1].name, QUALITIES[2].name];

impl Default for Settings {
    fn default() -> Self {
        let (quality, world) = (QUALITY_NAMES[0].into(), BUILT_IN[0].0.into());
        Self {
            version: VERSION,
            quality,
            sensitivity: 1.0,
            invert_y: false,
            fov: DEFAULT_FOV,
            seen_hint: false,
            world,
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
            seen_hint: o.get("seen_hint").flag(),
            world: file::built_in(world).map_or(BUILT_IN[0].0, |_| world).into(),
            seed: o.maybe("seed").map(|seed| seed.whole(0, u32::MAX)),
        }
    }

    pub fn chosen_quality(&self) -> Option<&'static Quality> {
        QUALITIES.iter().find(|quality| quality.name == self.quality)
    }
}

/// Frames longer than this are slow. It is just over a 30 Hz screen's.
const SLOW: f64 = 1.0 / 27.0;
/// Below low quality, the scene is drawn at these shares of the window's size.
const SCALES: [f32; 4] = [1.0, 0.72, 0.52, 0.38];

/// Watches frame times and steps down: to low quality, then in resolution. It never steps back up, so it
/// cannot flicker between two.
#[derive(Default)]
pub struct Governor {
    level: usize,
    frames: u32,
    slow_frames: u32,
    seconds: f64,
}

impl Governor {
    pub fn scale(&self) -> f32 {
        SCALES[self.level]
    }

    /// Notes a frame, and returns the quality to go on with.
    pub fn watch(&mut self, seconds: f64, quality: &'static Quality) -> &'static Quality {
        self.frames += 1;
        self.slow_frames += u32::from(seconds > SLOW);
        self.seconds += seconds;
        if self.frames < 4 || self.seconds < 0.7 {
            return quality;
        }
        // Nearly all must be slow: one long frame may be a shader compiling, or a hidden tab.
        let slow = self.slow_frames * 5 > self.frames * 4;
        let level = if slow && quality == LOW { (self.level + 1).min(SCALES.len() - 1) } else { self.level };
        *self = Self { level, ..Self::default() };
        if slow { LOW } else { quality }
    }
}
