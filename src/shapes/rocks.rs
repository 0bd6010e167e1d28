//! Bedrock that stands out of the ground: ledges, bedded boulders and rubble, made of jointed blocks, and river stones.
//! Their material gives them the colour and the fractures of the bare ground.

use super::mesh::{Mesh, STONE, Vertex, icosphere};
use super::{Random, jitter, outward, sunflower};
use crate::world::kind::{OUTCROPS, RIVER_STONE_TOP, ROCK_RADIUS};
use glam::{Vec3, vec3};
use std::f32::consts::TAU;

/// The beds go down this far, at scale 1, so that a cliff buries the lowest.
const DEEPEST: f32 = -0.9;
const CORNERS: usize = 6;

/// Two models of each of `OUTCROPS`.
pub fn outcrop(model: usize) -> Mesh {
    let [mut top, half_length, half_width] = OUTCROPS[model / 2].map(|metres| metres as f32);
    let mut mesh = Mesh::default();
    let mut random = Random::new(model as u32 + 11);
    let mut spread = 0.92;
    while top > DEEPEST {
        let thickness = random.range(0.3, 0.8);
        // Joints part each bed into blocks.
        for along in [-1.0, 0.0, 1.0].map(|end: f32| end * (half_length + 0.3 * half_width)) {
            let drop = if along == 0.0 { 0.0 } else { random.range(0.0, 0.3) };
            let middle = vec3(along * spread + random.around(0.12), top - drop, random.around(0.14));
            let size = spread * half_width * if along == 0.0 { 1.08 } else { random.range(0.7, 1.0) };
            block(&mut mesh, &mut random, middle, size, thickness + 0.06);
        }
        top -= thickness;
        // A cliff's lower beds draw back into it.
        spread = if top > -0.5 { random.range(1.0, 1.2) } else { 0.8 * spread };
    }
    mesh
}

/// Broken slabs that jut from bare rock, about a metre across in all.
pub fn rubble() -> Mesh {
    let mut mesh = Mesh::default();
    let mut random = Random::new(2);
    for (n, radius) in [0.3, 0.17, 0.1].into_iter().enumerate() {
        let top = outward(2.4 * n as f32) * 0.26 * n as f32 + Vec3::Y * 0.5 * radius;
        block(&mut mesh, &mut random, top, radius, 1.4 * radius);
    }
    mesh
}

/// Angular stones of many sizes, strewn over about two metres. Each is a skewed box that is half buried.
pub fn talus() -> Mesh {
    let mut mesh = Mesh::default();
    let mut random = Random::new(4);
    for (_, out, radial) in sunflower(44) {
        let size = 0.02 + 0.09 * random.range(0.0, 1.0).powi(4);
        let middle = out * radial * 0.85 + random.vector().with_y(0.0) * 0.1;
        let tone = random.range(0.85, 1.4);
        let first = random.angle();
        let tilt = random.vector() * 0.45;
        let [foot, top] = [1.25, 0.75].map(|spread| {
            [0.0, 1.0, 2.0, 3.0].map(|n| outward(first + n * TAU / 4.0 + random.around(0.4)) * size * spread)
        });
        let foot = foot.map(|out| (middle + out - Vec3::Y * 0.3 * size, 0.85 * tone));
        let top = top.map(|out| (middle + out + Vec3::Y * (0.6 * size + out.dot(tilt)), tone));
        face(&mut mesh, middle, &top);
        for n in 0..4 {
            face(&mut mesh, middle, &[top[n], top[(n + 1) % 4], foot[(n + 1) % 4], foot[n]]);
        }
    }
    mesh
}

/// A flat-shaded polygon of four or more corners, each with its shade, that faces away from `inside`.
fn face(mesh: &mut Mesh, inside: Vec3, corners: &[(Vec3, f32)]) {
    let [a, b, c, d] = [0, 1, 2, 3].map(|n| corners[n].0);
    let normal = (c - a).cross(d - b).normalize();
    let normal = normal * normal.dot(a - inside).signum();
    mesh.fan(corners.iter().map(|&(at, shade)| Vertex::paint(Vec3::splat(shade), STONE).at(at, normal, [0.0; 2])));
}

/// A prism with an uneven outline, a chamfered top and an undercut foot. `top` is the middle of its top face.
fn block(mesh: &mut Mesh, random: &mut Random, top: Vec3, radius: f32, thickness: f32) {
    let first = random.angle();
    let tilt = vec3(random.around(0.2), 0.0, random.around(0.2));
    let outline: [Vec3; CORNERS] = std::array::from_fn(|n| {
        outward(first + (n as f32 + random.around(0.36)) * TAU / CORNERS as f32) * radius * random.range(0.85, 1.2)
    });
    // Each ring's share of the radius, its depth as a share of the thickness, and its shade.
    let profile: [(f32, f32, f32); 3] = [(0.8, 0.0, 1.05), (1.0, 0.25, 1.0), (0.97, 1.0, 0.75)];
    let rings = profile.map(|(share, depth, shade)| {
        let height = |out: Vec3| out.dot(tilt) - depth * thickness;
        outline.map(|out| (top + out * (share + random.around(0.1)) + Vec3::Y * height(out), shade))
    });
    let middle = top - Vec3::Y * thickness / 2.0;
    face(mesh, middle, &rings[0]);
    face(mesh, middle, &rings[2]);
    for [upper, lower] in rings.array_windows() {
        for n in 0..CORNERS {
            let next = (n + 1) % CORNERS;
            face(mesh, middle, &[upper[n], upper[next], lower[next], lower[n]]);
        }
    }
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
