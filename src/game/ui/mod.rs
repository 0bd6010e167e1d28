//! What is drawn over the world: the HUD, the minimap, the map, the pause menu and notices, and the style that they share.

use crate::draw::pen::{Pen, SMALL, TextStyle};
use crate::game::input::{Action, Input};
use glam::Vec2;
use macroquad::color::Color;
use macroquad::math::Rect;

mod cave_map;
pub mod hud;
pub mod map;
mod map_tiles;
pub mod menu;
pub mod menu_items;
mod minimap;
pub mod notices;

pub const CREAM: Color = Color::new(1.0, 0.98, 0.92, 1.0);
pub const AMBER: Color = Color::new(1.0, 0.62, 0.2, 1.0);
pub const ORB_BLUE: Color = Color::new(0.45, 0.95, 1.0, 1.0);
pub const SHADE: Color = Color::new(0.03, 0.08, 0.07, 0.72);
pub const MARGIN: f32 = 16.0;

pub fn faded(color: Color, share: f32) -> Color {
    Color { a: color.a * share, ..color }
}

pub fn small(color: Color, anchor: f32) -> TextStyle {
    TextStyle { size: SMALL, color, anchor }
}

/// Draws a button with round ends, and has a finger or the free mouse press it.
pub fn button(pen: &mut Pen, input: &mut Input, area: Rect, label: &str, action: Action) {
    /// Logical pixels past its edge that still count.
    const SLOP: f32 = 4.0;
    pen.panel(area, area.h / 2.0, faded(SHADE, 0.75 + 0.4 * input.amount(action) as f32));
    pen.write(area.center() - Vec2::Y * SMALL / 2.0, small(CREAM, 0.5), format_args!("{label}"));
    let reach = Rect::new(area.x - SLOP, area.y - SLOP, area.w + 2.0 * SLOP, area.h + 2.0 * SLOP);
    input.buttons.push((pen.to_physical(reach), action));
}
