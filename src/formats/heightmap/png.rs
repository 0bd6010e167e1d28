//! PNG, by the `png` crate. Any depth and colour type is read, interlaced or not, a row at a time.

use super::mosaic::Mosaic;
use super::samples::{Header, ReadResult, SampleKind, luma, pack};
use super::sidecars::Sidecars;
use crate::formats::source::Source;
use crate::progress::report;
use png::{BitDepth, ColorType, DecodingError};
use std::io::{self, Read};

/// Each pass's first column and row, and its steps across and down.
const WHOLE: &[[usize; 4]] = &[[0, 0, 1, 1]];
const ADAM7: &[[usize; 4]] =
    &[[0, 0, 8, 8], [4, 0, 8, 8], [0, 4, 4, 8], [2, 0, 4, 4], [0, 2, 2, 4], [1, 0, 2, 2], [0, 1, 1, 2]];

fn explain(error: DecodingError) -> String {
    match error {
        DecodingError::IoError(cause) if cause.kind() == io::ErrorKind::UnexpectedEof => "the file is cut off".into(),
        DecodingError::IoError(cause) => cause.to_string(),
        other => format!("it is damaged: {other}"),
    }
}

pub async fn read(file: Source, sidecars: &Sidecars, out: &mut Mosaic) -> ReadResult<()> {
    // A file that lacks only its end marker is whole, so it is given one.
    let mut decoder = png::Decoder::new(file.chain(&b"\0\0\0\0IEND"[..]));
    // Palettes and depths under 8 bits come out as whole bytes.
    decoder.set_transformations(png::Transformations::EXPAND);
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    let info = decoder.read_header_info().map_err(explain)?;
    let passes = if info.interlaced { ADAM7 } else { WHOLE };
    let is_grey = matches!(info.color_type, ColorType::Grayscale | ColorType::GrayscaleAlpha);
    let holds = match info.bit_depth {
        BitDepth::Sixteen => SampleKind::Words,
        _ if is_grey => SampleKind::Bytes,
        _ => SampleKind::Colors,
    };
    let mut header = Header::new([info.width.into(), info.height.into()], holds)?;
    let [width, depth] = header.size;
    sidecars.place(&mut header);
    // A plain picture's alpha is ignored.
    let is_survey = header.place.is_some() && is_grey;
    if !out.begin(header)? {
        return Ok(());
    }
    let value = |pixel: &[u8]| {
        let word = |channel: usize| u32::from(u16::from_be_bytes([pixel[2 * channel], pixel[2 * channel + 1]]));
        match holds {
            SampleKind::Words if is_grey => word(0) as f32,
            SampleKind::Words => luma([0, 1, 2].map(word)) as f32,
            SampleKind::Colors => pack(pixel),
            _ => pixel[0].into(),
        }
    };

    let mut reader = decoder.read_info().map_err(explain)?;
    let pixel_bytes = reader.output_line_size(1);
    let has_voids = is_survey && reader.output_color_type().0 == ColorType::GrayscaleAlpha;
    let is_seen = |(_, pixel): &(usize, &[u8])| !has_voids || pixel[pixel_bytes / 2..].iter().any(|&byte| byte > 0);
    let mut done = 0;
    for &[first_column, first_row, across, down] in passes {
        if first_column >= width {
            continue;
        }
        for j in (first_row..depth).step_by(down) {
            report("Reading", done, width * depth).await;
            let row = reader.next_row().map_err(explain)?.ok_or("it is damaged: it has too few rows")?;
            let columns = (first_column..width).step_by(across);
            done += columns.len();
            let pixels = columns.zip(row.data().chunks_exact(pixel_bytes)).filter(is_seen);
            out.put(j, pixels.map(|(column, pixel)| (column, value(pixel))));
        }
    }
    // Reading on checks the last pixels' checksum.
    reader.next_row().map_err(explain)?;
    Ok(())
}

/// One byte a pixel is grey, two are 16-bit grey, three are red, green and blue, and four add alpha.
pub fn write(out: &mut dyn io::Write, size: [u32; 2], bytes: &[u8], note: Option<[&str; 2]>) -> io::Result<()> {
    let pixel_bytes = bytes.len() / (size[0] as usize * size[1] as usize);
    let mut encoder = png::Encoder::new(out, size[0], size[1]);
    encoder.set_color([ColorType::Grayscale, ColorType::Rgb, ColorType::Rgba][pixel_bytes.saturating_sub(2)]);
    encoder.set_depth(if pixel_bytes == 2 { BitDepth::Sixteen } else { BitDepth::Eight });
    encoder.set_adaptive_filter(png::AdaptiveFilterType::Adaptive);
    if let Some([keyword, text]) = note {
        encoder.add_text_chunk(keyword.into(), text.into())?;
    }
    let mut writer = encoder.write_header()?;
    writer.write_image_data(bytes)?;
    Ok(writer.finish()?)
}

/// A keyword's text, from any sort of chunk. Editors move it past the pixels, where it is sought only in
/// what could be a screenshot.
pub fn text(file: Source, keyword: &str) -> Option<String> {
    const LONGEST: usize = 1 << 12;
    let mut decoder = png::Decoder::new(file.chain(&[][..]));
    decoder.set_ignore_iccp_chunk(true);
    let mut reader = decoder.read_info().ok()?;
    let png::Info { width, height, color_type, bit_depth, .. } = *reader.info();
    if width.max(height) <= 8192 && (color_type, bit_depth) != (ColorType::Grayscale, BitDepth::Sixteen) {
        _ = reader.finish();
    }
    let info = reader.info();
    if let Some(chunk) = info.uncompressed_latin1_text.iter().find(|chunk| chunk.keyword == keyword) {
        return Some(chunk.text.clone());
    }
    if let Some(mut chunk) = info.compressed_latin1_text.iter().find(|chunk| chunk.keyword == keyword).cloned() {
        return Some(chunk.decompress_text_with_limit(LONGEST).and_then(|()| chunk.get_text()).unwrap_or_default());
    }
    let mut chunk = info.utf8_text.iter().find(|chunk| chunk.keyword == keyword)?.clone();
    Some(chunk.decompress_text_with_limit(LONGEST).and_then(|()| chunk.get_text()).unwrap_or_default())
}
