//! Colour images. Most hold shades, but web map tiles (Terrarium, Terrain-RGB, GSI) write a height as three digits in
//! base 256.

use super::crs::{Crs, Georeference};
use super::samples::{Encoding, luma};
use crate::formats::grid::Grid;
use crate::math::min_max;
use std::path::Path;

const EQUATOR: f64 = 40_075_016.686;

/// GSI's centimetres are a signed number of 24 bits, whose lowest value marks a void.
const GSI_VOID: u32 = 1 << 23;
const GSI_WIDTH: usize = 256;
/// In metres, the most that the land of one tile spans. And the most that it rises over its run, on average.
const WIDEST_RELIEF: f64 = 5500.0;
const STEEPEST: f64 = 1.2;

fn channels(packed: u32) -> [i32; 3] {
    [16, 8, 0].map(|shift| (packed >> shift & 255) as i32)
}

/// Shades, or metres.
pub fn decode(packed: u32, encoding: Encoding) -> f64 {
    let shade = || luma(channels(packed).map(|byte| byte as u32 * 257));
    match encoding {
        Encoding::Shades => shade(),
        Encoding::Metres => shade() / 257.0,
        Encoding::Terrarium => f64::from(packed) / 256.0 - 32768.0,
        Encoding::TerrainRgb => f64::from(packed) / 10.0 - 10_000.0,
        Encoding::Gsi if packed == GSI_VOID => f64::NAN,
        Encoding::Gsi => f64::from((packed << 8) as i32 >> 8) / 100.0,
    }
}

/// A tile's red lies in the narrow range of real heights, and its digits carry: where one channel steps up
/// between neighbours, the next leaps down. The channels of a painted picture change together.
pub fn guess(grid: &Grid, spacing: Option<[f64; 2]>) -> Encoding {
    let mut reds = [0_usize; 256];
    let mut steps = [0_usize; 2];
    let mut carries = [0_usize; 2];
    let mut grey = true;
    for (j, row) in grid.cells.chunks_exact(grid.width).enumerate().step_by(1 + grid.depth / 512) {
        let below = grid.cells.get((j + 1) * grid.width..).unwrap_or_default();
        let pairs = row.iter().zip(&row[1..]).chain(row.iter().zip(below));
        for [here, next] in pairs.map(|(&a, &b)| [a, b].map(|packed| channels(packed as u32))) {
            reds[here[0] as usize] += 1;
            grey &= here[0] == here[1] && here[1] == here[2];
            for digit in (0..2).filter(|&digit| here[digit] != next[digit]) {
                let way = (next[digit] - here[digit]).signum();
                steps[digit] += 1;
                carries[digit] += usize::from((here[digit + 1] - next[digit + 1]) * way > 64);
            }
        }
    }
    // A red of 0 is how both sorts of tile mark a void.
    let coloured = reds[1..].iter().sum::<usize>();
    let reds_within = |low: usize, high: usize| coloured > 0 && reds[low..=high].iter().sum::<usize>() == coloured;
    // Fuji has a red of 5, a void 128, and land below the sea 255.
    let fits_gsi = reds[7..128].iter().chain(&reds[129..255]).all(|&count| count == 0) && reds[..7] != [0; 7];
    let carried = |digit: usize| 6 * carries[digit] >= steps[digit];
    if grey {
        Encoding::Shades
    } else if reds_within(1, 2) && carried(1) && is_likely_terrain_rgb(grid, spacing) {
        Encoding::TerrainRgb
    } else if fits_gsi && carried(1) && steps[1] > 0 {
        Encoding::Gsi
    } else if reds_within(84, 163) && (carried(0) || reds[0] > 0 && carried(1)) && steps[1] > 0 {
        Encoding::Terrarium
    } else {
        Encoding::Shades
    }
}

/// GSI's heights from 655 to 1,966 m have the same reds as Terrain-RGB's. Misread, they are ten times too steep.
fn is_likely_terrain_rgb(grid: &Grid, spacing: Option<[f64; 2]>) -> bool {
    // Black is a void.
    let heights =
        grid.cells.iter().filter(|&&packed| packed > 0.0).map(|&packed| decode(packed as u32, Encoding::TerrainRgb));
    let [low, high] = min_max(heights.clone());
    let rises = heights.clone().zip(heights.skip(1)).map(|(a, b)| (a - b).abs());
    let mean_rise = rises.sum::<f64>() / grid.cells.len() as f64;
    // No land lies far below the sea, though a wide tile may show the sea bed.
    let is_wide = spacing.is_some_and(|[step, _]| step * grid.width as f64 > 50_000.0);
    let is_deep = low < -450.0 && grid.width == GSI_WIDTH;
    let is_steep = spacing.map_or(high - low > WIDEST_RELIEF, |[step, _]| mean_rise / step > STEEPEST);
    !is_steep && (is_wide || !is_deep)
}

/// The size of a pixel and the tile's place, if the last three numbers in the path are its zoom, column and row.
pub fn web_tile(path: &Path, width: usize) -> Option<([f64; 2], Georeference)> {
    let path = path.with_extension("");
    let path = path.to_string_lossy();
    let mut numbers =
        path.trim_end_matches("@2x").rsplit(['/', '\\', '-', '_', '.']).map(|word| word.parse::<u32>().ok());
    let [row, column, zoom] = [numbers.next()??, numbers.next()??, numbers.next()??];
    let tiles = f64::from(1_u32.checked_shl(zoom).filter(|&tiles| zoom < 23 && row.max(column) < tiles)?);
    // Mercator's map is stretched by the hyperbolic cosine of its distance from the equator.
    let north = libm::exp(std::f64::consts::PI * (1.0 - (2.0 * f64::from(row) + 1.0) / tiles));
    let step = EQUATOR / tiles / width as f64;
    let [across, down] = [column, row].map(|number| EQUATOR * ((f64::from(number) + 0.5) / tiles - 0.5));
    let middle = [across, -down];
    let place = Georeference { crs: Crs::WebMercator, middle, step: [step; 2], code: None, exact_middle: Some(middle) };
    Some(([step * 2.0 / (north + 1.0 / north); 2], place))
}
