//! Keeps a saved file safe. What is in it is never overwritten unless it was read, or has been moved aside.
//!
//! Another window or tab may be saving the same file. So each write looks first, and does a three-way merge with
//! whatever has changed since our own last one.

use crate::platform;
use crate::error::{Error, Result};
use crate::formats::json;
use crate::formats::reader::{Object, self};
use nanoserde::SerJson;

/// Of saves and of settings.
pub const VERSION: u32 = 3;

pub trait Saved: SerJson + Clone + PartialEq {
    /// Reads every key but the version.
    fn read(o: &Object) -> Self;

    /// Takes in what `theirs` has changed since `base`, which both began from.
    fn merge(&mut self, base: &Self, theirs: Self);
}

/// Reads a saved file whose keys, but for its version, `reader` knows.
pub fn parse<T>(name: &str, bytes: &[u8], reader: impl FnOnce(&Object) -> T) -> Result<T> {
    reader::read(name, &json::parse(name, bytes)?, |o| {
        if o.get("version").whole(1, u32::MAX) > VERSION {
            o.get("version").refuse("it was written by a newer Farwood");
        }
        reader(o)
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
    /// Opens a saved file, and gives what it holds. `fresh` is what stands for it while there is none. An error is for
    /// the player to read: play goes on regardless.
    pub fn open(name: &str, fresh: T) -> (Self, Result<Option<T>>) {
        let mut file = Self { name: name.into(), writable: true, bytes: None, base: fresh };
        let held = file.read_changes();
        if let Ok(Some(held)) = &held {
            file.base = held.clone();
        }
        (file, held)
    }

    /// What the file holds, if that is not as we left it. One that cannot be used is set aside.
    fn read_changes(&mut self) -> Result<Option<T>> {
        let name = &self.name;
        let (fault, aside) = match platform::load(name) {
            Ok(None) => return Ok(None),
            Ok(bytes) if bytes == self.bytes => return Ok(None),
            Ok(Some(bytes)) => match parse(name, &bytes, T::read) {
                Ok(held) => {
                    self.bytes = Some(bytes);
                    return Ok(Some(held));
                }
                Err(fault) => (fault.to_string(), platform::set_aside(name)),
            },
            Err(cause) => (format!("{name}: {cause}"), Err(cause)),
        };
        self.writable = aside.is_ok();
        let outcome = aside.map_or("It is left as it is, and this walk will not be saved.".into(), |kept| {
            format!("It is kept as {kept}.")
        });
        Err(Error::failed(format!("Cannot use {fault}. {outcome}")))
    }

    /// Writes `ours` if it has changed. Returns whether another window's changes were merged into it first.
    pub fn write(&mut self, ours: &mut T, mut warn: impl FnMut(&str)) -> Result<bool> {
        if *ours == self.base {
            return Ok(false);
        }
        platform::while_locked(|| {
            if !self.writable {
                return Err(Error::failed(format!("{} could be neither read nor moved aside", self.name)));
            }
            let known = self.bytes.clone();
            let theirs = self.read_changes().unwrap_or_else(|fault| {
                warn(&fault.to_string());
                None
            });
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
