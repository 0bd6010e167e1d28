//! The trails as a graph, and two searches of it: Dijkstra's for what a signpost says, and A* for the way to a
//! waypoint. See <https://www.redblobgames.com/pathfinding/a-star/>.
//!
//! The graph is endless, so each search has a fixed capacity, and a rule for which gates it passes.

use super::{Edge, Fixture, Trails};
use crate::terrain::landmarks::{Landmark, LandmarkKind};
use crate::terrain::noise::Points;
use crate::terrain::space::Resolution;
use crate::terrain::wilds::Wilds;
use glam::{DVec2, IVec2, Vec3Swizzles};

/// The most edges from one vertex, and the most vertices that a search reaches.
pub const MAX_DEGREE: usize = 6;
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

/// An edge, taken in one direction.
#[derive(Clone, Copy, PartialEq, Debug)]
pub struct DirectedEdge {
    pub cell: IVec2,
    /// Its first node and its last, which may be the lower.
    pub from: usize,
    pub to: usize,
    pub metres: f64,
    pub end: DVec2,
}

impl DirectedEdge {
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
pub struct OutEdges {
    list: [Option<DirectedEdge>; MAX_DEGREE],
    /// Whether the vertex is a gate that was not passed.
    pub is_frontier: bool,
}

impl OutEdges {
    /// Those that leave a vertex of a massif.
    pub fn from(network: TrailNetwork, cell: IVec2, vertex: DVec2, at_gate: AtGate) -> Self {
        let mut edges = Self::default();
        if let Some(beyond) = edges.add(network, cell, vertex) {
            edges.is_frontier = at_gate == AtGate::Stop || at_gate == AtGate::PassIfBuilt && !network.is_built(beyond);
            if !edges.is_frontier {
                edges.add(network, beyond, vertex);
            }
        }
        edges
    }

    /// The two along the edge that holds a node, each with the metres from that node to its end.
    pub fn through(network: TrailNetwork, cell: IVec2, node: usize) -> Self {
        let mut edges = Self::default();
        network.with_trails(cell, |trails| {
            let Some(edge) = trails.edges.iter().find(|edge| (edge.first..edge.last).contains(&node)) else { return };
            let behind = edge.metres * (node - edge.first) as f64 / (edge.last - edge.first) as f64;
            let directed =
                |from, to, metres| Some(DirectedEdge { cell, from, to, metres, end: trails.position(to).xz() });
            edges.list[0] = directed(node, edge.last, edge.metres - behind);
            edges.list[1] = directed(node + 1, edge.first, behind);
        });
        edges
    }

    /// Adds one massif's. If the vertex is a gate, it returns the massif beyond.
    fn add(&mut self, network: TrailNetwork, cell: IVec2, vertex: DVec2) -> Option<IVec2> {
        network.with_trails(cell, |trails| {
            for &Edge { first, last, metres } in &trails.edges {
                for [from, to] in [[first, last], [last, first]] {
                    if trails.position(from).xz() == vertex
                        && let Some(free) = self.list.iter_mut().find(|edge| edge.is_none())
                    {
                        *free = Some(DirectedEdge { cell, from, to, metres, end: trails.position(to).xz() });
                    }
                }
            }
            trails.gates.iter().find(|gate| gate.at == vertex).map(|gate| gate.beyond)
        })
    }

    pub fn iter(&self) -> impl Iterator<Item = DirectedEdge> + use<> {
        self.list.into_iter().flatten()
    }
}

/// A vertex that a search has come to.
#[derive(Clone, Copy)]
struct Reached {
    cell: IVec2,
    at: DVec2,
    metres: f64,
    /// Which of the first edges led here.
    first: usize,
    is_settled: bool,
}

/// So few vertices need no priority queue.
struct Search {
    reached: [Reached; MAX_REACHED],
    count: usize,
}

impl Search {
    fn new(edges: &OutEdges) -> Self {
        let unused = Reached { cell: IVec2::ZERO, at: DVec2::ZERO, metres: 0.0, first: 0, is_settled: true };
        let mut search = Self { reached: [unused; _], count: 0 };
        edges.iter().enumerate().for_each(|(first, edge)| search.relax(edge, 0.0, first));
        search
    }

    /// Follows an edge from a vertex that is so many metres out.
    fn relax(&mut self, edge: DirectedEdge, metres: f64, first: usize) {
        let next = Reached { cell: edge.cell, at: edge.end, metres: metres + edge.metres, first, is_settled: false };
        if let Some(known) = self.reached[..self.count].iter_mut().find(|known| known.at == next.at) {
            if next.metres < known.metres && !known.is_settled {
                *known = next;
            }
        } else if self.count < MAX_REACHED {
            self.reached[self.count] = next;
            self.count += 1;
        }
    }

    /// Settles the vertex that is least far out, with the `estimate` of what is left from it.
    fn settle(&mut self, estimate: impl Fn(DVec2) -> f64) -> Option<Reached> {
        let open = self.reached[..self.count].iter_mut().filter(|vertex| !vertex.is_settled);
        let best = open.min_by(|a, b| (a.metres + estimate(a.at)).total_cmp(&(b.metres + estimate(b.at))))?;
        best.is_settled = true;
        Some(*best)
    }
}

/// The one of some edges that begins the shortest walk to a node of a massif, which is near `target`. If no built
/// trails lead there, those beyond the most promising gate are taken to.
pub fn edge_towards(
    network: TrailNetwork,
    edges: &OutEdges,
    target: DVec2,
    node: Option<(IVec2, usize)>,
) -> Option<DirectedEdge> {
    let arrives = |edge: &DirectedEdge| node.is_some_and(|(cell, node)| edge.passes(cell, node));
    if let Some(edge) = edges.iter().find(arrives) {
        return Some(edge);
    }
    let mut search = Search::new(edges);
    let mut frontier = None;
    while let Some(vertex) = search.settle(|at| at.distance(target)) {
        let onward = OutEdges::from(network, vertex.cell, vertex.at, AtGate::PassIfBuilt);
        if onward.iter().any(|edge| arrives(&edge)) {
            return edges.iter().nth(vertex.first);
        } else if onward.is_frontier || search.count == MAX_REACHED {
            frontier = frontier.or(Some(vertex.first));
        }
        if frontier.is_some() && node.is_none() {
            break;
        }
        onward.iter().for_each(|edge| search.relax(edge, vertex.metres, vertex.first));
    }
    edges.iter().nth(frontier?)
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

/// What a signpost says: for each edge, the chief place that it is the shortest walk to, and then the nearest.
pub fn boards(network: TrailNetwork, signpost: &Fixture) -> impl Iterator<Item = Board> + use<> {
    let fork = network.with_trails(signpost.cell, |trails| trails.position(signpost.node).xz());
    let edges = OutEdges::from(network, signpost.cell, fork, AtGate::Pass);
    let mut search = Search::new(&edges);
    let mut chief = [None::<Board>; MAX_DEGREE];
    let mut nearest = [None::<Board>; MAX_DEGREE];
    while let Some(vertex) = search.settle(|_| 0.0).filter(|vertex| vertex.metres < SIGN_RANGE) {
        if vertex.at == fork {
            continue;
        }
        let here = network.with_trails(vertex.cell, |trails| {
            trails.landmarks.iter().find(|landmark| landmark.approach == vertex.at).copied()
        });
        if let (Some(landmark), Some(edge)) = (here, edges.iter().nth(vertex.first)) {
            let ahead =
                network.with_trails(edge.cell, |trails| trails.position(edge.node_after(edge.from, POINTED_AT)));
            let board = Board { pointing: (ahead.xz() - fork).normalize(), landmark, metres: vertex.metres };
            nearest[vertex.first].get_or_insert(board);
            if chief[vertex.first].is_none_or(|best| board.rank() < best.rank()) {
                chief[vertex.first] = Some(board);
            }
        }
        let at_gate = if vertex.metres < SIGN_GATES { AtGate::Pass } else { AtGate::Stop };
        let onward = OutEdges::from(network, vertex.cell, vertex.at, at_gate);
        onward.iter().for_each(|edge| search.relax(edge, vertex.metres, vertex.first));
    }
    let others = nearest.into_iter().zip(chief).filter_map(|(nearest, chief)| {
        nearest.filter(|nearest| chief.is_some_and(|chief| chief.metres != nearest.metres))
    });
    chief.into_iter().flatten().chain(others).take(MAX_BOARDS)
}
