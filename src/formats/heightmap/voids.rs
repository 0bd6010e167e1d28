//! The voids in a heightmap. A large one that touches the edge along a low coast is the sea. The rest are filled by
//! pull-push interpolation, so that each joins the ground round it with no step.

use crate::formats::grid::Grid;
use std::ops::RangeInclusive;

const SWEEPS: usize = 6;
/// The height in metres that the sea is given.
const SEA_BED: f32 = -8.0;
/// A flood fill marks cells with these. No height is so large.
const FLOODED: f32 = f32::MAX;
const PASSED_OVER: f32 = f32::MIN;

/// A connected patch of cells: how many there are, how many of other ground border it, and how many of those are low.
#[derive(Default)]
struct Component {
    cells: usize,
    shore: usize,
    low_shore: usize,
}

fn is_same(a: f32, b: f32) -> bool {
    a == b || a.is_nan() && b.is_nan()
}

/// A scanline flood fill. Sets to `value` the cells that are joined to `start` and the same as it.
fn flood(grid: &mut Grid, start: usize, value: f32, low: f32) -> Component {
    let Grid { width, ref mut cells, .. } = *grid;
    let old = cells[start];
    let belongs = |cell: f32| is_same(cell, old);
    let mut found = Component::default();
    let mut seeds = vec![start];
    while let Some(seed) = seeds.pop() {
        if !belongs(cells[seed]) {
            continue;
        }
        let row = seed - seed % width;
        let first = (row..seed).rfind(|&at| !belongs(cells[at])).map_or(row, |at| at + 1);
        let end = (seed..row + width).find(|&at| !belongs(cells[at])).unwrap_or(row + width);
        cells[first..end].fill(value);
        found.cells += end - first;
        let beside = first.max(row + 1) - 1..(end + 1).min(row + width);
        let above = if row > 0 { first - width..end - width } else { 0..0 };
        let below = first + width..(end + width).min(cells.len());
        for run in [beside, above, below] {
            for at in run.clone() {
                if belongs(cells[at]) && (at == run.start || !belongs(cells[at - 1])) {
                    seeds.push(at);
                } else if !belongs(cells[at]) && cells[at].abs() < FLOODED {
                    found.shore += 1;
                    found.low_shore += usize::from(cells[at].abs() <= low);
                }
            }
        }
    }
    found
}

/// Finds the large components of `value` that touch the edge. Each becomes `replacement` if it has the given `share` of
/// shore that lies within `low` metres of 0. Returns how many cells were replaced.
fn replace_from_edge(grid: &mut Grid, value: f32, replacement: f32, low: f32, share: RangeInclusive<f64>) -> usize {
    let Grid { width, depth, .. } = *grid;
    let across = (0..width).flat_map(|i| [i, (depth - 1) * width + i]);
    let down = (0..depth).flat_map(|j| [j * width, j * width + width - 1]);
    let large = (width * depth / 200).max(width.min(depth));
    let mut replaced = 0;
    for start in across.chain(down) {
        if is_same(grid.cells[start], value) {
            let Component { cells, shore, low_shore } = flood(grid, start, FLOODED, low);
            let applies = cells >= large && share.contains(&(low_shore as f64 / shore as f64));
            flood(grid, start, if applies { replacement } else { PASSED_OVER }, 0.0);
            if applies {
                replaced += cells;
            }
        }
    }
    grid.cells.iter_mut().filter(|cell| **cell == PASSED_OVER).for_each(|cell| *cell = value);
    replaced
}

/// A map that was reprojected or clipped may be padded with zeros, and not say so. A real sea has some low shore,
/// though it is higher where samples are `step` metres apart. Returns whether any were made void.
pub fn clear_zero_border(grid: &mut Grid, step: f64) -> bool {
    let low = (step as f32).clamp(30.0, 100.0);
    replace_from_edge(grid, 0.0, f32::NAN, low, 0.0..=0.02) > 0
}

/// Returns how many voids were the sea.
pub fn flood_sea(grid: &mut Grid, step: f64) -> usize {
    let low = (5.0 + 0.15 * step as f32).min(40.0);
    replace_from_edge(grid, f32::NAN, SEA_BED, low, 0.2..=1.0)
}

/// Replaces every NaN, given one cell that is not. A void starts from a map of half the size, filled in the same way,
/// and is then relaxed towards the mean of its neighbours (Gauss-Seidel). So a wide hole costs no more than a small
/// one.
pub fn fill(grid: &mut Grid) {
    let voids: Vec<u64> =
        grid.cells.chunks(64).map(|run| run.iter().rfold(0, |bits, v| bits << 1 | u64::from(v.is_nan()))).collect();
    if voids.iter().all(|&bits| bits == 0) {
        return;
    }
    let Grid { width, depth, .. } = *grid;
    let places = || {
        let runs = voids.iter().enumerate().filter(|&(_, &bits)| bits != 0);
        runs.flat_map(|(run, bits)| (0..64).filter(move |bit| bits >> bit & 1 == 1).map(move |bit| run * 64 + bit))
    };
    let mut half = Grid::new([width.div_ceil(2), depth.div_ceil(2)]);
    for (j, row) in half.rows() {
        for (i, cell) in row.iter_mut().enumerate() {
            let four =
                (0..4).map(|n| grid.cells[(2 * j + n / 2).min(depth - 1) * width + (2 * i + n % 2).min(width - 1)]);
            let (sum, count) = four.filter(|v| !v.is_nan()).fold((0.0, 0.0), |(sum, count), v| (sum + v, count + 1.0));
            *cell = sum / count;
        }
    }
    fill(&mut half);
    for at in places() {
        grid.cells[at] = half.sample((at % width) as f64 / 2.0 - 0.25, (at / width) as f64 / 2.0 - 0.25) as f32;
    }
    for at in (0..SWEEPS).flat_map(|_| places()) {
        let i = at % width;
        let j = at / width;
        let beside = [
            at - i.min(1),
            at + usize::from(i + 1 < width),
            at - j.min(1) * width,
            at + usize::from(j + 1 < depth) * width,
        ];
        grid.cells[at] = beside.iter().map(|&at| grid.cells[at]).sum::<f32>() / 4.0;
    }
}
