//! The conditions at a spot, by which `habitats.rs` judges what grows there.

use crate::math::{length, smoothstep};
use crate::terrain::Flora;
use crate::world::World;
use crate::world::tile::{QUADS, SIDE, Tile};
use std::ops::Range;

#[derive(Clone, Copy)]
pub struct Soil {
    /// The share under crowns, and of each `Flora`.
    pub canopy: f64,
    pub flora: [f64; 4],
    /// Rise over run.
    pub slope: f64,
    /// From 0 at the treeline to 1 above it.
    pub high: f64,
    /// From 0 below the alpine zone to 1 in it.
    alpine: f64,
    /// Metres above the nearest water.
    pub over_water: f64,
    /// Whether the world has a mixed planting, whose floor has plants of its own.
    pub mixed: bool,
    /// Whether that water is a lake or a river, and not the sea.
    by_fresh_water: bool,
}

impl Soil {
    #[inline]
    pub fn at(world: &World, tile: &Tile, vertex: usize) -> Self {
        let spec = &world.spec;
        let zones = &world.spec.altitude;
        let height = tile.height(vertex % SIDE, vertex / SIDE);
        let [east, south] = tile.slope(vertex);
        let inland = tile.has_inland_water(vertex);
        let water_level = if inland { tile.inland_level(vertex).max(spec.water_level) } else { spec.water_level };
        Self {
            canopy: tile.canopy(vertex),
            flora: tile.flora[vertex].map(|share| f64::from(share) / 255.0),
            slope: length(east, south),
            high: ((height - zones.treeline) / zones.blend).clamp(0.0, 1.0),
            alpine: ((height - zones.alpine) / zones.blend + 1.4).clamp(0.0, 1.0),
            over_water: height - water_level,
            mixed: spec.growth.trees.mixed,
            by_fresh_water: inland || world.terrain.traits.is_lakeland,
        }
    }

    /// A 5 by 5 sample of a tile. A grid so coarse would miss a shore, so in a tile that has one, the samples are put
    /// at the water's edge and in the shallows by turns.
    pub fn samples(world: &World, tile: &Tile) -> [Soil; 25] {
        let inland = tile.patch_water.as_flattened().iter().any(|water| water.is_wet());
        let wet = inland || tile.range[0] < world.spec.water_level + 1.0;
        std::array::from_fn(|n| {
            let soil = Self::at(world, tile, (n / 5 * SIDE + n % 5) * QUADS / 4);
            let over_water = if wet { [0.2, -0.5][n % 2] } else { soil.over_water };
            Soil { over_water, by_fresh_water: soil.by_fresh_water || inland, ..soil }
        })
    }

    pub fn flora(&self, flora: Flora) -> f64 {
        self.flora[flora as usize]
    }

    /// From 0 to 1: how far it is the floor of a wood.
    pub fn wood(&self) -> f64 {
        smoothstep(0.55, 0.85, self.canopy)
    }

    /// The same, of a mixed forest only.
    pub fn tall_wood(&self) -> f64 {
        if self.mixed { self.wood() } else { 0.0 }
    }

    /// From 0 to 1: how far it is open grass.
    pub fn meadow(&self) -> f64 {
        (1.0 - self.wood())
            * (1.0
                - 0.95 * self.flora(Flora::Desert)
                - 0.75 * self.flora(Flora::Heath)
                - 0.6 * (self.flora(Flora::Taiga) + self.flora(Flora::Plains)))
    }

    /// How likely bare rock is to break through: on cliffs, and less so on any high ground.
    pub fn craggy(&self) -> f64 {
        0.75 * smoothstep(0.72, 1.0, self.slope) + 0.3 * self.alpine * smoothstep(0.0, 0.8, self.slope + 0.1)
    }

    /// How likely loose stones are to lie: on bare high ground that is not too steep to hold them.
    pub fn stony(&self) -> f64 {
        smoothstep(0.6, 1.0, self.alpine) * smoothstep(1.0, 0.75, self.slope)
    }

    /// 1 by fresh water, at these `levels` in metres over its surface, and 0 elsewhere.
    pub fn fresh(&self, levels: Range<f64>) -> f64 {
        if self.by_fresh_water && levels.contains(&self.over_water) { 1.0 } else { 0.0 }
    }
}
