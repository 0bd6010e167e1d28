//! Where things are. A world is a height source plus data; everything else here serves all worlds alike.
//!
//! Positions are `f64` metres with y up and north along -z. Nothing here knows of the screen, and every
//! result is a pure function of the world file, the seed and the flat zones.

pub mod caves;
pub mod file;
pub mod landmarks;
pub mod noise;
pub mod place;
pub mod region;
pub mod segment_grid;
pub mod space;
pub mod spec;
pub mod stream;
pub mod terrain;
pub mod tile;
pub mod trails;
pub mod water;
pub mod zones;

use crate::error::Result;
use crate::formats::{json, reader};
use crate::{math, progress};
use file::SourceFiles;
use noise::{BLOCK, Lane, Noise, Points};
use place::kind::{ALOFT, BRANCHING_RADIUS, Form, LOBED_RADIUS};
use place::woodland;
pub use place::{kind::Kind, things::Thing};
pub use space::{CEILING, CHUNK, EDGE, FLOOR, check_coordinate, chunk_of, corner_of};
use spec::{Spec, Woods};
use std::path::Path;
use terrain::Terrain;
use terrain::biomes::BiomeBlend;
use terrain::wilds::Resolution;
use water::waterfalls::Waterfall;
use water::{DRY, InlandWater, tarns};
use zones::Zones;

pub struct World {
    /// A built-in name or a path, as it was given.
    pub name: String,
    /// The world file laid over its base.
    pub tree: json::Node,
    pub reads: SourceFiles,
    pub spec: Spec,
    pub terrain: Terrain,
    pub noises: Noises,
    pub zones: Zones,
    /// Caves and sky islands, if the world has any.
    pub volume: Option<caves::Volume>,
    tarns: Option<tarns::Tarns>,
}

/// The noises that place things. Each has its own offset from the seed; the height sources use the offsets between.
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
        progress::finish(Self::load(name, seed), drop)
    }

    /// `open`, as work that reports its progress.
    pub async fn load(name: &str, seed: Option<u32>) -> Result<World> {
        let name = file::built_in(name).map_or(name, |(name, _)| name);
        let mut reads = SourceFiles::default();
        let tree = file::open(name, &mut reads).await?;
        Self::from_tree(name, tree, seed, reads).await
    }

    /// The world of a file's text.
    pub fn from_text(name: &str, text: &[u8]) -> Result<World> {
        progress::finish(Self::from_tree(name, file::resolve(name, text)?, None, SourceFiles::default()), drop)
    }

    async fn from_tree(name: &str, tree: json::Node, seed: Option<u32>, mut reads: SourceFiles) -> Result<World> {
        let (spec, mut terrain, planned) = reader::read(name, &tree, |o| {
            if let Some(version) = o.maybe("version").filter(|field| field.whole(1, u32::MAX) > file::VERSION) {
                version.refuse(&format!("this Farwood reads up to version {}; use a newer one", file::VERSION));
            }
            for note in ["base", "about", "generator"] {
                o.maybe(note).map(|field| field.text());
            }
            let mut spec = Spec::read(o);
            spec.seed = seed.unwrap_or(spec.seed);
            let planned = zones::read(o);
            let paths = file::paths_of(name);
            let folder = paths[0].parent().unwrap_or(Path::new(""));
            let terrain = o.get("terrain").object(|o| Terrain::read(o, &spec, folder));
            (spec, terrain, planned)
        })?;
        if let Terrain::Map(map) = &mut terrain {
            map.make(name, spec.seed, &mut reads).await?;
        }
        let noise = |offset: u32| Noise::new(spec.seed.wrapping_add(offset));
        let noises = Noises {
            trees: noise(1),
            undergrowth: noise(2),
            jitter: noise(3),
            dirt: noise(4),
            rocks: noise(5),
            orbs: noise(8),
            logs: noise(12),
            cabins: noise(13),
        };
        let volume = caves::Volume::new(&terrain, spec.seed);
        let tarns = matches!(&terrain, Terrain::Continents(land) if land.tarns).then(tarns::Tarns::default);
        let mut world =
            World { name: name.into(), tree, reads, spec, terrain, noises, zones: Zones::default(), volume, tarns };
        for zones::PlannedZone { mut zone, above_ground, keep_dry } in planned {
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
        self.natural_heights_at(points, Resolution::Full)
    }

    pub fn natural_heights_at(&self, points: &Points, resolution: Resolution) -> Lane {
        let heights = self.terrain.heights(points, resolution);
        points.map(|i| heights[i].clamp(FLOOR, CEILING))
    }

    pub fn heights(&self, points: &Points) -> Lane {
        self.heights_at(points, Resolution::Full)
    }

    pub fn heights_at(&self, points: &Points, resolution: Resolution) -> Lane {
        let mut heights = self.natural_heights_at(points, resolution);
        self.zones.flatten(points, &mut heights);
        heights
    }

    /// Does some of the work that samples a `step` apart in a square would otherwise wait for, out of streaming's
    /// budget.
    /// Returns whether none is left.
    pub fn prepare(&self, corner: [f64; 2], side: f64, step: f64, budget: &mut i32) -> bool {
        self.prepare_at(corner, side, Resolution::for_step(step), budget)
    }

    pub fn prepare_at(&self, corner: [f64; 2], side: f64, resolution: Resolution, budget: &mut i32) -> bool {
        let Terrain::Wilds(wilds) = &self.terrain else { return true };
        wilds.prepare(corner.into(), side, resolution, budget)
    }

    /// The indices of some points, in the order in which it is cheapest to ask about them.
    pub fn cheapest_order(&self, points: &[[f64; 2]]) -> Vec<usize> {
        let mut order: Vec<usize> = (0..points.len()).collect();
        if let Terrain::Wilds(wilds) = &self.terrain {
            let blocks = Points::blocks(points.iter().copied());
            let cells: Vec<_> = blocks.flat_map(|block| wilds.cells(&block).into_iter().take(block.len)).collect();
            // Columns of four cells, row by row, keep a cell's neighbours in the pool too.
            order.sort_unstable_by_key(|&n| (cells[n].x >> 2, cells[n].y, cells[n].x, n));
        }
        order
    }

    /// The heights of any number of points, sampled a block at a time.
    pub fn heights_along(&self, points: impl Iterator<Item = [f64; 2]>) -> impl Iterator<Item = f64> {
        Points::blocks(points).flat_map(|block| self.heights(&block).into_iter().take(block.len))
    }

    pub fn height(&self, x: f64, z: f64) -> f64 {
        self.heights(&Points::of([[x, z]]))[0]
    }

    /// The height that a walker stands at: that of the drawn triangles, or of a flat zone too narrow to show in them.
    pub fn ground(&self, x: f64, z: f64) -> f64 {
        let west = x.floor();
        let north = z.floor();
        let corners = self.heights(&Points::of((0..4).map(|n| [west + f64::from(n % 2), north + f64::from(n / 2)])));
        let drawn = math::on_triangles([corners[0], corners[1], corners[2], corners[3]], x - west, z - north);
        self.zones.core_at(x, z).map_or(drawn, |zone| drawn.max(zone.height))
    }

    /// The lake, river or tarn over a point whose ground is at `height`. Rivers are widened so that samples `step`
    /// metres apart do not miss them.
    #[inline]
    pub fn inland(&self, x: f64, z: f64, height: f64, step: f64) -> InlandWater {
        match (&self.terrain, &self.tarns) {
            (Terrain::Map(map), _) => map
                .rivers
                .as_ref()
                .map_or(DRY, |rivers| rivers.water(glam::DVec2::new(x, z) - map.corner(), height, step)),
            (Terrain::Continents(land), Some(tarns)) => tarns.water(land, self.spec.tree_limit(), [x, z], height, step),
            (Terrain::Wilds(wilds), _) => wilds.waters(&Points::of([[x, z]]), &[height; _], Resolution::Full, step)[0],
            _ => DRY,
        }
    }

    /// `inland` for a block of points.
    pub fn inland_waters(
        &self,
        points: &Points,
        heights: &Lane,
        resolution: Resolution,
        step: f64,
    ) -> [InlandWater; BLOCK] {
        if let Terrain::Wilds(wilds) = &self.terrain {
            return wilds.waters(points, heights, resolution, step);
        }
        std::array::from_fn(
            |i| if i < points.len { self.inland(points.x[i], points.z[i], heights[i], step) } else { DRY },
        )
    }

    pub fn inland_at(&self, x: f64, z: f64, height: f64) -> InlandWater {
        self.inland(x, z, height, 0.0)
    }

    /// Calls `each` with at least those waterfalls whose land has been streamed. It must not ask the world anything.
    pub fn each_waterfall(&self, each: impl FnMut(&Waterfall)) {
        match &self.terrain {
            Terrain::Map(map) => map.waterfalls.iter().for_each(each),
            Terrain::Wilds(wilds) => wilds.each_waterfall(each),
            _ => {}
        }
    }

    pub fn has_inland_water(&self) -> bool {
        match &self.terrain {
            Terrain::Map(map) => map.rivers.is_some(),
            Terrain::Wilds(_) => true,
            _ => self.tarns.is_some(),
        }
    }

    /// The level of the sea or of inland water at a point whose ground is at `height`. On dry land it is below the
    /// ground.
    pub(crate) fn water_table(&self, x: f64, z: f64, height: f64) -> f64 {
        self.spec.water_level.max(height + self.inland_at(x, z, height).depth)
    }

    /// The level of the water over a point whose ground is at `height`, or `None` if it is dry.
    pub fn water(&self, x: f64, z: f64, height: f64) -> Option<f64> {
        let level = self.water_table(x, z, height);
        (level > height).then_some(level)
    }

    /// The noise that places trees, at a block of points.
    pub fn tree_noise(&self, points: &Points) -> Lane {
        let Woods { mixed, grid, .. } = self.spec.growth.trees;
        if mixed {
            woodland::glades(&self.noises.trees, points, grid.scale)
        } else {
            self.noises.trees.simplex(points, grid.scale, 0.0)
        }
    }

    /// Whether its trees are drawn with branching models. Only the forest's own grid of trees is lobed.
    pub fn has_branching_trees(&self) -> bool {
        self.spec.growth.trees.mixed || !matches!(self.terrain, Terrain::Forest(_))
    }

    /// How a tree has grown. A grid's trees do not say, and get a form that suits their size.
    #[inline]
    pub fn form_of(&self, tree: &Thing) -> Form {
        if self.spec.growth.trees.mixed || tree.variant == ALOFT {
            return Form::ALL[usize::from(tree.variant)];
        }
        // They are smallest at the edge of a stand.
        let [smallest, largest] = self.spec.growth.trees.size;
        let at_edge = tree.scale < smallest + 0.12 * (largest - smallest);
        match tree.seed >> 8 & 1 {
            0 if at_edge => Form::Young,
            _ if at_edge => Form::Open,
            _ => Form::Close,
        }
    }

    /// In metres, at about the height of a walker's knee.
    pub fn trunk_radius(&self, tree: &Thing) -> f64 {
        let species = tree.kind.species();
        tree.scale
            * if self.has_branching_trees() {
                1.1 * BRANCHING_RADIUS[species] * self.form_of(tree).stoutness()
            } else {
                LOBED_RADIUS[species]
            }
    }

    pub fn tree_noise_at(&self, x: f64, z: f64) -> f64 {
        if self.spec.growth.trees.mixed {
            return self.tree_noise(&Points::of([[x, z]]))[0];
        }
        self.noises.trees.simplex_at(x * self.spec.growth.trees.grid.scale, z * self.spec.growth.trees.grid.scale)
    }

    /// The blend of biomes at each point, or `None` in a world without biomes.
    pub fn biome_blends(&self, points: &Points, heights: &Lane) -> Option<[BiomeBlend; BLOCK]> {
        let Terrain::Continents(continents) = &self.terrain else { return None };
        Some(continents.biomes.blends(points, &continents.climate(points), heights))
    }

    /// The biome's name or, in a world without biomes, the altitude zone's.
    pub fn biome(&self, x: f64, z: f64, height: f64) -> &str {
        let Terrain::Continents(continents) = &self.terrain else {
            return if self.water(x, z, height).is_some() { "water" } else { self.spec.zone(height) };
        };
        continents.biomes.name(&continents.climate(&Points::of([[x, z]])), height).unwrap_or(self.spec.zone(height))
    }
}
