//! The frame's light: the day's, the clouds, the shadows of hills and of what is near, and the exposure.

use super::camera::{Camera, View};
use super::daylight::{CloudLayer, Daylight};
use super::terrain_shadow::TerrainShadow;
use crate::math::{direction, ramp};
use crate::world::World;
use crate::world::stream::Stream;
use glam::{DVec3, Mat4, Vec3, Vec3Swizzles};
use std::f64::consts::TAU;

#[derive(Default)]
pub struct Lighting {
    pub daylight: Daylight,
    pub clouds: CloudLayer,
    pub shadow_map: ShadowMap,
    pub terrain_shadow: TerrainShadow,
    pub exposure: Exposure,
}

impl Lighting {
    pub fn update(&mut self, world: &World, stream: &Stream, view: &View, camera: &Camera) {
        self.daylight = Daylight::new(view.hour, &view.air);
        self.clouds = CloudLayer::of(&world.spec, view.air.cover);
        self.shadow_map.aim(view, camera, self.daylight.key);
        self.terrain_shadow.follow(world, view.eye.xz(), self.daylight.source);
        let Daylight { sun, key, direct, ambient, .. } = self.daylight;
        let sunlit = self.terrain_shadow.cascades[0].shadow_at(view.eye.xz()) < view.eye.y as f32;
        // Exposure makes up only part of what clouds take, and less of sunset, so that both still look dim.
        let sunlight = if sunlit { direct.y * key.y } else { 0.0 };
        let light = (ambient.y + sunlight) / view.air.light.sqrt();
        self.exposure.adapt(world, stream, view, dullness(light, sun.y));
    }
}

/// The light at which the tone map is well into its shoulder, in a field, a wood and a cave. Lower is brighter.
pub const FIELD: f32 = 0.72;
const WOOD: f32 = 0.5;
pub const CAVE: f32 = 0.36;
/// Until dusk, exposure rises when level ground gets less light than the first, by at most the share that the second
/// says.
const DULL: f32 = 0.62;
const MOST_OPEN: f32 = 0.42;
/// The time constant of adaptation.
const SECONDS: f64 = 1.8;

/// Auto-exposure, or eye adaptation. The picture brightens over a few seconds in a hill's shade, more in a wood, and
/// most in a cave. The usual way measures the rendered frame. Ours estimates from the eye's surroundings, so it needs
/// no readback and never flickers.
#[derive(Default)]
pub struct Exposure {
    /// How far it has adapted to each, from 0 to 1.
    pub in_wood: f32,
    /// The same for a wood that goes on in every direction. At its edge, the view out must stay clear.
    pub deep_in_wood: f32,
    pub in_cave: f32,
    in_shade: f32,
    last_seconds: f64,
    last_eye: DVec3,
}

/// From 0 to 1: how far exposure should rise, for the light on level ground and the sine of the sun's elevation.
fn dullness(light: f32, sun_height: f32) -> f32 {
    ramp(DULL, 0.4 * DULL, light) * (0.6 * ramp(-0.2, -0.02, sun_height) + 0.4 * ramp(0.0, 0.1, sun_height))
}

/// The share of a circle round the eye that is under crowns. Its radius is in metres.
fn canopy_around(stream: &Stream, eye: DVec3, radius: f64) -> f32 {
    const SAMPLES: u8 = 8;
    let bearings = (0..SAMPLES).map(|n| direction(TAU * f64::from(n) / f64::from(SAMPLES)));
    let grounds =
        bearings.filter_map(|[east, south]| stream.chunks.under(eye.x + radius * east, eye.z + radius * south));
    grounds.map(|ground| ground.canopy as f32).sum::<f32>() / f32::from(SAMPLES)
}

impl Exposure {
    /// `dull` is from `dullness`.
    pub fn adapt(&mut self, world: &World, stream: &Stream, view: &View, dull: f32) {
        let depth = view.depth as f32;
        let elapsed = view.seconds - self.last_seconds;
        // An eye that has moved in no time was teleported, and adapts at once.
        let teleported = elapsed <= 0.0 && (self.last_eye != view.eye || view.seconds == 0.0);
        let share = if teleported { 1.0 } else { (1.0 - (-elapsed / SECONDS).exp()) as f32 };
        self.last_seconds = view.seconds;
        self.last_eye = view.eye;
        let canopy = ramp(0.22, 0.9, canopy_around(stream, view.eye, 7.0));
        let cave = if world.has_caves() { ramp(0.0, 8.0, depth) } else { 0.0 };
        let crown_height = if world.spec.growth.trees.mixed { 30.0 } else { 12.0 };
        let under_crowns = canopy * ramp(-crown_height, -crown_height / 3.0, depth) * (1.0 - cave);
        self.in_wood += (under_crowns - self.in_wood) * share;
        let deep = under_crowns * ramp(0.62, 0.92, canopy_around(stream, view.eye, 30.0));
        self.deep_in_wood += (deep - self.deep_in_wood) * share;
        self.in_shade += (dull - self.in_shade) * share;
        self.in_cave += (cave - self.in_cave) * share;
    }

    pub fn shoulder(&self) -> f32 {
        let open = FIELD * (1.0 - MOST_OPEN * self.in_shade);
        let outside = open + (WOOD * (1.0 - 0.4 * MOST_OPEN * self.in_shade) - open) * self.in_wood;
        outside + (CAVE - outside) * self.in_cave
    }
}

/// The map takes in casters this many times its half width towards the light.
const DEPTH: f32 = 2.5;

/// One orthographic map, a square around the eye as the light sees it. It moves in whole texels, as in
/// <https://learn.microsoft.com/en-us/windows/win32/dxtecharts/common-techniques-to-improve-shadow-depth-maps>.
/// Beyond it, `terrain_shadow.rs` and the canopy's shade take over.
#[derive(Clone, Copy, Default)]
pub struct ShadowMap {
    /// From the camera's origin to the map, whose sides run from -1 to 1.
    pub matrix: Mat4,
    /// The unit vector to the light.
    pub light: Vec3,
    center: DVec3,
    half_width: f32,
}

impl ShadowMap {
    /// Texel snapping: the centre follows the eye in whole texels, so edges do not shimmer as the player walks. It
    /// steps from where it last was, so the turning sun pivots the map about the player, where it moves least.
    pub fn aim(&mut self, view: &View, camera: &Camera, light: Vec3) {
        self.light = light;
        self.half_width = view.quality.shadows;
        let texel = f64::from(2.0 * self.half_width / view.quality.shadow_texels as f32);
        let toward = light.as_dvec3().normalize();
        let right = DVec3::Y.cross(toward).normalize();
        let lag = view.eye - self.center;
        let step = |axis: DVec3| axis * (lag.dot(axis) / texel).round() * texel;
        self.center += step(right) + step(toward.cross(right)) + toward * lag.dot(toward);
        let half = self.half_width;
        self.matrix = Mat4::orthographic_rh_gl(-half, half, -half, half, -DEPTH * half, DEPTH * half)
            * Mat4::look_to_rh(camera.near(self.center), -light, Vec3::Y);
    }

    /// Whether a sphere falls on the map.
    #[inline]
    pub fn covers(&self, center: Vec3, radius: f32) -> bool {
        let at = self.matrix.transform_point3(center);
        at.truncate().length() < 1.0 + radius / self.half_width && (-1.0..1.0 / DEPTH).contains(&at.z)
    }
}
