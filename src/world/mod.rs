//! Where things are. A world is a height source plus data; everything else here serves all worlds alike.
//!
//! Positions are `f64` metres with y up and north along -z. Nothing here knows of the screen, and every
//! result is a pure function of the world file, the seed and the flat zones.

pub mod cabin;
pub mod error;
pub mod fields;
pub mod file;
pub mod found;
pub mod json;
pub mod math;
pub mod noise;
pub mod place;
pub mod spec;
pub mod start;
pub mod stream;
pub mod terrain;
pub mod things;
pub mod tile;
pub mod undergrowth;
pub mod volume;
pub mod zones;

use error::{Error, Result};
use noise::{BLOCK, Lane, Noise, Points};
use spec::Spec;
use std::path::Path;
use terrain::{Terrain, biomes::Cover};
use zones::Zones;

/// The side of a chunk.
pub const CHUNK: f64 = 32.0;
/// Coordinates are valid this far from the origin.
pub const EDGE: f64 = 1e7;
/// All ground lies between these heights.
pub const FLOOR: f64 = -4000.0;
pub const CEILING: f64 = 12_000.0;

pub struct World {
    /// A built-in name or a path, as it was given.
    pub name: String,
    /// The world file laid over its base.
    pub tree: json::Node,
    pub spec: Spec,
    pub terrain: Terrain,
    pub noises: Noises,
    pub zones: Zones,
    /// Caves and sky islands, if the world has any.
    pub volume: Option<volume::Volume>,
}

/// The noises that place things. Height sources use the seed offsets in between.
pub struct Noises {
    pub trees: Noise,
    pub undergrowth: Noise,
    pub jitter: Noise,
    pub dirt: Noise,
    pub rocks: Noise,
    pub orbs: Noise,
    pub logs: Noise,
    pub cabins: Noise,
}

impl World {
    /// Opens a built-in world, a world file or a heightmap. `seed` overrides the world's own.
    pub fn open(name: &str, seed: Option<u32>) -> Result<World> {
        Self::from_tree(name, file::open(name)?, seed)
    }

    pub fn from_tree(name: &str, tree: json::Node, seed: Option<u32>) -> Result<World> {
        let (spec, terrain, planned) = fields::read(name, &tree, |o| {
            if let Some(version) = o.maybe("version").filter(|field| field.whole(1, u32::MAX) > file::VERSION) {
                version.refuse(&format!("this Farwood reads up to version {}; use a newer one", file::VERSION));
            }
            for note in ["base", "about", "generator"] {
                o.maybe(note).map(|field| field.text());
            }
            let mut spec = Spec::read(o);
            spec.seed = seed.unwrap_or(spec.seed);
            let planned = zones::read(o);
            let folder = Path::new(name).parent().unwrap_or(Path::new(""));
            let terrain = o.get("terrain").object(|o| Terrain::read(o, &spec, folder));
            (spec, terrain, planned)
        })?;
        let [trees, undergrowth, jitter, dirt, rocks, orbs, logs, cabins] =
            [1, 2, 3, 4, 5, 8, 12, 13].map(|offset| Noise::new(spec.seed.wrapping_add(offset)));
        let noises = Noises { trees, undergrowth, jitter, dirt, rocks, orbs, logs, cabins };
        let volume = volume::Volume::new(&terrain, spec.seed);
        let mut world = World { name: name.into(), tree, spec, terrain, noises, zones: Zones::default(), volume };
        for zones::Planned { mut zone, above_ground, keep_dry } in planned {
            if let Some(raise) = above_ground {
                let ground = world.natural_heights(&Points::of([zone.center]))[0];
                zone.height = raise + if keep_dry { ground.max(world.spec.shore_level) } else { ground };
            }
            world.zones.register(zone);
        }
        Ok(world)
    }

    /// Heights before flat zones.
    pub fn natural_heights(&self, points: &Points) -> Lane {
        let heights = self.terrain.heights(points);
        points.map(|i| heights[i].clamp(FLOOR, CEILING))
    }

    pub fn heights(&self, points: &Points) -> Lane {
        let mut heights = self.natural_heights(points);
        self.zones.flatten(points, &mut heights);
        heights
    }

    /// The heights of any number of points, sampled a block at a time.
    pub fn heights_along(&self, points: impl Iterator<Item = [f64; 2]>) -> impl Iterator<Item = f64> {
        Points::blocks(points).flat_map(|block| self.heights(&block).into_iter().take(block.len))
    }

    pub fn height(&self, x: f64, z: f64) -> f64 {
        self.heights(&Points::of([[x, z]]))[0]
    }

    /// What a walker stands on: the triangles that are drawn, or a core too narrow for them to show.
    pub fn ground(&self, x: f64, z: f64) -> f64 {
        let (west, north) = (x.floor(), z.floor());
        let corners =
            self.heights(&Points::of([[0., 0.], [1., 0.], [0., 1.], [1., 1.]].map(|[i, j]| [west + i, north + j])));
        let drawn = tile::on_triangles([corners[0], corners[1], corners[2], corners[3]], x - west, z - north);
        self.zones.core_at(x, z).map_or(drawn, |zone| drawn.max(zone.height))
    }

    /// What biomes do to each point, or `None` in a world without them.
    pub fn cover(&self, points: &Points, heights: &Lane) -> Option<[Cover; BLOCK]> {
        let Terrain::Continents(continents) = &self.terrain else { return None };
        Some(continents.cover(points, heights))
    }

    /// The biome's name or, in a world without biomes, the altitude zone's.
    pub fn biome(&self, x: f64, z: f64, height: f64) -> &str {
        let Terrain::Continents(continents) = &self.terrain else { return self.spec.zone(height) };
        continents.biome(x, z, height).unwrap_or(self.spec.zone(height))
    }
}

/// The chunk that holds a point.
pub fn chunk_of(x: f64, z: f64) -> [i32; 2] {
    [x, z].map(|v| (v / CHUNK).floor() as i32)
}

/// A chunk's north-west corner.
pub fn corner_of(chunk: [i32; 2]) -> [f64; 2] {
    chunk.map(|c| f64::from(c) * CHUNK)
}

/// Refuses a coordinate that is not a number or lies past the edge of the world.
pub fn check_coordinate(value: f64) -> Result<f64> {
    if value.abs() <= EDGE {
        return Ok(value);
    }
    let shown = if value.abs() < 1e16 { value.to_string() } else { format!("{value:e}") };
    Err(Error::input(format!("the coordinate {shown} is not between -{EDGE} and {EDGE} m")))
}
