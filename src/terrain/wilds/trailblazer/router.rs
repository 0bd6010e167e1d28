//! Least-cost routes over a coarse grid of a massif: A* to a landing, or Dijkstra's search to the nearest trail. See
//! <https://www.redblobgames.com/pathfinding/a-star/>.
//!
//! A climb costs the length of the switchbacks that it needs. The route itself goes straight up, as a guide to them.

use super::walker::{GRADE, MAX_GUIDE, ground};
use crate::math::smoothstep;
use crate::terrain::space::square_offsets;
use crate::terrain::wilds::massif::{self, Massif, STEPS};
use crate::terrain::wilds::network::Network;
use glam::{DVec2, IVec2};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Metres between cells.
const STEP: f64 = 3.0 * STEPS[3];
/// In metres: a summit is the highest ground this near, lies this far from any valley, and rises this far over it.
const ISOLATION: f64 = 720.0;
const SUMMIT_INSET: f32 = 400.0;
const SUMMIT_RISE: f32 = 25.0;
/// A link's cost doubles this many metres from its valley.
const STRAYING: f32 = 220.0;
const NONE: u16 = u16::MAX;
const NEIGHBOURS: [[i32; 2]; 8] = [[1, 0], [0, 1], [-1, 0], [0, -1], [1, 1], [-1, 1], [-1, -1], [1, -1]];

/// One end of a route.
#[derive(Clone, Copy)]
pub struct End {
    /// In the lattice's plane.
    pub at: DVec2,
    /// The node that is there already.
    pub node: Option<usize>,
}

/// A struct-of-arrays of cells, row by row.
pub struct Router {
    size: IVec2,
    heights: Vec<f32>,
    /// What a metre there costs. It is infinite in water, and on another massif.
    weights: Vec<f32>,
    /// Metres from the outline.
    insets: Vec<f32>,
    /// A node of any trail that passes, and its offset from the cell in the lattice's plane.
    nodes: Vec<u16>,
    offsets: Vec<[f32; 2]>,
    /// Of the search in hand: the least cost so far from its start, and the cell before.
    costs: Vec<f32>,
    parents: Vec<u16>,
    /// By the bits of an estimate, which sort as it does.
    open: BinaryHeap<Reverse<(u32, u16)>>,
}

impl Default for Router {
    fn default() -> Self {
        let cells = massif::capacity(3) / 9;
        Self {
            size: IVec2::ZERO,
            heights: vec![0.0; cells],
            weights: vec![0.0; cells],
            insets: vec![0.0; cells],
            nodes: vec![NONE; cells],
            offsets: vec![[0.0; 2]; cells],
            costs: vec![0.0; cells],
            parents: vec![NONE; cells],
            open: BinaryHeap::with_capacity(cells),
        }
    }
}

impl Router {
    fn place(&self, cell: usize) -> IVec2 {
        IVec2::new(cell as i32 % self.size.x, cell as i32 / self.size.x)
    }

    fn cell(&self, place: IVec2) -> Option<usize> {
        (place.cmpge(IVec2::ZERO) & place.cmplt(self.size)).all().then(|| (place.y * self.size.x + place.x) as usize)
    }

    fn position(&self, massif: &Massif, cell: usize) -> DVec2 {
        massif.corner + self.place(cell).as_dvec2() * STEP
    }

    /// The cells of a square round a place.
    fn around(&self, place: IVec2, radius: i32) -> impl Iterator<Item = usize> {
        square_offsets(radius).filter_map(move |offset| self.cell(place + IVec2::from(offset)))
    }

    /// The nearest cell that can be walked on, if any is close.
    fn nearest(&self, massif: &Massif, at: DVec2) -> Option<usize> {
        let open = self
            .around(((at - massif.corner) / STEP).round().as_ivec2(), 2)
            .filter(|&cell| self.weights[cell].is_finite());
        open.min_by_key(|&cell| self.position(massif, cell).distance_squared(at) as u32)
    }

    pub fn weigh_cells(&mut self, network: &Network, massif: &Massif, band: usize, of: usize) {
        self.size = IVec2::from(massif.size.map(|samples| samples as i32 / 3));
        let cells = self.size.element_product() as usize;
        for cell in cells * band / of..cells * (band + 1) / of {
            let at = self.position(massif, cell);
            let location = massif.outline.locate(at);
            self.nodes[cell] = NONE;
            self.weights[cell] = f32::INFINITY;
            self.heights[cell] = f32::MIN;
            self.insets[cell] = location.distance.max(0.0) as f32;
            if massif.is_across_river(at, location) {
                continue;
            }
            let height = ground(network, massif, at);
            self.heights[cell] = height as f32;
            if height > (massif.lake_bed(network, at).level + 0.3).max(network.sea + 1.5) {
                let slope = massif.spline(at).slope;
                let cliff = 4.0 * smoothstep(0.55, 1.3, slope);
                let gully = if massif.brooks.reaches_near(at - massif.corner).next().is_some() { 0.7 } else { 0.0 };
                let jitter = 0.35 * network.noise.simplex_at(at.x / 330.0, at.y / 330.0);
                self.weights[cell] = (1.35 + cliff + gully + jitter) as f32;
            }
        }
    }

    /// The highest of the cells that stand over everything near them, highest first.
    pub fn peaks<const N: usize>(&self, massif: &Massif) -> [Option<DVec2>; N] {
        let mut peaks = [None::<usize>; N];
        for cell in 0..self.size.element_product() as usize {
            let height = self.heights[cell];
            let around = |radius: i32| self.around(self.place(cell), radius).map(|other| self.heights[other]);
            let radius = (ISOLATION / STEP) as i32;
            if self.insets[cell] > SUMMIT_INSET
                && self.weights[cell].is_finite()
                && let Some(rank) = peaks.iter().position(|peak| peak.is_none_or(|peak| height > self.heights[peak]))
                && [1, radius].into_iter().all(|radius| around(radius).all(|other| other <= height))
                && around(radius).any(|other| other > f32::MIN && other < height - SUMMIT_RISE)
            {
                peaks[rank..].rotate_right(1);
                peaks[rank] = Some(cell);
            }
        }
        peaks.map(|peak| peak.map(|cell| self.position(massif, cell)))
    }

    /// Notes a node of a trail, for spurs to join and for links to avoid.
    pub fn mark(&mut self, massif: &Massif, at: DVec2, node: usize) {
        let cell = self.cell(((at - massif.corner) / STEP).round().as_ivec2());
        let is_dry = massif.brooks.nearest(at - massif.corner).is_none();
        if is_dry && let Some(cell) = cell {
            let offset = (at - self.position(massif, cell)).as_vec2();
            if self.nodes[cell] == NONE || offset.length() < glam::Vec2::from(self.offsets[cell]).length() {
                self.nodes[cell] = node as u16;
                self.offsets[cell] = offset.into();
            }
        }
    }

    /// Fills `guide` with the route from a point to an end, or to any trail. Returns the end that it came to.
    pub fn route(&mut self, massif: &Massif, from: DVec2, to: Option<End>, guide: &mut Vec<DVec2>) -> Option<End> {
        let first = self.nearest(massif, from)?;
        let goal = match to {
            Some(end) => Some(self.nearest(massif, end.at)?),
            None => None,
        };
        let last = self.search(first, goal)?;
        let end = to.unwrap_or_else(|| End {
            at: self.position(massif, last) + glam::Vec2::from(self.offsets[last]).as_dvec2(),
            node: Some(self.nodes[last].into()),
        });
        // The two ends stand in for their own cells.
        let parent = |&cell: &usize| Some(self.parents[cell].into()).filter(|&parent| parent != first && cell != first);
        guide.push(end.at);
        let between = std::iter::successors(parent(&last), parent).take(MAX_GUIDE / 4 - 2);
        guide.extend(between.map(|cell| self.position(massif, cell)));
        guide.push(from);
        guide.reverse();
        Some(end)
    }

    fn search(&mut self, first: usize, goal: Option<usize>) -> Option<usize> {
        self.costs.fill(f32::INFINITY);
        self.costs[first] = 0.0;
        self.open.clear();
        self.open.push(Reverse((0, first as u16)));
        let target = goal.map(|goal| self.place(goal).as_vec2());
        let estimate = |place: IVec2| target.map_or(0.0, |target| STEP as f32 * target.distance(place.as_vec2()));
        while let Some(Reverse((queued_at, cell))) = self.open.pop() {
            let cell = usize::from(cell);
            let place = self.place(cell);
            if goal.map_or(self.nodes[cell] != NONE, |goal| cell == goal) {
                return Some(cell);
            }
            if f32::from_bits(queued_at) > self.costs[cell] + estimate(place) {
                continue;
            }
            for step in NEIGHBOURS.map(IVec2::from) {
                let Some(next) = self.cell(place + step).filter(|&next| self.weights[next].is_finite()) else {
                    continue;
                };
                let climb = (self.heights[next] - self.heights[cell]).abs();
                let run = STEP as f32 * step.as_vec2().length();
                let mut weight = self.weights[next];
                if goal.is_some() {
                    weight *= self.insets[next] / STRAYING + if self.nodes[next] == NONE { 1.0 } else { 4.0 };
                }
                // Climbing costs a little even where it needs no switchback, so that trails contour.
                let cost = self.costs[cell] + weight * (run.max(climb / GRADE as f32) + 1.5 * climb);
                if cost < self.costs[next] {
                    self.costs[next] = cost;
                    self.parents[next] = cell as u16;
                    self.open.push(Reverse(((cost + estimate(place + step)).to_bits(), next as u16)));
                }
            }
        }
        None
    }
}
