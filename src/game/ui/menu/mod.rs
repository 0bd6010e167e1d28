//! The pause menu: how mouse, finger, keys or gamepad work it, and how it is drawn. It also decides when the mouse is
//! taken and freed.

pub mod items;
pub mod layout;

use super::{AMBER, CREAM, SHADE, faded, small, wrap};
use crate::draw::hud_canvas::{HudCanvas, LARGE, SMALL, TextStyle};
use crate::game::Game;
use crate::game::backup::{self, Backup};
use crate::game::input::bindings::{BINDABLE, Bindings, key_name};
use crate::game::input::{Action, ENTER, ERASE, Input, InputDevice};
use crate::game::journey::{Journey, Visit};
use crate::game::request::{self, Request};
use crate::game::session::Session;
use crate::math::hash;
use crate::platform;
use crate::shapes::font;
use crate::terrain::{Landmark, distance_text};
use glam::{Vec2, vec2};
use items::{Dial, Gallery, LAST_VISIT, MenuItem, MenuRow, Page, VISITING};
use layout::MenuLayout;
use macroquad::color::{Color, WHITE};
use macroquad::math::Rect;
use miniquad::KeyCode;

/// In logical pixels: a dial lies between two arrows in this much of the right of its row, and a notch of the wheel
/// scrolls this far.
const DIAL_WIDTH: f32 = 136.0;
const NOTCH: f32 = 60.0;
const LONGEST_SEED: usize = 40;

#[derive(Default)]
pub struct Menu {
    pub open: bool,
    pub quit: bool,
    /// The place that the map is to open on.
    pub place: Option<Landmark>,
    /// The text size that is kept to while a pointer sets a new one, so that the dial stays under it.
    pub held_text_size: Option<f64>,
    page: Page,
    rows: Vec<MenuRow>,
    layout: MenuLayout,
    gallery: Gallery,
    backup: Option<Backup>,
    selected: usize,
    /// The row of the main page that was gone in by.
    way_in: usize,
    scroll: f32,
    /// The seed that is being typed, and whether the next key is to be bound.
    typing: Option<String>,
    is_listening: bool,
    /// Seconds since it opened.
    age: f64,
    pointer: Vec2,
}

impl Menu {
    pub fn update(&mut self, session: &mut Session, input: &mut Input, canvas: &HudCanvas, seconds: f64) {
        self.age += seconds;
        if input.lost_focus {
            self.pause(session, input);
        }
        if session.backup.is_some() {
            self.pause(session, input);
            self.turn_to(Page::Restore);
            self.backup = session.backup.take();
        }
        if self.open && self.page == Page::Journal {
            session.game.journey.fill_journal(&session.game.world);
        }
        if self.open {
            self.arrange(session, input, canvas);
            self.point(session, input, canvas);
        } else if input.click.is_some() {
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
        if let Some(text) = input.pasted.as_ref().filter(|_| self.open && self.page == Page::Worlds) {
            self.selected = 0;
            self.typing.get_or_insert_default();
            input.typed.extend(text.trim().chars().filter(|letter| !letter.is_control()).take(LONGEST_SEED));
        }
        if self.typing.is_some() {
            return self.type_seed(session, input);
        } else if self.is_listening {
            return self.listen(session, input);
        }
        let fresh = input.pressed.len();
        for index in 0..fresh + input.repeated.len() {
            let action = if index < fresh { input.pressed[index] } else { input.repeated[index - fresh] };
            self.obey(session, input, action, index < fresh);
            if self.open {
                self.arrange(session, input, canvas);
                self.reveal();
            }
        }
        self.open &= !input.pressed.contains(&Action::Map);
        self.held_text_size.take_if(|_| !self.open);
    }

    fn selected_item(&self) -> MenuItem {
        self.rows.get(self.selected).map_or(MenuItem::Resume, |&(item, _)| item)
    }

    /// Lays the page out for the window as it now is.
    pub fn arrange(&mut self, session: &Session, input: &Input, canvas: &HudCanvas) {
        if self.page == Page::Worlds {
            self.gallery.load();
        }
        self.page.list(input, session.game.journey.journal.len(), &mut self.rows);
        if self.page == Page::Main && session.home.is_some() {
            VISITING.iter().rev().for_each(|&row| self.rows.insert(1, row));
        } else if self.page == Page::Main && session.settings.last_visit.is_some() {
            self.rows.insert(1, LAST_VISIT);
        }
        self.layout.arrange(canvas.size, self.page, &self.rows);
        self.selected = self.selected.min(self.rows.len() - 1);
        self.scroll = self.scroll.min(self.layout.overflow()).max(0.0);
    }

    /// Scrolls the selected cell into sight.
    fn reveal(&mut self) {
        let cell = self.layout.cells[self.selected];
        self.scroll = self.scroll.max(cell.bottom() - self.layout.window.bottom()).min(cell.y - self.layout.window.y);
    }

    pub fn pause(&mut self, session: &mut Session, input: &mut Input) {
        if !self.open {
            self.open = true;
            self.age = 0.0;
            self.turn_to(Page::Main);
            self.selected = 0;
        }
        input.grab(false);
        session.save();
    }

    fn turn_to(&mut self, page: Page) {
        if self.page == Page::Main {
            self.way_in = self.selected;
        }
        self.selected = match page {
            Page::Main => self.way_in,
            Page::Journal => 1,
            Page::Restore => 2,
            _ => 0,
        };
        self.page = page;
        self.held_text_size = None;
        self.scroll = 0.0;
        self.typing = None;
        self.is_listening = false;
    }

    fn close(&mut self, input: &mut Input, may_grab: bool) {
        self.open = false;
        input.grab(may_grab && input.device == InputDevice::Keys);
    }

    fn obey(&mut self, session: &mut Session, input: &mut Input, action: Action, fresh: bool) {
        let count = self.rows.len();
        let is_grid = self.page == Page::Worlds;
        let side = if matches!(action, Action::Left | Action::Forward) { -1 } else { 1 };
        let beside = |axis: Vec2| self.layout.beside(self.selected, axis * side as f32).unwrap_or(self.selected);
        match action {
            Action::Menu if fresh && !self.open => self.pause(session, input),
            Action::Journal if fresh && self.open && self.page == Page::Journal => self.close(input, true),
            Action::Journal if fresh => {
                self.pause(session, input);
                self.turn_to(Page::Journal);
            }
            _ if !self.open => {}
            Action::Travel if matches!(self.selected_item(), MenuItem::Place(_)) => self.choose(session, input, 0.0),
            Action::Menu if fresh && self.page != Page::Main => self.turn_to(Page::Main),
            // A browser may report the Esc that freed the mouse just after it has done so. And there, only a click
            // takes the mouse back.
            Action::Menu if fresh && (self.age > 0.3 || !platform::IS_WEB) => self.close(input, !platform::IS_WEB),
            Action::Forward | Action::Back if is_grid => self.selected = beside(Vec2::Y),
            Action::Forward | Action::Back => {
                self.selected = (self.selected + count).saturating_add_signed(side) % count
            }
            Action::Left | Action::Right => match self.selected_item() {
                MenuItem::Dial(dial) => dial.turn(session, side as i32),
                _ => self.selected = beside(Vec2::X),
            },
            Action::Confirm if fresh => self.choose(session, input, 1.0),
            _ => {}
        }
    }

    /// Scrolls, selects the cell under the mouse, and chooses the one that is clicked or tapped.
    fn point(&mut self, session: &mut Session, input: &mut Input, canvas: &HudCanvas) {
        let dragged = canvas.to_logical(input.dragged) - canvas.to_logical(Vec2::ZERO);
        self.scroll = (self.scroll - dragged.y - NOTCH * input.wheel).min(self.layout.overflow()).max(0.0);
        // The mouse chooses as it goes down, which is when a browser will let it be taken. A finger may be scrolling.
        let click = if input.is_touch() { input.tap } else { input.click };
        let moved = std::mem::replace(&mut self.pointer, input.pointer) != input.pointer && self.age > 0.3;
        let hover = (moved && self.typing.is_none() && !self.is_listening).then_some(input.pointer);
        let Some(at) = click.or(hover).map(|at| canvas.to_logical(at)) else { return };
        let scrolled = at + Vec2::Y * self.scroll;
        let under = self.layout.cells.iter().position(|cell| cell.contains(scrolled));
        if self.layout.window.contains(at)
            && let Some(n) = under
        {
            self.selected = n;
            self.typing = None;
            self.is_listening = false;
            let from_right = (self.layout.cells[n].right() - at.x) / DIAL_WIDTH;
            if click.is_some() && self.selected_item() == MenuItem::Dial(Dial::TextSize) {
                self.held_text_size.get_or_insert(session.settings.text_size);
                session.notices.tell("The text changes as you leave this page");
            }
            if click.is_some() {
                self.choose(session, input, from_right);
            }
        } else if click.is_some() && self.page != Page::Main && self.layout.header().contains(at) {
            self.turn_to(Page::Main);
        } else if click.is_some() && !self.layout.panel.contains(at) {
            self.close(input, true);
        }
    }

    /// `from_right` is where the row was pressed, in widths of a dial.
    fn choose(&mut self, session: &mut Session, input: &mut Input, from_right: f32) {
        let seed = session.game.world.spec.seed;
        let item = self.selected_item();
        match item {
            MenuItem::Open(page) => self.turn_to(page),
            MenuItem::Press(action) => input.pressed.push(action),
            MenuItem::Quit => self.quit = true,
            MenuItem::Dial(dial) => dial.turn(session, if (0.5..1.0).contains(&from_right) { -1 } else { 1 }),
            MenuItem::Place(n) if from_right < 0.6 => {
                let landmark = session.game.journey.journal[n].landmark;
                session.game.travel_to(&landmark);
                session.unloaded = true;
                self.close(input, true);
            }
            MenuItem::Place(n) => {
                self.place = Some(session.game.journey.journal[n].landmark);
                input.pressed.push(Action::Map);
            }
            MenuItem::Seed if input.is_touch() && platform::prompt("Seed") => {}
            // A gamepad cannot type.
            MenuItem::Seed if input.device == InputDevice::Gamepad => session.reseed(seed.wrapping_add(1)),
            MenuItem::Seed => self.typing = Some(String::new()),
            MenuItem::NewSeed => {
                session.reseed(hash(seed, (miniquad::date::now().fract() * 1e9) as i32, 0) % 1_000_000)
            }
            MenuItem::Pick(sort) => session.notices.tell(&platform::pick_files(sort)),
            MenuItem::GoBack => session.go_back(),
            MenuItem::Stay => session.stay(),
            MenuItem::BackUp => {
                session.save();
                let told = backup::download(&mut session.notices);
                session.notices.unwrap(told).inspect(|told| session.notices.tell(told));
            }
            MenuItem::Restore => _ = self.backup.take().inspect(|backup| session.restore(backup)),
            MenuItem::World(card) => session.travel(Request::to(self.gallery.cards[card].name, session.seed_flag)),
            MenuItem::Key(_) => self.is_listening = true,
            MenuItem::ResetKeys => {
                session.settings.keys = Bindings::default();
                session.notices.tell("The keys are as they first were");
            }
            MenuItem::Resume | MenuItem::Legend(_) | MenuItem::Totals | MenuItem::Count(_) => {}
        }
        if let MenuItem::Resume | MenuItem::GoBack | MenuItem::Stay | MenuItem::Restore | MenuItem::World(_) = item {
            self.close(input, true);
        }
    }

    /// Binds the next key to the selected row. Esc leaves the row as it is.
    fn listen(&mut self, session: &mut Session, input: &mut Input) {
        match (self.selected_item(), input.key) {
            _ if input.pressed.contains(&Action::Menu) => self.is_listening = false,
            (MenuItem::Key(row), Some(key)) if key_name(key).is_some() => {
                session.settings.keys.bind(row, key);
                if platform::IS_WEB && matches!(key, KeyCode::LeftControl | KeyCode::RightControl) {
                    session.notices.tell("Take care: a browser keeps Ctrl with W, T or N for itself");
                }
                self.is_listening = false;
            }
            (MenuItem::Key(_), Some(_)) => session.notices.tell("That key cannot be given to anything else"),
            (MenuItem::Key(_), None) => {}
            _ => self.is_listening = false,
        }
        input.pressed.clear();
    }

    /// While a seed is typed, keys are letters and do nothing else.
    fn type_seed(&mut self, session: &mut Session, input: &mut Input) {
        for letter in input.typed.chars() {
            let Some(text) = &mut self.typing else { break };
            match letter {
                ENTER => enter_seed(session, &self.typing.take().unwrap_or_default()),
                ERASE => _ = text.pop(),
                _ if text.chars().count() < LONGEST_SEED => text.push(letter),
                _ => {}
            }
        }
        if input.pressed.contains(&Action::Menu) {
            self.typing = None;
        }
        input.pressed.retain(|&action| action == Action::Fullscreen);
    }
}

fn enter_seed(session: &mut Session, text: &str) {
    match request::seed(text) {
        _ if text.trim().is_empty() => {}
        Ok(seed) => session.reseed(seed),
        Err(mistake) => session.notices.tell(&format!("Seed: {mistake}")),
    }
}

fn draw_totals(canvas: &mut HudCanvas, area: Rect, game: &Game, input: &Input) {
    let Journey { walked, climbed, journal, .. } = &game.journey;
    let corner = area.point() + vec2(14.0, 6.0);
    let totals = format_args!("{} walked, {} m climbed", distance_text(*walked), climbed.round());
    canvas.write(corner, small(CREAM, 0.0), totals);
    let [show, travel] = [Action::Confirm, Action::Travel].map(|action| input.prompt(action));
    let mut write =
        |text: std::fmt::Arguments| canvas.write(corner + Vec2::Y * SMALL, small(faded(CREAM, 0.7), 0.0), text);
    match journal.len() {
        0 => write(format_args!("Places that you find go here")),
        _ if input.is_touch() => write(format_args!("Tap a place to see it on the map")),
        _ => write(format_args!("{show} shows the map, {travel} travels")),
    }
}

fn draw_place(canvas: &mut HudCanvas, area: Rect, game: &Game, place: usize) {
    let Visit { landmark, date } = game.journey.journal[place];
    let corner = area.point() + vec2(14.0, 6.0);
    canvas.write(corner, small(AMBER, 0.0), format_args!("{} {}", font::symbol(landmark.kind), landmark.name));
    let date = std::fmt::from_fn(|out| {
        date.map_or(Ok(()), |(day, season)| write!(out, ", day {}, {}", u64::from(day) + 1, season.name()))
    });
    let about = format_args!("{}, alt. {} m{date}", landmark.kind.label(), game.altitude(&landmark));
    canvas.write(corner + Vec2::Y * SMALL, small(faded(CREAM, 0.85), 0.0), about);
    let travel = Rect::new(area.right() - 70.0, area.y + 3.0, 64.0, SMALL + 4.0);
    canvas.panel(travel, 10.0, faded(CREAM, 0.14));
    canvas.write(vec2(travel.center().x, travel.y + 2.0), small(CREAM, 0.5), format_args!("Travel"));
}

/// An arrowhead whose tip is at a point, which faces left at -1 and right at 1.
fn chevron(canvas: &HudCanvas, tip: Vec2, side: f32, color: Color) {
    canvas.triangle([tip, tip - vec2(side * 7.0, 5.5), tip - vec2(side * 7.0, -5.5)], color);
}

impl Menu {
    pub fn draw(&self, canvas: &mut HudCanvas, session: &Session, input: &Input) {
        let layout = &self.layout;
        canvas.panel(layout.panel, 20.0, faded(SHADE, if self.page == Page::Worlds { 1.3 } else { 1.1 }));
        canvas.take(layout.panel);
        let header = layout.header();
        let is_main = self.page == Page::Main;
        let title = header.point() + vec2(if is_main { 14.0 } else { 32.0 }, 5.0);
        let large = TextStyle { size: LARGE, color: CREAM, anchor: 0.0 };
        canvas.write(title, large, format_args!("{}", self.page.title()));
        if !is_main {
            chevron(canvas, header.point() + vec2(13.0, 23.0), -1.0, CREAM);
        }
        let aside = vec2(header.right() - 12.0, header.y + 16.0);
        let faint = small(faded(CREAM, 0.7), 1.0);
        let way_back = if input.device == InputDevice::Gamepad { "A pick  B back" } else { "Esc back" };
        let title_end = title.x + canvas.width(LARGE, self.page.title());
        if !input.is_touch() && title_end < aside.x - canvas.width(SMALL, way_back) {
            canvas.write(aside, faint, format_args!("{way_back}"));
        }

        canvas.clip(Some(layout.window));
        for (n, (&row, cell)) in self.rows.iter().zip(&layout.cells).enumerate() {
            let area = cell.offset(Vec2::NEG_Y * self.scroll);
            if !area.overlaps(&layout.window) {
                continue;
            }
            let is_selected = n == self.selected && !input.is_touch();
            canvas.panel(area, 10.0, faded(CREAM, if is_selected { 0.17 } else { 0.035 }));
            match row.0 {
                MenuItem::World(card) => self.draw_card(canvas, area, card, session),
                MenuItem::Totals => draw_totals(canvas, area, &session.game, input),
                MenuItem::Place(place) => draw_place(canvas, area, &session.game, place),
                _ => self.draw_row(canvas, area, row, is_selected, session),
            }
            if is_selected {
                canvas.panel(Rect::new(area.x, area.y + 8.0, 4.0, area.h - 16.0), 2.0, AMBER);
            }
        }
        canvas.clip(None);

        if layout.overflow() > 0.5 {
            let window = layout.window;
            let share = window.h / (window.h + layout.overflow());
            let thumb = Rect::new(window.right() + 4.0, window.y + self.scroll * share, 4.0, window.h * share);
            canvas.panel(thumb, 2.0, faded(CREAM, 0.5));
        }
    }

    fn draw_row(&self, canvas: &mut HudCanvas, area: Rect, row: MenuRow, is_selected: bool, session: &Session) {
        let (item, label) = row;
        let line = area.center().y - SMALL / 2.0;
        canvas.write(vec2(area.x + 14.0, line), small(CREAM, 0.0), format_args!("{label}"));
        let mut value =
            |text: std::fmt::Arguments| canvas.write(vec2(area.right() - 14.0, line), small(AMBER, 1.0), text);
        match item {
            MenuItem::Seed if let Some(text) = &self.typing => {
                let tail = text.char_indices().rev().nth(11).map_or(0, |(at, _)| at);
                value(format_args!("{}_", &text[tail..]));
            }
            MenuItem::Seed => value(format_args!("{}", session.game.world.spec.seed)),
            MenuItem::Key(_) if self.is_listening && is_selected => value(format_args!("press a key")),
            MenuItem::Key(row) => value(format_args!("{}", session.settings.keys.name_of(BINDABLE[row].action))),
            MenuItem::Count(n) if let Some(backup) = &self.backup => value(format_args!("{}", backup.counts[n])),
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

    fn draw_card(&self, canvas: &mut HudCanvas, area: Rect, card: usize, session: &Session) {
        let Some(card) = self.gallery.cards.get(card) else { return };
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
            let at = corner + Vec2::Y * SMALL * (n + 1) as f32;
            canvas.write(at, small(faded(CREAM, 0.85), 0.0), format_args!("{line}"));
        }
    }
}
