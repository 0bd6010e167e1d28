//! A desktop: a window and a terminal.

use super::files::write_file;
#[cfg(target_os = "macos")]
use super::macos as system;
use super::window::{Event, window_config};
#[cfg(windows)]
use super::windows as system;
#[cfg(all(unix, not(target_os = "macos")))]
use super::x11 as system;
use crate::error::{Error, Result};
use crate::formats::heightmap::png;
use crate::progress;
use signal_hook::consts::{SIGINT, SIGTERM};
use std::cell::Cell;
use std::io::{self, IsTerminal, Write};
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};
use std::{env, panic};

pub use crate::draw::gl::renderer_name;
pub use macroquad::input::set_cursor_grab as grab_mouse;
pub use miniquad::window::clipboard_get as paste;
/// Physical pixels to a logical one.
pub use miniquad::window::dpi_scale as pixel_ratio;

const NO_DISPLAY: &str = "height, probe, place, map, export, listen and worlds need no display";
const NO_OPENGL: &str = "Farwood needs a graphics driver with OpenGL 3.1, and the libraries that the README lists";
/// miniquad panics when it cannot open a window.
static IS_OPENING: AtomicBool = AtomicBool::new(false);

/// Opens the window and runs `main` in it, to its end.
pub fn open_window<T: 'static>(size: Option<[u32; 2]>, main: impl Future<Output = Result<T>> + 'static) -> Result<T> {
    if cfg!(all(unix, not(target_os = "macos"))) && env::var_os("DISPLAY").is_none_or(|name| name.is_empty()) {
        return Err(Error::failed(format!(
            "there is no display (DISPLAY is not set); {NO_DISPLAY}, and `xvfb-run` lends one to the rest"
        )));
    }
    let outcome = Rc::new(Cell::new(None));
    let result = outcome.clone();
    IS_OPENING.store(true, Ordering::Relaxed);
    macroquad::Window::from_config(window_config(size), async move {
        IS_OPENING.store(false, Ordering::Relaxed);
        result.set(Some(main.await));
    });
    outcome.take().unwrap_or(Err(Error::failed("the window was closed")))
}

/// Reports panics from the hook, which runs even in a build that aborts on them.
pub fn catch_panics() {
    let usual = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        if IS_OPENING.load(Ordering::Relaxed) {
            fail(&format!("cannot open an OpenGL window. {NO_OPENGL}; {NO_DISPLAY}"));
            std::process::exit(1);
        }
        usual(panic);
        if system::is_double_clicked() {
            system::alert(&format!("It met a fault of its own: {panic}"));
        }
    }));
}

pub fn is_phone() -> bool {
    false
}

pub fn frame_shown() {}

/// In seconds, from a clock that is never set back.
pub fn frame_time() -> f64 {
    static BEGAN: LazyLock<Instant> = LazyLock::new(Instant::now);
    BEGAN.elapsed().as_secs_f64()
}

/// The window shows it.
pub fn show_progress(_: progress::Stage) {}

/// A request from the system to end, such as SIGTERM or Ctrl-C, which play answers by saving. A second one ends it at
/// once.
pub struct QuitSignal(Arc<AtomicBool>);

impl QuitSignal {
    pub fn listen() -> Self {
        let flag = Arc::new(AtomicBool::new(false));
        #[cfg(unix)]
        let signals = [SIGTERM, SIGINT, signal_hook::consts::SIGHUP];
        #[cfg(not(unix))]
        let signals = [SIGTERM, SIGINT];
        for signal in signals {
            // If either fails, the signal keeps its usual effect.
            _ = signal_hook::flag::register_conditional_default(signal, flag.clone());
            _ = signal_hook::flag::register(signal, flag.clone());
        }
        Self(flag)
    }

    pub fn has_come(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

pub fn log(message: &str) {
    _ = writeln!(io::stderr(), "farwood: {message}");
}

/// Runs `work` to its end. If that takes a while and stderr is a terminal, it shows how far it has got.
pub fn with_meter<T>(work: impl Future<Output = T>) -> T {
    let began = Instant::now();
    let mut shown = None;
    let mut terminal = io::stderr();
    let watched = terminal.is_terminal();
    let outcome = progress::finish(work, |(doing, share)| {
        let percent = (100.0 * share) as u32;
        if watched && began.elapsed().as_millis() > 300 && shown.replace((doing, percent)) != Some((doing, percent)) {
            _ = write!(terminal, "\r{:30}", format!("{doing} {percent}%"));
        }
    });
    if shown.is_some() {
        _ = write!(terminal, "\r{:30}\r", "");
    }
    outcome
}

/// Writes results to stdout. A closed pipe ends the program quietly.
pub fn print(text: &str) -> Result<()> {
    match io::stdout().write_all(text.as_bytes()).and_then(|()| io::stdout().flush()) {
        Err(cause) if cause.kind() == io::ErrorKind::BrokenPipe => std::process::exit(0),
        other => other.map_err(|cause| Error::failed(format!("cannot write to stdout: {cause}"))),
    }
}

/// Whether stdin has more to read within some time.
pub fn stdin_is_ready(within: Duration) -> bool {
    cfg_select! {
        unix => {
            let mut stdin = libc::pollfd { fd: libc::STDIN_FILENO, events: libc::POLLIN, revents: 0 };
            // SAFETY: the one descriptor outlives the call.
            unsafe { libc::poll(&mut stdin, 1, within.as_millis() as i32) > 0 }
        }
        _ => {
            use std::{os::windows::io::AsRawHandle, ptr::null_mut};
            let mut bytes = 0;
            std::thread::sleep(within);
            let pipe = io::stdin().as_raw_handle();
            // SAFETY: it writes only the count, and fails on a handle that is no pipe.
            unsafe { windows_sys::Win32::System::Pipes::PeekNamedPipe(pipe, null_mut(), 0, null_mut(), &mut bytes, null_mut()) };
            bytes > 0
        }
    }
}

/// Reports why the program is ending.
pub fn fail(message: &str) {
    log(message);
    if system::is_double_clicked() {
        system::alert(message);
    }
}

/// The open window, for what macroquad leaves out.
pub struct Window {
    system: system::Window,
    fullscreen: bool,
    /// By `frame_time`: when the next frame is due under a cap, and when the idle timer may next be reset.
    due: f64,
    next_reset: f64,
}

impl Window {
    pub fn attach() -> Self {
        Self { system: system::Window::attach(), fullscreen: false, due: 0.0, next_reset: 0.0 }
    }

    /// Whether `poll` gives the typing keys and the grabbed mouse, because miniquad's are not to be trusted.
    pub fn has_own_input(&self) -> bool {
        self.system.has_own_input()
    }

    pub fn poll(&mut self, handle: impl FnMut(Event)) {
        self.system.poll(handle);
    }

    pub fn has_focus(&self) -> bool {
        self.system.has_focus()
    }

    /// Windows shrinks a minimised window to one pixel.
    pub fn is_hidden(&self) -> bool {
        self.system.is_hidden() || cfg!(windows) && miniquad::window::screen_size() == (1.0, 1.0)
    }

    pub fn toggle_fullscreen(&mut self) {
        self.fullscreen ^= true;
        self.system.toggle_fullscreen(self.fullscreen);
    }

    /// A system takes a gamepad or auto-walk for idleness, and would put the screen to sleep.
    pub fn keep_awake(&mut self, is_wanted: bool) {
        const EVERY: f64 = 20.0;
        if is_wanted && frame_time() > self.next_reset {
            self.next_reset = frame_time() + EVERY;
            self.system.reset_idle_timer();
        }
    }

    /// Keeps frames at least so many seconds apart, on average.
    pub fn pace(&mut self, interval: f64) {
        let now = frame_time();
        // The lead lets a screen of just that rate do the pacing itself.
        self.due = (self.due + 0.98 * interval).clamp(now, now + interval);
        if self.due > now {
            self.rest(self.due - now);
        }
    }

    /// Gives the processor back, for a frame with nothing new to show.
    pub fn rest(&self, seconds: f64) {
        std::thread::sleep(Duration::from_secs_f64(seconds));
    }
}

/// Logical pixels that notches take from the left, top, right and bottom of the window.
pub fn insets() -> [f32; 4] {
    [0.0; 4]
}

/// Whether the host asks for a line of text itself, as a device with no keyboard needs.
pub fn prompt(_question: &str) -> bool {
    false
}

/// A desktop has its own file manager to drop files from. Returns what to tell the player.
pub fn pick_files(sort: &str) -> String {
    format!("Drop {sort} on this window, or start the game as: farwood FILE")
}

/// The RGBA pixels of the menu's gallery.
pub fn gallery() -> Option<Vec<u8>> {
    let file = include_bytes!("../../assets/gallery/gallery.jpg");
    let sheet = image::load_from_memory_with_format(file, image::ImageFormat::Jpeg);
    Some(sheet.ok()?.into_rgba8().into_raw())
}

/// Gives the player the command line for a view, and returns what to tell them.
pub fn share(flags: &[(&str, String)]) -> Option<&'static str> {
    let quoted = |value: &str| {
        let is_plain = value.chars().all(|c| c.is_ascii_alphanumeric() || "-_.,:/".contains(c));
        if is_plain {
            value.into()
        } else if cfg!(windows) {
            format!("\"{value}\"")
        } else {
            format!("'{}'", value.replace('\'', r"'\''"))
        }
    };
    let line = flags.iter().fold("farwood".into(), |line, (name, value)| format!("{line} --{name} {}", quoted(value)));
    if !system::is_double_clicked() {
        _ = writeln!(io::stdout(), "{line}");
        return Some("The command for this view is in the terminal");
    }
    miniquad::window::clipboard_set(&line);
    let copied = miniquad::window::clipboard_get().is_some_and(|text| text == line);
    Some(if copied { "Command for this view copied" } else { "The clipboard refused the command for this view" })
}

/// Writes a picture, with any keyword and text. Returns what to tell the player.
pub fn save_postcard(size: [u32; 2], pixels: &[u8], note: Option<[&str; 2]>) -> Result<String> {
    hand_over("Pictures", ["farwood", "png"], |out| png::write(out, size, pixels, note))
}

pub fn save_backup(text: &str) -> Result<String> {
    hand_over("Downloads", ["farwood-backup", "json"], |out| out.write_all(text.as_bytes()))
}

/// Writes the first free `STEM-N.EXTENSION` in the current folder. Finder starts an app in a folder that is read-only,
/// so there it goes to one of the user's own.
fn hand_over(
    own_folder: &str,
    [stem, extension]: [&str; 2],
    contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<String> {
    let home = env::home_dir().filter(|_| cfg!(target_os = "macos") && system::is_double_clicked());
    let folder = home.map_or(env::current_dir().unwrap_or_default(), |home| home.join(own_folder));
    let mut paths = (1..).map(|n| folder.join(format!("{stem}-{n}.{extension}")));
    let path = paths.find(|path| !path.exists()).unwrap_or_default();
    write_file(&path, contents)?;
    Ok(format!("Saved as {}", path.display()))
}
