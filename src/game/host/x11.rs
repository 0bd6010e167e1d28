//! X11, through a second connection to the server.
//!
//! miniquad names keys by the layout, reports each move of a grabbed mouse three times, takes the wheel for
//! a move, and remaps the window to change fullscreen. This listens to the same window and gets those right.
//! The libraries are the ones that miniquad has loaded. If any is missing, miniquad's own events serve.

use super::common::Event;
use miniquad::{KeyCode, KeyMods};
use std::ffi::{CStr, c_char, c_int, c_long, c_uint, c_ulong, c_void};
use std::ptr::{null, null_mut};

type Display = *mut c_void;
type Id = c_ulong;

const KEY_PRESS: c_int = 2;
const KEY_RELEASE: c_int = 3;
const VISIBILITY: c_int = 15;
const UNMAP: c_int = 18;
const MAP: c_int = 19;
const CLIENT_MESSAGE: c_int = 33;
const GENERIC: c_int = 35;
const RAW_MOTION: c_int = 17;
const FULLY_OBSCURED: c_int = 2;

/// The rows of the typing keys, each with the key code of its first. They are the same on every keyboard.
#[rustfmt::skip]
const ROWS: [(c_uint, &[KeyCode]); 4] = {
    use KeyCode::*;
    [
        (10, &[Key1, Key2, Key3, Key4, Key5, Key6, Key7, Key8, Key9, Key0]),
        (24, &[Q, W, E, R, T, Y, U, I, O, P, LeftBracket, RightBracket]),
        (38, &[A, S, D, F, G, H, J, K, L]),
        (52, &[Z, X, C, V, B, N, M, Comma, Period]),
    ]
};

/// An event: what all begin with, and then the fields of one sort.
#[repr(C)]
#[derive(Clone, Copy)]
struct XEvent<T> {
    kind: c_int,
    serial: c_ulong,
    sent: c_int,
    display: Display,
    body: T,
}

#[repr(C)]
#[derive(Clone, Copy)]
union Body {
    key: Key,
    visibility: Visibility,
    cookie: Cookie,
    message: Message,
    room: [c_long; 24],
}

#[repr(C)]
#[derive(Clone, Copy)]
struct Key {
    windows_and_time: [Id; 4],
    pointer: [c_int; 4],
    modifiers: c_uint,
    code: c_uint,
}

#[repr(C)]
#[derive(Clone, Copy)]
struct Visibility {
    window: Id,
    state: c_int,
}

#[repr(C)]
#[derive(Clone, Copy)]
struct Cookie {
    extension_kind_and_number: [c_int; 3],
    data: *const XEvent<RawMotion>,
}

#[repr(C)]
struct RawMotion {
    extension_and_kind: [c_int; 2],
    time: c_ulong,
    devices_and_flags: [c_int; 4],
    mask_length: c_int,
    /// A bit for each axis that has a value.
    mask: *const u8,
    accelerated: *const f64,
    values: *const f64,
}

#[repr(C)]
#[derive(Clone, Copy)]
struct Message {
    window: Id,
    kind: Id,
    bits: c_int,
    data: [c_long; 5],
}

#[repr(C)]
struct EventMask {
    device: c_int,
    length: c_int,
    bits: *const u8,
}

unsafe extern "C" {
    fn dlopen(name: *const c_char, flags: c_int) -> *mut c_void;
    fn dlsym(library: *mut c_void, name: *const c_char) -> *mut c_void;
}

/// Declares a struct of functions, and `load`, which finds them.
macro_rules! functions {
    ($($library:literal { $($name:ident: $type:ty,)* })*) => {
        #[allow(non_snake_case)]
        struct Functions { $($($name: $type,)*)* }

        fn load() -> Option<Functions> {
            Some(Functions { $($(
                // SAFETY: host boundary. Both names end in a zero, and the type is the one in the library's header.
                $name: unsafe {
                    let library = Some(dlopen($library.as_ptr(), 1)).filter(|library| !library.is_null())?;
                    let function = dlsym(library, concat!(stringify!($name), "\0").as_ptr().cast());
                    std::mem::transmute::<*mut c_void, Option<$type>>(function)?
                },
            )*)* })
        }
    };
}

type ErrorHandler = Option<extern "C" fn(Display, *mut c_void) -> c_int>;

functions! {
    c"libGL.so.1" {
        glXGetCurrentDrawable: unsafe extern "C" fn() -> Id,
    }
    c"libX11.so.6" {
        XOpenDisplay: unsafe extern "C" fn(*const c_char) -> Display,
        XDefaultRootWindow: unsafe extern "C" fn(Display) -> Id,
        XSetErrorHandler: unsafe extern "C" fn(ErrorHandler) -> ErrorHandler,
        XGetClassHint: unsafe extern "C" fn(Display, Id, *mut [*mut c_char; 2]) -> c_int,
        XSelectInput: unsafe extern "C" fn(Display, Id, c_long) -> c_int,
        XkbSetDetectableAutoRepeat: unsafe extern "C" fn(Display, c_int, *mut c_int) -> c_int,
        XPending: unsafe extern "C" fn(Display) -> c_int,
        XNextEvent: unsafe extern "C" fn(Display, *mut XEvent<Body>) -> c_int,
        XGetEventData: unsafe extern "C" fn(Display, *mut XEvent<Body>) -> c_int,
        XFreeEventData: unsafe extern "C" fn(Display, *mut XEvent<Body>),
        XInternAtom: unsafe extern "C" fn(Display, *const c_char, c_int) -> Id,
        XSendEvent: unsafe extern "C" fn(Display, Id, c_int, c_long, *const XEvent<Body>) -> c_int,
    }
    c"libXi.so.6" {
        XIQueryVersion: unsafe extern "C" fn(Display, *mut c_int, *mut c_int) -> c_int,
        XISelectEvents: unsafe extern "C" fn(Display, Id, *const EventMask, c_int) -> c_int,
    }
}

struct Connection {
    x: Functions,
    display: Display,
    window: Id,
}

impl Connection {
    fn open() -> Option<Self> {
        const KEYS_VISIBILITY_AND_MAPPING: c_long = 1 | 1 << 1 | 1 << 16 | 1 << 17;
        const MASTER_DEVICES: c_int = 1;
        extern "C" fn ignore(_: Display, _: *mut c_void) -> c_int {
            0
        }
        let x = load()?;
        // SAFETY: host boundary. The display is checked, and every other pointer is to a local of the right type.
        unsafe {
            let display = Some((x.XOpenDisplay)(null())).filter(|display| !display.is_null())?;
            // miniquad keeps its window's id to itself, but made the window just before the drawable, and
            // ids count up. Those between are no windows, which is an error that must not end the program.
            let drawable = (x.glXGetCurrentDrawable)();
            let usual = (x.XSetErrorHandler)(Some(ignore));
            let mut earlier = (drawable.saturating_sub(32)..=drawable).rev();
            let window = earlier.find(|&id| (x.XGetClassHint)(display, id, &mut [null_mut(); 2]) != 0);
            (x.XSetErrorHandler)(usual);

            // From version 2.1, raw motion comes whoever has grabbed the mouse.
            let window = window.filter(|_| (x.XIQueryVersion)(display, &mut 2, &mut 2) == 0)?;
            let bits = (1_u32 << RAW_MOTION).to_le_bytes();
            let mask = EventMask { device: MASTER_DEVICES, length: 4, bits: bits.as_ptr() };
            (x.XISelectEvents)(display, (x.XDefaultRootWindow)(display), &mask, 1);
            (x.XSelectInput)(display, window, KEYS_VISIBILITY_AND_MAPPING);
            (x.XkbSetDetectableAutoRepeat)(display, 1, null_mut());
            Some(Self { x, display, window })
        }
    }

    fn poll(&self, hidden: &mut bool, mut handle: impl FnMut(Event)) {
        // SAFETY: host boundary. An event's kind says which body it has. Raw motion is the only extension's
        // event that was asked for, and has one value for each bit of its mask.
        unsafe {
            let mut event: XEvent<Body> = std::mem::zeroed();
            while (self.x.XPending)(self.display) > 0 {
                (self.x.XNextEvent)(self.display, &mut event);
                let kind = event.kind;
                match kind {
                    KEY_PRESS | KEY_RELEASE => key(kind, event.body.key).into_iter().for_each(&mut handle),
                    MAP | UNMAP => *hidden = kind == UNMAP,
                    VISIBILITY => *hidden = event.body.visibility.state == FULLY_OBSCURED,
                    GENERIC if (self.x.XGetEventData)(self.display, &mut event) != 0 => {
                        let raw = &(*event.body.cookie.data).body;
                        let axes = if raw.mask_length > 0 { *raw.mask } else { 0 };
                        let value = |axis: u8, place: u8| match axes >> axis & 1 {
                            0 => 0.0,
                            _ => raw.values.add(place.into()).read_unaligned() as f32,
                        };
                        handle(Event::Motion(glam::vec2(value(0, 0), value(1, axes & 1))));
                        (self.x.XFreeEventData)(self.display, &mut event);
                    }
                    _ => {}
                }
            }
        }
    }

    /// Asks the window manager, which also knows if the player has used a key of its own for this.
    fn toggle_fullscreen(&self) {
        const TOGGLE: c_long = 2;
        const TO_THE_MANAGER: c_long = 1 << 19 | 1 << 20;
        // SAFETY: host boundary. Names end in a zero, and the event is as large as any.
        unsafe {
            let atom = |name: &CStr| (self.x.XInternAtom)(self.display, name.as_ptr(), 0);
            let data = [TOGGLE, atom(c"_NET_WM_STATE_FULLSCREEN") as c_long, 0, 1, 0];
            let mut event = XEvent::<Body> { kind: CLIENT_MESSAGE, ..std::mem::zeroed() };
            event.body.message = Message { window: self.window, kind: atom(c"_NET_WM_STATE"), bits: 32, data };
            (self.x.XSendEvent)(self.display, (self.x.XDefaultRootWindow)(self.display), 0, TO_THE_MANAGER, &event);
        }
    }
}

fn key(kind: c_int, Key { code, modifiers, .. }: Key) -> Option<Event> {
    let &key = ROWS.iter().find_map(|(first, keys)| keys.get(code.checked_sub(*first)? as usize))?;
    let [shift, ctrl, alt, logo] = [1, 4, 8, 64].map(|bit| modifiers & bit != 0);
    Some(if kind == KEY_PRESS { Event::KeyDown(key, KeyMods { shift, ctrl, alt, logo }) } else { Event::KeyUp(key) })
}

pub fn has_own_console() -> bool {
    false
}

pub fn alert(_: &str) {}

pub struct Window {
    connection: Option<Connection>,
    hidden: bool,
}

impl Window {
    pub fn attach() -> Self {
        Self { connection: Connection::open(), hidden: false }
    }

    pub fn has_own_input(&self) -> bool {
        self.connection.is_some()
    }

    pub fn poll(&mut self, handle: impl FnMut(Event)) {
        if let Some(connection) = &self.connection {
            connection.poll(&mut self.hidden, handle);
        }
    }

    pub fn is_hidden(&self) -> bool {
        self.hidden
    }

    pub fn toggle_fullscreen(&mut self, on: bool) {
        match &self.connection {
            Some(connection) => connection.toggle_fullscreen(),
            None => miniquad::window::set_fullscreen(on),
        }
    }
}
