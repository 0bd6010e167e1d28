//! Keeps the land around one point built: chunks near it, groves of trees farther out, and rings of ever
//! coarser ground to the horizon. All of it is built nearest first, out of one budget a frame.

pub mod chunks;
pub mod groves;
pub mod rings;

use super::World;
use super::tile::Tile;

/// Work for one frame. A unit is a tenth of a forest chunk; counting work and not time keeps every
/// run the same.
pub const BUDGET: i32 = 80;

/// How far each sort of detail reaches.
#[derive(Clone, Copy, PartialEq)]
pub struct Reach {
    /// Each level of ground reaches this many of its own steps. From 42 to 80.
    pub detail: f64,
    pub ground: f64,
    pub trees: f64,
}

pub struct Stream {
    pub chunks: chunks::Pool,
    pub groves: groves::Groves,
    pub rings: rings::Rings,
}

impl Stream {
    pub fn new(reach: Reach) -> Self {
        Self {
            chunks: chunks::Pool::default(),
            groves: groves::Groves::new(reach.trees),
            rings: rings::Rings::new(reach),
        }
    }

    /// Reaches farther or less far, keeping what is built.
    pub fn set_reach(&mut self, reach: Reach) {
        self.groves.set_reach(reach.trees);
        self.rings.set_reach(reach);
    }

    /// Forgets everything, for another world.
    pub fn restart(&mut self, reach: Reach) {
        self.chunks.at.fill(None);
        // The old groves are freed before the new are made, so that the two are never held at once.
        self.groves = groves::Groves::default();
        (self.groves, self.rings) = (groves::Groves::new(reach.trees), rings::Rings::new(reach));
    }

    /// Does one frame's building around a point, and returns whether all of it is now built. What is left of
    /// the budget stays in it.
    pub fn step(&mut self, world: &World, [x, z]: [f64; 2], budget: &mut i32) -> bool {
        let chunks = self.chunks.step(world, [x, z], budget);
        // Trees go before and after the ground, so that neither waits long for the other.
        let mut share = *budget / 4;
        *budget -= share;
        self.groves.step(world, [x, z], &mut share);
        *budget += share;
        let rings = self.rings.step(world, &self.chunks, [x, z], budget);
        self.groves.step(world, [x, z], budget) && chunks && rings
    }

    /// The tiles that the last `step` made ready to draw.
    pub fn fresh_tiles(&self) -> impl Iterator<Item = &Tile> {
        self.rings.fresh(&self.chunks)
    }

    /// Has everything within a rectangle built again. The old stays in view until then.
    pub fn rebuild(&mut self, bounds: [[f64; 2]; 2]) {
        self.chunks.rebuild(bounds);
        self.groves.rebuild(bounds);
        self.rings.rebuild(bounds);
    }
}

/// From a point to the nearest part of a square of a grid.
pub fn distance_to([x, z]: [f64; 2], square: [i32; 2], side: f64) -> f64 {
    let gap = |v: f64, c: i32| ((v - (f64::from(c) + 0.5) * side).abs() - side / 2.0).max(0.0);
    super::math::length(gap(x, square[0]), gap(z, square[1]))
}

/// Whether a square of a grid, widened by `margin`, touches a rectangle.
fn touches([low, high]: [[f64; 2]; 2], square: [i32; 2], side: f64, margin: f64) -> bool {
    (0..2)
        .all(|i| f64::from(square[i]) * side - margin <= high[i] && f64::from(square[i] + 1) * side + margin >= low[i])
}

/// Offsets of the squares within `radius` of the middle one that `keep` accepts, nearest first.
fn spiral(radius: i32, keep: impl Fn([i32; 2]) -> bool) -> Vec<[i32; 2]> {
    let mut offsets: Vec<_> = (-radius..=radius).flat_map(|j| (-radius..=radius).map(move |i| [i, j])).collect();
    offsets.retain(|&offset| keep(offset));
    offsets.sort_unstable_by_key(|&[i, j]| (i * i + j * j, i, j));
    offsets
}
