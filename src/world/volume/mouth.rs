//! Cave mouths. Each square of a coarse grid has at most one: a tunnel that enters a hillside and winds
//! down at a walkable slope to a great hall. It never leaves its square, so a point asks only its own.

use super::caves::ROOF;
use crate::world::World;
use crate::world::math::{Dice, direction, hash, length};
use crate::world::noise::Points;
use crate::world::zones::Built;
use glam::DVec3;

/// A whole number of chunks.
pub const SQUARE: f64 = 384.0;
pub const RADIUS: f64 = 3.4;
const BENDS: usize = 9;
const STRETCH: f64 = 24.0;
const DESCENT: f64 = 0.31;
const HALL: [f64; 2] = [27.0, 15.0];
const TRIES: usize = 20;

pub type Found = ([i32; 2], Option<Mouth>);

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

impl World {
    /// The mouth of the square that holds a point.
    pub fn mouth_at(&self, x: f64, z: f64) -> Option<Mouth> {
        let (volume, _) = self.deep().filter(|(_, land)| land.caves)?;
        let square = [x, z].map(|v| (v / SQUARE).floor() as i32);
        let mut recent = volume.mouths.lock().ok()?;
        let entry = &mut recent[(square[1].rem_euclid(8) * 8 + square[0].rem_euclid(8)) as usize];
        entry.take_if(|found| found.0 != square);
        entry
            .get_or_insert_with(|| (square, Mouth::find(self, square, Dice(hash(volume.seed, square[0], square[1])))))
            .1
    }

    /// The mouths of the four squares around a point, which include all within half a square of it.
    pub fn mouths_near(&self, x: f64, z: f64) -> impl Iterator<Item = Mouth> {
        let corners = [[-0.5, -0.5], [0.5, -0.5], [-0.5, 0.5], [0.5, 0.5]].into_iter();
        corners.filter_map(move |[dx, dz]| self.mouth_at(x + dx * SQUARE, z + dz * SQUARE))
    }
}

impl Mouth {
    fn find(world: &World, square: [i32; 2], mut dice: Dice) -> Option<Mouth> {
        let middle = square.map(|c| (f64::from(c) + 0.5) * SQUARE);
        let spots = [(); TRIES].map(|()| middle.map(|v| v + dice.range(-0.33, 0.33) * SQUARE));
        let heights =
            world.natural_heights(&Points::of(spots.iter().flat_map(|&[x, z]| [[x, z], [x + 4.0, z], [x, z + 4.0]])));
        spots.iter().zip(heights.chunks(3)).find_map(|(&[x, z], h)| {
            let (east, south) = ((h[1] - h[0]) / 4.0, (h[2] - h[0]) / 4.0);
            let hillside = (0.27..0.8).contains(&length(east, south));
            if !hillside || h[0] < world.spec.shore_level + 3.0 || h[0] > world.spec.altitude.treeline {
                return None;
            }
            let mut heading = libm::atan2(south, east);
            let mut path = [DVec3::new(x, h[0] + RADIUS - 0.3, z); BENDS + 1];
            let curl = if dice.unit() < 0.5 { -0.3 } else { 0.3 };
            for n in 1..=BENDS {
                // The last stretch is level and starts outside the hall, so that the two floors meet with no step.
                let ([cos, sin], (run, drop)) =
                    (direction(heading), if n < BENDS { (STRETCH, DESCENT) } else { (HALL[0] + 4.0, 0.0) });
                path[n] = path[n - 1] + run * DVec3::new(cos, -drop, sin);
                heading += curl + dice.range(-0.45, 0.45);
            }
            Some(Mouth { path }).filter(|mouth| mouth.fits(world, middle))
        })
    }

    /// Whether the tunnel stays in its square, under a roof, and clear of the rivers' level and of flat zones.
    fn fits(&self, world: &World, middle: [f64; 2]) -> bool {
        let along = |n: usize| self.path[1 + n / 4].lerp(self.path[(2 + n / 4).min(BENDS)], (n % 4) as f64 / 4.0);
        let points = Points::of((0..=4 * (BENDS - 1)).map(|n| [along(n).x, along(n).z]));
        let (heights, [first, .., hall]) = (world.natural_heights(&points), self.path);
        let inside = |p: &DVec3| (p.x - middle[0]).abs().max((p.z - middle[1]).abs()) < SQUARE / 2.0 - HALL[0] - 8.0;
        let levelled = world.zones.near(first.x, first.z).any(|zone| !matches!(zone.built, Built::Cabin(_)));
        self.path.iter().all(inside)
            && !levelled
            && (0..points.len).all(|n| heights[n] - along(n).y > ROOF)
            && heights[points.len - 1] - hall.y > 55.0
            && hall.y > super::caves::river_level(world) + 16.0
    }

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
        let (point, end) = (DVec3::new(x, y, z), self.path[BENDS]);
        let tunnel = RADIUS - self.off_axis(point);
        let (off_middle, above_floor) = (length(x - end.x, z - end.z), y - (end.y - RADIUS));
        let hall = (HALL[1] - length(off_middle * HALL[1] / HALL[0], above_floor) - dripstone)
            .min(above_floor - 0.5 * dripstone);
        let under_hall = (above_floor + 0.5).max(-above_floor - 5.0).max(off_middle - HALL[0]);
        (tunnel.max(hall), (-tunnel - 3.5).min(under_hall))
    }
}
