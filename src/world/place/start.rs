//! Finds where a walk begins: dry, gentle, open ground with something to look at.

use super::exclusion::ExclusionMask;
use super::things::{Thing, Things};
use super::trailhead;
use super::trees::place_large;
use crate::math::{GOLDEN_ANGLE, direction, length};
use crate::terrain::{BiomeBlend, EDGE, Landmark, Points, Resolution, chunk_of};
use crate::world::World;
use crate::world::caves::mouth::Mouth;
use crate::world::tile::texels;
use glam::{DVec2, Vec3Swizzles};

/// Half a chunk: four chunks hold every tree this near.
const NEAR: f64 = 16.0;
const TRIES: u32 = 1500;
/// The steepest start, as rise over run: one that is searched for, on a river's bank, and a world's own.
const SEARCHED_SLOPE: f64 = 0.4;
const BANK_SLOPE: f64 = 0.6;
const GIVEN_SLOPE: f64 = 0.85;
/// A view that scores this is good enough to stop at.
const INVITING: f64 = 1.2;
/// The penalty of a place that will never do.
const WET: f64 = 1e3;

pub struct Start {
    pub at: [f64; 2],
    /// Degrees clockwise from north.
    pub yaw: f64,
    /// The first place to make for.
    pub landmark: Option<Landmark>,
}

impl Start {
    fn facing(at: DVec2, look: DVec2) -> Self {
        Self { at: at.into(), yaw: libm::atan2(look.x, -look.y).to_degrees().rem_euclid(360.0), landmark: None }
    }
}

/// Searches outward from the world's `start` or, if that is all water, from the nearest land.
pub fn find(world: &World) -> Start {
    let home = world.spec.start;
    let stand = |at: [f64; 2]| Start::facing(at.into(), DVec2::NEG_Y);
    let from = |home| on_a_trail(world, home).or_else(|| search(world, home));
    let ashore = || landfall(world).map(|land| from(land).unwrap_or(stand(land)));
    riverside(world).or_else(|| from(home)).or_else(ashore).unwrap_or(stand(home))
}

/// Dry land: the highest ground in the first of ever wider circles that has any, or on a finite map, or a flat zone.
fn landfall(world: &World) -> Option<[f64; 2]> {
    const SAMPLES: u32 = 100_000;
    const RADII: [f64; 5] = [2e3, 2e4, 1e5, 1e6, EDGE];
    let highest_within = |radius: f64| {
        let point =
            |n: u32| spiral_point(world.spec.start, n.into(), radius * (f64::from(n) / f64::from(SAMPLES)).sqrt());
        let heights = Points::sample((0..SAMPLES).map(point), |block| world.heights(block, Resolution::Sketch));
        (0..).zip(heights).max_by(|a, b| a.1.total_cmp(&b.1)).map(|(n, _)| point(n))
    };
    let summit = world.terrain.highest_point().map(Into::into);
    let zones = world.zones.all.iter().map(|zone| zone.center);
    let mut places = summit.into_iter().chain(RADII.into_iter().filter_map(highest_within)).chain(zones);
    places.find(|&[x, z]| world.water(x, z, world.height(x, z)).is_none())
}

fn spiral_point(center: [f64; 2], n: f64, radius: f64) -> [f64; 2] {
    let [cos, sin] = direction(n * GOLDEN_ANGLE);
    [center[0] + radius * cos, center[1] + radius * sin].map(|v| v.clamp(-EDGE, EDGE))
}

/// The first inviting place round `home`, or else the best that is dry.
fn search(world: &World, home: [f64; 2]) -> Option<Start> {
    let spec = &world.spec;
    if let Some(yaw) = spec.start_yaw
        && let Ok(near) = nearby_trees(world, home, GIVEN_SLOPE)
        && view(world, home, yaw, &near) >= INVITING
    {
        return Some(Start { at: home, yaw, landmark: None });
    }
    // On a finite map the start's yaw points at a landmark, so views that way are favoured.
    let landmark = world.terrain.bounds().and(spec.start_yaw);
    let favour =
        |yaw: f64| landmark.map_or(1.0, |towards| 0.5 + 0.8 * direction((yaw - towards).to_radians())[0].max(0.0));
    let mut best = None;
    let mut best_score = -WET;
    for n in (0..TRIES).map(f64::from) {
        let at = spiral_point(home, n, n.sqrt() * (3.0 + n * spec.view_distance / 6e4));
        // The sea bed is not worth eroding.
        if world.heights(&Points::of([at]), Resolution::Sketch)[0] < spec.water_level {
            continue;
        }
        let near = nearby_trees(world, at, SEARCHED_SLOPE);
        for yaw in (0..12).map(|turn| f64::from(turn * 30)) {
            let score = near.as_ref().map_or_else(|flaw| -flaw, |near| view(world, at, yaw, near) * favour(yaw));
            if score > best_score {
                best = Some(Start { at, yaw, landmark: None });
                best_score = score;
            }
        }
        // The longer the search, the less it asks.
        if best_score >= INVITING * (1.0 - n / 1000.0).max(0.5) {
            break;
        }
    }
    best
}

/// Where there are trails, a walk begins on one, with no tree in the way.
fn on_a_trail(world: &World, home: [f64; 2]) -> Option<Start> {
    let (head, landmark) = trailhead::find(world, home.into(), |at, look| {
        let is_clear = |&[x, z]: &[f64; 2]| look.dot([x, z].into()) < 0.7 * length(x, z) || length(x, z) > NEAR;
        nearby_trees(world, at.into(), SEARCHED_SLOPE).is_ok_and(|near| near.iter().all(is_clear))
    })?;
    Some(Start { landmark: Some(landmark), ..Start::facing(head.at.xz(), head.look) })
}

/// In a world with rivers, a walk begins beside one.
fn riverside(world: &World) -> Option<Start> {
    let banks = world.terrain.river_banks(world.spec.start.into(), world.spec.altitude.subalpine)?;
    let scored = banks.take(TRIES as usize).filter_map(|[at, look]| {
        let start = Start::facing(at, look);
        Some((view(world, start.at, start.yaw, &nearby_trees(world, start.at, BANK_SLOPE).ok()?), start))
    });
    // The first of equals wins.
    scored.take(60).min_by(|(a, _), (b, _)| b.total_cmp(a)).map(|(_, start)| start)
}

/// The offsets of the trees near a place. If it is unfit to start on, the error is a penalty: the greater, the worse.
fn nearby_trees(world: &World, [x, z]: [f64; 2], steepest: f64) -> Result<Vec<[f64; 2]>, f64> {
    let spec = &world.spec;
    let h =
        world.heights(&Points::of([[x, z], [x + 1.0, z], [x - 1.0, z], [x, z + 1.0], [x, z - 1.0]]), Resolution::Full);
    let rise = |a: usize, b: usize| (h[a] - h[0]).abs().max((h[b] - h[0]).abs());
    let slope = length(rise(1, 2), rise(3, 4));
    let is_off_map = world.terrain.bounds().is_some_and(|bounds| bounds.beyond(x, z) > 0.0);
    if is_off_map || h[0] < spec.shore_level + 0.3 || world.inland_water([x, h[0], z], 0.0).depth > -0.4 {
        return Err(WET);
    } else if slope > steepest {
        return Err(3.0 + slope.min(100.0));
    } else if h[0] > spec.altitude.subalpine.max(spec.shore_level + 8.0) {
        return Err(2.0);
    }
    let is_near = |mouth: Mouth| (25.0..200.0).contains(&mouth.distance(x, z));
    let no_cave = world.caves().is_some_and(|caves| caves.has_mouths() && !caves.mouth_at(x, z).is_some_and(is_near));
    let on_sand = h[0] < spec.shore_level + 0.8 * spec.beach;
    if no_cave || on_sand || world.zones.near(x, z).any(|zone| zone.distance(x, z) < 1.0) {
        return Err(1.0);
    }
    let mut large = Things::default();
    let mut trees = Vec::new();
    for [dx, dz] in [[-NEAR, -NEAR], [NEAR, -NEAR], [-NEAR, NEAR], [NEAR, NEAR]] {
        place_large(&ExclusionMask::find(world, chunk_of(x + dx, z + dz)), &mut large);
        let crowds = |thing: Thing| length(thing.x - x, thing.z - z) < if thing.kind.is_tree() { 2.0 } else { 5.0 };
        if large.iter().any(crowds) {
            return Err(2.5);
        }
        trees.extend(large.iter().map(|tree| [tree.x - x, tree.z - z]));
    }
    Ok(trees)
}

/// Scores a view by marching three rays: up to 1 for an open line of sight, and up to 1 more for water in it with trees
/// beyond. Each near tree in the way halves the score.
fn view(world: &World, [x, z]: [f64; 2], yaw: f64, near: &[[f64; 2]]) -> f64 {
    const STEPS: usize = 20;
    let spec = &world.spec;
    let distance = |i: usize| 3.0 + (i % STEPS * (i % STEPS + 8)) as f64 * 0.5;
    let rays = [0.0, -12.0, 12.0].map(|aside: f64| direction((yaw + aside).to_radians()));
    let sights = (0..3 * STEPS).map(|i| [x + rays[i / STEPS][1] * distance(i), z - rays[i / STEPS][0] * distance(i)]);
    let sights = Points::of(sights.chain([[x, z]]));
    let heights = world.heights(&sights, Resolution::Full);
    let trees = world.tree_noise(&sights);
    let blends = world.terrain.biome_blends(&sights, &heights);
    let wooded = |i: usize| {
        texels::canopy(spec, trees[i], blends.as_ref().map_or(&BiomeBlend::PLAIN, |c| &c[i]), heights[i], 1.0) > 0.6
    };
    let eye = heights[3 * STEPS] + 1.6;
    let seen = (0..3).flat_map(|ray| {
        (ray * STEPS..(ray + 1) * STEPS).take_while(|&i| heights[i] < eye + 0.12 * distance(i) && !wooded(i))
    });
    let mut open = 0;
    let mut wet = 0;
    for i in seen {
        open += 1;
        if world.inland_water([sights.x[i], heights[i], sights.z[i]], 6.0).depth > 0.0 || heights[i] < spec.water_level
        {
            wet += 1;
        }
    }
    let far_side = (0..3 * STEPS).any(|i| distance(i) > 40.0 && wooded(i));
    let ahead = |&&[x, z]: &&[f64; 2]| length(x, z) < NEAR && x * rays[0][1] - z * rays[0][0] > 0.955 * length(x, z);
    let score = (f64::from(open) / 30.0).min(1.0) + (f64::from(wet) / 8.0).min(1.0) * if far_side { 1.0 } else { 0.15 };
    near.iter().filter(ahead).fold(score, |score, _| score / 2.0)
}
