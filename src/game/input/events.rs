//! Takes in what the devices do: miniquad's events for keys, the mouse and fingers, and then a gamepad's state.

use super::bindings::{Action, BUTTONS};
use super::{Finger, Input, InputDevice, MOUSE_TURN, Screen};
use crate::platform;
use crate::platform::gamepad::{Button, PadState};
use glam::{Vec2, vec2};
use miniquad::{EventHandler, KeyCode, KeyMods, MouseButton, TouchPhase};

/// Degrees of turn for a logical pixel of a drag.
const DRAG_TURN: f32 = 0.3;
/// A finger that lifts within this many logical pixels of where it came down has tapped.
const TAP: f32 = 14.0;
/// The mouse stands among the fingers as this.
const MOUSE: u64 = u64::MAX;

fn is_tap(from: Vec2, to: Vec2) -> bool {
    from.distance(to) < TAP * platform::pixel_ratio()
}

impl Input {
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
        // AltGr comes as Ctrl and Alt together.
        if printable && !mods.logo && (!mods.ctrl || mods.alt) {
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
            self.device = InputDevice::Keys;
            self.pressed.extend(self.grabbed.then_some(Action::Lead));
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
        self.wheel += notches;
    }

    fn touch_event(&mut self, phase: TouchPhase, id: u64, x: f32, y: f32) {
        let at = vec2(x, y);
        let lifted = matches!(phase, TouchPhase::Ended | TouchPhase::Cancelled);
        if phase == TouchPhase::Started {
            self.device = InputDevice::Touch;
            let (width, _) = miniquad::window::screen_size();
            let is_stick = if self.screen != Screen::World { self.drag.is_some() } else { x < width / 2.0 };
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
        if self.screen != Screen::World {
            self.move_on_sheet(id, at);
        }
        for role in [&mut self.stick, &mut self.drag] {
            let Some(finger) = role.filter(|finger| finger.id == id) else { continue };
            *role = (!lifted).then_some(Finger { at, ..finger });
            // A browser counts a touch as the player's own act only once it ends.
            if phase == TouchPhase::Ended && is_tap(finger.from, at) {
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
        self.pad_idle += seconds;
        if pad.buttons & !self.pad.buttons != 0 || left.length().max(right.length()) > 0.1 {
            self.device = InputDevice::Gamepad;
            self.pad_idle = 0.0;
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
