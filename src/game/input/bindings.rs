//! What the player can do, and the key for each: the table of defaults, and the player's own changes to it.

use crate::formats::reader::Object;
use crate::platform::gamepad::Button;
use miniquad::KeyCode;
use nanoserde::SerJson;

#[derive(Clone, Copy, PartialEq, Debug)]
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
    Journal,
    Binoculars,
    /// Sets the waypoint on one of the sights.
    Sight(usize),
    /// Sets it on the place that is offered. Confirm does so too.
    Lead,
    AutoWalk,
    ZoomIn,
    ZoomOut,
    Recenter,
    Travel,
    Lantern,
    Sleep,
    Raise,
    TakeDown,
    /// Sleeps, sits, clears or builds, whichever can be done.
    Cabin,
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

/// The screen that has the input. On the menu and the map, fingers drag and pinch in place of walking and looking.
#[derive(Clone, Copy, PartialEq, Default)]
pub enum Screen {
    #[default]
    World,
    Menu,
    Map,
}

/// An action whose key can be changed: its name in the settings, its label, and its key at first.
pub struct Bindable {
    pub action: Action,
    name: &'static str,
    pub label: &'static str,
    key: KeyCode,
}

const fn row(action: Action, name: &'static str, label: &'static str, key: KeyCode) -> Bindable {
    Bindable { action, name, label, key }
}

pub const BINDABLE: [Bindable; 30] = [
    row(Action::Forward, "forward", "Forward", KeyCode::W),
    row(Action::Back, "back", "Back", KeyCode::S),
    row(Action::Left, "left", "Left", KeyCode::A),
    row(Action::Right, "right", "Right", KeyCode::D),
    row(Action::Sprint, "sprint", "Sprint", KeyCode::LeftShift),
    row(Action::Rise, "jump", "Jump, or fly up", KeyCode::Space),
    row(Action::AutoWalk, "auto_walk", "Auto-walk", KeyCode::R),
    row(Action::Map, "map", "Map", KeyCode::Tab),
    row(Action::Journal, "journal", "Journal", KeyCode::J),
    row(Action::Binoculars, "zoom", "Zoom", KeyCode::Z),
    row(Action::Fly, "fly", "Fly, or land", KeyCode::F),
    row(Action::Sink, "sink", "Fly down", KeyCode::C),
    row(Action::Lantern, "lantern", "Lantern", KeyCode::Q),
    row(Action::Sleep, "sleep", "Sleep or sit", KeyCode::E),
    row(Action::Raise, "raise", "Raise a cabin", KeyCode::B),
    row(Action::TakeDown, "take_down", "Take it down", KeyCode::X),
    row(Action::Screenshot, "postcard", "Postcard", KeyCode::P),
    row(Action::Share, "link", "Link to this view", KeyCode::L),
    row(Action::Earlier, "earlier", "Earlier", KeyCode::LeftBracket),
    row(Action::Later, "later", "Later", KeyCode::RightBracket),
    row(Action::Weather(0), "sun", "Sun", KeyCode::Key1),
    row(Action::Weather(1), "cloud", "Cloud", KeyCode::Key2),
    row(Action::Weather(2), "rain", "Rain", KeyCode::Key3),
    row(Action::ZoomIn, "zoom_in", "Map: zoom in", KeyCode::Equal),
    row(Action::ZoomOut, "zoom_out", "Map: zoom out", KeyCode::Minus),
    row(Action::Travel, "travel", "Map: travel", KeyCode::T),
    row(Action::Mute, "mute", "Mute", KeyCode::M),
    row(Action::Hud, "hud", "Hide HUD, legend", KeyCode::H),
    row(Action::Statistics, "statistics", "Statistics", KeyCode::I),
    row(Action::Wireframe, "wireframe", "Wireframe", KeyCode::G),
];

/// Keys that work as well, unless the player has given one to something else. Esc, Enter and F11 have no name,
/// and so cannot be given.
#[rustfmt::skip]
const OTHER_KEYS: &[(Action, &[KeyCode])] = {
    use {Action as Do, KeyCode::*};
    &[
        (Do::Forward, &[Up]), (Do::Back, &[Down]), (Do::Left, &[Left]), (Do::Right, &[Right]), (Do::Sprint, &[RightShift]),
        (Do::ZoomIn, &[KpAdd, PageUp]), (Do::ZoomOut, &[KpSubtract, PageDown]), (Do::Recenter, &[Home]),
        (Do::Earlier, &[Comma]), (Do::Later, &[Period]), (Do::Screenshot, &[F2]), (Do::Hud, &[F1]), (Do::Statistics, &[F3]),
        (Do::Fullscreen, &[F11]), (Do::Menu, &[Escape]), (Do::Confirm, &[Enter, KpEnter]),
    ]
};

/// The keys that can be bound, in the order of their `KEY_NAMES`, which are those of a US keyboard.
#[rustfmt::skip]
const NAMED_KEYS: [KeyCode; 95] = {
    use KeyCode::*;
    [
        A, B, C, D, E, F, G, H, I, J, K, L, M, N, O, P, Q, R, S, T, U, V, W, X, Y, Z,
        Key0, Key1, Key2, Key3, Key4, Key5, Key6, Key7, Key8, Key9, Kp0, Kp1, Kp2, Kp3, Kp4, Kp5, Kp6, Kp7, Kp8, Kp9,
        Minus, Equal, LeftBracket, RightBracket, Semicolon, Apostrophe, Comma, Period, Slash,
        Space, Tab, LeftShift, RightShift, Insert, Delete, Home, End, PageUp, PageDown, F1, F2, F3,
        F4, F5, F6, F7, F8, F9, F10, F12, LeftControl, RightControl, LeftAlt, RightAlt, Up, Down, Left, Right,
        Backslash, GraveAccent, Backspace, CapsLock, Menu, Pause, KpAdd, KpSubtract, KpMultiply, KpDivide, KpDecimal,
    ]
};
const KEY_NAMES: &str = "A B C D E F G H I J K L M N O P Q R S T U V W X Y Z 0 1 2 3 4 5 6 7 8 9 Num0 Num1 Num2 Num3 Num4 \
    Num5 Num6 Num7 Num8 Num9 - = [ ] ; ' , . / Space Tab Shift RShift Insert Delete Home End PageUp PageDown F1 F2 F3 \
    F4 F5 F6 F7 F8 F9 F10 F12 Ctrl RCtrl Alt RAlt Up Down Left Right \
    Backslash Grave Backspace CapsLock Menu Pause Num+ Num- Num* Num/ Num.";

/// A key's name, if it can be bound.
pub fn key_name(key: KeyCode) -> Option<&'static str> {
    KEY_NAMES.split(' ').nth(NAMED_KEYS.iter().position(|&named| named == key)?)
}

/// The key of each row of `BINDABLE`. No two are the same.
#[derive(Clone, Copy, PartialEq)]
pub struct Bindings([KeyCode; BINDABLE.len()]);

impl Default for Bindings {
    fn default() -> Self {
        Self(BINDABLE.map(|row| row.key))
    }
}

impl Bindings {
    pub fn action_of(&self, key: KeyCode) -> Option<Action> {
        let bound = self.0.iter().position(|&bound| bound == key).map(|row| BINDABLE[row].action);
        bound.or_else(|| OTHER_KEYS.iter().find(|(_, keys)| keys.contains(&key)).map(|&(action, _)| action))
    }

    /// The same on some screen. The arrows work the menu, whatever they have been given to.
    pub fn action_on(&self, screen: Screen, key: KeyCode) -> Option<Action> {
        let is_arrow = matches!(key, KeyCode::Up | KeyCode::Down | KeyCode::Left | KeyCode::Right);
        if is_arrow && screen == Screen::Menu { Self::default().action_of(key) } else { self.action_of(key) }
    }

    pub fn name_of(&self, action: Action) -> &'static str {
        let row = BINDABLE.iter().position(|row| row.action == action);
        match action {
            Action::Menu => "Esc",
            Action::Confirm | Action::Lead => "Enter",
            _ => row.and_then(|row| key_name(self.0[row])).unwrap_or_default(),
        }
    }

    /// Gives a key to a row. Any row that had it gets this one's old key, so that nothing is left without.
    pub fn bind(&mut self, row: usize, key: KeyCode) {
        match self.0.iter().position(|&bound| bound == key) {
            Some(other) => self.0.swap(row, other),
            None => self.0[row] = key,
        }
    }

    pub fn read(o: &Object) -> Self {
        let names: Vec<_> = KEY_NAMES.split(' ').collect();
        let mut bindings = Self::default();
        for (row, bindable) in BINDABLE.iter().enumerate() {
            if let Some(field) = o.maybe(bindable.name) {
                bindings.bind(row, NAMED_KEYS[field.choice(&names)]);
            }
        }
        bindings
    }
}

/// An object that holds only the keys that have been changed.
impl SerJson for Bindings {
    fn ser_json(&self, _: usize, state: &mut nanoserde::SerJsonState) {
        let changed = BINDABLE.iter().zip(self.0).filter(|(row, key)| row.key != *key);
        let members: Vec<_> =
            changed.map(|(row, _)| format!(r#""{}":"{}""#, row.name, self.name_of(row.action))).collect();
        state.out += &format!("{{{}}}", members.join(","));
    }
}

/// Each button, its name on an Xbox pad, and what it does on each `Screen`.
#[rustfmt::skip]
pub const BUTTONS: [(Button, &str, [Option<Action>; 3]); 16] = {
    use Action::*;
    [
        (Button::South, "A", [Some(Rise), Some(Confirm), Some(Confirm)]),
        (Button::Start, "Start", [Some(Menu), Some(Menu), Some(Menu)]),
        (Button::Select, "Select", [Some(Map), Some(Map), Some(Map)]),
        (Button::East, "B", [Some(Sink), Some(Menu), Some(Menu)]),
        (Button::West, "X", [Some(AutoWalk), None, Some(AutoWalk)]),
        (Button::North, "Y", [Some(Fly), Some(Travel), Some(Travel)]),
        (Button::LeftBumper, "LB", [Some(Lantern), None, Some(Hud)]),
        (Button::RightBumper, "RB", [Some(Screenshot), None, Some(Journal)]),
        (Button::RightTrigger, "RT", [Some(Sprint), None, Some(ZoomIn)]),
        (Button::LeftTrigger, "LT", [Some(Binoculars), None, Some(ZoomOut)]),
        (Button::LeftStick, "L3", [Some(Sprint), None, Some(Recenter)]),
        (Button::RightStick, "R3", [Some(Hud), None, Some(Recenter)]),
        (Button::Up, "D-pad up", [Some(Cabin), Some(Forward), Some(Forward)]),
        (Button::Down, "D-pad down", [Some(Lead), Some(Back), Some(Back)]),
        (Button::Left, "D-pad left", [Some(Earlier), Some(Left), Some(Left)]),
        (Button::Right, "D-pad right", [Some(Later), Some(Right), Some(Right)]),
    ]
};

/// The first button that does something on a screen, or else on any other.
pub fn button_of(action: Action, screen: Screen) -> &'static str {
    let action =
        if matches!(action, Action::Sleep | Action::Raise | Action::TakeDown) { Action::Cabin } else { action };
    let on = |screen: usize| BUTTONS.iter().find(|(.., actions)| actions[screen] == Some(action));
    on(screen as usize).or_else(|| (0..3).find_map(on)).map_or("", |&(_, name, _)| name)
}
