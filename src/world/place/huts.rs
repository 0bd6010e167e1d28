//! How a cabin suits its place.

use super::cabins::RING;
use super::things::Thing;
use crate::math::length;
use crate::terrain::BiomeBlend;
use crate::world::World;
use crate::world::kind::RAISED;
use crate::world::tile::texels::canopy_on;

/// What a cabin is built as.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum HutStyle {
    Logs,
    Barn,
    Refuge,
}

impl HutStyle {
    /// A hut by a trail suits its place: the woods, a pasture, or above the trees. Any other cabin is of logs.
    pub fn of(world: &World, cabin: &Thing) -> Self {
        let &Thing { x, y, z, variant, .. } = cabin;
        if world.terrain.trails().is_none() || variant == RAISED {
            return Self::Logs;
        }
        let canopy = |[east, south]: [f64; 2]| {
            let [x, z] = [x + 16.0 * east, z + 16.0 * south];
            let [here, eastward, southward] = [[x, z], [x + 1.0, z], [x, z + 1.0]].map(|[x, z]| world.height(x, z));
            let slope = length(eastward - here, southward - here);
            canopy_on(&world.spec, world.tree_noise_at(x, z), &BiomeBlend::PLAIN, here, slope, 1.0)
        };
        match RING.into_iter().map(canopy).sum::<f64>() / RING.len() as f64 {
            _ if y > world.spec.altitude.treeline => Self::Refuge,
            0.4.. => Self::Logs,
            _ => Self::Barn,
        }
    }
}

/// Whether a cabin has beds of flowers, as a house does that is below the high pasture.
pub fn has_garden(world: &World, cabin: &Thing) -> bool {
    cabin.y < world.spec.altitude.subalpine && HutStyle::of(world, cabin) == HutStyle::Logs
}
