//! The way from a mouth to a river and the deep galleries. Routes are found in the rock itself, by a search
//! that knows nothing of how the way was planned.

use crate::common::*;
use farwood::internals::game::collide::Clearance;
use farwood::internals::game::player::Controls;
use farwood::internals::game::save::Save;
use farwood::internals::scene::quality::{LOW, MEDIUM};
use farwood::internals::world::World;
use farwood::internals::world::caves::mouth::Mouth;
use glam::{DVec2, DVec3, Vec3Swizzles};
use std::collections::{BinaryHeap, HashMap};

const RIVER: f64 = -24.0;

fn mouths(world: &World) -> impl Iterator<Item = Mouth> {
    (0..400).filter_map(|n| {
        world.caves().and_then(|caves| caves.mouth_at(f64::from(n % 20 * 1152 - 9000), f64::from(n / 20 * 1152 - 9000)))
    })
}

/// The floor a metre on, if it can be walked to and back. A swimmer's feet hang in the water.
fn footing(world: &World, from: DVec3, step: DVec2) -> Option<DVec3> {
    let at = from + DVec3::new(step.x, 0.0, step.y);
    let clearance =
        Clearance::at(world, at + DVec3::Y * 0.4).filter(|clearance| clearance.ceiling - clearance.floor > 2.2)?;
    let feet =
        clearance.water.filter(|_| !clearance.plain).map_or(clearance.floor, |level| clearance.floor.max(level - 1.15));
    let roomy = || world.caves().unwrap().column(at.x, at.z, clearance.surface).density(feet + 1.6) < -0.8;
    ((feet - from.y).abs() < 0.8 && roomy()).then_some(at.with_y(feet))
}

/// Searches a grid of metres, lowest and nearest first, and never out on to the hillside.
fn route(world: &World, start: DVec3, arrived: impl Fn(DVec3) -> bool) -> Option<Vec<DVec3>> {
    let key = |at: DVec3| [(at.x - start.x).round(), (at.y / 3.0).floor(), (at.z - start.z).round()].map(|v| v as i32);
    let mut places = vec![(start, 0, 0.0)];
    let mut seen = HashMap::from([(key(start), ())]);
    let mut open = BinaryHeap::from([(0, 0)]);
    while let Some((_, index)) = open.pop().filter(|_| places.len() < 150_000) {
        let (at, _, walked) = places[index];
        if arrived(at) {
            let back = std::iter::successors(Some(index), |&index| (index > 0).then(|| places[index].1));
            return Some(back.map(|index| places[index].0).collect::<Vec<_>>().into_iter().rev().collect());
        }
        for next in [DVec2::X, DVec2::Y, -DVec2::X, -DVec2::Y].into_iter().filter_map(|step| footing(world, at, step)) {
            let outdoors = next.y > world.height(next.x, next.z) - 0.3 && walked > 4.0;
            if !outdoors && seen.insert(key(next), ()).is_none() {
                open.push(((-100.0 * (walked + 8.0 * next.y)) as i64, places.len()));
                places.push((next, index, walked + 1.0));
            }
        }
    }
    None
}

/// To a river's water, and from there to a wild gallery of the deep band.
fn down_from(world: &World, mouth: &Mouth) -> Vec<DVec3> {
    let door = mouth.path[0];
    let name = format!("seed {}, {:.0},{:.0}", world.spec.seed, door.x, door.z);
    let afloat = |at: DVec3| {
        Clearance::at(world, at)
            .is_some_and(|clearance| clearance.water == Some(RIVER) && clearance.floor < RIVER - 0.5)
    };
    let start = door.with_y(Clearance::at(world, door - DVec3::Y * 2.5).expect("a mouth is open").floor);
    let upper = route(world, start, afloat).unwrap_or_else(|| panic!("no river from {name}"));
    let geology = &world.caves().unwrap().geology;
    let in_gallery = |at: DVec3| {
        let surface = world.height(at.x, at.z);
        let wild = geology.inside(at + DVec3::Y * 1.5, surface, 0.0) > 0.5;
        at.y < -45.0 && wild && world.caves().unwrap().column(at.x, at.z, surface).on_route(at.y + 1.5) < 0.5
    };
    let lower = route(world, upper[upper.len() - 1], in_gallery).unwrap_or_else(|| panic!("no gallery from {name}"));
    [upper, lower].concat()
}

#[test]
fn every_mouth_leads_to_a_river_and_the_deep_galleries() {
    let mut heights = Vec::new();
    for seed in [42, 1, 2, 3].into_iter().take(sweep(1, 4)) {
        let world = World::open("continents", Some(seed)).unwrap();
        let high = mouths(&world).filter(|mouth| mouth.path[0].y > 200.0).take(2);
        for mouth in mouths(&world)
            .filter(|mouth| mouth.path[0].y < 200.0)
            .take(sweep(2, 8))
            .chain(high)
            .chain(world.caves().unwrap().mouth_at(-207.0, -159.0))
        {
            down_from(&world, &mouth);
            heights.push(mouth.path[0].y);
        }
    }
    assert!(heights.iter().filter(|&&y| y < 200.0).count() >= sweep(2, 30) && heights.iter().any(|&y| y > 200.0));
}

#[test]
fn a_walker_goes_all_the_way_down_and_back_and_never_leaves_the_air() {
    for seed in [42, 1, 2, 3].into_iter().take(sweep(1, 4)) {
        let mut game = game(World::open("continents", Some(seed)).unwrap(), MEDIUM, "");
        let mouth = game.world.caves().unwrap().mouth_at(game.player.feet.x, game.player.feet.z).unwrap();
        let down = down_from(&game.world, &mouth);
        go(&mut game, &format!("--at {},{}", down[0].x, down[0].z));
        let mut deepest = f64::MAX;
        for (n, goal) in down.iter().chain(down.iter().rev()).enumerate() {
            for frame in 0.. {
                let feet = game.player.feet;
                let route = (*goal - game.player.feet).xz();
                if route.length() < 0.7 {
                    break;
                }
                assert!(frame < 200 && !game.player.flying, "seed {seed}: stuck at {feet}");
                // A walker who is held up by a ledge hops onto it.
                game.player.yaw = route.x.atan2(-route.y).to_degrees();
                game.simulate(
                    &Controls { walk: DVec2::Y, rise: f64::from(frame % 20 == 19), sprint: false, zoom: false },
                    1.0 / 15.0,
                );
                let eye = game.player.eye();
                assert!(
                    game.world.caves().unwrap().column(eye.x, eye.z, game.world.ground(eye.x, eye.z)).density(eye.y)
                        < 0.0
                );
                deepest = deepest.min(feet.y);
            }
            if n % 150 == 0 && n < down.len() {
                settle(&mut game);
                let lists = &game.scene.lists;
                assert!(lists.triangles_left > 500_000 && lists.calls_left > 0 && !game.scene.models.shown.is_empty());
            }
        }
        assert!(deepest < -45.0 && (game.player.feet.y - down[0].y).abs() < 1.0, "seed {seed}");
    }
}

#[test]
fn orbs_hang_along_the_cave_route_and_can_be_gathered() {
    let mut game = game(world("continents"), LOW, "");
    let orbs: Vec<_> = game.world.caves().unwrap().route_at(-207.0, -159.0).unwrap().orbs().collect();
    assert!(orbs.len() >= 6);
    for orb in &orbs {
        game.player.feet = DVec3::new(orb.x, orb.y - 1.0, orb.z);
        game.simulate(&Controls::default(), 0.02);
    }
    assert_eq!(game.orbs.keys().len(), orbs.len());
}

#[test]
fn a_released_save_in_a_cave_opens_in_air_close_by() {
    let mut game = game(world("continents"), LOW, "");
    let places =
        [include_str!("release/9d86139/cave-floors.csv"), include_str!("release/7a38053/cave-floors.csv")].map(rows);
    let places = places.concat();
    let mut moved = 0;
    assert!(places.len() > 100);
    for row in places {
        let feet = DVec3::from_slice(&row.iter().map(|text| number(text)).collect::<Vec<_>>());
        let save = Save {
            feet: feet.to_array(),
            ..parse::<Save>("save", include_bytes!("release/9d86139/forest-42.json")).unwrap()
        };
        Save { raised: Vec::new(), flying: false, ..save }.restore(&mut game);
        let now = game.player.feet;
        let clearance = Clearance::at(&game.world, now).unwrap_or_else(|| panic!("in rock at {now}"));
        assert!(!clearance.plain && now.distance(feet) < 12.0, "{feet} became {now}");
        moved += usize::from(now != feet);
    }
    assert!(moved > 0);
}
