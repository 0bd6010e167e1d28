//! Culls and lists white water: the rock, water and spray of each cascade, a ribbon for a waterfall that is too far off
//! for those, and the wakes of river stones.

use super::lists::{DrawLists, Drawable, FallInstance, Frame, ModelInstance, Sprite};
use super::occlusion::Cylinder;
use super::quality::LOW;
use super::sprites::{FALL, MIN_ALPHA, WAKE, add, round};
use crate::math::{Rng, hash, ramp};
use crate::shapes::rocks::{self, OUTCROP_SHAPES};
use crate::shapes::{Random, outward};
use crate::terrain::water::cascades::{Cascade, FREEZES, LEAST_FALL};
use crate::terrain::water::channels::{POINTS, Waterfall};
use crate::world::Kind;
use crate::world::kind::IN_STILL_WATER;
use glam::{Vec3, vec3};

/// The draw distances of ribbons and of wakes, in metres.
const RIBBONS: f32 = 3600.0;
const WAKES: f32 = 60.0;
/// A fall's puffs of spray at once, and their life in seconds.
const PUFFS: i32 = 16;
const PUFF_LIFE: f64 = 4.0;

pub fn list(frame @ &Frame { world, stream, view, camera, .. }: &Frame, lists: &mut DrawLists) {
    if !world.terrain.traits.has_inland_water {
        return;
    }
    for chunk in stream.chunks.around([view.eye.x, view.eye.z], WAKES.into()) {
        let stones = chunk.props.iter().filter(|thing| thing.kind == Kind::RiverStone);
        for stone in stones.filter(|stone| stone.variant != IN_STILL_WATER) {
            // A river stone faces downstream.
            let (sin, cos) = (stone.rotation() as f32).sin_cos();
            let streak = vec3(sin, 0.0, cos) * 3.0 * stone.scale as f32;
            let middle = camera.near(stone.foot()) + 0.55 * streak;
            let alpha = ramp(WAKES, 0.6 * WAKES, middle.distance(camera.eye));
            let wake = round(middle, 1.5 * stone.scale as f32, WAKE + 0.9 * stone.variation()[0], Vec3::ONE, alpha);
            add(Sprite { streak, ..wake }, camera, lists);
        }
    }
    for cascade in &stream.chunks.cascades {
        self::cascade(frame, cascade, lists);
    }
    // They are blended, so the farthest must be drawn first.
    lists.instances[Drawable::Falls as usize].reverse();
    world.each_waterfall(|fall| {
        let middle = camera.near(fall.course[POINTS / 2]);
        let radius = 1.2 * fall.height() as f32 + 12.0;
        if middle.distance(camera.eye) < RIBBONS && camera.frustum.intersects_sphere(middle, radius) {
            ribbon(frame, fall, lists);
        }
    });
}

/// Pieces that overlap by half, so that they bend with no gap. A far one is never much thinner than a pixel.
fn ribbon(&Frame { view, camera, .. }: &Frame, fall: &Waterfall, lists: &mut DrawLists) {
    let pixel = 2.0 * camera.axes[1].length() / view.size[1] as f32;
    for n in 1..POINTS {
        let middle = camera.near(fall.course[n]);
        let distance = middle.distance(camera.eye);
        let streak = (fall.course[n - 1] - fall.course[(n + 1).min(POINTS - 1)]).as_vec3();
        let streak = if n + 1 < POINTS { streak / 2.0 } else { streak };
        let half_width = fall.half_width as f32 * (2.2 + 0.2 * n as f32);
        let radius = half_width.max(1.2 * pixel * distance);
        let alpha = ramp(0.6, 1.0, distance / view.quality.buildings) * ramp(RIBBONS, 0.75 * RIBBONS, distance);
        let piece = round(middle, radius, FALL + 0.1 * n as f32, Vec3::ONE, alpha * (half_width / radius).sqrt());
        lists.add(Drawable::Sprites.list(), Sprite { streak, ..piece });
    }
}

/// Towards its draw distance it sinks into the hill.
fn cascade(frame @ &Frame { view, camera, culler, .. }: &Frame, cascade: &Cascade, lists: &mut DrawLists) {
    let drop = cascade.drop() as f32;
    let [[run, throw], [half_width, sill]] =
        [cascade.run_and_throw(), cascade.half_widths()].map(|pair| pair.map(|metres| metres as f32));
    let foot = camera.near(cascade.foot);
    let distance = foot.distance(camera.eye);
    let is_fall = cascade.drop() > LEAST_FALL;
    let end = if is_fall { view.quality.buildings.min(60.0 * drop) } else { view.quality.props() };
    let grown = ramp(end, 0.8 * end, distance);
    let bounds = Cylinder { foot: foot - Vec3::Y, radius: run + throw + sill, height: 1.3 * drop + 2.0 };
    if grown == 0.0 || !(culler.is_visible(bounds) || distance < 2.0 * bounds.radius) {
        return;
    }
    let way = cascade.downstream().as_vec2();
    let ice = f32::from(view.air.season.is_winter() && cascade.half_width < FREEZES);
    let foot = foot - Vec3::Y * (1.0 - grown) * (1.2 * drop + 0.5);
    let phase = Rng(cascade.seed).unit() as f32;
    let water =
        FallInstance { foot, drop, rotation: way.x.atan2(way.y), run, throw, half_width, phase, ice, ropes: 0.0 };
    if is_fall && view.quality != LOW {
        lists.add(Drawable::Falls.list(), FallInstance { ropes: 1.0, ..water });
    }
    lists.add(Drawable::Falls.list(), water);
    rocks(frame, &water, sill, cascade.seed, lists);
    if is_fall && ice == 0.0 {
        spray(frame, &water, cascade.seed, ramp(end, 0.5 * end, distance), lists);
    }
}

/// Rows of ledges or boulders from the lip back to the head, with a notch for the water. Each is stacked down to the
/// ground, or to the top of those outside it. `sill` is half their width in metres, which is what a walker is kept from.
fn rocks(&Frame { view, camera, .. }: &Frame, water: &FallInstance, sill: f32, seed: u32, lists: &mut DrawLists) {
    let &FallInstance { foot, drop, rotation, run, throw, half_width, .. } = water;
    let is_fall = drop > LEAST_FALL as f32;
    let mut random = Random::new(seed);
    let size = (0.4 + 0.16 * drop).min(2.2);
    // From one to the next: across, down and back.
    let pitch = size * if is_fall { vec3(1.6, 1.2, 1.15) } else { vec3(1.3, 0.9, 1.4) };
    let ahead = vec3(rotation.sin(), 0.0, rotation.cos());
    let rows = (run / pitch.z).ceil();
    let outermost = sill - size * if is_fall { 1.2 } else { 0.4 };
    // From 0 under the water to 1 at the end of the sill, which has stepped halfway down by then.
    let flank_at = |aside: f32| ramp(half_width, outermost + 0.4 * size, aside);
    let top_at = |flank: f32| drop * (1.0 - 0.55 * flank * flank);
    let columns = (outermost / pitch.x).ceil() as i32;
    for (row, column) in (0..rows as u32).flat_map(|row| (-columns..=columns).map(move |column| (row, column))) {
        let back = row as f32 / rows;
        let aside = outermost * column as f32 / columns as f32 + random.around(0.25 * size);
        let flank = flank_at(aside.abs());
        let top = top_at(flank)
            + if flank > 0.0 { size * random.range(0.1, 0.7) * (1.0 + 1.5 * back * random.around(1.0)) } else { -0.1 };
        let layers_over = |level: f32| ((top - level.max(drop * back)) / pitch.y).ceil();
        let layers = match (row, column.abs() == columns) {
            (0, _) | (_, true) => layers_over(0.0),
            _ if is_fall => layers_over(top_at(flank_at(aside.abs() + pitch.x))).max(1.0),
            _ => 0.0,
        };
        for layer in 0..layers as u32 {
            let scale = size * random.range(0.85, 1.3);
            let level = top - layer as f32 * pitch.y;
            // Lower beds step out under the water.
            let out = -throw * (0.3 + 0.7 * level / drop) - scale * (0.55 + flank * random.range(-0.4, 0.6));
            let at =
                foot + ahead * (out - back * run) + Vec3::Y.cross(ahead) * (aside + flank * random.around(0.4 * size));
            let turn = if is_fall { random.around(0.2) + 0.5 * flank * aside.signum() } else { random.angle() };
            let model = ModelInstance::at(at + Vec3::Y * (level - 0.5 * scale), scale, rotation + turn);
            // Spray darkens it, and moss thrives.
            let dryness = (flank * flank + 2.0 * back * flank.ceil()).min(1.0);
            let tint = vec3(0.3, 0.31, 0.28).lerp(Vec3::splat(1.15), dryness) * random.range(0.85, 1.1);
            let grown = 1.7 - 0.3 * flank;
            // A fall has one shape, so that all its ledges are drawn front to back.
            let shape = if is_fall { 0 } else { 2 };
            let distance = model.foot.distance(camera.eye);
            let is_close = distance < (view.quality.pixel_ratio - 0.75) * (5.0 + 11.0 * size);
            // What paves the pool is within the shadow of the rest.
            let is_shadowless = distance > view.quality.shadows || row > 1 && flank == 0.0;
            let lod = if is_shadowless { rocks::SHADOWLESS } else { usize::from(!is_close) };
            lists.add(Kind::Outcrop.list(OUTCROP_SHAPES * lod + shape), ModelInstance { tint, grown, ..model });
        }
    }
}

/// Half the puffs are the dense boil at its foot. The rest rise and drift off with the wind.
fn spray(&Frame { view, camera, .. }: &Frame, water: &FallInstance, seed: u32, alpha: f32, lists: &mut DrawLists) {
    let ahead = vec3(water.rotation.sin(), 0.0, water.rotation.cos());
    let drift = 0.6 * ahead + 0.35 * outward(view.air.heading) * view.air.wind;
    // Overdraw is dear, so low quality has half of those that drift.
    for puff in (0..PUFFS).filter(|puff| view.quality != LOW || puff % 4 != 3) {
        let [pace, size, density] = if puff % 2 == 0 { [3.0, 0.2, 1.2] } else { [1.0, 0.45, 0.42] };
        let lives = f64::from(pace) * view.seconds / PUFF_LIFE + f64::from(puff) / f64::from(PUFFS);
        let mut random = Random::new(hash(seed, puff, lives as i32));
        let age = lives.fract() as f32;
        let size = size * (water.drop + 1.5).min(13.0);
        let way = drift + random.vector() * 0.5 + Vec3::Y * 0.9;
        let at = water.foot + Vec3::Y.cross(ahead) * random.around(water.half_width) + way * size * age.sqrt();
        let radius = size * (0.5 + 0.6 * age);
        // One that would fill the screen fades out.
        let alpha =
            alpha * density * ramp(0.0, 0.15, age) * (1.0 - age) * ramp(1.5, 3.0, at.distance(camera.eye) / radius);
        if alpha > MIN_ALPHA {
            lists.add(Drawable::Mist.list(), round(at, radius, random.range(0.0, 1.0), Vec3::ONE, alpha));
        }
    }
}
