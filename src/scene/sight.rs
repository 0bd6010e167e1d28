//! The eyes of one frame, which everything that culls reads.

use super::{camera::Camera, cover::Cover, cover::Post, daylight::Daylight, shadow::Shadow, view::View};
use super::{eye::Eye, hills::Hills};
use crate::world::{World, stream::Stream, stream::rings::MAX_LEVELS};
use glam::{Vec3, Vec3Swizzles};

#[derive(Default)]
pub struct Sight {
    pub camera: Camera,
    /// The camera under the water, if there is water in view to reflect in.
    pub mirror: Option<Camera>,
    pub cover: Cover,
    pub shadow: Shadow,
    pub hills: Hills,
    pub daylight: Daylight,
    pub eye: Eye,
    /// How far the eye is under the ground.
    pub depth: f64,
    pub ring_radius: [f64; MAX_LEVELS],
    pub horizon: f64,
    pub tree_reach: f32,
}

#[inline(always)]
pub fn faces(camera: &Camera, Post { foot, radius, height }: Post) -> bool {
    camera.sees_box(foot + Vec3::Y * height / 2.0, Vec3::new(radius, height / 2.0, radius))
}

impl Sight {
    pub fn aim(&mut self, world: &World, stream: &Stream, view: &View) {
        self.depth = world.height(view.eye.x, view.eye.z) - view.eye.y;
        self.camera = Camera::new(view, -self.depth, stream.rings.horizon);
        self.mirror = None;
        self.cover.aim(&self.camera, self.depth < 0.0 && !view.wireframe);
        self.daylight = Daylight::new(view.hour, &view.air);
        self.shadow.aim(view, &self.camera, self.daylight.key);
        self.hills.follow(world, view.eye.xz(), self.daylight.source);
        let Daylight { sun, key, direct, ambient, .. } = self.daylight;
        let sunlit = self.hills.grids[0].shadow_at(view.eye.xz()) < view.eye.y as f32;
        // The eye makes up only part of what clouds take, and none of sunset, so that both still look dim.
        let level = (ambient.y + direct.y * key.y * f32::from(sunlit)) / view.air.light.sqrt();
        let light = (sun.y > 0.04).then_some(level);
        self.eye.adapt(world, stream, view, self.depth as f32, light);
        (self.ring_radius, self.horizon) = (stream.rings.radius, stream.rings.horizon);
        self.tree_reach = stream.groves.reach as f32;
    }

    /// Whether any of a post may show.
    #[inline(always)]
    pub fn shows(&self, post: Post) -> bool {
        if self.cover.active { self.cover.shows(post) } else { faces(&self.camera, post) }
    }

    /// Whether it may show, and whether it may in the water.
    #[inline(always)]
    pub fn shows_and_reflects(&self, post: Post) -> [bool; 2] {
        match &self.mirror {
            None => [self.shows(post), false],
            Some(_) if post.foot.y + post.height < self.cover.water_level => [self.shows(post), false],
            Some(_) if self.cover.active => self.cover.shows_and_reflects(post),
            Some(mirror) => [faces(&self.camera, post), faces(mirror, post)],
        }
    }

    /// Whether a sphere's shadow may fall in view.
    #[inline(always)]
    pub fn casts(&self, center: Vec3, radius: f32) -> bool {
        self.shadow.covers(center, radius) && self.camera.sees_along(center, radius + 1.0, -self.daylight.key)
    }
}
