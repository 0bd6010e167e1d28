//! Chooses the cave cells and sky islands that a view needs, nearest first.

use super::batches::{Instance, Skin};
use super::daylight::ramp;
use super::materials::Material;
use super::models::{Key, Models, Shown};
use super::view::{Camera, View};
use crate::shapes::nets::{CAVE_CELL, Cell};
use crate::world::World;
use crate::world::volume::sky;
use glam::{DVec3, Vec3};

/// Caves fade into darkness at this distance.
pub const CAVE_SIGHT: f64 = 70.0;
/// A mouth's tunnel is drawn from this far away. Beyond it the hole is painted on the ground.
const MOUTH_SIGHT: f64 = 110.0;
const ISLAND_SIGHT: f64 = 4000.0;

impl Models {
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
