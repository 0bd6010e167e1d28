//! The passes that make a finite map. Generators add to it and filters reshape it. A `range` is a low and a
//! high height in metres.

use super::erosion::Erosion;
use super::generators::{self, Caldera};
use crate::formats::grid::Grid;
use crate::formats::heightmap::input::MAX_TILES;
use crate::formats::heightmap::samples::WHITE;
use crate::formats::heightmap::{self, Heightmap, Hints};
use crate::formats::reader::{Field, Object};
use crate::math::{length, mix, smoothstep};
use crate::terrain::noise::{Fractal, Noise};
use crate::terrain::space::{CEILING, FLOOR};
use std::path::{Path, PathBuf};

const MAX_ITERATIONS: u32 = 20_000;

/// The files that a world is made from, and what was assumed about them.
#[derive(Default)]
pub struct SourceFiles {
    pub paths: Vec<PathBuf>,
    pub notes: Vec<String>,
    /// A heightmap that was loaded to be measured. The next to be asked for is always this one.
    pub held: Option<Heightmap>,
}

impl SourceFiles {
    pub async fn heightmap(&mut self, paths: &[PathBuf], hints: &Hints) -> Result<Heightmap, String> {
        let mut map = match self.held.take() {
            Some(map) => map,
            None => heightmap::load(paths, hints).await?,
        };
        self.paths.append(&mut map.paths);
        let name = paths[0].file_name().unwrap_or(paths[0].as_os_str()).display();
        self.notes.extend(map.notes.drain(..).map(|note| format!("{name}: {note}")));
        Ok(map)
    }
}

#[rustfmt::skip]
const PASSES: [&str; 17] = [
    "perlin", "simplex", "fbm", "perlin_layers", "diamond_square", "faults", "hills", "caldera", "image",
    "clamp", "stretch", "ease", "smooth", "edges", "terrace", "coast", "erode",
];

/// A `Stretch` with no range keeps the map's own.
pub enum TerrainPass {
    Add { generator: Generator, amplitude: f64, frequency: f64, offset: f64 },
    Coast { height: Option<f64>, width: f64, frequency: f64 },
    Erode(Erosion),
    Clamp([f64; 2]),
    Stretch(Option<[f64; 2]>, Easing),
    Smooth { weight: f64, iterations: u32 },
    Edges { up: bool, height: f64, distance: f64, easing: Easing },
    Terrace(f64, Easing),
}

/// With `fold`, fBm becomes billow noise: its own absolute value, creased along the zero lines.
pub enum Generator {
    Fbm { fractal: Fractal, fold: bool },
    Simplex,
    PerlinLayers,
    DiamondSquare { roughness: f64 },
    Faults(u32),
    Hills(u32, [f64; 2]),
    Caldera(Caldera),
    Image(Image),
}

/// Shades from black to white become `range`. So does a map's own span, if it is to `fit`.
pub struct Image {
    /// One file or folder, or several tiles.
    pub paths: Vec<PathBuf>,
    pub hints: Hints,
    range: Option<[f64; 2]>,
    fit: bool,
}

fn paths(file: &Field, folder: &Path) -> Vec<PathBuf> {
    if !file.is_list() {
        return vec![folder.join(file.text())];
    }
    let paths: Vec<_> = file.list(MAX_TILES).iter().map(|name| folder.join(name.text())).collect();
    if paths.is_empty() {
        file.refuse("expected at least one file");
    }
    paths
}

impl TerrainPass {
    pub fn read(o: &Object, folder: &Path) -> Self {
        let range = |field: Field| field.rising(FLOOR, CEILING);
        let easing = || {
            let (_, curve) = EASINGS[o.maybe("easing").map_or(0, |field| field.choice(&EASINGS.map(|(name, _)| name)))];
            curve
        };
        let iterations = |default| o.maybe("iterations").map_or(default, |field| field.whole(1, MAX_ITERATIONS));
        let generator = match o.kind("pass", &PASSES) {
            "clamp" => return TerrainPass::Clamp(range(o.get("range"))),
            "stretch" => return TerrainPass::Stretch(Some(range(o.get("range"))), easing()),
            "ease" => return TerrainPass::Stretch(None, easing()),
            "smooth" => {
                let weight = o.number_or("weight", 0.0, 100.0, 0.0);
                return TerrainPass::Smooth { weight, iterations: iterations(1) };
            }
            "terrace" => return TerrainPass::Terrace(o.number("step", 0.1, 1000.0), easing()),
            "erode" => return TerrainPass::Erode(Erosion::read(o)),
            "coast" => {
                let height = o.maybe("height").map(|field| field.number(FLOOR, CEILING));
                let width = o.number_or("width", 0.01, 1.0, 0.3);
                return TerrainPass::Coast { height, width, frequency: o.number_or("frequency", 0.01, 1e4, 3.0) };
            }
            "edges" => {
                let up = o.get("direction").choice(&["down", "up"]) == 1;
                let height = o.number("height", FLOOR, CEILING);
                let distance = o.number("distance", 0.01, 1e6);
                return TerrainPass::Edges { up, height, distance, easing: easing() };
            }
            "perlin" => Generator::Fbm { fractal: Fractal::new(1.0, 1), fold: false },
            "fbm" => Generator::Fbm {
                fractal: Fractal::read(o, 1.0, 4),
                fold: o.maybe("fold").is_some_and(|field| field.flag()),
            },
            "simplex" => Generator::Simplex,
            "perlin_layers" => Generator::PerlinLayers,
            "diamond_square" => Generator::DiamondSquare { roughness: o.number_or("roughness", 0.0, 1.0, 0.5) },
            "faults" => Generator::Faults(iterations(200)),
            "hills" => {
                Generator::Hills(iterations(100), o.maybe("radius").map_or([0.04, 0.16], |f| f.rising(0.001, 1.0)))
            }
            "caldera" => Generator::Caldera(Caldera::read(o)),
            _ => Generator::Image(Image {
                paths: paths(&o.get("file"), folder),
                hints: Hints::read(o),
                range: o.maybe("range").map(range),
                fit: o.maybe("fit").is_some_and(|field| field.flag()),
            }),
        };
        let amplitude = o.number_or("amplitude", -1e4, 1e4, 1.0);
        let offset = o.number_or("offset", -1e4, 1e4, 0.0);
        TerrainPass::Add { generator, amplitude, offset, frequency: o.number_or("frequency", 0.01, 1e4, 1.0) }
    }

    pub fn image(&self) -> Option<&Image> {
        let TerrainPass::Add { generator: Generator::Image(image), .. } = self else { return None };
        Some(image)
    }

    /// About how many times each cell is visited, where images have `image_cells`.
    pub fn visits(&self, [width, depth]: [usize; 2], image_cells: usize) -> f64 {
        let oblong = width.max(depth) as f64 / width.min(depth) as f64;
        match self {
            TerrainPass::Coast { .. } => 6.0,
            TerrainPass::Erode(_) => 170.0,
            TerrainPass::Smooth { iterations, .. } => f64::from(*iterations),
            TerrainPass::Add { generator, frequency, .. } => match generator {
                Generator::Fbm { fractal, .. } => f64::from(fractal.octaves),
                Generator::Faults(count) => 1.0 + f64::from(*count) * frequency / width as f64,
                Generator::Hills(count, radius) => {
                    let across = 2.0 * radius[1] / frequency;
                    1.0 + f64::from(*count) * (across * across * oblong).min(1.0)
                }
                Generator::DiamondSquare { .. } => 8.0 * oblong,
                Generator::Image(_) => 4.0 + 8.0 * image_cells as f64 / (width * depth) as f64,
                _ => 8.0,
            },
            _ => 1.0,
        }
    }

    pub async fn run(
        &self,
        grid: &mut Grid,
        size: [usize; 2],
        seed: u32,
        [step, sea]: [f64; 2],
        reads: &mut SourceFiles,
    ) -> Result<(), String> {
        match *self {
            TerrainPass::Clamp(range) => clamp(grid, range),
            TerrainPass::Stretch(range, easing) => grid.stretch(range.unwrap_or_else(|| grid.range()), easing),
            TerrainPass::Smooth { weight, iterations } => (0..iterations).for_each(|_| smooth(grid, weight)),
            TerrainPass::Edges { up, height, distance, easing } => edges(grid, up, height, distance / step, easing),
            TerrainPass::Terrace(step, easing) => terrace(grid, step, easing),
            TerrainPass::Erode(ref erosion) => erosion.run(grid, step, sea, seed).await,
            TerrainPass::Coast { height, width, frequency } => {
                coast(grid, &Noise::new(seed), height.unwrap_or(sea - 12.0), width, frequency)
            }
            TerrainPass::Add { ref generator, amplitude, frequency, offset } => {
                let mut layer = generator.run(size, seed, frequency, reads).await?;
                let below = grid.cells.iter().chain(std::iter::repeat(&0.0));
                for (cell, below) in layer.cells.iter_mut().zip(below) {
                    *cell = below + *cell * amplitude as f32 + offset as f32;
                }
                *grid = layer;
            }
        }
        Ok(())
    }
}

impl Generator {
    async fn run(&self, size: [usize; 2], seed: u32, frequency: f64, reads: &mut SourceFiles) -> Result<Grid, String> {
        let noise = &Noise::new(seed);
        let mut layer = Grid::new(if matches!(self, Self::Image(_)) { [0, 0] } else { size });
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
            Self::Image(ref image) => {
                let map = reads.heightmap(&image.paths, &image.hints).await?;
                let [black, white] = if image.fit || map.in_metres { map.grid.range() } else { [0.0, WHITE] };
                *grid = map.grid.resampled(size);
                if let Some([low, high]) = image.range.or((!map.in_metres).then_some([0.0, 1.0])) {
                    grid.apply(|value| mix(low, high, (value - black) / (white - black).max(f64::MIN_POSITIVE)));
                }
            }
        }
        Ok(layer)
    }
}

/// A curve from (0, 0) to (1, 1).
pub type Easing = fn(f64) -> f64;

pub const EASINGS: [(&str, Easing); 7] = [
    ("linear", |x| x),
    ("ease_in", |x| x * x),
    ("ease_out", |x| x * (2.0 - x)),
    ("ease_in_out", |x| x * x * (3.0 - 2.0 * x)),
    ("in_ease_out", |x| 0.5 + 4.0 * (x - 0.5) * (x - 0.5) * (x - 0.5)),
    ("ease_in_weak", |x| libm::pow(x, 1.55)),
    ("ease_in_strong", |x| (x * x * x) * (x * x * x) * x),
];

pub fn clamp(grid: &mut Grid, [low, high]: [f64; 2]) {
    grid.apply(|height| height.clamp(low, high));
}

/// A box blur: mixes each cell, counted `weight` times, with the mean of its 3 by 3 neighbourhood.
pub fn smooth(grid: &mut Grid, weight: f64) {
    grid.blur(1, |_, height, mean| ((f64::from(mean) + f64::from(height) * weight) / (1.0 + weight)) as f32);
}

/// Draws all four sides up or down to `height`, over `width` cells. Each axis pulls in turn, which
/// rounds the corners.
pub fn edges(grid: &mut Grid, up: bool, height: f64, width: f64, easing: Easing) {
    let kept = |at: usize, count: usize| 1.0 - easing((1.0 - at.min(count - 1 - at) as f64 / width).max(0.0));
    let across: Vec<f64> = (0..grid.width).map(|i| kept(i, grid.width)).collect();
    let depth = grid.depth;
    for (j, row) in grid.rows() {
        let along = kept(j, depth);
        for (cell, across) in row.iter_mut().zip(&across) {
            let pulled = mix(height, f64::from(*cell), across * along) as f32;
            *cell = if up { cell.max(pulled) } else { cell.min(pulled) };
        }
    }
}

/// Lowers all but a ragged island to `height`. Its shore takes `width` of the way from its edge to its middle.
pub fn coast(grid: &mut Grid, noise: &Noise, height: f64, width: f64, frequency: f64) {
    let mut land = Grid::new([grid.width, grid.depth]);
    let [half_x, half_z] = grid.middle().map(|half| half / grid.span());
    generators::sample(&mut land, |p| {
        let bays = generators::fbm(noise, p, Fractal { persistence: 0.55, ..Fractal::new(frequency, 5) });
        p.map(|i| {
            // The noise only ever eats inland, so the map's own edge is always sea.
            let out = length(p.x[i] / half_x, p.z[i] / half_z) * (1.0 + (0.14 + 0.6 * bays[i]).max(0.0));
            smoothstep(1.0, 1.0 - width, out)
        })
    });
    for (cell, share) in grid.cells.iter_mut().zip(land.cells) {
        *cell = cell.min(mix(height, f64::from(*cell), share.into()) as f32);
    }
}

/// Cuts the map into benches `step` metres apart, with `easing` shaping each riser.
pub fn terrace(grid: &mut Grid, step: f64, easing: Easing) {
    grid.apply(|height| {
        let bench = (height / step).floor();
        // Easing in and then out keeps a riser's top rounded, whatever the curve.
        let rise = easing(height / step - bench);
        (bench + rise * rise * (3.0 - 2.0 * rise)) * step
    });
}
