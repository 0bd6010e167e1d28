//! Steering for what flies. Each seeks its own place in a flock that circles its home, and now and then the flock
//! settles.

use super::habits::{FlightModel, HABITS};
use super::{Environment, Wildlife, ease, swing};
use crate::scene::animals::{Animals, GROUPS};
use crate::scene::instances::AnimalInstance;
use glam::{DVec3, Vec3, Vec3Swizzles, vec3};
use std::f32::consts::TAU;

#[derive(Clone, Copy, PartialEq)]
enum Flight {
    Flapping,
    Gliding,
    Settled,
}

impl FlightModel {
    /// Turns a pose along its velocity, banks it, and beats or folds its wings.
    fn animate(&self, pose: &mut AnimalInstance, velocity: Vec3, state: Flight, seconds: f32) {
        let settled = state == Flight::Settled;
        let turning = if settled { 0.0 } else { swing(pose.rotation, velocity.x.atan2(velocity.z)) };
        pose.rotation += turning * (10.0 * seconds).min(1.0);
        ease(&mut pose.roll, (-9.0 * turning).clamp(-0.7, 0.7), 3.0, seconds);
        // One that has settled pecks.
        let pitch = if settled {
            0.3 - 0.9 * (pose.phase.sin() - 0.4).max(0.0)
        } else {
            0.6 * velocity.y.atan2(velocity.xz().length() + 0.5 * self.speed)
        };
        ease(&mut pose.pitch, pitch, 12.0, seconds);
        ease(&mut pose.bow, f32::from(settled), 9.0, seconds);
        ease(&mut pose.effort, f32::from(state == Flight::Flapping), 6.0, seconds);
        pose.phase = (pose.phase + TAU * seconds * if settled { 0.5 + pose.coat } else { self.beats }) % TAU;
    }
}

impl Wildlife {
    fn place_aloft(&self, group: usize, slot: usize, wings: &FlightModel) -> DVec3 {
        let home = self.home[group];
        let angle = self.seconds * f64::from(0.7 * wings.speed / wings.circle) + group as f64;
        let wheel =
            DVec3::new(angle.cos(), 0.15 * (0.63 * angle).sin(), angle.sin() * (0.8 + 0.3 * (0.37 * angle).sin()));
        let own = self.offset[slot] * vec3(1.0, 0.4, 1.0) * wings.spread + Vec3::Y * wings.height;
        home + wheel * f64::from(wings.circle) + own.as_dvec3()
    }

    pub(super) fn first_place_aloft(
        &mut self,
        group: usize,
        slot: usize,
        wings: &FlightModel,
        pose: &mut AnimalInstance,
    ) -> DVec3 {
        self.flight[group] = wings.rests[0] * self.random.range(0.3, 1.0);
        self.until_change[slot] = self.until_change[slot].min(wings.fickle);
        let angle = (self.seconds * f64::from(0.7 * wings.speed / wings.circle) + group as f64) as f32;
        self.velocity[slot] = vec3(-angle.sin(), 0.0, angle.cos()) * wings.speed * 0.7;
        pose.rotation = -angle;
        pose.effort = 1.0 - wings.glides;
        pose.coat = pose.phase / TAU;
        self.place_aloft(group, slot, wings)
    }

    pub(super) fn fly(
        &mut self,
        group: usize,
        wings: &FlightModel,
        environment: &Environment,
        animals: &mut Animals,
        seconds: f32,
    ) {
        let away = self.home[group] - environment.player;
        let leaving = !(HABITS[GROUPS[group] as usize].hours)(&environment.conditions);
        if leaving {
            self.home[group] +=
                (away.with_y(0.0).normalize_or_zero() + 0.2 * DVec3::Y) * f64::from(0.4 * wings.speed * seconds);
        }
        // It flies, then rests, and flies again when the rest is over or is broken.
        self.flight[group] -= seconds;
        self.rest[group] = if self.flight[group] > 0.0 { wings.rests[1] } else { self.rest[group] - seconds };
        let scared = away.length() < wings.shy * if environment.rushing { 2.0 } else { 1.0 };
        let can_land = || environment.chunks.under(self.home[group].x, self.home[group].z).is_some();
        if self.flight[group] <= 0.0 && (self.rest[group] <= 0.0 || scared || leaving || !can_land()) {
            self.flight[group] = wings.rests[0] * self.random.range(0.6, 1.4);
        }
        let resting = self.flight[group] <= 0.0;

        for slot in animals.slots(group) {
            self.until_change[slot] -= seconds;
            if self.until_change[slot] < 0.0 && !resting {
                self.offset[slot] = self.random.vector();
                self.until_change[slot] = wings.fickle * self.random.range(0.5, 1.5);
            }
            let at = &mut animals.at[slot];
            let pose = &mut animals.pose[slot];
            let under = |at: DVec3| {
                environment.chunks.under(at.x, at.z).map(|ground| ground.height.max(environment.world.spec.water_level))
            };
            let floor = under(*at).unwrap_or(f64::MIN);
            let goal = if resting {
                // It comes down steeply, to keep out of the trees round its clearing.
                let spot = self.home[group] + (self.offset[slot] * wings.spread).as_dvec3();
                spot.with_y(under(spot).unwrap_or(spot.y) + (at.xz().distance(spot.xz()) - 0.3).clamp(0.0, 14.0))
            } else {
                let place = self.place_aloft(group, slot, wings);
                place.with_y(place.y.max(floor + f64::from(0.6 * wings.height)))
            };
            let to_goal = (goal - *at).as_vec3();
            let wanted = if resting {
                (to_goal * 0.9).clamp_length_max(wings.speed)
            } else {
                to_goal.normalize_or_zero()
                    * (to_goal.length() * wings.agility).clamp(0.6 * wings.speed, 1.2 * wings.speed)
            };
            let velocity = &mut self.velocity[slot];
            *velocity = velocity.lerp(wanted, (seconds * wings.agility * if resting { 2.0 } else { 1.0 }).min(1.0));
            *at += (*velocity * seconds).as_dvec3();
            at.y = at.y.max(floor);

            let settled = resting && to_goal.length() < 0.25;
            let gliding = !resting && self.offset[slot].x.abs() < wings.glides && velocity.y < 1.5;
            let state = if settled {
                Flight::Settled
            } else if gliding {
                Flight::Gliding
            } else {
                Flight::Flapping
            };
            wings.animate(pose, *velocity, state, seconds);
        }
    }
}
