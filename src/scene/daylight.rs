//! The sun and moon, the colours of the sky and the layer of clouds, from the hour and the weather. All light is
//! linear.

use super::camera::Air;
use crate::math::ramp;
use crate::world::spec::Spec;
use glam::{Vec3, vec3};
use std::f32::consts::PI;

/// In hours.
const SUNRISE: f32 = 5.0;
const DAY: f32 = 19.5 - SUNRISE;
/// The sine of the sun's elevation at which the moon takes over the shadows. The palette has no direct light there.
const MOONRISE: f32 = -0.10;

/// Keyframes by the sine of the sun's elevation: the radiance of the zenith, the horizon and the glow round the sun;
/// the direct light on a surface that faces it; and the sky's on level ground. `shaders/lib/optics.glsl` has the units.
#[rustfmt::skip]
const PALETTE: [(f32, [[f32; 3]; 5]); 6] = [
    (-0.30, [[0.005, 0.011, 0.036], [0.022, 0.038, 0.085], [0.0, 0.0, 0.0],    [0.20, 0.28, 0.44], [0.040, 0.062, 0.135]]),
    (-0.10, [[0.012, 0.022, 0.080], [0.085, 0.070, 0.130], [0.22, 0.06, 0.02], [0.0, 0.0, 0.0],    [0.100, 0.125, 0.250]]),
    ( 0.00, [[0.055, 0.085, 0.270], [0.720, 0.330, 0.250], [1.60, 0.42, 0.05], [1.90, 0.56, 0.16], [0.400, 0.325, 0.410]]),
    ( 0.14, [[0.075, 0.175, 0.600], [1.050, 0.770, 0.640], [1.40, 0.78, 0.18], [2.70, 1.48, 0.62], [0.380, 0.430, 0.520]]),
    ( 0.38, [[0.075, 0.270, 0.980], [0.760, 1.030, 1.550], [0.62, 0.68, 0.34], [2.50, 2.02, 1.34], [0.340, 0.440, 0.580]]),
    ( 0.85, [[0.070, 0.280, 1.060], [0.650, 1.030, 1.760], [0.30, 0.43, 0.27], [2.30, 2.00, 1.48], [0.320, 0.430, 0.600]]),
];

#[derive(Clone, Copy, Default)]
pub struct Daylight {
    /// Unit vectors to the sun, to the moon, and to whichever of them casts the shadows.
    pub sun: Vec3,
    pub moon: Vec3,
    pub source: Vec3,
    /// The key light: `source`, but never grazing, or the shadows of trees would have no end.
    pub key: Vec3,
    pub zenith: Vec3,
    pub horizon: Vec3,
    pub glow: Vec3,
    pub direct: Vec3,
    pub ambient: Vec3,
    /// From 0 by day to 1: for stars and fireflies, and sooner for lamps.
    pub night: f32,
    pub lamps: f32,
    /// From 0 to 1. It gathers through the night and burns off in the morning, and lingers after rain.
    pub mist: f32,
}

impl Daylight {
    pub fn new(hour: f64, air: &Air) -> Self {
        let since_dawn = (hour as f32 - SUNRISE).rem_euclid(24.0);
        let arc = PI * if since_dawn < DAY { since_dawn / DAY } else { 1.0 + (since_dawn - DAY) / (24.0 - DAY) };
        // Both rise in the east and pass through the south.
        let noon = if arc < PI { air.season.palette().noon } else { 0.85 };
        let sun = vec3(arc.cos(), noon * arc.sin(), (1.0 - noon * noon).sqrt() * arc.sin());
        let moon = vec3(-arc.cos(), -0.62 * arc.sin(), -0.785 * arc.sin()).normalize();
        let source = if sun.y > MOONRISE { sun } else { moon };
        let key = source.with_y((source.y.max(0.0).powi(2) + 0.022).sqrt()).normalize();
        let dawn = ramp(3.6, 0.8, since_dawn).powi(2)
            + ramp(13.5, 19.0, since_dawn) * 0.2
            + ramp(21.0, 24.0, since_dawn) * 0.8;

        let next = PALETTE.iter().position(|&(elevation, _)| elevation > sun.y).unwrap_or(PALETTE.len() - 1).max(1);
        let (from, before) = PALETTE[next - 1];
        let (to, after) = PALETTE[next];
        let [zenith, horizon, glow, direct, ambient] =
            [0, 1, 2, 3, 4].map(|i| Vec3::from(before[i]).lerp(after[i].into(), ramp(from, to, sun.y)));

        // Cloud turns a colour grey at the brightness of the hour, so a rainy midnight stays dark.
        let overcast = air.cloud * air.cloud;
        let grey = |color: Vec3, share: f32| {
            color.lerp(vec3(0.88, 1.0, 1.16) * color.dot(vec3(0.3, 0.55, 0.15)), share * overcast)
        };
        let clear = 1.0 - 0.85 * overcast;
        let dark = ramp(-0.03, -0.25, sun.y);
        Self {
            sun,
            moon,
            source,
            key,
            zenith: grey(zenith.lerp(horizon, 0.65 * overcast), 0.95) * air.light,
            // A clouded night keeps its light, or nothing could be made out against the sky.
            horizon: grey(horizon, 0.9) * (air.light + 1.1 * overcast * dark),
            glow: glow * clear * air.light,
            direct: grey(direct, 1.0) * clear * air.light.sqrt(),
            // What the clouds take from the sun they partly give back from all over the sky. A fine day has some too.
            ambient: grey(ambient, 0.7 * ramp(-0.3, 0.1, sun.y))
                + grey(direct, 0.8) * (0.15 + 0.1 * dark) * overcast.max(0.15),
            night: dark,
            lamps: ramp(0.3, 0.02, sun.y).min(ramp(0.9, 0.5, arc.sin())).max(0.5 * air.rain),
            mist: dawn.max(air.wetness * (0.75 - 0.4 * air.rain)),
        }
    }
}

/// Cloud begins to show this many metres under its base.
pub const CLOUD_FRINGE: f32 = 50.0;

/// Where the cumulus lies, in metres. `shaders/lib/cumulus.glsl` draws it.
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
