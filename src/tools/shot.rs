//! `shot`: one fully loaded frame, drawn off screen. It is the same picture on every run.

use super::{options::Options, region::output};
use crate::draw::{Art, Renderer, painter::Counts};
use crate::game::Game;
use crate::game::host::{self, print};
use crate::scene::quality::MEDIUM;
use crate::world::Result;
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
    let (path, world) = output(&options, &["png"])?;
    host::open_window(SMALL_WINDOW, async move {
        let art = Art::default();
        let mut game = Game::new(world, options.request.quality.unwrap_or(MEDIUM), &art.batches);
        game.obey(&options.request);
        let mut renderer = Renderer::new(art)?;
        let view = game.view(options.request.size.unwrap_or(host::DEFAULT_SIZE));
        game.load(&view, false, |stream, scene| renderer.upload(stream, scene));
        let counts = renderer.draw(&game.world, &game.scene, &view);
        renderer.refusals.iter().for_each(|refusal| host::log(refusal));
        let (size, pixels) = renderer.pixels();
        host::write_png(&path, size, &pixels)?;
        let view_distance = game.stream.rings.horizon as u32;
        let Counts { triangles, draw_calls } = counts;
        print(&(Report { triangles, draw_calls, view_distance }.serialize_json() + "\n"))
    })
}
