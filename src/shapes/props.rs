//! Rocks, loose stones, fallen logs and stumps.

use super::mesh::{BARK, Mesh, STONE, Vertex, icosphere};
use super::{Random, hex, jitter, outward};
use crate::world::place::kind::ROCK_RADIUS;
use glam::{Vec3, vec3};
use std::f32::consts::TAU;

/// Each rock takes one of these as its tint.
pub const STONE_COLORS: [u32; 4] = [0x9a968e, 0x8a8d90, 0xa39a8a, 0x7f8078];
pub const CUT_WOOD: u32 = 0x8b6b4a;
pub const MOSS: Vec3 = vec3(0.13, 0.22, 0.05);
const OLD_BARK: Vec3 = vec3(0.22, 0.15, 0.09);

/// A jagged, squashed icosahedron with flat faces.
pub fn rock(size: usize) -> Mesh {
    let radius = ROCK_RADIUS[size] as f32;
    let squash = [0.6, 0.52, 0.58][size];
    let mut mesh = Mesh::default();
    for face in icosphere(size.min(1)) {
        // Mostly small dents, and a few of the full two fifths of the radius.
        let corners = face.map(|out| {
            (out * (1.0 + 0.4 * jitter(size as u32, out).x.powi(3)) * vec3(1.0, squash, 0.85) + Vec3::Y * 0.15) * radius
        });
        let flat = (corners[1] - corners[0]).cross(corners[2] - corners[0]).normalize();
        mesh.fan(corners.map(|p| {
            let paint = Vertex::paint(Vec3::splat(1.0 + 0.12 * jitter(9, p).y + 0.3 * p.y / radius), STONE);
            paint.at(p, (flat + p.normalize() * 0.6).normalize(), [p.x + 0.6 * p.y, p.z + 0.8 * p.y].map(|t| t * 1.5))
        }));
    }
    mesh
}

/// A log of radius 1 and length 1 along x, sunk a little. Its instance stretches it.
pub fn log() -> Mesh {
    log_of([6, 3], 3.0)
}

/// The same, for one that is many times as long as it is thick.
pub fn fallen_trunk() -> Mesh {
    log_of([9, 8], 11.0)
}

/// It has so many sides and rings, and its bark repeats so many times along it.
fn log_of(shape @ [sides, _]: [usize; 2], repeat: f32) -> Mesh {
    let mut mesh = Mesh::default();
    let ring = |t: f32| (vec3(t - 0.5, 0.65, 0.25 * (5.0 * t).sin()), 1.05 - 0.15 * t, Vertex::paint(OLD_BARK, BARK));
    mesh.tube(shape, Vec3::X, [2.0, repeat], ring);
    let mossy = |v: &Vertex| (v.normal.y + jitter(1, v.position).x * 0.6).clamp(0.0, 0.8);
    mesh.vertices.iter_mut().for_each(|vertex| vertex.color = vertex.color.lerp(MOSS, mossy(vertex)));
    for (t, facing) in [(0.0, -1.0), (1.0, 1.0)] {
        let (center, radius, _) = ring(t);
        mesh.cap(sides, Vec3::X, facing, (center, radius, cut_wood()));
    }
    mesh
}

/// A stump of radius 1, tapered, with roots.
pub fn stump() -> Mesh {
    let mut mesh = Mesh::default();
    let rings = [(-1.0, 1.7, MOSS), (0.05, 1.3, MOSS), (0.45, 1.0, OLD_BARK), (1.5, 0.85, OLD_BARK)];
    mesh.tube([9, 3], Vec3::Y, [2.0, 0.8], |t| {
        let (y, radius, color) = rings[(t * 3.0).round() as usize];
        (Vec3::Y * y, radius, Vertex::paint(color, BARK))
    });
    mesh.cap(9, Vec3::Y, 1.0, (Vec3::Y * 1.5, 0.85, cut_wood()));
    mesh
}

pub fn cut_wood() -> Vertex {
    Vertex::paint(hex(CUT_WOOD) * 2.0, STONE)
}

/// A scatter of small stones, about a metre across.
pub fn stones() -> Mesh {
    let mut mesh = Mesh::default();
    let mut random = Random::new(5);
    for n in 0..7 {
        let middle = outward(n as f32 * 2.4) * 0.22 * (n as f32).sqrt();
        let size = random.range(0.05, 0.13);
        let paint = Vertex::paint(Vec3::splat(random.range(0.7, 1.35)), STONE);
        mesh.sheet(5, 2, |u, t| {
            let out = outward(u * TAU) * (1.0 - t * t * t) + Vec3::Y * (1.0 - (1.0 - t).powi(2));
            let position = middle + (out * vec3(1.0, 0.75, 1.0) + jitter(n, out) * 0.25 - Vec3::Y * 0.2) * size;
            paint.at(position, out.normalize(), [position.x, position.z])
        });
    }
    mesh
}
