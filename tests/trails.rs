//! Trails, their signposts and landmarks, and auto-walk along them.

use crate::common::*;
use farwood::Kind;
use farwood::internals::game::Game;
use farwood::internals::game::player::Controls;
use farwood::internals::scene::quality::LOW;
use farwood::internals::shapes::rocks;
use farwood::internals::terrain::trails::graph::boards;
use farwood::internals::terrain::trails::lookout::LookoutPlan;
use farwood::internals::terrain::wilds::Wilds;
use farwood::internals::terrain::{
    Fixture, FixtureKind, HALF_WIDTH, HeightSource, Landmark, LandmarkKind, Points, TrailSegment, Tread, chunk_of,
};
use farwood::internals::world::World;
use farwood::internals::world::landmark_search::landmarks_in;
use farwood::internals::world::stream::chunks::Chunk;
use glam::{DVec2, IVec2, Vec3Swizzles};
use std::collections::{BTreeMap, BTreeSet, HashMap};

pub fn worlds() -> impl Iterator<Item = World> {
    (0..sweep(2, 6)).map(|seed| World::open("wilds", Some(seed)).unwrap())
}

fn wilds(world: &World) -> &Wilds {
    let HeightSource::Wilds(wilds) = &world.terrain.source else { panic!() };
    wilds
}

/// A massif that is in a range, and one that is anywhere.
pub fn cells(world: &World) -> [IVec2; 2] {
    [world.terrain.district_at(range_of(world).into()), IVec2::new(-900, 1300)]
}

pub fn segments(world: &World, cell: IVec2) -> Vec<TrailSegment> {
    let all: Vec<_> = world
        .terrain
        .trails()
        .unwrap()
        .with_trails(cell, |trails| (0..trails.nodes.len()).map(|n| trails.segment(n)).collect());
    all.into_iter().filter(|segment| segment.length() > 0.0).collect()
}

pub fn fixtures(world: &World, cell: IVec2) -> Vec<Fixture> {
    world.terrain.trails().unwrap().with_trails(cell, |trails| trails.fixtures.clone())
}

pub fn landmarks(world: &World, cell: IVec2) -> Vec<Landmark> {
    let mut found = Vec::new();
    landmarks_in(world, cell, &mut found);
    found
}

fn around(cell: IVec2) -> [IVec2; 7] {
    [[0, 0], [1, 0], [0, 1], [-1, 1], [-1, 0], [0, -1], [1, -1]].map(|step| cell + IVec2::from(step))
}

#[test]
fn trails_are_gentle_dry_level_across_and_wide_enough() {
    let [mut metres, mut steep, mut tilted, mut dug] = [0.0; 4];

    for world in worlds() {
        let [x, z] = start_of(&world);
        assert!(
            world.terrain.nearest_segment(DVec2::new(x, z), HALF_WIDTH).is_some(),
            "seed {} starts off the trail",
            world.spec.seed
        );
        for (cell, segment) in cells(&world)
            .into_iter()
            .flat_map(|cell| segments(&world, cell).into_iter().map(move |segment| (cell, segment)))
        {
            assert!(segment.length() < 18.0, "{} is {} m long", segment.from, segment.length());
            if segment.tread != Tread::Earth {
                continue;
            }
            let middle = segment.from.xz().midpoint(segment.to.xz());
            let across = (segment.to - segment.from).xz().normalize().perp() * 0.6;
            let points = [segment.from.xz(), segment.to.xz(), middle - across, middle + across, middle];
            let heights: Vec<_> = world.heights_along(points.map(Into::into).into_iter()).collect();
            assert!(
                points.iter().all(|at| world.terrain.nearest_segment(DVec2::new(at.x, at.y), HALF_WIDTH).is_some())
            );
            let depth = world.water(middle.x, middle.y, heights[4]).map_or(0.0, |level| level - heights[4]);
            assert!(depth < 0.3, "seed {}: {depth} m of water at {middle}", world.spec.seed);
            let point = Points::of([middle.into()]);
            let natural =
                wilds(&world).with_massif(cell, |massif| massif.natural_heights(&wilds(&world).network, &point)[0]);

            assert!((natural - heights[4]).abs() < 16.0, "seed {}: a trench at {middle}", world.spec.seed);
            dug += segment.length() * f64::from((natural - heights[4]).abs() > 4.0);
            metres += segment.length();
            steep += segment.length() * f64::from((heights[0] - heights[1]).abs() > segment.length() / 3.0);
            tilted += segment.length() * f64::from((heights[2] - heights[3]).abs() > 0.2);
        }
    }

    assert!(dug < 0.03 * metres, "{dug} of {metres} m is deep in a cut or high on a fill");
    assert!(metres > 60_000.0 && steep < 0.01 * metres && tilted < 0.02 * metres, "{steep}, {tilted} of {metres} m");
}

#[test]
fn no_trail_doubles_back_over_itself() {
    for world in worlds() {
        for edges in cells(&world).into_iter().map(|cell| segments(&world, cell)) {
            for [first, _, third] in edges.array_windows().filter(|[a, b, c]| a.to == b.from && b.to == c.from) {
                assert!(first.distance(third.to.xz()) > 1.0, "seed {} at {}", world.spec.seed, first.from);
            }
        }
    }
}

#[test]
fn no_trunk_or_hut_stands_on_a_trail() {
    let world = World::open("wilds", Some(1)).unwrap();
    let mut chunk = Chunk::default();
    let mut trees = 0;
    for segment in segments(&world, cells(&world)[0]).iter().step_by(sweep(40, 8)) {
        chunk.build(&world, chunk_of(segment.from.x, segment.from.z));
        for thing in chunk.large.iter() {
            let radius = if thing.kind == Kind::Cabin { 3.3 } else { world.trunk_radius(&thing) };
            assert!(world.terrain.nearest_segment(DVec2::new(thing.x, thing.z), radius + 0.7).is_none(), "{thing:?}");
            trees += 1;
        }
    }
    assert!(trees > 300);
}

/// The exact bits of a point, as a key.
#[test]
fn ledges_line_a_trail_and_leave_room_to_pass() {
    let world = worlds().next().unwrap();
    let mut chunk = Chunk::default();
    let meshes = [[0, 1], [2, 2]].map(|models| models.map(rocks::outcrop));
    let mut nearest = f64::MAX;
    for segment in segments(&world, cells(&world)[0]).into_iter().step_by(40) {
        chunk.build(&world, chunk_of(segment.from.x, segment.from.z));
        for rock in chunk.props.iter().filter(|thing| thing.kind == Kind::Outcrop) {
            for vertex in meshes[usize::from(rock.variant)].iter().flat_map(|mesh| &mesh.vertices) {
                let off = DVec2::from_angle(-rock.rotation()).rotate(vertex.position.xz().as_dvec2()) * rock.scale;
                nearest = nearest.min(segment.distance(DVec2::new(rock.x, rock.z) + off));
            }
        }
    }
    assert!((HALF_WIDTH..1.5).contains(&nearest), "{nearest}");
}

fn bits(at: DVec2) -> [u64; 2] {
    at.to_array().map(f64::to_bits)
}

/// The metres by trail from a point to every node of some massifs, found from their segments alone.
fn distances(world: &World, cells: &[IVec2], from: DVec2) -> HashMap<[u64; 2], f64> {
    let mut links = HashMap::<_, Vec<_>>::new();
    for segment in cells.iter().flat_map(|&cell| segments(world, cell)) {
        let [a, b] = [segment.from, segment.to].map(|end| bits(end.xz()));
        links.entry(a).or_default().push((b, segment.length()));
        links.entry(b).or_default().push((a, segment.length()));
    }
    let mut found = HashMap::new();
    let mut open = BTreeSet::from([(0_u64, bits(from))]);
    while let Some((metres, at)) = open.pop_first() {
        if let std::collections::hash_map::Entry::Vacant(entry) = found.entry(at) {
            let metres = *entry.insert(f64::from_bits(metres));
            open.extend(links[&at].iter().map(|&(next, length)| ((metres + length).to_bits(), next)));
        }
    }
    found
}

#[test]
fn trails_join_across_massifs_and_reach_every_landmark() {
    for world in worlds() {
        let start = DVec2::from(start_of(&world));
        let cell = world.terrain.district_at(start);
        let gates = world.terrain.trails().unwrap().with_trails(cell, |trails| trails.gates.clone());
        assert!(gates.len() >= 6);
        for gate in gates {
            let [ours, theirs] = [cell, gate.beyond]
                .map(|cell| segments(&world, cell).into_iter().find(|segment| segment.from.xz() == gate.at).unwrap());
            assert!(ours.from.y == theirs.from.y && ours.tread == theirs.tread && ours.tread.is_crossing());
        }
        let reached = distances(&world, &around(cell), start);
        for landmark in landmarks(&world, cell) {
            assert!(reached.contains_key(&bits(landmark.approach)), "seed {}: {landmark:?}", world.spec.seed);
        }
    }
}

#[test]
fn signposts_tell_the_truth() {
    for world in worlds().take(sweep(1, 3)) {
        let [cell, _] = cells(&world);
        let signposts = fixtures(&world, cell).into_iter().filter(|fixture| fixture.kind == FixtureKind::Signpost);
        let mut read = 0;
        for signpost in signposts {
            let fork = world.terrain.trails().unwrap().with_trails(cell, |trails| trails.position(signpost.node).xz());
            let from_fork = distances(&world, &around(cell), fork);
            assert!(boards(world.terrain.trails().unwrap(), &signpost).count() >= 2, "{signpost:?}");
            for board in boards(world.terrain.trails().unwrap(), &signpost) {
                let shortest = from_fork[&bits(board.landmark.approach)];
                assert!(
                    (shortest - 0.01..1.1 * shortest).contains(&board.metres),
                    "{} m is {shortest} m",
                    board.metres
                );
                // Some node that lies the way that it points is on a walk of that length.
                let from_there = distances(&world, &around(cell), board.landmark.approach);
                assert!(from_fork.iter().any(|(at, out)| {
                    let way = (DVec2::from(at.map(f64::from_bits)) - fork).normalize_or_zero();
                    *out < 40.0 && way.dot(board.pointing) > 0.99 && out + from_there[at] < board.metres + 0.1
                }));
                read += 1;
            }
        }
        assert!(read > 20);
    }
}

#[test]
fn a_summit_is_the_highest_ground_near_it() {
    let mut summits = 0;
    for world in worlds().chain(["glens", "volcano", "continents", "forest"].map(world)) {
        let districts =
            if world.terrain.trails().is_some() { cells(&world).to_vec() } else { around(IVec2::ZERO).to_vec() };
        let reach = (0.3 * world.terrain.traits.district_side).min(300.0);
        for summit in districts
            .iter()
            .flat_map(|&cell| landmarks(&world, cell))
            .filter(|landmark| landmark.kind == LandmarkKind::Summit)
        {
            let near = (0..4000)
                .map(|n| summit.at.xz() + DVec2::from_angle(2.4 * f64::from(n)) * reach * f64::from(n) / 4000.0);
            let highest = world.heights_along(near.map(Into::into)).fold(f64::MIN, f64::max);
            assert!(highest < summit.at.y + 1.0, "{} has {highest} m near {summit:?}", world.name);
            assert_near(world.height(summit.at.x, summit.at.z), summit.at.y, 0.6);
            summits += 1;
        }
    }
    assert!(summits > 8);
}

#[test]
fn landmarks_are_of_every_kind_and_no_name_repeats_near_by() {
    let mut kinds = BTreeMap::<_, f64>::new();
    let mut metres = 0.0;
    for world in worlds() {
        let cells = around(cells(&world)[0]);
        let all: Vec<_> = cells.iter().flat_map(|&cell| landmarks(&world, cell)).collect();
        assert_eq!(all.iter().map(|landmark| landmark.name.to_string()).collect::<BTreeSet<_>>().len(), all.len());
        all.iter().for_each(|landmark| *kinds.entry(landmark.kind.key()).or_default() += 1.0);
        metres += cells.iter().flat_map(|&cell| segments(&world, cell)).map(|segment| segment.length()).sum::<f64>();
    }
    assert!(kinds.keys().copied().eq(["giant_tree", "hut", "lake", "lookout", "pass", "summit", "waterfall"]));
    // Five minutes at 3 m/s.
    assert_near(metres / kinds.values().sum::<f64>(), 900.0, 250.0);
}

#[test]
fn a_summit_s_name_suits_its_height_and_its_word_is_not_used_again_near_by() {
    let world = world("wilds");
    // From a coast to a range.
    let cells = (0..16).map(|n| IVec2::new(n % 4 - 1, n / 4 - 3));
    let all = cells.flat_map(|cell| landmarks(&world, cell));
    let summits: Vec<_> = all.filter(|landmark| landmark.kind == LandmarkKind::Summit).collect();
    let mut words = BTreeSet::new();
    let mut hills = 0;
    for summit in &summits {
        let name = summit.name.to_string();
        let is_hill = [" Hill", " Knoll", " Down", " Top"].iter().any(|form| name.ends_with(form));
        assert!(is_hill == (summit.at.y < 820.0) && summit.at.y > 30.0, "{name} is {} m high", summit.at.y);
        let word = name.trim_start_matches("Mount ").split(' ').next().unwrap().to_string();
        assert!(words.insert(word), "{name}");
        hills += usize::from(is_hill);
    }
    assert!(hills > 2 && summits.len() > hills + 2, "{hills} of {}", summits.len());
}

#[test]
fn other_worlds_have_the_landmarks_that_apply() {
    let here = folder("landmarks");
    for (flags, kinds) in [("", &["hut", "lake", "summit"][..]), ("--world continents --extent 3000", &["cave_mouth"])]
    {
        let text = run(&here, &format!("landmarks {flags}"));
        assert!(text.starts_with("kind,name,x,y,z\n"));
        assert!(kinds.iter().all(|kind| text.contains(&format!("\n{kind},"))), "{text}");
    }
    // The forest's best known cabin.
    assert!(run(&here, "landmarks --at 55,55 --extent 4").contains("\nhut,"));
}

#[test]
fn nothing_depends_on_the_order_of_loading() {
    let listed = |order: &mut dyn Iterator<Item = IVec2>| {
        let world = World::open("wilds", Some(3)).unwrap();
        let describe = |cell| {
            let levels: Vec<_> = segments(&world, cell).iter().map(|segment| segment.from).collect();
            format!("{:?} {:?} {levels:?}", landmarks(&world, cell), fixtures(&world, cell))
        };
        order.map(|cell| (cell.to_array(), describe(cell))).collect::<BTreeMap<_, _>>()
    };
    // More than the pool holds, so that slots are used again.
    let cells = || (0..20).map(|n| IVec2::new(n % 5, n / 5));
    assert!(listed(&mut cells()) == listed(&mut cells().rev()));
}

/// Auto-walks until something is `done`. It must keep going, keep dry and keep its feet.
fn hike(game: &mut Game, most_metres: f64, mut done: impl FnMut(&Game) -> bool) {
    const FRAME: f64 = 1.0 / 15.0;
    game.toggle_auto_walk();
    let mut checkpoint = game.player.feet;
    let mut last_stood = checkpoint.y;
    for frame in 1.. {
        game.simulate(&Controls::default(), FRAME);
        let feet = game.player.feet;
        if frame % 15 == 0 {
            game.stream.chunks.step(&game.world, feet.xz().into(), &mut 1000);
            game.stream.chunks.find_cascades(&game.world, feet.xz(), true);
        }
        if done(game) {
            return;
        }
        let place = || format!("{} {} at {feet}", game.world.name, game.world.spec.seed);
        last_stood = if game.player.pace().is_some() { feet.y } else { last_stood };
        if last_stood - feet.y > 2.4 {
            // On a rare switchback one leg is laid almost over another, with a wall between them.
            let mut levels = Vec::new();
            game.world.terrain.each_segment(feet.xz(), 2.5, |segment| levels.push(segment.nearest(feet.xz()).y));
            assert!(levels.iter().any(|level| level - feet.y > 2.4), "it fell in {}", place());
        }
        assert!(
            game.world.water(feet.x, feet.z, feet.y).is_none_or(|level| level < feet.y + 1.0),
            "it swam in {}",
            place()
        );
        assert!(game.auto_walk.is_some() && game.journey.walked < most_metres, "it lost its way in {}", place());
        if frame % 300 == 0 {
            assert!(
                game.journey.walked > 1.5 * FRAME * f64::from(frame) && feet != checkpoint,
                "it stuck in {}",
                place()
            );
            checkpoint = feet;
        }
    }
}

#[test]
fn auto_walk_goes_from_the_start_to_a_summit() {
    for world in worlds().take(sweep(1, 3)) {
        let mut game = game(world, LOW, "");
        let cell = game.world.terrain.district_at(game.player.feet.xz());
        let summit =
            landmarks(&game.world, cell).into_iter().find(|landmark| landmark.kind == LandmarkKind::Summit).unwrap();
        let shortest = distances(&game.world, &around(cell), game.player.feet.xz())[&bits(summit.approach)];
        game.journey.waypoint = Some(summit.approach);
        hike(&mut game, 1.2 * shortest, |game| game.auto_walk.is_none());
        let feet = game.player.feet;
        assert!(
            feet.distance(summit.at) < 8.0,
            "seed {}: it stopped at {feet}, short of {summit:?}",
            game.world.spec.seed
        );
        assert!(game.journey.visited.contains(summit.key()));
        assert!(game.journey.waypoint.is_none() && game.journey.arrivals >= 2);
    }
}

#[test]
fn left_alone_auto_walk_hikes_on_through_massif_after_massif() {
    for world in worlds().take(sweep(1, 2)) {
        let mut game = game(world, LOW, "");
        let mut massifs = BTreeSet::new();
        game.journey.waypoint = None;
        hike(&mut game, sweep(20_000.0, 30_100.0), |game| {
            let feet = game.player.feet.xz();
            massifs.insert(game.world.terrain.district_at(feet).to_array());
            assert!(
                game.world.terrain.nearest_segment(feet, 1.2).is_some(),
                "seed {} strayed to {feet}",
                game.world.spec.seed
            );
            game.journey.walked > sweep(6000.0, 30_000.0) && massifs.len() >= sweep(2, 3)
        });
    }
}

#[test]
fn off_a_trail_auto_walk_keeps_a_heading_and_goes_round_things() {
    for (name, flags) in
        [("forest", "--at 0,0 --look 90,0"), ("forest", "--at 55,70 --look 0,0"), ("glens", ""), ("continents", "")]
    {
        let mut game = game(world(name), LOW, flags);
        let from = game.player.feet;
        let mut farthest = 0.0_f64;
        hike(&mut game, f64::MAX, |game| {
            farthest = farthest.max(game.player.feet.distance(from));
            game.journey.walked > 900.0
        });
        assert!(farthest > 200.0, "{name} {flags}: {farthest} m");
        game.simulate(&Controls { walk: DVec2::NEG_Y, ..Controls::default() }, 0.1);
        assert!(game.auto_walk.is_none());
    }
}

#[test]
fn a_lookout_can_be_climbed_and_its_rails_hold() {
    let world = World::open("wilds", Some(1)).unwrap();
    let plan = fixtures(&world, cells(&world)[0]).iter().find_map(LookoutPlan::of).unwrap();
    let door = plan.point(0.03, 3.0);
    let mut game = game(world, LOW, &format!("--at {},{}", door.x, door.y));
    let walk_to = |game: &mut Game, aim: DVec2| {
        for _ in 0..45 {
            let way = (aim - game.player.feet.xz()).clamp_length_max(0.5) * 2.0;
            game.player.yaw = 0.0;
            game.simulate(&Controls { walk: way * DVec2::new(1.0, -1.0), ..Controls::default() }, 1.0 / 60.0);
        }
    };
    let steps = (plan.turns * 10.0) as u32 + 2;
    (0..=steps).for_each(|step| walk_to(&mut game, plan.point(0.03 + f64::from(step) / 10.0, 1.0)));
    assert_near(game.player.feet.y, plan.top(), 0.01);
    (0..20).for_each(|n| walk_to(&mut game, plan.point(0.25 + f64::from(n) / 20.0, 9.0)));
    assert_near(game.player.feet.y, plan.top(), 0.01);
    (0..=steps).rev().for_each(|step| walk_to(&mut game, plan.point(0.03 + f64::from(step) / 10.0, 1.0)));
    (0..3).for_each(|_| walk_to(&mut game, door));
    assert!(game.player.feet.distance(glam::dvec3(door.x, plan.foot.y, door.y)) < 0.5);
}
