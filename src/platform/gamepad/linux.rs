//! Gamepads on Linux, read from `/dev/input` by the `evdev` crate. The codes are those of
//! <https://www.kernel.org/doc/html/latest/input/gamepad.html>, but for two ways in which drivers differ from it.

use super::{Button, PadState};
use evdev::{AbsoluteAxisCode as Axis, EventSummary, InputEvent, KeyCode};
use std::io::ErrorKind;
use std::time::{Duration, Instant, SystemTime};

const FOLDER: &str = "/dev/input";
/// The folder is looked at this often for a pad that has been plugged in.
const WATCH_EVERY: Duration = Duration::from_secs(1);
/// The makers whose drivers name the west and north buttons by place. The rest follow the Xbox's, which swaps them.
const SONY: u16 = 0x054C;
const NINTENDO: u16 = 0x057E;

#[rustfmt::skip]
const BUTTONS: [(KeyCode, Button); 16] = [
    (KeyCode::BTN_SOUTH, Button::South), (KeyCode::BTN_EAST, Button::East),
    (KeyCode::BTN_WEST, Button::West), (KeyCode::BTN_NORTH, Button::North),
    (KeyCode::BTN_TL, Button::LeftBumper), (KeyCode::BTN_TR, Button::RightBumper),
    (KeyCode::BTN_TL2, Button::LeftTrigger), (KeyCode::BTN_TR2, Button::RightTrigger),
    (KeyCode::BTN_SELECT, Button::Select), (KeyCode::BTN_START, Button::Start),
    (KeyCode::BTN_THUMBL, Button::LeftStick), (KeyCode::BTN_THUMBR, Button::RightStick),
    (KeyCode::BTN_DPAD_UP, Button::Up), (KeyCode::BTN_DPAD_DOWN, Button::Down),
    (KeyCode::BTN_DPAD_LEFT, Button::Left), (KeyCode::BTN_DPAD_RIGHT, Button::Right),
];

/// Turns one pad's events into its state.
pub struct PadMapping {
    pub vendor: u16,
    /// Each axis that it has, with its least and greatest value.
    pub axes: Vec<(Axis, [i32; 2])>,
    pub state: PadState,
    /// Whether each axis of the right stick first read near its centre. A trigger or a pedal begins at one end.
    pub is_stick: [Option<bool>; 2],
}

impl PadMapping {
    pub fn apply(&mut self, event: InputEvent) {
        match event.destructure() {
            EventSummary::Key(_, code, value) => self.press(code, value != 0),
            EventSummary::AbsoluteAxis(_, axis, value) => self.tilt(axis, value),
            _ => {}
        }
    }

    fn press(&mut self, code: KeyCode, down: bool) {
        let Some(&(_, button)) = BUTTONS.iter().find(|&&(known, _)| known == code) else { return };
        let button = match button {
            _ if [SONY, NINTENDO].contains(&self.vendor) => button,
            Button::West => Button::North,
            Button::North => Button::West,
            _ => button,
        };
        self.state.set(button, down);
    }

    fn tilt(&mut self, axis: Axis, value: i32) {
        let range =
            |axis: Axis| self.axes.iter().find(|&&(known, _)| known == axis).map(|&(_, range)| range.map(f64::from));
        let Some([least, greatest]) = range(axis).filter(|[least, greatest]| least < greatest) else { return };
        let tilt = (2.0 * (f64::from(value) - least) / (greatest - least) - 1.0) as f32;
        // Over Bluetooth, many pads have their right stick on the axes that are otherwise the triggers.
        let z_is_stick = range(Axis::ABS_RX).is_none();
        let state = &mut self.state;
        let mut look = |n: usize| if *self.is_stick[n].get_or_insert(tilt.abs() < 0.8) { tilt } else { 0.0 };
        match axis {
            Axis::ABS_X => state.sticks[0].x = tilt,
            Axis::ABS_Y => state.sticks[0].y = tilt,
            Axis::ABS_RX => state.sticks[1].x = look(0),
            Axis::ABS_RY => state.sticks[1].y = look(1),
            Axis::ABS_Z if z_is_stick => state.sticks[1].x = look(0),
            Axis::ABS_RZ if z_is_stick => state.sticks[1].y = look(1),
            Axis::ABS_Z | Axis::ABS_BRAKE => state.set(Button::LeftTrigger, tilt > -0.4),
            Axis::ABS_RZ | Axis::ABS_GAS => state.set(Button::RightTrigger, tilt > -0.4),
            Axis::ABS_HAT0X | Axis::ABS_HAT0Y => {
                let [less, more] =
                    if axis == Axis::ABS_HAT0X { [Button::Left, Button::Right] } else { [Button::Up, Button::Down] };
                state.set(less, tilt < -0.5);
                state.set(more, tilt > 0.5);
            }
            _ => {}
        }
    }
}

#[derive(Default)]
pub struct Gamepads {
    pads: Vec<(evdev::Device, PadMapping)>,
    watched: Option<Instant>,
    /// When the folder last changed, and how many more times to search it. A new device can be read only once udev has
    /// set its permissions, so once is not enough.
    changed: Option<SystemTime>,
    searches_left: u8,
}

fn open(device: evdev::Device) -> Option<(evdev::Device, PadMapping)> {
    device.supported_keys().filter(|keys| keys.contains(KeyCode::BTN_SOUTH))?;
    device.set_nonblocking(true).ok()?;
    let axes = device.get_absinfo().ok()?.map(|(axis, about)| (axis, [about.minimum(), about.maximum()])).collect();
    let mapping =
        PadMapping { vendor: device.input_id().vendor(), axes, state: PadState::default(), is_stick: [None; 2] };
    Some((device, mapping))
}

impl Gamepads {
    pub fn poll(&mut self) -> PadState {
        if self.watched.is_none_or(|last| last.elapsed() > WATCH_EVERY) {
            self.watch();
        }
        // Any other error means that it has been unplugged.
        self.pads.retain_mut(|(device, mapping)| match device.fetch_events() {
            Ok(events) => {
                events.for_each(|event| mapping.apply(event));
                true
            }
            Err(cause) => matches!(cause.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted),
        });
        self.pads.iter().map(|(_, mapping)| mapping.state).fold(PadState::default(), PadState::merge)
    }

    fn watch(&mut self) {
        self.watched = Some(Instant::now());
        let changed = std::fs::metadata(FOLDER).and_then(|about| about.modified()).ok();
        if std::mem::replace(&mut self.changed, changed) != changed {
            self.searches_left = 2;
        }
        if self.searches_left > 0 {
            self.searches_left -= 1;
            self.pads = evdev::enumerate().filter_map(|(_, device)| open(device)).collect();
        }
    }
}
