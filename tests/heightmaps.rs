//! Heightmaps out and in. `.ci/run` passes a `.glb` through the glTF validator.

use crate::common::*;
use farwood::World;
use glam::Vec3;
use png::{BitDepth, ColorType};
use std::fs;
use std::path::Path;

fn open(path: &Path) -> Result<World, farwood::Error> {
    World::open(path.to_str().unwrap(), None)
}

fn write_png(path: &Path, [width, height]: [u32; 2], color: ColorType, depth: BitDepth, bytes: &[u8]) {
    let mut encoder = png::Encoder::new(fs::File::create(path).unwrap(), width, height);
    encoder.set_color(color);
    encoder.set_depth(depth);
    if color == ColorType::Indexed {
        encoder.set_palette((0..=255).rev().flat_map(|grey| [grey; 3]).collect::<Vec<u8>>());
    }
    encoder.write_header().unwrap().write_image_data(bytes).unwrap();
}

/// A world of one image at a metre a pixel, whose heights are its values over 100.
fn walk(folder: &Path, file: &str, extent: usize, more: &str) -> Result<World, farwood::Error> {
    let pass = format!(r#"{{ "pass": "image", "file": "{file}", "range": [0, 655.35] {more} }}"#);
    fs::write(
        folder.join("walk.json"),
        format!(r#"{{ "terrain": {{ "kind": "passes", "extent": {extent}, "passes": [{pass}] }} }}"#),
    )
    .unwrap();
    open(&folder.join("walk.json"))
}

#[test]
fn an_export_loads_back_within_one_step() {
    let here = folder("round_trip");
    for (name, file) in [("forest", "a.png"), ("island", "b.r16"), ("continents", "c.png"), ("canyons", "d.raw")] {
        run(&here, &format!("export {file} --world {name} --seed 5 --at 100,60 --extent 192 --size 97"));
        let points: Vec<_> =
            (0..97 * 97).map(|n| [f64::from(4 + 2 * (n % 97)), f64::from(2 * (n / 97) - 36)]).collect();
        let before = World::open(name, Some(5)).unwrap().heights(&points).unwrap();
        let after = open(&here.join(file).with_extension("json")).unwrap().heights(&points).unwrap();
        let step =
            (before.iter().fold(f64::MIN, |a, &b| a.max(b)) - before.iter().fold(f64::MAX, |a, &b| a.min(b))) / 65535.0;
        before.iter().zip(after).for_each(|(&before, after)| assert_near(after, before, step));
    }
}

#[test]
fn tiles_with_one_range_share_their_edge_and_row_0_is_north() {
    let here = folder("tiles");
    run(&here, "export west.r16 --at 0,0 --extent 64 --size 65 --range -20,80");
    run(&here, "export east.png --at 64,0 --extent 64 --size 65 --range -20,80");
    let west: Vec<u16> =
        fs::read(here.join("west.r16")).unwrap().chunks(2).map(|b| u16::from_le_bytes([b[0], b[1]])).collect();
    let east: Vec<u16> =
        Picture::open(&here.join("east.png")).bytes.chunks(2).map(|b| u16::from_be_bytes([b[0], b[1]])).collect();
    assert!(west.len() == 65 * 65 && (0..65).all(|row| west[row * 65 + 64] == east[row * 65]));
    // The vectors have 1.961135 m at -32,-32.
    assert_eq!(west[0], ((1.961135 + 20.0) / 100.0 * 65535.0_f64).round() as u16);
}

#[test]
fn export_overwrites_only_a_json_file_of_its_own() {
    let here = folder("overwrite");
    run(&here, "export a.png --size 9");
    run(&here, "export a.png --size 5");
    let edited = fs::read_to_string(here.join("a.json")).unwrap().replace("\"seed\": 42", "\"seed\": 43");
    for text in [edited.as_str(), "{ \"mine\": true }", "not even JSON"] {
        fs::write(here.join("a.json"), text).unwrap();
        let ran = finish(command(&here, "export a.png --size 7"), b"");
        assert!(ran.code == 2 && ran.err.contains("a.json"), "{ran:?}");
        assert!(
            fs::read_to_string(here.join("a.json")).unwrap() == text && Picture::open(&here.join("a.png")).width == 5
        );
    }
}

#[test]
fn no_command_writes_over_a_file_that_its_world_reads() {
    let here = folder("sources");
    run(&here, "export land.png --size 17");
    fs::create_dir(here.join("sub")).unwrap();
    let before = ["land.png", "land.json"].map(|name| fs::read(here.join(name)).unwrap());
    let mut lines = vec![
        "map land.png --world land.png",
        "shot ./land.png --world land.json",
        "export sub/../land.png --world land.png",
        "export land.raw --world land.json",
    ];
    #[cfg(unix)]
    lines.extend(
        std::os::unix::fs::symlink("..", here.join("sub/up")).map(|()| "map sub/up/land.png --world land.json"),
    );
    for line in lines {
        let ran = finish(command(&here, line), b"");
        assert!(ran.code == 2 && ran.err.contains("is read by this world"), "{line}: {ran:?}");
    }
    assert!(before == ["land.png", "land.json"].map(|name| fs::read(here.join(name)).unwrap()));
}

#[test]
fn every_sort_of_png_reads_alike() {
    let here = folder("sorts");
    let greys = [0_u8, 60, 120, 180, 240, 255];
    use {BitDepth::*, ColorType::*};
    let sorts = [(Grayscale, 1), (GrayscaleAlpha, 2), (Rgb, 3), (Rgba, 4)];
    for (color, channels, depth) in
        sorts.into_iter().flat_map(|(color, n)| [(color, n, Eight), (color, n, Sixteen)]).chain([(Indexed, 1, Eight)])
    {
        let pixel = |grey: u8| {
            (0..channels).map(move |c| {
                if color == Indexed {
                    !grey
                } else if channels % 2 == 0 && c == channels - 1 {
                    9
                } else {
                    grey
                }
            })
        };
        let bytes: Vec<u8> =
            greys.into_iter().flat_map(pixel).flat_map(|byte| vec![byte; depth as usize / 8]).collect();
        write_png(&here.join("map.png"), [3, 2], color, depth, &bytes);
        let world = walk(&here, "map.png", 2, "").unwrap();
        for (n, grey) in greys.into_iter().enumerate() {
            let height = world.height((n % 3) as f64 - 1.0, (n / 3) as f64 - 0.5).unwrap();
            assert_near(height, f64::from(grey) * 2.57, if depth == Eight { 1.29 } else { 1e-4 });
        }
        assert!(open(&here.join("map.png")).is_ok());
    }
}

#[test]
fn sixteen_bits_stay_sixteen_and_eight_do_not_terrace() {
    let here = folder("depth");
    fs::write(here.join("fine.raw"), [1000_u16, 1001, 1002, 1003, 1004, 1005].map(u16::to_le_bytes).concat()).unwrap();
    assert_near(walk(&here, "fine.raw", 2, r#", "width": 3"#).unwrap().height(0.0, 0.5).unwrap(), 10.04, 1e-5);

    // One step of 2.57 m every 10 pixels should read as an even slope.
    write_png(
        &here.join("ramp.png"),
        [201, 8],
        ColorType::Grayscale,
        BitDepth::Eight,
        &(0..201 * 8).map(|n| (n % 201 / 10) as u8).collect::<Vec<_>>(),
    );
    let ramp = walk(&here, "ramp.png", 200, "").unwrap();
    (-60..60)
        .map(f64::from)
        .for_each(|x| assert_near(ramp.height(x + 1.0, 0.0).unwrap() - ramp.height(x, 0.0).unwrap(), 0.257, 0.03));
}

#[test]
fn bad_images_are_refused_by_name() {
    let here = folder("bad_images");
    write_png(&here.join("wide.png"), [32769, 2], ColorType::Grayscale, BitDepth::Eight, &[0; 2 * 32769]);
    write_png(
        &here.join("cut.png"),
        [99, 99],
        ColorType::Grayscale,
        BitDepth::Eight,
        &(0..99 * 99).map(|n| (n * n % 251) as u8).collect::<Vec<_>>(),
    );
    fs::write(here.join("cut.png"), &fs::read(here.join("cut.png")).unwrap()[..120]).unwrap();
    for (file, bytes) in [("text.png", &b"hello"[..]), ("odd.r16", &[0; 10]), ("empty.raw", &[])] {
        fs::write(here.join(file), bytes).unwrap();
    }
    for (file, cause) in [
        ("wide.png", "32769x2"),
        ("cut.png", "cannot read"),
        ("text.png", "cannot read"),
        ("odd.r16", "width"),
        ("empty.raw", "empty"),
        ("gone.png", "cannot read"),
    ] {
        let ran = finish(command(&here, &format!("height --at 0,0 --world {file}")), b"");
        assert!(ran.code == 2 && ran.err.contains(file) && ran.err.contains(cause), "{ran:?}");
    }
}

/// A model's JSON, and the positions and normals of its terrain, which are its first two arrays.
fn open_glb(path: &Path, side: usize) -> (String, [Vec<Vec3>; 2]) {
    let bytes = fs::read(path).unwrap();
    let length = u32::from_le_bytes(bytes[12..16].try_into().unwrap()) as usize;
    let floats: Vec<f32> = bytes[28 + length..].chunks(4).map(|b| f32::from_le_bytes(b.try_into().unwrap())).collect();
    let array = |n: usize| floats.chunks(3).skip(n * side * side).take(side * side).map(Vec3::from_slice).collect();
    (String::from_utf8(bytes[20..20 + length].into()).unwrap(), [0, 1].map(array))
}

#[test]
fn a_glb_s_trees_stand_on_its_triangles_and_tiles_share_their_normals() {
    let here = folder("glb_tiles");
    run(&here, "export west.glb --world mountains --at 0,0 --extent 1000 --size 17");
    run(&here, "export east.glb --world mountains --at 1000,0 --extent 1000 --size 17");
    let (text, [corners, west]) = open_glb(&here.join("west.glb"), 17);
    let (_, [_, east]) = open_glb(&here.join("east.glb"), 17);
    assert!((0..17).all(|row| west[row * 17 + 16].distance(east[row * 17]) < 1e-6));
    let places =
        text.split("\"translation\":[").skip(3).map(|rest| rest.split([',', ']']).take(3).map(|v| number(v) as f32));
    let feet: Vec<_> = places.map(|place| Vec3::from_slice(&place.collect::<Vec<_>>())).collect();
    assert!(feet.len() > 500);
    for foot in feet {
        let cell = (foot + 500.0) / 62.5;
        let first = cell.z as usize * 17 + cell.x as usize;
        let [a, b, c] = [0, 18, if cell.x.fract() > cell.z.fract() { 1 } else { 17 }].map(|on| corners[first + on]);
        assert!((foot - a).dot((b - a).cross(c - a).normalize()).abs() < 0.01, "{foot}");
    }
}

#[test]
fn a_glb_holds_terrain_trees_and_cabins() {
    let here = folder("glb");
    run(&here, "export a.glb --at 32,32 --extent 128 --size 33");
    let bytes = fs::read(here.join("a.glb")).unwrap();
    let word = |at: usize| u32::from_le_bytes(bytes[at..at + 4].try_into().unwrap()) as usize;
    assert_eq!((&bytes[..4], word(8)), (&b"glTF"[..], bytes.len()));
    let text = std::str::from_utf8(&bytes[20..20 + word(12)]).unwrap();
    assert!(
        ["terrain", "water", "pine", "oak", "birch", "NORMAL", "COLOR_0"]
            .iter()
            .all(|name| text.contains(&format!("\"{name}\"")))
    );
    // The cabin at 55.16273, 54.808666, measured from the region's centre.
    assert!(text.contains(r#""translation":[23.162730"#));
}

#[test]
fn masks_agree_with_probe_on_the_heightmap_s_grid() {
    let here = folder("masks");
    let mut seen = [[false; 2]; 5];
    // Round a hut, and out to the peaks.
    for ([x, z], step) in [([23000.0, 34360.0], 1.0), ([23000.0, 34360.0], 100.0)] {
        run(&here, &format!("export a.png --masks --world wilds --at {x},{z} --extent {} --size 81", 80.0 * step));
        let point = |n: i32| format!("{},{}\n", x + f64::from(n % 81 - 40) * step, z + f64::from(n / 81 - 40) * step);
        fs::write(here.join("points"), (0..81 * 81).map(point).collect::<String>()).unwrap();
        let probed =
            command(&here, "probe --world wilds").stdin(fs::File::open(here.join("points")).unwrap()).output().unwrap();
        for (name, seen) in ["water", "trail", "forest", "rock", "snow"].into_iter().zip(&mut seen) {
            let mask = image::open(here.join(format!("a-{name}.png"))).unwrap().into_luma8();
            assert_eq!(mask.dimensions(), (81, 81));
            for (line, &byte) in String::from_utf8_lossy(&probed.stdout).lines().zip(mask.iter()) {
                let share = match line.split_once(&format!("\"{name}\":")).unwrap().1.split([',', '}']).next().unwrap()
                {
                    "null" | "false" => 0.0,
                    _ if ["water", "trail"].contains(&name) => 1.0,
                    share => number(share),
                };
                assert_near(byte.into(), 255.0 * share, 0.501);
                seen[usize::from(byte > 127)] = true;
            }
        }
    }
    assert_eq!(seen, [[true; 2]; 5]);
}

#[test]
fn the_library_gives_the_commands_landmarks_and_rotations() {
    let here = folder("library");
    let world = farwood::World::open("wilds", None).unwrap();
    let places = world.landmarks([23000.0, 34000.0], 3000.0).unwrap();
    let listed: String =
        places.iter().map(|at| format!("{},{},{},{},{}\n", at.kind, at.name, at.x, at.y, at.z)).collect();
    assert!(
        places.len() > 3 && run(&here, "landmarks --world wilds --at 23000,34000 --extent 3000").ends_with(&listed)
    );
    assert!([0.0, f64::NAN, 1e6].iter().all(|&extent| world.landmarks([0.0; 2], extent).is_err()));
    assert!(world.landmarks([f64::NAN, 0.0], 9.0).is_err() && world.probe(2e7, 0.0).is_err());

    let text = run(&here, "place --rotation --world wilds --chunk 718,1073");
    let printed = text.lines().skip(1).map(|line| number(line.rsplit(',').next().unwrap()));
    assert!(text.starts_with("kind,variant,x,y,z,scale,rotation\n"));
    assert!(printed.eq(world.place(718, 1073).unwrap().iter().map(farwood::Thing::rotation)));
}
