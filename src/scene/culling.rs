//! Culling. A `Culler` holds the frame's cameras, occlusion buffer and lights, and answers whether a thing may be seen.
//!
//! Three tests decide which passes draw a thing: the frustum test, the occlusion test (`occlusion.rs`), and whether its
//! shadow can fall in view.

use super::camera::{Camera, View};
use super::clouds::CloudLayer;
use super::daylight::Daylight;
use super::exposure::{Exposure, dullness};
use super::occlusion::{Cylinder, OcclusionBuffer, Visibility};
use super::shadow_map::ShadowMap;
use super::terrain_shadow::TerrainShadow;
use crate::world::World;
use crate::world::stream::clipmap::MAX_LEVELS;
use crate::world::stream::{Stream, normal_map};
use glam::{Vec3, Vec3Swizzles};

#[derive(Default)]
pub struct Culler {
    pub camera: Camera,
    /// The camera of the planar reflection, if there is water in view.
    pub reflection: Option<Camera>,
    pub occlusion: OcclusionBuffer,
    pub shadow: ShadowMap,
    pub terrain_shadow: TerrainShadow,
    pub daylight: Daylight,
    pub clouds: CloudLayer,
    pub exposure: Exposure,
    /// Metres that the eye is under the ground. It is negative above.
    pub depth: f64,
    /// In metres: the radius of each level of the clipmap and of the normal map, and where the ground and the trees
    /// end.
    pub level_radius: [f64; MAX_LEVELS],
    pub normal_radius: [f64; normal_map::STEPS.len()],
    pub horizon: f64,
    pub tree_reach: f32,
}

#[inline(always)]
pub fn in_frustum(camera: &Camera, Cylinder { foot, radius, height }: Cylinder) -> bool {
    camera.frustum.intersects_box(foot + Vec3::Y * height / 2.0, Vec3::new(radius, height / 2.0, radius))
}

impl Culler {
    pub fn aim(&mut self, world: &World, stream: &Stream, view: &View) {
        self.depth = world.height(view.eye.x, view.eye.z) - view.eye.y;
        self.camera = Camera::new(view, -self.depth, stream.clipmap.horizon);
        self.reflection = None;
        self.occlusion.aim(&self.camera, self.depth < 0.0 && !view.wireframe);
        self.daylight = Daylight::new(view.hour, &view.air);
        self.clouds = CloudLayer::of(&world.spec, view.air.cover);
        self.shadow.aim(view, &self.camera, self.daylight.key);
        self.terrain_shadow.follow(world, view.eye.xz(), self.daylight.source);
        let Daylight { sun, key, direct, ambient, .. } = self.daylight;
        let sunlit = self.terrain_shadow.cascades[0].shadow_at(view.eye.xz()) < view.eye.y as f32;
        // Exposure makes up only part of what clouds take, and less of sunset, so that both still look dim.
        let sunlight = if sunlit { direct.y * key.y } else { 0.0 };
        let light = (ambient.y + sunlight) / view.air.light.sqrt();
        self.exposure.adapt(world, stream, view, self.depth as f32, dullness(light, sun.y));
        self.level_radius = stream.clipmap.radius;
        self.normal_radius = stream.normal_map.radius;
        self.horizon = stream.clipmap.horizon;
        self.tree_reach = stream.far_trees.reach as f32;
    }

    /// Whether any of a bounding cylinder may be seen.
    #[inline(always)]
    pub fn is_visible(&self, cylinder: Cylinder) -> bool {
        if self.occlusion.active { self.occlusion.is_visible(cylinder) } else { in_frustum(&self.camera, cylinder) }
    }

    /// The same, for the main pass and the reflection at once.
    #[inline(always)]
    pub fn visibility(&self, cylinder: Cylinder) -> Visibility {
        let above_water = cylinder.foot.y + cylinder.height >= self.occlusion.water_level;
        match &self.reflection {
            Some(_) if above_water && self.occlusion.active => self.occlusion.visibility(cylinder),
            Some(reflection) if above_water => {
                Visibility { direct: in_frustum(&self.camera, cylinder), reflected: in_frustum(reflection, cylinder) }
            }
            _ => Visibility { direct: self.is_visible(cylinder), reflected: false },
        }
    }

    /// Whether a sphere's shadow may fall in view.
    #[inline(always)]
    pub fn casts_visible_shadow(&self, center: Vec3, radius: f32) -> bool {
        self.shadow.covers(center, radius)
            && self.camera.frustum.intersects_swept_sphere(center, radius + 1.0, -self.daylight.key)
    }
}
