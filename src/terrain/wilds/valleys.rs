//! Ranks the valleys of the wilds as places to begin a walk, by what is known before any erosion.

use super::lattice::{self, CORNERS, SPACING};
use super::network::Network;
use crate::math::sort_by_key;
use crate::terrain::biomes::Altitude;
use crate::terrain::space::{EDGE, spiral};
use glam::{DVec2, IVec2};

/// A range is sought this many pairs of massifs out, and valleys this many massifs from there.
const FAR_RADIUS: i32 = 24;
const SEARCH_RADIUS: i32 = 3;

/// The middle of each. Trunk valleys in the ranges come first, above all those with lakes, and the nearer of those.
pub fn ranked(network: &Network, zones: &Altitude, start: DVec2) -> Vec<DVec2> {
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
            let axis = valley.lake.map_or(valley.axis, |lake| lake.axis);
            let middle = network.lattice.unwarp(axis.point(axis.length / 2.0, 0.0));
            ranked.push((promise - at.distance(home) / 60_000.0, middle));
        }
    }
    sort_by_key(&mut ranked, |(promise, _)| [(-1e9 * promise) as i64, 0, 0]);
    ranked.into_iter().map(|(_, middle)| middle).collect()
}
