//! Lays the trails of one massif, once its ground is final.
//!
//! Each river is crossed near both its ends, at gates. Trails link the gates in a ring, and spurs climb from that to
//! summits, falls and tarns. `plan` lists those routes. Each is found roughly by A* (`router`), walked at a steady
//! gradient (`walker`) and given its levels (`profile`). Last, `fixtures` puts up what stands beside them.

pub mod fixtures;
mod plan;
mod profile;
mod router;
mod walker;

use super::massif::Massif;
use super::network::Network;
use crate::terrain::landmarks::Namer;
use crate::terrain::trails::MAX_NODES;
use glam::{DVec2, IVec2};
use plan::PlannedRoute;
use profile::Station;
use router::Router;
use walker::{MAX_GUIDE, MAX_PATH};

/// A link from each gate, and the spurs.
pub const MAX_ROUTES: usize = 12 + plan::MAX_SPURS;
/// Nodes that are kept back for pads.
const SPARE_NODES: usize = 64;

pub struct Trailblazer {
    /// In metres.
    pub treeline: f64,
    pub router: Router,
    pub routes: Vec<PlannedRoute>,
    pub namer: Namer,
    /// The route in hand, in the lattice's plane: its rough line, and then its nodes.
    guide: Vec<DVec2>,
    path: Vec<DVec2>,
    stations: Vec<Station>,
}

impl Trailblazer {
    pub fn new(treeline: f64) -> Self {
        Self {
            treeline,
            router: Router::default(),
            routes: Vec::with_capacity(MAX_ROUTES),
            namer: Namer::new(0, IVec2::ZERO, treeline),
            guide: Vec::with_capacity(MAX_GUIDE),
            path: Vec::with_capacity(MAX_PATH),
            stations: Vec::with_capacity(MAX_PATH),
        }
    }

    /// Lays the crossings at the gates, and lists the routes.
    pub fn plan(&mut self, network: &Network, massif: &mut Massif) {
        /// The warp moves no point farther than this, in metres.
        const WARP_RADIUS: f64 = 2400.0;
        massif.trails.origin = (massif.corner - WARP_RADIUS).floor();
        self.namer = Namer::new(network.lattice.seed, massif.outline.cell, self.treeline);
        self.routes.clear();
        plan::cross_rivers(network, massif, &mut self.routes);
        plan::add_spurs(network, massif, &self.router, &mut self.routes);
    }

    /// Finds a route's guide.
    pub fn route(&mut self, massif: &Massif, index: usize) {
        self.guide.clear();
        let route = &mut self.routes[index];
        route.to = self.router.route(massif, route.from.at, route.to, &mut self.guide);
    }

    /// Walks along the guide, if one was found. A route that does not arrive is given up.
    pub fn walk(&mut self, network: &Network, massif: &Massif, index: usize) {
        let route = &mut self.routes[index];
        if route.to.is_some() && !walker::walk(network, massif, &mut self.guide, &mut self.path) {
            route.to = None;
        }
    }

    /// Adds the path that was walked to the trails.
    pub fn lay(&mut self, network: &Network, massif: &mut Massif, index: usize) {
        let PlannedRoute { from, to: Some(to), goal } = self.routes[index] else { return };
        let first = massif.trails.nodes.len();
        if first + self.path.len() + SPARE_NODES > MAX_NODES {
            return;
        }
        profile::lay(network, massif, &self.path, [from.node, to.node], &mut self.stations);
        for (n, &at) in self.path.iter().enumerate() {
            self.router.mark(massif, at, first + n);
        }
        if let Some(goal) = goal {
            fixtures::name(&mut massif.trails, &mut self.namer, goal, first);
        }
    }
}
