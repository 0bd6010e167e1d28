//! A finite map, made by a list of passes and sitting in open sea.
//!
//! `read` takes the whole list, and `make` runs it. The work is counted first, so a file past the limits is
//! refused at once.

pub mod erosion;
pub mod generators;
pub mod passes;

use super::biomes::Geography;
use super::noise::{Lane, Noise, Points};
use super::space::EDGE;
use super::water::channels::{self, Waterfall};
use super::water::rivers::Rivers;
use crate::error::{Error, Result};
use crate::formats::grid::{Grid, MAX_SIZE};
use crate::formats::heightmap::crs::Georeference;
use crate::formats::reader::{Field, Object};
use crate::math::{hash, length, mix, smoothstep};
use crate::progress::report;
use glam::DVec2;
use passes::{SourceFiles, TerrainPass};
use std::path::Path;

const MAX_WATERFALLS: usize = 96;
const MAX_PASSES: usize = 32;
/// The limit on visits to cells, over all passes: some tens of seconds.
const MAX_WORK: f64 = 4e9;
/// Finding rivers takes as long as this many visits to each cell.
const RIVER_VISITS: f64 = 58.0;
/// Fine relief has octaves down to about this many metres, each this much weaker than the last.
const FINEST: f64 = 5.0;
const PERSISTENCE: f64 = 0.56;

/// The rectangle that a finite map covers.
#[derive(Default)]
pub struct Bounds {
    pub center: [f64; 2],
    /// The longer side in metres.
    pub extent: f64,
    /// Metres between columns and between rows.
    step: [f64; 2],
    /// The column and the row at the centre.
    middle: [f64; 2],
    /// Where its first image lies, if that is a survey.
    pub place: Option<Georeference>,
}

impl Bounds {
    /// The north-west corner, from which rivers are measured.
    pub fn corner(&self) -> DVec2 {
        DVec2::from(self.center) - DVec2::from(self.middle) * DVec2::from(self.step)
    }

    fn sides(&self) -> DVec2 {
        2.0 * DVec2::from(self.middle) * DVec2::from(self.step)
    }

    /// The point at a latitude and longitude, if the projection is known.
    pub fn point_at(&self, degrees: [f64; 2]) -> Option<DVec2> {
        Some(DVec2::from(self.center) + DVec2::from(self.place?.project(degrees)?) * self.sides())
    }

    pub fn degrees_at(&self, point: DVec2) -> Option<[f64; 2]> {
        self.place?.unproject(((point - DVec2::from(self.center)) / self.sides()).into())
    }

    /// How many metres a point lies beyond the edge.
    pub fn beyond(&self, x: f64, z: f64) -> f64 {
        let [column, row] = self.cell(x, z);
        let aspect = self.step[1] / self.step[0];
        self.step[0] * length((column.abs() - self.middle[0]).max(0.0), (row.abs() - self.middle[1]).max(0.0) * aspect)
    }

    /// Columns and rows from the middle.
    fn cell(&self, x: f64, z: f64) -> [f64; 2] {
        [(x - self.center[0]) / self.step[0], (z - self.center[1]) / self.step[1]]
    }
}

pub struct Map {
    grid: Grid,
    pub bounds: Bounds,
    water_level: f64,
    sea_floor: f64,
    /// The height of the fine relief between samples, and its noise.
    detail: Option<(f64, Noise)>,
    pub rivers: Option<Rivers>,
    pub waterfalls: Vec<Waterfall>,
    recipe: Recipe,
}

/// What `read` leaves for `make`. Each string is a line and key of the world file, for errors.
#[derive(Default)]
struct Recipe {
    passes: Vec<(TerrainPass, String)>,
    list: String,
    size: Option<[usize; 2]>,
    /// The width and depth, where both are given.
    sides: Option<[f64; 2]>,
    extent: Option<f64>,
    /// The square metres that must drain to a brook, if there are to be any.
    catchment: Option<f64>,
}

impl Map {
    pub fn read(o: &Object, geography: &Geography, folder: &Path) -> Self {
        let list = o.get("passes");
        let pass = |field: &Field| (field.object(|o| TerrainPass::read(o, folder)), field.place());
        let passes = list.list(MAX_PASSES).iter().map(pass).collect();
        let side = |field: &Field| field.whole(2, MAX_SIZE as u32) as usize;
        let size = o.maybe("size").map(|field| {
            if !field.is_list() {
                return [side(&field); 2];
            }
            field.numbers::<2>(2.0, MAX_SIZE as f64);
            field.list(2).iter().map(side).collect::<Vec<_>>().try_into().unwrap_or([2, 2])
        });
        let sides = o.maybe("extent").filter(Field::is_list).map(|field| field.numbers(1.0, 1e6));
        let extent = o.maybe("extent").filter(|field| !field.is_list()).map(|field| field.number(1.0, 1e6));
        let catchment =
            o.maybe("rivers").map(|field| field.object(|o| o.number_or("catchment", 100.0, 1e10, 50_000.0)));
        let center = o.maybe("center").map_or([0.0; 2], |field| field.numbers(-EDGE, EDGE));
        let detail = o.number_or("detail", 0.0, 100.0, 0.0);
        Self {
            grid: Grid::new([0, 0]),
            bounds: Bounds { center, ..Bounds::default() },
            water_level: geography.water_level,
            sea_floor: geography.water_level - o.number_or("sea_depth", 1.0, 1000.0, 12.0),
            detail: (detail > 0.0).then(|| (detail, Noise::new(geography.seed))),
            rivers: None,
            waterfalls: Vec::with_capacity(MAX_WATERFALLS),
            recipe: Recipe { passes, list: list.place(), size, sides, extent, catchment },
        }
    }

    pub async fn make(&mut self, file: &str, seed: u32, reads: &mut SourceFiles) -> Result<()> {
        let Recipe { passes, list, size, sides, extent, catchment } = std::mem::take(&mut self.recipe);
        let mistake = |place: &str, problem: &str| Error::input(format!("{file}:{place}: {problem}"));
        let bad_image = |place: &str, problem: &str| mistake(&format!("{place}.file"), problem);
        // The first image may set the size and the extent.
        let mut image_size = None;
        let mut own_sides = None;
        if let Some((image, place)) = passes.iter().find_map(|(pass, place)| Some((pass.image()?, place))) {
            let map =
                reads.heightmap(&image.paths, &image.hints).await.map_err(|problem| bad_image(place, &problem))?;
            let size = [map.grid.width, map.grid.depth];
            image_size = Some(size);
            self.bounds.place = map.place;
            own_sides = map.spacing.map(|step| [0, 1].map(|i| step[i] * (size[i] - 1) as f64));
            reads.held = Some(map);
        }
        let size = size.or(image_size).unwrap_or([513, 513]);
        (self.bounds.extent, self.bounds.step) = match (extent, sides.or(own_sides)) {
            (Some(extent), _) => (extent, [extent / (size[0].max(size[1]) - 1) as f64; 2]),
            (_, Some(sides)) => (sides[0].max(sides[1]).min(1e6), [0, 1].map(|i| sides[i] / (size[i] - 1) as f64)),
            _ => return Err(mistake(&list, "no image here gives its spacing, so the terrain needs an \"extent\"")),
        };
        // A pass costs something for each row as well as each cell, which counts on thin maps.
        let image_cells = image_size.map_or(0, |[width, depth]| width * depth);
        let mut visits = passes.iter().map(|(pass, _)| pass.visits(size, image_cells)).sum::<f64>();
        if catchment.is_some() {
            visits += RIVER_VISITS;
        }
        let work = ((size[0] + 64) * size[1]) as f64 * visits;
        if work > MAX_WORK {
            let limit = format!("past the limit of {MAX_WORK:e}; lower size or iterations");
            return Err(mistake(&list, &format!("these need {work:.1e} visits to cells, {limit}")));
        }
        // A first generator's layer becomes the map, so that a large one is not held twice.
        if !matches!(passes.first(), Some((TerrainPass::Add { .. }, _))) {
            self.grid = Grid::new(size);
        }
        for (index, (pass, place)) in passes.iter().enumerate() {
            report("Shaping the land", index, passes.len()).await;
            let seed = hash(seed, index as i32, 0);
            let ran = pass.run(&mut self.grid, size, seed, [self.bounds.step[0], self.water_level], reads).await;
            ran.map_err(|problem| bad_image(place, &problem))?;
        }
        self.bounds.middle = self.grid.middle();
        if let Some(catchment) = catchment {
            let rivers =
                Rivers::trace(&mut self.grid, self.bounds.step, self.water_level as f32, catchment, seed).await;
            channels::find_waterfalls(&rivers.channels, self.bounds.corner(), &mut self.waterfalls);
            self.rivers = Some(rivers);
        }
        Ok(())
    }

    pub fn highest_point(&self) -> DVec2 {
        let Grid { cells, width, .. } = &self.grid;
        let top = (0..cells.len()).max_by(|&a, &b| cells[a].total_cmp(&cells[b])).unwrap_or(0);
        self.bounds.corner() + DVec2::new((top % width) as f64, (top / width) as f64) * DVec2::from(self.bounds.step)
    }

    /// Beyond the map, its edge slopes down to the sea floor.
    pub fn heights(&self, points: &Points) -> Lane {
        let [middle_x, middle_z] = self.grid.middle();
        let cells = (0..points.len).map(|i| self.bounds.cell(points.x[i], points.z[i]));
        let cells = Points::of(cells.map(|[column, row]| [column + middle_x, row + middle_z]));
        let mut heights = cells.map(|i| self.grid.sample(cells.x[i], cells.z[i]));
        let mut still = [self.water_level; _];
        let place = |i: usize| DVec2::new(points.x[i], points.z[i]) - self.bounds.corner();
        if let Some(rivers) = &self.rivers {
            still = points.map(|i| rivers.lake(place(i)).map_or(self.water_level, |lake| lake.level));
        }
        self.roughen(&cells, &still, &mut heights);
        if let Some(rivers) = &self.rivers {
            heights = points.map(|i| rivers.carve(place(i), heights[i], still[i]));
        }
        points.map(|i| {
            let fall = 30.0 + 2.5 * (heights[i] - self.sea_floor).abs();
            mix(heights[i], self.sea_floor, smoothstep(0.0, fall, self.bounds.beyond(points.x[i], points.z[i])))
        })
    }

    /// Adds the fine relief. Perlin noise is 0 at whole coordinates, so every sample keeps its height. It fades
    /// towards the water, and leaves coasts where they are.
    fn roughen(&self, cells: &Points, still: &Lane, heights: &mut Lane) {
        let Some((detail, noise)) = &self.detail else { return };
        let strength = cells.map(|i| detail * smoothstep(0.0, 3.0 * detail, heights[i] - still[i]));
        let mut scale = 1.0;
        let mut weight = 1.0;
        while scale == 1.0 || scale < 300.0 && self.bounds.step[1] / scale > FINEST {
            let octave = noise.perlin(cells, scale, 37.0 * scale);
            (0..cells.len).for_each(|i| heights[i] += octave[i] * weight * strength[i]);
            scale *= 2.0;
            weight *= PERSISTENCE;
        }
    }
}
