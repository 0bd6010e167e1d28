//! The host boundary: what differs between a desktop and a browser. Both offer the same functions.
//! On a desktop, `system` mends what miniquad gets wrong on that one system.

pub mod gamepad;
pub mod window;
pub use window::IS_WEB;

#[cfg(not(target_arch = "wasm32"))]
mod files;
#[cfg(not(target_arch = "wasm32"))]
mod native;
#[cfg(not(any(target_arch = "wasm32", target_os = "macos")))]
mod pointer;
#[cfg(not(target_arch = "wasm32"))]
mod speaker;
#[cfg(not(target_arch = "wasm32"))]
#[cfg_attr(windows, path = "windows.rs")]
#[cfg_attr(target_os = "macos", path = "macos.rs")]
#[cfg_attr(not(any(windows, target_os = "macos")), path = "x11/mod.rs")]
mod system;
#[cfg(not(target_arch = "wasm32"))]
pub use {files::*, native::*, speaker::Speaker, window::DEFAULT_SIZE};

#[cfg(target_arch = "wasm32")]
mod web;
#[cfg(target_arch = "wasm32")]
pub use web::*;
