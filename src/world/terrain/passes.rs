//! A finite map made by a list of passes, sitting in open sea.
//!
//! Generators add to the map and filters reshape it. The whole list is read and its work counted before
//! any of it runs, so a file past the limits is refused at once.

use super::filters::{self, EASINGS, Easing};
use super::grid::{Grid, MAX_SIZE};
use super::{caldera::Caldera, generators};
use crate::world::file::reader::{Field, Object};
use crate::world::math::{hash, length, mix, smoothstep};
use crate::world::noise::{Fractal, Noise};
use crate::world::space::{CEILING, EDGE, FLOOR};
use crate::world::{file::image, spec::Spec};
use std::path::{Path, PathBuf};

const MAX_PASSES: usize = 32;
const MAX_ITERATIONS: u32 = 20_000;
/// Visits to cells, over all passes: some tens of seconds.
const MAX_WORK: f64 = 4e9;

#[rustfmt::skip]
const PASSES: [&str; 15] = [
    "perlin", "simplex", "fbm", "perlin_layers", "diamond_square", "faults", "hills", "caldera", "image",
    "clamp", "stretch", "ease", "smooth", "edges", "terrace",
];

/// A `Stretch` with no range keeps the map's own.
enum Pass {
    Add { generator: Generator, amplitude: f64, frequency: f64 },
    Clamp([f64; 2]),
    Stretch(Option<[f64; 2]>, Easing),
    Smooth { weight: f64, iterations: u32 },
    Edges { up: bool, height: f64, distance: f64, easing: Easing },
    Terrace(f64, Easing),
}

/// Noise that is `fold`ed is its own absolute value, with creases along the zero lines.
enum Generator {
    Fbm { fractal: Fractal, fold: bool },
    Simplex,
    PerlinLayers,
    DiamondSquare { roughness: f64 },
    Faults(u32),
    Hills(u32, [f64; 2]),
    Caldera(Caldera),
    Image { path: PathBuf, width: Option<usize>, size: [usize; 2], range: [f64; 2] },
}

impl Pass {
    fn read(o: &Object, folder: &Path) -> Self {
        let range = |field: Field| field.rising(FLOOR, CEILING);
        let easing = || EASINGS[o.maybe("easing").map_or(0, |field| field.choice(&EASINGS.map(|row| row.0)))].1;
        let iterations = |default| o.maybe("iterations").map_or(default, |field| field.whole(1, MAX_ITERATIONS));
        let generator = match o.kind("pass", &PASSES) {
            "clamp" => return Pass::Clamp(range(o.get("range"))),
            "stretch" => return Pass::Stretch(Some(range(o.get("range"))), easing()),
            "ease" => return Pass::Stretch(None, easing()),
            "smooth" => {
                return Pass::Smooth { weight: o.number_or("weight", 0.0, 100.0, 0.0), iterations: iterations(1) };
            }
            "terrace" => return Pass::Terrace(o.number("step", 0.1, 1000.0), easing()),
            "edges" => {
                let up = o.get("direction").choice(&["down", "up"]) == 1;
                let (height, distance) = (o.number("height", FLOOR, CEILING), o.number("distance", 0.01, 1e6));
                return Pass::Edges { up, height, distance, easing: easing() };
            }
            "perlin" => Generator::Fbm { fractal: Fractal::new(1.0, 1), fold: false },
            "fbm" => {
                Generator::Fbm { fractal: o.fractal(1.0, 4), fold: o.maybe("fold").is_some_and(|field| field.flag()) }
            }
            "simplex" => Generator::Simplex,
            "perlin_layers" => Generator::PerlinLayers,
            "diamond_square" => Generator::DiamondSquare { roughness: o.number_or("roughness", 0.0, 1.0, 0.5) },
            "faults" => Generator::Faults(iterations(200)),
            "hills" => {
                Generator::Hills(iterations(100), o.maybe("radius").map_or([0.04, 0.16], |f| f.rising(0.001, 1.0)))
            }
            "caldera" => Generator::Caldera(Caldera::read(o)),
            _ => {
                let (file, width) = (o.get("file"), o.maybe("width").map(|f| f.whole(2, MAX_SIZE as u32) as usize));
                let path = folder.join(file.text());
                let size = image::size(&path, width).inspect_err(|problem| file.refuse(problem)).unwrap_or([2, 2]);
                Generator::Image { path, width, size, range: o.maybe("range").map_or([0.0, 1.0], range) }
            }
        };
        let amplitude = o.number_or("amplitude", -1e4, 1e4, 1.0);
        Pass::Add { generator, amplitude, frequency: o.number_or("frequency", 0.01, 1e4, 1.0) }
    }

    /// About how many times each cell is visited.
    fn visits(&self, [width, depth]: [usize; 2]) -> f64 {
        let oblong = width.max(depth) as f64 / width.min(depth) as f64;
        match self {
            Pass::Smooth { iterations, .. } => f64::from(*iterations),
            Pass::Add { generator, frequency, .. } => match generator {
                Generator::Fbm { fractal, .. } => f64::from(fractal.octaves),
                Generator::Faults(count) => 1.0 + f64::from(*count) * frequency / width as f64,
                Generator::Hills(count, radius) => {
                    let across = 2.0 * radius[1] / frequency;
                    1.0 + f64::from(*count) * (across * across * oblong).min(1.0)
                }
                Generator::DiamondSquare { .. } => 8.0 * oblong,
                Generator::Image { size, .. } => 4.0 + 8.0 * (size[0] * size[1]) as f64 / (width * depth) as f64,
                _ => 8.0,
            },
            _ => 1.0,
        }
    }

    fn run(&self, grid: &mut Grid, seed: u32, step: f64) -> Result<(), String> {
        match *self {
            Pass::Clamp(range) => filters::clamp(grid, range),
            Pass::Stretch(range, easing) => filters::stretch(grid, range.unwrap_or_else(|| grid.range()), easing),
            Pass::Smooth { weight, iterations } => (0..iterations).for_each(|_| filters::smooth(grid, weight)),
            Pass::Edges { up, height, distance, easing } => filters::edges(grid, up, height, distance / step, easing),
            Pass::Terrace(step, easing) => filters::terrace(grid, step, easing),
            Pass::Add { ref generator, amplitude, frequency } => {
                let layer = generator.run([grid.width, grid.depth], seed, frequency)?;
                grid.cells.iter_mut().zip(layer.cells).for_each(|(cell, value)| *cell += value * amplitude as f32);
            }
        }
        Ok(())
    }
}

impl Generator {
    fn run(&self, size: [usize; 2], seed: u32, frequency: f64) -> Result<Grid, String> {
        let noise = &Noise::new(seed);
        let mut layer = Grid::new(size);
        let grid = &mut layer;
        match *self {
            Self::Fbm { fractal, fold } => generators::sample(grid, |p| {
                generators::fbm(noise, p, Fractal { scale: frequency, ..fractal })
                    .map(|v| if fold { v.abs() } else { v })
            }),
            Self::Simplex => generators::sample(grid, |p| noise.simplex(p, frequency, 0.37)),
            Self::PerlinLayers => generators::sample(grid, |p| generators::perlin_layers(noise, p, frequency)),
            Self::Caldera(ref caldera) => generators::sample(grid, |p| caldera.heights(noise, p, frequency)),
            Self::DiamondSquare { roughness } => generators::diamond_square(grid, seed, frequency, roughness),
            Self::Faults(count) => {
                generators::faults(grid, seed, ((f64::from(count) * frequency) as u32).clamp(1, MAX_ITERATIONS))
            }
            Self::Hills(count, radius) => generators::hills(grid, seed, count, radius.map(|r| r / frequency)),
            Self::Image { ref path, width, range: [low, high], .. } => {
                *grid = image::load(path, width)?.resampled(size);
                grid.apply(|value| mix(low, high, value / 65535.0));
            }
        }
        Ok(layer)
    }
}

pub struct Map {
    grid: Grid,
    pub center: [f64; 2],
    /// The longer side in metres.
    pub extent: f64,
    sea_floor: f64,
}

impl Map {
    pub fn read(o: &Object, spec: &Spec, folder: &Path) -> Self {
        let list = o.get("passes");
        let passes = list.objects(MAX_PASSES, |o| Pass::read(o, folder));
        let image_size = passes.iter().find_map(|pass| match pass {
            Pass::Add { generator: Generator::Image { size, .. }, .. } => Some(*size),
            _ => None,
        });
        let side = |field: &Field| field.whole(2, MAX_SIZE as u32) as usize;
        let size = match o.maybe("size") {
            Some(field) if field.is_list() => {
                field.numbers::<2>(2.0, MAX_SIZE as f64);
                field.list(2).iter().map(side).collect::<Vec<_>>().try_into().unwrap_or([2, 2])
            }
            Some(field) => [side(&field); 2],
            None => image_size.unwrap_or([513, 513]),
        };
        let mut map = Self {
            grid: Grid::new([2, 2]),
            center: o.maybe("center").map_or([0.0; 2], |field| field.numbers(-EDGE, EDGE)),
            extent: o.number("extent", 1.0, 1e6),
            sea_floor: spec.water_level - o.number_or("sea_depth", 1.0, 1000.0, 12.0),
        };
        // A pass costs something for each row as well as each cell, which counts on thin maps.
        let work = ((size[0] + 64) * size[1]) as f64 * passes.iter().map(|pass| pass.visits(size)).sum::<f64>();
        if work > MAX_WORK {
            let limit = format!("past the limit of {MAX_WORK:e}; lower size or iterations");
            list.refuse(&format!("these need {work:.1e} visits to cells, {limit}"));
        }
        if list.sound() {
            map.grid = Grid::new(size);
            let step = map.extent / map.grid.span();
            for (index, (pass, field)) in passes.iter().zip(list.list(MAX_PASSES)).enumerate() {
                if let Err(problem) = pass.run(&mut map.grid, hash(spec.seed, index as i32, 0), step) {
                    field.refuse(&problem);
                }
            }
        }
        map
    }

    /// Beyond the map, its edge slopes down to the sea floor.
    pub fn height(&self, x: f64, z: f64) -> f64 {
        let step = self.extent / self.grid.span();
        let [middle_x, middle_z] = self.grid.middle();
        let (column, row) = ((x - self.center[0]) / step, (z - self.center[1]) / step);
        let outside = step * length((column.abs() - middle_x).max(0.0), (row.abs() - middle_z).max(0.0));
        let height = self.grid.sample(column + middle_x, row + middle_z);
        mix(height, self.sea_floor, smoothstep(0.0, 30.0 + 2.5 * (height - self.sea_floor).abs(), outside))
    }
}
