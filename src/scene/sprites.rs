//! Billboard sprites, and the particles that belong to a thing: orbs, smoke, windows and fire. None has any state:
//! each one's position follows from the clock and its own RNG, so a shot is the same every time.

use super::camera::Camera;
use super::caves::CAVE_DRAW_DISTANCE;
use super::lists::{DrawLists, Drawable, Frame, Sprite};
use crate::math::{Rng, hash, ramp};
use crate::shapes::outward;
use crate::terrain::LandmarkKind;
use crate::world::place::cabin_plan::CabinPlan;
use crate::world::place::cabins;
use crate::world::place::things::Collected;
use crate::world::{Kind, Thing};
use glam::{Vec3, vec3};

/// Shapes, as `shaders/sprite.glsl` knows them.
pub const DROP: f32 = 0.0;
pub const PUFF: f32 = 1.0;
pub const GLOW: f32 = 2.0;
pub const LEAF: f32 = 3.0;
pub const RING: f32 = 4.0;
pub const WAKE: f32 = 5.0;
pub const FALL: f32 = 6.0;

/// Anything fainter rounds to nothing in 8 bits.
pub const MIN_ALPHA: f32 = 0.004;

/// Of a chimney's smoke: puffs at once, their life in seconds, their rise in m/s, and their first and last size in
/// metres.
const PUFFS: i32 = 20;
const PUFF_LIFE: f64 = 7.0;
const PUFF_RISE: f32 = 2.2;
const PUFF_SIZE: [f32; 2] = [0.4, 3.5];

pub(super) fn round(middle: Vec3, radius: f32, shape: f32, light: Vec3, alpha: f32) -> Sprite {
    Sprite { middle, radius, streak: Vec3::ZERO, shape, light, alpha }
}

pub(super) fn add(sprite: Sprite, camera: &Camera, lists: &mut DrawLists) {
    if sprite.alpha > MIN_ALPHA && camera.frustum.intersects_sphere(sprite.middle, sprite.radius + 0.5) {
        lists.add(Drawable::Sprites.list(), sprite);
    }
}

/// So many particles that are born by turns, after some `lifetimes`: each one's age from 0 to 1, and this life's RNG.
pub(super) fn lives(seed: u32, count: i32, lifetimes: f64) -> impl Iterator<Item = (f32, Rng)> {
    (0..count).map(move |n| {
        let lived = lifetimes + f64::from(n) / f64::from(count);
        (lived.fract() as f32, Rng(hash(seed, n, lived as i32)))
    })
}

/// The orbs of the surface or, from underground, those of the cave route.
pub fn orbs(&Frame { world, stream, view, camera, .. }: &Frame, gathered: &Collected, lists: &mut DrawLists) {
    let underground = world.has_caves() && view.depth > 0.0;
    let draw_distance = if underground { 0.8 * CAVE_DRAW_DISTANCE as f32 } else { view.quality.props() };
    let add_orb = |orb: Thing| {
        if gathered.holds(&orb) {
            return;
        }
        let beat = (view.seconds * 1.4 + orb.rotation()).sin() as f32;
        let at = camera.near(orb.foot()) + Vec3::Y * 0.08 * beat;
        let alpha = ramp(draw_distance, 0.7 * draw_distance, at.distance(camera.eye));
        add(round(at, 0.6 + 0.04 * beat, GLOW, vec3(0.12, 1.1, 1.5), alpha), camera, lists);
    };
    if underground {
        let route = world.caves().and_then(|caves| caves.route_at(view.eye.x, view.eye.z));
        route.into_iter().flat_map(|route| route.orbs()).for_each(add_orb);
    } else {
        let chunks = stream.chunks.around([view.eye.x, view.eye.z], draw_distance.into());
        chunks.flat_map(|chunk| chunk.props.iter()).filter(|thing| thing.kind == Kind::Orb).for_each(add_orb);
    }
}

/// Puffs rise from each chimney, spread, and lean with the wind. Heavy rain puts them out.
pub fn smoke(&Frame { view, camera, lighting, .. }: &Frame, cabins: &[Thing], lists: &mut DrawLists) {
    let daylight = &lighting.daylight;
    let downwind = outward(view.air.heading) * view.air.wind;
    let light = (daylight.ambient + daylight.direct * 0.45) * 0.45;
    for cabin in cabins {
        let plan = CabinPlan::of(cabin);
        let [x, y, z] = plan.chimney();
        let [x, z] = plan.to_world([x, z]);
        let top = camera.local(x, cabin.y + y, z);
        let nearness = ramp(1.0, 0.8, top.distance(camera.eye) / view.quality.buildings);
        for (age, mut rng) in lives(cabin.seed, PUFFS, view.seconds / PUFF_LIFE) {
            let stray = vec3(rng.range(-1.0, 1.0) as f32, 0.0, rng.range(-1.0, 1.0) as f32);
            // Puffs leave slowly and gather speed, which keeps the plume joined to the chimney.
            let speed = Vec3::Y * PUFF_RISE * (0.35 + 0.65 * age) + downwind * 0.7 * age;
            let at = top + (speed * PUFF_LIFE as f32 + stray) * age;
            let radius = (PUFF_SIZE[0] + (PUFF_SIZE[1] - PUFF_SIZE[0]) * age) * 0.75;
            let alpha =
                0.4 * ramp(0.85, 0.3, view.air.rain) * nearness * ramp(0.0, 0.02, age) * (1.0 - age) * (1.6 - age);
            add(round(at, radius, PUFF + rng.range(0.0, 0.9) as f32, light, alpha), camera, lists);
        }
    }
}

/// A hut's lit window, as a point of light that shows across a valley.
pub fn windows(&Frame { world, view, camera, lighting, .. }: &Frame, lists: &mut DrawLists) {
    /// In metres: it takes over from the hut's own glass between the first two, and fades out by the third.
    const SEEN: [f32; 3] = [50.0, 140.0, 3000.0];
    let Some(network) = world.terrain.trails().filter(|_| lighting.daylight.lamps > 0.0) else { return };
    network.each_built(|trails| {
        for hut in trails.landmarks.iter().filter(|landmark| landmark.kind == LandmarkKind::Hut) {
            let at = camera.near(hut.at) + Vec3::Y * 1.6;
            let distance = at.distance(camera.eye);
            let clearness = ramp(SEEN[2], 0.0, distance * (1.0 + 3.0 * view.air.rain));
            let alpha = lighting.daylight.lamps * ramp(SEEN[0], SEEN[1], distance) * clearness;
            // It stands clear of the walls, and of far ground that is drawn too high.
            let at = at.move_towards(camera.eye, 4.0 + 0.03 * distance);
            add(round(at, 0.02 * distance, GLOW, vec3(4.0, 0.4, 0.04), 1.6 * alpha), camera, lists);
        }
    });
}

/// Flames rise, shrink and redden in each hearth that is near.
pub fn fires(&Frame { world, view, camera, .. }: &Frame, cabins: &[Thing], lists: &mut DrawLists) {
    for cabin in cabins.iter().filter(|cabin| cabin.foot().distance(view.eye) < 30.0) {
        let hearth = camera.near(cabins::fire(world, cabin));
        for (age, mut rng) in lives(5, 22, view.seconds * 1.5) {
            let stray = vec3(rng.range(-0.11, 0.11) as f32, 0.0, rng.range(-0.11, 0.11) as f32) * (1.0 - 0.6 * age);
            let light = vec3(3.0, 0.45, 0.04).lerp(vec3(1.0, 0.04, 0.0), age);
            let alpha = ramp(0.0, 0.15, age) * (1.0 - age);
            let flame = round(hearth + stray + Vec3::Y * 0.4 * age, 0.07 * (1.1 - age), DROP, light, alpha);
            add(Sprite { streak: Vec3::Y * 0.12, ..flame }, camera, lists);
        }
    }
}
