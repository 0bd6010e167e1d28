//! Surface nets: one small, smooth mesher for cave cells and sky islands.
//!
//! Each voxel that the surface crosses gets one vertex, and each crossed edge a quad. A cell samples one
//! voxel past its side, so its rim vertices are the very ones that its neighbour makes.

use super::mesh::{Mesh, Vertex};
use crate::world::volume::sky::{SPREAD, SkyIsland};
use crate::world::{World, noise::Points, volume::column::Column};
use glam::{DVec3, Vec3, vec3};

/// A cave cell's side in metres.
pub const CAVE_CELL: f64 = 32.0;
const CAVE_VOXELS: usize = 16;
const ISLAND_VOXELS: usize = 30;
const MOST_SAMPLES: usize = (ISLAND_VOXELS + 2).pow(3);

/// A cube to mesh: its low corner, the side of a voxel, and voxels a side.
#[derive(Clone, Copy)]
pub struct Cell {
    pub corner: DVec3,
    pub voxel: f64,
    voxels: usize,
    aloft: bool,
}

impl Cell {
    pub fn cave(at: [i32; 3]) -> Self {
        let corner = DVec3::from(at.map(f64::from)) * CAVE_CELL;
        Self { corner, voxel: CAVE_CELL / CAVE_VOXELS as f64, voxels: CAVE_VOXELS, aloft: false }
    }

    pub fn island(island: &SkyIsland) -> Self {
        let half = island.radius * (SPREAD + 0.12);
        let corner = DVec3::from(island.center) - DVec3::new(half, 1.6 * half, half);
        Self { corner, voxel: 2.0 * half / ISLAND_VOXELS as f64, voxels: ISLAND_VOXELS, aloft: true }
    }

    pub fn side(&self) -> f64 {
        self.voxel * self.voxels as f64
    }

    /// The density, then the depth under the ground and 1 if a river's water may cover the point.
    fn sample(&self, column: &Column, y: f64) -> (f32, [f32; 2]) {
        let density = if self.aloft { column.aloft(y) } else { -column.caves.hollow(y) };
        (
            density.clamp(-8.0, 8.0) as f32,
            [(column.surface - y) as f32, f32::from(!self.aloft && column.caves.by_river(y))],
        )
    }
}

/// Room for the largest cell, made once.
pub struct Mesher {
    samples: Vec<(f32, [f32; 2])>,
    vertex_of: Vec<u16>,
}

impl Default for Mesher {
    fn default() -> Self {
        Self { samples: vec![(0.0, [0.0; 2]); MOST_SAMPLES], vertex_of: vec![0; MOST_SAMPLES] }
    }
}

impl Mesher {
    /// Adds a cell's surface to an empty mesh, measured from the cell's corner. A vertex's `uv` holds the
    /// rest of its sample. A cell that is all rock or all air adds nothing.
    pub fn build(&mut self, world: &World, cell: &Cell, mesh: &mut Mesh) {
        let side = cell.voxels + 2;
        let along = |axis: usize, n: usize| cell.corner[axis] + (n as f64 - 1.0) * cell.voxel;
        let middle = [cell.corner.x, cell.corner.z].map(|v| v + cell.side() / 2.0);
        let mut columns = self.samples.chunks_mut(side);
        for points in Points::grid(side, |i, k| [along(0, i), along(2, k)]) {
            let surface = if cell.aloft { [0.0; _] } else { world.heights(&points) };
            for (column, samples) in world.columns(&points, &surface, middle).zip(&mut columns) {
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
            let solid = corners.map(|corner| corner.0 > 0.0);
            if solid == [solid[0]; 8] {
                continue;
            }
            self.vertex_of[index] = mesh.vertices.len() as u16;
            let vertex = crossing(&corners);
            let position = (Vec3::from(at.map(|n| n as f32 - 1.0)) + vertex.position) * cell.voxel as f32;
            mesh.vertices.push(Vertex { position, ..vertex });
            // The other three voxels round each of this one's low edges are already done.
            for axis in (0..3).filter(|&axis| solid[0] != solid[1 << axis] && !at.contains(&0)) {
                let (a, b) = (stride[(axis + 1) % 3], stride[(axis + 2) % 3]);
                let [p, q, r, s] = [index, index - a, index - a - b, index - b].map(|voxel| self.vertex_of[voxel]);
                mesh.indices.extend(if solid[0] { [p, q, r, p, r, s] } else { [p, r, q, p, s, r] });
            }
        }
    }
}

/// A voxel's vertex: the mean of where its edges cross the surface, facing down the density's slope.
fn crossing(corners: &[(f32, [f32; 2]); 8]) -> Vertex {
    let offset = |c: usize| vec3((c & 1) as f32, (c >> 1 & 1) as f32, (c >> 2) as f32);
    let (mut sum, mut count, mut slope) = (Vec3::ZERO, 0.0, Vec3::ZERO);
    for (low, axis) in (0..8).flat_map(|c| (0..3).map(move |axis| (c, axis))).filter(|(c, axis)| c >> axis & 1 == 0) {
        let (from, to) = (corners[low].0, corners[low | 1 << axis].0);
        slope[axis] += to - from;
        if (from > 0.0) != (to > 0.0) {
            sum += offset(low) + Vec3::AXES[axis] * (from / (from - to));
            count += 1.0;
        }
    }
    let depth = corners.iter().map(|corner| corner.1[0]).sum::<f32>() / 8.0;
    let wet = corners.iter().map(|corner| corner.1[1]).fold(0.0, f32::max);
    Vertex::default().at(sum / count, -slope.normalize_or_zero(), [depth, wet])
}
