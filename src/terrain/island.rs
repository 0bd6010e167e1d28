//! One island in open sea: five layers of Perlin noise inside a ragged falloff mask, with a pond and a peak. See
//! <https://www.redblobgames.com/maps/terrain-from-noise/islands.html> for shaping noise into islands.
//!
//! Elevations are shares of `max_height` until the last step.

use super::biomes::Geography;
use super::noise::{BLOCK, Fractal, Lane, Noise, Points};
use crate::formats::reader::Object;
use crate::math::{length, mix, smoothstep};

/// Keeps the origin off the lattice, where Perlin noise is 0 for every seed.
const SHIFT: f64 = 0.37;

pub struct Island {
    land_noise: Noise,
    coast_noise: Noise,
    /// Continent, ridge, hill, erosion and detail.
    layers: [NoiseLayer; 5],
    erosion_iterations: u32,
    power: f64,
    max_height: f64,
    base_elevation: f64,
    relief: f64,
    ocean_floor: f64,
    water_level: f64,
    coast: Coast,
    pond: Feature,
    mountain: Feature,
    /// The Gaussian's coefficient, and the distance in radii at which the peak has tapered to nothing.
    mountain_shape: [f64; 2],
    shoreline: Shoreline,
}

#[derive(Clone, Copy)]
struct NoiseLayer {
    fractal: Fractal,
    weight: f64,
}

struct Coast {
    radius: f64,
    falloff: f64,
    circle: f64,
    layers: [NoiseLayer; 3],
}

struct Feature {
    center: [f64; 2],
    radius: f64,
    amount: f64,
}

struct Shoreline {
    band: f64,
    min_slope: f64,
    land_limit: f64,
    water_limit: f64,
}

impl Feature {
    fn read(o: &Object, radius: &'static str, amount: &'static str) -> Self {
        let center = o.get("center").numbers(-100_000.0, 100_000.0);
        Self { center, radius: o.number(radius, 1.0, 100_000.0), amount: o.number(amount, 0.0, 5.0) }
    }

    /// Distance from the centre, in radii.
    fn radii(&self, x: f64, z: f64) -> f64 {
        length(x - self.center[0], z - self.center[1]) / self.radius
    }
}

fn layer(o: &Object) -> NoiseLayer {
    NoiseLayer { fractal: Fractal::read(o, o.scale("scale"), 1), weight: o.number("weight", 0.0, 2.0) }
}

impl Island {
    pub fn read(o: &Object, geography: &Geography) -> Self {
        let (mountain, mountain_shape) = o.get("mountain").object(|o| {
            (Feature::read(o, "influence", "boost"), [o.number("gaussian", 0.01, 10.0), o.number("reach", 0.1, 10.0)])
        });
        Self {
            land_noise: Noise::new(geography.seed),
            coast_noise: Noise::new(geography.seed.wrapping_add(6)),
            layers: o
                .get("layers")
                .object(|o| ["continent", "ridge", "hill", "erosion", "detail"].map(|key| o.get(key).object(layer))),
            erosion_iterations: o.get("erosion_iterations").whole(0, 16),
            power: o.number("power", 0.1, 8.0),
            max_height: o.number("max_height", 1.0, 1000.0),
            base_elevation: o.number("base_elevation", -1.0, 2.0),
            relief: o.number("relief", 0.0, 4.0),
            ocean_floor: o.number("ocean_floor", -2.0, 1.0),
            water_level: geography.water_level,
            coast: o.get("coast").object(|o| Coast {
                radius: o.number("radius", 10.0, 100_000.0),
                falloff: o.number("falloff", 1.0, 100_000.0),
                circle: o.number("circle", 0.0, 100.0),
                layers: ["large", "medium", "small"].map(|key| o.get(key).object(layer)),
            }),
            pond: o.get("pond").object(|o| Feature::read(o, "radius", "depth")),
            mountain,
            mountain_shape,
            shoreline: o.get("shoreline").object(|o| Shoreline {
                band: o.number("band", 0.01, 100.0),
                min_slope: o.number("min_slope", 0.0, 1.0),
                land_limit: o.number("land_limit", 1.0, 2.0),
                water_limit: o.number("water_limit", 1.0, 2.0),
            }),
        }
    }

    /// Steepens ground that meets the water too gently, so that the shore is a line and not a marsh.
    pub fn heights(&self, p: &Points) -> Lane {
        let shore = &self.shoreline;
        let mut heights = self.raw_heights(p);
        let raw = heights;
        let on_shore = || (0..p.len).filter(|&i| (raw[i] - self.water_level).abs() < shore.band);
        if on_shore().next().is_none() {
            return heights;
        }
        let beside = |dx, dz| self.raw_heights(&Points::of(on_shore().map(|i| [p.x[i] + dx, p.z[i] + dz])));
        let east = beside(1.0, 0.0);
        let south = beside(0.0, 1.0);
        for (n, i) in on_shore().enumerate() {
            let above = raw[i] - self.water_level;
            let slope = length(east[n] - raw[i], south[n] - raw[i]).max(1e-9);
            let gain =
                (shore.min_slope / slope).clamp(1.0, if above > 0.0 { shore.land_limit } else { shore.water_limit });
            heights[i] = self.water_level + above * (1.0 + (gain - 1.0) * (1.0 - above.abs() / shore.band));
        }
        heights
    }

    fn raw_heights(&self, p: &Points) -> Lane {
        let mask = self.mask(p);
        // Out at sea the layers would be multiplied by nothing.
        let layers = if mask.iter().any(|&mask| mask > 0.0) { self.layers(p) } else { [0.0; BLOCK] };
        let [gaussian, extent] = self.mountain_shape;
        p.map(|i| {
            if mask[i] == 0.0 {
                return self.ocean_floor * self.max_height;
            }
            let rolling = libm::pow(((layers[i] + 1.0) / 2.0).clamp(0.0, 1.0), self.power);
            let u = self.mountain.radii(p.x[i], p.z[i]);
            // The layers carve the peak too, or it would be a perfect bell.
            let peak = self.mountain.amount * 2.0 * rolling * libm::exp(-gaussian * u * u) * smoothstep(extent, 0.0, u);
            // The pond's bowl reaches twice its radius. The hills sink into it, so that it holds water for any seed.
            let bowl = (1.0 - self.pond.radii(p.x[i], p.z[i]) / 2.0).max(0.0);
            let land = self.base_elevation + (self.relief * rolling + peak) * smoothstep(0.9, 0.0, bowl)
                - self.pond.amount * bowl * bowl;
            mix(self.ocean_floor, land, mask[i]) * self.max_height
        })
    }

    /// 1 inland and 0 at sea. The coast's noise is sampled on a circle, so it joins up with itself.
    fn mask(&self, p: &Points) -> Lane {
        let coast = &self.coast;
        let distance = p.map(|i| length(p.x[i], p.z[i]));
        let around = |v: &Lane| p.map(|i| coast.circle * v[i] / distance[i].max(1e-9));
        let circle = Points { x: around(&p.x), z: around(&p.z), len: p.len };
        let [large, medium, small] = coast.layers.map(|layer| weighted(&self.coast_noise, &circle, layer));
        p.map(|i| {
            let radius = coast.radius * (1.0 + large[i] + medium[i] + small[i]);
            1.0 - smoothstep(0.0, coast.falloff, distance[i] - radius + coast.falloff)
        })
    }

    /// The weighted sum of the five layers.
    fn layers(&self, p: &Points) -> Lane {
        let noise = &self.land_noise;
        let [continent, ridge, hill, erosion, detail] = self.layers;
        let [continent, hill, eroded, detail] =
            [continent, hill, erosion, detail].map(|layer| weighted(noise, p, layer));
        let crest = weighted(noise, p, NoiseLayer { weight: 1.0, ..ridge });
        // Erosion wears its layer down where the first octave is steep.
        let gradient = |dx: f64, dz: f64| {
            let along = |lane: &Lane, step: f64| p.map(|i| lane[i] * erosion.fractal.scale + step);
            let at = |side: f64| Points { x: along(&p.x, side * dx), z: along(&p.z, side * dz), len: p.len };
            let ahead = noise.perlin(&at(0.005), 1.0, SHIFT);
            let behind = noise.perlin(&at(-0.005), 1.0, SHIFT);
            p.map(|i| (ahead[i] - behind[i]) / 0.01)
        };
        let along_x = gradient(1.0, 0.0);
        let along_z = gradient(0.0, 1.0);
        p.map(|i| {
            let wear = 1.0 - 0.1 * (2.0 * length(along_x[i], along_z[i])).min(1.0);
            let eroded = (0..self.erosion_iterations).fold(eroded[i], |height, _| height * wear);
            continent[i] + ridge.weight * (1.0 - crest[i].abs()) + hill[i] + eroded + detail[i]
        })
    }
}

fn weighted(noise: &Noise, p: &Points, NoiseLayer { fractal, weight }: NoiseLayer) -> Lane {
    let sum = fractal.sum(p, |scale| noise.perlin(p, scale, SHIFT));
    p.map(|i| sum[i] * weight)
}
