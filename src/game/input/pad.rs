//! What a gamepad's buttons and sticks do on each screen.

use super::bindings::Action;
use super::{Input, InputDevice, Screen};
use crate::platform::gamepad::{Button, PadState};
use glam::Vec2;

/// A stick does nothing until it is this far over, and all that it can from this far.
const DEAD_ZONE: [f32; 2] = [0.18, 0.95];
/// Degrees a second, right and down, with the stick fully over.
const TURN: Vec2 = Vec2::new(170.0, 110.0);
/// In a menu the left stick stands for the d-pad from this far over. Held, that repeats after and every so many
/// seconds.
const FLICK: f32 = 0.55;
const REPEAT: [f64; 2] = [0.4, 0.11];
/// Buttons stand among the fingers as this, plus their number.
const FIRST_ID: u64 = u64::MAX - 32;

/// Each button, its name on an Xbox pad, and what it does on each `Screen`.
#[rustfmt::skip]
const BUTTONS: [(Button, &str, [Option<Action>; 3]); 16] = {
    use Action::*;
    [
        (Button::South, "A", [Some(Rise), Some(Confirm), Some(Confirm)]),
        (Button::Start, "Start", [Some(Menu), Some(Menu), Some(Menu)]),
        (Button::Select, "Select", [Some(Map), Some(Map), Some(Map)]),
        (Button::East, "B", [Some(Sink), Some(Menu), Some(Menu)]),
        (Button::West, "X", [Some(AutoWalk), None, Some(AutoWalk)]),
        (Button::North, "Y", [Some(Fly), None, Some(Travel)]),
        (Button::LeftBumper, "LB", [Some(Lantern), None, None]),
        (Button::RightBumper, "RB", [Some(Screenshot), None, None]),
        (Button::RightTrigger, "RT", [Some(Sprint), None, Some(ZoomIn)]),
        (Button::LeftTrigger, "LT", [None, None, Some(ZoomOut)]),
        (Button::LeftStick, "L3", [Some(Sprint), None, Some(Recenter)]),
        (Button::RightStick, "R3", [Some(Hud), None, Some(Recenter)]),
        (Button::Up, "D-pad up", [Some(Cabin), Some(Forward), Some(Forward)]),
        (Button::Down, "D-pad down", [None, Some(Back), Some(Back)]),
        (Button::Left, "D-pad left", [Some(Earlier), Some(Left), Some(Left)]),
        (Button::Right, "D-pad right", [Some(Later), Some(Right), Some(Right)]),
    ]
};

/// The first button that does something, on any screen.
pub fn name_of(action: Action) -> &'static str {
    let action =
        if matches!(action, Action::Sleep | Action::Raise | Action::TakeDown) { Action::Cabin } else { action };
    BUTTONS.iter().find(|(.., actions)| actions.contains(&Some(action))).map_or("", |&(_, name, _)| name)
}

/// A radial dead zone, past which the tilt rises from 0 with no jump.
fn past_dead_zone(stick: Vec2) -> Vec2 {
    let share = (stick.length() - DEAD_ZONE[0]) / (DEAD_ZONE[1] - DEAD_ZONE[0]);
    if stick.is_finite() { stick.normalize_or_zero() * share.clamp(0.0, 1.0) } else { Vec2::ZERO }
}

impl Input {
    /// Takes in the pads' state, for a frame of some seconds.
    pub fn follow_pad(&mut self, mut pad: PadState, seconds: f64) {
        pad.sticks = pad.sticks.map(past_dead_zone);
        let [left, right] = pad.sticks;
        if self.screen == Screen::Menu && left.length() > FLICK {
            let [less, more] =
                if left.x.abs() > left.y.abs() { [Button::Left, Button::Right] } else { [Button::Up, Button::Down] };
            pad.set(if left.x + left.y < 0.0 { less } else { more }, true);
        }
        if pad.buttons & !self.pad.buttons != 0 || left.length().max(right.length()) > 0.1 {
            self.device = InputDevice::Gamepad;
        }
        match self.screen {
            // The square of the tilt gives fine aim near the middle.
            Screen::World => self.turn += right * right.length() * TURN * seconds as f32,
            Screen::Map => self.pad_zoom = -f64::from(right.y),
            Screen::Menu => {}
        }

        self.next_repeat = if pad.buttons == self.pad.buttons { self.next_repeat - seconds } else { REPEAT[0] };
        let repeats = self.next_repeat < 0.0;
        if repeats {
            self.next_repeat = REPEAT[1];
        }
        for (button, _, actions) in BUTTONS {
            let id = FIRST_ID + button as u64;
            let action = actions[self.screen as usize];
            match [self.pad.is_down(button), pad.is_down(button)] {
                [false, true] => {
                    self.pressed.extend(action);
                    self.pushed.extend(action.map(|action| (id, action)));
                }
                [true, false] => self.pushed.retain(|&(pusher, _)| pusher != id),
                [true, true] if repeats => self.repeated.extend(action),
                _ => {}
            }
        }
        self.pad = pad;
    }
}
