//! What the player does with cabins: raises them, takes them down, and sleeps in them.
//!
//! A raised cabin is just a flat zone. Placement puts the cabin, its clearing and its garden on any zone of that sort.

use super::{Game, collide};
use crate::terrain::{CEILING, EDGE, FLOOR};
use crate::world::World;
use crate::world::place::cabin_plan::CabinPlan;
use crate::world::zones::{MAX_ZONES, Structure, Zone};
use glam::{DVec2, Vec3Swizzles};

/// In metres: a cabin is raised this far ahead, on a level core this wide that blends out over this far, and no nearer
/// than this to another.
const AHEAD: f64 = 9.0;
const CORE: f64 = 7.0;
const BLEND: f64 = 5.0;
const APART: f64 = 15.5;
/// It can be taken down from this near.
const TAKE_DOWN_RADIUS: f64 = 16.0;
/// The hour of waking.
pub const MORNING: f64 = 6.0;
/// The eyes take this many seconds to close, and as many to open.
const BLINK: f64 = 1.5;

/// The zone of a cabin at `[x, y, z, rotation]`.
pub fn zone([x, height, z, rotation]: [f64; 4]) -> Zone {
    let id = format!("cabin@{x},{z}");
    let built = Structure::Cabin(rotation);
    Zone { id, center: [x, z], size: [CORE; 2], height, blend_radius: BLEND, built, flood: None }
}

/// Each raised cabin's `[x, y, z, rotation]`.
pub fn raised(world: &World) -> impl Iterator<Item = [f64; 4]> {
    world.zones.all.iter().filter_map(|zone| match zone.built {
        Structure::Cabin(rotation) => Some([zone.center[0], zone.height, zone.center[1], rotation]),
        _ => None,
    })
}

impl Game {
    /// Levels the ground ahead and raises a cabin that faces the player. The error says why not.
    pub fn raise_cabin(&mut self) -> Result<(), &'static str> {
        let world = &self.world;
        let feet = self.player.feet;
        let heading = self.player.heading();
        let at = (feet.xz() + heading * AHEAD).round().clamp(DVec2::splat(-EDGE), DVec2::splat(EDGE));
        // The ground is levelled part of the way to the player's own, so that on a slope the door can be seen.
        let site = world.height(at.x, at.y);
        let height = site + 0.35 * (world.height(feet.x, feet.z).max(world.spec.shore_level) - site);

        let mut cabins = self.stream.chunks.around(at.into(), APART + 3.0).flat_map(|chunk| chunk.large.cabins());
        let crowded = cabins.any(|cabin| at.distance(cabin.foot().xz()) < APART);
        drop(cabins);
        let needed =
            |zone: &Zone| if matches!(zone.built, Structure::Cabin(_)) { CORE + 0.5 } else { CORE / 2.0 + BLEND };
        let taken = |zone: &Zone| zone.distance(at.x, at.y) < needed(zone);
        let underground = feet.y < world.ground(feet.x, feet.z) - 1.0;
        let corners = [[-3.0, -3.0], [3.0, -3.0], [-3.0, 3.0], [3.0, 3.0], [0.0, 0.0]].map(|off| at + DVec2::from(off));
        let damp =
            corners.iter().any(|at| world.inland_water([at.x, world.height(at.x, at.y), at.y], 0.0).depth > -0.3);
        let zone = zone([at.x, height, at.y, (-heading.x).atan2(-heading.y)]);
        let floods = zone.spill_level(&world.terrain).is_some_and(|level| level > height);
        let mut by_fixture = false;
        world.each_fixture(at, APART, |fixture| by_fixture |= fixture.kind.footprint() > 0.0);
        let refusals = [
            (site < world.spec.shore_level || damp || floods, "A cabin needs dry land"),
            ((feet.y - site).abs() > 12.0 || underground, "The ground ahead is out of reach"),
            (crowded || by_fixture || world.zones.near(at.x, at.y).any(taken), "Too near another building"),
            (world.terrain.nearest_segment(at, CORE / 2.0 + BLEND + 1.0).is_some(), "Too near a trail"),
            (collide::is_by_mouth(world, at, 50.0), "Too near a cave's mouth"),
            (raised(world).count() >= MAX_ZONES, "This world has all the cabins it can hold"),
        ];
        if let Some((_, reason)) = refusals.iter().find(|&&(applies, _)| applies) {
            return Err(reason);
        }
        self.rebuild_around(&zone);
        self.world.zones.register(zone);
        Ok(())
    }

    /// The nearest cabin that the player raised, if it is near enough to take down.
    pub fn own_cabin(&self) -> Option<[f64; 4]> {
        let distance = |&[x, _, z, _]: &[f64; 4]| self.player.feet.xz().distance(DVec2::new(x, z));
        let near = raised(&self.world).filter(|cabin| distance(cabin) < TAKE_DOWN_RADIUS);
        near.min_by(|a, b| distance(a).total_cmp(&distance(b)))
    }

    /// Takes that cabin down, and gives the land its old shape back.
    pub fn take_down_cabin(&mut self) -> Result<(), &'static str> {
        let gone = self.own_cabin().and_then(|cabin| self.world.zones.remove(&zone(cabin).id));
        self.rebuild_around(&gone.ok_or("No cabin of yours is near")?);
        Ok(())
    }

    /// Raises and takes down cabins, until there are just these.
    pub fn set_raised(&mut self, wanted: &[[f64; 4]]) {
        let standing: Vec<_> = raised(&self.world).collect();
        for gone in standing.iter().filter(|cabin| !wanted.contains(cabin)).map(|&cabin| zone(cabin)) {
            self.world.zones.remove(&gone.id);
            self.rebuild_around(&gone);
        }
        for &[x, y, z, rotation] in wanted.iter().filter(|cabin| !standing.contains(cabin)) {
            let new = zone([x, y.clamp(FLOOR, CEILING), z, rotation]);
            self.rebuild_around(&new);
            self.world.zones.register(new);
        }
    }

    fn rebuild_around(&mut self, zone: &Zone) {
        self.stream.rebuild(zone.bounds((self.world.spec.growth.cabins.clearing - CORE / 2.0 - BLEND).max(0.0)));
    }

    /// Whether the player is awake, indoors and beside a bed.
    pub fn is_by_a_bed(&self) -> bool {
        let feet = self.player.feet;
        let is_near = |plan: CabinPlan| feet.xz().distance(DVec2::from(plan.to_world(plan.bed()))) < 1.7;
        self.asleep.is_none() && collide::cabin_around(&self.stream.chunks, feet, 0.0).is_some_and(is_near)
    }

    pub fn sleep(&mut self) {
        if self.is_by_a_bed() {
            self.asleep = Some(-BLINK);
        }
    }

    /// A sleeper wakes facing out of the door.
    pub(super) fn update_sleep(&mut self, seconds: f64) {
        let Some(before) = self.asleep else { return };
        if before < 0.0 && before + seconds >= 0.0 {
            self.pass_time((MORNING - self.hour).rem_euclid(24.0));
            if let Some(plan) = collide::cabin_around(&self.stream.chunks, self.player.feet, 0.0) {
                self.player.face(plan.to_world([plan.door, plan.depth]).into());
            }
        }
        self.asleep = Some(before + seconds).filter(|&now| now < BLINK);
    }

    /// From 0 with the eyes shut to 1.
    pub(super) fn wakefulness(&self) -> f32 {
        self.asleep.map_or(1.0, |since| (since / BLINK).abs() as f32)
    }
}
