//! Meshes that are each one of a kind: cabins, stations and floors, cave cells and sky islands.
//!
//! They live in a bounded pool. One that is wanted and missing is built if the frame's budget allows, in
//! place of whichever has gone unused the longest.

use super::batches::{Instance, Skin, list};
use super::daylight::ramp;
use super::materials::Material;
use super::scene::{MAX_CABINS, Scene};
use super::view::{Camera, View};
use crate::shapes::mesh::Mesh;
use crate::shapes::nets::{CAVE_CELL, Cell, Mesher};
use crate::shapes::{cabin, works};
use crate::world::World;
use crate::world::volume::mouth::Mouth;
use crate::world::volume::sky;
use crate::world::zones::Built;
use glam::{DVec3, Vec3, Vec4, vec4};
use std::collections::HashMap;

/// Caves fade into darkness at this distance.
pub const CAVE_SIGHT: f64 = 70.0;
/// A mouth's tunnel is drawn from this far away. Beyond it the hole is painted on the ground.
const MOUTH_SIGHT: f64 = 110.0;
const ISLAND_SIGHT: f64 = 4000.0;

/// Buildings have the first slots and cells the rest, so that neither crowds the other out.
const BUILDING_SLOTS: usize = MAX_CABINS + MAX_WORKS;
const MAX_WORKS: usize = 30;
pub const SLOTS: usize = BUILDING_SLOTS + 320;
const MAX_FRESH: usize = 4;
/// Calls that the instanced batches may make in one frame, which models must leave them.
const BATCH_CALLS: i32 = list::COUNT as i32 + 16;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Cabin(u32),
    /// The zone's place in the world's list, which a player's zones come after.
    Work(usize),
    Cave([i32; 3]),
    Island([i32; 2]),
}

/// A model to draw this frame.
pub struct Shown {
    pub slot: usize,
    pub instance: Instance,
    pub skin: Skin,
    pub materials: [Option<Material>; 3],
}

pub struct Models {
    pub shown: Vec<Shown>,
    /// Whether every model that was wanted this frame is built.
    pub whole: bool,
    /// The nearest cave mouth, and whether its tunnel is drawn so that the ground can be cut.
    pub mouth: Option<Mouth>,
    pub mouth_is_open: bool,
    /// False deep in a cave, where nothing above ground is drawn.
    pub sees_surface: bool,
    underground: bool,
    slot_of: HashMap<Key, usize>,
    /// For each slot: what it holds, the frame that last wanted it, and its triangles.
    keys: [Option<Key>; SLOTS],
    wanted: [u64; SLOTS],
    triangles: [i32; SLOTS],
    frame: u64,
    budget: i32,
    calls: i32,
    fresh: [(usize, Mesh); MAX_FRESH],
    fresh_count: usize,
    mesher: Mesher,
    /// Offsets of the cave cells around the eye's, nearest first.
    cells: Vec<[i32; 3]>,
}

impl Default for Models {
    fn default() -> Self {
        let mut cells: Vec<_> = (0..9 * 9 * 9).map(|n| [n % 9 - 4, n / 9 % 9 - 4, n / 81 - 4]).collect();
        cells.sort_unstable_by_key(|&[i, j, k]| (i * i + j * j + k * k, i, j, k));
        let roomy = || Mesh { vertices: Vec::with_capacity(8192), indices: Vec::with_capacity(49_152) };
        Self {
            shown: Vec::with_capacity(SLOTS),
            whole: true,
            mouth: None,
            mouth_is_open: false,
            sees_surface: true,
            underground: false,
            slot_of: HashMap::with_capacity(4 * SLOTS),
            keys: [None; _],
            wanted: [0; _],
            triangles: [0; _],
            frame: 0,
            budget: 0,
            calls: 0,
            fresh: std::array::from_fn(|_| (0, roomy())),
            fresh_count: 0,
            mesher: Mesher::default(),
            cells,
        }
    }
}

impl Models {
    /// Empties the pool, for a new world.
    pub fn forget(&mut self) {
        self.slot_of.clear();
        (self.keys, self.wanted) = ([None; _], [0; _]);
    }

    /// The meshes built this frame, and their slots.
    pub fn fresh(&self) -> impl Iterator<Item = (usize, &Mesh)> {
        self.fresh[..self.fresh_count].iter().map(|(slot, mesh)| (*slot, mesh))
    }

    pub(super) fn begin(&mut self, world: &World, view: &View, depth: f64, budget: i32) {
        self.shown.clear();
        (self.frame, self.budget, self.calls) = (self.frame + 1, budget, view.quality.draw_calls - BATCH_CALLS);
        (self.fresh_count, self.whole) = (0, true);
        let distance = |mouth: &Mouth| mouth.path[0].distance(view.eye);
        self.mouth = world.mouths_near(view.eye.x, view.eye.z).min_by(|a, b| distance(a).total_cmp(&distance(b)));
        self.underground = world.is_hollow() && depth > 0.0;
        self.sees_surface = !self.underground || self.mouth.is_some_and(|mouth| distance(&mouth) < CAVE_SIGHT);
    }

    /// The slot of a model, which `build` makes if it is missing and the budget has anything left.
    fn want(&mut self, key: Key, build: impl FnOnce(&mut Mesher, &mut Mesh)) -> Option<usize> {
        let slot = self.slot_of.get(&key).copied().or_else(|| {
            let (slots, cost) = match key {
                Key::Cabin(_) | Key::Work(_) => (0..BUILDING_SLOTS, 12),
                Key::Cave(_) => (BUILDING_SLOTS..SLOTS, 35),
                Key::Island(_) => (BUILDING_SLOTS..SLOTS, 70),
            };
            let slot = slots.min_by_key(|&slot| self.wanted[slot]).filter(|&slot| self.wanted[slot] < self.frame)?;
            let Some(fresh) = self.fresh.get_mut(self.fresh_count).filter(|_| self.budget > 0) else {
                self.whole = false;
                return None;
            };
            fresh.1.clear();
            build(&mut self.mesher, &mut fresh.1);
            (fresh.0, self.triangles[slot]) = (slot, fresh.1.indices.len() as i32 / 3);
            (self.fresh_count, self.budget) = (self.fresh_count + 1, self.budget - cost);
            self.keys[slot].replace(key).map(|old| self.slot_of.remove(&old));
            self.slot_of.insert(key, slot);
            Some(slot)
        })?;
        self.wanted[slot] = self.frame;
        Some(slot)
    }

    /// Has a model drawn, if it has any triangles and the ceilings leave room.
    fn show(&mut self, shown: Shown, spare: &mut i32) {
        let passes = shown.materials.iter().flatten().count() as i32;
        let triangles = passes * self.triangles[shown.slot];
        if triangles > 0 && triangles <= *spare && passes <= self.calls {
            (*spare, self.calls) = (*spare - triangles, self.calls - passes);
            self.shown.push(shown);
        }
    }

    /// Wants a cell, and shows it if it is in view. Returns whether it is built.
    fn cell(&mut self, key: Key, cell: Cell, world: &World, camera: &Camera, spare: &mut i32) -> bool {
        let Some(slot) = self.want(key, |mesher, mesh| mesher.build(world, &cell, mesh)) else { return false };
        let (corner, half) = (camera.local(cell.corner.x, cell.corner.y, cell.corner.z), cell.side() as f32 / 2.0);
        if camera.sees_box(corner + half, Vec3::splat(half + cell.voxel as f32)) {
            let material = if matches!(key, Key::Cave(_)) { Material::Cave } else { Material::Island };
            let instance = Instance { place: corner.extend(1.0), ..Instance::default() };
            self.show(Shown { slot, instance, skin: Skin::Ground, materials: [None, None, Some(material)] }, spare);
        }
        true
    }

    /// From above ground only a mouth's tunnel can be seen, so no other cave is built.
    pub(super) fn caves(&mut self, world: &World, view: &View, camera: &Camera, spare: &mut i32) {
        let mouth = self.mouth.filter(|mouth| mouth.path[0].distance(view.eye) < MOUTH_SIGHT);
        let Some(focus) = (if self.underground { Some(view.eye) } else { mouth.map(|mouth| mouth.path[1]) }) else {
            self.mouth_is_open = false;
            return;
        };
        let (home, mut open) = ((focus / CAVE_CELL).floor().as_ivec3().to_array(), mouth.is_some());
        for index in 0..self.cells.len() {
            let at = [0, 1, 2].map(|axis| home[axis] + self.cells[index][axis]);
            let (cell, half) = (Cell::cave(at), DVec3::splat(CAVE_CELL / 2.0));
            let gap = |point: DVec3| ((point - cell.corner - half).abs() - half).max(DVec3::ZERO).length();
            let in_tunnel = mouth.is_some_and(|mouth| {
                (0..9).any(|n| gap(mouth.path[n / 3].lerp(mouth.path[n / 3 + 1], (n % 3) as f64 / 3.0)) < 9.0)
            });
            if in_tunnel || self.underground && gap(view.eye) < CAVE_SIGHT {
                open &= self.cell(Key::Cave(at), cell, world, camera, spare) || !in_tunnel;
            }
        }
        self.mouth_is_open = open;
    }

    pub(super) fn islands(&mut self, world: &World, view: &View, camera: &Camera, spare: &mut i32) {
        if !world.has_islands() {
            return;
        }
        let sight = ISLAND_SIGHT.min(view.quality.reach(world).ground * 0.4);
        let home = [view.eye.x, view.eye.z].map(|v| (v / sky::SQUARE).floor() as i32);
        for ring in 0..=(sight / sky::SQUARE).ceil() as i32 {
            for [i, j] in (-ring..=ring)
                .flat_map(|j| (-ring..=ring).map(move |i| [i, j]))
                .filter(|[i, j]| i.abs().max(j.abs()) == ring)
            {
                let square = [home[0] + i, home[1] + j];
                let Some(island) =
                    world.island_at(f64::from(square[0]) * sky::SQUARE, f64::from(square[1]) * sky::SQUARE)
                else {
                    continue;
                };
                let (count, distance) =
                    (self.shown.len(), (island.center[0] - view.eye.x).hypot(island.center[2] - view.eye.z));
                if distance < sight {
                    let cell = Cell::island(&island);
                    self.cell(Key::Island(square), cell, world, camera, spare);
                    // At the edge of sight an island grows from its middle.
                    let grown = ramp(1.0, 0.8, (distance / sight) as f32);
                    for shown in &mut self.shown[count..] {
                        shown.instance.place =
                            (shown.instance.place.truncate() + cell.side() as f32 / 2.0 * (1.0 - grown)).extend(grown);
                    }
                }
            }
        }
    }
}

impl Scene {
    pub(super) fn buildings(&mut self, world: &World, view: &View) {
        let reach = view.quality.buildings;
        let mut building = |key, [x, y, z]: [f64; 3], turn: f64, radius: f32, build: &dyn Fn(&mut Mesh)| {
            let foot = self.camera.local(x, y, z);
            let grown = ramp(reach, 0.85 * reach, foot.distance(self.camera.eye) - radius);
            let Some(slot) = (grown > 0.0).then(|| self.models.want(key, |_, mesh| build(mesh))).flatten() else {
                return;
            };
            let passes = [
                self.shadow.covers(foot, radius),
                self.mirror.is_some_and(|m| m.sees(foot, radius)),
                self.camera.sees(foot, radius),
            ];
            let materials = [0, 1, 2]
                .map(|pass| passes[pass].then_some([Material::SolidShadow, Material::Solid, Material::Solid][pass]));
            let instance =
                Instance { place: foot.extend(grown), pose: vec4(turn as f32, 0.0, 0.0, 1.0), tint: Vec4::ONE };
            self.models.show(Shown { slot, instance, skin: Skin::Surfaces, materials }, &mut self.lists.spare);
        };
        let works = world
            .zones
            .all
            .iter()
            .enumerate()
            .filter(|(_, zone)| matches!(zone.built, Built::Floor(_) | Built::Station(..)));
        for (index, zone) in
            works.filter(|(_, zone)| zone.distance(view.eye.x, view.eye.z) < reach.into()).take(MAX_WORKS)
        {
            let radius = zone.size[0].hypot(zone.size[1]) as f32 / 2.0 + 3.0;
            building(Key::Work(index), [zone.center[0], zone.height, zone.center[1]], 0.0, radius, &|mesh| {
                works::build(zone, mesh)
            });
        }
        for cabin in &self.cabins {
            building(Key::Cabin(cabin.seed), [cabin.x, cabin.y, cabin.z], cabin.turn(), 7.0, &|mesh| {
                cabin::build(cabin, mesh)
            });
        }
    }
}
