//! PNG of any depth and colour type and, on a desktop, JPEG, BMP and TGA. Alpha is ignored.

use super::samples::{Holds, Outcome, Samples, luma, pack};
use crate::world::{file::source::Source, progress::report};

fn holds(channels: usize, wide: bool) -> Holds {
    match (wide, channels) {
        (true, _) => Holds::Words,
        (_, ..3) => Holds::Bytes,
        _ => Holds::Colors,
    }
}

/// Fills cells from pixels whose channels are bytes or, if `wide`, big-endian words.
fn unpack(cells: &mut [f32], bytes: &[u8], channels: usize, wide: bool) {
    for (cell, pixel) in cells.iter_mut().zip(bytes.chunks_exact(channels << u8::from(wide))) {
        let word = |channel: usize| u32::from(u16::from_be_bytes([pixel[2 * channel], pixel[2 * channel + 1]]));
        *cell = match (wide, channels) {
            (true, ..3) => word(0) as f32,
            (true, _) => luma([0, 1, 2].map(word)) as f32,
            (_, ..3) => pixel[0].into(),
            _ => pack(pixel),
        };
    }
}

pub async fn png(file: Source) -> Outcome<Samples> {
    let mut decoder = png::Decoder::new(file);
    decoder.set_transformations(png::Transformations::EXPAND);
    let mut reader = decoder.read_info()?;
    let (color, depth) = reader.output_color_type();
    let (channels, wide) = (color.samples(), depth == png::BitDepth::Sixteen);
    let (width, rows) = reader.info().size();
    let mut samples = Samples::new([width.into(), rows.into()], holds(channels, wide))?;
    if reader.info().interlaced {
        let mut bytes = vec![0; reader.output_buffer_size()];
        reader.next_frame(&mut bytes)?;
        unpack(&mut samples.grid.cells, &bytes, channels, wide);
        return Ok(samples);
    }
    for (done, cells) in samples.grid.rows() {
        report("Reading", done, rows as usize).await;
        unpack(cells, reader.next_row()?.ok_or("the file is cut off")?.data(), channels, wide);
    }
    // The checksum of the last rows comes after them.
    reader.next_row()?;
    Ok(samples)
}

#[cfg(not(target_arch = "wasm32"))]
pub fn other(mut file: Source, extension: &str) -> Outcome<Samples> {
    use image::io::Reader;
    use std::io::Seek;
    let format = image::ImageFormat::from_extension(extension).ok_or("its format is unknown")?;
    let (width, rows) = Reader::with_format(&mut file, format).into_dimensions()?;
    super::samples::within_limit([width.into(), rows.into()])?;
    file.rewind()?;
    let picture = Reader::with_format(file, format).decode()?;
    let channels = usize::from(picture.color().channel_count());
    if usize::from(picture.color().bytes_per_pixel()) != channels {
        return Err("it has over 8 bits a channel; save it as a PNG".into());
    }
    let mut samples = Samples::new([width.into(), rows.into()], holds(channels, false))?;
    unpack(&mut samples.grid.cells, picture.as_bytes(), channels, false);
    Ok(samples)
}
