//! What stands on the terrain: flat zones, placement, caves and streaming. `World` is the one door.
//!
//! Nothing here knows of the screen, and every result is a pure function of the world file, the seed and the flat
//! zones.

pub mod caves;
pub mod file;
pub mod kind;
pub mod landmark_search;
pub mod place;
pub mod probe;
pub mod region;
pub mod sight;
pub mod spec;
pub mod species;
pub mod stream;
pub mod tile;
pub mod waysides;
pub mod zones;

use crate::error::Result;
use crate::formats::{json, reader};
use crate::terrain::map::passes::SourceFiles;
use crate::terrain::water::channels::Waterfall;
use crate::terrain::{BLOCK, Fixture, FixtureKind, Geography, InlandWater, Lane, Noise, Points, Resolution, Terrain};
use crate::{math, progress};
use caves::Caves;
use glam::DVec2;
use kind::ALOFT;
pub use kind::Kind;
pub use place::things::Thing;
use spec::{Spec, Woods};
use species::{BRANCHING, Form, LOBED, LOBED_RADIUS, TreeStyle, giant_scale};
use std::path::Path;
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
    pub tree_style: &'static TreeStyle,
    caves: Option<Caves>,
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
        let tree = file::resolve(name, &file::text_of(name, &mut reads).await?)?;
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
            let is_reseeded = seed.is_some_and(|seed| seed != spec.seed);
            spec.seed = seed.unwrap_or(spec.seed);
            let planned = zones::read(o);
            let paths = file::paths_of(name);
            let folder = paths[0].parent().unwrap_or(Path::new(""));
            let Spec { seed, water_level, altitude, bands, .. } = spec;
            let geography = Geography { seed, water_level, altitude, bands };
            let terrain = o.get("terrain").object(|o| Terrain::read(o, &geography, folder));
            // No trail of another seed is there, and looking would cost a massif.
            spec.start_yaw.take_if(|_| is_reseeded && terrain.trails().is_some());
            (spec, terrain, planned)
        })?;
        terrain.make(name, spec.seed, &mut reads).await?;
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
        let zones = Zones::settle(planned, &terrain, &spec, &mut reads.notes);
        let caves = terrain.continents().and_then(|land| Caves::new(land, &spec, &zones));
        let woods = &spec.growth.trees;
        let can_be_lobed = woods.species.iter().all(|kind| kind.species() < LOBED_RADIUS.len());
        let tree_style = if terrain.traits.is_lakeland && !woods.mixed && can_be_lobed { &LOBED } else { &BRANCHING };
        Ok(World { name: name.into(), tree, reads, spec, terrain, noises, zones, tree_style, caves })
    }

    /// Caves and sky islands, if it has either.
    pub fn caves(&self) -> Option<&Caves> {
        self.caves.as_ref()
    }

    /// Whether there is any air below the ground.
    pub fn has_caves(&self) -> bool {
        self.caves().is_some_and(|caves| caves.geology.has_caves())
    }

    pub fn has_islands(&self) -> bool {
        self.caves().is_some_and(|caves| caves.geology.land.sky_terrain)
    }

    /// The ground, with its flat zones.
    pub fn heights(&self, points: &Points, resolution: Resolution) -> Lane {
        let mut heights = self.terrain.heights(points, resolution);
        self.zones.flatten(points, &mut heights);
        heights
    }

    /// The same at any number of points, sampled a block at a time.
    pub fn heights_along(&self, points: impl Iterator<Item = [f64; 2]>) -> impl Iterator<Item = f64> {
        Points::sample(points, |block| self.heights(block, Resolution::Full))
    }

    /// The same, asked in the order that is cheapest.
    pub fn heights_of(&self, points: &[[f64; 2]]) -> Vec<f64> {
        let order = self.terrain.cheapest_order(points);
        let mut heights = vec![0.0; points.len()];
        for (&n, height) in order.iter().zip(self.heights_along(order.iter().map(|&n| points[n]))) {
            heights[n] = height;
        }
        heights
    }

    pub fn height(&self, x: f64, z: f64) -> f64 {
        self.heights(&Points::of([[x, z]]), Resolution::Full)[0]
    }

    /// The height that a walker stands at: that of the drawn triangles, or of a flat zone too narrow to show in them.
    pub fn ground(&self, x: f64, z: f64) -> f64 {
        let west = x.floor();
        let north = z.floor();
        let corners = Points::of((0..4).map(|n| [west + f64::from(n % 2), north + f64::from(n / 2)]));
        let [a, b, c, d, ..] = self.heights(&corners, Resolution::Full);
        let drawn = math::on_triangles([a, b, c, d], x - west, z - north);
        self.zones.core_at(x, z).map_or(drawn, |zone| drawn.max(zone.height))
    }

    /// The lakes and rivers over ground of some heights, as samples a `step` apart show them.
    pub fn waters(&self, points: &Points, heights: &Lane, resolution: Resolution, step: f64) -> [InlandWater; BLOCK] {
        let mut waters = self.terrain.waters(points, heights, resolution, step);
        self.zones.drain(&self.terrain, points, heights, resolution, step, &mut waters);
        waters
    }

    #[inline]
    pub fn inland_water(&self, [x, height, z]: [f64; 3], step: f64) -> InlandWater {
        if self.zones.near(x, z).next().is_none() {
            return self.terrain.water([x, height, z], step);
        }
        self.waters(&Points::of([[x, z]]), &[height; _], Resolution::Full, step)[0]
    }

    /// A fixture as it stands on the zones, if it still does.
    pub fn seat(&self, fixture: Fixture) -> Option<Fixture> {
        let is_swept_away = fixture.kind == FixtureKind::Crossing && self.zones.disturb(fixture.at);
        (!is_swept_away).then(|| Fixture { at: self.zones.carry(fixture.at), ..fixture })
    }

    /// As the terrain's, with each one seated.
    pub fn each_fixture(&self, at: DVec2, radius: f64, mut each: impl FnMut(Fixture)) {
        self.terrain.each_fixture(at, radius, |fixture| self.seat(fixture).into_iter().for_each(&mut each));
    }

    /// As the terrain's, but for those that a zone has levelled.
    pub fn each_waterfall(&self, mut each: impl FnMut(&Waterfall)) {
        self.terrain.each_waterfall(|fall| {
            if !fall.course.iter().any(|&at| self.zones.disturb(at)) {
                each(fall);
            }
        });
    }

    /// The level of the sea or of inland water at a point whose ground is at `height`. On dry land it is below the
    /// ground.
    pub fn water_table(&self, x: f64, z: f64, height: f64) -> f64 {
        self.spec.water_level.max(height + self.inland_water([x, height, z], 0.0).depth)
    }

    /// The same, or `None` if it is dry.
    pub fn water(&self, x: f64, z: f64, height: f64) -> Option<f64> {
        let level = self.water_table(x, z, height);
        (level > height).then_some(level)
    }

    /// The noise that places trees. A mixed forest's opens windfalls, glades and whole clearings.
    pub fn tree_noise(&self, points: &Points) -> Lane {
        let Woods { mixed, grid, .. } = self.spec.growth.trees;
        if !mixed {
            return self.noises.trees.simplex(points, grid.scale, 0.0);
        }
        let [small, middle, large] =
            [3.7, 1.0, 0.27].map(|times| self.noises.trees.simplex(points, grid.scale * times, 10.0 * times));
        points.map(|i| 0.3 * small[i] + 0.55 * middle[i] + 0.45 * large[i])
    }

    pub fn tree_noise_at(&self, x: f64, z: f64) -> f64 {
        let Woods { mixed, grid, .. } = self.spec.growth.trees;
        if mixed {
            return self.tree_noise(&Points::of([[x, z]]))[0];
        }
        self.noises.trees.simplex_at(x * grid.scale, z * grid.scale)
    }

    /// How a tree has grown. A grid's trees do not say, and get a form that suits their size.
    #[inline]
    pub fn form_of(&self, tree: &Thing) -> Form {
        if self.spec.growth.trees.mixed || tree.variant == ALOFT {
            let is_giant = tree.scale == giant_scale(tree.kind);
            return if is_giant { Form::Giant } else { Form::ALL[usize::from(tree.variant)] };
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
        tree.scale * (self.tree_style.trunk_radius)(tree.kind.species(), self.form_of(tree))
    }

    /// The biome's name or, in a world without biomes, the altitude zone's.
    pub fn biome(&self, x: f64, z: f64, height: f64, is_wet: bool) -> &str {
        let Some(land) = self.terrain.continents() else {
            return if is_wet { "water" } else { self.spec.zone(height) };
        };
        land.biomes.name(&land.climate(&Points::of([[x, z]])), height).unwrap_or(self.spec.zone(height))
    }
}
