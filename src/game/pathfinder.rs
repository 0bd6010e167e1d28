//! A* across open country, round deep water and cliffs. Its grid is nested like a clipmap: fine at the origin, where
//! the walker is, and twice as coarse at each level out. So one small search reaches 8 km, and is run again on the way.
//! It runs a slice at a time, and samples the land only where it goes.

use super::{collide, footing};
use crate::terrain::{Points, Resolution};
use crate::world::World;
use crate::world::stream::chunks::ChunkPool;
use glam::{DVec2, DVec3, Vec3Swizzles, dvec2};
use std::array::from_fn;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Metres between the cells of the first level.
pub const FINEST: f64 = 2.0;
const LEVELS: usize = 8;
/// Cells along a level, and along a tile, which is sampled at once.
const SIDE: usize = 64;
const TILE: usize = 8;
const CELLS: usize = LEVELS * SIDE * SIDE;
/// It wades up to this many metres deep, and climbs no ground steeper than this, as rise over run. The coarse levels
/// have the second of each, so that they seldom promise a way that the finest then finds shut.
const DEEPEST: [f64; 2] = [0.95, 0.35];
const STEEPEST: [f64; 2] = [1.08, 0.85];
/// What a metre costs down a cliff or out of deep water, where a level one costs 1.
const HARDSHIP: f64 = 30.0;
/// Trunks, rocks and walls add up to that much within this many metres of them.
const ELBOW_ROOM: f64 = 1.3;
/// The target is reached from this many metres.
const NEAR_ENOUGH: f64 = 4.0;
/// In one slice: the cells that are expanded, and the units of streaming's budget for land that is not built.
const SLICE: usize = 200;
pub const BUILDING: i32 = 8;

/// What a search is for.
#[derive(Clone, Copy, Default)]
pub struct Query {
    pub origin: DVec2,
    pub target: DVec2,
    /// Whether any trail will do in place of the target.
    pub seeks_trail: bool,
    /// Whether the path will be walked towards the origin.
    pub is_reversed: bool,
    /// It gives up at this cost.
    pub limit: f64,
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Outcome {
    Target,
    Trail,
    /// The edge of the grid, on the way to a target beyond it.
    Edge,
    /// What stopped it where it came nearest.
    Water,
    Cliffs,
}

/// A struct-of-arrays of cells: level by level, and row by row.
pub struct Pathfinder {
    query: Query,
    /// NaN until its tile is sampled.
    heights: Vec<f32>,
    is_deep: Vec<bool>,
    costs: Vec<f32>,
    parents: Vec<u16>,
    /// By the bits of an estimate, which sort as it does.
    open: BinaryHeap<Reverse<(u32, u16)>>,
    /// The cell that was last expanded.
    last: usize,
    /// The nearest to the target that it was ever blocked, in metres, and by what.
    blocked: (f64, Outcome),
}

/// Metres between the cells of a cell's level.
fn spacing(cell: usize) -> f64 {
    FINEST * f64::from(1 << (cell / (SIDE * SIDE)))
}

/// The finest cell at some metres from the origin.
fn cell_at(offset: DVec2) -> Option<usize> {
    let half = SIDE as i32 / 2;
    (0..LEVELS).find_map(|level| {
        let place = (offset / spacing(level * SIDE * SIDE)).round().as_ivec2();
        let index = || (level * SIDE + (place.y + half) as usize) * SIDE + (place.x + half) as usize;
        (place.abs().max_element() < half).then(index)
    })
}

impl Default for Pathfinder {
    fn default() -> Self {
        Self {
            query: Query::default(),
            heights: vec![0.0; CELLS],
            is_deep: vec![false; CELLS],
            costs: vec![0.0; CELLS],
            parents: vec![0; CELLS],
            open: BinaryHeap::with_capacity(CELLS / 4),
            last: 0,
            blocked: (0.0, Outcome::Cliffs),
        }
    }
}

impl Pathfinder {
    pub fn begin(&mut self, query: Query) {
        self.query = query;
        self.heights.fill(f32::NAN);
        self.costs.fill(f32::INFINITY);
        self.blocked = (f64::MAX, Outcome::Cliffs);
        let first = cell_at(DVec2::ZERO).unwrap_or_default();
        self.costs[first] = 0.0;
        self.open.clear();
        self.open.push(Reverse((0, first as u16)));
    }

    fn position(&self, cell: usize) -> DVec2 {
        let place = DVec2::new((cell % SIDE) as f64, (cell / SIDE % SIDE) as f64);
        self.query.origin + (place - SIDE as f64 / 2.0) * spacing(cell)
    }

    /// A trail is worth a detour, so the target draws a search for one only weakly.
    fn estimate(&self, cell: usize) -> f32 {
        let pull = if self.query.seeks_trail { 0.4 } else { 1.0 };
        self.costs[cell] + (pull * self.position(cell).distance(self.query.target)) as f32
    }

    /// Samples a cell's tile if need be. Returns false while its land is being built.
    fn sample(&mut self, world: &World, cell: usize) -> bool {
        if !self.heights[cell].is_nan() {
            return true;
        }
        let first = cell - cell % TILE - cell / SIDE % TILE * SIDE;
        let step = spacing(cell);
        if !world.terrain.prepare(self.position(first).into(), TILE as f64 * step, Resolution::Full, &mut { BUILDING })
        {
            return false;
        }
        let cells = (0..TILE * TILE).map(|n| first + n / TILE * SIDE + n % TILE);
        let points = Points::of(cells.clone().map(|cell| self.position(cell).into()));
        let heights = world.heights(&points, Resolution::Full);
        // Rivers are widened, so that coarse samples do not miss them.
        let waters = world.waters(&points, &heights, Resolution::Full, if step > FINEST { step } else { 0.0 });
        for (n, cell) in cells.enumerate() {
            self.heights[cell] = heights[n] as f32;
            let depth = waters[n].depth.max(world.spec.water_level - heights[n]);
            self.is_deep[cell] = depth > DEEPEST[usize::from(step > FINEST)];
        }
        true
    }

    /// Searches for one slice, and returns how that ended if it did.
    pub fn advance(&mut self, world: &World, chunks: &ChunkPool) -> Option<Outcome> {
        for _ in 0..SLICE {
            let Some(&Reverse((queued_at, cell))) = self.open.peek() else { return Some(self.blocked.1) };
            let cell = usize::from(cell);
            let at = self.position(cell);
            let step = spacing(cell);
            let Query { origin, target, .. } = self.query;
            let around: [_; 9] =
                from_fn(|n| cell_at(at - origin + (dvec2((n % 3) as f64, (n / 3) as f64) - 1.0) * step));
            if around.contains(&None) && cell_at(target - origin).is_none() {
                return Some(Outcome::Edge);
            }
            let around = around.map(|near| near.unwrap_or(cell));
            if !around.iter().all(|&near| self.sample(world, near)) {
                return None;
            }
            self.open.pop();
            if f32::from_bits(queued_at) > self.estimate(cell) {
                continue;
            }
            self.last = cell;
            if at.distance(target) < NEAR_ENOUGH.max(1.5 * step) {
                return Some(Outcome::Target);
            } else if self.query.seeks_trail && world.terrain.nearest_segment(at, step.min(100.0)).is_some() {
                return Some(Outcome::Trail);
            }
            let feet = at.extend(self.heights[cell].into()).xzy();
            let room = if step == FINEST { collide::room(world, chunks, feet) } else { ELBOW_ROOM };
            self.relax(cell, around, HARDSHIP * (1.0 - room / ELBOW_ROOM).clamp(0.0, 1.0).powi(3));
        }
        None
    }

    /// Follows each step from a cell to those `around` it, which come row by row. `crowding` is a cost of each metre.
    fn relax(&mut self, cell: usize, around: [usize; 9], crowding: f64) {
        let at = self.position(cell);
        let slope = |from: usize, to: usize| {
            f64::from(self.heights[to] - self.heights[from]) / self.position(to).distance(self.position(from))
        };
        let [_, north, _, west, _, east, _, south, _] = around;
        let steepness = slope(west, east).hypot(slope(north, south));
        let rises = around.map(|next| if self.query.is_reversed { slope(next, cell) } else { slope(cell, next) });
        for (next, rise) in around.into_iter().zip(rises).filter(|&(next, _)| next != cell) {
            let is_cliff = steepness.max(rise.abs()) > STEEPEST[usize::from(spacing(cell) > FINEST)];
            let is_wet = self.is_deep[next] && !self.is_deep[cell];
            if is_wet || is_cliff && rise > 0.0 && !self.is_deep[next] {
                let distance = at.distance(self.query.target);
                if distance < self.blocked.0 {
                    self.blocked = (distance, if is_wet { Outcome::Water } else { Outcome::Cliffs });
                }
                continue;
            }
            let weight = if is_cliff || self.is_deep[next] { HARDSHIP } else { footing::slowing(rise) };
            let cost = self.costs[cell] + ((weight + crowding) * self.position(next).distance(at)) as f32;
            let has_room = self.open.len() < self.open.capacity();
            if cost < self.costs[next] && f64::from(cost) < self.query.limit && has_room {
                self.costs[next] = cost;
                self.parents[next] = cell as u16;
                self.open.push(Reverse((self.estimate(next).to_bits(), next as u16)));
            }
        }
    }

    /// The points of the path that was found, from its end back to the origin, each with its grid's spacing.
    pub fn path(&self) -> impl Iterator<Item = (DVec3, f64)> {
        let parent = |&cell: &usize| (self.costs[cell] > 0.0).then(|| self.parents[cell].into());
        let point = |cell| (self.position(cell).extend(self.heights[cell].into()).xzy(), spacing(cell));
        std::iter::successors(Some(self.last), parent).map(point)
    }
}
