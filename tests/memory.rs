//! The heap, counted. This file holds one test, so that no other thread allocates while it counts.

mod common;

use common::*;
use farwood::internals::game::Game;
use farwood::internals::game::audio::Audio;
use farwood::internals::game::player::{Controls, Player};
use farwood::internals::scene::quality::{MEDIUM, QUALITIES};
use farwood::internals::shapes::season::SEASONS;
use farwood::internals::tools::heap::{self, Counting};
use farwood::internals::world::landmark_search::landmarks_in;
use glam::{DVec2, DVec3, Vec3Swizzles};

#[global_allocator]
static HEAP: Counting = Counting;

fn frame(game: &mut Game, controls: &Controls) {
    game.simulate(controls, 1.0 / 60.0);
    game.prepare(&game.view(SIZE));
}

fn fly(game: &mut Game, metres: std::ops::Range<i32>) {
    for along in metres.step_by(40).map(f64::from) {
        game.player = Player::new(DVec3::new(along, game.world.height(along, 0.0) + 40.0, 0.0), 90.0, -10.0, true);
        frame(game, &Controls::default());
    }
}

#[test]
fn frames_allocate_nothing_and_travel_does_not_grow_the_heap() {
    for (name, weather) in [("forest", "sunny"), ("island", "rainy"), ("continents", "cloudy")] {
        let mut game = game(world(name), MEDIUM, &format!("--time 19:15 --weather {weather}"));

        let mut audio = Audio::new(&game);
        let calls = heap::calls();
        let built = game.stream.chunks.built;
        for n in 0..1500 {
            game.player.look(0.05, 0.0);
            game.player.flying = n > 700;
            frame(&mut game, &Controls { walk: DVec2::Y, rise: f64::from(n % 60 == 0), sprint: true, zoom: false });
            audio.follow(&game, 1.0 / 60.0, 1.0);
            audio.fill(&mut [glam::Vec2::ZERO; 800]);
        }
        assert!(game.stream.chunks.built > built + 20);
        assert_eq!(heap::calls() - calls, 0, "{name}");
    }

    let mut game = game(world("forest"), MEDIUM, "");
    fly(&mut game, 0..5_000);
    let after_5_km = heap::bytes();
    fly(&mut game, 5_000..50_000);
    assert_eq!(heap::bytes(), after_5_km);
    assert!(heap::peak() < 80_000_000, "{}", heap::peak());

    drop(game);
    // The wilds build massifs as they go, in a pool that never grows.
    let mut game = common::game(world("wilds"), MEDIUM, "");
    fly(&mut game, 0..5_000);
    let calls = heap::calls();
    fly(&mut game, 5_000..20_000);
    assert_eq!(heap::calls() - calls, 0);
    assert!(heap::peak() < 140_000_000, "{}", heap::peak());

    let leg = sweep(1_000, 25_000);
    let [first, second] = [0, 1].map(|round| soak(&mut game, 4 * leg * round, leg));
    assert!(second.abs_diff(first) < 500_000, "{first} {second}");
}

/// Flies four legs through the wilds, each in its own season and quality and ending with a journey by the map. Then it
/// visits every world. Returns the heap's size.
fn soak(game: &mut Game, from: i32, leg: i32) -> usize {
    game.begin_in(world("wilds"));
    game.apply(&Default::default());
    for (n, season) in (0..).zip(SEASONS) {
        game.season = season;
        game.set_quality(&QUALITIES[n as usize % QUALITIES.len()]);
        settle(game);
        fly(game, from + n * leg..from + (n + 1) * leg);
        let mut landmarks = Vec::new();
        landmarks_in(&game.world, game.world.terrain.district_at(game.player.feet.xz()), &mut landmarks);
        for landmark in landmarks.iter().take(2) {
            game.travel_to(landmark);
            settle(game);
            frame(game, &Controls::default());
            assert!(landmark.shortfall(game.player.feet) < 40.0, "{landmark:?}");
        }
    }
    for (name, quality) in WORLDS.into_iter().zip(QUALITIES.iter().cycle()) {
        game.quality = quality;
        game.begin_in(world(name));
        game.apply(&Default::default());
        fly(game, 0..400);
        game.prepare(&game.view([1, 1]));
    }
    heap::bytes()
}
