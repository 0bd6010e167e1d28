//! Gamepads on Windows and macOS, by the `gilrs` crate. On Linux that would need libudev's headers.

use super::{Button, PadState};
use gilrs::{Axis, Gamepad, Gilrs, GilrsBuilder, MappingSource};
use glam::vec2;

#[rustfmt::skip]
const BUTTONS: [(gilrs::Button, Button); 16] = {
    use {Button as Ours, gilrs::Button::*};
    [
        (South, Ours::South), (East, Ours::East), (West, Ours::West), (North, Ours::North),
        (LeftTrigger, Ours::LeftBumper), (RightTrigger, Ours::RightBumper),
        (LeftTrigger2, Ours::LeftTrigger), (RightTrigger2, Ours::RightTrigger),
        (Select, Ours::Select), (Start, Ours::Start), (LeftThumb, Ours::LeftStick), (RightThumb, Ours::RightStick),
        (DPadUp, Ours::Up), (DPadDown, Ours::Down), (DPadLeft, Ours::Left), (DPadRight, Ours::Right),
    ]
};

/// The game plays on without any if the system will not list them.
pub struct Gamepads(Option<Gilrs>);

impl Default for Gamepads {
    fn default() -> Self {
        // Its own filters would add a second dead zone, and its triggers would need three quarters of their travel.
        Self(GilrsBuilder::new().with_default_filters(false).set_axis_to_btn(0.3, 0.2).build().ok())
    }
}

fn state(pad: Gamepad) -> PadState {
    let stick = |right: Axis, up: Axis| vec2(pad.value(right), -pad.value(up));
    let sticks = [stick(Axis::LeftStickX, Axis::LeftStickY), stick(Axis::RightStickX, Axis::RightStickY)];
    let mut state = PadState { sticks, buttons: 0 };
    BUTTONS.into_iter().for_each(|(theirs, ours)| state.set(ours, pad.is_pressed(theirs)));
    // A d-pad may be a pair of axes.
    let hat = stick(Axis::DPadX, Axis::DPadY);
    for (button, push) in [(Button::Left, -hat.x), (Button::Right, hat.x), (Button::Up, -hat.y), (Button::Down, hat.y)]
    {
        state.set(button, state.is_down(button) || push > 0.5);
    }
    // XInput has one layout. Elsewhere, an axis of a device with no known mapping may be a pedal or a throttle.
    if !cfg!(windows) && pad.mapping_source() != MappingSource::SdlMappings {
        state.sticks[1] = glam::Vec2::ZERO;
    }
    state
}

impl Gamepads {
    pub fn poll(&mut self) -> PadState {
        let Some(pads) = &mut self.0 else { return PadState::default() };
        // Taking the events is what updates the state, and notices a pad that comes or goes.
        while pads.next_event().is_some() {}
        pads.gamepads().map(|(_, pad)| state(pad)).fold(PadState::default(), PadState::merge)
    }
}
