//! Each plant's habitat, the seasons, rock that stops a walker, and what a cabin holds.

use crate::common::*;
use farwood::internals::game::Game;
use farwood::internals::game::player::{Controls, Player};
use farwood::internals::game::save;
use farwood::internals::math::Rng;
use farwood::internals::scene::quality::{LOW, QUALITIES};
use farwood::internals::shapes::season::NAMES;
use farwood::internals::shapes::{mesh::Vertex, rocks};
use farwood::internals::terrain::chunk_of;
use farwood::internals::world::World;
use farwood::internals::world::place::cabin_plan::CabinPlan;
use farwood::internals::world::place::gardens;
use farwood::internals::world::stream::chunks::Chunk;
use farwood::internals::world::tile::Tile;
use farwood::{Kind, Thing};
use glam::{DQuat, DVec2, DVec3, Vec3Swizzles};
use nanoserde::SerJson;
use std::collections::BTreeMap;

/// All that is drawn in a chunk but its trees and cabins.
fn small(world: &World, at: [i32; 2]) -> Vec<Thing> {
    let mut chunk = Chunk::default();
    chunk.build(world, at);
    chunk.plants.iter().chain(chunk.props.iter()).collect()
}

#[test]
fn every_kind_keeps_to_its_habitat() {
    // For each kind: how many were seen, and how many of them were at home. Borders are soft, so a few may stray.
    let mut tally = BTreeMap::<Kind, [usize; 2]>::new();
    let mut rng = Rng(18);
    for (name, chunks, reach) in [("forest", 120, 900.0), ("continents", 500, 12_000.0), ("canyons", 20, 700.0)] {
        let world = world(name);
        for _ in 0..chunks {
            let at = chunk_of(rng.range(-reach, reach), rng.range(-reach, reach));
            for Thing { kind, x, z, .. } in
                small(&world, at).into_iter().filter(|thing| thing.kind > Kind::Orb).step_by(5)
            {
                let height = world.ground(x, z);
                let zones = &world.spec.altitude;
                let biome = world.biome(x, z, height, false);
                let over_water = height - world.spec.water_level;
                let slope = (world.height(x + 1.0, z) - world.height(x - 1.0, z))
                    .hypot(world.height(x, z + 1.0) - world.height(x, z - 1.0))
                    / 2.0;
                let wooded = world.tree_noise_at(x, z) + if name == "continents" { 0.2 } else { 0.0 } > -0.1;
                let by_cliff = || {
                    let around = (0..8).map(|n| DVec2::new(x, z) + DVec2::from_angle(f64::from(n) * 0.785) * 8.0);
                    slope > 0.6 || around.into_iter().any(|at| (world.height(at.x, at.y) - height).abs() > 4.0)
                };
                let home = match kind {
                    Kind::Toadstool | Kind::Sapling | Kind::Shrub | Kind::Leaves | Kind::Bilberry => {
                        wooded && height < zones.treeline
                    }
                    Kind::SeedHeads | Kind::Drift => height < zones.alpine && biome != "desert",
                    Kind::Reed | Kind::Pebbles => {
                        over_water < 1.6 || world.terrain.water([x, height, z], 0.0).depth > -1.6
                    }
                    Kind::Lily => name == "forest" && (-2.0..0.0).contains(&over_water),
                    Kind::Outcrop | Kind::Scree => by_cliff() || height > zones.treeline,
                    Kind::Talus => height > zones.alpine - zones.blend && slope < 1.2,
                    Kind::Sedge => slope > 0.6,
                    Kind::Cushion => height > zones.treeline - 1.0,
                    Kind::Cactus | Kind::Scrub => biome == "desert" || name == "canyons" && height > zones.subalpine,
                    Kind::Heather => biome == "heath",
                    Kind::Lichen => biome == "taiga",
                    Kind::TallGrass => biome == "plains",
                    _ => panic!("{kind:?} has no habitat here"),
                };
                assert_eq!(world.water(x, z, height).is_some(), kind == Kind::Lily, "{kind:?} at {x},{z} in {name}");
                let counts = tally.entry(kind).or_default();
                *counts = [counts[0] + 1, counts[1] + usize::from(home)];
            }
        }
    }
    assert_eq!(tally.len(), 20, "{tally:?}");
    for (kind, [seen, home]) in &tally {
        let of_a_biome = (Kind::Cactus..Kind::Talus).contains(kind);
        assert!(100 * home >= seen * if of_a_biome { 60 } else { 93 }, "{kind:?}: {tally:?}");
    }
}

#[test]
fn nothing_small_stands_on_a_flat_zone_and_a_world_file_picks_its_flora() {
    let zone = r#"{ "id": "a", "center": [16, 16], "width": 14, "depth": 14, "height": 12 }"#;
    for (flora, kind) in
        [("desert", Kind::Scrub), ("heath", Kind::Heather), ("taiga", Kind::Lichen), ("plains", Kind::TallGrass)]
    {
        let growth = format!(r#""growth": {{ "upland_flora": "{flora}" }}, "altitude": {{ "subalpine": -9 }}"#);
        let things = small(&world_of(&format!(r#"{{ {growth}, "flat_zones": [{zone}] }}"#)), [0, 0]);
        assert!(things.iter().any(|thing| thing.kind == kind), "{flora}");
        assert!(things.iter().all(|thing| (thing.x - 16.0).abs().max((thing.z - 16.0).abs()) > 7.0));
    }
}

#[test]
fn seasons_are_saved_move_nothing_and_keep_the_budgets_in_every_biome() {
    let placed = |game: &Game| {
        let chunks = game.stream.chunks.around(game.player.feet.xz().into(), 40.0);
        chunks.flat_map(things_of).collect::<Vec<_>>()
    };
    let mut game = game(world("continents"), LOW, "");
    for (at, quality) in ["-1,332", "8556,-1107", "7653,5549", "10630,-5549", "8803,-7032", "-7891,-3727"]
        .into_iter()
        .zip(QUALITIES.iter().cycle())
        .take(sweep(1, 6))
    {
        game.set_quality(quality);
        let seen = NAMES.map(|season| {
            game.restream();
            go(&mut game, &format!("--at {at} --season {season}"));
            assert!(game.scene.lists.triangles_left > 0 && game.scene.lists.calls_left > 0, "{at} {season}");
            let saved = parse::<save::Save>("save", save::Save::of(&game).serialize_json().as_bytes());
            assert_eq!(saved.unwrap().season, season);
            (game.player.feet, placed(&game))
        });
        assert!(seen.iter().all(|other| *other == seen[0]));
    }
}

/// Walks towards a point for some seconds, and returns how near that came.
fn walk_to(game: &mut Game, goal: DVec2, seconds: u32) -> f64 {
    let step = |_| {
        let way = goal - game.player.feet.xz();
        game.player.yaw = way.x.atan2(-way.y).to_degrees();
        game.simulate(&Controls { walk: DVec2::Y * way.length().min(1.0), ..Controls::default() }, 0.05);
        game.player.feet.xz().distance(goal)
    };
    (0..20 * seconds).map(step).fold(f64::MAX, f64::min)
}

#[test]
fn an_eye_that_walks_among_ledges_is_never_inside_their_meshes() {
    let place = DVec2::new(-7891.0, -3727.0);
    let mut game = game(world("continents"), LOW, "--at -7891,-3727");
    let props = game.stream.chunks.around(place.into(), 70.0).flat_map(|chunk| chunk.props.iter());
    let ledges: Vec<_> = props.filter(|thing| thing.kind == Kind::Outcrop && thing.variant == 0).collect();
    let mesh = rocks::outcrop(0);
    // A point is inside a closed mesh if a ray from it crosses an odd number of triangles. This one goes straight up.
    let is_inside = |ledge: &Thing, eye: DVec3| {
        let at = (DQuat::from_rotation_y(-ledge.rotation()) * (eye - DVec3::new(ledge.x, ledge.y, ledge.z))
            / ledge.scale)
            .as_vec3();
        let is_over = |corners: &[Vertex; 3]| {
            let [a, b, c] = corners.map(|corner| corner.position - at);
            let weights = [b.xz().perp_dot(c.xz()), c.xz().perp_dot(a.xz()), a.xz().perp_dot(b.xz())];
            let sum: f32 = weights.iter().sum();
            weights.iter().all(|w| w * sum > 0.0)
                && (weights[0] * a.y + weights[1] * b.y + weights[2] * c.y) / sum > 0.0
        };
        at.length() < 2.2 && mesh.triangles().filter(is_over).count() % 2 == 1
    };
    let mut stopped = 0;
    for (n, ledge) in ledges.iter().filter(|ledge| ledge.scale > 1.3).take(24).enumerate() {
        assert!(is_inside(ledge, DVec3::new(ledge.x + 0.01, ledge.y, ledge.z + 0.02)));
        let middle = DVec2::new(ledge.x, ledge.z);
        let from = middle + DVec2::from_angle(n as f64) * 7.0;
        game.player = Player::set_down(&game.world, from.x, None, from.y);
        game.simulate(&Controls::default(), 0.5);
        let mut nearest = f64::MAX;
        for _ in 0..4 {
            nearest = nearest.min(walk_to(&mut game, middle, 1));
            let eye = game.player.eye();
            assert!(!ledges.iter().any(|other| is_inside(other, eye)), "{eye} on the way to {ledge:?}");
        }
        stopped += usize::from(nearest > 0.5 * ledge.scale);
    }
    assert!(stopped > 2, "{stopped}");
}

fn cabins(world: &World) -> Vec<Thing> {
    let mut chunk = Chunk::default();
    let of_row = |row: Vec<&str>| {
        chunk.build(world, [0, 1].map(|n| number(row[n]) as i32));
        chunk.large.as_slice().cabins().next().unwrap()
    };
    rows(include_str!("vectors/cabins.csv")).into_iter().map(of_row).collect()
}

#[test]
fn every_cabin_s_bed_can_be_reached_and_brings_the_morning() {
    let mut game = game(world("forest"), LOW, "");
    for cabin in cabins(&game.world) {
        let plan = CabinPlan::of(&cabin);
        let [x, z] = plan.to_world([plan.door, plan.depth / 2.0 + 1.5]);
        go(&mut game, &format!("--at {x},{z} --time 22"));
        game.sleep();
        game.simulate(&Controls::default(), 4.0);
        assert!(game.hour > 22.0, "slept out of doors");
        walk_to(&mut game, plan.to_world([plan.door, plan.bed()[1]]).into(), 2);
        game.sleep();
        game.simulate(&Controls::default(), 1.4);
        assert!(game.view(SIZE).awake < 0.1, "{cabin:?}");
        (0..20).for_each(|_| game.simulate(&Controls::default(), 0.1));
        assert!((6.0..6.1).contains(&game.hour) && game.view(SIZE).awake == 1.0);
        let ahead = game.player.feet.xz() + game.player.heading();
        let [_, towards_door] = plan.to_local(ahead.x, ahead.y);
        assert!(towards_door > plan.to_local(game.player.feet.x, game.player.feet.z)[1] + 0.9, "{cabin:?}");
    }
}

#[test]
fn trails_lead_from_cabins_to_water() {
    let forest = world("forest");
    let mut chunk = Chunk::default();
    let trails: Vec<_> = cabins(&forest).iter().filter_map(|cabin| gardens::path_to_water(&forest, cabin)).collect();
    assert!(trails.len() >= 2, "{}", trails.len());
    for [from, to] in trails {
        assert!(forest.height(to.x, to.y) < -3.5);
        let mut trodden = |at: DVec2| {
            chunk.build(&forest, chunk_of(at.x, at.y));
            chunk.tile.relief[Tile::nearest(at.x.rem_euclid(32.0), at.y.rem_euclid(32.0))][3] < 110
        };
        let across = (to - from).normalize().perp();
        assert!((-4..=4).any(|n| trodden(from.lerp(to, 0.8) + across * 0.4 * f64::from(n))), "{from} to {to}");
    }
}
