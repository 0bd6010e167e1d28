//! The endless forest: rolling fBm, with streams cut along the zero lines of one domain-warped noise and mountain
//! chains raised along those of another.
//!
//! See <https://www.redblobgames.com/maps/terrain-from-noise/> for octaves and ridged noise.

use super::noise::{Fractal, Lane, Noise, Points};
use crate::formats::reader::Object;
use crate::math::length;

/// Seed offsets of the base, stream, stream warp, mountain, mountain warp and mountain detail noises.
const OFFSETS: [u32; 6] = [0, 6, 7, 9, 10, 11];

pub struct Forest {
    noises: [Noise; 6],
    base: Fractal,
    base_height: f64,
    streams: Ridges,
    carve_mask: f64,
    mountains: Ridges,
    relief: Relief,
}

/// Ridged noise: lines along the zeros of a noise, domain-warped by a second so that they meander.
struct Ridges {
    scale: f64,
    warp_scale: f64,
    warp: f64,
    sharpness: f64,
    height: f64,
}

struct Relief {
    threshold: f64,
    detail_scale: f64,
    amplitude_scale: f64,
    foothill_scale: f64,
    foothill_height: f64,
    valley_dip: f64,
    spawn_fade: [f64; 2],
}

impl Ridges {
    fn read(o: &Object, height: &'static str) -> Self {
        Self {
            scale: o.scale("scale"),
            warp_scale: o.scale("warp_scale"),
            warp: o.number("warp", 0.0, 1000.0),
            sharpness: o.number("sharpness", 0.1, 16.0),
            height: o.number(height, 0.0, 2000.0),
        }
    }

    fn warped(&self, noise: &Noise, p: &Points, shift: f64) -> Points {
        p.moved(&noise.simplex(p, self.warp_scale, 0.0), &noise.simplex(p, self.warp_scale, shift), self.warp)
    }

    fn sharpened(&self, p: &Points, ridge: impl Fn(usize) -> f64) -> Lane {
        match self.sharpness {
            1.0 => p.map(ridge),
            2.0 => p.map(|i| ridge(i) * ridge(i)),
            power => p.map(|i| libm::pow(ridge(i).max(0.0), power)),
        }
    }
}

impl Forest {
    pub fn read(o: &Object, seed: u32) -> Self {
        let (base, base_height) =
            o.get("base").object(|o| (Fractal::read(o, o.scale("scale"), 1), o.number("height", 0.0, 2000.0)));
        let (streams, carve_mask) =
            o.get("streams").object(|o| (Ridges::read(o, "depth"), o.number("carve_mask", 0.0, 2.0)));
        let (mountains, relief) = o.get("mountains").object(|o| {
            let relief = Relief {
                threshold: o.number("threshold", 0.0, 0.95),
                detail_scale: o.scale("detail_scale"),
                amplitude_scale: o.scale("amplitude_scale"),
                foothill_scale: o.scale("foothill_scale"),
                foothill_height: o.number("foothill_height", 0.0, 1000.0),
                valley_dip: o.number("valley_dip", 0.0, 1000.0),
                spawn_fade: o.get("spawn_fade").rising(0.0, 100_000.0),
            };
            (Ridges::read(o, "height"), relief)
        });
        let noises = OFFSETS.map(|offset| Noise::new(seed.wrapping_add(offset)));
        Self { noises, base, base_height, streams, carve_mask, mountains, relief }
    }

    pub fn heights(&self, p: &Points) -> Lane {
        let [base, stream, stream_warp, mountain, mountain_warp, detail] = &self.noises;
        let streams = &self.streams;
        let mountains = &self.mountains;
        let relief = &self.relief;

        let base = self.base.sum(p, |scale| base.simplex(p, scale, 0.0));
        let stream = stream.simplex(&streams.warped(stream_warp, p, 100.0), streams.scale, 0.0);
        let channel = streams.sharpened(p, |i| 1.0 - stream[i].abs());

        // A parabola, where streams use an absolute value: that would give knife-edge ridges.
        let warped = mountains.warped(mountain_warp, p, 200.0);
        let mountain = mountain.simplex(&warped, mountains.scale, 0.0);
        let chain = mountains.sharpened(p, |i| 1.0 - mountain[i] * mountain[i]);
        let roughness = detail.simplex(&warped, relief.detail_scale, 0.0);
        let amplitude = detail.simplex(p, relief.amplitude_scale, 0.0);
        let foothill = detail.simplex(p, relief.foothill_scale, 0.0);

        let [fade_from, fade_to] = relief.spawn_fade;
        p.map(|i| {
            // Streams cut less into high ground, so that they do not slice summits.
            let carve_mask = (1.0 - (base[i] + 1.0) * 0.5 * self.carve_mask).max(0.0);
            let lowland = base[i] * self.base_height - channel[i] * streams.height * carve_mask;

            let blended = chain[i] * (0.7 + roughness[i] * 0.3);
            let mask = (blended - relief.threshold).max(0.0) / (1.0 - relief.threshold);
            let peak = mask * (amplitude[i] * 0.4 + 0.6) * mountains.height;
            let proximity = (blended * 2.5).min(1.0);
            let foothills = (foothill[i] * 0.5 + 0.5) * proximity * relief.foothill_height;
            let valley_dip = proximity * (1.0 - mask) * relief.valley_dip;

            // No mountains near the origin, where a walk begins.
            let spawn_fade = ((length(p.x[i], p.z[i]) - fade_from) / (fade_to - fade_from)).clamp(0.0, 1.0);
            lowland + (peak + foothills - valley_dip) * spawn_fade
        })
    }
}
