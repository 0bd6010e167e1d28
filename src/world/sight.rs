//! Lines of sight over the ground and the crowns of its woods.

use super::World;
use super::tile::texels;
use crate::terrain::{BLOCK, BiomeBlend, Points, Resolution};
use glam::{DVec2, DVec3, Vec3Swizzles};

/// In metres: the height of a planted wood and of a mixed one, and the gap in it that a viewer is taken to stand in.
const CANOPY: [f64; 2] = [10.0, 26.0];
const CLEARING: f64 = 20.0;
/// A line of sight has this many samples. They are closest together near the eye.
const SAMPLES: usize = 8 * BLOCK;
/// What is within this many metres of a target, such as a summit's own crest or trees, does not hide it.
const TARGET_RADIUS: f64 = 40.0;

/// One point of a profile, in metres.
#[derive(Clone, Copy)]
pub struct ProfilePoint {
    pub at: DVec2,
    pub distance: f64,
    pub ground: f64,
    /// Of the crowns, or else of the ground.
    pub top: f64,
}

/// The land at some distances along a unit vector.
pub fn profile(
    world: &World,
    [from, way]: [DVec2; 2],
    distances: impl Iterator<Item = f64>,
    resolution: Resolution,
) -> impl Iterator<Item = ProfilePoint> {
    let canopy = CANOPY[usize::from(world.spec.growth.trees.mixed)];
    Points::sample(distances.map(move |metres| (from + way * metres).into()), move |points| {
        let heights = world.heights(points, resolution);
        let trees = world.tree_noise(points);
        let blends = world.terrain.biome_blends(points, &heights);
        let position = |i: usize| DVec2::new(points.x[i], points.z[i]);
        std::array::from_fn(|i| {
            let ground = heights[i];
            let other = if i == 0 { 1 } else { i - 1 };
            // On average, a line climbs about two thirds as steeply as the ground that it crosses.
            let slope = 1.5 * (ground - heights[other]).abs() / position(i).distance(position(other));
            let biome = blends.as_ref().map_or(&BiomeBlend::PLAIN, |blends| &blends[i]);
            let distance = position(i).distance(from);
            let is_wood = texels::canopy_on(&world.spec, trees[i], biome, ground, slope, 1.0) > 0.5;
            let top = if is_wood && distance > CLEARING { ground + canopy } else { ground };
            ProfilePoint { at: position(i), distance, ground, top }
        })
    })
}

/// Whether neither ground nor woods come between an eye and a target.
pub fn is_in_sight(world: &World, eye: DVec3, target: DVec3) -> bool {
    let length = eye.xz().distance(target.xz());
    let distances = (1..=SAMPLES).map(|n| (length - TARGET_RADIUS) * (n as f64 / SAMPLES as f64).powf(1.5));
    let line = [eye.xz(), (target - eye).xz() / length];
    profile(world, line, distances, Resolution::Full)
        .all(|station| station.top < eye.y + (target.y - eye.y) * station.distance / length)
}
