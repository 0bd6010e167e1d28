//! All that is known of a point: its ground, its water, and what covers it.

use super::World;
use super::tile::texels;
use crate::terrain::{BLOCK, BiomeBlend, DRY, HALF_WIDTH, Points, Resolution};
use glam::{DVec3, Vec3Swizzles};

/// What is at one point.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Probe {
    /// The ground's, in metres. Under water it is the bed's.
    pub height: f64,
    /// The ground's unit normal, as `[x, y, z]`, from the heights a metre to each side.
    pub normal: [f64; 3],
    /// The height of the sea, lake or river over the point, or `None` on dry ground.
    pub water: Option<f64>,
    /// `[east, south]` in m/s, or `None` where no water runs.
    pub flow: Option<[f64; 2]>,
    /// Whether it is on a trail, a bridge or stepping stones.
    pub trail: bool,
    /// A biome of the continents. Elsewhere it is the altitude zone: `water`, `beach`, `forest`, `subalpine`,
    /// `treeline`, `alpine` or `snow`.
    pub biome: String,
    /// The share under tree crowns, from 0 to 1.
    pub forest: f64,
    /// The share that is bare rock or scree, from 0 to 1.
    pub rock: f64,
    /// The share under snow that lasts the summer, from 0 to 1. With `rock`, it makes at most 1.
    pub snow: f64,
}

/// A probe for each point. Trails are known only at the full `resolution`.
pub fn probes(world: &World, points: &[[f64; 2]], resolution: Resolution) -> Vec<Probe> {
    let spec = &world.spec;
    let mut probes = vec![Probe::default(); points.len()];
    for indices in world.terrain.cheapest_order(points).chunks(BLOCK) {
        let moved =
            |[east, south]: [f64; 2]| Points::of(indices.iter().map(|&n| [points[n][0] + east, points[n][1] + south]));
        let block = moved([0.0; 2]);
        let [heights, west, east, north, south] = [[0.0, 0.0], [-1.0, 0.0], [1.0, 0.0], [0.0, -1.0], [0.0, 1.0]]
            .map(|step| world.heights(&moved(step), resolution));
        let waters = world.waters(&block, &heights, resolution, 0.0);
        let trees = world.tree_noise(&block);
        let blends = world.terrain.biome_blends(&block, &heights);
        for (i, &n) in indices.iter().enumerate() {
            let at @ DVec3 { x, y: height, z } = DVec3::new(block.x[i], heights[i], block.z[i]);
            let normal = DVec3::new(west[i] - east[i], 2.0, north[i] - south[i]).normalize();
            let water = Some(spec.water_level.max(height + waters[i].depth)).filter(|&level| level > height);
            let runs = waters[i].depth > (spec.water_level - height).max(0.0) && waters[i].flow != DRY.flow;
            let blend = blends.as_ref().map_or(&BiomeBlend::PLAIN, |blends| &blends[i]);
            let [rock, snow] = spec.rock_and_snow(height, normal.y);
            probes[n] = Probe {
                height,
                normal: normal.into(),
                water,
                flow: runs.then_some(waters[i].flow),
                trail: resolution == Resolution::Full && world.terrain.nearest_segment(at.xz(), HALF_WIDTH).is_some(),
                biome: world.biome(x, z, height, water.is_some()).into(),
                forest: if water.is_some() { 0.0 } else { canopy(world, at, normal, trees[i], blend, 1.0) },
                rock: rock * (1.0 - snow),
                snow,
            };
        }
    }
    probes
}

/// The share under crowns, from the tree noise, as samples a `step` apart show it. Cliffs and flat zones have none.
pub fn canopy(world: &World, at: DVec3, normal: DVec3, trees: f64, biome: &BiomeBlend, step: f64) -> f64 {
    let slope = normal.xz().length() / normal.y;
    if world.spec.growth.trees.slope.is_some_and(|limit| slope > limit) || world.zones.core_at(at.x, at.z).is_some() {
        return 0.0;
    }
    texels::canopy_on(&world.spec, trees, biome, at.y, slope, step)
}
