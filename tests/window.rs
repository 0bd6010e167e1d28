//! The real window, driven with real keys by `xdotool`. The keyboard is shared, so run these one at a time:
//! `.ci/run` has the command.

mod common;

use common::*;
use farwood::internals::game::save::{Save, parse};
use std::fs;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;
use std::process::{Child, Command};
use std::sync::mpsc::{Receiver, channel};
use std::thread;
use std::time::{Duration, Instant};

/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(60);

fn xdotool(args: &str) -> String {
    let output = Command::new("xdotool").args(args.split(' ')).output().expect("xdotool is installed");
    String::from_utf8(output.stdout).unwrap()
}

#[track_caller]
fn wait_for(mut done: impl FnMut() -> bool) {
    let began = Instant::now();
    while !done() {
        assert!(began.elapsed() < PATIENCE, "it never happened");
        thread::sleep(Duration::from_millis(100));
    }
}

fn lines(source: impl Read + Send + 'static) -> Receiver<String> {
    let (sender, receiver) = channel();
    thread::spawn(move || BufReader::new(source).lines().map_while(Result::ok).try_for_each(|line| sender.send(line)));
    receiver
}

struct Window {
    child: Child,
    id: String,
    out: Receiver<String>,
    err: Receiver<String>,
}

impl Window {
    fn open(folder: &Path, flags: &str) -> Self {
        let mut child = command(folder, &format!("--size 400x300 {flags}")).spawn().unwrap();
        let (out, err) = (lines(child.stdout.take().unwrap()), lines(child.stderr.take().unwrap()));
        let mut window = Self { child, id: String::new(), out, err };
        wait_for(|| {
            window.id = xdotool("search --onlyvisible --name ^Farwood$").trim().into();
            !window.id.is_empty() && xdotool(&format!("windowfocus {} getwindowfocus", window.id)).trim() == window.id
        });
        // Keys are lost until the game listens, so the first is pressed until it is answered.
        wait_for(|| (xdotool("key l"), window.out.recv_timeout(Duration::from_secs(2)).is_ok()).1);
        window
    }

    /// One of the flags that the L key prints.
    fn flag(&self, name: &str) -> String {
        self.out.try_iter().count();
        xdotool("key l");
        let line = self.out.recv_timeout(PATIENCE).unwrap();
        line.split(' ').skip_while(|word| *word != name).nth(1).unwrap().into()
    }

    fn numbers(&self, name: &str) -> Vec<f64> {
        self.flag(name).split(',').map(number).collect()
    }

    /// Holds a key until the eye passes a test.
    fn hold(&self, key: &str, done: impl Fn(&[f64]) -> bool) {
        xdotool(&format!("keydown {key}"));
        wait_for(|| done(&self.numbers("--at")));
        xdotool(&format!("keyup {key}"));
    }

    fn quit(mut self) {
        xdotool("key Escape Up Return");
        wait_for(|| self.child.try_wait().unwrap().is_some());
        assert!(self.child.wait().unwrap().success());
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
        xdotool("keyup w keyup Right keyup space");
    }
}

fn saved(folder: &Path) -> Save {
    parse("save", &fs::read(folder.join("farwood/forest-42.json")).unwrap(), Save::read).unwrap()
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
    for (n, text) in [(1, r#"{"version":1,"feet":[1,"#), (2, r#"{"version":2}"#)] {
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
    window.quit();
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
    for size in ["1 1", "300 2", "2 300", "640 400", "33 33", "1 1", "200 150", "90 500"] {
        xdotool(&format!("windowsize {} {size}", window.id));
        xdotool("key g i Escape Down Right Down Down Right Escape");
        seen.insert(window.flag("--world"));
    }
    assert_eq!(seen.len(), WORLDS.len());
    window.quit();
}
