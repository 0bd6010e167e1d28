//! Meshes that are each one of a kind: cabins, stations and floors, cave cells and sky islands.
//!
//! They live in a bounded pool. One that is wanted and missing is built if the frame's budget allows, in
//! place of whichever has gone unused the longest.

use super::batches::{Instance, Skin, list};
use super::cells::CAVE_SIGHT;
use super::materials::Material;
use super::scene::MAX_CABINS;
use super::view::View;
use crate::shapes::mesh::Mesh;
use crate::shapes::nets::Mesher;
use crate::world::World;
use crate::world::volume::mouth::Mouth;
use std::collections::HashMap;

/// Buildings have the first slots and cells the rest, so that neither crowds the other out.
const BUILDING_SLOTS: usize = MAX_CABINS + MAX_WORKS;
pub(super) const MAX_WORKS: usize = 30;
pub const SLOTS: usize = BUILDING_SLOTS + 320;
const MAX_FRESH: usize = 4;
/// Calls that the instanced batches may make in one frame, which models must leave them.
const BATCH_CALLS: i32 = list::COUNT as i32 + 16;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Key {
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
    pub(super) underground: bool,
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
    pub(super) cells: Vec<[i32; 3]>,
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
    pub(super) fn want(&mut self, key: Key, build: impl FnOnce(&mut Mesher, &mut Mesh)) -> Option<usize> {
        let slot = self.slot_of.get(&key).copied().or_else(|| {
            let (slots, cost) = match key {
                Key::Cabin(_) | Key::Work(_) => (0..BUILDING_SLOTS, 12),
                Key::Cave(_) | Key::Island(_) => (BUILDING_SLOTS..SLOTS, 80),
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
    pub(super) fn show(&mut self, shown: Shown, spare: &mut i32) {
        let passes = shown.materials.iter().flatten().count() as i32;
        let triangles = passes * self.triangles[shown.slot];
        if triangles > 0 && triangles <= *spare && passes <= self.calls {
            (*spare, self.calls) = (*spare - triangles, self.calls - passes);
            self.shown.push(shown);
        }
    }
}
