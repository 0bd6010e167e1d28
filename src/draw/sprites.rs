//! Smoke, rain, snow, fireflies and orbs. None has any state: each particle's place is worked out from the
//! clock and its own dice, so a shot is the same every time.

use super::batches::{Instance, list};
use super::daylight::ramp;
use super::scene::Scene;
use super::view::View;
use crate::world::cabin::Plan;
use crate::world::math::{Dice, hash};
use crate::world::stream::Stream;
use crate::world::things::Thing;
use crate::world::tile::Tile;
use crate::world::{World, chunk_of};
use glam::{DVec3, Vec3, Vec4, vec3, vec4};

/// Shapes, as `shaders/sprite.glsl` knows them.
pub const DROP: f32 = 0.0;
pub const PUFF: f32 = 1.0;
pub const GLOW: f32 = 2.0;

const PUFFS: u32 = 20;
const PUFF_LIFE: f64 = 7.0;
const PUFF_RISE: f32 = 2.2;
const PUFF_SIZE: [f32; 2] = [0.4, 3.5];
const RAIN_REACH: f64 = 25.0;
const FIREFLIES: u32 = 170;
const FIREFLY_REACH: f64 = 30.0;

/// Moves a point by whole boxes until it is in the box of half size `half` around the eye. Particles wrap
/// like this, and so stay put in the world as the player walks through them.
fn wrap_around(point: DVec3, eye: DVec3, half: DVec3) -> DVec3 {
    point - ((point - eye) / (2.0 * half) + 0.5).floor() * 2.0 * half
}

impl Scene {
    fn sprite(&mut self, at: Vec3, radius: f32, pose: Vec4, light: Vec3, alpha: f32) {
        if alpha > 0.004 && self.camera.sees(at, radius + 0.5) {
            self.lists.add(list::SPRITES, 0, Instance { place: at.extend(radius), pose, tint: light.extend(alpha) });
        }
    }

    pub(super) fn orb(&mut self, orb: &Thing, reach: f32, view: &View) {
        let beat = (view.seconds * 1.4 + orb.turn()).sin() as f32;
        let at = self.camera.local(orb.x, orb.y, orb.z) + Vec3::Y * 0.08 * beat;
        let alpha = ramp(reach, 0.7 * reach, at.distance(self.camera.eye));
        self.sprite(at, 0.6 + 0.04 * beat, Vec4::W * GLOW, vec3(0.12, 1.1, 1.5), alpha);
    }

    /// Puffs rise from each chimney, spread, and lean with the wind. Heavy rain puts them out.
    pub(super) fn smoke(&mut self, view: &View) {
        let (air, day) = (view.air, self.daylight);
        let downwind = vec3(air.heading.cos(), 0.0, air.heading.sin()) * air.wind;
        for index in 0..self.cabins.len() {
            let (cabin, plan) = (self.cabins[index], Plan::of(&self.cabins[index]));
            let [x, y, z] = plan.chimney();
            let [x, z] = plan.to_world([x, z]);
            let top = self.camera.local(x, cabin.y + y, z);
            let strength = 0.4
                * ramp(0.85, 0.3, air.rain)
                * ramp(1.0, 0.8, top.distance(self.camera.eye) / view.quality.buildings);
            for puff in 0..PUFFS {
                let lives = view.seconds / PUFF_LIFE + f64::from(puff) / f64::from(PUFFS);
                let (age, mut dice) = (lives.fract() as f32, Dice(hash(cabin.seed, puff as i32, lives as i32)));
                let (stray, seconds) =
                    (vec3(dice.range(-1.0, 1.0) as f32, 0.0, dice.range(-1.0, 1.0) as f32), age * PUFF_LIFE as f32);
                // Puffs leave slowly and gather speed, which keeps the plume joined to the chimney.
                let at = top
                    + Vec3::Y * PUFF_RISE * seconds * (0.35 + 0.65 * age)
                    + downwind * 0.7 * seconds * age
                    + stray * age;
                let radius = (PUFF_SIZE[0] + (PUFF_SIZE[1] - PUFF_SIZE[0]) * age) * 0.75;
                let alpha = strength * ramp(0.0, 0.02, age) * (1.0 - age) * (1.6 - age);
                self.sprite(
                    at,
                    radius,
                    vec4(dice.range(0.0, 9.0) as f32, 0.0, 0.0, PUFF),
                    (day.ambient + day.direct * 0.45) * 0.45,
                    alpha,
                );
            }
        }
    }

    /// Rain or snow, and fireflies on dry nights.
    pub(super) fn weather(&mut self, world: &World, stream: &Stream, view: &View) {
        let (air, day, spec) = (view.air, self.daylight, &world.spec);
        let home = chunk_of(view.eye.x, view.eye.z);
        let nearby: [_; 9] =
            std::array::from_fn(|n| stream.chunks.get([home[0] + n as i32 % 3 - 1, home[1] + n as i32 / 3 - 1]));
        // The ground's height and the share under crowns at a point.
        let under = |at: DVec3| {
            let [i, j] = chunk_of(at.x, at.z);
            let tile = &nearby[((j - home[1] + 1) * 3 + i - home[0] + 1) as usize]?.tile;
            let (u, v) = (at.x - tile.corner()[0], at.z - tile.corner()[1]);
            Some((tile.ground(u, v), f64::from(tile.surface[Tile::nearest(u, v)][2]) / 255.0))
        };

        let snowing = view.eye.y > spec.altitude.snow;
        let roof = nearby.iter().flatten().flat_map(|chunk| chunk.large.cabins());
        let roof = roof
            .min_by_key(|cabin| (cabin.x - view.eye.x).hypot(cabin.z - view.eye.z) as u32)
            .map(|cabin| (cabin.y, Plan::of(&cabin)));
        let indoors = |at: DVec3| {
            roof.is_some_and(|(floor, plan)| {
                let [u, v] = plan.to_local(at.x, at.z);
                u.abs() < plan.width / 2.0 + 0.4
                    && v.abs() < plan.depth / 2.0 + 0.4
                    && at.y < floor + plan.ridge_height()
            })
        };
        for drop in 0..(air.rain * view.quality.raindrops as f32) as i32 {
            let mut dice = Dice(hash(1, drop, 0));
            // Half of them keep close, where they can be seen.
            let half = DVec3::new(RAIN_REACH, 12.0, RAIN_REACH) * if drop % 2 == 0 { 1.0 } else { 0.35 };
            let speed = dice.range(11.0, 16.0) * if snowing { 0.09 } else { 1.0 };
            let start = DVec3::new(dice.unit(), dice.unit(), dice.unit()) * 2.0 * half;
            let flutter = if snowing { 0.3 * (view.seconds * speed + start.x).sin() } else { 0.0 };
            let at = wrap_around(
                start + DVec3::new(flutter - 0.2 * air.drift[0], -speed * view.seconds, -0.2 * air.drift[1]),
                view.eye,
                half,
            );
            let Some((ground, crowns)) = under(at) else { continue };
            if at.y < ground.max(spec.water_level) || (dice.unit() < 0.7 * crowns && at.y < ground + 8.0) || indoors(at)
            {
                continue;
            }
            let (at, light) = (self.camera.local(at.x, at.y, at.z), day.ambient * 2.0 + day.direct);
            let (distance, slant) =
                (at.distance(self.camera.eye), vec3(air.heading.cos(), 0.0, air.heading.sin()) * -0.05 * air.wind);
            if snowing {
                self.sprite(at, 0.018 + 0.0012 * distance, Vec4::W * DROP, light * 3.0, 0.9 * ramp(0.3, 1.0, distance));
            } else {
                let alpha = 0.42 * ramp(0.6, 2.0, distance) / (1.0 + 0.07 * distance);
                self.sprite(
                    at,
                    0.003 + 0.0012 * distance,
                    ((Vec3::Y + slant) * 0.02 * speed as f32).extend(DROP),
                    light,
                    alpha,
                );
            }
        }

        let dark = ramp(0.06, -0.12, day.sun.y) * (1.0 - air.rain);
        for fly in 0..if dark > 0.0 { FIREFLIES as i32 } else { 0 } {
            let mut dice = Dice(hash(2, fly, 0));
            let home = DVec3::new(dice.unit(), 0.0, dice.unit()) * 2.0 * FIREFLY_REACH;
            let mut wave =
                |slowest, fastest| (view.seconds * dice.range(slowest, fastest) + dice.range(0.0, 7.0)).sin();
            let at = wrap_around(
                home + DVec3::new(wave(0.2, 0.5), 0.0, wave(0.2, 0.5)) * 1.5,
                view.eye,
                DVec3::splat(FIREFLY_REACH),
            );
            let Some((ground, _)) =
                under(at).filter(|&(ground, _)| ground > spec.water_level - 0.5 && ground < spec.altitude.subalpine)
            else {
                continue;
            };
            let at = self.camera.local(at.x, ground + 1.3 + 0.7 * wave(0.3, 0.8), at.z);
            let distance = at.distance(self.camera.eye);
            let alpha =
                dark * ramp(-0.3, 0.6, wave(0.8, 1.8) as f32) * ramp(1.0, 0.75, distance / FIREFLY_REACH as f32);
            self.sprite(at, 0.07 + 0.006 * distance, Vec4::W * GLOW, vec3(0.9, 1.2, 0.08), alpha);
        }
    }
}
