//! The route to the waypoint, which the maps draw and auto-walk follows. It has up to three legs: across country to a
//! trail, along trails, and across country again. It is planned over several frames, and again when it goes stale.

use super::footing;
use super::pathfinder::{BUILDING, FINEST, Outcome, Pathfinder, Query};
use crate::math::nearest_share;
use crate::terrain::Resolution;
use crate::terrain::trails::graph::{self, DirectedEdge, OutEdges, TrailNetwork};
use crate::world::World;
use crate::world::stream::chunks::ChunkPool;
use glam::{DVec2, DVec3, Vec3Swizzles};

/// Enough for about 25 km of trail, and for any leg across country.
const MAX_POINTS: usize = 5000;
const MAX_LEG: usize = 600;
/// The walker is looked for on this many segments ahead, and has strayed at this many metres from all of them.
const WINDOW: usize = 12;
const STRAYED: f64 = 8.0;
/// A waypoint that is off the trails is made for directly from this many metres more than its own last leg.
const DIRECT: f64 = 150.0;
/// The most massifs that are built to find a long route.
const MAX_BUILDS: u32 = 6;

#[derive(Clone, Copy)]
pub struct RoutePoint {
    pub at: DVec3,
    /// Metres between the cells that it was planned on, or 0 on a trail.
    pub spacing: f64,
}

/// The search that is under way.
#[derive(Clone, Copy, PartialEq)]
enum Stage {
    /// Back from the waypoint to a trail.
    LastLeg,
    /// To a waypoint that is near, by no trail.
    Direct,
    /// To a trail, or to the waypoint if that comes first.
    FirstLeg,
}

/// What is left of a route: metres along it and up it, and the level metres that would take as long.
#[derive(Clone, Copy, Default)]
pub struct Remainder {
    pub length: f64,
    pub climb: f64,
    pub effort: f64,
}

#[derive(Default)]
pub struct Route {
    points: Vec<RoutePoint>,
    /// The segment that the walker is on, and the metres to it.
    segment: usize,
    pub off_course: f64,
    pub left: Remainder,
    /// Whether it ends at the waypoint. A long one may stop short, and go on when that end is near.
    pub is_whole: bool,
    /// Why there is none.
    pub refusal: Option<&'static str>,
    pub waypoint: Option<DVec2>,
    /// From a trail to the waypoint. It is empty where there is no such trail.
    last_leg: Vec<RoutePoint>,
    stage: Option<Stage>,
    pathfinder: Pathfinder,
    builds: u32,
}

fn remainder(points: &[RoutePoint]) -> Remainder {
    let mut left = Remainder::default();
    for step in points.array_windows().map(|[from, to]| to.at - from.at) {
        let run = step.xz().length();
        left.length += run;
        left.climb += step.y.max(0.0);
        left.effort += run * footing::slowing(step.y / run.max(1.0));
    }
    left
}

impl Route {
    /// It has all the room that it will need, so that no frame allocates for it.
    pub fn allocated() -> Self {
        Self { points: Vec::with_capacity(MAX_POINTS), last_leg: Vec::with_capacity(MAX_LEG), ..Self::default() }
    }

    /// Has it planned afresh.
    pub fn clear(&mut self) {
        self.points.clear();
        self.segment = 0;
        self.refusal = None;
        self.waypoint = None;
        self.left = Remainder::default();
        self.stage = None;
    }

    /// From the start of the walker's segment.
    pub fn ahead(&self) -> &[RoutePoint] {
        &self.points[self.segment..]
    }

    /// Follows the walker along it, and does a slice of any planning.
    pub fn update(&mut self, world: &World, chunks: &ChunkPool, feet: DVec3, waypoint: Option<DVec2>) {
        self.follow(feet);
        let is_new = self.waypoint != waypoint;
        if is_new {
            self.clear();
            self.waypoint = waypoint;
            self.last_leg.clear();
            self.builds = 0;
        }
        let Some(waypoint) = waypoint else { return };
        if is_new && world.terrain.trails().is_some() {
            self.search(Stage::LastLeg, waypoint, feet.xz(), f64::MAX);
        } else if is_new || self.stage.is_none() && self.is_stale(world) {
            self.plan(feet.xz(), waypoint);
        }
        if let Some(stage) = self.stage
            && let Some(outcome) = self.pathfinder.advance(world, chunks)
        {
            self.conclude(world, stage, outcome, feet.xz(), waypoint);
        }
    }

    /// Moves on to the nearest segment, or the later of two that are as near.
    fn follow(&mut self, feet: DVec3) {
        let distances = self.ahead().array_windows().take(WINDOW).map(|[from, to]| {
            let nearest = from.at.lerp(to.at, nearest_share([from.at.xz(), to.at.xz()], feet.xz()));
            // Height tells one leg of a switchback from the next.
            if to.spacing == 0.0 { nearest.distance(feet) } else { nearest.xz().distance(feet.xz()) }
        });
        let nearest = distances.enumerate().min_by_key(|&(n, metres)| ((100.0 * metres) as u32, WINDOW - n));
        let (passed, metres) = nearest.unwrap_or((0, 0.0));
        self.segment += passed;
        self.off_course = metres;
        if passed > 0 {
            self.left = remainder(self.ahead());
        }
    }

    /// Whether the walker has left it, or come to its coarse part, or more of its trails can now be had.
    fn is_stale(&mut self, world: &World) -> bool {
        let [_, next, ..] = *self.ahead() else { return false };
        let end = self.points[self.points.len() - 1];
        let may_build = self.builds < MAX_BUILDS || self.ahead().len() < WINDOW;
        let has_more = !self.is_whole
            && end.spacing == 0.0
            && may_build
            && world.terrain.prepare(end.at.xz().into(), 0.0, Resolution::Full, &mut { BUILDING });
        self.builds += u32::from(has_more);
        has_more || self.off_course > STRAYED || next.spacing > FINEST
    }

    fn search(&mut self, stage: Stage, origin: DVec2, target: DVec2, limit: f64) {
        let is_reversed = stage == Stage::LastLeg;
        let seeks_trail = is_reversed || stage == Stage::FirstLeg && !self.last_leg.is_empty();
        self.pathfinder.begin(Query { origin, target, seeks_trail, is_reversed, limit });
        self.stage = Some(stage);
    }

    fn plan(&mut self, from: DVec2, waypoint: DVec2) {
        let Remainder { length, effort, .. } = remainder(&self.last_leg);
        if length > 0.0 && from.distance(waypoint) < length + DIRECT {
            self.search(Stage::Direct, from, waypoint, 4.0 * (effort + DIRECT));
        } else {
            self.search(Stage::FirstLeg, from, waypoint, f64::MAX);
        }
    }

    fn conclude(&mut self, world: &World, stage: Stage, outcome: Outcome, feet: DVec2, waypoint: DVec2) {
        self.stage = None;
        let point = |(at, spacing)| RoutePoint { at, spacing };
        match (stage, outcome) {
            (Stage::Direct, Outcome::Water | Outcome::Cliffs) => self.search(Stage::FirstLeg, feet, waypoint, f64::MAX),
            (_, Outcome::Water) => self.refusal = Some("There is no way on foot: deep water lies between"),
            (_, Outcome::Cliffs) => self.refusal = Some("There is no way on foot: cliffs lie between"),
            (Stage::LastLeg, _) => {
                let path = self.pathfinder.path().take(MAX_LEG).filter(|_| outcome == Outcome::Trail);
                self.last_leg.extend(path.map(point));
                self.plan(feet, waypoint);
            }
            _ => {
                self.points.clear();
                self.points.extend(self.pathfinder.path().take(MAX_POINTS - MAX_LEG).map(point));
                self.points.reverse();
                self.segment = 0;
                self.is_whole = outcome == Outcome::Target;
                if let Some(network) = world.terrain.trails().filter(|_| outcome == Outcome::Trail) {
                    self.add_trails(network);
                }
            }
        }
        if self.refusal.is_some() {
            self.points.clear();
            self.segment = 0;
        }
        self.left = remainder(self.ahead());
    }

    /// Goes on from the first leg by trail, and then by the last leg.
    fn add_trails(&mut self, network: TrailNetwork) {
        let ends = [self.points.last(), self.last_leg.first()];
        let [Some((cell, node)), Some(goal)] = ends.map(|end| network.nearest(end?.at.xz(), end?.spacing)) else {
            return;
        };
        let edges = OutEdges::through(network, cell, node);
        let is_found = graph::shortest_path(network, &edges, goal, |edge| self.push_edge(network, edge));
        self.refusal = is_found.is_none().then_some("There is no way on foot: no trail leads there");
        self.is_whole = is_found == Some(true) && self.points.len() + MAX_LEG < MAX_POINTS;
        if self.is_whole {
            self.points.extend(&self.last_leg);
        }
    }

    /// Adds an edge's nodes.
    pub fn push_edge(&mut self, network: TrailNetwork, edge: DirectedEdge) {
        let count = (edge.from.abs_diff(edge.to) + 1).min((MAX_POINTS - MAX_LEG).saturating_sub(self.points.len()));
        network.with_trails(edge.cell, |trails| {
            let nodes = (0..count).map(|steps| trails.position(edge.node_after(edge.from, steps)));
            self.points.extend(nodes.map(|at| RoutePoint { at, spacing: 0.0 }));
        });
    }
}
