//! The third dimension: caves, underground rivers and sky islands. A world with none of the three has no `Volume`.

pub mod caves;
pub mod column;
pub mod mouth;
pub mod sites;
pub mod sky;

use super::{noise::Noise, terrain::Terrain};
use mouth::Mouth;
use std::sync::Mutex;

pub struct Volume {
    noise: Noise,
    seed: u32,
    /// Finding a mouth takes hundreds of heights, so recent answers are kept.
    mouths: Mutex<[Option<Found>; 64]>,
}

type Found = ([i32; 2], Option<Mouth>);

impl Volume {
    pub fn new(terrain: &Terrain, seed: u32) -> Option<Self> {
        let Terrain::Continents(land) = terrain else { return None };
        let seed = seed.wrapping_add(17);
        let needed = land.caves || land.underground_rivers || land.sky_terrain;
        needed.then(|| Self { noise: Noise::new(seed), seed, mouths: Mutex::new([None; 64]) })
    }
}
