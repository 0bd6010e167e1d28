//! The minimap underground: a plan of the air about the player's own height, and a trail of dots to the way out.
//! A few of its rows are scanned again in each frame.

use crate::draw::hud_canvas::HudCanvas;
use crate::terrain::{Points, Resolution};
use crate::world::World;
use glam::{DVec3, Vec2, Vec3Swizzles};
use macroquad::color::Color;
use macroquad::math::Rect;
use super::{AMBER, SHADE};

/// From the player to the rim, in metres, and the side of a cell.
const RANGE: f32 = 60.0;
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
            let wet =
                air.is_some_and(|y| (level - 3.0..level + 8.0).contains(&y)) && column.caves.by_river(level - 2.0);
            bits = [bits[0] | u64::from(air.is_some()) << i, bits[1] | u64::from(wet) << i];
        }
        self.rows[self.next] = ScanLine { first, bits };
        self.next = (self.next + 1) % SIDE;
    }

    pub fn draw(&mut self, canvas: &HudCanvas, world: &World, eye: DVec3, center: Vec2, radius: f32) {
        (0..ROWS_A_FRAME).for_each(|_| self.scan(world, eye));
        let scale = radius / RANGE;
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
        way_out(world, eye, |at| {
            let at = (at - eye).xz().as_vec2() * scale;
            canvas.disc(
                center + at.clamp_length_max(radius - 4.0),
                if at.length() < radius - 4.0 { 1.7 } else { 4.0 },
                AMBER,
            );
            at.length() < radius - 4.0
        });
    }
}

/// Calls `dot` with places from the eye to the nearest cave route, and on up that, for as long as it asks for more.
fn way_out(world: &World, eye: DVec3, mut dot: impl FnMut(DVec3) -> bool) {
    const SPACING: f64 = 6.0;
    let Some(caves) = world.caves() else { return };
    let routes = caves.mouths_near(eye.x, eye.z).filter_map(|mouth| caves.route_at(mouth.path[0].x, mouth.path[0].z));
    let nearest = routes.map(|route| (route.nearest(eye), route)).min_by(|((_, a), _), ((_, b), _)| a.total_cmp(b));
    let Some(((segment, _), route)) = nearest else { return };
    let mut from = eye;
    for &to in route.points()[..=segment].iter().rev() {
        let count = (to.distance(from) / SPACING) as u32;
        if !(0..=count).rev().all(|n| dot(to + (from - to).normalize_or_zero() * SPACING * f64::from(n))) {
            return;
        }
        from = to;
    }
}
