//! The DSP that beds and notes are both made of: blocks of samples, white noise, a band-pass filter and a low-pass.

use std::f32::consts::{PI, TAU};

/// Samples a second, and in a block.
pub const RATE: usize = 48_000;
pub const BLOCK: usize = 64;
pub const BLOCK_SECONDS: f32 = BLOCK as f32 / RATE as f32;

/// Left and right.
pub type Sample = glam::Vec2;
pub type Block = [Sample; BLOCK];

/// The gain of a level in decibels under full scale.
pub fn gain(level: f32) -> f32 {
    (level / 6.0206).exp2()
}

/// Stereo white noise, from a 64-bit linear congruential generator.
#[derive(Default)]
pub struct WhiteNoise(pub u64);

impl WhiteNoise {
    #[inline(always)]
    pub fn next(&mut self) -> Sample {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        Sample::new(f32::from((self.0 >> 48) as i16), f32::from((self.0 >> 32) as i16)) / 32768.0
    }
}

/// A state-variable band-pass filter, which stays stable while its pitch moves.
#[derive(Clone, Copy, Default)]
pub struct BandPass {
    state: [Sample; 2],
    slope: f32,
    feedback: f32,
    boost: f32,
}

impl BandPass {
    /// `q` is the pitch over the band's width. White noise comes out with an RMS of about 1.
    pub fn tune(&mut self, pitch: f32, q: f32) {
        let share = pitch / RATE as f32;
        self.slope = PI * share;
        self.feedback = 1.0 / (1.0 + self.slope * (self.slope + 1.0 / q));
        self.boost = (3.0 / (PI * share * q)).sqrt();
    }

    #[inline(always)]
    pub fn pass(&mut self, input: Sample) -> Sample {
        let [band, low] = self.state;
        let out = (band + (input - low) * self.slope) * self.feedback;
        self.state = [2.0 * out - band, low + out * (2.0 * self.slope)];
        out * self.boost
    }
}

/// The cutoff for a band of noise at a `pitch`. Its upper skirt would hiss even close by.
pub fn low_passed(cutoff: f32, pitch: f32) -> f32 {
    1.0 / (1.0 / cutoff + 1.0 / (3.2 * pitch))
}

/// A one-pole low-pass, and a gain that ramps over each block so that nothing clicks.
#[derive(Clone, Copy, Default)]
pub struct OutputStage {
    low_passed: Sample,
    gains: Sample,
}

impl OutputStage {
    pub fn is_shut(&self) -> bool {
        self.gains == Sample::ZERO
    }

    #[inline(always)]
    pub fn mix(&mut self, gains: Sample, cutoff: f32, block: &mut [Sample], mut next: impl FnMut() -> Sample) {
        let follow = 1.0 - (-TAU * cutoff / RATE as f32).exp();
        let mut gain = self.gains;
        let mut low_passed = self.low_passed;
        let glide = (gains - gain) / block.len() as f32;
        for sample in block {
            low_passed += (next() - low_passed) * follow;
            gain += glide;
            *sample += low_passed * gain;
        }
        *self = Self { low_passed, gains };
    }
}
