//! The world file that a bare heightmap stands for: its scale, and the water and zones that suit its relief.

use crate::formats::grid::Grid;
use crate::formats::heightmap::Heightmap;
use crate::formats::heightmap::samples::WHITE;
use crate::formats::json;
use crate::math::sort_by_key;
use crate::terrain::{CEILING, FLOOR, spiral};
use std::path::PathBuf;

/// Where the subalpine, treeline, alpine and snow zones begin, as shares of the relief.
const ZONES: [f64; 4] = [0.5, 0.68, 0.78, 0.88];
/// Real land with less relief than this is zoned as if it had this much, so that low hills get no snow.
const LEAST_RELIEF: f64 = 1100.0;
const MOUNTAIN: f64 = 400.0;
/// The most metres that a summit stands over the samples round it, however far apart they are.
const TALLEST_SUMMIT: f64 = 1500.0;
/// The sea's level, a little over the 0 that surveys give it. Ground more metres below 0 than `BELOW_SEA` may be dry.
const SEA: f64 = 0.9;
const BELOW_SEA: f64 = 1.5;
/// Samples farther apart than this many metres get fine relief between them.
const COARSE: f64 = 6.0;

/// Returns the file's text, and adds what it assumed to the map's notes.
pub fn world_file(paths: &[PathBuf], map: &mut Heightmap) -> String {
    let name = |path: &PathBuf| json::string(&path.file_name().unwrap_or(path.as_os_str()).to_string_lossy());
    let names: Vec<_> = paths.iter().map(name).collect();
    let file = if let [name] = &names[..] { name.clone() } else { format!("[{}]", names.join(", ")) };
    let keys = if map.in_metres { real_land(map, &file) } else { picture(map, &file) };
    format!("{{\n  \"version\": 1,\n  \"base\": \"hills\",\n{keys}\n}}\n")
}

/// A picture is 2 m a pixel, and white is an eighth of its side high. One that uses few of its shades is
/// fitted to a height that suits its size, and spread until its slopes are likely ones.
fn picture(map: &mut Heightmap, file: &str) -> String {
    let grid = &map.grid;
    let mut extent = (2.0 * grid.span()).max(256.0);
    let mut top = (extent / 8.0).min(1000.0);
    let [low, high] = grid.range();
    let fit = high - low < WHITE / 4.0 && high - low > 1.0;
    let mut drowned = 0.04;
    if fit {
        top = (3.0 * top).min(1000.0);
        extent = extent.max(grid.span() * likely_spacing(grid, top / (high - low)));
        drowned = f64::min(drowned, (quantiles(grid)(0.04) - low) / (high - low));
        map.notes.push(format!("it spans only {low:.0} to {high:.0} of {WHITE}, and is fitted to that (\"fit\" and \"range\" override this)"));
    }
    let extent = map.spacing.map_or(extent, |step| (step[1] * grid.span()).clamp(1.0, 1e6));
    let water = drowned * top;
    let [subalpine, treeline, alpine, snow] = ZONES.map(|share| share * top);
    format!(
        r#"  "water_level": {water},
  "view_distance": {view},
  "altitude": {{ "subalpine": {subalpine}, "treeline": {treeline}, "alpine": {alpine}, "snow": {snow} }},
  "terrain": {{
    "size": null,
    "extent": {extent},
    "passes": [{{ "pass": "image", "file": {file}, "range": [0, {top}], "fit": {fit} }}]
  }}"#,
        view = extent.clamp(3000.0, 16000.0),
    )
}

fn real_land(map: &mut Heightmap, file: &str) -> String {
    let grid = &map.grid;
    let tidy = |metres: f64| (metres * 100.0).round() / 100.0;
    let spacing = map.spacing.unwrap_or_else(|| {
        let step = likely_spacing(grid, 1.0);
        map.notes.push(format!(
            "it gives no spacing, so samples are put {step} m apart (the terrain's \"extent\" overrides this)"
        ));
        [step; 2]
    });
    let sides = [spacing[0] * (grid.width - 1) as f64, spacing[1] * (grid.depth - 1) as f64];
    let shrink = (1e6 / sides[0].max(sides[1])).min(1.0);
    if shrink < 1.0 {
        map.notes.push("it is shrunk to the widest that a map may be, 1,000 km".into());
    }
    let [wide, deep] = sides.map(|side| tidy(side * shrink).clamp(1.0, 1e6));
    let step = deep / (grid.depth - 1) as f64;

    let [low, high] = grid.range();
    if low < FLOOR || high > CEILING {
        map.notes.push(format!("heights are held between {FLOOR} and {CEILING} m"));
    }
    let top = summit(grid, step);
    if f64::from(grid.cells[top]) < high {
        map.notes.push(format!("a lone sample of {high:.0} m is taken to be a fault, and not a summit"));
    }
    let high = f64::from(grid.cells[top]);
    let quantile = quantiles(grid);
    // Surveys give the sea as 0, or its bed. Inland, water lies in the lowest hollows.
    let water = if map.has_sea {
        SEA
    } else if quantile(0.95) <= 0.0 {
        quantile(0.3) - 0.01
    } else if quantile(0.002) <= 0.0 {
        SEA.min(quantile(0.95) / 20.0)
    } else {
        quantile(0.004) - 0.01
    };
    let water = tidy(water.clamp(FLOOR, CEILING - 2.0 * LEAST_RELIEF));
    if !map.has_sea && quantile(0.01) < -BELOW_SEA {
        map.notes.push(format!(
            "ground below {water} m is taken to be under the sea (if it is dry, set \"water_level\" lower)"
        ));
    }
    let relief = (high.min(CEILING) - water).max(LEAST_RELIEF);
    let above = |share: f64| (water + share * relief).round();
    let [subalpine, treeline, alpine, snow] = ZONES.map(above);
    // A walk begins below the highest mountain and facing it or, with no mountain, near the middle.
    let sight = if high - water > MOUNTAIN {
        [(top % grid.width) as f64 / (grid.width - 1) as f64, (top / grid.width) as f64 / (grid.depth - 1) as f64]
    } else {
        [0.5; 2]
    };
    let foot = landfall(grid, sight, water + 2.0..above(0.22));
    let [x, z] = foot.map(|share| share - 0.5);
    let yaw = libm::atan2((sight[0] - foot[0]) * wide, (foot[1] - sight[1]) * deep).to_degrees().round();
    format!(
        r#"  "water_level": {water},
  "view_distance": {view},
  "start": {{ "at": [{x}, {z}], "yaw": {yaw} }},
  "altitude": {{
    "greens": {greens:?}, "blend": {blend}, "ragged": {ragged},
    "subalpine": {subalpine}, "treeline": {treeline}, "alpine": {alpine}, "snow": {snow}
  }},
  "growth": {{ "trees": {{ "scale": 0.004, "threshold": -0.1 }} }},
  "terrain": {{
    "size": null,
    "extent": [{wide}, {deep}],
    "detail": {detail},
    "passes": [{{ "pass": "image", "file": {file} }}]
  }}"#,
        view = wide.max(deep).clamp(3000.0, 20_000.0).round(),
        x = (x * wide).round(),
        z = (z * deep).round(),
        greens = [0.01, 0.15, 0.35].map(above),
        blend = (relief / 40.0).round(),
        ragged = (relief / 25.0).round(),
        detail = if step > COARSE { tidy((0.04 * step).min(20.0)) } else { 0.0 },
    )
}

/// The quantile function of a map's heights, from a sample of 10,000.
fn quantiles(grid: &Grid) -> impl Fn(f64) -> f64 + use<> {
    let sample = |n: u64| grid.cells[(n * 2_654_435_761 % grid.cells.len() as u64) as usize];
    let mut some: Vec<i32> = (0..10_000).map(|n| (sample(n) * 100.0) as i32).collect();
    sort_by_key(&mut some, |&height| [height.into(), 0, 0]);
    move |share| f64::from(some[(share * some.len() as f64) as usize]) / 100.0
}

/// The spacing at which the map's slopes are those of hill country, if its unit is so many `metres`.
fn likely_spacing(grid: &Grid, metres: f64) -> f64 {
    let neighbours = grid.cells.chunks_exact(grid.width).flat_map(|row| row.windows(2));
    let rises = neighbours.map(|pair| f64::from((pair[0] - pair[1]).abs()));
    (metres * rises.sum::<f64>() / grid.cells.len() as f64 / 0.22).clamp(1.0, 90.0).round()
}

/// The index of the highest sample that is no spike. A spike stands over all its neighbours more steeply than any
/// summit does, where they are `step` metres away.
fn summit(grid: &Grid, step: f64) -> usize {
    let is_spike = |at: usize| {
        let around = |middle: usize, count: usize| middle.saturating_sub(1)..(middle + 2).min(count);
        let rows = around(at / grid.width, grid.depth);
        let square = rows.flat_map(|j| around(at % grid.width, grid.width).map(move |i| j * grid.width + i));
        let next_highest = square.filter(|&other| other != at).map(|other| grid.cells[other]).fold(f32::MIN, f32::max);
        f64::from(grid.cells[at] - next_highest) > (100.0 + step).min(TALLEST_SUMMIT)
    };
    let start = if is_spike(0) { 1 } else { 0 };
    (start..grid.cells.len())
        .fold(start, |top, at| if grid.cells[at] > grid.cells[top] && !is_spike(at) { at } else { top })
}

/// The place nearest to `near` that is well inside the map and has a `wanted` height.
fn landfall(grid: &Grid, near: [f64; 2], wanted: std::ops::Range<f64>) -> [f64; 2] {
    const STEPS: i32 = 128;
    let share = |offset: [i32; 2]| [0, 1].map(|i| near[i] + f64::from(offset[i]) / f64::from(STEPS));
    let suits = |&[across, down]: &[f64; 2]| {
        let height = grid.sample(across * (grid.width - 1) as f64, down * (grid.depth - 1) as f64);
        (across - 0.5).abs().max((down - 0.5).abs()) < 0.45 && wanted.contains(&height)
    };
    spiral(STEPS).into_iter().map(share).find(suits).unwrap_or([0.5; 2])
}
