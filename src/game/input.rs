//! Keys, mouse and touch, gathered from the window's events once a frame.

use super::player::Controls;
use crate::platform;
use crate::platform::Window;
use crate::platform::window::Event;
use glam::{DVec2, Vec2, vec2};
use macroquad::input::utils::{register_input_subscriber, repeat_all_miniquad_input};
use macroquad::math::Rect;
use miniquad::{EventHandler, KeyCode, KeyMods, MouseButton, TouchPhase};

/// Degrees of turn for a pixel of the mouse, and for a logical pixel of a drag.
const MOUSE_TURN: f32 = 0.1;
const DRAG_TURN: f32 = 0.3;
/// The stick is fully over at this many logical pixels, and sprints at half as far again.
pub const STICK_THROW: f32 = 48.0;
/// A finger that lifts within this many logical pixels of where it came down has tapped.
const TAP: f32 = 14.0;
/// Doublings for a notch of the wheel.
const WHEEL: f32 = 0.35;
/// The mouse stands among the fingers as this.
const MOUSE: u64 = u64::MAX;
/// Backspace and Enter stand among the typed letters as these, so that a slow frame keeps their order.
pub const ERASE: char = '\u{8}';
pub const ENTER: char = '\n';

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
    Map,
    AutoWalk,
    ZoomIn,
    ZoomOut,
    Recenter,
    Travel,
    Lantern,
    Sleep,
    Raise,
    TakeDown,
    Weather(usize),
    Earlier,
    Later,
    Share,
    Screenshot,
    Mute,
    Hud,
    Statistics,
    Wireframe,
    Fullscreen,
    Menu,
    Confirm,
}

#[rustfmt::skip]
const KEYS: &[(Action, &[KeyCode])] = {
    use {Action as Do, KeyCode::*};
    &[
        (Do::Forward, &[W, Up]), (Do::Back, &[S, Down]), (Do::Left, &[A, Left]), (Do::Right, &[D, Right]),
        (Do::Sprint, &[LeftShift, RightShift]), (Do::Rise, &[Space]), (Do::Sink, &[C]), (Do::Fly, &[F]),
        (Do::Map, &[Tab]), (Do::AutoWalk, &[R]), (Do::ZoomIn, &[Equal, KpAdd, PageUp]), (Do::ZoomOut, &[Minus, KpSubtract, PageDown]),
        (Do::Recenter, &[Home]), (Do::Travel, &[T]),
        (Do::Raise, &[B]), (Do::TakeDown, &[X]), (Do::Lantern, &[Q]), (Do::Sleep, &[E]), (Do::Mute, &[M]),
        (Do::Weather(0), &[Key1]), (Do::Weather(1), &[Key2]), (Do::Weather(2), &[Key3]),
        (Do::Earlier, &[LeftBracket, Comma]), (Do::Later, &[RightBracket, Period]),
        (Do::Share, &[L]), (Do::Screenshot, &[P, F2]), (Do::Hud, &[H, F1]), (Do::Statistics, &[I, F3]), (Do::Wireframe, &[G]),
        (Do::Fullscreen, &[F11]), (Do::Menu, &[Escape]), (Do::Confirm, &[Enter, KpEnter]),
    ]
};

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
    /// Text typed this frame, and the answer to the host's prompt if it has just come.
    pub typed: String,
    pub answer: Option<String>,
    /// The files that were dropped on the window or picked.
    pub dropped: Vec<String>,
    /// What the host wants the player told.
    pub notice: Option<String>,
    /// The mouse, and where it clicked or a finger tapped this frame, in physical pixels.
    pub pointer: Vec2,
    pub click: Option<Vec2>,
    /// Degrees right and down, this frame.
    pub turn: Vec2,
    /// Whether fingers pan and pinch a sheet, in place of walking and looking.
    pub on_sheet: bool,
    /// This frame: the physical pixels dragged, the doublings of the wheel or a pinch, and where the mouse or a finger
    /// came up without having dragged.
    pub dragged: Vec2,
    pub pinch: f32,
    pub tap: Option<Vec2>,
    pub lost_focus: bool,
    /// Whether the last thing to come down was a finger.
    pub touching: bool,
    /// Whether the mouse was last asked for in vain. Dragging looks then, as it does whenever the mouse is free.
    pub grab_refused: bool,
    pub stick: Option<Finger>,
    /// The buttons on the screen, in physical pixels.
    pub buttons: Vec<(Rect, Action)>,
    /// The finger that looks, and those on buttons.
    drag: Option<Finger>,
    pushed: Vec<(u64, Action)>,
    held: Vec<KeyCode>,
    /// Where the mouse came down, while it is.
    mouse_down: Option<Vec2>,
    grabbed: bool,
    /// False until the mouse has moved once since it was grabbed or freed, when its position may jump.
    tracking: bool,
    /// Whether the host gives the typing keys and the grabbed mouse, in place of miniquad.
    from_host: bool,
    subscriber: usize,
}

impl Input {
    pub fn listen(window: &Window) -> Self {
        macroquad::input::simulate_mouse_with_touch(false);
        Self { subscriber: register_input_subscriber(), from_host: window.has_own_input(), ..Self::default() }
    }

    pub fn poll(&mut self, window: &mut Window) {
        self.pressed.clear();
        self.repeated.clear();
        self.typed.clear();
        self.click = None;
        self.turn = Vec2::ZERO;
        self.dragged = Vec2::ZERO;
        self.pinch = 0.0;
        self.tap = None;
        self.lost_focus = false;
        window.poll(|event| match event {
            Event::KeyDown(key, mods) => self.press(key, mods),
            Event::KeyUp(key) => self.release(key),
            Event::Motion(counts) if self.grabbed => self.turn += counts * MOUSE_TURN,
            Event::Motion(_) => {}
            Event::GrabRefused => {
                self.grab(false);
                self.grab_refused = true;
            }
            Event::Notice(text) => self.notice = Some(text),
            Event::Answer(text) => self.answer = Some(text),
            Event::Dropped(name) => self.dropped.push(name),
        });
        repeat_all_miniquad_input(self, self.subscriber);
        // macroquad queues typed characters without end unless they are taken.
        macroquad::input::clear_input_queue();
    }

    pub fn is_grabbed(&self) -> bool {
        self.grabbed
    }

    /// Takes or frees the mouse.
    pub fn grab(&mut self, grab: bool) {
        if self.grabbed != grab {
            self.grabbed = grab;
            self.tracking = false;
            self.grab_refused = false;
            platform::grab_mouse(grab);
            macroquad::input::show_mouse(!grab);
        }
    }

    /// 1 if an action's key or button is down, or was tapped within this frame.
    pub fn amount(&self, action: Action) -> f64 {
        let held = self.held.iter().any(|&key| action_of(key) == Some(action));
        f64::from(held || self.pressed.contains(&action) || self.pushed.iter().any(|&(_, pushed)| pushed == action))
    }

    pub fn controls(&self) -> Controls {
        let stick = self
            .stick
            .filter(|_| !self.on_sheet)
            .map_or(Vec2::ZERO, |f| (f.at - f.from) / (STICK_THROW * platform::pixel_ratio()));
        let keys = DVec2::new(
            self.amount(Action::Right) - self.amount(Action::Left),
            self.amount(Action::Forward) - self.amount(Action::Back),
        );
        Controls {
            walk: keys + (stick * vec2(1.0, -1.0)).as_dvec2(),
            rise: self.amount(Action::Rise) - self.amount(Action::Sink),
            sprint: self.amount(Action::Sprint) > 0.0 || stick.length() > 1.5,
        }
    }

    fn press(&mut self, key: KeyCode, mods: KeyMods) {
        if key == KeyCode::Backspace {
            self.typed.push(ERASE);
        } else if self.held.contains(&key) && !mods.logo {
            if !mods.alt {
                self.repeated.extend(action_of(key));
            }
        } else if mods.alt && action_of(key) == Some(Action::Confirm) {
            self.pressed.push(Action::Fullscreen);
            self.held.push(key);
        } else if mods.ctrl || mods.alt || mods.logo {
            // Chords belong to the browser or the desktop. Alt-Tab frees the mouse even if focus is slow to go.
            self.lost_focus |= key == KeyCode::Tab;
            // A Mac does not report keys that come up while Cmd is down.
            if mods.logo {
                self.held.clear();
            }
        } else {
            self.pressed.extend(action_of(key));
            if action_of(key) == Some(Action::Confirm) {
                self.typed.push(ENTER);
            }
            self.held.push(key);
        }
    }

    /// Presses the button at a point, if there is one, until a finger lifts.
    fn push(&mut self, finger: u64, at: Vec2) -> bool {
        let Some(&(_, action)) = self.buttons.iter().find(|(area, _)| area.contains(at)) else { return false };
        self.pressed.push(action);
        self.pushed.push((finger, action));
        true
    }

    /// One finger drags, and two pinch about the point between them.
    fn move_on_sheet(&mut self, id: u64, at: Vec2) {
        let fingers = [self.drag, self.stick];
        let Some(moved) = fingers.iter().flatten().find(|finger| finger.id == id) else { return };
        let Some(other) = fingers.iter().flatten().find(|finger| finger.id != id) else {
            self.dragged += at - moved.at;
            return;
        };
        self.dragged += (at - moved.at) / 2.0;
        self.pinch += ((at.distance(other.at) + 1.0) / (moved.at.distance(other.at) + 1.0)).log2();
        self.pointer = at.midpoint(other.at);
        // Neither of them will have tapped.
        [&mut self.drag, &mut self.stick].into_iter().flatten().for_each(|finger| finger.from = Vec2::MAX);
    }

    fn release(&mut self, key: KeyCode) {
        self.held.retain(|&held| held != key);
    }

    /// Whether a key of miniquad's is one that a layout may have moved, and that the host gives too.
    fn comes_from_host(&self, key: KeyCode) -> bool {
        self.from_host && (0x21..0x7F).contains(&(key as u16))
    }
}

fn is_tap(from: Vec2, to: Vec2) -> bool {
    from.distance(to) < TAP * platform::pixel_ratio()
}

fn action_of(key: KeyCode) -> Option<Action> {
    KEYS.iter().find(|(_, keys)| keys.contains(&key)).map(|&(action, _)| action)
}

impl EventHandler for Input {
    fn update(&mut self) {}

    fn draw(&mut self) {}

    fn key_down_event(&mut self, key: KeyCode, mods: KeyMods, _repeat: bool) {
        if !self.comes_from_host(key) {
            self.press(key, mods);
        }
    }

    fn key_up_event(&mut self, key: KeyCode, _: KeyMods) {
        if !self.comes_from_host(key) {
            self.release(key);
        }
    }

    fn char_event(&mut self, letter: char, mods: KeyMods, _repeat: bool) {
        // A Mac gives arrows and function keys as characters of the private use area.
        let printable = !letter.is_control() && !('\u{E000}'..='\u{F8FF}').contains(&letter);
        if printable && !mods.logo {
            self.typed.push(letter);
        }
    }

    fn mouse_motion_event(&mut self, x: f32, y: f32) {
        let moved = vec2(x, y) - self.pointer;
        self.pointer = vec2(x, y);
        if !self.tracking {
            self.tracking = true;
        } else if self.grabbed && !self.from_host {
            self.turn += moved * MOUSE_TURN;
        } else if !self.grabbed && self.mouse_down.is_some() {
            self.dragged += moved;
            self.turn += moved * (DRAG_TURN / platform::pixel_ratio());
        }
    }

    fn mouse_button_down_event(&mut self, button: MouseButton, x: f32, y: f32) {
        if button == MouseButton::Left {
            self.touching = false;
            if self.grabbed || !self.push(MOUSE, vec2(x, y)) {
                self.click = Some(vec2(x, y));
                self.mouse_down = self.click;
            }
        }
    }

    fn mouse_button_up_event(&mut self, button: MouseButton, x: f32, y: f32) {
        if button == MouseButton::Left {
            self.pushed.retain(|&(finger, _)| finger != MOUSE);
            self.tap = self.mouse_down.take().filter(|&from| is_tap(from, vec2(x, y)));
        }
    }

    /// Systems count a notch as anything from 1 to 120, and a touchpad sends many small turns.
    fn mouse_wheel_event(&mut self, _: f32, y: f32) {
        let notches = if y.abs() == 1.0 { y } else { (y / 100.0).clamp(-1.0, 1.0) };
        self.pinch += WHEEL * notches;
    }

    fn touch_event(&mut self, phase: TouchPhase, id: u64, x: f32, y: f32) {
        let at = vec2(x, y);
        let lifted = matches!(phase, TouchPhase::Ended | TouchPhase::Cancelled);
        if phase == TouchPhase::Started {
            self.touching = true;
            let (width, _) = miniquad::window::screen_size();
            let is_stick = if self.on_sheet { self.drag.is_some() } else { x < width / 2.0 };
            if !self.push(id, at) {
                *if is_stick { &mut self.stick } else { &mut self.drag } = Some(Finger { id, from: at, at });
            }
        }
        if lifted {
            self.pushed.retain(|&(finger, _)| finger != id);
        }
        if let Some(finger) = self.drag.filter(|finger| finger.id == id) {
            self.turn += (at - finger.at) * DRAG_TURN / platform::pixel_ratio();
        }
        if self.on_sheet {
            self.move_on_sheet(id, at);
        }
        for role in [&mut self.stick, &mut self.drag] {
            let Some(finger) = role.filter(|finger| finger.id == id) else { continue };
            *role = (!lifted).then_some(Finger { at, ..finger });
            // A browser counts a touch as the player's own act only once it ends.
            if phase == TouchPhase::Ended && is_tap(finger.from, at) {
                self.click = Some(at);
                self.tap = Some(at);
            }
        }
    }

    /// X11 takes focus away and gives it straight back when it first settles on a window. That is no loss.
    fn window_restored_event(&mut self) {
        self.lost_focus &= platform::IS_WEB;
    }

    fn window_minimized_event(&mut self) {
        self.held.clear();
        self.pushed.clear();
        self.stick = None;
        self.drag = None;
        self.mouse_down = None;
        self.lost_focus = true;
    }
}
