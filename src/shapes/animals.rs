//! Animal meshes, as tables of limbs. A limb is a tube lofted through a few cross-sections. All face +z and stand on y
//! = 0.
//!
//! They have no skeleton. `shaders/animal.glsl` animates their vertices: a vertex's layer is its part, its uv the y and
//! z of the joint that the part turns on, and its weight how much it follows.

use super::mesh::{Mesh, Vertex};
use glam::{Vec3, vec3};
use std::f32::consts::TAU;

const BODY: f32 = 0.0;
pub const HEAD: f32 = 1.0;
/// Only the leader of a group has them.
pub const ANTLER: f32 = 2.0;
pub const LEG: f32 = 3.0;
pub const WING: f32 = 4.0;
/// A wing whose colour differs from one animal to the next.
pub const PAINTED: f32 = 5.0;

/// A ring's x, y and z, and half its width and depth, in centimetres.
type Section = [i16; 5];

struct Limb {
    part: f32,
    joint: [i16; 2],
    /// The weights of its first and last rings.
    follows: [f32; 2],
    /// Above, below, and at its end. One that is off the middle has a twin on the other side.
    colors: [Vec3; 3],
    sides: usize,
    rings: &'static [Section],
}

const fn limb(part: f32, joint: [i16; 2], colors: [Vec3; 3], sides: usize, rings: &'static [Section]) -> Limb {
    Limb { part, joint, follows: [1.0; 2], colors, sides, rings }
}

const fn body(colors: [Vec3; 3], sides: usize, rings: &'static [Section]) -> Limb {
    limb(BODY, [0; 2], colors, sides, rings)
}

const fn wing(part: f32, colors: [Vec3; 3], rings: &'static [Section]) -> Limb {
    Limb { follows: [0.0, 1.0], ..limb(part, [rings[0][1], 0], colors, 4, rings) }
}

const BLACK: Vec3 = vec3(0.012, 0.01, 0.01);
const CREAM: Vec3 = vec3(0.72, 0.62, 0.46);
const WHITE: Vec3 = vec3(0.85, 0.82, 0.76);
const RUSSET: Vec3 = vec3(0.27, 0.115, 0.045);
const FAWN: Vec3 = vec3(0.42, 0.23, 0.1);
const GINGER: Vec3 = vec3(0.5, 0.16, 0.04);
const DUN: Vec3 = vec3(0.3, 0.19, 0.09);
const UMBER: Vec3 = vec3(0.085, 0.045, 0.025);
const HORN: Vec3 = vec3(0.17, 0.11, 0.06);
const SLATE: Vec3 = vec3(0.03, 0.032, 0.045);
const TEAL: Vec3 = vec3(0.01, 0.16, 0.07);
const GREY: Vec3 = vec3(0.45, 0.42, 0.38);
const YELLOW: Vec3 = vec3(0.85, 0.55, 0.04);

const NECK: [i16; 2] = [80, 34];

#[rustfmt::skip]
const DEER: &[Limb] = &[
    body([RUSSET, CREAM, WHITE], 10, &[[0, 84, 50, 0, 0], [0, 84, 46, 10, 14], [0, 84, 32, 16, 22], [0, 82, 10, 18, 22], [0, 84, -14, 17, 19], [0, 88, -34, 17, 18], [0, 88, -48, 15, 17], [0, 87, -56, 10, 12], [0, 87, -59, 0, 0]]),
    body([UMBER, WHITE, WHITE], 5, &[[0, 100, -51, 2, 2], [0, 98, -60, 4, 3], [0, 90, -65, 4, 2], [0, 82, -65, 0, 0]]),
    Limb { follows: [0.0, 1.7], ..limb(HEAD, NECK, [RUSSET, FAWN, RUSSET], 8, &[[0, 84, 30, 12, 17], [0, 97, 44, 9, 13], [0, 111, 53, 8, 10], [0, 124, 59, 7, 8], [0, 136, 64, 6, 6]]) },
    Limb { follows: [1.0, 0.9], ..limb(HEAD, NECK, [RUSSET, CREAM, BLACK], 8, &[[0, 138, 57, 0, 0], [0, 138, 60, 6, 6], [0, 137, 67, 8, 8], [0, 135, 75, 6, 7], [0, 131, 84, 4, 4], [0, 129, 90, 3, 4], [0, 129, 93, 2, 2], [0, 129, 94, 0, 0]]) },
    limb(HEAD, NECK, [FAWN, CREAM, UMBER], 4, &[[5, 142, 61, 1, 2], [11, 147, 60, 2, 5], [16, 152, 59, 1, 4], [20, 156, 59, 0, 0]]),
    Limb { follows: [0.97; 2], ..limb(HEAD, NECK, [BLACK; 3], 4, &[[6, 139, 70, 0, 0], [6, 138, 72, 2, 2], [5, 138, 75, 0, 0]]) },
    limb(ANTLER, NECK, [HORN, HORN, CREAM], 4, &[[3, 143, 65, 2, 2], [9, 157, 60, 2, 2], [19, 170, 53, 2, 2], [23, 184, 54, 1, 1], [19, 197, 61, 0, 0]]),
    limb(ANTLER, NECK, [HORN, HORN, CREAM], 3, &[[6, 150, 63, 1, 1], [8, 154, 72, 1, 1], [9, 162, 78, 0, 0]]),
    limb(ANTLER, NECK, [HORN, HORN, CREAM], 3, &[[16, 166, 55, 1, 1], [18, 172, 64, 1, 1], [18, 181, 69, 0, 0]]),
    limb(ANTLER, NECK, [HORN, HORN, CREAM], 3, &[[22, 180, 53, 1, 1], [28, 186, 49, 1, 1], [31, 195, 48, 0, 0]]),
    limb(LEG, [80, 31], [RUSSET, RUSSET, BLACK], 6, &[[9, 92, 32, 3, 8], [11, 74, 30, 6, 9], [10, 58, 31, 4, 5], [9, 42, 32, 3, 3], [9, 36, 32, 2, 2], [9, 8, 31, 2, 2], [9, 5, 32, 3, 3], [9, -1, 34, 3, 3]]),
    limb(LEG, [86, -40], [RUSSET, RUSSET, BLACK], 6, &[[8, 99, -40, 4, 9], [12, 80, -38, 7, 15], [12, 64, -40, 5, 9], [11, 47, -52, 3, 4], [11, 40, -53, 2, 3], [11, 8, -49, 2, 2], [11, 5, -48, 3, 3], [11, -1, -46, 3, 3]]),
];

#[rustfmt::skip]
const HARE: &[Limb] = &[
    body([DUN, CREAM, DUN], 8, &[[0, 23, 18, 0, 0], [0, 22, 15, 6, 7], [0, 20, 6, 8, 10], [0, 19, -6, 10, 12], [0, 16, -16, 9, 11], [0, 13, -22, 5, 6], [0, 13, -23, 0, 0]]),
    body([WHITE; 3], 5, &[[0, 14, -21, 0, 0], [0, 16, -24, 4, 4], [0, 18, -28, 3, 3], [0, 19, -29, 0, 0]]),
    Limb { follows: [0.55; 2], ..limb(HEAD, [20, 10], [DUN, CREAM, UMBER], 7, &[[0, 29, 10, 0, 0], [0, 31, 13, 5, 6], [0, 32, 19, 5, 5], [0, 30, 25, 3, 4], [0, 29, 28, 2, 2], [0, 29, 29, 0, 0]]) },
    Limb { follows: [0.55, 0.25], ..limb(HEAD, [20, 10], [DUN, FAWN, BLACK], 4, &[[2, 34, 15, 1, 1], [4, 42, 12, 2, 2], [5, 50, 10, 2, 2], [6, 55, 9, 1, 1], [6, 57, 9, 0, 0]]) },
    Limb { follows: [0.55; 2], ..limb(HEAD, [20, 10], [BLACK; 3], 4, &[[4, 33, 19, 0, 0], [4, 33, 21, 1, 1], [4, 33, 22, 0, 0]]) },
    limb(LEG, [20, 10], [DUN, DUN, CREAM], 4, &[[4, 21, 10, 3, 4], [4, 10, 11, 2, 2], [4, 2, 12, 1, 1], [4, 0, 16, 1, 1]]),
    limb(LEG, [17, -11], [DUN, DUN, CREAM], 5, &[[6, 23, -10, 2, 5], [8, 13, -9, 4, 8], [8, 4, -15, 2, 3], [8, 1, -10, 2, 2], [8, 1, 1, 1, 1]]),
];

#[rustfmt::skip]
const DUCK: &[Limb] = &[
    body([GREY, GREY, RUSSET], 8, &[[0, 13, -29, 0, 0], [0, 8, -22, 5, 4], [0, 3, -12, 10, 9], [0, 2, 0, 12, 11], [0, 2, 11, 10, 10], [0, 3, 19, 6, 8], [0, 4, 22, 0, 0]]),
    body([DUN, UMBER, BLACK], 5, &[[7, 8, 11, 0, 0], [8, 9, 4, 4, 5], [7, 10, -9, 4, 4], [3, 13, -24, 0, 0]]),
    Limb { follows: [0.2, 0.8], ..limb(HEAD, [5, 13], [TEAL; 3], 6, &[[0, 13, 15, 4, 4], [0, 17, 16, 3, 3], [0, 22, 17, 3, 3]]) },
    Limb { follows: [0.0, 0.2], ..limb(HEAD, [5, 13], [RUSSET, RUSSET, WHITE], 6, &[[0, 7, 14, 6, 6], [0, 11, 15, 4, 4], [0, 13, 15, 4, 4]]) },
    Limb { follows: [0.8; 2], ..limb(HEAD, [5, 13], [TEAL; 3], 6, &[[0, 23, 12, 0, 0], [0, 24, 15, 4, 4], [0, 24, 20, 4, 4], [0, 22, 24, 2, 2]]) },
    Limb { follows: [0.8; 2], ..limb(HEAD, [5, 13], [YELLOW; 3], 4, &[[0, 22, 23, 2, 2], [0, 21, 29, 2, 1], [0, 20, 31, 0, 0]]) },
];

#[rustfmt::skip]
const BIRD: &[Limb] = &[
    body([SLATE, SLATE, YELLOW], 5, &[[0, 7, -20, 4, 0], [0, 7, -9, 2, 2], [0, 7, 0, 5, 5], [0, 9, 8, 3, 3], [0, 10, 12, 3, 3], [0, 10, 15, 1, 1], [0, 10, 16, 1, 1], [0, 10, 19, 0, 0]]),
    wing(WING, [SLATE, UMBER, BLACK], &[[2, 9, 1, 5, 1], [13, 9, 3, 6, 1], [28, 9, -5, 0, 0]]),
];

#[rustfmt::skip]
const HAWK: &[Limb] = &[
    body([UMBER, FAWN, YELLOW], 6, &[[0, 0, -46, 15, 0], [0, 0, -20, 5, 3], [0, 0, 0, 9, 8], [0, 1, 16, 6, 6], [0, 1, 24, 5, 5], [0, 0, 29, 1, 2], [0, -2, 32, 0, 0]]),
    wing(WING, [UMBER, FAWN, BLACK], &[[4, 3, 0, 14, 2], [30, 3, 3, 17, 2], [58, 3, 4, 15, 1], [76, 3, 1, 10, 1], [85, 3, -3, 0, 0]]),
];

/// This and the bat are in millimetres.
#[rustfmt::skip]
const BUTTERFLY: &[Limb] = &[
    body([BLACK; 3], 3, &[[0, 0, -30, 0, 0], [0, 0, 5, 5, 5], [0, 0, 25, 0, 0]]),
    wing(PAINTED, [Vec3::ONE, Vec3::ONE, BLACK], &[[2, 0, 8, 8, 1], [30, 0, 20, 22, 1], [55, 0, 30, 20, 1], [66, 0, 38, 8, 1]]),
    wing(PAINTED, [Vec3::ONE, Vec3::ONE, UMBER], &[[2, 0, -4, 8, 1], [24, 0, -18, 20, 1], [40, 0, -28, 14, 1], [46, 0, -33, 5, 1]]),
];

#[rustfmt::skip]
const BAT: &[Limb] = &[
    body([UMBER, UMBER, BLACK], 5, &[[0, 0, -70, 0, 0], [0, 0, -20, 24, 22], [0, 0, 30, 22, 20], [0, 0, 65, 0, 0]]),
    wing(WING, [BLACK, UMBER, BLACK], &[[10, 0, -15, 50, 3], [55, 0, 10, 32, 3], [100, 0, 10, 58, 3], [140, 0, 25, 28, 2], [175, 0, 5, 36, 2], [235, 0, -10, 0, 0]]),
];

#[rustfmt::skip]
const CHAMOIS: &[Limb] = &[
    body([HORN, UMBER, CREAM], 8, &[[0, 66, 40, 0, 0], [0, 66, 35, 10, 14], [0, 64, 16, 16, 20], [0, 65, -12, 16, 18], [0, 69, -33, 15, 17], [0, 70, -43, 8, 10], [0, 72, -47, 0, 0]]),
    Limb { follows: [0.0, 1.5], ..limb(HEAD, [62, 26], [HORN, FAWN, FAWN], 6, &[[0, 66, 24, 11, 15], [0, 80, 37, 8, 11], [0, 94, 44, 6, 8], [0, 103, 47, 5, 6]]) },
    limb(HEAD, [62, 26], [CREAM, WHITE, BLACK], 6, &[[0, 104, 42, 0, 0], [0, 104, 46, 6, 7], [0, 102, 54, 6, 6], [0, 97, 64, 3, 4], [0, 95, 68, 2, 2], [0, 95, 69, 0, 0]]),
    limb(HEAD, [62, 26], [BLACK; 3], 3, &[[5, 107, 47, 1, 1], [5, 104, 54, 2, 2], [2, 97, 66, 1, 1]]),
    limb(HEAD, [62, 26], [BLACK; 3], 3, &[[3, 108, 51, 2, 2], [4, 121, 52, 1, 1], [6, 126, 47, 1, 1], [6, 121, 43, 0, 0]]),
    limb(HEAD, [62, 26], [FAWN, CREAM, UMBER], 3, &[[5, 107, 45, 1, 2], [10, 113, 42, 2, 3], [13, 119, 40, 0, 0]]),
    limb(LEG, [62, 24], [UMBER, UMBER, BLACK], 5, &[[8, 70, 24, 4, 8], [10, 50, 23, 5, 7], [8, 30, 24, 3, 3], [8, 5, 24, 2, 2], [8, -1, 26, 3, 3]]),
    limb(LEG, [66, -30], [UMBER, UMBER, BLACK], 5, &[[8, 76, -30, 4, 9], [11, 55, -29, 6, 11], [10, 33, -40, 3, 4], [10, 5, -37, 2, 2], [10, -1, -35, 3, 3]]),
];

/// This and the squirrel are too short in the leg for that to need a joint.
#[rustfmt::skip]
const MARMOT: &[Limb] = &[
    body([DUN, FAWN, DUN], 8, &[[0, 17, 36, 0, 0], [0, 16, 32, 8, 8], [0, 14, 20, 11, 12], [0, 13, 6, 14, 14], [0, 11, -5, 12, 12], [0, 9, -11, 0, 0]]),
    body([DUN, DUN, BLACK], 4, &[[0, 8, -9, 3, 3], [0, 7, -19, 4, 4], [0, 6, -28, 0, 0]]),
    Limb { follows: [0.45; 2], ..limb(HEAD, [14, 30], [HORN, CREAM, BLACK], 7, &[[0, 19, 29, 0, 0], [0, 21, 33, 7, 7], [0, 22, 40, 7, 6], [0, 20, 46, 4, 4], [0, 20, 48, 2, 2], [0, 20, 49, 0, 0]]) },
    Limb { follows: [0.45; 2], ..limb(HEAD, [14, 30], [BLACK; 3], 4, &[[5, 25, 40, 0, 0], [5, 25, 42, 1, 1], [4, 24, 43, 0, 0]]) },
    body([FAWN, FAWN, UMBER], 4, &[[6, 12, 27, 3, 4], [6, 4, 29, 2, 2], [6, 0, 31, 2, 2]]),
];

/// This and the finch are in millimetres.
#[rustfmt::skip]
const SQUIRREL: &[Limb] = &[
    body([GINGER, WHITE, GINGER], 7, &[[0, 45, 90, 0, 0], [0, 45, 70, 28, 28], [0, 50, 0, 38, 42], [0, 48, -60, 42, 44], [0, 40, -105, 0, 0]]),
    body([GINGER, RUSSET, FAWN], 6, &[[0, 40, -90, 10, 10], [0, 55, -160, 32, 28], [0, 85, -240, 44, 38], [0, 130, -295, 32, 28], [0, 170, -305, 0, 0]]),
    body([GINGER, WHITE, BLACK], 6, &[[0, 60, 65, 0, 0], [0, 68, 85, 26, 26], [0, 72, 115, 24, 23], [0, 68, 140, 10, 10], [0, 68, 146, 5, 5], [0, 68, 149, 0, 0]]),
    body([GINGER, GINGER, UMBER], 3, &[[14, 85, 92, 8, 6], [20, 115, 84, 7, 4], [22, 140, 76, 0, 0]]),
    body([BLACK; 3], 3, &[[20, 80, 110, 0, 0], [21, 80, 117, 6, 6], [17, 79, 124, 0, 0]]),
    body([GINGER; 3], 4, &[[20, 45, 55, 12, 16], [52, 22, 70, 8, 9], [58, -25, 95, 7, 7]]),
    body([GINGER; 3], 4, &[[25, 50, -60, 18, 30], [62, 25, -45, 11, 16], [66, -25, -85, 8, 8]]),
];

#[rustfmt::skip]
const FINCH: &[Limb] = &[
    body([HORN, GINGER, GREY], 6, &[[0, 70, -130, 16, 1], [0, 55, -55, 12, 10], [0, 48, 0, 36, 38], [0, 66, 42, 26, 28], [0, 82, 64, 22, 22], [0, 82, 84, 7, 7], [0, 81, 100, 0, 0]]),
    wing(WING, [UMBER, WHITE, BLACK], &[[20, 68, 5, 32, 5], [80, 68, 10, 38, 4], [150, 68, -20, 0, 0]]),
];

pub struct Anatomy {
    limbs: &'static [Limb],
    /// Metres in a unit of its tables.
    unit: f32,
    /// In metres: of one animal, and at which it has shrunk out of sight.
    pub radius: f32,
    pub draw_distance: f32,
    pub casts_shadow: bool,
    /// Water hides nothing that is drawn in it, so one that floats is cut off at its waterline. It has a reflection.
    pub floats: bool,
}

const fn animal(limbs: &'static [Limb], unit: f32, radius: f32, draw_distance: f32) -> Anatomy {
    Anatomy { limbs, unit, radius, draw_distance, casts_shadow: false, floats: false }
}

/// `game/wildlife/habits.rs` has a row for each, in this order.
pub const ANIMALS: [Anatomy; 11] = [
    Anatomy { casts_shadow: true, ..animal(DEER, 0.01, 1.3, 170.0) },
    Anatomy { casts_shadow: true, ..animal(HARE, 0.011, 0.5, 65.0) },
    Anatomy { floats: true, ..animal(DUCK, 0.01, 0.4, 90.0) },
    animal(BIRD, 0.01, 0.3, 140.0),
    animal(HAWK, 0.01, 0.9, 220.0),
    animal(BUTTERFLY, 0.001, 0.1, 22.0),
    animal(BAT, 0.001, 0.3, 45.0),
    Anatomy { casts_shadow: true, ..animal(CHAMOIS, 0.01, 1.0, 110.0) },
    animal(MARMOT, 0.012, 0.6, 50.0),
    animal(SQUIRREL, 0.0013, 0.4, 34.0),
    animal(FINCH, 0.0011, 0.2, 32.0),
];

pub fn mesh(species: usize) -> Mesh {
    let Anatomy { limbs, unit, floats, .. } = ANIMALS[species];
    let mut mesh = Mesh::default();
    for limb in limbs {
        limb.add_to(&mut mesh, unit, 1.0);
        let is_paired = limb.rings[0][0] != 0;
        if is_paired {
            limb.add_to(&mut mesh, unit, -1.0);
        }
    }
    if floats {
        mesh.vertices.iter_mut().for_each(|vertex| vertex.position.y = vertex.position.y.max(0.0));
    }
    mesh
}

impl Limb {
    fn add_to(&self, mesh: &mut Mesh, unit: f32, side: f32) {
        let last = self.rings.len() - 1;
        let ring = |n: usize| {
            let [x, y, z, width, depth] = self.rings[n.min(last)].map(|length| f32::from(length) * unit);
            (vec3(x * side, y, z), width, depth)
        };
        mesh.sheet(self.sides, last, |round, along| {
            let n = (along * last as f32).round() as usize;
            let (center, width, depth) = ring(n);
            let (before, width_before, depth_before) = ring(n.saturating_sub(1));
            let (after, width_after, depth_after) = ring(n + 1);
            let run = after - before;
            let taper = (width_before + depth_before - width_after - depth_after) / 2.0;
            // A wing's rings are upright and its width runs fore and aft. Any other's runs from side to side.
            let axis = if self.part >= WING { Vec3::X * side } else { run.normalize() };
            let across = if self.part >= WING { Vec3::Z } else { Vec3::X.reject_from(axis).normalize() };
            let (sin, cos) = (round * TAU).sin_cos();
            let up = axis.cross(across);
            let outward = (across * cos * (depth + 1e-4) + up * sin * (width + 1e-4)).normalize();
            let [above, below, end] = self.colors;
            let at_end = n == last || n + 1 == last && self.rings[last][3] == 0 && last > 4;
            let color = if at_end { end } else { above.lerp(below, (-0.3 - 1.3 * outward.y).clamp(0.0, 1.0)) };
            let weight = (self.follows[0] + (self.follows[1] - self.follows[0]) * along).min(1.0);
            let position = center + across * cos * width + up * sin * depth;
            let normal = (outward + axis * taper / run.length()).normalize();
            let joint = self.joint.map(|length| f32::from(length) * unit);
            Vertex { weight, ..Vertex::paint(color, self.part) }.at(position, normal, joint)
        });
    }
}
