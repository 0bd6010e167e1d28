//! A desktop's files: written by rename, and saved in the user's data folder.

use crate::error::{Error, Result};
use crate::formats::{heightmap, json, source};
use crate::world::file;
use std::env;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

/// A file's time and length, which change when it is saved.
pub type Stamp = (std::time::SystemTime, u64);

pub fn write_png(path: &Path, size: [u32; 2], bytes: &[u8]) -> Result<()> {
    write_file(path, |out| heightmap::png::write(out, size, bytes, None))
}

/// Writes beside `path` and then renames, so that `path` is always the whole old file or the whole new one.
pub fn write_file(path: &Path, contents: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    with_draft(path, |draft, file| {
        let mut out = BufWriter::new(file);
        contents(&mut out)?;
        // Without this, a power cut could leave the new name on a file with nothing in it.
        out.into_inner()?.sync_all()?;
        fs::rename(draft, path)
    })
}

/// Fails if `write_file` is sure to.
pub fn check_writable(path: &Path) -> Result<()> {
    with_draft(path, |_, _| if path.is_dir() { Err(io::ErrorKind::IsADirectory.into()) } else { Ok(()) })
}

fn with_draft(path: &Path, work: impl FnOnce(&Path, File) -> io::Result<()>) -> Result<()> {
    let draft = path.with_file_name(format!(".farwood-{}.tmp", std::process::id()));
    let done = File::create(&draft).and_then(|file| work(&draft, file));
    _ = fs::remove_file(&draft);
    done.map_err(|cause| Error::failed(format!("cannot write {}: {cause}", path.display())))
}

pub fn full_path(name: &str) -> PathBuf {
    fs::canonicalize(name).unwrap_or_else(|_| name.into())
}

/// `None` for a built-in world, or a file that cannot be seen just now.
pub fn stamp(world: &str) -> Option<Stamp> {
    if file::built_in(world).is_some() {
        return None;
    }
    let about = fs::metadata(world).ok()?;
    Some((about.modified().ok()?, about.len()))
}

fn data_file(name: &str) -> std::result::Result<PathBuf, String> {
    let folder = |variable| env::var_os(variable).filter(|value| !value.is_empty()).map(PathBuf::from);
    let data = match env::consts::OS {
        "windows" => folder("APPDATA"),
        "macos" => folder("HOME").map(|home| home.join("Library/Application Support")),
        // The specification says to ignore a relative path.
        _ => folder("XDG_DATA_HOME")
            .filter(|path| path.is_absolute())
            .or_else(|| Some(folder("HOME")?.join(".local/share"))),
    };
    Ok(data.ok_or("there is no home folder")?.join("farwood").join(name))
}

pub fn load(name: &str) -> std::result::Result<Option<Vec<u8>>, String> {
    let Ok(path) = data_file(name) else { return Ok(None) };
    match source::read_up_to(&path, json::MAX_BYTES) {
        Err(cause) if matches!(cause.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory) => Ok(None),
        other => other.map(Some).map_err(|cause| cause.to_string()),
    }
}

/// Whether any settings or save have ever been written.
pub fn has_saved() -> bool {
    let files = data_file("").ok().and_then(|folder| fs::read_dir(folder).ok());
    files.is_some_and(|files| files.flatten().any(|file| file.file_name().to_string_lossy().contains(".json")))
}

pub fn store(name: &str, text: &str) -> std::result::Result<(), String> {
    let path = data_file(name)?;
    // If this fails, so does the write, with a better message.
    _ = path.parent().map(fs::create_dir_all);
    write_file(&path, |out| out.write_all(text.as_bytes())).map_err(|error| error.to_string())
}

/// Runs `work` while no other Farwood can save. Where the folder cannot be locked, it runs all the same.
pub fn while_locked<T>(work: impl FnOnce() -> T) -> T {
    /// A program that was stopped while it held the lock must not stop this one.
    const TRIES: usize = 200;
    let lock = data_file(".lock").ok().and_then(|path| {
        fs::create_dir_all(path.parent()?).ok()?;
        File::create(path).ok()
    });
    if let Some(lock) = &lock {
        for _ in 0..TRIES {
            if !matches!(lock.try_lock(), Err(fs::TryLockError::WouldBlock)) {
                break;
            }
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
    }
    work()
}

/// Renames a saved file to a name that is free, and returns that.
pub fn set_aside(name: &str) -> std::result::Result<String, String> {
    let path = data_file(name)?;
    let mut names = (1..).map(|n| path.with_file_name(format!("{name}.kept-{n}")));
    let aside = names.find(|aside| !aside.exists()).unwrap_or_default();
    fs::rename(&path, &aside).map(|()| aside.display().to_string()).map_err(|cause| cause.to_string())
}
