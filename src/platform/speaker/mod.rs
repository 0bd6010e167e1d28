//! A desktop's sound. The loop's samples wait in a queue, and the device of the system's `Speaker` drains it in its own
//! time. While there is no device, nothing is asked of the loop, and one is looked for every few seconds.

#[cfg(not(any(windows, target_os = "macos")))]
pub mod alsa;
#[cfg(any(windows, target_os = "macos"))]
pub mod cpal;

use crate::sound::{RATE, Sample};
use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

const RETRY: Duration = Duration::from_secs(3);
/// Samples over which the sound fades as the queue runs dry, and comes back.
const FADE: f32 = 0.015 * RATE as f32;

#[derive(Default)]
struct Waiting {
    samples: VecDeque<Sample>,
    gain: f32,
    /// How many the device last took at once, where that may be many.
    burst: usize,
    /// Whether a device is draining them.
    live: bool,
}

#[derive(Clone)]
struct Queue(Arc<Mutex<Waiting>>);

impl Queue {
    fn new() -> Self {
        Self(Arc::new(Mutex::new(Waiting { samples: VecDeque::with_capacity(RATE), ..Waiting::default() })))
    }

    fn lock(&self) -> MutexGuard<'_, Waiting> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// How many samples are queued beyond what the device takes at once, or `None` if there is no device.
    fn spare(&self) -> Option<isize> {
        let waiting = self.lock();
        waiting.live.then_some(waiting.samples.len() as isize - waiting.burst as isize)
    }
}

impl Waiting {
    fn next(&mut self) -> Sample {
        let sample = self.samples.pop_front().unwrap_or_default();
        self.gain = (self.gain + 1.0 / FADE).min(self.samples.len() as f32 / FADE).min(1.0);
        sample * self.gain
    }
}
