//! What `shot` draws. Every shot compiles every shader.
//! These need a display: `.ci/run` has the command.

use crate::common::*;
use farwood::internals::formats::json::{self, Value};
use glam::DVec3;
use std::path::Path;

/// The picture, and its triangles, draw calls and view distance.
fn shot(folder: &Path, flags: &str) -> (Picture, [f64; 3]) {
    let report =
        json::parse("stdout", run(folder, &format!("shot shot.png --size 480x270 {flags}")).as_bytes()).unwrap();
    let counts = ["triangles", "draw_calls", "view_distance"].map(|key| match report.get(key).unwrap().value {
        Value::Number(count) => count,
        _ => panic!("{key} is not a number"),
    });
    (Picture::open(&folder.join("shot.png")), counts)
}

fn luma([red, green, blue]: [f64; 3]) -> f64 {
    0.299 * red + 0.587 * green + 0.114 * blue
}

fn is_green([red, green, blue]: [f64; 3]) -> bool {
    green > red + 8.0 && green > blue + 15.0
}

fn is_brown([red, green, blue]: [f64; 3]) -> bool {
    red > green && green > blue
}

fn is_blue([red, green, blue]: [f64; 3]) -> bool {
    blue > red + 20.0 && blue > green - 12.0
}

fn mean_of(picture: &Picture, part: [f64; 4]) -> f64 {
    let pixels = picture.part(part);
    pixels.iter().copied().map(luma).sum::<f64>() / pixels.len() as f64
}

fn mean(picture: &Picture) -> f64 {
    mean_of(picture, WHOLE)
}

#[test]
#[ignore = "needs a display"]
fn the_six_views_show_what_they_should_within_the_budgets() {
    let here = folder("six");
    for (quality, ceilings) in
        [("low", [250e3, 90.0, 3000.0]), ("medium", [700e3, 130.0, 3000.0]), ("high", [3e6, 200.0, 6000.0])]
    {
        let [spawn, lake, cabin, peak, rain, dusk] = SIX_VIEWS.map(|view| {
            let (picture, counts) = shot(&here, &format!("{view} --quality {quality}"));
            assert!(
                counts[0] <= ceilings[0] && counts[1] <= ceilings[1] && counts[2] == ceilings[2],
                "{quality} {view}: {counts:?}"
            );
            picture
        });
        assert!([&spawn, &lake].iter().all(|picture| picture.share(WHOLE, |pixel| luma(pixel) < 20.0) < 0.03));
        let floor = [is_green, is_brown].map(|color| spawn.share([0.0, 0.5, 1.0, 1.0], color));
        assert!(floor[0] > 0.05 && floor[1] > 0.3 && floor[0] + floor[1] > 0.8, "{floor:?}");
        let [water, meadow] = [lake.share([0.0, 0.8, 0.25, 1.0], is_blue), lake.share([0.7, 0.7, 1.0, 1.0], is_green)];
        assert!(water > 0.6 && meadow > 0.75, "{water} {meadow}");
        assert!(cabin.share([0.4, 0.5, 0.6, 0.65], is_brown) > 0.8);
        assert!(peak.share([0.0, 0.6, 0.6, 1.0], |pixel| luma(pixel) > 150.0 && pixel[2] > pixel[0] - 10.0) > 0.75);
        assert!(peak.share([0.6, 0.0, 1.0, 0.3], is_blue) > 0.7);
        // Most of these far woods lie in a cloud's shadow, where they are blue-green.
        assert!(peak.share([0.76, 0.52, 0.86, 0.6], |[red, green, blue]| green > red + 8.0 && green > blue) > 0.3);
        let clear_sky = |picture: &Picture| picture.share([0.0, 0.0, 0.4, 0.2], |[red, _, blue]| blue > red + 50.0);
        assert!(mean(&rain) < 0.88 * mean(&lake) && clear_sky(&rain) == 0.0 && clear_sky(&lake) > 0.3);
        assert!((50.0..0.88 * mean(&cabin)).contains(&mean(&dusk)));
        assert!(
            dusk.share([0.44, 0.52, 0.5, 0.65], |[red, green, blue]| red > 230.0 && green > 170.0 && blue < 190.0)
                > 0.05
        );
    }
}

#[test]
#[ignore = "needs a display"]
fn a_ridge_s_shadow_is_drawn_where_it_falls() {
    let here = folder("ridge-shadow");
    let row: String = (-100..=100).map(|n: i32| if n.abs() <= 2 { "205 " } else { "5 " }).collect();
    let grid = format!("ncols 201\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 12\n{row}\n{row}\n");
    std::fs::write(here.join("ridge.asc"), grid).unwrap();
    let text = r#"{ "base": "hills", "growth": { "trees": { "threshold": 1, "scale": 0 } },
        "terrain": { "size": null, "extent": [2400, 2400], "passes": [{ "pass": "image", "file": "ridge.asc" }] } }"#;
    std::fs::write(here.join("ridge.json"), text).unwrap();
    // The ridge is 200 m high, and at this hour its shadow reaches about 500 m west.
    let (plain, _) = shot(&here, "--world ridge.json --quality low --at -500,105,0 --look 0,-90 --time 07:00");
    let [west, east] = [0.2, 0.6].map(|left| mean_of(&plain, [left, 0.0, left + 0.2, 1.0]));
    assert!(east < 0.85 * west, "{west} {east}");
}

#[test]
#[ignore = "needs a display"]
fn a_cabin_s_shadow_changes_sides_and_its_lamp_lights_the_path() {
    let [morning, afternoon, night] = ["08:00", "16:30", "00:00"]
        .map(|time| shot(&folder("cabin"), &format!("--quality low --at 55,22,55 --look 0,-90 --time {time}")).0);
    let west_to_east = |picture| mean_of(picture, [0.39, 0.42, 0.44, 0.5]) / mean_of(picture, [0.56, 0.42, 0.62, 0.5]);
    let ratios = [&morning, &afternoon].map(west_to_east);
    assert!(ratios[1] > 1.5 * ratios[0], "{ratios:?}");
    // Lamplight is warm and moonlight is cold.
    let warm = [0.38, 0.28].map(|left| night.share([left, 0.45, left + 0.05, 0.5], |[red, _, blue]| red > blue));
    assert!(warm[0] > 0.8 && warm[1] < 0.5, "{warm:?}");
}

#[test]
#[ignore = "needs a display"]
fn a_lake_reflects_the_woods_even_at_low_quality() {
    for quality in ["low", "medium"] {
        let (lake, _) = shot(&folder("reflection"), &format!("{} --quality {quality}", SIX_VIEWS[1]));
        // Water that showed only the sky would be over 75 here.
        let under_woods = mean_of(&lake, [0.1, 0.6, 0.3, 0.66]);
        assert!(under_woods < 62.0, "{quality}: {under_woods}");
    }
}

#[test]
#[ignore = "needs a display"]
fn mist_pales_the_woods_at_dawn_and_haze_pales_them_with_distance() {
    // The sun is as high at both hours, and as far to the side.
    let [dawn, dusk] = ["05:40", "18:50"]
        .map(|time| shot(&folder("air"), &format!("--quality low --at 0,70,0 --look 0,-20 --time {time}")).0);
    let [misty, near] = [&dawn, &dusk].map(|picture| mean_of(picture, [0.0, 0.8, 1.0, 1.0]));
    assert!(misty > 1.25 * near, "{misty} {near}");
    let far = mean_of(&dusk, [0.0, 0.28, 1.0, 0.33]);
    assert!(far > 2.1 * near, "{far} {near}");
}

/// Stops from the darkest hundredth to the lightest, the median grey, and the shares that are black and burnt out.
fn tones(picture: &Picture) -> [f64; 4] {
    let mut greys: Vec<_> = picture.part(WHOLE).into_iter().map(luma).collect();
    greys.sort_by(f64::total_cmp);
    let [dark, median, light] = [1, 50, 99].map(|percent| greys[greys.len() * percent / 100]);
    let linear = |grey: f64| ((grey / 255.0 + 0.055) / 1.055).powf(2.4);
    let [black, burnt] =
        [0.0..10.0, 250.0..256.0].map(|greys| picture.share(WHOLE, |pixel| greys.contains(&luma(pixel))));
    [(linear(light) / linear(dark)).log2(), median, black, burnt]
}

const WOOD: &str = "--world wilds --seed 126 --at -10456,35309 --look 228,3";

#[test]
#[ignore = "needs a display"]
fn days_are_well_exposed_and_little_is_black_or_burnt_out() {
    for view in [
        "--seed 848 --at 1385,-2998 --look 337,3 --time 05:40",
        "--seed 181 --at 1266,745 --look 197,0 --time 15:00 --weather rainy",
        "--seed 165 --at -998,1190 --look 140,3 --time 18:50",
        "--world mountains --at -500,420,900 --look 70,-8 --time 18:50",
    ] {
        let [_, median, black, burnt] = tones(&shot(&folder("black"), view).0);
        assert!((45.0..180.0).contains(&median) && black < 0.04 && burnt < 0.03, "{view}: {median} {black} {burnt}");
    }
}

#[test]
#[ignore = "needs a display"]
fn a_wood_spans_six_stops_in_the_sun_at_any_quality_and_can_be_walked_at_night() {
    let [low, medium, night] = ["13 --quality low", "13", "23 --quality low"]
        .map(|flags| tones(&shot(&folder("wood"), &format!("{WOOD} --time {flags}")).0));
    assert!(medium[0] > 6.0 && (low[0] - medium[0]).abs() < 0.5, "{low:?} {medium:?}");
    assert!((16.0..45.0).contains(&night[1]) && night[2] < 0.2, "{night:?}");
}

#[test]
#[ignore = "needs a display"]
fn the_sea_glitters_towards_the_sun_and_not_away_from_it() {
    let [towards, away] = [90, 270].map(|yaw| {
        let flags = format!("--world island --at 900,1.7,900 --look {yaw},-3 --time 05:10 --quality low");
        shot(&folder("glitter"), &flags).0.share([0.3, 0.5, 0.7, 0.8], |pixel| luma(pixel) > 225.0)
    });
    assert!(towards > 0.005 && away == 0.0, "{towards} {away}");
}

#[test]
#[ignore = "needs a display"]
fn nights_are_dim_and_not_black() {
    for (weather, range) in [("sunny", 30.0..70.0), ("rainy", 22.0..55.0)] {
        let brightness = mean(&shot(&folder("night"), &format!("--time 00:00 --weather {weather}")).0);
        assert!(range.contains(&brightness), "{weather}: {brightness}");
    }
}

#[test]
#[ignore = "needs a display"]
fn a_shot_is_the_same_each_run_and_touches_no_save() {
    let here = folder("same");
    assert!(shot(&here, SIX_VIEWS[4]).0.bytes == shot(&here, SIX_VIEWS[4]).0.bytes);
    assert!(!here.join("farwood").exists());
}

/// With the sea far below and no snow or rock, nothing on the ground is blue, and a hole would be.
const ALL_GREEN: &str = r#"{ "water_level": -500, "view_distance": 20000,
    "altitude": { "subalpine": 900, "treeline": 901, "alpine": 902, "snow": 903 }, "colors": { "alpine": [0.2, 0.4, 0.1] } }"#;

#[test]
#[ignore = "needs a display"]
fn no_sky_shows_below_the_horizon_from_above_or_far_from_the_origin() {
    let here = folder("holes");
    std::fs::write(here.join("green.json"), ALL_GREEN).unwrap();
    for view in [
        "0,500,0 --look 0,-90",
        "77,500,-31 --look 40,-55",
        "16,70,16 --look 45,-50",
        "1000000,70,1000000 --look 45,-50",
        "-9999990,70,9999990 --look 200,-50",
    ] {
        let (picture, _) =
            shot(&here, &format!("--world green.json --quality low --time 12:00 --size 1280x720 --at {view}"));
        assert_eq!(picture.share(WHOLE, |[_, green, blue]| blue > green + 20.0), 0.0, "{view}");
    }
}

#[test]
#[ignore = "needs a display"]
fn ground_is_as_crisp_a_thousand_kilometres_out() {
    let here = folder("far");
    let zone = |at| format!(r#"{{ "id": "{at}", "center": [{at}, {at}], "width": 99, "depth": 99, "height": 3 }}"#);
    std::fs::write(here.join("lawn.json"), format!(r#"{{ "flat_zones": [{}, {}] }}"#, zone(0), zone(1_000_000)))
        .unwrap();
    let [near, far] = [0, 1_000_000].map(|at| {
        let pixels = shot(&here, &format!("--world lawn.json --at {at},{at} --look 0,-90 --time 12:00")).0.part(WHOLE);
        pixels.windows(2).filter(|pair| pair[0] != pair[1]).count() as f64 / pixels.len() as f64
    });
    assert!(near > 0.8);
    assert_near(far, near, 0.05);
}

#[test]
#[ignore = "needs a display"]
fn every_world_and_its_caves_keep_the_medium_budgets() {
    let here = folder("worlds");
    for name in WORLDS {
        let (picture, [triangles, draws, _]) = shot(&here, &format!("--world {name}"));
        assert!(triangles <= 1e6 && draws <= 130.0 && picture.share(WHOLE, is_green) > 0.1, "{name}");
    }
    // In a river, under the sea: the water is teal, and there is no daylight.
    let (river, [triangles, draws, distance]) =
        shot(&here, "--world continents --at -265,-22.4,-41.5 --look 300,0 --time 12:00");
    assert!(triangles <= 1e6 && draws <= 130.0 && distance == 16_000.0);
    assert!(river.share([0.3, 0.7, 0.7, 1.0], |[red, green, _]| green > red + 20.0) > 0.8 && mean(&river) < 100.0);
}

#[test]
#[ignore = "needs a display"]
fn a_tunnel_ends_in_darkness_and_not_in_the_sea() {
    let (tunnel, _) = shot(&folder("tunnel"), "--world continents --quality low --at -200.1,69.5,-161.6 --look 38,-15");
    assert_eq!(tunnel.share(WHOLE, |[_, green, blue]| blue > 170.0 && blue > green + 25.0), 0.0);
}

#[test]
#[ignore = "needs a display"]
fn the_map_and_the_screen_colour_each_height_alike() {
    let here = folder("colours");
    let colors = r#""sand": [0, 0, 1], "low": [1, 0, 0], "mid": [0, 1, 0], "high": [0, 0, 1], "subalpine": [1, 1, 0],
        "treeline": [0, 1, 1], "alpine": [1, 0, 1], "snow": [1, 1, 1]"#;
    let zones = r#""greens": [5, 20, 40], "subalpine": 60, "treeline": 80, "alpine": 100, "snow": 120"#;
    let black = colors.replace('1', "0");
    let total = |picture: Picture| picture.part(WHOLE).into_iter().map(DVec3::from).sum::<DVec3>();
    let hue = |color: DVec3| color.to_array().map(|channel| channel >= 0.5 * color.max_element());
    let mut seen = std::collections::BTreeSet::new();
    for height in [0.3, 5.0, 21.0, 45.0, 57.0, 63.0, 77.0, 83.0, 97.0, 103.0, 117.0, 123.0] {
        let flat = format!(r#"{{ "pass": "clamp", "range": [{height}, 900] }}"#);
        // The map is a pale sheet with a tint of the land's colour, which shows against the map of a black land.
        let [untinted, tinted] = [&black, colors].map(|colors| {
            let text = format!(
                r#"{{ "base": "hills", "terrain": {{ "size": 2, "passes": [{flat}] }}, "colors": {{ {colors} }},
                "altitude": {{ {zones}, "blend": 2, "ragged": 0 }}, "growth": {{ "trees": {{ "threshold": 1, "scale": 0 }} }} }}"#
            );
            std::fs::write(here.join("flat.json"), text).unwrap();
            run(&here, "map map.png --world flat.json --size 8 --extent 20");
            total(Picture::open(&here.join("map.png")))
        });
        let view = format!("--at 0,{},0 --look 0,-90 --time 12:00 --quality low --size 32x32", height + 30.0);
        let on_screen = hue(total(shot(&here, &format!("--world flat.json {view}")).0));
        assert_eq!(hue(tinted - untinted), on_screen, "at {height} m");
        seen.insert(on_screen);
    }
    assert_eq!(seen.len(), 7);
}
