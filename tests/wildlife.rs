//! Animals: where and when they are found, and how they behave.

use crate::common::*;
use farwood::internals::game::Game;
use farwood::internals::game::player::{Controls, Player};
use farwood::internals::scene::occlusion::Cylinder;
use farwood::internals::scene::quality::LOW;
use farwood::internals::shapes::animals::{ANIMALS, Anatomy};
use farwood::internals::world::World;
use glam::{DVec2, DVec3, Vec3Swizzles};
use std::collections::BTreeSet;

const FRAME: f64 = 1.0 / 30.0;

/// In the order of `ANIMALS`.
const NAMES: [&str; 11] =
    ["Deer", "Hare", "Duck", "Bird", "Hawk", "Butterfly", "Bat", "Chamois", "Marmot", "Squirrel", "Finch"];

fn frame(game: &mut Game, controls: &Controls) {
    game.simulate(controls, FRAME);
    game.prepare(&game.view(SIZE));
}

/// The species that are about at any of many places.
fn found(game: &mut Game, flags: &str) -> String {
    let mut found = BTreeSet::new();
    for n in 0..8 {
        go(game, &format!("--at {},{} {flags}", 97 * n - 300, 61 * n - 150));
        found.extend(game.wildlife.animals().map(|(species, ..)| NAMES[species]));
    }
    found.into_iter().collect::<Vec<_>>().join(" ")
}

#[test]
fn each_keeps_to_its_hour_weather_and_season() {
    let mut game = game(world("forest"), LOW, "");
    for (flags, expected) in [
        ("--time 11:00", "Bird Butterfly Deer Duck Hare Hawk"),
        ("--time 20:00", "Bat Deer Duck Hare"),
        ("--time 00:30", "Deer Hare"),
        ("--time 11:00 --season winter", "Bird Deer Duck Hare Hawk"),
        ("--time 11:00 --season summer --weather rainy", "Duck"),
    ] {
        assert_eq!(found(&mut game, flags), expected, "{flags}");
    }
}

#[test]
fn a_five_minute_walk_meets_several_and_none_spawns_or_despawns_in_view_or_loses_its_footing() {
    for name in ["forest", "continents", "glens"].into_iter().take(sweep(1, 3)) {
        let mut game = game(world(name), LOW, "--time 09:00");
        let mut met = BTreeSet::new();
        let mut changes = 0;
        let mut arrivals = vec![0; game.wildlife.groups.len()];
        for n in 0..9000 {
            game.player.look(0.25 * (f64::from(n) / 300.0).sin(), 0.0);
            let before = game.wildlife.groups.clone();
            game.simulate(&Controls { walk: DVec2::new(0.2, 1.0), ..Controls::default() }, FRAME);
            let culler = &game.scene.culler;
            for (index, (group, was)) in game.wildlife.groups.iter().zip(&before).enumerate() {
                let species = NAMES[group.species];
                let Anatomy { radius, draw_distance, .. } = ANIMALS[group.species];
                let shows = |at: DVec3| {
                    let foot = culler.camera.near(at);
                    foot.distance(culler.camera.eye) < draw_distance
                        && culler.is_visible(Cylinder { foot, radius, height: 2.0 * radius })
                };
                let now = &group.at[..group.members];
                if group.members != was.members {
                    changes += 1;
                    arrivals[index] += 1;
                    assert!(!now.iter().chain(&was.at[..was.members]).any(|&at| shows(at)), "{name} {species}");
                }
                let is_near = |at: &&DVec3| at.distance(game.player.feet) < 0.3 * f64::from(draw_distance);
                for &at in now.iter().filter(|at| n % 5 == 0 && is_near(at)) {
                    met.extend(shows(at).then_some((index, arrivals[index], species)));
                    assert_footing(&game, species, at);
                }
            }
            game.prepare(&game.view(SIZE));
        }
        let species: BTreeSet<_> = met.iter().map(|met| met.2).collect();
        println!("{name}: met {} groups of {species:?}; {changes} came or went", met.len());
        assert!(met.len() >= 5 && species.len() >= 3 && changes > 20, "{name}");
    }
}

fn assert_footing(game: &Game, species: &str, at: DVec3) {
    let ground = game.world.ground(at.x, at.z);
    let water = game.world.water(at.x, at.z, ground);
    match species {
        "Deer" | "Hare" => {
            assert!((at.y - ground).abs() < 0.01 && water.is_none(), "{species:?} at {at}")
        }
        "Duck" => assert_near(water.unwrap(), at.y, 0.01),
        _ => assert!(at.y > ground - 0.01, "{species:?} at {at}"),
    }
}

/// The first group of a species that is about.
fn group_of(game: &Game, name: &str) -> usize {
    game.wildlife.groups.iter().position(|group| NAMES[group.species] == name && group.members > 0).unwrap()
}

/// Sets the player down some way from a point, facing it, without disturbing the animals.
fn approach(game: &mut Game, target: DVec3, metres: f64) {
    let way = (game.player.feet - target).xz().normalize();
    let at = target.xz() + way * metres;
    game.player = Player::new(
        DVec3::new(at.x, Player::standing(&game.world, at.x, at.y), at.y),
        (-way.x).atan2(way.y).to_degrees(),
        0.0,
        false,
    );
    settle(game);
}

#[test]
fn deer_graze_look_up_at_a_walker_and_bound_from_a_sprinter_round_trunks_and_water() {
    for start in ["48,60", "300,-200", "-500,410", "900,900"] {
        let mut game = game(world("forest"), LOW, &format!("--at {start} --time 09:00"));
        let group = group_of(&game, "Deer");
        let deer = |game: &Game| (game.wildlife.groups[group].at[0], game.wildlife.groups[group].pose[0]);
        let first = deer(&game).0;
        approach(&mut game, first, 55.0);
        let grazing = (0..900).filter(|_| (frame(&mut game, &Controls::default()), deer(&game).1.bow > 0.9).1).count();
        assert!(grazing > 90, "{start}");

        let grazed_to = deer(&game).0;
        approach(&mut game, grazed_to, 20.0);
        (0..60).for_each(|_| frame(&mut game, &Controls::default()));
        let (stood, watching) = deer(&game);
        assert!(watching.bow < 0.05 && watching.effort < 0.05, "{start}");

        let mut most_effort = 0.0_f32;
        for n in 0..240 {
            frame(&mut game, &Controls { walk: DVec2::Y * f64::from(n < 45), sprint: true, rise: 0.0, zoom: false });
            let (at, pose) = deer(&game);
            most_effort = most_effort.max(pose.effort);
            assert_footing(&game, "Deer", at);
            let trees = game.stream.chunks.around(at.xz().into(), 3.0).flat_map(|chunk| chunk.large.iter());
            for tree in trees.filter(|thing| thing.kind.is_tree() && pose.effort > 0.5) {
                assert!(at.xz().distance(DVec2::new(tree.x, tree.z)) > game.world.trunk_radius(&tree));
            }
        }
        assert!(
            most_effort > 1.9 && deer(&game).0.distance(stood) > 12.0,
            "{start}: {}",
            deer(&game).0.distance(stood)
        );
    }
}

#[test]
fn a_flock_wheels_settles_and_is_put_up() {
    let mut game = game(world("forest"), LOW, "--at 48,60 --time 09:00");
    let group = group_of(&game, "Bird");
    let heights = |game: &Game| {
        let flock = &game.wildlife.groups[group];
        flock.at[..flock.members].iter().map(|at| at.y - game.world.ground(at.x, at.z)).collect::<Vec<_>>()
    };
    let first = game.wildlife.groups[group].at[0];
    approach(&mut game, first, 45.0);
    assert!(heights(&game).iter().all(|&height| height > 5.0));
    assert!(
        (0..3000)
            .any(|_| (frame(&mut game, &Controls::default()), heights(&game).iter().all(|&height| height < 0.3)).1)
    );
    let landed = game.wildlife.groups[group].at[0];
    approach(&mut game, landed, 2.0);
    (0..120).for_each(|_| frame(&mut game, &Controls::default()));
    assert!(heights(&game).iter().all(|&height| height > 5.0));
}

#[test]
fn along_a_trail_small_animals_come_within_15_metres_and_a_marmot_dives() {
    let mut met = BTreeSet::new();
    let mut has_dived = false;
    // Through a wood, and over high pasture.
    for flags in ["--seed 126 --at -10456,35309 --look 228,3", "--seed 219 --at -34782.7,-26690.6 --look 88,-2"] {
        let seed = flags.split(' ').nth(1).unwrap().parse().ok();
        let mut game = game(World::open("wilds", seed).unwrap(), LOW, flags);
        game.toggle_auto_walk();
        for n in 0..9000 {
            game.simulate(&Controls::default(), FRAME);
            if n % 10 == 0 {
                game.prepare(&game.view([160, 90]));
            }
            for (species, at, pose) in
                game.wildlife.animals().filter(|animal| animal.1.distance(game.player.feet) < 15.0)
            {
                met.insert(NAMES[species]);
                has_dived |= NAMES[species] == "Marmot" && pose.scale < 0.05;
                if NAMES[species] == "Squirrel" {
                    let mut trees = game.stream.chunks.around(at.xz().into(), 2.0).flat_map(|chunk| chunk.large.iter());
                    assert!(trees.any(|tree| at.xz().distance(DVec2::new(tree.x, tree.z)) < 0.7), "a squirrel at {at}");
                }
            }
        }
    }
    assert!(has_dived && ["Squirrel", "Finch", "Chamois"].iter().all(|name| met.contains(name)), "{met:?}");
}
