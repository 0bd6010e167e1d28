//! A desktop: a window, files in the user's data folder, and a terminal.

use crate::draw::Renderer;
use crate::world::error::{Error, Result};
use crate::world::{file, json};
use std::cell::Cell;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::{env, panic};

/// A file's time and length, which change when it is saved.
pub type Stamp = (std::time::SystemTime, u64);

const NO_DISPLAY: &str = "height, probe, place, map, export and worlds work without one, and `xvfb-run` lends one";

/// Opens the window and runs `main` in it, to its end.
pub fn open_window(size: Option<[u32; 2]>, main: impl Future<Output = Result<()>> + 'static) -> Result<()> {
    if cfg!(all(unix, not(target_os = "macos"))) && env::var_os("DISPLAY").is_none_or(|name| name.is_empty()) {
        return Err(Error::failed(format!("there is no display (DISPLAY is not set); {NO_DISPLAY}")));
    }
    // miniquad panics when it cannot open a window, so panics are held back until it has.
    let usual = Rc::new(Cell::new(Some(panic::take_hook())));
    panic::set_hook(Box::new(|_| {}));
    let outcome = Rc::new(Cell::new(None));
    let (hook, result) = (usual.clone(), outcome.clone());
    let ran = panic::catch_unwind(panic::AssertUnwindSafe(|| {
        macroquad::Window::from_config(super::window_config(size), async move {
            hook.take().into_iter().for_each(panic::set_hook);
            result.set(Some(main.await));
        });
    }));
    match (usual.take(), ran) {
        (Some(hook), _) => {
            panic::set_hook(hook);
            Err(Error::failed(format!(
                "cannot open an OpenGL window on this display (the README lists the libraries it needs); {NO_DISPLAY}"
            )))
        }
        (None, Err(cause)) => panic::resume_unwind(cause),
        (None, Ok(())) => outcome.take().unwrap_or(Err(Error::failed("the window was closed"))),
    }
}

/// Physical pixels to a logical one.
pub fn pixel_ratio() -> f32 {
    miniquad::window::dpi_scale()
}

pub fn is_phone() -> bool {
    false
}

pub fn renderer_name() -> String {
    crate::draw::gl::renderer_name()
}

pub fn frame_shown() {}

pub fn log(message: &str) {
    _ = writeln!(io::stderr(), "farwood: {message}");
}

/// Prints the command line for a view, and returns what to tell the player.
pub fn share(flags: &[(&str, String)]) -> &'static str {
    let plain = |value: &str| value.chars().all(|c| c.is_ascii_alphanumeric() || "-_.,:/".contains(c));
    let quoted = |value: &str| if plain(value) { value.into() } else { format!("'{}'", value.replace('\'', r"'\''")) };
    let line: String = flags.iter().map(|(name, value)| format!(" --{name} {}", quoted(value))).collect();
    _ = writeln!(io::stdout(), "farwood{line}");
    "The command for this view is in the terminal"
}

/// Writes the frame to the first free `farwood-N.png` in the current folder.
pub fn screenshot(renderer: &Renderer) -> Result<String> {
    let name = (1..).map(|n| format!("farwood-{n}.png")).find(|name| !Path::new(name).exists()).unwrap_or_default();
    let (size, pixels) = renderer.pixels();
    write_png(Path::new(&name), size, (png::ColorType::Rgb, png::BitDepth::Eight), &pixels)?;
    Ok(format!("Saved {name}"))
}

pub fn write_png(
    path: &Path,
    size: [u32; 2],
    (color, depth): (png::ColorType, png::BitDepth),
    bytes: &[u8],
) -> Result<()> {
    write_file(path, |out| {
        let mut encoder = png::Encoder::new(out, size[0], size[1]);
        encoder.set_color(color);
        encoder.set_depth(depth);
        encoder.set_adaptive_filter(png::AdaptiveFilterType::Adaptive);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(bytes)?;
        Ok(writer.finish()?)
    })
}

/// Writes beside `path` and then renames, so that `path` is always the whole old file or the whole new one.
pub fn write_file(path: &Path, contents: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    with_draft(path, |draft, file| {
        let mut out = BufWriter::new(file);
        contents(&mut out)?;
        drop(out.into_inner()?);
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
    let about = file::built_in(world).map_or_else(|| fs::metadata(world).ok(), |_| None)?;
    Some((about.modified().ok()?, about.len()))
}

fn data_file(name: &str) -> std::result::Result<PathBuf, String> {
    let folder = |variable| env::var_os(variable).filter(|value| !value.is_empty()).map(PathBuf::from);
    let data = match env::consts::OS {
        "windows" => folder("APPDATA"),
        "macos" => folder("HOME").map(|home| home.join("Library/Application Support")),
        _ => folder("XDG_DATA_HOME").or_else(|| Some(folder("HOME")?.join(".local/share"))),
    };
    Ok(data.ok_or("there is no home folder")?.join("farwood").join(name))
}

pub fn load(name: &str) -> std::result::Result<Option<Vec<u8>>, String> {
    let Ok(path) = data_file(name) else { return Ok(None) };
    match file::read_up_to(&path, json::MAX_BYTES) {
        Err(cause) if matches!(cause.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory) => Ok(None),
        other => other.map(Some).map_err(|cause| cause.to_string()),
    }
}

pub fn store(name: &str, text: &str) -> std::result::Result<(), String> {
    let path = data_file(name)?;
    // If this fails, so does the write, with a better message.
    _ = path.parent().map(fs::create_dir_all);
    write_file(&path, |out| out.write_all(text.as_bytes())).map_err(|error| error.to_string())
}

/// Renames a saved file to a name that is free, and returns that.
pub fn set_aside(name: &str) -> std::result::Result<String, String> {
    let path = data_file(name)?;
    let aside = (1..)
        .map(|n| path.with_file_name(format!("{name}.kept-{n}")))
        .find(|aside| !aside.exists())
        .unwrap_or_default();
    fs::rename(&path, &aside).map(|()| aside.display().to_string()).map_err(|cause| cause.to_string())
}
