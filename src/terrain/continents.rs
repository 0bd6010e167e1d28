//! Continents kilometres wide, from five fields: continents, erosion, ridge, valley and detail.
//! Mountains stand where ridges meet low erosion, and the greatest stand far inland.

use super::biomes::{Biomes, Geography};
use super::noise::{Fractal, Lane, Noise, Points};
use super::space::{CEILING, FLOOR};
use crate::formats::reader::Object;
use crate::math::smoothstep;

pub struct Continents {
    continents: NoiseField,
    pub erosion: NoiseField,
    ridge: NoiseField,
    valley: NoiseField,
    detail: NoiseField,
    /// Temperature, humidity and weirdness.
    climate: [NoiseField; 3],
    pub formula: Formula,
    pub biomes: Biomes,
    pub caves: bool,
    pub underground_rivers: bool,
    pub sky_terrain: bool,
    pub tarns: bool,
}

pub struct Formula {
    pub range: [f64; 2],
    sea_level: f64,
    base_amplitude: f64,
    mountain_boost: f64,
    valley_depth: f64,
    extreme_boost: f64,
}

impl Formula {
    /// The surface from the fields `[continents, erosion, ridge, valley, detail]`.
    pub fn height(&self, [continents, erosion, ridge, valley, detail]: [f64; 5]) -> f64 {
        let base = self.sea_level + self.base_amplitude * continents / 2.0;
        let ruggedness = 1.0 - (erosion + 1.0) / 2.0;
        let mountains = ridge * ruggedness * self.mountain_boost;
        let extreme = (ruggedness * continents).clamp(0.0, 1.0) * self.extreme_boost;
        let raw = base + mountains + detail * self.base_amplitude * 0.3 + extreme - valley * self.valley_depth;
        // A soft limit over the top tenth of the range, because a clamp would slice peaks flat.
        let [floor, ceiling] = self.range;
        let headroom = (ceiling - floor) / 10.0;
        let over = raw - (ceiling - headroom);
        if over > 0.0 { ceiling - headroom * headroom / (headroom + over) } else { raw.max(floor) }
    }
}

impl Continents {
    pub fn read(o: &Object, geography: &Geography) -> Self {
        let metres = |key| o.number(key, 0.0, 4000.0);
        let extreme_boost = metres("extreme_boost");
        let mega_mountains = o.get("mega_mountains").flag();
        let formula = Formula {
            range: o.get("range").rising(FLOOR, CEILING),
            sea_level: geography.water_level,
            base_amplitude: metres("base_amplitude"),
            mountain_boost: metres("mountain_boost"),
            valley_depth: metres("valley_depth"),
            extreme_boost: if mega_mountains { extreme_boost } else { 0.0 },
        };
        let field = |key, offset| NoiseField::read(o, key, geography.seed.wrapping_add(offset));
        Self {
            continents: field("continents", 0),
            erosion: field("erosion", 6),
            ridge: field("ridge", 7),
            valley: field("valley", 9),
            detail: field("detail", 10),
            climate: [field("temperature", 14), field("humidity", 15), field("weirdness", 16)],
            formula,
            biomes: Biomes::read(o, geography),
            caves: o.get("caves").flag(),
            underground_rivers: o.get("underground_rivers").flag(),
            sky_terrain: o.get("sky_terrain").flag(),
            tarns: o.maybe("tarns").is_some_and(|field| field.flag()),
        }
    }

    pub fn heights(&self, p: &Points) -> Lane {
        let [continents, erosion, detail] = [&self.continents, &self.erosion, &self.detail].map(|f| f.smooth(p));
        let fields = [continents, erosion, self.ridge.ridged(p), self.valley(p), detail];
        p.map(|i| self.formula.height([0, 1, 2, 3, 4].map(|field| fields[field][i])))
    }

    /// 1 along the noise's zero lines. Those never end, so the valleys join up.
    pub fn valley(&self, p: &Points) -> Lane {
        self.valley.shaped(p, |sum| smoothstep(1.0, 0.0, sum.abs()))
    }

    /// Roughly the metres to the middle of the nearest valley.
    pub fn off_valley(&self, p: &Points) -> Lane {
        // How fast the sum usually grows, for each metre from a zero line.
        let steepness = (2.8 * self.valley.gain * self.valley.fractal.scale).max(1e-9);
        self.valley.shaped(p, |sum| sum.abs() / steepness)
    }

    /// The five fields that choose a biome.
    pub fn climate(&self, p: &Points) -> [Lane; 5] {
        let [temperature, humidity, weirdness] = self.climate.each_ref().map(|field| field.smooth(p));
        [temperature, humidity, self.continents.smooth(p), self.erosion.smooth(p), weirdness]
    }
}

/// One field of the continents: fBm of simplex noise. Such sums cluster around 0, so `gain` spreads them and `bias`
/// offsets them.
pub struct NoiseField {
    noise: Noise,
    fractal: Fractal,
    gain: f64,
    bias: f64,
}

impl NoiseField {
    pub fn read(o: &Object, key: &'static str, seed: u32) -> Self {
        o.get(key).object(|o| Self {
            noise: Noise::new(seed),
            fractal: Fractal::read(o, o.scale("scale"), 1),
            gain: o.number_or("gain", 0.1, 100.0, 1.0),
            bias: o.number_or("bias", -2.0, 2.0, 0.0),
        })
    }

    /// The shift keeps octaves from sharing a zero at the origin.
    fn octave(&self, p: &Points, scale: f64) -> Lane {
        self.noise.simplex(p, scale, 17.3 * scale / self.fractal.scale.max(1e-12))
    }

    /// The sum of the octaves with its gain and bias, put through a curve.
    fn shaped(&self, p: &Points, curve: impl Fn(f64) -> f64) -> Lane {
        let sum = self.fractal.sum(p, |scale| self.octave(p, scale));
        p.map(|i| curve(sum[i] * self.gain + self.bias))
    }

    /// Brings the sum into [-1, 1] with no corner at either end.
    pub fn smooth(&self, p: &Points) -> Lane {
        self.shaped(p, |sum| 2.0 * smoothstep(-1.5, 1.5, sum) - 1.0)
    }

    /// Ridged noise: crests along each octave's zero lines, rounded just enough to stand on.
    pub fn ridged(&self, p: &Points) -> Lane {
        let sum = self.fractal.sum(p, |scale| {
            let noise = self.octave(p, scale);
            p.map(|i| 1.0 - (noise[i] * noise[i] + 0.0004).sqrt())
        });
        p.map(|i| (sum[i] * sum[i] * sum[i] * self.gain + self.bias).clamp(-1.0, 1.0))
    }
}
