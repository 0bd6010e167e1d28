//! Depression filling: raises each basin of a grid to its spill point, and finds the lakes among them.
//! `terrain/drainage.rs` has done the Priority-Flood that orders the cells.

use crate::formats::grid::Grid;
use crate::math::smoothstep;
use crate::terrain::drainage::Drainage;
use super::{DRY, InlandWater};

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
    let row = land.width as isize;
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
            for step in [-1, 1, -row, row, -row - 1, 1 - row, row - 1, row + 1] {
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
