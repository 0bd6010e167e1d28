//! The meshes of benches, troughs, shelters and the rest of `world/waysides.rs`. Each faces +z. Lengths are metres.

use super::carpentry::{PLANK, beam, pole, stone, timber};
use super::deadwood::grow_moss;
use super::mesh::{AMBER_GLASS, BARK, Mesh, PAINT, STONE, Vertex};
use super::{Random, jitter, outward};
use crate::world::waysides::{self, Wayside};
use glam::{Vec3, vec3};
use std::f32::consts::TAU;

const FOOTING: f32 = -waysides::FOOTING as f32;
const SEAT: f32 = waysides::SEAT as f32;
const DECK: f32 = waysides::DECK as f32;

/// Pieces of timber: both ends, half the width and depth, how many there are, and the step from each to the next.
type Timbers = ([f32; 3], [f32; 3], [f32; 2], u8, [f32; 3]);

#[rustfmt::skip]
fn timbers(wayside: Wayside) -> &'static [Timbers] {
    const ONE: [f32; 3] = [0.0; 3];
    match wayside {
        Wayside::Bench => &[
            ([-0.85, SEAT, -0.15], [0.85, SEAT, -0.15], [0.072, 0.028], 3, [0.0, 0.0, 0.16]),
            ([-0.85, 0.68, -0.25], [0.85, 0.68, -0.25], [0.02, 0.07], 2, [0.0, 0.2, -0.035]),
            ([-0.62, FOOTING, -0.2], [-0.62, 0.98, -0.33], [0.04, 0.045], 2, [1.24, 0.0, 0.0]),
            ([-0.62, FOOTING, 0.0], [-0.62, SEAT - 0.03, 0.0], [0.05, 0.2], 2, [1.24, 0.0, 0.0]),
        ],
        Wayside::Trough => &[
            ([-1.0, 0.07, -0.27], [1.1, 0.07, -0.27], [0.05, 0.5], 2, [0.0, 0.0, 0.54]),
            ([-0.95, 0.06, -0.25], [-0.95, 0.06, 0.25], [0.06, 0.5], 2, [2.0, 0.0, 0.0]),
            ([-1.15, FOOTING, 0.0], [-1.15, 1.4, 0.0], [0.11, 0.11], 1, ONE),
            ([-1.15, 1.12, 0.0], [-0.62, 1.05, 0.0], [0.035, 0.035], 1, ONE),
        ],
        Wayside::Shrine => &[
            ([0.0, FOOTING, 0.0], [0.0, 1.5, 0.0], [0.08, 0.08], 1, ONE),
            ([0.0, 1.45, -0.05], [0.0, 2.2, -0.05], [0.24, 0.04], 1, ONE),
            ([-0.24, 1.45, 0.04], [-0.24, 2.05, 0.04], [0.02, 0.13], 2, [0.48, 0.0, 0.0]),
            ([-0.29, 1.45, 0.06], [0.29, 1.45, 0.06], [0.17, 0.025], 1, ONE),
        ],
        // The trail runs through it, along z.
        Wayside::Shelter => &[
            ([-1.8, FOOTING, -1.3], [-1.8, 2.7, -1.3], [0.1, 0.1], 2, [3.6, 0.0, 0.0]),
            ([-1.8, FOOTING, 1.3], [-1.8, 2.7, 1.3], [0.1, 0.1], 2, [3.6, 0.0, 0.0]),
            ([-1.8, -0.8, -1.5], [-1.8, -0.8, 1.5], [0.05, 0.105], 9, [0.0, 0.22, 0.0]),
            ([1.8, -0.8, -1.5], [1.8, -0.8, 1.5], [0.05, 0.105], 16, [0.0, 0.22, 0.0]),
            ([-2.0, 2.68, -1.3], [2.0, 2.68, -1.3], [0.08, 0.1], 2, [0.0, 0.0, 2.6]),
            ([0.0, 2.7, -1.3], [0.0, 3.8, -1.3], [0.08, 0.08], 2, [0.0, 0.0, 2.6]),
            ([-1.8, 1.9, -1.3], [0.0, 3.5, -1.3], [0.05, 0.06], 2, [0.0, 0.0, 2.6]),
            ([1.8, 1.9, -1.3], [0.0, 3.5, -1.3], [0.05, 0.06], 2, [0.0, 0.0, 2.6]),
        ],
        // Water hides nothing that is drawn in it, so the piles end at its surface.
        Wayside::Jetty => &[
            ([-0.8, DECK - 0.03, -4.5], [0.8, DECK - 0.03, -4.5], [0.105, 0.03], 39, [0.0, 0.0, 0.235]),
            ([-0.6, DECK - 0.14, -4.5], [-0.6, DECK - 0.14, 4.5], [0.06, 0.08], 2, [1.2, 0.0, 0.0]),
            ([-0.78, 0.0, -2.9], [-0.78, 0.95, -2.9], [0.07, 0.07], 4, [0.0, 0.0, 2.4]),
            ([0.78, 0.0, -2.9], [0.78, 0.95, -2.9], [0.07, 0.07], 4, [0.0, 0.0, 2.4]),
            ([1.3, 0.27, 1.3], [2.4, 0.27, 1.3], [0.12, 0.02], 2, [0.0, 0.0, 1.2]),
        ],
        Wayside::Woodpile => &[
            ([-1.15, FOOTING, 0.0], [-1.15, 1.45, 0.0], [0.05, 0.05], 2, [2.3, 0.0, 0.0]),
            ([-1.3, 1.42, -0.32], [1.3, 1.42, -0.32], [0.17, 0.02], 3, [0.0, -0.035, 0.32]),
        ],
        Wayside::Fence => &[
            ([-1.3, FOOTING, 0.0], [-1.3, 1.25, 0.03], [0.05, 0.05], 3, [1.3, 0.0, 0.0]),
            ([-1.4, 0.4, 0.06], [1.4, 0.35, 0.06], [0.022, 0.05], 3, [0.0, 0.35, 0.0]),
        ],
        // It stands open.
        Wayside::Gate => &[
            ([-1.25, FOOTING, 0.0], [-1.25, 1.55, 0.0], [0.09, 0.09], 2, [2.5, 0.0, 0.0]),
            ([1.25, 0.3, 0.0], [1.7, 0.3, 2.0], [0.018, 0.05], 4, [0.0, 0.3, 0.0]),
            ([1.28, 1.2, 0.0], [1.73, 0.3, 2.0], [0.018, 0.05], 1, ONE),
            ([1.7, 0.15, 2.0], [1.7, 1.35, 2.0], [0.04, 0.04], 1, ONE),
        ],
        Wayside::Boardwalk => &[([-1.1, 0.05, -0.65], [-1.1, 0.05, 0.65], [0.1, 0.04], 10, [0.24, 0.0, 0.0])],
        Wayside::Anthill | Wayside::Haystack | Wayside::Wall => &[],
    }
}

pub fn mesh(variant: usize) -> Mesh {
    let wayside = Wayside::ALL[variant];
    let mut mesh = Mesh::default();
    let random = &mut Random::new(variant as u32);
    for &(from, to, half, count, step) in timbers(wayside) {
        for n in 0..count {
            let ends = [from, to].map(|end| {
                Vec3::from(end) + Vec3::from(step) * f32::from(n) + random.vector() * vec3(0.015, 0.004, 0.015)
            });
            beam(&mut mesh, ends, half, timber(random).shaded(1.25));
        }
    }
    let paint = |red, green, blue| Vertex::paint(vec3(red, green, blue), PAINT);
    match wayside {
        Wayside::Trough => {
            mesh.upright(vec3(0.05, 0.38, 0.0), vec3(0.97, 0.13, 0.23), paint(0.05, 0.13, 0.15));
            let jet = |t: f32| (vec3(-0.63 + 0.16 * t, 1.05 - 0.55 * t * t, 0.0), 0.018, paint(0.8, 0.9, 1.0));
            mesh.tube([4, 5], Vec3::NEG_Y, [1.0; 2], jet);
        }
        Wayside::Shrine => {
            gable(&mut mesh, [0.4, 0.26], [1.9, 2.36]);
            mesh.upright(vec3(0.0, 1.8, 0.0), vec3(0.17, 0.26, 0.01), paint(0.06, 0.16, 0.45));
            mesh.upright(vec3(0.0, 1.8, 0.01), vec3(0.025, 0.2, 0.01), paint(0.85, 0.6, 0.15));
            mesh.upright(vec3(0.0, 1.88, 0.01), vec3(0.11, 0.025, 0.011), paint(0.85, 0.6, 0.15));
            mesh.upright(vec3(0.13, 1.52, 0.13), vec3(0.025, 0.05, 0.025), AMBER_GLASS);
        }
        Wayside::Shelter => gable(&mut mesh, [2.5, 1.9], [2.4, 3.9]),
        Wayside::Jetty => boat(&mut mesh, vec3(1.85, 0.0, 2.0)),
        Wayside::Woodpile => logs(&mut mesh, random),
        Wayside::Anthill => heap(&mut mesh, [0.95, 1.05], 0.75, Vertex::paint(vec3(0.2, 0.115, 0.06), BARK)),
        Wayside::Haystack => {
            heap(&mut mesh, [1.2, 2.7], 0.42, Vertex::paint(vec3(0.5, 0.38, 0.14), BARK));
            pole(&mut mesh, [Vec3::ZERO, vec3(0.1, 3.4, 0.0)], 0.04);
        }
        Wayside::Wall => {
            for (course, n) in (0..10).flat_map(|course| (0..6).map(move |n| (course as f32, n as f32))) {
                // It has tumbled towards one end.
                let at = vec3(0.38 * n - 1.05 + 0.19 * (course % 2.0), 0.23 * course - 0.4, random.around(0.05));
                if at.y < 1.25 - 0.5 * at.x + random.around(0.2) {
                    stone(&mut mesh, at, vec3(0.26, 0.15, 0.3) * random.range(0.85, 1.15), random);
                }
            }
            grow_moss(&mut mesh.vertices, 0.9);
        }
        _ => {}
    }
    mesh
}

/// A shingled roof with its ridge along z, of half a width and a length, between two heights.
fn gable(mesh: &mut Mesh, [width, length]: [f32; 2], [eaves, ridge]: [f32; 2]) {
    for side in [-1.0, 1.0] {
        let ends = [Vec3::Y * ridge, vec3(side * width, eaves, 0.0)];
        beam(mesh, ends, [length, 0.02 + 0.015 * width], PLANK.shaded(0.7));
    }
}

/// A painted rowing boat, from its waterline up.
fn boat(mesh: &mut Mesh, middle: Vec3) {
    let hull = |around: f32, up: f32| {
        let out = outward(TAU * around);
        let sheer = 0.36 + 0.14 * out.z * out.z;
        middle + vec3(out.x * (0.5 + 0.17 * up) * (1.0 - 0.25 * out.z * out.z), sheer * up, out.z * (1.6 + 0.3 * up))
    };
    for (side, color) in [(1.0, vec3(0.45, 0.05, 0.035)), (-1.0, vec3(0.4, 0.3, 0.18))] {
        mesh.sheet(16, 4, |around, up| {
            let color = if up == 1.0 { Vec3::splat(0.8) } else { color };
            Vertex::paint(color, PAINT).at(hull(around, up), (outward(TAU * around) - 0.3 * Vec3::Y) * side, [0.0; 2])
        });
    }
    mesh.fan((0..16).map(|n| hull(n as f32 / 16.0, 0.1)).map(|at| PLANK.at(at, Vec3::Y, [at.x, 0.2 * at.z])));
}

/// A stack of them, with their sawn ends to the front and back.
fn logs(mesh: &mut Mesh, random: &mut Random) {
    for (row, n) in (0..9).flat_map(|row| (0..11).map(move |n| (row as f32, n as f32))) {
        let middle = vec3(0.2 * n - 1.03 + 0.08 * (row % 2.0), 0.18 * row - 0.18, random.around(0.06));
        let radius = random.range(0.085, 0.12);
        let ring = |t: f32| (middle + Vec3::Z * (0.7 * t - 0.35), radius, Vertex::paint(vec3(0.12, 0.08, 0.05), BARK));
        mesh.tube([6, 1], Vec3::Z, [1.0, 0.4], ring);
        let end = Vertex::paint(vec3(0.6, 0.4, 0.2) * random.range(0.5, 1.1), STONE);
        [0.0, 1.0].into_iter().for_each(|t| mesh.cap(6, Vec3::Z, 2.0 * t - 1.0, (ring(t).0, radius, end)));
    }
}

/// A shaggy mound of some radius and height. Its `pointedness` is 0.5 for a dome and 1 for a cone.
fn heap(mesh: &mut Mesh, [radius, height]: [f32; 2], pointedness: f32, paint: Vertex) {
    mesh.sheet(24, 14, |around, down| {
        let out = outward(TAU * around.fract());
        let down = 1.25 * down * down;
        let smooth = out * radius * down.powf(pointedness) + Vec3::Y * height * (1.0 - down);
        let rough = jitter(4, smooth);
        let normal = (out * down.sqrt() + Vec3::Y * 0.5 * radius / height + 0.25 * rough).normalize();
        paint.shaded(1.1 - 0.3 * down + 0.25 * rough.x).at(smooth + 0.06 * rough, normal, [14.0 * around, 2.0 * down])
    });
}
