//! Terrain LOD: a geometry clipmap with geomorphing. Level 0 is the chunks' own ground. Each level above has twice the
//! step between vertices and reaches twice as far.
//!
//! Tiles are cached in a toroidal grid for each level, as in a clipmap, and patches are picked by descending a
//! quadtree, as in Strugar's CDLOD: <https://github.com/fstrugar/CDLOD>. Towards the rim of a level its vertices
//! geomorph onto the next level's surface, so the two meet without cracks (`shaders/lib/clipmap.glsl`).
//!
//! Ours generates its tiles as it goes, so one may be late. A level's radius then shrinks, and the coarser level shows.
//! The top level is a few tiles that are always built, so there is never a hole.
//!
//! Where land is slow to make, it opens out from the start: the top level and the horizon begin close by, and each
//! coarser level becomes the top once its core is built.
//!
//! Only what culling needs is kept here. The vertices go straight to the GPU.

use super::chunks::ChunkPool;
use crate::terrain::{Resolution, distance_to, squares, touches};
use crate::world::World;
use crate::world::tile::{Floors, PATCH, PATCHES, PatchWater, PerPatch, QUADS, Tile, step};

pub const MAX_LEVELS: usize = 12;
/// Tiles along a side of each level's toroidal grid.
pub const WRAP: i32 = 8;

/// The shares of a level's radius at which its geomorph begins and ends.
pub const GEOMORPH: [f64; 2] = [0.78, 0.99];
/// Tiles are built this many steps before they are needed.
const AHEAD: f64 = 10.0;
/// Tiles that the horizon will reach are built out to this multiple of it.
const HORIZON_AHEAD: f64 = 1.06;
/// A level must reach this many of its own steps before all the finer levels fit inside it.
const CORE: f64 = 42.0;
/// From high up, the ground is drawn to this many times the eye's height, so that it still meets the horizon. That is
/// capped at `MAX_STRETCH` times the usual distance, and at `FARTHEST` metres.
const HORIZON_BY_HEIGHT: f64 = 20.0;
const MAX_STRETCH: f64 = 12.0;
const FARTHEST: f64 = 48_000.0;
/// The budget that one tile takes.
const COST: i32 = 6;
/// The most tiles built in a frame: more than the budget or the top level can ask for.
const MAX_FRESH: usize = 32;
/// A level grows to its full radius over this many frames, so that detail morphs in and does not pop.
const GROWTH_FRAMES: f64 = 30.0;
/// The top level that land opens out from, and the most that its horizon grows by in a frame, as a multiple.
const FIRST_TOP: usize = 2;
const OPENING: f64 = 1.025;
const SLOTS: usize = MAX_LEVELS * (WRAP * WRAP) as usize;

#[derive(Clone, Copy, PartialEq)]
pub struct DrawDistances {
    /// Each level's radius, in its own steps. From 42 to 80.
    pub detail: f64,
    /// In metres.
    pub ground: f64,
    pub trees: f64,
    /// The most trees and cabins in a chunk.
    pub large_things: usize,
    pub opens_out: bool,
}

/// A tile that is waiting to be built.
struct MissingTile {
    level: usize,
    at: [i32; 2],
    /// From the eye, in the level's own steps.
    distance: f64,
    /// Lowest first: the core of each level from coarse to fine, then that of the next top, and then the rest by distance.
    priority: f64,
}

/// A square of `PATCH` quads of one level. `at` counts patches from the origin.
#[derive(Clone, Copy, Debug)]
pub struct Patch {
    pub level: usize,
    pub at: [i32; 2],
    /// Its lowest and highest vertex, in metres.
    pub range: [f64; 2],
    /// Its greatest rise over run.
    pub steepest: f32,
    pub water: PatchWater,
}

type Filter<'a> = &'a dyn Fn(&Patch) -> bool;

impl Patch {
    pub fn side(&self) -> f64 {
        PATCH as f64 * step(self.level)
    }
}

/// A struct-of-arrays, with a slot for each tile of each level.
pub struct Clipmap {
    /// The coarsest level in use.
    pub top: usize,
    /// Each level's radius now, in metres. The top level's is infinite.
    pub radius: [f64; MAX_LEVELS],
    /// Metres to where the ground ends now, and to where it will once it has opened out.
    pub horizon: f64,
    full_horizon: f64,
    pub is_opening: bool,
    pub distances: DrawDistances,

    at: Vec<Option<[i32; 2]>>,
    stale: Vec<bool>,
    ranges: Vec<PerPatch<[f32; 2]>>,
    floors: Vec<PerPatch<Floors>>,
    steepest: Vec<PerPatch<f32>>,
    water: Vec<PerPatch<PatchWater>>,

    missing: Vec<MissingTile>,
    /// What the last `step` made ready for the GPU: the first `fresh_tiles` of `tiles`, and these slots of the chunk
    /// pool.
    tiles: Vec<Tile>,
    fresh_tiles: usize,
    fresh_chunks: Vec<usize>,
}

fn tile_side(level: usize) -> f64 {
    QUADS as f64 * step(level)
}

/// Works on the land under a tile while the budget lasts, and returns whether that is ready.
fn prepare_land(world: &World, level: usize, at: [i32; 2], budget: &mut i32) -> bool {
    let corner = at.map(|c| f64::from(c) * tile_side(level) - step(level));
    world.terrain.prepare(corner, tile_side(level) + 2.0 * step(level), Resolution::for_step(step(level)), budget)
}

fn farthest(distances: &DrawDistances) -> f64 {
    (MAX_STRETCH * distances.ground).min(FARTHEST)
}

fn top_level(distances: &DrawDistances) -> usize {
    (1..MAX_LEVELS).find(|&level| tile_side(level) >= farthest(distances)).unwrap_or(MAX_LEVELS - 1)
}

fn slot(level: usize, at: [i32; 2]) -> usize {
    ((level as i32 * WRAP + at[1].rem_euclid(WRAP)) * WRAP + at[0].rem_euclid(WRAP)) as usize
}

impl Clipmap {
    pub fn new(distances: DrawDistances) -> Self {
        Self {
            horizon: if distances.opens_out { CORE * step(FIRST_TOP) } else { distances.ground },
            full_horizon: distances.ground,
            is_opening: distances.opens_out,
            top: if distances.opens_out { FIRST_TOP } else { top_level(&distances) },
            radius: [0.0; _],
            distances,
            at: vec![None; SLOTS],
            stale: vec![false; SLOTS],
            ranges: vec![Default::default(); SLOTS],
            floors: vec![Default::default(); SLOTS],
            steepest: vec![Default::default(); SLOTS],
            water: vec![Default::default(); SLOTS],
            missing: Vec::with_capacity(SLOTS),
            tiles: (0..MAX_FRESH).map(|_| Tile::EMPTY).collect(),
            fresh_tiles: 0,
            fresh_chunks: Vec::with_capacity((WRAP * WRAP) as usize),
        }
    }

    pub fn set_draw_distances(&mut self, distances: DrawDistances) {
        self.distances = distances;
        self.top = top_level(&distances).min(if self.is_opening { self.top } else { MAX_LEVELS });
    }

    /// Moves the horizon to suit an eye this high above the ground.
    pub fn look_from(&mut self, height: f64) {
        self.full_horizon = (HORIZON_BY_HEIGHT * height).min(farthest(&self.distances)).max(self.distances.ground);
        self.horizon = self.full_horizon.min(if self.is_opening { self.horizon } else { f64::MAX });
    }

    /// The horizon stays short of the top level's geomorph, so that a new top changes nothing in sight.
    fn open_out(&mut self, built_within: &[f64; MAX_LEVELS]) {
        let last = top_level(&self.distances);
        if self.top < last && built_within[self.top + 1] >= CORE * step(self.top + 1) && self.radius[0] > 0.0 {
            self.top += 1;
        }
        let reach = built_within[self.top];
        let limit =
            if self.top < last { GEOMORPH[0] * reach.min(self.distances.detail * step(self.top)) } else { reach };
        self.horizon = (self.horizon * OPENING).min(limit.max(self.horizon)).min(reach).min(self.full_horizon);
        self.is_opening = self.top < last || reach < f64::MAX || self.horizon < self.full_horizon;
    }

    pub fn fresh<'a>(&'a self, chunks: &'a ChunkPool) -> impl Iterator<Item = &'a Tile> {
        self.tiles[..self.fresh_tiles].iter().chain(self.fresh_chunks.iter().map(|&slot| &chunks.tiles[slot]))
    }

    /// Builds missing tiles and sets each level's radius. Returns whether every level is complete.
    pub fn step(&mut self, world: &World, chunks: &ChunkPool, eye: [f64; 2], budget: &mut i32) -> bool {
        self.find_missing(eye);
        // A level that is built whatever it costs.
        let forced = Some(self.top).filter(|&top| !self.is_opening || top == FIRST_TOP);
        self.fresh_tiles = 0;
        self.fresh_chunks.clear();
        // For each level, metres to its nearest unbuilt tile.
        let mut built_within = [f64::MAX; MAX_LEVELS];
        let mut complete = true;
        // Preparing a tile's land takes many frames. Outside the cores, it waits for what the other tiles leave.
        let mut waiting = None;
        for &MissingTile { level, at, distance, .. } in &self.missing {
            let is_forced = forced == Some(level);
            if distance < CORE && level > 0 && !is_forced && *budget > 0 {
                prepare_land(world, level, at, budget);
            }
            let tile = if level == 0 {
                let ready = chunks.slot_of(at).filter(|&slot| !chunks.stale[slot]);
                self.fresh_chunks.extend(ready);
                ready.map(|slot| &chunks.tiles[slot])
            } else if self.fresh_tiles == MAX_FRESH || *budget <= 0 && !is_forced {
                None
            } else if !is_forced && !prepare_land(world, level, at, &mut 0) {
                waiting.get_or_insert((level, at));
                None
            } else {
                *budget -= COST * world.terrain.traits.cost;
                self.tiles[self.fresh_tiles].build(world, level, at);
                self.fresh_tiles += 1;
                Some(&self.tiles[self.fresh_tiles - 1])
            };
            let slot = slot(level, at);
            if let Some(tile) = tile {
                self.at[slot] = Some(at);
                self.stale[slot] = false;
                self.ranges[slot] = tile.patch_ranges;
                self.floors[slot] = tile.floors();
                self.steepest[slot] = tile.steepest;
                self.water[slot] = tile.patch_water;
            } else if self.at[slot] == Some(at) || distance * step(level) > self.full_horizon {
                // It leaves no gap: a stale tile serves until it is rebuilt, and a far one is out of sight as yet.
                complete = false;
            } else {
                // A patch's distance is rounded differently from its tile's, and may come out slightly less.
                built_within[level] = built_within[level].min(distance * step(level) - 1e-6);
            }
        }
        if let Some((level, at)) = waiting {
            prepare_land(world, level, at, budget);
        }
        if self.is_opening {
            self.open_out(&built_within);
        }
        self.grow_levels(&built_within) && complete && !self.is_opening
    }

    fn find_missing(&mut self, eye: [f64; 2]) {
        self.missing.clear();
        for level in 0..=top_level(&self.distances).min(self.top + 1) {
            let radius = ((self.distances.detail + AHEAD) * step(level)).min(HORIZON_AHEAD * self.full_horizon);
            for (at, metres) in squares(eye, radius, tile_side(level)) {
                let slot = slot(level, at);
                if self.at[slot] != Some(at) || self.stale[slot] {
                    let distance = metres / step(level);
                    let head_start = if distance < CORE && level <= self.top { CORE * level as f64 } else { 0.0 };
                    self.missing.push(MissingTile { level, at, distance, priority: distance - head_start });
                }
            }
        }
        // Ties are broken by position, so that every platform builds in the same order.
        self.missing
            .sort_unstable_by(|a, b| a.priority.total_cmp(&b.priority).then((a.level, a.at).cmp(&(b.level, b.at))));
    }

    /// Sets each level's radius, from coarse to fine. Returns whether all have their full radius.
    fn grow_levels(&mut self, built_within: &[f64; MAX_LEVELS]) -> bool {
        let mut complete = true;
        self.radius[self.top] = f64::INFINITY;
        for level in (0..self.top).rev() {
            // A patch sticks out of its level by up to its parent's diagonal, and must end before the next level begins
            // to geomorph.
            let limit = GEOMORPH[0] * self.radius[level + 1] - 2.0 * PATCH as f64 * 1.42 * step(level);
            let full = self.distances.detail * step(level);
            let eased = (self.radius[level] + full / GROWTH_FRAMES).max(CORE * step(level));
            self.radius[level] = full.min(built_within[level]).min(limit).min(eased).max(0.0);
            complete &= self.radius[level] == full;
        }
        complete
    }

    /// Calls `found` with patches that cover the view exactly once, leaving out whatever `visible` rejects.
    pub fn patches(&self, eye: [f64; 2], visible: Filter, found: &mut impl FnMut(Patch)) {
        for (at, _) in squares(eye, self.horizon, PATCH as f64 * step(self.top)) {
            self.descend(self.top, at, eye, visible, found);
        }
    }

    pub fn floors(&self, &Patch { level, at, .. }: &Patch) -> &Floors {
        let [i, j] = at.map(|c| c as usize % PATCHES);
        &self.floors[slot(level, at.map(|c| c.div_euclid(PATCHES as i32)))][j][i]
    }

    /// One node of the quadtree: it is culled, or drawn, or split into four patches of the finer level.
    fn descend(&self, level: usize, at: [i32; 2], eye: [f64; 2], visible: Filter, found: &mut impl FnMut(Patch)) {
        let [i, j] = at.map(|c| c as usize % PATCHES);
        let slot = slot(level, at.map(|c| c.div_euclid(PATCHES as i32)));
        let range = self.ranges[slot][j][i].map(f64::from);
        let patch = Patch { level, at, range, steepest: self.steepest[slot][j][i], water: self.water[slot][j][i] };
        let distance = distance_to(eye, at, patch.side());
        // Finer or coarser ground may stray from this level's by about a step.
        let loose = Patch { range: [range[0] - 2.0 * step(level), range[1] + 2.0 * step(level)], ..patch };
        if distance >= self.horizon || !visible(&loose) {
            return;
        }
        if level == 0 || distance >= self.radius[level - 1] {
            return found(patch);
        }
        for [i, j] in [[0, 0], [1, 0], [0, 1], [1, 1]] {
            self.descend(level - 1, [2 * at[0] + i, 2 * at[1] + j], eye, visible, found);
        }
    }

    pub fn rebuild(&mut self, bounds: [[f64; 2]; 2]) {
        for (slot, (at, stale)) in self.at.iter().zip(&mut self.stale).enumerate() {
            let level = slot / (WRAP * WRAP) as usize;
            *stale |= at.is_some_and(|at| touches(bounds, at, tile_side(level), 2.0 * step(level)));
        }
    }
}
