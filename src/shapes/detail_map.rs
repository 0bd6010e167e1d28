//! The detail map: a tiling texture that gives shape to what has no mesh of its own. Three channels are fractured rock,
//! as a normal map with its occlusion, and the fourth is the crowns of a far forest.
//!
//! Both begin as a height field, into which shapes are splatted with a depth test.

use super::Random;
use super::textures::{Bitmap, SIZE, fractal};
use glam::{IVec2, Vec2, vec2};

/// Of each size of slab: how many there are, and half their length in texels.
const SLABS: [(usize, f32); 4] = [(30, 50.0), (80, 24.0), (220, 11.0), (500, 5.0)];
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

impl HeightField {
    fn flat(height: f32) -> Self {
        Self { heights: vec![height; SIZE * SIZE], tones: vec![1.0; SIZE * SIZE] }
    }

    /// Adds a shape at a random place. `shape` gives its height at an offset within `radius`, if it covers that.
    fn splat(&mut self, random: &mut Random, radius: Vec2, tone: f32, shape: impl Fn(Vec2) -> Option<f32>) {
        let middle = (vec2(random.range(1.0, 2.0), random.range(1.0, 2.0)) * SIZE as f32).as_ivec2();
        let radius = radius.as_ivec2();
        for offset in (-radius.y..=radius.y).flat_map(|y| (-radius.x..=radius.x).map(move |x| IVec2::new(x, y))) {
            let texel = index(middle + offset);
            if let Some(height) = shape(offset.as_vec2())
                && height > self.heights[texel]
            {
                self.heights[texel] = height;
                self.tones[texel] = tone;
            }
        }
    }
}

/// Tilted slabs, which part along their beds and along slanting joints. Up is +y.
fn rock(random: &mut Random) -> HeightField {
    let mut field = HeightField::flat(-4.0);
    for size in SLABS.into_iter().flat_map(|(count, size)| std::iter::repeat_n(size, count)) {
        let half = vec2(size * random.range(0.6, 1.0), size * random.range(0.45, 0.95));
        let bed = vec2(random.around(0.35), 1.0);
        let joints = [0; 2].map(|_| vec2(1.0, random.around(0.7)));
        let tilt = vec2(random.around(0.42), random.around(0.45) - 0.08);
        // One corner has split off.
        let split = Vec2::from_angle(random.angle());
        let base = random.range(0.0, 9.0);
        let tone = random.range(0.84, 1.16);
        field.splat(random, half * 1.5, tone, |off| {
            let inside = (half.y - off.dot(bed).abs()).min(half.x - off.dot(joints[0]).max(-off.dot(joints[1])));
            let face = base + off.dot(tilt) - 0.6 * (off.dot(split) - 0.2 * half.y).max(0.0);
            (inside > 0.0).then_some(face - 1.0 * (1.8 - inside).max(0.0))
        });
    }
    field
}

/// Pointed crowns, as they look from the side: each is lighter towards its top, and hides the foot of the one behind.
fn crowns(random: &mut Random) -> HeightField {
    let mut field = HeightField::flat(0.0);
    for _ in 0..CROWNS {
        let radius = random.range(4.0, 7.5);
        let tone = random.range(0.6, 1.0);
        field.splat(random, vec2(radius, 1.6 * radius), tone, |off| {
            let up = off.y / (3.2 * radius) + 0.5;
            let across = off.x / (radius * (1.0 - up * up).max(0.01));
            (across.abs() < 1.0).then_some(0.15 + 0.85 * up * (1.0 - 0.4 * across * across))
        });
    }
    field
}

pub fn bitmap() -> Bitmap {
    let mut random = Random::new(9);
    let mut rock = rock(&mut random);
    let crowns = crowns(&mut random);
    let rough = fractal(4, 16, 4);
    rock.heights.iter_mut().zip(&rough).for_each(|(height, rough)| *height += 1.3 * rough);
    let texel = |n: usize| {
        let at = IVec2::new((n % SIZE) as i32, (n / SIZE) as i32) + SIZE as i32;
        let rise = |x: i32, y: i32| rock.heights[index(at + IVec2::new(x, y))] - rock.heights[n];
        let slope = (vec2(rise(1, 0) - rise(-1, 0), rise(0, 1) - rise(0, -1)) / 2.0).clamp_length_max(1.0);
        // Light comes from above, so what overhangs a texel shades it most.
        let around = [(0, 1), (0, 3), (1, 5), (1, 0), (-1, 0), (0, -1)];
        let occlusion: f32 =
            around.iter().map(|&(x, y)| (rise(x, y) / (x.abs() + y.abs()) as f32 - 0.5).clamp(0.0, 1.0)).sum();
        let shade = rock.tones[n] * (1.0 + 0.14 * rough[n]) / (1.0 + 0.36 * occlusion);
        let crown = crowns.heights[n] * crowns.tones[n];
        [0.5 + slope.x / 3.0, 0.5 + slope.y / 3.0, 0.56 * shade, crown].map(|share| (255.0 * share) as u8)
    };
    (0..SIZE * SIZE).map(texel).collect()
}
