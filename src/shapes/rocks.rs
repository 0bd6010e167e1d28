//! Rock that stands out of the ground: ledges, boulders, slabs, rubble and river stones. Their material gives them the
//! colour and the fractures of the bare ground.

use super::mesh::{Mesh, STONE, Vertex, icosphere};
use super::{Random, jitter, sunflower};
use crate::world::kind::{LEDGE_DEPTH, OUTCROPS, RIVER_STONE_TOP};
use glam::{Quat, Vec3, vec3};
use std::f32::consts::{PI, TAU};

/// A stack of beds, each parted into blocks by joints. It is lofted through rings, which hug the beds' edges.
pub struct Bedded {
    /// In metres: half its length, its top, and half its width.
    size: Vec3,
    /// From the top down: the height of each bed's base, and the shares of the size that its top and its base reach.
    beds: &'static [[f32; 3]],
    joints: usize,
    /// How far its columns crowd to the front, which is +z, from 0 to 1. A ledge's back is in the hill.
    crowding: f32,
}

const fn size([top, half_length, radius]: [f64; 3]) -> Vec3 {
    vec3((half_length + radius) as f32, top as f32, radius as f32)
}

const BASE: f32 = -LEDGE_DEPTH as f32;
const THIN_BEDDED: Bedded = Bedded {
    size: size(OUTCROPS[0]),
    beds: &[[0.26, 0.8, 0.86], [-0.14, 1.0, 0.95], [-0.32, 0.8, 0.82], [-0.8, 1.0, 0.92], [BASE, 0.9, 0.45]],
    joints: 9,
    crowding: 0.5,
};
const MASSIVE: Bedded = Bedded { beds: &[[-0.25, 0.85, 1.0], [-0.42, 0.85, 0.9], [BASE, 1.0, 0.55]], ..THIN_BEDDED };
pub const BOULDER: Bedded =
    Bedded { size: size(OUTCROPS[1]), beds: &[[0.2, 0.55, 0.84], [-0.7, 0.92, 1.15]], joints: 6, crowding: 0.0 };
const PEBBLE: Bedded = Bedded { beds: &[[-0.3, 0.7, 1.15]], ..BOULDER };
/// A flat stone of a trail, 2 m long.
pub const SLAB: Bedded = Bedded { size: vec3(1.0, 0.07, 0.62), beds: &[[-0.5, 0.97, 1.0]], joints: 5, ..BOULDER };

/// A bed's rings: the share of the way down it, the share of its reach, and the shade. The last is the parting under it.
const RINGS: [[f32; 3]; 4] = [[0.0, 0.9, 1.0], [0.14, 1.0, 1.1], [0.88, 1.0, 0.9], [1.0, 0.8, 0.3]];
const COARSE_RINGS: [[f32; 3]; 2] = [[0.05, 0.98, 1.08], [0.95, 0.96, 0.7]];

impl Bedded {
    /// With few `columns` round it, it has few rings too.
    pub fn mesh(&self, seed: u32, columns: usize) -> Mesh {
        let mut random = Random::new(seed);
        let rings = if columns > 12 { &RINGS[..] } else { &COARSE_RINGS };
        let mut mesh = Mesh::default();
        let paint = |at: Vec3, shade: f32| {
            Vertex::paint(Vec3::splat(shade), STONE).at(at, Vec3::ZERO, [at.x + at.y, at.z + at.y])
        };
        let mut top = self.size.y;
        mesh.vertices.resize(columns, paint(Vec3::Y * top, 1.0));
        for &[base, top_reach, base_reach] in self.beds {
            let first_joint = random.range(0.0, 1.0);
            let blocks: Vec<_> = (0..self.joints).map(|_| random.vector()).collect();
            for (&[down, inset, shade], column) in rings.iter().flat_map(|ring| (0..columns).map(move |n| (ring, n))) {
                let turn = 2.0 * column as f32 / columns as f32 - 1.0;
                let angle = PI * turn * (1.0 - self.crowding * (1.0 - turn * turn));
                let place = (angle / TAU + 0.5) * self.joints as f32 + first_joint + 0.15 * down;
                // Each block has a flat face, with a depth and a slant of its own.
                let block = blocks[place as usize % self.joints];
                let face =
                    (0.84 + 0.13 * block.x) / ((place.fract() - 0.5) * TAU / self.joints as f32 + 0.3 * block.y).cos();
                let out = vec3(angle.sin(), 0.0, angle.cos());
                let y =
                    top + (base - top) * down + 0.1 * self.size.y * (block.z - 1.0 + (3.0 * angle + seed as f32).sin());
                let rough = jitter(seed, out.with_y(y)) * 0.03;
                let reach = (face * inset * (top_reach + (base_reach - top_reach) * down) + rough.x).min(1.0);
                let at = (out * self.size * reach).with_y(y + 0.4 * rough.y);
                mesh.vertices.push(paint(at, shade * (0.35 + 0.72 * face + 0.08 * block.z)));
            }
            top = base;
        }
        mesh.vertices.extend(std::iter::repeat_n(paint(Vec3::Y * top, 0.3), columns));
        mesh.loft(columns);
        mesh.vertices[..columns].iter_mut().for_each(|pole| pole.normal = Vec3::Y);
        mesh
    }
}

pub const OUTCROP_SHAPES: usize = 3;
/// The last LOD, which casts no shadow.
pub const SHADOWLESS: usize = 2;

/// Two ledges and a boulder, and then the same in LODs 1 and 2.
pub fn outcrop(model: usize) -> Mesh {
    let shape = model % OUTCROP_SHAPES;
    [THIN_BEDDED, MASSIVE, BOULDER][shape].mesh(shape as u32 + 11, [28, 8, 6][model / OUTCROP_SHAPES])
}

/// So many small boulders, the first of radius `largest`, strewn within `spread` metres.
pub fn rubble(count: usize, largest: f32, spread: f32) -> Mesh {
    let mut mesh = Mesh::default();
    let mut random = Random::new(2);
    for (n, out, radial) in sunflower(count) {
        let size = largest / (1.0 + n as f32).sqrt();
        let rotation = Quat::from_scaled_axis(random.vector() * vec3(0.5, PI, 0.5));
        let tone = random.range(0.9, 1.3);
        let mut stone = PEBBLE.mesh(n as u32, 5);
        for vertex in &mut stone.vertices {
            let position = rotation * vertex.position * size + out * radial * spread - Vec3::Y * 0.1 * size;
            *vertex = vertex.shaded(tone).at(position, rotation * vertex.normal, vertex.uv);
        }
        mesh = mesh.with(&stone);
    }
    mesh
}

/// The part of a worn boulder that is above the water, which has no mesh to hide the rest. It is dark where it is wet.
pub fn river_stone() -> Mesh {
    let mut mesh = Mesh::default();
    for face in icosphere(2).into_iter().filter(|face| face.iter().any(|out| out.y > 0.0)) {
        mesh.fan(face.map(|out| {
            let at = out * (1.0 + 0.13 * jitter(3, out).x) * vec3(1.0, RIVER_STONE_TOP as f32, 0.85);
            let shade = 0.4 + 0.75 * (3.0 * at.y).clamp(0.0, 1.0);
            let normal = (out + Vec3::Y * 0.4).normalize();
            Vertex::paint(Vec3::splat(shade), STONE).at(at.with_y(at.y.max(-0.06)), normal, [0.0; 2])
        }));
    }
    mesh
}
