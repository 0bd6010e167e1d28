//! The eyes of one frame, which everything that culls reads.

use super::{camera::Camera, daylight::Daylight, shadow::Shadow, view::View};
use crate::world::{World, stream::Stream, stream::rings::MAX_LEVELS};

#[derive(Default)]
pub struct Sight {
    pub camera: Camera,
    /// The camera under the water, if there is water in view to reflect in.
    pub mirror: Option<Camera>,
    pub shadow: Shadow,
    pub daylight: Daylight,
    /// How far the eye is under the ground.
    pub depth: f64,
    pub ring_radius: [f64; MAX_LEVELS],
    pub horizon: f64,
    pub tree_reach: f32,
}

impl Sight {
    pub fn aim(&mut self, world: &World, stream: &Stream, view: &View) {
        self.depth = world.height(view.eye.x, view.eye.z) - view.eye.y;
        self.camera = Camera::new(view, -self.depth, stream.rings.horizon);
        self.mirror = None;
        self.daylight = Daylight::new(view.hour, &view.air);
        self.shadow.aim(view, &self.camera, self.daylight.key);
        (self.ring_radius, self.horizon) = (stream.rings.radius, stream.rings.horizon);
        self.tree_reach = stream.groves.reach as f32;
    }
}
