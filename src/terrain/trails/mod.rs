//! Trails: polylines that bench the ground, and the fixtures that stand beside them. Only the wilds have any.
//!
//! Each massif holds those of its own land, which `wilds/trailblazer/` lays. They meet their neighbours' at
//! gates: points in the middle of a river, which both massifs work out alike. `graph` finds the way along them.

pub mod graph;
pub mod lookout;

use super::landmarks::{Giant, Landmark, LandmarkKind};
use super::space::SegmentGrid;
use crate::math::{mix, nearest_share, smoothstep};
use glam::{DVec2, DVec3, IVec2, Vec3, Vec3Swizzles};

/// In metres: half the width of the trodden strip, of the level bench under it, and of a bridge's deck.
pub const HALF_WIDTH: f64 = 0.7;
const HALF_BENCH: f64 = 1.1;
pub const HALF_DECK: f64 = 0.95;
/// The radius of the level pad under a hut or a lookout, in metres.
const PAD: f64 = 4.2;
/// A cut or a fill meets the land within this many metres.
const BATTER: f64 = 6.5;
/// No segment is longer, in metres.
const LONGEST_SEGMENT: f64 = 18.0;

/// The most that one massif holds.
pub const MAX_NODES: usize = 12_000;
pub const MAX_FIXTURES: usize = 400;
pub const MAX_LANDMARKS: usize = 72;
const MAX_EDGES: usize = 160;
/// The index has this many squares a side, whatever the area.
const INDEX_SQUARES: usize = 128;

/// What lies between a node and the next.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Tread {
    Earth,
    Bridge,
    SteppingStones,
    /// Nothing: the path ends here.
    End,
    /// No path, but level ground round this one node.
    Pad,
}

impl Tread {
    pub fn is_crossing(self) -> bool {
        matches!(self, Self::Bridge | Self::SteppingStones)
    }
}

#[derive(Clone, Copy)]
pub struct TrailNode {
    /// From the trails' `origin`. Its y is the level that is walked on.
    pub at: Vec3,
    pub tread: Tread,
    /// Whether it is a vertex of the trails' graph: at a fork, a landmark or the end of a path.
    pub is_vertex: bool,
    /// A small find may stand by it, from one of two sets that take turns along a path.
    pub find: Option<bool>,
}

/// The nodes between two vertices.
#[derive(Clone, Copy)]
pub struct Edge {
    pub first: usize,
    pub last: usize,
    /// In plan.
    pub metres: f64,
}

/// Where a trail crosses into another massif.
#[derive(Clone, Copy)]
pub struct Gate {
    pub at: DVec2,
    pub beyond: IVec2,
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum FixtureKind {
    Signpost,
    Cairn,
    /// With a cross on a summit, and a mast on a pass.
    SummitCairn(LandmarkKind),
    /// A bridge or stepping stones, from its node on.
    Crossing,
    Hut,
    /// With so many turns of its stair.
    Lookout(u8),
    GiantTree(Giant),
    /// A gap in the trees, which faces a landmark.
    Viewpoint(LandmarkKind),
}

impl FixtureKind {
    /// Metres round it in which no tree grows. A hut has a cabin's own clearing.
    pub fn clearing(self) -> f64 {
        match self {
            Self::Lookout(_) => 17.0,
            Self::GiantTree(_) | Self::Viewpoint(_) => 13.0,
            Self::Signpost | Self::SummitCairn(_) => 4.0,
            Self::Cairn | Self::Crossing | Self::Hut => 0.0,
        }
    }

    /// Metres round it in which nothing grows at all.
    pub fn footprint(self) -> f64 {
        match self {
            Self::Lookout(_) | Self::GiantTree(_) => 2.6,
            Self::SummitCairn(_) => 1.0,
            _ => 0.0,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Fixture {
    pub kind: FixtureKind,
    pub at: DVec3,
    /// The massif and the node that it belongs to, and the unit vector towards that node.
    pub cell: IVec2,
    pub node: usize,
    pub facing: DVec2,
}

/// One segment of a trail, in the world.
#[derive(Clone, Copy)]
pub struct TrailSegment {
    pub from: DVec3,
    pub to: DVec3,
    pub tread: Tread,
    pub find: Option<bool>,
}

impl TrailSegment {
    /// In plan.
    pub fn length(&self) -> f64 {
        self.from.xz().distance(self.to.xz())
    }

    /// The point of its centre line that is nearest in plan.
    #[inline]
    pub fn nearest(&self, at: DVec2) -> DVec3 {
        self.from.lerp(self.to, nearest_share([self.from.xz(), self.to.xz()], at))
    }

    #[inline]
    pub fn distance(&self, at: DVec2) -> f64 {
        self.nearest(at).xz().distance(at)
    }
}

/// Those of one massif.
#[derive(Default)]
pub struct Trails {
    /// In the world, in whole metres. It lies north-west of every node.
    pub origin: DVec2,
    /// Each path's nodes follow one another, up to one that is its `End`.
    pub nodes: Vec<TrailNode>,
    pub edges: Vec<Edge>,
    pub gates: Vec<Gate>,
    pub fixtures: Vec<Fixture>,
    pub landmarks: Vec<Landmark>,
    grid: SegmentGrid,
}

impl Trails {
    /// With room for a massif's, so that laying them allocates nothing.
    pub fn with_capacity() -> Self {
        Self {
            origin: DVec2::ZERO,
            nodes: Vec::with_capacity(MAX_NODES),
            edges: Vec::with_capacity(MAX_EDGES),
            gates: Vec::with_capacity(12),
            fixtures: Vec::with_capacity(MAX_FIXTURES),
            landmarks: Vec::with_capacity(MAX_LANDMARKS),
            grid: SegmentGrid::with_capacity(INDEX_SQUARES * INDEX_SQUARES, 2 * MAX_NODES),
        }
    }

    pub fn clear(&mut self) {
        self.nodes.clear();
        self.edges.clear();
        self.gates.clear();
        self.fixtures.clear();
        self.landmarks.clear();
        self.grid.clear();
    }

    /// Adds a node at a point of the world.
    pub fn push(&mut self, at: DVec2, level: f64, tread: Tread) {
        let at = DVec3::new(at.x - self.origin.x, level, at.y - self.origin.y).as_vec3();
        self.nodes.push(TrailNode { at, tread, is_vertex: false, find: None });
    }

    #[inline]
    pub fn position(&self, node: usize) -> DVec3 {
        self.nodes[node].at.as_dvec3() + DVec3::new(self.origin.x, 0.0, self.origin.y)
    }

    /// From a node to the next. An end or a pad has no length.
    #[inline]
    pub fn segment(&self, node: usize) -> TrailSegment {
        let TrailNode { tread, find, .. } = self.nodes[node];
        let next = if matches!(tread, Tread::End | Tread::Pad) { node } else { node + 1 };
        TrailSegment { from: self.position(node), to: self.position(next), tread, find }
    }

    pub fn landmark_at(&self, approach: DVec2) -> Option<Landmark> {
        self.landmarks.iter().find(|landmark| landmark.approach == approach).copied()
    }

    /// Indexes the nodes, and cuts the paths into edges.
    pub fn index(&mut self) {
        let extent = self.nodes.iter().map(|node| node.at.xz().max_element()).fold(0.0, f32::max);
        let square = (f64::from(extent) + 2.0 * LONGEST_SEGMENT) / INDEX_SQUARES as f64;
        let mut grid = std::mem::take(&mut self.grid);
        grid.fill(square, [INDEX_SQUARES; 2], self.nodes.len(), |node| {
            let TrailSegment { from, to, tread, .. } = self.segment(node);
            let margin = half_bench(tread) + BATTER;
            [from.min(to).xz() - self.origin - margin, from.max(to).xz() - self.origin + margin]
        });
        self.grid = grid;

        self.edges.clear();
        let mut edge = Edge { first: 0, last: 0, metres: 0.0 };
        for node in 0..self.nodes.len() {
            if self.nodes[node].is_vertex {
                if edge.metres > 0.0 {
                    self.edges.push(Edge { last: node, ..edge });
                }
                edge = Edge { first: node, last: node, metres: 0.0 };
            }
            edge.metres += self.segment(node).length();
        }
    }

    /// The first nodes of the segments that may come within `radius` metres of a point, pads among them.
    pub fn nodes_near(&self, at: DVec2, radius: f64) -> impl Iterator<Item = usize> {
        let bounds = [-1.0, 1.0].map(|side| at - self.origin + side * (radius + LONGEST_SEGMENT));
        self.grid.within(bounds, |node| self.nodes[node].at.xz().as_dvec2())
    }

    /// Metres from a point to the nearest trail, up to `most`.
    pub fn room(&self, at: DVec2, most: f64) -> f64 {
        self.nodes_near(at, most).map(|node| self.segment(node).distance(at)).fold(most, f64::min)
    }

    /// The height of some ground once trails are cut into it and filled out over it. Their levels are blended by
    /// inverse distance weighting, so that hairpins and forks have no step.
    #[inline]
    pub fn bench(&self, at: DVec2, height: f64) -> f64 {
        let mut level = 0.0;
        let mut total = 0.0;
        let mut nearest_outside = BATTER;
        for &node in self.grid.at(at - self.origin) {
            let segment = self.segment(node as usize);
            let on_line = segment.nearest(at);
            let outside = on_line.xz().distance(at) - half_bench(segment.tread);
            if outside < BATTER {
                let off = (outside + HALF_BENCH).max(0.0);
                let weight = (BATTER - outside) / (0.05 + off * off * off * off);
                level += weight * on_line.y;
                total += weight;
                nearest_outside = nearest_outside.min(outside);
            }
        }
        if total <= 0.0 {
            return height;
        }
        let level = level / total;
        let batter = (1.5 + 1.1 * (height - level).abs()).min(BATTER);
        mix(level, height, smoothstep(0.0, batter, nearest_outside))
    }
}

#[inline]
fn half_bench(tread: Tread) -> f64 {
    if tread == Tread::Pad { PAD } else { HALF_BENCH }
}
