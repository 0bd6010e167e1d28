//! The pieces that built things are made of: poles, beams and stones. Lengths are metres.

use super::mesh::{BARK, BOARDS, Mesh, SAWN, STONE, Vertex};
use super::{Random, jitter};
use glam::{Mat3, Quat, Vec3, vec3};

const POLE: Vertex = Vertex::paint(vec3(0.25, 0.17, 0.1), BARK);
pub const PLANK: Vertex = Vertex::paint(vec3(0.36, 0.27, 0.18), BOARDS);

pub fn pole(mesh: &mut Mesh, [from, to]: [Vec3; 2], radius: f32) {
    let sides = if radius < 0.06 { 4 } else { 7 };
    mesh.tube([sides, 1], to - from, [1.0, from.distance(to)], |t| (from.lerp(to, t), radius, POLE));
    if radius >= 0.06 {
        mesh.cap(sides, to - from, 1.0, (to, radius, PLANK));
    }
}

pub fn weathered(random: &mut Random) -> Vertex {
    PLANK.shaded(random.range(0.75, 1.2))
}

/// An angular stone of about some `half` size: a box with its corners moved.
pub fn stone(mesh: &mut Mesh, middle: Vec3, half: Vec3, random: &mut Random) {
    let color = vec3(0.27, 0.27, 0.26).lerp(vec3(0.3, 0.25, 0.18), random.range(0.0, 0.7)) * random.range(0.6, 1.25);
    let turn = random.angle();
    let first = mesh.vertices.len();
    mesh.block(middle, 0.85 * half, Quat::from_rotation_y(turn), Vertex::paint(color, STONE));
    for vertex in &mut mesh.vertices[first..] {
        let out = vertex.position - middle;
        vertex.position += jitter(turn.to_bits(), 0.2 * out) * half * vec3(0.3, 0.25, 0.3);
        vertex.normal = (vertex.normal + 0.4 * out.normalize()).normalize();
        vertex.color *= 1.0 + 0.3 * out.y / half.y;
    }
}

/// A box from one point to another, with half a width and a depth, and its grain along it. Its depth is upright, or
/// along z if it is upright itself.
pub fn beam(mesh: &mut Mesh, [from, to]: [Vec3; 2], [width, depth]: [f32; 2], paint: Vertex) {
    let along = (to - from).normalize();
    let across = along.cross(Vec3::Y).normalize_or(Vec3::X);
    let rotation = Quat::from_mat3(&Mat3::from_cols(across, along, across.cross(along)));
    mesh.block(from.midpoint(to), vec3(width, from.distance(to) / 2.0, depth), rotation, paint);
}

/// Sawn wood that has stood in the weather. No two pieces have the same shade.
pub fn timber(random: &mut Random) -> Vertex {
    Vertex::paint(vec3(0.27, 0.19, 0.12) * random.range(0.75, 1.25), SAWN)
}
