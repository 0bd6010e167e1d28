//! Slopes. A climb slows a walker, and off a trail steep ground gives no foothold: it can be scrambled up for a body's
//! height, and then it is slid down. The limit is on the ground's own height, so neither a jump nor a ledge beats it.

use super::collide::{self, Clearance};
use crate::terrain::{Points, Resolution};
use crate::world::World;
use glam::{DVec2, DVec3, Vec3Swizzles};

/// As rise over run: a climb is half as fast at 35°, and past 50° there is no foothold.
const HALF_SPEED: f64 = 0.7;
const STEEPEST: f64 = 1.19;
/// Metres of steep ground that can be scrambled up, such as a bank.
const BANK: f64 = 1.8;
/// In metres a second, along the ground.
const SLIDE: f64 = 2.2;
/// There is a foothold within these many metres of a trail's middle, and of a cave's mouth.
const BY_TRAIL: f64 = 1.3;
const BY_MOUTH: f64 = 30.0;

/// How many times as long a metre in plan takes, on a slope of some rise over run.
pub fn slowing(rise: f64) -> f64 {
    (1.0 + (rise.max(0.0) / HALF_SPEED).powi(2)) * rise.hypot(1.0)
}

#[derive(Clone, Copy)]
pub struct Footing {
    /// The height of the last ground that gave a foothold, or of any lower since.
    held: f64,
    /// From going too high until the next foothold.
    pub is_sliding: bool,
}

impl Default for Footing {
    /// Whoever is set down on a cliff begins to slide.
    fn default() -> Self {
        Self { held: f64::MIN, is_sliding: false }
    }
}

impl Footing {
    /// The level velocity that the ground allows of a `wanted` one.
    pub fn allow(&mut self, world: &World, feet: DVec3, clearance: &Clearance, wanted: DVec2) -> DVec2 {
        let at = feet.xz();
        let around = [DVec2::X, DVec2::NEG_X, DVec2::Y, DVec2::NEG_Y].map(|way| (at + 0.5 * way).into());
        let [east, west, south, north, ..] = world.heights(&Points::of(around), Resolution::Full);
        let gradient = DVec2::new(east - west, south - north);
        // In a cave, on a bridge or afloat, the land's surface is not what is walked on.
        let is_ground = clearance.plain
            && clearance.floor == clearance.surface
            && clearance.water.is_none_or(|level| level < feet.y + 1.0);
        let holds = !is_ground
            || gradient.length() < STEEPEST
            || world.terrain.nearest_segment(at, BY_TRAIL).is_some()
            || collide::is_by_mouth(world, at, BY_MOUTH);
        self.held = if holds { clearance.surface } else { self.held.min(clearance.surface) };
        self.is_sliding = !holds && (self.is_sliding || clearance.surface > self.held + BANK);

        let rise = if is_ground { gradient.dot(wanted.normalize_or_zero()) } else { 0.0 };
        // A wall is no slower than the steepest slope, so that one across a trail can be scrambled up.
        let velocity = wanted / slowing(rise.min(STEEPEST));
        if !self.is_sliding {
            return velocity;
        }
        // They can still steer, and a ledge stops the slide.
        let uphill = gradient.normalize();
        let is_on_ledge = feet.y > clearance.surface + 0.1;
        let slide = if is_on_ledge { 0.0 } else { SLIDE / gradient.length().hypot(1.0) };
        velocity - uphill * (velocity.dot(uphill).max(0.0) + slide)
    }
}
