//! Steering. What keeps to the ground or the water feeds and wanders, watches a player who is near, and flees one who
//! is too near or too fast. What flies seeks its own place in a flock that circles its home, and now and then settles.
//! What climbs darts about a trunk, and keeps that between itself and a player who is near.

use super::habits::{Conditions, FlightModel, Gait, HABITS};
use crate::game::collide;
use crate::game::player::Player;
use crate::scene::lists::AnimalInstance;
use crate::shapes::Random;
use crate::shapes::trees::look;
use crate::world::species::Form;
use crate::world::stream::chunks::ChunkPool;
use crate::world::{Thing, World};
use glam::{DVec2, DVec3, Vec2Swizzles, Vec3, Vec3Swizzles, vec3};
use std::f32::consts::{PI, TAU};

/// Seconds for which it flees.
const FRIGHT: f32 = 4.0;
/// A swimmer keeps to water at least this many metres deep, and a walker this far above it.
const AFLOAT: f64 = 0.3;
const ASHORE: f64 = 0.15;

/// All that an animal knows.
pub struct Environment<'a> {
    pub world: &'a World,
    pub chunks: &'a ChunkPool,
    pub conditions: Conditions,
    /// The player's feet, the way they face, and whether they are moving fast.
    pub player: DVec3,
    pub ahead: DVec2,
    pub rushing: bool,
    /// Their eye, and the unit vector along which it looks.
    pub eye: DVec3,
    pub gaze: DVec3,
}

impl<'a> Environment<'a> {
    pub fn of(world: &'a World, chunks: &'a ChunkPool, player: &Player, conditions: Conditions) -> Self {
        let Player { feet, pitch, .. } = *player;
        let ahead = player.heading();
        let (up, level) = pitch.to_radians().sin_cos();
        let gaze = DVec3::new(level * ahead.x, up, level * ahead.y);
        Self { world, chunks, conditions, player: feet, ahead, rushing: player.is_rushing(), eye: player.eye(), gaze }
    }
}

/// The most animals in a group.
pub const MEMBERS: usize = 18;

/// Some animals of one species, as a struct-of-arrays.
#[derive(Clone, Default)]
pub struct Group {
    /// Its row of `HABITS` and of `ANIMALS`.
    pub species: usize,
    pub members: usize,
    /// Where it keeps to, the seconds it is yet to be in flight, and those left of a rest.
    pub home: DVec3,
    pub flight: f32,
    pub rest: f32,
    /// In radians: how far round its circle a flock begins.
    pub phase: f64,
    /// In metres, at a climber's home.
    pub trunk_radius: f64,
    pub at: [DVec3; MEMBERS],
    pub pose: [AnimalInstance; MEMBERS],
    /// For each animal: its place in the group, the seconds until it picks another, and how it is moving.
    pub offset: [Vec3; MEMBERS],
    pub until_change: [f32; MEMBERS],
    pub velocity: [Vec3; MEMBERS],
}

/// The angle from one rotation to another, the short way round, in radians.
fn swing(from: f32, to: f32) -> f32 {
    (to - from + PI).rem_euclid(TAU) - PI
}

/// Moves a value some of the way to another: about two thirds of it in `1 / rate` seconds.
fn ease(value: &mut f32, to: f32, rate: f32, seconds: f32) {
    *value += (to - *value) * (rate * seconds).min(1.0);
}

fn direction_of(rotation: f32) -> DVec2 {
    DVec2::from_angle(rotation.into()).yx()
}

fn rotation_of(direction: DVec2) -> f32 {
    direction.x.atan2(direction.y) as f32
}

impl Gait {
    /// The height at which it would be, over ground and water at these heights, if it may be there.
    fn footing(&self, ground: f64, water: f64) -> Option<f64> {
        if self.swims {
            (water - ground > AFLOAT).then_some(water)
        } else {
            (ground - water > ASHORE).then_some(ground)
        }
    }

    /// `footing` in the loaded chunks. Beyond them nothing moves.
    fn footing_at(&self, Environment { world, chunks, .. }: &Environment, at: DVec2) -> Option<f64> {
        let ground = chunks.under(at.x, at.y)?.height;
        let soil = chunks.soil(world, at.x, at.y)?;
        if !self.swims && soil.slope >= self.steepest {
            return None;
        }
        let water = if soil.over_water > 2.0 { f64::MIN } else { world.water_table(at.x, at.y, ground) };
        self.footing(ground, water)
    }

    /// Obstacle avoidance: the clear heading that is nearest to a `wanted` one.
    fn steer(&self, environment: &Environment, at: DVec3, wanted: f32, speed: f32) -> Option<f32> {
        let is_clear = |rotation: &f32| {
            [0.5, 1.0].into_iter().all(|share| {
                let ahead = at.xz() + direction_of(*rotation) * f64::from(share * (1.4 + 0.3 * speed));
                self.footing_at(environment, ahead).is_some()
                    && collide::around_things(environment.world, environment.chunks, at, ahead) == ahead
            })
        };
        [0.0, 0.4, -0.4, 0.8, -0.8, 1.3, -1.3, 2.0, -2.0, 3.1].into_iter().map(|aside| wanted + aside).find(is_clear)
    }

    /// Where the `n`th of a group spawns.
    pub fn first_place(&self, world: &World, home: DVec3, n: usize, pose: &mut AnimalInstance) -> Option<DVec3> {
        let at = home.xz() + direction_of(2.4 * n as f32) * self.spacing * (n as f64).sqrt();
        let [ground, ahead] = [at, at + direction_of(pose.rotation) * 0.5].map(|at| world.ground(at.x, at.y));
        if !self.swims {
            pose.pitch = (2.0 * (ahead - ground)).atan() as f32;
            pose.bow = f32::from(pose.phase > 2.5);
        }
        self.footing(ground, world.water_table(at.x, at.y, ground)).map(|y| DVec3::new(at.x, y, at.y))
    }
}

impl FlightModel {
    /// Turns a pose along its velocity, banks it, and beats or folds its wings.
    fn animate(&self, pose: &mut AnimalInstance, velocity: Vec3, settled: bool, gliding: bool, seconds: f32) {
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
        ease(&mut pose.effort, f32::from(!settled && !gliding), 6.0, seconds);
        pose.phase = (pose.phase + TAU * seconds * if settled { 0.5 + pose.coat } else { self.beats }) % TAU;
    }
}

impl Group {
    pub fn walk(&mut self, gait: &Gait, environment: &Environment, random: &mut Random, seconds: f32) {
        let shy = gait.shy[usize::from(environment.rushing)].into();
        let alarmed = self.at[..self.members].iter().any(|at| at.distance(environment.player) < shy);
        self.flight = if alarmed { FRIGHT } else { self.flight - seconds };
        let fleeing = self.flight > 0.0;
        if fleeing {
            self.home = self.at[0];
        }
        for slot in 0..self.members {
            let at = &mut self.at[slot];
            let pose = &mut self.pose[slot];
            self.until_change[slot] -= seconds;
            if self.until_change[slot] < 0.0 {
                self.offset[slot] = random.vector();
                self.until_change[slot] = random.range(2.0, 7.0);
            }
            // The y of its random vector picks what it does: it wanders if that is low, looks about if high, and else
            // feeds.
            let whim = self.offset[slot];
            let to_player = (environment.player - *at).xz();
            let to_goal = (self.home - *at).xz() + whim.xz().as_dvec2() * (3.0 + 2.0 * gait.spacing);
            let watching = !fleeing && at.distance(environment.player) < gait.watches.into();
            let ambling = !watching && whim.y < if gait.swims { 0.4 } else { -0.4 } && to_goal.length() > 1.0;
            let wanted = if fleeing { rotation_of(-to_player) + 0.4 * whim.x } else { rotation_of(to_goal) };

            let mut speed = self.velocity[slot].x;
            let course = (fleeing || ambling).then(|| gait.steer(environment, *at, wanted, speed)).flatten();
            let astray = course.map_or(0.0, |course| swing(pose.rotation, course));
            let pace = course.map_or(0.0, |_| gait.speeds[usize::from(fleeing)] / (1.0 + astray * astray));
            let pace = if gait.burrows { pace * pose.scale } else { pace };
            let nimble = seconds * if fleeing { 5.0 } else { 1.3 };
            pose.rotation += astray.clamp(-nimble, nimble);
            ease(&mut speed, pace, 4.0, seconds);
            if speed > 0.01 {
                let step = at.xz() + direction_of(pose.rotation) * f64::from(speed * seconds);
                let step = collide::around_things(environment.world, environment.chunks, *at, step);
                match gait.footing_at(environment, step) {
                    Some(y) => *at = DVec3::new(step.x, y, step.y),
                    None => speed = 0.0,
                }
                let ahead = gait.footing_at(environment, at.xz() + direction_of(pose.rotation) * 0.5).unwrap_or(at.y);
                ease(&mut pose.pitch, (2.0 * (ahead - at.y)).atan() as f32, 8.0, seconds);
            }
            self.velocity[slot].x = speed;

            let hurry = ((speed - gait.speeds[0]) / (gait.speeds[1] - gait.speeds[0])).clamp(0.0, 1.0);
            let stride = gait.strides[0] + (gait.strides[1] - gait.strides[0]) * hurry.sqrt();
            let moving = (speed / gait.speeds[0]).min(1.0);
            pose.phase = (pose.phase + TAU * speed * seconds / stride) % TAU;
            let galloping = if gait.swims { 0.0 } else { (3.0 * hurry).min(1.0) };
            let bounding = if gait.hops { moving } else { galloping };
            pose.effort = moving + bounding;
            let feeding = !watching && course.is_none() && whim.y < 0.65;
            ease(&mut pose.bow, f32::from(feeding), if watching { 5.0 } else { 2.0 }, seconds);
            let gaze = if watching {
                swing(pose.rotation, rotation_of(to_player)).clamp(-1.5, 1.5)
            } else {
                0.5 * whim.z * (1.0 - moving)
            };
            ease(&mut pose.gaze, gaze, 3.0, seconds);
            if gait.burrows {
                ease(&mut pose.scale, f32::from(!fleeing), if fleeing { 4.0 } else { 1.5 }, seconds);
                ease(&mut pose.pitch, if watching { 1.2 } else { 0.0 }, 5.0, seconds);
                // Sitting up, it still looks ahead.
                pose.bow = pose.bow.max(pose.pitch);
            }
        }
    }

    /// Makes its home a tall, straight trunk within 5 m, and returns where it is on that.
    pub fn first_place_on_trunk(&mut self, environment: &Environment) -> Option<DVec3> {
        let Environment { world, chunks, conditions, .. } = environment;
        let trees = chunks.around(self.home.xz().into(), 0.0).flat_map(|chunk| chunk.large.iter());
        // Its lean is as in shaders/lib/wind.glsl.
        let suits = |tree: &Thing| {
            tree.kind.is_tree() && world.form_of(tree) == Form::Close && (5.0 * tree.rotation()).fract() < 0.5
        };
        let tree = trees.filter(suits).find(|tree| tree.foot().distance(self.home) < 5.0)?;
        let look = look(world, &tree, conditions.season);
        self.home = tree.foot();
        self.trunk_radius = 0.88 * world.trunk_radius(&tree) * f64::from(look.girth);
        self.pose[0].pitch = PI / 2.0;
        Some(self.on_trunk(2.0))
    }

    fn on_trunk(&self, height: f32) -> DVec3 {
        let out = -direction_of(self.pose[0].rotation) * self.trunk_radius;
        self.home + DVec3::new(out.x, height.into(), out.y)
    }

    pub fn climb(&mut self, environment: &Environment, random: &mut Random, seconds: f32) {
        self.until_change[0] -= seconds;
        if self.until_change[0] < 0.0 {
            self.offset[0] = random.vector();
            self.until_change[0] = random.range(0.6, 2.5);
        }
        let from_player = (self.home - environment.player).xz();
        let is_shy = from_player.length() < 3.0;
        let side = rotation_of(if is_shy { -from_player } else { from_player }) + 1.2 * self.offset[0].x;
        let pose = &mut self.pose[0];
        pose.rotation += swing(pose.rotation, side).clamp(-4.0 * seconds, 4.0 * seconds);
        let mut height = (self.at[0].y - self.home.y) as f32;
        ease(&mut height, 2.2 + 0.8 * self.offset[0].y + f32::from(is_shy), 4.0, seconds);
        self.at[0] = self.on_trunk(height);
    }

    fn place_aloft(&self, slot: usize, wings: &FlightModel, clock: f64) -> DVec3 {
        let home = self.home;
        let angle = clock * f64::from(0.7 * wings.speed / wings.circle) + self.phase;
        let wheel =
            DVec3::new(angle.cos(), 0.15 * (0.63 * angle).sin(), angle.sin() * (0.8 + 0.3 * (0.37 * angle).sin()));
        let own = self.offset[slot] * vec3(1.0, 0.4, 1.0) * wings.spread + Vec3::Y * wings.height;
        home + wheel * f64::from(wings.circle) + own.as_dvec3()
    }

    pub fn first_place_aloft(&mut self, slot: usize, wings: &FlightModel, random: &mut Random, clock: f64) -> DVec3 {
        self.flight = wings.rests[0] * random.range(0.3, 1.0);
        self.until_change[slot] = self.until_change[slot].min(wings.fickle);
        let angle = (clock * f64::from(0.7 * wings.speed / wings.circle) + self.phase) as f32;
        self.velocity[slot] = vec3(-angle.sin(), 0.0, angle.cos()) * wings.speed * 0.7;
        let pose = &mut self.pose[slot];
        pose.rotation = -angle;
        pose.effort = 1.0 - wings.glides;
        pose.coat = pose.phase / TAU;
        self.place_aloft(slot, wings, clock)
    }

    /// The `clock` is in seconds since the land was populated.
    pub fn fly(
        &mut self,
        wings: &FlightModel,
        environment: &Environment,
        random: &mut Random,
        clock: f64,
        seconds: f32,
    ) {
        let away = self.home - environment.player;
        let leaving = !(HABITS[self.species].hours)(&environment.conditions);
        if leaving {
            self.home +=
                (away.with_y(0.0).normalize_or_zero() + 0.2 * DVec3::Y) * f64::from(0.4 * wings.speed * seconds);
        }
        // It flies, then rests, and flies again when the rest is over or is broken.
        self.flight -= seconds;
        self.rest = if self.flight > 0.0 { wings.rests[1] } else { self.rest - seconds };
        let scared = away.length() < wings.shy * if environment.rushing { 2.0 } else { 1.0 };
        let can_land = || environment.chunks.under(self.home.x, self.home.z).is_some();
        if self.flight <= 0.0 && (self.rest <= 0.0 || scared || leaving || !can_land()) {
            self.flight = wings.rests[0] * random.range(0.6, 1.4);
        }
        let resting = self.flight <= 0.0;

        for slot in 0..self.members {
            self.until_change[slot] -= seconds;
            if self.until_change[slot] < 0.0 && !resting {
                self.offset[slot] = random.vector();
                self.until_change[slot] = wings.fickle * random.range(0.5, 1.5);
            }
            let place = self.place_aloft(slot, wings, clock);
            let at = &mut self.at[slot];
            let pose = &mut self.pose[slot];
            let under = |at: DVec3| {
                environment.chunks.under(at.x, at.z).map(|ground| ground.height.max(environment.world.spec.water_level))
            };
            let floor = under(*at).unwrap_or(f64::MIN);
            let goal = if resting {
                // It comes down steeply, to keep out of the trees round its clearing.
                let spot = self.home + (self.offset[slot] * wings.spread).as_dvec3();
                spot.with_y(under(spot).unwrap_or(spot.y) + (at.xz().distance(spot.xz()) - 0.3).clamp(0.0, 14.0))
            } else {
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
            wings.animate(pose, *velocity, settled, gliding, seconds);
        }
    }
}
