//! Dead wood: logs, stumps, fallen trunks and sticks.

use super::mesh::{BARK, Mesh, STONE, Vertex};
use super::{Random, hex, jitter, outward};
use glam::{Vec3, vec3};
use std::f32::consts::TAU;

/// Linear colours.
pub const MOSS: Vec3 = vec3(0.13, 0.22, 0.05);
const OLD_BARK: Vec3 = vec3(0.22, 0.15, 0.09);
const SPLINTERS: Vec3 = vec3(0.34, 0.21, 0.1);
/// A fallen trunk is about this many of its radii long.
pub const SLENDERNESS: f32 = 32.0;

pub fn cut_wood() -> Vertex {
    Vertex::paint(hex(0x8b6b4a) * 2.0, STONE)
}

/// Greens whatever faces up, in patches.
pub fn grow_moss(vertices: &mut [Vertex], shade: f32) {
    for vertex in vertices {
        let share = (vertex.normal.y + jitter(1, vertex.position).x * 0.6).clamp(0.0, 0.85);
        vertex.color = vertex.color.lerp(MOSS * shade, share);
    }
}

/// A sawn log of radius 1 and length 1 along x, sunk a little. Its instance stretches it.
pub fn log() -> Mesh {
    const SIDES: usize = 8;
    let mut mesh = Mesh::default();
    let ring = |t: f32| (vec3(t - 0.5, 0.65, 0.25 * (5.0 * t).sin()), 1.05 - 0.15 * t, Vertex::paint(OLD_BARK, BARK));
    mesh.tube([SIDES, 3], Vec3::X, [2.0, 3.0], ring);
    grow_moss(&mut mesh.vertices, 1.0);
    for (t, facing) in [(0.0, -1.0), (1.0, 1.0)] {
        let (center, radius, _) = ring(t);
        mesh.cap(SIDES, Vec3::X, facing, (center, radius, cut_wood()));
    }
    mesh
}

/// A trunk that the wind has thrown, in the frame of a `log`. It has torn roots at one end, a splintered break at the
/// other, and the stubs of its limbs.
pub fn fallen_trunk() -> Mesh {
    const SIDES: usize = 12;
    let mut mesh = Mesh::default();
    let mut random = Random::new(6);
    let bark = Vertex::paint(0.6 * OLD_BARK, BARK);
    // It is modelled at its true length, and shortened at the end.
    let axis = |t: f32| vec3(SLENDERNESS * (t - 0.5), 0.6 - 0.25 * t, 0.3 * (5.0 * t).sin());
    let spoke = |around: f32| vec3(0.0, (TAU * around.fract()).cos(), (TAU * around.fract()).sin());
    let surface = |around: f32, t: f32| {
        let flare = (1.0 - t / 0.08).max(0.0).powi(2);
        let rough = jitter(2, spoke(around) + Vec3::X * t);
        let splinter = if t == 1.0 { 1.3 * rough.y } else { 0.0 };
        axis(t) + spoke(around) * (1.05 - 0.35 * t + 0.5 * flare + 0.09 * rough.x) + Vec3::X * splinter
    };
    mesh.sheet(SIDES, 24, |around, t| bark.at(surface(around, t), spoke(around), [3.0 * around, 11.0 * t]));
    let mut stub = |from: Vec3, along: Vec3, radius: f32, bend: Vec3| {
        let ring = |t: f32| (from + along * t + bend * (5.0 * t).sin() * t, radius * (1.0 - t).max(0.0).sqrt(), bark);
        mesh.tube([4, 5], along, [1.0, 1.0], ring);
    };
    for out in (0..20).map(|n| spoke(n as f32 * 0.382)) {
        let along = (out - Vec3::X * random.range(0.1, 1.2)) * random.range(0.9, 2.2);
        stub(axis(0.005) + out * random.range(0.5, 1.2), along, random.range(0.08, 0.24), random.vector() * 0.45);
    }
    for from in (0..8).map(|n| axis(0.35 + 0.075 * n as f32)) {
        let along = (spoke(1.0 + random.around(0.27)) + Vec3::X * 0.5) * random.range(1.4, 3.6);
        stub(from, along, 0.16, random.vector() * 0.3);
    }
    grow_moss(&mut mesh.vertices, 0.7);
    for (t, facing, color) in [(0.0, Vec3::NEG_X, 0.55 * OLD_BARK), (1.0, Vec3::X, SPLINTERS)] {
        mesh.sheet(SIDES, 1, |around, inward| {
            let position = surface(around, t).lerp(axis(t) + 0.4 * facing, inward);
            Vertex::paint(color * (1.0 - 0.3 * inward), BARK).at(position, facing, [position.y, position.z])
        });
    }
    mesh.vertices.iter_mut().for_each(|vertex| vertex.position.x /= SLENDERNESS);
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

/// A crooked bough with its twigs and cones, about a metre long, lying on the ground.
pub fn sticks() -> Mesh {
    let mut mesh = Mesh::default();
    let mut random = Random::new(8);
    let bough = |t: f32| vec3(1.1 * t - 0.55, 0.012 + 0.03 * (4.0 * t).sin().abs(), 0.07 * (7.0 * t).sin());
    let paint = |t: f32| Vertex::paint(vec3(0.15, 0.115, 0.08) * (0.8 + 0.5 * (9.0 * t).sin().abs()), BARK);
    mesh.tube([4, 5], Vec3::X, [0.0; 2], |t| (bough(t), 0.017 - 0.013 * t, paint(t)));
    for n in 0..6 {
        let from = bough(0.2 + 0.12 * n as f32);
        let hand = if n % 2 == 0 { 1.0 } else { -1.0 };
        let along = outward(hand * random.range(0.5, 1.1)).with_y(random.range(0.0, 0.3)) * random.range(0.15, 0.4);
        let ring = |t: f32| (from + along * t + Vec3::X * 0.08 * t * t, 0.007 * (1.0 - t), paint(t));
        mesh.tube([3, 2], along, [0.0; 2], ring);
        let (from, along) = (random.vector().with_y(0.02) * 0.6, outward(random.angle()) * 0.08);
        let cone = Vertex::paint(vec3(0.24, 0.13, 0.06), BARK);
        mesh.tube([4, 3], along, [0.0; 2], |t| (from + along * t, 0.065 * t * (1.0 - t), cone.shaded(0.6 + t)));
    }
    mesh
}

/// Roots that snake across a trail along x, half sunk, and worn pale on top.
pub fn roots(model: usize) -> Mesh {
    let mut mesh = Mesh::default();
    let mut random = Random::new(5 + model as u32);
    for (n, thickness) in [[0.055, 0.04, 0.03, 0.022].as_slice(), &[0.07, 0.028]][model].iter().enumerate() {
        let [phase, spread] = [random.angle(), [0.1, 0.8, -0.7, 0.4][n]];
        mesh.tube([5, 16], Vec3::X, [1.0, 5.0], |t| {
            let radius = thickness * (1.25 - 0.8 * t) * (1.0 + 0.15 * (31.0 * t + phase).sin());
            let rise = 0.75 * (11.0 * t + phase).sin() - 0.4 - 4.0 * (2.0 * t - 1.0).powi(8);
            let aside = spread * t * t.sqrt() + 0.13 * (8.0 * t + phase).sin() + 0.045 * (21.0 * t + phase).cos();
            (vec3(2.3 * t - 1.15, radius * rise, aside - 0.2), radius, Vertex::paint(vec3(0.3, 0.21, 0.13), BARK))
        });
    }
    mesh.vertices.iter_mut().for_each(|vertex| vertex.color *= 0.5 + 0.7 * vertex.normal.y.max(0.0));
    mesh
}
