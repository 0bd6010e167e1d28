//! Rocks, outcrops, loose stones, fallen logs and stumps.

use super::mesh::{BARK, Mesh, STONE, Vertex, icosphere};
use super::{Random, hex, jitter, outward};
use crate::world::place::kind::ROCK_RADIUS;
use glam::{Quat, Vec3, vec3};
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
    let mut mesh = Mesh::default();
    let ring = |t: f32| (vec3(t - 0.5, 0.65, 0.25 * (5.0 * t).sin()), 1.05 - 0.15 * t, Vertex::paint(OLD_BARK, BARK));
    mesh.tube([6, 3], Vec3::X, [2.0, 3.0], ring);
    let mossy = |v: &Vertex| (v.normal.y + jitter(1, v.position).x * 0.6).clamp(0.0, 0.8);
    mesh.vertices.iter_mut().for_each(|vertex| vertex.color = vertex.color.lerp(MOSS, mossy(vertex)));
    for (t, facing) in [(0.0, -1.0), (1.0, 1.0)] {
        mesh.cap(6, Vec3::X, facing, (ring(t).0, ring(t).1, cut_wood()));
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
    let (mut mesh, mut random) = (Mesh::default(), Random::new(5));
    for n in 0..7 {
        let middle = outward(n as f32 * 2.4) * 0.22 * (n as f32).sqrt();
        let (size, paint) = (random.range(0.05, 0.13), Vertex::paint(Vec3::splat(random.range(0.7, 1.35)), STONE));
        mesh.sheet(5, 2, |u, t| {
            let out = outward(u * TAU) * (1.0 - t * t * t) + Vec3::Y * (1.0 - (1.0 - t).powi(2));
            let position = middle + (out * vec3(1.0, 0.75, 1.0) + jitter(n, out) * 0.25 - Vec3::Y * 0.2) * size;
            paint.at(position, out.normalize(), [position.x, position.z])
        });
    }
    mesh
}

/// Broken beds of rock of radius 1, each set back from the one below, for a slope to bury in part. The second model is
/// tilted into a boulder.
pub fn outcrop(model: usize) -> Mesh {
    const SIDES: usize = 7;
    let (mut mesh, mut random) = (Mesh::default(), Random::new(model as u32));
    let tilt = Quat::from_rotation_x([0.08, 0.5][model]);
    for (bed, [low, high, radius]) in [[-1.0, -0.2, 1.0], [-0.25, 0.2, 0.86], [0.15, 0.5, 0.58]].into_iter().enumerate()
    {
        let (middle, shade) = (random.vector().with_y(0.0) * 0.16, random.range(0.85, 1.15));
        let corner = |k: usize, ring: usize| {
            let wobble = jitter((bed + 3 * model) as u32, vec3((k % SIDES) as f32, 0.0, 0.0));
            let [y, inset] = [[low, 0.9], [high - 0.1, 1.0], [high, 0.84]][ring];
            let out =
                outward((k as f32 + 0.35 * wobble.x) * TAU / SIDES as f32) * radius * inset * (0.88 + 0.22 * wobble.y);
            tilt * (middle + out + Vec3::Y * (y + 0.05 * wobble.z))
        };
        for k in 0..SIDES {
            for (ring, light) in [(0, 0.8), (1, 1.15)] {
                let paint = Vertex::paint(Vec3::splat(shade * light), STONE);
                facet(&mut mesh, paint, [corner(k, ring), corner(k, ring + 1), corner(k + 1, ring + 1)]);
                facet(&mut mesh, paint, [corner(k, ring), corner(k + 1, ring + 1), corner(k + 1, ring)]);
            }
            let top = tilt * (middle + Vec3::Y * (high + 0.04));
            facet(&mut mesh, Vertex::paint(Vec3::splat(shade * 1.1), STONE), [top, corner(k + 1, 2), corner(k, 2)]);
        }
    }
    mesh
}

/// A flat triangle of stone, which faces the side from which its corners run anticlockwise.
fn facet(mesh: &mut Mesh, paint: Vertex, corners: [Vec3; 3]) {
    let normal = (corners[1] - corners[0]).cross(corners[2] - corners[0]).normalize();
    let uv = |p: Vec3| {
        if normal.y > 0.7 { [p.x, p.z] } else { [if normal.x.abs() > normal.z.abs() { p.z } else { p.x }, 1.6 * p.y] }
    };
    mesh.fan(corners.map(|p| paint.at(p, normal, uv(p))));
}
