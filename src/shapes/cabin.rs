//! A log cabin, a hay barn or a stone refuge, different for every seed, in the axes of its `CabinPlan`.

use super::Random;
use super::carpentry::{beam, stone};
use super::deadwood::cut_wood;
use super::furniture::furnish;
use super::mesh::{AMBER_GLASS, BOARDS, Mesh, PAINT, SAWN, STONE, Vertex};
use crate::math::ramp;
use crate::world::place::cabin_plan::{self, CabinPlan, DOOR_WIDTH};
use crate::world::place::huts::HutStyle;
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

/// Linear colours: the range of a cabin's timber and of a barn's, each `HutStyle`'s shutters, and a refuge's tin roof.
const TIMBER: [Vec3; 2] = [vec3(0.33, 0.17, 0.07), vec3(0.27, 0.19, 0.12)];
const SUNBURNT: [Vec3; 2] = [vec3(0.24, 0.11, 0.045), vec3(0.18, 0.125, 0.09)];
const SHUTTERS: [Vec3; 3] = [vec3(0.05, 0.17, 0.09), vec3(0.3, 0.26, 0.2), vec3(0.5, 0.04, 0.03)];
const TIN: Vec3 = vec3(0.36, 0.07, 0.045);
/// A barn's plinth is of stone up to this.
const PLINTH: f32 = 0.75;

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
        Wall { foot: Vec3::Z * -z, along: Vec3::X, half: x, openings: [window(-door / 3.0), None] },
        Wall { foot: Vec3::X * x * door.signum(), along: Vec3::Z, half: z, openings: [window(0.0), None] },
        Wall { foot: Vec3::X * -x * door.signum(), along: Vec3::Z, half: z, openings: [None, None] },
    ]
}

struct Builder<'a> {
    mesh: &'a mut Mesh,
    plan: CabinPlan,
    style: HutStyle,
    random: Random,
    timber: Vec3,
    radius: f32,
}

pub fn build(world: &World, cabin: &Thing, mesh: &mut Mesh) {
    let plan = CabinPlan::of(cabin);
    let mut random = Random::new(cabin.seed);
    let style = HutStyle::of(world, cabin);
    let [new, weathered] = if style == HutStyle::Barn { SUNBURNT } else { TIMBER };
    let timber = new.lerp(weathered, random.range(0.0, 1.0));
    let mut builder = Builder { mesh, plan, style, random, timber, radius: plan.log_radius as f32 };
    for wall in walls(&plan) {
        builder.wall(&wall);
        wall.openings.into_iter().flatten().for_each(|opening| builder.frame(&wall, opening));
    }
    // Ambient occlusion, under the eaves.
    for Vertex { position, color, .. } in &mut builder.mesh.vertices {
        let roof = plan.roof([0.0, position.z.into()]).unwrap_or(0.0) as f32;
        *color *= 1.0 - 0.55 * ramp(1.1, 0.2, roof - position.y);
    }
    builder.roof();
    builder.chimney();
    // A vertex that faces indoors has a weight of 1, for less of the sky's light and no snow.
    let inside = vec3(plan.width as f32 / 2.0 + 0.4, plan.ridge_height() as f32, plan.depth as f32 / 2.0 + 0.4);
    let faces_in = |v: &Vertex| {
        let to_middle = (Vec3::Y * v.position.y.min(1.5) - v.position).normalize();
        v.position.abs().cmplt(inside).all() && v.normal.dot(to_middle) > -0.05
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
    mesh.upright(lantern + vec3(0.0, 0.09, -0.05), vec3(0.08, 0.018, 0.14), Vertex::paint(timber * 0.2, SAWN));
}

impl Builder<'_> {
    fn log(&mut self, from: Vec3, to: Vec3, radius: f32, bow: Vec3) {
        let paint = Vertex::paint(self.timber * self.random.range(0.78, 1.2), SAWN);
        let ring = |t: f32| (from.lerp(to, t) + bow * (t * PI).sin(), radius, paint);
        let first = self.mesh.vertices.len();
        self.mesh.tube([8, 2], to - from, [1.0, from.distance(to) * 0.45], ring);
        // Little light reaches the seams between logs.
        self.mesh.vertices[first..].iter_mut().for_each(|v| v.color *= 1.1 - 0.62 * v.normal.y * v.normal.y);
        let end = cut_wood().shaded(self.random.range(0.55, 0.9));
        self.mesh.cap(8, to - from, -1.0, (from, radius, end));
        self.mesh.cap(8, to - from, 1.0, (to, radius, end));
    }

    /// A squared timber. Each stands out by its own amount, which shows the joints.
    fn squared(&mut self, ends: [Vec3; 2]) {
        let paint = Vertex::paint(self.timber * self.random.range(0.6, 1.3), SAWN);
        let half_thickness = self.radius * self.random.range(0.6, 0.9);
        beam(self.mesh, ends, [half_thickness, self.plan.course() as f32 / 2.0], paint);
    }

    /// A course of limewashed mortar, from whose outer face rough stones bulge.
    fn masonry(&mut self, [from, to]: [Vec3; 2], out: Vec3) {
        let height = self.plan.course() as f32;
        beam(self.mesh, [from, to], [0.8 * self.radius, height / 2.0], Vertex::paint(vec3(0.42, 0.38, 0.32), STONE));
        let length = from.distance(to);
        let mut start = 0.0;
        while start < length {
            let end = start + self.random.range(0.25, 0.7);
            let end = if end > length - 0.15 { length } else { end };
            let color = vec3(0.3, 0.3, 0.3).lerp(vec3(0.36, 0.28, 0.2), self.random.range(0.0, 0.8));
            let paint = Vertex::paint(color * self.random.range(0.55, 1.35), STONE);
            let bulge = self.radius * self.random.range(0.25, 0.55);
            self.mesh.sheet(3, 2, |u, v| {
                let rim = (to - from) / length * (2.0 * u - 1.0).powi(3) + Vec3::Y * (2.0 * v - 1.0);
                let is_rim = rim.length() > 0.5;
                let share = (start + (end - start) * [0.0, 0.12, 0.88, 1.0][(3.0 * u).round() as usize]) / length;
                let at = from.lerp(to, share)
                    + Vec3::Y * height * (v - 0.5)
                    + out * (0.81 * self.radius + if is_rim { 0.0 } else { bulge });
                paint.shaded(if is_rim { 0.6 } else { 1.25 }).at(at, (out + 0.6 * rim).normalize(), [at.x + at.z, at.y])
            });
            start = end;
        }
    }

    /// Stacks courses from below the ground, split around the openings. Gable ends lie half a course higher,
    /// so the corners interlock, and carry on up in ever shorter logs.
    fn wall(&mut self, wall: &Wall) {
        let course = self.plan.course() as f32;
        let eave = self.plan.wall_height() as f32;
        let ridge = self.plan.ridge_height() as f32;
        let gable = wall.along == Vec3::Z;
        let (lift, top) = if gable { (0.0, ridge) } else { (0.5, eave) };
        for y in (-2..).map(|n| (n as f32 + lift) * course).take_while(|&y| y < top) {
            let is_stone = self.style == HutStyle::Refuge || self.style == HutStyle::Barn && y < PLINTH;
            let notch =
                self.radius + if is_stone { self.random.range(-0.02, 0.02) } else { self.random.range(0.1, 0.24) };
            let in_gable = wall.half * (ridge - y) / (ridge - eave) + 0.04;
            let half = if y < eave - self.radius { wall.half + notch } else { in_gable };
            let radius = self.radius;
            let cuts = |hole: &Opening| y > 0.0 && (y - hole.middle[1]).abs() < hole.half[1] + radius;
            let jambs = |hole: Opening| [hole.middle[0] - hole.half[0] - 0.03, hole.middle[0] + hole.half[0] + 0.03];
            let holes = wall.openings.into_iter().flatten().filter(cuts);
            let mut ends = [-half].into_iter().chain(holes.flat_map(jambs)).chain([half]);
            while let (Some(from), Some(to)) = (ends.next(), ends.next()) {
                let bow = wall.foot.normalize() * self.random.around(WARP) * ((to - from) / 4.0).min(1.0)
                    + Vec3::Y * self.random.around(0.012);
                let [from, to] = [from, to].map(|along| wall.foot + wall.along * along + Vec3::Y * y);
                match self.style {
                    HutStyle::Logs => self.log(from, to, self.radius, bow),
                    _ if is_stone && y < eave - self.radius => self.masonry([from, to], wall.foot.normalize()),
                    _ => self.squared([from, to]),
                }
            }
        }
        if !gable || self.style != HutStyle::Logs {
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
        let trim = Vertex::paint(self.timber * 0.62, SAWN);
        let mut board = |[along, up]: [f32; 2], [width, height]: [f32; 2], depth: f32, paint| {
            let center = wall.foot + wall.along * (middle[0] + along) + Vec3::Y * (middle[1] + up);
            let half = wall.along * width + Vec3::Y * height + wall.along.cross(Vec3::Y).abs() * depth;
            self.mesh.upright(center, half, paint);
        };
        for side in [-1.0, 1.0] {
            board([side * (half[0] + 0.045), 0.0], [0.045, half[1]], depth, trim);
            let paint = if glazed || side > 0.0 { trim } else { Vertex::paint(self.timber * 0.3, SAWN) };
            // A door's sill is its threshold, and stands a little proud of the ground.
            let raise = if glazed || side > 0.0 { 0.0 } else { 0.06 };
            board([0.0, side * (half[1] + cover) + raise], [half[0] + 0.12, cover], depth + 0.01 + raise, paint);
        }
        if glazed {
            let bars = |axis: usize| (1..PANES[axis]).map(move |n| n as f32 * (PANE[axis] + MULLION) - half[axis]);
            bars(0).for_each(|along| board([along, 0.0], [MULLION / 2.0, half[1]], 0.02, trim));
            bars(1).for_each(|up| board([0.0, up], [half[0], MULLION / 2.0], 0.018, trim));
            let out = wall.foot.normalize();
            // A narrow cabin has no room for shutters.
            let planks = [(-1.0, 0.165), (-1.0, 0.32), (1.0, 0.165), (1.0, 0.32)];
            for (side, plank) in planks.into_iter().filter(|_| self.plan.width > 3.4) {
                let at = wall.foot + wall.along * (middle[0] + side * (half[0] + plank)) + out * (depth + 0.04);
                let ends = [-half[1], half[1]].map(|up| at + Vec3::Y * (middle[1] + up));
                let size = wall.along * 0.072 + out.abs() * 0.03;
                beam(self.mesh, ends, [size.x, size.z], Vertex::paint(SHUTTERS[self.style as usize], SAWN));
            }
            self.mesh.sheet(1, 1, |u, v| {
                let [along, up] = [middle[0] + half[0] * (2.0 * u - 1.0), middle[1] + half[1] * (2.0 * v - 1.0)];
                AMBER_GLASS.at(wall.foot + wall.along * along + Vec3::Y * up, out, [u, v])
            });
        } else {
            // The door stands open, inward.
            let hinge = wall.foot
                + vec3(middle[0] + middle[0].signum() * (half[0] + 0.04), middle[1] + 0.04, -self.radius - half[0]);
            self.mesh.upright(hinge, vec3(0.025, half[1] - 0.04, half[0]), Vertex::paint(self.timber * 0.9, SAWN));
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
                let paint = match self.style {
                    HutStyle::Refuge if lift > 0.0 => Vertex::paint(TIN * (1.2 - moss), PAINT),
                    _ => Vertex::paint(shingle.lerp(vec3(0.16, 0.26, 0.06), moss), BOARDS),
                };
                paint.at(point(u, v) + Vec3::Y * ROOF_THICKNESS * lift, normal, [u * x * 1.1, v * (z + EAVES) * 0.6])
            };
            self.mesh.sheet(8, 4, |u, v| vertex(u, v, 1.0, up));
            self.mesh.sheet(8, 4, |u, v| vertex(u, v, 0.0, -up));
            self.mesh.sheet(8, 1, |u, lift| vertex(u, 1.0, lift, Vec3::Z * side));
            for end in [0.0, 1.0] {
                self.mesh.sheet(4, 1, |v, lift| vertex(end, v, lift, Vec3::X * (2.0 * end - 1.0)));
            }
            // A tin roof has standing seams, and a barn's shingles are weighted with stones.
            for n in 0..=8 {
                let on_roof = |v: f32| point(n as f32 / 8.0, v) + Vec3::Y * ROOF_THICKNESS;
                if self.style == HutStyle::Refuge {
                    let seam = Vertex::paint(0.6 * TIN, PAINT);
                    self.mesh.tube([3, 4], up.cross(Vec3::X), [1.0; 2], |v| (on_roof(v), 0.035, seam));
                } else if self.style == HutStyle::Barn && n % 8 != 0 {
                    let at = on_roof([0.4, 0.8][n % 2]) + self.random.vector() * vec3(0.15, 0.0, 0.0);
                    stone(self.mesh, at + Vec3::Y * 0.08, vec3(0.2, 0.13, 0.17), &mut self.random);
                }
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
