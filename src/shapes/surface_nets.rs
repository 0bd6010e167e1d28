//! Naive surface nets, which mesh a density field: cave cells, crags and sky islands. See
//! <https://docs.rs/fast-surface-nets>.
//!
//! Each voxel that the surface crosses gets one vertex, and each crossed edge a quad. A cell samples one voxel past its
//! side, so its rim vertices are the very ones that its neighbour makes. Ours also carries material attributes from
//! voxels to vertices.

use crate::terrain::{Points, Resolution};
use crate::world::World;
use crate::world::caves::column::Column;
use crate::world::caves::mouth::{CRAG, Mouth};
use crate::world::caves::sky_islands::{SPREAD, SkyIsland};
use glam::{DVec3, Vec3, vec3};
use super::mesh::{Mesh, Vertex};
use super::rock_dressing::{CRYSTAL_LIGHT, DARKNESS, FUNGUS_LIGHT, self};

/// A cave cell's side in metres.
pub const CAVE_CELL: f64 = 32.0;
const CAVE_VOXELS: usize = 16;
const FINE_VOXELS: usize = 30;
const MAX_SAMPLES: usize = (FINE_VOXELS + 2).pow(3);

/// A cube to mesh: its low corner, the side of a voxel, and voxels a side.
#[derive(Clone, Copy)]
pub struct VoxelCell {
    pub corner: DVec3,
    pub voxel: f64,
    voxels: usize,
    kind: RockKind,
}

#[derive(Clone, Copy)]
enum RockKind {
    Cave,
    /// With the ends of a line through its arch.
    Crag([DVec3; 2]),
    Island {
        has_spring: bool,
    },
}

/// The density at a point, which is positive in rock, and the attributes that a vertex near it takes.
#[derive(Clone, Copy, Default)]
struct Voxel {
    density: f32,
    /// Metres under the ground or an island's meadow, or less than 0 on the outside of a crag.
    buried: f32,
    /// From 0 to 1: whether a river's water may cover it, and whether it is on the cave route.
    by_river: f32,
    on_route: f32,
    /// How thickly each grows.
    crystals: f32,
    fungi: f32,
}

impl VoxelCell {
    pub fn cave(at: [i32; 3]) -> Self {
        let corner = DVec3::from(at.map(f64::from)) * CAVE_CELL;
        Self { corner, voxel: CAVE_CELL / CAVE_VOXELS as f64, voxels: CAVE_VOXELS, kind: RockKind::Cave }
    }

    pub fn crag(mouth: &Mouth) -> Self {
        let corner = mouth.inward(CRAG[1]).with_y(mouth.path[0].y + 3.0) - CRAG[0];
        let kind = RockKind::Crag([3.6, 4.6].map(|metres| mouth.inward(metres)));
        Self { corner, voxel: 2.0 * CRAG[0] / FINE_VOXELS as f64, voxels: FINE_VOXELS, kind }
    }

    pub fn island(island: &SkyIsland) -> Self {
        let half = island.radius * (SPREAD + 0.12);
        let corner = DVec3::from(island.center) - DVec3::new(half, 1.6 * half, half);
        Self {
            corner,
            voxel: 2.0 * half / FINE_VOXELS as f64,
            voxels: FINE_VOXELS,
            kind: RockKind::Island { has_spring: island.radius.fract() < 0.5 },
        }
    }

    pub fn side(&self) -> f64 {
        self.voxel * self.voxels as f64
    }

    fn sample(&self, column: &Column, y: f64) -> Voxel {
        let mut sample = Voxel { buried: (column.surface - y) as f32, ..Voxel::default() };
        let density = match self.kind {
            RockKind::Cave => -column.inside_cave(y),
            RockKind::Crag(_) => {
                let rock = column.crag.map_or(column.surface - 1.4 - y, |crag| crag.density(y));
                let wall = if rock > -3.0 { -column.inside_cave(y) } else { 9.0 };
                sample.buried = (2.5 * (rock - wall) - 1.0).clamp(-5.0, 3.0) as f32;
                rock.min(wall)
            }
            RockKind::Island { .. } => {
                sample.buried = column.island.map_or(0.0, |slice| slice.top - y) as f32;
                column.aloft(y)
            }
        };
        if matches!(self.kind, RockKind::Cave) && density.abs() < 5.0 {
            sample.by_river = f32::from(column.caves.by_river(y));
            sample.on_route = column.caves.on_route(y) as f32;
            let growth = column.caves.growth(y) as f32;
            if column.caves.grows_crystals(y) {
                sample.crystals = growth;
            } else {
                sample.fungi = growth;
            }
        }
        Voxel { density: density.clamp(-8.0, 8.0) as f32, ..sample }
    }
}

/// Scratch space for the largest cell, allocated once.
pub struct SurfaceNets {
    samples: Vec<Voxel>,
    vertex_of: Vec<u16>,
}

impl Default for SurfaceNets {
    fn default() -> Self {
        Self { samples: vec![Voxel::default(); MAX_SAMPLES], vertex_of: vec![0; MAX_SAMPLES] }
    }
}

impl SurfaceNets {
    /// Adds a cell's surface to an empty mesh, measured from the cell's corner. A vertex's `uv`, colour and
    /// weight hold the rest of its sample. A cell that is all rock or all air adds nothing.
    pub fn build(&mut self, world: &World, cell: &VoxelCell, mesh: &mut Mesh) {
        let Some(caves) = world.caves() else { return };
        let side = cell.voxels + 2;
        let along = |axis: usize, n: usize| cell.corner[axis] + (n as f64 - 1.0) * cell.voxel;
        let middle = [cell.corner.x, cell.corner.z].map(|v| v + cell.side() / 2.0);
        let mut columns = self.samples.chunks_mut(side);
        for points in Points::grid(side, |i, k| [along(0, i), along(2, k)]) {
            let surface = if matches!(cell.kind, RockKind::Island { .. }) {
                [0.0; _]
            } else {
                world.heights(&points, Resolution::Full)
            };
            for (column, samples) in caves.columns(&points, &surface, middle).zip(&mut columns) {
                samples.iter_mut().enumerate().for_each(|(j, sample)| *sample = cell.sample(&column, along(1, j)));
            }
        }

        let stride = [side, 1, side * side];
        let voxels =
            || (0..side - 1).flat_map(|k| (0..side - 1).flat_map(move |i| (0..side - 1).map(move |j| [i, j, k])));
        for at in voxels() {
            let index = at[0] * stride[0] + at[1] + at[2] * stride[2];
            let corners: [_; 8] = std::array::from_fn(|c| {
                self.samples[index + (c & 1) * stride[0] + (c >> 1 & 1) + (c >> 2) * stride[2]]
            });
            let solid = corners.map(|corner| corner.density > 0.0);
            if solid == [solid[0]; 8] {
                continue;
            }
            self.vertex_of[index] = mesh.vertices.len() as u16;
            let vertex = crossing(&corners);
            let position = (Vec3::from(at.map(|n| n as f32 - 1.0)) + vertex.position) * cell.voxel as f32;
            mesh.vertices.push(Vertex { position, ..vertex });
            // The other three voxels round each of this one's low edges are already done.
            for axis in (0..3).filter(|&axis| solid[0] != solid[1 << axis] && !at.contains(&0)) {
                let a = stride[(axis + 1) % 3];
                let b = stride[(axis + 2) % 3];
                let [p, q, r, s] = [index, index - a, index - a - b, index - b].map(|voxel| self.vertex_of[voxel]);
                mesh.indices.extend(if solid[0] { [p, q, r, p, r, s] } else { [p, r, q, p, s, r] });
            }
        }
        match cell.kind {
            RockKind::Cave => rock_dressing::cave(cell.corner, mesh),
            RockKind::Island { has_spring } => rock_dressing::island(cell.corner, has_spring, mesh),
            RockKind::Crag([near, far]) => {
                mesh.vertices.iter_mut().for_each(|vertex| vertex.layer = rock_dressing::CRAG_ROCK);
                let ring = ((far - cell.corner).as_vec3() - Vec3::Y, 4.2, Vertex::paint(Vec3::ZERO, DARKNESS));
                let first = mesh.vertices.len();
                mesh.cap(8, (far - near).as_vec3(), -1.0, ring);
                mesh.vertices[first..].iter_mut().for_each(|vertex| vertex.uv = [0.0; 2]);
            }
        }
    }
}

/// A voxel's vertex: the mean of where its edges cross the surface, with a normal from the density's gradient.
fn crossing(corners: &[Voxel; 8]) -> Vertex {
    let offset = |c: usize| vec3((c & 1) as f32, (c >> 1 & 1) as f32, (c >> 2) as f32);
    let mut sum = Vec3::ZERO;
    let mut count = 0.0;
    let mut slope = Vec3::ZERO;
    for (low, axis) in (0..8).flat_map(|c| (0..3).map(move |axis| (c, axis))).filter(|(c, axis)| c >> axis & 1 == 0) {
        let from = corners[low].density;
        let to = corners[low | 1 << axis].density;
        slope[axis] += to - from;
        if (from > 0.0) != (to > 0.0) {
            sum += offset(low) + Vec3::AXES[axis] * (from / (from - to));
            count += 1.0;
        }
    }
    let mean = |field: fn(&Voxel) -> f32| corners.iter().map(field).sum::<f32>() / 8.0;
    let by_river = corners.iter().map(|corner| corner.by_river).fold(0.0, f32::max);
    // Where the two meet they crowd each other out.
    let lead = mean(|corner| corner.crystals - corner.fungi);
    let glow = CRYSTAL_LIGHT * lead.max(0.0) + FUNGUS_LIGHT * (-lead).max(0.0);
    let paint = Vertex { weight: mean(|corner| corner.on_route), ..Vertex::paint(glow, rock_dressing::ROCK) };
    paint.at(sum / count, -slope.normalize_or_zero(), [mean(|corner| corner.buried), by_river])
}
