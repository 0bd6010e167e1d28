//! The synthesiser and mixer: a listener's surroundings in, stereo samples out. There is no device here, and no
//! recording.
//!
//! Each voice of `voices.rs` is a bed of filtered noise, or calls made of short notes, or both. Levels and pitches
//! change once a block, and gains ramp across it, so nothing clicks.

mod dsp;
mod notes;
mod songs;
mod spatial;
pub mod steps;
pub mod voices;

use crate::shapes::Random;
use dsp::{BLOCK, BLOCK_SECONDS, Block};
pub use dsp::{RATE, Sample};
use notes::{Note, Notes, Singer};
pub use spatial::Listener;
use spatial::Reverb;
use steps::Surface;
use voices::{Beds, Chorus};
pub use voices::{Emitter, Surroundings};

/// In seconds.
const FADE_IN: f32 = 1.2;
const FADE_OUT: f32 = 0.25;
/// No sample passes this, which is 3.3 dB under full scale.
const PEAK: f32 = 0.68;

pub struct Sound {
    beds: Beds,
    chorus: Chorus,
    notes: Notes,
    reverb: Reverb,
    random: Random,
    fade: f32,
    block: Block,
    /// How much of the block has been given out.
    given: usize,
}

impl Sound {
    pub fn new(seed: u32) -> Self {
        let mut random = Random::new(seed);
        Self {
            beds: Beds::new(seed),
            chorus: Chorus::new(&mut random),
            notes: Notes::default(),
            reverb: Reverb::default(),
            random,
            fade: 0.0,
            block: [Sample::ZERO; _],
            given: BLOCK,
        }
    }

    pub fn step(&mut self, ground: Surface, force: f32) {
        steps::step(&mut Singer::new(&mut self.notes, &mut self.random, None), ground, force);
    }

    /// A bell, `step` notes up a pentatonic scale that begins again after two octaves.
    pub fn chime(&mut self, step: u32) {
        let semitones = [0.0, 2.0, 4.0, 7.0, 9.0][step as usize % 5] + 12.0 * (step / 5 % 2) as f32;
        let pitch = 523.25 * (semitones / 12.0).exp2();
        let mut singer = Singer::new(&mut self.notes, &mut self.random, None);
        for (partial, seconds, level) in [(1.0, 2.6, -21.0), (2.0, 1.5, -32.0), (3.01, 0.8, -39.0), (4.17, 0.3, -42.0)]
        {
            singer.add(Note::tone(seconds, [pitch * partial; 3], level).struck(0.005));
        }
    }

    /// The next samples. How they are cut into calls changes nothing.
    pub fn fill(&mut self, around: &Surroundings, out: &mut [Sample]) {
        for sample in out {
            if self.given == BLOCK {
                self.mix(around);
            }
            *sample = self.block[self.given];
            self.given += 1;
        }
    }

    fn mix(&mut self, around: &Surroundings) {
        self.block = [Sample::ZERO; _];
        self.given = 0;
        let from = self.fade;
        self.fade += (around.volume - from).clamp(-BLOCK_SECONDS / FADE_OUT, BLOCK_SECONDS / FADE_IN);
        if from + self.fade == 0.0 {
            return self.notes.clear();
        }
        self.chorus.sing(around, &mut self.notes, &mut self.random);
        self.notes.mix(&around.listener, &mut self.block);
        self.reverb.mix(around.listener.in_cave, &mut self.block);
        self.beds.mix(around, &mut self.random, &mut self.block);
        for (n, sample) in self.block.iter_mut().enumerate() {
            // Loudness goes roughly as the square root of the gain.
            let fade = from + (self.fade - from) * n as f32 / BLOCK as f32;
            *sample = Sample::new(limited(sample.x), limited(sample.y)) * fade * fade;
        }
    }
}

/// A soft limiter: it leaves what is quiet alone, and bends what is loud under `PEAK`.
fn limited(sample: f32) -> f32 {
    sample / (1.0 + (sample / PEAK).powi(4)).sqrt().sqrt()
}
