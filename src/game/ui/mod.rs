//! What is drawn over the world: the HUD, the minimap, the map, the pause menu and notices, and the style that they
//! share.

use super::input::{Action, Input};
use crate::draw::hud_canvas::{HudCanvas, SMALL, TextStyle};
use glam::Vec2;
use macroquad::color::Color;
use macroquad::math::Rect;

pub mod hints;
pub mod hud;
pub mod map;
mod map_tiles;
pub mod menu;
mod minimap;
pub mod notices;
pub mod sights;

pub const CREAM: Color = Color::new(1.0, 0.98, 0.92, 1.0);
pub const AMBER: Color = Color::new(1.0, 0.62, 0.2, 1.0);
pub const ORB_BLUE: Color = Color::new(0.45, 0.95, 1.0, 1.0);
/// Of its flag and its route. It must stand out from red trails and from green land.
pub const WAYPOINT: Color = Color::new(0.85, 0.25, 0.95, 1.0);
pub const SHADE: Color = Color::new(0.03, 0.08, 0.07, 0.72);
pub const MARGIN: f32 = 16.0;

pub fn faded(color: Color, share: f32) -> Color {
    Color { a: color.a * share, ..color }
}

pub fn small(color: Color, anchor: f32) -> TextStyle {
    TextStyle { size: SMALL, color, anchor }
}

/// Draws a button with round ends, and has a finger or the free mouse press it.
pub fn button(canvas: &mut HudCanvas, input: &mut Input, area: Rect, label: &str, action: Action) {
    /// Logical pixels past its edge that still count.
    const SLOP: f32 = 4.0;
    canvas.panel(area, area.h / 2.0, faded(SHADE, 0.75 + 0.4 * input.amount(action) as f32));
    canvas.write(area.center() - Vec2::Y * SMALL / 2.0, small(CREAM, 0.5), format_args!("{label}"));
    let target = Rect::new(area.x - SLOP, area.y - SLOP, area.w + 2.0 * SLOP, area.h + 2.0 * SLOP);
    input.buttons.push((canvas.to_physical(target), action));
    canvas.take(area);
}

/// Writes a text on a plate that covers nothing else, as near as may be to a share of the way `down` the window. It is
/// as wide as it can be there. Returns the plate, if there was room.
pub fn caption(canvas: &mut HudCanvas, down: f32, color: Color, text: &str) -> Option<Rect> {
    /// What its lines leave of the window's width: the margins, the map's buttons, or the controls in the corners.
    const LEFT_OVER: [f32; 3] = [64.0, 170.0, 350.0];
    const NARROWEST: f32 = 120.0;
    let widths = LEFT_OVER.map(|left_over| (canvas.size.x - left_over).max(NARROWEST));
    // Any width will do in its own place, before it is moved.
    let mut tries = [false, true].into_iter().flat_map(|may_move| widths.map(|width| (may_move, width)));
    tries.find_map(|(may_move, width)| {
        let (lines, count) = wrap(canvas, text, width);
        let widest = lines.iter().map(|line| canvas.width(SMALL, line)).fold(0.0, f32::max);
        let size = Vec2::new(widest + 28.0, count as f32 * SMALL + 16.0);
        let top = MARGIN + down * (canvas.size.y - 2.0 * MARGIN - size.y);
        let plate = canvas.find_room(size, top, if may_move { canvas.size.y } else { 3.0 * SMALL })?;
        canvas.panel(plate, 12.0, faded(SHADE, color.a));
        for (n, line) in lines[..count].iter().enumerate() {
            let at = Vec2::new(plate.center().x, plate.y + 8.0 + n as f32 * SMALL);
            canvas.write(at, small(color, 0.5), format_args!("{line}"));
        }
        Some(plate)
    })
}

/// Breaks a text into lines no wider than `width`. It returns the first twelve, and how many of them there are.
pub fn wrap<'a>(canvas: &HudCanvas, mut text: &'a str, width: f32) -> ([&'a str; 12], usize) {
    let mut lines = [""; 12];
    let mut count = 0;
    while !text.is_empty() && count < lines.len() {
        (lines[count], text) = break_line(canvas, text, width);
        count += 1;
    }
    (lines, count)
}

/// As much of `text` as fits in `width`, ending at a space if there is one, and the rest.
fn break_line<'a>(canvas: &HudCanvas, text: &'a str, width: f32) -> (&'a str, &'a str) {
    let (line, rest) = text.split_once('\n').unwrap_or((text, ""));
    let Some((full, _)) = line.char_indices().skip(1).find(|&(end, _)| canvas.width(SMALL, &line[..end]) > width)
    else {
        return (line, rest);
    };
    let end = text[..full].rfind(' ').filter(|&space| space > 0).unwrap_or(full);
    (&text[..end], text[end..].trim_start())
}
