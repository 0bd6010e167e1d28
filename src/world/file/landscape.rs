//! The world file that a bare heightmap stands for: its scale, and the water and zones that suit its relief.

use super::heightmap::{Heightmap, samples::WHITE};
use super::json;
use crate::world::space::{CEILING, FLOOR};
use crate::world::terrain::grid::Grid;
use std::path::Path;

/// Where the subalpine, treeline, alpine and snow zones begin, as shares of the relief.
const ZONES: [f64; 4] = [0.5, 0.68, 0.78, 0.88];
/// Real land with less relief than this is zoned as if it had this much, so that low hills get no snow.
const LEAST_RELIEF: f64 = 1100.0;
/// Samples farther apart than this many metres get fine relief between them.
const COARSE: f64 = 6.0;

/// Returns the file's text, and adds what it assumed to the map's notes.
pub fn world_file(path: &Path, map: &mut Heightmap) -> String {
    let file = json::string(&path.file_name().unwrap_or_default().to_string_lossy());
    let keys = if map.in_metres { real_land(map, &file) } else { picture(map, &file) };
    format!("{{\n  \"version\": 1,\n  \"base\": \"hills\",\n{keys}\n}}\n")
}

/// A picture is 2 m a pixel, and white is an eighth of its side high.
fn picture(map: &mut Heightmap, file: &str) -> String {
    let grid = &map.grid;
    let extent = map.spacing.map_or((2.0 * grid.span()).max(256.0), |step| (step[1] * grid.span()).clamp(1.0, 1e6));
    let top = (extent / 8.0).min(1000.0);
    let [low, high] = grid.range();
    let fit = high - low < WHITE / 4.0 && high - low > 1.0;
    let mut water = 0.04 * top;
    if fit {
        water = water.min((quantiles(grid)(0.04) - low) / (high - low) * top);
        map.notes.push(format!("it spans only {low:.0} to {high:.0} of {WHITE}, and is fitted to that (\"fit\" and \"range\" override this)"));
    }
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
        let step = likely_spacing(grid);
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
    let quantile = quantiles(grid);
    // Surveys give the sea as 0, or its bed. Inland, water lies in the lowest hollows.
    let water = match () {
        _ if quantile(0.95) <= 0.0 => quantile(0.3) - 0.01,
        _ if quantile(0.002) <= 0.0 => 0.9_f64.min(quantile(0.95) / 20.0),
        _ => quantile(0.004) - 0.01,
    };
    let water = tidy(water.clamp(FLOOR, CEILING - 2.0 * LEAST_RELIEF));
    let relief = (high.min(CEILING) - water).max(LEAST_RELIEF);
    let above = |share: f64| (water + share * relief).round();
    let [subalpine, treeline, alpine, snow] = ZONES.map(above);
    let [x, z] = landfall(grid, water + 2.0..subalpine).map(|share| share - 0.5);
    format!(
        r#"  "water_level": {water},
  "view_distance": {view},
  "start": {{ "at": [{x}, {z}] }},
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

/// Gives the height below which a share of the map lies.
fn quantiles(grid: &Grid) -> impl Fn(f64) -> f64 + use<> {
    let mut some: Vec<i32> = (0..10_000)
        .map(|n| grid.cells[(n * 2_654_435_761_u64 % grid.cells.len() as u64) as usize])
        .map(|v| (v * 100.0) as i32)
        .collect();
    some.sort_unstable();
    move |share| f64::from(some[(share * some.len() as f64) as usize]) / 100.0
}

/// The spacing at which the map's slopes are those of hill country.
fn likely_spacing(grid: &Grid) -> f64 {
    let rises = grid
        .cells
        .chunks_exact(grid.width)
        .flat_map(|row| row.windows(2))
        .map(|pair| f64::from((pair[0] - pair[1]).abs()));
    (rises.sum::<f64>() / grid.cells.len() as f64 / 0.15).clamp(1.0, 90.0).round()
}

/// The place nearest the middle whose height is `wanted`, as shares of the way across and down.
fn landfall(grid: &Grid, wanted: std::ops::Range<f64>) -> [f64; 2] {
    const SIDE: i32 = 63;
    let share = |place: [i32; 2]| place.map(|at| 0.5 + f64::from(at) / f64::from(2 * SIDE + 4));
    let suits = |&[across, down]: &[f64; 2]| {
        wanted.contains(&grid.sample(across * (grid.width - 1) as f64, down * (grid.depth - 1) as f64))
    };
    crate::world::space::spiral(SIDE, |_| true).into_iter().map(share).find(suits).unwrap_or([0.5; 2])
}
