//! The cave route down from a mouth: its tunnel and hall, a long descent to a river, a ford, and a last descent through
//! a crystal chamber to the deep galleries.
//!
//! It is a polyline made by a steered random walk, which stays in the mouth's square and is nowhere too steep to walk.
//! Several drafts are made, and the one with the fewest flaws is kept. A `Passage` then carves it out of the rock.

use super::geology::{self, BANK, Geology, River};
use super::mouth::{BENDS, DESCENT, HALL, Mouth, RADIUS, SEGMENT, SQUARE, along_line};
use crate::math::{Rng, direction, hash, length, mix, nearest_on, smoothstep};
use crate::terrain::{Noise, Points};
use crate::world::kind::Kind;
use crate::world::place::things::Thing;
use glam::{DVec2, DVec3, Vec3Swizzles};
use std::f64::consts::{PI, TAU};

const MAX_POINTS: usize = 96;
/// Points kept back for the ford and what follows it.
const DEEP_POINTS: usize = 28;
const DRAFTS: usize = 12;
/// Radians that it may turn at a point.
const SHARPEST: f64 = 0.55;
/// More metres than this from the square's middle, it turns back.
const ROAM: f64 = 95.0;
/// It is level within this many metres of a river.
const SHORE: f64 = 17.0;
/// Metres of rock that it should have over its axis.
const OVERBURDEN: f64 = 20.0;

#[derive(Clone, Copy)]
pub struct CaveRoute {
    points: [DVec3; MAX_POINTS],
    count: usize,
    /// The points where the ford begins and ends, and the chamber's.
    pub ford: [usize; 2],
    pub chamber: usize,
}

impl CaveRoute {
    pub fn points(&self) -> &[DVec3] {
        &self.points[..self.count]
    }

    /// Which segment is nearest to a point, and how near. A metre of height counts as three.
    pub fn nearest(&self, point: DVec3) -> (usize, f64) {
        let off = |ends: &[DVec3]| ((along_line(point, ends[0], ends[1]) - point) * DVec3::new(1.0, 3.0, 1.0)).length();
        self.points().windows(2).map(off).enumerate().min_by(|(_, a), (_, b)| a.total_cmp(b)).unwrap_or_default()
    }

    /// An orb hangs at every third point, to lead the walker on.
    pub fn orbs(&self) -> impl Iterator<Item = Thing> + use<> {
        let places = self.points.into_iter().take(self.count).step_by(3).skip(1);
        places.map(|at| {
            Thing::new(Kind::Orb, 0, [at.x, at.y - RADIUS + 1.0, at.z], 1.0, hash(0, at.x as i32, at.z as i32))
        })
    }

    /// The best of several drafts. A flawless one is taken at once.
    pub fn plan(geology: &Geology, mouth: &Mouth, mut rng: Rng) -> CaveRoute {
        let mut draft = || RoutePlanner::new(geology, mouth, rng.bits()).dig();
        let mut best = draft();
        for _ in 1..DRAFTS {
            if best.flaws <= 0.0 {
                break;
            }
            best = std::cmp::min_by(best, draft(), |a, b| a.flaws.total_cmp(&b.flaws));
        }
        best.route
    }
}

struct RoutePlanner<'a> {
    geology: &'a Geology,
    route: CaveRoute,
    middle: DVec2,
    heading: f64,
    curl: f64,
    rng: Rng,
    /// Metres, roughly, by which the draft falls short.
    flaws: f64,
}

fn bearing(direction: DVec2) -> f64 {
    libm::atan2(direction.y, direction.x)
}

/// The shorter turn from one bearing to another.
fn turn(from: f64, to: f64) -> f64 {
    (to - from + PI).rem_euclid(TAU) - PI
}

impl<'a> RoutePlanner<'a> {
    fn new(geology: &'a Geology, mouth: &Mouth, seed: u32) -> Self {
        let mut route = CaveRoute { points: [DVec3::ZERO; _], count: BENDS + 1, ford: [0; 2], chamber: 0 };
        route.points[..=BENDS].copy_from_slice(&mouth.path);
        let [.., door, hall] = mouth.path.map(|point| point.xz());
        let middle = ((hall / SQUARE).floor() + 0.5) * SQUARE;
        let mut rng = Rng(seed);
        // It leaves the hall towards the middle, but well away from the door.
        let back = bearing(door - hall);
        let aside = turn(back, bearing(middle - hall) + rng.range(-0.9, 0.9));
        let heading = back + aside.abs().max(1.2).copysign(aside);
        let curl = if rng.unit() < 0.5 { -0.25 } else { 0.25 };
        Self { geology, route, middle, heading, curl, rng, flaws: 0.0 }
    }

    fn last(&self) -> DVec3 {
        self.route.points[self.route.count - 1]
    }

    fn off_river(&self, at: DVec3) -> f64 {
        let off_valley = self.geology.land.off_valley(&Points::of([[at.x, at.z]]))[0];
        River::at(&self.geology.noise, at.x, at.z, off_valley, true).off
    }

    fn push(&mut self, run: f64, rise: f64) {
        let [cos, sin] = direction(self.heading);
        self.route.points[self.route.count] = self.last() + DVec3::new(run * cos, rise, run * sin);
        self.route.count += 1;
    }

    /// Adds a segment that turns towards a `goal`, or wanders.
    fn step(&mut self, goal: Option<DVec2>, rise: f64) {
        let at = self.last().xz();
        let goal = goal.or(((at - self.middle).abs().max_element() > ROAM).then_some(self.middle));
        let wanted = goal.map_or(self.curl, |goal| turn(self.heading, bearing(goal - at)));
        self.heading += (wanted + self.rng.range(-0.3, 0.3)).clamp(-SHARPEST, SHARPEST);
        self.push(SEGMENT, rise);
    }

    fn dig(mut self) -> Self {
        self.push(HALL[0] + 4.0, 0.0);
        self.down_to_the_river();
        self.across_the_river();
        self.down_to_the_galleries();
        let dug = &self.route.points()[BENDS..];
        let ground = Points::sample(dug.iter().map(|at| [at.x, at.z]), |block| self.geology.land.heights(block));
        for (at, ground) in dug.iter().zip(ground) {
            let outside = (at.xz() - self.middle).abs().max_element() - (SQUARE / 2.0 - 24.0);
            self.flaws += (OVERBURDEN - (ground - at.y)).max(0.0) + outside.max(0.0);
        }
        self
    }

    /// The course is laid level until it is long enough and meets water. The drop is then shared out along it.
    fn down_to_the_river(&mut self) {
        let first = self.route.count - 1;
        let drop = self.last().y - (self.geology.river_level + BANK + RADIUS);
        let needed = first + (drop / (DESCENT * SEGMENT)).ceil() as usize;
        while self.route.count < MAX_POINTS - DEEP_POINTS {
            let at = self.last();
            let river = DVec2::new(at.x, geology::course(&self.geology.noise, at.x, at.z));
            let due = (needed as f64 + 2.0 - self.route.count as f64) * SEGMENT < (river.y - at.z).abs();
            self.step(due.then_some(river), 0.0);
            let dry = |share: f64| self.off_river(at.lerp(self.last(), share)) > SHORE;
            if self.route.count - 2 >= needed && dry(0.0) && !(dry(0.5) && dry(1.0)) {
                break;
            }
        }
        let segments = self.route.count - 2 - first;
        let fall = (drop / segments as f64).min(DESCENT * SEGMENT);
        for (n, point) in self.route.points[first..self.route.count].iter_mut().enumerate() {
            point.y -= fall * n.min(segments) as f64;
        }
        self.flaws += (drop - fall * segments as f64 - 0.01).max(0.0);
        self.route.ford[0] = self.route.count - 2;
    }

    fn across_the_river(&mut self) {
        let mut nearest = f64::MAX;
        for _ in 0..7 {
            let [from, to] = [self.route.points[self.route.count - 2], self.last()];
            nearest = (1..=6).map(|n| self.off_river(from.lerp(to, f64::from(n) / 6.0))).fold(nearest, f64::min);
            if self.off_river(to) > SHORE {
                break;
            }
            self.push(SEGMENT, 0.0);
        }
        self.flaws += (nearest - 3.0).max(0.0);
        self.route.ford[1] = self.route.count - 1;
    }

    fn down_to_the_galleries(&mut self) {
        let level = self.geology.river_level;
        let storey = geology::storey(level - 40.0);
        let gallery = |at: DVec3| geology::gallery(&self.geology.noise, storey, at.x, at.z);
        for n in 0..4 {
            let from = self.last();
            let curl = std::mem::replace(&mut self.curl, 0.0);
            self.step(None, -DESCENT * SEGMENT);
            self.curl = curl;
            // Until it is well under the rivers' beds, it must keep clear of them.
            if n < 3 {
                let clear = [0.0, 0.5, 1.0].map(|share| self.off_river(from.lerp(self.last(), share)));
                self.flaws += clear.iter().map(|off| (SHORE - off).max(0.0)).sum::<f64>();
            }
        }
        self.step(None, 0.0);
        self.route.chamber = self.route.count - 1;
        self.step(None, 0.0);
        // On until it crosses a gallery at that gallery's own height.
        while self.route.count < MAX_POINTS {
            let from = self.last();
            self.step(None, 0.0);
            let [across, height] = gallery(self.last());
            let before = gallery(from);
            self.route.points[self.route.count - 1].y += (height - from.y).clamp(-DESCENT * SEGMENT, DESCENT * SEGMENT);
            let meeting = from.lerp(self.last(), before[0] / (before[0] - across));
            let astray = length(gallery(meeting)[0], gallery(meeting)[1] - meeting.y);
            let meets = across * before[0] < 0.0 && astray < 1.5;
            if meets && geology::swell(self.geology.seed, meeting - DVec3::Y * 4.0) < 0.3 {
                self.route.points[self.route.count - 1] = meeting;
                return;
            }
        }
        self.flaws += 5.0;
    }
}

/// Metres of rock left around a river's bed or a tunnel.
pub const WALL: f64 = 3.5;
/// A tunnel's least and greatest half height, and how many times wider than high it is.
const HEIGHTS: [f64; 2] = [2.3, 5.0];
const WIDTHS: [f64; 2] = [0.75, 1.9];
/// The crystal chamber's radius and height.
const CHAMBER: [f64; 2] = [19.0, 11.0];
/// Where a tunnel crosses other caves, it is a bridge with walls this high.
const PARAPET: f64 = 1.6;
const MAX_SEGMENTS: usize = 10;
const FAR: f64 = 99.0;

/// One segment of a tunnel.
#[derive(Clone, Copy)]
struct Bore {
    /// Its ends, relative to the column and scaled so that the tunnel is round.
    from: DVec3,
    to: DVec3,
    /// Other caves leave the rock beside it standing to this many metres above its floor.
    kept: f64,
}

#[derive(Clone, Copy)]
struct Dome {
    /// Radius and height.
    size: [f64; 2],
    floor: f64,
    /// Metres from its centre to the column.
    off: f64,
}

/// The signed distance field of a route, for one column: tunnels that swell and narrow, and the domes of its hall and
/// chamber.
#[derive(Clone, Copy)]
pub struct Passage {
    segments: [Option<Bore>; MAX_SEGMENTS],
    domes: [Dome; 2],
    half_height: f64,
}

/// The signed distances of one point from the parts of a route, in metres.
pub struct Carved {
    /// Inside a tunnel, and inside a dome.
    pub tunnel: f64,
    pub dome: f64,
    /// Above the nearest tunnel's floor.
    pub rise: f64,
    /// Outside the rock that other caves must leave standing, so that the route is never cut.
    pub free: f64,
}

impl Carved {
    pub const NONE: Self = Self { tunnel: -FAR, dome: -FAR, rise: FAR, free: FAR };
}

impl Passage {
    /// `None` if no part of the route comes near the column.
    pub fn at(route: &CaveRoute, noise: &Noise, x: f64, z: f64) -> Option<Self> {
        let points = route.points();
        let column = DVec3::new(x, 0.0, z);
        let dome = |size, middle: DVec3| Dome { size, floor: middle.y - RADIUS, off: (middle - column).xz().length() };
        let domes = [dome(HALL, points[BENDS]), dome(CHAMBER, points[route.chamber])];
        let radius = (HEIGHTS[1] + WALL) * WIDTHS[1] + 2.0;
        let at = column.xz();
        let near = |ends: &[DVec3]| nearest_on([ends[0].xz(), ends[1].xz()], at).distance_squared(at) < radius * radius;
        let mut segments = points.windows(2).enumerate().filter(|(_, ends)| near(ends)).peekable();
        if segments.peek().is_none() && domes.iter().all(|dome| dome.off > dome.size[0] + 8.0) {
            return None;
        }
        // A mouth is a low, wide arch.
        let inside = smoothstep(12.0, 40.0, (points[0] - column).xz().length());
        let share = |metres: f64, at_mouth| {
            mix(at_mouth, 0.5 + 0.5 * noise.simplex_at(x / metres, z / metres + metres), inside)
        };
        let width = mix(WIDTHS[0], WIDTHS[1], share(47.0, 0.55));
        let half_height = mix(HEIGHTS[0], HEIGHTS[1], share(61.0, 0.1));
        let bore = |(n, ends): (usize, &[DVec3])| {
            let kept = match n {
                ..BENDS => FAR,
                _ if (route.ford[0]..route.ford[1]).contains(&n) => 0.0,
                _ if n + 3 >= points.len() => -1.5,
                _ => PARAPET,
            };
            let [from, to] = [ends[0], ends[1]].map(|end| (end - column) / DVec3::new(width, 1.0, width));
            Bore { from, to, kept }
        };
        Some(Self { segments: std::array::from_fn(|_| segments.next().map(bore)), domes, half_height })
    }

    /// A dome's roof and floor draw together by `dripstone`.
    pub fn carve(&self, y: f64, dripstone: f64) -> Carved {
        let mut carved = Carved::NONE;
        // However high a tunnel is, its floor stays where it was planned.
        let point = DVec3::Y * (y - (self.half_height - RADIUS));
        let segments = self.segments.iter().map_while(Option::as_ref);
        for segment in segments.filter(|segment| (y - segment.from.y).abs() < 26.0) {
            let nearest = along_line(point, segment.from, segment.to);
            let inside = self.half_height - nearest.distance(point);
            if inside > carved.tunnel {
                carved.tunnel = inside;
                carved.rise = y - (nearest.y - RADIUS);
            }
            carved.free = carved.free.min((-inside - WALL).max(y - (nearest.y - RADIUS + segment.kept)));
        }
        for &Dome { size: [radius, height], floor, off } in &self.domes {
            let rise = y - floor;
            carved.dome =
                carved.dome.max((height - length(off * height / radius, rise) - dripstone).min(rise - 0.5 * dripstone));
            carved.free = carved.free.min((rise - 0.3).max(-rise - 5.0).max(off - radius));
        }
        carved
    }
}
