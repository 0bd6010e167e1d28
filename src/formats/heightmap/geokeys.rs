//! The keys that place a GeoTIFF, which OGC GeoTIFF 1.1 defines. Where it leaves a choice, this does as GDAL does.

use super::crs::{Crs, Declared, FOOT, Georeference, METRES, US_FOOT, unit_named};
use crate::formats::source::Source;
use tiff::decoder::Decoder;
use tiff::tags::Tag;

const GDAL_METADATA: Tag = Tag::Unknown(42112);

/// Keys, and then some of their values.
const MODEL: u16 = 1024;
const RASTER: u16 = 1025;
const SEMI_MAJOR_AXIS: u16 = 2057;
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
const PIXEL_IS_POINT: u16 = 2;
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
pub struct GeoKeys {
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
    pub fn read(tiff: &mut Decoder<Source>) -> Self {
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
            _ if self.short(MODEL) == Some(GEOGRAPHIC) => {
                let radius = self.double(SEMI_MAJOR_AXIS);
                cited.filter(|_| radius.is_none()).or(Some(Crs::geographic(radius)))
            }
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
    pub fn declared(&self, sidecars: Declared, notes: &mut Vec<String>) -> Declared {
        let band_unit = self.band_item("unittype");
        let height_unit = band_unit.and_then(unit_named).or(self.vertical_unit()).or(sidecars.height_unit);
        let crs = self.crs().or(sidecars.crs);
        if height_unit.is_none() && (band_unit.is_some() || self.short(HEIGHT_UNIT).is_some()) {
            notes.push("its unit of height is not known, and is taken as metres (\"amplitude\" scales it)".into());
            return Declared { crs, height_unit: Some(1.0), ..sidecars };
        }
        Declared { crs, height_unit, ..sidecars }
    }

    /// Where the samples lie, if the tags say. A step is negative if the columns run west, or the rows north.
    pub fn georeference(&self, size: [u32; 2], declared: Declared, notes: &mut Vec<String>) -> Option<Georeference> {
        let (step, [west, north]) = match [&self.pixel_scale[..], &self.tiepoint, &self.transformation] {
            [&[east, south, ..], &[column, row, _, x, y, ..], _] => {
                ([east, south], [x - column * east, y + row * south])
            }
            [&[east, south, ..], ..] => ([east, south], [0.0; 2]),
            [.., &[a, b, _, x, c, d, _, y, ..]] => {
                ([libm::hypot(a, c).copysign(a), libm::hypot(b, d).copysign(-d)], [x, y])
            }
            _ => return None,
        };
        let middle = [west + step[0] * f64::from(size[0]) / 2.0, north - step[1] * f64::from(size[1]) / 2.0];
        let code = self.short(PROJECTED_CRS).filter(|&code| code != USER_DEFINED);
        let code = code.or(Declared::from_wkt(&self.text).code).or(declared.code);
        // A tiepoint is a pixel's corner, or else its middle.
        let half = if self.short(RASTER) == Some(PIXEL_IS_POINT) { 0.5 } else { 0.0 };
        let is_tied = !self.tiepoint.is_empty() || !self.transformation.is_empty();
        let exact_middle = is_tied.then_some([middle[0] - half * step[0], middle[1] + half * step[1]]);
        let crs = declared.crs.unwrap_or_else(|| {
            if self.short(MODEL).is_none() && step[1].abs() < 0.01 {
                return Crs::guess(middle, step[1].abs(), notes);
            }
            notes.push("its CRS gives no unit, so its cells are taken as metres (\"extent\" overrides this)".into());
            METRES
        });
        Some(Georeference { crs, middle, step, code, exact_middle })
    }

    /// The scale and offset that turn a sample into its unit. With a vertical CRS, they may be in the pixel scale's Z.
    pub fn scale_and_offset(&self, notes: &mut Vec<String>) -> [f64; 2] {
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
