//! Seeded gradient noise in `f64`: simplex and Perlin noise, and fractal sums (fBm) of them.
//!
//! See <https://www.redblobgames.com/maps/terrain-from-noise/> for making terrain of noise, and
//! <https://0x00019913.github.io/2017/03/07/simplex-noise-skew-factor/> for the simplex lattice.
//!
//! Ours looks up a cell's four gradients in one table, in place of six reads of a permutation, and has no branches. So
//! a loop over a block of points vectorises (SIMD), and gives the bits that a single point does. The lattice repeats
//! every 256 cells.

use crate::formats::reader::Object;
use crate::math::{Rng, hash, mix};

/// Points in a block.
pub const BLOCK: usize = 64;

/// One value for each point of a block.
pub type Lane = [f64; BLOCK];

const SKEW: f64 = 0.366_025_403_784_438_6; // (sqrt 3 - 1) / 2
const UNSKEW: f64 = 0.211_324_865_405_187_13; // (3 - sqrt 3) / 6

/// The twelve gradients, two bits an axis: `01` is +1, `11` is -1.
const GRADIENTS: [u16; 12] =
    [0b0101, 0b1101, 0b0111, 0b1111, 0b0100, 0b1100, 0b0100, 0b1100, 0b0001, 0b0011, 0b0001, 0b0011];

/// Up to `BLOCK` points on the ground plane, as a struct-of-arrays.
#[derive(Clone)]
pub struct Points {
    pub x: Lane,
    pub z: Lane,
    pub len: usize,
}

impl Points {
    /// The first `BLOCK` points of `points`.
    pub fn of(points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        let mut block = Self { x: [0.0; BLOCK], z: [0.0; BLOCK], len: 0 };
        for [x, z] in points.into_iter().take(BLOCK) {
            block.x[block.len] = x;
            block.z[block.len] = z;
            block.len += 1;
        }
        block
    }

    /// Cuts `points` into blocks.
    pub fn blocks(mut points: impl Iterator<Item = [f64; 2]>) -> impl Iterator<Item = Points> {
        std::iter::from_fn(move || Some(Points::of(&mut points)).filter(|block| block.len > 0))
    }

    /// The value at each of any number of points, from a function that works on a block at a time.
    pub fn sample<T>(
        points: impl Iterator<Item = [f64; 2]>,
        values: impl Fn(&Points) -> [T; BLOCK],
    ) -> impl Iterator<Item = T> {
        Self::blocks(points).flat_map(move |block| values(&block).into_iter().take(block.len))
    }

    /// A square grid of `side` by `side` points in blocks, row by row. `at` gives a column's x and a row's z.
    pub fn grid(side: usize, at: impl Fn(usize, usize) -> [f64; 2]) -> impl Iterator<Item = Points> {
        let rows = (0..side).flat_map(move |row| (0..side).map(move |column| (column, row)));
        Self::blocks(rows.map(move |(column, row)| at(column, row)))
    }

    /// A lane of `value(i)` for each point.
    #[inline(always)]
    pub fn map(&self, mut value: impl FnMut(usize) -> f64) -> Lane {
        let mut lane = [0.0; BLOCK];
        for (i, out) in lane.iter_mut().enumerate().take(self.len) {
            *out = value(i);
        }
        lane
    }

    /// Domain warping: each point moved by `amount` times its own `dx` and `dz`.
    pub fn moved(&self, dx: &Lane, dz: &Lane, amount: f64) -> Points {
        Points { x: self.map(|i| self.x[i] + dx[i] * amount), z: self.map(|i| self.z[i] + dz[i] * amount), ..*self }
    }
}

/// Fractal Brownian motion: octaves of noise, each `lacunarity` times finer and `persistence` times weaker than the
/// last.
#[derive(Clone, Copy, Default)]
pub struct Fractal {
    pub scale: f64,
    pub octaves: u32,
    pub persistence: f64,
    pub lacunarity: f64,
}

impl Fractal {
    pub const fn new(scale: f64, octaves: u32) -> Self {
        Self { scale, octaves, persistence: 0.5, lacunarity: 2.0 }
    }

    /// Reads the keys `octaves`, `persistence` and `lacunarity`, each with a default.
    pub fn read(o: &Object, scale: f64, octaves: u32) -> Self {
        Self {
            scale,
            octaves: o.maybe("octaves").map_or(octaves, |field| field.whole(1, 10)),
            persistence: o.number_or("persistence", 0.0, 1.0, 0.5),
            lacunarity: o.number_or("lacunarity", 1.0, 4.0, 2.0),
        }
    }

    /// Sums `octave(scale)` over the octaves, normalised to the range of a single octave.
    pub fn sum(&self, points: &Points, octave: impl Fn(f64) -> Lane) -> Lane {
        let mut sum = [0.0; BLOCK];
        let mut total = 0.0;
        let mut weight = 1.0;
        let mut scale = self.scale;
        for _ in 0..self.octaves {
            sum.iter_mut().zip(&octave(scale)[..points.len]).for_each(|(sum, noise)| *sum += noise * weight);
            total += weight;
            weight *= self.persistence;
            scale *= self.lacunarity;
        }
        points.map(|i| sum[i] / total)
    }
}

/// One seeded noise. `cells` holds the gradients at the four corners of every lattice cell.
pub struct Noise {
    cells: Box<[u16; 256 * 256]>,
}

impl Noise {
    pub fn new(seed: u32) -> Self {
        let mut order: [u8; 256] = std::array::from_fn(|i| i as u8);
        // A Fisher-Yates shuffle.
        let mut rng = Rng(seed);
        for i in 0..255 {
            order.swap(i, i + (rng.unit() * (256 - i) as f64) as usize);
        }
        let gradient = |i: usize| GRADIENTS[usize::from(order[i % 256]) % 12];
        let pairs: [u16; 512] = std::array::from_fn(|i| gradient(i) << 4 | gradient(i + 1));
        let mut cells = Box::new([0; 256 * 256]);
        for (j, row) in cells.chunks_exact_mut(256).enumerate() {
            let near = &pairs[usize::from(order[j])..];
            let far = &pairs[usize::from(order[(j + 1) % 256])..];
            for ((cell, near), far) in row.iter_mut().zip(near).zip(far) {
                *cell = near << 8 | far;
            }
        }
        Self { cells }
    }

    /// The lattice cell under a point: its low corner, and its gradients in the top 16 bits, in the order
    /// (0,0) (1,0) (0,1) (1,1).
    #[inline(always)]
    fn cell(&self, x: f64, z: f64) -> (f64, f64, u64) {
        // Adding 1.5 * 2^52 rounds to a whole number and leaves it in the low bits. Unlike `floor` and
        // `as`, that is a vector instruction on every processor.
        const ROUND: f64 = 6_755_399_441_055_744.0;
        let floor = |v: f64| (v + ROUND) - if (v + ROUND) - ROUND > v { 1.0 } else { 0.0 };
        let i = floor(x);
        let j = floor(z);
        let index = (j.to_bits() & 255) << 8 | i.to_bits() & 255;
        (i - ROUND, j - ROUND, u64::from(self.cells[index as usize]) << 48)
    }

    /// Simplex noise at one point, in about [-1, 1].
    #[inline(always)]
    pub fn simplex_at(&self, x: f64, z: f64) -> f64 {
        let skew = (x + z) * SKEW;
        let (i, j, corners) = self.cell(x + skew, z + skew);
        let unskew = (i + j) * UNSKEW;
        let x = x - (i - unskew);
        let z = z - (j - unskew);
        let (step, middle) = if x > z { (1.0, corners << 4) } else { (0.0, corners << 8) };
        35.0 * (corner(corners, x, z)
            + corner(middle, x - step + UNSKEW, z + step + (UNSKEW - 1.0))
            + corner(corners << 12, x + (2.0 * UNSKEW - 1.0), z + (2.0 * UNSKEW - 1.0)))
    }

    /// Perlin noise at one point, in [-1, 1]. It is 0 at whole coordinates.
    #[inline(always)]
    pub fn perlin_at(&self, x: f64, z: f64) -> f64 {
        let (i, j, corners) = self.cell(x, z);
        let x = x - i;
        let z = z - j;
        let near = mix(twice_dot(corners, x, z), twice_dot(corners << 4, x - 1.0, z), fade(x));
        let far = mix(twice_dot(corners << 8, x, z - 1.0), twice_dot(corners << 12, x - 1.0, z - 1.0), fade(x));
        0.5 * mix(near, far, fade(z))
    }

    /// Simplex noise at each point times `scale` plus `shift`.
    pub fn simplex(&self, points: &Points, scale: f64, shift: f64) -> Lane {
        simd_dispatch(
            #[inline(always)]
            || self.block::<true>(points, scale, shift),
        )
    }

    /// Perlin noise at each point times `scale` plus `shift`.
    pub fn perlin(&self, points: &Points, scale: f64, shift: f64) -> Lane {
        simd_dispatch(
            #[inline(always)]
            || self.block::<false>(points, scale, shift),
        )
    }

    /// `simplex` without SIMD dispatch, for tests and benchmarks to compare with.
    #[cfg(feature = "internals")]
    pub fn simplex_baseline(&self, points: &Points, scale: f64, shift: f64) -> Lane {
        self.block::<true>(points, scale, shift)
    }

    #[inline(always)]
    fn block<const SIMPLEX: bool>(&self, points: &Points, scale: f64, shift: f64) -> Lane {
        let mut lane = [0.0; BLOCK];
        for (i, out) in lane.iter_mut().enumerate().take(points.len) {
            let x = points.x[i] * scale + shift;
            let z = points.z[i] * scale + shift;
            *out = if SIMPLEX { self.simplex_at(x, z) } else { self.perlin_at(x, z) };
        }
        lane
    }
}

/// Runtime SIMD dispatch: runs `work` compiled for AVX2 where the processor has it. Rust never fuses a multiply with an
/// add, so the bits are the same either way.
#[inline(always)]
pub fn simd_dispatch<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: vector boundary. The processor was just seen to have AVX2.
        return unsafe { with_avx2(work) };
    }
    work()
}

/// Twice what one corner of a simplex adds, from an offset.
#[inline(always)]
fn corner(gradient: u64, x: f64, z: f64) -> f64 {
    let falloff = 0.5 - x * x - z * z;
    let falloff = if falloff > 0.0 { falloff } else { 0.0 };
    (falloff * falloff) * (falloff * falloff) * twice_dot(gradient, x, z)
}

/// Twice the dot product with the gradient in the top four bits. Two bits at the top of an `f64` read as
/// 0, +2 or -2, which spares a table.
#[inline(always)]
fn twice_dot(gradient: u64, x: f64, z: f64) -> f64 {
    f64::from_bits(gradient & 3 << 62) * x + f64::from_bits(gradient << 2 & 3 << 62) * z
}

/// Perlin's quintic fade curve.
#[inline(always)]
fn fade(t: f64) -> f64 {
    t * t * t * (t * (t * 6.0 - 15.0) + 10.0)
}

/// Value noise in three dimensions, in [-1, 1].
pub fn value_noise_3d(seed: u32, x: f64, y: f64, z: f64) -> f64 {
    let floor = |v: f64| v as i32 - i32::from(v < f64::from(v as i32));
    let i = floor(x);
    let j = floor(y);
    let k = floor(z);
    let [u, v, w] = [x - f64::from(i), y - f64::from(j), z - f64::from(k)].map(|t| t * t * (3.0 - 2.0 * t));
    let corner = |di, dj, dk| f64::from(hash(seed.wrapping_add((j + dj) as u32), i + di, k + dk) as i32);
    let row = |dj, dk| mix(corner(0, dj, dk), corner(1, dj, dk), u);
    mix(mix(row(0, 0), row(0, 1), w), mix(row(1, 0), row(1, 1), w), v) / 2_147_483_648.0
}
