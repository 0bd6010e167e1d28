//! The HUD's stroke font: printable ASCII as pen strokes, rasterised afresh for any pixel size so it is always crisp.
//!
//! A glyph is its width and then its strokes, on a grid with the baseline at 0, small letters up to 10,
//! capitals up to 14 and tails down to -4. `M x y` lifts the pen to a point, `L x y` draws to one, and
//! `A x y rx ry from to` draws on round an ellipse between two angles in degrees. `O` is `A` with the pen
//! lifted to the start.

use crate::terrain::LandmarkKind;
use crate::terrain::landmarks::LANDMARK_KINDS;
use glam::{Vec2, vec2};

/// A line of text is this many grid units tall, with its baseline this far down.
const LINE: f32 = 24.0;
const BASELINE: f32 = 17.5;
/// Between one glyph's ink and the next's.
const GAP: f32 = 3.2;
pub const COLUMNS: usize = 16;
/// The printable characters, which the symbols of landmarks follow.
const ASCII: usize = 95;
const FIRST_SYMBOL: u32 = 0xE000;

#[rustfmt::skip]
const GLYPHS: [&str; ASCII + LANDMARK_KINDS] = [
    "3", "0 M 0 14 L 0 4.5 M 0 .2 L 0 0", "3 M 0 14 L 0 10 M 3 14 L 3 10",
    "9 M 2 1 L 3.5 13 M 5.5 1 L 7 13 M 0 4.5 L 8.5 4.5 M .5 9.5 L 9 9.5",
    "8 O 4 10 3.6 3 30 270 A 4 4 4 3 90 -150 M 4 15.5 L 4 -1.5", "12 O 2.5 11 2.5 3 0 360 O 9.5 3 2.5 3 0 360 M 2 0 L 10 14",
    "10 M 10 0 L 2.2 9.3 A 4.3 11.2 2.8 2.8 220 -40 L 1.6 6.2 A 4 3.5 3.6 3.5 130 320 L 9.5 6", "0 M 0 14 L 0 10",
    "3 O 7 6 7 10 125 235", "3 O -4 6 7 10 55 -55", "6 M 3 14 L 3 8 M .4 12.5 L 5.6 9.5 M .4 9.5 L 5.6 12.5",
    "8 M 0 6 L 8 6 M 4 2 L 4 10", "1 M 1 .5 L 0 -2.5", "5 M 0 5.5 L 5 5.5", "0 M 0 .2 L 0 0", "6 M 0 -1 L 6 15",
    "8 O 4 7 4 7 0 360", "8 M 1.5 11.5 L 5 14 L 5 0", "8 O 4 10.2 3.8 3.8 160 -35 L 0 0 L 8 0",
    "8 O 3.8 10.7 3.5 3.3 150 -90 A 3.8 3.7 4.1 3.7 90 -155", "8 M 6.3 0 L 6.3 14 L -.3 3.8 L 8.5 3.8",
    "8 M 7.3 14 L 1.5 14 L .8 7.6 A 3.7 4.4 4.3 4.4 130 -145", "8 O 4 4.2 4 4.2 0 360 M .5 6.2 L 5.5 14", "8 M 0 14 L 8 14 L 2.5 0",
    "8 O 4 10.8 3.4 3.2 0 360 O 4 3.8 4 3.8 0 360", "8 O 4 9.8 4 4.2 0 360 M 7.5 7.8 L 2.5 0",
    "0 M 0 .2 L 0 0 M 0 8.8 L 0 9", "1 M 1 .5 L 0 -2.5 M 1 8.8 L 1 9", "7 M 7 10 L 0 6 L 7 2", "8 M 0 8 L 8 8 M 0 4 L 8 4",
    "7 M 0 10 L 7 6 L 0 2", "7 O 3.5 10.6 3.5 3.4 170 -60 L 3.5 6.3 L 3.5 4.5 M 3.5 .2 L 3.5 0",
    "13 O 6.3 6 2.7 3 0 360 M 9 9 L 9 5 A 11 5 2 2 180 360 A 6.5 6 6.5 7.5 0 300",
    "11 M 0 0 L 5.5 14 L 11 0 M 1.8 4.3 L 9.2 4.3", "9 M 0 7.6 L 4.5 7.6 A 4.5 10.8 3.4 3.2 -90 90 L 0 14 L 0 0 L 5 0 A 5 3.8 4 3.8 -90 90 L 4 7.6",
    "11 O 6.5 7 6.5 7 47 313", "10.5 M 4 14 L 0 14 L 0 0 L 4 0 A 4 7 6.5 7 -90 90", "8 M 8 14 L 0 14 L 0 0 L 8 0 M 0 7.3 L 7 7.3",
    "7.5 M 7.5 14 L 0 14 L 0 0 M 0 7 L 6.5 7", "12.5 O 6.4 7 6.4 7 48 355 L 7.5 6.4", "10 M 0 0 L 0 14 M 10 0 L 10 14 M 0 7.2 L 10 7.2",
    "0 M 0 0 L 0 14", "6 M 6 14 L 6 3.3 A 2.8 3.3 3.2 3.3 0 -155", "9 M 0 0 L 0 14 M 8.5 14 L 0 5.5 M 3 8.3 L 9 0", "7 M 0 14 L 0 0 L 7.5 0",
    "13 M 0 0 L 0 14 L 6.5 3 L 13 14 L 13 0", "10 M 0 0 L 0 14 L 10 0 L 10 14", "13 O 6.5 7 6.5 7 0 360",
    "8.5 M 0 0 L 0 14 L 4.5 14 A 4.5 10 4 4 90 -90 L 0 6", "13 O 6.5 7 6.5 7 0 360 M 8 4 L 13 -1",
    "9 M 0 0 L 0 14 L 4.5 14 A 4.5 10.2 4 3.8 90 -90 L 0 6.4 M 4.5 6.4 L 9 0", "9 O 4.5 10.6 4 3.4 30 260 A 4.4 3.6 4.5 3.6 80 -155",
    "10 M 0 14 L 10 14 M 5 14 L 5 0", "10 M 0 14 L 0 5 A 5 5 5 5 180 360 L 10 14", "11 M 0 14 L 5.5 0 L 11 14",
    "16 M 0 14 L 3.8 0 L 8 13 L 12.2 0 L 16 14", "10 M 0 0 L 10 14 M 0 14 L 10 0", "10 M 0 14 L 5 6 L 10 14 M 5 6 L 5 0", "9 M 0 14 L 9 14 L 0 0 L 9 0",
    "3 M 3 15 L 0 15 L 0 -3 L 3 -3", "6 M 0 15 L 6 -1", "3 M 0 15 L 3 15 L 3 -3 L 0 -3", "7 M 0 9 L 3.5 14 L 7 9", "8 M 0 -2.5 L 8 -2.5", "2 M 0 15 L 2 12",
    "9 O 4.5 5 4.5 5 0 360 M 9 10 L 9 0", "9 O 4.5 5 4.5 5 0 360 M 0 15 L 0 0", "8 O 4.7 5 4.7 5 48 312", "9 O 4.5 5 4.5 5 0 360 M 9 15 L 9 0",
    "9 M 0 5.2 L 9 5.2 A 4.5 5 4.5 5 2 320", "5 M 1.8 0 L 1.8 12 A 4.6 12 2.8 3 180 75 M -.3 10 L 5 10",
    "9 O 4.5 5.2 4.5 4.8 0 360 M 9 10 L 9 0 A 4.6 0 4.4 4.2 0 -145", "8 M 0 15 L 0 0 O 4 6 4 4 180 0 L 8 0",
    "0 M 0 0 L 0 10 M 0 13.8 L 0 14", "2 M 2 10 L 2 -1.5 A -.5 -1.5 2.5 2.5 0 -90 M 2 13.8 L 2 14", "7 M 0 15 L 0 0 M 6.5 10 L 0 3.8 M 2.4 6 L 7 0", "0 M 0 0 L 0 15",
    "13 M 0 10 L 0 0 O 3.25 6.6 3.25 3.4 180 0 L 6.5 0 O 9.75 6.6 3.25 3.4 180 0 L 13 0", "8 M 0 10 L 0 0 O 4 6 4 4 180 0 L 8 0", "9.4 O 4.7 5 4.7 5 0 360",
    "9 O 4.5 5 4.5 5 0 360 M 0 10 L 0 -4", "9 O 4.5 5 4.5 5 0 360 M 9 10 L 9 -4", "4.5 M 0 10 L 0 0 O 4 5.8 4 4.2 180 80",
    "7 O 3.5 7.5 3.1 2.5 30 260 A 3.4 2.55 3.5 2.55 80 -155", "5 M 1.8 13 L 1.8 2.5 A 4.2 2.5 2.4 2.5 180 290 M -.3 10 L 5 10",
    "8 M 0 10 L 0 4 A 4 4 4 4 180 360 M 8 10 L 8 0", "8 M 0 10 L 4 0 L 8 10", "13 M 0 10 L 3.1 0 L 6.5 9.5 L 9.9 0 L 13 10",
    "8 M 0 0 L 8 10 M 0 10 L 8 0", "8 M 0 10 L 4.1 0 M 8 10 L 2.9 -3 L 1 -4", "7 M 0 10 L 7 10 L 0 0 L 7 0",
    "4 M 4 15 L 2 14 L 2 7.5 L 0 6 L 2 4.5 L 2 -2 L 4 -3", "0 M 0 15 L 0 -3", "4 M 0 15 L 2 14 L 2 7.5 L 4 6 L 2 4.5 L 2 -2 L 0 -3",
    "8 O 2 5.5 2 1.6 170 10 A 6 6.1 2 1.6 190 350",
    // The symbols, in the order of `LandmarkKind`.
    "14 M 0 2 L 7 14 L 14 2 L 0 2 M 2 3 L 7 12 L 12 3 L 2 3 M 4 4 L 7 10 L 10 4 L 4 4 M 5.5 5 L 7 8 L 8.5 5 L 5.5 5",
    "14 O -1 7 5.5 7 60 -60 O 15 7 5.5 7 120 240", "14 M 1 12 L 3 12 A 3 8 3 4 90 0 L 6 1 M 6 13 A 6 8 3.5 5 90 0 L 9.5 1 M 13 7 L 13 1",
    "14 O 4 8.5 3 2 170 10 A 10 9.2 3 2 190 350 O 4 3.5 3 2 170 10 A 10 4.2 3 2 190 350", "14 M 2 2 L 2 7 A 7 7 5 6 180 0 L 12 2 M 0 2 L 14 2",
    "14 M 4 0 L 6 9 M 10 0 L 8 9 M 3 9 L 11 9 M 3 11.5 L 7 14 L 11 11.5 M 5 4 L 9 4", "14 M 1 7 L 7 13 L 13 7 M 3 8.5 L 3 2 L 11 2 L 11 8.5",
    "14 M 7 0 L 7 7 O 7 9.2 5 4.6 0 360",
];

/// The glyphs at one size, in square cells of `COLUMNS` a row.
pub struct Font {
    pub cell: usize,
    /// How far a glyph's ink begins from the left of its cell.
    pub inset: f32,
    /// White, with the ink in alpha.
    pub texels: Vec<[u8; 4]>,
    pub advances: [f32; GLYPHS.len()],
}

/// A character's place among the glyphs. Any that has none shows as a question mark.
pub fn glyph(letter: char) -> usize {
    match (letter as u32).checked_sub(FIRST_SYMBOL) {
        Some(symbol) if (symbol as usize) < LANDMARK_KINDS => ASCII + symbol as usize,
        _ => (if (' '..='~').contains(&letter) { letter } else { '?' }) as usize - 32,
    }
}

/// The character, of the private use area, that is drawn as a landmark's symbol.
pub fn symbol(kind: LandmarkKind) -> char {
    char::from_u32(FIRST_SYMBOL + kind as u32).unwrap_or('?')
}

/// Calls `line` along a letter's strokes, with so many segments to an arc. Returns its advance, in grid units.
pub fn strokes(letter: char, segments: u8, line: impl FnMut(Vec2, Vec2)) -> f32 {
    trace(GLYPHS[glyph(letter)], segments, line) + GAP
}

/// A word in thin, widely spaced letters, on one line `cell` pixels tall. It returns its width and its texels.
pub fn banner(word: &str, cell: usize) -> (usize, Vec<[u8; 4]>) {
    /// Grid units added between letters.
    const TRACKING: f32 = 2.0;
    let unit = cell as f32 / LINE;
    let mut font =
        Font { cell, inset: 0.0, texels: vec![[255, 255, 255, 0]; COLUMNS * cell * cell], advances: [0.0; _] };
    let mut left = GAP + TRACKING;
    for letter in word.chars() {
        let place = |at: Vec2| vec2(left + at.x, BASELINE - at.y) * unit;
        left += TRACKING + strokes(letter, 48, |from, to| font.line(place(from), place(to), 0.62 * unit));
    }
    let width = (left * unit) as usize;
    (width, font.texels.chunks(COLUMNS * cell).flat_map(|row| &row[..width]).copied().collect())
}

impl Font {
    /// Draws the font with lines `cell` pixels apart.
    pub fn new(cell: usize) -> Self {
        let unit = cell as f32 / LINE;
        let inset = (2.0 * unit).ceil();
        let half_width = (0.8 * unit).max(0.6);
        let mut font = Self {
            cell,
            inset,
            texels: vec![[255, 255, 255, 0]; GLYPHS.len().next_multiple_of(COLUMNS) * cell * cell],
            advances: [0.0; _],
        };
        for (index, glyph) in GLYPHS.iter().enumerate() {
            // Stems and the baseline fall on the middles of pixels.
            let corner = vec2((index % COLUMNS * cell) as f32, (index / COLUMNS * cell) as f32);
            let place = |at: Vec2| corner + vec2(inset, (BASELINE * unit).floor()) + 0.5 + at * vec2(unit, -unit);
            let width = trace(glyph, 24, |from, to| font.line(place(from), place(to), half_width));
            font.advances[index] = ((width + GAP) * unit).round();
        }
        font
    }

    fn line(&mut self, from: Vec2, to: Vec2, half_width: f32) {
        let low = from.min(to) - half_width - 1.0;
        let high = from.max(to) + half_width + 1.0;
        let row_of = |y| (low.x as usize..=high.x as usize).map(move |x| (x, y));
        for (x, y) in (low.y as usize..=high.y as usize).flat_map(row_of) {
            let point = vec2(x as f32 + 0.5, y as f32 + 0.5) - from;
            let t = (point.dot(to - from) / from.distance_squared(to).max(1e-9)).clamp(0.0, 1.0);
            if let Some([.., ink]) = self.texels.get_mut(y * COLUMNS * self.cell + x) {
                *ink = (*ink).max((255.0 * (half_width + 0.5 - point.distance((to - from) * t))) as u8);
            }
        }
    }
}

/// Calls `line` along a glyph's strokes, and returns its width.
fn trace(glyph: &str, segments: u8, mut line: impl FnMut(Vec2, Vec2)) -> f32 {
    let mut words = glyph.split(' ');
    let number = |words: &mut std::str::Split<char>| {
        words.next().and_then(|word| word.parse::<f64>().ok()).unwrap_or(0.0) as f32
    };
    let width = number(&mut words);
    let mut pen = Vec2::ZERO;
    while let Some(command) = words.next() {
        let mut pair = || vec2(number(&mut words), number(&mut words));
        let point = pair();
        let curved = matches!(command, "A" | "O");
        let (radii, angles) = if curved { (pair(), pair()) } else { (Vec2::ZERO, Vec2::ZERO) };
        let points = if curved { segments + 1 } else { 1 };
        for n in 0..points {
            let degrees = angles.x + (angles.y - angles.x) * f32::from(n) / f32::from(segments);
            let to = point + Vec2::from_angle(degrees.to_radians()) * radii;
            if n > 0 || matches!(command, "L" | "A") {
                line(pen, to);
            }
            pen = to;
        }
    }
    width
}
