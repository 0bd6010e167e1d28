//! The bounds of the world, and the grids of squares that cut it up and index it.

use crate::error::{Error, Result};
use crate::math::{length, sort_by_key};
use glam::DVec2;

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

/// Offsets of the grid squares within `radius` of the middle one along both axes, row by row.
pub fn square_offsets(radius: i32) -> impl Iterator<Item = [i32; 2]> + Clone {
    (-radius..=radius).flat_map(move |j| (-radius..=radius).map(move |i| [i, j]))
}

/// The same, nearest first.
pub fn spiral(radius: i32) -> Vec<[i32; 2]> {
    let mut offsets: Vec<_> = square_offsets(radius).collect();
    sort_by_key(&mut offsets, |&[i, j]| [i * i + j * j, i, j].map(i64::from));
    offsets
}

/// The squares of a grid that come within `radius` of a point, each with its distance.
pub fn squares(eye: [f64; 2], radius: f64, side: f64) -> impl Iterator<Item = ([i32; 2], f64)> {
    let span = move |v: f64| ((v - radius) / side).floor() as i32..=((v + radius) / side).floor() as i32;
    let all = span(eye[1]).flat_map(move |j| span(eye[0]).map(move |i| [i, j]));
    all.map(move |at| (at, distance_to(eye, at, side))).filter(move |&(_, distance)| distance < radius)
}

/// A spatial index of line segments: a uniform grid of squares, each with a list of the segments that may touch it. A
/// counting sort lays the lists end to end in one array. Positions count from the grid's north-west corner.
#[derive(Default)]
pub struct SegmentGrid {
    /// The side of a square in metres, and the squares each way.
    square: f64,
    squares: [usize; 2],
    /// For each square, the start of its run in `near`.
    starts: Vec<u32>,
    near: Vec<u32>,
}

impl SegmentGrid {
    /// With room for so many squares and entries in their lists, so that filling allocates nothing.
    pub fn with_capacity(squares: usize, entries: usize) -> Self {
        Self { starts: Vec::with_capacity(squares + 2), near: Vec::with_capacity(entries), ..Self::default() }
    }

    pub fn clear(&mut self) {
        self.squares = [0; 2];
    }

    /// Indexes `count` segments. `bounds` gives the low and the high corner of a box round each.
    pub fn fill(&mut self, square: f64, squares: [usize; 2], count: usize, bounds: impl Fn(usize) -> [DVec2; 2]) {
        self.square = square;
        self.squares = squares;
        let touched = |segment: usize| squares_in(bounds(segment), square, squares);
        self.starts.clear();
        self.starts.resize(squares[0] * squares[1] + 1, 0);
        (0..count).flat_map(touched).for_each(|square| self.starts[square] += 1);
        let mut total = 0;
        for start in &mut self.starts {
            total += *start;
            *start = total;
        }
        self.near.resize(total as usize, 0);
        for segment in (0..count).rev() {
            for square in touched(segment) {
                self.starts[square] -= 1;
                self.near[self.starts[square] as usize] = segment as u32;
            }
        }
    }

    fn list(&self, square: usize) -> &[u32] {
        &self.near[self.starts[square] as usize..self.starts[square + 1] as usize]
    }

    /// The segments whose boxes may hold a point.
    #[inline]
    pub fn at(&self, at: DVec2) -> &[u32] {
        let [i, j] = (at / self.square).to_array().map(|c| c as i32 as usize);
        if at.x >= 0.0 && at.y >= 0.0 && i < self.squares[0] && j < self.squares[1] {
            self.list(j * self.squares[0] + i)
        } else {
            &[]
        }
    }

    /// The segments whose `anchor`, a point in their own box, is in any square that a box touches. Each comes once.
    pub fn within(&self, bounds: [DVec2; 2], anchor: impl Fn(usize) -> DVec2 + Copy) -> impl Iterator<Item = usize> {
        squares_in(bounds, self.square, self.squares).flat_map(move |square| {
            let is_home = move |&segment: &usize| {
                let home = (anchor(segment) / self.square).as_uvec2();
                home.y as usize * self.squares[0] + home.x as usize == square
            };
            self.list(square).iter().map(|&segment| segment as usize).filter(is_home)
        })
    }
}

/// The indices of the squares that a box touches.
fn squares_in(bounds: [DVec2; 2], square: f64, squares: [usize; 2]) -> impl Iterator<Item = usize> {
    let [low, high] = bounds.map(|at| (at / square).as_uvec2());
    let span = move |axis: usize| low[axis] as usize..(high[axis] as usize).saturating_add(1).min(squares[axis]);
    span(1).flat_map(move |j| span(0).map(move |i| j * squares[0] + i))
}

/// How finely the land is worked out. Only `Full` is the world's own answer. In the wilds, the others serve for
/// what is far away.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Resolution {
    Full,
    /// The second stage of erosion, with no brooks or tarns.
    Coarse,
    /// A guess from the distance to the valleys, which needs no massif.
    Sketch,
}

impl Resolution {
    /// The cheapest that serves for samples so many metres apart.
    pub fn for_step(step: f64) -> Self {
        match step {
            ..100.0 => Self::Full,
            ..400.0 => Self::Coarse,
            _ => Self::Sketch,
        }
    }
}
