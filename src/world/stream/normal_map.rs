//! The terrain's normal map, which shades far ground up to four times as finely as its mesh.
//!
//! It is a texture clipmap: three levels of tiles round the eye, each four times as coarse as the last, in toroidal
//! grids. Beside the normal, a texel holds what snow, scree and grass follow. `shaders/lib/landform.glsl` reads it.

use crate::terrain::{BLOCK, Points, Resolution, squares, touches};
use crate::world::World;
use crate::world::tile::texels::unorm8;
use crate::world::tile::{QUADS, SIDE, Texels};
use std::array::from_fn;

/// Metres between the texels of each level.
pub const STEPS: [f64; 3] = [4.0, 16.0, 64.0];
/// A level reaches this many of its texels for each step that a level of the mesh does.
const FINER: f64 = 4.0;
/// Tiles along a side of each level's toroidal grid.
pub const WRAP: i32 = 24;
/// Tiles are built this many texels before they are needed.
const AHEAD: f64 = 12.0;
/// Curvature is measured over this many texels each way, so a tile is sampled with an apron as wide.
const STENCIL: usize = 2;
const APRON: usize = SIDE + 2 * STENCIL;
/// The budget that one tile takes, and the most that are built in a frame.
const COST: i32 = 3;
const MAX_FRESH: usize = 24;
/// A level grows to its full radius over this many frames, so that its detail fades in.
const GROWTH_FRAMES: f64 = 40.0;
const TILES: usize = (WRAP * WRAP) as usize;
const SLOTS: usize = STEPS.len() * TILES;

/// The normal's x and z, the curvature, and the steepest rise beside it.
pub struct NormalTile {
    pub level: usize,
    pub at: [i32; 2],
    pub texels: Texels,
}

pub struct NormalMap {
    /// Each level's radius now, in metres.
    pub radius: [f64; STEPS.len()],
    /// The tile in each slot.
    at: Vec<Option<[i32; 2]>>,
    /// The slots that must be built again. They serve until then.
    stale: Vec<usize>,
    /// What the last `step` made ready for the GPU.
    pub fresh: Vec<NormalTile>,
}

impl Default for NormalMap {
    fn default() -> Self {
        Self {
            radius: [0.0; _],
            at: vec![None; SLOTS],
            stale: Vec::with_capacity(SLOTS),
            fresh: Vec::with_capacity(MAX_FRESH),
        }
    }
}

fn tile_side(level: usize) -> f64 {
    QUADS as f64 * STEPS[level]
}

fn slot(level: usize, at: [i32; 2]) -> usize {
    ((level as i32 * WRAP + at[1].rem_euclid(WRAP)) * WRAP + at[0].rem_euclid(WRAP)) as usize
}

/// The step of the mesh in a level's outer part. The two must sample the land at one resolution.
fn mesh_step(level: usize) -> f64 {
    FINER * STEPS[level]
}

impl NormalTile {
    pub fn build(world: &World, level: usize, at: [i32; 2]) -> Self {
        let step = STEPS[level];
        let [west, north] = at.map(|c| f64::from(c) * tile_side(level) - STENCIL as f64 * step);
        let mut heights = [0.0; APRON * APRON];
        let points = Points::grid(APRON, |i, j| [west + i as f64 * step, north + j as f64 * step]);
        for (points, heights) in points.zip(heights.chunks_mut(BLOCK)) {
            heights.copy_from_slice(&world.heights(&points, Resolution::for_step(mesh_step(level)))[..points.len]);
        }
        let texel = |n: usize| {
            let here = (n / SIDE + STENCIL) * APRON + n % SIDE + STENCIL;
            let [east, south] = [1, APRON].map(|next| (heights[here + next] - heights[here - next]) * (0.5 / step));
            let half_up = 0.5 / (1.0 + east * east + south * south).sqrt();
            let rises = [here - STENCIL, here + STENCIL, here - STENCIL * APRON, here + STENCIL * APRON]
                .map(|other| (heights[other] - heights[here]) * (1.0 / STENCIL as f64 / step));
            let curvature = 0.25 * rises.iter().sum::<f64>();
            let steepest = rises[0].max(rises[1]).max(0.0).powi(2) + rises[2].max(rises[3]).max(0.0).powi(2);
            unorm8([0.5 - east * half_up, 0.5 - south * half_up, 0.5 + curvature, 0.5 * steepest.sqrt()])
        };
        Self { level, at, texels: from_fn(texel) }
    }
}

impl NormalMap {
    /// Builds missing tiles, nearest first, for a mesh of some `detail` that ends at a `horizon`. Returns whether every
    /// level is complete.
    pub fn step(&mut self, world: &World, eye: [f64; 2], detail: f64, horizon: f64, budget: &mut i32) -> bool {
        self.fresh.clear();
        let mut complete = true;
        for (level, step) in STEPS.into_iter().enumerate() {
            if level > 0 && detail * mesh_step(level - 1) > horizon {
                // The finer level covers all the ground.
                self.radius[level] = 0.0;
                continue;
            }
            let full = detail * mesh_step(level);
            let built_within = self.fill(world, level, eye, full.min(horizon) + AHEAD * step, budget).unwrap_or(full);
            let eased = self.radius[level] + full / GROWTH_FRAMES;
            // What is missing beyond the horizon does not show.
            self.radius[level] = if built_within > horizon { full } else { full.min(built_within) }.min(eased);
            complete &= self.radius[level] == full;
        }
        while *budget > 0
            && self.fresh.len() < MAX_FRESH
            && let Some(slot) = self.stale.pop()
        {
            *budget -= COST * world.terrain.traits.cost;
            self.fresh.extend(self.at[slot].map(|at| NormalTile::build(world, slot / TILES, at)));
        }
        complete && self.stale.is_empty()
    }

    /// Builds a level's tiles within `radius` metres. Returns the distance to the nearest that is still missing.
    fn fill(&mut self, world: &World, level: usize, eye: [f64; 2], radius: f64, budget: &mut i32) -> Option<f64> {
        let side = tile_side(level);
        loop {
            let wanted = squares(eye, radius, side).filter(|&(at, _)| self.at[slot(level, at)] != Some(at));
            let (at, distance) = wanted.min_by(|(_, a), (_, b)| a.total_cmp(b))?;
            let corner = at.map(|c| f64::from(c) * side);
            if *budget <= 0
                || self.fresh.len() == MAX_FRESH
                || !world.terrain.prepare(corner, side, Resolution::for_step(mesh_step(level)), budget)
            {
                return Some(distance);
            }
            *budget -= COST * world.terrain.traits.cost;
            self.fresh.push(NormalTile::build(world, level, at));
            self.at[slot(level, at)] = Some(at);
        }
    }

    pub fn rebuild(&mut self, bounds: [[f64; 2]; 2]) {
        for (slot, at) in self.at.iter().enumerate() {
            let level = slot / TILES;
            let is_touched = at.is_some_and(|at| touches(bounds, at, tile_side(level), STENCIL as f64 * STEPS[level]));
            if is_touched && !self.stale.contains(&slot) {
                self.stale.push(slot);
            }
        }
    }
}
