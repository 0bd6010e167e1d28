//! The gallery of built-in worlds: each one's picture, from one sheet of them, and its line.

use crate::platform;
use crate::formats::json::Value;
use crate::world::file::{BUILT_IN, self};
use macroquad::prelude::{Rect, Texture2D};

/// A line for each picture of the sheet, which begins with its world's name.
const VIEWS: &str = include_str!("../../../../assets/gallery/views.txt");
/// In pixels, and in pictures.
const PICTURE: [usize; 2] = [256, 144];
const SHEET: [usize; 2] = [4, 3];

pub struct Card {
    pub name: &'static str,
    pub about: String,
    /// A world that has no line in `VIEWS` has no picture.
    pub picture: Option<Rect>,
}

#[derive(Default)]
pub struct Gallery {
    pub cards: Vec<Card>,
    pub sheet: Option<Texture2D>,
}

/// The worlds in the order of their pictures.
pub fn cards() -> Vec<Card> {
    let pictured = || VIEWS.lines().filter_map(|line| file::built_in(line.split(' ').next()?));
    let others = BUILT_IN.iter().copied().filter(|&(name, _)| pictured().all(|(other, _)| other != name));
    let card = |(n, (name, text)): (usize, (&'static str, &str))| {
        let tree = file::resolve(name, text.as_bytes()).ok();
        let about = match tree.as_ref().and_then(|tree| tree.get("about")).map(|node| &node.value) {
            Some(Value::Text(about)) => about.to_string(),
            _ => String::new(),
        };
        // Half a pixel is left off each edge, which filtering would take from the next picture.
        let [width, height] = PICTURE.map(|side| side as f32);
        let area = Rect::new(
            (n % SHEET[0]) as f32 * width + 0.5,
            (n / SHEET[0]) as f32 * height + 0.5,
            width - 1.0,
            height - 1.0,
        );
        Card { name, about, picture: (n < pictured().count()).then_some(area) }
    };
    pictured().chain(others).enumerate().map(card).collect()
}

impl Gallery {
    /// A page has the sheet only some frames after it first asks.
    pub fn load(&mut self) {
        if self.cards.is_empty() {
            self.cards = cards();
        }
        let [width, height] = [0, 1].map(|axis| PICTURE[axis] * SHEET[axis]);
        if self.sheet.is_none()
            && let Some(texels) = platform::gallery().filter(|texels| texels.len() == 4 * width * height)
        {
            self.sheet = Some(Texture2D::from_rgba8(width as u16, height as u16, &texels));
        }
    }
}
