//! A desktop's files: written by rename, and saved in the user's data folder.

use crate::error::{Error, Result};
use crate::formats::{heightmap, json, source};
use crate::world::file;
use std::env;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

/// A file's time and length, which change when it is saved.
pub type Stamp = (std::time::SystemTime, u64);

pub fn write_png(path: &Path, size: [u32; 2], bytes: &[u8]) -> Result<()> {
    write_file(path, |out| heightmap::png::write(out, size, bytes, None))
}

/// Writes beside `path` and then renames, so that `path` is always the whole old file or the whole new one.
pub fn write_file(path: &Path, contents: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    /// The system's code for a request that a file system does not support, as a network share may not a sync.
    const UNSUPPORTED: i32 = cfg_select! { windows => { 1 } target_os = "linux" => { 95 } _ => { 45 } };
    with_draft(path, |draft, file| {
        let mut out = BufWriter::new(file);
        contents(&mut out)?;
        // Without this, a power cut could leave the new name on a file with nothing in it.
        match out.into_inner()?.sync_all() {
            Err(cause) if cause.raw_os_error() != Some(UNSUPPORTED) && cause.kind() != io::ErrorKind::InvalidInput => {
                Err(cause)
            }
            _ => fs::rename(draft, path),
        }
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

fn spare(path: &Path) -> PathBuf {
    path.with_extension("spare")
}

pub fn load(name: &str) -> std::result::Result<Option<Vec<u8>>, String> {
    let Ok(path) = data_file(name) else { return Ok(None) };
    match source::read_up_to(&path, json::MAX_BYTES) {
        Err(cause) if matches!(cause.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory) => Ok(None),
        // This is what a power cut leaves of a file that had not reached the disk.
        Ok(bytes) if bytes.iter().all(|&byte| byte == 0) => Ok(Some(fs::read(spare(&path)).unwrap_or(bytes))),
        other => other.map(Some).map_err(|cause| cause.to_string()),
    }
}

/// The names of the settings and saves that have been written, and of any that were set aside.
pub fn saved_names() -> Vec<String> {
    let files = data_file("").ok().and_then(|folder| fs::read_dir(folder).ok()).into_iter().flatten().flatten();
    files.filter_map(|file| file.file_name().into_string().ok()).filter(|name| name.contains(".json")).collect()
}

/// Writes by rename, with no sync, which would stall the frame. Against a power cut, the last file that was old enough
/// to have reached the disk by itself is kept as a spare.
pub fn store(name: &str, text: &str) -> std::result::Result<(), String> {
    const FLUSHED_AFTER: Duration = Duration::from_secs(60);
    let path = data_file(name)?;
    // If this fails, so does the write, with a better message.
    _ = path.parent().map(fs::create_dir_all);
    let written = fs::metadata(&path).ok().and_then(|about| about.modified().ok());
    let is_flushed = written.and_then(|time| time.elapsed().ok()).is_some_and(|age| age > FLUSHED_AFTER);
    if is_flushed && fs::read(&path).is_ok_and(|bytes| bytes.iter().any(|&byte| byte != 0)) {
        _ = fs::remove_file(spare(&path));
        _ = fs::hard_link(&path, spare(&path));
    }
    let stored = with_draft(&path, |draft, mut file| {
        file.write_all(text.as_bytes())?;
        drop(file);
        fs::rename(draft, &path)
    });
    stored.map_err(|error| error.to_string())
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
