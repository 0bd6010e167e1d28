//! What every format's reader gives beside its rows: a header that says what the numbers are and where they lie.

use super::crs::{Declared, Georeference};

/// The most samples along a side of a file or a mosaic.
pub const MAX_SIDE: usize = 32_768;
/// No ground on Earth or Mars lies outside these heights, so such a sample marks a void.
pub const CREDIBLE: std::ops::RangeInclusive<f32> = -9000.0..=30_000.0;
/// The highest shade.
pub const WHITE: f64 = 65535.0;

/// Why a file cannot be read, as the end of a sentence.
pub struct ReadError(pub String);
pub type ReadResult<T> = Result<T, ReadError>;

impl<T: std::fmt::Display> From<T> for ReadError {
    fn from(cause: T) -> Self {
        let text = cause.to_string();
        let ended = ["fill whole buffer", "end of file", "EOF"].iter().any(|words| text.contains(words));
        Self(if ended { "the file is cut off".into() } else { text })
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum SampleKind {
    /// 0 to 255.
    Bytes,
    /// 0 to 65,535.
    Words,
    /// A byte each of red, green and blue, as one whole number. An `f32` holds that exactly.
    Colors,
    /// Metres, or shares from 0 to 1.
    Floats,
    #[default]
    Metres,
}

/// What the numbers mean.
#[derive(Clone, Copy, PartialEq)]
pub enum Encoding {
    Shades,
    Metres,
    Terrarium,
    TerrainRgb,
    /// The tiles of Japan's Geospatial Information Authority.
    Gsi,
}

impl Encoding {
    pub const ALL: [Self; 5] = [Self::Shades, Self::Metres, Self::Terrarium, Self::TerrainRgb, Self::Gsi];
    pub const NAMES: [&str; 5] = ["shades", "metres", "terrarium", "terrain_rgb", "gsi"];

    pub fn meaning(self) -> &'static str {
        ["shades", "metres", "Terrarium heights", "Terrain-RGB heights", "GSI heights"][self as usize]
    }

    /// Whether it is that of a web map's tile, whose colours are the digits of a height.
    pub fn is_tile(self) -> bool {
        !matches!(self, Self::Shades | Self::Metres)
    }
}

/// What an `.aux.xml` says of the samples. As in GDAL, it overrides the file's own.
#[derive(Clone, Copy, Default)]
pub struct Band {
    pub nodata: Option<f32>,
    pub scale_and_offset: Option<[f64; 2]>,
}

pub struct Header {
    pub size: [usize; 2],
    pub holds: SampleKind,
    pub place: Option<Georeference>,
    /// What sidecars declare, while the samples have yet to be scaled by its unit of height.
    pub declared: Option<Declared>,
    /// How many of the file's samples lie along a side of one cell.
    pub shrunk_by: f64,
    pub notes: Vec<String>,
}

pub fn within_limit([width, depth]: [u64; 2]) -> ReadResult<[usize; 2]> {
    if width.max(depth) > MAX_SIDE as u64 {
        let cure = "gdal_translate -outsize 8192 0 -r average IN OUT.tif shrinks it, or take fewer tiles";
        return Err(format!("it is {width}x{depth}, and the limit is {MAX_SIDE} a side; {cure}").into());
    } else if width.min(depth) < 2 {
        return Err(format!("it is {width}x{depth}, and each side must be at least 2").into());
    }
    Ok([width as usize, depth as usize])
}

impl Header {
    pub fn new(size: [u64; 2], holds: SampleKind) -> ReadResult<Self> {
        Ok(Self { size: within_limit(size)?, holds, place: None, declared: None, shrunk_by: 1.0, notes: Vec::new() })
    }

    /// Metres between columns and between rows, unless no real map could have them.
    pub fn spacing(&self) -> Option<[f64; 2]> {
        let metres = self.place?.spacing().map(|step| step * self.shrunk_by);
        metres.iter().all(|step| (1e-3..1e6).contains(step)).then_some(metres)
    }

    /// The metres in a unit of the samples. Colours have no unit, and nor have greys that are given a range.
    pub fn settle_unit(&mut self, has_range: bool) -> f64 {
        let is_shades = has_range && matches!(self.holds, SampleKind::Bytes | SampleKind::Words);
        match self.declared {
            Some(declared) if self.holds != SampleKind::Colors && !is_shades => declared.height_unit(&mut self.notes),
            _ => 1.0,
        }
    }
}

/// The brightness of 16-bit red, green and blue.
pub fn luma([red, green, blue]: [u32; 3]) -> f64 {
    f64::from(2126 * red + 7152 * green + 722 * blue) / 1e4
}

/// A pixel of bytes as `SampleKind::Colors`.
pub fn pack(pixel: &[u8]) -> f32 {
    u32::from_be_bytes([0, pixel[0], pixel[1], pixel[2]]) as f32
}
