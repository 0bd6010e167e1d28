//! Mountains, rivers and the sky, on made-up terrain whose right picture is known.

use crate::common::*;
use farwood::Kind;
use farwood::internals::game::audio::{Vicinity, surroundings};
use farwood::internals::game::player::{Controls, Player};
use farwood::internals::scene::quality::LOW;
use farwood::internals::sound::voices::Voice;
use farwood::internals::world::World;
use farwood::internals::world::kind::OUTCROPS;
use glam::{DVec2, DVec3};
use std::f64::consts::TAU;
use std::path::{Path, PathBuf};

/// Bare, and of one colour at every height.
const PLAIN_COLORS: &str = r#""growth": { "trees": { "threshold": 1, "scale": 0 }, "cabins": { "threshold": 1 } },
    "view_distance": 12000"#;

/// A folder with `made.json`: a map 12 km square, whose height depends on x alone.
fn extruded(name: &str, clouds: f64, height: impl Fn(f64) -> f64) -> PathBuf {
    let here = folder(name);
    let row: Vec<_> = (-1000..=1000).map(|n| height(6.0 * f64::from(n)).to_string()).collect();
    let text = format!("ncols 2001\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 6\n{0}\n{0}\n", row.join(" "));
    std::fs::write(here.join("made.asc"), text).unwrap();
    let terrain = r#""size": null, "extent": [12000, 12000], "passes": [{ "pass": "image", "file": "made.asc" }]"#;
    let zones = format!(r#""subalpine": 3000, "treeline": 3100, "alpine": 3200, "snow": 3300, "clouds": {clouds}"#);
    let world =
        format!(r#"{{ "base": "hills", "terrain": {{ {terrain} }}, "altitude": {{ {zones} }}, {PLAIN_COLORS} }}"#);
    std::fs::write(here.join("made.json"), world).unwrap();
    here
}

fn shot(folder: &Path, flags: &str) -> Picture {
    run(folder, &format!("shot shot.png --world made.json --size 1280x720 {flags}"));
    Picture::open(&folder.join("shot.png"))
}

/// The mean green of a part of a picture.
fn brightness(picture: &Picture, part: [f64; 4]) -> f64 {
    let pixels = picture.part(part);
    pixels.iter().map(|pixel| pixel[1]).sum::<f64>() / pixels.len() as f64
}

/// Pixels in the tangent of an angle, at a field of view of 70 degrees.
const FOCAL: f64 = 360.0 / 0.700_207_5;

#[test]
#[ignore = "needs a display"]
fn gullies_60_m_apart_show_at_3_km() {
    // The mesh there has a vertex every 64 m, so it cannot show them.
    let here = extruded("gullies", 4000.0, |x| 40.0 + 5.0 * (TAU * x / 60.0).sin());
    let picture = shot(&here, "--at 0,1040,3000 --look 0,-18.435 --time 07:30");
    let column =
        |x: i32| brightness(&picture, [f64::from(x) / 1280.0 + 1e-6, 0.495, f64::from(x + 1) / 1280.0 + 1e-6, 0.505]);
    let amplitude = |metres: f64| {
        let period = metres * FOCAL / 3000.0_f64.hypot(1000.0);
        let mean = (560..720).map(column).sum::<f64>() / 160.0;
        let waves = (560..720).map(|x| DVec2::from_angle(TAU * f64::from(x) / period) * (column(x) - mean));
        waves.sum::<DVec2>().length() / 80.0
    };
    let found = [60.0, 45.0, 85.0].map(amplitude);
    assert!(found[0] > 6.0 && found[0] > 5.0 * found[1].max(found[2]), "{found:?}");
}

#[test]
#[ignore = "needs a display"]
fn a_ridge_s_shadow_is_dark_and_its_edge_is_straight() {
    let here = extruded("shadow", 4000.0, |x| if x.abs() < 330.0 { 505.0 } else { 5.0 });
    // At 07:00 the sun is 20.9 degrees high and 13.7 south of east, so the shadow ends near x = -1,540.
    let above = shot(&here, "--at -1540,900,0 --look 0,-90 --time 07:00");
    let ratio = brightness(&above, [0.65, 0.1, 0.85, 0.9]) / brightness(&above, [0.15, 0.1, 0.35, 0.9]);
    assert!((0.55..0.8).contains(&ratio), "{ratio}");

    // Along the edge, from 450 m away to 3 km: through four cascades.
    let along = shot(&here, "--at -1540,305,2000 --look 0,-20 --time 07:00");
    let edges = [450.0, 700.0, 1000.0, 1500.0, 2200.0, 3000.0].map(|metres: f64| {
        let down = (300.0 / metres).atan() - 20.0_f64.to_radians();
        let row = (360.0 + FOCAL * down.tan()) / 720.0;
        let pixels_a_metre = FOCAL / (metres.hypot(300.0) * down.cos());
        let share = |x: f64| 0.5 + x * pixels_a_metre / 1280.0;
        let strip = |from: f64, to: f64| brightness(&along, [share(from), row - 0.006, share(to), row + 0.006]);
        let [lit, shaded] = [strip(-500.0, -300.0), strip(300.0, 500.0)];
        // The share of the strip that is lit says where the edge is.
        -300.0 + 600.0 * (strip(-300.0, 300.0) - shaded) / (lit - shaded)
    });
    let [west, east] = farwood::internals::math::min_max(edges);
    assert!(east - west < 40.0 && west > -50.0 && east < 50.0, "{edges:?}");
}

#[test]
#[ignore = "needs a display"]
fn clouds_lie_below_a_high_eye_and_a_peak_stands_out_of_them() {
    let here = extruded("clouds", 700.0, |x| (1900.0 - 0.6 * (x - 3000.0).abs()).max(5.0));
    let is_white = |[red, green, blue]: [f64; 3]| red.min(green).min(blue) > 175.0;
    let [sky, ground] = [[0.0, 0.0, 1.0, 0.25], [0.0, 0.82, 1.0, 1.0]];
    let is_blue = |[red, _, blue]: [f64; 3]| blue > red + 50.0;
    let high = shot(&here, "--at -1500,1500,0 --look 90,0 --time 12:00 --weather rainy");
    assert!(high.share(ground, is_white) > 0.8 && high.share(sky, is_blue) > 0.8);
    assert!(high.share([0.3, 0.47, 0.7, 0.52], |[red, green, _]| green > red + 10.0 && red < 160.0) > 0.9);
    let low = shot(&here, "--at -1500,100,0 --look 90,0 --time 12:00 --weather rainy");
    // A few raindrops are white.
    assert!(low.share(ground, is_white) < 0.02 && low.share(sky, is_blue) == 0.0);
}

#[test]
fn a_river_over_a_step_is_a_waterfall_that_roars() {
    // A valley that falls to the east by 1 in 20, and by 60 m more between x = 0 and 30.
    let here = folder("fall");
    let height = |x: f64, z: f64| 200.0 - x / 20.0 - 60.0 * (x / 30.0).clamp(0.0, 1.0) + z.abs() / 5.0;
    let row = |j: i32| {
        (-100..=100).map(|i| height(10.0 * f64::from(i), 10.0 * f64::from(j)).to_string() + " ").collect::<String>()
    };
    let rows: String = (-100..=100).map(|j| row(j) + "\n").collect();
    std::fs::write(
        here.join("step.asc"),
        format!("ncols 201\nnrows 201\nxllcorner 0\nyllcorner 0\ncellsize 10\n{rows}"),
    )
    .unwrap();
    let terrain = r#""size": null, "extent": null, "rivers": { "catchment": 300000 }, "passes": [{ "pass": "image", "file": "step.asc" }]"#;
    std::fs::write(here.join("step.json"), format!(r#"{{ "base": "hills", "terrain": {{ {terrain} }} }}"#)).unwrap();
    let world = World::open(here.join("step.json").to_str().unwrap(), None).unwrap();
    let mut falls = Vec::new();
    world.terrain.each_waterfall(|fall| falls.push(*fall));
    assert_eq!(falls.len(), 1);
    assert_near(falls[0].height(), 61.5, 3.0);
    assert_near(falls[0].foot().distance(DVec3::new(30.0, 138.5, 0.0)), 0.0, 12.0);

    let mut game = game(world, LOW, "");
    let roars = [60, 800].map(|x| {
        go(&mut game, &format!("--at {x},15"));
        surroundings(&game, &Vicinity::of(&game), 1.0).sources[Voice::Waterfall as usize].amount
    });
    assert_eq!(roars, [1.0, 0.0]);
}

#[test]
fn a_walker_scrambles_onto_a_low_boulder() {
    let mut game = game(world("continents"), LOW, "--at -7891,-3727");
    let chunks = game.stream.chunks.around([-7891.0, -3727.0], 80.0);
    let outcrops: Vec<_> =
        chunks.flat_map(|chunk| chunk.props.iter()).filter(|thing| thing.kind == Kind::Outcrop).collect();
    let mut tried = 0;
    for stone in &outcrops {
        let [top, half_length, radius] = OUTCROPS[usize::from(stone.variant)].map(|share| share * stone.scale);
        let top = stone.y + top;
        let from = DVec2::new(stone.x - half_length - radius - 0.6, stone.z);
        let is_alone = outcrops.iter().all(|other| {
            other == stone || (other.x - stone.x).hypot(other.z - stone.z) > 1.4 * (other.scale + stone.scale) + 1.0
        });
        let rise = top - game.world.ground(stone.x - radius - 0.3, stone.z);
        if !is_alone || !(0.3..0.9).contains(&rise) || top < stone.y + 0.25 {
            continue;
        }
        game.player = Player::new(DVec3::new(from.x, game.world.ground(from.x, from.y), from.y), 90.0, 0.0, false);
        let mut stood_on_it = false;
        for _ in 0..40 {
            game.simulate(&Controls { walk: DVec2::Y, ..Controls::default() }, 1.0 / 30.0);
            stood_on_it |= (game.player.feet.y - top).abs() < 1e-9;
        }
        tried += 1;
        assert!(stood_on_it, "{stone:?}");
    }
    assert!(tried > 5, "{tried}");
}

#[test]
fn lightning_is_rare_and_soft_and_can_be_turned_off() {
    let mut game = game(world("forest"), LOW, "");
    let mut flashes = |state: &str, allowed: bool| {
        go(&mut game, &format!("--weather {state}"));
        game.preferences.lightning = allowed;
        let frame = |_| {
            game.weather.advance(1.0 / 60.0);
            game.air().lightning.length()
        };
        let frames: Vec<f32> = (0..170 * 60).map(frame).collect();
        assert!(frames.windows(2).all(|pair| (pair[0] - pair[1]).abs() < 0.15));
        frames.windows(2).filter(|pair| pair[0] == 0.0 && pair[1] > 0.0).count()
    };
    assert!((1..=8).contains(&flashes("rainy", true)));
    assert_eq!([flashes("rainy", false), flashes("cloudy", true)], [0, 0]);
}

#[test]
fn the_moon_goes_through_its_phases_in_eight_days() {
    let mut game = game(world("forest"), LOW, "--time 23:00");
    let first = game.view(SIZE).moon_phase;
    for day in 1..=8_u8 {
        game.pass_time(24.0);
        assert_near(game.view(SIZE).moon_phase.into(), (f64::from(first) + f64::from(day) / 8.0).fract(), 1e-5);
    }
}
