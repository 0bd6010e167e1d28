//! Keys, mouse, touch and gamepads, gathered once a frame into actions and controls.

pub mod bindings;
mod events;

use super::player::Controls;
use crate::platform::gamepad::PadState;
use crate::platform::window::Event;
use crate::platform::{self, Window};
use bindings::Bindings;
pub use bindings::{Action, Screen};
use glam::{DVec2, Vec2, vec2};
use macroquad::input::utils::{register_input_subscriber, repeat_all_miniquad_input};
use macroquad::math::Rect;
use miniquad::{KeyCode, KeyMods};

/// Degrees of turn for a pixel of the mouse.
const MOUSE_TURN: f32 = 0.1;
/// The stick on a touch screen is fully over at this many logical pixels, and sprints at half as far again.
pub const STICK_THROW: f32 = 48.0;
/// Backspace and Enter stand among the typed letters as these, so that a slow frame keeps their order.
pub const ERASE: char = '\u{8}';
pub const ENTER: char = '\n';

#[derive(Clone, Copy, PartialEq, Default, Debug)]
pub enum InputDevice {
    #[default]
    Keys,
    Touch,
    Gamepad,
}

/// A finger: its id, where it came down and where it is, in physical pixels.
#[derive(Clone, Copy)]
pub struct Finger {
    id: u64,
    pub from: Vec2,
    pub at: Vec2,
}

#[derive(Default)]
pub struct Input {
    pub screen: Screen,
    /// The one that was last used.
    pub device: InputDevice,
    /// From the settings.
    pub bindings: Bindings,
    pub sprint_toggles: bool,

    /// Actions whose key went down this frame, and those of them that are a held key's repeats.
    pub pressed: Vec<Action>,
    pub repeated: Vec<Action>,
    /// The last key to go down this frame.
    pub key: Option<KeyCode>,
    /// Text typed this frame, and the answer to the host's prompt if it has just come.
    pub typed: String,
    pub answer: Option<String>,
    pub pasted: Option<String>,
    /// The files that were dropped on the window or picked.
    pub dropped: Vec<String>,
    /// What the host wants the player told.
    pub notice: Option<String>,
    pub lost_focus: bool,

    /// In physical pixels: the mouse, and this frame where it went down, where it or a finger came up without having
    /// dragged, and how far it dragged.
    pub pointer: Vec2,
    pub click: Option<Vec2>,
    pub tap: Option<Vec2>,
    pub dragged: Vec2,
    /// This frame: degrees right and down, notches of the wheel upward, and doublings of a pinch.
    pub turn: Vec2,
    pub wheel: f32,
    pub pinch: f32,
    /// The right stick on the map, from -1 to 1.
    pub pad_zoom: f64,
    /// Seconds since a gamepad was last touched.
    pub pad_idle: f64,

    /// Whether the mouse is taken. `grab` sets it.
    pub grabbed: bool,
    /// Whether the mouse was last asked for in vain. Dragging looks then, as it does whenever the mouse is free.
    pub grab_refused: bool,
    pub stick: Option<Finger>,
    /// The buttons on the screen, in physical pixels.
    pub buttons: Vec<(Rect, Action)>,
    /// The finger that looks, and what each finger or gamepad button is holding down.
    drag: Option<Finger>,
    pushed: Vec<(u64, Action)>,
    held: Vec<KeyCode>,
    is_sprint_latched: bool,
    /// As it last was, past the dead zones, and the seconds until its buttons repeat.
    pad: PadState,
    next_repeat: f64,
    /// Where the mouse came down, while it is.
    mouse_down: Option<Vec2>,
    /// False until the mouse has moved once since it was grabbed or freed, when its position may jump.
    tracking: bool,
    /// Whether the host gives the typing keys and the grabbed mouse, in place of miniquad.
    from_host: bool,
    subscriber: usize,
}

impl Input {
    pub fn listen(window: &Window) -> Self {
        macroquad::input::simulate_mouse_with_touch(false);
        let device = if platform::is_phone() { InputDevice::Touch } else { InputDevice::Keys };
        Self { subscriber: register_input_subscriber(), from_host: window.has_own_input(), device, ..Self::default() }
    }

    /// Forgets what happened in the last frame.
    pub fn begin_frame(&mut self) {
        self.pressed.clear();
        self.repeated.clear();
        self.typed.clear();
        self.key = None;
        self.pasted = None;
        self.click = None;
        self.tap = None;
        self.turn = Vec2::ZERO;
        self.dragged = Vec2::ZERO;
        self.wheel = 0.0;
        self.pinch = 0.0;
        self.lost_focus = false;
    }

    pub fn poll(&mut self, window: &mut Window) {
        self.begin_frame();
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
            Event::Pasted(text) => self.pasted = Some(text),
            Event::Dropped(name) => self.dropped.push(name),
        });
        repeat_all_miniquad_input(self, self.subscriber);
        // macroquad queues typed characters without end unless they are taken.
        macroquad::input::clear_input_queue();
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

    /// Makes sure that a press which is under way does not end as a tap.
    pub fn cancel_tap(&mut self) {
        self.mouse_down = None;
    }

    pub fn is_touch(&self) -> bool {
        self.device == InputDevice::Touch
    }

    /// What the player presses for an action, on the device in use.
    pub fn prompt(&self, action: Action) -> &'static str {
        match self.device {
            InputDevice::Keys => self.bindings.name_of(action),
            InputDevice::Gamepad => bindings::button_of(action, self.screen),
            InputDevice::Touch => touch_label(action),
        }
    }

    /// 1 if an action's key or button is down, or was tapped within this frame.
    pub fn amount(&self, action: Action) -> f64 {
        let held = self.held.iter().any(|&key| self.bindings.action_of(key) == Some(action));
        f64::from(held || self.pressed.contains(&action) || self.pushed.iter().any(|&(_, pushed)| pushed == action))
    }

    /// It is asked once a frame, because it works the sprint's toggle.
    pub fn controls(&mut self) -> Controls {
        let thumb = if self.screen == Screen::World { self.stick } else { None };
        let thumb = thumb.map_or(Vec2::ZERO, |f| (f.at - f.from) / (STICK_THROW * platform::pixel_ratio()));
        let keys = DVec2::new(
            self.amount(Action::Right) - self.amount(Action::Left),
            self.amount(Action::Forward) - self.amount(Action::Back),
        );
        self.is_sprint_latched =
            self.sprint_toggles && self.is_sprint_latched != self.pressed.contains(&Action::Sprint);
        let sprint = if self.sprint_toggles { self.is_sprint_latched } else { self.amount(Action::Sprint) > 0.0 };
        Controls {
            walk: keys + ((thumb + self.pad.sticks[0]) * vec2(1.0, -1.0)).as_dvec2(),
            rise: self.amount(Action::Rise) - self.amount(Action::Sink),
            sprint: sprint || thumb.length() > 1.5,
            zoom: self.amount(Action::Binoculars) > 0.0,
        }
    }

    fn press(&mut self, key: KeyCode, mods: KeyMods) {
        use KeyCode::{LeftAlt, LeftControl, RightAlt, RightControl};
        let action = self.bindings.action_on(self.screen, key);
        // A modifier that has been given to an action makes no chord.
        let is_free = |keys: [KeyCode; 2]| keys.iter().all(|&own| own != key && self.bindings.action_of(own).is_none());
        let with_ctrl = mods.ctrl && is_free([LeftControl, RightControl]);
        let with_alt = mods.alt && (is_free([LeftAlt, RightAlt]) || key == KeyCode::Tab);
        if key == KeyCode::Backspace {
            self.typed.push(ERASE);
        }
        if key == KeyCode::V && (mods.ctrl || mods.logo) && self.screen == Screen::Menu {
            self.pasted = self.pasted.take().or_else(platform::paste);
        } else if self.held.contains(&key) && !mods.logo {
            if !mods.alt {
                self.repeated.extend(action);
            }
        } else if mods.alt && action == Some(Action::Confirm) {
            self.pressed.push(Action::Fullscreen);
            self.held.push(key);
        } else if with_ctrl || with_alt || mods.logo {
            // Chords belong to the browser or the desktop. Alt-Tab frees the mouse even if focus is slow to go.
            self.lost_focus |= key == KeyCode::Tab;
            // A Mac does not report keys that come up while Cmd is down.
            if mods.logo {
                self.held.clear();
            }
        } else {
            self.device = InputDevice::Keys;
            self.key = Some(key);
            self.pressed.extend(action);
            if action == Some(Action::Confirm) {
                self.typed.push(ENTER);
            }
            self.held.push(key);
        }
    }

    fn release(&mut self, key: KeyCode) {
        self.held.retain(|&held| held != key);
    }

    /// Whether a key of miniquad's is one that a layout may have moved, and that the host gives too.
    fn comes_from_host(&self, key: KeyCode) -> bool {
        self.from_host && (0x21..0x7F).contains(&(key as u16))
    }
}

/// What an action's button says on a touch screen.
pub fn touch_label(action: Action) -> &'static str {
    match action {
        Action::Menu => "Menu",
        Action::Map => "Map",
        Action::Lantern => "Lamp",
        Action::Binoculars => "Zoom",
        Action::Lead => "A tap here",
        Action::AutoWalk => "Auto",
        Action::Rise => "Jump",
        Action::Sink => "Down",
        Action::Fly => "Fly",
        Action::Sleep => "Rest",
        Action::Raise => "Build",
        Action::TakeDown => "Clear",
        _ => "",
    }
}
