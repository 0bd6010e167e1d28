//! Streaming keeps the land around the eye built: chunks nearby, trees farther out, and a clipmap of ever coarser
//! ground to the horizon. All of it is built nearest first, out of one budget a frame.

pub mod chunks;
pub mod clipmap;
pub mod far_trees;
pub mod normal_map;

use super::World;
use super::tile::Tile;
use crate::math::length;
use chunks::ChunkPool;
use clipmap::{Clipmap, DrawDistances};
use far_trees::FarTrees;
use normal_map::NormalMap;

/// Work for one frame. A unit is a tenth of a forest chunk; counting work and not time keeps every
/// run the same.
pub const BUDGET: i32 = 80;

/// While streaming keeps up, a frame spends only `IDLE_BUDGET` times the terrain's cost, plus `BUDGET_PER_METRE` for
/// each metre that the eye has moved, up to `MAX_STEADY`. That spreads the work evenly over frames.
const IDLE_BUDGET: f64 = 10.0;
const BUDGET_PER_METRE: f64 = 22.0;
const MAX_STEADY: f64 = 52.0;
/// The spending ramps up to the whole `BUDGET` over this many frames of being behind.
const RAMP_FRAMES: i32 = 48;

pub struct Stream {
    /// Frames since all was last built.
    behind: i32,
    last: [f64; 2],
    pub chunks: ChunkPool,
    pub far_trees: FarTrees,
    pub clipmap: Clipmap,
    pub normal_map: NormalMap,
}

impl Stream {
    pub fn new(distances: DrawDistances) -> Self {
        Self {
            behind: RAMP_FRAMES,
            last: [0.0; 2],
            chunks: ChunkPool::default(),
            far_trees: FarTrees::new(distances.trees, distances.large_things),
            clipmap: Clipmap::new(distances),
            normal_map: NormalMap::default(),
        }
    }

    /// Changes the draw distances, keeping what is built.
    pub fn set_draw_distances(&mut self, distances: DrawDistances) {
        self.far_trees.set_radius(distances.trees);
        self.clipmap.set_draw_distances(distances);
        self.behind = RAMP_FRAMES;
    }

    /// Forgets everything, for another world.
    pub fn restart(&mut self, distances: DrawDistances) {
        self.behind = RAMP_FRAMES;
        self.chunks.clear();
        // The old pool is freed before the new is made, so that the two are never held at once.
        self.far_trees = FarTrees::default();
        self.far_trees = FarTrees::new(distances.trees, distances.large_things);
        self.clipmap = Clipmap::new(distances);
        self.normal_map = NormalMap::default();
    }

    /// Does one frame's building around a point, and returns whether all of it is now built. What is left of
    /// the budget stays in it.
    pub fn step(&mut self, world: &World, [x, z]: [f64; 2], budget: &mut i32) -> bool {
        let [from_x, from_z] = self.last;
        self.last = [x, z];
        let steady =
            (IDLE_BUDGET + BUDGET_PER_METRE * length(x - from_x, z - from_z)) * f64::from(world.terrain.traits.cost);
        let allowed = (steady.min(MAX_STEADY) as i32 + BUDGET * self.behind.pow(2) / RAMP_FRAMES.pow(2)).min(*budget);
        // Trees get a quarter of the budget before the ground and whatever it leaves, so that neither starves the
        // other.
        let mut share = allowed / 4;
        let mut left = allowed - share;
        self.far_trees.step(world, [x, z], self.clipmap.horizon, &mut share);
        left += share;
        let chunks = self.chunks.step(world, [x, z], &mut left);
        let clipmap = self.clipmap.step(world, &self.chunks, [x, z], &mut left);
        let trees = self.far_trees.step(world, [x, z], self.clipmap.horizon, &mut left);
        let normals =
            self.normal_map.step(world, [x, z], self.clipmap.distances.detail, self.clipmap.horizon, &mut left);
        let complete = chunks && clipmap && trees && normals;
        self.chunks.find_cascades(world, [x, z].into(), complete);
        *budget -= allowed - left;
        self.behind = if complete { 0 } else { (self.behind + 1).min(RAMP_FRAMES) };
        complete
    }

    /// The tiles that the last `step` made ready to draw.
    pub fn fresh_tiles(&self) -> impl Iterator<Item = &Tile> {
        self.clipmap.fresh(&self.chunks)
    }

    /// Marks everything within a rectangle as stale. It stays in view until it has been rebuilt.
    pub fn rebuild(&mut self, bounds: [[f64; 2]; 2]) {
        self.chunks.rebuild(bounds);
        self.far_trees.rebuild(bounds);
        self.clipmap.rebuild(bounds);
        self.normal_map.rebuild(bounds);
    }
}
