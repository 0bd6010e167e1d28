//! Weather is one number: 0 sunny, 1 cloudy, 2 rainy. It holds for some minutes, then drifts to a
//! neighbouring state. Wind, waves, cloud, light and rain all follow from it; only wetness lags behind.

use crate::math::{Rng, hash, mix, smoothstep};
use crate::scene::camera::Air;
use glam::{DVec2, Vec2};

pub const NAMES: [&str; 3] = ["sunny", "cloudy", "rainy"];
const SUNNY: usize = 0;
const CLOUDY: usize = 1;
const RAINY: usize = 2;

/// In each of the three states.
const WIND: [f64; 3] = [1.0, 1.3, 2.5];
const WAVES: [f64; 3] = [1.0, 1.15, 1.8];
const LIGHT_LOST: [f64; 3] = [0.0, 0.35, 0.5];
const CLOUD: [f64; 3] = [0.0, 0.62, 1.0];
const COVER: [f64; 3] = [0.0, 0.48, 1.0];

/// A storm has at most one flash in each stretch of this many seconds. It swells and dies over the second figure, which
/// is too slow to strobe.
const FLASH_EVERY: f64 = 24.0;
const FLASH_SECONDS: f64 = 1.1;

/// Radians a second and sizes of the waves that make gusts. They never fall into step.
const GUSTS: [[f64; 2]; 3] = [[0.173, 0.15], [0.409, 0.17], [0.971, 0.08]];

const HOLD_SECONDS: [f64; 2] = [180.0, 480.0];
/// All a second: the change of weather by itself and when the player asks, and of wetness.
const DRIFT: f64 = 0.0083;
const HURRY: f64 = 0.5;
const WETTING: f64 = 0.0083;
const DRYING: f64 = 0.0042;
/// Metres a second that clouds move in a sunny day's wind.
const CLOUD_SPEED: f64 = 3.0;

pub struct Weather {
    pub intensity: f64,
    pub target: usize,
    pub wetness: f64,
    hold: f64,
    speed: f64,
    seconds: f64,
    drift: DVec2,
    rng: Rng,
}

impl Weather {
    /// Weather that has been in one state for a good while.
    pub fn new(state: usize, seed: u32) -> Self {
        let mut rng = Rng(seed);
        let intensity = state as f64;
        let hold = rng.range(HOLD_SECONDS[0], HOLD_SECONDS[1]);
        let wetness = if state == RAINY { 1.0 } else { 0.0 };
        Self { intensity, target: state, wetness, hold, speed: DRIFT, seconds: 0.0, drift: DVec2::ZERO, rng }
    }

    pub fn name(&self) -> &'static str {
        NAMES[self.intensity.round() as usize]
    }

    /// Brings a state on within a few seconds.
    pub fn ask(&mut self, state: usize) {
        self.target = state;
        self.speed = HURRY;
        self.hold = HOLD_SECONDS[1];
    }

    pub fn advance(&mut self, seconds: f64) {
        let gap = self.target as f64 - self.intensity;
        let step = self.speed * seconds;
        self.intensity = if gap.abs() > step { self.intensity + gap.signum() * step } else { self.target as f64 };
        if gap == 0.0 {
            self.hold -= seconds;
        }
        if self.hold <= 0.0 {
            // Cloud clears more often than it breaks.
            self.target = match self.target {
                CLOUDY if self.rng.unit() < 0.6 => SUNNY,
                CLOUDY => RAINY,
                _ => CLOUDY,
            };
            self.speed = DRIFT;
            self.hold = self.rng.range(HOLD_SECONDS[0], HOLD_SECONDS[1]);
        }
        let air = self.air();
        let change = if air.rain > 0.0 { WETTING * f64::from(air.rain) } else { -DRYING };
        self.wetness = (self.wetness + change * seconds).clamp(0.0, 1.0);
        self.drift -= (Vec2::from_angle(air.heading) * air.wind).as_dvec2() * CLOUD_SPEED * seconds;
        self.seconds += seconds;
    }

    fn lightning(&self) -> Vec2 {
        let mut rng = Rng(hash(7, (self.seconds / FLASH_EVERY) as i32, 0));
        let age = (self.seconds % FLASH_EVERY - rng.range(2.0, FLASH_EVERY - 2.0)) / FLASH_SECONDS;
        let brightness = smoothstep(0.0, 0.15, age) * smoothstep(1.0, 0.1, age) * rng.range(-0.4, 1.0).max(0.0);
        Vec2::from_angle(rng.range(0.0, std::f64::consts::TAU) as f32) * brightness as f32
    }

    pub fn air(&self) -> Air {
        let lower = (self.intensity as usize).min(1);
        let at = |table: [f64; 3]| mix(table[lower], table[lower + 1], self.intensity - lower as f64) as f32;
        Air {
            season: Default::default(),
            cloud: at(CLOUD),
            rain: at([0.0, 0.0, 1.0]),
            cover: at(COVER),
            lightning: self.lightning() * at([0.0, 0.0, 1.0]),
            wetness: self.wetness as f32,
            wind: at(WIND),
            gust: GUSTS.iter().fold(1.0, |gust, [pace, size]| gust + size * (pace * self.seconds).sin()) as f32,
            waves: at(WAVES),
            light: 1.0 - at(LIGHT_LOST),
            heading: (0.6 + 0.7 * (self.seconds * 0.013).sin() + 0.25 * (self.seconds * 0.047).sin()) as f32,
            drift: self.drift.into(),
        }
    }
}
