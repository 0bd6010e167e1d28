//! `listen`: what a player who stood still would hear, as a WAV file that is the same on every run.

use super::options::Options;
use super::output::output;
use crate::error::Result;
use crate::formats::wav;
use crate::game::Game;
use crate::game::audio::Audio;
use crate::game::player::Controls;
use crate::platform;
use crate::scene::quality::LOW;
use crate::sound::{RATE, Sample};

/// Samples in one step of the game.
const STEP: usize = RATE / 20;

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
