//! The trails as a graph, and two searches of it: Dijkstra's for what a signpost says, and A* for the way to a
//! waypoint. See <https://www.redblobgames.com/pathfinding/a-star/>.
//!
//! The graph is endless, so each search has a fixed capacity, and a rule for which gates it passes.

use super::{Edge, Fixture, Trails};
use crate::terrain::landmarks::Landmark;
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

    /// The cell and the first node of the nearest segment within `radius` metres of a point.
    pub fn nearest(self, at: DVec2, radius: f64) -> Option<(IVec2, usize)> {
        let mut nearest = None;
        let mut least = radius;
        self.0.each_trails_near(at, radius, |cell, trails| {
            for (node, segment) in trails.nodes_near(at, radius).map(|node| (node, trails.segment(node))) {
                if segment.from != segment.to && segment.distance(at) <= least {
                    least = segment.distance(at);
                    nearest = Some((cell, node));
                }
            }
        });
        nearest
    }

    /// Whether a cell's trails can be had with no wait.
    pub fn is_built(self, cell: IVec2) -> bool {
        self.0.pool().find(cell, Resolution::Full).is_some()
    }

    /// Calls `each` with the trails of every cell that is built.
    pub fn each_built(self, each: impl FnMut(&Trails)) {
        self.0.pool().resident().map(|massif| &massif.trails).for_each(each);
    }
}

/// An edge, taken in one direction.
#[derive(Clone, Copy, Default, PartialEq, Debug)]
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

    fn passes(&self, cell: IVec2, node: usize) -> bool {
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
#[derive(Clone, Copy, Default)]
struct Reached {
    /// The edge that ends at it.
    edge: DirectedEdge,
    metres: f64,
    /// Which of the first edges led here.
    first: usize,
    /// The vertex before, unless it is the first.
    parent: Option<usize>,
    is_settled: bool,
}

/// So few vertices need no priority queue.
struct Search {
    reached: [Reached; MAX_REACHED],
    count: usize,
}

impl Search {
    fn new(edges: impl Iterator<Item = DirectedEdge>) -> Self {
        let mut search = Self { reached: [Reached::default(); _], count: 0 };
        for (first, edge) in edges.enumerate() {
            search.add(Reached { edge, metres: edge.metres, first, ..Reached::default() });
        }
        search
    }

    /// Follows an edge from a vertex.
    fn relax(&mut self, from: usize, edge: DirectedEdge) {
        let Reached { metres, first, .. } = self.reached[from];
        self.add(Reached { edge, metres: metres + edge.metres, first, parent: Some(from), is_settled: false });
    }

    fn add(&mut self, next: Reached) {
        if let Some(known) = self.reached[..self.count].iter_mut().find(|known| known.edge.end == next.edge.end) {
            if next.metres < known.metres && !known.is_settled {
                *known = next;
            }
        } else if self.count < MAX_REACHED {
            self.reached[self.count] = next;
            self.count += 1;
        }
    }

    /// Settles the vertex that is least far out, with the `estimate` of what is left from it.
    fn settle(&mut self, estimate: impl Fn(DVec2) -> f64) -> Option<(usize, Reached)> {
        let open = self.reached[..self.count].iter_mut().enumerate().filter(|(_, vertex)| !vertex.is_settled);
        let total = |vertex: &Reached| vertex.metres + estimate(vertex.edge.end);
        let (index, best) = open.min_by(|(_, a), (_, b)| total(a).total_cmp(&total(b)))?;
        best.is_settled = true;
        Some((index, *best))
    }

    /// Calls `each` with the edges that led to a vertex, in their order.
    fn trace(&self, vertex: usize, each: &mut dyn FnMut(DirectedEdge)) {
        self.reached[vertex].parent.inspect(|&parent| self.trace(parent, each));
        each(self.reached[vertex].edge);
    }
}

/// Calls `each` with the edges of the shortest walk that begins with one of `edges` and ends at a node of a massif.
/// Returns whether it gets there, for it stops at a massif that is not built, or `None` if there is no such walk.
pub fn shortest_path(
    network: TrailNetwork,
    edges: &OutEdges,
    (cell, node): (IVec2, usize),
    mut each: impl FnMut(DirectedEdge),
) -> Option<bool> {
    let goal = network.with_trails(cell, |trails| trails.position(node).xz());
    let cut_at_goal = |edge: DirectedEdge| {
        let share = node.abs_diff(edge.from) as f64 / edge.to.abs_diff(edge.from).max(1) as f64;
        let cut = DirectedEdge { to: node, metres: share * edge.metres, end: goal, ..edge };
        if edge.passes(cell, node) { cut } else { edge }
    };
    let mut search = Search::new(edges.iter().map(cut_at_goal));
    loop {
        let (index, Reached { edge, .. }) = search.settle(|at| at.distance(goal))?;
        let onward = OutEdges::from(network, edge.cell, edge.end, AtGate::PassIfBuilt);
        if edge.end == goal || onward.is_frontier || search.count == MAX_REACHED {
            search.trace(index, &mut each);
            return Some(edge.end == goal);
        }
        onward.iter().for_each(|edge| search.relax(index, cut_at_goal(edge)));
    }
}

/// Calls `each` with the landmarks that some edges lead to, nearest first and up to `range` metres out, with the one of
/// `edges` that begins the shortest walk there, and that walk's metres. `at_gate` is given the metres to a gate.
pub fn each_landmark(
    network: TrailNetwork,
    edges: &OutEdges,
    range: f64,
    at_gate: fn(f64) -> AtGate,
    mut each: impl FnMut(Landmark, usize, f64),
) {
    let mut search = Search::new(edges.iter());
    while let Some((index, Reached { edge, metres, first, .. })) = search.settle(|_| 0.0)
        && metres < range
    {
        let here = network.with_trails(edge.cell, |trails| trails.landmark_at(edge.end));
        here.inspect(|&landmark| each(landmark, first, metres));
        OutEdges::from(network, edge.cell, edge.end, at_gate(metres)).iter().for_each(|edge| search.relax(index, edge));
    }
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
    /// The lower, the more it deserves a board.
    fn rank(&self) -> f64 {
        self.metres / self.landmark.kind.appeal()
    }
}

/// What a signpost says: for each edge, the chief place that it is the shortest walk to, and then the nearest.
pub fn boards(network: TrailNetwork, signpost: &Fixture) -> impl Iterator<Item = Board> + use<> {
    let fork = network.with_trails(signpost.cell, |trails| trails.position(signpost.node).xz());
    let edges = OutEdges::from(network, signpost.cell, fork, AtGate::Pass);
    let mut chief = [None::<Board>; MAX_DEGREE];
    let mut nearest = [None::<Board>; MAX_DEGREE];
    let at_gate = |metres| if metres < SIGN_GATES { AtGate::Pass } else { AtGate::Stop };
    each_landmark(network, &edges, SIGN_RANGE, at_gate, |landmark, first, metres| {
        let Some(edge) = edges.iter().nth(first).filter(|_| landmark.approach != fork) else { return };
        let ahead = network.with_trails(edge.cell, |trails| trails.position(edge.node_after(edge.from, POINTED_AT)));
        let board = Board { pointing: (ahead.xz() - fork).normalize(), landmark, metres };
        nearest[first].get_or_insert(board);
        if chief[first].is_none_or(|best| board.rank() < best.rank()) {
            chief[first] = Some(board);
        }
    });
    let others = nearest.into_iter().zip(chief).filter_map(|(nearest, chief)| {
        nearest.filter(|nearest| chief.is_some_and(|chief| chief.metres != nearest.metres))
    });
    chief.into_iter().flatten().chain(others).take(MAX_BOARDS)
}
