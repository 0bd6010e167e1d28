//! World files as people write them, and as they get them wrong.

use crate::common::*;
use farwood::internals::math::Rng;
use farwood::internals::world::World;
use farwood::internals::world::file::BUILT_IN;
use farwood::internals::world::stream::chunks::Chunk;

#[test]
fn a_printed_world_gives_the_released_heights() {
    let here = folder("printed");
    for name in WORLDS.into_iter().filter(|&name| name != "wilds") {
        std::fs::write(here.join("mine.json"), run(&here, &format!("worlds {name}"))).unwrap();
        let printed = World::open(here.join("mine.json").to_str().unwrap(), None).unwrap();
        let mut released = rows(include_str!("release/7a38053/heights.csv"));
        released.retain(|row| row[..2] == [name, "42"]);
        assert_eq!(released.len(), 40);
        released.iter().for_each(|row| assert_eq!(printed.height(number(row[2]), number(row[3])), number(row[4])));
    }
}

#[test]
fn untidy_files_give_the_same_world() {
    let clean = "{\n\"base\": \"forest\",\n\"seed\": 7,\n\"terrain\": { \"mountains\": { \"height\": 1000 } }\n}";
    let wide = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
    let marked = format!("\u{FEFF}{clean}");
    let forms = [
        marked.clone().into_bytes(),
        wide(&marked, u16::to_le_bytes),
        wide(&marked, u16::to_be_bytes),
        wide(clean, u16::to_le_bytes),
        clean.replace('\n', " // note\r\n").into_bytes(),
        clean.replace('\n', " /* a\nb */\r").into_bytes(),
        clean.replace(" }", ", }").replace("\n}", ",}\n\n").into_bytes(),
        clean.replace("1000", "1e+3").replace('7', "7.0").replace("seed", r"s\u0065ed").into_bytes(),
    ];
    let expected = world_of(clean).height(300.0, 300.0);
    assert_ne!(expected, world_of(r#"{"base": "forest", "seed": 7}"#).height(300.0, 300.0));
    for form in forms {
        assert_eq!(try_world(form).unwrap().height(300.0, 300.0), expected);
    }
}

#[test]
fn a_mistake_names_its_file_line_and_key() {
    let passes = |list: &str| format!(r#""base": "hills", "terrain": {{ "size": 8193, "passes": [{list}] }}"#);
    let cases = [
        (r#""sead": 7"#.into(), r#"unknown key "sead"; did you mean "seed"?"#),
        (
            r#""terrain": { "base": { "octave": 3 } }"#.into(),
            r#"terrain.base: unknown key "octave"; did you mean "octaves"?"#,
        ),
        (r#""seed": 1, "seed": 2"#.into(), r#"repeated key, first given on line 3 (at key "seed")"#),
        (r#""seed": "seven""#.into(), r#"seed: expected a whole number from 0 to 4294967295, found "seven""#),
        (r#""seed": 7.5"#.into(), "seed: expected a whole number"),
        (r#""water_level": 1e99"#.into(), "water_level: expected a number from -4000 to 12000, found 1e99"),
        (r#""water_level": NaN"#.into(), r#"not a finite number (at key "water_level")"#),
        (r#""zz": [1, 2"#.into(), r#"(at key "zz")"#),
        (r#""zz": "#.into(), r#"(at key "zz")"#),
        (r#""base": "forrest""#.into(), r#"base: unknown world "forrest"; did you mean "forest"?"#),
        (r#""version": 2, "new": 1"#.into(), "version: this Farwood reads up to version 1"),
        (r#""altitude": { "snow": 5 }"#.into(), "altitude.snow: must lie above alpine"),
        (
            r#""flat_zones": [{ "id": "a", "center": [0, 0], "width": 1 }]"#.into(),
            "flat_zones[0].depth: this key is missing",
        ),
        (
            r#""flat_zones": [{ "id": "a", "centre": [0, 0], "width": 1, "depth": 1 }]"#.into(),
            r#"did you mean "center"?"#,
        ),
        (format!(r#""deep": {}"#, "[".repeat(99)), "nested deeper than the limit of 16"),
        (
            passes(r#"{ "pass": "image", "file": "gone.png" }"#),
            "terrain.passes[0].file: cannot read the image gone.png",
        ),
        (passes(r#"{ "pass": "fualts", "iterations": 5 }"#), r#"did you mean "faults"?"#),
        (passes(r#"{ "pass": "faults", "iterations": 20001 }"#), "iterations: expected a whole number from 1 to 20000"),
        (passes(r#"{ "pass": "smooth", "iterations": 20000 }"#), "past the limit of 4e9"),
        (passes(&r#"{ "pass": "perlin" },"#.repeat(33)), "expected a list of at most 32"),
        (passes("").replace("8193", "8194"), "terrain.size: expected a whole number from 2 to 8193"),
    ];
    for (line, expected) in cases {
        let message = try_world(format!("// a world\n{{\n{line} }}")).err().unwrap();
        assert!(message.starts_with("test.json:3: ") && message.contains(expected), "{message}");
    }
    assert!(try_world("{\n\"seed\": 4").err().unwrap().starts_with("test.json:2: the file is cut off"));
    assert_eq!(
        try_world(b"{\n// caf\xE9\n\"about\": \"\x80 caf\xE9\" }").unwrap().tree.get("about").unwrap().print(0),
        "\"€ café\""
    );
    assert!(try_world(b"{\0\n\0\0\xD8}\0").err().unwrap().starts_with("test.json:2: this is broken UTF-16"));
    assert!(try_world(" ".repeat(1 << 23)).err().unwrap().contains("limit of 4194304 bytes"));
}

#[test]
fn mutated_files_never_panic_or_hang() {
    const NUMBERS: [&str; 12] = ["0", "-1", "1", "2", "0.0001", "0.95", "10", "1000", "-4000", "1e7", "null", "[]"];
    let mut rng = Rng(2);
    let mut outcomes = [0; 2];
    let mut chunk = farwood::internals::world::stream::chunks::Chunk::default();
    for (_, text) in BUILT_IN.iter().cycle().take(sweep(400, 1600)) {
        // Small maps, to be quick.
        let mut text =
            ["513", "641", "769", "1025"].iter().fold(text.to_string(), |text, size| text.replace(size, "17"));
        let at = (rng.unit() * text.len() as f64) as usize;
        match rng.below(6) {
            0 => text.truncate(at),
            1 => text.replace_range(at..at + 1, ["\"", "{", "]", ",", "\\", "/*", "", "\0"][usize::from(rng.below(8))]),
            _ => {
                let Some(start) = text[at..].find(|c: char| c.is_ascii_digit()).map(|skip| at + skip) else { continue };
                let length = text[start..].find(|c: char| !c.is_ascii_digit() && c != '.').unwrap();
                text.replace_range(start..start + length, NUMBERS[usize::from(rng.below(12))]);
            }
        }
        let opened = try_world(&text);
        outcomes[usize::from(opened.is_ok())] += 1;
        match opened {
            Ok(world) => {
                chunk.build(&world, [1, 1]);
                assert!(
                    chunk.tile.range.iter().all(|height| height.is_finite())
                        && chunk.things().all(|t| (t.y + t.scale).is_finite()),
                    "{text}"
                );
                let column = world.caves().map(|caves| caves.column(9e6, -9e6, world.height(9e6, -9e6)));
                assert!(column.is_none_or(|column| !column.solid_spans().is_empty()));
            }
            Err(message) => assert!(message.starts_with("test.json:") && !message.contains('\n'), "{message}"),
        }
    }
    assert!(outcomes.iter().all(|&count| count > sweep(75, 300)), "{outcomes:?}");
}

#[test]
fn a_world_plants_only_the_species_that_it_lists() {
    let planted = |text: &str| {
        let world = world_of(text);
        let mut chunk = Chunk::default();
        let mut kinds = std::collections::BTreeSet::new();
        for n in 0..16 {
            chunk.build(&world, [n % 4 - 2, n / 4 - 2]);
            let is_plain = |tree: &farwood::Thing| tree.kind.is_tree() && tree.variant < 4 && tree.y < 8.0;
            kinds.extend(chunk.large.iter().filter(is_plain).map(|tree| tree.kind.name()));
        }
        (Vec::from_iter(kinds).join(" "), world.tree_style.row)
    };
    let trees = |keys: &str| planted(&format!(r#"{{ "growth": {{ "trees": {{ {keys} }} }} }}"#));
    assert_eq!(trees(""), ("birch oak pine".into(), 0));
    assert_eq!(trees(r#""species": ["birch"]"#), ("birch".into(), 0));
    assert_eq!(trees(r#""species": ["larch", "oak"]"#), ("larch oak".into(), 1));
    assert_eq!(trees(r#""species": ["beech"], "planting": "mixed""#), ("beech".into(), 1));
    for (species, cause) in [("[]", "one or more"), (r#"["larsh"]"#, "larch")] {
        let refusal = try_world(format!(r#"{{ "growth": {{ "trees": {{ "species": {species} }} }} }}"#)).err().unwrap();
        assert!(refusal.contains(cause), "{refusal}");
    }
}
