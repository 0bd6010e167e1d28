//! The layer of cumulus: how high it lies, and what the weather is above it. `shaders/lib/cumulus.glsl` draws it.

use super::camera::Air;
use crate::math::ramp;
use crate::world::spec::Spec;

/// Cloud begins to show this many metres under its base.
pub const CLOUD_FRINGE: f32 = 50.0;

/// Where the cumulus lies. All are metres.
#[derive(Clone, Copy, Default)]
pub struct CloudLayer {
    pub base: f32,
    pub depth: f32,
    /// Its pattern repeats after this far.
    pub period: f32,
}

impl CloudLayer {
    /// Higher clouds are larger. They come down as the `cover` rises from 0 to 1.
    pub fn of(spec: &Spec, cover: f32) -> Self {
        let sea = spec.water_level as f32;
        let height = spec.cloud_base() as f32 - sea;
        let period = (5.5 * height).clamp(3600.0, 9000.0);
        Self { base: sea + height * (1.0 - 0.3 * cover), depth: period / 15.0, period }
    }

    /// The weather at an altitude. Above the clouds, it is always fine.
    pub fn air_at(&self, altitude: f32, air: Air) -> Air {
        let below = ramp(self.base + self.depth, self.base + 0.35 * self.depth, altitude);
        Air { cloud: air.cloud * below, rain: air.rain * below, light: 1.0 + (air.light - 1.0) * below, ..air }
    }
}
