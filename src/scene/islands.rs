//! Chooses the sky islands that a view needs, nearest first.

use super::models::{Key, Models};
use super::{camera::Camera, daylight::ramp, lists::Lists, view::View};
use crate::shapes::rock_mesher::Cell;
use crate::world::space::{distance_to, spiral};
use crate::world::{World, volume::sky::SQUARE};

const ISLAND_SIGHT: f64 = 4000.0;

/// Offsets of the squares whose island may be in sight.
pub fn squares() -> Vec<[i32; 2]> {
    spiral((ISLAND_SIGHT / SQUARE).ceil() as i32, |_| true)
}

pub fn list(world: &World, view: &View, camera: &Camera, squares: &[[i32; 2]], models: &mut Models, lists: &mut Lists) {
    let sight = ISLAND_SIGHT.min(view.quality.reach(world).ground * 0.4);
    let eye = [view.eye.x, view.eye.z];
    let [i, j] = eye.map(|v| (v / SQUARE).floor() as i32);
    let squares = squares.iter().take_while(|_| world.has_islands()).map(|[di, dj]| [i + di, j + dj]);
    for square in squares.filter(|&square| distance_to(eye, square, SQUARE) < sight) {
        let Some(island) = world.island_at(f64::from(square[0]) * SQUARE, f64::from(square[1]) * SQUARE) else {
            continue;
        };
        let grown = ramp(1.0, 0.8, ((island.center[0] - eye[0]).hypot(island.center[2] - eye[1]) / sight) as f32);
        if grown > 0.0 {
            models.rock(Key::Island(square), Cell::island(&island), grown, world, camera, lists);
        }
    }
}
