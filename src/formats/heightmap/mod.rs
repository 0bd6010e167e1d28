//! Reads heightmaps as other programs write them. `input` finds the files, `format` says what each is, a reader for
//! each format puts its rows into a `Mosaic`, and `load` turns that into shades or metres with no voids.

mod colors;
pub mod crs;
mod esri;
pub mod format;
#[cfg(not(target_arch = "wasm32"))]
mod geokeys;
#[cfg(not(target_arch = "wasm32"))]
mod geotiff;
#[cfg(not(target_arch = "wasm32"))]
mod images;
pub mod input;
pub mod mosaic;
mod numbered;
pub mod png;
mod raw;
pub mod samples;
mod sidecars;
mod voids;

use super::grid::Grid;
use super::reader::Object;
use crate::progress::report;
use crs::Georeference;
use format::Format;
use input::MapFile;
use mosaic::Mosaic;
use samples::{CREDIBLE, Encoding, Header, MAX_SIDE, ReadError, ReadResult, SampleKind, WHITE};
use sidecars::Sidecars;
use std::io::{Read, Seek};
use std::path::{Path, PathBuf};

/// No land is higher than this many metres, so larger numbers are shades.
const HIGHEST_LAND: f32 = 9000.0;

/// The keys of an `image` pass that override what would be assumed.
#[derive(Default)]
pub struct Hints {
    width: Option<usize>,
    layout: Option<raw::SampleFormat>,
    encoding: Option<Encoding>,
    has_range: bool,
}

impl Hints {
    pub fn read(o: &Object) -> Self {
        let format_names = raw::SAMPLE_FORMATS.map(|format| format.name);
        Self {
            width: o.maybe("width").map(|field| field.whole(2, MAX_SIDE as u32) as usize),
            layout: o.maybe("samples").map(|field| raw::SAMPLE_FORMATS[field.choice(&format_names)]),
            encoding: o.maybe("encoding").map(|field| Encoding::ALL[field.choice(&Encoding::NAMES)]),
            has_range: o.maybe("range").is_some(),
        }
    }
}

pub struct Heightmap {
    /// Metres, or shades from 0 to `WHITE`.
    pub grid: Grid,
    pub in_metres: bool,
    /// Metres between columns and between rows, if the file or its name says.
    pub spacing: Option<[f64; 2]>,
    /// Where it lies. Each step is from its first sample to its last.
    pub place: Option<Georeference>,
    /// Whether some voids were taken for the sea.
    pub has_sea: bool,
    /// The files that were read.
    pub paths: Vec<PathBuf>,
    /// What was assumed, for the user to read.
    pub notes: Vec<String>,
}

/// Loads one map from files, folders and archives. The error is a sentence that names the first.
pub async fn load(paths: &[PathBuf], hints: &Hints) -> Result<Heightmap, String> {
    let name = paths.first().map_or(Path::new(""), PathBuf::as_path).display();
    let others = if paths.len() > 1 { " and its fellow tiles" } else { "" };
    read(paths, hints).await.map_err(|cause| format!("cannot read the image {name}{others}: {}", cause.0))
}

async fn read(paths: &[PathBuf], hints: &Hints) -> ReadResult<Heightmap> {
    let inputs = input::find(paths).await?;
    let names: Vec<_> =
        inputs.iter().map(|input| input.name.file_name().unwrap_or_default().display().to_string()).collect();
    let read_each = async |mosaic: &mut Mosaic| {
        for (n, input) in inputs.iter().enumerate() {
            mosaic.current = n;
            let is_only_file = input.name == paths[0] && n + 1 == names.len();
            let name_it =
                |cause: ReadError| if is_only_file { cause } else { format!("{}: {}", names[n], cause.0).into() };
            decode(input, hints, mosaic).await.map_err(name_it)?;
            mosaic.end();
        }
        Ok::<_, ReadError>(())
    };
    let mut mosaic = Mosaic::new(hints.has_range);
    mosaic.numbers = inputs.iter().map(|input| numbered::of(&input.name).filter(|_| inputs.len() > 1)).collect();
    read_each(&mut mosaic).await?;
    let mut header = mosaic.lay_out(&names)?;
    read_each(&mut mosaic).await?;

    let (tile_spacing, tile_place) = colors::web_tile(&inputs[0].name, mosaic.grid.width).unzip();
    let encoding = hints.encoding.unwrap_or_else(|| guess_encoding(&mosaic.grid, &mut header, tile_spacing, hints));
    match (header.holds, encoding) {
        (SampleKind::Colors, _) if mosaic.is_shrinking() => {
            mosaic.color_encoding = Some(encoding);
            read_each(&mut mosaic).await?;
        }
        (SampleKind::Colors, _) => mosaic.grid.apply(|packed| colors::decode(packed as u32, encoding)),
        _ if encoding.is_tile() => return Err(format!("{} need 8-bit colour", encoding.meaning()).into()),
        (SampleKind::Bytes, Encoding::Shades) => mosaic.grid.apply(|byte| byte * 257.0),
        _ => {}
    }
    let sides = [mosaic.grid.width, mosaic.grid.depth].map(|side| (side - 1) as f64 * header.shrunk_by);
    let place = header.place.or(tile_place.filter(|_| encoding.is_tile()));
    let mut map = Heightmap {
        place: place.map(|place| Georeference { step: [0, 1].map(|i| place.step[i] * sides[i]), ..place }),
        grid: mosaic.into_grid(),
        in_metres: encoding != Encoding::Shades,
        spacing: if encoding.is_tile() { header.spacing().or(tile_spacing) } else { header.spacing() },
        has_sea: false,
        paths: inputs.into_iter().map(|input| input.path).collect(),
        notes: std::mem::take(&mut header.notes),
    };
    fill_voids(&mut map, &header).await?;
    match header.holds {
        SampleKind::Floats if !map.in_metres => map.grid.apply(|share| share * WHITE),
        SampleKind::Bytes | SampleKind::Colors if !map.in_metres => remove_terraces(&mut map.grid).await,
        _ => {}
    }
    Ok(map)
}

async fn decode(input: &MapFile, hints: &Hints, out: &mut Mosaic) -> ReadResult<()> {
    let path = &input.name;
    let mut file = input.open().await?;
    let mut start = Vec::new();
    file.by_ref().take(format::START as u64).read_to_end(&mut start)?;
    let length = file.seek(std::io::SeekFrom::End(0))?;
    file.rewind()?;
    let sidecars = &Sidecars::of(input)?;
    out.band = sidecars.band;
    let is_laid_out = hints.layout.is_some() || hints.width.is_some();
    let esri_header = if is_laid_out { None } else { sidecars.esri_header.as_deref() };
    let unreadable = |name: &str, cure: &str| format!("it is {name}, which Farwood cannot read; {cure}").into();
    match Format::of(path, &start).beside(esri_header, path) {
        _ if length == 0 => Err("the file is empty".into()),
        Format::Png => png::read(file, sidecars, out).await,
        Format::Ascii => esri::read_ascii(file, length, sidecars, out).await,
        Format::Srtm => raw::srtm(file, length, path, out).await,
        Format::Esri => esri::read_binary(file, path, sidecars, out).await,
        Format::Raw | Format::Text => raw::read(file, length, path, hints.layout, hints.width, out).await,
        Format::Lacking(name) => Err(unreadable(name, format::KNOWN)),
        Format::ForGdal(name) => Err(unreadable(name, &format::gdal_line(path))),
        Format::Damaged(name) => Err(format!("it does not begin as {name} does").into()),
        #[cfg(not(target_arch = "wasm32"))]
        Format::Tiff => geotiff::read(file, input, sidecars, out).await,
        #[cfg(not(target_arch = "wasm32"))]
        Format::Exr => images::read_exr(file, out).await,
        #[cfg(not(target_arch = "wasm32"))]
        Format::Picture(kind) => images::read_picture(file, kind, sidecars, out),
        #[cfg(target_arch = "wasm32")]
        _ => Err("only the desktop program reads TIFF, EXR, JPEG, BMP and TGA; save it as a 16-bit PNG".into()),
    }
}

fn guess_encoding(grid: &Grid, header: &mut Header, tile_spacing: Option<[f64; 2]>, hints: &Hints) -> Encoding {
    let is_grey = matches!(header.holds, SampleKind::Bytes | SampleKind::Words);
    let is_georeferenced_grey = is_grey && header.place.is_some() && !hints.has_range;
    let encoding = match header.holds {
        SampleKind::Colors => colors::guess(grid, header.spacing().or(tile_spacing)),
        SampleKind::Floats if grid.cells.iter().any(|v| v.abs() > 1.25) => Encoding::Metres,
        SampleKind::Metres => return Encoding::Metres,
        _ if is_georeferenced_grey && !grid.cells.iter().any(|&v| v > HIGHEST_LAND) => Encoding::Metres,
        _ => Encoding::Shades,
    };
    if encoding.is_tile() || is_georeferenced_grey || header.holds == SampleKind::Floats {
        header.notes.push(format!("taken to hold {} (\"encoding\" overrides this)", encoding.meaning()));
    }
    encoding
}

async fn fill_voids(map: &mut Heightmap, header: &Header) -> ReadResult<()> {
    let grid = &mut map.grid;
    if map.in_metres {
        grid.cells.iter_mut().filter(|height| !CREDIBLE.contains(height)).for_each(|height| *height = f32::NAN);
    }
    if grid.cells.iter().all(|height| height.is_nan()) {
        return Err("it holds nothing but voids".into());
    }
    report("Filling voids", 0, 1).await;
    if map.in_metres
        && let Some([step, _]) = map.spacing
    {
        if header.place.is_some() && voids::clear_zero_border(grid, step) {
            map.notes.push("a border of zeros round high ground is taken as void".into());
        }
        let sea = voids::flood_sea(grid, step);
        if sea > 0 {
            map.has_sea = true;
            map.notes.push(format!("{sea} voids along a low coast are taken as sea"));
        }
    }
    let count = grid.cells.iter().filter(|height| height.is_nan()).count();
    if count > 0 {
        voids::fill(grid);
        map.notes.push(format!("{count} voids were filled from their neighbours"));
    }
    Ok(())
}

/// Blurs an 8-bit map from coarse to fine, holding every cell within half a step of its own value.
/// Terraces become slopes, and cliffs and summits stay where they are.
async fn remove_terraces(grid: &mut Grid) {
    const HALF_STEP: f32 = 257.0 / 2.0;
    const RADII: [usize; 6] = [12, 6, 3, 2, 1, 1];
    let original = grid.cells.clone();
    for (done, radius) in RADII.into_iter().enumerate() {
        report("Smoothing", done, RADII.len()).await;
        grid.blur(radius, |at, _, mean| mean.clamp(original[at] - HALF_STEP, original[at] + HALF_STEP));
    }
}
