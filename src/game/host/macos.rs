//! macOS, where miniquad needs no mending. It stops drawing a hidden window by itself.

use super::common::Event;

pub fn has_own_console() -> bool {
    false
}

pub fn alert(_: &str) {}

pub struct Window;

impl Window {
    pub fn attach() -> Self {
        Self
    }

    pub fn has_own_input(&self) -> bool {
        false
    }

    pub fn poll(&mut self, _: impl FnMut(Event)) {}

    pub fn is_hidden(&self) -> bool {
        false
    }

    pub fn toggle_fullscreen(&mut self, on: bool) {
        miniquad::window::set_fullscreen(on);
    }
}
