//! Every shader in every dialect, through Khronos's validator, and then searched for what a validator passes
//! and some drivers do not. These need `glslangValidator`: `.ci/run` has the command. Then `--shaders`.

use crate::common::window::{PATIENCE, Window};
use crate::common::*;
use farwood::internals::draw::hot_reload::parse_error;
use farwood::internals::draw::includes::resolve;
use farwood::internals::draw::materials::{DIALECTS, MATERIALS};
use std::fs;
use std::path::Path;
use std::process::Command;

fn glslang(folder: &Path, args: &[&str]) -> Result<String, String> {
    let output = Command::new("glslangValidator").args(args).current_dir(folder).output().expect("it is installed");
    let text = String::from_utf8(output.stdout).unwrap();
    if output.status.success() { Ok(text) } else { Err(text) }
}

/// The text after each call of a function, from its first argument on.
fn calls<'a>(text: &'a str, name: &'a str) -> impl Iterator<Item = &'a str> {
    let whole_word = |at: usize| !text[..at].ends_with(|c: char| c.is_alphanumeric() || c == '_');
    let found = text.match_indices(name).filter(move |&(at, _)| whole_word(at));
    found.filter_map(move |(at, _)| text[at + name.len()..].strip_prefix('('))
}

/// Each function's name and body.
fn functions(text: &str) -> Vec<(&str, &str)> {
    let mut found = Vec::new();
    let mut depth = 0;
    let mut opened = 0;
    for (at, brace) in text.match_indices(['{', '}']) {
        depth += if brace == "{" { 1 } else { -1 };
        if brace == "{" && depth == 1 {
            opened = at;
        } else if depth == 0 && text[..opened].ends_with(')') {
            let head = &text[..text[..opened].rfind('(').unwrap()];
            found.push((head.rsplit(' ').next().unwrap(), &text[opened..at]));
        }
    }
    found
}

/// What is undefined on some GPU, or refused by Direct3D, in one preprocessed shader.
fn traps(source: &str) -> Vec<String> {
    // Spaces are kept only between two words.
    let mut text = String::new();
    for word in source.split_whitespace() {
        let is_word = |c: char| c.is_alphanumeric() || c == '_';
        text += if text.ends_with(is_word) && word.starts_with(is_word) { " " } else { "" };
        text += word;
    }
    let mut traps = Vec::new();
    let mut note = |trap: &str, at: &str| traps.push(format!("{trap}: {at:.60}"));
    calls(&text, "textureLod").filter(|rest| rest.starts_with("shadow_map")).for_each(|at| note("shadow LOD", at));
    let clamped = |rest: &&str| ["max(", "clamp(", "abs("].iter().any(|guard| rest.starts_with(guard));
    calls(&text, "pow").filter(|rest| !clamped(rest)).for_each(|at| note("pow of a negative", at));
    // Adreno gives their members 16 bits in a fragment shader, whatever the precision asked for.
    if !text.contains("gl_Position") {
        text.match_indices("struct ").for_each(|(at, _)| note("struct in a fragment shader", &text[at..]));
    }
    // `ramp` is a smoothstep whose edges are a constant.
    let named = calls(&text, "ramp").filter_map(|rest| text.split_once(&format!("{}=vec2(", rest.split(',').next()?)));
    for rest in calls(&text, "smoothstep").chain(named.map(|(_, edges)| edges)) {
        let edges: Vec<f64> = rest.split([',', ')']).take(2).filter_map(|edge| edge.parse().ok()).collect();
        if edges.len() == 2 && edges[0] >= edges[1] {
            note("falling smoothstep", rest);
        }
    }
    // Functions come before their callers. The shadow map has no mipmaps, so it needs no derivatives.
    let mut deriving = vec!["texture", "dFdx", "dFdy", "fwidth"];
    let mut discarding = Vec::<&str>::new();
    for (name, body) in functions(&text) {
        let derives = |part: &str| deriving.iter().any(|f| calls(part, f).any(|rest| !rest.starts_with("shadow_map")));
        let discards = discarding.iter().filter_map(|f| calls(body, f).next());
        let after =
            body.split_once("discard;").map(|(_, rest)| rest).into_iter().chain(discards).max_by_key(|r| r.len());
        after.filter(|rest| derives(rest)).inspect(|at| note("derivative after discard", at));
        deriving.extend(derives(body).then_some(name));
        discarding.extend(after.map(|_| name));
    }
    traps
}

#[test]
fn the_search_finds_each_trap() {
    let fetch = "vec4 grain(vec2 at) { return texture(skin, at); }";
    for (source, expected) in [
        ("void main() { x = textureLod( shadow_map, at, 0.0); }".to_string(), "shadow LOD"),
        ("struct Side { vec2 uv; }; void main() { x = 1.0; }".into(), "struct in a fragment shader"),
        ("void main() { x = pow(1.0 - y, 5.0); }".into(), "pow of a negative"),
        ("void main() { x = smoothstep(0.9, 0.2, y); }".into(), "falling smoothstep"),
        ("const vec2 FADE = vec2(0.9, 0.2); void main() { x = ramp(FADE, y); }".into(), "falling smoothstep"),
        (format!("{fetch} void main() {{ if (y < 0.0) discard; x = grain(at); }}"), "derivative after discard"),
        (
            format!("{fetch} void cut() {{ discard; }} void main() {{ cut(); x = grain(at); }}"),
            "derivative after discard",
        ),
    ] {
        assert!(matches!(&traps(&source)[..], [trap] if trap.starts_with(expected)), "{source}");
    }
    assert_eq!(
        traps(&format!("{fetch} void main() {{ x = grain(at); if (x.a < pow(max(y, 0.0), 2.0)) discard; }}")),
        [""; 0]
    );
}

#[test]
#[ignore = "needs glslangValidator"]
fn every_program_is_valid_in_every_dialect_and_free_of_traps() {
    let here = folder("glsl");
    let mut faults = Vec::new();
    for (dialect, shadows) in DIALECTS.map(|dialect| (dialect, true)).into_iter().chain([(DIALECTS[0], false)]) {
        for name in MATERIALS {
            let stages = name.source(dialect, shadows, &name.embedded_body());
            let files = ["shader.vert", "shader.frag"];
            files.iter().zip(&stages).for_each(|(file, text)| fs::write(here.join(file), text).unwrap());
            faults.extend(
                glslang(&here, &["-l", files[0], files[1]]).err().map(|log| format!("{name} {dialect:.8}: {log}")),
            );
            for file in files.iter().filter(|_| dialect == DIALECTS[3]) {
                let found = traps(&glslang(&here, &["-E", file]).unwrap_or_default());
                faults.extend(found.iter().map(|trap| format!("{name} {file}: {trap}")));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn includes_are_resolved_once_and_keep_their_own_line_numbers() {
    let read = |name: &str| match name {
        "a" => Ok("\u{feff}// About.\r\n#include \"b\"\r\n#include \"b\"\r\none; // Why.\r\n".to_string()),
        "b" => Ok("#include \"a\"\n\n  two;".into()),
        "c" => Ok("\n#include \"gone\"".into()),
        _ => Err(format!("no {name}")),
    };
    let lines = resolve("a", read).unwrap();
    let lines: Vec<_> = lines.iter().map(|line| (&*line.file, line.number, &*line.code)).collect();
    assert_eq!(lines, [("b", 3, "two;\n"), ("a", 4, "one;\n")]);
    assert_eq!(resolve("c", read).err().unwrap(), "c:2: no gone");
}

#[test]
fn each_driver_s_way_to_give_a_line_is_read() {
    assert_eq!(parse_error("0:37(12): error: no x"), Some((37, "error: no x")));
    assert_eq!(parse_error("0(37) : error C1008: no x"), Some((37, "error C1008: no x")));
    assert_eq!(parse_error("ERROR: 0:37: 'x' : undeclared"), Some((37, "'x' : undeclared")));
    for other in ["0:37(12): warning: x is not set", "WARNING: 0:37: x is not set", "error: no main", ""] {
        assert_eq!(parse_error(other), None);
    }
}

#[test]
fn a_missing_folder_of_shaders_is_refused() {
    let ran = finish(command(&folder("no-shaders"), "shot out.png --shaders gone"), b"");
    assert!(ran.code == 2 && ran.err.contains("no such folder"), "{ran:?}");
}

/// Copies the shaders into a test's folder, and returns the text of `lib/wind.glsl`.
fn copy_shaders(here: &Path) -> String {
    for part in ["shaders", "shaders/lib"] {
        fs::create_dir(here.join(part)).unwrap();
        let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(part)).unwrap();
        for entry in entries.map(Result::unwrap).filter(|entry| entry.path().is_file()) {
            fs::copy(entry.path(), here.join(part).join(entry.file_name())).unwrap();
        }
    }
    fs::read_to_string(here.join("shaders/lib/wind.glsl")).unwrap()
}

#[test]
#[ignore = "needs a display"]
fn a_shot_names_the_file_and_line_of_a_mistake() {
    let here = folder("shader-mistakes");
    let wind = copy_shaders(&here);
    let place = format!("lib/wind.glsl:{}: ", wind.lines().count() + 1);
    for (added, expected) in [
        (&b"float broken = misspelt;"[..], [&*place, "misspelt"]),
        (b"#include \"lib/gone.glsl\"", [&*place, "lib/gone.glsl"]),
        (b"// \xff", ["wind.glsl", "UTF-8"]),
    ] {
        fs::write(here.join("shaders/lib/wind.glsl"), [wind.as_bytes(), added].concat()).unwrap();
        let ran = finish(command(&here, "shot out.png --size 64x64 --shaders shaders"), b"");
        assert!(ran.code == 2 && expected.iter().all(|part| ran.err.contains(part)), "{ran:?}");
    }
}

#[test]
#[ignore = "needs a display"]
fn play_starts_with_a_broken_shader_and_reloads_it_when_it_is_saved_by_rename() {
    let here = folder("shader-reload");
    let wind = copy_shaders(&here);
    fs::write(here.join("shaders/lib/wind.glsl"), format!("float broken = misspelt;\n{wind}")).unwrap();
    let window = Window::open(&here, "--shaders shaders");
    let wait_to_hear = |text| while !window.err.recv_timeout(PATIENCE).unwrap().contains(text) {};
    wait_to_hear("lib/wind.glsl:1: ");
    fs::write(here.join("saved"), format!("const float MENDED = 1.0;\n{wind}")).unwrap();
    fs::rename(here.join("saved"), here.join("shaders/lib/wind.glsl")).unwrap();
    wait_to_hear("Shaders loaded");
    window.quit();
}
