//! The pause menu, for mouse, finger or keys. It also decides when the mouse is taken and freed.

use super::menu_items::{ITEMS, KEY_HELP, MenuItem, TOUCH_HELP};
use super::{AMBER, CREAM, SHADE, faded, small};
use crate::draw::pen::{LARGE, Pen, SMALL, TextStyle};
use crate::game::input::{Action, ENTER, ERASE, Input};
use crate::game::request;
use crate::game::session::Session;
use crate::platform;
use glam::{Vec2, vec2};
use macroquad::math::Rect;

/// A value lies between two arrows, in this much of the right of its row.
const VALUE_WIDTH: f32 = 140.0;
/// A control's keys end this far along its line.
const KEYS_WIDTH: f32 = 86.0;
const LONGEST_SEED: usize = 40;

#[derive(Default)]
pub struct Menu {
    pub open: bool,
    pub quit: bool,
    /// The rows that this host and window have, and the controls of this device.
    rows: Vec<(MenuItem, &'static str)>,
    help: &'static [(&'static str, &'static str)],
    layout: MenuLayout,
    selected: usize,
    /// Whether the controls stand in place of the rows.
    helping: bool,
    /// The seed that is being typed.
    typing: Option<String>,
    /// Seconds since it opened.
    age: f64,
    pointer: Vec2,
}

impl Menu {
    pub fn update(&mut self, session: &mut Session, input: &mut Input, pen: &Pen, seconds: f64) {
        self.age += seconds;
        self.arrange(pen.size, input.touching || platform::is_phone() && input.pointer == Vec2::ZERO);
        if input.lost_focus {
            self.pause(session, input);
        } else if self.open {
            self.point(session, input, pen);
        } else if input.click.is_some() && !input.touching {
            input.grab(true);
        }
        if let Some(text) = input.answer.take() {
            enter_seed(session, &text);
        }
        // A digit on the seed's row begins a seed, as Enter does.
        if self.open && self.selected_item() == MenuItem::Seed && input.typed.starts_with(|c: char| c.is_ascii_digit())
        {
            self.typing.get_or_insert_default();
        }
        if self.typing.is_some() {
            return self.type_seed(session, input);
        }
        let fresh = input.pressed.len();
        for index in 0..fresh + input.repeated.len() {
            let action = if index < fresh { input.pressed[index] } else { input.repeated[index - fresh] };
            self.obey(session, input, action, index < fresh);
        }
    }

    fn selected_item(&self) -> MenuItem {
        let (item, _) = self.rows[self.selected];
        item
    }

    fn arrange(&mut self, window: Vec2, touch: bool) {
        self.help = if touch { TOUCH_HELP } else { KEY_HELP };
        self.layout = MenuLayout::new(window, ITEMS.len(), self.help.len());
        self.helping &= !self.layout.side_by_side;
        self.rows.clear();
        self.rows.extend(ITEMS.iter().filter(|&&(item, _)| item != MenuItem::Controls || !self.layout.side_by_side));
        self.selected = self.selected.min(self.rows.len() - 1);
    }

    pub fn pause(&mut self, session: &mut Session, input: &mut Input) {
        if !self.open {
            self.open = true;
            self.selected = 0;
            self.age = 0.0;
        }
        input.grab(false);
        session.save();
    }

    fn obey(&mut self, session: &mut Session, input: &mut Input, action: Action, fresh: bool) {
        let count = self.rows.len();
        let arrows = self.selected_item().has_arrows();
        match action {
            Action::Menu if fresh && !self.open => self.pause(session, input),
            _ if !self.open => {}
            Action::Menu | Action::Confirm if fresh && self.helping => self.helping = false,
            _ if self.helping => {}
            // A browser may report the Esc that freed the mouse just after it has done so. And there,
            // only a click takes the mouse back.
            Action::Menu if fresh && (self.age > 0.3 || !platform::IS_WEB) => {
                self.open = false;
                input.grab(!platform::IS_WEB);
            }
            Action::Forward => self.selected = (self.selected + count - 1) % count,
            Action::Back => self.selected = (self.selected + 1) % count,
            Action::Left if arrows => self.choose(session, input, -1),
            Action::Right if arrows => self.choose(session, input, 1),
            Action::Confirm if fresh => self.choose(session, input, 1),
            _ => {}
        }
    }

    /// Selects the row under the mouse, and chooses the one that is clicked.
    fn point(&mut self, session: &mut Session, input: &mut Input, pen: &Pen) {
        let moved = self.pointer != input.pointer && self.typing.is_none();
        self.pointer = input.pointer;
        let Some(at) = input.click.or(moved.then_some(input.pointer)).map(|at| pen.to_logical(at)) else { return };
        if self.helping {
            self.helping = input.click.is_none();
        } else if let Some(n) = (0..self.rows.len()).find(|&n| self.layout.rows.cell(n).contains(at)) {
            self.selected = n;
            self.typing = None;
            let from_right = (self.layout.rows.cell(n).right() - at.x) / VALUE_WIDTH;
            if input.click.is_some() {
                self.choose(session, input, if (0.5..1.0).contains(&from_right) { -1 } else { 1 });
            }
        }
    }

    fn choose(&mut self, session: &mut Session, input: &mut Input, step: i32) {
        match self.selected_item() {
            MenuItem::Resume => {
                self.open = false;
                input.grab(!input.touching);
            }
            MenuItem::Seed if input.touching && platform::prompt("Seed") => {}
            MenuItem::Seed => self.typing = Some(String::new()),
            MenuItem::Fullscreen => input.pressed.push(Action::Fullscreen),
            MenuItem::Share => input.pressed.push(Action::Share),
            MenuItem::Controls => self.helping = true,
            MenuItem::Quit => self.quit = true,
            MenuItem::Open => platform::pick_files(),
            row => row.change(session, step),
        }
    }

    /// While a seed is typed, keys are letters and do nothing else.
    fn type_seed(&mut self, session: &mut Session, input: &mut Input) {
        for letter in input.typed.chars() {
            let Some(text) = &mut self.typing else { break };
            match letter {
                ENTER => enter_seed(session, &self.typing.take().unwrap_or_default()),
                ERASE => {
                    text.pop();
                }
                _ if text.chars().count() < LONGEST_SEED => text.push(letter),
                _ => {}
            }
        }
        if input.pressed.contains(&Action::Menu) {
            self.typing = None;
        }
        input.pressed.retain(|&action| action == Action::Fullscreen);
    }

    pub(super) fn draw(&self, pen: &mut Pen, session: &Session) {
        pen.panel(self.layout.panel, 18.0, faded(SHADE, 1.2));
        if let Some(corner) = self.layout.title {
            pen.write(corner, TextStyle { size: LARGE, color: CREAM, anchor: 0.0 }, format_args!("Farwood"));
        }
        if self.helping || self.layout.side_by_side {
            for (n, (keys, does)) in self.help.iter().enumerate() {
                let at = self.layout.help.cell(n).point() + vec2(KEYS_WIDTH, 4.0);
                pen.write(at, small(faded(AMBER, 0.9), 1.0), format_args!("{keys}"));
                pen.write(at + Vec2::X * 12.0, small(faded(CREAM, 0.85), 0.0), format_args!("{does}"));
            }
        }
        if self.helping {
            return;
        }
        for (n, &(row, label)) in self.rows.iter().enumerate() {
            let area = self.layout.rows.cell(n);
            let middle = vec2(area.right() - VALUE_WIDTH / 2.0, area.center().y - SMALL / 2.0);
            pen.panel(area, 10.0, faded(CREAM, if n == self.selected { 0.16 } else { 0.03 }));
            pen.write(vec2(area.x + 12.0, middle.y), small(CREAM, 0.0), format_args!("{label}"));
            match &self.typing {
                Some(text) if row == MenuItem::Seed => {
                    let tail = text.char_indices().rev().nth(11).map_or(0, |(at, _)| at);
                    pen.write(middle, small(CREAM, 0.5), format_args!("{}_", &text[tail..]));
                }
                _ => row.value(session, |value| pen.write(middle, small(AMBER, 0.5), value)),
            }
            if !row.has_arrows() {
                continue;
            }
            for side in [-1.0, 1.0] {
                let tip = middle + vec2(side * (VALUE_WIDTH / 2.0 - 10.0), SMALL / 2.0);
                pen.triangle([tip, tip - vec2(side * 7.0, 5.5), tip - vec2(side * 7.0, -5.5)], faded(CREAM, 0.7));
            }
        }
    }
}

fn enter_seed(session: &mut Session, text: &str) {
    match request::seed(text) {
        _ if text.trim().is_empty() => {}
        Ok(seed) => session.reseed(seed),
        Err(mistake) => session.notices.tell(&format!("Seed: {mistake}")),
    }
}

const PADDING: f32 = 7.0;
const GAP: f32 = 8.0;
/// The widest and tallest that a row gets, and the least height that a finger can hit.
const ROW: Vec2 = vec2(312.0, 36.0);
const SHORTEST_ROW: f32 = 32.0;
const HELP_LINE: f32 = 26.0;
const TITLE: f32 = 46.0;

/// Cells that fill columns from the top down.
#[derive(Clone, Copy, Default)]
pub struct CellGrid {
    corner: Vec2,
    cell: Vec2,
    length: usize,
}

impl CellGrid {
    pub fn cell(&self, n: usize) -> Rect {
        let at = self.corner + vec2((n / self.length) as f32, (n % self.length) as f32) * (self.cell + Vec2::X * GAP);
        Rect::new(at.x, at.y, self.cell.x, self.cell.y - 2.0)
    }
}

#[derive(Clone, Copy, Default)]
pub struct MenuLayout {
    pub panel: Rect,
    /// The title's corner, if there is space for one.
    pub title: Option<Vec2>,
    pub rows: CellGrid,
    pub help: CellGrid,
    /// Whether the controls stand beside the rows. If not, they are a page of their own.
    pub side_by_side: bool,
}

impl MenuLayout {
    /// One of the `rows` opens the controls, and is left out where they are in sight.
    pub fn new(window: Vec2, rows: usize, help_lines: usize) -> Self {
        let space = window - 2.0 * PADDING;
        let split = if rows as f32 * SHORTEST_ROW > space.y && space.x > space.y { 2 } else { 1 };
        let side_by_side = (split + 1) as f32 * (ROW.x + GAP) <= space.x;
        let across = (split + usize::from(side_by_side)) as f32;
        let length = (rows - usize::from(side_by_side)).div_ceil(split);
        let cell = vec2((space.x + GAP) / across - GAP, space.y / length as f32).min(ROW);
        let heading = if cell.y * length as f32 + TITLE < space.y { TITLE } else { 0.0 };
        let size = vec2((cell.x + GAP) * across - GAP, heading + cell.y * length as f32);
        let corner = (window - size) / 2.0;
        let rows = CellGrid { corner: corner + Vec2::Y * heading, cell, length };

        let lines = if side_by_side { help_lines } else { help_lines.div_ceil(split) };
        let help = CellGrid {
            corner: rows.corner + Vec2::X * if side_by_side { size.x - cell.x } else { 0.0 },
            cell: vec2(cell.x, HELP_LINE.min((size.y - heading) / lines as f32)),
            length: lines,
        };
        Self {
            panel: Rect::new(corner.x - PADDING, corner.y - PADDING, size.x + 2.0 * PADDING, size.y + 2.0 * PADDING),
            title: (heading > 0.0).then_some(corner + vec2(12.0, 2.0)),
            rows,
            help,
            side_by_side,
        }
    }
}
