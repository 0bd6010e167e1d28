//! Particles round the eye: sunbeams, rain, snow, falling leaves, fireflies, and the rings of fish. They are stateless
//! billboards that wrap around in a box, so a few of them seem to be everywhere.

use super::lists::{DrawLists, Drawable, Frame, Sprite};
use super::sprites::{DROP, GLOW, LEAF, MIN_ALPHA, RING, add, lives, round};
use crate::math::{Rng, hash, ramp};
use crate::shapes::outward;
use crate::shapes::season::SeasonPalette;
use crate::terrain::chunk_of;
use crate::world::place::cabin_plan::CabinPlan;
use crate::world::stream::chunks::{ChunkView, GroundSample};
use glam::{DVec3, Vec3, Vec3Swizzles, vec3};

/// Counts, and half the side of each one's box in metres.
const RAIN_RADIUS: f64 = 25.0;
const BEAM_RADIUS: f64 = 26.0;
const FIREFLIES: i32 = 170;
const FIREFLY_RADIUS: f64 = 30.0;

/// Moves a point by whole boxes until it is in the box of half size `half` around the eye. Particles wrap
/// like this, and so stay put in the world as the player walks through them.
fn wrap_around(point: DVec3, eye: DVec3, half: DVec3) -> DVec3 {
    point - ((point - eye) / (2.0 * half) + 0.5).floor() * 2.0 * half
}

/// The eye's chunk and the eight round it.
struct Nearby<'a> {
    home: [i32; 2],
    chunks: [Option<ChunkView<'a>>; 9],
}

impl Nearby<'_> {
    /// The ground at a point within a chunk's side of the eye.
    fn under(&self, at: DVec3) -> Option<GroundSample> {
        let [i, j] = chunk_of(at.x, at.z);
        let chunk = self.chunks[((j - self.home[1] + 1) * 3 + i - self.home[0] + 1) as usize].as_ref()?;
        Some(GroundSample::of(chunk.tile, at.x, at.z))
    }
}

pub fn list(frame @ &Frame { stream, view, .. }: &Frame, lists: &mut DrawLists) {
    let home = chunk_of(view.eye.x, view.eye.z);
    let chunks = [0, 1, 2, 3, 4, 5, 6, 7, 8].map(|n| stream.chunks.get([home[0] + n % 3 - 1, home[1] + n / 3 - 1]));
    let nearby = Nearby { home, chunks };
    for list in [sunbeams, rain_or_snow, leaves, fireflies, rings] {
        list(frame, &nearby, lists);
    }
}

/// Places on the floor of a wood where a sunbeam may come down. The shader asks the shadow map whether one does.
fn sunbeams(&Frame { world, view, camera, lighting, .. }: &Frame, nearby: &Nearby, lists: &mut DrawLists) {
    let daylight = &lighting.daylight;
    let clear = (1.0 - 0.6 * daylight.night) * ramp(0.7, 0.3, view.air.cloud);
    let strength = (0.2 + 0.12 * daylight.mist) * clear * ramp(0.15, 0.7, lighting.exposure.in_wood);
    if strength <= 0.0 {
        return;
    }
    for beam in 0..view.quality.sunbeams {
        let mut rng = Rng(hash(3, beam, 0));
        let home = DVec3::new(rng.unit(), 0.0, rng.unit()) * 2.0 * BEAM_RADIUS;
        let at = wrap_around(home, view.eye, DVec3::splat(BEAM_RADIUS));
        let Some(GroundSample { height: ground, canopy }) = nearby.under(at) else { continue };
        let foot = camera.local(at.x, ground, at.z);
        let streak = daylight.key * rng.range(3.5, 5.5) as f32 * if world.spec.growth.trees.mixed { 2.0 } else { 1.0 };
        // One that the eye is about to pass through fades first.
        let to_eye = camera.eye - foot;
        let nearness =
            ramp(1.0, 0.7, to_eye.length() / BEAM_RADIUS as f32) * ramp(1.5, 4.0, to_eye.cross(daylight.key).length());
        let alpha = strength * nearness * ramp(0.6, 0.95, canopy as f32);
        if alpha > MIN_ALPHA && camera.frustum.intersects_sphere(foot + streak, streak.length()) {
            let beam = round(foot + streak, rng.range(0.2, 0.75) as f32, 0.0, Vec3::ONE, alpha);
            lists.add(Drawable::Sunbeams.list(), Sprite { streak, ..beam });
        }
    }
}

fn rain_or_snow(&Frame { world, view, camera, lighting, .. }: &Frame, nearby: &Nearby, lists: &mut DrawLists) {
    let daylight = &lighting.daylight;
    let air = view.air;
    let spec = &world.spec;
    let snowing = view.eye.y > spec.altitude.snow || air.season.is_winter();
    let cabins = nearby.chunks.iter().flatten().flat_map(|chunk| chunk.large.cabins());
    let roof =
        cabins.min_by_key(|cabin| (cabin.foot() - view.eye).xz().length() as u32).map(|c| (c.y, CabinPlan::of(&c)));
    let indoors = |at: DVec3| {
        roof.is_some_and(|(floor, plan)| {
            let [u, v] = plan.to_local(at.x, at.z);
            u.abs() < plan.width / 2.0 + 0.4 && v.abs() < plan.depth / 2.0 + 0.4 && at.y < floor + plan.ridge_height()
        })
    };
    let light = daylight.ambient * 2.0 + daylight.direct;
    for drop in 0..(air.rain * view.quality.raindrops as f32) as i32 {
        let mut rng = Rng(hash(1, drop, 0));
        // Half of them keep close, where they can be seen.
        let half = DVec3::new(RAIN_RADIUS, 12.0, RAIN_RADIUS) * if drop % 2 == 0 { 1.0 } else { 0.35 };
        let speed = rng.range(11.0, 16.0) * if snowing { 0.09 } else { 1.0 };
        let start = DVec3::new(rng.unit(), rng.unit(), rng.unit()) * 2.0 * half;
        let flutter = if snowing { 0.3 * (view.seconds * speed + start.x).sin() } else { 0.0 };
        let fallen = DVec3::new(flutter - 0.2 * air.drift[0], -speed * view.seconds, -0.2 * air.drift[1]);
        let at = wrap_around(start + fallen, view.eye, half);
        let Some(GroundSample { height: ground, canopy }) = nearby.under(at) else { continue };
        let caught_by_leaves = rng.unit() < 0.7 * canopy && at.y < ground + 8.0;
        if at.y < ground.max(spec.water_level) || caught_by_leaves || indoors(at) {
            continue;
        }
        let at = camera.near(at);
        let distance = at.distance(camera.eye);
        let flake = round(at, 0.018 + 0.0012 * distance, DROP, light * 3.0, 0.9 * ramp(0.3, 1.0, distance));
        let streak = (Vec3::Y - outward(air.heading) * 0.05 * air.wind) * 0.02 * speed as f32;
        let alpha = 0.42 * ramp(0.6, 2.0, distance) / (1.0 + 0.07 * distance);
        let rain = Sprite { radius: 0.003 + 0.0012 * distance, streak, light, alpha, ..flake };
        add(if snowing { flake } else { rain }, camera, lists);
    }
}

/// Leaves or petals, which tumble down under crowns and a little way downwind.
fn leaves(&Frame { view, camera, .. }: &Frame, nearby: &Nearby, lists: &mut DrawLists) {
    const HALF: DVec3 = DVec3::new(16.0, 5.0, 16.0);
    let &SeasonPalette { falling_color: color, falling_count, .. } = view.air.season.palette();
    for leaf in 0..falling_count {
        let mut rng = Rng(hash(4, leaf, 0));
        let start = DVec3::new(rng.unit(), rng.unit(), rng.unit()) * 2.0 * HALF;
        let spin = view.seconds * rng.range(1.5, 3.0) + start.x;
        let fallen = rng.range(0.5, 0.9) * view.seconds;
        let blown = DVec3::new(0.3 * spin.sin() - 0.1 * view.air.drift[0], -fallen, -0.1 * view.air.drift[1]);
        let at = wrap_around(start + blown, view.eye, HALF);
        let Some(GroundSample { height: ground, canopy }) = nearby.under(at) else { continue };
        let edge = ((at - view.eye) / HALF).abs().max_element() as f32;
        let alpha = ramp(0.05, 0.3, canopy as f32) * ramp(1.0, 0.8, edge) * ramp(9.0, 7.0, (at.y - ground) as f32);
        let albedo = 0.5 * color * vec3(1.0, rng.range(0.5, 1.4) as f32, 1.0).max(color);
        add(round(camera.near(at), 0.045, LEAF + (spin * 0.1).rem_euclid(0.628) as f32, albedo, alpha), camera, lists);
    }
}

/// Rings spread where a fish has risen in still water. Fish rise most when the sun is low.
fn rings(&Frame { world, view, camera, lighting, .. }: &Frame, nearby: &Nearby, lists: &mut DrawLists) {
    let daylight = &lighting.daylight;
    const RADIUS: f64 = 30.0;
    if view.air.season.is_winter() {
        return;
    }
    let rising = (1.0 - view.air.rain) * (0.35 + 0.65 * daylight.lamps);
    for (age, mut rng) in lives(6, 24, view.seconds / 5.0) {
        let at = wrap_around(DVec3::new(rng.unit(), 0.0, rng.unit()) * 2.0 * RADIUS, view.eye, DVec3::splat(RADIUS));
        let Some(GroundSample { height: ground, .. }) = nearby.under(at) else { continue };
        let Some(level) = world.water(at.x, at.z, ground).filter(|level| level - ground > 0.7) else { continue };
        let middle = camera.local(at.x, level, at.z);
        if world.inland_water([at.x, ground, at.z], 0.0).flow != [0.0; 2] {
            continue;
        }
        let alpha =
            ramp(0.0, 0.1, rising - rng.unit() as f32) * ramp(1.0, 0.8, middle.distance(camera.eye) / RADIUS as f32);
        let alpha = alpha * 0.4 * ramp(0.0, 0.03, age) * (1.0 - age);
        add(round(middle, 0.1 + 1.5 * age.sqrt(), RING, daylight.horizon + daylight.ambient, alpha), camera, lists);
    }
}

fn fireflies(&Frame { world, view, camera, lighting, .. }: &Frame, nearby: &Nearby, lists: &mut DrawLists) {
    let spec = &world.spec;
    let dark = ramp(0.06, -0.12, lighting.daylight.sun.y) * (1.0 - view.air.rain);
    if dark <= 0.0 || view.air.season.is_winter() {
        return;
    }
    for fly in 0..FIREFLIES {
        let mut rng = Rng(hash(2, fly, 0));
        let home = DVec3::new(rng.unit(), 0.0, rng.unit()) * 2.0 * FIREFLY_RADIUS;
        let mut wave = |slowest, fastest| (view.seconds * rng.range(slowest, fastest) + rng.range(0.0, 7.0)).sin();
        let stray = DVec3::new(wave(0.2, 0.5), 0.0, wave(0.2, 0.5)) * 1.5;
        let at = wrap_around(home + stray, view.eye, DVec3::splat(FIREFLY_RADIUS));
        let habitat = spec.water_level - 0.5..spec.altitude.subalpine;
        let Some(ground) = nearby.under(at).filter(|ground| habitat.contains(&ground.height)) else { continue };
        let at = camera.local(at.x, ground.height + 1.3 + 0.7 * wave(0.3, 0.8), at.z);
        let distance = at.distance(camera.eye);
        let alpha = dark * ramp(-0.3, 0.6, wave(0.8, 1.8) as f32) * ramp(1.0, 0.75, distance / FIREFLY_RADIUS as f32);
        add(round(at, 0.07 + 0.006 * distance, GLOW, vec3(0.9, 1.2, 0.08), alpha), camera, lists);
    }
}
