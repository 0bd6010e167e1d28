//! Older OpenGL, and the Windows program under Wine, and the downloads. These need a display and `.ci/package` to have run:
//! `.ci/run` has the command.

use crate::common::window::*;
use crate::common::*;
use std::path::Path;
use std::process::{Command, Stdio};

const WINDOWS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/target/windows");
const SHOT: &str = "shot shot.png --size 320x180 --at 0,0 --look 245,0 --time 12:00";

/// Wine, on the OpenGL 3.1 that miniquad asks Windows for.
fn wine(folder: &Path, before: &[&str], args: &str) -> Command {
    wine_from(Path::new(WINDOWS), folder, before, args)
}

/// The same, for the program in some `home`.
fn wine_from(home: &Path, folder: &Path, before: &[&str], args: &str) -> Command {
    let wine = || {
        let mut command = Command::new("/usr/lib/wine/wine64");
        command.env("WINEPREFIX", format!("{WINDOWS}/prefix")).env("WINEDLLOVERRIDES", "mscoree=;mshtml=");
        command.env("WINEDEBUG", "-all").env("MESA_GL_VERSION_OVERRIDE", "3.1");
        command
    };
    // Wine's services outlive whatever starts them, and would hold that program's pipes open.
    assert!(wine().args(["cmd", "/c", "exit"]).stdout(Stdio::null()).stderr(Stdio::null()).status().unwrap().success());
    let mut command = wine();
    command.args(before).arg(home.join("farwood.exe")).args(args.split_whitespace()).current_dir(folder);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// The picture that a command writes, which must have nothing to say of its driver.
fn picture(folder: &Path, command: Command) -> Vec<u8> {
    let ran = finish(command, b"");
    assert!(ran.code == 0 && !ran.err.contains("farwood:"), "{ran:?}");
    let bytes = Picture::open(&folder.join("shot.png")).bytes;
    std::fs::remove_file(folder.join("shot.png")).unwrap();
    bytes
}

#[test]
#[ignore = "needs a display"]
fn opengl_from_3_1_draws_the_same_picture_and_older_is_refused_by_name() {
    let here = folder("old-gl");
    let on = |version| {
        let mut command = command(&here, SHOT);
        command.env("MESA_GL_VERSION_OVERRIDE", version);
        command
    };
    let newest = picture(&here, command(&here, SHOT));
    for version in ["3.1", "3.2", "4.1"] {
        assert!(picture(&here, on(version)) == newest, "{version}");
    }
    let ran = finish(on("3.0"), b"");
    assert!(ran.code == 1 && ran.err.contains("needs OpenGL 3.1"), "{ran:?}");
}

#[test]
#[ignore = "needs Wine"]
fn windows_gives_the_same_land_and_picture() {
    let here = folder("wine");
    let points: String = (0..50).map(|n| format!(" --at {},{}", n * n * n - 900, 40 * n - 700)).collect();
    for name in WORLDS {
        for query in
            [format!("height --world {name}{points}"), format!("place --world {name} --chunk 1,1 --chunk -9,8")]
        {
            assert!(finish(wine(&here, &[], &query), b"").out == run(&here, &query), "{query}");
        }
    }
    let ours = picture(&here, command(&here, SHOT));
    let theirs = picture(&here, wine(&here, &[], SHOT));
    // Meshes are made with each system's own sines, which may differ in the last bit.
    let unlike = ours.iter().zip(&theirs).filter(|(a, b)| a.abs_diff(**b) > 1).count();
    assert!(ours.len() == theirs.len() && unlike < ours.len() / 1000, "{unlike}");
}

#[test]
#[ignore = "needs Wine"]
fn a_player_walks_and_turns_on_windows() {
    let _manager = Manager::start();
    let window = Window::of(wine(&folder("wine-play"), &[], "--size 400x300 --at 52,63 --look 0,0"));
    window.hold("w", |at| at[2] < 62.0);
    wait_for(|| (xdotool("mousemove_relative -- 15 0"), (5.0..180.0).contains(&window.numbers("--look")[0])).1);
    let screen = xdotool("getdisplaygeometry").trim().replace(' ', "x");
    for (keys, size) in [("F11", &*screen), ("alt+Return", "400x300")] {
        xdotool(&format!("key {keys}"));
        wait_for(|| window.size() == size);
    }
    window.quit();
}

#[test]
#[ignore = "needs Wine"]
fn a_double_clicked_game_with_a_bad_flag_or_no_opengl_shows_why() {
    let _manager = Manager::start();
    for (flags, version, code) in [("--world nowhere", "3.1", 2), ("", "2.1", 1)] {
        // `start` gives a program a console of its own, as a double click does.
        let mut start = wine(&folder("wine-fail"), &["start", "/wait", "/unix"], flags);
        let mut child = start.env("MESA_GL_VERSION_OVERRIDE", version).spawn().unwrap();
        wait_for(|| !xdotool("search --onlyvisible --name Farwood.has.stopped").is_empty());
        wait_for(|| {
            xdotool("search --name Farwood.has.stopped windowactivate");
            // A key that is aimed at a window never comes up if it closes that window, and the next press is lost.
            xdotool("key Return");
            child.try_wait().unwrap().is_some()
        });
        assert_eq!(child.wait().unwrap().code(), Some(code));
    }
    let mut in_a_terminal = wine(&folder("wine-fail"), &[], "");
    in_a_terminal.env("MESA_GL_VERSION_OVERRIDE", "2.1");
    let ran = finish(in_a_terminal, b"");
    assert!(ran.code == 1 && ran.err.contains("OpenGL 3.1"), "{ran:?}");
}

#[test]
#[ignore = "needs the Windows program"]
fn the_windows_program_asks_for_the_strong_gpu() {
    let listing =
        Command::new("x86_64-w64-mingw32-objdump").args(["-p", &format!("{WINDOWS}/farwood.exe")]).output().unwrap();
    let listing = String::from_utf8_lossy(&listing.stdout);
    assert!(listing.contains("] NvOptimusEnablement") && listing.contains("] AmdPowerXpressRequestHighPerformance"));
}

#[test]
#[ignore = "needs a display"]
fn a_gpu_s_filtering_gives_the_same_view_and_a_shot_links_only_what_it_draws() {
    let here = folder("hardware");
    let low = format!("{SHOT} --quality low");
    let mut hardware = command(&here, &low);
    hardware.env("FARWOOD_GPU", "hardware").env("MESA_SHADER_CAPTURE_PATH", &here);
    let [hardware, software] = [hardware, command(&here, &low)].map(|command| picture(&here, command));
    let mean =
        hardware.iter().zip(&software).map(|(a, b)| f64::from(a.abs_diff(*b))).sum::<f64>() / hardware.len() as f64;
    assert!((0.05..5.0).contains(&mean), "{mean}");

    let captured =
        std::fs::read_dir(&here).unwrap().map(|entry| std::fs::read_to_string(entry.unwrap().path()).unwrap());
    let programs: Vec<_> = captured.filter(|text| text.contains("#define VERTEX")).collect();
    let is_linked = |switch: &str| programs.iter().any(|text| text.contains(&format!("#define {switch}\n")));
    assert!(is_linked("GRASS") && !["INLAND", "CUT", "SNOWY", "NIGHT", "BRIGHT", "MINIMAP"].into_iter().any(is_linked));
}

#[test]
#[ignore = "needs the downloads and Wine"]
fn each_download_has_the_licences_and_draws_from_an_empty_folder() {
    let unpack = |tool: &[&str], name: &str, inner: &str| {
        let here = folder(name);
        let archive = format!("{}/target/dist/{name}", env!("CARGO_MANIFEST_DIR"));
        assert!(Command::new(tool[0]).args(&tool[1..]).arg(archive).current_dir(&here).status().unwrap().success());
        let home = here.join(inner);
        let others = std::fs::read_to_string(home.join("LICENSES-THIRD-PARTY.txt")).unwrap();
        assert!(
            others.contains("== miniquad v")
                && others.contains("Permission is hereby granted")
                && !others.contains("fastnoise")
        );
        assert!(home.join("LICENSE-MIT").exists() && home.join("LICENSE-APACHE").exists());
        home
    };
    let linux = unpack(&["tar", "xf"], "farwood-linux.tar.gz", "farwood");
    let expected = picture(&linux, command(&linux, SHOT));
    let mut program = Command::new(linux.join("farwood"));
    program
        .args(SHOT.split(' '))
        .current_dir(&linux)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());

    let windows = unpack(&["unzip", "-q"], "farwood-windows.zip", "");
    // Windows has this library, and Wine 8 does not.
    std::fs::copy(format!("{WINDOWS}/bcryptprimitives.dll"), windows.join("bcryptprimitives.dll")).unwrap();
    for drawn in [picture(&linux, program), picture(&windows, wine_from(&windows, &windows, &[], SHOT))] {
        let unlike = expected.iter().zip(&drawn).filter(|(a, b)| a.abs_diff(**b) > 1).count();
        assert!(drawn.len() == expected.len() && unlike < expected.len() / 1000, "{unlike}");
    }
    assert!(unpack(&["unzip", "-q"], "farwood-web.zip", "").join("index.html").exists());
}
