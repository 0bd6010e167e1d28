// Reads the gamepads for src/platform/web.rs.

/** A trigger counts as down from this far in. */
const TRIGGER = 0.3;

/** @param {Imports} env */
export function readGamepads(env) {
  /** @type {Gamepad[]} */
  let pads = [];
  env.farwood_pads = () => {
    try {
      // Some other devices are listed too, but none has both sticks and so many buttons.
      pads = navigator.getGamepads().filter((pad) => pad !== null).filter((pad) => pad.axes.length > 3 && pad.buttons.length > 9);
    } catch {
      // An embedding page may forbid them, and a page that is not secure has none.
      pads = [];
    }
    return pads.length;
  };
  env.farwood_pad_axis = (pad, axis) => pads[pad].axes[axis];
  env.farwood_pad_buttons = (pad) =>
    pads[pad].buttons.slice(0, 16).reduce((bits, button, n) => bits | (Number(button.pressed || button.value > TRIGGER) << n), 0);
}
