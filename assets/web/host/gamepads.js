// Reads the gamepads for src/platform/web.rs.

/** A trigger counts as down from this far in. */
const TRIGGER = 0.3;

/** An axis that is first seen within this of 0 may be a stick. One that stays put past it for so many milliseconds is not. */
const CENTRED = 0.3;
const LEFT_ALONE = 2000;

/** For each pad, what each axis last read, and since when.
 * @type {Record<string, {isStick: boolean, value: number, since: number}[]>} */
const rawAxes = {};

/** With no standard mapping, any axis may be a trigger, a pedal or a throttle, and those do not come back to 0.
 * @param {Gamepad} pad
 * @param {number} axis */
function tilt(pad, axis) {
  const value = pad.axes[axis];
  if (pad.mapping === "standard") return value;
  const now = performance.now();
  const isCentred = Math.abs(value) < CENTRED;
  const last = ((rawAxes[`${pad.index} ${pad.id}`] ??= [])[axis] ??= { isStick: isCentred, value, since: now });
  if (isCentred || Math.abs(value - last.value) > 0.02) Object.assign(last, { value, since: now });
  // The first two axes walk, and a walker does hold a stick still.
  const isLeftAlone = axis > 1 && now - last.since > LEFT_ALONE;
  return last.isStick && !isLeftAlone ? value : 0;
}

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
  env.farwood_pad_axis = (pad, axis) => tilt(pads[pad], axis);
  env.farwood_pad_buttons = (pad) =>
    pads[pad].buttons.slice(0, 16).reduce((bits, button, n) => bits | (Number(button.pressed || button.value > TRIGGER) << n), 0);
}
