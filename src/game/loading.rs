//! A world that is being made in time slices, so that the window stays alive and can show progress.

use super::ui::{AMBER, CREAM, SHADE, faded, small};
use crate::draw::hud_canvas::HudCanvas;
use crate::error::Result;
use crate::platform;
use crate::progress::{self, Stage};
use crate::world::World;
use glam::vec2;
use macroquad::math::Rect;
use std::pin::Pin;

/// Seconds of work before anything is shown, which is enough for most worlds, and then between frames.
pub const FIRST_SLICE: f64 = 0.3;
pub const SLICE: f64 = 0.05;

pub struct Loading {
    work: Pin<Box<dyn Future<Output = Result<World>>>>,
    stage: Option<Stage>,
}

impl Loading {
    pub fn new(name: &str, seed: Option<u32>) -> Self {
        let name = name.to_string();
        Self { work: Box::pin(async move { World::load(&name, seed).await }), stage: None }
    }

    /// Works for one slice, and gives the outcome if that was enough.
    pub fn advance(&mut self) -> Option<Result<World>> {
        let until = miniquad::date::now() + if self.stage.is_some() { SLICE } else { FIRST_SLICE };
        let outcome = progress::advance(self.work.as_mut(), |_| miniquad::date::now() < until);
        outcome.map_err(|stage| self.stage = Some(stage)).ok()
    }

    /// Shows nothing but the progress, until the world is made or the window is closed.
    pub async fn watch(mut self) -> Result<World> {
        let mut canvas = HudCanvas::default();
        loop {
            if let Some(outcome) = self.advance() {
                return outcome;
            }
            if let Some(stage) = self.stage {
                show_alone(&mut canvas, stage).await;
            }
        }
    }

    pub fn draw(&self, canvas: &mut HudCanvas) {
        if let Some(stage) = self.stage {
            draw_progress(canvas, stage);
        }
    }
}

/// A frame of nothing but progress. A page shows it on its loading screen, which covers the canvas until play begins.
pub async fn show_alone(canvas: &mut HudCanvas, stage: Stage) {
    macroquad::window::clear_background(faded(SHADE, 2.0));
    canvas.begin(platform::pixel_ratio(), platform::insets(), 1.0);
    draw_progress(canvas, stage);
    platform::show_progress(stage);
    macroquad::window::next_frame().await;
}

fn draw_progress(canvas: &mut HudCanvas, (doing, share): Stage) {
    let middle = canvas.size / 2.0;
    let bar = |share: f32| Rect::new(middle.x - 110.0, middle.y + 10.0, 8.0 + 212.0 * share, 8.0);
    canvas.panel(Rect::new(middle.x - 134.0, middle.y - 38.0, 268.0, 78.0), 16.0, faded(SHADE, 1.35));
    canvas.write(middle - vec2(0.0, 22.0), small(CREAM, 0.5), format_args!("{doing}"));
    canvas.panel(bar(1.0), 4.0, faded(CREAM, 0.15));
    canvas.panel(bar(share as f32), 4.0, AMBER);
}
