//! Gamepads, as every host reports them: the standard layout of <https://www.w3.org/TR/gamepad/#remapping>, with all
//! the pads that are plugged in merged into one.

#[cfg(target_os = "linux")]
pub mod linux;
#[cfg(any(windows, target_os = "macos"))]
pub mod portable;

use glam::Vec2;

/// By their place on the pad, in the standard layout's order.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Button {
    South,
    East,
    West,
    North,
    LeftBumper,
    RightBumper,
    LeftTrigger,
    RightTrigger,
    Select,
    Start,
    LeftStick,
    RightStick,
    Up,
    Down,
    Left,
    Right,
}

#[derive(Clone, Copy, Default, PartialEq, Debug)]
pub struct PadState {
    /// The left and the right, from -1 to 1, rightward and down.
    pub sticks: [Vec2; 2],
    /// A bit for each `Button` that is down.
    pub buttons: u32,
}

impl PadState {
    pub fn is_down(&self, button: Button) -> bool {
        self.buttons >> button as u32 & 1 == 1
    }

    pub fn set(&mut self, button: Button, down: bool) {
        self.buttons = self.buttons & !(1 << button as u32) | u32::from(down) << button as u32;
    }

    /// Each stick is that of the pad on which it is farthest over.
    pub fn merge(self, other: Self) -> Self {
        let farther = |n: usize| {
            if other.sticks[n].length() > self.sticks[n].length() { other.sticks[n] } else { self.sticks[n] }
        };
        Self { sticks: [farther(0), farther(1)], buttons: self.buttons | other.buttons }
    }
}

/// The BSDs have none.
#[cfg(not(any(target_os = "linux", windows, target_os = "macos", target_arch = "wasm32")))]
#[derive(Default)]
pub struct NoGamepads;

#[cfg(not(any(target_os = "linux", windows, target_os = "macos", target_arch = "wasm32")))]
impl NoGamepads {
    pub fn poll(&mut self) -> PadState {
        PadState::default()
    }
}
