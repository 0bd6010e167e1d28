//! A ramshackle log cabin, different for every seed, in the axes of its `CabinPlan`.

use super::Random;
use super::deadwood::cut_wood;
use super::mesh::{AMBER_GLASS, BARK, BOARDS, Mesh, STONE, Vertex};
use crate::world::place::cabin_plan::{self, CabinPlan, DOOR_WIDTH};
use crate::world::{Thing, World};
use glam::{Quat, Vec3, vec3};
use std::f32::consts::PI;

/// Lengths are metres.
const DOOR_HEIGHT: f32 = 2.05;
const PANE: [f32; 2] = [0.28, 0.20];
/// The timber between panes, and the panes across and up a window.
const MULLION: f32 = 0.024;
const PANES: [usize; 2] = [2, 3];
/// Logs bow by up to this, from end to middle, across their wall.
const WARP: f32 = 0.06;
const SAG: f32 = 0.1;
const ROOF_THICKNESS: f32 = cabin_plan::ROOF_THICKNESS as f32;
const EAVES: f32 = cabin_plan::EAVES as f32;

/// A hole in a wall: its middle along the wall and up it, and half its width and height.
#[derive(Clone, Copy)]
pub struct Opening {
    pub middle: [f32; 2],
    pub half: [f32; 2],
    pub glazed: bool,
}

/// One wall: its middle at ground level, the way along it, half its length, and its holes from left to right.
pub struct Wall {
    pub foot: Vec3,
    pub along: Vec3,
    half: f32,
    pub openings: [Option<Opening>; 2],
}

/// The front and back walls, then the two gable ends. Three of them have a window.
pub fn walls(plan: &CabinPlan) -> [Wall; 4] {
    let x = plan.width as f32 / 2.0;
    let z = plan.depth as f32 / 2.0;
    let door = plan.door as f32;
    let half = [0, 1].map(|i| PANES[i] as f32 * (PANE[i] + MULLION) / 2.0);
    let window = |along| Some(Opening { middle: [along, 1.55], half, glazed: true });
    let half = [DOOR_WIDTH as f32 / 2.0, DOOR_HEIGHT / 2.0];
    let doorway = Some(Opening { middle: [door, half[1]], half, glazed: false });
    let beside = window(-door.signum() * (x / 2.0 + 0.1));
    let front = if door < 0.0 { [doorway, beside] } else { [beside, doorway] };
    [
        Wall { foot: Vec3::Z * z, along: Vec3::X, half: x, openings: front },
        Wall { foot: Vec3::Z * -z, along: Vec3::X, half: x, openings: [window(door / 2.0), None] },
        Wall { foot: Vec3::X * x * door.signum(), along: Vec3::Z, half: z, openings: [window(0.0), None] },
        Wall { foot: Vec3::X * -x * door.signum(), along: Vec3::Z, half: z, openings: [None, None] },
    ]
}

struct Builder<'a> {
    mesh: &'a mut Mesh,
    plan: CabinPlan,
    random: Random,
    timber: Vec3,
    radius: f32,
}

pub fn build(world: &World, cabin: &Thing, mesh: &mut Mesh) {
    let plan = CabinPlan::of(cabin);
    let mut random = Random::new(cabin.seed);
    let timber = vec3(0.42, 0.24, 0.11).lerp(vec3(0.36, 0.27, 0.18), random.range(0.0, 1.0));
    let mut builder = Builder { mesh, plan, random, timber, radius: plan.log_radius as f32 };
    for wall in walls(&plan) {
        builder.wall(&wall);
        wall.openings.into_iter().flatten().for_each(|opening| builder.frame(&wall, opening));
    }
    builder.roof();
    builder.chimney();
    // A vertex that faces indoors has a weight of 1, for less of the sky's light and no snow.
    let inside = vec3(plan.width as f32 / 2.0 + 0.4, plan.ridge_height() as f32, plan.depth as f32 / 2.0 + 0.4);
    let faces_in = |v: &Vertex| {
        let to_middle = (Vec3::Y * v.position.y.min(1.5) - v.position).normalize();
        let lantern = v.layer == AMBER_GLASS.layer && v.position.y > 2.0;
        !lantern && v.position.abs().cmplt(inside).all() && v.normal.dot(to_middle) > -0.05
    };
    mesh.vertices.iter_mut().for_each(|vertex| vertex.weight = faces_in(vertex).into());
    let bare = mesh.vertices.len();
    let ground = |at| {
        let [x, z] = plan.to_world(at);
        (world.ground(x, z) - cabin.y) as f32
    };
    furnish(&plan, cabin.seed, &ground, mesh);
    mesh.vertices[bare..].iter_mut().for_each(|vertex| vertex.weight = 1.0);
    let lantern = Vec3::from(plan.lantern().map(|v| v as f32));
    mesh.upright(lantern, vec3(0.055, 0.075, 0.055), AMBER_GLASS);
    mesh.upright(lantern + vec3(0.0, 0.09, -0.05), vec3(0.08, 0.018, 0.14), Vertex::paint(timber * 0.2, BARK));
}

impl Builder<'_> {
    fn log(&mut self, from: Vec3, to: Vec3, radius: f32, bow: Vec3) {
        let paint = Vertex::paint(self.timber * self.random.range(0.78, 1.2), BARK);
        let ring = |t: f32| (from.lerp(to, t) + bow * (t * PI).sin(), radius, paint);
        let first = self.mesh.vertices.len();
        self.mesh.tube([8, 2], to - from, [1.0, from.distance(to) * 0.45], ring);
        // Little light reaches the seams between logs.
        self.mesh.vertices[first..].iter_mut().for_each(|v| v.color *= 1.1 - 0.62 * v.normal.y * v.normal.y);
        let end = cut_wood().shaded(self.random.range(0.55, 0.9));
        self.mesh.cap(8, to - from, -1.0, (from, radius, end));
        self.mesh.cap(8, to - from, 1.0, (to, radius, end));
    }

    /// Stacks logs from below the ground, split around the openings. Gable ends lie half a course higher,
    /// so the corners interlock, and carry on up in ever shorter logs.
    fn wall(&mut self, wall: &Wall) {
        let course = self.plan.course() as f32;
        let eave = self.plan.wall_height() as f32;
        let ridge = self.plan.ridge_height() as f32;
        let gable = wall.along == Vec3::Z;
        let (lift, top) = if gable { (0.0, ridge) } else { (0.5, eave) };
        for y in (-2..).map(|n| (n as f32 + lift) * course).take_while(|&y| y < top) {
            let notch = self.radius + self.random.range(0.1, 0.24);
            let in_gable = wall.half * (ridge - y) / (ridge - eave) + 0.04;
            let half = if y < eave - self.radius { wall.half + notch } else { in_gable };
            let cuts = |hole: &Opening| y > 0.0 && (y - hole.middle[1]).abs() < hole.half[1] + self.radius;
            let mut from = -half;
            let mut spans = [None; 3];
            for (span, hole) in spans.iter_mut().zip(wall.openings.into_iter().flatten().filter(cuts)) {
                *span = Some([from, hole.middle[0] - hole.half[0] - 0.03]);
                from = hole.middle[0] + hole.half[0] + 0.03;
            }
            spans[2] = Some([from, half]);
            for [from, to] in spans.into_iter().flatten() {
                let bow = wall.foot.normalize() * self.random.around(WARP) * ((to - from) / 4.0).min(1.0)
                    + Vec3::Y * self.random.around(0.012);
                let [from, to] = [from, to].map(|along| wall.foot + wall.along * along + Vec3::Y * y);
                self.log(from, to, self.radius, bow);
            }
        }
        if !gable {
            return;
        }
        // A post closes the top of the gable, and one stands in each corner.
        self.log(wall.foot + Vec3::Y * (ridge - 0.4), wall.foot + Vec3::Y * (ridge + 0.06), self.radius, Vec3::ZERO);
        for end in [-1.0, 1.0] {
            let corner = wall.foot + wall.along * wall.half * end;
            self.log(corner - Vec3::Y * 0.4, corner + Vec3::Y * (eave - 0.05), self.radius * 1.1, Vec3::ZERO);
        }
    }

    /// Boards round an opening, wide enough to hide the cut logs; then a threshold and door, or panes.
    fn frame(&mut self, wall: &Wall, Opening { middle, half, glazed }: Opening) {
        let depth = self.radius + 0.025;
        let cover = self.plan.course() as f32 / 2.0 + 0.02;
        let trim = Vertex::paint(self.timber * 0.62, BARK);
        let mut board = |[along, up]: [f32; 2], [width, height]: [f32; 2], depth: f32, paint| {
            let center = wall.foot + wall.along * (middle[0] + along) + Vec3::Y * (middle[1] + up);
            let half = wall.along * width + Vec3::Y * height + wall.along.cross(Vec3::Y).abs() * depth;
            self.mesh.upright(center, half, paint);
        };
        for side in [-1.0, 1.0] {
            board([side * (half[0] + 0.045), 0.0], [0.045, half[1]], depth, trim);
            let paint = if glazed || side > 0.0 { trim } else { Vertex::paint(self.timber * 0.3, BARK) };
            // A door's sill is its threshold, and stands a little proud of the ground.
            let raise = if glazed || side > 0.0 { 0.0 } else { 0.06 };
            board([0.0, side * (half[1] + cover) + raise], [half[0] + 0.12, cover], depth + 0.01 + raise, paint);
        }
        if glazed {
            board([0.0; 2], half, 0.004, AMBER_GLASS);
            let bars = |axis: usize| (1..PANES[axis]).map(move |n| n as f32 * (PANE[axis] + MULLION) - half[axis]);
            bars(0).for_each(|along| board([along, 0.0], [MULLION / 2.0, half[1]], 0.02, trim));
            bars(1).for_each(|up| board([0.0, up], [half[0], MULLION / 2.0], 0.018, trim));
        } else {
            // The door stands open, inward.
            let hinge = wall.foot
                + vec3(middle[0] + middle[0].signum() * (half[0] + 0.04), middle[1] + 0.04, -self.radius - half[0]);
            self.mesh.upright(hinge, vec3(0.025, half[1] - 0.04, half[0]), Vertex::paint(self.timber * 0.9, BARK));
        }
    }

    /// Two shingled slabs that sag between the gables and cross at the ridge, under a beam.
    fn roof(&mut self) {
        let x = self.plan.width as f32 / 2.0 + EAVES;
        let z = self.plan.depth as f32 / 2.0;
        let eave = self.plan.wall_height() as f32;
        let ridge = self.plan.ridge_height() as f32 + self.radius + 0.04;
        let pitch = (self.plan.ridge_height() as f32 - eave) / z;
        let shingle = vec3(0.25, 0.16, 0.11) * self.random.range(0.85, 1.2);
        let seed = self.plan.width.to_bits() as u32;
        for side in [-1.0_f32, 1.0] {
            let up = vec3(0.0, 1.0, side * pitch).normalize();
            let point = |u: f32, v: f32| {
                let out = v * (z + EAVES + ROOF_THICKNESS) - ROOF_THICKNESS;
                let sag = SAG * (u * PI).sin() * (1.0 - 0.6 * v) + 0.025 * v * super::jitter(seed, vec3(u, v, side)).x;
                vec3(x * (2.0 * u - 1.0), ridge - out * pitch - sag, side * out)
            };
            let vertex = |u: f32, v: f32, lift: f32, normal: Vec3| {
                let moss = (super::jitter(seed, vec3(u, v, side)).y * 0.8 + 0.35 * v).clamp(0.0, 0.8) * lift;
                let paint = Vertex::paint(shingle.lerp(vec3(0.16, 0.26, 0.06), moss), BOARDS);
                paint.at(point(u, v) + Vec3::Y * ROOF_THICKNESS * lift, normal, [u * x * 1.1, v * (z + EAVES) * 0.6])
            };
            self.mesh.sheet(8, 4, |u, v| vertex(u, v, 1.0, up));
            self.mesh.sheet(8, 4, |u, v| vertex(u, v, 0.0, -up));
            self.mesh.sheet(8, 1, |u, lift| vertex(u, 1.0, lift, Vec3::Z * side));
            for end in [0.0, 1.0] {
                self.mesh.sheet(4, 1, |v, lift| vertex(end, v, lift, Vec3::X * (2.0 * end - 1.0)));
            }
        }
        let end = vec3(x + 0.12, ridge + ROOF_THICKNESS, 0.0);
        self.log(end * vec3(-1.0, 1.0, 1.0), end, 0.13, Vec3::Y * -SAG);
    }

    /// A stone stack that leans about five degrees. It rises from a hearth inside.
    fn chimney(&mut self) {
        let top = Vec3::from(self.plan.chimney().map(|v| v as f32));
        let stone = Vertex::paint(vec3(0.36, 0.34, 0.32), STONE);
        let lean = Quat::from_axis_angle(super::outward(self.random.angle()), 5_f32.to_radians());
        let down = lean * -Vec3::Y;
        for course in 0..7 {
            let half = vec3(0.24, 0.12, 0.24)
                + if course == 0 { vec3(0.05, -0.03, 0.05) } else { self.random.vector() * vec3(0.02, 0.0, 0.02) };
            let paint = stone.shaded(self.random.range(0.8, 1.2));
            self.mesh.block(top + down * (0.15 + 0.24 * course as f32), half, lean, paint);
        }
        let base = top + down * 1.6;
        self.mesh.upright(base.with_y(base.y / 2.0), vec3(0.27, base.y / 2.0, 0.27), stone);
    }
}

const WOOD: Vertex = Vertex::paint(vec3(0.5, 0.3, 0.14), BARK);
const MASONRY: Vertex = Vertex::paint(vec3(0.4, 0.37, 0.34), STONE);
const SOOT: Vertex = Vertex::paint(vec3(0.025, 0.02, 0.02), STONE);
const LINEN: Vertex = Vertex::paint(vec3(0.85, 0.8, 0.68), BOARDS);
const BLANKETS: [Vec3; 3] = [vec3(0.5, 0.07, 0.05), vec3(0.08, 0.17, 0.36), vec3(0.55, 0.36, 0.07)];

/// Floorboards, a hearth, a bed, and a table with a stool and a bowl. `ground` gives the height of the earth at a
/// point, all in the cabin's axes.
fn furnish(plan: &CabinPlan, seed: u32, ground: &dyn Fn([f64; 2]) -> f32, mesh: &mut Mesh) {
    // The boards are laid on the earth, which is what feet stand on.
    let boards = (plan.depth / 0.22) as u32;
    for board in 0..boards {
        let paint = WOOD.shaded(0.62 + 0.09 * (board * 7 % 5) as f32);
        mesh.sheet(5, 1, |u, v| {
            let across = (f64::from(board) + 0.96 * f64::from(v)) / f64::from(boards);
            let [x, z] = [plan.width * (f64::from(u) - 0.5), plan.depth * (across - 0.5)];
            let uv = [z as f32 * 1.5, x as f32 * 0.4 + paint.color.x * 40.0];
            paint.at(vec3(x as f32, ground([x, z]) + 0.03, z as f32), Vec3::Y, uv)
        });
    }
    // Each piece is boxes: a middle and half size, with x towards the door's end of the room.
    let hand = vec3(plan.door.signum() as f32, 1.0, 1.0);
    let mut piece = |at: [f64; 2], boxes: &[([f32; 3], [f32; 3], Vertex)]| {
        let foot = vec3(at[0] as f32, ground(at), at[1] as f32);
        boxes
            .iter()
            .for_each(|&(middle, half, paint)| mesh.upright(foot + Vec3::from(middle) * hand, half.into(), paint));
    };
    #[rustfmt::skip]
    piece(plan.hearth(), &[
        ([-0.15, -0.1, 0.0], [0.42, 0.17, 0.5], MASONRY), ([-0.4, 0.4, 0.0], [0.25, 0.4, 0.3], SOOT),
        ([-0.25, 0.4, 0.38], [0.42, 0.5, 0.1], MASONRY), ([-0.25, 0.4, -0.38], [0.42, 0.5, 0.1], MASONRY),
        ([-0.25, 0.92, 0.0], [0.43, 0.15, 0.49], MASONRY), ([-0.22, 1.1, 0.0], [0.46, 0.035, 0.54], WOOD),
        ([0.02, 0.11, 0.0], [0.045, 0.04, 0.22], SOOT), ([0.0, 0.17, 0.04], [0.13, 0.035, 0.04], SOOT),
    ]);
    let bed = plan.bed();
    let half = plan.bed_length() as f32 / 2.0;
    let blanket = Vertex::paint(BLANKETS[seed as usize / 7 % 3], BOARDS);
    #[rustfmt::skip]
    piece(bed, &[
        ([half, 0.1, 0.0], [0.03, 0.7, 0.35], WOOD), ([-half, -0.05, 0.0], [0.03, 0.6, 0.35], WOOD),
        ([0.0, 0.26, 0.0], [half, 0.05, 0.34], WOOD), ([0.0, 0.37, 0.0], [half - 0.04, 0.06, 0.32], LINEN),
        ([-0.22, 0.37, 0.0], [half - 0.27, 0.085, 0.35], blanket), ([half - 0.22, 0.47, 0.0], [0.15, 0.05, 0.24], LINEN),
    ]);
    #[rustfmt::skip]
    piece(plan.table(), &[
        ([0.0, 0.72, 0.0], [0.38, 0.025, 0.25], WOOD), ([0.0, 0.3, 0.0], [0.3, 0.025, 0.03], WOOD),
        ([0.3, 0.15, 0.0], [0.025, 0.55, 0.17], WOOD), ([-0.3, 0.15, 0.0], [0.025, 0.55, 0.17], WOOD),
        ([0.12, 0.77, 0.02], [0.09, 0.025, 0.09], blanket), ([-0.18, 0.82, 0.05], [0.018, 0.08, 0.018], LINEN),
        ([0.0, 0.4, -0.2], [0.14, 0.025, 0.13], WOOD), ([0.0, 0.0, -0.2], [0.05, 0.4, 0.05], WOOD),
    ]);
}
