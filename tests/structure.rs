//! The shape of the source: imports point one way, no files import in a circle, and no type's name means two things.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

/// Each may use only those after it.
const LAYERS: [&str; 13] = [
    "tools", "game", "platform", "draw", "sound", "scene", "shapes", "world", "terrain", "formats", "progress", "math",
    "error",
];

type Module = Vec<String>;

fn rust_files(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let expand = |path: PathBuf| if path.is_dir() { rust_files(&path) } else { vec![path] };
    paths.flat_map(expand).filter(|path| path.extension().is_some_and(|end| end == "rs")).collect()
}

/// The code of every module under `src/`, without its comments.
fn modules() -> BTreeMap<Module, String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let module = |path: PathBuf| {
        let name = path.strip_prefix(&root).unwrap().with_extension("");
        let name = name.iter().map(|part| part.to_str().unwrap().to_string()).filter(|part| part != "mod");
        let text = fs::read_to_string(&path).unwrap();
        (name.collect(), text.lines().map(|line| line.split("//").next().unwrap()).collect::<Vec<_>>().join("\n"))
    };
    rust_files(&root).into_iter().map(module).filter(|(name, _): &(Module, _)| LAYERS.contains(&&*name[0])).collect()
}

/// Every path in some code that begins with `crate`, `super` or one of its `children`, with a `{a, b}` group opened out.
fn paths(code: &str, children: &[&str]) -> Vec<String> {
    let is_word = |letter: char| letter.is_alphanumeric() || letter == '_';
    let roots: Vec<_> = ["crate", "super", "self"].iter().chain(children).map(|root| format!("{root}::")).collect();
    let starts = roots.iter().flat_map(|root| code.match_indices(root)).map(|(at, _)| at);
    let mut found = Vec::new();
    for start in starts.filter(|&at| !code[..at].ends_with("::") && !code[..at].ends_with(is_word)) {
        let rest = &code[start..];
        let (stem, rest) = rest.split_at(rest.find(|letter| !is_word(letter) && letter != ':').unwrap());
        match rest.strip_prefix('{') {
            Some(group) => {
                found.extend(group.split('}').next().unwrap().split(',').map(|item| format!("{stem}{}", item.trim())))
            }
            None => found.push(stem.into()),
        }
    }
    found
}

/// For each module, the others that it names.
fn imports(modules: &BTreeMap<Module, String>) -> BTreeMap<Module, BTreeSet<Module>> {
    let resolve = |from: &Module, path: &str| {
        let mut target = from.clone();
        for part in path.split("::") {
            match part {
                "crate" => target.clear(),
                "self" => {}
                "super" => target.truncate(target.len() - 1),
                _ => target.push(part.into()),
            }
        }
        (1..=target.len()).rev().map(|length| target[..length].to_vec()).find(|name| modules.contains_key(name))
    };
    let of = |(name, code): (&Module, &String)| {
        let children = modules.keys().filter(|other| other.len() == name.len() + 1 && other.starts_with(name));
        let children: Vec<_> = children.map(|child| child[name.len()].as_str()).collect();
        (
            name.clone(),
            paths(code, &children).iter().filter_map(|path| resolve(name, path)).filter(|to| to != name).collect(),
        )
    };
    modules.iter().map(of).collect()
}

/// The modules that lead back to themselves, by any number of steps. A folder's `mod.rs` counts like any other.
fn in_cycles(imports: &BTreeMap<Module, BTreeSet<Module>>) -> Vec<String> {
    let returns = |start: &&Module| {
        let mut seen = BTreeSet::new();
        let mut open = vec![*start];
        while let Some(from) = open.pop() {
            open.extend(imports[from].iter().filter(|&to| seen.insert(to)));
        }
        seen.contains(start)
    };
    imports.keys().filter(returns).map(|name| name.join("/")).collect()
}

#[test]
fn the_search_finds_a_cycle() {
    let files = [
        ("a/one", "use super::{two, x};"),
        ("a/two", "crate::a::one::f();"),
        ("a/three", "use super::one;"),
        ("a", ""),
        ("b", "mod one; mod two; mod three; use one::f;"),
        ("b/one", "super::two::f();"),
        ("b/two", "use super::Parent;"),
        ("b/three", "use super::Parent;"),
    ];
    let modules = files.map(|(name, code)| (name.split('/').map(String::from).collect(), code.into()));
    assert_eq!(in_cycles(&imports(&modules.into())), ["a/one", "a/two", "b", "b/one", "b/two"]);
}

#[test]
fn no_files_import_in_a_circle() {
    assert_eq!(in_cycles(&imports(&modules())), [""; 0]);
}

#[test]
fn imports_point_down_the_layers() {
    let layer = |name: &Module| LAYERS.iter().position(|&layer| layer == name[0]).unwrap();
    let imports = imports(&modules());
    assert!(imports.values().flatten().count() > 400);
    for (from, targets) in &imports {
        for to in targets {
            assert!(layer(from) <= layer(to), "{from:?} imports {to:?}");
        }
    }
}

/// The modules whose code holds some text.
fn naming(text: &str) -> Vec<String> {
    modules().iter().filter(|(_, code)| code.contains(text)).map(|(name, _)| name.join("/")).collect()
}

#[test]
fn only_the_terrain_knows_which_sort_of_land_it_is() {
    assert_eq!(naming("HeightSource"), ["terrain"]);
    for (from, targets) in imports(&modules()).iter().filter(|(from, _)| from[0] != "terrain") {
        let is_a_sort = |to: &&Module| {
            to[0] == "terrain" && to.len() == 2 && ["forest", "island", "map", "wilds"].contains(&&*to[1])
        };
        assert_eq!(targets.iter().find(is_a_sort), None, "{from:?}");
    }
}

/// `Game` hands the scene its view, and `play` hands the scene to the renderer.
#[test]
fn the_game_does_not_read_the_scene() {
    for part in ["culler", "lighting", "caves", "cabins", "lamps"] {
        let readers = naming(&format!("scene.{part}"));
        assert!(readers.iter().all(|name| name.starts_with("draw")), "{readers:?} read {part}");
    }
}

#[test]
fn no_two_types_share_a_name() {
    let mut homes = BTreeMap::new();
    // Each system has its own version of the platform's types.
    for (module, code) in modules().iter().filter(|(module, _)| module[0] != "platform") {
        let words: Vec<_> = code.split(|letter: char| !letter.is_alphanumeric() && letter != '$').collect();
        for pair in words.windows(2).filter(|pair| ["struct", "enum"].contains(&pair[0]) && !pair[1].starts_with('$')) {
            let other = homes.insert(pair[1].to_string(), module.clone());
            assert_eq!(other, None, "{} is also in {module:?}", pair[1]);
        }
    }
    assert!(homes.len() > 150);
}

#[test]
fn every_test_file_is_built() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests");
    for path in rust_files(&folder).iter().filter(|path| path.parent() == Some(&folder)) {
        let name = path.file_stem().unwrap().to_str().unwrap();
        assert!(
            ["all", "memory"].contains(&name) || include_str!("all.rs").contains(&format!("mod {name};")),
            "{name}"
        );
    }
}
