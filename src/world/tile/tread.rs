//! Paints trails into a tile: as a signed distance for the near ground's shader, and as a tint that shows from afar.

use super::texels::{NO_PLOT, PLOT, PLOT_MARGIN, PLOT_STEPS};
use super::{QUADS, SIDE, Tile, step};
use crate::math::{mix, smoothstep};
use crate::world::World;
use crate::world::trails::{HALF_WIDTH, Tread};
use glam::{DVec2, Vec3Swizzles};

/// Coarser tiles than this have vertices too far apart to show a trail.
const LAST_LEVEL: usize = 2;
/// The tint that turns turf to bare earth, in a tile's bytes.
const EARTH: [f64; 3] = [215.0, 115.0, 215.0];

impl Tile {
    pub(super) fn paint_trails(&mut self, world: &World) {
        if self.level > LAST_LEVEL {
            return;
        }
        let step = step(self.level);
        let corner = DVec2::from(self.corner());
        let half_side = QUADS as f64 * step / 2.0;
        let reach = HALF_WIDTH + step;
        // The metres from each vertex to the nearest trail.
        let mut distances = [f32::MAX; SIDE * SIDE];
        world.each_stretch(corner + half_side, 1.42 * half_side + reach, |stretch| {
            if stretch.tread != Tread::Earth {
                return;
            }
            let low =
                ((stretch.from.min(stretch.to).xz() - reach - corner) / step).ceil().as_ivec2().max([0; 2].into());
            let high =
                ((stretch.from.max(stretch.to).xz() + reach - corner) / step).as_ivec2().min([QUADS as i32; 2].into());
            for (i, j) in (low.y..=high.y).flat_map(|j| (low.x..=high.x).map(move |i| (i, j))) {
                let nearest = &mut distances[j as usize * SIDE + i as usize];
                *nearest = nearest.min(stretch.distance(corner + DVec2::new(i.into(), j.into()) * step) as f32);
            }
        });
        for (vertex, distance) in
            distances.into_iter().map(f64::from).enumerate().filter(|&(_, distance)| distance < reach)
        {
            if self.level == 0 {
                let inside = (HALF_WIDTH - distance + PLOT_MARGIN).max(0.0);
                self.relief[vertex][PLOT] = (f64::from(NO_PLOT) - PLOT_STEPS * inside) as u8;
            }
            let share = smoothstep(reach, 0.0, distance) * (2.0 / step).min(0.8);
            for (tint, earth) in self.tint[vertex].iter_mut().zip(EARTH) {
                *tint = mix(f64::from(*tint), earth, share) as u8;
            }
        }
    }
}
