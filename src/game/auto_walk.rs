//! Auto-walk. It only works the controls, so the character controller does the walking.
//!
//! On a trail it steers by pure pursuit, and picks an edge at each vertex: the shortest to the waypoint, or else the
//! one least walked of late. Off a trail it keeps a heading, with whiskers that feel for a way round water, cliffs and
//! things.

use super::collide::{self, Clearance};
use super::player::{Controls, Player};
use crate::math::{hash, nearest_share};
use crate::terrain::trails::graph::{AtGate, DirectedEdge, OutEdges, TrailNetwork, edge_towards};
use crate::terrain::{Trails, Tread};
use crate::world::World;
use crate::world::stream::chunks::ChunkPool;
use glam::{DVec2, DVec3, IVec2, Vec3Swizzles};

/// In metres: it takes to a trail from this near as it begins, and later from this near.
const FIRST_CATCH: f64 = 12.0;
const CATCH: f64 = 3.0;
/// In metres: it aims this far along the trail, and has passed a node from this near.
const LOOKAHEAD: f64 = 1.3;
const PASSED: f64 = 0.45;
/// How many edges are remembered.
const MEMORY: usize = 192;
/// It turns aside if it has not gone this many metres in this many seconds.
const HEADWAY: f64 = 1.5;
const PATIENCE: f64 = 3.0;
/// The view turns to follow the walk after this many seconds untouched, closing this share of the angle each second.
const IDLE: f64 = 4.0;
const EASING: f64 = 0.9;
/// Whiskers are this many radians apart, and feel at these distances in metres.
const WHISKERS: f64 = 0.4;
const FEELERS: [f64; 3] = [1.0, 2.5, 6.0];
/// It keeps off slopes steeper than this, and water deeper than this many metres.
const STEEPEST: f64 = 0.9;
const DEEPEST: f64 = 0.5;

/// A place on an edge: between a point and the node that is being made for.
#[derive(Clone, Copy)]
struct Progress {
    edge: DirectedEdge,
    from: DVec2,
    node: usize,
}

pub struct AutoWalk {
    /// A unit vector: the way that it is going, or off a trail the way that it means to.
    heading: DVec2,
    progress: Option<Progress>,
    /// The waypoint that it last planned for, and the nearest node to that, once its massif is built.
    waypoint: Option<DVec2>,
    goal: Option<(IVec2, usize)>,
    /// The sum of the ends of each edge lately walked, which is the same in both directions.
    walked: [DVec2; MEMORY],
    edges_taken: usize,
    catch: f64,
    /// The side that it last went round something on: 1 or -1.
    side: f64,
    /// Where it last made headway, and the seconds since.
    checkpoint: DVec2,
    stalled: f64,
    /// Seconds since the player last turned the view.
    pub idle: f64,
}

/// The first node of the segment that is nearest a point, and the metres to it.
fn nearest_node(trails: &Trails, nodes: impl Iterator<Item = usize>, at: DVec2) -> Option<(usize, f64)> {
    let walked = nodes.filter(|&node| !matches!(trails.nodes[node].tread, Tread::End | Tread::Pad));
    walked.map(|node| (node, trails.segment(node).distance(at))).min_by(|(_, a), (_, b)| a.total_cmp(b))
}

fn position(network: TrailNetwork, cell: IVec2, node: usize) -> DVec2 {
    network.with_trails(cell, |trails| trails.position(node).xz())
}

impl AutoWalk {
    pub fn new(player: &Player) -> Self {
        Self {
            heading: player.heading(),
            progress: None,
            waypoint: None,
            goal: None,
            walked: [DVec2::MAX; _],
            edges_taken: 0,
            catch: FIRST_CATCH,
            side: 1.0,
            checkpoint: player.feet.xz(),
            stalled: 0.0,
            idle: IDLE,
        }
    }

    /// The controls for a frame, or `None` once it is as near the waypoint as a trail goes.
    pub fn steer(
        &mut self,
        world: &World,
        chunks: &ChunkPool,
        player: &mut Player,
        waypoint: Option<DVec2>,
        seconds: f64,
    ) -> Option<Controls> {
        let feet = player.feet;
        self.stalled += seconds;
        if feet.xz().distance(self.checkpoint) > HEADWAY {
            self.checkpoint = feet.xz();
            self.stalled = 0.0;
        } else if self.stalled > PATIENCE {
            self.heading = DVec2::from_angle(2.0 * self.side).rotate(self.heading);
            self.progress = None;
            self.stalled = 0.0;
        }
        if self.waypoint != waypoint {
            // A waypoint that has gone has been reached, unless it was taken off the map from afar.
            if waypoint.is_none() && self.waypoint.is_some_and(|old| old.distance(feet.xz()) < FIRST_CATCH) {
                return None;
            }
            self.waypoint = waypoint;
            self.goal = None;
            self.progress = None;
        }

        if let Some(network) = world.terrain.trails() {
            self.progress = self.progress.or_else(|| self.join(network, feet.xz()));
            self.follow(network, feet.xz())?;
        }
        self.catch = CATCH;
        let direction =
            if self.progress.is_some() { self.heading } else { self.feel_ahead(world, chunks, feet, seconds) };

        self.idle += seconds;
        let share = (EASING * seconds).min(1.0) * (self.idle - IDLE).clamp(0.0, 1.0);
        player.look(player.heading().angle_between(direction).to_degrees() * share, -0.3 * player.pitch * share);
        let ahead = player.heading();
        Some(Controls { walk: DVec2::new(direction.dot(ahead.perp()), direction.dot(ahead)), ..Controls::default() })
    }

    /// The way to the waypoint, if there is one and any of these leads there.
    fn towards_waypoint(&mut self, network: TrailNetwork, edges: &OutEdges) -> Option<DirectedEdge> {
        let waypoint = self.waypoint?;
        let cell = network.cell_at(waypoint);
        if self.goal.is_none() && network.is_built(cell) {
            let nearest = network.with_trails(cell, |trails| nearest_node(trails, 0..trails.nodes.len(), waypoint));
            self.goal = nearest.map(|(node, _)| (cell, node));
        }
        edge_towards(network, edges, waypoint, self.goal)
    }

    /// Takes to a trail, if one is near.
    fn join(&mut self, network: TrailNetwork, at: DVec2) -> Option<Progress> {
        let cell = network.cell_at(at);
        let (node, distance) =
            network.with_trails(cell, |trails| nearest_node(trails, trails.nodes_near(at, self.catch), at))?;
        if distance > self.catch {
            return None;
        }
        let edges = OutEdges::through(network, cell, node);
        let heading = self.heading;
        let is_ahead = |edge: &DirectedEdge| {
            (position(network, cell, edge.node_after(edge.from, 1)) - position(network, cell, edge.from)).dot(heading)
                >= 0.0
        };
        let edge = self.towards_waypoint(network, &edges).or_else(|| edges.iter().find(is_ahead))?;
        Some(Progress { edge, from: position(network, cell, edge.from), node: edge.node_after(edge.from, 1) })
    }

    /// Moves on along the trail, and heads for a point a little ahead on it. Returns `None` at the goal.
    fn follow(&mut self, network: TrailNetwork, at: DVec2) -> Option<()> {
        let Some(Progress { edge, from, node }) = self.progress else { return Some(()) };
        let to = position(network, edge.cell, node);
        let share = nearest_share([from, to], at);
        let aim = from.lerp(to, share).move_towards(to, LOOKAHEAD);
        self.heading = (aim - at).normalize_or(self.heading);
        if share < 1.0 && at.distance(to) > PASSED {
            return Some(());
        } else if self.goal == Some((edge.cell, node)) {
            return None;
        }
        self.progress = if node == edge.to {
            self.choose(network, &edge).map(|edge| Progress { edge, from: to, node: edge.node_after(edge.from, 1) })
        } else {
            Some(Progress { edge, from: to, node: edge.node_after(node, 1) })
        };
        Some(())
    }

    /// The edge on from the end of another.
    fn choose(&mut self, network: TrailNetwork, came: &DirectedEdge) -> Option<DirectedEdge> {
        let edges = OutEdges::from(network, came.cell, came.end, AtGate::Pass);
        let weariness = |edge: &DirectedEdge| {
            let times = self.walked.iter().filter(|&&ends| ends == came.end + edge.end).count() as u32;
            let turns_back =
                edge.cell == came.cell && edge.from == came.to && (edge.to > edge.from) != (came.to > came.from);
            let whim = hash(self.edges_taken as u32, edge.end.x as i32, edge.end.y as i32) % 8;
            8 * times + 20 * u32::from(turns_back) + whim
        };
        let fresh = edges.iter().min_by_key(weariness);
        let edge = self.towards_waypoint(network, &edges).or(fresh)?;
        self.walked[self.edges_taken % MEMORY] = came.end + edge.end;
        self.edges_taken += 1;
        Some(edge)
    }

    /// The clear direction that is nearest the heading. A long way round, as by a shore, slowly becomes the heading.
    fn feel_ahead(&mut self, world: &World, chunks: &ChunkPool, feet: DVec3, seconds: f64) -> DVec2 {
        let is_clear = |direction: DVec2| {
            let mut last = feet;
            FEELERS.into_iter().all(|metres| {
                let at = feet.xz() + direction * metres;
                let run = at.distance(last.xz());
                let probe = DVec3::new(at.x, last.y + 0.5 * run, at.y);
                let Some(clearance) = Clearance::at(world, probe) else { return false };
                let is_gentle = (clearance.floor - last.y).abs() < STEEPEST * run + 0.4;
                last = probe.with_y(clearance.floor);
                let is_free = metres > FEELERS[1] || collide::around_things(world, chunks, last, at) == at;
                is_gentle && is_free && clearance.water.is_none_or(|level| level - clearance.floor < DEEPEST)
            })
        };
        // It tries the side that it last took twice as far round as the other, so that it does not dither.
        let turns =
            [0.0, 1.0, 2.0, -1.0, 3.0, 4.0, -2.0, -3.0, 5.0, -4.0, 6.0, -5.0, 7.0].map(|n| n * WHISKERS * self.side);
        let Some(turn) = turns.into_iter().find(|&turn| is_clear(DVec2::from_angle(turn).rotate(self.heading))) else {
            return self.heading;
        };
        let direction = DVec2::from_angle(turn).rotate(self.heading);
        if turn != 0.0 {
            self.side = turn.signum();
        }
        if turn.abs() > 2.5 * WHISKERS {
            self.heading = DVec2::from_angle(0.25 * turn * seconds).rotate(self.heading);
        }
        direction
    }
}
