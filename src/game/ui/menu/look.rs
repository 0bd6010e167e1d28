//! Draws the menu.

use crate::draw::hud_canvas::{LARGE, HudCanvas, SMALL, TextStyle};
use crate::game::input::{Action, Input, InputDevice};
use crate::game::input::bindings::BINDABLE;
use crate::game::session::Session;
use crate::game::ui::{AMBER, CREAM, SHADE, faded, small, wrap};
use glam::{Vec2, vec2};
use macroquad::color::{Color, WHITE};
use macroquad::math::Rect;
use super::{DIAL_WIDTH, Menu};
use super::gallery::Card;
use super::items::{MenuItem, Page};

/// An arrowhead whose tip is at a point, which faces left at -1 and right at 1.
fn chevron(canvas: &HudCanvas, tip: Vec2, side: f32, color: Color) {
    canvas.triangle([tip, tip - vec2(side * 7.0, 5.5), tip - vec2(side * 7.0, -5.5)], color);
}

impl Menu {
    pub fn draw(&self, canvas: &mut HudCanvas, session: &Session, input: &Input) {
        let layout = &self.layout;
        canvas.panel(layout.panel, 20.0, faded(SHADE, if self.page == Page::Worlds { 1.3 } else { 1.1 }));
        let header = layout.header();
        let is_main = self.page == Page::Main;
        let title = header.point() + vec2(if is_main { 14.0 } else { 32.0 }, 5.0);
        canvas.write(title, TextStyle { size: LARGE, color: CREAM, anchor: 0.0 }, format_args!("{}", self.page.title()));
        if !is_main {
            chevron(canvas, header.point() + vec2(13.0, 23.0), -1.0, CREAM);
        }
        let aside = vec2(header.right() - 12.0, header.y + 16.0);
        match input.device {
            InputDevice::Gamepad => canvas.write(aside, small(faded(CREAM, 0.7), 1.0), format_args!("A pick  B back")),
            InputDevice::Keys => {
                canvas.write(aside, small(faded(CREAM, 0.7), 1.0), format_args!("{} back", input.prompt(Action::Menu)))
            }
            InputDevice::Touch => {}
        }

        canvas.clip(Some(layout.window));
        for (n, (&(item, label), cell)) in self.rows.iter().zip(&layout.cells).enumerate() {
            let area = cell.offset(Vec2::NEG_Y * self.scroll);
            if !area.overlaps(&layout.window) {
                continue;
            }
            let is_selected = n == self.selected && !input.is_touch();
            canvas.panel(area, 10.0, faded(CREAM, if is_selected { 0.17 } else { 0.035 }));
            match item {
                MenuItem::World(card) => {
                    self.gallery.cards.get(card).into_iter().for_each(|card| self.draw_card(canvas, area, card, session))
                }
                _ => self.draw_row(canvas, area, (item, label), is_selected, session),
            }
            if is_selected {
                canvas.panel(Rect::new(area.x, area.y + 8.0, 4.0, area.h - 16.0), 2.0, AMBER);
            }
        }
        canvas.clip(None);

        if layout.overflow() > 0.5 {
            let share = layout.window.h / (layout.window.h + layout.overflow());
            let thumb = Rect::new(
                layout.window.right() + 4.0,
                layout.window.y + self.scroll * share,
                4.0,
                layout.window.h * share,
            );
            canvas.panel(thumb, 2.0, faded(CREAM, 0.5));
        }
    }

    fn draw_row(
        &self,
        canvas: &mut HudCanvas,
        area: Rect,
        (item, label): (MenuItem, &str),
        is_selected: bool,
        session: &Session,
    ) {
        let line = area.center().y - SMALL / 2.0;
        canvas.write(vec2(area.x + 14.0, line), small(CREAM, 0.0), format_args!("{label}"));
        let mut value = |text: std::fmt::Arguments| canvas.write(vec2(area.right() - 14.0, line), small(AMBER, 1.0), text);
        match item {
            MenuItem::Seed if let Some(text) = &self.typing => {
                let tail = text.char_indices().rev().nth(11).map_or(0, |(at, _)| at);
                value(format_args!("{}_", &text[tail..]));
            }
            MenuItem::Seed => value(format_args!("{}", session.game.world.spec.seed)),
            MenuItem::Key(_) if self.is_listening && is_selected => value(format_args!("press a key")),
            MenuItem::Key(row) => value(format_args!("{}", session.settings.keys.name_of(BINDABLE[row].action))),
            MenuItem::Legend(control) => value(format_args!("{control}")),
            MenuItem::Open(_) => chevron(canvas, vec2(area.right() - 14.0, area.center().y), 1.0, faded(CREAM, 0.5)),
            MenuItem::Dial(dial) => {
                let middle = vec2(area.right() - DIAL_WIDTH / 2.0, area.center().y);
                dial.value(session, |text| canvas.write(vec2(middle.x, line), small(AMBER, 0.5), text));
                for side in [-1.0, 1.0] {
                    chevron(canvas, middle + Vec2::X * side * (DIAL_WIDTH / 2.0 - 14.0), side, faded(CREAM, 0.7));
                }
            }
            _ => {}
        }
    }

    fn draw_card(&self, canvas: &mut HudCanvas, area: Rect, card: &Card, session: &Session) {
        let picture = Rect::new(area.x, area.y, area.w, area.w * 9.0 / 16.0);
        if let (Some(sheet), Some(source)) = (&self.gallery.sheet, card.picture) {
            canvas.picture(sheet, source, picture, WHITE);
        }
        let corner = vec2(area.x + 10.0, picture.bottom() + 7.0);
        let (initial, rest) = card.name.split_at(1);
        let initial = char::from(initial.as_bytes()[0].to_ascii_uppercase());
        let here = if card.name == session.game.world.name { " (here)" } else { "" };
        canvas.write(corner, small(AMBER, 0.0), format_args!("{initial}{rest}{here}"));
        let (lines, count) = wrap(canvas, &card.about, area.w - 22.0);
        for (n, line) in lines[..count].iter().enumerate() {
            canvas.write(
                corner + Vec2::Y * SMALL * (n + 1) as f32,
                small(faded(CREAM, 0.85), 0.0),
                format_args!("{line}"),
            );
        }
    }
}
