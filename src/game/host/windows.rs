//! Windows: a game that was double-clicked has no terminal to speak in, the input method must be kept from
//! the walking keys, and miniquad forgets the window's place when it leaves fullscreen.

use super::common::Event;
use miniquad::window;
use std::{io::IsTerminal, sync::OnceLock};

#[link(name = "kernel32")]
unsafe extern "system" {
    fn GetConsoleProcessList(list: *mut u32, room: u32) -> u32;
    safe fn FreeConsole() -> i32;
}

#[link(name = "user32")]
unsafe extern "system" {
    fn MessageBoxW(owner: usize, text: *const u16, title: *const u16, style: u32) -> i32;
}

/// Whether messages go to a console that was made for this program alone, and so vanishes with it.
pub fn has_own_console() -> bool {
    static OWN: OnceLock<bool> = OnceLock::new();
    // SAFETY: host boundary. The list has the room that is stated.
    *OWN.get_or_init(|| {
        std::io::stderr().is_terminal() && unsafe { GetConsoleProcessList([0; 2].as_mut_ptr(), 2) } == 1
    })
}

/// Shows a message in a box, and waits for it to be closed.
pub fn alert(message: &str) {
    const ERROR_ICON_ON_TOP: u32 = 0x10 | 0x4_0000;
    let [text, title] = [message, "Farwood has stopped"].map(|text| text.encode_utf16().chain([0]).collect::<Vec<_>>());
    // SAFETY: host boundary. Both strings end in a zero and outlive the call.
    unsafe { MessageBoxW(0, text.as_ptr(), title.as_ptr(), ERROR_ICON_ON_TOP) };
}

#[derive(Default)]
pub struct Window {
    /// The size and position to go back to.
    windowed: ((f32, f32), (u32, u32)),
}

impl Window {
    pub fn attach() -> Self {
        window::set_ime_enabled(false);
        if has_own_console() {
            FreeConsole();
            std::panic::set_hook(Box::new(|panic| alert(&format!("It met a fault of its own: {panic}"))));
        }
        Self::default()
    }

    pub fn has_own_input(&self) -> bool {
        false
    }

    pub fn poll(&mut self, _: impl FnMut(Event)) {}

    pub fn is_hidden(&self) -> bool {
        false
    }

    pub fn toggle_fullscreen(&mut self, on: bool) {
        window::set_fullscreen(on);
        if on {
            self.windowed = (window::screen_size(), window::get_window_position());
        } else {
            let ((width, height), (left, top)) = self.windowed;
            window::set_window_size(width as u32, height as u32);
            window::set_window_position(left, top);
        }
    }
}
