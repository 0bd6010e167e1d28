//! `shot`: one fully loaded frame, drawn off screen, which is the same on every run.

use super::options::Options;
use super::output::output;
use crate::draw::Renderer;
use crate::draw::encoder::DrawCounts;
use crate::draw::hot_reload::ShaderFolder;
use crate::error::Result;
use crate::game::Game;
use crate::platform::{self, print};
use crate::scene::quality::MEDIUM;

/// Nothing is drawn in the window, which is only there for its GL context.
pub const SMALL_WINDOW: Option<[u32; 2]> = Some([64, 64]);

pub fn shot(options: Options) -> Result<()> {
    let (path, world) = output(&options, &["png"])?;
    platform::open_window(SMALL_WINDOW, async move {
        let mut game = Game::new(world, options.request.quality.unwrap_or(MEDIUM));
        game.apply(&options.request);
        let assets = game.make_assets();
        let mut renderer = Renderer::new(platform::renderer_name())?;
        renderer.set_assets(assets);
        if let Some(folder) = &options.request.shaders {
            ShaderFolder::new(folder).load(&mut renderer)?;
        }
        let view = game.view(options.request.size.unwrap_or(platform::DEFAULT_SIZE));
        game.load(&view, false, |stream, scene| renderer.upload(stream, scene));
        let DrawCounts { triangles, draw_calls } = renderer.draw(&game.world, &game.scene, &view)?;
        renderer.refusals.iter().for_each(|refusal| platform::log(refusal));
        let (size, pixels) = renderer.pixels();
        platform::write_png(&path, size, &pixels)?;
        let view_distance = game.stream.clipmap.horizon as u32;
        let counts = format!(r#""triangles":{triangles},"draw_calls":{draw_calls},"view_distance":{view_distance}"#);
        print(&format!("{{{counts}}}\n"))
    })
}
