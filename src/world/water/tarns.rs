//! Tarns: the closed basins of an endless world's treeless heights. Each square of a coarse grid is flooded by
//! itself, as if water ran off at its edges, so what it holds cannot depend on what was asked before.

use super::lakes::{self, NO_LAKE};
use crate::world::terrain::{continents::Continents, drainage::Drainage, grid::Grid};
use crate::world::{noise::Points, progress};
use std::sync::Mutex;

const SQUARE: f64 = 2560.0;
const SIDE: usize = 101;
const STEP: f64 = SQUARE / (SIDE - 1) as f64;
/// Ground that is sampled more coarsely than this shows no tarns.
pub const COARSEST: f64 = 64.0;
/// A tarn stays this far under its outlet.
const FREEBOARD: f32 = 0.1;
const SHALLOWEST: f32 = 0.4;
/// The squares that are kept lie in a grid of this side, which wraps.
const KEPT: i32 = 6;

pub struct Tarns(Mutex<Known>);

struct Known {
    squares: Vec<Option<[i32; 2]>>,
    levels: Vec<[f32; SIDE * SIDE]>,
    land: Grid,
    drainage: Drainage,
    filled: Vec<f32>,
    basin: Vec<usize>,
}

impl Default for Tarns {
    fn default() -> Self {
        let (kept, land) = ((KEPT * KEPT) as usize, Grid::new([SIDE; 2]));
        // Routing once takes all the room that it will ever need.
        let mut drainage = Drainage::default();
        progress::finish(drainage.route(&land, f32::MIN, 0, [0, 1]), drop);
        let (filled, basin) = (land.cells.clone(), Vec::with_capacity(SIDE * SIDE));
        Self(Mutex::new(Known {
            squares: vec![None; kept],
            levels: vec![[NO_LAKE; _]; kept],
            land,
            drainage,
            filled,
            basin,
        }))
    }
}

impl Tarns {
    /// As `lakes::level_at`. No tarn's bed reaches down to `floor`.
    pub fn level_at(&self, continents: &Continents, floor: f64, x: f64, z: f64) -> Option<(f64, f64)> {
        let square = [x, z].map(|v| (v / SQUARE).floor() as i32);
        let [west, north] = square.map(|c| f64::from(c) * SQUARE);
        let slot = (square[1].rem_euclid(KEPT) * KEPT + square[0].rem_euclid(KEPT)) as usize;
        let Known { squares, levels, land, drainage, filled, basin } = &mut *self.0.lock().ok()?;
        if squares[slot].replace(square) != Some(square) {
            let blocks = Points::grid(SIDE, |i, j| [west + i as f64 * STEP, north + j as f64 * STEP]);
            let heights = blocks.flat_map(|block| continents.heights(&block).into_iter().take(block.len));
            land.cells.iter_mut().zip(heights).for_each(|(cell, height)| *cell = height as f32);
            // Water also runs off wherever it reaches the trees, so a basin above a wooded one keeps its own tarn.
            progress::finish(drainage.route(land, floor as f32 + 3.0, 0, [0, 1]), drop);
            lakes::fill(land, drainage, filled);
            lakes::find(land, filled, basin, &mut levels[slot], |lowest, spill, _| {
                (spill - lowest > FREEBOARD + SHALLOWEST).then_some(spill - FREEBOARD)
            });
            lower_to_rims(continents, [west, north], &mut levels[slot]);
        }
        lakes::level_at(&levels[slot], SIDE, [(x - west) / STEP, (z - north) / STEP])
    }
}

/// The true rim may dip between samples. Each tarn sinks to the lowest point of the grid's lines that enclose it.
fn lower_to_rims(continents: &Continents, [west, north]: [f64; 2], levels: &mut [f32]) {
    for (along, across) in [(1, SIDE), (SIDE, 1)] {
        for from in 0..levels.len() - SIDE - 1 {
            let beside =
                [from.wrapping_sub(across), from + across].into_iter().flat_map(|n| [n, n.wrapping_add(along)]);
            let level = beside.filter_map(|n| levels.get(n).copied()).fold(NO_LAKE, f32::max);
            if level == NO_LAKE || levels[from] != NO_LAKE || levels[from + along] != NO_LAKE {
                continue;
            }
            let at =
                |axis: fn(usize) -> usize, n: u8| (axis(from) as f64 + axis(along) as f64 * f64::from(n) / 6.0) * STEP;
            let line =
                Points::of((1..6).map(|n| [west + at(|cell| cell % SIDE, n), north + at(|cell| cell / SIDE, n)]));
            let rim = continents.heights(&line).into_iter().take(line.len).fold(f64::MAX, f64::min) as f32;
            if rim < level {
                levels.iter_mut().filter(|other| **other == level).for_each(|other| *other = rim - FREEBOARD);
            }
        }
    }
}
