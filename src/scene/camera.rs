//! The `View` that a frame is asked to show, and its camera and frustum, with a floating origin.
//!
//! The GPU never sees world positions, which lose their centimetres in `f32` a few kilometres out. A camera measures x
//! and z from the corner of the eye's chunk. Heights are small enough to stay as they are.

use super::quality::Quality;
use crate::shapes::season::Season;
use crate::shapes::trees::TreeSet;
use crate::terrain::{CHUNK, corner_of};
use glam::{DVec3, Mat4, Vec2, Vec3, Vec4, vec3};

#[derive(Clone, Copy, Default)]
pub struct Camera {
    pub origin: [f64; 2],
    pub eye: Vec3,
    /// Right, up and forward. From the tip of the third, the first two reach the edges of the image.
    pub axes: [Vec3; 3],
    /// View and projection together.
    pub matrix: Mat4,
    pub frustum: Frustum,
}

impl Camera {
    pub fn new(view: &View, far: f64) -> Self {
        let origin = [view.eye.x, view.eye.z].map(|v| (v / CHUNK).floor() * CHUNK);
        let eye = (view.eye - DVec3::new(origin[0], 0.0, origin[1])).as_vec3();
        let yaw = view.yaw.to_radians() as f32;
        let pitch = view.pitch.to_radians() as f32;
        let forward = vec3(yaw.sin() * pitch.cos(), pitch.sin(), -yaw.cos() * pitch.cos());
        let right = vec3(yaw.cos(), 0.0, yaw.sin());
        let up = right.cross(forward);
        let aspect = view.size[0] as f32 / view.size[1] as f32;
        // A very wide window has its horizontal field of view capped, or the edges would stretch without end.
        let half_height = ((view.fov.to_radians() / 2.0).tan() as f32).min(2.4 / aspect);
        // High over the ground, the near plane moves out.
        let near = (-view.depth / 100.0).clamp(0.1, 0.3) as f32;
        let far = (2.0 * far + view.eye.y.abs()) as f32;
        let projection = Mat4::perspective_rh_gl(2.0 * half_height.atan(), aspect, near, far);
        let axes = [right * half_height * aspect, up * half_height, forward];
        let matrix = projection * Mat4::look_to_rh(eye, forward, up);
        Self { origin, eye, axes, matrix, frustum: Frustum::of(matrix) }
    }

    /// The camera of a planar reflection at a water level. Left and right are swapped too, so that triangles keep their
    /// winding.
    pub fn reflected(&self, level: f32) -> Self {
        let upturn = vec3(1.0, -1.0, 1.0);
        let [right, up, forward] = self.axes.map(|axis| axis * upturn);
        let reflect = Mat4::from_translation(Vec3::Y * 2.0 * level) * Mat4::from_scale(upturn);
        let matrix = Mat4::from_scale(vec3(-1.0, 1.0, 1.0)) * self.matrix * reflect;
        let eye = reflect.transform_point3(self.eye);
        Self { origin: self.origin, eye, axes: [-right, up, forward], matrix, frustum: Frustum::of(matrix) }
    }

    #[inline]
    pub fn local(&self, x: f64, y: f64, z: f64) -> Vec3 {
        vec3((x - self.origin[0]) as f32, y as f32, (z - self.origin[1]) as f32)
    }

    pub fn near(&self, point: DVec3) -> Vec3 {
        self.local(point.x, point.y, point.z)
    }

    /// The bounding box of a chunk between two heights: its centre and half extents.
    #[inline]
    pub fn chunk_box(&self, chunk: [i32; 2], [low, high]: [f64; 2]) -> (Vec3, Vec3) {
        let [x, z] = corner_of(chunk).map(|v| v + CHUNK / 2.0);
        (self.local(x, (low + high) / 2.0, z), vec3(CHUNK as f32, (high - low) as f32, CHUNK as f32) / 2.0)
    }
}

/// The four side planes of the view frustum, with unit normals that face inward. Draw distances stand in for the far
/// plane.
#[derive(Clone, Copy, Default)]
pub struct Frustum {
    planes: [Vec4; 4],
}

impl Frustum {
    /// Each plane is the sum or the difference of two rows of the view-projection matrix.
    fn of(matrix: Mat4) -> Self {
        let [x, y, w] = [0, 1, 3].map(|row| matrix.row(row));
        Self { planes: [w + x, w - x, w + y, w - y].map(|plane| plane / plane.truncate().length()) }
    }

    #[inline]
    pub fn intersects_sphere(&self, center: Vec3, radius: f32) -> bool {
        self.planes.iter().all(|plane| plane.dot(center.extend(1.0)) > -radius)
    }

    /// Whether a sphere may enter the frustum as it is swept along `direction` without end, as a shadow is.
    #[inline]
    pub fn intersects_swept_sphere(&self, center: Vec3, radius: f32, direction: Vec3) -> bool {
        self.planes.iter().all(|plane| plane.dot(center.extend(1.0)) > -radius || plane.truncate().dot(direction) > 0.0)
    }

    /// The test for an axis-aligned box, given its centre and half extents.
    #[inline]
    pub fn intersects_box(&self, center: Vec3, half: Vec3) -> bool {
        self.planes.iter().all(|plane| plane.dot(center.extend(1.0)) > -plane.truncate().abs().dot(half))
    }
}

/// The weather, as drawing and sound need it.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Air {
    pub season: Season,
    /// From a few clouds at 0 to overcast at 1.
    pub cloud: f32,
    pub rain: f32,
    /// How much of the cloud layer is filled, from 0 to 1. Unlike those two, it holds above the clouds too.
    pub cover: f32,
    /// Towards a flash of lightning, east and south. Its length is the brightness, from 0 to 1.
    pub lightning: Vec2,
    pub wetness: f32,
    /// Multiples of a sunny day's.
    pub wind: f32,
    pub waves: f32,
    pub light: f32,
    /// What the wind is multiplied by just now, in the trees and in the ear.
    pub gust: f32,
    /// The way the wind blows, in radians, and the metres that it has carried the clouds.
    pub heading: f32,
    pub drift: [f64; 2],
}

#[derive(Clone, Copy, PartialEq)]
pub struct View {
    pub eye: DVec3,
    /// Metres that the eye is under the ground. It is negative above.
    pub depth: f64,
    /// Degrees: clockwise from north, upward, and the vertical field of view.
    pub yaw: f64,
    pub pitch: f64,
    pub fov: f64,
    /// Of the scene, in pixels.
    pub size: [u32; 2],
    /// Since play began, for what moves.
    pub seconds: f64,
    pub hour: f64,
    /// From 0 at new moon, through a half at full, to 1.
    pub moon_phase: f32,
    pub air: Air,
    /// How brightly the player's lantern burns, from 0 to 1.
    pub lantern: f32,
    /// How far the eyes are open, from 0 to 1. Sleep fades the picture by it.
    pub awake: f32,
    /// The player's multiple of the exposure.
    pub brightness: f32,
    pub quality: &'static Quality,
    /// Whether it has MSAA.
    pub antialiased: bool,
    pub wireframe: bool,
    /// Whether only the fallback materials are linked as yet, and not their cheaper variants.
    pub fallback_materials: bool,
    pub trees: TreeSet,
}
