//! Places a chunk's trees on a jittered grid, thinned by a noise. That needs no ground mesh, so the far-tree pool and
//! the chunk pool hold the very same trees.

use super::exclusion::ExclusionMask;
use super::things::{Thing, Things};
use super::woodland;
use crate::math::{hash, length};
use crate::terrain::biomes::MAX_TREE_BONUS;
use crate::terrain::{BiomeBlend, Flora, Points, Resolution};
use crate::world::World;
use crate::world::kind::{ALOFT, Kind};
use crate::world::spec::{Scatter, Woods};

/// Trees and cabins in one chunk, at the closest spacing that a world file allows.
pub const MAX_LARGE: usize = 132;
/// The same in a mixed planting.
pub const MAX_MIXED: usize = woodland::CELLS * woodland::CELLS + 4;
/// Trunks are planted this many metres deep.
const PLANTING_DEPTH: f64 = 0.15;
/// Trees keep this many metres from flat zones and cave mouths, and stand this far above lakes and rivers.
const MARGIN: f64 = 1.5;
const ABOVE_WATER: f64 = 0.8;
/// One candidate in so many gets a tree on a sky island.
const ALOFT_ONE_IN: u32 = 9;

/// Fills `large` with a chunk's cabins and then its trees. A tree belongs to its cell's chunk, even if jitter carries
/// it over the edge.
pub fn place_large(mask: &ExclusionMask, large: &mut Things) {
    large.clear();
    mask.own_cabins().for_each(|cabin| large.push(cabin));
    let world @ World { spec, .. } = mask.world;
    if spec.growth.trees.mixed {
        return woodland::plant(mask, large);
    }
    let Woods { grid: grid @ Scatter { threshold, .. }, jitter: stray, size: [small, big], slope, ref species, .. } =
        spec.growth.trees;
    let subalpine = spec.altitude.subalpine;
    // A cell that the noise alone rules out may still get a tree from its biome.
    let slack = if world.terrain.continents().is_some() { MAX_TREE_BONUS } else { 0.0 };

    for (cells, density) in grid.candidates(mask.chunk, &world.noises.trees, 0.0) {
        let chosen = || (0..cells.len).filter(|&i| density[i] + slack > threshold);
        let cells = Points::of(chosen().map(|i| [cells.x[i], cells.z[i]]));
        let jitter = [0.0, 100.0].map(|shift| world.noises.jitter.simplex(&cells, 0.7, shift));
        let spots = cells.moved(&jitter[0], &jitter[1], stray);
        let heights = world.heights(&spots, Resolution::Full);
        let blends = world.terrain.biome_blends(&spots, &heights);
        let too_steep = slope.map(|limit| {
            let beside = |east, south| world.heights(&spots.moved(&[east; _], &[south; _], 1.0), Resolution::Full);
            let east = beside(1.0, 0.0);
            let south = beside(0.0, 1.0);
            spots.map(|i| length(east[i] - heights[i], south[i] - heights[i]) - limit)
        });
        for (n, i) in chosen().enumerate() {
            let x = spots.x[n];
            let z = spots.z[n];
            let height = heights[n];
            let seed = hash(spec.seed, cells.x[n] as i32, cells.z[n] as i32);
            let biome = blends.as_ref().map_or(&BiomeBlend::PLAIN, |blends| &blends[n]);
            if seed.is_multiple_of(ALOFT_ONE_IN)
                && let Some(island) = &mask.island
                && let Some(top) = world.caves().and_then(|caves| caves.meadow(island, x, z))
            {
                large.push(Thing::new(Kind::Oak, ALOFT, [x, top - PLANTING_DEPTH, z], 3.2 + density[i], seed | 3));
                continue;
            }
            let density = (density[i] + biome.trees).min(1.0);
            if density <= threshold || height < spec.shore_level || height > spec.altitude.tree_limit() {
                continue;
            }
            if too_steep.as_ref().is_some_and(|excess| excess[n] > 0.0) || mask.forbids(x, z, MARGIN) {
                continue;
            }
            if world.terrain.water([x, height, z], 0.0).depth > -ABOVE_WATER {
                continue;
            }
            let mut scale = small + (density - threshold) / (1.0 - threshold) * (big - small);
            let mut kind = species[((density * 30.0).floor().abs() as usize) % species.len()];
            if height > subalpine {
                scale *= (1.0 - (height - subalpine) / (spec.altitude.tree_limit() - subalpine)).max(0.3);
            }
            if height > subalpine || f64::from(seed >> 8 & 255) < biome.pines * 256.0 - 0.5 {
                kind = Kind::Pine;
            }
            // The seed's two lowest bits pick the tree's girth. The narrowest, 0, is the taiga's spire.
            let spire = kind == Kind::Pine && f64::from(seed >> 16 & 255) < biome.flora[Flora::Taiga as usize] * 280.0;
            let build = if spire { 0 } else { 1 + (seed >> 2) % 3 };
            large.push(Thing::new(kind, 0, [x, height - PLANTING_DEPTH, z], scale, seed & !3 | build));
        }
    }
}
