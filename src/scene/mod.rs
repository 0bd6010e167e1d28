//! What is in view. It culls the streamed world into flat lists of instances, with no GPU and no allocation.
//!
//! Hills and near trees first mark what they hide. The ground is listed first, then trees, buildings and animals,
//! then what is small, each nearest first. So when the quality's ceiling on triangles is reached, it is far
//! undergrowth that is left out.

pub mod buildings;
pub mod camera;
pub mod caves;
pub mod cover;
pub mod creatures;
pub mod daylight;
pub mod eye;
pub mod ground;
pub mod hills;
pub mod instances;
pub mod islands;
pub mod lists;
pub mod models;
mod motes;
pub mod quality;
pub mod season;
mod shadow;
pub mod sight;
pub mod sky;
pub mod sprites;
pub mod trees;
pub mod undergrowth;
pub mod view;

use crate::world::{Thing, World, place::collected::Collected, stream::Stream, stream::rings::Patch};
use buildings::Lamp;
use caves::CaveView;
use lists::{Cost, LISTS, Lists};
use models::{MAX_CABINS, Models};
use sight::Sight;
use view::View;

pub struct Scene {
    pub sight: Sight,
    pub lists: Lists,
    pub models: Models,
    pub caves: CaveView,
    pub creatures: creatures::Creatures,
    /// Those within reach, nearest first.
    pub cabins: Vec<Thing>,
    /// The nearest cabin's, and the player's lantern.
    pub lamps: [Lamp; 2],
    patches: Vec<Patch>,
    island_squares: Vec<[i32; 2]>,
}

impl Scene {
    pub fn new(costs: [Cost; LISTS]) -> Self {
        Self {
            sight: Sight::default(),
            lists: Lists::new(costs),
            models: Models::default(),
            caves: CaveView::default(),
            creatures: Default::default(),
            cabins: Vec::with_capacity(MAX_CABINS),
            lamps: Default::default(),
            patches: Vec::with_capacity(4096),
            island_squares: islands::squares(),
        }
    }

    /// Fills the lists for a view, leaving out the `gathered` orbs. Meshes that are missing are built from
    /// what is left of the `budget`. Returns whether none is missing.
    pub fn gather(&mut self, world: &World, stream: &Stream, view: &View, gathered: &Collected, budget: i32) -> bool {
        let Self { sight, lists, models, caves, cabins, patches, .. } = self;
        sight.aim(world, stream, view);
        lists.clear(view.quality);
        models.clear(budget);
        cabins.clear();

        // Models leave enough draw calls for what is listed after them.
        lists.kept_calls = if sight.depth > 20.0 { 2 } else { 56 };
        caves.list(world, view, sight, models, lists);
        lists.kept_calls = 26;
        if !caves.hide_surface {
            if sight.cover.active {
                trees::block(stream, view, sight);
            }
            ground::block(stream, view, caves.mouth, sight, patches);
            sight.cover.settle();
            ground::list(world, stream, view, caves.mouth, patches, sight, lists);
            sky::list(sight, lists);
            motes::list(world, stream, view, sight, lists);
            trees::list(stream, view, sight, cabins, lists);
            buildings::list(world, view, sight, cabins, models, lists);
            islands::list(world, view, sight, &self.island_squares, models, lists);
            self.creatures.list(sight, lists);
            sprites::smoke(cabins, view, sight, lists);
            sprites::fires(world, cabins, view, sight, lists);
            undergrowth::list(world, stream, view, sight, lists);
        }
        sprites::orbs(world, stream, gathered, view, sight, lists);
        self.lamps = [buildings::lamp(world, view, sight, cabins), buildings::lantern(world, view, sight)];
        models.missing.is_none()
    }
}
