//! The round map in the corner. North is up. Above ground the renderer draws the land, and this the marks on it.
//! Underground it is a `CaveMap`.

use super::{AMBER, CREAM, MARGIN, ORB_BLUE, SHADE, WAYPOINT, faded, small};
use crate::draw::Renderer;
use crate::draw::hud_canvas::{HudCanvas, SMALL};
use crate::game::Game;
use crate::scene::lists::Overlay;
use crate::terrain::{CHUNK, Points, Resolution, distance_text, distance_to};
use crate::world::{Kind, World};
use glam::{DVec2, DVec3, Vec2, Vec3Swizzles, vec2};
use macroquad::color::Color;
use macroquad::math::Rect;

/// From the player to the rim, in metres. Loaded chunks, which know the orbs, are sure to reach this far.
const RANGE: f32 = 90.0;
/// Cabins and caves within this many times the range wait on the rim, to point the way.
const BEYOND: f32 = 2.3;
const TRAIL: Color = Color::new(0.93, 0.82, 0.6, 0.9);
const TRAIL_ON_SNOW: Color = Color::new(0.8, 0.36, 0.1, 1.0);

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
        let middle = vec2(middle.x - 1.0, 1.0 - middle.y);
        renderer.minimap(Overlay { middle, half, metres: RANGE, faded: canvas.faded });
        canvas.ring(center, radius, 2.0, faded(CREAM, 0.9));
        marks(canvas, game, center, radius);
    }
    compass(canvas, game, center, radius);
    if let Some(at) = game.journey.waypoint {
        waypoint(canvas, at - eye.xz(), center, radius);
        let metres = at.distance(eye.xz()).max(if game.player.flying { 0.0 } else { game.route.left.length });
        let rim = center + Vec2::Y * (radius - SMALL / 2.0);
        canvas.panel(Rect::new(rim.x - 32.0, rim.y, 64.0, SMALL), SMALL / 2.0, SHADE);
        canvas.write(rim, small(CREAM, 0.5), format_args!("{}", distance_text(metres)));
    }
    canvas.take(Rect::new(center.x - radius, 0.0, 2.0 * radius, center.y + radius + SMALL / 2.0));
}

/// Trails, the route, orbs, cabins and caves' mouths.
fn marks(canvas: &HudCanvas, game: &Game, center: Vec2, radius: f32) {
    let eye = game.player.eye();
    let offset = |x: f64, z: f64| vec2((x - eye.x) as f32, (z - eye.z) as f32) * radius / RANGE;
    let is_snowy = game.season.is_winter() || eye.y > game.world.spec.altitude.snow;
    let trail = if is_snowy { TRAIL_ON_SNOW } else { TRAIL };
    game.world.terrain.each_segment(eye.xz(), f64::from(RANGE) - 6.0, |segment| {
        canvas.line([segment.from, segment.to].map(|end| center + offset(end.x, end.z)), 1.8, trail);
    });
    let route = game.route.ahead().iter().map(|point| offset(point.at.x, point.at.z));
    let route = route.take_while(|at| at.length() < radius - 3.0 && game.journey.waypoint.is_some());
    route.reduce(|from, to| {
        canvas.line([center + from, center + to], 2.6, WAYPOINT);
        to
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

/// The waypoint, or a pointer on the rim towards it.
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
}

/// A pennant on a staff, which stands at a point.
pub fn flag(canvas: &HudCanvas, at: Vec2, size: f32) {
    canvas.disc(at, 2.2 * size, SHADE);
    let staff = Rect::new(at.x - 0.7 * size, at.y - 17.0 * size, 1.4 * size, 17.0 * size);
    canvas.panel(staff, 0.0, Color { a: 1.0, ..SHADE });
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

/// From the player to the rim, in metres, and the side of a cell.
const CAVE_RANGE: f32 = 60.0;
const CELL: f64 = 2.0;
const SIDE: usize = 64;
const ROWS_A_FRAME: usize = 2;
/// Air is looked for this far above or below the eye, for each metre away, since tunnels slope.
const SLANT: f64 = 0.28;
const FLOOR: Color = Color::new(0.42, 0.4, 0.38, 1.0);
const WATER: Color = Color::new(0.12, 0.5, 0.56, 1.0);

/// Its first cell, and a bit for each cell that has air and that has water.
#[derive(Clone, Copy, Default)]
struct ScanLine {
    first: [i32; 2],
    bits: [u64; 2],
}

/// A plan of the air about the player's own height, and a trail of dots to the way out. A few of its rows are scanned
/// again in each frame.
pub struct CaveMap {
    rows: [ScanLine; SIDE],
    next: usize,
}

impl Default for CaveMap {
    fn default() -> Self {
        Self { rows: [ScanLine::default(); _], next: 0 }
    }
}

impl CaveMap {
    fn scan(&mut self, world: &World, eye: DVec3) {
        let Some(caves) = world.caves() else { return };
        let [west, north] = [eye.x, eye.z].map(|v| (v / CELL).floor() as i32 - SIDE as i32 / 2);
        let first = [west, north + (self.next as i32 - north).rem_euclid(SIDE as i32)];
        let points = Points::of((0..SIDE as i32).map(|i| [west + i, first[1]].map(|c| (f64::from(c) + 0.5) * CELL)));
        let surface = world.heights(&points, Resolution::Full);
        let mut bits = [0; 2];
        for (i, column) in caves.columns(&points, &surface, [eye.x, eye.z]).enumerate() {
            let span = 1.0 + SLANT * (points.x[i] - eye.x).hypot(points.z[i] - eye.z).min(40.0);
            let mut heights = [0.0, -0.33, 0.33, -0.66, 0.66, -1.0, 1.0].into_iter().map(|share| eye.y + span * share);
            let air = heights.find(|&y| y < column.surface && column.density(y) < 0.0);
            let level = caves.geology.river_level;
            let wet = air.is_some_and(|y| (level - 3.0..level + 8.0).contains(&y)) && column.by_river(level - 2.0);
            bits = [bits[0] | u64::from(air.is_some()) << i, bits[1] | u64::from(wet) << i];
        }
        self.rows[self.next] = ScanLine { first, bits };
        self.next = (self.next + 1) % SIDE;
    }

    pub fn draw(&mut self, canvas: &HudCanvas, world: &World, eye: DVec3, center: Vec2, radius: f32) {
        (0..ROWS_A_FRAME).for_each(|_| self.scan(world, eye));
        let scale = radius / CAVE_RANGE;
        let side = CELL as f32 * scale;
        canvas.disc(center, radius, Color { a: 1.0, ..SHADE });
        for (layer, color) in [FLOOR, WATER].into_iter().enumerate() {
            for ScanLine { first, bits } in self.rows {
                let corner = (glam::IVec2::from(first).as_dvec2() * CELL - eye.xz()).as_vec2() * scale;
                let chord = (radius * radius - (corner.y.abs() + side).powi(2)).max(0.0).sqrt();
                let mut rest = bits[layer];
                while rest != 0 {
                    let from = rest.trailing_zeros();
                    let run = (rest >> rest.trailing_zeros()).trailing_ones();
                    rest &= u64::MAX.checked_shl(from + run).unwrap_or(0);
                    let [left, right] = [from, from + run].map(|i| (corner.x + i as f32 * side).clamp(-chord, chord));
                    if right > left {
                        let area =
                            Rect::new(center.x + left, center.y + corner.y - 0.3 * side, right - left, 1.6 * side);
                        canvas.panel(area, (0.8 * side).min(area.w / 2.0), color);
                    }
                }
            }
        }
        for at in world.caves().into_iter().flat_map(|caves| caves.way_out(eye)) {
            let at = (at - eye).xz().as_vec2() * scale;
            let is_inside = at.length() < radius - 4.0;
            canvas.disc(center + at.clamp_length_max(radius - 4.0), if is_inside { 1.7 } else { 4.0 }, AMBER);
            if !is_inside {
                break;
            }
        }
    }
}
