//! The plan of a lookout: a spiral stair round a mast, up to a round platform. Its own axes have the stair's foot in
//! +z, and the stair winds towards +x.

use super::{Fixture, FixtureKind};
use crate::math::direction;
use glam::{DVec2, DVec3, Vec3Swizzles};
use std::f64::consts::TAU;

/// In metres: the rise of each turn, and the radius of the mast, the stair and the platform.
pub const PITCH: f64 = 4.0;
pub const MAST: f64 = 0.22;
pub const STAIR: f64 = 1.6;
pub const PLATFORM: f64 = 2.7;
/// Its legs stand this many metres out, and so many turns round from the stair's foot.
pub const BASE: f64 = 4.3;
pub const LEGS: [f64; 4] = [0.18, 0.43, 0.68, 0.93];
/// Past the stair's head, the platform covers its well for this share of a turn.
pub const LANDING: f64 = 0.4;

#[derive(Clone, Copy)]
pub struct LookoutPlan {
    pub foot: DVec3,
    facing: DVec2,
    pub turns: f64,
}

impl LookoutPlan {
    pub fn of(fixture: &Fixture) -> Option<Self> {
        let FixtureKind::Lookout(turns) = fixture.kind else { return None };
        Some(Self { foot: fixture.at, facing: fixture.facing, turns: turns.into() })
    }

    /// The platform's level.
    pub fn top(&self) -> f64 {
        self.foot.y + PITCH * self.turns
    }

    /// The point that is `radius` metres out from the mast, so many turns round from the stair's foot.
    pub fn point(&self, turns: f64, radius: f64) -> DVec2 {
        self.foot.xz() + DVec2::from(direction(-TAU * turns)).rotate(self.facing) * radius
    }

    /// The next place on the way down, for feet that are on its platform or its stair.
    pub fn way_down(&self, feet: DVec3) -> Option<DVec2> {
        let turn = self.turn_at(feet.xz());
        let is_in_well = feet.xz().distance(self.foot.xz()) < STAIR;
        let floor = self.floor(feet.xz(), feet.y + 0.5).filter(|&floor| floor > self.foot.y + 0.25)?;
        let is_on_landing = is_in_well || (0.1..LANDING).contains(&turn);
        let radius = if floor == self.top() && !is_on_landing { (STAIR + PLATFORM) / 2.0 } else { 0.6 * STAIR };
        Some(self.point(turn - 0.08, radius))
    }

    /// The share of a turn that a point is round from the stair's foot.
    fn turn_at(&self, at: DVec2) -> f64 {
        let offset = at - self.foot.xz();
        (libm::atan2(offset.perp_dot(self.facing), offset.dot(self.facing)) / TAU).rem_euclid(1.0)
    }

    /// The highest floor over a point that is no higher than `highest`.
    pub fn floor(&self, at: DVec2, highest: f64) -> Option<f64> {
        let offset = at - self.foot.xz();
        let turn = self.turn_at(at);
        let is_in_well = offset.length() < STAIR;
        if offset.length() < PLATFORM && highest >= self.top() && (!is_in_well || turn < LANDING) {
            return Some(self.top());
        }
        let whole_turns = ((highest - self.foot.y) / PITCH - turn).floor().min(self.turns - 1.0);
        (is_in_well && whole_turns >= 0.0).then_some(self.foot.y + PITCH * (whole_turns + turn))
    }
}
