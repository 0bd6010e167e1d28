//! Culls and lists the voxel meshes, nearest first: cave cells, crags and sky islands. From above ground, a cave is
//! only its mouth's crag and the start of the nearest tunnel.

use super::lists::{DrawLists, Frame};
use super::mesh_cache::{MeshCache, MeshKey};
use crate::math::{ramp, sort_by_key};
use crate::shapes::surface_nets::{CAVE_CELL, VoxelCell};
use crate::terrain::distance_to;
use crate::world::caves::mouth::Mouth;
use crate::world::caves::sky_islands::SQUARE;
use glam::{DVec3, IVec3};

/// Caves fade into darkness at this many metres.
pub const CAVE_DRAW_DISTANCE: f64 = 70.0;
/// A mouth's tunnel is drawn from this far away. Beyond it, darkness fills the arch.
const MOUTH_DRAW_DISTANCE: f64 = 110.0;
/// Crags shrink away between these distances.
const CRAG_DRAW_DISTANCE: [f32; 2] = [300.0, 380.0];

#[derive(Default)]
pub struct CaveView {
    /// The nearest mouth, and whether its tunnel is drawn so that the ground can be cut.
    pub mouth: Option<Mouth>,
    pub mouth_is_open: bool,
    /// True deep in a cave, where nothing above ground is drawn.
    pub hide_surface: bool,
    /// Offsets of the cells around the eye's, nearest first.
    cells: Vec<[i32; 3]>,
}

impl CaveView {
    pub fn list(&mut self, frame @ &Frame { world, view, .. }: &Frame, models: &mut MeshCache, lists: &mut DrawLists) {
        (self.mouth, self.mouth_is_open, self.hide_surface) = (None, false, false);
        let Some(caves) = world.caves() else { return };
        if self.cells.is_empty() {
            self.cells.extend((0..9 * 9 * 9).map(|n| [n % 9 - 4, n / 9 % 9 - 4, n / 81 - 4]));
            sort_by_key(&mut self.cells, |&[i, j, k]| [i * i + j * j + k * k, i, j].map(i64::from));
        }
        let distance = |mouth: &Mouth| mouth.path[0].distance(view.eye);
        let underground = world.has_caves() && view.depth > 0.0;
        self.mouth = caves.mouths_near(view.eye.x, view.eye.z).min_by(|a, b| distance(a).total_cmp(&distance(b)));
        self.hide_surface = underground && self.mouth.is_none_or(|mouth| distance(&mouth) >= CAVE_DRAW_DISTANCE);

        let mouth = self.mouth.filter(|mouth| distance(mouth) < MOUTH_DRAW_DISTANCE);
        self.mouth_is_open = mouth.is_some();
        if !self.hide_surface {
            for other in caves.mouths_near(view.eye.x, view.eye.z) {
                let grown = ramp(CRAG_DRAW_DISTANCE[1], CRAG_DRAW_DISTANCE[0], distance(&other) as f32);
                let key = MeshKey::Crag([other.path[0].x as i32, other.path[0].z as i32]);
                let built = grown > 0.0 && models.rock(key, VoxelCell::crag(&other), grown, frame, lists);
                self.mouth_is_open &= built || distance(&other) >= MOUTH_DRAW_DISTANCE;
            }
        }
        let Some(focus) = (if underground { Some(view.eye) } else { mouth.map(|mouth| mouth.path[1]) }) else { return };
        for &offset in &self.cells {
            let at = ((focus / CAVE_CELL).floor().as_ivec3() + IVec3::from(offset)).to_array();
            let cell = VoxelCell::cave(at);
            let gap = |point: DVec3| point.distance(point.clamp(cell.corner, cell.corner + CAVE_CELL));
            let in_tunnel = mouth.is_some_and(|mouth| {
                (0..9).any(|n| gap(mouth.path[n / 3].lerp(mouth.path[n / 3 + 1], (n % 3) as f64 / 3.0)) < 9.0)
            });
            if in_tunnel || underground && gap(view.eye) < CAVE_DRAW_DISTANCE {
                self.mouth_is_open &= models.rock(MeshKey::Cave(at), cell, 1.0, frame, lists) || !in_tunnel;
            }
        }
    }
}

/// Islands fade into the sky towards this many metres.
pub const ISLAND_DRAW_DISTANCE: f64 = 2400.0;

/// `squares` are the offsets of those whose island may be in view, nearest first.
pub fn list_islands(frame: &Frame, squares: &[[i32; 2]], models: &mut MeshCache, lists: &mut DrawLists) {
    let &Frame { world, view, .. } = frame;
    let Some(caves) = world.caves().filter(|_| world.has_islands()) else { return };
    let eye = [view.eye.x, view.eye.z];
    let [i, j] = eye.map(|v| (v / SQUARE).floor() as i32);
    let squares = squares.iter().map(|[di, dj]| [i + di, j + dj]);
    for square in squares.filter(|&square| distance_to(eye, square, SQUARE) < ISLAND_DRAW_DISTANCE) {
        let [x, z] = square.map(|c| f64::from(c) * SQUARE);
        let Some(island) = caves.island_at(x, z) else { continue };
        let distance = (island.center[0] - eye[0]).hypot(island.center[2] - eye[1]);
        let grown = ramp(1.0, 0.8, (distance / ISLAND_DRAW_DISTANCE) as f32);
        if grown > 0.0 {
            models.rock(MeshKey::Island(square), VoxelCell::island(&island), grown, frame, lists);
        }
    }
}
