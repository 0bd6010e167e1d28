//! The bounds of the world, and the grids of squares that it is cut into.

use crate::error::{Error, Result};
use crate::math::length;

/// The side of a chunk, in metres.
pub const CHUNK: f64 = 32.0;
/// Coordinates are valid this far from the origin.
pub const EDGE: f64 = 1e7;
/// All ground lies between these heights.
pub const FLOOR: f64 = -4000.0;
pub const CEILING: f64 = 12_000.0;

/// The chunk that holds a point.
#[inline]
pub fn chunk_of(x: f64, z: f64) -> [i32; 2] {
    [x, z].map(|v| (v / CHUNK).floor() as i32)
}

/// A chunk's north-west corner.
pub fn corner_of(chunk: [i32; 2]) -> [f64; 2] {
    chunk.map(|c| f64::from(c) * CHUNK)
}

/// Refuses a coordinate that is not a number or lies past the edge of the world.
pub fn check_coordinate(value: f64) -> Result<f64> {
    if value.abs() <= EDGE {
        return Ok(value);
    }
    let shown = if value.abs() < 1e16 { value.to_string() } else { format!("{value:e}") };
    Err(Error::input(format!("the coordinate {shown} is not between -{EDGE} and {EDGE} m")))
}

/// Metres from a point to the nearest part of a grid square with this `side`.
#[inline]
pub fn distance_to([x, z]: [f64; 2], square: [i32; 2], side: f64) -> f64 {
    let gap = |v: f64, c: i32| ((v - (f64::from(c) + 0.5) * side).abs() - side / 2.0).max(0.0);
    length(gap(x, square[0]), gap(z, square[1]))
}

/// Whether a square of a grid, widened by `margin`, touches a rectangle.
pub fn touches([low, high]: [[f64; 2]; 2], square: [i32; 2], side: f64, margin: f64) -> bool {
    (0..2)
        .all(|i| f64::from(square[i]) * side - margin <= high[i] && f64::from(square[i] + 1) * side + margin >= low[i])
}

/// Offsets of the grid squares within `radius` of the middle one, nearest first.
pub fn spiral(radius: i32) -> Vec<[i32; 2]> {
    let mut offsets: Vec<_> = (-radius..=radius).flat_map(|j| (-radius..=radius).map(move |i| [i, j])).collect();
    offsets.sort_unstable_by_key(|&[i, j]| (i * i + j * j, i, j));
    offsets
}

/// The squares of a grid that come within `radius` of a point, each with its distance.
pub fn squares(eye: [f64; 2], radius: f64, side: f64) -> impl Iterator<Item = ([i32; 2], f64)> {
    let span = move |v: f64| ((v - radius) / side).floor() as i32..=((v + radius) / side).floor() as i32;
    let all = span(eye[1]).flat_map(move |j| span(eye[0]).map(move |i| [i, j]));
    all.map(move |at| (at, distance_to(eye, at, side))).filter(move |&(_, distance)| distance < radius)
}
