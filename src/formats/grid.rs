//! A finite heightmap: rows of `f32` metres, north row first, with samples on both edges.

use crate::math::{min_max, mix};

pub const MAX_SIZE: usize = 8193;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Grid {
    pub width: usize,
    pub depth: usize,
    pub cells: Vec<f32>,
}

impl Grid {
    pub fn new([width, depth]: [usize; 2]) -> Self {
        Self { width, depth, cells: vec![0.0; width * depth] }
    }

    /// Steps along the longer side. Generators measure in this, so their features are round on any map.
    pub fn span(&self) -> f64 {
        (self.width.max(self.depth) - 1) as f64
    }

    /// The middle, in columns and rows.
    pub fn middle(&self) -> [f64; 2] {
        [(self.width - 1) as f64 / 2.0, (self.depth - 1) as f64 / 2.0]
    }

    pub fn rows(&mut self) -> impl Iterator<Item = (usize, &mut [f32])> {
        self.cells.chunks_exact_mut(self.width).enumerate()
    }

    pub fn range(&self) -> [f64; 2] {
        min_max(self.cells.iter().map(|&height| height.into()))
    }

    pub fn apply(&mut self, change: impl Fn(f64) -> f64) {
        self.cells.iter_mut().for_each(|cell| *cell = change(f64::from(*cell)) as f32);
    }

    /// Fits the heights between `low` and `high`, through `easing`. A flat map goes to `low`.
    pub fn stretch(&mut self, [low, high]: [f64; 2], easing: fn(f64) -> f64) {
        let [lowest, highest] = self.range();
        let relief = (highest - lowest).max(f64::MIN_POSITIVE);
        self.apply(|height| mix(low, high, easing((height - lowest) / relief)));
    }

    /// Bicubic (Catmull-Rom) interpolation at a column and row. It passes through every sample with no creases.
    pub fn sample(&self, column: f64, row: f64) -> f64 {
        let taps = |at: f64, count: usize| {
            let at = at.clamp(0.0, (count - 1) as f64);
            let whole = at as usize;
            let t = at - (at as usize) as f64;
            let before = ((2.0 - t) * t - 1.0) * t;
            let after = (t - 1.0) * t * t;
            let weights = [before, (3.0 * t - 5.0) * t * t + 2.0, ((4.0 - 3.0 * t) * t + 1.0) * t, after];
            [0, 1, 2, 3].map(|k| ((whole + k).clamp(1, count) - 1, weights[k] / 2.0))
        };
        let columns = taps(column, self.width);
        let along =
            |row: usize| columns.iter().map(|&(i, w)| w * f64::from(self.cells[row * self.width + i])).sum::<f64>();
        taps(row, self.depth).iter().map(|&(j, weight)| weight * along(j)).sum()
    }

    /// This map on a grid of another size, corner to corner.
    pub fn resampled(self, size: [usize; 2]) -> Grid {
        if size == [self.width, self.depth] {
            return self;
        }
        let mut out = Grid::new(size);
        let step = [(self.width - 1) as f64 / (size[0] - 1) as f64, (self.depth - 1) as f64 / (size[1] - 1) as f64];
        for (j, row) in out.rows() {
            for (i, cell) in row.iter_mut().enumerate() {
                *cell = self.sample(i as f64 * step[0], j as f64 * step[1]) as f32;
            }
        }
        out
    }

    /// A box blur. Each cell becomes `settle(index, height, mean)`, where the mean is over the cells within `radius`
    /// that are on the map. Running sums make the cost the same for any radius.
    pub fn blur(&mut self, radius: usize, settle: impl Fn(usize, f32, f32) -> f32) {
        let window = |at: usize, count: usize| (at.saturating_sub(radius), (at + radius + 1).min(count));
        let width = self.width;
        let mut columns = vec![0.0; width];
        let mut running = vec![0.0; width + 1];
        // The rows that are still in the window, as they were before they were settled.
        let mut behind = vec![vec![0.0; width]; radius + 1];
        for j in 0..self.depth {
            let (old_top, old_bottom) = if j == 0 { (0, 0) } else { window(j - 1, self.depth) };
            let (top, bottom) = window(j, self.depth);
            let entering = (old_bottom..bottom).map(|j| (&self.cells[j * width..], 1.0));
            for (heights, sign) in entering.chain((old_top..top).map(|j| (&behind[j % (radius + 1)][..], -1.0))) {
                columns.iter_mut().zip(heights).for_each(|(sum, &height)| *sum += sign * f64::from(height));
            }
            (0..width).for_each(|i| running[i + 1] = running[i] + columns[i]);
            let row = &mut self.cells[j * width..][..width];
            behind[j % (radius + 1)].copy_from_slice(row);
            for (i, cell) in row.iter_mut().enumerate() {
                let (left, right) = window(i, width);
                let mean = (running[right] - running[left]) / ((right - left) * (bottom - top)) as f64;
                *cell = settle(j * width + i, *cell, mean as f32);
            }
        }
    }
}
