//! The labels on the peaks and lakes that are in sight of a viewpoint.

use super::{AMBER, CREAM, SHADE, WAYPOINT, faded, small};
use crate::draw::hud_canvas::{HudCanvas, SMALL};
use crate::game::Game;
use crate::game::input::{Action, Input};
use crate::scene::camera::Camera;
use crate::terrain::distance_text;
use glam::{Vec2, Vec3Swizzles, vec2};
use macroquad::math::Rect;
use std::fmt::Write;

/// A label stands on a stalk of the first of these lengths that leaves it room, in logical pixels. The last hangs down.
const STALKS: [f32; 4] = [16.0, 62.0, 108.0, -70.0];

pub fn draw(canvas: &mut HudCanvas, text: &mut String, game: &Game, input: &mut Input) {
    let window = Vec2::from(miniquad::window::screen_size());
    let camera = Camera::new(&game.view(window.as_uvec2().into()), 1e5);
    let aimed = game.aimed_sight().filter(|_| !input.is_touch());
    for (n, sight) in game.leads.sights.iter().enumerate() {
        let clip = camera.matrix * camera.near(sight.at).extend(1.0);
        let at = canvas.to_logical((vec2(clip.x, -clip.y) / clip.w + 1.0) / 2.0 * window);
        let distance = distance_text(sight.at.xz().distance(game.player.feet.xz()));
        text.clear();
        _ = write!(text, "{}\n{distance} away, alt. {} m", sight.name, game.altitude(sight));
        let width = text.lines().map(|line| canvas.width(SMALL, line)).fold(0.0, f32::max);
        let size = vec2(width + 16.0, 2.0 * SMALL + 4.0);
        let left = (at.x - size.x / 2.0).min(canvas.size.x - size.x).max(0.0);
        let is_on_screen = clip.w > 0.0 && at.min_element() > 0.0 && at.cmplt(canvas.size).all();
        let mut corners = STALKS.into_iter().map(|stalk| vec2(left, at.y - stalk - size.y));
        let fits = |corner: Vec2| is_on_screen && (0.0..canvas.size.y - size.y).contains(&corner.y);
        let Some(corner) = corners.find(|&corner| fits(corner) && canvas.taken.claim(corner, size)) else {
            continue;
        };
        let is_waypoint = game.journey.waypoint == Some(sight.approach);
        let color = if aimed == Some(n) { AMBER } else { CREAM };
        let plate = Rect::new(corner.x, corner.y, size.x, size.y);
        let top = at.y.min(plate.bottom());
        let stalk = Rect::new(at.x - 0.5, top, 1.0, at.y.max(plate.y) - top);
        canvas.take(stalk);
        canvas.panel(stalk, 0.0, faded(color, 0.7));
        canvas.disc(at, if is_waypoint { 4.0 } else { 2.0 }, if is_waypoint { WAYPOINT } else { color });
        canvas.panel(plate, 8.0, faded(SHADE, if aimed == Some(n) { 1.0 } else { 0.7 }));
        for (row, line) in text.lines().enumerate() {
            let style = small(if row == 0 { color } else { faded(CREAM, 0.8) }, 0.5);
            canvas.write(vec2(plate.center().x, plate.y + 3.0 + row as f32 * SMALL), style, format_args!("{line}"));
        }
        input.buttons.push((canvas.to_physical(plate), Action::Sight(n)));
    }
}
