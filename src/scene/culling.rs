//! Culling. A `Culler` holds the frame's cameras and occlusion buffer, and answers whether a thing may be seen.
//!
//! Three tests decide which passes draw a thing: the frustum test, the occlusion test (`occlusion.rs`), and whether its
//! shadow can fall in view.

use super::camera::{Camera, View};
use super::lighting::ShadowMap;
use super::occlusion::{Cylinder, OcclusionBuffer, Visibility};
use glam::Vec3;

#[derive(Default)]
pub struct Culler {
    pub camera: Camera,
    /// The camera of the planar reflection, if there is water in view.
    pub reflection: Option<Camera>,
    pub occlusion: OcclusionBuffer,
    /// What casts a shadow must be on this.
    shadow_map: ShadowMap,
}

#[inline(always)]
pub fn in_frustum(camera: &Camera, Cylinder { foot, radius, height }: Cylinder) -> bool {
    camera.frustum.intersects_box(foot + Vec3::Y * height / 2.0, Vec3::new(radius, height / 2.0, radius))
}

impl Culler {
    pub fn aim(&mut self, view: &View, camera: Camera, shadow_map: ShadowMap) {
        self.camera = camera;
        self.reflection = None;
        self.occlusion.aim(&camera, view.depth < 0.0 && !view.wireframe);
        self.shadow_map = shadow_map;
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
        self.shadow_map.covers(center, radius)
            && self.camera.frustum.intersects_swept_sphere(center, radius + 1.0, -self.shadow_map.light)
    }
}
