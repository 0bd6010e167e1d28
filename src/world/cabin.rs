//! Where cabins stand, and the ground plan of each: walls, door and garden.
//!
//! A cabin's own axes have the ridge along x and the door in the +z wall. Sites are judged on the natural
//! ground, so levelling land for one cabin never makes or moves another.

use super::math::{Dice, direction, hash, length};
use super::noise::Points;
use super::things::{Kind, RAISED, Thing};
use super::zones::{Built, Zone};
use super::{CHUNK, World, corner_of};
use std::f64::consts::{FRAC_1_SQRT_2 as DIAGONAL, FRAC_PI_2, FRAC_PI_4};

pub const DOOR_WIDTH: f64 = 1.0;
/// How far the roof reaches past the walls, and how thick it is.
pub const EAVES: f64 = 0.5;
pub const ROOF_THICKNESS: f64 = 0.08;
/// Sites are checked on a ring of this radius.
const FOOTPRINT: f64 = 2.5;
const JITTER: f64 = 3.0;
const RING: [[f64; 2]; 8] = [
    [1.0, 0.0],
    [DIAGONAL, DIAGONAL],
    [0.0, 1.0],
    [-DIAGONAL, DIAGONAL],
    [-1.0, 0.0],
    [-DIAGONAL, -DIAGONAL],
    [0.0, -1.0],
    [DIAGONAL, -DIAGONAL],
];

/// Calls `found` with every cabin whose clearing may reach a chunk, and whether it belongs to that chunk.
pub fn each_near(world: &World, chunk: [i32; 2], mut found: impl FnMut(Thing, bool)) {
    let (growth, [west, north]) = (&world.spec.growth, corner_of(chunk));
    let reach = CHUNK / 2.0 + growth.clearing + growth.tree_jitter;
    let in_reach = |x: f64, z: f64, slack: f64| {
        (x - west - CHUNK / 2.0).abs().max((z - north - CHUNK / 2.0).abs()) < reach + slack
    };
    let per_side = super::place::cells_per_side(&growth.cabins);
    let along =
        |n: usize| (n / per_side) as f64 * CHUNK - CHUNK + ((n % per_side) as f64 + 0.5) * growth.cabins.spacing;
    let cells =
        (0..9 * per_side * per_side).map(|n| [west + along(n % (3 * per_side)), north + along(n / (3 * per_side))]);
    let cells = Points::of(cells.filter(|&[x, z]| in_reach(x, z, JITTER)));
    let density = world.noises.cabins.simplex(&cells, growth.cabins.scale, 0.0);
    for i in (0..cells.len).filter(|&i| density[i] > growth.cabins.threshold) {
        if let Some(cabin) = site(world, cells.x[i], cells.z[i]) {
            found(cabin, super::chunk_of(cells.x[i], cells.z[i]) == chunk);
        }
    }
    for cabin in world.zones.near(west, north).filter_map(|zone| raised_on(world, zone)) {
        if in_reach(cabin.x, cabin.z, 0.0) {
            found(cabin, super::chunk_of(cabin.x, cabin.z) == chunk);
        }
    }
}

/// The cabin that a player raised on a zone.
pub fn raised_on(world: &World, zone: &Zone) -> Option<Thing> {
    let Built::Cabin(turn) = zone.built else { return None };
    Some(Thing { variant: RAISED, ..cabin_at(world, [zone.center[0], zone.height, zone.center[1]], turn) })
}

fn cabin_at(world: &World, at: [f64; 3], turn: f64) -> Thing {
    Thing::new(Kind::Cabin, 0, at, 1.0, hash(world.spec.seed, at[0] as i32, at[2] as i32)).turned(turn)
}

/// The cabin of one cell, if the land there suits it. The cheap tests come first.
fn site(world: &World, cell_x: f64, cell_z: f64) -> Option<Thing> {
    let (spec, growth) = (&world.spec, &world.spec.growth);
    let jitter =
        |shift| JITTER * world.noises.jitter.simplex_at((cell_x + 700.0) * 0.7 + shift, (cell_z + 700.0) * 0.7 + shift);
    let (x, z) = (cell_x + jitter(0.0), cell_z + jitter(100.0));
    let trees = world.noises.trees.simplex_at(x * growth.trees.scale, z * growth.trees.scale);
    if trees < growth.cabin_tree_density {
        return None;
    }
    let ring = RING.map(|[dx, dz]| [x + FOOTPRINT * dx, z + FOOTPRINT * dz]);
    let footprint = Points::of(ring.into_iter().chain([[x, z]]));
    let heights = world.natural_heights(&footprint);
    let (low, high) = heights[..9].iter().fold((f64::MAX, f64::MIN), |(low, high), &h| (low.min(h), high.max(h)));
    if !(spec.shore_level..=spec.altitude.treeline).contains(&heights[8]) || high - low > growth.cabin_unevenness {
        return None;
    }
    let around = ring.into_iter().flat_map(|[x, z]| [[x + 0.5, z], [x - 0.5, z], [x, z + 0.5], [x, z - 0.5]]);
    let around = world.natural_heights(&Points::of(around));
    let steep = around[..32].chunks(4).any(|h| length(h[0] - h[1], h[2] - h[3]) > growth.cabin_slope);
    let levelled =
        |zone: &Zone| !matches!(zone.built, Built::Cabin(_)) && zone.distance(x, z) < zone.blend_radius + 5.0;
    let treeless =
        world.cover(&footprint, &heights).is_some_and(|cover| trees + cover[8].trees < growth.cabin_tree_density);
    let over_cave = world.mouth_at(x, z).is_some_and(|mouth| mouth.opens_within(x, z, growth.clearing));
    if steep || treeless || over_cave || world.zones.near(x, z).any(levelled) {
        return None;
    }
    // The floor is at the lowest point, so the door faces that way and is not buried.
    let lowest = (0..8).min_by(|&a, &b| heights[a].total_cmp(&heights[b]))?;
    Some(cabin_at(world, [x, low, z], FRAC_PI_2 - lowest as f64 * FRAC_PI_4))
}

/// The measurements of one cabin, all from its seed.
#[derive(Clone, Copy)]
pub struct Plan {
    /// Between the walls' centre lines.
    pub width: f64,
    pub depth: f64,
    pub log_radius: f64,
    /// Logs in a wall.
    pub courses: usize,
    /// The door's middle along the front wall.
    pub door: f64,
    origin: [f64; 2],
    facing: [f64; 2],
}

impl Plan {
    pub fn of(cabin: &Thing) -> Self {
        let mut dice = Dice(cabin.seed);
        let (width, depth, log_radius) = (dice.range(2.5, 5.0), dice.range(2.0, 4.0), dice.range(0.10, 0.16));
        let courses = (dice.range(2.5, 2.75) / (1.52 * log_radius)).ceil() as usize;
        let door = (width / 2.0 - 0.85) * if dice.unit() < 0.5 { -0.8 } else { 0.8 };
        Self { width, depth, log_radius, courses, door, origin: [cabin.x, cabin.z], facing: direction(cabin.turn()) }
    }

    /// From one log to the next. They overlap, so that warping opens no gaps.
    pub fn course(&self) -> f64 {
        2.0 * self.log_radius * 0.76
    }

    pub fn wall_height(&self) -> f64 {
        self.courses as f64 * self.course()
    }

    pub fn ridge_height(&self) -> f64 {
        self.wall_height() + 0.42 * self.depth
    }

    /// The height of the top of the roof over a point in the cabin's axes, if it reaches there.
    pub fn roof(&self, [u, v]: [f64; 2]) -> Option<f64> {
        let pitch = (self.ridge_height() - self.wall_height()) / (self.depth / 2.0);
        let covered = u.abs() < self.width / 2.0 + EAVES && v.abs() < self.depth / 2.0 + EAVES;
        covered.then(|| self.ridge_height() + self.log_radius + 0.04 + ROOF_THICKNESS - v.abs() * pitch)
    }

    /// The chimney's top, in the cabin's axes. It stands at the end away from the door.
    pub fn chimney(&self) -> [f64; 3] {
        [-self.door.signum() * (self.width / 2.0 - 0.5), self.ridge_height() + 0.85, -0.3]
    }

    /// The lantern over the door, in the cabin's axes.
    pub fn lantern(&self) -> [f64; 3] {
        [self.door, 2.22, self.depth / 2.0 + self.log_radius + 0.16]
    }

    pub fn to_local(self, x: f64, z: f64) -> [f64; 2] {
        let ([cos, sin], x, z) = (self.facing, x - self.origin[0], z - self.origin[1]);
        [cos * x - sin * z, sin * x + cos * z]
    }

    pub fn to_world(self, [x, z]: [f64; 2]) -> [f64; 2] {
        let [cos, sin] = self.facing;
        [self.origin[0] + cos * x + sin * z, self.origin[1] - sin * x + cos * z]
    }

    /// The walls' centre lines in the cabin's axes, with a gap for the door.
    pub fn walls(&self) -> [[[f64; 2]; 2]; 5] {
        let (x, z, jamb) = (self.width / 2.0, self.depth / 2.0, DOOR_WIDTH / 2.0 + self.log_radius / 2.0);
        let corners = [[self.door - jamb, z], [-x, z], [-x, -z], [x, -z], [x, z], [self.door + jamb, z]];
        std::array::from_fn(|i| [corners[i], corners[i + 1]])
    }

    /// The middle and half size of each garden bed: one either side of the path, and one behind.
    pub fn beds(&self) -> [([f64; 2], [f64; 2]); 3] {
        let ahead = self.depth / 2.0 + 2.9;
        [
            ([self.door - 3.5, ahead], [1.6, 1.1]),
            ([self.door + 3.5, ahead], [1.6, 1.1]),
            ([0.0, -ahead - 0.3], [2.2, 1.1]),
        ]
    }

    /// How far a point is inside a bed, and inside the path or the trodden ground round the walls.
    pub fn garden(&self, x: f64, z: f64) -> (f64, f64) {
        let [u, v] = self.to_local(x, z);
        let inside = |[x, z]: [f64; 2], [w, d]: [f64; 2]| (w - (u - x).abs()).min(d - (v - z).abs());
        let bed = self.beds().into_iter().map(|(middle, half)| inside(middle, half)).fold(f64::MIN, f64::max);
        let beyond = (v - self.depth / 2.0 - 4.0).max(0.0);
        let path = (0.8 - (u - self.door - 0.12 * beyond * beyond).abs()).min(v).min(0.4 * (9.5 - v));
        (bed, path.max(inside([0.0, 0.0], [self.width / 2.0 + 0.45, self.depth / 2.0 + 0.45])))
    }
}
