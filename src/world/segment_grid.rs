//! A spatial index of line segments: a uniform grid of squares, each with a list of the segments that may touch it.
//! It is filled by a counting sort, so all the lists lie end to end in one array.

use glam::DVec2;

/// Positions count from the grid's north-west corner.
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
