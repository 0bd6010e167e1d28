//! Joins tiles into one grid, and averages a large one down as it is read, so that it is never held whole.
//!
//! Every reader runs twice. The first time, `begin` only takes its header. `lay_out` then finds each tile's place, and
//! the second time the reader `put`s its rows.

use super::colors;
use super::crs::{Crs, Georeference, half_turn};
use super::numbered::{self, Edges};
use super::samples::{Band, CREDIBLE, Encoding, Header, ReadResult, SampleKind, within_limit};
use crate::formats::grid::{Grid, MAX_SIZE};
use crate::math::mix;

/// Steps that differ by less than this share drift apart by under half a sample over the largest map.
const SAME_STEP: f64 = 1e-5;
/// A tile that must be stretched is held whole, and so may have no more samples than this.
const MAX_STRETCHED: usize = 20_000_000;
const JOIN: &str = "gdalwarp TILES... OUT.tif joins any tiles";

/// Where a tile's first column and row lie in the whole, at full size.
#[derive(Clone, Copy)]
struct Placement {
    origin: [usize; 2],
    size: [usize; 2],
    /// Whether its columns run west, and whether its rows run north.
    is_mirrored: [bool; 2],
    /// For a tile with wider columns than the whole's: their ratio, and its own column at the origin.
    stretch: Option<[f64; 2]>,
    /// The metres in a unit of its samples.
    unit: f32,
}

#[derive(Default)]
pub struct Mosaic {
    /// A void is NaN.
    pub grid: Grid,
    /// How many samples each cell is the mean of. It is empty unless the map is shrinking.
    counts: Vec<u8>,
    /// Samples to a cell, along each side.
    factor: usize,
    headers: Vec<Header>,
    placements: Vec<Placement>,
    /// The tile that is being read.
    pub current: usize,
    pub band: Band,
    /// The numbers in the tiles' names, if all have them, and the edges of those that have no other place.
    pub numbers: Option<Vec<[u16; 2]>>,
    edges: Vec<Edges>,
    unstretched: Vec<f32>,
    holds: SampleKind,
    /// Packed colours cannot be averaged. While this is `None` they are thinned instead, which serves to guess it.
    pub color_encoding: Option<Encoding>,
    /// Whether the world file gives heights to black and white. Greys then stay shades, even if they are georeferenced.
    pub has_range: bool,
}

impl Mosaic {
    pub fn new(has_range: bool) -> Self {
        Self { factor: 1, has_range, ..Self::default() }
    }

    pub fn is_shrinking(&self) -> bool {
        self.factor > 1
    }

    /// Frees the counts, which are a quarter of the size of the grid.
    pub fn into_grid(self) -> Grid {
        self.grid
    }

    /// Takes a tile's header, and returns whether its rows are wanted yet.
    pub fn begin(&mut self, mut header: Header) -> ReadResult<bool> {
        let Some(placement) = self.placements.get(self.current) else {
            if self.band.scale_and_offset.is_some() && header.holds != SampleKind::Colors {
                header.holds = SampleKind::Metres;
            }
            let is_numbered = self.numbers.is_some() && header.place.is_none();
            if is_numbered {
                self.edges.push([0, 0, 1, 1].map(|axis| vec![0.0; header.size[axis]]));
            }
            self.headers.push(header);
            return Ok(is_numbered);
        };
        if placement.size != header.size {
            return Err("it changed while it was being read".into());
        }
        if placement.stretch.is_some() {
            self.unstretched = vec![f32::NAN; header.size[0] * header.size[1]];
        }
        Ok(true)
    }

    /// Ends a tile. One that must be stretched is interpolated along its rows.
    pub fn end(&mut self) {
        let Some(&Placement { origin, size: [width, _], stretch, .. }) = self.placements.get(self.current) else {
            return;
        };
        let Some([ratio, first]) = stretch else { return };
        for (row, line) in std::mem::take(&mut self.unstretched).chunks_exact(width).enumerate() {
            let sample = |column: usize| {
                let at = (first + column as f64 / ratio).clamp(0.0, (width - 1) as f64);
                let [left, right] = [at.floor(), at.ceil()].map(|at| f64::from(line[at as usize]));
                (origin[0] + column, mix(left, right, at.fract()) as f32)
            };
            self.store(origin[1] + row, (0..(width as f64 * ratio).round() as usize).map(sample));
        }
    }

    /// Places the tiles, which have these `names`, and gives the header of the whole.
    pub fn lay_out(&mut self, names: &[String]) -> ReadResult<Header> {
        let mut headers = std::mem::take(&mut self.headers);
        let numbers = self.numbers.take().filter(|_| self.edges.len() == headers.len());
        if let Some(numbers) = &numbers {
            numbered::place(&mut headers, numbers, &std::mem::take(&mut self.edges))?;
        }
        for header in &mut headers {
            let is_mirrored = header.place.map_or([false; 2], |place| place.step.map(|step| step < 0.0));
            header.place = header.place.map(|place| Georeference { step: place.step.map(f64::abs), ..place });
            let unit = header.settle_unit(self.has_range) as f32;
            self.placements.push(Placement { origin: [0; 2], size: header.size, is_mirrored, stretch: None, unit });
        }
        let mut whole = if headers.len() == 1 { headers.remove(0) } else { self.join(&headers, names)? };
        whole.place = whole.place.filter(|_| numbers.is_none());
        self.holds = whole.holds;
        let [width, depth] = whole.size;
        self.factor = width.max(depth).div_ceil(MAX_SIZE);
        whole.size = whole.size.map(|side| side.div_ceil(self.factor));
        if self.is_shrinking() {
            let [across, down] = within_limit(whole.size.map(|side| side as u64))?;
            whole.notes.push(format!("it is {width}x{depth}, and is averaged down to {across}x{down}"));
            self.counts = vec![0; across * down];
        }
        whole.shrunk_by = self.factor as f64;
        let [width, depth] = whole.size;
        self.grid = Grid { width, depth, cells: vec![f32::NAN; width * depth] };
        Ok(whole)
    }

    fn join(&mut self, headers: &[Header], names: &[String]) -> ReadResult<Header> {
        let place_of = |n: usize| headers[n].place.ok_or_else(|| format!("{} does not say where it lies", names[n]));
        let mut first = place_of(0)?;
        // Towards the poles, surveys in degrees leave out columns. The whole has the narrowest.
        let in_degrees = matches!(first.crs, Crs::Geographic { .. });
        let narrowest = headers.iter().filter_map(|header| Some(header.place?.step[0])).fold(f64::MAX, f64::min);
        if in_degrees && first.step[0] / narrowest - 1.0 >= SAME_STEP {
            first.step[0] = narrowest;
        }
        // Each tile's first column and row, counted from the middle of the first tile.
        let mut corners = Vec::new();
        for (n, header) in headers.iter().enumerate() {
            let place = place_of(n)?;
            let ratios = [0, 1].map(|axis| place.step[axis] / first.step[axis]);
            let [same_columns, same_rows] = ratios.map(|ratio| (ratio - 1.0).abs() < SAME_STEP);
            let can_stretch =
                in_degrees && header.holds != SampleKind::Colors && header.size[0] * header.size[1] <= MAX_STRETCHED;
            let same_steps = same_rows && (same_columns || can_stretch);
            if !same_steps || place.crs != first.crs || place.code != first.code || header.holds != headers[0].holds {
                return Err(format!("{} and {} are not on one grid; {JOIN}", names[0], names[n]).into());
            }
            let mut east = place.middle[0] - first.middle[0];
            if in_degrees {
                // Tiles may lie either side of the antimeridian.
                east = half_turn(east);
            }
            let offset = [east, first.middle[1] - place.middle[1]];
            let mut size = header.size.map(|side| side as f64);
            if !same_columns {
                size[0] = (size[0] * ratios[0]).round();
                self.placements[n].stretch = Some([ratios[0], 0.0]);
            }
            corners.push(([0, 1].map(|axis| offset[axis] / first.step[axis] - (size[axis] - 1.0) / 2.0), size));
        }
        let mut least = [0, 1].map(|axis| corners.iter().map(|(corner, _)| corner[axis]).fold(f64::MAX, f64::min));
        if let Some(n) = self.placements.iter().position(|tile| tile.stretch.is_none()) {
            // The grid is that of the tiles that are not stretched.
            least[0] = corners[n].0[0] - (corners[n].0[0] - least[0]).round();
        }
        let mut size = [0_u64; 2];
        let mut is_askew = false;
        for (placement, (corner, sides)) in self.placements.iter_mut().zip(corners) {
            for axis in 0..2 {
                let exact = corner[axis] - least[axis];
                match &mut placement.stretch {
                    Some([ratio, first]) if axis == 0 => *first = (exact.round() - exact + 0.5) / *ratio - 0.5,
                    _ => is_askew |= (exact - exact.round()).abs() > 0.1,
                }
                placement.origin[axis] = exact.round() as usize;
                size[axis] = size[axis].max((exact.round() as u64).saturating_add(sides[axis] as u64));
            }
        }
        let mut whole = Header::new(size, headers[0].holds)?;
        for (n, tile) in self.placements.iter().enumerate() {
            let is_twin = |other: &Placement| (other.origin, other.size) == (tile.origin, tile.size);
            if let Some(twin) = self.placements[..n].iter().position(is_twin) {
                return Err(format!("{} and {} cover the same ground; keep only one", names[twin], names[n]).into());
            }
        }
        let [east, south] = [0, 1].map(|axis| (least[axis] + (size[axis] - 1) as f64 / 2.0) * first.step[axis]);
        let moved = |[x, y]: [f64; 2]| [x + east, y - south];
        whole.place =
            Some(Georeference { middle: moved(first.middle), exact_middle: first.exact_middle.map(moved), ..first });
        whole.notes.push(format!("{} tiles are joined into {}x{}", headers.len(), size[0], size[1]));
        if is_askew {
            whole.notes.push("some are moved by up to half a sample, to lie on one grid".into());
        }
        for note in headers.iter().flat_map(|header| &header.notes) {
            if !whole.notes.contains(note) {
                whole.notes.push(note.clone());
            }
        }
        Ok(whole)
    }

    /// Takes samples from one row of the current tile, each with its column.
    pub fn put(&mut self, row: usize, samples: impl Iterator<Item = (usize, f32)>) {
        let Some(&Placement { origin, size, is_mirrored, stretch, unit }) = self.placements.get(self.current) else {
            let Some([north, south, west, east]) = self.edges.last_mut() else { return };
            for (column, sample) in samples {
                north[column] = if row == 0 { sample } else { north[column] };
                south[column] = if row + 1 == west.len() { sample } else { south[column] };
                west[row] = if column == 0 { sample } else { west[row] };
                east[row] = if column + 1 == north.len() { sample } else { east[row] };
            }
            return;
        };
        let unmirror = move |axis: usize, at: usize| if is_mirrored[axis] { size[axis] - 1 - at } else { at };
        let Band { nodata, scale_and_offset } =
            if self.holds == SampleKind::Colors { Band::default() } else { self.band };
        let scaled = |sample: f32| {
            scale_and_offset.map_or(sample, |[scale, offset]| (f64::from(sample) * scale + offset) as f32)
        };
        let samples = samples.filter(|&(_, sample)| Some(sample) != nodata && !sample.is_nan());
        let samples = samples.map(|(column, sample)| (unmirror(0, column), scaled(sample) * unit));
        let row = unmirror(1, row);
        if stretch.is_some() {
            let credible = samples.filter(|(_, sample)| CREDIBLE.contains(sample));
            credible.for_each(|(column, sample)| self.unstretched[row * size[0] + column] = sample);
        } else {
            self.store(origin[1] + row, samples.map(|(column, sample)| (origin[0] + column, sample)));
        }
    }

    /// The same for a row and columns of the whole. Where tiles overlap, a void gives way.
    fn store(&mut self, row: usize, samples: impl Iterator<Item = (usize, f32)>) {
        let start = row / self.factor * self.grid.width;
        let has_voids = matches!(self.holds, SampleKind::Metres | SampleKind::Floats);
        for (column, mut sample) in samples.filter(|(_, sample)| !has_voids || CREDIBLE.contains(sample)) {
            if self.factor == 1 {
                self.grid.cells[start + column] = sample;
                continue;
            }
            let at = start + column / self.factor;
            if let Some(encoding) = self.color_encoding {
                sample = colors::decode(sample as u32, encoding) as f32;
            } else if self.holds == SampleKind::Colors {
                self.grid.cells[at] = sample;
                continue;
            }
            // A running mean.
            self.counts[at] = self.counts[at].saturating_add(1);
            let cell = &mut self.grid.cells[at];
            *cell = if self.counts[at] == 1 { sample } else { *cell + (sample - *cell) / f32::from(self.counts[at]) };
        }
    }
}
