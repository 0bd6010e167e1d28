//! The small text files that lie beside a heightmap and describe it: a `.prj` for its CRS, a world file such as `.tfw`
//! for its place, a `.hdr` for the layout of ESRI's raw formats, and GDAL's `.aux.xml` for nearly anything.

use super::crs::{Crs, Declared, Georeference, unit_named};
use super::input::MapFile;
use super::samples::{Band, Header, ReadResult};
use crate::error::quote;
use crate::formats::source::{self, extension};

/// In bytes. An `.aux.xml` may hold a histogram.
const MAX_BYTES: usize = 1 << 20;

#[derive(Default)]
pub struct Sidecars {
    pub declared: Declared,
    pub band: Band,
    pub esri_header: Option<String>,
    /// Six numbers: the steps east and north along a row, those down a column, and the middle of the first pixel.
    world_file: Option<[f64; 6]>,
}

impl Sidecars {
    pub fn of(input: &MapFile) -> ReadResult<Self> {
        let own = extension(&input.name);
        let text = |end: &str| source::decode(&input.sidecar(end, MAX_BYTES)?).ok();
        let aux = text(&format!("{own}.aux.xml")).unwrap_or_default().replace("&quot;", "\"");
        let band = aux.split("<PAMRasterBand").skip(1).find(|band| band.contains("band=\"1\"")).unwrap_or_default();
        let number = |name: &str| {
            let parse = |text: &str| text.parse().map_err(|_| format!("its .aux.xml gives {name} as {}", quote(text)));
            element(band, name).map(parse).transpose()
        };
        let [nodata, scale, offset]: [Option<f64>; 3] = [number("NoDataValue")?, number("Scale")?, number("Offset")?];
        let scale_and_offset = scale.or(offset).map(|_| [scale.unwrap_or(1.0), offset.unwrap_or(0.0)]);
        let crs = text("prj").unwrap_or(aux.clone());
        let mut declared = Declared::from_arcinfo(&crs).unwrap_or_else(|| Declared::from_wkt(&crs));
        declared.height_unit = element(band, "UnitType").and_then(unit_named).or(declared.height_unit);
        // A world file's extension is the first and last letters of its image's, or all of them, and a "w".
        let short: String = own.chars().take(1).chain(own.chars().last()).chain(['w']).collect();
        let found = [short, format!("{own}w"), "wld".into()].into_iter().find_map(|end| Some((text(&end)?, end)));
        let six_numbers = |(text, end): (String, String)| {
            let numbers =
                text.replace(',', ".").split_whitespace().map_while(|word| word.parse().ok()).collect::<Vec<_>>();
            numbers.first_chunk().copied().ok_or_else(|| format!("its .{end} file does not begin with six numbers"))
        };
        // GDAL's geotransform has the same numbers in another order, from the first pixel's corner.
        let transform =
            element(&aux, "GeoTransform").map(|list| six_numbers((list.replace(',', " "), "aux.xml".into())));
        let transform =
            transform.transpose()?.map(|[x, a, b, y, d, e]| [a, d, b, e, x + (a + b) / 2.0, y + (d + e) / 2.0]);
        Ok(Self {
            declared,
            band: Band { nodata: nodata.map(|void| void as f32), scale_and_offset },
            esri_header: text("hdr"),
            world_file: found.map(six_numbers).transpose()?.or(transform),
        })
    }

    /// Gives a place to a map whose own file has none.
    pub fn place(&self, header: &mut Header) {
        let (None, Some([a, d, b, e, x, y])) = (header.place, self.world_file) else { return };
        let step = [libm::hypot(a, d).copysign(a), libm::hypot(b, e).copysign(-e)];
        let [across, down] = header.size.map(|side| (side - 1) as f64 / 2.0);
        self.place_at([x + across * step[0], y - down * step[1]], step, header);
    }

    /// Places a map whose own file has coordinates, but no CRS or unit of height.
    pub fn place_at(&self, middle: [f64; 2], step: [f64; 2], header: &mut Header) {
        let unit = if self.declared.in_seconds { 3600.0 } else { 1.0 };
        let [middle, step] = [middle, step].map(|pair| pair.map(|number| number / unit));
        let crs = self.declared.crs.unwrap_or_else(|| Crs::guess(middle, step[1].abs(), &mut header.notes));
        header.place = Some(Georeference { crs, middle, step, code: self.declared.code, exact_middle: Some(middle) });
        header.declared = Some(self.declared);
    }
}

/// The text of the first XML element of a name.
fn element<'a>(xml: &'a str, name: &str) -> Option<&'a str> {
    let (_, rest) = xml.split_once(&format!("<{name}"))?;
    Some(rest.split_once('>')?.1.split_once('<')?.0.trim())
}
