//! Cave mouths. Each square of a coarse grid has at most one: a tunnel that enters a hillside and winds
//! down at a walkable slope to a great hall. It never leaves its square, so a point asks only its own.

use crate::world::math::{direction, length};
use glam::DVec3;

/// A whole number of chunks.
pub const SQUARE: f64 = 384.0;
pub const RADIUS: f64 = 3.4;
pub const BENDS: usize = 9;
pub const HALL: [f64; 2] = [27.0, 15.0];

#[derive(Clone, Copy)]
pub struct Mouth {
    /// The tunnel's axis. It starts in the open air, and only its first stretch breaks the surface.
    pub path: [DVec3; BENDS + 1],
}

/// From a point to the nearest point of a line between two others.
pub fn off_line(point: DVec3, from: DVec3, to: DVec3) -> f64 {
    let along = ((point - from).dot(to - from) / from.distance_squared(to)).clamp(0.0, 1.0);
    point.distance(from.lerp(to, along))
}

impl Mouth {
    /// From a point on the map to the mouth.
    pub fn distance(&self, x: f64, z: f64) -> f64 {
        length(x - self.path[0].x, z - self.path[0].z)
    }

    /// Whether the hole in the ground may come within `margin` of a point.
    pub fn opens_within(&self, x: f64, z: f64, margin: f64) -> bool {
        let [from, to] = [self.path[0], self.path[0].lerp(self.path[1], 0.45)].map(|p| p.with_y(0.0));
        off_line(DVec3::new(x, 0.0, z), from, to) < RADIUS + margin
    }

    /// Whether any of the tunnel or hall is near a column.
    pub fn passes_near(&self, x: f64, z: f64) -> bool {
        self.path.iter().any(|p| length(x - p.x, z - p.z) < HALL[0] + 8.0)
    }

    /// From a point to the tunnel's axis.
    pub fn off_axis(&self, point: DVec3) -> f64 {
        self.path.windows(2).map(|ends| off_line(point, ends[0], ends[1])).fold(f64::MAX, f64::min)
    }

    /// Where boulders stand in a horseshoe round the hole, open on the downhill side.
    pub fn boulders(&self) -> impl Iterator<Item = [f64; 2]> {
        let (start, along) = (self.path[0], (self.path[1] - self.path[0]).with_y(0.0).normalize());
        (-5..=5).map(move |n| {
            let [cos, sin] = direction(f64::from(n) * 0.43);
            let at = start + along * (6.0 + 6.5 * cos) + along.cross(DVec3::Y) * 5.2 * sin;
            [at.x, at.z]
        })
    }

    /// How far a point is inside the tunnel or hall, and how far outside the rock that other caves must leave.
    /// The hall's roof and floor draw together by `dripstone`.
    pub fn hollow(&self, x: f64, y: f64, z: f64, dripstone: f64) -> (f64, f64) {
        let end = self.path[BENDS];
        let tunnel = RADIUS - self.off_axis(DVec3::new(x, y, z));
        let (off_middle, above_floor) = (length(x - end.x, z - end.z), y - (end.y - RADIUS));
        let hall = (HALL[1] - length(off_middle * HALL[1] / HALL[0], above_floor) - dripstone)
            .min(above_floor - 0.5 * dripstone);
        let under_hall = (above_floor + 0.5).max(-above_floor - 5.0).max(off_middle - HALL[0]);
        (tunnel.max(hall), (-tunnel - 3.5).min(under_hall))
    }
}
