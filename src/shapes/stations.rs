//! What stands on flat zones: stations, and the floors of arenas, the lobby and the hospital.
//! A model's origin is the middle of its zone, at the zone's height.

use super::mesh::{AMBER_GLASS, BARK, BOARDS, Mesh, STONE, Vertex};
use super::{Random, outward};
use crate::world::zones::{LAMP_INSET, LAMP_POST, Structure, Zone};
use glam::{Quat, Vec3, vec3};
use std::f32::consts::{FRAC_PI_2, TAU};

/// A floor is drawn this far above the ground that was flattened for it.
const FLOOR_LIFT: f32 = 0.02;
const GREY: Vec3 = vec3(0.42, 0.4, 0.37);
const TIMBER: Vec3 = vec3(0.36, 0.22, 0.11);
const POLE: Vertex = Vertex::paint(TIMBER, BARK);

/// The paving and inlay colours of each of `zones::FLOORS`.
const FLOOR_COLORS: [(Vec3, Vec3); 3] = [
    (vec3(0.42, 0.3, 0.17), vec3(0.26, 0.08, 0.04)),
    (vec3(0.3, 0.29, 0.27), vec3(0.07, 0.12, 0.22)),
    (vec3(0.46, 0.44, 0.39), vec3(0.05, 0.2, 0.1)),
];

pub fn build(zone: &Zone, mesh: &mut Mesh) {
    let mut random = Random::new(zone.center[0].to_bits() as u32 ^ zone.id.len() as u32);
    match zone.built {
        Structure::Floor(model) => floor(model, zone.size.map(|side| side as f32 / 2.0), mesh, &mut random),
        Structure::Station(model, footprint) => {
            [well, shelter, cairn][model](footprint.map(|side| side as f32 / 2.0), mesh, &mut random)
        }
        Structure::Nothing | Structure::Cabin(_) => {}
    }
}

fn stone(color: Vec3, random: &mut Random) -> Vertex {
    Vertex::paint(color * random.range(0.86, 1.1), STONE)
}

/// Flagstones with an inlaid border and emblem, on a plinth with a lamp at each corner.
fn floor(model: usize, [x, z]: [f32; 2], mesh: &mut Mesh, random: &mut Random) {
    let (paving, inlay) = FLOOR_COLORS[model];
    let [across, along] = [x, z].map(|half| (half * 1.6).clamp(1.0, 31.0) as i32 | 1);
    for (i, j) in (0..along).flat_map(|j| (0..across).map(move |i| (i, j))) {
        let [a, b] = [(i - across / 2).abs(), (j - along / 2).abs()];
        let emblem =
            [(12..=20).contains(&(a * a + b * b)), (a + b) % 4 == 0 && a + b < 9, a.min(b) <= 1 && a.max(b) <= 4]
                [model];
        let paint = stone(if emblem || a == across / 2 || b == along / 2 { inlay } else { paving }, random);
        mesh.sheet(1, 1, |u, v| {
            let east = x * (2.0 * (i as f32 + u) / across as f32 - 1.0);
            let south = z * (2.0 * (j as f32 + v) / along as f32 - 1.0);
            paint.at(vec3(east, FLOOR_LIFT, south), Vec3::Y, [east, south].map(|t| t * 0.5))
        });
    }
    for (sx, sz) in [(1.0, 1.0), (1.0, -1.0), (-1.0, -1.0), (-1.0, 1.0)] {
        let corner = vec3(sx * x, 0.0, sz * z);
        let next = vec3(sz * x, 0.0, -sx * z);
        let paint = stone(GREY, random);
        mesh.sheet(1, 1, |u, v| {
            paint.at(corner.lerp(next, u).with_y(FLOOR_LIFT - 2.0 * v), (corner + next).normalize(), [u * x, v])
        });
        let post = corner - vec3(sx, 0.0, sz) * LAMP_INSET as f32;
        let [half, top] = LAMP_POST.map(|metres| metres as f32);
        mesh.upright(post.with_y(0.8), vec3(half, 0.8, half), paint);
        mesh.upright(post.with_y(top - 0.22), Vec3::splat(0.14), AMBER_GLASS);
        mesh.upright(post.with_y(top - 0.04), vec3(0.24, 0.04, 0.24), paint);
    }
}

/// A pitched roof on posts, with its ridge along x.
fn canopy([x, z]: [f32; 2], posts: &[[f32; 2]], mesh: &mut Mesh) {
    const PITCH: f32 = 0.5;
    let ridge = 2.3 + z * PITCH.tan();
    for &[east, south] in posts {
        let height = ridge - south.abs() * PITCH.tan();
        mesh.tube([7, 1], Vec3::Y, [1.0, 2.0], |t| (vec3(east, t * (height + 0.3) - 0.3, south), 0.09, POLE));
    }
    for side in [-1.0, 1.0] {
        let rotation = Quat::from_rotation_x(side * PITCH);
        let half = (z + 0.35) / PITCH.cos() / 2.0;
        let center = Vec3::Y * ridge + rotation * Vec3::Z * side * (half - 0.02);
        mesh.block(center, vec3(x + 0.35, 0.04, half), rotation, Vertex::paint(vec3(0.3, 0.17, 0.1), BOARDS));
    }
}

fn well([x, z]: [f32; 2], mesh: &mut Mesh, random: &mut Random) {
    let radius = x.min(z) * 0.8;
    for (course, n) in (0..4).flat_map(|course| (0..12).map(move |n| (course as f32, n as f32))) {
        let angle = (n + course / 2.0) * TAU / 12.0;
        let half = vec3(radius * 0.29, 0.105, 0.12 + random.around(0.02));
        let center = outward(angle) * radius + Vec3::Y * (0.1 + 0.21 * course);
        mesh.block(center, half, Quat::from_rotation_y(FRAC_PI_2 - angle), stone(GREY, random));
    }
    mesh.cap(12, Vec3::Y, 1.0, (Vec3::Y * 0.4, radius, Vertex::paint(vec3(0.01, 0.04, 0.06), STONE)));
    mesh.tube([6, 1], Vec3::X, [1.0, 1.0], |t| (vec3(radius * (2.0 * t - 1.0), 1.6, 0.0), 0.07, POLE));
    canopy([radius, radius * 0.7], &[[-radius, 0.0], [radius, 0.0]], mesh);
}

fn shelter([x, z]: [f32; 2], mesh: &mut Mesh, _: &mut Random) {
    canopy([x, z], &[[-x, -z], [x, -z], [x, z], [-x, z]], mesh);
    let leg = |side: f32| (vec3(side * x * 0.6, 0.2, 0.0), Vec3::splat(0.2));
    for (center, half) in [(vec3(0.0, 0.45, 0.0), vec3(x * 0.8, 0.04, 0.22)), leg(1.0), leg(-1.0)] {
        mesh.upright(center - Vec3::Z * z * 0.75, half, Vertex::paint(TIMBER * 1.3, BARK));
    }
}

fn cairn([x, z]: [f32; 2], mesh: &mut Mesh, random: &mut Random) {
    let rock = super::rocks::BOULDER.mesh(1, 9);
    for n in 0..7 {
        let size = x.min(z) * (1.2 - 0.14 * n as f32);
        let rotation = Quat::from_rotation_y(random.angle());
        let color = stone(GREY, random).color;
        let lift = Vec3::Y * x.min(z) * n as f32 * (0.72 - 0.04 * n as f32);
        let place = |v: Vertex| v.at(rotation * v.position * size + lift, rotation * v.normal, v.uv);
        for corners in rock.triangles() {
            mesh.fan(corners.map(|v| Vertex { color: v.color * color, ..place(v) }));
        }
    }
}
