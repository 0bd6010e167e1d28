//! The shadows of hills, on a plain with one ridge or one tower, and the eye and the mist.

use crate::common::*;
use farwood::internals::game::player::Controls;
use farwood::internals::scene::camera::Air;
use farwood::internals::scene::daylight::Daylight;
use farwood::internals::scene::quality::LOW;
use farwood::internals::scene::terrain_shadow::{self, CASCADES, HIGHEST_FLOOR, SHADOW_CODE, SIDE, TerrainShadow};
use farwood::internals::world::World;
use glam::{DVec2, Vec3, dvec2};

const PLAIN: f64 = 5.0;
const RIDGE: f64 = 200.0;
/// The ridge runs north and south, and its level top reaches this far each side of x = 0.
const HALF_WIDTH: f64 = 108.0;

/// A plain of 12 m cells, `reach` of them each way from the origin, that is raised as far as `raised` of them.
fn plain(reach: [i32; 2], raised: [i32; 2]) -> World {
    let here = folder(&format!("ridge-{}", std::thread::current().name().unwrap()));
    let [columns, rows] = reach.map(|cells| 2 * cells + 1);
    let mut text = format!("ncols {columns}\nnrows {rows}\nxllcorner 0\nyllcorner 0\ncellsize 12\n");
    for z in -reach[1]..=reach[1] {
        let height = |x: i32| PLAIN + RIDGE * f64::from(x.abs() <= raised[0] && z.abs() <= raised[1]);
        text.extend((-reach[0]..=reach[0]).map(|x| format!("{} ", height(x))));
        text.push('\n');
    }
    std::fs::write(here.join("ridge.asc"), text).unwrap();
    let side = 24 * reach[0];
    let terrain =
        format!(r#""size": null, "extent": [{side}, {side}], "passes": [{{ "pass": "image", "file": "ridge.asc" }}]"#);
    std::fs::write(here.join("ridge.json"), format!(r#"{{ "base": "hills", "terrain": {{ {terrain} }} }}"#)).unwrap();
    World::open(here.join("ridge.json").to_str().unwrap(), None).unwrap()
}

fn ridge() -> World {
    let world = plain([500, 1], [9, 1]);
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

/// What the shaders are given for the eye's own place: the depth of shadow, the sky's visibility and the valley floor.
fn texel_under(world: &World, eye: DVec2, sun: Vec3) -> [u8; 4] {
    let mut terrain_shadow = TerrainShadow::default();
    terrain_shadow.follow(world, eye, sun);
    let finest = &terrain_shadow.cascades[0];
    let cell = ((eye - finest.corner()) / terrain_shadow::step(0)).round();
    finest.texels[cell.y as usize * SIDE + cell.x as usize]
}

#[test]
fn a_tower_s_shadow_points_away_from_the_sun() {
    let world = plain([100, 100], [2, 2]);
    for sun in [8.0, 9.5, 11.0, 12.25, 13.5, 15.0, 16.5].map(sun) {
        // The tip of the shadow of the tower's middle.
        let tip = -RIDGE * dvec2(sun.x.into(), sun.z.into()) / f64::from(sun.y);
        let is_shaded = |at: DVec2| f32::from(texel_under(&world, at, sun)[0]) > SHADOW_CODE[1];
        let beside = 80.0 * tip.normalize().perp();
        assert!(is_shaded(0.8 * tip), "{sun}");
        assert!(![0.8 * tip + beside, 0.8 * tip - beside, 1.5 * tip, -tip].into_iter().any(is_shaded), "{sun}");
    }
}

#[test]
fn a_ridge_hides_the_sky_from_its_foot_and_stands_over_the_valley_floor() {
    let world = ridge();
    let [top, brow, foot, far] =
        [0.0, HALF_WIDTH - 4.0, HALF_WIDTH + 16.0, 3000.0].map(|x| texel_under(&world, dvec2(x, 0.0), sun(12.0)));
    assert!(foot[1] < far[1] && far[1] < brow[1], "{foot:?} {far:?} {brow:?}");
    let highest = f64::from(HIGHEST_FLOOR * terrain_shadow::mist_depth(&world));
    let floor = |texel: [u8; 4]| world.spec.water_level + highest * (f64::from(texel[2]) / 255.0).powi(2);
    assert_near(floor(far), PLAIN, 1.0);
    assert!(floor(top) < PLAIN + RIDGE / 4.0, "{}", floor(top));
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
    let field = game.scene.lighting.exposure.pre_exposure();
    game.player = farwood::internals::game::player::Player::set_down(&game.world, -265.0, Some(-22.4), -41.5);
    let seen = [0.1, 1.0, 10.0].map(|seconds| {
        game.simulate(&Controls::default(), seconds);
        game.prepare(&game.view(SIZE));
        game.scene.lighting.exposure.pre_exposure() / field
    });
    assert!(seen[0] < 1.15 && seen[1] > 1.3 && seen[2] > 1.3 * seen[1], "{seen:?}");
}

#[test]
fn exposure_rises_in_a_wood_and_in_a_hill_s_shadow() {
    let exposure = |world, flags: &str| game(world, LOW, flags).scene.lighting.exposure.pre_exposure();
    let [above, within] = ["-10456,2900,35309", "-10456,35309"]
        .map(|at| exposure(World::open("wilds", Some(126)).unwrap(), &format!("--at {at} --time 12:00")));
    assert!(within > 1.5 * above, "{above} {within}");
    // Both are over any trees. The morning sun is in the east.
    let [lit, shaded] = [200, -200].map(|x| exposure(ridge(), &format!("--at {x},60,0 --time 07:00")));
    assert!(shaded > 1.5 * lit, "{lit} {shaded}");
}

#[test]
fn the_canopy_covers_the_ground_where_trees_stand_and_not_in_a_glade() {
    let game = game(World::open("wilds", Some(87)).unwrap(), LOW, "--at 21213,-3384");
    let pool = &game.stream.far_trees;
    let trees: Vec<_> = pool.slots().flat_map(|(_, slot)| pool.trees(slot).iter()).collect();
    let finest = &game.scene.lighting.terrain_shadow.cascades[0];
    let mut seen = [0; 2];
    for [i, j] in (8..SIDE - 8).flat_map(|j| (8..SIDE - 8).step_by(4).map(move |i| [i, j])) {
        let at = finest.corner() + dvec2(i as f64, j as f64) * terrain_shadow::step(0);
        let within =
            |metres, scale| trees.iter().filter(|t| t.scale > scale && at.distance(dvec2(t.x, t.z)) < metres).count();
        let cover = finest.texels[j * SIDE + i][3];
        if within(21.0, 0.0) == 0 {
            assert_eq!(cover, 0, "{at}");
            seen[0] += 1;
        } else if within(8.0, 8.0) >= 4 {
            assert!(cover > 128, "{cover} at {at}");
            seen[1] += 1;
        }
    }
    assert!(seen.iter().all(|&count| count > 5), "{seen:?}");
}
