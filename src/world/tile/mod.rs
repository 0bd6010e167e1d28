//! One square of ground, 32 quads a side: a chunk's at level 0, and twice as wide at each clipmap level above.
//!
//! The step is a power of two, so every vertex of a coarse tile is a vertex of the finer ones, with the same bits.
//! Heights are sampled with an apron of one step past each edge, which makes normals agree between neighbours. This
//! file holds the heights and their bounds; `texels.rs` packs what shaders read.

pub mod texels;

use super::World;
use crate::math::{max, min, on_triangles};
use crate::terrain::{BLOCK, Points, Resolution};
use std::array::from_fn;

pub const QUADS: usize = 32;
/// Ground is culled and drawn in square patches of this many quads a side.
pub const PATCH: usize = 8;
pub const PATCHES: usize = QUADS / PATCH;
/// A patch has this many cells a side. Each is one quad of the next level, onto which its vertices geomorph.
pub const CELLS: usize = PATCH / 2;
/// Vertices along a side, without the apron and with it.
pub const SIDE: usize = QUADS + 1;
const APRON: usize = SIDE + 2;

/// A value for each patch of a tile, by row and then column.
pub type PerPatch<T> = [[T; PATCHES]; PATCHES];

/// The lowest vertex of each cell of a patch. The ground is nowhere under these, so they serve as occluders.
pub type Floors = [[f32; CELLS]; CELLS];

pub type Texels = [[u8; 4]; SIDE * SIDE];

/// A texel of `Tile::water` with no depth and no flow.
pub const NO_WATER: [u8; 4] = [0, 0, 128, 128];

/// The inland water in a patch.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum PatchWater {
    #[default]
    Dry,
    /// A river, or only a bank.
    Shore,
    /// A lake, which may be the plane of the reflection.
    Still { level: f32 },
}

impl PatchWater {
    pub fn is_wet(self) -> bool {
        self != Self::Dry
    }
}

pub struct Tile {
    pub level: usize,
    /// In tiles of its level, from the origin.
    pub at: [i32; 2],
    /// The lowest and highest vertex of the whole, and of each patch, in metres.
    pub range: [f64; 2],
    pub patch_ranges: PerPatch<[f32; 2]>,
    /// Each patch's greatest rise over run.
    pub steepest: PerPatch<f32>,
    pub patch_water: PerPatch<PatchWater>,
    heights: [f64; APRON * APRON],
    /// The height in 24 bits, and the `PLOT`.
    pub relief: Texels,
    /// The normal's x and z, the `CANOPY`, and moss under it or heather in the open.
    pub surface: Texels,
    /// Half the biome's tint, and its `SAND`.
    pub tint: Texels,
    /// The share of each `Flora`. Only placement reads it.
    pub flora: Texels,
    /// The depth of inland water in 16 bits, and its flow east and south.
    pub water: Texels,
    /// The way east and south to the middle of the nearest trail, its `TRAIL_DISTANCE`, and the litter's `NEEDLES`.
    pub floor: Texels,
}

/// Metres between vertices at a level.
#[inline]
pub fn step(level: usize) -> f64 {
    f64::from(1 << level)
}

impl Tile {
    pub const EMPTY: Tile = Tile {
        level: 0,
        at: [0; 2],
        range: [0.0; 2],
        patch_ranges: [[[0.0; 2]; _]; _],
        steepest: [[0.0; _]; _],
        patch_water: [[PatchWater::Dry; _]; _],
        heights: [0.0; _],
        relief: [[0; 4]; _],
        surface: [[0; 4]; _],
        tint: [[0; 4]; _],
        flora: [[0; 4]; _],
        water: [NO_WATER; _],
        floor: [[0; 4]; _],
    };

    fn sample_heights(&mut self, world: &World, level: usize, at: [i32; 2]) {
        self.level = level;
        self.at = at;
        let [west, north] = self.corner();
        let step = step(level);
        let points = Points::grid(APRON, |i, j| [west + (i as f64 - 1.0) * step, north + (j as f64 - 1.0) * step]);
        for (points, heights) in points.zip(self.heights.chunks_mut(BLOCK)) {
            heights.copy_from_slice(&world.heights(&points, Resolution::for_step(step))[..points.len]);
        }
        let union = |[low, high]: [f32; 2], [a, b]: [f32; 2]| [min(a, low), max(b, high)];
        self.patch_ranges = from_fn(|j| {
            from_fn(|i| {
                let rows =
                    (0..=PATCH).map(|row| &self.heights[(j * PATCH + row + 1) * APRON + i * PATCH + 1..][..=PATCH]);
                rows.flatten().map(|&height| [height as f32; 2]).fold([f32::MAX, f32::MIN], union)
            })
        });
        self.range = self.patch_ranges.into_iter().flatten().fold([f32::MAX, f32::MIN], union).map(f64::from);
    }

    /// The north-west corner, in metres.
    pub fn corner(&self) -> [f64; 2] {
        self.at.map(|c| f64::from(c) * QUADS as f64 * step(self.level))
    }

    /// The height of the vertex in a column and row.
    #[inline]
    pub fn height(&self, i: usize, j: usize) -> f64 {
        self.heights[(j + 1) * APRON + i + 1]
    }

    pub fn floors(&self) -> PerPatch<Floors> {
        let lower = |a: f64, b: f64| if a < b { a } else { b };
        let of_row = |i: usize, j: usize| lower(lower(self.height(i, j), self.height(i + 1, j)), self.height(i + 2, j));
        let floor = |i: usize, j: usize| lower(lower(of_row(i, j), of_row(i, j + 1)), of_row(i, j + 2)) as f32;
        from_fn(|row| from_fn(|column| from_fn(|j| from_fn(|i| floor(column * PATCH + 2 * i, row * PATCH + 2 * j)))))
    }

    /// The height of the drawn triangles at a point, given in steps from the corner.
    #[inline]
    pub fn ground(&self, u: f64, v: f64) -> f64 {
        let [i, j] = [u, v].map(|t| (t as u32).min(QUADS as u32 - 1));
        let corners = [(0, 0), (1, 0), (0, 1), (1, 1)].map(|(di, dj)| self.height(i as usize + di, j as usize + dj));
        on_triangles(corners, u - f64::from(i), v - f64::from(j))
    }

    /// The index of the vertex nearest a point, given in steps from the corner.
    #[inline]
    pub fn nearest(u: f64, v: f64) -> usize {
        let [i, j] = [u, v].map(|t| ((t + 0.5) as u32 as usize).min(QUADS));
        j * SIDE + i
    }

    /// The greatest rise over run in a vertex's patch.
    #[inline]
    pub fn steepest_near(&self, vertex: usize) -> f64 {
        let [i, j] = [vertex % SIDE, vertex / SIDE].map(|at| (at / PATCH).min(PATCHES - 1));
        self.steepest[j][i].into()
    }

    /// The gradient at a vertex, by central differences: the rise for each metre east and south.
    #[inline]
    pub fn slope(&self, vertex: usize) -> [f64; 2] {
        let at = (vertex / SIDE + 1) * APRON + vertex % SIDE + 1;
        [1, APRON].map(|next| (self.heights[at + next] - self.heights[at - next]) * (0.5 / step(self.level)))
    }
}
