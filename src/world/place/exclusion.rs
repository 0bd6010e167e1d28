//! The exclusion mask: where nothing may be placed, in and around one chunk. That is cabins' clearings, the cores of
//! flat zones, a cave's mouth, and trails and their fixtures.

use super::cabin_plan::CabinPlan;
use super::cabins;
use super::things::Thing;
use crate::math::{length, nearest_on};
use crate::terrain::{CHUNK, Fixture, HALF_WIDTH, TrailSegment, corner_of};
use crate::world::World;
use crate::world::caves::mouth::Mouth;
use crate::world::caves::sky_islands::SkyIsland;
use glam::{DVec2, Vec2, Vec3Swizzles};

const MAX_CLEARINGS: usize = 48;
const MAX_FIXTURES: usize = 12;
const MAX_SEGMENTS: usize = 160;
/// Trails and fixtures are looked for this many metres from a chunk's middle: half its diagonal, and the widest margin.
const TRAIL_RADIUS: f64 = 30.0;
const FIXTURE_RADIUS: f64 = 40.0;
/// Things with a margin under this many metres are small, and come right up to a trail's edge.
const SMALL: f64 = 1.5;
/// Metres that solid things leave clear on each side of a trail.
const ELBOW_ROOM: f64 = 0.25;

pub struct ExclusionMask<'a> {
    pub world: &'a World,
    pub chunk: [i32; 2],
    cabins: [Option<Thing>; MAX_CLEARINGS],
    /// Whether each of `cabins` belongs to this chunk.
    own: [bool; MAX_CLEARINGS],
    pub mouth: Option<Mouth>,
    /// The sky island that may be overhead.
    pub island: Option<SkyIsland>,
    fixtures: [Option<Fixture>; MAX_FIXTURES],
    /// The first `segment_count` are segments of trail, which count from the chunk's `middle`.
    segments: [[Vec2; 2]; MAX_SEGMENTS],
    segment_count: usize,
    middle: DVec2,
    /// Whether there is anything to exclude. Most chunks have nothing, and skip the tests.
    any: bool,
}

impl<'a> ExclusionMask<'a> {
    pub fn find(world: &'a World, chunk: [i32; 2]) -> Self {
        let mut cabins = [None; MAX_CLEARINGS];
        let mut own = [false; MAX_CLEARINGS];
        let mut count = 0;
        cabins::each_near(world, chunk, |cabin, is_own| {
            cabins[count.min(MAX_CLEARINGS - 1)] = Some(cabin);
            own[count.min(MAX_CLEARINGS - 1)] = is_own;
            count += 1;
        });
        let [x, z] = corner_of(chunk).map(|v| v + CHUNK / 2.0);
        let mouth =
            world.caves().and_then(|caves| caves.mouth_at(x, z)).filter(|mouth| mouth.opens_within(x, z, CHUNK));
        let middle = DVec2::new(x, z);
        let mut fixtures = [None; MAX_FIXTURES];
        let mut free = fixtures.iter_mut();
        world.each_fixture(middle, FIXTURE_RADIUS, |fixture| {
            if fixture.kind.clearing() > 0.0
                && let Some(slot) = free.next()
            {
                *slot = Some(fixture);
            }
        });
        let mut segments = [[Vec2::ZERO; 2]; MAX_SEGMENTS];
        let mut segment_count = 0;
        world.terrain.each_segment(middle, TRAIL_RADIUS, |TrailSegment { from, to, .. }| {
            if let Some(slot) = segments.get_mut(segment_count) {
                *slot = [from, to].map(|end| (end.xz() - middle).as_vec2());
                segment_count += 1;
            }
        });
        let is_built_on = mouth.is_some() || world.zones.near(x, z).next().is_some();
        let any = count > 0 || is_built_on || fixtures[0].is_some();
        let island = world.caves().and_then(|caves| caves.island_at(x, z));
        Self { world, chunk, cabins, own, mouth, island, fixtures, segments, segment_count, middle, any }
    }

    pub fn fixtures(&self) -> impl Iterator<Item = &Fixture> {
        self.fixtures.iter().map_while(Option::as_ref)
    }

    /// Whether a thing of radius `margin` would be in the way of a trail.
    pub fn is_on_trail(&self, x: f64, z: f64, margin: f64) -> bool {
        self.has_trail_within(x, z, HALF_WIDTH + if margin < SMALL { 0.4 * margin } else { margin })
    }

    /// Whether something solid of some `radius` would be in the way of a walker, or of anything built.
    pub fn bars_solid(&self, x: f64, z: f64, radius: f64) -> bool {
        self.has_trail_within(x, z, HALF_WIDTH + ELBOW_ROOM + radius)
            || self
                .fixtures()
                .any(|fixture| length(x - fixture.at.x, z - fixture.at.z) < fixture.kind.footprint() + radius + 1.0)
            || self.any && self.built_over(x, z, radius + 2.0)
    }

    fn has_trail_within(&self, x: f64, z: f64, radius: f64) -> bool {
        let at = DVec2::new(x, z) - self.middle;
        self.segments[..self.segment_count].iter().any(|ends| {
            let ends = ends.map(|end| end.as_dvec2());
            nearest_on(ends, at).distance_squared(at) < radius * radius
        })
    }

    pub fn own_cabins(&self) -> impl Iterator<Item = Thing> {
        self.cabins.iter().zip(self.own).filter(|(_, own)| *own).filter_map(|(cabin, _)| *cabin)
    }

    /// Every cabin whose clearing may reach the chunk.
    pub fn cabins(&self) -> impl Iterator<Item = (Thing, CabinPlan)> {
        self.cabins.iter().map_while(|cabin| cabin.map(|cabin| (cabin, CabinPlan::of(&cabin))))
    }

    /// Whether a thing of radius `margin` is excluded from a point. A small one must ask `is_on_trail` too.
    #[inline]
    pub fn forbids(&self, x: f64, z: f64, margin: f64) -> bool {
        let clearing = self.world.spec.growth.cabins.clearing;
        let cleared = |cabin: Thing| length(x - cabin.x, z - cabin.z) < clearing;
        let clears = |fixture: &Fixture| {
            let radius = if margin < SMALL { fixture.kind.footprint() } else { fixture.kind.clearing() };
            length(x - fixture.at.x, z - fixture.at.z) < radius
        };
        let is_cleared = || self.cabins.iter().map_while(|cabin| *cabin).any(cleared) || self.fixtures().any(clears);
        self.any && (is_cleared() || self.built_over(x, z, margin)) || margin >= SMALL && self.is_on_trail(x, z, margin)
    }

    /// As `forbids`, but for the clearings.
    pub fn built_over(&self, x: f64, z: f64, margin: f64) -> bool {
        self.world.zones.near(x, z).any(|zone| zone.distance(x, z) <= margin)
            || self.mouth.as_ref().is_some_and(|mouth| mouth.opens_within(x, z, margin))
    }
}
