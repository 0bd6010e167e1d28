//! Raw heightmaps, which have no header. A file's length allows only a few sample formats and widths, and ground is
//! smooth in just one of them: in the others, neighbours differ almost as much as samples taken at random.

use super::crs::{DEGREES, Georeference};
use super::mosaic::Mosaic;
use super::samples::{Header, MAX_SIDE, ReadResult, SampleKind};
use crate::formats::source::{Source, extension};
use crate::math::Rng;
use crate::progress::report;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

/// Neighbours in a real map differ by less than this share of what any two samples do.
const SMOOTH: f64 = 0.4;
/// A reading gives way to a less usual one only if that is this much smoother.
const CLEARLY: f64 = 0.75;
/// The longest that a map is guessed to be, for its width.
const OBLONG: u64 = 8;
/// Guesses look at this many bands of the file, each longer than any two rows.
const BANDS: u64 = 12;
const BAND: u64 = 1 << 17;
/// Only a file longer than this can hold rows that need longer bands.
const LONG_FILE: u64 = 4 * 8193 * 8193;
const PROBES: usize = 3000;

#[derive(Clone, Copy)]
pub struct SampleFormat {
    pub name: &'static str,
    bytes: usize,
    holds: SampleKind,
    value: fn(&[u8]) -> f32,
}

/// The most usual first.
#[rustfmt::skip]
pub const SAMPLE_FORMATS: [SampleFormat; 7] = [
    SampleFormat { name: "u16le", bytes: 2, holds: SampleKind::Words, value: |b| u16::from_le_bytes([b[0], b[1]]).into() },
    SampleFormat { name: "u16be", bytes: 2, holds: SampleKind::Words, value: |b| u16::from_be_bytes([b[0], b[1]]).into() },
    SampleFormat { name: "f32le", bytes: 4, holds: SampleKind::Floats, value: |b| f32::from_le_bytes([b[0], b[1], b[2], b[3]]) },
    SampleFormat { name: "f32be", bytes: 4, holds: SampleKind::Floats, value: |b| f32::from_be_bytes([b[0], b[1], b[2], b[3]]) },
    SampleFormat { name: "u8", bytes: 1, holds: SampleKind::Bytes, value: |b| b[0].into() },
    SampleFormat { name: "i16le", bytes: 2, holds: SampleKind::Metres, value: |b| i16::from_le_bytes([b[0], b[1]]).into() },
    SampleFormat { name: "i16be", bytes: 2, holds: SampleKind::Metres, value: |b| i16::from_be_bytes([b[0], b[1]]).into() },
];
/// How far a signed layout stands after its unsigned twin.
const SIGNED: usize = 5;

#[derive(Clone, Copy)]
struct Reading {
    layout: SampleFormat,
    size: [u64; 2],
    roughness: f64,
}

pub async fn read(
    mut file: Source,
    length: u64,
    path: &Path,
    layout: Option<SampleFormat>,
    width: Option<usize>,
    out: &mut Mosaic,
) -> ReadResult<()> {
    let bands = bands(&mut file, length)?;
    let bytes = match extension(path).as_str() {
        "r8" => Some(1),
        "r16" => Some(2),
        "r32" | "f32" => Some(4),
        _ => None,
    };
    let unsigned = SAMPLE_FORMATS[..SIGNED].iter().enumerate();
    let usual = unsigned.filter(|(_, layout)| bytes.is_none_or(|bytes| bytes == layout.bytes)).map(|(n, &layout)| {
        if n < 2 && is_signed(&bands, SAMPLE_FORMATS[n + SIGNED]) { SAMPLE_FORMATS[n + SIGNED] } else { layout }
    });
    let mut readings = Vec::new();
    for layout in layout.map_or_else(|| usual.collect(), |layout| vec![layout]) {
        for size in sizes(length, layout, width) {
            readings.push(Reading { layout, size, roughness: roughness(&bands, layout, size[0] as usize) });
        }
    }
    let Reading { layout: chosen, size, .. } = choose(&readings, length, width)?;
    let mut header = Header::new(size, chosen.holds)?;
    if layout.is_none() || width.is_none() {
        let taken = format!("{}x{} {}", size[0], size[1], chosen.name);
        header.notes.push(format!("taken as {taken} (\"samples\" and \"width\" override this)"));
    }
    fill(file, chosen, header, out).await
}

/// An SRTM tile is a square degree of metres, named for its south-west corner, as in N44W072.
pub async fn srtm(file: Source, length: u64, path: &Path, out: &mut Mosaic) -> ReadResult<()> {
    let side = (length / 2).isqrt();
    if 2 * side * side != length {
        return Err(format!("{length} bytes do not make a square SRTM tile; it may be cut off").into());
    }
    let mut header = Header::new([side; 2], SampleKind::Metres)?;
    let exact_middle = tile_corner(path).map(|corner| corner.map(|degrees| degrees + 0.5));
    let middle = exact_middle.unwrap_or_default();
    if exact_middle.is_none() {
        header.notes.push("its name gives no latitude, so it is taken to lie on the equator".into());
    }
    header.place =
        Some(Georeference { crs: DEGREES, middle, step: [1.0 / (side - 1) as f64; 2], code: None, exact_middle });
    fill(file, SAMPLE_FORMATS[SIGNED + 1], header, out).await
}

/// The longitude and latitude in a tile's name.
fn tile_corner(path: &Path) -> Option<[f64; 2]> {
    let name = path.file_name()?.as_encoded_bytes().to_ascii_uppercase();
    let is_latitude = |letters: &[u8]| matches!(letters, [b'N' | b'S', b'0'..=b'8', b'0'..=b'9', b'E' | b'W']);
    let at = name.windows(4).position(is_latitude)?;
    let degrees = |text: &[u8]| {
        let digits = text[1..].iter().take(3).take_while(|letter| letter.is_ascii_digit());
        let number = digits.fold(0.0, |sum, digit| 10.0 * sum + f64::from(digit - b'0'));
        if matches!(text[0], b'N' | b'E') { number } else { -number }
    };
    Some([degrees(&name[at + 3..]), degrees(&name[at..])])
}

async fn fill(mut file: Source, layout: SampleFormat, header: Header, out: &mut Mosaic) -> ReadResult<()> {
    let [width, depth] = header.size;
    if !out.begin(header)? {
        return Ok(());
    }
    let mut bytes = vec![0; width * layout.bytes];
    file.rewind()?;
    for row in 0..depth {
        report("Reading", row, depth).await;
        file.read_exact(&mut bytes)?;
        out.put(row, bytes.chunks_exact(layout.bytes).map(layout.value).enumerate());
    }
    Ok(())
}

/// The widths and depths that use up the file.
fn sizes(length: u64, layout: SampleFormat, width: Option<usize>) -> Vec<[u64; 2]> {
    let count = length / layout.bytes as u64;
    let widths: Vec<u64> = match width {
        Some(width) => vec![width as u64],
        None => {
            (16..=MAX_SIDE as u64).filter(|across| across * across != count).chain([count.isqrt().max(1)]).collect()
        }
    };
    let sizes = widths.into_iter().map(|across| [across, count / across]);
    let likely = |[across, down]: [u64; 2]| width.is_some() || across.max(down) <= OBLONG * across.min(down);
    sizes.filter(|&size| size[0] * size[1] * layout.bytes as u64 == length && likely(size)).collect()
}

fn choose(readings: &[Reading], length: u64, width: Option<usize>) -> ReadResult<Reading> {
    let smoothest = |a: Reading, b: Reading| if b.roughness < CLEARLY * a.roughness { b } else { a };
    let plain = || readings.iter().copied().filter(|reading| width.is_some() || reading.size[0] == reading.size[1]);
    let first = plain().next();
    let best = plain().reduce(smoothest).filter(|best| best.roughness < SMOOTH);
    let oblong = readings.iter().copied().reduce(smoothest).filter(|oblong| oblong.roughness < SMOOTH);
    // Rough data is taken in the usual way if that fits, and so is a map too small to judge.
    let usual =
        first.filter(|first| first.layout.name == SAMPLE_FORMATS[0].name || plain().count() == 1 && width.is_some());
    let small = first.filter(|first| first.size[0].min(first.size[1]) < 16 && first.roughness.is_finite());
    let chosen = match (best, oblong) {
        (Some(square), Some(oblong)) if oblong.roughness < square.roughness / 3.0 => Some(oblong),
        _ => best.or(oblong).or(usual),
    };
    small.or(chosen).ok_or_else(|| {
        let name = |Reading { layout, size: [across, down], .. }| format!("{across}x{down} {}", layout.name);
        let names = plain().map(name).collect::<Vec<_>>().join(" or ");
        let problem = match width {
            _ if !names.is_empty() => format!("could be {names}, and look like ground in no layout"),
            Some(width) => format!("do not make rows of {width}"),
            None => "do not make a square or any smooth map, and may be cut off".into(),
        };
        format!("{length} bytes {problem}; give \"samples\" and \"width\" in a world file").into()
    })
}

/// Stretches of the file that each begin at a sample.
fn bands(file: &mut Source, length: u64) -> ReadResult<Vec<Vec<u8>>> {
    let band = if length > LONG_FILE { 4 * BAND } else { BAND };
    let (count, each) = if length > BANDS * band { (BANDS, band) } else { (1, length) };
    let mut bands = vec![vec![0; each as usize]; count as usize];
    for (n, band) in (0..).zip(&mut bands) {
        file.seek(SeekFrom::Start((length - each) * (2 * n + 1) / (2 * count) / 4 * 4))?;
        file.read_exact(band)?;
    }
    Ok(bands)
}

/// Whether 16-bit samples pass gently through zero, and never through the middle of the unsigned range.
fn is_signed(bands: &[Vec<u8>], signed: SampleFormat) -> bool {
    let mut gentle = 0;
    let mut sudden = 0;
    for four in bands.iter().flat_map(|band| band.windows(4).step_by(2)) {
        let [a, b] = [four, &four[2..]].map(signed.value);
        // SRTM marks a void with the lowest number. Black beside white would be 0 beside -1.
        let void = a.min(b) == -32768.0 && a.max(b) < 9000.0;
        gentle += usize::from(a * b < 0.0 && (a - b).abs() < 500.0 || void && a.max(b) > -500.0);
        sudden += usize::from(!void && a.abs().max(b.abs()) > 11_000.0);
    }
    gentle > 0 && sudden == 0
}

/// How much neighbours differ, across or down, as a share of how much any two samples do.
fn roughness(bands: &[Vec<u8>], layout: SampleFormat, width: usize) -> f64 {
    let mut rng = Rng(1);
    let mut across = 0.0;
    let mut down = 0.0;
    let mut apart = 0.0;
    let mut absurd = 0;
    let mut last = None;
    for _ in 0..PROBES {
        let band = &bands[usize::from(rng.below(bands.len() as u8))];
        let Some(count) = (band.len() / layout.bytes).checked_sub(width).filter(|&count| count > 0) else { break };
        let at = rng.bits() as usize % count;
        let values = [at, at + 1, at + width].map(|at| f64::from((layout.value)(&band[at * layout.bytes..])));
        // Other data read as floats gives huge and tiny numbers. Voids are NaN or far below zero.
        let void = |v: &f64| v.is_nan() || *v <= -9999.0;
        absurd += usize::from(values.iter().any(|v| *v > 1e5 || *v != 0.0 && v.abs() < 1e-20));
        if values.iter().any(|v| void(v) || *v > 1e5) {
            continue;
        }
        across += (values[0] - values[1]).abs();
        down += (values[0] - values[2]).abs();
        apart += (values[0] - last.replace(values[0]).unwrap_or(values[0])).abs();
    }
    if absurd > PROBES / 20 || last.is_none() && layout.holds == SampleKind::Floats {
        f64::INFINITY
    } else if apart == 0.0 {
        0.0
    } else {
        f64::max(across, down) / apart
    }
}
