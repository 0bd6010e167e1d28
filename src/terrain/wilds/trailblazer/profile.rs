//! A path's long profile: the level of each node, and where it needs a bridge.
//!
//! The least cut and fill that keeps to a gradient is found from two Lipschitz envelopes of the ground: the lowest line
//! over it that is never too steep, and the highest under it. The trail takes their mean.

use super::walker::brook_beside;
use crate::terrain::noise::{BLOCK, Points};
use crate::terrain::trails::Tread;
use crate::terrain::wilds::massif::Massif;
use crate::terrain::wilds::network::Network;
use glam::{DVec2, Vec3Swizzles};

/// As rise over run.
const STEEPEST: f64 = 0.29;
/// Rather than be cut or filled by more than this many metres, a trail grows steeper.
const DEEPEST_CUT: f64 = 7.0;
/// A trail is at least this many metres over still water, and over a brook that it crosses.
const OVER_LAKES: f64 = 0.45;
const OVER_BROOKS: f64 = 0.2;
/// A crossing that is no more than this many metres over its brook is on stepping stones.
const TALLEST_STONES: f64 = 0.6;

#[derive(Clone, Copy)]
pub struct Station {
    /// In the world, and the metres from the path's start.
    at: DVec2,
    along: f64,
    /// The ground, or any still water over it.
    ground: f64,
    /// The envelopes over and under the ground, and the one over the water.
    upper: f64,
    lower: f64,
    floor: f64,
    /// The level of the brook between this one and the next.
    brook: Option<f64>,
}

/// The node that each end of a path is joined to, if any.
type Joins = [Option<usize>; 2];

/// The level of a brook that runs between two points of the lattice's plane.
fn brook_between(massif: &Massif, from: DVec2, to: DVec2) -> Option<f64> {
    brook_beside(massif, from.midpoint(to))?;
    let brooks = (0..=6).filter_map(|n| brook_beside(massif, from.lerp(to, f64::from(n) / 6.0)));
    brooks.filter(|brook| brook.outside < 0.9).map(|brook| brook.level).reduce(f64::max)
}

/// Adds a path of the lattice's plane to the massif's trails. `stations` is scratch space.
pub fn lay(network: &Network, massif: &mut Massif, path: &[DVec2], joins: Joins, stations: &mut Vec<Station>) {
    measure(network, massif, path, stations);
    let last = stations.len() - 1;
    let trails = &mut massif.trails;
    // The levels that the two ends must keep.
    let mut pins = [stations[0].upper, stations[last].upper];
    for (end, station) in [0, last].into_iter().enumerate() {
        let Some(node) = joins[end] else { continue };
        stations[station].at = trails.position(node).xz();
        pins[end] = trails.position(node).y;
        trails.nodes[node].is_vertex = true;
    }

    for n in 1..=last {
        stations[n].along = stations[n - 1].along + stations[n].at.distance(stations[n - 1].at);
    }
    for [from, to] in (0..last).map(|n| [n, n + 1]).chain((0..last).rev().map(|n| [n + 1, n])) {
        let Station { along, upper, lower, floor, .. } = stations[from];
        let next = &mut stations[to];
        let rise = STEEPEST * (next.along - along).abs();
        next.upper = next.upper.max(upper - rise);
        next.lower = next.lower.min(lower + rise);
        next.floor = next.floor.max(floor - rise);
    }

    let length = stations[last].along;
    let steepest = STEEPEST.max((pins[1] - pins[0]).abs() / length.max(0.1));
    let deepest = DEEPEST_CUT.max((pins[0] - stations[0].ground).abs()).max((pins[1] - stations[last].ground).abs());
    let level = |station: &Station| {
        let free = station.upper.midpoint(station.lower).max(station.floor);
        let within = |level: f64, pin: f64, run: f64| level.clamp(pin - steepest * run, pin + steepest * run);
        let pinned = within(within(free, pins[0], station.along), pins[1], length - station.along);
        pinned.clamp(station.ground - deepest, station.ground + deepest)
    };
    let first = trails.nodes.len();
    for (n, station) in stations.iter().enumerate() {
        let tread = match station.brook {
            _ if n == last => Tread::End,
            None => Tread::Earth,
            Some(water) if level(station).max(level(&stations[n + 1])) < water + TALLEST_STONES => {
                Tread::SteppingStones
            }
            Some(_) => Tread::Bridge,
        };
        trails.push(station.at, level(station), tread);
    }
    trails.nodes[first].is_vertex = true;
    trails.nodes[first + last].is_vertex = true;
}

/// Finds where the path lies in the world, and the ground and water there.
fn measure(network: &Network, massif: &Massif, path: &[DVec2], stations: &mut Vec<Station>) {
    stations.clear();
    let mut shift = network.lattice.unwarp(path[0]) - path[0];
    for block in path.chunks(BLOCK) {
        let points = network.lattice.unwarp_all(&Points::of(block.iter().map(|&at| at.into())), shift);
        let heights = massif.natural_heights(network, &points);
        for (i, &warped) in block.iter().enumerate() {
            let at = DVec2::new(points.x[i], points.z[i]);
            let floor = massif.lake_bed(network, warped).level.max(network.sea) + OVER_LAKES;
            let ground = heights[i].max(floor);
            stations.push(Station { at, along: 0.0, ground, upper: ground, lower: ground, floor, brook: None });
            shift = at - warped;
        }
    }
    for n in 0..path.len() - 1 {
        stations[n].brook = brook_between(massif, path[n], path[n + 1]);
        if let Some(water) = stations[n].brook {
            stations[n..=n + 1].iter_mut().for_each(|end| end.floor = end.floor.max(water + OVER_BROOKS));
        }
    }
}
