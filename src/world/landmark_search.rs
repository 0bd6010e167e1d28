//! Searches a square of a world that has no trails for landmarks: a summit by hill climbing, a lake by flood fill, and
//! the cabins and cave mouths that stand there anyway.

use super::World;
use super::caves::mouth;
use super::place::cabins;
use super::region::Region;
use crate::error::{Error, Result};
use crate::math::{GOLDEN_ANGLE, direction};
use crate::progress::report;
use crate::terrain::landmarks::Namer;
use crate::terrain::{BLOCK, CHUNK, DRY, EDGE, Landmark, LandmarkKind, Points, Resolution, check_coordinate, chunk_of};
use glam::{DVec2, DVec3, IVec2, Vec3Swizzles};

/// A square is sampled on a lattice of this many points a side.
const LATTICE: i32 = 16;
/// A summit is the highest ground for this share of a square's side, and rises over the lowest there by this share.
const ISOLATION: f64 = 0.4;
const PROMINENCE: f64 = 0.04;
/// A lake covers at least this many points of the lattice, and lies within this many of its deepest.
const SMALLEST_LAKE: usize = 4;
const LAKE_RADIUS: i32 = 24;
const WINDOW: usize = 2 * LAKE_RADIUS as usize + 1;
/// A lake's shore is this many metres wide.
const SHORE: f64 = 16.0;
/// A visitor stands this many metres before a cabin's door.
const DOORSTEP: f64 = 7.0;

/// In metres. Each district of a wider square would have to be built.
pub const WIDEST: f64 = 100_000.0;

/// The landmarks in a square, from north to south by district.
pub async fn within(world: &World, center: [f64; 2], extent: f64) -> Result<Vec<Landmark>> {
    if !(1.0..=WIDEST).contains(&extent) {
        return Err(Error::input(format!("landmarks are listed for an extent of 1 to {WIDEST} m")));
    }
    center.iter().try_for_each(|v| check_coordinate(v + (extent / 2.0).copysign(*v)).map(drop))?;
    let region = Region { center, extent, size: 2, resolution: Resolution::Full };
    let districts = region.districts(world);
    let mut found = Vec::new();
    for (done, &district) in districts.iter().enumerate() {
        report("Searching", done, districts.len()).await;
        landmarks_in(world, district, &mut found);
    }
    found.retain(|landmark| region.holds(landmark.at.x, landmark.at.z));
    Ok(found)
}

/// Adds a district's landmarks to a list.
pub fn landmarks_in(world: &World, district: IVec2, out: &mut Vec<Landmark>) {
    if let Some(network) = world.terrain.trails() {
        let seat = |&landmark: &Landmark| match landmark.kind {
            LandmarkKind::Lake => landmark,
            _ => Landmark { at: world.zones.carry(landmark.at), ..landmark },
        };
        return network.with_trails(district, |trails| out.extend(trails.landmarks.iter().map(seat)));
    }
    let side = world.terrain.traits.district_side;
    let mut namer = Namer::new(world.spec.seed, district, world.spec.altitude.treeline);
    let mut add = |kind, at: DVec3, approach: DVec2, radius: f64| {
        let is_ours = world.terrain.district_at(at.xz()) == district && at.xz().abs().max_element() < EDGE - side;
        let is_on_map = world.terrain.bounds().is_none_or(|bounds| bounds.beyond(at.x, at.z) <= 0.0);
        if is_ours && is_on_map {
            out.extend(namer.next(kind, at.y, radius).map(|name| Landmark { kind, name, at, approach, radius }));
        }
    };

    let step = side / f64::from(LATTICE);
    let lattice_point = |n: usize| district * LATTICE + IVec2::new(n as i32 % LATTICE, n as i32 / LATTICE);
    let mut highest = DVec3::MIN;
    let mut deepest = IVec2::ZERO;
    let mut greatest_depth = 0.0;
    for first in (0..(LATTICE * LATTICE) as usize).step_by(BLOCK) {
        let points = Points::of((first..).map(|n| (lattice_point(n).as_dvec2() * step).into()));
        let heights = world.terrain.heights(&points, Resolution::Full);
        let depths = still_depths(world, &points, &heights);
        for i in 0..BLOCK {
            if heights[i] > highest.y {
                highest = DVec3::new(points.x[i], heights[i], points.z[i]);
            }
            if depths[i] > greatest_depth {
                greatest_depth = depths[i];
                deepest = lattice_point(first + i);
            }
        }
    }
    if let Some(top) = summit(world, highest, step) {
        add(LandmarkKind::Summit, top, top.xz(), 0.0);
    }
    if greatest_depth > 0.0
        && let Some(Flood { middle, shore, radius }) = lake(world, deepest, step, |_| {})
    {
        add(LandmarkKind::Lake, middle, shore, radius);
    }

    let middle = (district.as_dvec2() + 0.5) * side;
    if let Some(caves) = world.caves() {
        let squares = (side / mouth::SQUARE) as i32;
        for n in 0..squares * squares {
            let at = middle - side / 2.0 + (IVec2::new(n % squares, n / squares).as_dvec2() + 0.5) * mouth::SQUARE;
            if let Some(mouth) = caves.mouth_at(at.x, at.y) {
                let outward = (mouth.path[0] - mouth.path[1]).xz().normalize_or_zero();
                add(LandmarkKind::CaveMouth, mouth.path[0], mouth.path[0].xz() + 8.0 * outward, 0.0);
            }
        }
    }
    for (cabin, _) in cabins::wild(world, chunk_of(middle.x, middle.y), side / 2.0 + CHUNK) {
        let [cos, sin] = direction(cabin.rotation());
        add(LandmarkKind::Hut, cabin.foot(), cabin.foot().xz() + DOORSTEP * DVec2::new(sin, cos), 0.0);
    }
}

/// Whether some feet are in a lake or on any part of its shore.
pub fn is_by(world: &World, landmark: &Landmark, feet: DVec3) -> bool {
    let level = landmark.at.y;
    if (feet.y - level).abs() > SHORE || feet.xz().distance(landmark.at.xz()) > 12.0 * landmark.radius {
        return false;
    }
    let around = (0..BLOCK).map(|n| DVec2::from(direction(GOLDEN_ANGLE * n as f64)) * SHORE * n as f64 / BLOCK as f64);
    let points = Points::of(around.map(|offset| (feet.xz() + offset).into()));
    let heights = world.heights(&points, Resolution::Full);
    let depths = still_depths(world, &points, &heights);
    let Some(wet) = (0..BLOCK).find(|&i| depths[i] > 0.0 && (heights[i] + depths[i] - level).abs() < 0.1) else {
        return false;
    };
    // Its level tells a lake from its neighbours, unless it is the world's own.
    let mut is_ours = (level - world.spec.water_level).abs() > 0.1 || world.terrain.trails().is_some();
    if !is_ours {
        let step = world.terrain.traits.district_side / f64::from(LATTICE);
        let water = DVec2::new(points.x[wet], points.z[wet]);
        let deepest = (landmark.at.xz() / step).round().as_ivec2();
        lake(world, deepest, step, |at| is_ours |= at.distance(water) < 1.5 * step);
    }
    is_ours
}

/// The depth of standing water at each point, or less than 0.
fn still_depths(world: &World, points: &Points, heights: &[f64; BLOCK]) -> [f64; BLOCK] {
    let inland = world.terrain.waters(points, heights, Resolution::Full, 0.0);
    points.map(|i| {
        let lake = if inland[i].flow == DRY.flow { inland[i].depth } else { DRY.depth };
        lake.max(world.spec.water_level - heights[i])
    })
}

/// Climbs from a point to the top of its hill, if that stands out enough to be a summit.
fn summit(world: &World, mut top: DVec3, step: f64) -> Option<DVec3> {
    let mut stride = step / 2.0;
    while stride > 0.05 {
        let around = |n: usize| top.xz() + (DVec2::new((n % 7) as f64, (n / 7) as f64) - 3.0) * stride;
        let points = Points::of((0..49).map(|n| around(n).into()));
        let heights = world.terrain.heights(&points, Resolution::Full);
        let best = (0..49).max_by(|&a, &b| heights[a].total_cmp(&heights[b]))?;
        top = DVec3::new(points.x[best], heights[best], points.z[best]);
        stride /= 4.0;
    }
    // The probes lie on a sunflower spiral.
    let radius = ISOLATION * world.terrain.traits.district_side;
    let probe = |n: u16| {
        top.xz() + DVec2::from(direction(GOLDEN_ANGLE * f64::from(n))) * radius * (f64::from(n + 1) / 640.0).sqrt()
    };
    let mut lowest = top.y;
    let probes = (0..640).map(|n| probe(n).into());
    for height in Points::sample(probes, |block| world.terrain.heights(block, Resolution::Full)) {
        if height > top.y {
            return None;
        }
        lowest = lowest.min(height);
    }
    (top.y - lowest.max(world.spec.water_level) > PROMINENCE * world.terrain.traits.district_side).then_some(top)
}

struct Flood {
    middle: DVec3,
    shore: DVec2,
    radius: f64,
}

/// The lake round a point of the lattice. There is none if the water is open, or is deeper anywhere else, so no lake is
/// found twice. `each` is called with its wet points.
fn lake(world: &World, deepest: IVec2, step: f64, mut each: impl FnMut(DVec2)) -> Option<Flood> {
    let position = |cell: usize| {
        (deepest + IVec2::new((cell % WINDOW) as i32, (cell / WINDOW) as i32) - LAKE_RADIUS).as_dvec2() * step
    };
    let first = WINDOW * WINDOW / 2;
    let mut seen = [false; WINDOW * WINDOW];
    let mut queue = [first as u16; WINDOW * WINDOW];
    let mut pending = 0..1;
    seen[first] = true;
    let mut lake = Flood { middle: DVec3::ZERO, shore: DVec2::MAX, radius: 0.0 };
    let mut greatest_depth = 0.0;
    let mut wet = 0;
    while !pending.is_empty() {
        let points = Points::of(pending.clone().map(|n| position(queue[n].into()).into()));
        let heights = world.terrain.heights(&points, Resolution::Full);
        let depths = still_depths(world, &points, &heights);
        for i in 0..points.len {
            let cell = usize::from(queue[pending.start]);
            let at = position(cell);
            pending.start += 1;
            if cell == first {
                lake.middle = DVec3::new(at.x, heights[i] + depths[i], at.y);
                greatest_depth = depths[i];
            }
            if depths[i] <= 0.0 {
                if at.distance(lake.middle.xz()) < lake.shore.distance(lake.middle.xz()) {
                    lake.shore = at;
                }
                continue;
            }
            let at_rim = [cell % WINDOW, cell / WINDOW].iter().any(|&along| along == 0 || along == WINDOW - 1);
            if at_rim || depths[i] > greatest_depth {
                return None;
            }
            wet += 1;
            each(at);
            for next in [cell - 1, cell + 1, cell - WINDOW, cell + WINDOW] {
                if !std::mem::replace(&mut seen[next], true) {
                    queue[pending.end] = next as u16;
                    pending.end += 1;
                }
            }
        }
    }
    lake.radius = step * (wet as f64 / std::f64::consts::PI).sqrt();
    (wet >= SMALLEST_LAKE).then_some(lake)
}
