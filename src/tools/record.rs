//! `shot` and `listen`: what is seen and heard from one place, as files that are the same on every run.

use super::options::Options;
use super::output::output;
use crate::draw::Renderer;
use crate::draw::encoder::DrawCounts;
use crate::draw::hot_reload::ShaderFolder;
use crate::error::Result;
use crate::formats::wav;
use crate::game::Game;
use crate::game::audio::Audio;
use crate::game::player::Controls;
use crate::platform::{self, print};
use crate::scene::quality::{LOW, MEDIUM};
use crate::sound::{RATE, Sample};
use nanoserde::SerJson;

/// Nothing is drawn in the window, which is only there for its GL context.
pub const SMALL_WINDOW: Option<[u32; 2]> = Some([64, 64]);

#[derive(SerJson)]
struct ShotReport {
    triangles: u32,
    draw_calls: u32,
    view_distance: u32,
}

/// One fully loaded frame, drawn off screen.
pub fn shot(options: Options) -> Result<()> {
    let (path, world) = output(&options, &["png"])?;
    platform::open_window(SMALL_WINDOW, async move {
        let mut game = Game::new(world, options.request.quality.unwrap_or(MEDIUM));
        game.apply(&options.request);
        let assets = game.make_assets();
        let mut renderer = Renderer::new(assets, platform::renderer_name())?;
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
        print(&(ShotReport { triangles, draw_calls, view_distance }.serialize_json() + "\n"))
    })
}

/// Samples in one step of the game.
const STEP: usize = RATE / 20;

/// What a player who stood still would hear, as a WAV file.
pub fn listen(options: Options) -> Result<()> {
    let (path, world) = output(&options, &["wav"])?;
    let mut game = Game::new(world, LOW);
    game.apply(&options.request);
    let size = options.request.size.unwrap_or(platform::DEFAULT_SIZE);
    game.load(&game.view(size), false, |_, _| {});
    let mut audio = Audio::new(&game);
    let samples = (options.seconds.unwrap_or(30.0) * RATE as f64).round() as usize;
    platform::write_file(&path, |out| {
        wav::write_header(out, RATE as u32, samples as u32)?;
        let mut step = [Sample::ZERO; STEP];
        let seconds = STEP as f64 / RATE as f64;
        for first in (0..samples).step_by(STEP) {
            game.simulate(&Controls::default(), seconds);
            game.prepare(&game.view(size));
            audio.follow(&game, seconds, 1.0);
            audio.fill(&mut step);
            step.iter().take(samples - first).try_for_each(|sample| wav::write_sample(out, sample.to_array()))?;
        }
        Ok(())
    })
}
