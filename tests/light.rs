//! The shadows of hills, on a plain with one ridge across it, and the eye and the mist.

use crate::common::*;
use farwood::internals::game::player::Controls;
use farwood::internals::scene::camera::Air;
use farwood::internals::scene::daylight::Daylight;
use farwood::internals::scene::quality::LOW;
use farwood::internals::scene::terrain_shadow::{CASCADES, TerrainShadow, self};
use farwood::internals::world::World;
use glam::{DVec2, Vec3, dvec2};

const PLAIN: f64 = 5.0;
const RIDGE: f64 = 200.0;
/// The ridge runs north and south, and its level top reaches this far each side of x = 0.
const HALF_WIDTH: f64 = 108.0;

fn ridge() -> World {
    let here = folder(&format!("ridge-{}", std::thread::current().name().unwrap()));
    let row: Vec<_> = (-500..=500).map(|n: i32| (PLAIN + RIDGE * f64::from(n.abs() <= 9)).to_string()).collect();
    let text = format!("ncols 1001\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 12\n{0}\n{0}\n", row.join(" "));
    std::fs::write(here.join("ridge.asc"), text).unwrap();
    let terrain = r#""size": null, "extent": [12000, 12000], "passes": [{ "pass": "image", "file": "ridge.asc" }]"#;
    std::fs::write(here.join("ridge.json"), format!(r#"{{ "base": "hills", "terrain": {{ {terrain} }} }}"#)).unwrap();
    let world = World::open(here.join("ridge.json").to_str().unwrap(), None).unwrap();
    assert_near(world.height(HALF_WIDTH, 0.0) - world.height(500.0, 0.0), RIDGE, 0.1);
    world
}

fn sun(hour: f64) -> Vec3 {
    Daylight::new(hour, &Air::default()).sun
}

/// How far from the ridge's middle its shadow should end. Light is lifted by 1 in 50.
fn geometry(sun: Vec3) -> f64 {
    let level = f64::from(sun.x.hypot(sun.z));
    HALF_WIDTH + RIDGE / (f64::from(sun.y) / level + 0.02) * f64::from(sun.x.abs()) / level
}

/// How far away it ends on one grid, to a decimetre.
fn found(terrain_shadow: &TerrainShadow, grid: usize, sun: Vec3) -> f64 {
    let far = (0..40_000).rev().map(|n| f64::from(n) / 10.0);
    let shaded = |&x: &f64| {
        f64::from(terrain_shadow.cascades[grid].shadow_at(dvec2(-x * f64::from(sun.x.signum()), 0.0))) > PLAIN
    };
    { far }.find(shaded).unwrap()
}

fn at_the_edge(sun: Vec3) -> DVec2 {
    dvec2(-geometry(sun) * f64::from(sun.x.signum()), 0.0)
}

#[test]
fn a_ridge_s_shadow_is_as_long_as_geometry_says_on_every_cascade() {
    let world = ridge();
    let mut terrain_shadow = TerrainShadow::default();
    for hour in [5.5, 6.0, 7.0, 8.5, 16.0, 17.75, 19.0] {
        terrain_shadow.follow(&world, at_the_edge(sun(hour)), sun(hour));
        for grid in 0..4 {
            // A far ridge is known only to coarse grids.
            let slack = terrain_shadow::step(grid) / 4.0
                + if geometry(sun(hour)) > 1500.0 { terrain_shadow::step(3) } else { 1.0 };
            assert_near(found(&terrain_shadow, grid, sun(hour)), geometry(sun(hour)), slack);
        }
    }
}

#[test]
fn a_shadow_stays_put_as_the_eye_moves() {
    let world = ridge();
    let mut terrain_shadow = TerrainShadow::default();
    let sun = sun(6.25);
    let mut corners = Vec::new();
    for metres in -140..140 {
        terrain_shadow.follow(&world, at_the_edge(sun) + dvec2(1.0, 0.7) * f64::from(metres), sun);
        corners.push(terrain_shadow.cascades[0].corner());
        if metres % 7 == 0 {
            assert_near(found(&terrain_shadow, 0, sun), geometry(sun), 1.0);
        }
    }
    corners.dedup();
    assert!(corners.len() > 10);
}

#[test]
fn a_shadow_follows_the_sun_smoothly_and_a_scrubbed_one_at_once() {
    let world = ridge();
    let mut terrain_shadow = TerrainShadow::default();
    let eye = at_the_edge(sun(6.5));
    for (hours_a_frame, most_swept) in [(1.0 / 3600.0, 1), (0.05, CASCADES)] {
        terrain_shadow.follow(&world, eye, sun(6.4));
        let mut last = found(&terrain_shadow, 0, sun(6.4));
        for sun in (1..=if most_swept == 1 { 60 } else { 4 }).map(|n| sun(6.4 + f64::from(n) * hours_a_frame)) {
            terrain_shadow.follow(&world, eye, sun);
            let now = found(&terrain_shadow, 0, sun);
            assert!(now <= last && terrain_shadow.cascades.iter().filter(|grid| grid.fresh).count() <= most_swept);
            assert_near(now, geometry(sun), 2.0);
            last = now;
        }
    }
}

#[test]
fn mist_lies_at_dawn_and_after_rain_and_burns_off() {
    let mist = |hour, wetness| Daylight::new(hour, &Air { wetness, ..Air::default() }).mist;
    assert!(mist(5.5, 0.0) > 0.9 && mist(7.5, 0.0) < 0.3 && mist(12.0, 0.0) == 0.0 && mist(12.0, 1.0) > 0.5);
    assert!((0..2400).all(|n| (mist(f64::from(n) / 100.0, 0.0) - mist(f64::from(n + 1) / 100.0, 0.0)).abs() < 0.01));
}

#[test]
fn exposure_rises_in_a_cave_over_some_seconds() {
    let mut game = game(world("continents"), LOW, "--at 0,900,0");
    let field = game.scene.lighting.exposure.shoulder();
    game.player = farwood::internals::game::player::Player::set_down(&game.world, -265.0, Some(-22.4), -41.5);
    let seen = [0.1, 1.0, 10.0].map(|seconds| {
        game.simulate(&Controls::default(), seconds);
        game.prepare(&game.view(SIZE));
        field / game.scene.lighting.exposure.shoulder()
    });
    assert!(seen[0] < 1.05 && (1.15..1.6).contains(&seen[1]) && seen[2] > 1.9, "{seen:?}");
}
