//! Sky islands: a gentle meadow on a rocky root, at most one in each square of a coarse grid.

use crate::math::length;
use crate::terrain::Noise;
use crate::terrain::noise::value_noise_3d;

/// A whole number of chunks.
pub const SQUARE: f64 = 768.0;
pub const BIOME: &str = "sky_meadow";
/// The coast strays this many radii from the middle at most.
pub const SPREAD: f64 = 1.25;

#[derive(Clone, Copy)]
pub struct SkyIsland {
    /// The middle of the meadow's rim.
    pub center: [f64; 3],
    pub radius: f64,
}

/// A sky island in one column. All are metres.
#[derive(Clone, Copy)]
pub struct IslandColumn {
    pub bottom: f64,
    pub top: f64,
    /// Metres inside the coast.
    pub inland: f64,
}

impl SkyIsland {
    pub fn slice(&self, noise: &Noise, x: f64, z: f64) -> Option<IslandColumn> {
        let radii = length(x - self.center[0], z - self.center[2]) / self.radius;
        if radii >= SPREAD + 0.3 {
            return None;
        }
        let noise = |metres: f64| noise.simplex_at(x / metres + metres, z / metres);
        let inland = 1.0 + 0.2 * noise(70.0) - radii;
        let depth = inland.clamp(0.0, 1.0);
        Some(IslandColumn {
            // A broad lip, and under it a cluster of spires.
            bottom: self.center[1] - 5.0 - self.radius * (0.2 * depth.sqrt() + depth * (0.55 + 0.4 * noise(30.0))),
            top: self.center[1] + 1.5 * noise(60.0) + 5.0 * depth * (2.0 - depth),
            inland: inland * self.radius,
        })
    }
}

impl IslandColumn {
    pub fn density(&self, x: f64, y: f64, z: f64) -> f64 {
        let root = 0.6 * (y - self.bottom);
        let crags = if root.abs() < 8.0 { 2.5 * value_noise_3d(7, x / 9.0, y / 7.0, z / 9.0) } else { 0.0 };
        (self.top - y).min(root + crags).min(self.inland)
    }
}
