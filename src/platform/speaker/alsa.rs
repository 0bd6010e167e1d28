//! ALSA, which also serves PulseAudio and PipeWire. It is loaded at run time, so building needs none of it.
//! ALSA has no callback of its own, so a thread stands in for one. It does nothing but drain the queue.

use super::{Queue, RETRY};
use crate::sound::{RATE, Sample};
use libloading::Library;
use std::ffi::{c_char, c_int, c_long, c_uint, c_ulong, c_void};
use std::thread::{self, sleep};
use std::time::{Duration, Instant};

const PLAYBACK: c_int = 0;
const SIGNED_16: c_int = if cfg!(target_endian = "little") { 2 } else { 3 };
const INTERLEAVED: c_int = 3;
/// How much the device holds, and the samples written to it at once.
const HELD: Duration = Duration::from_millis(50);
const PERIOD: usize = RATE / 200;

type Pcm = *mut c_void;

pub struct Speaker(Queue);

impl Speaker {
    pub fn open() -> Self {
        let queue = Queue::new();
        let drained = queue.clone();
        _ = thread::Builder::new().spawn(move || {
            // SAFETY: host boundary. Loading ALSA asks nothing of the program.
            let Ok(alsa) = (unsafe { Library::new("libasound.so.2") }) else { return };
            while drain(&alsa, &drained).is_ok() {
                sleep(RETRY);
            }
        });
        Self(queue)
    }

    pub fn spare(&mut self) -> Option<isize> {
        self.0.spare()
    }

    pub fn play(&mut self, samples: &[Sample]) {
        self.0.lock().samples.extend(samples);
    }
}

/// Or ALSA would fill the terminal with complaints wherever there is no device.
extern "C" fn keep_quiet() {}

/// Plays on the default device for as long as there is one. It fails only if the library lacks a function.
fn drain(alsa: &Library, queue: &Queue) -> Result<(), libloading::Error> {
    let mut pcm = std::ptr::null_mut();
    // SAFETY: host boundary. Each type is the one in ALSA's header. The device is used only between opening and
    // closing, and is told the buffer's length.
    unsafe {
        let set_handler: unsafe extern "C" fn(extern "C" fn()) -> c_int = *alsa.get(b"snd_lib_error_set_handler")?;
        let open: unsafe extern "C" fn(*mut Pcm, *const c_char, c_int, c_int) -> c_int = *alsa.get(b"snd_pcm_open")?;
        let set_params: unsafe extern "C" fn(Pcm, c_int, c_int, c_uint, c_uint, c_int, c_uint) -> c_int =
            *alsa.get(b"snd_pcm_set_params")?;
        let writei: unsafe extern "C" fn(Pcm, *const [i16; 2], c_ulong) -> c_long = *alsa.get(b"snd_pcm_writei")?;
        let recover: unsafe extern "C" fn(Pcm, c_int, c_int) -> c_int = *alsa.get(b"snd_pcm_recover")?;
        let close: unsafe extern "C" fn(Pcm) -> c_int = *alsa.get(b"snd_pcm_close")?;

        set_handler(keep_quiet);
        if open(&mut pcm, c"default".as_ptr(), PLAYBACK, 0) < 0 {
            return Ok(());
        }
        let held = HELD.as_micros() as c_uint;
        let mut works = set_params(pcm, SIGNED_16, INTERLEAVED, 2, RATE as c_uint, 1, held) >= 0;
        let mut due = Instant::now();
        while works {
            let period: [_; PERIOD] = {
                let mut waiting = queue.lock();
                waiting.live = true;
                std::array::from_fn(|_| (waiting.next() * 32767.0).to_array().map(|side| side as i16))
            };
            let written = writei(pcm, period.as_ptr(), PERIOD as c_ulong);
            works = written >= 0 || recover(pcm, written as c_int, 1) >= 0;
            // A real device makes the writer wait. One that is a file, or nothing, is held to about the same pace.
            let now = Instant::now();
            due = due.max(now) + Duration::from_secs_f64(0.998 * PERIOD as f64 / RATE as f64);
            sleep((due - now).saturating_sub(HELD));
        }
        queue.lock().live = false;
        close(pcm);
    }
    Ok(())
}
