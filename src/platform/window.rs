//! What every host has: the events that it may report, and the window's settings and icon.

use glam::{Vec2, Vec3, Vec4, vec2, vec3};
use miniquad::conf::{Conf, Icon, Platform, WebGLVersion};
use miniquad::{KeyCode, KeyMods};

pub const IS_WEB: bool = cfg!(target_arch = "wasm32");
pub const DEFAULT_SIZE: [u32; 2] = [1280, 720];

/// What a host has to tell, beside miniquad's events.
#[allow(dead_code, reason = "each host has some of them")]
pub enum Event {
    /// By its place on the keyboard, whatever the layout.
    KeyDown(KeyCode, KeyMods),
    KeyUp(KeyCode),
    /// Counts of the mouse, right and down.
    Motion(Vec2),
    /// The mouse was asked for and not given.
    GrabRefused,
    /// Something to tell the player.
    Notice(String),
    /// The answer to `prompt`.
    Answer(String),
    /// Text from a page's clipboard.
    Pasted(String),
    /// The name under which a dropped or picked file can be opened.
    Dropped(String),
}

pub fn window_config(size: Option<[u32; 2]>) -> Conf {
    let [window_width, window_height] = size.unwrap_or(DEFAULT_SIZE).map(|side| side as i32);
    let platform = Platform { webgl_version: WebGLVersion::WebGL2, linux_wm_class: "farwood", ..Default::default() };
    Conf {
        window_title: "Farwood".into(),
        window_width,
        window_height,
        high_dpi: true,
        icon: (!IS_WEB).then(|| Icon { small: icon(), medium: icon(), big: icon() }),
        platform,
        ..Default::default()
    }
}

/// The icon is a pine on a hill, against the evening sun. Each tier of the pine has the height of its tip and of its
/// hem, and half its width there.
const TIERS: [[f32; 3]; 3] = [[0.12, 0.4, 0.15], [0.26, 0.57, 0.21], [0.4, 0.75, 0.27]];
const TRUNK_X: f32 = 0.44;

/// The colour at a point of the unit square, with y down.
fn icon_color(at: Vec2) -> Vec3 {
    let off_trunk = (at.x - TRUNK_X).abs();
    if TIERS.iter().any(|&[tip, hem, half]| at.y < hem && off_trunk < half * (at.y - tip) / (hem - tip)) {
        if at.x > TRUNK_X { vec3(46.0, 125.0, 66.0) } else { vec3(20.0, 80.0, 50.0) }
    } else if off_trunk < 0.04 && (0.7..0.86).contains(&at.y) {
        vec3(74.0, 48.0, 30.0)
    } else if at.distance(vec2(0.45, 1.9)) < 1.08 {
        vec3(110.0, 170.0, 70.0)
    } else if at.distance(vec2(0.74, 0.36)) < 0.13 {
        vec3(255.0, 240.0, 190.0)
    } else {
        vec3(70.0, 130.0, 190.0).lerp(vec3(255.0, 190.0, 110.0), at.y * 1.2)
    }
}

/// A square of RGBA pixels with round corners, from sixteen samples each.
fn icon<const BYTES: usize>() -> [u8; BYTES] {
    let side = (BYTES / 4).isqrt();
    let mut bytes = [0; BYTES];
    for (n, pixel) in bytes.chunks_mut(4).enumerate() {
        let corner = vec2((n % side) as f32, (n / side) as f32);
        let samples = (0..16).map(|k| (corner + (vec2((k % 4) as f32, (k / 4) as f32) + 0.5) / 4.0) / side as f32);
        let inside = samples.filter(|&at| ((at - 0.5).abs() - 0.3).max(Vec2::ZERO).length() < 0.2);
        let sum: Vec4 = inside.map(|at| icon_color(at).extend(1.0)).sum();
        pixel.copy_from_slice(&(sum.truncate() / sum.w.max(1.0)).extend(sum.w * 16.0).to_array().map(|c| c as u8));
    }
    bytes
}
