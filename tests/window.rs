//! The real window, driven with real keys by `xdotool`. The keyboard is shared, so run these one at a time:
//! `.ci/run` has the command.

use crate::common::window::*;
use crate::common::*;
use farwood::internals::game::save::Save;
use std::path::Path;
use std::process::Command;
use std::time::Duration;
use std::{fs, thread};

fn saved(folder: &Path) -> Save {
    parse::<Save>("save", &fs::read(folder.join("farwood/forest-42.json")).unwrap()).unwrap()
}

/// Sends input, and waits until the game has acted on it. The first reply may come earlier in that same frame.
fn send(window: &Window, input: &str) {
    xdotool(input);
    window.flag("--at");
    window.flag("--at");
}

#[test]
#[ignore = "needs a display"]
fn keys_and_mouse_move_the_player_and_play_resumes() {
    let here = folder("keys");
    let window = Window::open(&here, "--at 52,63 --look 0,0");
    window.hold("w", |at| at[2] < 62.0);
    window.hold("Right", |at| at[0] > 53.0);
    wait_for(|| (xdotool("mousemove_relative -- 15 0"), (5.0..180.0).contains(&window.numbers("--look")[0])).1);
    xdotool("key f 3 p");
    window.hold("space", |at| at[1] > 20.0);
    wait_for(|| window.flag("--weather") == "rainy");

    // With the menu open the mouse is free: it can leave the window, and does not turn the head.
    let look = window.flag("--look");
    xdotool("key Escape");
    wait_for(|| xdotool("mousemove 900 700 getmouselocation").starts_with("x:900 y:700"));
    xdotool("key Escape");
    assert_eq!(window.flag("--look"), look);
    window.quit();

    let save = saved(&here);
    assert!(save.flying && save.feet[1] > 18.0 && save.cabins == [[55, 54]] && here.join("farwood-1.png").exists());
    let resumed = Window::open(&here, "--time 03:00");
    assert_near(resumed.numbers("--at")[1], save.feet[1] + 1.6, 0.01);
    assert!(resumed.flag("--look") == look && resumed.flag("--time").starts_with("03:"));
}

#[test]
#[ignore = "needs a display"]
fn killing_the_game_while_it_saves_loses_nothing() {
    let here = folder("kill");
    let window = Window::open(&here, "--at -16,-7 --look 0,0");
    xdotool("key b");
    window.flag("--at");
    window.quit();
    for round in 0..5 {
        // Each opening of the menu saves. The file is read all the while, and then the game is killed.
        let window = Window::open(&here, "");
        let mut keys =
            Command::new("xdotool").args(["key", "--repeat", "120", "--delay", "5", "Escape"]).spawn().unwrap();
        (0..1000 + round * 377)
            .for_each(|_| assert_eq!((saved(&here).raised.len(), thread::sleep(Duration::from_micros(100))).0, 1));
        drop(window);
        keys.wait().unwrap();
        assert_eq!(saved(&here).raised.len(), 1);
    }
}

#[test]
#[ignore = "needs a display"]
fn a_damaged_or_newer_save_is_kept_aside_and_a_failed_save_is_told() {
    let here = folder("damaged");
    fs::create_dir(here.join("farwood")).unwrap();
    for (n, text) in [(1, r#"{"version":1,"feet":[1,"#), (2, r#"{"version":5}"#)] {
        fs::write(here.join("farwood/forest-42.json"), text).unwrap();
        let window = Window::open(&here, "");
        assert!(window.err.recv_timeout(PATIENCE).unwrap().contains(&format!("kept-{n}")));
        window.quit();
        assert!(
            fs::read_to_string(here.join(format!("farwood/forest-42.json.kept-{n}"))).unwrap() == text
                && !saved(&here).flying
        );
    }
    let here = folder("unsaveable");
    fs::write(here.join("farwood"), "a file where the folder should be").unwrap();
    let window = Window::open(&here, "");
    assert!(window.err.recv_timeout(PATIENCE).unwrap().contains("Cannot save"));
    xdotool("key Escape Up Return");
    assert_eq!(window.exit_code(), Some(1));
}

#[test]
#[ignore = "needs a display"]
fn two_windows_keep_each_other_s_cabins_and_a_paused_one_writes_nothing() {
    let here = folder("two-windows");
    let file = here.join("farwood/forest-42.json");
    let mut first = Window::open(&here, "--at -16,-7 --look 0,0");
    xdotool("key b");
    first.flag("--at");
    xdotool("key Escape");
    wait_for(|| file.exists() && saved(&here).raised.len() == 1);
    xdotool(&format!("set_window --name Paused {}", first.id));

    // The second takes that cabin down, and raises another.
    let second = Window::open(&here, "");
    xdotool("key x");
    second.flag("--at");
    second.quit();
    let second = Window::open(&here, "--at 30,-40 --look 0,0");
    xdotool("key b");
    second.flag("--at");
    second.quit();
    let theirs = saved(&here).raised;
    assert!(matches!(theirs[..], [[30.0, _, -49.0, _]]), "{theirs:?}");
    let written = fs::metadata(&file).unwrap().modified().unwrap();
    thread::sleep(Duration::from_secs(12));
    assert_eq!(fs::metadata(&file).unwrap().modified().unwrap(), written);

    xdotool(&format!("windowfocus --sync {} key Escape", first.id));
    let time = first.flag("--time");
    wait_for(|| first.flag("--time") != time);
    signal(&first, "-TERM");
    assert!(first.err.iter().any(|line| line.contains("another window")));
    assert!(first.child.wait().unwrap().success());
    assert_eq!(saved(&here).raised, theirs);
}

fn signal(window: &Window, name: &str) {
    assert!(Command::new("kill").args([name, &window.child.id().to_string()]).status().unwrap().success());
}

#[test]
#[ignore = "needs a display"]
fn sigterm_saves_and_a_relative_data_home_is_ignored() {
    let here = folder("sigterm");
    let mut program = command(&here, "--size 400x300");
    program.env("XDG_DATA_HOME", "relative").env("HOME", &here);
    let window = Window::of(program);
    xdotool("key f");
    window.flag("--at");
    signal(&window, "-TERM");
    assert_eq!(window.exit_code(), Some(0));
    assert!(saved(&here.join(".local/share")).flying && !here.join("relative").exists());
}

#[test]
#[ignore = "needs a display"]
fn a_game_that_loses_focus_while_it_loads_begins_paused_with_the_pointer_free() {
    let _manager = Manager::start();
    let here = folder("unfocused");
    let other = Window::open(&folder("other"), "");
    xdotool(&format!("key Escape set_window --name Other {}", other.id));
    // This takes seconds to make.
    fs::write(here.join("slow.json"), r#"{ "base": "glens", "terrain": { "size": 2049 } }"#).unwrap();
    let mut child = command(&here, "--size 300x200 --world slow.json --time 10:00").spawn().unwrap();
    let is_active = || xdotool("getactivewindow getwindowname").trim() == "Farwood";
    wait_for(is_active);
    xdotool(&format!("windowactivate --sync {}", other.id));
    // Pausing saves the hour that the flag has set.
    let is_saved = |entry: fs::DirEntry| entry.file_name().to_string_lossy().starts_with("slow");
    wait_for(|| fs::read_dir(here.join("farwood")).is_ok_and(|list| list.flatten().any(is_saved)));
    let corners = ["mousemove 1 1 getmouselocation", "mousemove 1200 1000 getmouselocation"].map(xdotool);
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(corners[0].starts_with("x:1 y:1 ") && corners[1].starts_with("x:1200 y:1000 "), "{corners:?}");
}

#[test]
#[ignore = "needs a display"]
#[cfg(all(unix, not(target_os = "macos")))]
fn an_absolute_pointer_turns_the_view_by_how_far_it_moves() {
    let window = Window::open(&folder("absolute"), "--look 100,0");
    for x in [250, 251, 252, 272] {
        move_absolutely(x, 200);
    }
    // A key may be answered before the motion that came in the same frame.
    wait_for(|| window.flag("--look") != "100,0");
    window.flag("--look");
    assert_eq!(window.flag("--look"), "102.2,0");
}

#[test]
#[ignore = "needs a display"]
fn a_world_file_reloads_in_place_and_a_mistake_leaves_the_old_world() {
    let here = folder("reload");
    let write = |height: &str| {
        let zone = format!(r#"{{ "id": "a", "center": [0, 0], "width": 50, "depth": 50, "height": {height} }}"#);
        fs::write(here.join("mine.json"), format!("{{\n\"flat_zones\": [{zone}] }}")).unwrap();
    };
    write("4");
    let window = Window::open(&here, "--world mine.json --at 3,3");
    write("12.5");
    wait_for(|| window.numbers("--at") == [3.0, 14.1, 3.0]);
    write("\"high\"");
    wait_for(|| window.err.try_iter().any(|line| line.contains("mine.json:2: flat_zones[0].height")));
    assert_eq!(window.numbers("--at"), [3.0, 14.1, 3.0]);
}

#[test]
#[ignore = "needs a display"]
fn it_survives_resizes_and_every_world_and_quality() {
    let window = Window::open(&folder("soak"), "");
    let mut seen = std::collections::BTreeSet::new();
    let sizes = ["1 1", "300 2", "2 300", "640 400", "33 33", "1 1", "200 150", "90 500", "64 64", "400 90"];
    for (card, size) in sizes.iter().cycle().take(WORLDS.len()).enumerate() {
        xdotool(&format!("windowsize {} {size}", window.id));
        let left = window.flag("--world");
        // This turns the season and the quality.
        xdotool(
            "key g i Escape Down Down Down Down Return Down Down Right Escape Down Down Return Right Escape Up Return",
        );
        window.flag("--world");
        // At this size the gallery has three rows over two columns of cards.
        xdotool(&format!("windowsize --sync {} 400 300", window.id));
        window.flag("--world");
        xdotool(&format!("key {}{}Return", "Down ".repeat(3 + card / 2), "Right ".repeat(card % 2)));
        // An eroded world takes some frames to make.
        wait_for(|| window.flag("--world") != left);
        seen.insert(window.flag("--world"));
    }
    assert_eq!(seen.len(), WORLDS.len());
    window.quit();
}

#[test]
#[ignore = "needs a display"]
fn keys_go_by_their_place_in_any_layout() {
    const W_KEY: &str = "25";
    const Q_KEY: &str = "24";
    let set = |layout| assert!(Command::new("setxkbmap").arg(layout).status().unwrap().success());
    for layout in ["fr", "ru"] {
        set(layout);
        let window = Window::open(&folder("layout"), "--at 52,63 --look 0,0");
        // On a French keyboard this is A, which must not step to the left.
        xdotool(&format!("key --delay 200 {Q_KEY} {Q_KEY}"));
        assert_eq!(window.numbers("--at")[0], 52.0);
        window.hold(W_KEY, |at| at[2] < 62.0);
        set("us");
    }
}

#[test]
#[ignore = "needs a display"]
fn a_hundred_counts_of_the_mouse_turn_ten_degrees_and_the_wheel_none() {
    let window = Window::open(&folder("mouse"), "--look 100,0");
    send(&window, "mousemove_relative 60 0 mousemove_relative -- 40 -30 click 4 click 4 click 5 click 7");
    assert_eq!(window.flag("--look"), "110,3");
}

#[test]
#[ignore = "needs a display"]
fn the_menu_takes_a_typed_seed_and_sets_the_time_and_weather() {
    let window = Window::open(&folder("typed"), "--time 09:00");
    xdotool("key Escape Down Down Down Down Down Return");
    window.flag("--seed");
    // With no delay, these come within one frame.
    xdotool("key --delay 0 2 0 9 BackSpace 2 Return");
    wait_for(|| (xdotool("key l"), window.out.recv_timeout(Duration::from_secs(2)).is_ok()).1);
    xdotool("key Escape Up Return Right Right Down Left");
    assert_eq!(["--seed", "--time", "--weather"].map(|name| window.flag(name)), ["202", "11:00", "rainy"]);
}

#[test]
#[ignore = "needs a display"]
fn fullscreen_comes_and_goes_by_either_key_and_the_window_has_an_icon() {
    let _manager = Manager::start();
    let window = Window::open(&folder("fullscreen"), "");
    let screen = xdotool("getdisplaygeometry").trim().replace(' ', "x");
    let by_menu = "Escape Up Up Up Return Up Up Up Return";
    for (keys, size) in [("F11", &*screen), ("alt+Return", "400x300"), (by_menu, &screen)] {
        xdotool(&format!("key {keys}"));
        wait_for(|| window.size() == size);
    }
    let icon = Command::new("xprop").args(["-id", &window.id, "_NET_WM_ICON"]).output().unwrap().stdout;
    assert!(String::from_utf8_lossy(&icon).contains("64 x 64"));
}

#[test]
#[ignore = "needs a display"]
fn sound_reaches_the_device_until_it_is_muted_or_paused() {
    let here = folder("heard");
    let config = here.join("alsa.conf");
    let heard = here.join("heard.raw");
    std::fs::write(&config, format!("pcm.default {{ type file file {heard:?} slave.pcm {{ type null }} }}")).unwrap();
    let mut program = command(&here, "--size 160x120 --weather rainy");
    program.env("ALSA_CONFIG_PATH", config);
    let window = Window::of(program);
    // The loudest of the last half second.
    let peak = || {
        let bytes = std::fs::read(&heard).unwrap_or_default();
        let sides = bytes.chunks_exact(2).rev().take(48_000);
        sides.map(|side| i16::from_le_bytes([side[0], side[1]]).unsigned_abs()).max().unwrap_or(0)
    };
    for (key, sounds) in [("h", true), ("m", false), ("m", true), ("Escape", false), ("Escape", true), ("m", false)] {
        xdotool(&format!("key {key}"));
        wait_for(|| if sounds { (1500..23_000).contains(&peak()) } else { peak() == 0 });
    }
    // An underrun is silent too, so wait for a reply: the last key must not share a frame with the pause.
    window.flag("--time");
    window.quit();
    assert!(std::fs::read_to_string(here.join("farwood/settings.json")).unwrap().contains(r#""muted":true"#));
}

#[test]
#[ignore = "needs a display"]
fn the_map_sets_a_waypoint_and_travels_to_a_visited_place_and_r_walks() {
    let here = folder("map-window");
    // This is the doorstep of the cabin at 55, 55.
    let window = Window::open(&here, "--at 52,63 --look 180,0");
    xdotool("key Escape");
    wait_for(|| here.join("farwood/forest-42.json").exists());
    xdotool("key Escape");
    wait_for(|| window.flag("--time") != "09:00");
    window.quit();
    assert!(saved(&here).landmarks.contains(&[55, 54]));

    // The map is 1 km wide, so the cabin is 20 pixels west of the middle.
    let window = Window::open(&here, "--at 105,55 --look 0,0");
    let click = |x: u32| send(&window, &format!("mousemove --window {} {x} 150 click 1", window.id));
    send(&window, "key Tab");
    // The cabin can be picked once the map has filled in. Travelling closes the map.
    wait_for(|| {
        click(180);
        send(&window, "key t");
        let [x, _, z] = window.numbers("--at")[..] else { panic!() };
        (x - 55.0).hypot(z - 55.0) < 9.0
    });
    send(&window, "key Tab");
    click(280);
    send(&window, "key Tab");
    let from = window.numbers("--at");
    xdotool("key r");
    wait_for(|| {
        let at = window.numbers("--at");
        (at[0] - from[0]).hypot(at[2] - from[2]) > 2.0
    });
    window.quit();
    let Save { waypoint, walked, .. } = saved(&here);
    assert!(
        walked > 1.0 && waypoint.is_some_and(|[x, _]| (x - from[0] - 200.0).abs() < 15.0),
        "{walked} m from {from:?}, to {waypoint:?}"
    );
}

#[test]
#[ignore = "needs a display"]
fn only_a_first_launch_opens_in_the_wilds() {
    let here = folder("first-launch");
    let launch = |folder: &Path| {
        let window = Window::of(command(folder, ""));
        let world = window.flag("--world");
        window.quit();
        world
    };
    assert_eq!([launch(&here), launch(&here)], ["wilds"; 2]);
    let returning = folder("returning");
    Window::open(&returning, "").quit();
    assert_eq!(launch(&returning), "forest");
}

#[test]
#[ignore = "needs a display"]
fn a_key_is_rebound_kept_and_reset() {
    let here = folder("rebind");
    let window = Window::open(&here, "--at 52,63 --look 0,0");
    let settings = || fs::read_to_string(here.join("farwood/settings.json")).unwrap_or_default();
    xdotool("key Escape Up Up Return Down Down Down Return");
    // The menu would take L for the new key, so only the next save can tell that it has heard.
    wait_for(|| (xdotool("key k"), settings().contains(r#""forward":"K""#)).1);
    send(&window, "key Escape Escape");
    window.hold("k", |at| at[2] < 62.0);
    window.quit();
    assert!(settings().contains(r#""keys":{"forward":"K"}"#));
    let window = Window::open(&here, "");
    xdotool("key Escape Up Up Return Up Return Escape Escape");
    window.quit();
    assert!(settings().contains(r#""keys":{}"#));
}

#[test]
#[ignore = "needs a display"]
fn a_postcard_is_the_view_at_high_quality_and_leads_back_there() {
    let here = folder("postcard");
    // In winter there is little grass for the wind to move between the two pictures.
    let window = Window::open(&here, "--world hills --seed 5 --at 30,-40 --look 140,-3 --season winter --quality low");
    xdotool("key Escape p");
    wait_for(|| here.join("farwood-1.png").exists());
    let view = ["--world", "--seed", "--at", "--look", "--time", "--season"]
        .map(|name| format!("{name} {}", window.flag(name)));
    drop(window);
    let card = Picture::open(&here.join("farwood-1.png"));
    let [low, high] = ["low", "high"].map(|quality| {
        run(&here, &format!("shot shot.png --size 400x300 --quality {quality} {}", view.join(" ")));
        let shot = Picture::open(&here.join("shot.png"));
        shot.bytes.iter().zip(&card.bytes).map(|(a, b)| f64::from(a.abs_diff(*b))).sum::<f64>()
            / shot.bytes.len() as f64
    });
    assert!(high < 6.0 && high < 0.7 * low, "{low} {high}");

    fs::remove_dir_all(here.join("farwood")).unwrap();
    let window = Window::open(&here, "farwood-1.png");
    for flag in view.iter().filter(|flag| !flag.starts_with("--time")) {
        let (name, value) = flag.split_once(' ').unwrap();
        assert_eq!(window.flag(name), value);
    }
}

#[test]
#[ignore = "needs a display"]
fn a_backup_restores_a_walk_once_asked_and_a_spare_outlasts_a_power_cut() {
    let here = folder("backup");
    let file = here.join("farwood/forest-42.json");
    let window = Window::open(&here, "--at 52,63");
    xdotool("key Escape Up Up Up Return Up Up Return");
    wait_for(|| here.join("farwood-backup-1.json").exists());
    drop(window);
    Window::open(&here, "--at 5,6").quit();
    for (keys, x) in [("key Return", 5.0), ("key Down Return", 52.0)] {
        let window = Window::open(&here, "farwood-backup-1.json");
        xdotool(keys);
        wait_for(|| window.numbers("--at")[0] == x);
        window.quit();
        assert_eq!(saved(&here).feet[0], x);
    }

    let long_ago = std::time::SystemTime::now() - Duration::from_secs(600);
    fs::File::options().write(true).open(&file).unwrap().set_modified(long_ago).unwrap();
    Window::open(&here, "--at 5,6").quit();
    fs::write(&file, [0; 300]).unwrap();
    assert_eq!(Window::open(&here, "").numbers("--at")[0], 52.0);
}

#[test]
#[ignore = "needs a display"]
fn each_example_draws_and_quits() {
    let examples = std::path::Path::new(env!("CARGO_BIN_EXE_farwood")).with_file_name("examples");
    for name in ["tiny_forest", "instancing", "clipmap", "patch"] {
        let mut child = Command::new(examples.join(name)).spawn().expect("`cargo build --examples` builds it");
        // Only its loop hears Escape, and that draws a frame each time round.
        wait_for(|| {
            let id = xdotool("search --onlyvisible --name ^(Tiny.forest|Instancing|Clipmap|Patch)$");
            xdotool(&format!("windowfocus {} sleep 2 key Escape", id.trim()));
            child.try_wait().unwrap().is_some()
        });
        assert!(child.wait().unwrap().success(), "{name}");
    }
}
