//! A second connection to the X server, about miniquad's window. `x11-dl` loads Xlib at run time, so building needs no
//! headers.

use glam::Vec2;
use std::ffi::{CStr, c_int, c_long, c_ulong};
use std::ptr::{null, null_mut};
use x11_dl::xinput2::{XI_RawMotion, XIAllMasterDevices, XIEventMask, XInput2};
use x11_dl::xinput2::{XIModeAbsolute, XIValuatorClass, XIValuatorClassInfo};
use x11_dl::xlib::{self, Atom, Display, XErrorEvent, Xlib};

pub type WindowId = c_ulong;

pub struct Connection {
    pub x: Xlib,
    pub display: *mut Display,
    pub window: WindowId,
    pub root: WindowId,
    input: XInput2,
}

extern "C" fn ignore_error(_: *mut Display, _: *mut XErrorEvent) -> c_int {
    0
}

impl Connection {
    /// Finds the window whose GL context is current, and asks for its keys and visibility and for raw mouse motion.
    pub fn open() -> Option<Self> {
        let x = Xlib::open().ok()?;
        let input = XInput2::open().ok()?;
        let glx = x11_dl::glx::Glx::open().ok()?;
        // SAFETY: host boundary. The display is checked, and every other pointer is to a local of the right type.
        unsafe {
            let display = (x.XOpenDisplay)(null());
            if display.is_null() {
                return None;
            }
            // miniquad keeps its window's id to itself, but made the window just before the drawable, and
            // ids count up. Those between are no windows, and a drag's source may vanish at any time. Such
            // errors must not end the program.
            let drawable = (glx.glXGetCurrentDrawable)();
            (x.XSetErrorHandler)(Some(ignore_error));
            let mut earlier = (drawable.saturating_sub(32)..=drawable).rev();
            let window = earlier.find(|&id| (x.XGetClassHint)(display, id, &mut std::mem::zeroed()) != 0)?;

            // From version 2.1, raw motion comes whoever has grabbed the mouse.
            if (input.XIQueryVersion)(display, &mut 2, &mut 2) != 0 {
                return None;
            }
            let root = (x.XDefaultRootWindow)(display);
            let mut bits = (1_u32 << XI_RawMotion).to_le_bytes();
            let mut mask = XIEventMask { deviceid: XIAllMasterDevices, mask_len: 4, mask: bits.as_mut_ptr() };
            (input.XISelectEvents)(display, root, &mut mask, 1);
            let keys = xlib::KeyPressMask | xlib::KeyReleaseMask;
            (x.XSelectInput)(display, window, keys | xlib::VisibilityChangeMask | xlib::StructureNotifyMask);
            (x.XkbSetDetectableAutoRepeat)(display, 1, null_mut());
            Some(Self { x, display, window, root, input })
        }
    }

    pub fn atom(&self, name: &CStr) -> Atom {
        // SAFETY: host boundary. The name ends in a zero.
        unsafe { (self.x.XInternAtom)(self.display, name.as_ptr(), 0) }
    }

    /// Whether keys come to our window. With no window manager they go wherever the pointer is, which counts too.
    pub fn has_focus(&self) -> bool {
        let mut focus = 0;
        // SAFETY: host boundary. Both pointers are to locals.
        unsafe { (self.x.XGetInputFocus)(self.display, &mut focus, &mut 0) };
        [0, xlib::PointerRoot as WindowId, self.root, self.window].contains(&focus)
    }

    /// In pixels from the screen's corner.
    pub fn cursor(&self) -> Vec2 {
        let [mut x, mut y] = [0; 2];
        // SAFETY: host boundary. Every pointer is to a local.
        unsafe {
            (self.x.XQueryPointer)(self.display, self.root, &mut 0, &mut 0, &mut x, &mut y, &mut 0, &mut 0, &mut 0)
        };
        Vec2::new(x as f32, y as f32)
    }

    /// The pixels in one unit of a device's first two axes, if it says that it is absolute.
    pub fn absolute_scale(&self, device: c_int) -> Option<Vec2> {
        let mut scale = Vec2::ZERO;
        // SAFETY: host boundary. Xlib's list has the length that it states, each class's type says what it is, and
        // nothing is kept after the list is freed.
        unsafe {
            let info = (self.input.XIQueryDevice)(self.display, device, &mut 0).as_mut()?;
            let screen = (self.x.XDefaultScreen)(self.display);
            let pixels =
                [self.x.XDisplayWidth, self.x.XDisplayHeight].map(|side| f64::from(side(self.display, screen)));
            let classes = (0..info.num_classes as usize).map(|n| *info.classes.add(n));
            for class in classes.filter(|&class| (*class)._type == XIValuatorClass) {
                let axis = class.cast::<XIValuatorClassInfo>().read_unaligned();
                if axis.number < 2 && axis.mode == XIModeAbsolute && axis.max > axis.min {
                    scale[axis.number as usize] = (pixels[axis.number as usize] / (axis.max - axis.min)) as f32;
                }
            }
            (self.input.XIFreeDeviceInfo)(info);
        }
        (scale.min_element() > 0.0).then_some(scale)
    }

    /// Sends a client message about one window to those who listen for `mask` on another, or with none to its maker.
    pub fn send(&self, to: WindowId, mask: c_long, about: WindowId, kind: &CStr, data: [c_ulong; 5]) {
        // SAFETY: host boundary. The event is as large as any, and zeros suit its other fields.
        unsafe {
            let mut event: xlib::XEvent = std::mem::zeroed();
            let message = &mut event.client_message;
            message.type_ = xlib::ClientMessage;
            message.window = about;
            message.message_type = self.atom(kind);
            message.format = 32;
            message.data = data.map(|item| item as c_long).into();
            (self.x.XSendEvent)(self.display, to, 0, mask, &mut event);
        }
    }
}
