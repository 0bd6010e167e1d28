//! What there is to arrive at: cascades, giant trees, huts, benches and the finds along a trail.

use crate::common::*;
use crate::sound::{level, record};
use crate::trails::{cells, fixtures, landmarks, segments, worlds};
use farwood::internals::game::Game;
use farwood::internals::game::audio::{Vicinity, surroundings};
use farwood::internals::game::player::Controls;
use farwood::internals::scene::mesh_cache::MAX_VERTICES;
use farwood::internals::scene::quality::LOW;
use farwood::internals::shapes::mesh::Mesh;
use farwood::internals::shapes::trees::{TreeSet, look};
use farwood::internals::sound::RATE;
use farwood::internals::sound::voices::Voice;
use farwood::internals::terrain::trails::lookout::LookoutPlan;
use farwood::internals::terrain::{HALF_WIDTH, Landmark, LandmarkKind, chunk_of, squares};
use farwood::internals::world::World;
use farwood::internals::world::place::cabin_plan::CabinPlan;
use farwood::internals::world::place::huts::{HutStyle, has_garden};
use farwood::internals::world::stream::chunks::Chunk;
use farwood::internals::world::waysides::Wayside;
use farwood::{Kind, Thing};
use glam::{DVec2, DVec3, Vec3Swizzles};
use std::collections::BTreeSet;

fn foot(thing: &Thing) -> DVec3 {
    DVec3::new(thing.x, thing.y, thing.z)
}

/// The large things and props within some metres of a point.
fn things_near(world: &World, at: DVec2, radius: f64) -> Vec<Thing> {
    let mut chunk = Chunk::default();
    let mut found = Vec::new();
    for (square, _) in squares(at.into(), radius, 32.0) {
        chunk.build(world, square);
        found.extend(
            chunk.large.iter().chain(chunk.props.iter()).filter(|thing| foot(thing).xz().distance(at) < radius),
        );
    }
    found
}

fn place(game: &mut Game, at: DVec2, flags: &str) {
    go(game, &format!("--at {},{} {flags}", at.x, at.y));
}

/// Holds W towards a point for some seconds.
fn walk_at(game: &mut Game, target: DVec2, seconds: usize) {
    for _ in 0..30 * seconds {
        let way = target - game.player.feet.xz();
        game.player.yaw = way.x.atan2(-way.y).to_degrees();
        game.simulate(&Controls { walk: DVec2::Y, ..Controls::default() }, 1.0 / 30.0);
    }
}

fn of_kind(world: &World, kind: LandmarkKind) -> Vec<Landmark> {
    let all = cells(world).into_iter().flat_map(|cell| landmarks(world, cell));
    let found: Vec<_> = all.filter(|landmark| landmark.kind == kind).take(sweep(3, 30)).collect();
    assert!(!found.is_empty(), "seed {} has no {kind:?}", world.spec.seed);
    found
}

#[test]
fn a_waterfall_leaps_roars_and_is_solid_and_a_small_one_freezes() {
    let mut frozen = 0;
    for world in worlds() {
        let falls = of_kind(&world, LandmarkKind::Waterfall);
        let mut game = game(world, LOW, &format!("--at {},{} --look 0,0", falls[0].at.x, falls[0].at.z));
        for fall in falls {
            place(&mut game, fall.approach, "--season summer");
            let cascades = game.stream.chunks.cascades.iter();
            let leap = *cascades
                .filter(|cascade| cascade.foot.distance(fall.at) < 25.0)
                .max_by_key(|cascade| cascade.drop() as u32)
                .unwrap_or_else(|| panic!("seed {}: {fall:?}", game.world.spec.seed));
            assert!(leap.drop() > 4.0, "{}: {leap:?}", fall.name);
            place(&mut game, leap.foot.xz() + 4.0 * leap.downstream(), "");
            let roar = level(&record(&mut game, Controls::default(), 4)[2 * RATE..]);
            assert!((-22.0..-12.0).contains(&roar), "{}: {roar} dBFS", fall.name);

            place(&mut game, leap.foot.xz() + 2.0 * leap.downstream(), "--season winter");
            let amount = surroundings(&game, &Vicinity::of(&game), 1.0).sources[Voice::Spray as usize].amount;
            frozen += usize::from(amount == 0.0);
            assert!(amount > 0.9 || leap.half_width < 1.0, "{}: a large fall is silent", fall.name);
            walk_at(&mut game, leap.head.xz(), 2);
            let [run, _] = leap.run_and_throw();
            assert!(game.player.feet.xz().distance(leap.head.xz()) > run, "{}: walked into the rock", fall.name);
        }
    }
    assert!(frozen > 0);
}

#[test]
fn cascades_stand_on_their_brooks_clear_of_trails_and_are_the_same_from_anywhere() {
    for world in worlds() {
        let fall = of_kind(&world, LandmarkKind::Waterfall)[0];
        let near_fall = |world: &World, from: DVec2| {
            world.terrain.each_segment(fall.at.xz(), 130.0, drop);
            let mut found = Vec::new();
            world.terrain.each_cascade(from, 300.0, |cascade| found.push(cascade));
            found.retain(|cascade| cascade.foot.distance(fall.at) < 50.0);
            found.sort_by_key(|cascade| cascade.seed);
            found
        };
        let cascades = near_fall(&world, fall.approach);
        let fresh = World::open("wilds", Some(world.spec.seed)).unwrap();
        assert_eq!(cascades, near_fall(&fresh, fall.approach + 30.0));
        assert!(cascades.len() > 5, "{fall:?} has {}", cascades.len());
        for cascade in cascades {
            let DVec3 { x, y, z } = cascade.foot;
            assert_near(world.water(x, z, world.height(x, z)).unwrap_or(world.height(x, z)), y, 1.2);
            for (end, radius) in
                cascade.capsules().into_iter().flat_map(|(ends, radius, _)| ends.map(|end| (end, radius)))
            {
                assert!(world.terrain.nearest_segment(end, radius + HALF_WIDTH).is_none(), "{cascade:?}");
            }
        }
    }
}

#[test]
fn a_giant_is_two_and_a_half_metres_thick_to_the_eye_and_to_a_walker() {
    let models = TreeSet { row: 1, winter: false }.models();
    for world in worlds() {
        let giants = of_kind(&world, LandmarkKind::GiantTree);
        let mut game = game(world, LOW, &format!("--at {},{} --look 0,0", giants[0].at.x, giants[0].at.z));
        for giant in giants {
            let tree = things_near(&game.world, giant.at.xz(), 0.1)[0];
            let look = look(&game.world, &tree, game.season);
            let wood =
                models[look.model].lods[0].wood.vertices.iter().map(|vertex| vertex.position * tree.scale as f32);
            let chest: Vec<_> = wood.filter(|at| (1.2..1.7).contains(&at.y) && at.xz().length() < 4.0).collect();
            assert!(chest.len() > 50 && chest.iter().all(|at| at.xz().length() * look.girth > 1.25), "{tree:?}");

            place(&mut game, giant.approach, "");
            walk_at(&mut game, giant.at.xz(), 4);
            assert!((1.5..2.8).contains(&game.player.feet.xz().distance(giant.at.xz())), "{tree:?}");
        }
    }
}

#[test]
fn a_hut_suits_its_place_and_its_bunk_can_be_reached_from_the_trail() {
    let mut styles = BTreeSet::new();
    for world in worlds() {
        let all = cells(&world).into_iter().flat_map(|cell| landmarks(&world, cell));
        let huts: Vec<_> = all.filter(|landmark| landmark.kind == LandmarkKind::Hut).collect();
        let mut game = game(world, LOW, &format!("--at {},{} --look 0,0", huts[0].at.x, huts[0].at.z));
        for hut in huts {
            let things = things_near(&game.world, hut.at.xz(), 25.0);
            let cabin = things.iter().find(|thing| thing.kind == Kind::Cabin).unwrap();
            let trees = things.iter().filter(|thing| thing.kind.is_tree() && thing.scale > 6.0).count();
            let style = HutStyle::of(&game.world, cabin);
            match style {
                HutStyle::Logs => assert!(trees > 0, "{cabin:?}"),
                HutStyle::Barn => assert!(trees < 20 && cabin.y < 820.0, "{cabin:?} has {trees} trees"),
                HutStyle::Refuge => assert!(cabin.y > 820.0 && !has_garden(&game.world, cabin)),
            }
            let mut mesh = Mesh::default();
            farwood::internals::shapes::cabin::build(&game.world, cabin, &mut mesh);
            assert!(mesh.vertices.len() < MAX_VERTICES, "{style:?}: {}", mesh.vertices.len());
            if styles.insert(style as u8) || (hut.at.y - game.world.height(hut.approach.x, hut.approach.y)).abs() > 1.7
            {
                let plan = CabinPlan::of(cabin);
                place(&mut game, hut.approach, "");
                walk_at(&mut game, plan.to_world([plan.door, 3.5]).into(), 9);
                walk_at(&mut game, plan.to_world([plan.door, plan.bed()[1]]).into(), 3);
                assert!(game.is_by_a_bed(), "{cabin:?}");
            }
        }
    }
    assert_eq!(styles.len(), 3);
}

#[test]
fn a_lookout_s_top_is_above_the_crowns() {
    for world in worlds() {
        let plans = cells(&world)
            .into_iter()
            .flat_map(|cell| fixtures(&world, cell))
            .filter_map(|fixture| Some((fixture, LookoutPlan::of(&fixture)?)));
        for (fixture, plan) in plans {
            let mut mesh = Mesh::default();
            farwood::internals::shapes::fixtures::build(&world, &fixture, &mut mesh);
            assert!(mesh.vertices.len() < MAX_VERTICES, "{}", mesh.vertices.len());
            // On a mountainside the trees behind it stand on higher ground, and it looks the other way.
            let trees = things_near(&world, plan.foot.xz(), 35.0)
                .into_iter()
                .filter(|tree| tree.kind.is_tree() && tree.y < plan.foot.y + 4.0);
            // One tree in 500 is an emergent of 40 m or so, which stands out of the canopy too.
            let tops = trees.filter(|tree| 2.4 * tree.scale < 36.0).map(|tree| tree.y + 2.4 * tree.scale);
            assert!(tops.fold(0.0, f64::max) < plan.top() + 1.6, "trees overtop {}", plan.foot);
        }
    }
}

#[test]
fn finds_come_every_150_to_300_metres_and_never_twice_running() {
    let world = World::open("wilds", Some(1)).unwrap();
    let mut gaps = Vec::new();
    let mut sorts = BTreeSet::new();
    let mut last = None;
    let mut walked = 0.0;
    for [before, segment] in segments(&world, cells(&world)[0]).array_windows() {
        last.take_if(|_| before.to != segment.from);
        walked += before.length();
        if segment.find.is_none() {
            continue;
        }
        let mut chunk = Chunk::default();
        chunk.build(&world, chunk_of(segment.from.x, segment.from.z));
        let is_found = |thing: &Thing| {
            matches!(thing.kind, Kind::Wayside | Kind::Toadstool) && foot(thing).distance(segment.from) < 9.0
        };
        let Some(thing) = chunk.props.iter().filter(is_found).last() else { continue };
        assert_near(thing.y, world.ground(thing.x, thing.z), 1e-6);
        for (end, radius) in Wayside::capsules(thing).flat_map(|(ends, radius, _)| ends.map(|end| (end, radius))) {
            assert!(world.terrain.nearest_segment(end, radius + HALF_WIDTH).is_none(), "{thing:?} is in the way");
        }
        let sort = (thing.kind, thing.variant);
        gaps.extend(last.replace(sort).map(|last| (walked, last == sort)));
        sorts.insert(sort);
        walked = 0.0;
    }
    let strays = gaps.iter().filter(|&&(metres, is_repeat)| is_repeat || !(150.0..300.0).contains(&metres)).count();
    // Where nothing fits, or a hut stands, one is left out.
    assert!(gaps.len() > 80 && strays * 25 < gaps.len() && sorts.len() >= 8, "{strays} of {}, {sorts:?}", gaps.len());
}

#[test]
fn a_lake_has_a_jetty_to_walk_out_on_and_a_bench_to_sit_on() {
    let world = worlds().next().unwrap();
    let lake = of_kind(&world, LandmarkKind::Lake)[0];
    let things = things_near(&world, lake.approach, 64.0);
    let nearest = |wayside| {
        let all = things.iter().filter(|thing| Wayside::of(thing) == Some(wayside));
        *all.min_by_key(|thing| foot(thing).xz().distance(lake.approach) as u32).unwrap()
    };
    let ahead = |thing: &Thing, metres: f64| foot(thing).xz() + DVec2::from(thing.rotation().sin_cos()) * metres;
    let [jetty, bench] = [Wayside::Jetty, Wayside::Bench].map(nearest);
    let mut game = game(world, LOW, &format!("--at {},{} --look 0,0", bench.x, bench.z));
    place(&mut game, ahead(&jetty, -5.5), "");
    walk_at(&mut game, ahead(&jetty, 3.5), 4);
    assert_near(game.player.feet.y - lake.at.y, 0.5, 0.05);
    assert!(game.player.feet.xz().distance(ahead(&jetty, 3.5)) < 0.7);

    place(&mut game, ahead(&bench, 1.0), "--look 10,-30");
    let standing = game.player.eye();
    game.rest();
    (0..60).for_each(|_| game.simulate(&Controls::default(), 1.0 / 30.0));
    assert!(game.player.sitting == 1.0 && game.player.eye().distance(foot(&bench) + DVec3::Y * 1.25) < 0.1);
    assert!(game.player.heading().dot((lake.at.xz() - lake.approach).normalize()) > 0.99);
    game.simulate(&Controls { walk: DVec2::X, ..Controls::default() }, 0.02);
    (0..30).for_each(|_| game.simulate(&Controls::default(), 1.0 / 30.0));
    assert!(game.player.sitting == 0.0 && game.player.eye().distance(standing) < 0.3);
}
