//! Keys, mouse and touch, gathered from the window's events once a frame.

use super::host;
use super::player::Controls;
use glam::{DVec2, Vec2, vec2};
use macroquad::input::utils::{register_input_subscriber, repeat_all_miniquad_input};
use miniquad::{EventHandler, KeyCode, KeyMods, MouseButton, TouchPhase};

/// Degrees of turn for a pixel of the mouse, and for a logical pixel of a finger.
const MOUSE_TURN: f32 = 0.1;
const TOUCH_TURN: f32 = 0.3;
/// The stick is fully over at this many logical pixels, and sprints at half as far again.
pub const STICK_THROW: f32 = 48.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Action {
    Forward,
    Back,
    Left,
    Right,
    Sprint,
    Rise,
    Sink,
    Fly,
    Raise,
    TakeDown,
    Weather(usize),
    Earlier,
    Later,
    Share,
    Screenshot,
    Hud,
    Statistics,
    Wireframe,
    Menu,
    Confirm,
}

#[rustfmt::skip]
const KEYS: &[(Action, &[KeyCode])] = {
    use {Action as Do, KeyCode::*};
    &[
        (Do::Forward, &[W, Up]), (Do::Back, &[S, Down]), (Do::Left, &[A, Left]), (Do::Right, &[D, Right]),
        (Do::Sprint, &[LeftShift, RightShift]), (Do::Rise, &[Space]), (Do::Sink, &[C]), (Do::Fly, &[F]),
        (Do::Raise, &[B]), (Do::TakeDown, &[X]),
        (Do::Weather(0), &[Key1]), (Do::Weather(1), &[Key2]), (Do::Weather(2), &[Key3]),
        (Do::Earlier, &[LeftBracket, Comma]), (Do::Later, &[RightBracket, Period]),
        (Do::Share, &[L]), (Do::Screenshot, &[P, F2]), (Do::Hud, &[H, F1]), (Do::Statistics, &[I, F3]), (Do::Wireframe, &[G]),
        (Do::Menu, &[Escape]), (Do::Confirm, &[Enter, KpEnter]),
    ]
};

/// The keys as the menu lists them.
pub const KEY_HELP: [(&str, &str); 12] = [
    ("W A S D, arrows", "walk"),
    ("Shift", "sprint"),
    ("Space", "jump, or fly up"),
    ("F, C", "fly, fly down"),
    ("B, X", "raise, take down a cabin"),
    ("1  2  3", "sun, cloud, rain"),
    ("[  ]", "earlier, later"),
    ("L", "link to this view"),
    ("P", "screenshot"),
    ("H, I", "hide HUD, statistics"),
    ("G", "wireframe"),
    ("Esc", "this menu"),
];

/// A finger: its id, where it came down and where it is, in physical pixels.
#[derive(Clone, Copy)]
pub struct Finger {
    id: u64,
    pub from: Vec2,
    pub at: Vec2,
}

#[derive(Default)]
pub struct Input {
    /// Actions whose key went down this frame, and those of them that are a held key's repeats.
    pub pressed: Vec<Action>,
    pub repeated: Vec<Action>,
    /// The mouse, and where it or a finger came down this frame, in physical pixels.
    pub pointer: Vec2,
    pub click: Option<Vec2>,
    /// Degrees right and down, this frame.
    pub turn: Vec2,
    pub lost_focus: bool,
    /// Whether the last thing to come down was a finger.
    pub touching: bool,
    pub stick: Option<Finger>,
    /// The middle and radius of the jump button, in physical pixels.
    pub jump_button: (Vec2, f32),
    jump: Option<Finger>,
    drag: Option<Finger>,
    held: Vec<KeyCode>,
    grabbed: bool,
    /// False until the mouse has moved once since it was grabbed, when its position may jump.
    tracking: bool,
    subscriber: usize,
}

impl Input {
    pub fn listen() -> Self {
        macroquad::input::simulate_mouse_with_touch(false);
        Self { subscriber: register_input_subscriber(), ..Self::default() }
    }

    pub fn poll(&mut self) {
        self.pressed.clear();
        self.repeated.clear();
        (self.click, self.turn, self.lost_focus) = (None, Vec2::ZERO, false);
        repeat_all_miniquad_input(self, self.subscriber);
        // macroquad queues typed characters without end unless they are taken.
        macroquad::input::clear_input_queue();
    }

    pub fn is_grabbed(&self) -> bool {
        self.grabbed
    }

    /// Takes or frees the mouse.
    pub fn grab(&mut self, grab: bool) {
        if std::mem::replace(&mut self.grabbed, grab) != grab {
            self.tracking = false;
            macroquad::input::set_cursor_grab(grab);
            macroquad::input::show_mouse(!grab);
        }
    }

    /// 1 if an action's key is down, or was tapped within this frame.
    pub fn amount(&self, action: Action) -> f64 {
        let held = self.held.iter().any(|&key| action_of(key) == Some(action));
        f64::from(held || self.pressed.contains(&action))
    }

    pub fn controls(&self) -> Controls {
        let stick = self.stick.map_or(Vec2::ZERO, |f| (f.at - f.from) / (STICK_THROW * host::pixel_ratio()));
        let keys = DVec2::new(
            self.amount(Action::Right) - self.amount(Action::Left),
            self.amount(Action::Forward) - self.amount(Action::Back),
        );
        Controls {
            walk: keys + (stick * vec2(1.0, -1.0)).as_dvec2(),
            rise: self.amount(Action::Rise).max(f64::from(self.jump.is_some())) - self.amount(Action::Sink),
            sprint: self.amount(Action::Sprint) > 0.0 || stick.length() > 1.5,
        }
    }
}

fn action_of(key: KeyCode) -> Option<Action> {
    KEYS.iter().find(|row| row.1.contains(&key)).map(|row| row.0)
}

impl EventHandler for Input {
    fn update(&mut self) {}

    fn draw(&mut self) {}

    fn key_down_event(&mut self, key: KeyCode, mods: KeyMods, repeat: bool) {
        // Chords belong to the browser or the desktop. Alt-Tab frees the mouse even if focus is slow to go.
        if mods.ctrl || mods.alt || mods.logo {
            self.lost_focus |= key == KeyCode::Tab;
        } else if repeat || self.held.contains(&key) {
            self.repeated.extend(action_of(key));
        } else {
            self.pressed.extend(action_of(key));
            self.held.push(key);
        }
    }

    fn key_up_event(&mut self, key: KeyCode, _: KeyMods) {
        self.held.retain(|&held| held != key);
    }

    fn mouse_motion_event(&mut self, x: f32, y: f32) {
        let moved = vec2(x, y) - std::mem::replace(&mut self.pointer, vec2(x, y));
        if self.grabbed && std::mem::replace(&mut self.tracking, true) {
            self.turn += moved * MOUSE_TURN;
        }
    }

    fn mouse_button_down_event(&mut self, button: MouseButton, x: f32, y: f32) {
        if button == MouseButton::Left {
            (self.click, self.touching) = (Some(vec2(x, y)), false);
        }
    }

    fn touch_event(&mut self, phase: TouchPhase, id: u64, x: f32, y: f32) {
        let at = vec2(x, y);
        if phase == TouchPhase::Started {
            (self.click, self.touching) = (Some(at), true);
            let role = if at.distance(self.jump_button.0) < self.jump_button.1 {
                self.pressed.push(Action::Rise);
                &mut self.jump
            } else if x < miniquad::window::screen_size().0 / 2.0 {
                &mut self.stick
            } else {
                &mut self.drag
            };
            *role = Some(Finger { id, from: at, at });
        }
        if let Some(finger) = self.drag.filter(|finger| finger.id == id) {
            self.turn += (at - finger.at) * TOUCH_TURN / host::pixel_ratio();
        }
        for role in [&mut self.stick, &mut self.jump, &mut self.drag] {
            if let Some(finger) = role.filter(|finger| finger.id == id) {
                *role = matches!(phase, TouchPhase::Started | TouchPhase::Moved).then_some(Finger { at, ..finger });
            }
        }
    }

    /// X11 takes focus away and gives it straight back when it first settles on a window. That is no loss.
    fn window_restored_event(&mut self) {
        self.lost_focus &= host::IS_WEB;
    }

    fn window_minimized_event(&mut self) {
        self.held.clear();
        (self.stick, self.jump, self.drag, self.lost_focus) = (None, None, None, true);
    }
}
