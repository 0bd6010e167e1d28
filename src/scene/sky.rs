//! Lists the sky, the clouds and the open sea, as those tiles of the screen in which each may be seen.

use super::daylight::CLOUD_FRINGE;
use super::lists::{DrawLists, Drawable, Frame, Overlay};
use glam::{Vec2, vec2};

/// Across and down.
const TILES: [u16; 2] = [8, 10];

pub const TILE_COUNT: u16 = TILES[0] * TILES[1];

/// `highest` is the top of all that is in view, in metres. If that reaches the clouds, they may be in front of it.
pub fn list(&Frame { view, camera, culler, lighting, .. }: &Frame, highest: f32, lists: &mut DrawLists) {
    let whole = Overlay { middle: Vec2::ZERO, half: Vec2::ONE, ..Overlay::default() };
    let is_among_clouds = highest.max(camera.eye.y) > lighting.clouds.base - CLOUD_FRINGE;
    if is_among_clouds {
        lists.add(Drawable::Clouds.list(), whole);
    }
    let [right, up, forward] = camera.axes;
    let is_full = lighting.daylight.night + view.air.wetness + view.air.rain > 0.0;
    let sky = if is_full { Drawable::FullSky } else { Drawable::Sky };
    // The camera never rolls, so the horizon is a level line across the picture.
    let horizon = -forward.y / up.y.max(1e-6);
    let half = 1.0 / Vec2::from(TILES.map(f32::from));
    for n in 0..TILE_COUNT {
        let corner = 2.0 * half * vec2((n % TILES[0]).into(), (n / TILES[0]).into()) - 1.0;
        let [bottom, top] = [corner.y, corner.y + 2.0 * half.y];
        for (listed, low, high) in [(sky, bottom.max(horizon), top), (Drawable::Sea, bottom, top.min(horizon))] {
            let ray = |across: f32, y: f32| forward + right * (corner.x + across * half.x) + up * y;
            // From a cave the sea is a strip at the horizon. Lower down, it would show where a tunnel is lost in the
            // dark.
            let down_a_tunnel = view.depth > 0.0 && ray(1.0, high).normalize().y < -0.08;
            let corners = || [ray(0.0, low), ray(2.0, low), ray(0.0, high), ray(2.0, high)];
            if low < high && !down_a_tunnel && culler.occlusion.is_visible_at_infinity(corners()) {
                let tile = Overlay { middle: corner + half, half, ..Overlay::default() };
                lists.add(listed.list(), tile);
                if !is_among_clouds && listed == sky {
                    lists.add(Drawable::Clouds.list(), tile);
                }
            }
        }
    }
    let reflected = if is_full { Drawable::FullSkyReflected } else { Drawable::SkyReflected };
    lists.add(reflected.list(), whole);
}
