//! What is in view. It culls the streamed world into flat lists of instances, with no GPU and no allocation.
//! Hills and near trees are first drawn into the occlusion buffer. The ground is listed first, then trees, buildings
//! and animals, then what is small, each nearest first. So when the triangle budget runs out, it is far undergrowth
//! that is left out.

pub mod animals;
pub mod appearance;
pub mod buildings;
pub mod camera;
pub mod caves;
pub mod clouds;
pub mod culling;
pub mod daylight;
pub mod exposure;
pub mod ground;
pub mod instances;
pub mod lists;
pub mod mesh_cache;
pub mod occlusion;
mod particles;
pub mod quality;
pub mod season;
pub mod shadow_map;
pub mod sky;
pub mod sprites;
pub mod terrain_shadow;
pub mod topo;
pub mod trees;
pub mod undergrowth;
pub mod waterfalls;

use crate::terrain::trails::Fixture;
use crate::terrain::{CEILING, FLOOR};
use crate::world::place::things::Collected;
use crate::world::stream::Stream;
use crate::world::stream::clipmap::Patch;
use crate::world::{Thing, World};
use buildings::PointLight;
use camera::View;
use caves::CaveView;
use culling::Culler;
use lists::{DrawLists, LISTS, ListCost};
use mesh_cache::{MAX_CABINS, MAX_FIXTURES, MeshCache};

/// Draw calls that cave cells must leave for all that is above ground, and for the sprites alone when the eye is `DEEP`
/// metres down.
const CALLS_AFTER_CAVES: i32 = 56;
const CALLS_AFTER_DEEP_CAVES: i32 = 2;
const DEEP: f64 = 20.0;
/// Draw calls that buildings and sky islands must leave for animals and undergrowth.
const CALLS_AFTER_BUILDINGS: i32 = 26;

pub struct Scene {
    pub culler: Culler,
    pub lists: DrawLists,
    pub models: MeshCache,
    pub caves: CaveView,
    pub animals: animals::Animals,
    /// The cabins within their draw distance, nearest first.
    pub cabins: Vec<Thing>,
    /// The nearest cabin's lamp, and the player's lantern.
    pub lamps: [PointLight; 2],
    fixtures: Vec<Fixture>,
    patches: Vec<Patch>,
    island_squares: Vec<[i32; 2]>,
}

impl Scene {
    pub fn new(costs: [ListCost; LISTS]) -> Self {
        Self {
            culler: Culler::default(),
            lists: DrawLists::new(costs),
            models: MeshCache::default(),
            caves: CaveView::default(),
            animals: Default::default(),
            cabins: Vec::with_capacity(MAX_CABINS),
            fixtures: Vec::with_capacity(MAX_FIXTURES),
            lamps: Default::default(),
            patches: Vec::with_capacity(4096),
            island_squares: caves::island_squares(),
        }
    }

    /// Fills the lists for a view, leaving out the `gathered` orbs. Meshes that are missing are built from
    /// what is left of the `budget`. Returns whether none is missing.
    pub fn cull(&mut self, world: &World, stream: &Stream, view: &View, gathered: &Collected, budget: i32) -> bool {
        let Self { culler, lists, models, caves, cabins, patches, .. } = self;
        culler.aim(world, stream, view);
        lists.clear(view.quality);
        models.clear(budget);
        cabins.clear();

        lists.reserved_calls = if culler.depth > DEEP { CALLS_AFTER_DEEP_CAVES } else { CALLS_AFTER_CAVES };
        caves.list(world, view, culler, models, lists);
        lists.reserved_calls = CALLS_AFTER_BUILDINGS;
        if !caves.hide_surface {
            if culler.occlusion.active {
                trees::add_occluders(stream, view, culler);
            }
            ground::add_occluders(stream, view, caves.mouth, culler, patches);
            culler.occlusion.accumulate();
            ground::list(world, stream, view, caves.mouth, patches, culler, lists);
            let highest = if world.has_islands() {
                CEILING
            } else {
                patches.iter().map(|patch| patch.range[1]).fold(FLOOR, f64::max)
            };
            sky::list(culler, highest as f32, lists);
            particles::list(world, stream, view, culler, lists);
            trees::list(world, stream, view, culler, cabins, lists);
            buildings::find_fixtures(world, view, &mut self.fixtures);
            buildings::list(world, view, culler, cabins, &self.fixtures, models, lists);
            caves::list_islands(world, view, culler, &self.island_squares, models, lists);
            self.animals.list(culler, lists);
            waterfalls::list(world, stream, view, culler, lists);
            sprites::smoke(cabins, view, culler, lists);
            sprites::fires(world, cabins, view, culler, lists);
            undergrowth::list(world, stream, view, culler, lists);
        }
        sprites::orbs(world, stream, gathered, view, culler, lists);
        self.lamps = [buildings::lamp(world, view, culler, cabins), buildings::lantern(world, view, culler)];
        models.missing.is_none()
    }
}
