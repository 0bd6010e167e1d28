//! TIFF and GeoTIFF, in strips or tiles. Of several bands that are not colours, the first is read.
//!
//! OGC GeoTIFF 1.1 defines the keys that place a map. Where it leaves a choice, this does as GDAL does.

use super::crs::{Crs, Declared, FOOT, Georeference, METRES, US_FOOT, unit_named};
use super::input::Sidecars;
use super::mosaic::Mosaic;
use super::samples::{Header, ReadResult, SampleKind, luma, pack};
use crate::formats::grid::MAX_SIZE;
use crate::formats::source::Source;
use crate::progress::report;
use tiff::TiffError;
use tiff::decoder::{ChunkType, Decoder, DecodingResult, Limits};
use tiff::tags::Tag;

/// The values of tags.
const RGB: u16 = 2;
const PLANAR: u16 = 2;
const UNSIGNED: u16 = 1;
const FLOAT: u16 = 3;
/// A strip or tile is decoded whole. Beside the largest map, one of this many bytes still fits in 600 MB.
const LARGEST_STRIP: usize = 4 * MAX_SIZE * MAX_SIZE;
const LARGEST_STRIP_WHEN_SHRINKING: usize = 240_000_000;
const RETILE: &str = "gdal_translate -co TILED=YES -co COMPRESS=DEFLATE IN.tif OUT.tif converts it";

/// A tag's value for the first band.
fn first(tiff: &mut Decoder<Source>, tag: Tag, default: u16) -> u16 {
    tiff.get_tag_u16_vec(tag).ok().and_then(|all| all.first().copied()).unwrap_or(default)
}

fn check_compression(code: u16) -> ReadResult<()> {
    let name = match code {
        // None, LZW, deflate by either of its codes, and PackBits.
        1 | 5 | 8 | 32946 | 32773 => return Ok(()),
        7 => "JPEG".into(),
        34887 => "LERC".into(),
        34925 => "LZMA".into(),
        50000 => "Zstandard".into(),
        50001 => "WebP".into(),
        _ => format!("method {code}"),
    };
    Err(format!("it is a TIFF compressed by {name}; {RETILE}").into())
}

pub async fn read(file: Source, sidecars: &Sidecars, out: &mut Mosaic) -> ReadResult<()> {
    let mut limits = Limits::default();
    limits.decoding_buffer_size = if out.is_shrinking() { LARGEST_STRIP_WHEN_SHRINKING } else { LARGEST_STRIP };
    limits.intermediate_buffer_size = 2 * LARGEST_STRIP;
    let mut tiff = Decoder::new(file)?.with_limits(limits);
    let (width, rows) = tiff.dimensions()?;
    let mut header = Header::new([width.into(), rows.into()], SampleKind::Metres)?;
    let bits = first(&mut tiff, Tag::BitsPerSample, 1);
    let photometric = first(&mut tiff, Tag::PhotometricInterpretation, 1);
    check_compression(first(&mut tiff, Tag::Compression, 1))?;
    if bits < 8 || photometric > RGB {
        return Err("it is a TIFF with a palette, inks or under 8 bits a sample".into());
    }
    let colored = photometric == RGB && first(&mut tiff, Tag::PlanarConfiguration, 1) != PLANAR;
    let keys = GeoKeys::read(&mut tiff);
    let declared = keys.declared(sidecars.declared, &mut header.notes);
    header.place = keys.georeference([width, rows], declared.crs, &mut header.notes);
    let is_tagged = header.place.is_some();
    header.holds = match (first(&mut tiff, Tag::SampleFormat, UNSIGNED), bits) {
        (UNSIGNED, 8) if colored => SampleKind::Colors,
        (UNSIGNED, 8) if !is_tagged || out.has_range => SampleKind::Bytes,
        (UNSIGNED, 16) if colored || !is_tagged => SampleKind::Words,
        (FLOAT, _) if !is_tagged => SampleKind::Floats,
        _ => SampleKind::Metres,
    };
    let [mut scale, mut offset] = [1.0, 0.0];
    if header.holds == SampleKind::Metres {
        let unit = declared.height_unit(&mut header.notes);
        [scale, offset] = keys.scale_and_offset(&mut header.notes).map(|number| number * unit);
    }
    sidecars.place(&mut header);
    if header.holds == SampleKind::Metres {
        // Its unit has been dealt with.
        header.declared = None;
    }
    if !out.begin(header)? {
        return Ok(());
    }

    let nodata = tiff.get_tag_ascii_string(Tag::GdalNodata).ok().and_then(|text| text.trim().parse::<f64>().ok());
    let nodata = nodata.map(|number| number as f32);
    let lengths = if tiff.get_chunk_type() == ChunkType::Tile { Tag::TileByteCounts } else { Tag::StripByteCounts };
    let lengths = tiff.get_tag_u64_vec(lengths)?;
    let (across, down) = tiff.chunk_dimensions();
    let columns = width.div_ceil(across.max(1));
    let count = columns * rows.div_ceil(down.max(1));
    for chunk in 0..count {
        report("Reading", chunk as usize, count as usize).await;
        // A sparse file leaves out the tiles that are all void.
        if lengths.get(chunk as usize) == Some(&0) {
            continue;
        }
        let data = match tiff.read_chunk(chunk) {
            Err(TiffError::LimitsExceeded) => return Err(format!("its strips are too large to hold; {RETILE}").into()),
            data => data?,
        };
        let (filled_across, filled_down) = tiff.chunk_data_dimensions(chunk);
        let (length, number) = numbers(&data);
        let bands = length / (filled_across as usize * filled_down as usize).max(1);
        if bands < if colored { 3 } else { 1 } {
            return Err("a strip or tile is too short".into());
        }
        let sample = |at: usize| match &data {
            DecodingResult::U8(bytes) if colored => pack(&bytes[at..]),
            DecodingResult::U16(words) if colored => luma([0, 1, 2].map(|n| words[at + n].into())) as f32,
            _ if Some(number(at) as f32) == nodata => f32::NAN,
            _ => (number(at) * scale + offset) as f32,
        };
        for row in 0..filled_down {
            let pixels = (row * filled_across) as usize..((row + 1) * filled_across) as usize;
            let [west, north] = [chunk % columns * across, chunk / columns * down].map(|at| at as usize);
            out.put(north + row as usize, (west..).zip(pixels.map(|pixel| sample(pixel * bands))));
        }
    }
    Ok(())
}

/// How many numbers there are, and how to get one.
fn numbers(data: &DecodingResult) -> (usize, Box<dyn Fn(usize) -> f64 + '_>) {
    macro_rules! any_of {
        ($($sort:ident)*) => {
            match data {
                DecodingResult::F16(all) => (all.len(), Box::new(|at| all[at].to_f64())),
                DecodingResult::F64(all) => (all.len(), Box::new(|at| all[at])),
                $(DecodingResult::$sort(all) => (all.len(), Box::new(|at| all[at] as f64)),)*
            }
        };
    }
    any_of!(U8 U16 U32 U64 I8 I16 I32 I64 F32)
}

const GDAL_METADATA: Tag = Tag::Unknown(42112);

/// Keys, and then some of their values.
const MODEL: u16 = 1024;
const PROJECTED_CRS: u16 = 3072;
const METHOD: u16 = 3075;
const GROUND_UNIT: u16 = 3076;
const GROUND_UNIT_SIZE: u16 = 3077;
const STANDARD_PARALLEL: u16 = 3078;
const FALSE_NORTHING: u16 = 3083;
const SCALE_AT_ORIGIN: u16 = 3092;
const VERTICAL_CRS: u16 = 4096;
const HEIGHT_UNIT: u16 = 4099;
const GEOGRAPHIC: u16 = 2;
const MERCATOR: u16 = 7;
const USER_DEFINED: u16 = 32767;
/// The last three are 102100, 102113 and 900913, as writers cut them to 16 bits.
const WEB_MERCATORS: [u16; 5] = [3857, 3785, 36564, 36577, 48945];

/// The metres in the unit with an EPSG code.
fn unit_coded(code: u16) -> Option<f64> {
    match code {
        9001 => Some(1.0),
        9002 => Some(FOOT),
        9003 => Some(US_FOOT),
        9005 => Some(0.304_797_265_4),
        9036 => Some(1000.0),
        _ => None,
    }
}

/// The unit that ends the name of a CRS, as in "NAD83 / Oregon North (ft)".
fn unit_in_name(name: &str) -> Option<f64> {
    name.split(['(', ')']).skip(1).step_by(2).find_map(unit_named)
}

/// What a GeoTIFF's tags and keys say of its place, its units and its scale.
struct GeoKeys {
    directory: Vec<u16>,
    doubles: Vec<f64>,
    /// All the citations.
    text: String,
    pixel_scale: Vec<f64>,
    tiepoint: Vec<f64>,
    transformation: Vec<f64>,
    gdal_metadata: String,
}

impl GeoKeys {
    fn read(tiff: &mut Decoder<Source>) -> Self {
        Self {
            directory: tiff.get_tag_u16_vec(Tag::GeoKeyDirectoryTag).unwrap_or_default(),
            doubles: tiff.get_tag_f64_vec(Tag::GeoDoubleParamsTag).unwrap_or_default(),
            text: tiff.get_tag_ascii_string(Tag::GeoAsciiParamsTag).unwrap_or_default(),
            pixel_scale: tiff.get_tag_f64_vec(Tag::ModelPixelScaleTag).unwrap_or_default(),
            tiepoint: tiff.get_tag_f64_vec(Tag::ModelTiepointTag).unwrap_or_default(),
            transformation: tiff.get_tag_f64_vec(Tag::ModelTransformationTag).unwrap_or_default(),
            gdal_metadata: tiff.get_tag_ascii_string(GDAL_METADATA).unwrap_or_default(),
        }
    }

    /// An entry is a key, the tag that holds its value, a count, and the value or its index in that tag.
    fn entry(&self, key: u16, tag: u16) -> Option<u16> {
        self.directory.chunks_exact(4).skip(1).find(|entry| entry[..2] == [key, tag]).map(|entry| entry[3])
    }

    fn short(&self, key: u16) -> Option<u16> {
        self.entry(key, 0)
    }

    fn double(&self, key: u16) -> Option<f64> {
        self.doubles.get(usize::from(self.entry(key, Tag::GeoDoubleParamsTag.to_u16())?)).copied()
    }

    /// The names of the horizontal CRS and of the vertical one, which a compound CRS joins with a plus.
    fn names(&self) -> (&str, &str) {
        let name = self.text.split('|').next().unwrap_or_default();
        name.split_once(" + ").unwrap_or((name, ""))
    }

    fn crs(&self) -> Option<Crs> {
        let code = self.short(PROJECTED_CRS).unwrap_or(USER_DEFINED);
        // ArcGIS puts a CRS that the keys cannot describe into a citation.
        let cited = Declared::from_wkt(&self.text).crs;
        let false_northing = self.double(FALSE_NORTHING).unwrap_or(0.0);
        match code {
            _ if self.short(MODEL) == Some(GEOGRAPHIC) => Some(Crs::Geographic),
            _ if WEB_MERCATORS.contains(&code) => Some(Crs::WebMercator),
            3349 | 3395 | 3832 => Some(Crs::mercator(0.0, 0.0)),
            3752 | 3994 => Some(Crs::mercator(41.0, 0.0)),
            _ if cited.is_some() => cited,
            _ if ["Web_Mercator", "Pseudo-Mercator"].iter().any(|name| self.text.contains(name)) => {
                Some(Crs::WebMercator)
            }
            _ if self.short(METHOD) == Some(MERCATOR) => Some(match self.double(STANDARD_PARALLEL) {
                Some(latitude) => Crs::mercator(latitude, false_northing),
                None => Crs::Mercator { scale_at_equator: self.double(SCALE_AT_ORIGIN).unwrap_or(1.0), false_northing },
            }),
            _ => self.ground_unit(code).map(|unit| Crs::Plane { unit }),
        }
    }

    /// GeoTIFF 1.1 leaves the unit out where the EPSG code implies it.
    fn ground_unit(&self, code: u16) -> Option<f64> {
        let implied = match code {
            // NAD27's state planes, and then the usual UTM zones.
            26729..=26799 | 32001..=32058 => Some(US_FOOT),
            25828..=25838 | 26701..=26722 | 26901..=26923 | 32601..=32660 | 32701..=32760 => Some(1.0),
            _ => None,
        };
        let stated = self.short(GROUND_UNIT).and_then(unit_coded).or(self.double(GROUND_UNIT_SIZE));
        let (name, _) = self.names();
        stated.or(unit_in_name(name)).or(implied)
    }

    fn vertical_unit(&self) -> Option<f64> {
        let implied = match self.short(VERTICAL_CRS) {
            Some(5702 | 6360 | 8052) => Some(US_FOOT),
            Some(6130..=6132 | 8050 | 8228) => Some(FOOT),
            // GeoTIFF 1.0 has codes for ellipsoids and datums here, which have no unit.
            None | Some(0 | 5001..=5106 | USER_DEFINED) => None,
            Some(_) => Some(1.0),
        };
        let (_, name) = self.names();
        let stated = self.short(HEIGHT_UNIT).and_then(unit_coded);
        stated.or(implied).or(Declared::from_wkt(&self.text).height_unit).or(unit_in_name(name))
    }

    fn band_item(&self, role: &str) -> Option<&str> {
        let (_, rest) = self.gdal_metadata.split_once(&format!("role=\"{role}\">"))?;
        rest.split_once('<').map(|(text, _)| text.trim()).filter(|text| !text.is_empty())
    }

    /// The keys come before the `sidecars`, and the band's own unit before either.
    fn declared(&self, sidecars: Declared, notes: &mut Vec<String>) -> Declared {
        let band_unit = self.band_item("unittype");
        let height_unit = band_unit.and_then(unit_named).or(self.vertical_unit()).or(sidecars.height_unit);
        let crs = self.crs().or(sidecars.crs);
        if height_unit.is_none() && (band_unit.is_some() || self.short(HEIGHT_UNIT).is_some()) {
            notes.push("its unit of height is not known, and is taken as metres (\"amplitude\" scales it)".into());
            return Declared { crs, height_unit: Some(1.0) };
        }
        Declared { crs, height_unit }
    }

    /// Where the samples lie, if the tags say. The step south is negative if the rows run north.
    fn georeference(&self, size: [u32; 2], crs: Option<Crs>, notes: &mut Vec<String>) -> Option<Georeference> {
        let (step, [west, north]) = match [&self.pixel_scale[..], &self.tiepoint, &self.transformation] {
            [&[east, south, ..], &[column, row, _, x, y, ..], _] => {
                ([east, south], [x - column * east, y + row * south])
            }
            [&[east, south, ..], ..] => ([east, south], [0.0; 2]),
            [.., &[a, b, _, x, c, d, _, y, ..]] => ([libm::hypot(a, c), libm::hypot(b, d).copysign(-d)], [x, y]),
            _ => return None,
        };
        let middle = [west + step[0] * f64::from(size[0]) / 2.0, north - step[1] * f64::from(size[1]) / 2.0];
        let code = self.short(PROJECTED_CRS);
        let crs = crs.unwrap_or_else(|| {
            if self.short(MODEL).is_none() && step[1].abs() < 0.01 {
                return Crs::guess(middle, step[1].abs(), notes);
            }
            notes.push("its CRS gives no unit, so its cells are taken as metres (\"extent\" overrides this)".into());
            METRES
        });
        Some(Georeference { crs, middle, step: [step[0].abs(), step[1]], code })
    }

    /// The scale and offset that turn a sample into its unit. With a vertical CRS, they may be in the pixel scale's Z.
    fn scale_and_offset(&self, notes: &mut Vec<String>) -> [f64; 2] {
        let [scale, offset] = ["scale", "offset"].map(|role| self.band_item(role).and_then(|text| text.parse().ok()));
        if let ([_, _, z_scale], [_, _, raster_z, _, _, model_z, ..]) = (&self.pixel_scale[..], &self.tiepoint[..])
            && *z_scale != 0.0
            && scale.or(offset).is_none()
        {
            if self.short(VERTICAL_CRS).or(self.short(HEIGHT_UNIT)).is_some() {
                return [*z_scale, model_z - raster_z * z_scale];
            } else if *z_scale != 1.0 {
                notes.push(format!(
                    "with no vertical CRS, its Z scale of {z_scale} is not used (\"amplitude\" applies it)"
                ));
            }
        }
        [scale.unwrap_or(1.0), offset.unwrap_or(0.0)]
    }
}
