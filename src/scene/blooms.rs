//! Which flowers drift through a meadow, by its height and the season.

use crate::math::hash;
use crate::shapes::flora::{DAISIES, SPIKES, UMBELS};
use crate::shapes::season::Season;
use crate::world::Thing;
use glam::{Vec3, vec3};

#[derive(Clone, Copy)]
pub struct Bloom {
    pub model: usize,
    pub color: Vec3,
    /// A multiple of the model's. One of 0 has gone to seed.
    pub size: f32,
}

const BUTTERCUP: Bloom = Bloom { model: DAISIES, color: vec3(1.1, 0.8, 0.03), size: 0.85 };
const OXEYE: Bloom = Bloom { model: DAISIES, color: vec3(1.1, 1.1, 1.0), size: 1.1 };
const CROCUS: Bloom = Bloom { model: DAISIES, color: vec3(0.62, 0.36, 0.95), size: 0.6 };
const GENTIAN: Bloom = Bloom { model: DAISIES, color: vec3(0.08, 0.16, 1.0), size: 0.62 };
const ARNICA: Bloom = Bloom { model: DAISIES, color: vec3(1.1, 0.62, 0.02), size: 0.8 };
const SAGE: Bloom = Bloom { model: SPIKES, color: vec3(0.3, 0.2, 0.9), size: 1.2 };
const BISTORT: Bloom = Bloom { model: SPIKES, color: vec3(0.95, 0.4, 0.6), size: 1.0 };
const PARSLEY: Bloom = Bloom { model: UMBELS, color: vec3(1.0, 1.0, 0.88), size: 1.4 };
const YARROW: Bloom = Bloom { size: 0.8, ..PARSLEY };
const OVER: Bloom = Bloom { size: 0.0, ..PARSLEY };

/// For spring, summer and autumn: in a valley, and on high pasture.
const BLOOMS: [[[Bloom; 4]; 2]; 3] = [
    [[BUTTERCUP, PARSLEY, BUTTERCUP, BISTORT], [CROCUS, GENTIAN, CROCUS, YARROW]],
    [[OXEYE, SAGE, BUTTERCUP, PARSLEY], [ARNICA, GENTIAN, BISTORT, YARROW]],
    [[CROCUS, YARROW, OVER, OVER], [YARROW, OVER, OVER, OVER]],
];

/// Metres over which one species holds. Its plants stray this many into their neighbours.
const STRETCH: f64 = 13.0;
const STRAY: f64 = 11.0;
/// One plant in so many is of any species.
const STRANGERS: u32 = 3;

pub fn bloom(thing: &Thing, season: Season, is_pasture: bool) -> Bloom {
    let [east, south] = thing.variation().map(|share| STRAY * f64::from(share));
    let [i, j] = [thing.x + east, thing.z + south].map(|at| (at / STRETCH).floor() as i32);
    let is_stranger = thing.seed.is_multiple_of(STRANGERS);
    let species = if is_stranger { thing.seed / STRANGERS } else { hash(0, i, j) };
    BLOOMS.get(season as usize).map_or(OVER, |both| both[usize::from(is_pasture)][species as usize % 4])
}
