//! A browser's gamepads, which `assets/web/host/gamepads.js` reads.

use super::PadState;
use glam::vec2;

#[link(wasm_import_module = "env")]
unsafe extern "C" {
    /// Looks at the pads again, and returns how many there are.
    safe fn farwood_pads() -> u32;
    safe fn farwood_pad_axis(pad: u32, axis: u32) -> f32;
    safe fn farwood_pad_buttons(pad: u32) -> u32;
}

#[derive(Default)]
pub struct Gamepads;

impl Gamepads {
    pub fn poll(&mut self) -> PadState {
        let state = |pad: u32| PadState {
            sticks: [0, 2].map(|axis| vec2(farwood_pad_axis(pad, axis), farwood_pad_axis(pad, axis + 1))),
            buttons: farwood_pad_buttons(pad),
        };
        (0..farwood_pads()).map(state).fold(PadState::default(), PadState::merge)
    }
}
