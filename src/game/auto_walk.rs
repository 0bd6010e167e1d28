//! Auto-walk. It only works the controls, so the character controller does the walking.
//!
//! It follows the route by pure pursuit. With no waypoint it adds to the route the edge least walked of late, or off a
//! trail it keeps a heading. Off a trail, whiskers feel for a way round things.

use super::collide::{self, Clearance};
use super::player::{Controls, Player};
use super::route::Route;
use crate::math::{GOLDEN_ANGLE, hash, nearest_on};
use crate::terrain::trails::graph::{AtGate, DirectedEdge, OutEdges, TrailNetwork};
use crate::world::World;
use crate::world::caves::mouth::{self, Mouth};
use crate::world::stream::chunks::ChunkPool;
use glam::{DVec2, DVec3, Vec3Swizzles};

/// With no waypoint, it takes to a trail from this many metres.
const CATCH: f64 = 6.0;
/// It aims this many metres along a trail, and along a leg across country.
const LOOKAHEAD: [f64; 2] = [1.0, 3.0];
/// How many edges are remembered.
const MEMORY: usize = 192;
/// If it has not gone this many metres in this many seconds, it turns aside for half as long. First it tries a jump.
const HEADWAY: f64 = 1.5;
const PATIENCE: f64 = 4.0;
/// It gives up after so many seconds that leave the route no shorter, or once that has grown so many times by so many
/// metres.
const GIVING_UP: f64 = 60.0;
const MAX_SETBACKS: u32 = 12;
const SETBACK: f64 = 40.0;
/// The view turns to follow the walk after this many seconds untouched, closing this share of the angle each second.
const IDLE: f64 = 4.0;
const EASING: f64 = 0.9;
/// Whiskers are this many radians apart, and feel at these distances in metres.
const WHISKERS: f64 = 0.4;
const FEELERS: [f64; 3] = [1.0, 2.5, 6.0];
/// They keep it off slopes steeper than this, and water deeper than this many metres.
const STEEPEST: f64 = 0.9;
const DEEPEST: f64 = 1.0;

pub struct AutoWalk {
    /// A unit vector: the way that it means to go.
    heading: DVec2,
    /// With no waypoint: the edge that it took last, and the sum of the ends of each that it has lately walked, which
    /// is the same in both directions.
    edge: Option<DirectedEdge>,
    walked: [DVec2; MEMORY],
    edges_taken: usize,
    /// The side that it last went round something on: 1 or -1.
    side: f64,
    /// Where it last made headway, and the seconds since.
    checkpoint: DVec2,
    stalled: f64,
    /// How often it has turned aside, each time another way, and the seconds that are left of that.
    detours: u32,
    aside: f64,
    /// The waypoint, the shortest that the route to it has been since the last setback, and the seconds since.
    waypoint: Option<DVec2>,
    shortest: f64,
    fruitless: f64,
    setbacks: u32,
    /// Seconds since the player last turned the view.
    pub idle: f64,
    /// What the view turns to, in place of the way ahead.
    pub focus: Option<DVec2>,
}

/// Where to make for, to get out of a cabin, down from a lookout or up from a cave. A route knows only the open ground.
fn exit(world: &World, chunks: &ChunkPool, feet: DVec3) -> Option<DVec2> {
    if let Some(plan) = collide::cabin_around(chunks, feet, 0.3) {
        let [across, out] = plan.to_local(feet.x, feet.z);
        let is_in_line = (across - plan.door).abs() < 0.2;
        return Some(plan.to_world([plan.door, if is_in_line { plan.depth } else { out.max(0.4) }]).into());
    }
    let Some(caves) = world.caves() else { return collide::lookout_at(world, feet.xz())?.way_down(feet) };
    let axis = feet + DVec3::Y * mouth::RADIUS;
    let is_in_mouth = caves.mouth_at(feet.x, feet.z).is_some_and(|Mouth { path: [outer, inner, ..] }| {
        let nearest = mouth::along_line(axis, outer, inner);
        nearest != outer && nearest.distance(axis) < mouth::RADIUS
    });
    if !is_in_mouth && feet.y > world.ground(feet.x, feet.z) - 1.0 {
        return None;
    }
    caves.way_out(axis).map(|at| at.xz()).find(|at| at.distance(feet.xz()) > 3.0)
}

impl AutoWalk {
    pub fn new(player: &Player) -> Self {
        Self {
            heading: player.heading(),
            edge: None,
            walked: [DVec2::MAX; _],
            edges_taken: 0,
            side: 1.0,
            checkpoint: player.feet.xz(),
            stalled: 0.0,
            detours: 0,
            aside: 0.0,
            waypoint: None,
            shortest: f64::MAX,
            fruitless: 0.0,
            setbacks: 0,
            idle: IDLE,
            focus: None,
        }
    }

    /// The controls for a frame, or why it stops.
    pub fn steer(
        &mut self,
        world: &World,
        chunks: &ChunkPool,
        player: &mut Player,
        route: &mut Route,
        seconds: f64,
    ) -> Result<Controls, &'static str> {
        let feet = player.feet;
        let waypoint = route.waypoint;
        if self.waypoint != waypoint {
            *self = Self { waypoint, idle: self.idle, ..Self::new(player) };
        }
        if waypoint.is_some() {
            self.judge(route, seconds)?;
        } else if let Some(network) = world.terrain.trails() {
            self.wander(network, route, feet.xz());
        }
        self.stalled += seconds;
        self.aside -= seconds;
        if self.stalled > PATIENCE {
            self.detours += 1;
            self.heading = DVec2::from_angle(GOLDEN_ANGLE * f64::from(self.detours)).rotate(self.heading);
            self.aside = PATIENCE / 2.0;
            self.edge = None;
            route.clear();
        }
        if self.stalled > PATIENCE || feet.xz().distance(self.checkpoint) > HEADWAY {
            self.checkpoint = feet.xz();
            self.stalled = 0.0;
        }

        let is_on_trail = route.ahead().get(1).is_some_and(|next| next.spacing == 0.0);
        let exit = exit(world, chunks, feet);
        if exit.is_some() && self.detours < MAX_SETBACKS {
            self.shortest = f64::MAX;
        }
        let aim = exit.or(pursue(route, feet.xz(), LOOKAHEAD[usize::from(!is_on_trail)])).filter(|_| self.aside < 0.0);
        self.heading = aim.map_or(self.heading, |aim| (aim - feet.xz()).normalize_or(self.heading));
        let direction = if aim.is_some() && (exit.is_some() || is_on_trail && route.off_course < 2.0) {
            self.heading
        } else if aim.is_none() && waypoint.is_some() && self.aside < 0.0 {
            // It waits for the route.
            self.stalled = 0.0;
            return Ok(Controls::default());
        } else {
            self.feel_ahead(world, chunks, feet, aim.is_some(), seconds)
        };

        self.idle += seconds;
        let share = (EASING * seconds).min(1.0) * (self.idle - IDLE).clamp(0.0, 1.0);
        let facing = self.focus.and_then(|focus| (focus - feet.xz()).try_normalize()).unwrap_or(direction);
        player.look(player.heading().angle_between(facing).to_degrees() * share, -0.3 * player.pitch * share);
        let ahead = player.heading();
        let walk = DVec2::new(direction.dot(ahead.perp()), direction.dot(ahead));
        Ok(Controls { walk, rise: f64::from(self.stalled > PATIENCE / 2.0), ..Controls::default() })
    }

    /// Fails if there is no route, or if it is getting nowhere.
    fn judge(&mut self, route: &Route, seconds: f64) -> Result<(), &'static str> {
        let left = route.left.length;
        let is_setback = left > self.shortest + SETBACK;
        self.fruitless += seconds;
        if left > 0.0 && left < self.shortest || is_setback {
            self.shortest = left;
            self.fruitless = 0.0;
            self.setbacks += u32::from(is_setback);
        }
        let is_lost = self.fruitless > GIVING_UP || self.setbacks > MAX_SETBACKS;
        route.refusal.or(is_lost.then_some("Auto-walk can find no way on from here")).map_or(Ok(()), Err)
    }

    /// Takes to a trail if one is near, and then adds an edge to the route whenever that is running out.
    fn wander(&mut self, network: TrailNetwork, route: &mut Route, at: DVec2) {
        let next = match self.edge {
            Some(came) if route.ahead().len() <= 2 && came.end.distance(at) < LOOKAHEAD[0] => {
                self.choose(network, &came)
            }
            Some(_) => None,
            None => network.nearest(at, CATCH).and_then(|(cell, node)| {
                let segment = network.with_trails(cell, |trails| trails.segment(node));
                let is_behind = (segment.to - segment.from).xz().dot(self.heading) < 0.0;
                OutEdges::through(network, cell, node).iter().nth(is_behind.into())
            }),
        };
        if let Some(edge) = next {
            route.clear();
            route.push_edge(network, edge);
            self.edge = next;
        }
    }

    /// The edge on from the end of another.
    fn choose(&mut self, network: TrailNetwork, came: &DirectedEdge) -> Option<DirectedEdge> {
        let weariness = |edge: &DirectedEdge| {
            let times = self.walked.iter().filter(|&&ends| ends == came.end + edge.end).count() as u32;
            let turns_back =
                edge.cell == came.cell && edge.from == came.to && (edge.to > edge.from) != (came.to > came.from);
            let whim = hash(self.edges_taken as u32, edge.end.x as i32, edge.end.y as i32) % 8;
            8 * times + 20 * u32::from(turns_back) + whim
        };
        let edge = OutEdges::from(network, came.cell, came.end, AtGate::Pass).iter().min_by_key(weariness)?;
        self.walked[self.edges_taken % MEMORY] = came.end + edge.end;
        self.edges_taken += 1;
        Some(edge)
    }

    /// The clear direction that is nearest the heading. A route has already weighed the open ground. With none, a long
    /// way round, as by a shore, slowly becomes the heading.
    fn feel_ahead(&mut self, world: &World, chunks: &ChunkPool, feet: DVec3, has_route: bool, seconds: f64) -> DVec2 {
        let is_clear = |direction: DVec2| {
            let mut last = feet;
            FEELERS[..if has_route { 1 } else { 3 }].iter().all(|&metres| {
                let at = feet.xz() + direction * metres;
                let run = at.distance(last.xz());
                let probe = DVec3::new(at.x, last.y + 0.5 * run, at.y);
                let Some(clearance) = Clearance::at(world, probe) else { return false };
                let is_gentle = has_route && clearance.plain || (clearance.floor - last.y).abs() < STEEPEST * run + 0.4;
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

/// The point of a route that is so many metres on from the one nearest a walker.
fn pursue(route: &Route, at: DVec2, mut metres: f64) -> Option<DVec2> {
    let [from, to, ..] = route.ahead() else { return None };
    let mut aim = nearest_on([from.at.xz(), to.at.xz()], at);
    for next in route.ahead()[1..].iter().map(|point| point.at.xz()) {
        let gap = aim.distance(next);
        aim = aim.move_towards(next, metres);
        metres -= gap;
        if metres <= 0.0 {
            break;
        }
    }
    Some(aim)
}
