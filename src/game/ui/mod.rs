//! What is drawn over the world: the HUD, the minimap, the pause menu and notices.

mod hud;
pub mod layout;
mod menu;
mod minimap;
mod notices;
mod rows;

pub use hud::Hud;
pub use menu::Menu;
pub use notices::Notices;

use crate::draw::pen::{Ink, SMALL};
use macroquad::color::Color;

const CREAM: Color = Color::new(1.0, 0.98, 0.92, 1.0);
const AMBER: Color = Color::new(1.0, 0.62, 0.2, 1.0);
const ORB_BLUE: Color = Color::new(0.45, 0.95, 1.0, 1.0);
const SHADE: Color = Color::new(0.03, 0.08, 0.07, 0.72);
const MARGIN: f32 = 16.0;

fn faded(color: Color, share: f32) -> Color {
    Color { a: color.a * share, ..color }
}

fn small(color: Color, anchor: f32) -> Ink {
    Ink { size: SMALL, color, anchor }
}
