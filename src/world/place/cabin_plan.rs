//! The ground plan of a cabin: walls, door and garden. Its own axes have the ridge along x and the door in +z.

use super::things::Thing;
use crate::math::{Rng, direction};

pub const DOOR_WIDTH: f64 = 1.0;
/// How far the roof reaches past the walls, and how thick it is.
pub const EAVES: f64 = 0.5;
pub const ROOF_THICKNESS: f64 = 0.08;

/// The measurements of one cabin in metres, all from its seed.
#[derive(Clone, Copy)]
pub struct CabinPlan {
    /// Between the walls' centre lines.
    pub width: f64,
    pub depth: f64,
    pub log_radius: f64,
    /// Logs in a wall.
    pub courses: usize,
    /// The x of the door's middle.
    pub door: f64,
    origin: [f64; 2],
    facing: [f64; 2],
}

impl CabinPlan {
    pub fn of(cabin: &Thing) -> Self {
        let mut rng = Rng(cabin.seed);
        let width = rng.range(2.5, 5.0);
        let depth = rng.range(2.0, 4.0);
        let log_radius = rng.range(0.10, 0.16);
        let courses = (rng.range(2.5, 2.75) / (1.52 * log_radius)).ceil() as usize;
        let door = (width / 2.0 - 0.85) * if rng.unit() < 0.5 { -0.8 } else { 0.8 };
        let facing = direction(cabin.rotation());
        Self { width, depth, log_radius, courses, door, origin: [cabin.x, cabin.z], facing }
    }

    /// The height from one log to the next. Logs overlap, so that warping opens no gaps.
    pub fn course(&self) -> f64 {
        2.0 * self.log_radius * 0.76
    }

    pub fn wall_height(&self) -> f64 {
        self.courses as f64 * self.course()
    }

    pub fn ridge_height(&self) -> f64 {
        self.wall_height() + 0.42 * self.depth
    }

    /// The height of the top of the roof over a point in the cabin's axes, if it reaches there.
    pub fn roof(&self, [u, v]: [f64; 2]) -> Option<f64> {
        let pitch = (self.ridge_height() - self.wall_height()) / (self.depth / 2.0);
        let covered = u.abs() < self.width / 2.0 + EAVES && v.abs() < self.depth / 2.0 + EAVES;
        covered.then(|| self.ridge_height() + self.log_radius + 0.04 + ROOF_THICKNESS - v.abs() * pitch)
    }

    /// The chimney's top, in the cabin's axes. It stands at the end away from the door.
    pub fn chimney(&self) -> [f64; 3] {
        [-self.door.signum() * (self.width / 2.0 - 0.5), self.ridge_height() + 0.85, -0.3]
    }

    /// The fire, at the foot of the chimney. This, the bed and the table are in the cabin's axes.
    pub fn hearth(&self) -> [f64; 2] {
        [self.chimney()[0] + 0.42 * self.door.signum(), self.chimney()[2]]
    }

    pub fn bed_length(&self) -> f64 {
        (self.width - 1.4).min(1.9)
    }

    pub fn bed(&self) -> [f64; 2] {
        [self.door.signum() * (self.width - self.bed_length() - 0.36) / 2.0, 0.52 - self.depth / 2.0]
    }

    pub fn table(&self) -> [f64; 2] {
        [-self.door.signum() * (self.width / 2.0 - 0.58), self.depth / 2.0 - 0.42]
    }

    /// Metres by which a point, `above` the floor, is inside the walls and the roof. It is negative outdoors.
    pub fn indoors(&self, x: f64, above: f64, z: f64) -> f64 {
        let [u, v] = self.to_local(x, z);
        (self.width / 2.0 - u.abs()).min(self.depth / 2.0 - v.abs()).min(self.wall_height() - above).min(above + 1.0)
    }

    /// The lantern over the door, in the cabin's axes.
    pub fn lantern(&self) -> [f64; 3] {
        [self.door, 2.22, self.depth / 2.0 + self.log_radius + 0.16]
    }

    pub fn to_local(self, x: f64, z: f64) -> [f64; 2] {
        let [cos, sin] = self.facing;
        let x = x - self.origin[0];
        let z = z - self.origin[1];
        [cos * x - sin * z, sin * x + cos * z]
    }

    pub fn to_world(self, [x, z]: [f64; 2]) -> [f64; 2] {
        let [cos, sin] = self.facing;
        [self.origin[0] + cos * x + sin * z, self.origin[1] - sin * x + cos * z]
    }

    /// The walls' centre lines in the cabin's axes, with a gap for the door.
    pub fn walls(&self) -> [[[f64; 2]; 2]; 5] {
        let x = self.width / 2.0;
        let z = self.depth / 2.0;
        let jamb = DOOR_WIDTH / 2.0 + self.log_radius / 2.0;
        let corners = [[self.door - jamb, z], [-x, z], [-x, -z], [x, -z], [x, z], [self.door + jamb, z]];
        std::array::from_fn(|i| [corners[i], corners[i + 1]])
    }

    /// The middle and half size of each garden bed: one either side of the path, and one behind.
    pub fn beds(&self) -> [([f64; 2], [f64; 2]); 3] {
        let ahead = self.depth / 2.0 + 2.9;
        let beside = |side: f64| ([self.door + side * 3.5, ahead], [1.6, 1.1]);
        [beside(-1.0), beside(1.0), ([0.0, -ahead - 0.3], [2.2, 1.1])]
    }

    /// Signed distances in metres, positive inside: to the nearest bed, and to the path or the trodden ground round the
    /// walls.
    pub fn garden(&self, x: f64, z: f64, has_beds: bool) -> (f64, f64) {
        let [u, v] = self.to_local(x, z);
        let inside = |[x, z]: [f64; 2], [w, d]: [f64; 2]| (w - (u - x).abs()).min(d - (v - z).abs());
        let beds = self.beds().into_iter().filter(|_| has_beds);
        let bed = beds.map(|(middle, half)| inside(middle, half)).fold(-99.0, f64::max);
        let beyond = (v - self.depth / 2.0 - 4.0).max(0.0);
        let path = (0.8 - (u - self.door - 0.12 * beyond * beyond).abs()).min(v).min(0.4 * (9.5 - v));
        (bed, path.max(inside([0.0, 0.0], [self.width / 2.0 + 0.45, self.depth / 2.0 + 0.45])))
    }
}
