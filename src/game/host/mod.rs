//! The host boundary: what differs between a desktop and a browser. Both halves offer the same functions.

#[cfg(not(target_arch = "wasm32"))]
mod native;
#[cfg(not(target_arch = "wasm32"))]
pub use native::*;

#[cfg(target_arch = "wasm32")]
mod web;
#[cfg(target_arch = "wasm32")]
pub use web::*;

use miniquad::conf::{Conf, Platform, WebGLVersion};

pub const IS_WEB: bool = cfg!(target_arch = "wasm32");
pub const DEFAULT_SIZE: [u32; 2] = [1280, 720];

fn window_config(size: Option<[u32; 2]>) -> Conf {
    let [window_width, window_height] = size.unwrap_or(DEFAULT_SIZE).map(|side| side as i32);
    let platform = Platform { webgl_version: WebGLVersion::WebGL2, linux_wm_class: "farwood", ..Default::default() };
    Conf {
        window_title: "Farwood".into(),
        window_width,
        window_height,
        high_dpi: true,
        icon: None,
        platform,
        ..Default::default()
    }
}
