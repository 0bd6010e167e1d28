//! Detail maps: tiling textures that give shape to what has no mesh of its own. Three channels of each are a normal map
//! with its occlusion.
//!
//! Each begins as a height field, into which shapes are splatted with a depth test.

use super::Random;
use super::textures::{Bitmap, GROUND_ZOOM, fractal};
use crate::math::{max, min};
use glam::{IVec2, Vec2, vec2};

const SIZE: usize = GROUND_ZOOM * super::textures::SIZE;
/// Of each size of slab and of stone: how many there are, and half their length in texels.
const SLABS: [(usize, f32); 4] = [(24, 110.0), (70, 55.0), (170, 24.0), (380, 10.0)];
const STONES: [(usize, f32); 4] = [(22, 24.0), (150, 13.0), (900, 7.0), (4000, 3.5)];
const CROWNS: usize = 900;

/// In texels.
struct HeightField {
    heights: Vec<f32>,
    /// The shade of whatever is on top.
    tones: Vec<f32>,
}

fn index(at: IVec2) -> usize {
    at.y as usize % SIZE * SIZE + at.x as usize % SIZE
}

fn texel(index: usize) -> IVec2 {
    IVec2::new((index % SIZE) as i32, (index / SIZE) as i32)
}

fn sizes(table: [(usize, f32); 4]) -> impl Iterator<Item = f32> {
    table.into_iter().flat_map(|(count, size)| std::iter::repeat_n(size, count))
}

impl HeightField {
    fn flat(height: f32, tone: f32) -> Self {
        Self { heights: vec![height; SIZE * SIZE], tones: vec![tone; SIZE * SIZE] }
    }

    /// Adds a shape at a random place. `shape` gives its height at an offset within `radius`, or less than any there.
    fn splat(&mut self, random: &mut Random, radius: Vec2, tone: f32, shape: impl Fn(Vec2) -> f32) {
        let middle = (vec2(random.range(0.0, 1.0), random.range(0.0, 1.0)) * SIZE as f32).as_ivec2();
        let radius = radius.as_ivec2();
        for y in -radius.y..=radius.y {
            for offset in (-radius.x..=radius.x).map(|x| IVec2::new(x, y)) {
                let texel = index(middle + offset);
                let height = shape(offset.as_vec2());
                self.tones[texel] = if height > self.heights[texel] { tone } else { self.tones[texel] };
                self.heights[texel] = max(height, self.heights[texel]);
            }
        }
    }

    /// Its slopes and shade, with a `fourth` channel. Each texel is occluded by those `around` it that are higher.
    fn bitmap(&self, around: [[i32; 2]; 5], fourth: impl Fn(usize) -> f32) -> Bitmap {
        // Slices of this are the field shifted, so the loops over them vectorise.
        let twice = self.heights.repeat(2);
        let rises = |offset: [i32; 2]| {
            let shift = (offset[1] * SIZE as i32 + offset[0]) as usize % (SIZE * SIZE);
            twice[shift..].iter().zip(&self.heights).map(|(there, here)| there - here)
        };
        let mut occlusion = vec![1.0; SIZE * SIZE];
        for offset @ [x, y] in around {
            let per_texel = 1.0 / (x.abs() + y.abs()) as f32;
            let horizons = rises(offset).map(|rise| (rise * per_texel - 0.3).clamp(0.0, 1.0));
            occlusion.iter_mut().zip(horizons).for_each(|(sum, horizon)| *sum += 0.5 * horizon);
        }
        let bytes = |(n, (east, up)): (usize, (f32, f32))| {
            let [east, up] = [east, up].map(|rise| 0.5 + (rise / 3.0).clamp(-0.45, 0.45));
            [east, up, 0.58 * self.tones[n] / occlusion[n], fourth(n)].map(|share| (255.0 * share) as u8)
        };
        rises([1, 0]).zip(rises([0, 1])).enumerate().map(bytes).collect()
    }
}

/// Tilted slabs, which part along their beds and along slanting joints. Up is +y.
fn slabs(random: &mut Random) -> HeightField {
    let mut field = HeightField::flat(-4.0, 0.9);
    for size in sizes(SLABS) {
        let half = vec2(size * random.range(0.6, 1.0), size * random.range(0.3, 0.8));
        let bed = vec2(random.around(0.12), 1.0);
        let joints = [0; 2].map(|_| vec2(1.0, random.around(0.6)));
        // Most stand out at the foot, and overhang the next.
        let tilt = vec2(random.around(0.32), random.around(0.3) - 0.12);
        let base = random.range(0.0, 14.0);
        let tone = random.range(0.86, 1.14);
        field.splat(random, half * vec2(1.3, 1.15), tone, |off| {
            let inside = min(half.y - off.dot(bed).abs(), half.x - max(off.dot(joints[0]), -off.dot(joints[1])));
            base + off.dot(tilt) - 0.5 * max(7.0 - inside, 0.0) - 5.0 * max(1.0 - inside, 0.0)
        });
    }
    field
}

/// Pointed crowns, as they look from the side: each is lighter towards its top, and hides the foot of the one behind.
fn crowns(random: &mut Random) -> HeightField {
    let mut field = HeightField::flat(0.0, 1.0);
    for _ in 0..CROWNS {
        let radius = random.range(8.0, 15.0);
        let tone = random.range(0.6, 1.0);
        field.splat(random, vec2(radius, 1.6 * radius), tone, |off| {
            let up = off.y / (3.2 * radius) + 0.5;
            let across = off.x / (radius * (1.0 - up * up).max(0.01));
            if across.abs() < 1.0 { 0.15 + 0.85 * up * (1.0 - 0.4 * across * across) } else { 0.0 }
        });
    }
    field
}

/// Bedded rock and, in the fourth channel, the crowns of a far forest.
pub fn rock() -> Bitmap {
    let mut random = Random::new(9);
    let slabs = slabs(&mut random);
    let crowns = crowns(&mut random);
    // Domain warping makes the slabs' ruled edges ragged.
    let warp = fractal(4, SIZE, 4, 4);
    let rough = fractal(8, SIZE, 16, 5);
    let from = |n: usize| index(texel(n) + vec2(9.0 * rough[n], 11.0 * warp[n]).as_ivec2());
    let roughened = |n: usize| (slabs.heights[from(n)] + 4.5 * rough[n], slabs.tones[from(n)] * (1.0 + 0.2 * rough[n]));
    let (heights, tones) = (0..SIZE * SIZE).map(roughened).unzip();
    let rock = HeightField { heights, tones };
    // Light comes from above, so what overhangs a texel shades it most.
    rock.bitmap([[0, 2], [1, 5], [-1, 10], [2, 0], [-2, -1]], |n| crowns.heights[n] * crowns.tones[n])
}

/// Angular stones of every size, with their height in the fourth channel. Earth that rises leaves only the largest.
pub fn stones() -> Bitmap {
    let mut random = Random::new(3);
    let mut field = HeightField::flat(0.0, 0.8);
    for size in sizes(STONES) {
        let size = size * random.range(0.7, 1.0);
        let first = random.angle();
        let side = |n: f32| Vec2::from_angle(first + 1.257 * n + random.around(0.3)) * random.range(1.1, 1.8);
        let sides = [0.0, 1.0, 2.0, 3.0, 4.0].map(side);
        let tilt = vec2(random.around(0.25), random.around(0.25));
        let tone = random.range(0.72, 1.28);
        field.splat(&mut random, Vec2::splat(size), tone, |off| {
            let inside = size - sides.iter().fold(0.0, |most, side| max(off.dot(*side), most));
            min(min(0.72 * size + off.dot(tilt), 0.25 * size + 0.6 * inside), 2.0 * inside)
        });
    }
    field.bitmap([[0, 3], [4, 1], [-3, 2], [2, -3], [-2, -4]], |n| field.heights[n] / 18.0)
}
