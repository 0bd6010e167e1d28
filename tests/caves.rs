//! Caves, underground rivers and sky islands.

use crate::common::*;
use farwood::internals::game::player::Controls;
use farwood::internals::math::Rng;
use farwood::internals::scene::quality::MEDIUM;
use farwood::internals::shapes::mesh::Mesh;
use farwood::internals::shapes::surface_nets::{SurfaceNets, VoxelCell};
use farwood::internals::terrain::{Points, chunk_of};
use farwood::internals::world::World;
use farwood::internals::world::stream::chunks::Chunk;
use glam::{DVec2, DVec3};
use std::collections::BTreeMap;

fn with(switches: &str) -> World {
    world_of(&format!(r#"{{ "base": "continents", "terrain": {{ {switches} }} }}"#))
}

fn density(world: &World, at: DVec3) -> f64 {
    world.caves().unwrap().column(at.x, at.z, world.ground(at.x, at.z)).density(at.y)
}

fn spans(world: &World, [x, z]: [f64; 2]) -> Vec<[f64; 2]> {
    world.caves().unwrap().column(x, z, world.height(x, z)).solid_spans()
}

fn places(count: usize) -> impl Iterator<Item = [f64; 2]> {
    let mut rng = Rng(4);
    (0..count).map(move |_| [(); 2].map(|()| rng.range(-1500.0, 1500.0)))
}

#[test]
fn caves_are_densest_between_minus_128_and_0() {
    let land = with(r#""underground_rivers": false"#);
    let mut air = [0; 10];
    let mut roof = 0;
    for [x, z] in places(2500).filter(|&[x, z]| (70.0..130.0).contains(&land.height(x, z))) {
        let column = land.caves().unwrap().column(x, z, land.height(x, z));
        (-256..64).filter(|&y| column.density(y.into()) < 0.0).for_each(|y| air[(y + 256) as usize / 32] += 1);
        let by_mouth = land
            .caves()
            .unwrap()
            .mouth_at(x, z)
            .is_some_and(|mouth| mouth.path.iter().any(|at| (at.x - x).hypot(at.z - z) < 35.0));
        roof += u32::from(!by_mouth && column.density(column.surface - 6.0) < 0.0);
    }
    // Slices of 32 m from bedrock up. The fifth to the eighth are the dense ones.
    let least_dense = *air[4..8].iter().min().unwrap();
    assert!(air[..4].is_sorted() && air[0] * 20 < least_dense && air[2] < least_dense, "{air:?}");
    assert!(air[9] < air[8] && air[9] * 2 < least_dense && roof == 0, "{air:?}");
}

#[test]
fn worn_country_has_smoother_caves() {
    let roughness = |bias: f64| {
        let land =
            with(&format!(r#""erosion": {{ "gain": 0.1, "bias": {bias} }}, "mountain_boost": 0, "extreme_boost": 0"#));
        // The median bend of the density over 3 m, next to walls.
        let bends = places(9000).filter_map(|[x, z]| {
            let [a, b, c] = [-1.5, 0.0, 1.5].map(|up| density(&land, DVec3::new(x, up - 80.0, z)));
            (b.abs() < 1.0).then_some((a + c - 2.0 * b).abs())
        });
        let mut bends: Vec<f64> = bends.collect();
        bends.sort_by(f64::total_cmp);
        bends[bends.len() / 2]
    };
    assert!(roughness(-2.0) > 1.3 * roughness(2.0));
}

#[test]
fn rivers_lie_where_the_valley_field_is_high_and_in_canyons() {
    let land = with(r#""caves": false"#);
    let mut counts = [0; 2];
    let Some(fields) = land.terrain.continents().cloned() else { panic!() };
    for [x, z] in places(20_000).filter(|&[x, z]| land.height(x, z) > 10.0) {
        let valley = fields.valley(&Points::of([[x, z]]))[0];
        let column = land.caves().unwrap().column(x, z, land.height(x, z));
        let (air, water) = (column.density(-25.5) < 0.0, column.river(-25.5));
        assert!(valley < 0.9995 || air && water == Some(-24.0), "no river at {x},{z}");
        assert!(valley > 0.85 || water.is_none(), "water at {x},{z}");
        counts[0] += u32::from(air);
        counts[1] += u32::from(density(&land, DVec3::new(x, 5.0, z)) < 0.0);
    }
    assert!(counts.iter().all(|&count| count > 50), "{counts:?}");
}

#[test]
fn meshes_meet_across_cells() {
    let land = world("continents");
    let mut mesher = SurfaceNets::default();
    let mut edges = BTreeMap::new();
    for at in (0..27).map(|n| [n % 3, n / 3 % 3 - 4, n / 9]) {
        let cell = VoxelCell::cave(at);
        let mut mesh = Mesh::default();
        mesher.build(&land, &cell, &mut mesh);
        let rock = mesh.triangles().filter(|corners| corners[0].layer == 0.0);
        for corners in rock.map(|t| t.map(|vertex| (vertex.position.as_dvec3() + cell.corner) * 20.0)) {
            // Rounded to 5 cm, well away from where the same vertex could round two ways.
            let [a, b, c] = corners.map(|corner| (corner + 0.123).round().as_ivec3().to_array());
            for (from, to) in [(a, b), (b, c), (c, a)] {
                *edges.entry([from.min(to), from.max(to)]).or_insert(0) += from.cmp(&to) as i32;
            }
        }
    }
    // A closed surface runs each edge once each way. Only the block's own outside may be open.
    let inside =
        |point: &[i32; 3]| point.iter().zip([0, -128, 0]).all(|(v, low)| (low + 3..low + 93).contains(&(v / 20)));
    let inner: Vec<_> = edges.iter().filter(|(ends, _)| ends.iter().all(inside)).collect();
    assert!(
        inner.len() > 5000 && inner.iter().all(|(_, balance)| **balance == 0),
        "{}",
        inner.iter().filter(|e| *e.1 != 0).count()
    );
}

#[test]
fn a_blunderer_in_the_deep_never_leaves_the_air() {
    let mut game = game(world("continents"), MEDIUM, "--at -265,-22.4,-41.5");
    let mut rng = Rng(1);
    game.simulate(&Controls::default(), 0.25);
    assert_near(game.player.eye().y, -24.0 + 0.45, 1.5);
    let mut travelled = 0.0;
    for frame in 0..6000 {
        if frame % 60 == 0 {
            game.player.look(rng.range(-120.0, 120.0), rng.range(-60.0, 60.0));
            game.player.flying = frame % 900 > 500;
        }
        let before = game.player.feet;
        game.simulate(
            &Controls { walk: DVec2::Y, rise: f64::from(frame % 40 == 0), sprint: true, zoom: false },
            1.0 / 30.0,
        );
        travelled += before.distance(game.player.feet);
        assert!(
            before.distance(game.player.feet) < 6.0 && density(&game.world, game.player.eye()) < 0.0,
            "at {before}"
        );
    }
    assert!(travelled > 300.0, "{travelled}");
}

#[test]
fn nothing_grows_over_a_hole() {
    let land = world("continents");
    let mut chunk = Chunk::default();
    let mut holes = 0;
    for mouth in places(12).filter_map(|[x, z]| land.caves().unwrap().mouth_at(x, z)) {
        let hole = mouth.path[0].lerp(mouth.path[1], 0.25);
        holes += u32::from(density(&land, hole.with_y(land.height(hole.x, hole.z) - 0.1)) < 0.0);
        for [dx, dz] in [[-12.0, -12.0], [12.0, -12.0], [-12.0, 12.0], [12.0, 12.0]] {
            chunk.build(&land, chunk_of(hole.x + dx, hole.z + dz));
            assert!(
                chunk
                    .things()
                    .all(|t| t.y > 900.0 || density(&land, DVec3::new(t.x, land.ground(t.x, t.z) - 0.1, t.z)) > 0.0)
            );
        }
    }
    assert!(holes > 3);
}

#[test]
fn an_island_can_be_landed_on_and_has_its_own_growth() {
    let mut game = game(world("continents"), MEDIUM, "");
    let island = places(20).find_map(|[x, z]| game.world.caves().unwrap().island_at(x, z)).unwrap();
    let [x, _, z] = island.center;
    let [bottom, top] = *spans(&game.world, [x, z]).last().unwrap();
    assert_eq!([x, x + 100.0].map(|x| game.world.caves().unwrap().sky_biome(x, z)), [Some("sky_meadow"), None]);
    assert!(900.0 < bottom && bottom + 20.0 < top && top < 1024.0);
    go(&mut game, &format!("--at {x},{},{z}", top + 200.0));
    game.player.flying = false;
    (0..40).for_each(|_| game.simulate(&Controls::default(), 0.25));
    assert_near(game.player.feet.y, top, 0.01);
    assert!(
        game.stream
            .chunks
            .around([x, z], 40.0)
            .flat_map(things_of)
            .any(|thing| thing.kind.is_tree() && thing.y > 900.0)
    );
}

#[test]
fn each_switch_removes_its_feature_and_leaves_the_surface() {
    let all = world("continents");
    let mut points: Vec<_> = places(150).collect();
    points.extend(
        places(20)
            .filter_map(|[x, z]| all.caves().unwrap().island_at(x, z))
            .map(|island| [island.center[0], island.center[2]]),
    );
    points.push([-265.0, -41.5]);
    // Whether there is any cave, river and island.
    let features = |world: &World| {
        let c = world.caves().unwrap().column(-265.0, -41.5, world.height(-265.0, -41.5));
        let river = c.river(-25.0).is_some() && c.density(-25.0) < 0.0;
        let tops: Vec<f64> = points.iter().flat_map(|&point| spans(world, point)).map(|span| span[1]).collect();
        [tops.iter().any(|&top| top < -110.0), river, tops.iter().any(|&top| top > 900.0)]
    };
    assert_eq!(features(&all), [true; 3]);
    for (n, switch) in ["caves", "underground_rivers", "sky_terrain"].into_iter().enumerate() {
        let without = with(&format!(r#""{switch}": false"#));
        assert_eq!(features(&without), [0, 1, 2].map(|other| other != n));
        assert!(without.heights_along(points.iter().copied()).eq(all.heights_along(points.iter().copied())));
    }
    assert!(with(r#""caves": false, "underground_rivers": false, "sky_terrain": false"#).caves().is_none());
}
