//! Erosion, rivers, lakes and tarns.

use crate::common::*;
use farwood::internals::game::player::Controls;
use farwood::internals::math::Rng;
use farwood::internals::scene::quality::LOW;
use farwood::internals::terrain::map::Map;
use farwood::internals::terrain::water::channels::Reach;
use farwood::internals::terrain::{HeightSource, chunk_of};
use farwood::internals::world::World;
use farwood::internals::world::place::start;
use farwood::internals::world::stream::chunks::Chunk;
use glam::{DVec2, Vec3Swizzles};
use std::collections::HashSet;

const ROUGH: &str = r#"{ "pass": "fbm", "amplitude": 300, "frequency": 4, "octaves": 7, "persistence": 0.6 },
    { "pass": "stretch", "range": [20, 260] }, { "pass": "coast" }"#;

fn island(seed: u32, size: usize, more: &str, rivers: &str) -> World {
    let terrain = format!(r#"{{ "size": {size}, "extent": 2000, "rivers": {rivers}, "passes": [{ROUGH} {more}] }}"#);
    world_of(&format!(r#"{{ "base": "hills", "seed": {seed}, "terrain": {terrain} }}"#))
}

fn map(world: &World) -> &Map {
    let HeightSource::Map(map) = &world.terrain.source else { panic!() };
    map
}

/// Worlds with rivers, eroded and not, and with fine and coarse cells.
fn watered() -> impl Iterator<Item = World> {
    let cases = [(1, 257, true), (2, 200, false), (3, 97, true), (4, 300, true), (5, 64, false)].into_iter();
    cases.map(|(seed, size, eroded)| island(seed, size, if eroded { r#", { "pass": "erode" }"# } else { "" }, "{}"))
}

/// Each reach, with its ends as places in the world.
fn reaches(world: &World) -> impl Iterator<Item = (Reach, [DVec2; 2])> {
    let all = &map(world).rivers.as_ref().unwrap().channels.reaches;
    assert!(all.len() > 30);
    all.iter()
        .map(|&reach| (reach, [reach.from, reach.to].map(|end| end.xz().as_dvec2() - map(world).bounds.extent / 2.0)))
}

fn surface(world: &World, at: DVec2) -> Option<f64> {
    world.water(at.x, at.y, world.height(at.x, at.y))
}

#[test]
fn rivers_hold_water_that_never_rises_downstream() {
    for world in watered() {
        for (reach, [from, to]) in reaches(&world) {
            let [upper, lower] = [from, to].map(|at| surface(&world, at).unwrap_or_else(|| panic!("dry at {at}")));
            assert!(reach.to.y <= reach.from.y && lower < upper + 0.02, "{upper} to {lower} at {from}");
        }
    }
}

#[test]
fn every_river_ends_in_a_lake_or_the_sea_and_none_narrows() {
    for world in watered() {
        let key = |at: DVec2| (at * 50.0).round().as_ivec2();
        let starts: std::collections::HashMap<_, _> =
            reaches(&world).map(|(reach, [from, _])| (key(from), reach.half_width)).collect();
        for (reach, [_, to]) in reaches(&world) {
            match starts.get(&key(to)) {
                Some(&next) => assert!(next >= reach.half_width),
                None => {
                    let still = |at: DVec2| {
                        world.height(at.x, at.y) < 0.0
                            || map(&world).rivers.as_ref().unwrap().lake(at + 1000.0).is_some()
                    };
                    assert!(
                        (0..9).any(|n| still(to + DVec2::new(f64::from(n % 3 - 1), f64::from(n / 3 - 1)) * 4.0)),
                        "it ends at {to}"
                    );
                }
            }
        }
    }
}

/// Walks the still water round a point, on a grid. Returns how many steps it has, and how many of them end in a drop.
fn survey(world: &World, start: DVec2, step: f64) -> [usize; 2] {
    let level = surface(world, start).unwrap();
    let mut open = vec![[0, 0]];
    let mut seen = HashSet::from([[0, 0]]);
    let mut drops = 0;
    while let Some([i, j]) = open.pop() {
        for next in [[i + 1, j], [i - 1, j], [i, j + 1], [i, j - 1]].into_iter().filter(|&next| seen.insert(next)) {
            let at = start + DVec2::from(next.map(f64::from)) * step;
            let height = world.height(at.x, at.y);
            match world.terrain.water([at.x, height, at.y], 0.0) {
                water if water.flow != [0.0; 2] => {}
                water if water.depth > 0.0 && (height + water.depth - level).abs() < 1e-6 => open.push(next),
                _ => drops += usize::from(height < level - 0.5),
            }
        }
    }
    [seen.len(), drops]
}

fn lakes(world: &World, reach: f64, tries: usize) -> impl Iterator<Item = DVec2> {
    let mut rng = Rng(16);
    let places = (0..tries).map(move |_| DVec2::new(rng.range(-reach, reach), rng.range(-reach, reach)));
    places.filter(|at| {
        let water = world.terrain.water([at.x, world.height(at.x, at.y), at.y], 0.0);
        water.depth > 1.5 && water.flow == [0.0; 2]
    })
}

#[test]
fn a_lake_is_level_and_held_by_its_shore() {
    let mut count = 0;
    for world in watered().chain([world("volcano"), world("glens")]) {
        for at in lakes(&world, 1000.0, 3000).take(4) {
            let [steps, drops] = survey(&world, at, 2.0);
            assert!(drops * 200 <= steps, "{drops} of {steps} round {at} in {}", world.spec.seed);
            count += 1;
        }
    }
    assert!(count >= 12, "{count}");
}

#[test]
fn erosion_leaves_under_a_fifth_of_the_pits_and_keeps_the_summit() {
    for (seed, size) in [(1, 257), (2, 129), (3, 400), (4, 60)] {
        let [before, after] = ["", r#", { "pass": "erode" }"#].map(|more| {
            let world = island(seed, size, more, "null");
            let along = |n: usize| 2000.0 * (n as f64 / (size - 1) as f64 - 0.5);
            let heights: Vec<_> =
                world.heights_along((0..size * size).map(|n| [along(n % size), along(n / size)])).collect();
            let is_pit = |&at: &usize| {
                [1, size - 1, size, size + 1]
                    .iter()
                    .all(|step| heights[at - step].min(heights[at + step]) > heights[at])
            };
            let pits = (size + 1..size * size - size - 1).filter(|&at| heights[at] > 1.0).filter(is_pit).count();
            (pits, heights.into_iter().fold(0.0, f64::max))
        });
        assert!(before.0 > 15 && 5 * after.0 < before.0, "{before:?} {after:?}");
        assert_near(after.1, before.1, 0.1 * before.1);
    }
}

#[test]
fn flat_tiny_and_thin_maps_survive() {
    for size in ["2", "3", "[2, 200]", "[200, 3]", "130"] {
        for height in [-5.0_f64, 0.0, 30.0] {
            let passes = format!(r#"[{{ "pass": "clamp", "range": [{height}, 99] }}, {{ "pass": "erode" }}]"#);
            let world = world_of(&format!(
                r#"{{ "base": "hills", "terrain": {{ "size": {size}, "rivers": {{}}, "passes": {passes} }} }}"#
            ));
            assert_near(world.height(0.0, 0.0), height.max(0.0), 6.0);
            assert!(start::find(&world).at.iter().all(|v| v.is_finite()));
        }
    }
}

#[test]
fn nothing_grows_in_rivers_or_lakes() {
    let world = world("glens");
    let mut chunk = Chunk::default();
    let mut things = 0;
    for at in reaches(&world).step_by(150).map(|(_, [from, _])| from).chain(lakes(&world, 2500.0, 300)) {
        chunk.build(&world, chunk_of(at.x, at.y));
        for thing in chunk.things() {
            // A river stone stands at the water's surface.
            let expected = (thing.kind == farwood::Kind::RiverStone).then_some(thing.y);
            let found = surface(&world, DVec2::new(thing.x, thing.z));
            assert!(found.is_some() == expected.is_some(), "{thing:?}");
            assert_near(found.unwrap_or(0.0), expected.unwrap_or(0.0), 0.3);
            things += 1;
        }
    }
    assert!(things > 10_000);
}

#[test]
fn the_new_worlds_start_by_running_water_and_a_walker_swims_in_the_crater() {
    for (name, seed) in [("glens", 42), ("glens", 7), ("volcano", 42), ("volcano", 7)] {
        let world = World::open(name, Some(seed)).unwrap();
        let at = DVec2::from(start::find(&world).at);
        assert!(
            surface(&world, at).is_none()
                && reaches(&world).any(|(reach, [from, _])| from.distance(at) < f64::from(reach.half_width) + 12.0)
        );
    }
    let mut game = game(world("volcano"), LOW, "--at 0,0");
    let level = surface(&game.world, DVec2::ZERO).unwrap();
    (0..40).for_each(|_| game.simulate(&Controls { walk: DVec2::Y, ..Controls::default() }, 0.25));
    assert!(level > 200.0 && game.world.height(0.0, 0.0) < level - 5.0);
    assert_near(game.player.eye().y, level + 0.45, 0.01);
    assert_near(game.player.feet.xz().length(), 18.0, 0.5);
}

#[test]
fn tarns_are_held_above_the_trees_whatever_the_order_of_asking() {
    let land = world("continents");
    let mut rng = Rng(2);
    let places = (0..60_000).map(|_| DVec2::new(rng.range(-3e4, 3e4), rng.range(-3e4, 3e4)));
    let high: Vec<_> =
        places.filter(|at| land.height(at.x, at.y) > land.spec.altitude.tree_limit()).take(2500).collect();
    // Neighbours are asked together, so that each square is flooded once on the way there and once on the way back.
    let mut order: Vec<_> = (0..high.len()).collect();
    order.sort_by_key(|&n| (high[n] / 2560.0).floor().as_ivec2().to_array());
    let mut levels = vec![None; high.len()];
    order.iter().for_each(|&n| levels[n] = surface(&land, high[n]));
    let other = world("continents");
    assert!(order.iter().rev().all(|&n| surface(&other, high[n]) == levels[n]));
    let wet: Vec<_> = high.iter().zip(&levels).filter(|(_, level)| level.is_some()).collect();
    // Closed basins hold 5 to 15% of high ground.
    assert!((0.05..0.15).contains(&(wet.len() as f64 / high.len() as f64)), "{} of {}", wet.len(), high.len());
    for (&at, _) in wet.into_iter().take(12) {
        let [steps, drops] = survey(&land, at, 4.0);
        assert!(drops * 200 <= steps, "{drops} of {steps} round {at}");
    }
}

#[test]
fn probe_map_and_glb_show_a_high_lake() {
    let here = folder("high_lake");
    let probed = run(&here, "probe --world volcano --at 0,0 --at 2399,2399 --at 0,640");
    let water: Vec<_> =
        probed.lines().map(|line| line.split("\"water\":").nth(1).unwrap().split(',').next().unwrap()).collect();
    assert!(number(water[0]) > 200.0 && water[1] == "0" && water[2] == "null", "{water:?}");
    for style in ["relief", "bands"] {
        run(&here, &format!("map map.png --world volcano --size 65 --style {style}"));
        assert_eq!(
            Picture::open(&here.join("map.png")).share([0.49, 0.49, 0.52, 0.52], |[red, _, blue]| blue > red + 30.0),
            1.0
        );
    }
    run(&here, "export lake.glb --world volcano --extent 64 --size 9");
    let model = String::from_utf8_lossy(&std::fs::read(here.join("lake.glb")).unwrap()).into_owned();
    assert!(model.contains("\"inland water\"") && model.contains(&format!("[-32, {}", &water[0][..5])));
}

#[test]
fn a_coast_is_ragged_and_a_caldera_s_slopes_settle_where_they_are_told() {
    let flat = r#"{ "pass": "clamp", "range": [40, 41] }, { "pass": "coast" }"#;
    let land = world_of(&format!(
        r#"{{ "base": "hills", "terrain": {{ "size": 129, "extent": 2000, "passes": [{flat}] }} }}"#
    ));
    let shore = |way: DVec2| (0..1400).map(f64::from).find(|&far| land.height(way.x * far, way.y * far) < 0.0).unwrap();
    let shores: Vec<_> = (0..60).map(|n| shore(DVec2::from_angle(f64::from(n) * 0.105))).collect();
    let nearest = shores.iter().copied().fold(1e9, f64::min);
    let farthest = shores.iter().copied().fold(0.0, f64::max);
    assert!(nearest > 400.0 && farthest > 1.2 * nearest && (-1000..1000).all(|x| land.height(x.into(), 1000.0) < 0.0));

    let pass = r#"{ "pass": "caldera", "amplitude": 100, "frequency": 9, "outer": 0.3 }"#;
    let land = world_of(&format!(
        r#"{{ "base": "hills", "terrain": {{ "size": 129, "extent": 2000, "passes": [{pass}] }} }}"#
    ));
    let edge: Vec<_> = (-50..50).flat_map(|n| [-1e3, 1e3].map(|z| land.height(f64::from(n * 20), z))).collect();
    assert_near(edge.iter().sum::<f64>() / 200.0, 32.0, 6.0);
    assert!(edge.iter().any(|&height| height > 42.0) && edge.iter().any(|&height| height < 24.0));
}
