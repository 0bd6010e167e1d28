//! Tells what a file is: by its signature where it has one, and otherwise by its name.

use crate::formats::source::{self, extension};
use Format::*;
use std::path::Path;

/// This many of a file's first bytes are enough to tell.
pub const START: usize = 512;
pub const KNOWN: &str = "it reads PNG, TIFF, EXR, JPEG, BMP, TGA, .hgt, .asc, .bil, .flt and raw heightmaps";

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Png,
    Tiff,
    Exr,
    /// By its usual extension.
    Picture(&'static str),
    Ascii,
    Srtm,
    Raw,
    /// Raw, and laid out by a `.hdr`.
    Esri,
    /// A world file, perhaps.
    Text,
    Lacking(&'static str),
    /// Lacking too, but GDAL converts it.
    ForGdal(&'static str),
    /// Named as this, but without its signature.
    Damaged(&'static str),
}

/// Each signature, with how far into the file it stands.
const SIGNATURES: [(usize, &[u8], Format); 31] = [
    (0, b"\x89PNG", Png),
    (0, b"II*\0", Tiff),
    (0, b"MM\0*", Tiff),
    (0, b"II+\0", Tiff),
    (0, b"MM\0+", Tiff),
    (0, b"v/1\x01", Exr),
    (0, b"\xFF\xD8\xFF", Picture("jpg")),
    (0, b"BM", Picture("bmp")),
    (0, b"PK\x03\x04", Lacking("a zip archive within an archive (unpack it first)")),
    (0, b"\x1F\x8B\x08", Lacking("a gzip archive within an archive (unpack it first)")),
    (257, b"ustar", Lacking("a tar archive (unpack it first)")),
    (0, b"binterr", ForGdal("a VTP binary terrain (.bt)")),
    (0, b"DSAA", ForGdal("a Surfer grid")),
    (0, b"DSBB", ForGdal("a Surfer grid")),
    (0, b"DSRB", ForGdal("a Surfer grid")),
    (0, b"SQLite format", ForGdal("a GeoPackage or MBTiles file")),
    (0, b"7z\xBC\xAF", Lacking("a 7-Zip archive (unpack it first)")),
    (0, b"GIF8", Lacking("a GIF")),
    (8, b"WEBP", Lacking("a WebP picture")),
    (4, b"ftyp", Lacking("an AVIF or HEIF picture")),
    (4, b"jP  ", ForGdal("a JPEG 2000 picture")),
    (0, b"8BPS", Lacking("a Photoshop document")),
    (0, b"DDS ", Lacking("a DDS texture")),
    (0, b"%PDF", Lacking("a PDF")),
    (0, b"glTF", Lacking("a glTF model")),
    (0, b"CDF", ForGdal("a NetCDF file")),
    (0, b"\x89HDF", ForGdal("an HDF5 or NetCDF file")),
    (0, b"LASF", Lacking("a LAS point cloud")),
    (0, b"EHFA", ForGdal("an ERDAS Imagine file")),
    (0, b"UHL1", ForGdal("a DTED file")),
    (0, b"TERRAGEN", ForGdal("a Terragen terrain")),
];

const XYZ: Format = ForGdal("an XYZ list");
const VRT: Format = ForGdal("a GDAL virtual raster (.vrt)");

const EXTENSIONS: [(&[&str], Format); 18] = [
    (&["raw", "r16", "r32", "r8", "f32"], Raw),
    (&["bil", "bip", "bsq", "flt"], Raw),
    (&["hgt"], Srtm),
    (&["asc"], Ascii),
    (&["tga"], Picture("tga")),
    (&["json"], Text),
    (&["png"], Damaged("a PNG")),
    (&["tif", "tiff"], Damaged("a TIFF")),
    (&["exr"], Damaged("an EXR")),
    (&["jpg", "jpeg"], Damaged("a JPEG")),
    (&["bmp"], Damaged("a BMP")),
    (&["pgm", "ppm", "pfm"], Lacking("a Netpbm picture")),
    (&["xyz"], XYZ),
    (&["dem"], ForGdal("a USGS DEM")),
    (&["sdat", "sgrd"], ForGdal("a SAGA grid")),
    (&["adf"], ForGdal("an ArcInfo grid")),
    (&["rst", "rdc"], ForGdal("an Idrisi raster")),
    (&["vrt"], VRT),
];

impl Format {
    pub fn of(path: &Path, start: &[u8]) -> Self {
        let named =
            EXTENSIONS.iter().find(|(names, _)| names.contains(&extension(path).as_str())).map(|&(_, format)| format);
        // Bare samples could begin with a short signature by chance.
        let shortest = if matches!(named, Some(Raw | Srtm)) { 4 } else { 2 };
        let signed = |&&(at, bytes, _): &&(usize, &[u8], _)| {
            bytes.len() >= shortest && start.get(at..).is_some_and(|rest| rest.starts_with(bytes))
        };
        let text = source::decode(start).unwrap_or_default().trim_start().to_ascii_lowercase();
        let binary = text.contains(|c: char| c.is_ascii_control() && !c.is_ascii_whitespace());
        match (SIGNATURES.iter().find(signed), named) {
            (Some(&(_, _, format)), _) => format,
            _ if ["ncols", "nrows"].iter().any(|key| text.starts_with(key)) => Ascii,
            _ if text.starts_with("<vrtdataset") => VRT,
            (_, Some(format)) => format,
            _ if text.starts_with('<') && !binary => Lacking("an XML file"),
            _ if is_table(&text) => XYZ,
            _ if binary || source::utf16(start).is_some() && !text.contains(['{', '/']) => Raw,
            _ => Text,
        }
    }

    /// What a file is, given the text of any `.hdr` beside it. A name that says "raw" outranks that.
    pub fn beside(self, header: Option<&str>, path: &Path) -> Self {
        let extension = extension(path);
        let (raw_names, _) = EXTENSIONS[0];
        // GTOPO30 calls its files `.dem`.
        let may_be_raw = matches!(self, Raw | Text) || extension == "dem" && self != Tiff;
        match header.filter(|_| may_be_raw && !raw_names.contains(&extension.as_str())) {
            Some(text) if text.starts_with("ENVI") => ForGdal("an ENVI raster"),
            Some(_) => Esri,
            None => self,
        }
    }
}

/// Whether a text's second line is numbers, as in an XYZ list with or without a header.
fn is_table(text: &str) -> bool {
    let line = text.lines().nth(1).unwrap_or_default();
    let mut fields = line.split([' ', '\t', ',', ';']).filter(|field| !field.is_empty());
    !text.contains(['{', '[']) && fields.clone().count() >= 3 && fields.all(|field| field.parse::<f64>().is_ok())
}

/// The command that converts a file which is `ForGdal`.
pub fn gdal_line(path: &Path) -> String {
    let data = if extension(path) == "sgrd" { path.with_extension("sdat") } else { path.into() };
    format!("gdal_translate \"{}\" map.tif converts it", data.file_name().unwrap_or_default().display())
}
