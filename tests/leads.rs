//! A walk that leads on: its start, routes to the waypoint, what is in sight of a viewpoint, and the journal.

use crate::common::*;
use crate::trails::{cells, fixtures, landmarks, worlds};
use farwood::internals::game::Game;
use farwood::internals::game::player::{Controls, Player};
use farwood::internals::game::save::Save;
use farwood::internals::math::Rng;
use farwood::internals::scene::quality::LOW;
use farwood::internals::shapes::season::Season;
use farwood::internals::terrain::trails::lookout::LookoutPlan;
use farwood::internals::terrain::{Landmark, LandmarkKind, chunk_of};
use farwood::internals::world::World;
use farwood::internals::world::place::cabin_plan::CabinPlan;
use glam::{DVec2, DVec3, IVec2, Vec3Swizzles};
use nanoserde::SerJson;

const FRAME: f64 = 1.0 / 15.0;

fn wait(game: &mut Game, frames: u32) {
    (0..frames).for_each(|_| game.simulate(&Controls::default(), FRAME));
}

fn depth(world: &World, at: DVec2) -> f64 {
    let ground = world.ground(at.x, at.y);
    world.water(at.x, at.y, ground).map_or(0.0, |level| level - ground)
}

fn cabin_at(world: &World, hut: &Landmark) -> farwood::Thing {
    let [i, j] = chunk_of(hut.at.x, hut.at.z);
    let mut chunk = farwood::internals::world::stream::chunks::Chunk::default();
    chunk.build(world, [i, j]);
    chunk.large.iter().find(|thing| thing.kind == farwood::Kind::Cabin).unwrap()
}

fn stream(game: &mut Game) {
    game.stream.chunks.step(&game.world, game.player.feet.xz().into(), &mut 1000);
    game.stream.chunks.find_cascades(&game.world, game.player.feet.xz(), true);
}

/// Auto-walks to a waypoint, without swimming. Returns the reason that it gave, if it stopped short.
fn auto_walk(game: &mut Game, waypoint: DVec2) -> Option<&'static str> {
    let case = format!("{} {} from {} to {waypoint}", game.world.name, game.world.spec.seed, game.player.feet);
    game.journey.waypoint = Some(waypoint);
    game.toggle_auto_walk();
    for _ in 0..4 * 3600 {
        stream(game);
        wait(game, 15);
        let feet = game.player.feet;
        assert!(
            depth(&game.world, feet.xz()) < 1.2 || game.player.feet.y > game.world.ground(feet.x, feet.z) + 1.2,
            "it swam: {case}"
        );
        if game.auto_walk.is_none() {
            let reason = game.stopped.take();
            assert!(reason.is_some() || feet.xz().distance(waypoint) < 7.0, "it stopped in silence: {case}");
            return reason.inspect(|reason| println!("{case}: {reason}, at {feet}"));
        }
    }
    panic!("it never stopped: {case}");
}

#[test]
fn from_off_the_trail_auto_walk_reaches_the_waypoint_or_says_why_not() {
    let mut rng = Rng(39);
    let [mut walks, mut arrivals] = [0; 2];
    let seeds =
        [("wilds", 0), ("forest", 42), ("wilds", 1), ("glens", 3), ("wilds", 2), ("continents", 42), ("wilds", 3)];
    for (name, seed) in seeds.into_iter().chain([("mountains", 5), ("forest", 7), ("island", 42)]).take(sweep(2, 10)) {
        let mut game = game(World::open(name, Some(seed)).unwrap(), LOW, "");
        let start = game.player.feet.xz();
        let has_trails = game.world.terrain.trails().is_some();
        for n in 0..sweep(3, 5) {
            let reach = if name == "island" { 250.0 } else { 600.0 };
            let places =
                std::iter::repeat_with(|| start + DVec2::new(rng.range(-reach, reach), rng.range(-reach, reach)));
            let world = &game.world;
            let mut places =
                places.filter(|&at| depth(world, at) == 0.0 && world.terrain.nearest_segment(at, 20.0).is_none());
            let [from, anywhere] = [(); 2].map(|()| places.next().unwrap());
            let known = landmarks(world, world.terrain.district_at(from));
            let landmark = known.iter().map(|landmark| landmark.approach).min_by_key(|at| at.distance(anywhere) as u32);
            let waypoint = landmark.filter(|_| has_trails && n % 2 == 0).unwrap_or(anywhere);
            game.player = Player::set_down(world, from.x, None, from.y);
            walks += 1;
            arrivals += u32::from(auto_walk(&mut game, waypoint).is_none());
        }
    }
    println!("{arrivals} of {walks}");
    assert!(5 * arrivals >= 4 * walks, "{arrivals} of {walks}");
}

#[test]
fn auto_walk_goes_round_a_moat_or_a_wall_and_names_one_that_is_closed() {
    for (height, reason) in [(-30, "deep water"), (60, "cliffs")] {
        for is_closed in [false, true] {
            let zone = |n: usize, [x, z, width, depth]: [i32; 4], height: i32| {
                let size = format!(r#""width": {width}, "depth": {depth}, "blend_radius": 1"#);
                format!(r#"{{ "id": "{n}", "center": [{x}, {z}], {size}, "height": {height} }}"#)
            };
            // A yard, and tiles round it, of which the one on the far side may be missing.
            let tiles = (0..9).map(|n| {
                let is_level = n == 4 || n == 5 && !is_closed;
                zone(n, [40 * (n as i32 % 3 - 1), 40 * (n as i32 / 3 - 1), 40, 40], if is_level { 5 } else { height })
            });
            let plain = [[-160, 0, 200, 520], [160, 0, 200, 520], [0, -160, 120, 200], [0, 160, 120, 200]];
            let zones: Vec<_> = tiles.chain((9..).zip(plain).map(|(n, area)| zone(n, area, 5))).collect();
            let mut game = game(world_of(&format!(r#"{{ "flat_zones": [{}] }}"#, zones.join(","))), LOW, "--at -90,0");
            match auto_walk(&mut game, DVec2::ZERO) {
                Some(said) => assert!(is_closed && said.contains(reason), "{said}"),
                // The shortest way is by three corners of the square.
                None => assert!(!is_closed && (280.0..360.0).contains(&game.journey.walked), "{}", game.journey.walked),
            }
        }
    }
}

#[test]
fn auto_walk_finds_its_way_out_of_a_hut_down_a_lookout_and_up_from_a_cave() {
    let mut game = game(World::open("wilds", Some(1)).unwrap(), LOW, "");
    let cell = cells(&game.world)[0];
    let mut starts = Vec::new();
    for plan in fixtures(&game.world, cell).iter().filter_map(LookoutPlan::of).take(2) {
        starts.extend([0.05, 0.3, 0.7].map(|turns| plan.point(turns, 2.2).extend(plan.top()).xzy()));
    }
    for hut in landmarks(&game.world, cell).iter().filter(|landmark| landmark.kind == LandmarkKind::Hut).take(4) {
        let cabin = cabin_at(&game.world, hut);
        let [x, z] = CabinPlan::of(&cabin).to_world([0.0, 0.2]);
        starts.push(DVec3::new(x, game.world.ground(x, z), z));
    }
    assert!(starts.len() > 6);
    for feet in starts {
        let mut trail = Vec::new();
        game.world.terrain.each_segment(feet.xz(), 100.0, |segment| trail.push(segment.from.xz()));
        game.player = Player::new(feet, 0.0, 0.0, false);
        let waypoint = trail.into_iter().max_by_key(|at| at.distance(feet.xz()) as u32).unwrap();
        assert_eq!(auto_walk(&mut game, waypoint), None);
    }

    let mut game = crate::common::game(world("continents"), LOW, "");
    let start = game.player.feet;
    let below = game.world.caves().unwrap().route_at(start.x, start.z).unwrap().points()[3];
    go(&mut game, &format!("--at {},{},{}", below.x, below.y, below.z));
    assert!(game.depth() > 3.0);
    assert_eq!(auto_walk(&mut game, start.xz()), None);
}

#[test]
fn a_new_walk_faces_along_a_dry_trail_to_a_waypoint_a_few_minutes_off() {
    for world in worlds() {
        let mut game = game(world, LOW, "");
        let seed = game.world.spec.seed;
        let waypoint = game.journey.waypoint.unwrap();
        for _ in 0..7 * 15 {
            game.simulate(&Controls { walk: DVec2::Y, ..Controls::default() }, FRAME);
            let feet = game.player.feet.xz();
            assert!(
                depth(&game.world, feet) == 0.0 && game.world.terrain.nearest_segment(feet, 1.0).is_some(),
                "{seed}"
            );
        }
        let promised = game.route.left;
        let [walked, began] = [game.journey.walked, game.seconds];
        assert!(walked > 15.0 && game.route.is_whole);
        assert_eq!(auto_walk(&mut game, waypoint), None);
        // The map's figures are those of the walk.
        let seconds = game.seconds - began;
        assert!((60.0..480.0).contains(&seconds) && game.journey.arrivals > 0, "{seed}: {seconds}");
        assert_near(promised.length / (game.journey.walked - walked), 1.0, 0.08);
        assert_near(promised.effort / 3.0 / seconds, 1.0, 0.1);
        assert_near(promised.climb, game.journey.climbed, 0.15 * promised.climb + 10.0);
        wait(&mut game, 30);
        assert!(game.lead().is_some_and(|next| !game.journey.visited.contains(next.key())), "{seed}");
    }
}

#[test]
fn auto_walk_arrives_looking_at_what_it_came_for() {
    let mut game = game(world("wilds"), LOW, "");
    wait(&mut game, 60);
    let waypoint = game.journey.waypoint.unwrap();
    let tree = *game.journey.nearby().find(|landmark| landmark.approach == waypoint).unwrap();
    assert_eq!((tree.kind, auto_walk(&mut game, waypoint)), (LandmarkKind::GiantTree, None));
    let off = game.player.heading().angle_between(tree.at.xz() - game.player.feet.xz()).to_degrees();
    assert!(off.abs() < 25.0, "{off}");
}

#[test]
fn every_label_is_in_sight() {
    let [mut labels, mut hidden] = [0; 2];
    for world in worlds().take(sweep(1, 3)).chain([world("glens")]) {
        let mut game = game(world, LOW, "");
        let home = game.world.terrain.district_at(game.player.feet.xz());
        let districts = if game.world.terrain.trails().is_some() { 1 } else { 4 };
        let all = (0..districts).flat_map(|n| landmarks(&game.world, home + IVec2::new(n % 2, n / 2)));
        let viewpoints: Vec<_> =
            all.filter(|at| matches!(at.kind, LandmarkKind::Summit | LandmarkKind::Pass)).collect();
        for viewpoint in viewpoints {
            game.travel_to(&viewpoint);
            settle(&mut game);
            wait(&mut game, 600);
            let eye = game.player.eye();
            let overlap = |target: &Landmark| {
                let length = eye.xz().distance(target.at.xz());
                let line = (1..(length as u32 - 40) / 2).map(|n| eye.lerp(target.at, 2.0 * f64::from(n) / length));
                let grounds = game.world.heights_along(line.clone().map(|at| at.xz().into()));
                // In radians, by which the ground stands over the line.
                line.zip(grounds).map(|(at, ground)| (ground - at.y) / at.distance(eye)).fold(f64::MIN, f64::max)
            };
            for sight in &game.leads.sights {
                assert!(overlap(sight) < 0.001, "{} from {}", sight.name, viewpoint.name);
                labels += 1;
            }

            let peaks = game.journey.nearby().filter(|peak| peak.kind == LandmarkKind::Summit);
            let peaks = peaks.filter(|peak| (200.0..4000.0).contains(&peak.at.distance(eye)));
            hidden += peaks.filter(|peak| overlap(peak) > 0.01).count();
        }
    }
    assert!(labels > 8 && hidden > 0, "{labels} labels, {hidden} hidden");
}

#[test]
fn a_hut_s_book_tells_of_places_near_by() {
    let mut game = game(worlds().next().unwrap(), LOW, "");
    let all = landmarks(&game.world, cells(&game.world)[0]);
    let hut = all.iter().find(|landmark| landmark.kind == LandmarkKind::Hut).unwrap();
    let cabin = cabin_at(&game.world, hut);
    let plan = CabinPlan::of(&cabin);
    let [feet, table] = [[0.0, 0.2], plan.table()].map(|at| DVec2::from(plan.to_world(at)));
    let towards = (table - feet).x.atan2((feet - table).y).to_degrees();
    let told = [180.0, 0.0].map(|turn| {
        go(&mut game, &format!("--at {},{} --look {},0", feet.x, feet.y, towards + turn));
        wait(&mut game, 60);
        game.journey.told.keys().len()
    });
    let places = game.leads.onward.map(Option::unwrap);
    assert!(told[0] == 1 && told[1] >= 3, "{told:?}");
    for (place, metres) in places {
        assert!(game.journey.knows(&place) && (place.approach.distance(feet) - 30.0..8000.0).contains(&metres));
        assert_eq!(game.lead(), Some(place));
        game.journey.make_for(&place);
    }
}

#[test]
fn a_hut_on_a_shore_has_its_book_and_no_bench_through_the_wall() {
    let mut game = game(world("wilds"), LOW, "--at 23010,34375");
    wait(&mut game, 300);
    let (hut, _) = game.journey.here.unwrap();
    let plan = CabinPlan::of(&cabin_at(&game.world, &hut));
    let [feet, table] =
        [[0.7 * plan.table()[0], plan.table()[1] - 0.6], plan.table()].map(|at| DVec2::from(plan.to_world(at)));
    let towards = (table - feet).x.atan2((feet - table).y).to_degrees();
    go(&mut game, &format!("--at {},{} --look {towards},0", feet.x, feet.y));
    wait(&mut game, 300);
    assert!(game.journey.journal.iter().any(|visit| visit.landmark.kind == LandmarkKind::Lake));
    assert!(game.leads.is_reading && game.bench().is_none());
}

#[test]
fn a_lake_is_found_from_any_part_of_its_shore() {
    let mut shores = 0;
    for world in worlds().take(sweep(1, 3)).chain([world("forest")]) {
        let mut game = game(world, LOW, "");
        let home = game.world.terrain.district_at(game.player.feet.xz());
        let districts =
            (0..if game.world.terrain.trails().is_some() { 1 } else { 4 }).map(|n| home - IVec2::new(n % 2, n / 2));
        let all: Vec<_> = districts.flat_map(|district| landmarks(&game.world, district)).collect();
        for lake in all.iter().filter(|landmark| landmark.kind == LandmarkKind::Lake) {
            for way in (0..8).map(|n| DVec2::from_angle(0.8 * f64::from(n))) {
                let mut outward = (0..).map(|metres| lake.at.xz() + way * f64::from(metres));
                let shore = outward.find(|&at| game.world.ground(at.x, at.y) > lake.at.y).unwrap();
                game.journey.restart();
                game.player = Player::set_down(&game.world, shore.x, None, shore.y);
                wait(&mut game, 60);
                assert!(game.journey.visited.contains(lake.key()), "{lake:?} from {shore}");
                shores += 1;
            }
        }
    }
    assert!(shores >= 16);
}

#[test]
fn the_journal_is_saved_and_an_older_save_s_places_are_found_again() {
    for name in ["forest", "wilds"] {
        let mut game = game(world(name), LOW, "--season autumn");
        game.day = 4;
        let places = landmarks(&game.world, game.world.terrain.district_at(game.player.feet.xz()));
        for place in &places {
            game.travel_to(place);
            wait(&mut game, 30);
        }
        let listed = |game: &Game| {
            let visits =
                game.journey.journal.iter().map(|visit| (visit.landmark.key(), visit.landmark.name.to_string()));
            visits.collect::<std::collections::BTreeSet<_>>()
        };
        let expected = listed(&game);
        assert!(
            !places.is_empty() && places.iter().all(|place| expected.contains(&(place.key(), place.name.to_string())))
        );
        let save = parse::<Save>("save", Save::of(&game).serialize_json().as_bytes()).unwrap();
        for (save, date) in [(save.clone(), Some((4, Season::Autumn))), (Save { journal: Vec::new(), ..save }, None)] {
            game.journey.restart();
            save.restore(&mut game);
            while !game.journey.undated.is_empty() {
                game.journey.fill_journal(&game.world);
            }
            assert!(listed(&game) == expected && game.journey.journal.iter().all(|visit| visit.date == date), "{name}");
        }
    }
}

#[test]
fn the_pace_and_the_length_of_a_day_are_as_set() {
    for (pace, day_length, hours) in [(1.0, 24, 0.1), (0.5, 12, 0.2), (1.5, 0, 0.0)] {
        let level = r#"{ "flat_zones": [{ "id": "a", "center": [0, 0], "width": 99, "depth": 99, "height": 5 }] }"#;
        let mut game = game(world_of(level), LOW, "--at 0,0 --look 0,0 --time 10");
        game.preferences.pace = pace;
        game.preferences.day_length = day_length;
        (0..90).for_each(|_| game.simulate(&Controls { walk: DVec2::Y, ..Controls::default() }, FRAME));
        assert_near(-game.player.feet.z, 18.0 * pace, 0.5);
        assert_near(game.hour, 10.0 + hours, 1e-9);
    }
}
