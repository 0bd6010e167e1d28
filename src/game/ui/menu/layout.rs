//! Where the menu's panel and cells go, in logical pixels. The panel keeps to the left of a wide window and the foot of
//! a tall one, so that the sky stays in sight. What does not fit in it scrolls.

use super::items::{MenuItem, MenuRow, Page};
use crate::draw::hud_canvas::SMALL;
use glam::{Vec2, vec2};
use macroquad::math::Rect;

const PADDING: f32 = 12.0;
const GAP: f32 = 10.0;
const HEADER: f32 = 54.0;
/// A row is high enough for a finger.
const ROW: Vec2 = vec2(316.0, 42.0);
const JOURNAL_ROW: Vec2 = vec2(400.0, 52.0);
/// A card's least and greatest width, and about that of the longest line about a world.
const CARD: [f32; 2] = [150.0, 256.0];
const LONGEST_ABOUT: f32 = 640.0;

#[derive(Default)]
pub struct MenuLayout {
    pub panel: Rect,
    /// The part of the panel through which cells are seen.
    pub window: Rect,
    /// With no scrolling.
    pub cells: Vec<Rect>,
}

impl MenuLayout {
    pub fn arrange(&mut self, screen: Vec2, page: Page, rows: &[MenuRow]) {
        let margin = (0.04 * screen.min_element() - 6.0).max(6.0);
        let space = screen - 2.0 * (margin + PADDING) - Vec2::Y * HEADER;
        let fit = |width: f32| ((space.x + GAP) / (width + GAP)).floor().max(1.0);
        let overflows = rows.len() as f32 * ROW.y > space.y;
        let (columns, widest) = match page {
            Page::Worlds => (fit(1.3 * CARD[0]).max(fit(CARD[0]).min(2.0)).min(4.0), CARD[1]),
            Page::Journal => (1.0, JOURNAL_ROW.x),
            // A short page that overflows a phone on its side is better in two columns than scrolled.
            _ if overflows => (fit(0.85 * ROW.x).min(if page == Page::Controls { 3.0 } else { 2.0 }), ROW.x),
            _ => (1.0, ROW.x),
        };
        let column = ((space.x + GAP) / columns - GAP).min(widest);
        let width = columns * (column + GAP) - GAP;

        self.cells.clear();
        let cards = rows.iter().filter(|(item, _)| matches!(item, MenuItem::World(_))).count();
        let plain = rows.len() - cards;
        // Rows fill columns from the top down, so that Down always takes the next. Over the cards they lie in a line.
        let across = match page {
            Page::Worlds if width > 600.0 => plain as f32,
            Page::Worlds => 1.0,
            _ => columns,
        };
        let length = plain.div_ceil(across as usize);
        let pitch = (width + GAP) / across;
        let rise = if page == Page::Journal { JOURNAL_ROW.y } else { ROW.y };
        let row =
            |n: usize| Rect::new((n / length) as f32 * pitch, (n % length) as f32 * rise, pitch - GAP, rise - 2.0);
        self.cells.extend((0..plain).map(row));
        let first_card = Vec2::Y * (length as f32 * ROW.y + GAP);
        let card_height = column * 9.0 / 16.0 + SMALL * (1.0 + (LONGEST_ABOUT / (column - 22.0)).ceil()) + 14.0;
        for n in 0..cards {
            let place = vec2((n % columns as usize) as f32, (n / columns as usize) as f32);
            let corner = first_card + place * (vec2(column, card_height) + GAP);
            self.cells.push(Rect::new(corner.x, corner.y, column, card_height));
        }

        let height = self.cells.iter().map(Rect::bottom).fold(0.0, f32::max).min(space.y);
        let size = vec2(width, HEADER + height) + 2.0 * PADDING;
        let slack = screen - size;
        let is_aside = screen.x > screen.y && size.x < 0.6 * screen.x;
        let left = if is_aside { margin.max(0.06 * slack.x) } else { slack.x / 2.0 };
        let top = if screen.x > screen.y { slack.y / 2.0 } else { slack.y - margin };
        self.panel = Rect::new(left, top, size.x, size.y);
        self.window = Rect::new(left + PADDING, top + PADDING + HEADER, width, height);
        self.cells.iter_mut().for_each(|cell| *cell = cell.offset(self.window.point()));
    }

    /// How far it can be scrolled.
    pub fn overflow(&self) -> f32 {
        self.cells.iter().map(Rect::bottom).fold(0.0, f32::max) - self.window.bottom()
    }

    /// The title, which is also the way back.
    pub fn header(&self) -> Rect {
        Rect::new(self.window.x, self.panel.y + PADDING, self.window.w, HEADER - 6.0)
    }

    /// The nearest cell to one side of another, if there is any.
    pub fn beside(&self, from: usize, way: Vec2) -> Option<usize> {
        let offset = |n: usize| self.cells[n].point() - self.cells[from].point();
        let ahead = (0..self.cells.len()).filter(|&n| offset(n).dot(way) > 1.0);
        let ahead = ahead.filter(|&n| way.y != 0.0 || offset(n).y.abs() < 1.0);
        ahead.min_by_key(|&n| (4.0 * offset(n).dot(way) + offset(n).perp_dot(way).abs()) as u32)
    }
}
