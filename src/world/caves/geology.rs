//! What lies under the whole land: galleries, caverns and rivers.
//!
//! Galleries run along the zero lines of a noise, on storeys, and caverns open where a 3D noise is high. Rivers all lie
//! at one level: under each valley, in a canyon, and across each row of the mouths' squares, so that every mouth has
//! one near. Where they cross they join, and here and there they swell into lakes.

use super::mouth::SQUARE;
use crate::math::{length, mix, smoothstep};
use crate::terrain::Noise;
use crate::terrain::continents::Continents;
use crate::terrain::noise::value_noise_3d;
use glam::DVec3;
use std::sync::Arc;

/// Metres of rock left between caves and the surface.
pub const ROOF: f64 = 8.0;
/// Galleries run on storeys this many metres apart, and caverns join the storeys.
const STOREY: f64 = 32.0;

pub struct Geology {
    pub land: Arc<Continents>,
    pub noise: Noise,
    pub seed: u32,
    /// The heights of the bottom of the world, of the top of its deepest band, and of all underground rivers.
    pub bedrock: f64,
    pub deep_band_top: f64,
    pub river_level: f64,
}

impl Geology {
    pub fn has_caves(&self) -> bool {
        self.land.caves || self.land.underground_rivers
    }

    /// How far inside a gallery or cavern a point is.
    pub fn inside(&self, at: DVec3, surface: f64, dripstone: f64) -> f64 {
        // There is most cave in the upper half of the deep band, and none at bedrock or the roof.
        let middle = ((self.bedrock + self.deep_band_top) / 2.0).max(self.bedrock + 2.0 * ROOF);
        let abundance = smoothstep(self.bedrock + ROOF, middle, at.y)
            * smoothstep(surface - ROOF, self.deep_band_top.min(surface - 48.0), at.y);
        let [across, height] = gallery(&self.noise, storey(at.y), at.x, at.z);
        let gallery = mix(-2.0, 4.4, abundance.sqrt()) - length(across, 1.2 * (at.y - height));
        gallery.max((22.0 * (swell(self.seed, at) - mix(1.1, 0.5, abundance))).min(9.0) - dripstone)
    }
}

pub fn storey(y: f64) -> f64 {
    (y / STOREY + 0.5).floor()
}

/// Roughly the metres to one side of a storey's nearest gallery, and the height of its axis.
pub fn gallery(noise: &Noise, storey: f64, x: f64, z: f64) -> [f64; 2] {
    let noise = |metres: f64| noise.simplex_at(x / metres + 31.7 * storey, z / metres + metres);
    [noise(150.0) * 150.0 / 2.6, storey * STOREY + 6.0 * noise(130.0)]
}

/// The noise that makes caverns. They open where it passes 0.5, or more where caves are scarce.
pub fn swell(seed: u32, at: DVec3) -> f64 {
    value_noise_3d(seed ^ 0x5555, at.x / 48.0, at.y / 22.0, at.z / 48.0)
}

/// How far rock hangs from a cavern's roof and rises from its floor in one column. At its most the two meet.
pub fn dripstone(noise: &Noise, x: f64, z: f64) -> f64 {
    let peak = (noise.simplex_at(x / 17.0, z / 17.0) - 0.3).max(0.0);
    27.0 * peak * peak
}

/// A river's banks stand this far above its water.
pub const BANK: f64 = 0.7;
const HALF_WIDTH: f64 = 6.5;
const DEPTH: f64 = 2.9;
/// The most that a lake adds to a river on each side, and that a canyon rises.
const LAKE: f64 = 24.0;
const CANYON: f64 = 48.0;

/// The z at which the river of a point's row of squares passes it.
pub fn course(noise: &Noise, x: f64, z: f64) -> f64 {
    let row = (z / SQUARE).floor();
    (row + 0.5) * SQUARE + 45.0 * noise.simplex_at(x / 300.0, row * 7.3) + 9.0 * noise.simplex_at(x / 80.0, row * 5.1)
}

/// The nearest river, from one column.
#[derive(Clone, Copy)]
pub struct River {
    /// Roughly the metres to the middle of any river, or to a lake's deep water; and to a valley's river.
    pub off: f64,
    off_valley: f64,
    lake: f64,
}

impl River {
    pub const NONE: Self = Self { off: 999.0, off_valley: 999.0, lake: 0.0 };

    /// Without `crossing` ones, only valleys have rivers.
    pub fn at(noise: &Noise, x: f64, z: f64, off_valley: f64, crossing: bool) -> Self {
        let off = if crossing { off_valley.min((z - course(noise, x, z)).abs()) } else { off_valley };
        let lake = LAKE * smoothstep(0.4, 0.9, noise.simplex_at(x / 210.0 + 9.1, z / 210.0));
        Self { off: (off - lake).max(0.0), off_valley, lake }
    }

    /// Metres inside the vault, for a point `rise` metres over the water, where the roof may be `headroom` high.
    pub fn vault(&self, rise: f64, headroom: f64, ledges: impl FnOnce() -> f64) -> f64 {
        let arch = 7.5 - length(0.65 * self.off, rise / (1.0 + self.lake / LAKE));
        let up = rise / headroom.clamp(8.0, CANYON);
        let canyon = 0.8 * (8.5 * (1.0 - up * up) - self.off_valley);
        if canyon > -6.0 { arch.max(canyon + 2.2 * ledges()) } else { arch }
    }

    /// How far inside the bed it is. The bed shelves, so that a swimmer can walk out.
    pub fn bed(&self, rise: f64) -> f64 {
        let across = self.off / HALF_WIDTH;
        (rise - BANK + DEPTH * (1.0 - across * across)).min(BANK + 1.0 - rise)
    }
}
