//! The wilds: seamless land, water that only falls, and answers that do not depend on the pool.

use crate::common::*;
use farwood::internals::game::Game;
use farwood::internals::game::player::Player;
use farwood::internals::math::Rng;
use farwood::internals::scene::quality::MEDIUM;
use farwood::internals::terrain::wilds::Wilds;
use farwood::internals::terrain::wilds::lattice::{CORNERS, cell_near, regular};
use farwood::internals::terrain::wilds::network::{Basin, Valley};
use farwood::internals::terrain::{EDGE, HeightSource, Points, Resolution};
use farwood::internals::tools::options::Options;
use farwood::internals::world::World;
use farwood::internals::world::place::start;
use glam::{DVec2, DVec3, IVec2, Vec3Swizzles};

fn worlds() -> impl Iterator<Item = World> {
    (0..sweep(3, 8)).map(|seed| World::open("wilds", Some(seed)).unwrap())
}

fn wilds(world: &World) -> &Wilds {
    let HeightSource::Wilds(wilds) = &world.terrain.source else { panic!() };
    wilds
}

/// A cell that is in a range, and one far off.
fn cells(world: &World) -> [IVec2; 2] {
    [cell_near(range_of(world).into()), IVec2::new(-900, 1300)]
}

fn valleys(world: &World) -> Vec<Valley> {
    cells(world).into_iter().flat_map(|cell| wilds(world).with_massif(cell, |massif| massif.valleys)).collect()
}

/// The ground and any water's level, at a point of the lattice's plane.
fn probe(world: &World, at: DVec2) -> (f64, Option<f64>) {
    let at = wilds(world).network.lattice.unwarp(at);
    let ground = world.height(at.x, at.y);
    (ground, world.water(at.x, at.y, ground))
}

#[test]
fn the_ground_has_no_step_across_a_valley() {
    for world in worlds() {
        for valley in valleys(&world) {
            for along in (0..=60).map(|n| valley.axis.length * f64::from(n) / 60.0) {
                let middle = valley.cross_section(valley.axis.point(along, 0.0)).abreast;
                let middle = wilds(&world).network.lattice.unwarp(middle);
                let line = (-400..400).map(|n| (middle + valley.axis.direction.perp() * f64::from(n) * 0.1).into());
                let heights: Vec<_> = world.heights_along(line).collect();
                // A step shows as one rise that is unlike both of its neighbours.
                let kink = |&[a, b, c, d]: &[f64; 4]| ((c - b) - (b - a)).abs().min(((c - b) - (d - c)).abs());
                let (_, first) =
                    heights.array_windows().map(kink).zip(-399..).max_by(|(a, _), (b, _)| a.total_cmp(b)).unwrap();
                // Unlike a steep bank, it is still there when looked at a hundred times as closely.
                let close = (0..=100).map(|n| {
                    (middle + valley.axis.direction.perp() * (f64::from(first) * 0.1 + f64::from(n) * 0.001)).into()
                });
                let heights: Vec<_> = world.heights_along(close).collect();
                let worst = heights.array_windows().map(|[a, b]| (a - b).abs()).fold(0.0, f64::max);
                assert!(worst < 0.03, "a step of {worst} m at {middle} with seed {}", world.spec.seed);
            }
        }
    }
}

#[test]
fn a_tarn_on_a_steep_mountain_leaves_no_step_in_the_valley_below() {
    // A tarn's rim would end at the river, in a cliff of 94 m.
    let world = World::open("wilds", Some(11)).unwrap();
    let heights: Vec<_> = world.heights_along((0..400).map(|n| [-20_300.0 + 0.5 * f64::from(n), 25_388.0])).collect();
    assert!(heights.array_windows().all(|[a, b]| (a - b).abs() < 4.0));
}

#[test]
fn rivers_only_fall_and_flow_the_way_that_they_fall() {
    for world in worlds() {
        for valley in valleys(&world) {
            let sections = (0..=800)
                .map(|n| valley.cross_section(valley.axis.point(valley.axis.length * f64::from(n) / 800.0, 0.0)));
            let wet: Vec<_> = sections.filter(|section| section.half_width > 0.8).collect();
            for [a, b] in wet.array_windows().filter(|[a, b]| a.abreast.distance(b.abreast) < 30.0) {
                let [upstream, downstream] =
                    if a.downstream.dot(b.abreast - a.abreast) > 0.0 { [a, b] } else { [b, a] };
                let [(_, Some(above)), (_, Some(below))] =
                    [upstream, downstream].map(|section| probe(&world, section.abreast))
                else {
                    panic!("a dry river at {} with seed {}", a.abreast, world.spec.seed);
                };
                assert!(below < above + 0.02, "{above} to {below} at {} with seed {}", a.abreast, world.spec.seed);
            }
        }
    }
}

#[test]
fn every_river_reaches_still_water_and_some_run_for_tens_of_kilometres() {
    for world in worlds() {
        let network = &wilds(&world).network;
        let mut longest = 0;
        for source in (0..60).map(|n| 3 * IVec2::new(n * 7 % 31, n) + CORNERS[n as usize % 6]) {
            let course: Vec<_> =
                std::iter::successors(Some(source), |&junction| network.receiver(junction)).take(999).collect();
            let end = network.lattice.unwarp(network.lattice.position(course[course.len() - 1]));
            let ground = world.heights(&Points::of([end.into()]), Resolution::Coarse);
            let [lake, ..] = world.terrain.waters(&Points::of([end.into()]), &ground, Resolution::Coarse, 0.0);
            assert!(ground[0] < 0.0 || lake.depth > 3.0 && lake.flow == [0.0; 2], "{end}");
            longest = longest.max(course.iter().filter(|&&junction| network.level(junction) > 0.0).count());
        }
        // A valley is about 3.7 km long.
        assert!(longest > 10, "{longest}");
    }
}

#[test]
fn brooks_fall_hold_water_and_end_in_more_of_it() {
    for world in worlds() {
        for cell in cells(&world) {
            let (corner, reaches) =
                wilds(&world).with_massif(cell, |massif| (massif.corner, massif.brooks.reaches.clone()));
            for reach in &reaches {
                assert!(reach.to.y <= reach.from.y);
                let at = corner + reach.to.xz().as_dvec2();
                let (ground, water) = probe(&world, at);
                assert!(water.is_some(), "dry at {at}: {ground} and {reach:?} with seed {}", world.spec.seed);
            }
        }
    }
}

#[test]
fn lakes_and_tarns_are_held_by_their_shores() {
    let mut tarns = 0;
    for world in worlds() {
        let lakes: Vec<Basin> = wilds(&world).with_massif(cells(&world)[0], |massif| massif.lakes.clone());
        tarns += lakes.iter().filter(|lake| lake.radius < 200.0).count();
        for (lake, turn) in lakes.iter().flat_map(|lake| (0..48).map(move |turn| (lake, f64::from(turn)))) {
            let lattice = &wilds(&world).network.lattice;
            let from = lattice.unwarp(lake.axis.point(lake.axis.length * (turn * 0.618).fract(), 0.0));
            let ray = (0..9000).map(|n| from + DVec2::from_angle(turn) * f64::from(n) * 0.5);
            let mut samples = ray
                .map(|at| (at, world.height(at.x, at.y)))
                .map(|(at, ground)| (at, ground, world.water(at.x, at.y, ground)));
            assert_near(samples.next().unwrap().2.unwrap(), lake.level, 1e-6);
            let (at, ground, water) =
                samples.find(|(.., water)| water.is_none_or(|level| (level - lake.level).abs() > 1e-6)).unwrap();
            // Past its edge is higher ground, or a river at nearly its level.
            assert!(
                water.unwrap_or(ground) > lake.level - 0.35,
                "{ground} under {} at {at}, seed {}",
                lake.level,
                world.spec.seed
            );
        }
    }
    assert!(tarns > 0);
}

#[test]
fn no_answer_depends_on_the_order_of_asking_or_on_eviction() {
    fn is_shareable<T: Send + Sync>(_: &T) {}
    let library = farwood::World::open("wilds", Some(5)).unwrap();
    is_shareable(&library);
    let mut rng = Rng(3);
    // More massifs than the pool holds, and some at the edge of the world.
    let mut points: Vec<_> = (0..400).map(|_| [0; 2].map(|_| rng.range(-14e3, 14e3))).collect();
    points.extend([[EDGE, EDGE], [-EDGE, 12.5]]);
    let grouped = library.heights(&points).unwrap();
    let world = World::open("wilds", Some(5)).unwrap();
    // A massif that is half built for streaming must not disturb another.
    assert!(!world.terrain.prepare([9e4, 0.0], 100.0, Resolution::for_step(1.0), &mut 200));
    let order = world.terrain.cheapest_order(&points);
    for &n in order.iter().rev() {
        assert_eq!(world.height(points[n][0], points[n][1]), grouped[n]);
    }
    let once = wilds(&world).built();
    assert!((21..45).contains(&once), "{once}");
    for &n in order.iter().rev().take(30) {
        assert_eq!(world.height(points[n][0], points[n][1]), grouped[n]);
    }
    assert!(wilds(&world).built() > once, "nothing was evicted");
}

#[test]
fn the_land_has_snow_peaks_some_sea_and_slopes_that_can_be_walked() {
    let mut sea = 0.0;
    let mut gentle = Vec::new();
    let mut count = 0.0;
    for world in worlds() {
        let wide = Points::grid(100, |i, j| [i as f64 * 9e3, j as f64 * 9e3]);
        let heights = wide.flat_map(|block| world.heights(&block, Resolution::Sketch).into_iter().take(block.len));
        sea += heights.filter(|&height| height < 0.0).count() as f64 / 1e4;
        count += 1.0;
        let [x, z] = range_of(&world);
        let mut top = 0.0_f64;
        for [x, z] in (0..6400).map(|n| [x + f64::from(n % 80 - 40) * 150.0, z + f64::from(n / 80 - 40) * 150.0]) {
            let h = world.heights(&Points::of([[x, z], [x + 5.0, z], [x, z + 5.0]]), Resolution::Full);
            top = top.max(h[0]);
            if h[0] < world.spec.altitude.treeline {
                gentle.push((h[1] - h[0]).hypot(h[2] - h[0]) / 5.0 < 35_f64.to_radians().tan());
            }
        }
        assert!(top > 1200.0, "{top}");
    }
    assert!((0.01..0.2).contains(&(sea / count)), "{}", sea / count);
    // Even in the heart of a range it is two thirds. Over all the land it is nine tenths.
    let share = gentle.iter().filter(|&&is| is).count() as f64 / gentle.len() as f64;
    assert!(share > 0.67, "{share}");
}

#[test]
fn every_start_is_dry_and_faces_snow_and_many_face_water() {
    let mut by_water = 0;
    for world in (0..sweep(6, 40)).map(|seed| World::open("wilds", Some(1000 + seed)).unwrap()) {
        let start = start::find(&world);
        let at = DVec2::from(start.at);
        let eye = world.height(at.x, at.y) + 1.6;
        assert!(world.water(at.x, at.y, eye - 1.6).is_none());
        let ahead = |degrees: f64, metres: f64| {
            at + DVec2::from_angle((start.yaw + degrees).to_radians()).rotate(DVec2::NEG_Y) * metres
        };
        let is_wet = |at: DVec2| world.water(at.x, at.y, world.height(at.x, at.y)).is_some();
        let sees_water = |degrees| (1..100).any(|n| is_wet(ahead(degrees, 3.0 * f64::from(n))));
        by_water += u32::from([-30.0, 0.0, 30.0].into_iter().any(sees_water));
        let sees_snow = (-6..=6).any(|turn| {
            let mut skyline = 0.0_f64;
            (1..160).map(|n| 50.0 * f64::from(n)).any(|metres| {
                let there = ahead(2.0 * f64::from(turn), metres);
                let height = world.height(there.x, there.y);
                let is_seen = (height - eye) / metres > skyline;
                skyline = skyline.max((height - eye) / metres);
                is_seen && height > world.spec.altitude.snow + 100.0
            })
        });
        assert!(sees_snow, "seed {}", world.spec.seed);
    }
    assert!(2 * by_water >= sweep(6, 40), "{by_water}");
}

#[test]
fn a_view_that_is_given_whole_spares_the_search_for_a_start() {
    let built = |flags: &str| {
        let mut game = Game::new(world("wilds"), MEDIUM);
        game.apply(&Options::parse(flags.split(' ').map(Into::into)).unwrap().request);
        wilds(&game.world).built()
    };
    // The middle of a massif that is far from the start.
    let [x, z] = wilds(&world("wilds")).network.lattice.unwarp(regular(IVec2::new(-30, 0))).to_array();
    assert_eq!(built(&format!("--at {x},{z} --look 90,0")), 1);
    assert!(built(&format!("--at {x},{z}")) > 1);
}

#[test]
fn a_flight_keeps_up_and_builds_no_massif_at_once() {
    let mut game = game(world("wilds"), MEDIUM, "");
    let from = game.player.feet;
    let mut frames_building = 0;
    let built = wilds(&game.world).built();
    for frame in 0..sweep(5000, 10_000) {
        let x = from.x + f64::from(frame) * 100.0 / 60.0;
        game.player = Player::new(DVec3::new(x, game.world.height(x, from.z) + 60.0, from.z), 90.0, -10.0, true);
        frames_building += u64::from(!game.prepare(&game.view([64, 36])));
        let clipmap = &game.stream.clipmap;
        assert!(
            (0..clipmap.top).all(|level| clipmap.radius[level] > 55.0 * f64::from(1 << level)),
            "{frame}: {:?}",
            clipmap.radius
        );
    }
    let built = wilds(&game.world).built() - built;
    assert!(built > 0 && frames_building > 10 * built, "{built} massifs in {frames_building} frames");
}

#[test]
fn probe_gives_the_flow_of_running_water_and_wide_maps_say_that_they_are_coarse() {
    let here = folder("wilds_tools");
    let world = world("wilds");
    let trunk = valleys(&world).into_iter().find(|valley| valley.is_trunk && valley.lake.is_none()).unwrap();
    let [a, b] = [900.0, 902.0]
        .map(|along| wilds(&world).network.lattice.unwarp(trunk.cross_section(trunk.axis.point(along, 0.0)).abreast));
    let line = run(&here, &format!("probe --world wilds --at {},{}", a.x, a.y));
    let flow: Vec<_> =
        line.split("\"flow\":[").nth(1).unwrap().split(']').next().unwrap().split(',').map(number).collect();
    assert!(DVec2::new(flow[0], flow[1]).normalize().dot((b - a).normalize()) > 0.95, "{line}");
    assert!(run(&here, "probe --at 0,0").contains("\"flow\":null"));
    let ran = finish(command(&here, "map a.png --world wilds --extent 900000 --size 64"), b"");
    assert!(ran.code == 0 && ran.err.contains("not the land's exact heights"), "{ran:?}");
}

#[test]
fn the_first_frame_needs_two_massifs_and_the_far_ranges_follow_within_seconds() {
    let mut game = farwood::internals::game::Game::new(world("wilds"), MEDIUM);
    game.apply(&Default::default());
    game.make_assets();
    let view = game.view([1280, 720]);
    game.load(&view, true, |_, _| {});
    let farwood::internals::terrain::HeightSource::Wilds(wilds) = &game.world.terrain.source else { unreachable!() };
    assert!(wilds.built() <= 2 && game.journey.waypoint.is_some(), "{}", wilds.built());
    let mut horizons = vec![game.stream.clipmap.horizon];
    while !game.prepare(&view) {
        horizons.push(game.stream.clipmap.horizon);
    }
    assert!(horizons.windows(2).all(|pair| (1.0..1.03).contains(&(pair[1] / pair[0]))));
    assert!(horizons[6 * 60] > 7000.0 && game.stream.clipmap.horizon == 12_000.0);
}
