//! Finds a world by name or path and lays it over its base, giving one JSON tree with every key in it.

pub mod image;
pub mod json;
pub mod reader;
pub mod text;

use super::error::{Error, Result, quote, suggest};
use json::{Node, Value};
use std::{io::Read, path::Path};

/// The newest world file format that this build reads.
pub const VERSION: u32 = 1;

/// The name and text of each file in `assets/worlds`, with the forest first.
pub const BUILT_IN: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/worlds.rs"));

pub fn built_in(name: &str) -> Option<&'static str> {
    BUILT_IN.iter().find(|world| world.0 == name).map(|world| world.1)
}

/// Ends a message about a name that is no built-in world.
pub fn suggest_world(name: &str) -> String {
    suggest(name, &BUILT_IN.iter().map(|world| world.0).collect::<Vec<_>>())
}

/// The whole tree of a built-in world, a world file or a heightmap.
pub fn open(name: &str) -> Result<Node> {
    let path = Path::new(name);
    if let Some(text) = built_in(name) {
        resolve(name, text.as_bytes())
    } else if cfg!(target_arch = "wasm32") || !path.exists() && !name.contains(['.', '/', '\\']) {
        Err(Error::input(format!("unknown world {}; {}", quote(name), suggest_world(name))))
    } else if image::is_image(path) {
        let size = image::size(path, None).map_err(Error::input)?;
        resolve(name, heightmap_world(path, size).as_bytes())
    } else {
        let bytes = read_up_to(path, json::MAX_BYTES);
        resolve(name, &bytes.map_err(|e| Error::input(format!("{name}: cannot read the world file: {e}")))?)
    }
}

/// Reads one byte more than `limit` at most, so that a caller can tell a file that is too long.
pub fn read_up_to(path: &Path, limit: usize) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    std::fs::File::open(path)?.take(limit as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Parses a world file's bytes and fills in what it leaves to its `base`, which is the forest unless it says.
pub fn resolve(file: &str, bytes: &[u8]) -> Result<Node> {
    let changes = json::parse(file, bytes)?;
    let (line, base) = match changes.get("base") {
        None if file == BUILT_IN[0].0 => return Ok(changes),
        None => (0, BUILT_IN[0].0.to_string()),
        Some(Node { line, value: Value::Text(name) }) => (*line, name.clone()),
        Some(other) => (other.line, other.print(0)),
    };
    let Some(text) = built_in(&base) else {
        let hint = suggest_world(&base);
        return Err(Error::input(format!("{file}:{line}: base: unknown world {}; {hint}", quote(&base))));
    };
    let mut tree = resolve(&base, text.as_bytes())?;
    tree.forget_lines();
    tree.merge(changes);
    Ok(tree)
}

/// The world file that a bare heightmap stands for: 2 m a pixel, with relief and zones to suit its size.
fn heightmap_world(path: &Path, size: [usize; 2]) -> String {
    let extent = (2.0 * (size[0].max(size[1]) - 1) as f64).max(256.0);
    let top = (extent / 8.0).min(1000.0);
    let [water, subalpine, treeline, alpine, snow] = [0.04, 0.5, 0.68, 0.78, 0.88].map(|share| share * top);
    let file = json::string(&path.file_name().unwrap_or_default().to_string_lossy());
    format!(
        r#"{{ "base": "hills", "water_level": {water}, "view_distance": {view}, "start": {{ "at": [0, 0] }},
        "altitude": {{ "subalpine": {subalpine}, "treeline": {treeline}, "alpine": {alpine}, "snow": {snow} }},
        "terrain": {{ "size": null, "extent": {extent},
          "passes": [{{ "pass": "image", "file": {file}, "range": [0, {top}] }}] }} }}"#,
        view = extent.clamp(3000.0, 16000.0),
    )
    .replace('\n', " ")
}
