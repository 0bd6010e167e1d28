//! The player, the clock and the weather.

use crate::common::*;
use farwood::Kind;
use farwood::internals::game::Game;
use farwood::internals::game::player::Controls;
use farwood::internals::game::weather::Weather;
use farwood::internals::math::Rng;
use farwood::internals::scene::daylight::Daylight;
use farwood::internals::scene::quality::LOW;
use farwood::internals::world::World;
use farwood::internals::world::place::cabin_plan::CabinPlan;
use glam::{DVec2, Vec3Swizzles};

const FORWARD: Controls = Controls { walk: DVec2::Y, rise: 0.0, sprint: false, zoom: false };
const SPRINT: Controls = Controls { sprint: true, ..FORWARD };

fn hold(game: &mut Game, controls: Controls, seconds: f64, rate: f64) {
    (0..(seconds * rate).round() as u32).for_each(|_| game.simulate(&controls, 1.0 / rate));
}

fn on_a_plain(height: f64) -> Game {
    let zone = format!(
        r#"{{ "flat_zones": [{{ "id": "plain", "center": [0, 0], "width": 900, "depth": 900, "height": {height} }}] }}"#
    );
    game(world_of(&zone), LOW, "--at 0,0 --look 90,0")
}

#[test]
fn speeds_are_as_stated() {
    for (height, controls, speed, eye) in
        [(5.0, FORWARD, 3.0, 6.6), (5.0, SPRINT, 7.0, 6.6), (-9.0, SPRINT, 1.8, -3.05), (-4.5, FORWARD, 3.0, -2.9)]
    {
        let mut game = on_a_plain(height);
        hold(&mut game, controls, 2.0, 60.0);
        let before = game.player.eye();
        hold(&mut game, controls, 2.0, 60.0);
        assert_near((game.player.eye().x - before.x) / 2.0, speed, 1e-3);
        assert_near(game.player.eye().y, eye, 1e-6);
    }
}

/// A plain at 10 m, and east of x = 0 a slope of so many degrees up to a plateau 60 m higher.
fn below_a_slope(degrees: f64, flags: &str) -> Game {
    let here = folder(&format!("slope-{degrees}"));
    let height = |x: i32| 10.0 + (f64::from(x) * degrees.to_radians().tan()).clamp(0.0, 60.0);
    let row: String = (-200..=200).map(|x| format!("{} ", height(x))).collect();
    let header = "ncols 401\nnrows 401\nxllcorner 0\nyllcorner 0\ncellsize 1\n";
    std::fs::write(here.join("slope.asc"), format!("{header}{}", (row + "\n").repeat(401))).unwrap();
    let terrain = r#""size": null, "extent": null, "passes": [{ "pass": "image", "file": "slope.asc" }]"#;
    let growth = r#""trees": { "threshold": 1 }, "cabins": { "threshold": 1 }, "rocks": { "threshold": 1 }"#;
    let text = format!(r#"{{ "base": "hills", "terrain": {{ {terrain} }}, "growth": {{ {growth} }} }}"#);
    std::fs::write(here.join("slope.json"), text).unwrap();
    game(World::open(here.join("slope.json").to_str().unwrap(), None).unwrap(), LOW, flags)
}

#[test]
fn a_climb_of_35_degrees_halves_the_speed_along_the_ground() {
    for (yaw, speed) in [(90, 1.5), (270, 3.0), (0, 3.0)] {
        let mut game = below_a_slope(35.0, &format!("--at 40,0 --look {yaw},0"));
        hold(&mut game, FORWARD, 1.0, 60.0);
        let before = game.player.feet;
        hold(&mut game, FORWARD, 2.0, 60.0);
        assert_near(game.player.feet.distance(before) / 2.0, speed, 0.1);
    }
}

#[test]
fn a_cliff_cannot_be_walked_or_jumped_up_and_is_slid_down_gently() {
    for (degrees, yaw) in [(54.0, 90), (62.0, 30), (75.0, 100)] {
        let mut game = below_a_slope(degrees, &format!("--at -4,30 --look {yaw},0"));
        let plain = game.player.feet.y;
        for _ in 0..100 {
            hold(&mut game, Controls { rise: 1.0, ..SPRINT }, 0.2, 60.0);
            assert!(game.player.feet.y < plain + 5.0, "{degrees}°: up to {}", game.player.feet);
        }
    }
    // As an old save might leave someone.
    let mut game = below_a_slope(58.0, "--at 6,0 --look 90,0");
    game.stream.chunks.clear();
    let from = game.player.feet;
    hold(&mut game, Controls::default(), 2.0, 60.0);
    assert!((2.0..5.0).contains(&game.player.feet.distance(from)), "{from} to {}", game.player.feet);
    hold(&mut game, Controls::default(), 8.0, 60.0);
    assert!(game.player.feet.x < 1.0 && game.player.pace() < Some(0.01));
}

#[test]
fn a_jump_reaches_its_height_and_lands() {
    let mut game = on_a_plain(5.0);
    let mut highest = 0.0_f64;
    for frame in 0..120 {
        game.simulate(&Controls { rise: f64::from(frame == 5), ..Controls::default() }, 1.0 / 60.0);
        highest = highest.max(game.player.feet.y - 5.0);
    }
    assert_near(highest, 4.0 * 4.0 / (2.0 * 9.8), 0.03);
    assert_eq!(game.player.feet.y, 5.0);
}

#[test]
fn the_frame_rate_changes_nothing() {
    let ends = [8.0, 30.0, 60.0, 144.0, 500.0].map(|rate| {
        let mut game = game(world("forest"), LOW, "--at 0,0 --look 10,0");
        hold(&mut game, Controls { rise: 1.0, ..SPRINT }, 6.0, rate);
        game.player.eye()
    });
    assert!(ends[0].xz().length() > 10.0);
    ends.iter().for_each(|end| assert_near(end.distance(ends[0]), 0.0, 1e-6));
}

#[test]
fn a_walker_never_passes_through_a_trunk() {
    let mut game = game(world("forest"), LOW, "--at 0,0");
    let mut rng = Rng(8);
    let mut brushes = 0;
    let mut travelled = 0.0;
    for frame in 0..12_000 {
        if frame % 100 == 0 {
            game.player.look(rng.range(-90.0, 90.0), 0.0);
        }
        let before = game.player.feet;
        game.simulate(&Controls { rise: f64::from(frame % 70 == 0), ..SPRINT }, 1.0 / 30.0);
        let feet = game.player.feet;
        game.stream.chunks.step(&game.world, [feet.x, feet.z], &mut 0);
        travelled += feet.distance(before);
        for tree in game
            .stream
            .chunks
            .around([feet.x, feet.z], 5.0)
            .flat_map(|chunk| chunk.large.iter())
            .filter(|thing| thing.kind.is_tree())
        {
            let gap =
                (tree.x - feet.x).hypot(tree.z - feet.z) - [0.13, 0.17, 0.07][tree.kind as usize] * tree.scale - 0.25;
            assert!(gap > 0.0 || feet.y > tree.y + tree.scale, "inside {tree:?}");
            brushes += u32::from(gap < 0.15);
        }
    }
    assert!(brushes > 100 && travelled > 1500.0, "{brushes} brushes in {travelled} m");
}

#[test]
fn cabin_walls_are_solid_and_the_door_is_a_way_in() {
    let mut game = game(world("forest"), LOW, "--at 48,60");
    let plan = CabinPlan::of(&game.scene.cabins[0]);
    let mut walk = |from: [f64; 2], to: [f64; 2]| {
        let [x, z] = plan.to_world(from);
        let [east, south] = plan.to_world(to);
        go(&mut game, &format!("--at {x},{z} --look {},0", (east - x).atan2(z - south).to_degrees()));
        hold(&mut game, SPRINT, 1.5, 20.0);
        let [u, v] = plan.to_local(game.player.feet.x, game.player.feet.z);
        u.abs() < plan.width / 2.0 && v.abs() < plan.depth / 2.0
    };
    assert!(walk([plan.door, 5.0], [plan.door, 0.0]));
    for from in [[0.0, -5.0], [5.0, 0.0], [-5.0, 0.0]] {
        assert!(!walk(from, [0.0, 0.0]) && walk([0.0, 0.0], from));
    }
    assert_eq!(game.cabins.keys().len(), 1);
}

#[test]
fn a_cabins_roof_is_landed_on_and_not_flown_through() {
    let mut game = game(world("forest"), LOW, "--at 48,60");
    let cabin = game.scene.cabins[0];
    let plan = CabinPlan::of(&game.scene.cabins[0]);
    let above_floor = |game: &Game| game.player.feet.y - cabin.y;
    go(&mut game, &format!("--at {},{},{}", cabin.x, cabin.y + 12.0, cabin.z));
    game.player.flying = false;
    hold(&mut game, Controls::default(), 3.0, 60.0);
    assert!((plan.ridge_height()..plan.ridge_height() + 0.4).contains(&above_floor(&game)));
    hold(&mut game, FORWARD, 3.0, 60.0);
    assert!(above_floor(&game) < 1.5, "walks off it");

    go(&mut game, &format!("--at {},{}", cabin.x, cabin.z));
    game.player.flying = true;
    hold(&mut game, Controls { rise: 1.0, ..Controls::default() }, 3.0, 60.0);
    assert!((plan.wall_height()..plan.ridge_height()).contains(&(above_floor(&game) + 1.6)), "from inside");

    for yaw in (0..360).step_by(20).map(f64::from) {
        let [x, z] = [cabin.x - 6.0 * yaw.to_radians().sin(), cabin.z + 6.0 * yaw.to_radians().cos()];
        go(&mut game, &format!("--at {x},{},{z} --look {yaw},0", cabin.y + 3.6));
        game.player.flying = true;
        for _ in 0..120 {
            game.simulate(&FORWARD, 1.0 / 60.0);
            let [u, v] = plan.to_local(game.player.feet.x, game.player.feet.z);
            assert!(u.abs() > plan.width / 2.0 || v.abs() > plan.depth / 2.0 || above_floor(&game) > 2.5, "from {yaw}");
        }
    }
}

#[test]
fn lamp_posts_are_solid() {
    // The first arena is 20 by 24 m about 70, 92, and a post stands 0.3 m in from its corner.
    let mut game = game(world("island"), LOW, "--at 76,103.7 --look 90,0");
    let nearest = (0..120).map(|_| {
        game.simulate(&FORWARD, 1.0 / 60.0);
        game.player.feet.xz().distance(DVec2::new(79.7, 103.7))
    });
    assert!((0.18 + 0.25..0.6).contains(&nearest.fold(f64::MAX, f64::min)));
}

#[test]
fn a_gathered_orb_stays_gathered() {
    let mut game = game(world("forest"), LOW, "--at 0,0");
    let orb = game
        .stream
        .chunks
        .around([0.0; 2], 80.0)
        .flat_map(|chunk| chunk.props.iter())
        .find(|thing| thing.kind == Kind::Orb)
        .unwrap();
    for visit in [format!("--at {},{}", orb.x, orb.z), "--at 5000,0".into(), format!("--at {},{}", orb.x, orb.z)] {
        go(&mut game, &visit);
        hold(&mut game, Controls::default(), 0.2, 60.0);
        assert_eq!(game.orbs.keys().len(), 1);
    }
}

#[test]
fn flying_is_faster_higher_up_and_stops_at_the_ground_and_the_edge() {
    let mut game = on_a_plain(5.0);
    let [low, high] = [20, 500].map(|eye| {
        go(&mut game, &format!("--at 0,{eye},0 --look 90,0"));
        hold(&mut game, FORWARD, 1.0, 60.0);
        game.player.feet.x
    });
    assert!(high > 5.0 * low && low > 7.0);
    go(&mut game, "--at 0,300,0 --look 0,-89");
    hold(&mut game, SPRINT, 9.0, 60.0);
    assert_eq!(game.player.feet.y, 5.0);
    go(&mut game, "--at 9999900,900,0 --look 90,0");
    hold(&mut game, SPRINT, 2.0, 60.0);
    assert_near(game.player.feet.x, 1e7, 1e-6);
}

#[test]
fn ground_wets_in_two_minutes_and_dries_in_four() {
    for (state, from, to, expected) in [(2, 0.0, 1.0, 120.0), (0, 1.0, 0.0, 240.0)] {
        let mut weather = Weather::new(state, 1);
        let mut seconds = 0.0;
        weather.ask(state);
        weather.wetness = from;
        while weather.wetness != to && seconds < 999.0 {
            weather.advance(0.1);
            seconds += 0.1;
        }
        assert_near(seconds, expected, 3.0);
    }
}

#[test]
fn weather_stays_in_range_and_holds_for_minutes() {
    let mut weather = Weather::new(0, 9);
    let mut visits = [0; 3];
    let mut held = 0.0;
    for _ in 0..20 * 24 * 60 * 2 {
        let before = weather.intensity;
        weather.advance(0.5);
        let air = weather.air();
        assert!((0.0..=2.0).contains(&weather.intensity) && (weather.intensity - before).abs() <= 0.0083 * 0.5 + 1e-12);
        assert!(
            (1.0..=2.5).contains(&air.wind) && (1.0..=1.8).contains(&air.waves) && (0.5..=1.0).contains(&air.light)
        );
        assert!((0.0..=1.0).contains(&air.wetness));
        assert_near(air.rain.into(), (weather.intensity - 1.0).max(0.0), 1e-6);
        if weather.intensity == before {
            held += 0.5;
        } else if held > 0.0 {
            assert!((179.0..=481.0).contains(&std::mem::take(&mut held)));
            visits[before as usize] += 1;
        }
    }
    assert!(visits.iter().all(|&count| count > 5), "{visits:?}");
    weather.ask(2);
    (0..50).for_each(|_| weather.advance(0.1));
    assert_eq!(weather.intensity, 2.0);
}

#[test]
fn a_day_is_24_minutes_and_its_light_never_jumps() {
    let mut game = on_a_plain(5.0);
    hold(&mut game, Controls::default(), 90.0, 10.0);
    assert_near(game.hour, 10.5, 1e-9);
    let light = |hour: f64| Daylight::new(hour, &Weather::new(0, 1).air());
    assert!(light(4.9).sun.y < 0.0 && light(5.1).sun.y > 0.0 && light(19.4).sun.y > 0.0 && light(19.6).sun.y < 0.0);
    for minute in 0..1440 {
        let [now, next] = [minute, minute + 1].map(|minute| light(f64::from(minute) / 60.0));
        assert!(
            (now.key * now.direct.x).distance(next.key * next.direct.x) < 0.12
                && now.ambient.distance(next.ambient) < 0.03
        );
    }
}
