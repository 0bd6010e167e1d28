//! The game's audio: follows the player for the mixer in `sound/`, and keeps the speaker a little way ahead of play.

use crate::math::hash;
use crate::platform::Speaker;
use crate::sound::{RATE, Sample, Sound, Surroundings};
use crate::sound::steps::Surface;
use super::Game;
use super::surroundings::{Vicinity, surroundings, underfoot};

/// In seconds.
const SCAN_EVERY: f64 = 0.25;
/// Seconds of sound kept ready: the least, the most, and otherwise this many of the longest recent frames.
const LEAD: [f64; 2] = [0.07, 0.6];
const FRAMES_AHEAD: f64 = 2.5;

pub struct Audio {
    sound: Sound,
    around: Surroundings,
    vicinity: Vicinity,
    next_scan: f64,
    /// The share of a stride that has been taken, and seconds since the feet last touched anything.
    stride: f64,
    airborne: f64,
    orbs: u32,
    arrivals: u32,
    longest_frame: f64,
}

impl Audio {
    pub fn new(game: &Game) -> Self {
        Self {
            sound: Sound::new(hash(game.world.spec.seed, game.player.feet.x as i32, game.player.feet.z as i32)),
            around: Surroundings::default(),
            vicinity: Vicinity::default(),
            next_scan: 0.0,
            stride: 0.0,
            airborne: 0.0,
            orbs: game.orbs_gathered,
            arrivals: game.journey.arrivals,
            longest_frame: 0.1,
        }
    }

    /// Takes in a frame of the game that lasted some `seconds`.
    pub fn follow(&mut self, game: &Game, seconds: f64, volume: f32) {
        self.next_scan -= seconds;
        if self.next_scan < 0.0 {
            self.vicinity = Vicinity::of(game);
            self.next_scan = SCAN_EVERY;
        }
        self.around = surroundings(game, &self.vicinity, volume);
        if self.orbs != game.orbs_gathered {
            self.orbs = game.orbs_gathered;
            self.sound.chime(self.orbs - 1);
        }
        if self.arrivals != game.journey.arrivals {
            self.arrivals = game.journey.arrivals;
            // An open fifth, which is not an orb's single note.
            self.sound.chime(0);
            self.sound.chime(3);
        }
        let Some(speed) = game.player.pace() else {
            self.airborne += seconds;
            return;
        };
        let landed = std::mem::take(&mut self.airborne) > 0.3;
        // A faster walker takes longer strides. The first from a standstill comes soon.
        self.stride = if speed > 0.3 { self.stride + seconds * speed / (0.9 + 0.18 * speed) } else { 0.7 };
        if landed || self.stride >= 1.0 {
            let ground = underfoot(game, &self.vicinity);
            self.sound.step(ground, if landed { 1.5 } else { 0.7 + 0.1 * speed as f32 });
            self.stride = if landed { 0.0 } else { self.stride.fract() };
            // A stroke takes two strides' time.
            if ground == Surface::Swimming {
                self.stride -= 1.0;
            }
        }
    }

    pub fn fill(&mut self, out: &mut [Sample]) {
        self.sound.fill(&self.around, out);
    }

    /// Tops the speaker up, so that it lasts through a frame that is a good deal later than recent ones.
    pub fn feed(&mut self, speaker: &mut Speaker, elapsed: f64) {
        self.longest_frame = elapsed.max(self.longest_frame * (1.0 - 0.3 * elapsed)).min(LEAD[1]);
        let lead = ((FRAMES_AHEAD * self.longest_frame).clamp(LEAD[0], LEAD[1]) * RATE as f64) as usize;
        let mut piece = [Sample::ZERO; 1024];
        let Some(spare) = speaker.spare() else { return };
        let missing = lead.saturating_add_signed(-spare);
        for _ in 0..missing.div_ceil(piece.len()) {
            self.fill(&mut piece);
            speaker.play(&piece);
        }
    }
}
