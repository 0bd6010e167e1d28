//! Small maths that gives the same bits on every platform.
//!
//! `world` uses only IEEE arithmetic, `sqrt` and the `libm` crate. The standard library's `sin`, `powf` and
//! `exp` call the platform's own, which differ in the last bit between native and wasm.

use glam::DVec2;

/// In radians. Points that each turn by it make a sunflower spiral, which covers a disc evenly.
pub const GOLDEN_ANGLE: f64 = 2.399_963_229_728_653;

pub fn mix(a: f64, b: f64, t: f64) -> f64 {
    a + (b - a) * t
}

/// The Hermite step from 0 at `from` to 1 at `to`. Unlike in GLSL, `from` may be the greater.
pub fn smoothstep(from: f64, to: f64, x: f64) -> f64 {
    let t = ((x - from) / (to - from)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

/// The linear step from 0 at `from` to 1 at `to`, which may be the lower.
#[inline]
pub fn ramp(from: f32, to: f32, x: f32) -> f32 {
    ((x - from) / (to - from)).clamp(0.0, 1.0)
}

pub fn length(x: f64, z: f64) -> f64 {
    (x * x + z * z).sqrt()
}

/// How far along a segment its nearest point to `at` is, from 0 to 1.
#[inline(always)]
pub fn nearest_share([from, to]: [DVec2; 2], at: DVec2) -> f64 {
    ((at - from).dot(to - from) / from.distance_squared(to).max(1e-9)).clamp(0.0, 1.0)
}

/// The point of a segment that is nearest to `at`.
#[inline]
pub fn nearest_on(ends @ [from, to]: [DVec2; 2], at: DVec2) -> DVec2 {
    from.lerp(to, nearest_share(ends, at))
}

/// Interpolates over the two triangles of a quad whose corners are in row order. The diagonal joins the first and the
/// last.
pub fn on_triangles([a, b, c, d]: [f64; 4], u: f64, v: f64) -> f64 {
    if u > v { a + (b - a) * u + (d - b) * v } else { a + (d - c) * u + (c - a) * v }
}

/// The least and the greatest of some numbers.
pub fn min_max(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    values.into_iter().fold([f64::MAX, f64::MIN], |[low, high], value| [low.min(value), high.max(value)])
}

/// `min` and `max` without the standard ones' NaN handling, which doubles their cost.
#[inline(always)]
pub fn min(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

#[inline(always)]
pub fn max(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

/// The index of the cell that holds `at`, clamped to `0..=count`, for a `count` under 256. Adding 2^23 leaves the
/// rounded value in the low bits of the float, which vectorises where `as` does not.
#[inline(always)]
pub fn cell_index(at: f32, count: usize) -> usize {
    ((min(max(at - 0.5, 0.0), count as f32) + 8_388_608.0).to_bits() & 255) as usize
}

/// The unit vector `[cos, sin]` of an angle in radians.
pub fn direction(angle: f64) -> [f64; 2] {
    let (sin, cos) = libm::sincos(angle);
    [cos, sin]
}

/// Mixes a seed and two whole numbers into 32 well-spread bits.
pub fn hash(seed: u32, a: i32, b: i32) -> u32 {
    let mut h = seed.wrapping_mul(0x9E37_79B1) ^ (a as u32).wrapping_mul(0x85EB_CA6B);
    h = (h ^ h >> 15).wrapping_add((b as u32).wrapping_mul(0xC2B2_AE35)).wrapping_mul(0x2C1B_3C6D);
    h = (h ^ h >> 13).wrapping_mul(0x297A_2D39);
    h ^ h >> 16
}

pub fn hash_text(text: &str) -> u32 {
    text.bytes().fold(0, |code, byte| hash(code, byte.into(), 0))
}

/// The mulberry32 random number generator. Placement uses it, so that no world depends on another crate's sequence.
pub struct Rng(pub u32);

impl Rng {
    pub fn bits(&mut self) -> u32 {
        self.0 = self.0.wrapping_add(0x6D2B_79F5);
        let mut t = (self.0 ^ self.0 >> 15).wrapping_mul(self.0 | 1);
        t ^= t.wrapping_add((t ^ t >> 7).wrapping_mul(t | 61));
        t ^ t >> 14
    }

    /// Uniform in [0, 1).
    pub fn unit(&mut self) -> f64 {
        f64::from(self.bits()) / 4_294_967_296.0
    }

    pub fn range(&mut self, low: f64, high: f64) -> f64 {
        mix(low, high, self.unit())
    }

    /// A whole number from 0 to `count - 1`.
    pub fn below(&mut self, count: u8) -> u8 {
        (self.unit() * f64::from(count)) as u8
    }
}

/// A stable sort for work outside frames, since it allocates. Every caller shares one copy of the standard library's
/// sort, which would otherwise be 10 kB of the page for each.
pub fn sort_by_key<T>(items: &mut [T], key: impl Fn(&T) -> [i64; 3]) {
    items.sort_by_cached_key(key);
}
