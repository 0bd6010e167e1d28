//! Depression filling: raises each basin of a grid to its spill point, and finds the lakes among them.
//! `terrain/drainage.rs` has done the Priority-Flood that orders the cells.

use super::{DRY, InlandWater};
use crate::formats::grid::Grid;
use crate::math::smoothstep;
use crate::progress;
use crate::terrain::continents::Continents;
use crate::terrain::drainage::{Drainage, neighbours};
use crate::terrain::noise::Points;
use std::sync::Mutex;

/// The level of a cell that is in no lake.
pub const NO_LAKE: f32 = f32::MIN;

/// Sets each cell of `filled` to its height or, in a basin, to that at which the basin spills.
pub fn fill(land: &Grid, drainage: &Drainage, filled: &mut Vec<f32>) {
    filled.clone_from(&land.cells);
    for &[cell, receiver] in &drainage.order {
        filled[cell as usize] = filled[cell as usize].max(filled[receiver as usize]);
    }
}

/// Sets `levels` to each cell's lake level, by a flood fill of each basin. `judge` is given a basin's lowest height,
/// its spill height and its number of cells, and says how high to fill it, if at all. `filled` is overwritten, and
/// `basin` is scratch space.
pub fn find(
    land: &Grid,
    filled: &mut [f32],
    basin: &mut Vec<usize>,
    levels: &mut [f32],
    judge: impl Fn(f32, f32, usize) -> Option<f32>,
) {
    levels.fill(NO_LAKE);
    for first in 0..filled.len() {
        if filled[first] <= land.cells[first] {
            continue;
        }
        let mut lowest = f32::MAX;
        let mut spill = f32::MAX;
        let mut done = 0;
        let mut take = |cell: usize, basin: &mut Vec<usize>| {
            if filled[cell] > land.cells[cell] {
                lowest = lowest.min(land.cells[cell]);
                spill = spill.min(std::mem::replace(&mut filled[cell], f32::MIN));
                basin.push(cell);
            }
        };
        basin.clear();
        take(first, basin);
        // No basin holds a cell of the grid's edge, so all eight neighbours exist.
        while let Some(&cell) = basin.get(done) {
            for step in neighbours(land.width) {
                take(cell.wrapping_add_signed(step), basin);
            }
            done += 1;
        }
        if let Some(level) = judge(lowest, spill, basin.len()) {
            basin.iter().filter(|&&cell| land.cells[cell] < level).for_each(|&cell| levels[cell] = level);
        }
    }
}

/// A lake near a point.
#[derive(Clone, Copy)]
pub struct Lake {
    pub level: f64,
    /// The bilinear weight of its cells at the point, from 0 to 1.
    coverage: f64,
}

/// The highest lake among the four cells round a column and row.
pub fn level_at(levels: &[f32], width: usize, [column, row]: [f64; 2]) -> Option<Lake> {
    if column < 0.0 || row < 0.0 || column >= (width - 1) as f64 || row >= (levels.len() / width - 1) as f64 {
        return None;
    }
    let i = column as usize;
    let j = row as usize;
    let corners = [0, 1, width, width + 1].map(|on| levels[j * width + i + on]);
    let level = corners.into_iter().fold(NO_LAKE, f32::max);
    let u = column - i as f64;
    let v = row - j as f64;
    let weights = [(1.0 - u) * (1.0 - v), u * (1.0 - v), (1.0 - u) * v, u * v];
    let coverage = (0..4).filter(|&n| corners[n] == level).map(|n| weights[n]).sum();
    (level != NO_LAKE).then_some(Lake { level: level.into(), coverage })
}

/// A lake's water over ground of some height. Its bank fades out before its last cell ends.
pub fn water(lake: Option<Lake>, height: f64) -> InlandWater {
    let Some(Lake { level, coverage }) = lake else { return DRY };
    let fading = smoothstep(0.4, 0.0, coverage) * smoothstep(0.0, 0.1, height - level);
    InlandWater { depth: (level - height - 1.5 * fading).max(DRY.depth), ..DRY }
}

struct TarnGrid {
    /// Metres between its samples.
    step: f64,
    /// Ground whose vertices are more metres apart than this does not show its tarns.
    coarsest_ground: f64,
}

const GRIDS: [TarnGrid; 2] =
    [TarnGrid { step: 25.6, coarsest_ground: 64.0 }, TarnGrid { step: 12.8, coarsest_ground: 16.0 }];
/// Samples along a square's side.
const SIDE: usize = 101;
/// In metres: how far a tarn stays under its outlet, and its least depth.
const FREEBOARD: f32 = 0.1;
const SHALLOWEST: f32 = 0.4;
/// Each grid's cache holds a block of squares with this side, or as many in a row.
const BLOCK: i32 = 6;
const KEPT: usize = (BLOCK * BLOCK) as usize;

/// Lakes in the closed basins of an endless world's treeless heights. There is no edge to flood from, so each square of
/// a grid is filled by itself, as if water ran off at its edges, and no answer depends on the order of the questions. A
/// coarse grid finds the wide tarns, which show from far off, and a fine one adds the small ones.
pub struct Tarns {
    /// No tarn's bed reaches down to this height.
    floor: f64,
    cache: Mutex<TarnCache>,
}

struct TarnCache {
    squares: Vec<Option<[i32; 2]>>,
    levels: Vec<[f32; SIDE * SIDE]>,
    land: Grid,
    drainage: Drainage,
    filled: Vec<f32>,
    basin: Vec<usize>,
}

impl Tarns {
    pub fn above(floor: f64) -> Self {
        let kept = GRIDS.len() * KEPT;
        let land = Grid::new([SIDE; 2]);
        // Routing once allocates all that it will ever need.
        let mut drainage = Drainage::default();
        progress::finish(drainage.route(&land, f32::MIN, 0, [0, 1]), drop);
        let filled = land.cells.clone();
        let basin = Vec::with_capacity(SIDE * SIDE);
        let cache =
            TarnCache { squares: vec![None; kept], levels: vec![[NO_LAKE; _]; kept], land, drainage, filled, basin };
        Self { floor, cache: cache.into() }
    }

    /// The water over ground of some height, as samples a `step` apart show it.
    pub fn water(&self, continents: &Continents, at: [f64; 2], height: f64, step: f64) -> InlandWater {
        if height <= self.floor {
            return DRY;
        }
        let grids = (0..GRIDS.len()).filter(|&grid| step <= GRIDS[grid].coarsest_ground);
        grids.map(|grid| water(self.level_at(grid, continents, at), height)).fold(DRY, InlandWater::deeper)
    }

    /// As the function of this name.
    fn level_at(&self, grid: usize, continents: &Continents, [x, z]: [f64; 2]) -> Option<Lake> {
        let step = GRIDS[grid].step;
        let side = step * (SIDE - 1) as f64;
        let square = [x, z].map(|v| (v / side).floor() as i32);
        let [west, north] = square.map(|c| f64::from(c) * side);
        let slot = grid * KEPT + (square[1] * BLOCK + square[0]).rem_euclid(KEPT as i32) as usize;
        let TarnCache { squares, levels, land, drainage, filled, basin } = &mut *self.cache.lock().ok()?;
        if squares[slot] != Some(square) {
            squares[slot] = Some(square);
            let blocks = Points::grid(SIDE, |i, j| [west + i as f64 * step, north + j as f64 * step]);
            let heights = blocks.flat_map(|block| continents.heights(&block).into_iter().take(block.len));
            land.cells.iter_mut().zip(heights).for_each(|(cell, height)| *cell = height as f32);
            // Water also runs off wherever it reaches the trees, so a basin above a wooded one keeps its own tarn.
            progress::finish(drainage.route(land, self.floor as f32 + 3.0, 0, [0, 1]), drop);
            fill(land, drainage, filled);
            find(land, filled, basin, &mut levels[slot], |lowest, spill, _| {
                (spill - lowest > FREEBOARD + SHALLOWEST).then_some(spill - FREEBOARD)
            });
            lower_to_rims(continents, [west, north], step, &mut levels[slot]);
        }
        level_at(&levels[slot], SIDE, [(x - west) / step, (z - north) / step])
    }
}

/// The true rim may dip between samples. Each tarn sinks to the lowest point of the grid's lines that enclose it.
fn lower_to_rims(continents: &Continents, [west, north]: [f64; 2], step: f64, levels: &mut [f32]) {
    for (along, across) in [(1, SIDE), (SIDE, 1)] {
        for from in 0..levels.len() - SIDE - 1 {
            let beside =
                [from.wrapping_sub(across), from + across].into_iter().flat_map(|n| [n, n.wrapping_add(along)]);
            let level = beside.filter_map(|n| levels.get(n).copied()).fold(NO_LAKE, f32::max);
            if level == NO_LAKE || levels[from] != NO_LAKE || levels[from + along] != NO_LAKE {
                continue;
            }
            let at =
                |axis: fn(usize) -> usize, n: u8| (axis(from) as f64 + axis(along) as f64 * f64::from(n) / 6.0) * step;
            let line =
                Points::of((1..6).map(|n| [west + at(|cell| cell % SIDE, n), north + at(|cell| cell / SIDE, n)]));
            let rim = continents.heights(&line).into_iter().take(line.len).fold(f64::MAX, f64::min) as f32;
            if rim < level {
                levels.iter_mut().filter(|other| **other == level).for_each(|other| *other = rim - FREEBOARD);
            }
        }
    }
}
