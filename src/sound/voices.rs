//! Every voice, a row each, and the two things that play them: `Beds` for their steady noise, and the `Chorus` that
//! decides when each calls.

use super::dsp::{BLOCK_SECONDS, BandPass, Block, OutputStage, Sample, WhiteNoise, gain, low_passed};
use super::notes::{Notes, Singer};
use super::songs;
use super::spatial::{Attenuation, Heard, Listener};
use crate::shapes::{Random, outward};
use glam::{DVec3, Vec3};

#[derive(Clone, Copy)]
struct Bed {
    /// The middle of the band in hertz, that over its width, and its RMS in decibels at an amount of 1.
    pitch: f32,
    q: f32,
    level: f32,
    /// About how many seconds one swell takes, and by how many decibels it rises and falls.
    swell: [f32; 2],
    /// Octaves that the pitch rises for each doubling of the gain.
    bend: f32,
}

/// Calls come in bouts from one perch, with silences between. Each pair is the least and the most.
#[derive(Clone, Copy)]
struct Call {
    sing: fn(&mut Singer),
    /// Calls in a bout, and seconds between them.
    bout: [u8; 2],
    gap: [f32; 2],
    /// Seconds between bouts at an amount of 1. They lengthen as the amount falls.
    silence: [f32; 2],
    /// Metres from the source or the listener to a perch: away, and up.
    away: [f32; 2],
    up: f32,
}

struct VoiceSpec {
    attenuation: Attenuation,
    bed: Option<Bed>,
    call: Option<Call>,
}

const fn out(radius: f32) -> Attenuation {
    Attenuation { radius, outdoors: true }
}

const fn inside(radius: f32) -> Attenuation {
    Attenuation { radius, outdoors: false }
}

const fn bed(pitch: f32, q: f32, level: f32, swell: [f32; 2], bend: f32) -> Option<Bed> {
    Some(Bed { pitch, q, level, swell, bend })
}

/// Single sounds, scattered in time and round the source.
const fn patter(sing: fn(&mut Singer), silence: [f32; 2], away: [f32; 2], up: f32) -> Option<Call> {
    Some(Call { sing, bout: [1, 1], gap: [0.0; 2], silence, away, up })
}

const fn bird(sing: fn(&mut Singer), bout: [u8; 2], gap: [f32; 2], silence: [f32; 2], up: f32) -> Option<Call> {
    Some(Call { sing, bout, gap, silence, away: [9.0, 45.0], up })
}

/// Bouts from close to the source.
const fn beast(sing: fn(&mut Singer), bout: [u8; 2], gap: [f32; 2], silence: [f32; 2], distance: f32) -> Option<Call> {
    Some(Call { sing, bout, gap, silence, away: [0.3 * distance, distance], up: -1.0 })
}

macro_rules! voices {
    ($($name:ident: $attenuation:expr, $bed:expr, $call:expr;)*) => {
        #[derive(Clone, Copy)]
        pub enum Voice { $($name,)* }
        const VOICES: &[VoiceSpec] = &[$(VoiceSpec { attenuation: $attenuation, bed: $bed, call: $call },)*];
    };
}

voices! {
    Wind:        out(1.0),    bed(300.0, 0.7, -38.5, [2.6, 2.0], 0.35),  None;
    Pines:       out(1.0),    bed(1700.0, 0.8, -44.0, [1.9, 3.0], 0.25), None;
    Leaves:      out(9.0),    bed(3600.0, 0.7, -47.0, [0.11, 3.5], 0.1), patter(songs::rustle, [0.1, 0.9], [3.0, 10.0], 4.0);
    Whistle:     out(1.0),    bed(780.0, 22.0, -42.0, [1.5, 7.0], 0.2),  None;
    Shore:       out(12.0),   bed(420.0, 0.7, -41.0, [1.1, 5.0], 0.3),   patter(songs::lap, [0.7, 2.6], [0.5, 4.0], 0.0);
    River:       out(9.0),    bed(950.0, 0.55, -28.0, [0.09, 2.0], 0.3), patter(songs::bubble, [0.004, 0.05], [0.5, 4.0], 0.0);
    Waterfall:   out(26.0),   bed(430.0, 0.35, -16.5, [0.6, 1.2], 0.25), None;
    Spray:       out(8.0),    bed(2400.0, 0.4, -18.0, [0.25, 1.5], 0.1), None;
    Rain:        out(4.0),    bed(2800.0, 0.45, -28.0, [3.0, 1.8], 0.1), None;
    RainOnLeaves: out(4.0),   None,                                      patter(songs::tick, [0.003, 0.04], [1.0, 8.0], 2.0);
    RainOnWater: out(8.0),    bed(6500.0, 1.0, -36.0, [2.0, 2.0], 0.0),  patter(songs::plink, [0.005, 0.07], [0.5, 6.0], 0.0);
    RainOnRoof:  inside(3.0), bed(380.0, 0.7, -33.0, [1.7, 2.0], 0.1),   patter(songs::tap, [0.004, 0.05], [0.3, 2.0], 1.5);
    Thunder:     out(400.0),  None,                                      patter(songs::thunder, [25.0, 90.0], [300.0, 900.0], 200.0);
    Hearth:      inside(2.5), bed(170.0, 0.8, -35.0, [0.16, 4.0], 0.3),  patter(songs::crackle, [0.02, 0.55], [0.0, 0.2], 0.0);
    Cave:        inside(9.0), bed(130.0, 1.2, -41.0, [4.0, 4.0], 0.3),   patter(songs::drip, [0.25, 3.0], [2.0, 16.0], 0.0);
    Blackbird:   out(22.0),   None, bird(songs::blackbird, [3, 7], [2.0, 5.0], [10.0, 40.0], 7.0);
    Chaffinch:   out(18.0),   None, bird(songs::chaffinch, [2, 5], [4.0, 8.0], [12.0, 45.0], 5.0);
    Tit:         out(16.0),   None, bird(songs::tit, [2, 5], [1.8, 4.0], [14.0, 50.0], 4.0);
    Wren:        out(14.0),   None, bird(songs::wren, [1, 3], [5.0, 9.0], [20.0, 60.0], 0.0);
    Dove:        out(25.0),   None, bird(songs::dove, [2, 4], [0.5, 0.9], [30.0, 90.0], 7.0);
    Lark:        out(30.0),   None, bird(songs::lark, [3, 8], [0.1, 0.5], [18.0, 55.0], 30.0);
    Cuckoo:      out(45.0),   None, bird(songs::cuckoo, [4, 9], [0.5, 0.7], [60.0, 160.0], 12.0);
    Chough:      out(30.0),   None, bird(songs::chough, [1, 4], [0.5, 2.0], [10.0, 35.0], 15.0);
    Owl:         out(35.0),   None, bird(songs::owl, [1, 3], [6.0, 12.0], [25.0, 80.0], 7.0);
    Cricket:     out(7.0),    None, beast(songs::cricket, [8, 40], [0.22, 0.4], [1.0, 7.0], 16.0);
    TreeCricket: out(9.0),    None, beast(songs::tree_cricket, [3, 12], [0.3, 1.2], [2.0, 10.0], 22.0);
    Frogs:       out(12.0),   None, beast(songs::frog, [3, 12], [0.2, 0.9], [1.5, 9.0], 9.0);
    Duck:        out(18.0),   None, beast(songs::duck, [1, 2], [1.0, 3.0], [8.0, 30.0], 0.0);
    Marmot:      out(25.0),   None, beast(songs::marmot, [1, 3], [0.5, 1.2], [20.0, 50.0], 0.0);
    Hawk:        out(60.0),   None, beast(songs::hawk, [1, 2], [2.0, 5.0], [25.0, 70.0], 0.0);
}

const COUNT: usize = VOICES.len();

/// How much there is of a voice, where 1 is plenty, and where it is if it is not all around.
#[derive(Clone, Copy, Default)]
pub struct Emitter {
    pub amount: f32,
    pub at: Option<DVec3>,
}

#[derive(Clone, Copy, Default)]
pub struct Surroundings {
    pub listener: Listener,
    /// By `Voice`.
    pub sources: [Emitter; COUNT],
    /// From 0 to 1. The sound fades to it.
    pub volume: f32,
}

/// A bed takes about this many seconds to follow a change in its source.
const LAG: f32 = 0.35;

/// A number that drifts between -1 and 1.
#[derive(Clone, Copy, Default)]
struct Wander {
    ends: [f32; 2],
    along: f32,
    pace: f32,
}

impl Wander {
    fn advance(&mut self, seconds: f32, random: &mut Random) -> f32 {
        self.along += self.pace;
        if self.along >= 1.0 || self.pace == 0.0 {
            let pace = BLOCK_SECONDS / (seconds * random.range(0.4, 1.6));
            *self = Self { ends: [self.ends[1], random.around(1.0)], along: 0.0, pace };
        }
        self.ends[0] + (self.ends[1] - self.ends[0]) * self.along * self.along * (3.0 - 2.0 * self.along)
    }
}

/// Plays the beds: bands of noise whose level and pitch wander, so that none is a drone.
#[derive(Default)]
pub(super) struct Beds {
    /// What each source asks for, smoothed: its amount, its gains, and its low-pass cutoff.
    amount: [f32; COUNT],
    gains: [Sample; COUNT],
    cutoff: [f32; COUNT],
    wander: [Wander; COUNT],
    band: [BandPass; COUNT],
    output: [OutputStage; COUNT],
    white: WhiteNoise,
}

impl Beds {
    pub fn new(seed: u32) -> Self {
        Self { white: WhiteNoise(seed.into()), ..Self::default() }
    }

    pub fn mix(&mut self, around: &Surroundings, random: &mut Random, block: &mut Block) {
        for (n, (voice, source)) in VOICES.iter().zip(&around.sources).enumerate() {
            let Some(Bed { pitch, q, level, swell, bend }) = voice.bed else { continue };
            let silent = source.amount == 0.0 && self.amount[n] < 1e-3;
            if silent && self.output[n].is_shut() {
                continue;
            }
            let Heard { gains, cutoff } = around.listener.hears(source.at, voice.attenuation);
            let follow = BLOCK_SECONDS / LAG;
            self.amount[n] += (source.amount - self.amount[n]) * follow;
            self.gains[n] = self.gains[n].lerp(gains, 4.0 * follow);
            self.cutoff[n] += (cutoff - self.cutoff[n]) * follow;

            let strength = self.amount[n] * gain(swell[1] * self.wander[n].advance(swell[0], random));
            let pitch = pitch * strength.clamp(0.2, 4.0).powf(bend);
            let gains = if silent { Sample::ZERO } else { self.gains[n] * strength * gain(level) };
            let band = &mut self.band[n];
            band.tune(pitch, q);
            self.output[n].mix(gains, low_passed(self.cutoff[n], pitch), block, || band.pass(self.white.next()));
        }
    }
}

#[derive(Default)]
pub(super) struct Chorus {
    /// Seconds to each voice's next call, and the calls left in its bout.
    due: [f32; COUNT],
    left: [u8; COUNT],
    perch: [DVec3; COUNT],
    /// No two callers have quite the same pitch.
    key: [f32; COUNT],
}

impl Chorus {
    pub fn new(random: &mut Random) -> Self {
        let due = std::array::from_fn(|n| VOICES[n].call.map_or(0.0, |call| random.range(0.0, call.silence[0])));
        Self { due, ..Self::default() }
    }

    pub fn sing(&mut self, around: &Surroundings, notes: &mut Notes, random: &mut Random) {
        for (n, (voice, source)) in VOICES.iter().zip(&around.sources).enumerate() {
            let Some(call) = voice.call else { continue };
            if source.amount <= 0.0 {
                self.left[n] = 0;
                continue;
            }
            self.due[n] -= BLOCK_SECONDS * if self.left[n] > 0 { 1.0 } else { source.amount };
            if self.due[n] > 0.0 {
                continue;
            }
            if self.left[n] == 0 {
                let offset = outward(random.angle()) * random.range(call.away[0], call.away[1]) + Vec3::Y * call.up;
                self.perch[n] = source.at.unwrap_or(around.listener.at) + offset.as_dvec3();
                self.left[n] = random.count(call.bout);
                self.key[n] = random.range(0.93, 1.07);
            }
            let mut singer = Singer::new(notes, random, Some((self.perch[n], voice.attenuation)));
            singer.key = self.key[n];
            singer.louder = singer.range(-3.0, 0.0);
            (call.sing)(&mut singer);
            self.left[n] -= 1;
            let [least, most] = if self.left[n] > 0 { call.gap } else { call.silence };
            self.due[n] = singer.range(least, most) + if call.bout[1] > 1 { singer.time } else { 0.0 };
        }
    }
}
