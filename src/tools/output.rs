//! The file that a command writes.

use super::options::Options;
use crate::error::{Error, Result};
use crate::formats::source;
use crate::platform;
use crate::world::World;
use std::path::{Path, PathBuf};

/// The file that the options name, and their world. The file must have one of `extensions` and a folder that
/// can be written to. That is checked first, so that a long run does not fail at its end.
pub fn output(options: &Options, extensions: &[&str]) -> Result<(PathBuf, World)> {
    let path = PathBuf::from(options.target.clone().unwrap_or_default());
    if !extensions.contains(&source::extension(&path).as_str()) {
        return Err(Error::input(format!("{}: the name must end in .{}", path.display(), extensions.join(" or ."))));
    }
    platform::check_writable(&path)?;
    let world = options.request.open_world()?;
    spare_sources(&world, &path).map(|()| (path, world))
}

/// Refuses to write over a file that the world is made from, by whatever path or link.
pub fn spare_sources(world: &World, path: &Path) -> Result<()> {
    let real = path.canonicalize().ok();
    if real.is_some() && world.reads.paths.iter().any(|read| read.canonicalize().ok() == real) {
        let path = path.display();
        return Err(Error::input(format!("{path} is read by this world, and would be lost; choose another name")));
    }
    Ok(())
}
