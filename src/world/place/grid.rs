//! The grid of cells in a chunk that may each hold something.

use crate::world::noise::{Lane, Noise, Points};
use crate::world::space::{CHUNK, corner_of};
use crate::world::spec::Scatter;

pub fn cells_per_side(scatter: &Scatter) -> usize {
    (CHUNK / scatter.spacing - 0.5).ceil() as usize
}

/// A chunk's candidate cells in blocks, each with `noise` at its cells.
pub fn cells(chunk: [i32; 2], scatter: &Scatter, noise: &Noise, shift: f64) -> impl Iterator<Item = (Points, Lane)> {
    let [west, north] = corner_of(chunk);
    let along = |n: usize| (n as f64 + 0.5) * scatter.spacing;
    Points::grid(cells_per_side(scatter), move |i, j| [west + along(i), north + along(j)]).map(move |cells| {
        let density = noise.simplex(&cells, scatter.scale, shift * scatter.scale);
        (cells, density)
    })
}
