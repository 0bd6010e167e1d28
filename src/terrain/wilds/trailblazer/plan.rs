//! Where a massif's trails must go: over its rivers, from gate to gate, and out to its summits, falls and tarns.

use super::router::{End, Router};
use super::walker::{brook_beside, ground};
use crate::math::{direction, hash};
use crate::terrain::landmarks::LandmarkKind;
use crate::terrain::noise::Points;
use crate::terrain::space::square_offsets;
use crate::terrain::trails::{Gate, Tread};
use crate::terrain::wilds::lattice::{self, CORNERS};
use crate::terrain::wilds::massif::{MAX_TARNS, Massif};
use crate::terrain::wilds::network::{CrossSection, Network};
use glam::{DVec2, DVec3, Vec3Swizzles};
use std::f64::consts::TAU;

const MAX_SUMMITS: usize = 2;
/// In metres over the sea.
const LOWEST_SUMMIT: f64 = 40.0;
const MAX_FALLS: usize = 3;
pub const MAX_SPURS: usize = MAX_SUMMITS + MAX_FALLS + MAX_TARNS;
/// Two falls with trails are at least this many metres apart.
const FALLS_APART: f64 = 600.0;
/// In metres past a river's edge: the end of its bridge, and the landing where trails meet.
const ABUTMENT: f64 = 2.2;
const LANDING: f64 = 10.5;
/// A river up to this half width, in metres, may have stepping stones.
const FORDABLE: f64 = 4.0;

/// A landmark that has no name yet.
#[derive(Clone, Copy)]
pub struct Goal {
    pub kind: LandmarkKind,
    pub at: DVec3,
    pub radius: f64,
}

/// A link joins two landings. A spur runs from its goal to whichever trail is nearest, which the router finds.
#[derive(Clone, Copy)]
pub struct PlannedRoute {
    pub from: End,
    pub to: Option<End>,
    pub goal: Option<Goal>,
}

/// The same bits from either side of a valley.
fn valley_hash(network: &Network, massif: &Massif, side: usize) -> u32 {
    let middle = 6 * massif.outline.cell + CORNERS[side] + CORNERS[(side + 1) % 6];
    hash(network.lattice.seed ^ 4, middle.x, middle.y)
}

/// Whether a valley's trail and names belong to this massif, and not to the one across it.
pub fn owns_valley(network: &Network, massif: &Massif, side: usize) -> bool {
    (valley_hash(network, massif, side) & 1 == 0) == (side < 3)
}

/// Where a valley's river is crossed, near its start or its end. It depends only on what both massifs know.
fn gate(network: &Network, massif: &Massif, side: usize, at_start: bool) -> Option<CrossSection> {
    let valley = &massif.valleys[side];
    let next = (side + 1) % 6;
    let valley_lakes = [side, next, (side + 5) % 6, 6 + side, 6 + next].map(|n| massif.valleys[n].lake);
    let terminal_lakes = [side, next].map(|n| network.terminal_lake(3 * massif.outline.cell + CORNERS[n]));
    let first = 150.0 + f64::from(valley_hash(network, massif, side) >> 8 & 127);
    let mut sections = (0..16)
        .map(|n| first + 60.0 * f64::from(n))
        .filter(|&out| out < 0.4 * valley.axis.length)
        .map(|out| valley.cross_section(valley.axis.point(if at_start { out } else { valley.axis.length - out }, 0.0)));
    sections.find(|river| {
        let mut lakes = valley_lakes.iter().chain(&terminal_lakes).flatten();
        let is_clear = lakes.all(|lake| lake.axis.distance_squared(river.abreast).sqrt() > 0.95 * lake.radius);
        is_clear && river.level > network.sea + 2.0 && river.half_width > 1.2
    })
}

/// Lays this massif's half of a crossing, and returns its landing.
fn cross(network: &Network, massif: &mut Massif, side: usize, river: &CrossSection) -> End {
    let across = river.downstream.perp();
    let inward = across * across.dot(massif.outline.sides[side].direction.perp()).signum();
    let ashore = |metres: f64| river.abreast + inward * (river.half_width + metres);
    // An eighth of a metre is exact in any massif's `f32`, so the two halves end on the very same point.
    let middle = (network.lattice.unwarp(river.abreast) * 8.0).round() / 8.0;
    let [abutment, landing] = [ABUTMENT, LANDING].map(|metres| network.lattice.unwarp_from(middle, ashore(metres)));

    let is_ford = river.half_width < FORDABLE && hash(network.lattice.seed, middle.x as i32, middle.y as i32) % 5 < 2;
    let tread = if is_ford { Tread::SteppingStones } else { Tread::Bridge };
    let bank_level = river.level + if is_ford { 0.25 } else { 0.85 };
    let span = middle.distance(abutment);
    let arch = if is_ford { 0.0 } else { 0.09 * (river.half_width + ABUTMENT) };
    let landing_level = massif.natural_heights(network, &Points::of([landing.into()]))[0];

    let trails = &mut massif.trails;
    trails.gates.push(Gate { at: middle, beyond: lattice::neighbour(massif.outline.cell, side) });
    let first = trails.nodes.len();
    let pieces = (span / 2.5).ceil();
    for share in (0..pieces as u32).map(|piece| f64::from(piece) / pieces) {
        trails.push(middle.lerp(abutment, share), bank_level + arch * (1.0 - share * share), tread);
    }
    trails.push(abutment, bank_level, Tread::Earth);
    trails.push(landing, landing_level.clamp(river.level + 0.5, bank_level + 2.0), Tread::End);
    let last = trails.nodes.len() - 1;
    trails.nodes[first].is_vertex = true;
    trails.nodes[last].is_vertex = true;
    End { at: ashore(LANDING), node: Some(last) }
}

/// Crosses the rivers, and lists a link from each landing to the next. A valley needs a trail on one bank only, unless
/// it holds a lake.
pub fn cross_rivers(network: &Network, massif: &mut Massif, routes: &mut Vec<PlannedRoute>) {
    let landings: [Option<(usize, End)>; 12] = std::array::from_fn(|n| {
        let side = n / 2;
        let river = gate(network, massif, side, (n % 2 == 0) == massif.runs_with_side(side))?;
        Some((side, cross(network, massif, side, &river)))
    });
    let ring = landings.iter().flatten();
    for (&(side, from), &(next_side, to)) in ring.clone().zip(ring.cycle().skip(1)) {
        let is_wanted = side != next_side || owns_valley(network, massif, side) || massif.valleys[side].lake.is_some();
        if is_wanted && from.node != to.node {
            routes.push(PlannedRoute { from, to: Some(to), goal: None });
        }
    }
}

/// The true top near a peak of the router's. Fine relief may lift any of the grid's tops that are nearly the highest.
fn summit(network: &Network, massif: &Massif, peak: DVec2) -> Option<DVec3> {
    /// In samples each way, and in metres.
    const RADIUS: i32 = 18;
    const NEARLY: f32 = 12.0;
    let width = massif.size[0];
    let middle = ((peak - massif.corner) / massif.step).round().as_uvec2();
    let step = move |[i, j]: [i32; 2]| j as isize * width as isize + i as isize;
    let around = |sample: usize, radius| square_offsets(radius).map(move |to| sample.wrapping_add_signed(step(to)));
    let samples = around(middle.y as usize * width + middle.x as usize, RADIUS);
    let highest = samples.clone().map(|sample| massif.heights[sample]).fold(f32::MIN, f32::max);
    let is_top = |&sample: &usize| {
        let height = massif.heights[sample];
        height > highest - NEARLY && around(sample, 1).all(|other| massif.heights[other] <= height)
    };
    let tops =
        samples.filter(is_top).map(|sample| climb(network, massif, network.lattice.unwarp(massif.position(sample))));
    tops.max_by(|a, b| a.y.total_cmp(&b.y))
}

/// Climbs from a point of the world to the top of its hill.
fn climb(network: &Network, massif: &Massif, near: DVec2) -> DVec3 {
    [9.0, 3.0, 0.8].into_iter().fold(DVec3::new(near.x, f64::MIN, near.y), |top, stride| {
        let around = |n: u8| top.xz() + (DVec2::new((n % 8).into(), (n / 8).into()) - 4.0) * stride;
        let points = Points::of((0..64).map(|n| around(n).into()));
        let heights = massif.natural_heights(network, &points);
        let probes = (0..points.len).map(|i| DVec3::new(points.x[i], heights[i], points.z[i]));
        probes.fold(top, |top, probe| if probe.y > top.y { probe } else { top })
    })
}

/// The place with the least `badness` of twelve, one in each direction, that is on this massif and clear of brooks.
fn best_around(massif: &Massif, place: impl Fn(DVec2) -> DVec2, badness: impl Fn(DVec2) -> f64) -> Option<DVec2> {
    let places = (0..12).map(|n| place(direction(TAU * f64::from(n) / 12.0).into()));
    let is_fit =
        |&at: &DVec2| massif.inland(at) > 12.0 && brook_beside(massif, at).is_none_or(|brook| brook.outside > 3.0);
    places.filter(is_fit).min_by(|&a, &b| badness(a).total_cmp(&badness(b)))
}

pub fn add_spurs(network: &Network, massif: &Massif, router: &Router, routes: &mut Vec<PlannedRoute>) {
    let lattice = &network.lattice;
    let mut add =
        |at: DVec2, goal: Goal| routes.push(PlannedRoute { from: End { at, node: None }, to: None, goal: Some(goal) });

    let tops = router.peaks::<MAX_SUMMITS>(massif).into_iter().filter_map(|peak| summit(network, massif, peak?));
    for top in tops.filter(|top| top.y > network.sea + LOWEST_SUMMIT) {
        add(lattice.warp_one(top.xz()), Goal { kind: LandmarkKind::Summit, at: top, radius: 0.0 });
    }

    for tarn in massif.tarns() {
        let middle = tarn.axis.from;
        let shore = |outward: DVec2| {
            let mut ray = (0..60).map(|n| middle + outward * 3.0 * f64::from(n));
            ray.find(|&at| ground(network, massif, at) > tarn.level + 0.6).unwrap_or(middle) + outward * 2.0
        };
        // The trail comes in where the rim is lowest, so that the cirque is ahead.
        let rim = |at: DVec2| ground(network, massif, middle + (at - middle).normalize() * (tarn.radius + 60.0));
        if let Some(at) = best_around(massif, shore, rim) {
            let middle = lattice.unwarp(middle);
            let at_level = DVec3::new(middle.x, tarn.level, middle.y);
            add(at, Goal { kind: LandmarkKind::Lake, at: at_level, radius: 0.5 * tarn.radius });
        }
    }

    let is_highest_near = |&(n, foot): &(usize, DVec3)| {
        massif.waterfalls[..n].iter().all(|higher| higher.foot().distance(foot) > FALLS_APART)
    };
    let feet = massif.waterfalls.iter().map(|fall| fall.foot()).enumerate().filter(is_highest_near);
    for (n, foot) in feet.take(MAX_FALLS) {
        let pool = lattice.warp_one(foot.xz());
        let upstream = (lattice.warp_one(massif.waterfalls[n].course[0].xz()) - pool).normalize_or_zero();
        let badness = |at: DVec2| (ground(network, massif, at) - foot.y).abs() + 0.4 * (at - pool).dot(upstream);
        if let Some(at) = best_around(massif, |outward| pool + outward * 13.0, badness) {
            add(at, Goal { kind: LandmarkKind::Waterfall, at: foot, radius: 0.0 });
        }
    }
}
