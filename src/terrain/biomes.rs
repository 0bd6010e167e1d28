//! Altitude zones, which every world has, and the biomes of the continents.
//!
//! Biomes are a Voronoi diagram in climate space. Each is a point in a space of five climate fields, and a place
//! belongs to the nearest one that its height allows. Colour and growth blend the near ones by inverse distance
//! weighting, so borders are gradual.

use super::noise::{BLOCK, Lane, Points};
use super::space::{CEILING, FLOOR};
use crate::formats::reader::Object;
use crate::math::{min_max, smoothstep};

const MAX_BIOMES: usize = 32;
/// The most that a biome may add to the tree noise.
pub const MAX_TREE_BONUS: f64 = 0.3;
const CLIMATE: [&str; 5] = ["temperature", "humidity", "continentalness", "erosion", "weirdness"];

/// The five vertical bands, lowest first.
pub const BANDS: [&str; 5] = ["deep_underground", "core_surface", "highlands", "extreme_peaks", "sky"];

/// What a terrain needs to know of its world.
pub struct Geography {
    pub seed: u32,
    pub water_level: f64,
    pub altitude: Altitude,
    /// Where each band but the lowest begins.
    pub bands: [f64; 4],
}

#[derive(Clone, Copy)]
pub struct Altitude {
    /// The heights of the low, mid and high greens.
    pub greens: [f64; 3],
    pub subalpine: f64,
    pub treeline: f64,
    pub alpine: f64,
    pub snow: f64,
    /// The base of fair-weather clouds, if the file gives it.
    pub clouds: Option<f64>,
    /// In metres: half the width of a zone's border, and how far noise moves it up and down.
    pub blend: f64,
    pub ragged: f64,
}

pub fn heights_in_order(o: &Object, keys: [&'static str; 4]) -> [f64; 4] {
    let heights = keys.map(|key| o.number(key, FLOOR, CEILING));
    if let Some(i) = (1..4).find(|&i| heights[i] <= heights[i - 1]) {
        o.get(keys[i]).refuse(&format!("must lie above {}, which is at {}", keys[i - 1], heights[i - 1]));
    }
    heights
}

impl Altitude {
    /// The highest ground that bears trees.
    pub fn tree_limit(&self) -> f64 {
        self.treeline + self.blend
    }

    pub fn read(o: &Object) -> Self {
        let [subalpine, treeline, alpine, snow] = heights_in_order(o, ["subalpine", "treeline", "alpine", "snow"]);
        let blend = o.number("blend", 0.1, 500.0);
        let ragged = o.number("ragged", 0.0, 500.0);
        let clouds = o.maybe("clouds").map(|field| field.number(FLOOR, CEILING));
        let greens = o.get("greens").rising(FLOOR, CEILING);
        Self { clouds, greens, subalpine, treeline, alpine, snow, blend, ragged }
    }
}

/// The sets of plants that may take a meadow's place.
#[derive(Clone, Copy)]
pub enum Flora {
    Desert,
    Heath,
    Taiga,
    Plains,
}

impl Flora {
    /// The share of each, from a key that names one of them or a meadow.
    pub fn read(o: &Object, key: &'static str) -> [f64; 4] {
        let chosen = o.maybe(key).map(|field| field.choice(&["desert", "heath", "taiga", "plains", "meadow"]));
        [0, 1, 2, 3].map(|n| f64::from(chosen == Some(n)))
    }
}

/// The biomes at a place, blended: what they do to its ground and plants.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BiomeBlend {
    /// Multiplies the greens.
    pub tint: [f64; 3],
    /// From turf at 0 to sand at 1.
    pub sand: f64,
    /// Added to the tree noise.
    pub trees: f64,
    /// The share of trees that become pines.
    pub pines: f64,
    /// The share of each `Flora`.
    pub flora: [f64; 4],
}

impl BiomeBlend {
    /// That of a world without biomes.
    pub const PLAIN: BiomeBlend = BiomeBlend { tint: [1.0; 3], sand: 0.0, trees: 0.0, pines: 0.0, flora: [0.0; 4] };
}

struct Biome {
    name: String,
    climate: [f64; 5],
    /// The heights that it may cover, and the metres each way over which it fades at those limits.
    heights: [f64; 2],
    fades: [f64; 2],
    /// The fields of a `BiomeBlend` in order, flattened so that they can be summed a lane at a time.
    values: [f64; 10],
}

pub struct Biomes(Vec<Biome>);

impl Biome {
    fn read(o: &Object, geography: &Geography) -> Self {
        let edges = [FLOOR, geography.bands[0], geography.bands[1], geography.bands[2], geography.bands[3], CEILING];
        let bands: Vec<usize> = o.get("bands").list(BANDS.len()).iter().map(|band| band.choice(&BANDS)).collect();
        if bands.is_empty() || bands.windows(2).any(|pair| pair[1] != pair[0] + 1) {
            o.get("bands").refuse("give one or more neighbouring bands, lowest first");
        }
        let span = CEILING - FLOOR;
        let [low, high] = o.maybe("above_sea").map_or([-span, span], |field| field.rising(-span, span));
        let [red, green, blue] = o.maybe("tint").map_or([1.0; 3], |field| field.numbers(0.0, 2.0));
        let [sand, pines] = ["sand", "pines"].map(|key| o.number_or(key, 0.0, 1.0, 0.0));
        let [desert, heath, taiga, plains] = Flora::read(o, "flora");
        let name = o.get("name").text().to_string();
        let climate = CLIMATE.map(|key| o.number_or(key, -1.0, 1.0, 0.0));
        let trees = o.number_or("trees", -2.0, MAX_TREE_BONUS, 0.0);
        let heights = [
            edges[*bands.first().unwrap_or(&0)].max(geography.water_level + low),
            edges[bands.last().unwrap_or(&0) + 1].min(geography.water_level + high),
        ];
        // A limit in height is soft by a fifth of its distance from the sea: sharp on a beach, wide up high.
        let fades = heights.map(|limit| 0.5 + 0.2 * (limit - geography.water_level).abs().min(300.0));
        let values = [red, green, blue, sand, trees, pines, desert, heath, taiga, plains];
        Self { name, climate, heights, fades, values }
    }

    fn distance_squared(&self, climate: &[Lane; 5], i: usize) -> f64 {
        (0..5).map(|field| (climate[field][i] - self.climate[field]) * (climate[field][i] - self.climate[field])).sum()
    }
}

impl Biomes {
    pub fn read(o: &Object, geography: &Geography) -> Self {
        Self(o.get("biomes").objects(MAX_BIOMES, |o| Biome::read(o, geography)))
    }

    /// The name of the biome at the first point of a `climate`, if any allows its height.
    pub fn name(&self, climate: &[Lane; 5], height: f64) -> Option<&str> {
        let allowed = self.0.iter().filter(|biome| (biome.heights[0]..biome.heights[1]).contains(&height));
        let nearest = allowed.min_by(|a, b| a.distance_squared(climate, 0).total_cmp(&b.distance_squared(climate, 0)));
        nearest.map(|biome| biome.name.as_str())
    }

    pub fn blends(&self, p: &Points, climate: &[Lane; 5], heights: &Lane) -> [BiomeBlend; BLOCK] {
        // A tiny weight of the plain blend stands in where no biome is allowed.
        let mut total = [1e-12; BLOCK];
        let mut sums: [Lane; 10] = std::array::from_fn(|n| if n < 3 { total } else { [0.0; BLOCK] });
        let [lowest, highest] = min_max(heights[..p.len].iter().copied());
        for biome in &self.0 {
            let [low, high] = biome.heights;
            let [below, above] = biome.fades;
            if highest <= low - below || lowest >= high + above {
                continue;
            }
            let weight = p.map(|i| {
                let allowed = smoothstep(low - below, low + below, heights[i])
                    * smoothstep(high + above, high - above, heights[i]);
                let nearness = 1.0 / (0.3 + biome.distance_squared(climate, i));
                let steep = (nearness * nearness) * (nearness * nearness) * allowed;
                steep * steep
            });
            for (total, weight) in total.iter_mut().zip(&weight[..p.len]) {
                *total += weight;
            }
            for (sums, value) in sums.iter_mut().zip(biome.values) {
                if value != 0.0 {
                    sums.iter_mut().zip(&weight[..p.len]).for_each(|(sum, weight)| *sum += weight * value);
                }
            }
        }
        sums.iter_mut().for_each(|sums| sums.iter_mut().zip(&total[..p.len]).for_each(|(sum, total)| *sum /= total));
        let [r, g, b, sand, trees, pines, flora @ ..] = &sums;
        std::array::from_fn(|i| BiomeBlend {
            tint: [r[i], g[i], b[i]],
            sand: sand[i],
            trees: trees[i],
            pines: pines[i],
            flora: flora.each_ref().map(|shares| shares[i]),
        })
    }
}
