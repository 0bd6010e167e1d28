//! A browser: the page's canvas, `localStorage` and the clipboard, all through the scripts in `assets/web/host/`.

use super::gamepad::PadState;
use super::window::{Event, window_config};
use crate::error::Result;
use crate::formats::source;
use crate::progress;
use crate::sound::Sample;
use glam::vec2;

pub type Stamp = ();

#[link(wasm_import_module = "env")]
unsafe extern "C" {
    /// Asks the page to do what `request` names. Returns the length of its answer, or -1 if there is none.
    fn farwood_ask(request: *const u8, length: usize) -> isize;
    /// Copies the last answer to `into`.
    fn farwood_answer(into: *mut u8);
    /// How many pieces of news the page has waiting.
    safe fn farwood_news() -> u32;
    /// Logical pixels that a notch takes from the left, top, right or bottom of the canvas.
    safe fn farwood_inset(side: u32) -> f32;
    /// How many samples are queued beyond what the device takes at once, or NaN while the page may not play any.
    safe fn farwood_spare() -> f64;
    /// When the screen will show this frame, in seconds. It has none of the jitter of the moment that we are called.
    #[link_name = "farwood_frame_time"]
    pub safe fn frame_time() -> f64;
    fn farwood_play(samples: *const Sample, count: usize);
    /// Looks at the pads again, and returns how many there are.
    safe fn farwood_pads() -> u32;
    safe fn farwood_pad_axis(pad: u32, axis: u32) -> f32;
    safe fn farwood_pad_buttons(pad: u32) -> u32;
    /// Physical pixels to a logical one, from `gl.js`. miniquad reads it only once, but zooming or another screen
    /// changes it.
    #[link_name = "dpi_scale"]
    pub safe fn pixel_ratio() -> f32;
}

/// One request to the page: a verb of `requests.js` and its arguments, which hold no zero bytes.
pub fn ask(words: &[&str]) -> Option<String> {
    String::from_utf8(ask_for_bytes(words)?).ok()
}

fn ask_for_bytes(words: &[&str]) -> Option<Vec<u8>> {
    let request = words.join("\0");
    // SAFETY: host boundary. The page only reads the request, and writes just the length that it gave.
    unsafe {
        let mut answer = vec![0; usize::try_from(farwood_ask(request.as_ptr(), request.len())).ok()?];
        farwood_answer(answer.as_mut_ptr());
        Some(answer)
    }
}

/// A request to the storage, which answers `+` and a value, or `-` and a cause.
fn storage(words: &[&str]) -> std::result::Result<Option<String>, String> {
    let answer = ask(words);
    match answer.as_deref().and_then(|answer| answer.split_at_checked(1)) {
        Some(("-", cause)) => Err(cause.into()),
        other => Ok(other.map(|(_, value)| value.into())),
    }
}

/// Shows a message in place of the game.
pub fn fail(message: &str) {
    ask(&["fail", message]);
}

/// Shows panics on the page.
pub fn catch_panics() {
    std::panic::set_hook(Box::new(|panic| fail(&format!("Farwood has stopped on a fault of its own: {panic}"))));
}

/// Starts `main` in the canvas, and returns at once.
pub fn open_window(size: Option<[u32; 2]>, main: impl Future<Output = Result<()>> + 'static) -> Result<()> {
    if let Some([width, height]) = size {
        ask(&["size", &width.to_string(), &height.to_string()]);
    }
    macroquad::Window::from_config(window_config(size), async {
        // miniquad has set a hook of its own by now.
        catch_panics();
        if let Err(error) = main.await {
            fail(&error.to_string());
        }
    });
    Ok(())
}

pub fn is_phone() -> bool {
    static PHONE: std::sync::OnceLock<bool> = std::sync::OnceLock::new();
    *PHONE.get_or_init(|| ask(&["phone"]).is_some())
}

pub fn renderer_name() -> String {
    ask(&["renderer"]).unwrap_or_default()
}

pub fn show_progress((doing, share): progress::Stage) {
    ask(&["progress", doing, &share.to_string()]);
}

/// A page is given no signals. It saves when it is hidden.
pub struct QuitSignal;

impl QuitSignal {
    pub fn listen() -> Self {
        Self
    }

    pub fn has_come(&self) -> bool {
        false
    }
}

/// Takes the loading screen away, the first time.
pub fn frame_shown() {
    static SHOWN: std::sync::Once = std::sync::Once::new();
    SHOWN.call_once(|| {
        ask(&["ready"]);
    });
}

pub fn log(message: &str) {
    ask(&["log", message]);
}

/// Runs `work` to its end. A script that calls the page has nowhere to see progress.
pub fn with_meter<T>(work: impl Future<Output = T>) -> T {
    progress::finish(work, drop)
}

/// The canvas, for what macroquad leaves out.
pub struct Window {
    /// What the page was last told: the cap on frames, and whether to hold a wake lock.
    interval: f64,
    is_awake: bool,
}

impl Window {
    pub fn attach() -> Self {
        Self { interval: 0.0, is_awake: false }
    }

    pub fn has_own_input(&self) -> bool {
        false
    }

    pub fn poll(&mut self, handle: impl FnMut(Event)) {
        let event = |news: String| match news.split_once('\0') {
            Some(("notice", text)) => Event::Notice(text.into()),
            Some(("answer", text)) => Event::Answer(text.into()),
            Some(("pasted", text)) => Event::Pasted(text.into()),
            Some(("dropped", name)) => {
                source::keep(name, ask_for_bytes(&["file"]).unwrap_or_default());
                Event::Dropped(name.into())
            }
            _ => Event::GrabRefused,
        };
        (0..farwood_news()).filter_map(|_| ask(&["news"])).map(event).for_each(handle);
    }

    /// A page takes the mouse only at a click, so it is safe to begin without focus.
    pub fn has_focus(&self) -> bool {
        true
    }

    /// A hidden page is given no frames.
    pub fn is_hidden(&self) -> bool {
        false
    }

    pub fn toggle_fullscreen(&mut self) {
        ask(&["fullscreen"]);
    }

    pub fn keep_awake(&mut self, is_wanted: bool) {
        if std::mem::replace(&mut self.is_awake, is_wanted) != is_wanted {
            ask(&["awake", &is_wanted.to_string()]);
        }
    }

    /// Has the page leave out animation frames, to keep them at least so many seconds apart.
    pub fn pace(&mut self, interval: f64) {
        if std::mem::replace(&mut self.interval, interval) != interval {
            ask(&["pace", &interval.to_string()]);
        }
    }

    /// The browser paces the frames.
    pub fn rest(&self, _: f64) {}
}

/// The page's Web Audio, which starts at the first click, touch or key.
pub struct Speaker;

impl Speaker {
    pub fn open() -> Self {
        Self
    }

    pub fn spare(&mut self) -> Option<isize> {
        let spare = farwood_spare();
        spare.is_finite().then_some(spare as isize)
    }

    pub fn play(&mut self, samples: &[Sample]) {
        // SAFETY: host boundary. The page copies just these samples.
        unsafe { farwood_play(samples.as_ptr(), samples.len()) }
    }
}

/// The browser's gamepads, which `gamepads.js` reads.
#[derive(Default)]
pub struct Gamepads;

impl Gamepads {
    pub fn poll(&mut self) -> PadState {
        let state = |pad: u32| PadState {
            sticks: [0, 2].map(|axis| vec2(farwood_pad_axis(pad, axis), farwood_pad_axis(pad, axis + 1))),
            buttons: farwood_pad_buttons(pad),
        };
        (0..farwood_pads()).map(state).fold(PadState::default(), PadState::merge)
    }
}

pub fn grab_mouse(grab: bool) {
    macroquad::input::set_cursor_grab(grab);
    ask(&["grab", &grab.to_string()]);
}

pub fn insets() -> [f32; 4] {
    [0, 1, 2, 3].map(|side| farwood_inset(side))
}

/// Asks for a line of text with the device's own keyboard. It comes as an `Event::Answer`.
pub fn prompt(question: &str) -> bool {
    ask(&["prompt", question]);
    true
}

/// A page may not read the clipboard. What the player pastes comes as an `Event::Pasted`.
pub fn paste() -> Option<String> {
    None
}

/// Shows the browser's file picker. Each file comes as an `Event::Dropped`.
pub fn pick_files(sort: &str) -> String {
    ask(&["pick"]);
    format!("Pick {sort}, or drop it on the page")
}

/// The RGBA pixels of the menu's gallery, once the browser has fetched and decoded them.
pub fn gallery() -> Option<Vec<u8>> {
    ask_for_bytes(&["gallery"])
}

/// Copies a link to a view. Whether that worked is known only later, and comes as an `Event::Notice`.
pub fn share(flags: &[(&str, String)]) -> Option<&'static str> {
    let words = flags.iter().flat_map(|(name, value)| [*name, value]);
    ask(&["share"].into_iter().chain(words).collect::<Vec<_>>());
    None
}

/// Downloads a picture, with any keyword and text. The page copies the pixels before it answers.
pub fn save_postcard([width, height]: [u32; 2], pixels: &[u8], note: Option<[&str; 2]>) -> Result<String> {
    let [keyword, text] = note.unwrap_or_default();
    ask(&["postcard", &format!("{},{width},{height}", pixels.as_ptr().addr()), keyword, text]);
    Ok("Saved to your downloads as farwood.png".into())
}

pub fn save_backup(text: &str) -> Result<String> {
    ask(&["download", "farwood-backup.json", text]);
    Ok("Saved to your downloads as farwood-backup.json".into())
}

pub fn full_path(name: &str) -> std::path::PathBuf {
    name.into()
}

pub fn stamp(_: &str) -> Option<Stamp> {
    None
}

pub fn load(name: &str) -> std::result::Result<Option<Vec<u8>>, String> {
    Ok(storage(&["load", name])?.map(String::into_bytes))
}

pub fn saved_names() -> Vec<String> {
    storage(&["names"]).ok().flatten().unwrap_or_default().lines().map(Into::into).collect()
}

pub fn store(name: &str, text: &str) -> std::result::Result<(), String> {
    storage(&["store", name, text]).map(drop)
}

/// A tab reads and writes its storage within one task, so there is nothing to lock.
pub fn while_locked<T>(work: impl FnOnce() -> T) -> T {
    work()
}

pub fn set_aside(name: &str) -> std::result::Result<String, String> {
    storage(&["aside", name]).map(Option::unwrap_or_default)
}
