//! What a gamepad's buttons and sticks do on each screen.

use crate::platform::gamepad::{Button, PadState};
use glam::Vec2;
use super::{Input, InputDevice, Screen};
use super::bindings::BUTTONS;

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
