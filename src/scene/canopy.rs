//! Ambient occlusion by the canopy: how much of the sky the trees round the eye hide from the ground.
//!
//! Each crown's area is splatted on to the finest cascade of `terrain_shadow.rs`, blurred, and turned into cover by
//! Beer-Lambert's law. So thickets are dark and glades are light where the trees really are.

use super::terrain_shadow::{SIDE, ShadowCascade, step};
use crate::terrain::{CHUNK, corner_of};
use crate::world::kind::ALOFT;
use crate::world::stream::far_trees::FarTrees;
use glam::{DVec2, Vec2, dvec2};

pub struct Canopy {
    /// In each cell: square metres of shade for each of ground.
    density: Box<[f32; SIDE * SIDE]>,
    /// The corner and the count of trees that it was made for.
    made_for: (DVec2, usize),
}

impl Default for Canopy {
    fn default() -> Self {
        Self { density: Box::new([0.0; _]), made_for: (DVec2::NAN, 0) }
    }
}

impl Canopy {
    /// Fills the cascade's alpha, if that has moved or its trees have changed. A tree of scale 1 shades `area` square
    /// metres, which are spread by so many `blurs`.
    pub fn follow(&mut self, pool: &FarTrees, cascade: &mut ShadowCascade, (area, blurs): (f32, usize)) {
        let corner = cascade.corner();
        let half = step(0) * SIDE as f64 / 2.0;
        let off = |at| (DVec2::from(corner_of(at)) + CHUNK / 2.0 - corner - half).abs().max_element();
        let near =
            || pool.slots().take_while(|&(at, _)| off(at) < 2.0 * half).filter(|&(at, _)| off(at) < half + CHUNK);
        let wanted = (corner, near().map(|(_, slot)| pool.trees(slot).x.len()).sum());
        if std::mem::replace(&mut self.made_for, wanted) == wanted {
            return;
        }
        self.density.fill(0.0);
        for tree in near().flat_map(|(_, slot)| pool.trees(slot).iter()).filter(|tree| tree.variant != ALOFT) {
            let at = ((dvec2(tree.x, tree.z) - corner) / step(0) + 0.5).as_vec2();
            if at.cmpge(Vec2::ZERO).all() && at.max_element() < SIDE as f32 {
                self.density[at.y as usize * SIDE + at.x as usize] += area * (tree.scale / step(0)).powi(2) as f32;
            }
        }
        // A binomial blur along rows and then columns. The rim, where it wraps, is never read.
        for stride in [1, SIDE].into_iter().cycle().take(2 * blurs) {
            let last = *self.density;
            for n in stride..SIDE * SIDE - stride {
                self.density[n] = 0.25 * (last[n - stride] + last[n + stride]) + 0.5 * last[n];
            }
        }
        for (texel, &density) in cascade.texels.iter_mut().zip(self.density.iter()) {
            texel[3] = (255.0 * cover(density)) as u8;
        }
        cascade.fresh = true;
    }

    /// From 0 to 1: the mean cover within some metres of a point.
    pub fn around(&self, at: DVec2, metres: f64) -> f32 {
        let offsets = [DVec2::ZERO, DVec2::X, DVec2::Y, -DVec2::X, -DVec2::Y];
        let cells = offsets.map(|offset| ((at + offset * metres - self.made_for.0) / step(0) + 0.5).as_uvec2());
        let densities =
            cells.iter().filter_map(|cell| self.density.chunks(SIDE).nth(cell.y as usize)?.get(cell.x as usize));
        densities.map(|&density| cover(density)).sum::<f32>() / offsets.len() as f32
    }
}

/// Nearly `1 - exp(-density)`, and cheaper.
fn cover(density: f32) -> f32 {
    1.0 - 1.0 / (1.0 + density / 4.0).powi(4)
}
