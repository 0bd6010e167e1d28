//! What lies in a trail's tread: slabs among rocks, steps on a climb, and roots under trees. None is high enough to
//! trip on, so they are only drawn.

use super::things::{Thing, Things};
use super::undergrowth::Scatterer;
use crate::math::{Rng, hash, smoothstep};
use crate::terrain::{CHUNK, Tread};
use crate::world::kind::Kind;
use crate::world::tile::Tile;
use crate::world::tile::texels::NEEDLES;
use glam::{DVec2, Vec3Swizzles};

/// Metres between the places that are tried.
const STRIDE: f64 = 0.62;
/// The rises over run between which steps begin.
const STEPPED: [f64; 2] = [0.2, 0.32];

impl Scatterer<'_> {
    pub fn treads(&self, out: &mut Things) {
        self.mask.world.terrain.each_segment(self.mask.middle, 0.71 * CHUNK, |segment| {
            let way = (segment.to - segment.from) / segment.length();
            let strides = if segment.tread == Tread::Earth { (segment.length() / STRIDE).round() } else { 0.0 };
            for n in 0..strides as i32 {
                let middle = segment.from.lerp(segment.to, f64::from(n) / strides).xz();
                let mut rng = Rng(hash(self.spec.seed, (4.0 * middle.x) as i32, (4.0 * middle.y) as i32));
                let aside = rng.range(-1.0, 1.0);
                let at = middle + way.xz().perp() * 0.3 * aside * aside * aside;
                let [u, v] = (at - DVec2::from(self.corner)).to_array();
                if u.min(v) < 0.0 || u.max(v) >= CHUNK || self.mask.built_over(at.x, at.y, 1.0) {
                    continue;
                }
                let soil = self.soil([u, v]);
                let needles = f64::from(self.tile.floor[Tile::nearest(u, v)][NEEDLES]) / 255.0;
                let rocky = soil.alpine.max(soil.by_cliff) * (1.0 - 0.7 * soil.wood());
                let (kind, scale, skew) =
                    if rng.unit() < smoothstep(STEPPED[0], STEPPED[1], way.y.abs()) * (0.15 + rocky) {
                        (Kind::Slab, rng.range(0.5, 0.8), 0.2)
                    } else if rng.unit() < 0.4 * rocky + 0.015 {
                        (Kind::Slab, rng.range(0.18, 0.45), 1.5)
                    } else if rng.unit() < soil.wood() * (0.025 + 0.12 * needles + 0.15 * way.y.abs()) {
                        (Kind::Roots, rng.range(0.6, 1.15), 0.8)
                    } else {
                        continue;
                    };
                let heading = way.xz() * (rng.unit() - 0.5).signum();
                let thing = Thing::new(kind, 0, [at.x, self.tile.ground(u, v), at.y], scale, rng.bits());
                out.push(thing.rotated(libm::atan2(heading.x, heading.y) + rng.range(-skew, skew)));
            }
        });
    }
}
