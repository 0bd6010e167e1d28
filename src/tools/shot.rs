//! `shot`: one fully loaded frame, drawn off screen. It is the same picture on every run.

use super::region::output;
use super::terminal::print;
use crate::draw::quality::MEDIUM;
use crate::draw::{Art, Renderer};
use crate::game::options::Options;
use crate::game::{Game, host};
use crate::world::error::Result;
use nanoserde::SerJson;

/// Nothing is drawn in the window, which is only there for its GL context.
pub const SMALL_WINDOW: Option<[u32; 2]> = Some([64, 64]);

#[derive(SerJson)]
struct Report {
    triangles: u32,
    draw_calls: u32,
    view_distance: u32,
}

pub fn run(options: Options) -> Result<()> {
    let (path, world) = (output(&options, &["png"])?, options.open_world()?);
    host::open_window(SMALL_WINDOW, async move {
        let art = Art::default();
        let mut game = Game::new(world, options.quality.unwrap_or(MEDIUM), &art.batches);
        game.obey(&options);
        let (mut renderer, view) = (Renderer::new(art)?, game.view(options.size.unwrap_or(host::DEFAULT_SIZE)));
        game.load(&view, false, |stream, scene| renderer.upload(stream, scene));
        let counts = renderer.draw(&game.world, &game.scene, &view);
        renderer.refusals.iter().for_each(|refusal| host::log(refusal));
        let (size, pixels) = renderer.pixels();
        host::write_png(&path, size, (png::ColorType::Rgb, png::BitDepth::Eight), &pixels)?;
        let view_distance = game.stream.rings.horizon as u32;
        print(
            &(Report { triangles: counts.triangles, draw_calls: counts.draw_calls, view_distance }.serialize_json()
                + "\n"),
        )
    })
}
