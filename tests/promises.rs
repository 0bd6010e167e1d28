//! What a release gave, every later one gives: the same land, and its files opened whole.
//! Each folder of `release/` was written by one released program; `release/record` says how. `release/record-wilds`
//! does the same for the wilds.

use crate::common::*;
use farwood::internals::formats::json::{self, Value};
use farwood::internals::game::Game;
use farwood::internals::game::save::Save;
use farwood::internals::game::settings::Settings;
use farwood::internals::scene::quality::LOW;
use farwood::internals::world::World;
use farwood::internals::world::landmark_search::landmarks_in;
use nanoserde::SerJson;
use std::fs;
use std::path::{Path, PathBuf};

/// Each release's commit, the worlds and imported maps recorded from it, and the season that its save opens in.
const RELEASES: [(&str, usize, &str); 3] =
    [("9d86139", 8 + 1, "summer"), ("7a38053", 10 + 4, "autumn"), ("d2c4826", 10 + 4, "spring")];

fn recorded(commit: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/release").join(commit)
}

fn text(commit: &str, file: &str) -> String {
    fs::read_to_string(recorded(commit).join(file)).unwrap()
}

/// The checksum that POSIX `cksum` prints: a CRC of the bytes and then of their count.
fn cksum(bytes: &[u8]) -> u32 {
    let count = bytes.len().to_le_bytes();
    let digits = count.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
    let shift = |crc: u32, _| if crc >> 31 == 1 { crc << 1 ^ 0x04C1_1DB7 } else { crc << 1 };
    !bytes.iter().chain(&count[..digits]).fold(0, |crc, &byte| (0..8).fold(crc ^ u32::from(byte) << 24, shift))
}

/// How many trees and cabins `place` has printed, and the checksum of their lines.
fn trees_and_cabins(placed: &str) -> [String; 3] {
    let kinds = ["pine,", "oak,", "birch,", "spruce,", "larch,", "beech,", "cabin,"];
    let large: String =
        placed.split_inclusive('\n').filter(|line| kinds.iter().any(|kind| line.starts_with(kind))).collect();
    let cabins = large.matches("cabin").count();
    [large.lines().count() - cabins, cabins, cksum(large.as_bytes()) as usize].map(|count| count.to_string())
}

#[test]
fn the_wilds_keep_their_heights_trees_cabins_and_landmarks() {
    let [heights, landmarks, placements] =
        ["heights.csv", "landmarks.csv", "placements.csv"].map(|file| text("wilds", file));
    assert_eq!(rows(&placements).len(), 3);
    for placement in rows(&placements) {
        let seed = placement[0];
        let ask = |command: &str| run(&recorded("wilds"), &format!("{command} --world wilds --seed {seed}"));
        let [heights, landmarks] =
            [&heights, &landmarks].map(|text| rows(text).into_iter().filter(|row| row[0] == seed).collect::<Vec<_>>());
        assert!(heights.len() > 100 && landmarks.len() > 40);

        let points: String = heights.iter().map(|row| format!(" --at {},{}", row[1], row[2])).collect();
        let expected: Vec<_> = heights.iter().map(|row| row[3]).collect();
        assert_eq!(ask(&format!("height{points}")).lines().collect::<Vec<_>>(), expected);

        let expected: Vec<_> = landmarks.iter().map(|row| &row[1..]).collect();
        assert_eq!(rows(&ask("landmarks --at 20000,20000 --extent 10000")), expected);

        let chunk = |metres: &str| (number(metres) / 32.0).floor();
        let chunks: String =
            landmarks.iter().map(|row| format!(" --chunk={},{}", chunk(row[3]), chunk(row[5]))).collect();
        assert_eq!(trees_and_cabins(&ask(&format!("place{chunks}"))), placement[1..]);
    }
}

#[test]
fn the_wilds_keep_their_trails() {
    let text = text("d2c4826", "trails.csv");
    let rows = rows(&text);
    for seed in &["42", "2026"][..sweep(1, 2)] {
        let rows: Vec<_> = rows.iter().filter(|row| row[0] == *seed).collect();
        assert!(["true", "false"].iter().all(|on| rows.iter().filter(|row| row[3] == *on).count() > 20));
        let points: String = rows.iter().map(|row| format!(" --at {},{}", row[1], row[2])).collect();
        let probed = run(&recorded("d2c4826"), &format!("probe --world wilds --seed {seed}{points}"));
        assert_eq!(probed.lines().count(), rows.len());
        for (line, row) in probed.lines().zip(rows) {
            let point = json::parse("probe", line.as_bytes()).unwrap();
            let [trail, height] = ["trail", "height"].map(|key| point.get(key).unwrap().print(0));
            assert_eq!((trail.as_str(), number(&height)), (row[3], number(row[4])), "{row:?}");
        }
    }
}

/// Whether an earlier release recorded just these lines for a built-in world, so that they are already checked.
fn is_repeat(commit: &str, file: &str, rows: &[Vec<&str>]) -> bool {
    let lines: String = rows.iter().map(|row| format!("\n{}", row.join(","))).collect();
    let mut earlier = RELEASES.iter().take_while(|release| release.0 != commit);
    WORLDS.contains(&rows[0][0]) && earlier.any(|release| text(release.0, file).contains(&format!("{lines}\n")))
}

#[test]
fn every_world_and_imported_map_keeps_its_heights() {
    for (commit, worlds, _) in RELEASES {
        let text = text(commit, "heights.csv");
        let rows = rows(&text);
        assert_eq!(rows.len(), worlds * 2 * 40);
        for rows in rows.chunk_by(|a, b| a[..2] == b[..2]).filter(|rows| !is_repeat(commit, "heights.csv", rows)) {
            let points: String = rows.iter().map(|row| format!(" --at {},{}", row[2], row[3])).collect();
            let flags = format!("--world {} --seed {}", rows[0][0], rows[0][1]);
            let found = run(&recorded(commit), &format!("height {flags}{points}"));
            let released: Vec<_> = rows.iter().map(|row| row[4]).collect();
            assert_eq!(found.lines().collect::<Vec<_>>(), released, "{commit} {flags}");
        }
    }
}

#[test]
fn every_world_and_imported_map_keeps_its_trees_and_cabins() {
    let chunks: String = (0..25 * 25).map(|n| format!(" --chunk={},{}", n % 25 - 12, n / 25 - 12)).collect();
    for (commit, worlds, _) in RELEASES {
        let text = text(commit, "placements.csv");
        let rows = rows(&text);
        assert_eq!(rows.len(), worlds * 2);
        let new = rows.chunks(1).filter(|rows| !is_repeat(commit, "placements.csv", rows));
        for row in new.flatten().step_by(sweep(9, 1)) {
            let placed = run(&recorded(commit), &format!("place --world {} --seed {}{chunks}", row[0], row[1]));
            assert_eq!(trees_and_cabins(&placed), row[2..], "{commit} {row:?}");
        }
    }
}

/// Checks that every key of a released file is written back with the value that it had.
fn assert_kept(released: &[u8], written: &str) {
    let Value::Object(entries) = json::parse("released", released).unwrap().value else { panic!() };
    let written = json::parse("written", written.as_bytes()).unwrap();
    assert!(entries.len() >= 8);
    for (key, node) in entries.iter().filter(|(key, _)| key != "version") {
        assert_eq!(written.get(key).unwrap().print(0), node.print(0), "{key}");
    }
}

#[test]
fn a_released_save_opens_whole() {
    for (commit, _, season) in RELEASES {
        let released = text(commit, "forest-42.json");
        let mut game = game(world("forest"), LOW, "--season winter");
        let save = parse::<Save>("save", released.as_bytes()).unwrap();
        let [x, ground, z, _] = save.raised[0];
        save.restore(&mut game);
        assert_eq!(game.season.name(), season);
        assert_kept(released.as_bytes(), &Save::of(&game).serialize_json());
        assert_eq!(game.world.height(x, z), ground, "the raised cabin's ground");
    }
}

#[test]
fn a_released_save_of_the_wilds_opens_on_the_ground_with_its_places_found() {
    let released = text("d2c4826", "wilds-2026.json");
    let save = parse::<Save>("save", released.as_bytes()).unwrap();
    let [x, y, z] = save.feet;
    let mut game = Game::new(World::open("wilds", Some(2026)).unwrap(), LOW);
    save.restore(&mut game);
    assert_kept(released.as_bytes(), &Save::of(&game).serialize_json());
    assert_near(game.world.height(x, z), y, 0.1);

    assert!(game.journey.waypoint.is_some() && game.journey.visited.keys().len() > 1);
    for &[x, z] in game.journey.visited.keys() {
        let mut landmarks = Vec::new();
        landmarks_in(&game.world, game.world.terrain.district_at([x, z].map(f64::from).into()), &mut landmarks);
        assert!(landmarks.iter().any(|landmark| landmark.key() == [x, z]), "nothing is at {x}, {z}");
    }
}

#[test]
fn released_settings_open_whole() {
    for (commit, ..) in RELEASES {
        let released = text(commit, "settings.json").into_bytes();
        assert_kept(&released, &parse::<Settings>("settings", &released).unwrap().serialize_json());
    }
}

#[test]
fn an_export_is_written_as_each_release_wrote_it_and_may_replace_that() {
    for (commit, ..) in RELEASES {
        let here = folder("released-export");
        for name in ["land.png", "land.json"] {
            fs::copy(recorded(commit).join(name), here.join(name)).unwrap();
        }
        run(&here, "export land.png --world island --at 40,-60 --extent 512 --size 33");
        let [ours, theirs] = [here, recorded(commit)].map(|folder| Picture::open(&folder.join("land.png")).bytes);
        assert_eq!(ours, theirs);
    }
}
