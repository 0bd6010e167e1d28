//! Finds where a walk begins in a world with trails: on a straight piece of one, facing along it to a snow peak and
//! water, with a landmark a few minutes on.

use crate::math::{direction, smoothstep, sort_by_key};
use crate::terrain::trails::graph::{self, AtGate, OutEdges, TrailNetwork};
use crate::terrain::{BLOCK, Fixture, FixtureKind, Landmark, Points, Resolution, Trails, Tread};
use crate::world::sight::{self, ProfilePoint};
use crate::world::{World, landmark_search};
use glam::{DVec2, DVec3, IVec2, Vec3Swizzles};

/// Each valley that is tried costs a massif, all of whose trails are tried, at every few nodes.
const MAX_VALLEYS: usize = 8;
const NODE_STRIDE: usize = 4;
/// In metres: a trail must keep this near a straight line for this far.
const STRAIGHT: [f64; 2] = [0.8, 22.0];
/// In metres: the land is seen in full this far, and a peak is sought this far.
const FOREGROUND: f64 = 350.0;
const SIGHT: f64 = 5000.0;
/// Radians to each side of the trail at which the view is judged. The first three are in an upright phone's view.
const RAYS: [f64; 5] = [0.0, -0.2, 0.2, -0.5, 0.5];
/// Water that fills this many radians from top to bottom scores in full.
const WIDE_WATER: f64 = 0.08;
/// A valley's best view must score this. The longer the search, the less it asks: by this for each valley.
const WORTH_KEEPING: f64 = 0.9;
const IMPATIENCE: f64 = 0.2;
/// Metres by trail to the first waypoint.
pub const FIRST_WALK: std::ops::Range<f64> = 250.0..1000.0;

#[derive(Clone, Copy)]
pub struct Trailhead {
    pub at: DVec3,
    /// A unit vector along the trail.
    pub look: DVec2,
    cell: IVec2,
    node: usize,
    /// Whether it faces the lower nodes.
    is_backward: bool,
    score: f64,
}

/// The best start near `home` that `is_fit` by its place and direction, and its landmark.
pub fn find(world: &World, home: DVec2, is_fit: impl Fn(DVec2, DVec2) -> bool) -> Option<(Trailhead, Landmark)> {
    let network = world.terrain.trails()?;
    let heads_near = |at: DVec2, radius: f64, stride: usize| -> Vec<_> {
        let cell = network.cell_at(at);
        network.with_trails(cell, |trails| {
            let nodes = trails.nodes_near(at, radius).step_by(stride);
            nodes.flat_map(|node| [false, true].map(|way| straight(trails, cell, node, way))).flatten().collect()
        })
    };
    let with_landmark = |head: Trailhead| {
        if !is_plain(world, &head) || !is_fit(head.at.xz(), head.look) {
            return None;
        }
        Some((head, first_landmark(world, network, &head)?))
    };
    // A file that names a start on a trail spares the search.
    if let Some(yaw) = world.spec.start_yaw {
        let [cos, sin] = direction(yaw.to_radians());
        let mut heads = heads_near(home, 1.0, 1);
        heads.retain(|head| head.at.xz().distance(home) < 1.0 && head.look.dot(DVec2::new(sin, -cos)) > 0.0);
        if let Some(given) = heads.into_iter().find_map(with_landmark) {
            return Some(given);
        }
    }
    let valleys = world.terrain.promising_valleys(&world.spec.altitude, home);
    valleys.into_iter().take(MAX_VALLEYS).enumerate().find_map(|(tried, valley)| {
        let enough = WORTH_KEEPING - IMPATIENCE * tried as f64;
        let mut heads = heads_near(valley, world.terrain.traits.district_side, NODE_STRIDE);
        heads.retain(|head| head.at.y < world.spec.altitude.subalpine);
        // Views are ranked on coarse land, which spares eroding each massif that they cross into.
        heads.iter_mut().for_each(|head| head.score = score(world, head, Resolution::Coarse));
        sort_by_key(&mut heads, |head| [(-1e9 * head.score) as i64, 0, 0]);
        let promising = heads.into_iter().take_while(|head| head.score > enough);
        promising.filter_map(with_landmark).find(|(head, _)| score(world, head, Resolution::Full) > enough)
    })
}

/// A start at a node, if the trail runs on straight from there, over earth.
fn straight(trails: &Trails, cell: IVec2, node: usize, is_backward: bool) -> Option<Trailhead> {
    let [tolerance, length] = STRAIGHT;
    let at = trails.position(node);
    let onward = (0..).map_while(|steps| node.checked_add_signed(if is_backward { -steps } else { steps }));
    let onward = onward.take_while(|&next| trails.nodes[next].tread == Tread::Earth);
    let offsets = onward.map(|next| (trails.position(next) - at).xz());
    let look = offsets.clone().find(|offset| offset.length() > length)?.normalize();
    let mut near = offsets.take_while(|offset| offset.length() <= length);
    let is_straight = near.all(|offset| offset.perp_dot(look).abs() < tolerance);
    is_straight.then_some(Trailhead { at, look, cell, node, is_backward, score: 0.0 })
}

/// Up to 2.5 for a peak ahead, and up to 1.5 for water in the view.
fn score(world: &World, head: &Trailhead, resolution: Resolution) -> f64 {
    // Coarse land has no trail cut into it.
    let ground = world.heights(&Points::of([head.at.xz().into()]), resolution)[0];
    let eye = head.at.with_y(ground.max(head.at.y) + 1.6);
    let [mut peak, mut water] = [0.0_f64; 2];
    for (n, aside) in RAYS.into_iter().enumerate() {
        let [snow, wet] = ray(world, eye, DVec2::from(direction(aside)).rotate(head.look), resolution);
        peak += if n < 3 { snow / 3.0 } else { 0.0 };
        water += wet * 0.75;
        if peak == 0.0 {
            break;
        }
    }
    // A walk begins in the morning, when the sun lights what is to the west.
    2.5 * peak + water.min(1.5) - 0.2 * head.look.x
}

/// From 0 to 1 each: how well a ray shows a peak that is above the snowline and the trees, and neither lost in the
/// distance nor too high to see without looking up; and how much water it shows.
fn ray(world: &World, eye: DVec3, way: DVec2, resolution: Resolution) -> [f64; 2] {
    let zones = &world.spec.altitude;
    let spread = |from: f64, to: f64| {
        let share = |n: usize| n as f64 / (BLOCK / 2) as f64;
        (1..=BLOCK / 2).map(move |n| from + (to - from) * share(n) * share(n))
    };
    let near = sight::profile(world, [eye.xz(), way], spread(5.0, FOREGROUND), resolution);
    let far = sight::profile(world, [eye.xz(), way], spread(FOREGROUND, SIGHT), Resolution::Coarse);
    // Angles are rise over run.
    let mut treetops = -0.4_f64;
    let [mut peak, mut water] = [0.0_f64; 2];
    for ProfilePoint { at, distance, ground, top } in near.chain(far) {
        let angle = (top - eye.y) / distance;
        let is_low = distance <= FOREGROUND && ground < eye.y;
        if is_low && let Some(level) = water_at(world, at, ground, resolution) {
            let surface = (level - eye.y) / distance;
            water += (surface - treetops).max(0.0) / WIDE_WATER;
            treetops = treetops.max(surface);
        } else if ground < zones.treeline {
            treetops = treetops.max(angle);
        } else {
            let snowy = 0.1 + 0.9 * smoothstep(zones.snow, zones.snow + 350.0, ground);
            let framed = smoothstep(0.08, 0.3, angle) * smoothstep(0.62, 0.42, angle);
            peak = peak.max(snowy * framed * smoothstep(0.0, 0.13, angle - treetops));
        }
    }
    [peak, water.min(1.0)]
}

/// Whether nothing that is built stands in the first view, and no landmark's name would show over it.
fn is_plain(world: &World, head: &Trailhead) -> bool {
    let mut is_plain = true;
    world.each_fixture(head.at.xz(), 70.0, |Fixture { kind, at, .. }| {
        let offset = (at - head.at).xz();
        let is_slight = matches!(kind, FixtureKind::Signpost | FixtureKind::Cairn | FixtureKind::Crossing);
        is_plain &= is_slight || offset.length() > 40.0 && offset.normalize().dot(head.look) < 0.6;
    });
    is_plain
}

/// The best landmark of those that are a few minutes ahead, but for a lake that it is already beside.
fn first_landmark(world: &World, network: TrailNetwork, head: &Trailhead) -> Option<Landmark> {
    let mut found = Vec::new();
    let edges = OutEdges::through(network, head.cell, head.node);
    let keep = |landmark, first, metres| {
        if first == usize::from(head.is_backward) && FIRST_WALK.contains(&metres) {
            found.push(landmark);
        }
    };
    graph::each_landmark(network, &edges, FIRST_WALK.end, |_| AtGate::Stop, keep);
    found.retain(|landmark| !landmark_search::is_by(world, landmark, head.at));
    found.into_iter().min_by(|a, b| b.kind.appeal().total_cmp(&a.kind.appeal()))
}

/// The level of any water over some ground.
fn water_at(world: &World, at: DVec2, ground: f64, resolution: Resolution) -> Option<f64> {
    let water = world.waters(&Points::of([at.into()]), &[ground; _], resolution, 0.0)[0];
    let level = (ground + water.depth).max(world.spec.water_level);
    (level > ground).then_some(level)
}
