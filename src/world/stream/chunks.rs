//! The chunk pool: full detail around the player.
//!
//! It is a struct-of-arrays with a fixed number of slots, allocated once. Chunks load within one radius and unload
//! beyond a wider one (hysteresis). Both are Manhattan distances, so at most 113 are live and the pool never runs out.

use crate::math::length;
use crate::terrain::water::cascades::Cascade;
use crate::terrain::{CHUNK, chunk_of, distance_to, spiral, touches};
use crate::world::World;
use crate::world::kind::Kind;
use crate::world::place::exclusion::ExclusionMask;
use crate::world::place::finds::{self, Furnisher};
use crate::world::place::gardens;
use crate::world::place::habitats::Layer::{Afloat, Prop, Shore};
use crate::world::place::habitats::Soil;
use crate::world::place::things::{Thing, ThingPool, ThingSlice, Things};
use crate::world::place::trees::{MAX_LARGE, place_large};
use crate::world::place::undergrowth::Scatterer;
use crate::world::tile::Tile;
use glam::{DVec2, DVec3, Vec3Swizzles};

/// In chunks.
pub const LOAD_RADIUS: i32 = 5;
pub const UNLOAD_RADIUS: i32 = 7;
pub const SLOTS: usize = 121;
/// Plants take most of the memory and are needed only within so many metres, so they have fewer slots: one for each
/// chunk that can come that near.
const MAX_PLANTS_RADIUS: f64 = 84.0;
const PLANT_SLOTS: usize = 38;
/// The most chunks worked on in one frame.
pub const PER_FRAME: usize = 2;
/// The budget that a chunk's ground and large things take, and that its plants do.
const COST: i32 = 6;
const PLANTS_COST: i32 = 4;

/// The capacity of a slot. The built-in worlds never need more; a denser one widens the pool.
const MAX_PLANTS: usize = 5000;
const MAX_PROPS: usize = 440;

/// Cascades are kept within this many metres, and no more than this many.
pub const CASCADES_RADIUS: f64 = 480.0;
const MAX_CASCADES: usize = 600;

/// One chunk on its own, for tools and tests. The pool builds into the same lists, and copies them to its columns.
pub struct Chunk {
    pub tile: Tile,
    /// Cabins and then trees.
    pub large: Things,
    /// What is small but solid, and orbs.
    pub props: Things,
    /// Plants and loose stones. The first `wild` are the world's placement; those of shores, gardens and trails follow.
    pub plants: Things,
    wild: usize,
}

impl Default for Chunk {
    fn default() -> Self {
        let [large, props, plants] = [MAX_LARGE, MAX_PROPS, MAX_PLANTS].map(Things::with_capacity);
        Self { tile: Tile::EMPTY, large, props, plants, wild: 0 }
    }
}

impl Chunk {
    pub fn build(&mut self, world: &World, at: [i32; 2]) {
        build_ground(world, at, &mut self.tile, [&mut self.large, &mut self.props, &mut self.plants]);
        self.wild = scatter(world, &self.tile, self.props.as_slice(), &mut self.plants);
    }

    /// Everything that the world places here.
    pub fn things(&self) -> impl Iterator<Item = Thing> {
        self.large.iter().chain(self.plants.iter().take(self.wild)).chain(self.props.iter())
    }
}

/// Builds all of a chunk but its plants.
fn build_ground(world: &World, at: [i32; 2], tile: &mut Tile, [large, props, scratch]: [&mut Things; 3]) {
    let mask = ExclusionMask::find(world, at);
    place_large(&mask, large);
    tile.build(world, 0, at);
    for (cabin, plan) in mask.cabins() {
        gardens::paint_garden(world, &cabin, &plan, tile);
    }
    gardens::paint_paths(world, tile);
    props.clear();
    let site = &Scatterer::new(&mask, tile);
    scratch.clear();
    site.scatter_layers(&[Prop], scratch);
    Furnisher { site, trees: large.as_slice(), out: props }.furnish();
    for thing in scratch.iter() {
        if !finds::crowds(props.as_slice(), thing) {
            props.push(thing);
        }
    }
}

/// Fills `plants` for a chunk whose tile is built. Returns how many of them are wild.
fn scatter(world: &World, tile: &Tile, props: ThingSlice, plants: &mut Things) -> usize {
    let mask = ExclusionMask::find(world, tile.at);
    let scatterer = Scatterer::new(&mask, tile);
    plants.clear();
    scatterer.wild(plants);
    if props.kind.first() == Some(&Kind::Wayside) {
        plants.remove_where(|plant| plant.kind != Kind::Grass && finds::crowds(props, plant));
    }
    let wild = plants.as_slice().count();
    scatterer.scatter_layers(&[Shore, Afloat], plants);
    scatterer.gardens(plants);
    scatterer.treads(plants);
    wild
}

/// One slot of the pool, borrowed. The fields are those of `Chunk`.
#[derive(Clone, Copy)]
pub struct ChunkView<'a> {
    pub tile: &'a Tile,
    pub large: ThingSlice<'a>,
    pub props: ThingSlice<'a>,
    pub plants: ThingSlice<'a>,
}

/// The ground at one point.
#[derive(Clone, Copy)]
pub struct GroundSample {
    pub height: f64,
    /// The share under tree crowns.
    pub canopy: f64,
}

impl GroundSample {
    /// At a point within a chunk's tile.
    #[inline]
    pub fn of(tile: &Tile, x: f64, z: f64) -> Self {
        let [west, north] = tile.corner();
        Self { height: tile.ground(x - west, z - north), canopy: tile.canopy(Tile::nearest(x - west, z - north)) }
    }
}

pub struct ChunkPool {
    /// The chunk in each slot.
    pub at: [Option<[i32; 2]>; SLOTS],
    /// Whether it must be built again.
    pub stale: [bool; SLOTS],
    /// Its slot of `plants`. They are scattered only once the eye is nearly close enough to see them.
    plant_slot: [Option<usize>; SLOTS],
    pub tiles: Vec<Tile>,
    large: ThingPool,
    props: ThingPool,
    plants: ThingPool,

    /// Nearest first. They were found from this chunk, when the land was whole or was not.
    pub cascades: Vec<Cascade>,
    cascades_from: Option<([i32; 2], bool)>,

    /// Chunks built since the pool was made.
    pub built: u64,
    /// The eye's height, and the metres from it within which chunks need their plants.
    pub eye_height: f64,
    pub plants_radius: f64,
    /// The offsets of the chunks to load, nearest first.
    wanted: Vec<[i32; 2]>,
    scratch: Chunk,
}

impl Default for ChunkPool {
    fn default() -> Self {
        let mut wanted = spiral(LOAD_RADIUS);
        wanted.retain(|[i, j]| i.abs() + j.abs() <= LOAD_RADIUS);
        Self {
            at: [None; _],
            stale: [false; _],
            plant_slot: [None; _],
            tiles: (0..SLOTS).map(|_| Tile::EMPTY).collect(),
            large: ThingPool::new(SLOTS, MAX_LARGE),
            props: ThingPool::new(SLOTS, MAX_PROPS),
            plants: ThingPool::new(PLANT_SLOTS, MAX_PLANTS),
            cascades: Vec::with_capacity(MAX_CASCADES),
            cascades_from: None,
            built: 0,
            eye_height: 0.0,
            plants_radius: MAX_PLANTS_RADIUS,
            wanted,
            scratch: Chunk::default(),
        }
    }
}

impl ChunkPool {
    pub fn slot_of(&self, chunk: [i32; 2]) -> Option<usize> {
        self.at.iter().position(|&at| at == Some(chunk))
    }

    #[inline]
    pub fn get(&self, chunk: [i32; 2]) -> Option<ChunkView<'_>> {
        let slot = self.slot_of(chunk)?;
        Some(ChunkView {
            tile: &self.tiles[slot],
            large: self.large.get(slot),
            props: self.props.get(slot),
            plants: self.plant_slot[slot].map_or(ThingSlice::default(), |slot| self.plants.get(slot)),
        })
    }

    /// The ground at a point, if its chunk is loaded.
    pub fn under(&self, x: f64, z: f64) -> Option<GroundSample> {
        Some(GroundSample::of(&self.tiles[self.slot_of(chunk_of(x, z))?], x, z))
    }

    pub fn soil(&self, world: &World, x: f64, z: f64) -> Option<Soil> {
        let tile = &self.tiles[self.slot_of(chunk_of(x, z))?];
        let [west, north] = tile.corner();
        Some(Soil::at(world, tile, Tile::nearest(x - west, z - north)))
    }

    /// The loaded chunks within `radius` metres of a point, nearest first.
    pub fn around(&self, [x, z]: [f64; 2], radius: f64) -> impl Iterator<Item = ChunkView<'_>> {
        let [i, j] = chunk_of(x, z);
        let near = self.wanted.iter().map(move |[di, dj]| [i + di, j + dj]);
        near.filter(move |&at| distance_to([x, z], at, CHUNK) <= radius).filter_map(|at| self.get(at))
    }

    /// Frees far chunks, and builds or scatters the nearest that need it: one even with no budget. Returns whether all
    /// are done.
    pub fn step(&mut self, world: &World, eye: [f64; 2], budget: &mut i32) -> bool {
        let [i, j] = chunk_of(eye[0], eye[1]);
        for (at, plant_slot) in self.at.iter_mut().zip(&mut self.plant_slot) {
            at.take_if(|&mut [a, b]| (a - i).abs() + (b - j).abs() > UNLOAD_RADIUS);
            plant_slot.take_if(|_| at.is_none_or(|at| distance_to(eye, at, CHUNK) > MAX_PLANTS_RADIUS));
        }
        let cost = COST * world.terrain.traits.cost;
        let mut worked_on = 0;
        for n in 0..self.wanted.len() {
            let at = [i + self.wanted[n][0], j + self.wanted[n][1]];
            let held = self.slot_of(at);
            let is_built = held.is_some_and(|slot| !self.stale[slot]);
            let Some(slot) = held.or_else(|| self.at.iter().position(Option::is_none)) else { return false };
            if is_built && !self.needs_plants(world, slot, eye) {
                continue;
            }
            if worked_on == PER_FRAME || worked_on > 0 && *budget < cost {
                return false;
            }
            worked_on += 1;
            if !is_built {
                self.build(world, slot, at);
                *budget -= cost;
            }
            if self.needs_plants(world, slot, eye) {
                scatter(world, &self.tiles[slot], self.props.get(slot), &mut self.scratch.plants);
                let free = (0..PLANT_SLOTS).find(|&n| !self.plant_slot.contains(&Some(n))).unwrap_or(0);
                self.plants.set(free, self.scratch.plants.as_slice());
                self.plant_slot[slot] = Some(free);
                *budget -= PLANTS_COST;
            }
        }
        true
    }

    /// Finds the cascades again once the eye is in another chunk, or the land has become whole.
    pub fn find_cascades(&mut self, world: &World, eye: DVec2, is_whole: bool) {
        let chunk = chunk_of(eye.x, eye.y);
        if self.cascades_from.is_some_and(|(from, was_whole)| from == chunk && (was_whole || !is_whole)) {
            return;
        }
        self.cascades_from = Some((chunk, is_whole));
        self.cascades.clear();
        world.terrain.each_cascade(eye, CASCADES_RADIUS, |cascade| {
            let DVec3 { x, z, .. } = cascade.foot;
            let is_levelled = world.zones.near(x, z).any(|zone| zone.distance(x, z) < zone.blend_radius);
            if self.cascades.len() < MAX_CASCADES && !is_levelled {
                self.cascades.push(cascade);
            }
        });
        // A brook's banks are not built out into a lake, so there its last reach may hang in the air.
        self.cascades.retain(|cascade @ &Cascade { foot, half_width, .. }| {
            let beyond = foot.xz() + 8.0 * cascade.downstream();
            let lands_in_lake =
                || world.water(beyond.x, beyond.y, foot.y - 1.0).is_some_and(|level| foot.y - level < 0.1);
            foot.y - world.height(foot.x, foot.z) < 0.8 + 0.2 * half_width || lands_in_lake()
        });
        self.cascades.sort_unstable_by_key(|cascade| cascade.foot.xz().distance_squared(eye) as u32);
    }

    pub fn clear(&mut self) {
        self.at.fill(None);
        self.cascades_from = None;
    }

    fn build(&mut self, world: &World, slot: usize, at: [i32; 2]) {
        let Chunk { large, props, plants, .. } = &mut self.scratch;
        build_ground(world, at, &mut self.tiles[slot], [large, props, plants]);
        self.large.set(slot, large.as_slice());
        self.props.set(slot, props.as_slice());
        self.at[slot] = Some(at);
        self.stale[slot] = false;
        self.plant_slot[slot] = None;
        self.built += 1;
    }

    fn needs_plants(&self, world: &World, slot: usize, eye: [f64; 2]) -> bool {
        if self.plant_slot[slot].is_some() {
            return false;
        }
        let tile = &self.tiles[slot];
        // An eye high over the land may be on a sky island, among its plants.
        let above = if world.has_islands() { 0.0 } else { (self.eye_height - tile.range[1]).max(0.0) };
        length(distance_to(eye, tile.at, CHUNK), above) < self.plants_radius.min(MAX_PLANTS_RADIUS)
    }

    pub fn rebuild(&mut self, bounds: [[f64; 2]; 2]) {
        for (at, stale) in self.at.iter().zip(&mut self.stale) {
            *stale |= at.is_some_and(|at| touches(bounds, at, CHUNK, 2.0));
        }
    }
}
