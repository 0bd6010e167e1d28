//! The exclusion mask: where nothing may be placed, in and around one chunk. That is cabins' clearings, the cores of
//! flat zones, a cave's mouth, and trails and their fixtures.

use super::cabin_plan::CabinPlan;
use super::cabins;
use super::things::Thing;
use crate::math::{length, nearest_on};
use crate::terrain::{CHUNK, Fixture, HALF_WIDTH, TrailSegment, chunk_of, corner_of};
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
    /// Each with whether it belongs to this chunk.
    cabins: [Option<(Thing, bool)>; MAX_CLEARINGS],
    pub mouth: Option<Mouth>,
    /// The sky island that may be overhead.
    pub island: Option<SkyIsland>,
    fixtures: [Option<Fixture>; MAX_FIXTURES],
    /// The ends of each segment of trail, which count from the chunk's `middle`.
    segments: [Option<[Vec2; 2]>; MAX_SEGMENTS],
    pub middle: DVec2,
    /// Whether there is anything to exclude. Most chunks have nothing, and skip the tests.
    any: bool,
}

/// Adds to a list of fixed size, if that has room.
fn push<T>(list: &mut [Option<T>], item: T) {
    if let Some(free) = list.iter_mut().find(|slot| slot.is_none()) {
        *free = Some(item);
    }
}

impl<'a> ExclusionMask<'a> {
    pub fn find(world: &'a World, chunk: [i32; 2]) -> Self {
        let middle @ DVec2 { x, y: z } = DVec2::from(corner_of(chunk)) + CHUNK / 2.0;
        let mut cabins = [None; MAX_CLEARINGS];
        cabins::each_near(world, chunk, |cabin, is_own| push(&mut cabins, (cabin, is_own)));
        let mouth =
            world.caves().and_then(|caves| caves.mouth_at(x, z)).filter(|mouth| mouth.opens_within(x, z, CHUNK));
        let mut fixtures = [None; MAX_FIXTURES];
        world.each_fixture(middle, FIXTURE_RADIUS, |fixture| {
            if fixture.kind.clearing() > 0.0 {
                push(&mut fixtures, fixture);
            }
        });
        let mut segments = [None; MAX_SEGMENTS];
        world.terrain.each_segment(middle, TRAIL_RADIUS, |TrailSegment { from, to, .. }| {
            push(&mut segments, [from, to].map(|end| (end.xz() - middle).as_vec2()));
        });
        let is_built_on = mouth.is_some() || world.zones.near(x, z).next().is_some();
        let any = cabins[0].is_some() || is_built_on || fixtures[0].is_some();
        let island = world.caves().and_then(|caves| caves.island_at(x, z));
        Self { world, chunk, cabins, mouth, island, fixtures, segments, middle, any }
    }

    fn fixtures(&self) -> impl Iterator<Item = &Fixture> {
        self.fixtures.iter().map_while(Option::as_ref)
    }

    pub fn own_fixtures(&self) -> impl Iterator<Item = &Fixture> {
        self.fixtures().filter(|fixture| chunk_of(fixture.at.x, fixture.at.z) == self.chunk)
    }

    /// Whether a thing of radius `margin` would be in the way of a trail.
    pub fn is_on_trail(&self, x: f64, z: f64, margin: f64) -> bool {
        self.has_trail_within(x, z, HALF_WIDTH + if margin < SMALL { 0.4 * margin } else { margin })
    }

    /// Whether something solid of some `radius` would be in the way of a walker, or of anything built.
    pub fn bars_solid(&self, x: f64, z: f64, radius: f64) -> bool {
        let is_near =
            |fixture: &Fixture| length(x - fixture.at.x, z - fixture.at.z) < fixture.kind.footprint() + radius + 1.0;
        self.has_trail_within(x, z, HALF_WIDTH + ELBOW_ROOM + radius)
            || self.fixtures().any(is_near)
            || self.any && self.built_over(x, z, radius + 2.0)
    }

    fn has_trail_within(&self, x: f64, z: f64, radius: f64) -> bool {
        let at = DVec2::new(x, z) - self.middle;
        self.segments.iter().map_while(Option::as_ref).any(|ends| {
            let ends = ends.map(|end| end.as_dvec2());
            nearest_on(ends, at).distance_squared(at) < radius * radius
        })
    }

    pub fn own_cabins(&self) -> impl Iterator<Item = Thing> {
        self.cabins.iter().flatten().filter_map(|&(cabin, is_own)| is_own.then_some(cabin))
    }

    /// Every cabin whose clearing may reach the chunk.
    pub fn cabins(&self) -> impl Iterator<Item = (Thing, CabinPlan)> {
        self.cabins.iter().map_while(|slot| slot.map(|(cabin, _)| (cabin, CabinPlan::of(&cabin))))
    }

    /// Whether a thing of radius `margin` is excluded from a point. A small one must ask `is_on_trail` too.
    #[inline]
    pub fn forbids(&self, x: f64, z: f64, margin: f64) -> bool {
        let clearing = self.world.spec.growth.cabins.clearing;
        let cleared = |(cabin, _): (Thing, bool)| length(x - cabin.x, z - cabin.z) < clearing;
        let clears = |fixture: &Fixture| {
            let radius = if margin < SMALL { fixture.kind.footprint() } else { fixture.kind.clearing() };
            length(x - fixture.at.x, z - fixture.at.z) < radius
        };
        let is_cleared = || self.cabins.iter().map_while(|slot| *slot).any(cleared) || self.fixtures().any(clears);
        self.any && (is_cleared() || self.built_over(x, z, margin)) || margin >= SMALL && self.is_on_trail(x, z, margin)
    }

    /// As `forbids`, but for the clearings.
    pub fn built_over(&self, x: f64, z: f64, margin: f64) -> bool {
        self.world.zones.near(x, z).any(|zone| zone.distance(x, z) <= margin)
            || self.mouth.as_ref().is_some_and(|mouth| mouth.opens_within(x, z, margin))
    }
}
