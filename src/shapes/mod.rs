//! What things look like: meshes and textures as plain arrays, made at start-up with no display.
//! Colours are linear. Textures hold brightness only and modulate around 1.

pub mod animals;
pub mod cabin;
pub mod carpentry;
pub mod deadwood;
pub mod detail_map;
pub mod fixtures;
pub mod flora;
pub mod font;
pub mod furniture;
pub mod impostors;
pub mod mesh;
pub mod plants;
pub mod rocks;
pub mod season;
pub mod stations;
pub mod surface_nets;
pub mod textures;
pub mod trees;
pub mod waysides;

use glam::{Vec3, vec3};

/// A seeded RNG for shapes. Only `f32` and `u32` draws are used: fastrand's others differ on wasm.
pub struct Random(fastrand::Rng);

impl Random {
    pub fn new(seed: u32) -> Self {
        Self(fastrand::Rng::with_seed(seed.into()))
    }

    pub fn range(&mut self, low: f32, high: f32) -> f32 {
        low + (high - low) * self.0.f32()
    }

    /// From the fewest to the most, both included.
    pub fn count(&mut self, [fewest, most]: [u8; 2]) -> u8 {
        self.range(fewest.into(), f32::from(most) + 0.999) as u8
    }

    /// Within `limit` of 0.
    pub fn around(&mut self, limit: f32) -> f32 {
        self.range(-limit, limit)
    }

    pub fn angle(&mut self) -> f32 {
        self.range(0.0, std::f32::consts::TAU)
    }

    /// In the cube from -1 to 1.
    pub fn vector(&mut self) -> Vec3 {
        vec3(self.around(1.0), self.around(1.0), self.around(1.0))
    }
}

/// Like `Random::vector`, but always the same for one position, so that vertices that meet stay together.
pub fn jitter(seed: u32, position: Vec3) -> Vec3 {
    let cell = (position * 256.0).round().as_ivec3();
    Random::new(crate::math::hash(seed.wrapping_add(cell.y as u32), cell.x, cell.z)).vector()
}

/// The linear colour of an sRGB hex code.
pub fn hex(code: u32) -> Vec3 {
    let [_, r, g, b] = code.to_be_bytes().map(|byte| ((f32::from(byte) / 255.0 + 0.055) / 1.055).powf(2.4));
    vec3(r, g, b)
}

/// The level unit vector at an angle.
pub fn outward(angle: f32) -> Vec3 {
    vec3(angle.cos(), 0.0, angle.sin())
}

/// A sunflower spiral, which spreads `count` points evenly over the unit disc: each one's number, direction and radius.
pub fn sunflower(count: usize) -> impl Iterator<Item = (usize, Vec3, f32)> {
    (0..count).map(move |n| (n, outward(n as f32 * 2.4), ((n as f32 + 0.5) / count as f32).sqrt()))
}
