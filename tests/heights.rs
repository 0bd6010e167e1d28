//! Heights: exact in the forest, and by their formulas in the island and the continents.
//! `vectors/` holds figures measured from VR Endless Forest with seed 42.

mod common;

use common::*;
use farwood::internals::world::math::Dice;
use farwood::internals::world::noise::{Noise, Points};
use farwood::internals::world::terrain::Terrain;
use farwood::internals::world::tile::{QUADS, SIDE, Tile};
use farwood::internals::world::{World, start};
use std::collections::BTreeMap;

#[test]
fn dice_and_noise_give_the_reference_values() {
    assert_eq!(Dice(42).unit(), 0.6011037519201636);
    let noise = Noise::new(42);
    assert_near(noise.simplex_at(0.5, 0.25), 0.557126163097, 1e-12);
    // From a separate implementation in Python.
    for (x, z, expected) in
        [(0.5, 0.25, -0.12060546875), (-3.7, 12.2, -0.5096972876799996), (300.1, -0.9, 0.10599932735999908)]
    {
        assert_near(noise.perlin_at(x, z), expected, 1e-12);
    }
}

#[test]
fn forest_heights_match_the_vectors() {
    let (forest, rows) = (farwood::World::open("forest", None).unwrap(), rows(include_str!("vectors/heights.csv")));
    assert!(rows.len() > 100);
    for row in rows {
        assert_near(forest.height(number(row[0]), number(row[1])).unwrap(), number(row[2]), 1e-6);
    }
}

#[test]
fn a_batch_gives_the_bits_of_single_points() {
    let mut dice = Dice(1);
    let points: Vec<_> = (0..600).map(|n| [(); 2].map(|()| dice.range(-1.0, 1.0) * [400.0, 1e7][n % 2])).collect();
    for name in WORLDS {
        let world = farwood::World::open(name, None).unwrap();
        for (height, [x, z]) in world.heights(&points).unwrap().into_iter().zip(&points) {
            assert_eq!(height.to_bits(), world.height(*x, *z).unwrap().to_bits(), "{name} at {x},{z}");
        }
    }
    let (noise, block) = (Noise::new(3), Points::of(points));
    assert_eq!(noise.simplex(&block, 0.3, 1.0), noise.simplex_baseline(&block, 0.3, 1.0));
}

#[test]
fn the_library_refuses_what_lies_past_the_edge() {
    let world = farwood::World::open("forest", None).unwrap();
    assert!(world.height(1e7, -1e7).is_ok() && world.place(312_500, -312_500).is_ok());
    assert!(
        world.height(1e7 + 1.0, 0.0).is_err()
            && world.heights(&[[0.0, f64::NAN]]).is_err()
            && world.place(i32::MAX, 0).is_err()
    );
}

#[test]
fn neighbours_share_edge_heights_and_normals() {
    let (mut here, mut east, mut south) = (Tile::EMPTY, Tile::EMPTY, Tile::EMPTY);
    for (name, level, [i, j]) in [
        ("forest", 0, [-1, -1]),
        ("forest", 0, [31_250, 9]),
        ("forest", 4, [2, -3]),
        ("island", 0, [2, 2]),
        ("continents", 2, [5, 5]),
    ] {
        let world = world(name);
        here.build(&world, level, [i, j]);
        east.build(&world, level, [i + 1, j]);
        south.build(&world, level, [i, j + 1]);
        for n in 0..SIDE {
            assert_eq!((here.height(QUADS, n), here.height(n, QUADS)), (east.height(0, n), south.height(n, 0)));
            assert_eq!(here.slope(n * SIDE + QUADS), east.slope(n * SIDE));
            assert_eq!(here.surface[QUADS * SIDE + n], south.surface[n]);
        }
    }
}

#[test]
fn island_heights_follow_the_formula() {
    // From a separate implementation in Python: hills, the peak, the pond, its shore, the coast and the sea.
    let island = world("island");
    for (x, z, expected) in [
        (150.0, -20.0, 36.47575907549347),
        (30.0, -120.0, 121.23595352561776),
        (-80.0, 60.0, -6.500000000000003),
        (-80.0, 92.0, 10.770862955908045),
        (0.0, 310.0, 17.70010319238368),
        (-200.0, -230.0, 14.125203495307604),
        (900.0, 900.0, 2.5),
    ] {
        assert_near(island.natural_heights(&Points::of([[x, z]]))[0], expected, 1e-9);
    }
}

#[test]
fn a_gentle_shore_is_steepened() {
    // With no relief, pond or peak the land is level, 1 m above the water, so the gain is at its limit:
    // 1 * (1 + (1.6 - 1) * (1 - 1/3)) = 1.4. Level 1.5 m under: 1.5 * (1 + (1.8 - 1) * (1 - 1.5/3)) = 2.1.
    for (elevation, expected) in [(0.2, 10.4), (0.15, 6.9)] {
        let terrain = format!(
            r#"{{ "relief": 0, "base_elevation": {elevation}, "pond": {{ "depth": 0 }}, "mountain": {{ "boost": 0 }} }}"#
        );
        assert_near(
            world_of(&format!(r#"{{ "base": "island", "terrain": {terrain} }}"#)).height(-50.0, -50.0),
            expected,
            1e-9,
        );
    }
}

#[test]
fn every_island_has_a_pond_a_peak_and_open_sea() {
    for seed in 0..20 {
        let island = World::open("island", Some(seed)).unwrap();
        assert!(island.height(-80.0, 60.0) < 8.0 && island.height(30.0, -120.0) > 80.0);
        assert_eq!(island.height(600.0, 0.0), 2.5);
    }
}

#[test]
fn the_continents_formula_gives_worked_values() {
    let knobs = r#""base_amplitude": 120, "mountain_boost": 260, "valley_depth": 50, "extreme_boost": 400"#;
    let height = |more: &str, fields| {
        let world = world_of(&format!(r#"{{ "base": "continents", "terrain": {{ {knobs} {more} }} }}"#));
        let Terrain::Continents(land) = world.terrain else { panic!() };
        land.formula.height(fields)
    };
    // base 64 + 120 * 0.25 = 94; mountains 0.5 * 0.8 * 260 = 104; detail 9; extreme 0.4 * 400 = 160; valley 10.
    assert_near(height("", [0.5, -0.6, 0.5, 0.2, 0.25]), 357.0, 1e-9);
    assert_near(height(r#", "mega_mountains": false"#, [0.5, -0.6, 0.5, 0.2, 0.25]), 197.0, 1e-9);
    // At sea there is no extreme boost: 4 - 130 - 36 - 50.
    assert_near(height("", [-1.0, 0.0, -1.0, 1.0, -1.0]), -212.0, 1e-9);
    // Under a low ceiling, higher fields still give higher ground.
    let [high, higher] = [0.9, 1.0].map(|ridge| height(r#", "range": [-256, 500]"#, [1.0, -1.0, ridge, 0.0, 1.0]));
    assert!(450.0 < high && high < higher && higher < 500.0);
}

#[test]
fn continents_have_rare_great_peaks_and_every_biome_in_its_band() {
    let land = world("continents");
    let points = || (0..400 * 400).map(|n| [f64::from(n % 400 - 200) * 150.0, f64::from(n / 400 - 200) * 150.0]);
    let (heights, mut biomes): (Vec<f64>, _) = (land.heights_along(points()).collect(), BTreeMap::new());
    let great = heights.iter().filter(|&&height| height > 700.0).count();
    assert!((1..heights.len() / 200).contains(&great), "{great}");
    for ([x, z], &height) in points().zip(&heights).step_by(7) {
        let (low, high) = biomes.entry(land.biome(x, z, height)).or_insert((height, height));
        (*low, *high) = (height.min(*low), height.max(*high));
    }
    let bands = [
        ("ocean", -256, 64),
        ("beach", 64, 66),
        ("plains", 64, 220),
        ("forest", 64, 220),
        ("desert", 64, 220),
        ("taiga", 64, 420),
        ("highlands", 220, 420),
        ("peaks", 420, 1024),
    ];
    for (name, low, high) in bands {
        assert!(biomes[name].0 >= f64::from(low) && biomes[name].1 <= f64::from(high), "{name} {:?}", biomes[name]);
    }
}

#[test]
fn biomes_blend_at_their_borders() {
    let land = world("continents");
    let mut sand = Vec::new();
    for block in Points::blocks((0..60_000).map(|n| [f64::from(n) * 0.5 - 15_000.0, -3000.0])) {
        sand.extend(land.cover(&block, &[150.0; _]).unwrap()[..block.len].iter().map(|cover| cover.sand));
    }
    assert!(sand.iter().any(|&share| share > 0.9) && sand.iter().any(|&share| share < 0.1));
    assert!(sand.windows(2).all(|pair| (pair[0] - pair[1]).abs() < 0.02));
}

#[test]
fn no_world_has_a_step_in_its_height() {
    for name in WORLDS {
        let (world, mut dice) = (world(name), Dice(5));
        for line in 0..40 {
            // Out from the middle and past any map's edge. Where a metre rises most, halving must tame it.
            let (angle, reach) = (dice.range(0.0, 7.0), [500.0, 4500.0][line % 2]);
            let at = |t: f64| [t * angle.cos(), t * angle.sin()];
            let heights: Vec<f64> = world.heights_along((0..1500).map(|n| at(f64::from(n) * reach / 1500.0))).collect();
            let mut rises: Vec<_> = heights.windows(2).map(|pair| (pair[1] - pair[0]).abs()).zip(0..).collect();
            rises.sort_by(|a, b| b.0.total_cmp(&a.0));
            for &(_, n) in &rises[..12] {
                let [mut low, mut high] = [n, n + 1].map(|n: i32| f64::from(n) * reach / 1500.0);
                let height = |t| world.height(at(t)[0], at(t)[1]);
                for _ in 0..20 {
                    let middle = (low + high) / 2.0;
                    *if (height(middle) - height(low)).abs() > (height(high) - height(middle)).abs() {
                        &mut high
                    } else {
                        &mut low
                    } = middle;
                }
                assert!((height(high) - height(low)).abs() < 1e-3, "{name} steps at {:?}", at(low));
            }
        }
    }
}

#[test]
fn any_seed_starts_on_dry_walkable_land() {
    let first = start::find(&world("forest"));
    assert_eq!((first.at, first.yaw), ([0.0, 0.0], 245.0));
    for (name, seeds) in WORLDS.into_iter().zip([60, 20, 25, 6, 4, 6, 6, 4]) {
        for seed in (1..=seeds).map(|n: u32| n.wrapping_mul(2_654_435_761)) {
            let world = World::open(name, Some(seed)).unwrap();
            let [x, z] = start::find(&world).at;
            let height = world.height(x, z);
            assert!(height > world.spec.shore_level && height < world.spec.altitude.treeline, "{name} {seed}");
            assert!(
                (world.height(x + 1.0, z) - height).hypot(world.height(x, z + 1.0) - height) <= 0.85,
                "{name} {seed}"
            );
            assert!(
                !world.has_caves() || world.mouth_at(x, z).is_some_and(|mouth| mouth.distance(x, z) < 300.0),
                "{seed}"
            );
        }
    }
}
