//! The real window, driven with real keys by `xdotool`.

use super::{command, number};
use std::io::{BufRead, BufReader, Read};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::thread;
use std::time::{Duration, Instant};

/// The key in the place of L, whatever the layout.
const L_KEY: u8 = 46;
/// Only a hang takes this long.
pub const PATIENCE: Duration = Duration::from_secs(60);

pub fn xdotool(args: &str) -> String {
    let output = Command::new("xdotool").args(args.split(' ')).output().expect("xdotool is installed");
    String::from_utf8(output.stdout).unwrap()
}

/// Moves the pointer as a remote desktop does. `xdotool` would warp it, which makes no raw input.
#[cfg(all(unix, not(target_os = "macos")))]
pub fn move_absolutely(x: i32, y: i32) {
    let xlib = x11_dl::xlib::Xlib::open().unwrap();
    let xtest = x11_dl::xtest::Xf86vmode::open().unwrap();
    // SAFETY: host boundary. The display is checked, and used only until it is closed.
    unsafe {
        let display = (xlib.XOpenDisplay)(std::ptr::null());
        assert!(!display.is_null());
        (xtest.XTestFakeMotionEvent)(display, 0, x, y, 0);
        (xlib.XCloseDisplay)(display);
    }
}

#[track_caller]
pub fn wait_for(mut done: impl FnMut() -> bool) {
    let began = Instant::now();
    while !done() {
        assert!(began.elapsed() < PATIENCE, "it never happened");
        thread::sleep(Duration::from_millis(100));
    }
}

pub fn lines(source: impl Read + Send + 'static) -> Receiver<String> {
    let (sender, receiver) = channel();
    thread::spawn(move || BufReader::new(source).lines().map_while(Result::ok).try_for_each(|line| sender.send(line)));
    receiver
}

pub struct Window {
    pub child: Child,
    pub id: String,
    pub out: Receiver<String>,
    pub err: Receiver<String>,
}

impl Window {
    pub fn open(folder: &Path, flags: &str) -> Self {
        Self::of(command(folder, &format!("--size 400x300 {flags}")))
    }

    pub fn of(mut program: Command) -> Self {
        let mut child = program.spawn().unwrap();
        let out = lines(child.stdout.take().unwrap());
        let err = lines(child.stderr.take().unwrap());
        let mut window = Self { child, id: String::new(), out, err };
        wait_for(|| {
            window.id = xdotool("search --onlyvisible --name ^Farwood$").trim().into();
            !window.id.is_empty() && xdotool(&format!("windowfocus {} getwindowfocus", window.id)).trim() == window.id
        });
        // Keys are lost until the game listens, so the first is pressed until it is answered.
        wait_for(|| (xdotool(&format!("key {L_KEY}")), window.out.recv_timeout(Duration::from_secs(2)).is_ok()).1);
        window
    }

    /// One of the flags that the L key prints.
    pub fn flag(&self, name: &str) -> String {
        self.out.try_iter().count();
        xdotool(&format!("key {L_KEY}"));
        let line = self.out.recv_timeout(PATIENCE).unwrap();
        line.split(' ').skip_while(|word| *word != name).nth(1).unwrap().into()
    }

    pub fn numbers(&self, name: &str) -> Vec<f64> {
        self.flag(name).split(',').map(number).collect()
    }

    pub fn size(&self) -> String {
        // Wine makes a new window when the frame changes.
        xdotool("search --onlyvisible --name ^Farwood$ getwindowgeometry")
            .split_whitespace()
            .last()
            .unwrap_or_default()
            .into()
    }

    /// Holds a key until the eye passes a test.
    pub fn hold(&self, key: &str, done: impl Fn(&[f64]) -> bool) {
        xdotool(&format!("keydown {key}"));
        wait_for(|| done(&self.numbers("--at")));
        xdotool(&format!("keyup {key}"));
    }

    pub fn exit_code(mut self) -> Option<i32> {
        wait_for(|| self.child.try_wait().unwrap().is_some());
        self.child.wait().unwrap().code()
    }

    pub fn quit(self) {
        xdotool("key Escape Up Return");
        assert_eq!(self.exit_code(), Some(0));
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
        xdotool("keyup w keyup Right keyup space");
    }
}

/// A window manager, for as long as this is kept.
pub struct Manager(Child);

impl Manager {
    pub fn start() -> Self {
        // It may never show a window that opens while it is starting.
        let openbox = Command::new("openbox").args(["--startup", "echo ready"]).stdout(Stdio::piped()).spawn();
        let mut manager = Self(openbox.expect("openbox is installed"));
        lines(manager.0.stdout.take().unwrap()).recv_timeout(PATIENCE).unwrap();
        manager
    }
}

impl Drop for Manager {
    fn drop(&mut self) {
        _ = Command::new("openbox").arg("--exit").status();
        _ = self.0.kill();
        _ = self.0.wait();
    }
}
