//! Flat zones, and the cabins that a player raises on them.

use crate::common::*;
use farwood::Kind;
use farwood::internals::game::player::Controls;
use farwood::internals::game::save::Save;
use farwood::internals::scene::quality::LOW;
use farwood::internals::world::World;
use farwood::internals::world::stream::chunks::Chunk;
use farwood::internals::world::tile::Tile;
use farwood::internals::world::zones::{Structure, Zone};

fn zone(id: &str, center: [f64; 2], size: [f64; 2], height: f64, blend_radius: f64) -> Zone {
    Zone { id: id.into(), center, size, height, blend_radius, built: Structure::Nothing, flood: None }
}

#[test]
fn a_core_is_exact_and_its_blend_is_a_smoothstep_of_the_larger_overshoot() {
    let natural = world("forest");
    let camp = world_of(
        r#"{ "flat_zones": [{ "id": "camp", "center": [50, 50], "width": 10, "depth": 6, "height": 4.5, "blend_radius": 4 }] }"#,
    );
    // Overshoots of 1, 2 and 3 m in 4 give 5/32, 1/2 and 27/32.
    for (x, z, share) in [
        (50.0, 50.0, 0.0),
        (55.0, 47.0, 0.0),
        (56.0, 50.0, 0.15625),
        (56.0, 55.0, 0.5),
        (42.0, 46.0, 0.84375),
        (50.0, 57.0, 1.0),
    ] {
        assert_near(
            camp.height(x, z),
            4.5 * (1.0 - share) + natural.height(x, z) * share,
            if share % 1.0 == 0.0 { 0.0 } else { 1e-12 },
        );
        assert_eq!(camp.zones.core_at(x, z).map(|zone| zone.id.as_str()), (share == 0.0).then_some("camp"));
    }
}

#[test]
fn cores_beat_blends_and_overlapping_blends_leave_no_step() {
    let mut world = world("forest");
    world.zones.register(zone("low", [0.0, 0.0], [10.0, 10.0], 2.0, 20.0));
    world.zones.register(zone("high", [14.0, 0.0], [10.0, 10.0], 9.0, 20.0));
    let heights: Vec<f64> = world.heights_along((-30_000..45_000).map(|mm| [f64::from(mm) / 1000.0, 1.0])).collect();
    assert!(heights.windows(2).all(|pair| (pair[0] - pair[1]).abs() < 0.01));
    assert_eq!((world.height(4.9, 0.0), world.height(9.1, 0.0)), (2.0, 9.0));
    world.zones.register(zone("over", [6.0, 0.0], [10.0, 10.0], 5.0, 1.0));
    assert_eq!((world.height(2.9, 0.0), world.height(3.1, 0.0)), (2.0, 5.0));
}

#[test]
fn removing_a_zone_restores_the_old_bits() {
    let mut world = world("forest");
    let mut chunk = Chunk::default();
    world.zones.register(zone("other", [-20.0, -5.0], [4.0, 4.0], 1.0, 9.0));
    let mut state = |world: &_| {
        chunk.build(world, [-1, -1]);
        (
            chunk.tile.relief,
            chunk.things().collect::<Vec<_>>(),
            (0..33).map(|n| chunk.tile.height(n, n).to_bits()).collect::<Vec<_>>(),
        )
    };
    let before = state(&world);
    world.zones.register(zone("camp", [-16.0, -16.0], [12.0, 12.0], 6.0, 5.0));
    world.zones.register(zone("far", [8176.0, -16.0], [12.0, 12.0], 6.0, 5.0));
    assert!(state(&world) != before);
    assert!(world.zones.remove("camp").is_some() && world.zones.remove("camp").is_none());
    assert!(state(&world) == before && world.height(8176.0, -16.0) == 6.0);
}

#[test]
fn near_and_far_ground_agree_on_a_core_and_nothing_grows_through_it() {
    let mut world = world("forest");
    let mut chunk = Chunk::default();
    let mut far = Tile::EMPTY;
    world.zones.register(zone("camp", [-16.0, -16.0], [20.0, 20.0], 3.0, 2.0));
    chunk.build(&world, [-1, -1]);
    far.build(&world, 3, [-1, -1]);
    assert_eq!(
        (chunk.tile.height(16, 16), chunk.tile.slope(16 * 33 + 16), far.height(30, 30), world.ground(-15.5, -9.3)),
        (3.0, [0.0; 2], 3.0, 3.0)
    );
    assert!(
        chunk.things().count() > 300
            && chunk
                .things()
                .chain(chunk.plants.iter())
                .all(|thing| (thing.x + 16.0).abs().max((thing.z + 16.0).abs()) > 10.0)
    );
}

#[test]
fn a_zone_narrower_than_the_mesh_holds_the_player_up() {
    let plank = r#"{ "flat_zones": [{ "id": "plank", "center": [0.5, 0.5], "width": 0.4, "depth": 0.4, "height": 1, "blend_radius": 0.1 }] }"#;
    let mut game = game(world_of(plank), LOW, "--at 0.5,0.5");
    (0..60).for_each(|_| game.simulate(&Controls::default(), 1.0 / 60.0));
    assert_eq!(game.player.feet.y, 1.0);
}

#[test]
fn the_island_has_its_floors_above_the_land_and_its_stations() {
    let (island, bare) = (world("island"), world_of(r#"{ "base": "island", "floors": [], "stations": [] }"#));
    let floors: Vec<_> = island.zones.all.iter().filter(|zone| matches!(zone.built, Structure::Floor(_))).collect();
    assert_eq!(
        floors.iter().map(|zone| zone.size).collect::<Vec<_>>(),
        [&[[20.0, 24.0]; 6][..], &[[40.0, 25.0], [30.0, 25.0]]].concat()
    );
    for Zone { center: [x, z], .. } in floors {
        assert_near(island.ground(x + 7.3, z - 9.1), bare.height(*x, *z) + 0.4, 1e-9);
    }
    // A footprint of 2 m with 2 m of padding all round.
    assert_eq!(
        island.zones.core_at(20.0, 50.0).map(|zone| (zone.size, zone.height)),
        Some(([6.0; 2], bare.height(20.0, 50.0)))
    );
}

#[test]
fn a_cabin_is_raised_kept_and_taken_down_and_only_nearby_chunks_are_rebuilt() {
    let mut game = game(world("forest"), LOW, "--at -16,-7 --look 0,0");
    let things = |game: &farwood::internals::game::Game| {
        things_of(game.stream.chunks.get([-1, -1]).unwrap()).collect::<Vec<_>>()
    };
    let before = things(&game);
    let built = game.stream.chunks.built;
    game.raise_cabin().unwrap();
    settle(&mut game);
    assert_eq!(game.stream.chunks.built - built, 1);
    let cabin = game.scene.cabins[0];
    assert_eq!((cabin.kind, cabin.x, cabin.z, cabin.y), (Kind::Cabin, -16.0, -16.0, game.world.height(-13.0, -19.0)));

    let chunk = game.stream.chunks.get([-1, -1]).unwrap();
    let is_clear = |thing: farwood::Thing| thing == cabin || (thing.x + 16.0).hypot(thing.z + 16.0) >= 10.0;
    assert!(chunk.large.iter().chain(chunk.props.iter()).all(is_clear));
    assert_garden(&game.world, cabin);
    assert_eq!(game.raise_cabin(), Err("Too near another building"));

    let mut resumed = crate::common::game(world("forest"), LOW, "");
    Save::of(&game).restore(&mut resumed);
    resumed.restream();
    settle(&mut resumed);
    assert!(things(&resumed) == things(&game));

    game.take_down_cabin().unwrap();
    game.simulate(&Controls::default(), 0.1);
    assert!(game.cabins.keys().is_empty(), "a cabin of one's own is no find");
    settle(&mut game);
    assert!(things(&game) == before && game.take_down_cabin().is_err());
    go(&mut game, "--at -8,8 --look 245,0");
    assert_eq!(game.raise_cabin(), Err("A cabin needs dry land"));
}

fn wilds_with(list: &str, zones: &str) -> World {
    world_of(&format!(r#"{{ "base": "wilds", "{list}": [{zones}] }}"#))
}

fn depth(world: &World, x: f64, z: f64) -> f64 {
    let height = world.height(x, z);
    world.water(x, z, height).map_or(0.0, |level| level - height)
}

#[test]
fn the_wilds_water_floods_a_zone_to_one_level_or_keeps_off_it() {
    let [x, z] = [24497.0, 35335.0];
    let lake = world("wilds").water(x, z, 0.0).unwrap();
    let well =
        wilds_with("stations", r#"{ "id": "well", "model": "well", "center": [24497, 35335], "footprint": [4, 4] }"#);
    assert!(well.height(x, z) > lake && well.reads.notes.is_empty());
    assert_eq!(well.water(x + 6.0, z, well.height(x + 6.0, z)), Some(lake));

    let sunk = wilds_with(
        "flat_zones",
        r#"{ "id": "bay", "center": [24497, 35335], "width": 500, "depth": 9, "height": 370 }"#,
    );
    assert!(sunk.reads.notes[0].contains("\"bay\" lies under 6.6 m of water"), "{:?}", sunk.reads.notes);
    for east in -50..=50 {
        assert_near(depth(&sunk, x + 5.0 * f64::from(east), z), lake - 370.0, 0.3);
    }

    let camp = wilds_with(
        "flat_zones",
        r#"{ "id": "camp", "center": [21533, 35123], "width": 60, "depth": 60, "blend_radius": 10 }"#,
    );
    let plain = world("wilds");
    let mut wet = 0;
    for [x, z] in (0..180 * 180).map(|n| [21488.0 + f64::from(n % 180) / 2.0, 35078.0 + f64::from(n / 180) / 2.0]) {
        let most = if camp.zones.core_at(x, z).is_some() { 0.0 } else { depth(&plain, x, z) };
        assert!(depth(&camp, x, z) <= most + 1e-9, "{x},{z}");
        wet += usize::from(depth(&plain, x, z) > most);
    }
    assert!(wet > 100);
}

#[test]
fn huts_and_lookouts_stand_on_level_ground_in_a_zone_s_core_and_its_blend() {
    for ([x, z], height) in [([22584.8, 34149.9], 364.0), ([23002.7, 34362.9], 386.0)] {
        for aside in [0.0, 19.0, 27.0] {
            let zone = format!(
                r#"{{ "id": "a", "center": [{}, {z}], "width": 40, "depth": 40, "height": {height}, "blend_radius": 15 }}"#,
                x + aside
            );
            let world = wilds_with("flat_zones", &zone);
            let mut feet = Vec::new();
            world.each_fixture([x, z].into(), 1.0, |fixture| feet.push(fixture.at));
            assert!(aside > 20.0 || feet[0].y == height);
            for [east, south] in [[-3.0, -3.0], [3.0, -3.0], [-3.0, 3.0], [3.0, 3.0]] {
                assert_near(world.height(x + east, z + south), feet[0].y, 0.01);
            }
        }
    }
}
