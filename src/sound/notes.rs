//! One-shot sounds: a fixed pool of notes, each a gliding tone or a burst of noise under an envelope.

use super::dsp::{BLOCK_SECONDS, BandPass, Block, OutputStage, RATE, Sample, WhiteNoise, gain, low_passed};
use super::spatial::{Attenuation, Heard, Listener};
use crate::shapes::Random;
use glam::{DVec3, Vec2};
use std::f32::consts::TAU;

/// Notes that are sounding or waiting to. One more is dropped.
const MAX_NOTES: usize = 384;

#[derive(Clone, Copy, Default)]
pub struct Note {
    pub seconds: f32,
    /// Hertz at its start, middle and end.
    pub pitch: [f32; 3],
    /// Decibels at its loudest, and the seconds that it takes to get there.
    pub level: f32,
    pub attack: f32,
    /// Whether it decays from then on. If not, it sustains and is released.
    pub dies: bool,
    /// The Q of a band of noise, or 0 for a tone.
    pub q: f32,
    /// The share of overtones in a tone: 0 is a flute, and 1 a reed.
    pub reedy: f32,
    /// Its tremolo: the rate in hertz, and the depth.
    pub flutter: [f32; 2],
}

impl Note {
    pub fn tone(seconds: f32, pitch: [f32; 3], level: f32) -> Self {
        Self { seconds, pitch, level, attack: 0.3 * seconds, dies: false, q: 0.0, reedy: 0.04, flutter: [0.0; 2] }
    }

    pub fn noise(seconds: f32, pitch: [f32; 3], q: f32, level: f32) -> Self {
        Self { q, dies: true, ..Self::tone(seconds, pitch, level) }
    }

    pub fn struck(self, attack: f32) -> Self {
        Self { attack, dies: true, ..self }
    }

    pub fn fluttering(self, rate: f32, depth: f32) -> Self {
        Self { flutter: [rate, depth], ..self }
    }

    /// Its pitch and gain at an age.
    fn at(&self, age: f32) -> (f32, f32) {
        let ease = |share: f32| share * share * (3.0 - 2.0 * share);
        let along = (age / self.seconds).min(1.0);
        let [start, middle, end] = self.pitch;
        let pitch = start + (end - start) * along + (4.0 * middle - 2.0 * (start + end)) * along * (1.0 - along);
        let left = ((self.seconds - age) / (self.seconds - self.attack)).clamp(0.0, 1.0);
        let release = if self.dies { left * left * left } else { ease((2.0 * left).min(1.0)) };
        let pulse = 1.0 - self.flutter[1] * ease((2.0 * (age * self.flutter[0]).fract() - 1.0).abs());
        (pitch, ease((age / self.attack).min(1.0)) * release * pulse * gain(self.level))
    }
}

#[derive(Default)]
struct Playing {
    note: Note,
    from: Option<(DVec3, Attenuation)>,
    /// Below 0 while it waits.
    age: f32,
    /// The cosine and sine of a tone's phase.
    phase: Vec2,
    band: BandPass,
    output: OutputStage,
}

pub struct Notes {
    playing: Vec<Playing>,
    white: WhiteNoise,
}

impl Default for Notes {
    fn default() -> Self {
        Self { playing: Vec::with_capacity(MAX_NOTES), white: WhiteNoise(1 << 63) }
    }
}

impl Notes {
    pub fn clear(&mut self) {
        self.playing.clear();
    }

    pub fn mix(&mut self, listener: &Listener, block: &mut Block) {
        self.playing.retain_mut(|Playing { note, from, age, phase, band, output }| {
            *age += BLOCK_SECONDS;
            if *age <= 0.0 {
                return true;
            }
            let (pitch, gain) = note.at(*age);
            let own = Attenuation { radius: 1.0, outdoors: false };
            let Heard { gains, cutoff } = match *from {
                Some((at, attenuation)) => listener.hears(Some(at), attenuation),
                None => listener.hears(None, own),
            };
            if note.q > 0.0 {
                band.tune(pitch, note.q);
                let next = || band.pass(Sample::splat(self.white.next().x));
                output.mix(gains * gain, low_passed(cutoff, pitch), block, next);
            } else {
                let turn = Vec2::from_angle(TAU * pitch / RATE as f32);
                *phase = phase.normalize();
                output.mix(gains * gain, cutoff, block, || {
                    *phase = turn.rotate(*phase);
                    // With x the cosine, these are the second, third and fourth harmonics over the first.
                    let Vec2 { x, y } = *phase;
                    let overtones = 2.0 * x + 0.7 * (4.0 * x * x - 1.0) + 1.6 * x * (2.0 * x * x - 1.0);
                    Sample::splat(y * (1.0 + note.reedy * overtones))
                });
            }
            *age < note.seconds
        });
    }
}

/// Lays out notes one after another, from a place or from the listener's own body.
pub struct Singer<'a> {
    notes: &'a mut Notes,
    random: &'a mut Random,
    from: Option<(DVec3, Attenuation)>,
    /// Multiplies every pitch, and is added to every level.
    pub key: f32,
    pub louder: f32,
    /// Seconds from now at which the next note begins.
    pub time: f32,
}

impl<'a> Singer<'a> {
    pub fn new(notes: &'a mut Notes, random: &'a mut Random, from: Option<(DVec3, Attenuation)>) -> Self {
        Self { notes, random, from, key: 1.0, louder: 0.0, time: 0.0 }
    }

    pub fn range(&mut self, low: f32, high: f32) -> f32 {
        self.random.range(low, high)
    }

    pub fn count(&mut self, fewest: u8, most: u8) -> u8 {
        self.random.count([fewest, most])
    }

    /// Begins a note, without waiting for it.
    pub fn add(&mut self, note: Note) {
        let note = Note { pitch: note.pitch.map(|pitch| pitch * self.key), level: note.level + self.louder, ..note };
        if self.notes.playing.len() < MAX_NOTES {
            let playing = Playing { note, from: self.from, age: -self.time, phase: Vec2::X, ..Playing::default() };
            self.notes.playing.push(playing);
        }
    }

    /// Sings a note to its end, and rests for about so many seconds.
    pub fn sing(&mut self, note: Note, rest: f32) {
        self.add(note);
        self.time += note.seconds + rest * self.range(0.85, 1.15);
    }
}
