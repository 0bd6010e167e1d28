//! Spatial audio, or what a place does to a sound: equal-power panning, attenuation with distance, a low-pass that
//! closes with distance and behind walls, and a cave's reverb.

use super::dsp::{BLOCK, Block, Sample};
use glam::{DVec3, Vec2, Vec3Swizzles, Vec4, Vec4Swizzles};

/// Low-pass cutoffs in hertz: for what is at the ear, and for what is heard through a wall.
const CLEAR: f32 = 14_000.0;
const MUFFLED: f32 = 600.0;

#[derive(Clone, Copy, Default)]
pub struct Listener {
    pub at: DVec3,
    /// The level unit vector that the listener faces, as x and z.
    pub ahead: Vec2,
    /// Each from 0 to 1.
    pub indoors: f32,
    pub in_cave: f32,
}

/// How a voice fades on its way to the ear.
#[derive(Clone, Copy)]
pub struct Attenuation {
    /// Metres at which it has half its gain.
    pub radius: f32,
    /// Whether a cabin's walls come between.
    pub outdoors: bool,
}

/// What arrives at the ears: the gains left and right, and the low-pass cutoff in hertz.
pub struct Heard {
    pub gains: Sample,
    pub cutoff: f32,
}

impl Listener {
    /// For a sound from a place, or from all around.
    pub(super) fn hears(&self, at: Option<DVec3>, Attenuation { radius, outdoors }: Attenuation) -> Heard {
        let offset = at.map_or(DVec3::ZERO, |at| at - self.at).as_vec3();
        let distance = offset.length();
        // What is very near is wide, and comes from no one side.
        let direction = offset.xz() / (distance + 0.15 * radius);
        let right = 0.9 * direction.dot(self.ahead.perp());
        let behind = (-direction.dot(self.ahead)).max(0.0);
        let walls = if outdoors { self.indoors } else { 0.0 };
        let gain = radius / (radius + distance) * (1.0 - 0.3 * walls);
        let cutoff = CLEAR / (1.0 + distance / 18.0 + 0.8 * behind + walls * CLEAR / MUFFLED);
        Heard { gains: Sample::new((1.0 - right).sqrt(), (1.0 + right).sqrt()) * gain, cutoff }
    }
}

/// The reverb's delays, in samples. They share no factor, so their echoes never line up.
const DELAYS: [usize; 4] = [3407, 4657, 6271, 8191];
const LENGTH: usize = 8192;
const FEEDBACK: f32 = 0.78;

/// A feedback delay network of four lines, with a Householder matrix and a low-pass in the loop. See
/// <https://www.dsprelated.com/freebooks/pasp/Choice_Lossless_Feedback_Matrix.html>. Ours keeps the four lines in the
/// lanes of one vector.
pub struct Reverb {
    lines: Vec<Vec4>,
    now: usize,
    low_passed: Vec4,
    wet: f32,
}

impl Default for Reverb {
    fn default() -> Self {
        Self { lines: vec![Vec4::ZERO; LENGTH], now: 0, low_passed: Vec4::ZERO, wet: 0.0 }
    }
}

impl Reverb {
    pub fn mix(&mut self, wanted: f32, block: &mut Block) {
        if wanted < 0.01 && self.wet < 1e-4 {
            return;
        }
        for sample in block {
            self.wet += (wanted - self.wet) * (0.005 / BLOCK as f32);
            let late = Vec4::from([0, 1, 2, 3].map(|n| self.lines[(self.now + LENGTH - DELAYS[n]) % LENGTH][n]));
            self.low_passed += (late - self.low_passed) * 0.4;
            // The Householder reflection spreads each line over all four, and keeps their energy. Adding a tiny offset
            // avoids denormals.
            let spread = self.low_passed - 0.5 * self.low_passed.element_sum();
            self.lines[self.now] =
                spread.yzwx() * FEEDBACK + Vec4::new(sample.x, sample.y, -sample.y, sample.x) + 1e-12;
            self.now = (self.now + 1) % LENGTH;
            *sample += Sample::new(late.x + late.z, late.y + late.w) * 0.4 * self.wet;
        }
    }
}
