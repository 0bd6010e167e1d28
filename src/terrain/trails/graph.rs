//! The trails as a graph, whose vertices are stops and whose edges are legs, and two searches of it: Dijkstra's for
//! what a signpost says, and A* for the way to a waypoint. See <https://www.redblobgames.com/pathfinding/a-star/>.
//!
//! The graph is endless, so each search has a fixed capacity, and a rule for which gates it passes.

use crate::terrain::landmarks::{Landmark, LandmarkKind};
use crate::terrain::noise::Points;
use crate::terrain::space::Resolution;
use crate::terrain::wilds::Wilds;
use glam::{DVec2, IVec2, Vec3Swizzles};
use super::{Fixture, Leg, Trails};

/// The most ways from one stop, and the most stops that a search reaches.
pub const MAX_WAYS: usize = 6;
const MAX_REACHED: usize = 512;
/// A signpost knows of places up to this many metres off, and of those beyond a gate that is this near.
const SIGN_RANGE: f64 = 12_000.0;
const SIGN_GATES: f64 = 900.0;
/// A board points at the trail this many nodes on.
const POINTED_AT: usize = 3;
pub const MAX_BOARDS: usize = 6;

/// All the trails of a land. They are kept by cell, which is a massif.
#[derive(Clone, Copy)]
pub struct TrailNetwork<'a>(pub &'a Wilds);

impl TrailNetwork<'_> {
    pub fn cell_at(self, at: DVec2) -> IVec2 {
        self.0.cells(&Points::of([at.into()]))[0]
    }

    /// Lends out the trails of a cell.
    pub fn with_trails<T>(self, cell: IVec2, read: impl FnOnce(&Trails) -> T) -> T {
        read(&self.0.pool().get(&self.0.network, cell, Resolution::Full).trails)
    }

    /// Whether that would need no wait.
    pub fn is_built(self, cell: IVec2) -> bool {
        self.0.pool().find(cell, Resolution::Full).is_some()
    }

    /// Calls `each` with the trails of every cell that is built.
    pub fn each_built(self, each: impl FnMut(&Trails)) {
        self.0.pool().resident().map(|massif| &massif.trails).for_each(each);
    }
}

/// A leg, taken in one direction.
#[derive(Clone, Copy, PartialEq, Debug)]
pub struct Way {
    pub cell: IVec2,
    /// Its first node and its last, which may be the lower.
    pub from: usize,
    pub to: usize,
    pub metres: f64,
    pub end: DVec2,
}

impl Way {
    /// The node so many on from another, or its last.
    pub fn node_after(&self, node: usize, steps: usize) -> usize {
        if self.to > self.from { (node + steps).min(self.to) } else { node.saturating_sub(steps).max(self.to) }
    }

    pub fn passes(&self, cell: IVec2, node: usize) -> bool {
        self.cell == cell && (self.from.min(self.to)..=self.from.max(self.to)).contains(&node)
    }
}

/// What a search does at a gate.
#[derive(Clone, Copy, PartialEq)]
pub enum AtGate {
    Stop,
    /// Passes it, and builds the massif beyond if need be.
    Pass,
    PassIfBuilt,
}

#[derive(Default)]
pub struct Ways {
    list: [Option<Way>; MAX_WAYS],
    /// Whether the stop is a gate that was not passed.
    pub is_frontier: bool,
}

impl Ways {
    /// Those that leave a stop of a massif.
    pub fn from(network: TrailNetwork, cell: IVec2, stop: DVec2, at_gate: AtGate) -> Self {
        let mut ways = Self::default();
        if let Some(beyond) = ways.add(network, cell, stop) {
            ways.is_frontier = at_gate == AtGate::Stop || at_gate == AtGate::PassIfBuilt && !network.is_built(beyond);
            if !ways.is_frontier {
                ways.add(network, beyond, stop);
            }
        }
        ways
    }

    /// The two along the leg that holds a node, each with the metres from that node to its end.
    pub fn through(network: TrailNetwork, cell: IVec2, node: usize) -> Self {
        let mut ways = Self::default();
        network.with_trails(cell, |trails| {
            let Some(leg) = trails.legs.iter().find(|leg| (leg.first..leg.last).contains(&node)) else { return };
            let behind = leg.metres * (node - leg.first) as f64 / (leg.last - leg.first) as f64;
            let way = |from, to, metres| Some(Way { cell, from, to, metres, end: trails.position(to).xz() });
            ways.list[0] = way(node, leg.last, leg.metres - behind);
            ways.list[1] = way(node + 1, leg.first, behind);
        });
        ways
    }

    /// Adds one massif's. If the stop is a gate, it returns the massif beyond.
    fn add(&mut self, network: TrailNetwork, cell: IVec2, stop: DVec2) -> Option<IVec2> {
        network.with_trails(cell, |trails| {
            for &Leg { first, last, metres } in &trails.legs {
                for [from, to] in [[first, last], [last, first]] {
                    if trails.position(from).xz() == stop
                        && let Some(free) = self.list.iter_mut().find(|way| way.is_none())
                    {
                        *free = Some(Way { cell, from, to, metres, end: trails.position(to).xz() });
                    }
                }
            }
            trails.gates.iter().find(|gate| gate.at == stop).map(|gate| gate.beyond)
        })
    }

    pub fn iter(&self) -> impl Iterator<Item = Way> + use<> {
        self.list.into_iter().flatten()
    }
}

/// A stop that a search has come to.
#[derive(Clone, Copy)]
struct Reached {
    cell: IVec2,
    at: DVec2,
    metres: f64,
    /// Which of the first ways led here.
    first: usize,
    is_settled: bool,
}

/// So few stops need no priority queue.
struct Search {
    reached: [Reached; MAX_REACHED],
    count: usize,
}

impl Search {
    fn new(ways: &Ways) -> Self {
        let unused = Reached { cell: IVec2::ZERO, at: DVec2::ZERO, metres: 0.0, first: 0, is_settled: true };
        let mut search = Self { reached: [unused; _], count: 0 };
        ways.iter().enumerate().for_each(|(first, way)| search.relax(way, 0.0, first));
        search
    }

    /// Follows a way from a stop that is so many metres out.
    fn relax(&mut self, way: Way, metres: f64, first: usize) {
        let next = Reached { cell: way.cell, at: way.end, metres: metres + way.metres, first, is_settled: false };
        if let Some(known) = self.reached[..self.count].iter_mut().find(|known| known.at == next.at) {
            if next.metres < known.metres && !known.is_settled {
                *known = next;
            }
        } else if self.count < MAX_REACHED {
            self.reached[self.count] = next;
            self.count += 1;
        }
    }

    /// Settles the stop that is least far out, with the `estimate` of what is left from it.
    fn settle(&mut self, estimate: impl Fn(DVec2) -> f64) -> Option<Reached> {
        let open = self.reached[..self.count].iter_mut().filter(|stop| !stop.is_settled);
        let best = open.min_by(|a, b| (a.metres + estimate(a.at)).total_cmp(&(b.metres + estimate(b.at))))?;
        best.is_settled = true;
        Some(*best)
    }
}

/// The one of some ways that begins the shortest walk to a node of a massif, which is near `target`. If no built trails
/// lead there, those beyond the most promising gate are taken to.
pub fn way_towards(network: TrailNetwork, ways: &Ways, target: DVec2, node: Option<(IVec2, usize)>) -> Option<Way> {
    let arrives = |way: &Way| node.is_some_and(|(cell, node)| way.passes(cell, node));
    if let Some(way) = ways.iter().find(arrives) {
        return Some(way);
    }
    let mut search = Search::new(ways);
    let mut frontier = None;
    while let Some(stop) = search.settle(|at| at.distance(target)) {
        let onward = Ways::from(network, stop.cell, stop.at, AtGate::PassIfBuilt);
        if onward.iter().any(|way| arrives(&way)) {
            return ways.iter().nth(stop.first);
        } else if onward.is_frontier || search.count == MAX_REACHED {
            frontier = frontier.or(Some(stop.first));
        }
        if frontier.is_some() && node.is_none() {
            break;
        }
        onward.iter().for_each(|way| search.relax(way, stop.metres, stop.first));
    }
    ways.iter().nth(frontier?)
}

/// One board of a signpost.
#[derive(Clone, Copy)]
pub struct Board {
    /// A unit vector.
    pub pointing: DVec2,
    pub landmark: Landmark,
    /// By the trail.
    pub metres: f64,
}

impl Board {
    /// The lower, the more it deserves a board. A summit does from ten times as far as a hut.
    fn rank(&self) -> f64 {
        self.metres
            * match self.landmark.kind {
                LandmarkKind::Summit => 0.08,
                LandmarkKind::Pass => 0.2,
                LandmarkKind::Lake | LandmarkKind::Waterfall => 0.25,
                _ => 1.0,
            }
    }
}

/// What a signpost says: for each way, the chief place that it is the shortest walk to, and then the nearest.
pub fn boards(network: TrailNetwork, signpost: &Fixture) -> impl Iterator<Item = Board> + use<> {
    let fork = network.with_trails(signpost.cell, |trails| trails.position(signpost.node).xz());
    let ways = Ways::from(network, signpost.cell, fork, AtGate::Pass);
    let mut search = Search::new(&ways);
    let mut chief = [None::<Board>; MAX_WAYS];
    let mut nearest = [None::<Board>; MAX_WAYS];
    while let Some(stop) = search.settle(|_| 0.0).filter(|stop| stop.metres < SIGN_RANGE) {
        if stop.at == fork {
            continue;
        }
        let here = network.with_trails(stop.cell, |trails| {
            trails.landmarks.iter().find(|landmark| landmark.approach == stop.at).copied()
        });
        if let (Some(landmark), Some(way)) = (here, ways.iter().nth(stop.first)) {
            let ahead = network.with_trails(way.cell, |trails| trails.position(way.node_after(way.from, POINTED_AT)));
            let board = Board { pointing: (ahead.xz() - fork).normalize(), landmark, metres: stop.metres };
            nearest[stop.first].get_or_insert(board);
            if chief[stop.first].is_none_or(|best| board.rank() < best.rank()) {
                chief[stop.first] = Some(board);
            }
        }
        let at_gate = if stop.metres < SIGN_GATES { AtGate::Pass } else { AtGate::Stop };
        let onward = Ways::from(network, stop.cell, stop.at, at_gate);
        onward.iter().for_each(|way| search.relax(way, stop.metres, stop.first));
    }
    let others = nearest.into_iter().zip(chief).filter_map(|(nearest, chief)| {
        nearest.filter(|nearest| chief.is_some_and(|chief| chief.metres != nearest.metres))
    });
    chief.into_iter().flatten().chain(others).take(MAX_BOARDS)
}
