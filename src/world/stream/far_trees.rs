//! The far-tree pool: each chunk's trees and cabins, without its ground or plants. Every tree that is drawn comes from
//! here, at any distance.
//!
//! It is a struct-of-arrays. The slots form a toroidal grid, so a chunk's slot follows from its position.

use crate::math::min_max;
use crate::terrain::{CHUNK, chunk_of, spiral, touches};
use crate::world::World;
use crate::world::place::exclusion::ExclusionMask;
use crate::world::place::things::{Thing, ThingPool, ThingSlice, Things};
use crate::world::place::trees::{MAX_LARGE, place_large};

/// The radius grows to its full distance over this many frames, so that trees grow in and do not pop.
const GROWTH_FRAMES: f64 = 30.0;

/// What culling asks of a chunk before it reads any of its trees.
#[derive(Clone, Copy, Default)]
pub struct StandBounds {
    /// The lowest and highest foot, in metres.
    pub range: [f64; 2],
    /// The greatest scale.
    pub largest: f64,
}

#[derive(Default)]
pub struct FarTrees {
    /// Every tree within this many metres is built.
    pub radius: f64,
    full_radius: f64,
    capacity: usize,
    /// Slots along a side of the grid.
    side: i32,

    /// The chunk in each slot.
    at: Vec<Option<[i32; 2]>>,
    stale: Vec<bool>,
    pub bounds: Vec<StandBounds>,
    /// How many of its `large` things are cabins. They come before the trees.
    cabin_counts: Vec<usize>,
    large: ThingPool,

    /// The offsets of the chunks to build, nearest first, and how many of those are known to be built.
    wanted: Vec<[i32; 2]>,
    done: usize,
    /// The eye's chunk.
    middle: [i32; 2],
    scratch: Things,
}

impl FarTrees {
    /// Each slot has room for `capacity` things.
    pub fn new(radius: f64, capacity: usize) -> Self {
        // Two chunks more than the radius: one for where the player stands in theirs, and one to build ahead.
        let chunks = (radius / CHUNK).ceil() as i32 + 2;
        let side = 2 * chunks + 1;
        let slots = (side * side) as usize;
        let mut wanted = spiral(chunks);
        wanted.retain(|[i, j]| i * i + j * j <= chunks * chunks);
        Self {
            full_radius: radius,
            side,
            at: vec![None; slots],
            stale: vec![false; slots],
            bounds: vec![StandBounds::default(); slots],
            cabin_counts: vec![0; slots],
            large: ThingPool::new(slots, capacity),
            capacity,
            wanted,
            scratch: Things::with_capacity(MAX_LARGE),
            ..Self::default()
        }
    }

    /// Resizes the grid, keeping the chunks that are still within it.
    pub fn set_radius(&mut self, radius: f64) {
        let mut resized =
            Self { radius: self.radius.min(radius), middle: self.middle, ..Self::new(radius, self.capacity) };
        for (slot, &at) in self.at.iter().enumerate() {
            if let Some(at) = at
                && (0..2).all(|axis| (at[axis] - self.middle[axis]).abs() <= resized.side / 2)
            {
                let new_slot = resized.store(at, self.large.get(slot));
                resized.stale[new_slot] = self.stale[slot];
            }
        }
        *self = resized;
    }

    fn slot(&self, [i, j]: [i32; 2]) -> usize {
        (j.rem_euclid(self.side) * self.side + i.rem_euclid(self.side)) as usize
    }

    /// Copies a chunk's things into its slot, and returns that.
    fn store(&mut self, at: [i32; 2], large: ThingSlice) -> usize {
        let slot = self.slot(at);
        self.at[slot] = Some(at);
        self.stale[slot] = false;
        self.bounds[slot] =
            StandBounds { range: min_max(large.y.iter().copied()), largest: min_max(large.scale.iter().copied())[1] };
        self.cabin_counts[slot] = large.cabins().count();
        self.large.set(slot, large);
        slot
    }

    #[inline]
    pub fn cabins(&self, slot: usize) -> impl Iterator<Item = Thing> {
        self.large.get(slot).iter().take(self.cabin_counts[slot])
    }

    #[inline]
    pub fn trees(&self, slot: usize) -> ThingSlice<'_> {
        self.large.get_from(slot, self.cabin_counts[slot])
    }

    /// Each built chunk that `wanted` accepts and that holds anything, with its slot, nearest first.
    pub fn slots_where(&self, wanted: impl Fn([i32; 2]) -> bool) -> impl Iterator<Item = ([i32; 2], usize)> {
        // The same slots as `slot` gives, without its divisions.
        let [column, row] = self.middle.map(|c| c.rem_euclid(self.side.max(1)));
        let wrapped = |c: i32| c + self.side * (i32::from(c < 0) - i32::from(c >= self.side));
        self.wanted.iter().filter_map(move |&[i, j]| {
            let at = [self.middle[0] + i, self.middle[1] + j];
            let slot = (wrapped(row + j) * self.side + wrapped(column + i)) as usize;
            (wanted(at) && self.at[slot] == Some(at) && !self.large.is_empty(slot)).then_some((at, slot))
        })
    }

    pub fn slots(&self) -> impl Iterator<Item = ([i32; 2], usize)> {
        self.slots_where(|_| true)
    }

    /// Builds the nearest missing chunks, out to the ground's `horizon`. Returns whether the radius is full.
    pub fn step(&mut self, world: &World, [x, z]: [f64; 2], horizon: f64, budget: &mut i32) -> bool {
        if self.middle != chunk_of(x, z) {
            self.middle = chunk_of(x, z);
            self.done = 0;
        }
        let mut built_within = self.full_radius;
        let mut scratch = std::mem::take(&mut self.scratch);
        while let Some(&[i, j]) = self.wanted.get(self.done) {
            let at = [self.middle[0] + i, self.middle[1] + j];
            let slot = self.slot(at);
            if self.at[slot] != Some(at) || self.stale[slot] {
                let distance = (f64::from(i * i + j * j).sqrt() - 1.0) * CHUNK;
                if *budget <= 0 || horizon < distance.min(self.full_radius) {
                    if !self.stale[slot] {
                        built_within = built_within.min(distance);
                    }
                    break;
                }
                place_large(&ExclusionMask::find(world, at), &mut scratch);
                self.store(at, scratch.as_slice());
                *budget -= world.terrain.traits.cost;
            }
            self.done += 1;
        }
        self.scratch = scratch;
        self.radius = built_within.min(self.radius + self.full_radius / GROWTH_FRAMES);
        self.radius == self.full_radius && self.done == self.wanted.len()
    }

    pub fn rebuild(&mut self, bounds: [[f64; 2]; 2]) {
        for (at, stale) in self.at.iter().zip(&mut self.stale) {
            *stale |= at.is_some_and(|at| touches(bounds, at, CHUNK, 2.0));
        }
        self.done = 0;
    }
}
