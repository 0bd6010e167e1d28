//! Finds views in the wilds: shores from which a snow peak shows across the water.
//!
//! Valleys are ranked by what is known before any erosion. Only the best few are then looked at, on coarse ground.

use super::Wilds;
use super::lattice::{self, CORNERS, SPACING};
use super::network::Valley;
use crate::math::{direction, smoothstep};
use crate::terrain::biomes::Altitude;
use crate::terrain::noise::{BLOCK, Points};
use crate::terrain::space::{EDGE, Resolution, spiral};
use glam::{DVec2, DVec3, IVec2};
use std::f64::consts::TAU;

/// A range is sought this many pairs of massifs out, and valleys this many massifs from there. Few are looked at.
const FAR_RADIUS: i32 = 24;
const SEARCH_RADIUS: i32 = 3;
const MAX_VALLEYS: usize = 20;
/// Places on each valley's shores, and directions from each.
const SHORES: u32 = 18;
const BEARINGS: u32 = 30;
/// In metres: how far a peak is sought, and the height of the woods that may hide it.
const SIGHT: f64 = 7000.0;
const TREETOPS: f64 = 28.0;
/// As rise over run.
const STEEPEST_SHORE: f64 = 0.3;
/// A view that scores this is good enough to stop at.
const WORTH_KEEPING: f64 = 2.8;

pub struct Overlook {
    /// At the water's edge.
    pub at: DVec2,
    /// The unit vector towards the peak.
    pub look: DVec2,
    score: f64,
}

/// From 0 to 1: how free of trees some ground is, given its place and height, and its slope as rise over run.
pub type Openness<'a> = &'a dyn Fn(DVec3, f64) -> f64;

/// The views near `start`, best first.
pub fn find(wilds: &Wilds, zones: &Altitude, start: DVec2, openness: Openness) -> Vec<Overlook> {
    let mut overlooks: Vec<Overlook> = Vec::new();
    for (tried, valley) in promising_valleys(wilds, zones, start).iter().take(MAX_VALLEYS).enumerate() {
        overlooks.extend(
            (0..SHORES).filter_map(|n| overlook(wilds, zones, valley, f64::from(n) / f64::from(SHORES), openness)),
        );
        // The longer the search, the less it asks.
        let enough = (WORTH_KEEPING - 0.25 * tried as f64).max(0.6 * WORTH_KEEPING);
        if overlooks.iter().filter(|overlook| overlook.score > enough).count() >= 3 {
            break;
        }
    }
    // Each valley that is tried costs its massifs, so the runners-up near the best come before any elsewhere.
    let best = overlooks.iter().max_by(|a, b| a.score.total_cmp(&b.score)).map_or(DVec2::ZERO, |best| best.at);
    let worth = |overlook: &Overlook| overlook.score - 0.6 * smoothstep(800.0, 3000.0, overlook.at.distance(best));
    overlooks.sort_by(|a, b| worth(b).total_cmp(&worth(a)));
    overlooks
}

/// Trunk valleys in the ranges come first, above all those with lakes, and the nearer of those.
fn promising_valleys(wilds: &Wilds, zones: &Altitude, start: DVec2) -> Vec<Valley> {
    let network = &wilds.network;
    // The start may be at sea or on a plain. The higher a valley in a range, the nearer it is to the snow.
    let places = spiral(FAR_RADIUS).into_iter().map(|offset| start + IVec2::from(offset).as_dvec2() * 2.0 * SPACING);
    let mut places = places.filter(|at| at.abs().max_element() < EDGE - 6e4);
    let upland = network.sea + 0.35 * (zones.treeline - network.sea);
    let home = places.find(|&at| network.base_level(at) > upland && network.relief(at) > 0.95).unwrap_or(start);
    let mut ranked = Vec::new();
    for cell in spiral(SEARCH_RADIUS).into_iter().map(|offset| lattice::cell_near(home) + IVec2::from(offset)) {
        // A cell's first two corners are its own. The rest belong to its neighbours.
        for junction in [3 * cell + CORNERS[0], 3 * cell + CORNERS[1]] {
            let at = lattice::regular(junction);
            let is_inhabitable = (network.sea + 8.0..zones.subalpine).contains(&network.level(junction));
            if !is_inhabitable || at.abs().max_element() >= EDGE - 2e4 {
                continue;
            }
            let Some(receiver) = network.receiver(junction) else { continue };
            let valley = network.valley(junction, receiver);
            let lake_bonus = if valley.lake.is_some() { 1.6 } else { 0.0 };
            let promise = 3.0 * network.relief(at) + lake_bonus + network.level(junction) / 400.0;
            ranked.push((promise - at.distance(home) / 60_000.0, valley));
        }
    }
    ranked.sort_by(|(a, _), (b, _)| b.total_cmp(a));
    ranked.into_iter().map(|(_, valley)| valley).collect()
}

/// The best view from a place that is some share of the way round a valley's lake, or along its river's banks.
fn overlook(wilds: &Wilds, zones: &Altitude, valley: &Valley, share: f64, openness: Openness) -> Option<Overlook> {
    let around = DVec2::from(direction(TAU * share));
    let axis = valley.lake.map_or(valley.axis, |lake| lake.axis);
    let section = valley.cross_section(axis.point(axis.length * (0.5 + 0.5 * around.x), 0.0));
    let outward =
        if valley.lake.is_some() { axis.direction.rotate(around) } else { axis.direction.perp() * around.y.signum() };
    let lattice = &wilds.network.lattice;
    let middle = lattice.unwarp(section.abreast);
    let inland = lattice.unwarp_flow(middle, outward);
    let stride = if valley.lake.is_some() { 9.0 } else { 1.0 };
    let ray = Points::of((0..BLOCK).map(|n| (middle + inland * stride * n as f64).into()));
    let level = valley.lake.map_or(section.level, |lake| lake.level);
    let heights = wilds.heights(&ray, Resolution::Coarse);
    let shore = heights.iter().position(|&height| height > level + 0.3)?;
    if heights.get(shore + 2)? - heights[shore] > STEEPEST_SHORE * 2.0 * stride {
        return None;
    }
    let at = middle + inland * stride * shore as f64;
    // A glade is better than the edge of a wood, whose trees would crowd the view.
    let slope = (heights[shore + 2] - heights[shore]) / (2.0 * stride);
    let openness = 0.35 * openness(DVec3::new(at.x, level, at.y), slope);
    let views = (0..BEARINGS).map(|n| {
        let look = DVec2::from(direction(TAU * f64::from(n) / f64::from(BEARINGS)));
        Overlook { at, look, score: openness + score(wilds, zones, at, level, look) }
    });
    views.max_by(|a, b| a.score.total_cmp(&b.score))
}

/// Up to 1 for water in front, and up to 2.5 for a peak that is well above the snowline and the trees, and neither
/// lost in the distance nor too high to see without looking up.
fn score(wilds: &Wilds, zones: &Altitude, at: DVec2, water_level: f64, look: DVec2) -> f64 {
    const STEPS: usize = 40;
    let distance = |n: usize| 25.0 + SIGHT * (n * n) as f64 / (STEPS * STEPS) as f64;
    let ray = Points::of((0..STEPS).map(|n| (at + look * distance(n)).into()));
    let heights = wilds.heights(&ray, Resolution::Coarse);
    let open_water = (0..STEPS).find(|&n| heights[n] > water_level).map_or(SIGHT, distance);
    // Angles are rise over run.
    let mut treetops = 0.0_f64;
    let mut skyline = 0.0;
    let mut peak = 0.0_f64;
    for (n, &height) in heights.iter().enumerate().take(STEPS) {
        let angle = (height - water_level) / distance(n);
        if (water_level..zones.treeline).contains(&height) {
            treetops = treetops.max(angle + TREETOPS / distance(n));
        } else if height > water_level && angle > skyline {
            let snowy = 0.1 + 0.9 * smoothstep(zones.snow, zones.snow + 350.0, height);
            let framed = smoothstep(0.08, 0.3, angle) * smoothstep(0.62, 0.42, angle);
            peak = peak.max(snowy * framed * smoothstep(0.0, 0.13, angle - treetops));
        }
        skyline = angle.max(skyline);
    }
    // A walk begins in the morning, when the sun lights what is to the west.
    smoothstep(25.0, 700.0, open_water) + 2.5 * peak - 0.25 * look.x
}
