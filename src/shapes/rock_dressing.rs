//! What grows on voxel rock, and joins its mesh: crystals and fungi in caves, and bushes, roots and a waterfall on a
//! sky island. Each grows from a vertex, with an RNG that the vertex's world position seeds.

use crate::math::hash;
use glam::{DVec3, Vec3, vec3};
use std::f32::consts::TAU;
use super::{Random, outward};
use super::mesh::{Mesh, Vertex};

/// `Vertex::layer` on voxel rock.
pub const ROCK: f32 = 0.0;
pub const CRYSTAL: f32 = 1.0;
pub const LIVING: f32 = 2.0;
pub const WATER: f32 = 3.0;
/// The rock round a cave's mouth, and the black disc that fills a mouth too far away for its tunnel to be drawn.
pub const CRAG_ROCK: f32 = 4.0;
pub const DARKNESS: f32 = 5.0;

pub const CRYSTAL_LIGHT: Vec3 = vec3(0.5, 0.26, 1.0);
pub const FUNGUS_LIGHT: Vec3 = vec3(0.22, 0.95, 0.5);
/// Dressing stops at this many vertices, to stay within a mesh's capacity.
const MAX_VERTICES: usize = 8000;

fn rng(corner: DVec3, vertex: &Vertex) -> Random {
    let at = (corner + vertex.position.as_dvec3()).floor().as_ivec3();
    Random::new(hash(at.y as u32, at.x, at.z))
}

/// A vertex's colour is the glow of what grows round it.
pub fn cave(corner: DVec3, mesh: &mut Mesh) {
    for index in 0..mesh.vertices.len() {
        let seat = mesh.vertices[index];
        let mut random = rng(corner, &mesh.vertices[index]);
        // Nothing grows in water, or underfoot on the cave route.
        let trodden = seat.weight > 0.98 && seat.normal.y > 0.9;
        let [_, by_river] = seat.uv;
        if random.range(0.02, 3.5) > seat.color.max_element()
            || trodden
            || by_river > 0.0
            || mesh.vertices.len() > MAX_VERTICES
        {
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

/// A vertex's `uv[0]` is its depth under the island's rim.
pub fn island(corner: DVec3, has_spring: bool, mesh: &mut Mesh) {
    let mut spring = has_spring;
    for index in 0..mesh.vertices.len() {
        let seat = mesh.vertices[index];
        let mut random = rng(corner, &mesh.vertices[index]);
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
                (
                    seat.position - Vec3::Y * (drop * length + 0.6),
                    radius * size,
                    Vertex::paint(green * (0.7 + 0.6 * t), LIVING),
                )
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
