//! Lines of text that appear at the top of the window and go away again.

use super::{AMBER, CREAM, MARGIN, SHADE, faded, small, wrap};
use crate::draw::hud_canvas::{HudCanvas, SMALL};
use crate::error::Result;
use crate::platform;
use glam::vec2;
use macroquad::math::Rect;

const MAX_NOTICES: usize = 3;

#[derive(Default)]
pub struct Notices {
    /// Each with the seconds that it has left.
    passing: Vec<(String, f64)>,
    /// A mistake in the world file, which stays until it is mended.
    pinned: Option<String>,
    /// The same for a shader. It outlasts a change of world.
    pub shader_error: Option<String>,
}

impl Notices {
    pub fn tell(&mut self, text: &str) {
        // A short notice is news of the moment, and replaces the last of its sort.
        self.passing.retain(|(old, _)| old.len() > 60);
        self.passing.truncate(MAX_NOTICES - 1);
        self.passing.insert(0, (text.into(), 2.0 + text.len() as f64 / 12.0));
    }

    /// Tells something, and logs it too.
    pub fn warn(&mut self, text: &str) {
        platform::log(text);
        self.tell(text);
    }

    /// The value of a result, with a warning if it has none.
    pub fn unwrap<T>(&mut self, result: Result<T>) -> Option<T> {
        result.inspect_err(|error| self.warn(&error.to_string())).ok()
    }

    /// Shows either outcome.
    pub fn report(&mut self, result: Result<String>) {
        if let Some(text) = self.unwrap(result) {
            self.tell(&text);
        }
    }

    pub fn pin(&mut self, mistake: Option<String>) {
        if let Some(text) = &mistake {
            platform::log(text);
        }
        self.pinned = mistake;
    }

    pub(super) fn draw(&mut self, canvas: &mut HudCanvas, seconds: f64) {
        self.passing.iter_mut().for_each(|(_, left)| *left -= seconds);
        self.passing.retain(|(_, left)| *left > 0.0);
        // Between the counts and the minimap, or under them in a narrow window.
        let (width, mut top) =
            if canvas.size.x > 620.0 { (canvas.size.x - 400.0, MARGIN) } else { (canvas.size.x - 4.0 * MARGIN, 180.0) };
        let pinned = self.pinned.iter().chain(&self.shader_error).map(|text| (text, AMBER, 1.0));
        for (text, color, alpha) in
            pinned.chain(self.passing.iter().map(|(text, left)| (text, CREAM, left.min(1.0) as f32)))
        {
            let (lines, count) = wrap(canvas, text, width);
            let widest = lines.iter().map(|line| canvas.width(SMALL, line)).fold(0.0, f32::max);
            let height = count as f32 * SMALL + 14.0;
            let left = (canvas.size.x - widest) / 2.0 - 14.0;
            canvas.panel(Rect::new(left, top, widest + 28.0, height), 10.0, faded(SHADE, alpha));
            for (n, line) in lines[..count].iter().enumerate() {
                let at = vec2(canvas.size.x / 2.0, top + 7.0 + n as f32 * SMALL);
                canvas.write(at, small(faded(color, alpha), 0.5), format_args!("{line}"));
            }
            top += height + 6.0;
        }
    }
}
