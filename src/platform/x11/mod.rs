//! X11, through a second connection to the server.
//!
//! miniquad names keys by the layout, reports each move of a grabbed mouse three times, takes the wheel for
//! a move, and remaps the window to change fullscreen. This listens to the same window and gets those right.
//! If a library is missing, miniquad's own events serve.

mod connection;
mod drop;

use super::pointer::AbsolutePointer;
use super::window::Event;
use connection::Connection;
use drop::DropTarget;
use glam::Vec2;
use miniquad::{KeyCode, KeyMods};
use std::ffi::{c_int, c_uint};
use x11_dl::xinput2::XIRawEvent;
use x11_dl::xlib;

/// The rows of the typing keys, each with the key code of its first. They are the same on every keyboard.
#[rustfmt::skip]
const ROWS: [(c_uint, &[KeyCode]); 4] = {
    use KeyCode::*;
    [
        (10, &[Key1, Key2, Key3, Key4, Key5, Key6, Key7, Key8, Key9, Key0, Minus, Equal]),
        (24, &[Q, W, E, R, T, Y, U, I, O, P, LeftBracket, RightBracket]),
        (38, &[A, S, D, F, G, H, J, K, L, Semicolon, Apostrophe, GraveAccent]),
        (51, &[Backslash, Z, X, C, V, B, N, M, Comma, Period, Slash]),
    ]
};

fn key_event(event: xlib::XKeyEvent) -> Option<Event> {
    let &key = ROWS.iter().find_map(|(first, keys)| keys.get(event.keycode.checked_sub(*first)? as usize))?;
    if event.type_ == xlib::KeyRelease {
        return Some(Event::KeyUp(key));
    }
    let masks = [xlib::ShiftMask, xlib::ControlMask, xlib::Mod1Mask, xlib::Mod4Mask];
    let [shift, ctrl, alt, logo] = masks.map(|mask| event.state & mask != 0);
    Some(Event::KeyDown(key, KeyMods { shift, ctrl, alt, logo }))
}

/// The device that last moved the pointer.
#[derive(Default)]
struct Device {
    id: c_int,
    /// Pixels to a unit, if it is absolute, and where it last was in those units.
    scale: Option<Vec2>,
    position: Vec2,
    pointer: AbsolutePointer,
}

impl Device {
    /// # Safety
    /// The event must be Xlib's own, which has one value for each bit of its mask.
    unsafe fn motion(&mut self, connection: &Connection, event: &XIRawEvent) -> Vec2 {
        if self.id != event.sourceid {
            *self = Self { id: event.sourceid, scale: connection.absolute_scale(event.sourceid), ..Self::default() };
        }
        // The event leaves out an axis that has not changed.
        let mut reading = self.position;
        let mut values = event.raw_values;
        // SAFETY: host boundary. The mask's length is checked, and a value is read only for a bit that is set.
        unsafe {
            let axes = if event.valuators.mask_len > 0 { *event.valuators.mask } else { 0 };
            for axis in (0..2).filter(|axis| axes >> axis & 1 == 1) {
                reading[axis] = values.read_unaligned() as f32;
                values = values.add(1);
            }
        }
        let Some(scale) = self.scale else { return self.pointer.motion(reading, || connection.cursor()) };
        self.position = reading;
        self.pointer.moved_to(reading * scale)
    }
}

pub fn is_double_clicked() -> bool {
    false
}

pub fn alert(_: &str) {}

pub struct Window {
    connection: Option<(DropTarget, Connection)>,
    hidden: bool,
    device: Device,
}

impl Window {
    pub fn attach() -> Self {
        let connection = Connection::open().map(|connection| (DropTarget::new(&connection), connection));
        Self { connection, hidden: false, device: Device::default() }
    }

    pub fn has_own_input(&self) -> bool {
        self.connection.is_some()
    }

    pub fn poll(&mut self, mut handle: impl FnMut(Event)) {
        let Some((drops, connection)) = &mut self.connection else { return };
        let Connection { x, display, .. } = &*connection;
        // SAFETY: host boundary. An event's type says which of the union's fields it has. Raw motion is the only
        // extension's event that was asked for.
        unsafe {
            let mut event: xlib::XEvent = std::mem::zeroed();
            while (x.XPending)(*display) > 0 {
                (x.XNextEvent)(*display, &mut event);
                match event.get_type() {
                    xlib::KeyPress | xlib::KeyRelease => key_event(event.key).into_iter().for_each(&mut handle),
                    xlib::MapNotify => self.hidden = false,
                    xlib::UnmapNotify => self.hidden = true,
                    xlib::VisibilityNotify => self.hidden = event.visibility.state == xlib::VisibilityFullyObscured,
                    xlib::ClientMessage => drops.hear(connection, event.client_message),
                    xlib::SelectionNotify => {
                        drops.take(connection).into_iter().map(Event::Dropped).for_each(&mut handle)
                    }
                    xlib::GenericEvent if (x.XGetEventData)(*display, &mut event.generic_event_cookie) != 0 => {
                        handle(Event::Motion(self.device.motion(connection, &*event.generic_event_cookie.data.cast())));
                        (x.XFreeEventData)(*display, &mut event.generic_event_cookie);
                    }
                    _ => {}
                }
            }
        }
    }

    pub fn has_focus(&self) -> bool {
        self.connection.as_ref().is_none_or(|(_, connection)| connection.has_focus())
    }

    pub fn is_hidden(&self) -> bool {
        self.hidden
    }

    pub fn reset_idle_timer(&mut self) {
        if let Some((_, Connection { x, display, .. })) = &self.connection {
            // SAFETY: host boundary. The display is open, and the next poll sends the request.
            unsafe { (x.XResetScreenSaver)(*display) };
        }
    }

    /// Asks the window manager, which also knows if the player has used a key of its own for this.
    pub fn toggle_fullscreen(&mut self, on: bool) {
        const TOGGLE: u8 = 2;
        let Some((_, connection)) = &self.connection else { return miniquad::window::set_fullscreen(on) };
        let data = [TOGGLE.into(), connection.atom(c"_NET_WM_STATE_FULLSCREEN"), 0, 1, 0];
        let to_the_manager = xlib::SubstructureNotifyMask | xlib::SubstructureRedirectMask;
        connection.send(connection.root, to_the_manager, connection.window, c"_NET_WM_STATE", data);
    }
}
