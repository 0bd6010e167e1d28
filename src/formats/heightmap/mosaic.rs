//! Joins tiles into one grid, and averages a large one down as it is read, so that it is never held whole.
//!
//! Every reader runs twice. The first time, `begin` only takes its header. `lay_out` then finds each tile's place, and
//! the second time the reader `put`s its rows.

use super::colors;
use super::crs::{Crs, Georeference};
use super::samples::{CREDIBLE, Encoding, Header, ReadResult, SampleKind, within_limit};
use crate::formats::grid::{Grid, MAX_SIZE};

/// Steps that differ by less than this share drift apart by under half a sample over the largest map.
const SAME_STEP: f64 = 1e-5;
const JOIN: &str = "gdalwarp TILES... OUT.tif joins any tiles";

/// Where a tile's first column and row lie in the whole, at full size.
struct Placement {
    origin: [usize; 2],
    size: [usize; 2],
    rows_run_north: bool,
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
    pub fn begin(&mut self, header: Header) -> ReadResult<bool> {
        let Some(placement) = self.placements.get(self.current) else {
            self.headers.push(header);
            return Ok(false);
        };
        if placement.size != header.size {
            return Err("it changed while it was being read".into());
        }
        Ok(true)
    }

    /// Places the tiles, which have these `names`, and gives the header of the whole.
    pub fn lay_out(&mut self, names: &[String]) -> ReadResult<Header> {
        let mut headers = std::mem::take(&mut self.headers);
        for header in &mut headers {
            let rows_run_north = header.place.is_some_and(|place| place.step[1] < 0.0);
            header.place = header.place.map(|place| Georeference { step: place.step.map(f64::abs), ..place });
            let unit = header.settle_unit(self.has_range) as f32;
            self.placements.push(Placement { origin: [0; 2], size: header.size, rows_run_north, unit });
        }
        let mut whole = if headers.len() == 1 { headers.remove(0) } else { self.join(&headers, names)? };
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
        let first = place_of(0)?;
        // Each tile's first column and row, counted from the middle of the first tile.
        let mut corners = Vec::new();
        for (n, header) in headers.iter().enumerate() {
            let place = place_of(n)?;
            let same_steps = (0..2).all(|axis| (place.step[axis] / first.step[axis] - 1.0).abs() < SAME_STEP);
            if !same_steps || place.crs != first.crs || place.code != first.code || header.holds != headers[0].holds {
                return Err(format!("{} and {} are not on one grid; {JOIN}", names[0], names[n]).into());
            }
            let mut east = place.middle[0] - first.middle[0];
            if first.crs == Crs::Geographic {
                // Tiles may lie either side of the antimeridian.
                east -= 360.0 * (east / 360.0).round();
            }
            let offset = [east, first.middle[1] - place.middle[1]];
            corners.push([0, 1].map(|axis| offset[axis] / first.step[axis] - (header.size[axis] - 1) as f64 / 2.0));
        }
        let least = [0, 1].map(|axis| corners.iter().map(|corner| corner[axis]).fold(f64::MAX, f64::min));
        let mut size = [0_u64; 2];
        let mut is_askew = false;
        for (placement, corner) in self.placements.iter_mut().zip(corners) {
            for axis in 0..2 {
                let exact = corner[axis] - least[axis];
                is_askew |= (exact - exact.round()).abs() > 0.1;
                placement.origin[axis] = exact.round() as usize;
                size[axis] = size[axis].max((exact.round() as u64).saturating_add(placement.size[axis] as u64));
            }
        }
        let mut whole = Header::new(size, headers[0].holds)?;
        for (n, tile) in self.placements.iter().enumerate() {
            if let Some(twin) =
                self.placements[..n].iter().position(|other| (other.origin, other.size) == (tile.origin, tile.size))
            {
                return Err(format!("{} and {} cover the same ground; keep only one", names[twin], names[n]).into());
            }
        }
        let [east, south] = [0, 1].map(|axis| (least[axis] + (size[axis] - 1) as f64 / 2.0) * first.step[axis]);
        whole.place = Some(Georeference { middle: [first.middle[0] + east, first.middle[1] - south], ..first });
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

    /// Takes samples from one row of the current tile, each with its column. Where tiles overlap, a void gives way.
    pub fn put(&mut self, row: usize, samples: impl Iterator<Item = (usize, f32)>) {
        let Placement { origin, size, rows_run_north, unit } = self.placements[self.current];
        let row = origin[1] + if rows_run_north { size[1] - 1 - row } else { row };
        let start = row / self.factor * self.grid.width;
        let has_voids = matches!(self.holds, SampleKind::Metres | SampleKind::Floats);
        let samples = samples.map(|(column, sample)| (origin[0] + column, sample * unit));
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
