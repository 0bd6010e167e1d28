//! The file that keeps a save, or the settings, safe.
//!
//! What is in a file is never overwritten unless it was read, or has been moved aside. Another window or tab may be
//! saving the same file. So each write looks first, and does a three-way merge with whatever has changed since our own
//! last one.

use super::ui::notices::Notices;
use crate::error::{Error, Result};
use crate::formats::json::{self, Node};
use crate::formats::reader::{self, Object};
use crate::platform;
use nanoserde::SerJson;

/// Of saves and of settings.
pub const VERSION: u32 = 4;

pub trait Saved: SerJson + Clone + PartialEq {
    /// Reads every key but the version.
    fn read(o: &Object) -> Self;

    /// Takes in what `theirs` has changed since `base`, which both began from.
    fn merge(&mut self, base: &Self, theirs: Self);

    /// Reads a whole file. A sort of file that can do without a part gives `warn` the mistake in it.
    fn parse(name: &str, bytes: &[u8], _warn: &mut dyn FnMut(Error)) -> Result<Self> {
        read_tree(name, &json::parse(name, bytes)?)
    }
}

pub fn read_tree<T: Saved>(name: &str, tree: &Node) -> Result<T> {
    reader::read(name, tree, |o| {
        if o.get("version").whole(1, u32::MAX) > VERSION {
            o.get("version").refuse("it was written by a newer Farwood");
        }
        T::read(o)
    })
}

pub struct SaveFile<T> {
    name: String,
    writable: bool,
    /// The file as we last read or wrote it, and what it held.
    bytes: Option<Vec<u8>>,
    pub base: T,
}

impl<T: Saved> SaveFile<T> {
    /// `fresh` is what stands for the file while there is none.
    pub fn unread(name: &str, fresh: T) -> Self {
        Self { name: name.into(), writable: true, bytes: None, base: fresh }
    }

    /// Opens a saved file, and gives what it holds.
    pub fn open(name: &str, fresh: T, notices: &mut Notices) -> (Self, Option<T>) {
        let mut file = Self::unread(name, fresh);
        let held = file.read_changes(notices);
        file.base = held.clone().unwrap_or(file.base);
        (file, held)
    }

    /// What the file holds, if that is not as we left it. One that cannot be used is set aside, and play goes on.
    fn read_changes(&mut self, notices: &mut Notices) -> Option<T> {
        let mut warn = |mistake| notices.warn(&format!("A setting is left out, and the rest are kept. {mistake}"));
        let name = &self.name;
        let (fault, aside) = match platform::load(name) {
            Ok(None) => return None,
            Ok(bytes) if bytes == self.bytes => return None,
            Ok(Some(bytes)) => match T::parse(name, &bytes, &mut warn) {
                Ok(held) => {
                    self.bytes = Some(bytes);
                    return Some(held);
                }
                Err(fault) => (fault.to_string(), platform::set_aside(name)),
            },
            Err(cause) => (format!("{name}: {cause}"), Err(cause)),
        };
        self.writable = aside.is_ok();
        let outcome = aside.map_or("It is left as it is, and this walk will not be saved.".into(), |kept| {
            format!("It is kept as {kept}.")
        });
        notices.warn(&format!("Cannot use {fault}. {outcome}"));
        None
    }

    /// Writes `ours` if it has changed. Returns whether another window's changes were merged into it first.
    pub fn write(&mut self, ours: &mut T, notices: &mut Notices) -> Result<bool> {
        if *ours == self.base {
            return Ok(false);
        }
        platform::while_locked(|| {
            if !self.writable {
                return Err(Error::failed(format!("{} could be neither read nor moved aside", self.name)));
            }
            let known = self.bytes.clone();
            let theirs = self.read_changes(notices);
            let merged = theirs.is_some();
            if let Some(theirs) = theirs {
                ours.merge(&self.base, theirs);
            }
            let text = ours.serialize_json();
            let stored =
                if self.writable { platform::store(&self.name, &text) } else { Err("it is in the way".into()) };
            if let Err(cause) = stored {
                // Their changes are still to be merged at the next try.
                self.bytes = known;
                return Err(Error::failed(cause));
            }
            self.bytes = Some(text.into_bytes());
            self.base = ours.clone();
            Ok(merged)
        })
    }
}
