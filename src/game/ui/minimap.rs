//! The round map in the corner. North is up. The renderer draws the land, and this the marks on it.

use crate::draw::Renderer;
use crate::draw::hud_canvas::HudCanvas;
use crate::game::Game;
use crate::scene::instances::Overlay;
use crate::terrain::CHUNK;
use crate::terrain::landmarks::distance_text;
use crate::terrain::space::distance_to;
use crate::terrain::trails::HALF_WIDTH;
use crate::world::Kind;
use glam::{DVec2, Vec2, Vec3Swizzles, vec2};
use macroquad::color::Color;
use macroquad::math::Rect;
use super::{AMBER, CREAM, MARGIN, ORB_BLUE, SHADE, faded, small};
use super::cave_map::CaveMap;

/// From the player to the rim, in metres. Loaded chunks, which know the orbs, are sure to reach this far.
const RANGE: f32 = 90.0;
/// Cabins and caves within this many times the range wait on the rim, to point the way.
const BEYOND: f32 = 2.3;
const TRAIL: Color = Color::new(0.93, 0.82, 0.6, 0.9);
const WAYPOINT: Color = Color::new(1.0, 0.3, 0.55, 1.0);

pub fn draw(canvas: &mut HudCanvas, renderer: &mut Renderer, cave_map: &mut CaveMap, game: &Game) {
    let radius = (canvas.size.min_element() * 0.13).clamp(52.0, 84.0);
    let center = vec2(canvas.size.x - MARGIN - radius, MARGIN + radius + 4.0);
    let eye = game.player.eye();
    let area = canvas.to_physical(Rect::new(center.x - radius, center.y - radius, 2.0 * radius, 2.0 * radius));
    let [middle, half] = [2.0 * area.center(), area.size()].map(|v| v / Vec2::from(miniquad::window::screen_size()));
    if game.world.has_caves() && game.depth() > 3.0 {
        cave_map.draw(canvas, &game.world, eye, center, radius);
        canvas.ring(center, radius, 2.0, faded(CREAM, 0.9));
    } else {
        renderer.minimap(Overlay { middle: vec2(middle.x - 1.0, 1.0 - middle.y), half, metres: RANGE });
        canvas.ring(center, radius, 2.0, faded(CREAM, 0.9));
        marks(canvas, game, center, radius);
    }
    compass(canvas, game, center, radius);
    if let Some(at) = game.journey.waypoint {
        waypoint(canvas, at - eye.xz(), center, radius);
    }
}

/// Trails, orbs, cabins and caves' mouths.
fn marks(canvas: &HudCanvas, game: &Game, center: Vec2, radius: f32) {
    let eye = game.player.eye();
    let offset = |x: f64, z: f64| vec2((x - eye.x) as f32, (z - eye.z) as f32) * radius / RANGE;
    game.world.terrain.each_segment(eye.xz(), f64::from(RANGE) - 6.0, |segment| {
        let [from, to] = [segment.from, segment.to].map(|end| center + offset(end.x, end.z));
        let across = (to - from).normalize_or_zero().perp() * 1.3 * HALF_WIDTH as f32;
        canvas.triangle([from - across, from + across, to + across], TRAIL);
        canvas.triangle([from - across, to + across, to - across], TRAIL);
    });
    let orbs = game.stream.chunks.around([eye.x, eye.z], RANGE.into()).flat_map(|chunk| chunk.props.iter());
    for orb in orbs.filter(|thing| thing.kind == Kind::Orb && !game.orbs.holds(thing)) {
        if offset(orb.x, orb.z).length() < radius - 4.0 {
            canvas.disc(center + offset(orb.x, orb.z), 2.8, SHADE);
            canvas.disc(center + offset(orb.x, orb.z), 1.8, ORB_BLUE);
        }
    }
    let pinned = |at: Vec2| (at.length() < BEYOND * radius).then(|| center + at.clamp_length_max(radius - 2.0));
    let in_range = |at| distance_to([eye.x, eye.z], at, CHUNK) < f64::from(BEYOND * RANGE) + CHUNK;
    let pool = &game.stream.far_trees;
    let cabins = pool.slots().take_while(|&(at, _)| in_range(at)).flat_map(|(_, slot)| pool.cabins(slot));
    for at in cabins.filter_map(|cabin| pinned(offset(cabin.x, cabin.z))) {
        house(canvas, at, 7.5, SHADE);
        house(canvas, at, 5.5, AMBER);
    }
    let mouths = game.world.caves().into_iter().flat_map(|caves| caves.mouths_near(eye.x, eye.z));
    for at in mouths.filter_map(|mouth| pinned(offset(mouth.path[0].x, mouth.path[0].z))) {
        for (size, color) in [(6.5, CREAM), (4.5, Color { a: 1.0, ..SHADE })] {
            canvas.disc(at, size, color);
            canvas.panel(Rect::new(at.x - size, at.y, 2.0 * size, size - 1.0), 0.5, color);
        }
    }
}

/// The player's arrow, and north.
fn compass(canvas: &mut HudCanvas, game: &Game, center: Vec2, radius: f32) {
    arrow(canvas, center, game.player.heading().as_vec2());
    canvas.disc(center - Vec2::Y * radius, 10.0, Color { a: 0.9, ..SHADE });
    canvas.write(center - vec2(-1.0, radius + 9.0), small(CREAM, 0.5), format_args!("N"));
}

/// The waypoint, or a pointer on the rim towards it, and how far it is.
fn waypoint(canvas: &mut HudCanvas, offset: DVec2, center: Vec2, radius: f32) {
    let at = offset.as_vec2() * radius / RANGE;
    if at.length() < radius - 6.0 {
        flag(canvas, center + at, 1.0);
    } else {
        let out = at.normalize();
        for (size, color) in [(1.45, SHADE), (1.0, WAYPOINT)] {
            let corners = [out * 8.0, out.perp() * 6.0 - out * 4.0, -out.perp() * 6.0 - out * 4.0];
            canvas.triangle(corners.map(|corner| center + out * radius + corner * size), color);
        }
    }
    canvas.write(center + Vec2::Y * (radius + 9.0), small(CREAM, 0.5), format_args!("{}", distance_text(offset.length())));
}

/// A pennant on a staff, which stands at a point.
pub fn flag(canvas: &HudCanvas, at: Vec2, size: f32) {
    canvas.disc(at, 2.2 * size, SHADE);
    canvas.panel(
        Rect::new(at.x - 0.7 * size, at.y - 17.0 * size, 1.4 * size, 17.0 * size),
        0.0,
        Color { a: 1.0, ..SHADE },
    );
    canvas.triangle([vec2(0.0, -17.0), vec2(12.0, -13.0), vec2(0.0, -8.5)].map(|corner| at + corner * size), WAYPOINT);
}

/// The player, who faces `ahead`. Its length scales the arrow.
pub fn arrow(canvas: &HudCanvas, at: Vec2, ahead: Vec2) {
    for (size, color) in [(1.4, SHADE), (1.0, CREAM)] {
        for side in [-4.5, 4.5] {
            let corners = [ahead * 7.0, ahead.perp() * side - ahead * 5.0, ahead * -2.5];
            canvas.triangle(corners.map(|corner| at + corner * size), color);
        }
    }
}

pub fn house(canvas: &HudCanvas, at: Vec2, size: f32, color: Color) {
    canvas.triangle([vec2(0.0, -1.1), vec2(-1.15, 0.05), vec2(1.15, 0.05)].map(|corner| at + corner * size), color);
    canvas.panel(Rect::new(at.x - 0.75 * size, at.y, 1.5 * size, 0.9 * size), 0.3, color);
}
