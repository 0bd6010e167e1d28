//! Rocks and loose stones.

use super::mesh::{Mesh, STONE, Vertex, icosphere};
use super::{Random, jitter, outward};
use crate::world::kind::ROCK_RADIUS;
use glam::{Vec3, vec3};
use std::f32::consts::TAU;

/// Each rock takes one of these as its tint.
pub const STONE_COLORS: [u32; 4] = [0x9a968e, 0x8a8d90, 0xa39a8a, 0x7f8078];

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
