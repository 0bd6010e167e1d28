//! Where cabins stand. Sites are judged on the natural ground, so levelling land for one never makes or moves another.

use super::cabin_plan::CabinPlan;
use super::things::Thing;
use crate::math::{hash, length, min_max};
use crate::terrain::{CHUNK, Fixture, FixtureKind, Points, Resolution, chunk_of, corner_of};
use crate::world::World;
use crate::world::kind::{Kind, RAISED};
use crate::world::zones::{Structure, Zone};
use glam::{DVec2, DVec3, Vec3Swizzles};
use std::f64::consts::{FRAC_1_SQRT_2 as DIAGONAL, FRAC_PI_2, FRAC_PI_4, SQRT_2};

/// A site is checked on a ring of this radius, and jittered by up to this much, in metres.
const FOOTPRINT: f64 = 2.5;
const JITTER: f64 = 3.0;
#[rustfmt::skip]
pub(super) const RING: [[f64; 2]; 8] = [
    [1.0, 0.0], [DIAGONAL, DIAGONAL], [0.0, 1.0], [-DIAGONAL, DIAGONAL],
    [-1.0, 0.0], [-DIAGONAL, -DIAGONAL], [0.0, -1.0], [DIAGONAL, -DIAGONAL],
];

/// The wild cabins that may be within `radius` of a chunk's middle along both axes, each with the chunk of its cell.
pub fn wild(world: &World, chunk: [i32; 2], radius: f64) -> impl Iterator<Item = (Thing, [i32; 2])> {
    let grid = world.spec.growth.cabins.grid;
    let [west, north] = corner_of(chunk);
    let side = grid.cells_per_side();
    let away = ((radius + JITTER) / CHUNK - 0.5).ceil();
    let along = move |n: usize| (n / side) as f64 * CHUNK - away * CHUNK + ((n % side) as f64 + 0.5) * grid.spacing;
    let across = (2 * away as usize + 1) * side;
    let near = move || (0..across).map(along).filter(move |at| (at - CHUNK / 2.0).abs() < radius + JITTER);
    Points::blocks(near().flat_map(move |v| near().map(move |u| [west + u, north + v]))).flat_map(move |cells| {
        let density = world.noises.cabins.simplex(&cells, grid.scale, 0.0);
        let chosen = (0..cells.len).filter(move |&i| density[i] > grid.threshold);
        chosen.filter_map(move |i| Some((site(world, cells.x[i], cells.z[i])?, chunk_of(cells.x[i], cells.z[i]))))
    })
}

/// Calls `found` with every cabin whose clearing may reach a chunk, and whether it belongs to that chunk.
pub fn each_near(world: &World, chunk: [i32; 2], mut found: impl FnMut(Thing, bool)) {
    let clearing = world.spec.growth.cabins.clearing;
    let [west, north] = corner_of(chunk);
    let radius = CHUNK / 2.0 + clearing + world.spec.growth.trees.jitter;
    wild(world, chunk, radius).for_each(|(cabin, home)| found(cabin, home == chunk));
    let middle = DVec2::new(west, north) + CHUNK / 2.0;
    world.each_fixture(middle, SQRT_2 * radius, |Fixture { kind, at, facing, .. }| {
        if kind == FixtureKind::Hut && (at.xz() - middle).abs().max_element() < radius {
            found(roomy(cabin_at(world, at.into(), libm::atan2(facing.x, facing.y))), chunk_of(at.x, at.z) == chunk);
        }
    });
    for cabin in world.zones.near(west, north).filter_map(|zone| raised_on(world, zone)) {
        if (cabin.x - west - CHUNK / 2.0).abs().max((cabin.z - north - CHUNK / 2.0).abs()) < radius {
            found(cabin, chunk_of(cabin.x, cabin.z) == chunk);
        }
    }
}

/// The cabin that a player raised on a zone.
pub fn raised_on(world: &World, zone: &Zone) -> Option<Thing> {
    let Structure::Cabin(rotation) = zone.built else { return None };
    Some(Thing { variant: RAISED, ..cabin_at(world, [zone.center[0], zone.height, zone.center[1]], rotation) })
}

fn cabin_at(world: &World, at: [f64; 3], rotation: f64) -> Thing {
    Thing::new(Kind::Cabin, 0, at, 1.0, hash(world.spec.seed, at[0] as i32, at[2] as i32)).rotated(rotation)
}

/// The same cabin, with the first seed that gives it a large plan.
fn roomy(cabin: Thing) -> Thing {
    let mut reseeded = (0..=u16::MAX).map(|n| Thing { seed: cabin.seed ^ u32::from(n) << 16, ..cabin });
    let is_roomy = |CabinPlan { width, depth, log_radius, .. }| width > 4.6 && depth > 3.6 && log_radius > 0.14;
    reseeded.find(|cabin| is_roomy(CabinPlan::of(cabin))).unwrap_or(cabin)
}

/// The cabin of one cell, if the land there suits it. The cheap tests come first.
fn site(world: &World, cell_x: f64, cell_z: f64) -> Option<Thing> {
    let spec = &world.spec;
    let wants = &spec.growth.cabins;
    let jitter =
        |shift| JITTER * world.noises.jitter.simplex_at((cell_x + 700.0) * 0.7 + shift, (cell_z + 700.0) * 0.7 + shift);
    let x = cell_x + jitter(0.0);
    let z = cell_z + jitter(100.0);
    let trees = world.tree_noise_at(x, z);
    if trees < wants.tree_density {
        return None;
    }
    let ring = RING.map(|[dx, dz]| [x + FOOTPRINT * dx, z + FOOTPRINT * dz]);
    let footprint = Points::of(ring.into_iter().chain([[x, z]]));
    let heights = world.terrain.heights(&footprint, Resolution::Full);
    let [low, high] = min_max(heights[..9].iter().copied());
    if !(spec.shore_level..=spec.altitude.treeline).contains(&heights[8]) || high - low > wants.unevenness {
        return None;
    }
    let around = ring.into_iter().flat_map(|[x, z]| [[x + 0.5, z], [x - 0.5, z], [x, z + 0.5], [x, z - 0.5]]);
    let around = world.terrain.heights(&Points::of(around), Resolution::Full);
    let steep = around[..32].chunks(4).any(|h| length(h[0] - h[1], h[2] - h[3]) > wants.slope);
    let levelled =
        |zone: &Zone| !matches!(zone.built, Structure::Cabin(_)) && zone.distance(x, z) < zone.blend_radius + 5.0;
    let blends = world.terrain.biome_blends(&footprint, &heights);
    let treeless = blends.is_some_and(|blends| trees + blends[8].trees < wants.tree_density);
    let mouth = world.caves().and_then(|caves| caves.mouth_at(x, z));
    let over_cave = mouth.is_some_and(|mouth| mouth.opens_within(x, z, wants.clearing));
    let damp = (0..9).any(|i| world.terrain.water([footprint.x[i], heights[i], footprint.z[i]], 0.0).depth > -2.0);
    let by_trail = world.terrain.nearest_segment(DVec2::new(x, z), 2.0 * wants.clearing).is_some();
    if by_trail || steep || damp || treeless || over_cave || world.zones.near(x, z).any(levelled) {
        return None;
    }
    // The floor is at the lowest point, so the door faces that way and is not buried.
    let lowest = (0..8).min_by(|&a, &b| heights[a].total_cmp(&heights[b]))?;
    Some(cabin_at(world, [x, low, z], FRAC_PI_2 - lowest as f64 * FRAC_PI_4))
}

/// Where a cabin's fire burns.
pub fn fire(world: &World, cabin: &Thing) -> DVec3 {
    let plan = CabinPlan::of(cabin);
    let [x, z] = plan.to_world(plan.hearth());
    DVec3::new(x, world.ground(x, z) + 0.2, z)
}
