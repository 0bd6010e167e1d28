//! Naive surface nets, which mesh a density field: cave cells, crags and sky islands. See
//! <https://docs.rs/fast-surface-nets>.
//!
//! Each voxel that the surface crosses gets one vertex, and each crossed edge a quad. A cell samples one voxel past its
//! side, so its rim vertices are the very ones that its neighbour makes. Ours also carries material attributes from
//! voxels to vertices, and then dresses the mesh with what grows on it: each thing from a vertex, with an RNG that the
//! vertex's world position seeds.

use super::mesh::{Mesh, Vertex};
use super::{Random, outward};
use crate::math::hash;
use crate::terrain::{Points, Resolution};
use crate::world::World;
use crate::world::caves::column::Column;
use crate::world::caves::mouth::{CRAG, Mouth};
use crate::world::caves::sky_islands::{SPREAD, SkyIsland};
use glam::{DVec3, Vec3, vec3};
use std::f32::consts::TAU;

/// `Vertex::layer` on voxel rock.
pub const ROCK: f32 = 0.0;
pub const CRYSTAL: f32 = 1.0;
pub const LIVING: f32 = 2.0;
pub const WATER: f32 = 3.0;
/// The rock round a cave's mouth, and the black disc that fills a mouth too far away for its tunnel to be drawn.
pub const CRAG_ROCK: f32 = 4.0;
pub const DARKNESS: f32 = 5.0;

const CRYSTAL_LIGHT: Vec3 = vec3(0.5, 0.26, 1.0);
const FUNGUS_LIGHT: Vec3 = vec3(0.22, 0.95, 0.5);
/// Dressing stops at this many vertices, to stay within a mesh's capacity.
const MAX_VERTICES: usize = 8000;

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
    /// How thickly crystals grow or, below 0, fungi.
    growth: f32,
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
        let kind = RockKind::Island { has_spring: island.radius.fract() < 0.5 };
        Self { corner, voxel: 2.0 * half / FINE_VOXELS as f64, voxels: FINE_VOXELS, kind }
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
            sample.by_river = f32::from(column.by_river(y));
            sample.on_route = column.on_route(y) as f32;
            sample.growth = column.growth(y) as f32 * if column.grows_crystals(y) { 1.0 } else { -1.0 };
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
            let is_aloft = matches!(cell.kind, RockKind::Island { .. });
            let surface = if is_aloft { [0.0; _] } else { world.heights(&points, Resolution::Full) };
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
            RockKind::Cave => dress_cave(cell.corner, mesh),
            RockKind::Island { has_spring } => dress_island(cell.corner, has_spring, mesh),
            RockKind::Crag([near, far]) => {
                mesh.vertices.iter_mut().for_each(|vertex| vertex.layer = CRAG_ROCK);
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
    let lead = mean(|corner| corner.growth);
    let glow = CRYSTAL_LIGHT * lead.max(0.0) + FUNGUS_LIGHT * (-lead).max(0.0);
    let paint = Vertex { weight: mean(|corner| corner.on_route), ..Vertex::paint(glow, ROCK) };
    paint.at(sum / count, -slope.normalize_or_zero(), [mean(|corner| corner.buried), by_river])
}

fn rng(corner: DVec3, vertex: &Vertex) -> Random {
    let at = (corner + vertex.position.as_dvec3()).floor().as_ivec3();
    Random::new(hash(at.y as u32, at.x, at.z))
}

/// Grows crystals and fungi. A vertex's colour is the glow of what grows round it.
fn dress_cave(corner: DVec3, mesh: &mut Mesh) {
    for index in 0..mesh.vertices.len() {
        let seat = mesh.vertices[index];
        let mut random = rng(corner, &seat);
        // Nothing grows in water, or underfoot on the cave route.
        let trodden = seat.weight > 0.98 && seat.normal.y > 0.9;
        let [_, by_river] = seat.uv;
        let is_barren = random.range(0.02, 3.5) > seat.color.max_element();
        if is_barren || trodden || by_river > 0.0 || mesh.vertices.len() > MAX_VERTICES {
            continue;
        }
        let size = 0.35 + 1.3 * random.range(0.0, 1.0).powi(3);
        for sibling in [1.0, 0.62, 0.4] {
            let foot = seat.position + seat.normal.cross(random.vector()) * size * (1.2 - sibling) - seat.normal * 0.1;
            let glows_like_crystal = seat.color.z > seat.color.y;
            if glows_like_crystal {
                crystal(mesh, seat, foot, size * sibling, &mut random);
            } else if seat.normal.y > 0.55 {
                fungus(mesh, seat, foot, size * sibling, &mut random);
            }
        }
    }
}

/// A five-sided spike that is brightest at its point.
fn crystal(mesh: &mut Mesh, seat: Vertex, foot: Vec3, size: f32, random: &mut Random) {
    let along = (seat.normal + random.vector() * 0.6).normalize() * size * 1.9;
    let color = CRYSTAL_LIGHT.lerp(vec3(0.3, 0.6, 1.0), random.range(0.0, 0.8));
    let first = mesh.vertices.len();
    mesh.tube([5, 2], along, [0.0; 2], |t| {
        let (share, radius, light) = [(0.0, 0.15, 0.25), (0.76, 0.2, 0.7), (1.0, 0.0, 1.6)][(2.0 * t) as usize];
        (foot + along * share, radius * size, Vertex::paint(color * light, CRYSTAL))
    });
    mesh.vertices[first..].iter_mut().for_each(|vertex| vertex.uv = seat.uv);
}

/// A pale stalk under a cap that glows at its rim and beneath.
fn fungus(mesh: &mut Mesh, seat: Vertex, foot: Vec3, size: f32, random: &mut Random) {
    let color = FUNGUS_LIGHT.lerp(vec3(0.9, 0.8, 0.25), random.range(0.0, 1.0).powi(4));
    let lean = random.vector().with_y(0.0) * 0.25;
    // Height, radius, how far it faces up, and its light.
    let rings = [
        (0.0, 0.1, 0.0, 0.1),
        (0.92, 0.06, -0.5, 0.55),
        (0.86, 0.5, 0.0, 1.3),
        (1.08, 0.34, 1.2, 0.35),
        (1.17, 0.0, 4.0, 0.2),
    ];
    let first = mesh.indices.len();
    mesh.sheet(7, rings.len() - 1, |u, t| {
        let (y, radius, up, light) = rings[(t * 4.0).round() as usize];
        let position = foot + (outward(u * TAU) * radius + Vec3::Y * y + lean * y * y) * size;
        Vertex::paint(color * light, LIVING).at(position, (outward(u * TAU) + Vec3::Y * up).normalize(), seat.uv)
    });
    // The gills face down, whichever way their normals wound them.
    for triangle in mesh.indices[first..].chunks_exact_mut(3).skip(14).take(14) {
        let [a, b, c] = [0, 1, 2].map(|n| mesh.vertices[usize::from(triangle[n])].position);
        if (b - a).cross(c - a).y > 0.0 {
            triangle.swap(1, 2);
        }
    }
}

/// Grows bushes, roots and a waterfall. A vertex's `uv[0]` is its depth under the island's rim.
fn dress_island(corner: DVec3, mut spring: bool, mesh: &mut Mesh) {
    for index in 0..mesh.vertices.len() {
        let seat = mesh.vertices[index];
        let mut random = rng(corner, &seat);
        let [depth, _] = seat.uv;
        let out = seat.normal.with_y(0.0).normalize_or_zero();
        let on_rim = seat.normal.y.abs() < 0.8 && depth < 6.0;
        if mesh.vertices.len() > MAX_VERTICES || seat.normal.y > 0.8 {
            continue;
        } else if spring && on_rim && seat.normal.y < 0.0 {
            spring = false;
            let fall = |t: f32| seat.position + out * (9.0 * t.sqrt() - 1.0) + Vec3::Y * (1.5 - 330.0 * t * t);
            mesh.tube([4, 10], -Vec3::Y, [1.0, 1.0], |t| (fall(t), 0.9 + 2.6 * t, Vertex::paint(Vec3::ONE, WATER)));
        } else if on_rim && random.range(0.0, 1.0) < 0.8 {
            // A bush that spills over the edge.
            let size = random.range(1.8, 3.6);
            let green = vec3(random.range(0.05, 0.14), 0.22, 0.035) * random.range(0.7, 1.3);
            let length = size * random.range(2.0, 4.5);
            mesh.tube([5, 3], Vec3::Y, [1.0, 2.0], |t| {
                let (drop, radius) = [(1.0, 0.0), (0.45, 0.65), (0.1, 1.0), (-0.1, 0.0)][(3.0 * t).round() as usize];
                let center = seat.position - Vec3::Y * (drop * length + 0.6);
                (center, radius * size, Vertex::paint(green * (0.7 + 0.6 * t), LIVING))
            });
        } else if seat.normal.y < -0.3 && random.range(0.0, 1.0) < 0.09 {
            let length = random.range(14.0, 44.0);
            let sway = random.vector().with_y(0.0) * 3.5;
            mesh.tube([3, 4], Vec3::Y, [1.0, 6.0], |t| {
                let root = seat.position + Vec3::Y * (2.0 - length * t) + sway * (t * 5.0).sin() * t;
                (root, 1.1 * (1.0 - t), Vertex::paint(vec3(0.16, 0.09, 0.04).lerp(vec3(0.1, 0.2, 0.04), t), LIVING))
            });
        }
    }
}
