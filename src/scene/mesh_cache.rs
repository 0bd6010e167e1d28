//! An LRU cache of meshes that are each one of a kind: cabins, stations, floors and fixtures, cave cells and sky
//! islands.
//!
//! One that is wanted and missing is built if the frame's budget allows, in the slot that has gone unused the longest.

use super::lists::{DrawLists, Frame, Instance, ModelInstance, PerPass};
use crate::shapes::mesh::Mesh;
use crate::shapes::surface_nets::{SurfaceNets, VoxelCell};
use glam::Vec3;
use std::collections::HashMap;

/// The most that are drawn at once.
pub const MAX_CABINS: usize = 50;
pub const MAX_STATIONS: usize = 30;
pub const MAX_FIXTURES: usize = 24;
/// A larger mesh would allocate as it is built.
pub const MAX_VERTICES: usize = 12_400;
/// Buildings have the first slots and cells the rest, so that neither crowds the other out.
const BUILDING_SLOTS: usize = MAX_CABINS + MAX_STATIONS;
pub const SLOTS: usize = BUILDING_SLOTS + 320;
/// The most that are built in one frame, and the streaming budget that one takes.
const MAX_FRESH: usize = 4;
const BUILDING_COST: i32 = 12;
const VOXEL_COST: i32 = 80;
/// A missing mesh within this many metres is built before the far land.
const URGENT_WITHIN: f32 = 80.0;
/// Metres that water may fall below a sky island.
const WATERFALL_DROP: f32 = 160.0;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum MeshKey {
    Cabin(u32),
    /// The zone's place in the world's list, which a player's zones come after.
    Station(usize),
    /// The decimetre in which it stands.
    Fixture([i32; 2]),
    Cave([i32; 3]),
    /// The metre in which its mouth lies.
    Crag([i32; 2]),
    Island([i32; 2]),
}

/// A mesh to draw this frame.
pub struct MeshDraw {
    pub key: MeshKey,
    pub slot: usize,
    pub instance: Instance,
    pub passes: PerPass<bool>,
}

pub struct MeshCache {
    pub shown: Vec<MeshDraw>,
    /// Metres to the nearest mesh that was wanted this frame and is not yet built.
    pub missing: Option<f32>,
    slot_of: HashMap<MeshKey, usize>,
    /// For each slot: what it holds, the frame that last wanted it, and its triangles.
    keys: [Option<MeshKey>; SLOTS],
    wanted: [u64; SLOTS],
    triangles: [i32; SLOTS],
    frame: u64,
    budget: i32,
    /// The first of these meshes were built this frame, one for each of these slots.
    fresh_meshes: [Mesh; MAX_FRESH],
    fresh_slots: Vec<usize>,
    mesher: SurfaceNets,
}

impl Default for MeshCache {
    fn default() -> Self {
        let largest = |_| Mesh { vertices: Vec::with_capacity(MAX_VERTICES), indices: Vec::with_capacity(49_152) };
        Self {
            shown: Vec::with_capacity(SLOTS),
            missing: None,
            slot_of: HashMap::with_capacity(4 * SLOTS),
            keys: [None; _],
            wanted: [0; _],
            triangles: [0; _],
            frame: 0,
            budget: 0,
            fresh_meshes: std::array::from_fn(largest),
            fresh_slots: Vec::with_capacity(MAX_FRESH),
            mesher: SurfaceNets::default(),
        }
    }
}

impl MeshCache {
    /// Empties the pool, for a new world.
    pub fn reset(&mut self) {
        self.slot_of.clear();
        self.keys = [None; _];
        self.wanted = [0; _];
    }

    /// The meshes built this frame, and their slots.
    pub fn fresh(&self) -> impl Iterator<Item = (usize, &Mesh)> {
        self.fresh_slots.iter().copied().zip(&self.fresh_meshes)
    }

    pub fn clear(&mut self, budget: i32) {
        self.shown.clear();
        self.frame += 1;
        self.budget = budget;
        self.fresh_slots.clear();
        self.missing = None;
    }

    pub fn is_urgent(&self) -> bool {
        self.missing.is_some_and(|distance| distance < URGENT_WITHIN)
    }

    /// Marks a mesh as used, and has `build` make it if it is missing and the budget allows. Returns whether it is
    /// there.
    pub fn want(&mut self, key: MeshKey, distance: f32, build: impl FnOnce(&mut SurfaceNets, &mut Mesh)) -> bool {
        if let Some(&slot) = self.slot_of.get(&key) {
            self.wanted[slot] = self.frame;
            return true;
        }
        let (slots, cost) = match key {
            MeshKey::Cabin(_) | MeshKey::Station(_) | MeshKey::Fixture(_) => (0..BUILDING_SLOTS, BUILDING_COST),
            MeshKey::Cave(_) | MeshKey::Crag(_) | MeshKey::Island(_) => (BUILDING_SLOTS..SLOTS, VOXEL_COST),
        };
        let oldest = slots.min_by_key(|&slot| self.wanted[slot]);
        let Some(slot) = oldest.filter(|&slot| self.wanted[slot] < self.frame) else { return false };
        if self.fresh_slots.len() == MAX_FRESH || self.budget <= 0 {
            self.missing = Some(self.missing.map_or(distance, |other| other.min(distance)));
            return false;
        }
        let mesh = &mut self.fresh_meshes[self.fresh_slots.len()];
        mesh.clear();
        build(&mut self.mesher, mesh);
        self.triangles[slot] = mesh.indices.len() as i32 / 3;
        self.fresh_slots.push(slot);
        self.budget -= cost;
        if let Some(evicted) = self.keys[slot].replace(key) {
            self.slot_of.remove(&evicted);
        }
        self.slot_of.insert(key, slot);
        self.wanted[slot] = self.frame;
        true
    }

    /// Has a mesh drawn, if it has any triangles and the budgets allow.
    pub fn show(&mut self, key: MeshKey, model: ModelInstance, passes: PerPass<bool>, lists: &mut DrawLists) {
        let slot = self.slot_of[&key];
        // A shadow is drawn into both cascades.
        let calls = 2 * i32::from(passes.shadow) + i32::from(passes.reflection) + i32::from(passes.main);
        let triangles = calls * self.triangles[slot];
        if (1..=lists.triangles_left).contains(&triangles) && calls + lists.reserved_calls <= lists.calls_left {
            lists.triangles_left -= triangles;
            lists.calls_left -= calls;
            self.shown.push(MeshDraw { key, slot, instance: model.into(), passes });
        }
    }

    /// Wants a voxel cell, and shows it if it is in view, scaled by `grown` about its middle. Returns whether it is
    /// built.
    pub fn rock(&mut self, key: MeshKey, cell: VoxelCell, grown: f32, frame: &Frame, lists: &mut DrawLists) -> bool {
        let &Frame { world, camera, culler, .. } = frame;
        let half = Vec3::splat(cell.side() as f32 / 2.0);
        let corner = camera.near(cell.corner);
        let distance = camera.eye.distance(camera.eye.clamp(corner, corner + 2.0 * half));
        let built = self.want(key, distance, |mesher, mesh| mesher.build(world, &cell, mesh));
        let hanging = Vec3::Y * if matches!(key, MeshKey::Island(_)) { WATERFALL_DROP } else { 0.0 };
        let passes = PerPass {
            shadow: matches!(key, MeshKey::Crag(_)) && culler.casts_visible_shadow(corner + half, half.x),
            reflection: false,
            main: camera.frustum.intersects_box(corner + half - hanging, half + hanging + 3.0),
        };
        if built {
            self.show(key, ModelInstance::at(corner + half * (1.0 - grown), grown, 0.0), passes, lists);
        }
        built
    }
}
