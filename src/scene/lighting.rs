//! The frame's light: the day's, the clouds, the shadows of hills and of what is near, and the exposure.

use super::camera::{Camera, View};
use super::canopy::Canopy;
use super::daylight::{CloudLayer, Daylight};
use super::terrain_shadow::TerrainShadow;
use crate::math::ramp;
use crate::world::World;
use crate::world::stream::Stream;
use glam::{DVec2, DVec3, Mat4, Vec3, Vec3Swizzles, dvec2};

#[derive(Default)]
pub struct Lighting {
    pub daylight: Daylight,
    pub clouds: CloudLayer,
    pub shadow_map: ShadowMap,
    pub terrain_shadow: TerrainShadow,
    pub canopy: Canopy,
    pub exposure: Exposure,
}

impl Lighting {
    pub fn update(&mut self, world: &World, stream: &Stream, view: &View, camera: &Camera) {
        self.daylight = Daylight::new(view.hour, &view.air);
        self.clouds = CloudLayer::of(&world.spec, view.air.cover);
        self.shadow_map.aim(view, camera, self.daylight.key);
        self.terrain_shadow.follow(world, view.eye.xz(), self.daylight.source);
        self.canopy.follow(&stream.far_trees, &mut self.terrain_shadow.cascades[0], view.trees.style().shade);
        let Daylight { key, direct, ambient, .. } = self.daylight;
        let sunlit = self.terrain_shadow.cascades[0].shadow_at(view.eye.xz()) < view.eye.y as f32;
        self.exposure.adapt(world, &self.canopy, view, ambient.y + if sunlit { direct.y * key.y } else { 0.0 });
    }
}

/// The pre-exposure under a light of 1, and the most that it may be.
const PRE_EXPOSURE: f32 = 2.2;
const MOST_PRE_EXPOSURE: f32 = 10.0;
/// About the share of the light that reaches the floor of a wood.
const IN_WOOD: f32 = 0.35;
/// In seconds: the time constant of eye adaptation.
const ADAPTATION: f64 = 1.4;

/// The clock of eye adaptation: the last view's seconds, and its eye, hour and cloud.
#[derive(Default)]
pub struct Adaptation(Option<(f64, (DVec3, f64, f32))>);

impl Adaptation {
    /// How far the eye has adapted since the last view, from 0 to 1. It does so at once to its first view, and to what
    /// changes in no time, as when the player travels or sets the sky.
    pub fn step(&mut self, view: &View) -> f32 {
        let now = (view.eye, view.hour, view.air.cloud);
        let Some((seconds, before)) = self.0.replace((view.seconds, now)) else { return 1.0 };
        let has_jumped = view.seconds <= seconds && before != now || view.seconds == 0.0;
        if has_jumped { 1.0 } else { (1.0 - ((seconds - view.seconds).min(0.0) / ADAPTATION).exp()) as f32 }
    }
}

/// Pre-exposure: an estimate from the eye's surroundings, which fits the scene's light into the frame's eight bits.
/// `shaders/post.glsl` takes it out again, and meters the frame for the exposure that is seen.
#[derive(Default)]
pub struct Exposure {
    /// How far the eye has come into each, from 0 to 1. At the edge of a wood, the view out must stay clear.
    pub in_wood: f32,
    pub in_cave: f32,
    stops: f32,
    clock: Adaptation,
}

impl Exposure {
    /// `light` is that on level ground in the open.
    fn adapt(&mut self, world: &World, canopy: &Canopy, view: &View, light: f32) {
        let depth = view.depth as f32;
        let share = self.clock.step(view);
        let cave = if world.has_caves() { ramp(0.0, 8.0, depth) } else { 0.0 };
        let crown_height = if world.spec.growth.trees.mixed { 30.0 } else { 12.0 };
        let is_under = ramp(-crown_height, -crown_height / 3.0, depth) * (1.0 - cave);
        let wood = is_under * ramp(0.4, 0.85, canopy.around(view.eye.xz(), f64::from(crown_height) / 2.0));
        self.in_wood += (wood - self.in_wood) * share;
        self.in_cave += (cave - self.in_cave) * share;
        let stops = -0.8 * (light.log2() + self.in_wood * IN_WOOD.log2());
        self.stops += (stops * (1.0 - cave) + cave - self.stops) * share;
    }

    pub fn pre_exposure(&self) -> f32 {
        (PRE_EXPOSURE * self.stops.exp2()).min(MOST_PRE_EXPOSURE)
    }
}

/// The near cascade is this many times smaller than the far one. It is whole and odd, so that both move in whole texels,
/// and by the same parity.
pub const CASCADE_ZOOM: f32 = 7.0;
/// The map takes in casters this many times its half width towards the light.
const DEPTH: f32 = 2.5;

/// Two orthographic cascades, squares around the eye as the light sees it. They move in whole texels, as in
/// <https://learn.microsoft.com/en-us/windows/win32/dxtecharts/common-techniques-to-improve-shadow-depth-maps>.
/// Beyond them, `terrain_shadow.rs` and the canopy's shade take over.
#[derive(Clone, Copy, Default)]
pub struct ShadowMap {
    /// From the camera's origin to the far cascade, whose sides run from -1 to 1.
    pub matrix: Mat4,
    /// The unit vector to the light.
    pub light: Vec3,
    /// Metres that it has moved across the light, for patterns that must stay put in the world.
    pub scroll: DVec2,
    center: DVec3,
    half_width: f32,
}

impl ShadowMap {
    /// Texel snapping: the centre follows the eye in whole texels, so edges do not shimmer as the player walks. It
    /// steps from where it last was, so the turning sun pivots the map about the player, where it moves least.
    pub fn aim(&mut self, view: &View, camera: &Camera, light: Vec3) {
        let half = view.quality.shadows;
        self.light = light;
        self.half_width = half;
        let texel = f64::from(2.0 * half / view.quality.shadow_texels as f32);
        let toward = light.as_dvec3().normalize();
        let right = DVec3::Y.cross(toward).normalize();
        let lag = view.eye - self.center;
        let up = toward.cross(right);
        let step = (dvec2(lag.dot(right), lag.dot(up)) / texel).round() * texel;
        self.center += right * step.x + up * step.y + toward * lag.dot(toward);
        self.scroll += step;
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
