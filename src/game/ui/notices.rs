//! Lines of text that appear at the top of the window and go away again.

use super::{AMBER, CREAM, MARGIN, caption, faded};
use crate::draw::hud_canvas::HudCanvas;
use crate::error::Result;
use crate::game::postcard::Postcard;
use crate::platform;
use glam::{Vec2, vec2};
use macroquad::prelude::{Rect, Texture2D, WHITE};

const MAX_NOTICES: usize = 3;
/// A postcard's preview fits in this many logical pixels.
const PREVIEW: Vec2 = vec2(260.0, 160.0);

#[derive(Default)]
pub struct Notices {
    /// Each with the seconds that it has left.
    passing: Vec<(String, f64)>,
    preview: Option<(Texture2D, f64)>,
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

    /// Tells where a postcard went, over a preview of it.
    pub fn show(&mut self, text: &str, card: &Postcard) {
        let ([width, height], texels) = card.thumbnail();
        self.tell(text);
        self.preview = Some((Texture2D::from_rgba8(width as u16, height as u16, &texels), self.passing[0].1));
    }

    pub fn pin(&mut self, mistake: Option<String>) {
        self.pinned = mistake.inspect(|text| platform::log(text));
    }

    pub(super) fn draw(&mut self, canvas: &mut HudCanvas, seconds: f64) {
        self.passing.iter_mut().for_each(|(_, left)| *left -= seconds);
        self.passing.retain(|(_, left)| *left > 0.0);
        let pinned = self.pinned.iter().chain(&self.shader_error).map(|text| (text, AMBER));
        let passing = self.passing.iter().map(|(text, left)| (text, faded(CREAM, left.min(1.0) as f32)));
        for (n, (text, color)) in pinned.chain(passing).enumerate() {
            // The first must be seen, even over a menu that fills the window.
            if caption(canvas, 0.0, color, text).is_none() && n == 0 {
                canvas.taken.clear();
                caption(canvas, 0.0, color, text);
            }
        }
        self.preview.take_if(|(_, left)| *left < 0.0);
        if let Some((picture, left)) = &mut self.preview {
            *left -= seconds;
            let size = picture.size() * (PREVIEW / picture.size()).min_element();
            let room = |share: f32| canvas.find_room(share * size + 6.0, MARGIN, canvas.size.y);
            let Some(frame) = [1.0, 0.6].into_iter().find_map(room) else { return };
            let area = Rect::new(frame.x + 3.0, frame.y + 3.0, frame.w - 6.0, frame.h - 6.0);
            let alpha = left.clamp(0.0, 1.0) as f32;
            canvas.panel(frame, 2.0, faded(CREAM, alpha));
            canvas.picture(picture, Rect::new(0.0, 0.0, picture.width(), picture.height()), area, faded(WHITE, alpha));
        }
    }
}
