//! WASAPI on Windows and Core Audio on macOS, through cpal. Both mix in floats, at a rate of their own.

use super::{Queue, RETRY};
use crate::sound::{RATE, Sample};
use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use cpal::{ErrorKind, Stream, StreamConfig};
use std::time::Instant;

pub struct Speaker {
    queue: Queue,
    stream: Option<Stream>,
    tried: Instant,
}

impl Speaker {
    pub fn open() -> Self {
        let queue = Queue::new();
        Self { stream: start(queue.clone()), tried: Instant::now(), queue }
    }

    /// Also opens whatever is now the default device, once the last has gone.
    pub fn spare(&mut self) -> Option<isize> {
        if !self.queue.lock().live && self.tried.elapsed() > RETRY {
            // The old stream is closed before the new one opens.
            self.stream = None;
            self.stream = start(self.queue.clone());
            self.tried = Instant::now();
        }
        self.queue.spare()
    }

    pub fn play(&mut self, samples: &[Sample]) {
        self.queue.lock().samples.extend(samples);
    }
}

fn start(queue: Queue) -> Option<Stream> {
    let device = cpal::default_host().default_output_device()?;
    let config: StreamConfig = device.default_output_config().ok()?.into();
    let channels = usize::from(config.channels);
    let stride = RATE as f32 / config.sample_rate as f32;
    let drained = queue.clone();
    let watched = queue.clone();
    // Each of the device's samples lies a share of the way between two of ours.
    let mut pair = [Sample::ZERO; 2];
    let mut share = 0.0;
    let drain = move |out: &mut [f32], _: &_| {
        let mut waiting = drained.lock();
        waiting.burst = ((out.len() / channels) as f32 * stride) as usize;
        for frame in out.chunks_mut(channels) {
            share += stride;
            while share >= 1.0 {
                pair = [pair[1], waiting.next()];
                share = share - 1.0;
            }
            let sample = pair[0].lerp(pair[1], share);
            frame.fill(0.0);
            match frame {
                [left, right, ..] => (*left, *right) = sample.into(),
                mono => mono.fill(sample.element_sum() / 2.0),
            }
        }
    };
    let fail = move |error: cpal::Error| {
        watched.lock().live &=
            matches!(error.kind(), ErrorKind::Xrun | ErrorKind::DeviceChanged | ErrorKind::RealtimeDenied);
    };
    let stream = device.build_output_stream(config, drain, fail, Some(RETRY)).ok()?;
    stream.play().ok()?;
    queue.lock().live = true;
    Some(stream)
}
