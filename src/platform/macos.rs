//! macOS, where miniquad needs no mending. It stops drawing a hidden window by itself.

use super::window::Event;
use std::process::{Child, Command};

/// Finder and the Dock have launchd start an app, with no terminal.
pub fn is_double_clicked() -> bool {
    std::os::unix::process::parent_id() == 1
}

/// Shows a message, and waits for it to be closed. It goes as an argument, and so is never read as a script.
pub fn alert(message: &str) {
    let script = "on run argv\ndisplay alert \"Farwood has stopped\" message (item 1 of argv) as critical\nend run";
    _ = Command::new("/usr/bin/osascript").args(["-e", script, "--", message]).status();
}

pub struct Window {
    caffeinate: Option<Child>,
}

impl Window {
    pub fn attach() -> Self {
        Self { caffeinate: None }
    }

    /// `caffeinate` declares the user active, and has ended by the time that it is next wanted.
    pub fn reset_idle_timer(&mut self) {
        self.caffeinate.as_mut().map(Child::try_wait);
        self.caffeinate = Command::new("/usr/bin/caffeinate").args(["-u", "-t", "15"]).spawn().ok();
    }

    pub fn has_own_input(&self) -> bool {
        false
    }

    pub fn poll(&mut self, handle: impl FnMut(Event)) {
        let paths = macroquad::prelude::get_dropped_files().into_iter().filter_map(|file| file.path);
        paths.map(|path| Event::Dropped(path.to_string_lossy().into())).for_each(handle);
    }

    /// macOS holds the mouse only for the program in front.
    pub fn has_focus(&self) -> bool {
        true
    }

    pub fn is_hidden(&self) -> bool {
        false
    }

    pub fn toggle_fullscreen(&mut self, on: bool) {
        miniquad::window::set_fullscreen(on);
    }
}
