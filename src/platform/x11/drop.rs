//! Files dropped on the window, by the XDND protocol.
//!
//! A source's messages go to whoever made the window, which is miniquad, and it misreads file managers'
//! lists. So the window names a hidden one of ours as its proxy, and they come here.

use super::connection::{Connection, WindowId};
use std::ffi::{CStr, c_long, c_ulong};
use std::ptr::null_mut;
use x11_dl::xlib::{XA_ATOM, XA_WINDOW, XClientMessageEvent};

const VERSION: c_ulong = 5;
/// The longest list of names that is read, in 32-bit words.
const LONGEST: c_long = 1 << 16;

pub struct DropTarget {
    proxy: WindowId,
    source: WindowId,
}

impl DropTarget {
    pub fn new(link: &Connection) -> Self {
        let Connection { x, display, window, root, .. } = link;
        // SAFETY: host boundary. Each property is one 32-bit item, which Xlib takes as a long.
        unsafe {
            let proxy = (x.XCreateSimpleWindow)(*display, *root, 0, 0, 1, 1, 0, 0, 0);
            for on in [*window, proxy] {
                for (name, kind, value) in [(c"XdndAware", XA_ATOM, VERSION), (c"XdndProxy", XA_WINDOW, proxy)] {
                    (x.XChangeProperty)(*display, on, link.atom(name), kind, 32, 0, (&raw const value).cast(), 1);
                }
            }
            Self { proxy, source: 0 }
        }
    }

    /// Welcomes whatever is dragged over, and asks for its names when it is let go.
    pub fn hear(&mut self, link: &Connection, message: XClientMessageEvent) {
        if message.message_type == link.atom(c"XdndPosition") {
            self.source = message.data.get_long(0) as WindowId;
            self.reply(link, c"XdndStatus", [1, 0, 0, link.atom(c"XdndActionCopy")]);
        } else if message.message_type == link.atom(c"XdndDrop") {
            let time = message.data.get_long(2) as c_ulong;
            let [selection, list] = [c"XdndSelection", c"text/uri-list"].map(|name| link.atom(name));
            // SAFETY: host boundary. Every argument is a plain number.
            unsafe { (link.x.XConvertSelection)(link.display, selection, list, selection, self.proxy, time) };
        }
    }

    /// The paths that the source has now sent.
    pub fn take(&self, link: &Connection) -> Vec<String> {
        let mut bits = 0;
        let mut length = 0;
        let mut data = null_mut();
        let name = link.atom(c"XdndSelection");
        let read = link.x.XGetWindowProperty;
        let mut paths = Vec::new();
        // SAFETY: host boundary. Xlib fills the locals, and `data` holds `length` items of `bits` until it is freed.
        unsafe {
            read(link.display, self.proxy, name, 0, LONGEST, 1, 0, &mut 0, &mut bits, &mut length, &mut 0, &mut data);
            if !data.is_null() {
                let list = std::slice::from_raw_parts(data, if bits == 8 { length as usize } else { 0 });
                paths.extend(String::from_utf8_lossy(list).lines().filter_map(path_of));
                (link.x.XFree)(data.cast());
            }
        }
        self.reply(link, c"XdndFinished", [1, link.atom(c"XdndActionCopy"), 0, 0]);
        paths
    }

    fn reply(&self, link: &Connection, kind: &CStr, [a, b, c, d]: [c_ulong; 4]) {
        link.send(self.source, 0, self.source, kind, [link.window, a, b, c, d]);
    }
}

/// The path in a `file://host/path` address, where `%` and two hex digits stand for a byte.
fn path_of(address: &str) -> Option<String> {
    let rest = address.trim_end_matches('\0').strip_prefix("file:")?;
    let rest = rest.strip_prefix("//").map_or(Some(rest), |host| host.get(host.find('/')?..))?;
    let mut parts = rest.split('%');
    let mut bytes = Vec::from(parts.next()?);
    for part in parts {
        bytes.push(u8::from_str_radix(part.get(..2)?, 16).ok()?);
        bytes.extend(part[2..].bytes());
    }
    Some(String::from_utf8_lossy(&bytes).into())
}
