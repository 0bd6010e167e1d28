//! Sky islands: a gentle meadow on a rocky root, at most one in each square of a coarse grid.

use super::Column;
use crate::world::World;
use crate::world::math::{Dice, hash, length};
use crate::world::noise::{Points, solid_noise};

/// A whole number of chunks.
pub const SQUARE: f64 = 768.0;
/// The coast strays this many radii from the middle at most.
pub const SPREAD: f64 = 1.25;

#[derive(Clone, Copy)]
pub struct SkyIsland {
    /// The middle of the meadow's rim.
    pub center: [f64; 3],
    pub radius: f64,
}

/// An island in one column.
#[derive(Clone, Copy)]
pub struct Slice {
    pub bottom: f64,
    pub top: f64,
    /// Metres inside the coast.
    inland: f64,
}

impl World {
    /// The island of the square that holds a point.
    pub fn island_at(&self, x: f64, z: f64) -> Option<SkyIsland> {
        let (volume, _) = self.deep().filter(|(_, land)| land.sky_terrain)?;
        let square = [x, z].map(|v| (v / SQUARE).floor());
        let mut dice = Dice(hash(volume.seed ^ 0xAAAA, square[0] as i32, square[1] as i32));
        let [x, z] = square.map(|c| ((c + dice.range(0.15, 0.85)) * SQUARE).floor());
        let (radius, band) = (dice.range(42.0, 70.0), self.spec.bands[3]);
        let island = SkyIsland { center: [x, band + 1.3 * radius + dice.range(4.0, 18.0), z], radius };
        (dice.unit() < 0.3 && self.natural_heights(&Points::of([[x, z]]))[0] < band - 150.0).then_some(island)
    }
}

impl SkyIsland {
    pub fn slice(&self, world: &World, x: f64, z: f64) -> Option<Slice> {
        let radii = length(x - self.center[0], z - self.center[2]) / self.radius;
        let volume = world.volume.as_ref().filter(|_| radii < SPREAD + 0.3)?;
        let noise = |metres: f64| volume.noise.simplex_at(x / metres + metres, z / metres);
        let inland = 1.0 + 0.2 * noise(70.0) - radii;
        let depth = inland.clamp(0.0, 1.0);
        Some(Slice {
            bottom: self.center[1] - 3.0 - self.radius * depth * (0.9 + 0.2 * noise(24.0)),
            top: self.center[1] + 1.5 * noise(60.0) + 5.0 * depth * (2.0 - depth),
            inland: inland * self.radius,
        })
    }

    /// The height of the meadow at a point, if it is well inside the coast.
    pub fn meadow(&self, world: &World, x: f64, z: f64) -> Option<f64> {
        self.slice(world, x, z).filter(|slice| slice.inland > 7.0).map(|slice| slice.top)
    }
}

impl Slice {
    pub fn density(&self, column: &Column, y: f64) -> f64 {
        let root = 0.6 * (y - self.bottom);
        let crags = if root.abs() < 8.0 { 2.5 * solid_noise(7, column.x / 9.0, y / 7.0, column.z / 9.0) } else { 0.0 };
        (self.top - y).min(root + crags).min(self.inland)
    }
}
