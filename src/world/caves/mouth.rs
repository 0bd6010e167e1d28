//! Cave mouths. Each square of a coarse grid has at most one: a tunnel that enters a crag on a hillside and winds
//! down at a walkable slope to a great hall. It never leaves its square, so a point asks only its own.

use crate::math::{length, nearest_on, smoothstep};
use crate::terrain::noise::value_noise_3d;
use glam::{DVec2, DVec3, Vec3Swizzles};

/// The side of a square in metres: a whole number of chunks.
pub const SQUARE: f64 = 384.0;
/// The tunnel's radius in metres.
pub const RADIUS: f64 = 3.4;
pub const BENDS: usize = 9;
/// The hall's radius and height.
pub const HALL: [f64; 2] = [27.0, 15.0];
/// Metres from one bend of a tunnel to the next, and the fall of each metre.
pub const SEGMENT: f64 = 24.0;
pub const DESCENT: f64 = 0.31;
/// The hole that is cut in the ground for the crag to fill, as a capsule: its radius, and the metres into the hill at
/// which it begins and ends.
pub const CUT: [f64; 3] = [4.6, 3.0, 9.0];
/// The circle that holds the crag: its radius, and the metres into the hill of its centre.
pub const CRAG: [f64; 2] = [15.0, 8.0];

#[derive(Clone, Copy)]
pub struct Mouth {
    /// The tunnel's axis. It starts in the open air, and only its first segment breaks the surface.
    pub path: [DVec3; BENDS + 1],
}

/// The closest point to `point` on a line segment.
pub fn along_line(point: DVec3, from: DVec3, to: DVec3) -> DVec3 {
    from.lerp(to, ((point - from).dot(to - from) / from.distance_squared(to).max(1e-9)).clamp(0.0, 1.0))
}

impl Mouth {
    /// From a point on the map to the mouth.
    pub fn distance(&self, x: f64, z: f64) -> f64 {
        length(x - self.path[0].x, z - self.path[0].z)
    }

    /// Whether the ground that is kept clear of trees comes within `margin` of a point.
    pub fn opens_within(&self, x: f64, z: f64, margin: f64) -> bool {
        let ends = [self.path[0].xz(), self.path[0].lerp(self.path[1], 0.45).xz()];
        nearest_on(ends, DVec2::new(x, z)).distance(DVec2::new(x, z)) < RADIUS + margin
    }

    /// The point on the tunnel's axis that is some metres into the hill.
    pub fn inward(&self, metres: f64) -> DVec3 {
        self.path[0].lerp(self.path[1], metres / SEGMENT)
    }

    /// The crag's column at a point whose ground is at `surface`, if it has one.
    pub fn crag(&self, x: f64, z: f64, surface: f64) -> Option<Crag> {
        let at = DVec2::new(x, z) - self.path[0].xz();
        let ahead = (self.path[1] - self.path[0]).xz() / SEGMENT;
        let into = at.dot(ahead);
        let aside = at.perp_dot(ahead);
        let edge = CRAG[0] - length(into - CRAG[1], aside);
        let off_cut = length(into - into.clamp(CUT[1], CUT[2]), aside) - CUT[0];
        // The crag's skin of rock covers the cut, and sinks under the ground beyond it.
        let ragged = 1.0 + value_noise_3d(13, x / 2.6, 0.0, z / 2.6);
        let skin = surface + 0.12 + 0.15 * ragged - 1.8 * smoothstep(0.3, 2.8, off_cut - 1.2 * ragged);
        let brow = self.path[0].y + 4.4 - 0.3 * (into - 4.0).max(0.0) - 0.05 * aside * aside;
        let face = into - 2.0 + 0.02 * aside * aside;
        (edge > -2.0).then_some(Crag { x, z, skin, brow, inside: face.min(edge - 2.0) })
    }
}

/// One column of the rock that a mouth opens in. It stands on the ground, and changes no height.
#[derive(Clone, Copy)]
pub struct Crag {
    x: f64,
    z: f64,
    skin: f64,
    brow: f64,
    /// Metres behind its face.
    inside: f64,
}

impl Crag {
    pub fn density(&self, y: f64) -> f64 {
        // Beds of rock that stand out from one another, and dip a little.
        let beds = value_noise_3d(11, self.x / 6.0, (y + 0.15 * self.x) / 1.3, self.z / 6.0);
        let blocks = value_noise_3d(12, self.x / 3.2, y / 5.0, self.z / 3.2);
        (self.skin - y).max((self.brow + 1.3 * blocks - y).min(self.inside + 0.9 * beds + 0.8 * blocks))
    }

    /// No part of it is higher than this.
    pub fn top(&self) -> f64 {
        self.skin.max(if self.inside > -1.7 { self.brow + 1.3 } else { f64::MIN })
    }
}
