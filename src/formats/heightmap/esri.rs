//! ESRI's grids, north row first: ASCII (`.asc`), and the raw formats that a `.hdr` lays out (`.bil`, `.bip`, `.bsq`,
//! `.flt`).

use super::crs::value_of;
use super::mosaic::Mosaic;
use super::samples::{Header, ReadResult, SampleKind};
use super::sidecars::Sidecars;
use crate::error::quote;
use crate::formats::source::{Source, extension};
use crate::progress::report;
use std::io::{BufReader, Bytes, Read, Seek, SeekFrom};
use std::path::Path;

const LONGEST_WORD: usize = 400;

struct Tokenizer {
    bytes: Bytes<BufReader<Source>>,
    word: String,
}

impl Tokenizer {
    /// Moves to the next word, which is empty at the end of the file. Byte-order marks and the zeros of
    /// UTF-16 are passed over, and a decimal comma is a point.
    fn advance(&mut self) -> ReadResult<()> {
        self.word.clear();
        while self.word.len() <= LONGEST_WORD
            && let Some(byte) = self.bytes.next().transpose()?
        {
            match byte {
                b',' => self.word.push('.'),
                b'!'..=b'~' => self.word.push(byte.to_ascii_lowercase().into()),
                0 | 0xBB | 0xBF | 0xEF | 0xFE | 0xFF => {}
                b'\t'..=b'\r' | b' ' | 0x1A if self.word.is_empty() => {}
                b'\t'..=b'\r' | b' ' | 0x1A => break,
                _ => self.word.push('?'),
            }
        }
        Ok(())
    }

    fn number(&mut self) -> ReadResult<f64> {
        let number = self.word.parse().map_err(|_| match self.word.as_str() {
            "" => "the file is cut off".into(),
            word => format!("{} is not a number", quote(word)),
        })?;
        self.advance().map(|()| number)
    }
}

/// Reads a few keys with their numbers, and then metres.
pub async fn read_ascii(file: Source, length: u64, sidecars: &Sidecars, out: &mut Mosaic) -> ReadResult<()> {
    let mut words = Tokenizer { bytes: BufReader::new(file).bytes(), word: String::new() };
    let mut keys = Vec::new();
    words.advance()?;
    while words.word.starts_with(char::is_alphabetic) && words.word.parse::<f64>().is_err() && keys.len() < 12 {
        let key = words.word.clone();
        words.advance()?;
        keys.push((key, words.number()?));
    }
    let given = |key: &str| keys.iter().find(|(name, _)| name.starts_with(key)).map(|&(_, number)| number);
    let needed = |key: &str| given(key).ok_or_else(|| format!("an ESRI ASCII grid must give {key}"));
    let [columns, rows] = [needed("ncols")?, needed("nrows")?];
    let cell =
        [given("dx").map_or_else(|| needed("cellsize"), Ok)?, given("dy").map_or_else(|| needed("cellsize"), Ok)?];
    let mut header = Header::new([columns as u64, rows as u64], SampleKind::Metres)?;
    if 2.0 * columns * rows > length as f64 {
        return Err("the file is cut off".into());
    }
    let [width, depth] = header.size;
    let [west, south] = ["xll", "yll"].map(|key| given(key).unwrap_or(f64::MAX));
    sidecars.place_at([west + cell[0] * columns / 2.0, south + cell[1] * rows / 2.0], cell, &mut header);
    if let (Some(place), Some(_)) = (&mut header.place, given("xllcenter")) {
        place.exact_middle = Some([0, 1].map(|axis| place.middle[axis] - place.step[axis] / 2.0));
    }
    if !out.begin(header)? {
        return Ok(());
    }
    let void = given("nodata");
    let mut line = vec![0.0; width];
    for row in 0..depth {
        report("Reading", row, depth).await;
        for cell in &mut line {
            let height = words.number()?;
            *cell = if Some(height) == void { f32::NAN } else { height as f32 };
        }
        out.put(row, line.iter().copied().enumerate());
    }
    if !words.word.is_empty() {
        return Err(format!("it holds more than {columns}x{rows} numbers").into());
    }
    Ok(())
}

/// Reads the first band of a raw file, as its `.hdr` lays it out. What that leaves out has GDAL's default.
pub async fn read_binary(mut file: Source, path: &Path, sidecars: &Sidecars, out: &mut Mosaic) -> ReadResult<()> {
    let text = sidecars.esri_header.as_deref().unwrap_or_default().to_ascii_lowercase();
    let word = |key: &str| value_of(&text, key);
    let given = |key: &str| {
        let parse = |word: &str| {
            word.replace(',', ".").parse::<f64>().map_err(|_| format!("its .hdr gives {key} as {}", quote(word)))
        };
        word(key).map(parse).transpose()
    };
    let needed = |key: &str| given(key)?.ok_or_else(|| format!("its .hdr must give {key}"));
    let mut header = Header::new([needed("ncols")? as u64, needed("nrows")? as u64], SampleKind::Metres)?;
    let [columns, rows] = header.size;

    let own = extension(path);
    let nodata = given("nodata")?.or(given("nodata_value")?);
    let is_float = word("pixeltype").map_or(own == "flt", |kind| kind.starts_with('f'));
    let is_signed = word("pixeltype").map_or(nodata.is_some_and(|void| void < 0.0), |kind| kind.starts_with('s'));
    let is_little_endian = word("byteorder").is_some_and(|order| order.starts_with(['i', 'l']));
    let bands = given("nbands")?.unwrap_or(1.0).clamp(1.0, 64.0) as usize;
    let skip = given("skipbytes")?.unwrap_or(0.0) as u64;
    let length = file.seek(SeekFrom::End(0))?;
    let bytes = match given("nbits")? {
        Some(bits) => bits as usize / 8,
        None => (length.saturating_sub(skip) / (columns as u64 * rows as u64 * bands as u64)) as usize,
    };
    if !matches!((is_float, bytes), (false, 1 | 2 | 4) | (true, 4 | 8)) {
        return Err("its .hdr must give 8, 16 or 32 bits of whole numbers, or 32 or 64 of floats".into());
    }
    let layout = word("layout").unwrap_or(&own);
    let pixel_bytes = if layout == "bip" { bands * bytes } else { bytes };
    let packed_row = columns * bytes * if layout == "bsq" { 1 } else { bands };
    let row_bytes = given("totalrowbytes")?.map_or(packed_row as u64, |count| count as u64);
    if skip.saturating_add(row_bytes.saturating_mul(rows as u64 - 1)) >= length {
        return Err("the file is cut off".into());
    }

    if let (Some(east), Some(south)) = (given("xdim")?.or(given("cellsize")?), given("ydim")?.or(given("cellsize")?)) {
        let half = [east * (columns - 1) as f64 / 2.0, south * (rows - 1) as f64 / 2.0];
        let west = given("ulxmap")?.or(given("xllcenter")?).or(given("xllcorner")?.map(|x| x + east / 2.0));
        let lowest = given("yllcenter")?.or(given("yllcorner")?.map(|y| y + south / 2.0));
        let north = given("ulymap")?.map(|y| y - half[1]).or(lowest.map(|y| y + half[1]));
        sidecars.place_at([west.unwrap_or(0.0) + half[0], north.unwrap_or(0.0)], [east, south], &mut header);
    }
    sidecars.place(&mut header);
    if !out.begin(header)? {
        return Ok(());
    }
    let sample = |pixel: &[u8]| {
        let mut digits = pixel[..bytes].iter();
        let append = |sum: u64, &byte: &u8| sum << 8 | u64::from(byte);
        let bits = if is_little_endian { digits.by_ref().rfold(0, append) } else { digits.fold(0, append) };
        let unused = 64 - 8 * bytes;
        let number = match bytes {
            4 if is_float => f32::from_bits(bits as u32),
            8 => f64::from_bits(bits) as f32,
            _ if is_signed => ((bits << unused) as i64 >> unused) as f32,
            _ => bits as f32,
        };
        if Some(number) == nodata.map(|void| void as f32) { f32::NAN } else { number }
    };
    let mut line = vec![0; columns * pixel_bytes];
    for row in 0..rows {
        report("Reading", row, rows).await;
        file.seek(SeekFrom::Start(skip + row as u64 * row_bytes))?;
        file.read_exact(&mut line)?;
        out.put(row, line.chunks_exact(pixel_bytes).map(sample).enumerate());
    }
    Ok(())
}
