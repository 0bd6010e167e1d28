//! What stands beside a massif's trails: signposts, cairns and crossings, and landmarks wherever the way would
//! otherwise be long without one.

use super::plan::{Goal, owns_valley};
use super::walker::{brook_beside, ground};
use crate::math::{Rng, direction, hash};
use crate::terrain::landmarks::{Giant, Landmark, LandmarkKind, Namer};
use crate::terrain::noise::Points;
use crate::terrain::space::CHUNK;
use crate::terrain::trails::{Fixture, FixtureKind, MAX_FIXTURES, MAX_LANDMARKS, Trails, Tread};
use crate::terrain::wilds::lattice::CORNERS;
use crate::terrain::wilds::massif::Massif;
use crate::terrain::wilds::network::{Basin, Network};
use glam::{DVec2, DVec3, IVec2, Vec3Swizzles};
use std::f64::consts::TAU;

/// Metres of trail from a landmark until the next is looked for, and the least between two in plan.
const INTERVAL: f64 = 760.0;
const APART: f64 = 170.0;
/// Metres of trail between cairns, and the least between finds.
const CAIRNS_APART: f64 = 75.0;
const FINDS_APART: f64 = 160.0;
/// A saddle that rises this many metres over both its junctions is a pass.
const LOWEST_PASS: f64 = 40.0;

/// What may be put beside a trail to make a landmark.
struct Filler {
    kind: LandmarkKind,
    /// In metres: from its trail, the most above or below that, and the highest over the treeline.
    offset: f64,
    unevenness: f64,
    ceiling: f64,
}

const FILLERS: [Filler; 3] = [
    Filler { kind: LandmarkKind::GiantTree, offset: 6.0, unevenness: 4.0, ceiling: -170.0 },
    Filler { kind: LandmarkKind::Hut, offset: 10.5, unevenness: 4.0, ceiling: 330.0 },
    Filler { kind: LandmarkKind::Lookout, offset: 7.5, unevenness: 3.6, ceiling: f64::MAX },
];

/// Makes a landmark of a goal that is visited from a node, if there is a name for it.
pub fn name(trails: &mut Trails, namer: &mut Namer, Goal { kind, at, radius }: Goal, node: usize) -> bool {
    let approach = trails.position(node).xz();
    let is_free = trails.landmarks.len() < MAX_LANDMARKS && trails.landmark_at(approach).is_none();
    let Some(name) = is_free.then(|| namer.next(kind, at.y, radius)).flatten() else { return false };
    trails.nodes[node].is_vertex = true;
    trails.landmarks.push(Landmark { kind, name, at, approach, radius });
    true
}

fn put(trails: &mut Trails, cell: IVec2, kind: FixtureKind, at: DVec3, node: usize) {
    let facing = (trails.position(node) - at).xz().normalize_or(DVec2::X);
    if trails.fixtures.len() < MAX_FIXTURES {
        trails.fixtures.push(Fixture { kind, at, cell, node, facing });
    }
}

/// The point so many metres from a node, at its level, that is farthest from every trail.
fn beside(trails: &Trails, node: usize, metres: f64) -> DVec3 {
    let from = trails.position(node);
    let spots =
        (0..12).map(|n| direction(TAU * f64::from(n) / 12.0)).map(|[x, z]| from + DVec3::new(x, 0.0, z) * metres);
    spots.max_by_key(|spot| (trails.room(spot.xz(), metres) * 100.0) as u32).unwrap_or(from)
}

/// Names the valleys, and puts up the crossings and what stands at forks and landmarks.
pub fn furnish_vertices(network: &Network, massif: &mut Massif, namer: &mut Namer) {
    let cell = massif.outline.cell;
    massif.trails.index();
    name_valleys(network, massif, namer);

    let trails = &mut massif.trails;
    for node in 0..trails.nodes.len() {
        let at = trails.position(node);
        let tread = trails.nodes[node].tread;
        if tread.is_crossing() && (node == 0 || trails.nodes[node - 1].tread != tread) {
            put(trails, cell, FixtureKind::Crossing, at, node);
        }
        if !trails.nodes[node].is_vertex {
            continue;
        }
        let ends = trails.edges.iter().flat_map(|edge| [edge.first, edge.last]);
        let meeting = ends.filter(|&end| trails.position(end).xz() == at.xz());
        if meeting.clone().count() > 2 && meeting.min() == Some(node) {
            put(trails, cell, FixtureKind::Signpost, beside(trails, node, 1.7), node);
        }
        let Some(Landmark { kind, at: sight, .. }) = trails.landmark_at(at.xz()) else {
            continue;
        };
        if matches!(kind, LandmarkKind::Summit | LandmarkKind::Pass) {
            put(trails, cell, FixtureKind::SummitCairn(kind), beside(trails, node, 1.9), node);
        }
        put(trails, cell, FixtureKind::Viewpoint(kind), at, node);
        if let Some(viewpoint) = trails.fixtures.last_mut().filter(|last| last.at == at) {
            viewpoint.facing = (sight - at).xz().normalize_or(DVec2::X);
        }
    }
}

/// Puts up the cairns above the trees, marks the places of finds, and indexes the finished trails.
pub fn finish(massif: &mut Massif, treeline: f64) {
    let cell = massif.outline.cell;
    let trails = &mut massif.trails;
    let mut walked = 0.0;
    let mut to_find = 0.0;
    let mut is_second_set = false;
    for node in 0..trails.nodes.len() {
        let segment = trails.segment(node);
        walked += segment.length();
        to_find -= segment.length();
        if segment.tread == Tread::End {
            to_find = FINDS_APART / 2.0;
        }
        // A find must know the trees round it, so it keeps to the middle of a chunk.
        let off_middle = (segment.from.xz().rem_euclid(DVec2::splat(CHUNK)) - CHUNK / 2.0).abs().max_element();
        if to_find < 0.0 && segment.tread == Tread::Earth && off_middle < 0.3 * CHUNK {
            trails.nodes[node].find = Some(is_second_set);
            is_second_set ^= true;
            to_find = FINDS_APART;
        }
        if walked > CAIRNS_APART && segment.tread == Tread::Earth && segment.from.y > treeline {
            put(trails, cell, FixtureKind::Cairn, beside(trails, node, 1.25), node);
            walked = 0.0;
        }
    }
    trails.index();
    // The trail may have taken a little off a top.
    for n in 0..trails.landmarks.len() {
        if let Landmark { kind: LandmarkKind::Summit, at, .. } = trails.landmarks[n] {
            trails.landmarks[n].at.y = trails.bench(at.xz(), at.y);
        }
    }
}

/// Names the passes and lakes that belong to this massif, each from the nearest node.
fn name_valleys(network: &Network, massif: &mut Massif, namer: &mut Namer) {
    let cell = massif.outline.cell;
    let terminal_lakes = CORNERS.map(|corner| network.terminal_lake(3 * cell + corner));
    let goal = |kind, middle: DVec2, level: f64, radius: f64| {
        let middle = network.lattice.unwarp(middle);
        Goal { kind, at: DVec3::new(middle.x, level, middle.y), radius }
    };
    let lake = |basin: Basin| {
        goal(LandmarkKind::Lake, basin.axis.point(basin.axis.length / 2.0, 0.0), basin.level, basin.radius)
    };
    // Each junction is the first or second corner of just one massif.
    let at_junctions = [terminal_lakes[0].map(lake), terminal_lakes[1].map(lake)];
    let in_valleys: [Option<Goal>; 6] = std::array::from_fn(|side| {
        if !owns_valley(network, massif, side) {
            return None;
        }
        let valley = &massif.valleys[side];
        let is_arm = |basin: &Basin| terminal_lakes.iter().flatten().any(|terminal| terminal.level == basin.level);
        let pass = valley.pass(LOWEST_PASS).map(|pass| goal(LandmarkKind::Pass, pass.abreast, pass.level, 0.0));
        valley.lake.filter(|basin| !is_arm(basin)).map(lake).or(pass)
    });
    let trails = &mut massif.trails;
    for Goal { kind, at, radius } in at_junctions.into_iter().chain(in_valleys).flatten() {
        // Height counts for more than distance, so that a lake is visited at its shore.
        let remoteness = |node: usize| ((trails.position(node) - at) * DVec3::new(1.0, 12.0, 1.0)).length();
        let nodes = (0..trails.nodes.len())
            .filter(|&node| trails.nodes[node].tread == Tread::Earth && !trails.nodes[node].is_vertex);
        if let Some(node) =
            nodes.min_by_key(|&node| remoteness(node) as u32).filter(|&node| remoteness(node) < radius + 400.0)
        {
            let at = if kind == LandmarkKind::Pass { trails.position(node) } else { at };
            name(trails, namer, Goal { kind, at, radius: 0.5 * radius }, node);
        }
    }
}

/// Dry and even ground for a filler, on one side of a node or the other.
fn site(network: &Network, massif: &Massif, node: usize, filler: &Filler) -> Option<DVec3> {
    let trails = &massif.trails;
    let from = trails.position(node);
    let across = (trails.position(node + 1) - trails.position(node - 1)).xz().normalize_or_zero().perp();
    [across, -across].into_iter().find_map(|outward| {
        let at = from.xz() + outward * filler.offset;
        let height = massif.natural_heights(network, &Points::of([at.into()]))[0];
        if (height - from.y).abs() >= filler.unevenness || trails.room(at, filler.offset) < 0.9 * filler.offset {
            return None;
        }
        let warped = network.lattice.warp_one(at);
        let is_dry = massif.inland(warped) > 14.0
            && brook_beside(massif, warped).is_none_or(|brook| brook.outside > 8.5)
            && [0.0, 7.0].into_iter().all(|farther| {
                let warped = network.lattice.warp_one(at + outward * farther);
                ground(network, massif, warped) > massif.lake_bed(network, warped).level.max(network.sea + 2.0) + 0.6
            });
        // A lookout must not be in a ravine.
        let around =
            [DVec2::X, DVec2::Y, DVec2::NEG_X, DVec2::NEG_Y].map(|way| massif.spline(warped + way * 160.0).height);
        let has_view = filler.kind != LandmarkKind::Lookout || around.iter().sum::<f64>() / 4.0 < height + 30.0;
        let level = if filler.kind == LandmarkKind::GiantTree { height } else { from.y.midpoint(height) };
        (is_dry && has_view).then_some(DVec3::new(at.x, level, at.y))
    })
}

/// Puts a giant tree, a hut or a lookout wherever a path has gone far with no landmark. The kind that has just been
/// put is tried last.
pub fn fill_gaps(network: &Network, massif: &mut Massif, namer: &mut Namer, treeline: f64) {
    /// Metres for which each is tried before the next may be.
    const TURN: f64 = 110.0;
    /// A mountainside may have no site for kilometres, and trying at every node there would stall a frame.
    const NODES_A_TRY: usize = 4;
    let cell = massif.outline.cell;
    let mut rng = Rng(hash(network.lattice.seed ^ 5, cell.x, cell.y));
    let mut turn = usize::from(rng.below(3));
    let mut walked = 0.0;
    for node in 1..massif.trails.nodes.len() {
        let trails = &massif.trails;
        let segment = trails.segment(node);
        let at = segment.from.xz();
        walked += segment.length();
        if trails.nodes[node - 1].tread == Tread::End {
            walked = 0.55 * INTERVAL;
        }
        if trails.nodes[node].is_vertex && trails.landmark_at(at).is_some() {
            walked = 0.0;
        }
        let is_plain = segment.tread == Tread::Earth && !trails.nodes[node].is_vertex;
        let is_tried = is_plain && node.is_multiple_of(NODES_A_TRY);
        if walked < INTERVAL || !is_tried || trails.landmarks.iter().any(|other| other.approach.distance(at) < APART) {
            continue;
        }
        let over_treeline = segment.from.y - treeline;
        let fillers = FILLERS.iter().cycle().skip(turn).take(FILLERS.len());
        let fillers = fillers.filter(|filler| over_treeline < filler.ceiling && namer.has_name_for(filler.kind));
        let mut tried = fillers.take(1 + ((walked - INTERVAL) / TURN) as usize);
        let Some((kind, at)) = tried.find_map(|filler| Some((filler.kind, site(network, massif, node, filler)?)))
        else {
            continue;
        };
        let trails = &mut massif.trails;
        if !name(trails, namer, Goal { kind, at, radius: 0.0 }, node) {
            return;
        }
        let species = match over_treeline + rng.range(-120.0, 120.0) {
            ..-560.0 => Giant::Oak,
            ..-420.0 => Giant::Beech,
            ..-260.0 => Giant::Spruce,
            _ => Giant::Larch,
        };
        let fixture = match kind {
            LandmarkKind::Hut => FixtureKind::Hut,
            // It must see over the trees, which are lower towards the treeline.
            LandmarkKind::Lookout => FixtureKind::Lookout((4.8 - over_treeline / 30.0).clamp(3.0, 10.0) as u8),
            _ => FixtureKind::GiantTree(species),
        };
        put(trails, cell, fixture, at, node);
        if let (LandmarkKind::GiantTree, Some(giant)) = (kind, trails.landmarks.last_mut()) {
            giant.name.species = species;
        } else {
            trails.push(at.xz(), at.y, Tread::Pad);
        }
        turn = 1 + FILLERS.iter().position(|filler| filler.kind == kind).unwrap_or(0);
        walked = 0.0;
    }
}
