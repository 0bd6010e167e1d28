//! Heights: exact in the forest, and by their formulas in the island and the continents.
//! `vectors/` holds figures measured from VR Endless Forest with seed 42.

use crate::common::*;
use farwood::internals::math::Rng;
use farwood::internals::terrain::{Noise, Points, Resolution};
use farwood::internals::world::World;
use farwood::internals::world::caves::Caves;
use farwood::internals::world::place::start;
use farwood::internals::world::tile::{QUADS, SIDE, Tile};
use std::collections::BTreeSet;

#[test]
fn the_rng_and_noise_give_the_reference_values() {
    assert_eq!(Rng(42).unit(), 0.6011037519201636);
    let noise = Noise::new(42);
    assert_near(noise.simplex_at(0.5, 0.25), 0.557126163097, 1e-12);
    let plain = plain_perlin(42);
    let mut rng = Rng(1);
    for [x, z] in (0..500).map(|_| [(); 2].map(|()| rng.range(-600.0, 600.0))) {
        assert_near(noise.perlin_at(x, z), plain(x, z), 1e-12);
    }
}

/// Perlin noise as the textbook has it: a shuffled table, and four gradients looked up and faded together.
fn plain_perlin(seed: u32) -> impl Fn(f64, f64) -> f64 {
    const EAST: [f64; 12] = [1., -1., 1., -1., 1., -1., 1., -1., 0., 0., 0., 0.];
    const SOUTH: [f64; 12] = [1., 1., -1., -1., 0., 0., 0., 0., 1., -1., 1., -1.];
    let mut table = (0..256).collect::<Vec<usize>>();
    let mut rng = Rng(seed);
    (0..255).for_each(|i| table.swap(i, i + (rng.unit() * (256 - i) as f64) as usize));
    move |x, z| {
        let corner = |(i, j): (f64, f64)| {
            let gradient = table[(i.rem_euclid(256.0) as usize + table[j.rem_euclid(256.0) as usize]) % 256] % 12;
            let near = |t: f64| 1.0 - (6.0 * t.powi(5) - 15.0 * t.powi(4) + 10.0 * t.powi(3));
            near((x - i).abs()) * near((z - j).abs()) * (EAST[gradient] * (x - i) + SOUTH[gradient] * (z - j))
        };
        [(0.0, 0.0), (1.0, 0.0), (0.0, 1.0), (1.0, 1.0)]
            .map(|(i, j)| corner((x.floor() + i, z.floor() + j)))
            .iter()
            .sum()
    }
}

#[test]
fn forest_heights_match_the_vectors() {
    let forest = farwood::World::open("forest", None).unwrap();
    let rows = rows(include_str!("vectors/heights.csv"));
    assert!(rows.len() > 100);
    for row in rows {
        assert_near(forest.height(number(row[0]), number(row[1])).unwrap(), number(row[2]), 1e-6);
    }
}

#[test]
fn a_batch_gives_the_bits_of_single_points() {
    let mut rng = Rng(1);
    let points: Vec<_> = (0..600).map(|n| [(); 2].map(|()| rng.range(-1.0, 1.0) * [400.0, 1e7][n % 2])).collect();
    for name in WORLDS {
        let world = farwood::World::open(name, None).unwrap();
        // In the wilds, each far point builds a massif.
        let points = if name == "wilds" { &points[..60] } else { &points };
        for (height, [x, z]) in world.heights(points).unwrap().into_iter().zip(points) {
            assert_eq!(height.to_bits(), world.height(*x, *z).unwrap().to_bits(), "{name} at {x},{z}");
        }
    }
    let noise = Noise::new(3);
    let block = Points::of(points);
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
    let mut here = Tile::EMPTY;
    let mut east = Tile::EMPTY;
    let mut south = Tile::EMPTY;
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
    // The figures are those of island.json, a point at a time.
    let land = plain_perlin(42);
    let coast = plain_perlin(48);
    let fbm = |noise: &dyn Fn(f64, f64) -> f64, x: f64, z: f64, scale: f64, octaves: i32, weaker: f64, finer: f64| {
        let octave = |n| weaker.powi(n) * noise(x * scale * finer.powi(n) + 0.37, z * scale * finer.powi(n) + 0.37);
        (0..octaves).map(octave).sum::<f64>() / (0..octaves).map(|n| weaker.powi(n)).sum::<f64>()
    };
    let smooth = |t: f64| t.clamp(0.0, 1.0).powi(2) * (3.0 - 2.0 * t.clamp(0.0, 1.0));
    let height = |x: f64, z: f64| {
        let layer = |scale, octaves, weaker, finer| fbm(&land, x, z, scale, octaves, weaker, finer);
        let beside = |east: f64, south: f64| fbm(&land, x + east, z + south, 0.005, 1, 1.0, 1.0);
        let steepness = (beside(1.0, 0.0) - beside(-1.0, 0.0)).hypot(beside(0.0, 1.0) - beside(0.0, -1.0)) * 100.0;
        let sum = 0.35 * layer(0.0008, 5, 0.7, 2.0)
            + 0.15 * (1.0 - layer(0.003, 1, 1.0, 1.0).abs())
            + 0.25 * layer(0.02, 4, 0.6, 2.2)
            + 0.1 * layer(0.005, 6, 0.5, 2.0) * (1.0 - 0.1 * (2.0 * steepness).min(1.0)).powi(3)
            + 0.08 * layer(0.04, 2, 0.3, 2.5);
        let rolling = ((sum + 1.0) / 2.0).powf(1.1);
        let shore = |scale, octaves| fbm(&coast, 2.0 * x / x.hypot(z), 2.0 * z / x.hypot(z), scale, octaves, 0.5, 2.0);
        let radius = 350.0 * (1.0 + 0.2 * shore(1.0, 3) + 0.08 * shore(3.0, 2) + 0.02 * shore(8.0, 1));
        let off_peak = (x - 30.0).hypot(z + 120.0) / 70.0;
        let peak = 3.2 * (-0.3 * off_peak * off_peak).exp() * smooth(1.0 - off_peak / 2.5);
        let bowl = (1.0 - (x + 80.0).hypot(z - 60.0) / 100.0).max(0.0);
        let ground = 0.42 + (0.6 + peak) * rolling * smooth(1.0 - bowl / 0.9) - 0.55 * bowl * bowl;
        50.0 * (0.05 + (ground - 0.05) * smooth((radius - x.hypot(z)) / 100.0))
    };
    let island = world("island");
    let mut rng = Rng(8);
    let points = (0..900).map(|_| [(); 2].map(|()| rng.range(-400.0, 400.0)));
    // The shore is steepened afterwards, and has a test of its own.
    let off_shore: Vec<_> = points.filter(|&[x, z]| (height(x, z) - 9.0).abs() > 3.0).collect();
    assert!(off_shore.len() > 700 && off_shore.iter().any(|&[x, z]| height(x, z) > 90.0));
    for [x, z] in off_shore {
        assert_near(island.terrain.heights(&Points::of([[x, z]]), Resolution::Full)[0], height(x, z), 1e-9);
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
        let Some(land) = world.terrain.continents().cloned() else { panic!() };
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
fn continents_have_rare_great_peaks_and_every_biome() {
    let land = world("continents");
    let points = || (0..400 * 400).map(|n| [f64::from(n % 400 - 200) * 150.0, f64::from(n / 400 - 200) * 150.0]);
    let heights: Vec<f64> = land.heights_along(points()).collect();
    let great = heights.iter().filter(|&&height| height > 700.0).count();
    assert!((1..heights.len() / 200).contains(&great), "{great}");
    let met: BTreeSet<_> = points().zip(heights).step_by(7).map(|([x, z], h)| land.biome(x, z, h, false)).collect();
    let all = ["beach", "desert", "forest", "heath", "highlands", "ocean", "peaks", "plains", "taiga"];
    assert_eq!(met, BTreeSet::from(all));
}

#[test]
fn a_place_takes_the_nearest_biome_of_those_that_its_band_allows() {
    // It is hot everywhere, so "hot" is nearest, and wins wherever it may be.
    let land = world_of(
        r#"{ "base": "continents", "terrain": { "temperature": { "gain": 0.1, "bias": 2 }, "biomes": [
            { "name": "cold", "bands": ["core_surface", "highlands", "extreme_peaks"], "temperature": -1 },
            { "name": "mild", "bands": ["core_surface", "highlands"], "above_sea": [10, 900] },
            { "name": "hot", "bands": ["highlands"], "temperature": 1 }] } }"#,
    );
    let found = [73.0, 75.0, 219.0, 221.0, 419.0, 421.0, 901.0].map(|height| land.biome(5.0, 5.0, height, false));
    assert_eq!(found, ["cold", "mild", "mild", "hot", "hot", "cold", "snow"]);
}

#[test]
fn biomes_blend_at_their_borders() {
    let land = world("continents");
    let mut sand = Vec::new();
    for block in Points::blocks((0..60_000).map(|n| [f64::from(n) * 0.5 - 15_000.0, -3000.0])) {
        sand.extend(
            land.terrain.biome_blends(&block, &[150.0; _]).unwrap()[..block.len].iter().map(|biome| biome.sand),
        );
    }
    assert!(sand.iter().any(|&share| share > 0.9) && sand.iter().any(|&share| share < 0.1));
    assert!(sand.windows(2).all(|pair| (pair[0] - pair[1]).abs() < 0.02));
}

#[test]
fn no_world_has_a_step_in_its_height() {
    for name in WORLDS {
        let world = world(name);
        let mut rng = Rng(5);
        for line in 0..40 {
            // Out from the middle and past any map's edge. Where a metre rises most, halving must tame it.
            let angle = rng.range(0.0, 7.0);
            let reach = [500.0, 4500.0][line % 2];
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
    let counts: [u32; WORLDS.len()] = [60, 20, 25, 6, 4, 6, 6, 4, 3, 3, 2];
    for (name, seeds) in WORLDS.into_iter().zip(counts) {
        for seed in (1..=sweep(seeds.div_ceil(6), seeds)).map(|n: u32| n.wrapping_mul(2_654_435_761)) {
            let world = World::open(name, Some(seed)).unwrap();
            let [x, z] = start::find(&world).at;
            let height = world.height(x, z);
            assert!(height > world.spec.shore_level && height < world.spec.altitude.treeline, "{name} {seed}");
            assert!(
                (world.height(x + 1.0, z) - height).hypot(world.height(x, z + 1.0) - height) <= 0.85,
                "{name} {seed}"
            );
            assert!(
                !world.caves().is_some_and(Caves::has_mouths)
                    || world
                        .caves()
                        .and_then(|caves| caves.mouth_at(x, z))
                        .is_some_and(|mouth| mouth.distance(x, z) < 300.0),
                "{seed}"
            );
        }
    }
}
