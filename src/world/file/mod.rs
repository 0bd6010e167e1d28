//! Finds a world by name or path and lays it over its base, giving one JSON tree with every key in it.

mod landscape;

use crate::error::{Error, Result, quote, suggest};
use crate::formats::heightmap::format::Format;
use crate::formats::heightmap::input::is_sidecar;
use crate::formats::heightmap::{self, Hints};
use crate::formats::json::{self, Node, Value};
use crate::formats::source;
use crate::terrain::map::passes::SourceFiles;
use std::path::{Path, PathBuf};

/// The world of a player who names none.
pub const DEFAULT: &str = "forest";

/// Stands between the paths in the name of a world that is made of several tiles.
pub const TILE_SEPARATOR: &str = "|";

/// The newest world file format that this build reads.
pub const VERSION: u32 = 1;

/// The name and text of each file in `assets/worlds`, with the forest first.
pub const BUILT_IN: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/worlds.rs"));

/// A built-in world's name and text. Capitals do not matter, unless a file has that very name.
pub fn built_in(name: &str) -> Option<(&'static str, &'static str)> {
    let named = |own: &str| own == name || own.eq_ignore_ascii_case(name) && !Path::new(name).is_file();
    BUILT_IN.iter().copied().find(|&(known, _)| named(known))
}

/// The name of the world that some files make: a world file if there is one, and otherwise all the heightmaps.
pub fn name_of(files: &[String]) -> String {
    if let Some(world_file) = files.iter().find(|name| source::extension(name.as_ref()) == "json") {
        return world_file.clone();
    }
    let mut maps: Vec<_> = files.iter().map(String::as_str).filter(|name| !is_sidecar(name.as_ref())).collect();
    maps.sort_unstable();
    if maps.is_empty() { files[0].clone() } else { maps.join(TILE_SEPARATOR) }
}

/// The files and folders in a world's name.
pub fn paths_of(name: &str) -> Vec<PathBuf> {
    if Path::new(name).exists() { vec![name.into()] } else { name.split(TILE_SEPARATOR).map(PathBuf::from).collect() }
}

/// Ends a message about a name that is no built-in world.
pub fn suggest_world(name: &str) -> String {
    suggest(name, &BUILT_IN.iter().map(|&(name, _)| name).collect::<Vec<_>>())
}

/// The text of a built-in world or a world file, or of the one that a heightmap stands for.
pub async fn text_of(name: &str, reads: &mut SourceFiles) -> Result<Vec<u8>> {
    if let Some((_, text)) = built_in(name) {
        return Ok(text.into());
    }
    let paths = paths_of(name);
    if let [path] = &paths[..]
        && !path.is_dir()
    {
        let bytes = source::read_up_to(path, json::MAX_BYTES).map_err(|cause| {
            if name.contains(['.', '/', '\\']) || path.exists() {
                Error::input(format!("{name}: cannot read the file: {cause}"))
            } else {
                Error::input(format!("unknown world {}; {}", quote(name), suggest_world(name)))
            }
        })?;
        if Format::of(path, &bytes[..bytes.len().min(heightmap::format::START)]) == Format::Text && !is_sidecar(path) {
            reads.paths.push(path.into());
            return Ok(bytes);
        }
    }
    let mut map = heightmap::load(&paths, &Hints::default()).await.map_err(Error::input)?;
    let text = landscape::world_file(&paths, &mut map);
    reads.held = Some(map);
    Ok(text.into())
}

/// Parses a world file's bytes and fills in what it leaves to its `base`, which is the forest unless it says.
pub fn resolve(file: &str, bytes: &[u8]) -> Result<Node> {
    let changes = json::parse(file, bytes)?;
    let (line, base) = match changes.get("base") {
        None if file == DEFAULT => return Ok(changes),
        None => (0, DEFAULT.to_string()),
        Some(Node { line, value: Value::Text(name) }) => (*line, name.clone()),
        Some(other) => (other.line, other.print(0)),
    };
    let Some(&(base, text)) = BUILT_IN.iter().find(|(name, _)| name.eq_ignore_ascii_case(&base)) else {
        let hint = suggest_world(&base);
        return Err(Error::input(format!("{file}:{line}: base: unknown world {}; {hint}", quote(&base))));
    };
    let mut tree = resolve(base, text.as_bytes())?;
    tree.forget_lines();
    tree.merge(changes);
    Ok(tree)
}
