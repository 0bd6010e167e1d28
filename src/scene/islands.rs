//! Chooses the sky islands that a view needs, nearest first.

use super::models::{Key, Models};
use super::{daylight::ramp, lists::Lists, sight::Sight, view::View};
use crate::shapes::rock_mesher::Cell;
use crate::world::space::{distance_to, spiral};
use crate::world::{World, volume::sky::SQUARE};

/// Islands fade into the sky towards this distance.
pub const ISLAND_SIGHT: f64 = 2400.0;

/// Offsets of the squares whose island may be in sight.
pub fn squares() -> Vec<[i32; 2]> {
    spiral((ISLAND_SIGHT / SQUARE).ceil() as i32, |_| true)
}

pub fn list(world: &World, view: &View, sight: &Sight, squares: &[[i32; 2]], models: &mut Models, lists: &mut Lists) {
    let eye = [view.eye.x, view.eye.z];
    let [i, j] = eye.map(|v| (v / SQUARE).floor() as i32);
    let squares = squares.iter().take_while(|_| world.has_islands()).map(|[di, dj]| [i + di, j + dj]);
    for square in squares.filter(|&square| distance_to(eye, square, SQUARE) < ISLAND_SIGHT) {
        let Some(island) = world.island_at(f64::from(square[0]) * SQUARE, f64::from(square[1]) * SQUARE) else {
            continue;
        };
        let grown =
            ramp(1.0, 0.8, ((island.center[0] - eye[0]).hypot(island.center[2] - eye[1]) / ISLAND_SIGHT) as f32);
        if grown > 0.0 {
            models.rock(Key::Island(square), Cell::island(&island), grown, world, sight, lists);
        }
    }
}
