//! The commands that need no display, run as a user runs them.

use crate::common::*;
use farwood::internals::tools::options::Options;
use std::io::{BufRead, BufReader, Write};

#[test]
fn help_and_version() {
    let here = folder("help");
    assert!(
        ["shot", "height", "probe", "place", "map", "export", "worlds", "bench"]
            .iter()
            .all(|name| run(&here, "--help").contains(name))
    );
    assert_eq!(run(&here, "--version"), format!("farwood {}\n", env!("CARGO_PKG_VERSION")));
    assert!(WORLDS.iter().all(|name| run(&here, "worlds").lines().any(|line| line.starts_with(name))));
    std::fs::write(here.join("mine.json"), run(&here, "worlds island")).unwrap();
    assert_eq!(run(&here, "height --world mine.json --at 5,5"), run(&here, "height --world island --at 5,5"));
}

#[test]
fn heights_come_with_every_digit_from_flags_or_untidy_stdin() {
    let here = folder("heights");
    let forest = world("forest");
    let printed = run(&here, "height --at 0,0 --at -32,-32");
    assert_eq!(printed.lines().map(number).collect::<Vec<_>>(), [forest.height(0.0, 0.0), forest.height(-32.0, -32.0)]);
    let untidy = "\u{FEFF} 0 , 0 \r\n\r\n  \n-3.2e1,-32.0";
    for input in [untidy.as_bytes().to_vec(), untidy.encode_utf16().flat_map(u16::to_le_bytes).collect()] {
        assert_eq!(finish(command(&here, "height"), &input).out, printed);
    }
    assert_ne!(run(&here, "height --seed 7 --at 0,0 --at -32,-32"), printed);
}

#[test]
fn points_come_as_spreadsheets_save_them() {
    let here = folder("spreadsheets");
    let printed = run(&here, "height --at 1.5,2 --at -32,-7.25");
    for input in [
        "x,z\n1.5,2\n-32,-7.25\n",
        "X\tZ\r1.5\t2\r-32\t-7.25\r",
        "sep=;\r\nx;z;\r\n1,5;2;\r\n;;\r\n-32;-7,25;\r\n",
        "\"x\",\"z\"\n\"1,5\",\"2\"\n\"-32\",\"-7,25\",\n",
        "1.5   2\n-32 -7,25",
        "name,z,x\n\"camp, upper\",2,1.5\nlake,-7.25,-32",
    ] {
        assert_eq!(finish(command(&here, "height"), input.as_bytes()).out, printed, "{input:?}");
    }
}

#[test]
fn flags_come_as_people_type_them() {
    let request = |line: &str| Options::parse(line.split(' ').map(Into::into)).unwrap().request;
    for (time, hour) in [("19", 19.0), ("7pm", 19.0), ("7:30PM", 19.5), ("12am", 0.0), ("12:15pm", 12.25)] {
        assert_eq!(request(&format!("--time {time}")).hour, Some(hour));
    }
    assert_eq!(request("--weather Rain").weather, request("--weather rainy").weather);
    assert_eq!(request("map a.png --size 512x512").size, Some([512; 2]));
    // FNV-1a's published value for "foobar".
    assert_eq!(request("--seed FooBar").seed, Some(0xBF9C_F968));
    for line in ["land.hgt", "play land.hgt", "--time 9 land.hgt"] {
        assert_eq!(request(line).world.as_deref(), Some("land.hgt"));
    }
    let here = folder("typed");
    assert_eq!(run(&here, "help"), run(&here, "--help"));
    assert_eq!(run(&here, "height --world Island --at 5,5"), run(&here, "height --world island --at 5,5"));
}

#[test]
fn a_point_is_answered_before_the_next_is_sent() {
    let mut child = command(&folder("talk"), "height").spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut line = String::new();
    input.write_all(b"0,0\n").unwrap();
    BufReader::new(child.stdout.take().unwrap()).read_line(&mut line).unwrap();
    assert_near(number(&line), -1.574757, 1e-6);
    // Now nobody is reading, which must end it quietly.
    input.write_all(b"1,1\n").unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn place_and_probe_print_their_formats() {
    let here = folder("formats");
    let placed = run(&here, "place --chunk 0,0 --chunk 1,1");
    assert!(placed.starts_with("kind,variant,x,y,z,scale\n") && rows(&placed).iter().all(|row| row.len() == 6));
    assert_eq!(placed.lines().filter(|line| line.starts_with("cabin,0,55.162730")).count(), 1);
    let zone = r#"{ "flat_zones": [{ "id": "a \"camp\"", "center": [0, 0], "width": 9, "depth": 9, "height": 4.5 }] }"#;
    std::fs::write(here.join("camp.json"), zone).unwrap();
    let expected = r#"{"x":1,"z":-2.5,"height":4.5,"biome":"forest","band":"core_surface","flat_zone":"a \"camp\"","solid":[[-4000,4.5]],"sky_biome":null,"water":null,"flow":null,"trail":false,"normal":[0,1,0],"forest":0,"rock":0,"snow":0}"#;
    assert_eq!(run(&here, "probe --world camp.json --at 1,-2.5").trim(), expected);
    assert!(run(&here, "probe --world continents --at -265,-41.5").contains(r#""flat_zone":null,"solid":[[-256,"#));
}

#[test]
fn a_map_shows_water_forest_snow_and_cabins_where_they_are() {
    let here = folder("map");
    run(&here, "map map.png --at 0,0 --extent 400 --size 401");
    let map = Picture::open(&here.join("map.png"));
    let at = |x: i32, z: i32| <[u8; 3]>::try_from(&map.bytes[3 * ((z + 200) * 401 + x + 200) as usize..][..3]).unwrap();
    let [red, _, blue] = at(-12, 10);
    let [r, g, b] = at(27, 11);
    assert!(blue > red + 40 && g > r + 15 && g > b + 20, "{:?}", [r, g, b]);
    // The very top has a summit's mark on it.
    let [red, green, blue] = at(-156, -57);
    assert!(blue >= green && green >= red && blue > 190, "{:?}", [red, green, blue]);
    assert_eq!(at(55, 55), [255, 150, 40]);
}

#[test]
fn bad_input_gets_one_line_that_names_it_and_exit_2() {
    let here = folder("bad");
    std::fs::write(here.join("typo.json"), "{\n\"sead\": 1 }").unwrap();
    let long_line = vec![b'1'; 9000];
    let cases: &[(&str, &[u8], &str)] = &[
        ("--colour red", b"", "--colour"),
        ("hieght", b"", "\"height\""),
        ("height --at nan,0", b"", "nan"),
        ("height --at 0,10000001", b"", "10000001"),
        ("height --at 1,2,3", b"", "X,Z"),
        ("height --at", b"", "--at needs a value"),
        ("height --look 1,2", b"", "--look"),
        ("height --seed -1", b"", "--seed"),
        ("height --seed 4294967296", b"", "4294967295"),
        ("height", b"0,0\r\n\r\n1:2\r\n", "line 3"),
        ("height", b"east,north\n1,2", "line 1"),
        ("height", b"1,2,3", "X,Z"),
        ("height --seed 1.5", b"", "--seed"),
        ("shot a.png --time 13pm", b"", "--time"),
        ("map a.png --size 64x32", b"", "square"),
        ("height", b"inf,0", "inf"),
        ("height", b"\xFF\xFF,0", "line 1"),
        ("probe", &long_line, "4096"),
        ("place", b"", "--chunk"),
        ("place --chunk 0.5,1", b"", "whole number"),
        ("place --chunk 312501,0", b"", "312500"),
        ("shot", b"", "file"),
        ("shot a.png --size 0x10", b"", "--size"),
        ("shot a.png --time 24:00", b"", "--time"),
        ("shot a.png --look 0,91", b"", "--look"),
        ("shot a.png --weather snowy", b"", "rainy"),
        ("shot a.jpg", b"", ".png"),
        ("map a.png --size 8194", b"", "8193"),
        ("map a.png --at 9999999,0", b"", "edge"),
        ("map a.png b.png", b"", "b.png"),
        ("export a.png --range 5,5", b"", "--range"),
        ("export a.glb --size 5000", b"", "4097"),
        ("worlds iland", b"", "\"island\""),
        ("--world gone.json", b"", "gone.json"),
        ("--world typo.json", b"", "typo.json:2"),
    ];
    for (args, input, named) in cases {
        let ran = finish(command(&here, args), input);
        assert!(ran.code == 2 && ran.err.lines().count() == 1 && ran.err.contains(named), "{args}: {ran:?}");
    }
    assert_eq!(std::fs::read_dir(&here).unwrap().count(), 1);
}

#[test]
fn an_unwritable_output_gets_exit_1() {
    let ran = finish(command(&folder("unwritable"), "map no/such/folder.png"), b"");
    assert!(ran.code == 1 && ran.err.contains("cannot write no/such/folder.png"), "{ran:?}");
}

#[test]
#[cfg(target_os = "linux")]
fn with_no_display_it_says_what_works_without_one() {
    // The second names a local display that does not exist.
    for (args, display) in [("", ""), ("shot a.png", ""), ("shot a.png", "unix:4093")] {
        let mut command = command(&folder("no_display"), args);
        command.env("DISPLAY", display);
        let ran = finish(command, b"");
        assert!(
            ran.code == 1
                && ran.err.lines().count() == 1
                && ran.err.contains("display")
                && ran.err.contains("height, probe"),
            "{ran:?}"
        );
    }
}
