//! The pause menu, for mouse, finger, keys or gamepad. It also decides when the mouse is taken and freed.

pub mod gallery;
pub mod items;
pub mod layout;
mod look;

use crate::platform;
use crate::draw::hud_canvas::HudCanvas;
use crate::game::request;
use crate::game::input::{Action, ENTER, ERASE, Input, InputDevice};
use crate::game::input::bindings::{Bindings, key_name};
use crate::game::session::Session;
use crate::math::hash;
use gallery::Gallery;
use glam::Vec2;
use items::{MenuItem, MenuRow, Page};
use layout::MenuLayout;

/// In logical pixels: a dial lies between two arrows in this much of the right of its row, and a notch of the wheel
/// scrolls this far.
const DIAL_WIDTH: f32 = 136.0;
const NOTCH: f32 = 60.0;
const LONGEST_SEED: usize = 40;

#[derive(Default)]
pub struct Menu {
    pub open: bool,
    pub quit: bool,
    page: Page,
    rows: Vec<MenuRow>,
    layout: MenuLayout,
    gallery: Gallery,
    selected: usize,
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
        if self.open {
            self.arrange(input, canvas);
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
                self.arrange(input, canvas);
                self.reveal();
            }
        }
        self.open &= !input.pressed.contains(&Action::Map);
    }

    fn selected_item(&self) -> MenuItem {
        self.rows.get(self.selected).map_or(MenuItem::Resume, |&(item, _)| item)
    }

    /// Lays the page out for the window as it now is.
    pub fn arrange(&mut self, input: &Input, canvas: &HudCanvas) {
        if self.page == Page::Worlds {
            self.gallery.load();
        }
        self.page.list(input, &mut self.rows);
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
        // Going back selects the row that was gone in by.
        self.selected = if page == Page::Main { self.page as usize + 1 } else { 0 };
        self.page = page;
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
            _ if !self.open => {}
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
            Action::Confirm if fresh => self.choose(session, input, 1),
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
            if click.is_some() {
                self.choose(session, input, if (0.5..1.0).contains(&from_right) { -1 } else { 1 });
            }
        } else if click.is_some() && self.page != Page::Main && self.layout.header().contains(at) {
            self.turn_to(Page::Main);
        } else if click.is_some() && !self.layout.panel.contains(at) {
            self.close(input, true);
        }
    }

    fn choose(&mut self, session: &mut Session, input: &mut Input, step: i32) {
        match self.selected_item() {
            MenuItem::Resume => self.close(input, true),
            MenuItem::Open(page) => self.turn_to(page),
            MenuItem::Press(action) => input.pressed.push(action),
            MenuItem::Quit => self.quit = true,
            MenuItem::Dial(dial) => dial.turn(session, step),
            MenuItem::Seed if input.is_touch() && platform::prompt("Seed") => {}
            // A gamepad cannot type.
            MenuItem::Seed if input.device == InputDevice::Gamepad => {
                session.reseed(session.game.world.spec.seed.wrapping_add(1))
            }
            MenuItem::Seed => self.typing = Some(String::new()),
            MenuItem::NewSeed => session.reseed(
                hash(session.game.world.spec.seed, (miniquad::date::now().fract() * 1e9) as i32, 0) % 1_000_000,
            ),
            MenuItem::OwnMap => session.notices.tell(platform::pick_files()),
            MenuItem::World(card) => {
                session.travel(self.gallery.cards[card].name, session.seed_flag);
                self.close(input, true);
            }
            MenuItem::Key(_) => self.is_listening = true,
            MenuItem::ResetKeys => {
                session.settings.keys = Bindings::default();
                session.notices.tell("The keys are as they first were");
            }
            MenuItem::Legend(_) => {}
        }
    }

    /// Binds the next key to the selected row. Esc leaves the row as it is.
    fn listen(&mut self, session: &mut Session, input: &mut Input) {
        match (self.selected_item(), input.key) {
            _ if input.pressed.contains(&Action::Menu) => self.is_listening = false,
            (MenuItem::Key(row), Some(key)) if key_name(key).is_some() => {
                session.settings.keys.bind(row, key);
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
}

fn enter_seed(session: &mut Session, text: &str) {
    match request::seed(text) {
        _ if text.trim().is_empty() => {}
        Ok(seed) => session.reseed(seed),
        Err(mistake) => session.notices.tell(&format!("Seed: {mistake}")),
    }
}
