//! Turns a rough guide into a trail's nodes, in the lattice's plane, by pure pursuit: each step heads for a point a
//! little way along the guide. Where that is too steep it traverses at `GRADE`, and turns back when it has strayed far
//! enough, which makes switchbacks. It keeps off rivers and lakes, and crosses brooks square on.

use crate::math::{direction, nearest_on, nearest_share};
use crate::terrain::wilds::massif::{FineRelief, Massif};
use crate::terrain::wilds::network::Network;
use glam::{DVec2, Vec3Swizzles};

/// The gradient that a trail is laid out at, in the lattice's plane. The warp may add a quarter to it.
pub const GRADE: f64 = 0.22;
/// The most points in a guide, and in one path.
pub const MAX_GUIDE: usize = 1200;
pub const MAX_PATH: usize = 3000;
/// In metres: a step, and the one that rounds a hairpin.
const STRIDE: f64 = 5.0;
const HAIRPIN: f64 = 3.2;
/// The point aimed at is this many along the guide, whose points are about 17 m apart.
const LOOKAHEAD: usize = 2;
/// A traverse strays about this many metres from the guide.
const TRAVERSE: f64 = 38.0;
/// In metres: the least from a river's edge, from a brook that is not crossed, and over a lake.
const RIVER_BANK: f64 = 8.5;
const BROOK_BANK: f64 = 6.0;
const LAKE_BANK: f64 = 0.62;
/// A trail keeps this many metres from its own last so many nodes.
const CLEARANCE: f64 = 1.7;
const LONGEST_LOOP: usize = 16;
/// After this many steps that neither pass a point of the guide nor near its height, it goes straight on.
const PATIENCE: u32 = 60;

/// With no fine relief and no channels.
pub fn ground(network: &Network, massif: &Massif, at: DVec2) -> f64 {
    massif.uncut(network, at, FineRelief::default()).height
}

pub struct BrookBeside {
    /// In metres.
    pub outside: f64,
    pub half_width: f64,
    pub level: f64,
    /// The unit vector from it.
    away: DVec2,
}

/// The nearest brook, if any is close.
pub fn brook_beside(massif: &Massif, at: DVec2) -> Option<BrookBeside> {
    let at = at - massif.corner;
    let brooks = massif.brooks.reaches_near(at).map(|reach| {
        let [from, to] = [reach.from, reach.to].map(|end| end.as_dvec3());
        let nearest = from.lerp(to, nearest_share([from.xz(), to.xz()], at));
        let half_width = f64::from(reach.half_width);
        let away = (at - nearest.xz()).normalize_or(DVec2::X);
        BrookBeside { outside: at.distance(nearest.xz()) - half_width, half_width, level: nearest.y, away }
    });
    brooks.min_by(|a, b| a.outside.total_cmp(&b.outside))
}

/// Chaikin's corner cutting, in place. The ends stay where they are.
fn cut_corners(line: &mut Vec<DVec2>) {
    let count = line.len();
    line.resize(2 * count, line[count - 1]);
    for n in (0..count - 1).rev() {
        let [from, to] = [line[n], line[n + 1]];
        line[2 * n + 2] = from.lerp(to, 0.75);
        line[2 * n + 1] = from.lerp(to, 0.25);
    }
}

/// Moves a point that is in a lake's basin in or out to the shore, by up to `steps` of 2 m. `inward` lets it come
/// nearer.
fn to_shore(network: &Network, massif: &Massif, mut at: DVec2, steps: u32, inward: bool) -> DVec2 {
    for lake in &massif.lakes {
        let local = lake.axis.local(at);
        let offset = at - lake.axis.point(local.x.clamp(0.0, lake.axis.length), 0.0);
        if offset.length() > lake.radius {
            continue;
        }
        let outward = 2.0 * offset.normalize_or_zero();
        let is_dry = |at: DVec2| ground(network, massif, at) > lake.level + LAKE_BANK;
        for _ in 0..steps {
            if !is_dry(at) {
                at += outward;
            } else if inward && lake.axis.length > 0.0 && is_dry(at - 3.0 * outward) {
                at -= outward;
            } else {
                break;
            }
        }
    }
    at
}

/// Moves a point out of the rivers, to this massif's bank.
fn to_bank(massif: &Massif, mut at: DVec2) -> DVec2 {
    for side in 0..6 {
        if let Some(inland) = massif.inland_from(side, at).filter(|&inland| inland < RIVER_BANK) {
            at += massif.outline.sides[side].direction.perp() * (RIVER_BANK - inland);
        }
    }
    at
}

/// Loop erasure: if the `next` node would lie on a recent stretch, drops all that was walked since. Hemmed in by water,
/// the walker may go to and fro on one spot, which would stack the trail on itself.
fn erase_loop(path: &mut Vec<DVec2>, next: DVec2) {
    let is_under = |&n: &usize| {
        let ends = [path[n], path[n + 1]];
        nearest_on(ends, next).distance(next) < CLEARANCE
    };
    if let Some(first) = (path.len().saturating_sub(LONGEST_LOOP)..path.len().saturating_sub(1)).find(is_under) {
        let is_too_close = first > 0 && path[first].distance(next) < CLEARANCE;
        path.truncate(if is_too_close { first } else { first + 1 });
    }
}

/// Fills `path`, and returns whether it came to the guide's end.
pub fn walk(network: &Network, massif: &Massif, guide: &mut Vec<DVec2>, path: &mut Vec<DVec2>) -> bool {
    cut_corners(guide);
    cut_corners(guide);
    let last = guide.len() - 1;
    for point in &mut guide[1..last] {
        *point = to_bank(massif, to_shore(network, massif, *point, 30, true));
    }
    let height = ground(network, massif, guide[0]);
    let mut walker = Walker { at: guide[0], height, level: height, heading: DVec2::ZERO, tack: 1.0, steps_on_tack: 0 };
    let mut passed = 0;
    let mut idle_steps = 0;
    let mut least_climb = f64::MAX;
    path.clear();
    for _ in 0..MAX_PATH - 1 {
        erase_loop(path, walker.at);
        path.push(walker.at);
        let left = walker.at.distance(guide[last]);
        let is_level = || idle_steps > PATIENCE || (ground(network, massif, guide[last]) - walker.level).abs() < 3.0;
        if left < 1.6 * STRIDE && is_level() {
            erase_loop(path, guide[last]);
            path.push(guide[last]);
            return true;
        }
        idle_steps += 1;
        let distance = |n: usize| guide[n].distance(walker.at);
        while passed < last && (distance(passed + 1) <= distance(passed) || distance(passed) < 2.0 * STRIDE) {
            passed += 1;
            least_climb = f64::MAX;
        }
        let aim = guide[(passed + LOOKAHEAD).min(last)];
        let climb = ground(network, massif, aim) - walker.level;
        if climb.abs() < least_climb - 1.0 {
            least_climb = climb.abs();
            idle_steps = 0;
        }
        let step = if idle_steps > PATIENCE {
            (aim - walker.at).clamp_length_max(STRIDE)
        } else {
            walker.step(network, massif, aim, climb, left, distance(passed))
        };
        let next = to_bank(massif, to_shore(network, massif, walker.at + step, 3, false));
        // A push from the water neither halts it nor throws it far.
        let moved = next - walker.at;
        let is_thrown = !(2.0..=step.length() + 3.0).contains(&moved.length());
        walker.heading = if is_thrown { moved.normalize_or(step.normalize_or_zero()) } else { moved.normalize() };
        let run = if is_thrown { STRIDE } else { moved.length() };
        walker.at += walker.heading * run;
        walker.height = ground(network, massif, walker.at);
        walker.level += (walker.height - walker.level).clamp(-GRADE * run, GRADE * run);
    }
    false
}

struct Walker {
    at: DVec2,
    /// In metres: of the ground there, and of a trail that has never been steeper than `GRADE`. The walker steers to
    /// keep them together.
    height: f64,
    level: f64,
    heading: DVec2,
    /// Which way it goes along the contour: 1 or -1.
    tack: f64,
    steps_on_tack: u32,
}

impl Walker {
    /// A step towards `aim`, a point of the guide. The rest are metres: up to it, to the guide's end, and to the guide.
    fn step(&mut self, network: &Network, massif: &Massif, aim: DVec2, climb: f64, left: f64, strayed: f64) -> DVec2 {
        let at = self.at;
        let noise = |scale: f64| network.noise.simplex_at(at.x / scale, at.y / scale);
        let wander = (0.55 * noise(55.0) + 0.25 * noise(17.0)) * (left / 40.0).min(1.0);
        let straight = (aim - at).normalize_or(DVec2::X);
        let wanted = (straight.rotate(direction(wander).into()) + 0.5 * self.heading).normalize_or(straight);

        // The slope is taken half a step ahead, so that the step itself has the right gradient.
        let ahead = at + self.heading * STRIDE / 2.0;
        let rise =
            |axis: DVec2| ground(network, massif, ahead + 3.0 * axis) - ground(network, massif, ahead - 3.0 * axis);
        let gradient = DVec2::new(rise(DVec2::X), rise(DVec2::Y)) / 6.0;
        let uphill = gradient.normalize_or(DVec2::X);
        let contour = uphill.perp();
        let brook = brook_beside(massif, at).filter(|brook| brook.outside < BROOK_BANK);

        self.steps_on_tack += 1;
        let mut heading = wanted;
        // The gradient that would bring the ground back to the trail's level within two steps.
        let correction = (self.level - self.height) / (2.0 * STRIDE);
        let is_too_steep = |heading: DVec2, limit: f64| (gradient.dot(heading) - correction).abs() > limit;
        if is_too_steep(wanted, GRADE) || is_too_steep(straight, 1.5 * GRADE) {
            let slope = gradient.length().max(0.01);
            // An aim that is beyond a ridge or a gully is come to over that.
            let is_beyond = uphill.dot(straight) * climb.signum() < -0.5;
            let climb = if is_beyond { gradient.dot(aim - at) } else { climb };
            let grade = (climb / (3.0 * STRIDE)).clamp(-GRADE, GRADE) * (0.95 + 0.15 * wander) + correction;
            let share = (grade / slope).clamp(-1.0, 1.0);
            heading = uphill * share + contour * self.tack * (1.0 - share * share).sqrt();
            let is_blocked = brook.as_ref().is_some_and(|brook| heading.dot(brook.away) < 0.0)
                || massif.inland(at + heading * STRIDE) < RIVER_BANK;
            let traverse = (TRAVERSE * (1.0 + 0.6 * noise(130.0))).min(left + STRIDE + climb.abs());
            let is_leaving = self.tack * contour.dot(aim - at) < 0.0;
            let can_climb_straight = climb.abs() < GRADE * at.distance(aim);
            let shortest = if is_blocked || left < TRAVERSE { 3 } else { 7 };
            if self.steps_on_tack > shortest && is_leaving && (strayed > traverse || is_blocked || can_climb_straight) {
                self.tack = -self.tack;
                self.steps_on_tack = 0;
                return uphill * HAIRPIN.copysign(climb);
            }
        } else {
            self.tack = contour.dot(wanted).signum();
        }

        let Some(brook) = brook.filter(|brook| heading.dot(brook.away) < 0.0) else { return heading * STRIDE };
        let width = brook.outside + 2.0 * brook.half_width;
        if (at - aim).dot(brook.away) > width + (0.3 * left).min(9.0) {
            // It comes up to the edge, and then crosses in one step.
            return -brook.away * if brook.outside > 4.0 { brook.outside - 1.8 } else { (width + 1.8).min(8.0) };
        }
        (heading - brook.away * heading.dot(brook.away)).normalize_or(brook.away.perp()) * STRIDE
    }
}
