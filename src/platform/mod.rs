//! The host boundary: what differs between a desktop and a browser. Both offer the same functions.
//! On a desktop, one of `x11`, `windows` and `macos` mends what miniquad gets wrong on that system.

#[cfg(not(target_arch = "wasm32"))]
mod files;
pub mod gamepad;
#[cfg(target_os = "macos")]
mod macos;
#[cfg(not(target_arch = "wasm32"))]
mod native;
#[cfg(not(any(target_arch = "wasm32", target_os = "macos")))]
mod pointer;
#[cfg(not(target_arch = "wasm32"))]
mod speaker;
#[cfg(target_arch = "wasm32")]
mod web;
pub mod window;
#[cfg(windows)]
mod windows;
#[cfg(all(unix, not(target_os = "macos")))]
mod x11;

pub use window::IS_WEB;
#[cfg(not(target_arch = "wasm32"))]
pub use {files::*, native::*, window::DEFAULT_SIZE};

cfg_select! {
    target_arch = "wasm32" => { pub use web::*; }
    any(windows, target_os = "macos") => { pub use {gamepad::portable::Gamepads, speaker::cpal::Speaker}; }
    target_os = "linux" => { pub use {gamepad::linux::Gamepads, speaker::alsa::Speaker}; }
    _ => { pub use {gamepad::NoGamepads as Gamepads, speaker::alsa::Speaker}; }
}
