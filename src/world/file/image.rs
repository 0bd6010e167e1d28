//! Reads heightmap images: PNG of any depth and colour type, and raw little-endian 16-bit samples.
//! A size is checked from the header or the file's length before anything is allocated for it.

use crate::world::terrain::grid::{Grid, MAX_SIZE};
use std::io::{BufReader, Read};
use std::{fs::File, path::Path};

/// An error is a sentence that names the image.
type Result<T> = std::result::Result<T, String>;

pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

pub fn is_image(path: &Path) -> bool {
    ["png", "r16", "raw"].contains(&extension(path).as_str())
}

fn unreadable(path: &Path, cause: impl std::fmt::Display) -> String {
    format!("cannot read the image {}: {cause}", path.display())
}

fn open_png(path: &Path) -> Result<png::Reader<BufReader<File>>> {
    let mut decoder = png::Decoder::new(BufReader::new(File::open(path).map_err(|e| unreadable(path, e))?));
    decoder.set_transformations(png::Transformations::EXPAND);
    decoder.read_info().map_err(|e| unreadable(path, e))
}

/// An image's width and height. A raw file is square unless its `width` is given.
pub fn size(path: &Path, width: Option<usize>) -> Result<[usize; 2]> {
    // A browser has no files, and this leaves the decoder out of the download.
    if cfg!(target_arch = "wasm32") || !is_image(path) {
        return Err(unreadable(path, "a heightmap is a .png, .r16 or .raw file"));
    }
    let about = std::fs::metadata(path).map_err(|e| unreadable(path, e))?;
    if !about.is_file() {
        return Err(unreadable(path, "it is not a file"));
    }
    let size = if extension(path) == "png" {
        let (width, height) = open_png(path)?.info().size();
        [width.into(), height.into()]
    } else {
        let samples = about.len() / 2;
        let across = width.map_or(samples.isqrt(), |width| width as u64).max(1);
        let rows = width.map_or(across, |_| samples / across);
        if 2 * across * rows != about.len() {
            let shape = width.map_or("a square; give \"width\" in a world file".into(), |w| format!("rows of {w}"));
            return Err(unreadable(path, format!("{} bytes of 16-bit samples do not make {shape}", about.len())));
        }
        [across, rows]
    };
    if size.iter().any(|side| !(2..=MAX_SIZE as u64).contains(side)) {
        return Err(unreadable(path, format!("it is {}x{}, and each side must be 2 to {MAX_SIZE}", size[0], size[1])));
    }
    Ok(size.map(|side| side as usize))
}

/// The image as values from 0 to 65535. Colour becomes its luma and alpha is ignored.
pub fn load(path: &Path, width: Option<usize>) -> Result<Grid> {
    let mut grid = Grid::new(size(path, width)?);
    if cfg!(target_arch = "wasm32") || extension(path) != "png" {
        let mut bytes = vec![0; 2 * grid.cells.len()];
        File::open(path).and_then(|mut file| file.read_exact(&mut bytes)).map_err(|e| unreadable(path, e))?;
        for (cell, pair) in grid.cells.iter_mut().zip(bytes.chunks_exact(2)) {
            *cell = u16::from_le_bytes([pair[0], pair[1]]).into();
        }
        return Ok(grid);
    }
    let mut reader = open_png(path)?;
    let mut bytes = vec![0; reader.output_buffer_size()];
    let frame = reader.next_frame(&mut bytes).map_err(|e| unreadable(path, e))?;
    let (channels, wide) = (frame.color_type.samples(), frame.bit_depth == png::BitDepth::Sixteen);
    let stride = 1 + usize::from(wide);
    for (cell, pixel) in grid.cells.iter_mut().zip(bytes.chunks_exact(channels * stride)) {
        // Repeating an 8-bit value's byte scales it to 16 bits.
        let channel = |c: usize| u32::from(u16::from_be_bytes([pixel[c * stride], pixel[c * stride + stride - 1]]));
        *cell = if channels < 3 {
            channel(0) as f32
        } else {
            (f64::from(2126 * channel(0) + 7152 * channel(1) + 722 * channel(2)) / 1e4) as f32
        };
    }
    if !wide {
        remove_terraces(&mut grid);
    }
    Ok(grid)
}

/// Blurs an 8-bit map from coarse to fine, holding every cell within half a step of its own value.
/// Terraces become slopes, and cliffs and summits stay where they are.
fn remove_terraces(grid: &mut Grid) {
    const HALF_STEP: f32 = 257.0 / 2.0;
    let original = grid.cells.clone();
    for radius in [12, 6, 3, 2, 1, 1] {
        *grid = grid.blurred(radius);
        for (cell, value) in grid.cells.iter_mut().zip(&original) {
            *cell = cell.clamp(value - HALF_STEP, value + HALF_STEP);
        }
    }
}
