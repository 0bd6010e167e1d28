//! Embeds the shaders, with their `#include`s resolved, and the built-in worlds. The binary needs no files.

#[path = "src/draw/includes.rs"]
#[expect(dead_code, reason = "only `--shaders` needs the numbers of lines")]
mod includes;

use std::path::{Path, PathBuf};
use std::{env, fs};

fn main() {
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    // A shader is a list of pieces, so that what many of them include is in the binary only once.
    let shaders = table("shaders", "glsl", |path| format!("&{:?}", pieces(path)));
    fs::write(out.join("shaders.rs"), shaders).expect("OUT_DIR is writable");
    // Only the `worlds` command shows a world's comments, and a page does not have it.
    let for_page = env::var("CARGO_CFG_TARGET_ARCH").is_ok_and(|name| name == "wasm32");
    let world = |path: &Path| format!("{:?}", if for_page { pieces(path).concat() } else { read(path) });
    fs::write(out.join("worlds.rs"), table("assets/worlds", "json", world)).expect("OUT_DIR is writable");
    if env::var_os("CARGO_CFG_WINDOWS").is_some() {
        export_gpu_requests(&out);
    }
}

/// A Windows program exports nothing unless its linker is told to. `src/main.rs` says what these are for.
fn export_gpu_requests(out: &Path) {
    let list = out.join("exports.def");
    fs::write(&list, "EXPORTS\nNvOptimusEnablement DATA\nAmdPowerXpressRequestHighPerformance DATA\n")
        .expect("OUT_DIR is writable");
    if env::var("CARGO_CFG_TARGET_ENV").is_ok_and(|name| name == "msvc") {
        println!("cargo::rustc-link-arg-bins=/EXPORT:NvOptimusEnablement,DATA");
        println!("cargo::rustc-link-arg-bins=/EXPORT:AmdPowerXpressRequestHighPerformance,DATA");
    } else {
        println!("cargo::rustc-link-arg-bins={}", list.display());
    }
}

fn read(path: &Path) -> String {
    fs::read_to_string(path).unwrap_or_else(|e| panic!("cannot read {}: {e}", path.display()))
}

/// Rust source for a list of each file's name and `source`, by name but with the forest first.
fn table(folder: &str, extension: &str, source: impl Fn(&Path) -> String) -> String {
    println!("cargo::rerun-if-changed={folder}");
    let files = fs::read_dir(folder).unwrap_or_else(|e| panic!("cannot list {folder}: {e}"));
    let mut rows: Vec<(String, String)> = files
        .filter_map(|entry| Some(entry.ok()?.path()).filter(|path| path.extension().is_some_and(|e| e == extension)))
        .map(|path| (path.file_stem().unwrap_or_default().to_string_lossy().into_owned(), source(&path)))
        .collect();
    rows.sort_by_key(|(name, _)| (name != "forest", name.clone()));
    format!("&[{}]", rows.iter().map(|(name, source)| format!("({name:?}, {source})")).collect::<Vec<_>>().join(", "))
}

/// A file without its comments and with its includes, as a piece for each run of lines that one file gave.
fn pieces(path: &Path) -> Vec<String> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let lines = includes::resolve(&name, |name| Ok(read(&path.with_file_name(name)))).expect("`read` panics first");
    lines.chunk_by(|a, b| a.file == b.file).map(includes::join).collect()
}
