//! What is in view, and its light. It culls the streamed world into flat lists of instances, with no GPU and no
//! allocation. The game hands it a view, and reads nothing back.
//!
//! Hills and near trees are first drawn into the occlusion buffer. The ground is listed first, then trees, buildings
//! and animals, then what is small, each nearest first. So when the triangle budget runs out, it is far undergrowth
//! that is left out.

pub mod appearance;
mod blooms;
pub mod buildings;
pub mod camera;
pub mod canopy;
pub mod caves;
pub mod culling;
pub mod daylight;
pub mod ground;
pub mod lighting;
pub mod lists;
pub mod mesh_cache;
pub mod occlusion;
mod particles;
pub mod quality;
pub mod sky;
pub mod sprites;
pub mod terrain_shadow;
pub mod topo;
pub mod trees;
pub mod undergrowth;
pub mod white_water;

use crate::math::ramp;
use crate::shapes::animals::{ANIMALS, Anatomy};
use crate::terrain::{CEILING, FLOOR, Fixture, spiral};
use crate::world::caves::sky_islands;
use crate::world::place::things::Collected;
use crate::world::stream::clipmap::{Clipmap, MAX_LEVELS, Patch};
use crate::world::stream::{BUDGET, Stream, normal_map};
use crate::world::{Thing, World};
use buildings::PointLight;
use camera::{Camera, View};
use caves::CaveView;
use culling::Culler;
use glam::{DVec3, Vec3, Vec3Swizzles};
use lighting::Lighting;
use lists::{AnimalInstance, DrawLists, Frame, LISTS, ListCost, ListId};
use mesh_cache::{MAX_CABINS, MAX_FIXTURES, MeshCache};
use occlusion::Cylinder;

/// Draw calls that cave cells must leave for all that is above ground, and for the sprites alone when the eye is `DEEP`
/// metres down.
const CALLS_AFTER_CAVES: i32 = 56;
const CALLS_AFTER_DEEP_CAVES: i32 = 2;
const DEEP: f64 = 20.0;
/// Draw calls that buildings and sky islands must leave for animals and undergrowth.
const CALLS_AFTER_BUILDINGS: i32 = 26;

/// Plants are scattered this many metres before they can be seen.
const SCATTERED_AHEAD: f64 = 14.0;

/// In metres: the radius of each level of the clipmap and of the normal map, and where the ground and the trees end.
#[derive(Default)]
pub struct BuiltRadii {
    pub levels: [f64; MAX_LEVELS],
    pub normals: [f64; normal_map::STEPS.len()],
    pub horizon: f64,
    pub trees: f32,
}

/// One animal: its row of `ANIMALS`, where it is, and all of its instance but the `foot`.
pub type Animal = (usize, DVec3, AnimalInstance);

pub struct Scene {
    pub culler: Culler,
    pub lighting: Lighting,
    pub radii: BuiltRadii,
    pub lists: DrawLists,
    pub models: MeshCache,
    pub caves: CaveView,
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
            lighting: Lighting::default(),
            radii: BuiltRadii::default(),
            cabins: Vec::with_capacity(MAX_CABINS),
            fixtures: Vec::with_capacity(MAX_FIXTURES),
            lamps: Default::default(),
            patches: Vec::with_capacity(4096),
            island_squares: spiral((caves::ISLAND_DRAW_DISTANCE / sky_islands::SQUARE).ceil() as i32),
        }
    }

    /// Forgets what it has built, for another world.
    pub fn reset(&mut self) {
        self.models.reset();
        self.lighting.terrain_shadow.reset();
        self.lighting.canopy = Default::default();
    }

    /// Streams for one frame, and then lights a view and fills its lists, leaving out the `gathered` orbs. Returns
    /// whether all that it needs is built.
    pub fn prepare(
        &mut self,
        world: &World,
        stream: &mut Stream,
        view: &View,
        gathered: &Collected,
        animals: impl Iterator<Item = Animal>,
    ) -> bool {
        let is_built = self.stream(world, stream, view);
        let Self { culler, lighting, lists, models, caves, cabins, patches, .. } = self;
        let Stream { clipmap: Clipmap { radius: levels, horizon, .. }, ref normal_map, ref far_trees, .. } = *stream;
        self.radii = BuiltRadii { levels, normals: normal_map.radius, horizon, trees: far_trees.radius as f32 };
        let camera = &Camera::new(view, horizon);
        lighting.update(world, stream, view, camera);
        culler.aim(view, *camera, lighting.shadow_map);
        lists.clear(view.quality);
        cabins.clear();

        lists.reserved_calls = if view.depth > DEEP { CALLS_AFTER_DEEP_CAVES } else { CALLS_AFTER_CAVES };
        caves.list(&Frame { world, stream, view, camera, culler, lighting }, models, lists);
        lists.reserved_calls = CALLS_AFTER_BUILDINGS;
        if !caves.hide_surface {
            ground::find_patches(stream, view, camera, patches);
            if culler.occlusion.active {
                trees::add_occluders(world, stream, view, culler);
                ground::add_occluders(stream, caves.mouth, patches, culler);
            }
            culler.occlusion.accumulate();
            ground::list(world, stream, view, caves.mouth, patches, culler, lists);
        }
        let frame = &Frame { world, stream, view, camera, culler, lighting };
        if !caves.hide_surface {
            let highest_ground = patches.iter().map(|patch| patch.range[1]).fold(FLOOR, f64::max);
            sky::list(frame, if world.has_islands() { CEILING } else { highest_ground } as f32, lists);
            particles::list(frame, lists);
            trees::list(frame, cabins, lists);
            buildings::find_fixtures(world, view, &mut self.fixtures);
            buildings::list(frame, cabins, &self.fixtures, models, lists);
            caves::list_islands(frame, &self.island_squares, models, lists);
            animals.for_each(|animal| list_animal(culler, animal, lists));
            white_water::list(frame, lists);
            sprites::smoke(frame, cabins, lists);
            sprites::windows(frame, lists);
            sprites::fires(frame, cabins, lists);
            undergrowth::list(frame, lists);
        }
        sprites::orbs(frame, gathered, lists);
        self.lamps = [buildings::lamp(frame, cabins), buildings::lantern(frame)];
        is_built && models.missing.is_none()
    }

    /// Shares out a frame's budget. Returns whether the land and its shadows are built.
    fn stream(&mut self, world: &World, stream: &mut Stream, view: &View) -> bool {
        // Meshes take what the land leaves of the budget. They go first close by, and underground, where they are all
        // there is to see.
        let kept = if self.caves.hide_surface || self.models.is_urgent() { BUDGET * 3 / 4 } else { 0 };
        let mut budget = BUDGET - kept;
        stream.clipmap.look_from((-view.depth).min(view.eye.y - world.spec.water_level));
        stream.chunks.eye_height = view.eye.y;
        stream.chunks.plants_radius = f64::from(view.quality.grass_tufts) + SCATTERED_AHEAD;
        let streamed = stream.step(world, [view.eye.x, view.eye.z], &mut budget);
        let lit = self.lighting.terrain_shadow.prepare(world, view.eye.xz(), &mut budget);
        self.models.clear(budget + kept);
        streamed && lit
    }
}

fn list_animal(culler: &Culler, (species, at, pose): Animal, lists: &mut DrawLists) {
    let Anatomy { radius, draw_distance, casts_shadow, .. } = ANIMALS[species];
    let foot = culler.camera.near(at);
    let leap = 0.26 * radius * (pose.effort - 1.0).max(0.0) * ((pose.phase - 0.6).sin() + 0.4).max(0.0);
    let grown = ramp(draw_distance, 0.75 * draw_distance, foot.distance(culler.camera.eye));
    let bounds = Cylinder { foot: foot - Vec3::Y * 0.5 * radius, radius, height: 2.5 * radius };
    let casts = || casts_shadow && culler.casts_visible_shadow(foot, 2.0 * radius);
    if grown > 0.0 && (culler.visibility(bounds).any() || casts()) {
        let instance = AnimalInstance { foot: foot + Vec3::Y * leap, scale: pose.scale * grown, ..pose };
        lists.add(ListId::of_animal(species), instance);
    }
}
