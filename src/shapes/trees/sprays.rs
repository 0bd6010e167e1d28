//! The atlas of sprays: a twig of each species with its leaves, and bare ones. Each grows up its cell from the middle
//! of the first row. A texel has its shade in green and its coverage in alpha.

use crate::shapes::Random;
use crate::shapes::textures::{Bitmap, Canvas, SIZE};
use glam::{Vec2, vec2};
use std::f32::consts::PI;
use super::species::{SPECIES, Twig};

pub const COLUMNS: usize = 4;
pub const ROWS: usize = (DEAD_TWIGS + 1).div_ceil(COLUMNS);
/// The cells that follow those of the species.
pub const TWIGS: usize = SPECIES.len();
pub const DEAD_TWIGS: usize = TWIGS + 1;
/// In texels: nothing comes nearer than this to a cell's edge, where mipmaps blend in the next.
const MARGIN: f32 = 5.0;

const BARE: Twig =
    Twig { forks: [7, 4], angle: 0.62, thickness: 2.4, leaf: [0.0; 2], spacing: 99.0, splay: 0.0, bare: 1.0 };

pub fn atlas() -> Bitmap {
    let mut atlas = vec![[0; 4]; COLUMNS * ROWS * SIZE * SIZE];
    let dead = Twig { forks: [6, 2], angle: 0.9, thickness: 1.8, ..BARE };
    for (cell, pattern) in SPECIES.iter().map(|species| species.twig).chain([BARE, dead]).enumerate() {
        // What is not painted has a leaf's shade, so that mipmaps have no dark fringe.
        let mut canvas = Canvas::new(1.0);
        let length = SIZE as f32 - 2.0 * MARGIN - pattern.leaf[0];
        pattern.twig(&mut canvas, &mut Random::new(cell as u32), vec2(SIZE as f32 / 2.0, MARGIN), Vec2::Y * length, 0);
        let first = (cell / COLUMNS * SIZE * COLUMNS + cell % COLUMNS) * SIZE;
        for (n, (shade, cover)) in canvas.bytes(false).zip(&canvas.cover).enumerate() {
            atlas[first + n / SIZE * COLUMNS * SIZE + n % SIZE] = [0, shade, 0, (cover * 255.0) as u8];
        }
    }
    atlas
}

impl Twig {
    fn twig(&self, canvas: &mut Canvas, random: &mut Random, from: Vec2, along: Vec2, depth: usize) {
        let inset = MARGIN + self.leaf[0];
        let to = (from + along).clamp(Vec2::splat(inset), Vec2::splat(SIZE as f32 - inset));
        let along = to - from;
        canvas.stroke(from, to, self.thickness * [1.0, 0.6, 0.42][depth], if self.bare < 1.0 { 0.4 } else { 1.0 }, 1.0);
        let forks = self.forks.get(depth).copied().unwrap_or(0);
        for n in 0..forks {
            let share = 0.08 + 0.8 * (n as f32 + random.range(0.0, 0.7)) / forks as f32;
            // Side twigs are longest a third of the way up, which gives a spray the outline of a leaf.
            let size = [0.58, 0.42][depth] * (PI * (0.25 + 0.7 * share)).sin() * random.range(0.75, 1.1);
            let turn = Vec2::from_angle([1.0, -1.0][n % 2] * (self.angle + random.around(0.18)));
            self.twig(canvas, random, from + along * share, turn.rotate(along) * size, depth + 1);
        }
        let tone = random.range(0.8, 1.2);
        let leafy = (1.0 - self.bare) * along.length().min(70.0 + 200.0 * (1.0 - 2.0 * self.bare).max(0.0));
        for n in 0..(leafy / self.spacing).ceil() as usize {
            let from_tip = n as f32 * self.spacing;
            let turn = Vec2::from_angle([1.0, -1.0][n % 2] * self.splay * random.range(0.15, 1.0));
            let leaf = turn.rotate(along.normalize_or(Vec2::Y)) * self.leaf[0] * random.range(0.7, 1.0);
            // New growth at the tips is paler.
            let shade = tone * random.range(0.75, 1.2) * (1.25 - 0.35 * (from_tip / 25.0).min(1.0));
            let root = (to - along.normalize_or(Vec2::Y) * from_tip).max(Vec2::splat(inset));
            canvas.leaf(root, leaf, self.leaf[1], shade);
        }
    }
}
