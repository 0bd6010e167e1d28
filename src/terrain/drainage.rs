//! Flow routing and flow accumulation on a grid, by Priority-Flood (Barnes, Lehman and Mulla:
//! <https://ar5iv.labs.arxiv.org/html/1511.04463>). A flood rises from the sea and the grid's edge, and reaches each
//! cell over its lowest pass. So every cell drains to one that was reached before it, and every basin has an outlet.
//!
//! Ours uses a bucket queue in place of a heap, and picks each cell's receiver by a randomised steepest descent (D8),
//! so that streams do not line up with the grid.

use crate::formats::grid::Grid;
use crate::math::{hash, max, min};
use crate::progress::report;

const NONE: u32 = u32::MAX;
/// The most buckets that the queue sorts heights into.
const BUCKETS: usize = 1 << 16;
/// Progress is reported once in this many cells.
const REPORT_EVERY: usize = 1 << 17;

#[derive(Clone, Copy, PartialEq)]
enum CellState {
    Unseen,
    Queued,
    Flooded,
}

/// Its buffers are reused from one routing to the next.
#[derive(Default)]
pub struct Drainage {
    /// Every cell with the one that it drains to, downstream first. The sea and the edge drain to themselves.
    pub order: Vec<[u32; 2]>,
    /// How many cells drain through each.
    pub area: Vec<f32>,
    /// For each cell: the next in its bucket, and the one from which the flood came.
    links: Vec<[u32; 2]>,
    states: Vec<CellState>,
    /// Each bucket's first and last cell: it is a linked list.
    buckets: Vec<[u32; 2]>,
}

/// Makes a list `count` copies of a value, in the memory that it has.
pub fn refill<T: Clone>(list: &mut Vec<T>, count: usize, value: T) {
    list.clear();
    list.resize(count, value);
}

/// The offsets of a cell's eight neighbours, with the four diagonal ones last.
#[inline]
pub fn neighbours(width: usize) -> [isize; 8] {
    let row = width as isize;
    [-1, 1, -row, row, -row - 1, 1 - row, row - 1, row + 1]
}

impl Drainage {
    #[inline(always)]
    fn enqueue(&mut self, cell: usize, from: usize, bucket: usize) {
        self.states[cell] = CellState::Queued;
        self.links[cell] = [NONE, from as u32];
        let [first, last] = &mut self.buckets[bucket];
        if *first == NONE {
            *first = cell as u32;
        } else {
            self.links[*last as usize][0] = cell as u32;
        }
        *last = cell as u32;
    }

    /// Fills `order` and `area`. The `seed` varies the weight of each slope. Progress is reported as step `at` `of` so
    /// many.
    pub async fn route(&mut self, grid: &Grid, sea: f32, seed: u32, [at, of]: [usize; 2]) {
        let heights = &grid.cells[..];
        let width = grid.width;
        let count = grid.cells.len();
        let levels = count.min(BUCKETS);
        let [low, high] = heights.iter().fold([f32::MAX, f32::MIN], |[low, high], &h| [min(h, low), max(h, high)]);
        let low = low.max(sea);
        let scale = (levels - 1) as f32 / (high - low).max(1e-6);
        let bucket = |height: f32| (((height - low) * scale) as u32 as usize).min(levels - 1);
        refill(&mut self.links, count, [NONE; 2]);
        refill(&mut self.states, count, CellState::Unseen);
        refill(&mut self.buckets, levels, [NONE; 2]);
        self.order.clear();
        for (j, row) in heights.chunks_exact(width).enumerate() {
            for (i, &height) in row.iter().enumerate() {
                if height < sea || i == 0 || j == 0 || i + 1 == width || j + 1 == grid.depth {
                    self.enqueue(j * width + i, j * width + i, bucket(height));
                }
            }
        }
        let around = neighbours(width);
        for level in 0..levels {
            while self.buckets[level][0] != NONE {
                let cell = self.buckets[level][0] as usize;
                let [next, from] = self.links[cell];
                self.buckets[level][0] = next;
                self.states[cell] = CellState::Flooded;
                let random_bits = hash(seed, cell as i32, 0);
                let mut steepest = 0.0;
                let mut receiver = from;
                for (n, step) in around.into_iter().enumerate() {
                    // From the edge, a step leaves the grid or lands on the other edge, which is already queued.
                    let other = cell.wrapping_add_signed(step);
                    let (Some(&state), Some(&height)) = (self.states.get(other), heights.get(other)) else { continue };
                    // Diagonal neighbours are farther, so their drop counts for 7/10.
                    let weight = ((random_bits >> (4 * n) & 15) + 12) * if n < 4 { 10 } else { 7 };
                    let fall = if state == CellState::Flooded { (heights[cell] - height) * weight as f32 } else { 0.0 };
                    if fall > steepest {
                        steepest = fall;
                        receiver = other as u32;
                    }
                    if state == CellState::Unseen {
                        self.enqueue(other, cell, bucket(height).max(level));
                    }
                }
                self.order.push([cell as u32, if from as usize == cell { from } else { receiver }]);
                if self.order.len().is_multiple_of(REPORT_EVERY) {
                    report("Raining", at * 100 + self.order.len() * 100 / count, of * 100).await;
                }
            }
        }
        refill(&mut self.area, count, 1.0);
        for &[cell, receiver] in self.order.iter().rev().filter(|[cell, receiver]| cell != receiver) {
            self.area[receiver as usize] += self.area[cell as usize];
        }
    }
}
