//! Images that the `exr` and `image` crates read, on a desktop: one channel of an OpenEXR's first layer, and JPEG, BMP
//! and TGA. Alpha is ignored.

use super::mosaic::Mosaic;
use super::samples::{Header, ReadResult, SampleKind, pack};
use super::sidecars::Sidecars;
use crate::formats::grid::MAX_SIZE;
use crate::formats::source::Source;
use crate::progress::report;
use exr::block::reader::ChunksReader;
use exr::meta::attribute::SampleType;
use image::io::Reader;
use std::io::Seek;

/// The channel to read is the first of these that there is, or else the first of all.
const CHANNELS: [&str; 4] = ["Y", "R", "Z", "G"];

pub async fn read_exr(file: Source, out: &mut Mosaic) -> ReadResult<()> {
    let reader = exr::block::read(file, false)?;
    let header = reader.headers().first().ok_or("it has no layers")?;
    let channels = header.channels.clone();
    let named = |name: &&str| channels.list.iter().position(|channel| channel.name == **name);
    let channel = CHANNELS.iter().find_map(named).unwrap_or(0);
    let sort = channels.list.get(channel).ok_or("it has no channels")?.sample_type;
    let size = [header.layer_size.width(), header.layer_size.height()];
    if !out.begin(Header::new(size.map(|side| side as u64), SampleKind::Floats)?)? {
        return Ok(());
    }
    let chunks = reader.filter_chunks(false, |_, _, block| block.layer == 0 && block.level == exr::math::Vec2(0, 0))?;
    let count = chunks.expected_chunk_count();
    let sample = |bytes: &[u8]| match (sort, bytes) {
        (SampleType::F16, &[a, b]) => half::f16::from_ne_bytes([a, b]).to_f32(),
        (SampleType::F32, &[a, b, c, d]) => f32::from_ne_bytes([a, b, c, d]),
        (SampleType::U32, &[a, b, c, d]) => u32::from_ne_bytes([a, b, c, d]) as f32,
        _ => f32::NAN,
    };
    let mut filled = 0;
    for (done, block) in chunks.sequential_decompressor(false).enumerate() {
        report("Reading", done, count).await;
        for line in block?.lines(&channels).filter(|line| line.location.channel == channel) {
            let at = line.location.position;
            if at.y() < size[1] {
                let samples = (at.x()..size[0]).zip(line.value.chunks_exact(sort.bytes_per_sample()).map(sample));
                filled += samples.len();
                out.put(at.y(), samples);
            }
        }
    }
    if filled != size[0] * size[1] {
        return Err("some of its rows are missing".into());
    }
    Ok(())
}

pub fn read_picture(mut file: Source, extension: &str, sidecars: &Sidecars, out: &mut Mosaic) -> ReadResult<()> {
    let format = image::ImageFormat::from_extension(extension).ok_or("its format is unknown")?;
    let (width, rows) = Reader::with_format(&mut file, format).into_dimensions()?;
    // A grey is the same as a colour with three equal channels.
    let mut header = Header::new([width.into(), rows.into()], SampleKind::Colors)?;
    // These formats are decoded whole.
    if u64::from(width) * u64::from(rows) > (MAX_SIZE * MAX_SIZE) as u64 {
        return Err(format!("it is {width}x{rows}; save a picture of that size as a PNG or a TIFF").into());
    }
    sidecars.place(&mut header);
    if !out.begin(header)? {
        return Ok(());
    }
    file.rewind()?;
    let picture = Reader::with_format(file, format).decode()?;
    let channels = usize::from(picture.color().channel_count());
    if usize::from(picture.color().bytes_per_pixel()) != channels {
        return Err("it has over 8 bits a channel; save it as a PNG".into());
    }
    let color = |pixel: &[u8]| if channels < 3 { pack(&[pixel[0]; 3]) } else { pack(pixel) };
    for (row, bytes) in picture.as_bytes().chunks_exact(width as usize * channels).take(rows as usize).enumerate() {
        out.put(row, bytes.chunks_exact(channels).map(color).enumerate());
    }
    Ok(())
}
