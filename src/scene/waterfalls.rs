//! White water, as sprites: a ribbon down each waterfall with spray at its foot, and a wake behind each river stone.

use crate::math::{Rng, hash, ramp};
use crate::terrain::water::waterfalls::{POINTS, Waterfall};
use crate::world::Kind;
use crate::world::kind::IN_STILL_WATER;
use glam::{Vec3, vec3};
use super::instances::Sprite;
use super::lists::{DrawLists, Drawable, Frame};
use super::sprites::{FALL, PUFF, WAKE, add, round};

/// The draw distances of ribbons, of spray and of wakes, in metres.
const RIBBONS: f32 = 3600.0;
const SPRAY: f32 = 500.0;
const WAKES: f32 = 60.0;
/// Puffs of spray at once, and their life in seconds.
const PUFFS: i32 = 14;
const PUFF_LIFE: f64 = 3.5;

pub fn list(frame @ &Frame { world, stream, view, culler, .. }: &Frame, lists: &mut DrawLists) {
    if !world.terrain.traits.has_inland_water {
        return;
    }
    let camera = &culler.camera;
    for chunk in stream.chunks.around([view.eye.x, view.eye.z], WAKES.into()) {
        for stone in
            chunk.props.iter().filter(|thing| thing.kind == Kind::RiverStone && thing.variant != IN_STILL_WATER)
        {
            // A river stone faces downstream.
            let (sin, cos) = (stone.rotation() as f32).sin_cos();
            let streak = vec3(sin, 0.0, cos) * 3.0 * stone.scale as f32;
            let middle = camera.near(stone.foot()) + 0.55 * streak;
            let alpha = ramp(WAKES, 0.6 * WAKES, middle.distance(camera.eye));
            let wake = round(middle, 1.5 * stone.scale as f32, WAKE + 0.9 * stone.variation()[0], Vec3::ONE, alpha);
            add(Sprite { streak, ..wake }, camera, lists);
        }
    }
    world.terrain.each_waterfall(|fall| {
        let middle = camera.near(fall.course[POINTS / 2]);
        let distance = middle.distance(camera.eye);
        if distance < RIBBONS && camera.frustum.intersects_sphere(middle, 1.2 * fall.height() as f32 + 12.0) {
            ribbon(frame, fall, ramp(RIBBONS, 0.75 * RIBBONS, distance), lists);
            spray(frame, fall, lists);
        }
    });
}

/// Pieces that overlap by half, so that they bend with no gap. A far one is never much thinner than a pixel.
fn ribbon(&Frame { view, culler, .. }: &Frame, fall: &Waterfall, alpha: f32, lists: &mut DrawLists) {
let camera = &culler.camera;
    let pixel = 2.0 * camera.axes[1].length() / view.size[1] as f32;
    for n in 1..POINTS {
        let middle = camera.near(fall.course[n]);
        let streak = (fall.course[n - 1] - fall.course[(n + 1).min(POINTS - 1)]).as_vec3();
        let streak = if n + 1 < POINTS { streak / 2.0 } else { streak };
        let half_width = fall.half_width as f32 * (1.5 + 0.12 * n as f32);
        let radius = half_width.max(1.2 * pixel * middle.distance(camera.eye));
        let piece = round(middle, radius, FALL + 0.1 * n as f32, Vec3::ONE, alpha * (half_width / radius).sqrt());
        lists.add(Drawable::Sprites.list(), Sprite { streak, ..piece });
    }
}

fn spray(&Frame { view, culler, lighting, .. }: &Frame, fall: &Waterfall, lists: &mut DrawLists) {
let camera = &culler.camera;
let daylight = &lighting.daylight;
    let foot = camera.near(fall.foot());
    let size = (1.5 + 0.05 * fall.height() as f32).min(5.0);
    let light = daylight.ambient * 1.3 + daylight.direct * 0.4;
    for puff in 0..PUFFS {
        let lives = view.seconds / PUFF_LIFE + f64::from(puff) / f64::from(PUFFS);
        let mut rng = Rng(hash(8, puff, lives as i32));
        let age = lives.fract() as f32;
        let way = vec3(rng.range(-1.0, 1.0) as f32, rng.range(0.5, 1.6) as f32, rng.range(-1.0, 1.0) as f32);
        let at = foot + way * size * age.sqrt();
        let distance = at.distance(camera.eye);
        let alpha =
            0.3 * ramp(0.0, 0.12, age) * (1.0 - age) * ramp(SPRAY, 0.6 * SPRAY, distance) * ramp(2.0, 7.0, distance);
        add(round(at, size * (0.4 + 0.8 * age), PUFF + rng.range(0.0, 0.9) as f32, light, alpha), camera, lists);
    }
}
