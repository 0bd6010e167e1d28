//! TIFF and GeoTIFF, in strips or tiles. Of several bands that are not colours, the first is read.

use super::geokeys::GeoKeys;
use super::input::MapFile;
use super::mosaic::Mosaic;
use super::samples::{Header, MAX_SIDE, ReadResult, SampleKind, luma, pack};
use super::sidecars::Sidecars;
use crate::formats::grid::MAX_SIZE;
use crate::formats::source::{self, Source};
use crate::progress::report;
use flate2::read::ZlibDecoder;
use std::io::Read;
use tiff::TiffError;
use tiff::decoder::{ChunkType, Decoder, DecodingResult, Limits};
use tiff::tags::Tag;

/// The values of tags.
const RGB: u16 = 2;
const MASK: u32 = 4;
const ALPHAS: [u16; 2] = [1, 2];
const PLANAR: u16 = 2;
const UNSIGNED: u16 = 1;
const FLOAT: u16 = 3;
/// A strip or tile is decoded whole. Beside the largest map, one of this many bytes still fits in 600 MB.
const LARGEST_STRIP: usize = 4 * MAX_SIZE * MAX_SIZE;
const LARGEST_STRIP_WHEN_SHRINKING: usize = 240_000_000;
const LARGEST_MASK_FILE: usize = 1 << 26;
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

pub async fn read(file: Source, input: &MapFile, sidecars: &Sidecars, out: &mut Mosaic) -> ReadResult<()> {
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
    header.place = keys.georeference([width, rows], declared, &mut header.notes);
    let is_tagged = header.place.is_some();
    // It is applied here, before the unit.
    let aux = std::mem::take(&mut out.band);
    header.holds = match (first(&mut tiff, Tag::SampleFormat, UNSIGNED), bits) {
        (UNSIGNED, 8) if colored => SampleKind::Colors,
        _ if aux.scale_and_offset.is_some() => SampleKind::Metres,
        (UNSIGNED, 8) if !is_tagged || out.has_range => SampleKind::Bytes,
        (UNSIGNED, 16) if colored || !is_tagged => SampleKind::Words,
        (FLOAT, _) if !is_tagged => SampleKind::Floats,
        _ => SampleKind::Metres,
    };
    let [mut scale, mut offset] = [1.0, 0.0];
    if header.holds == SampleKind::Metres {
        let unit = declared.height_unit(&mut header.notes);
        let given = aux.scale_and_offset.unwrap_or_else(|| keys.scale_and_offset(&mut header.notes));
        [scale, offset] = given.map(|number| number * unit);
    }
    sidecars.place(&mut header);
    if header.holds == SampleKind::Metres {
        // Its unit has been dealt with.
        header.declared = None;
    }
    // A plain picture's alpha is ignored.
    let has_voids = header.place.is_some() && !colored;
    if !out.begin(header)? {
        return Ok(());
    }

    let nodata = tiff.get_tag_ascii_string(Tag::GdalNodata).ok().and_then(|text| text.trim().parse::<f64>().ok());
    let nodata = aux.nodata.or(nodata.map(|number| number as f32));
    let mut mask = read_mask(&mut tiff, [width, rows], true)?;
    tiff.seek_to_image(0)?;
    if let Some(bytes) = input.sidecar(&format!("{}.msk", source::extension(&input.name)), LARGEST_MASK_FILE) {
        mask = read_mask(&mut Decoder::new(source::in_memory(bytes))?, [width, rows], false)?;
    }
    let extras = tiff.get_tag_u16_vec(Tag::ExtraSamples).unwrap_or_default();
    let samples = usize::from(first(&mut tiff, Tag::SamplesPerPixel, 1));
    let first_extra = samples.saturating_sub(extras.len());
    let alpha = extras.iter().position(|extra| has_voids && ALPHAS.contains(extra)).map(|n| first_extra + n);
    let is_planar = first(&mut tiff, Tag::PlanarConfiguration, 1) == PLANAR;
    let lengths = if tiff.get_chunk_type() == ChunkType::Tile { Tag::TileByteCounts } else { Tag::StripByteCounts };
    let lengths = tiff.get_tag_u64_vec(lengths)?;
    let (across, down) = tiff.chunk_dimensions();
    let columns = width.div_ceil(across.max(1));
    // The bands that are stored together, and those of them that `tiff` gives.
    let [stored, bands] = if is_planar { [1; 2] } else { [samples, tiff.colortype()?.num_samples().into()] };
    let row_length = across as usize * stored;
    let count = columns * rows.div_ceil(down.max(1));
    for chunk in 0..count {
        report("Reading", chunk as usize, count as usize).await;
        // A sparse file leaves out the tiles that are all void.
        if lengths.get(chunk as usize) == Some(&0) {
            continue;
        }
        let data = read_chunk(&mut tiff, chunk, row_length * usize::from(bits / 8))?;
        let (filled_across, filled_down) = tiff.chunk_data_dimensions(chunk);
        let (length, number) = numbers(&data);
        if length < row_length * filled_down as usize || colored && bands < 3 {
            return Err("a strip or tile is too short".into());
        }
        let sample = |at: usize| match &data {
            DecodingResult::U8(bytes) if colored => pack(&bytes[at..]),
            DecodingResult::U16(words) if colored => luma([0, 1, 2].map(|n| words[at + n].into())) as f32,
            _ if Some(number(at) as f32) == nodata => f32::NAN,
            _ => (number(at) * scale + offset) as f32,
        };
        let plane = alpha.filter(|_| is_planar).map(|band| chunk + count * band as u32);
        let plane = plane.map(|chunk| read_chunk(&mut tiff, chunk, row_length * usize::from(bits / 8))).transpose()?;
        let plane = plane.as_ref().map(numbers);
        let is_clear = |at: usize| match (&plane, alpha) {
            (Some((length, alpha)), _) => at < *length && alpha(at) == 0.0,
            (_, band) => band.is_some_and(|band| band < bands && number(at + band) == 0.0),
        };
        let [west, north] = [chunk % columns * across, chunk / columns * down].map(|at| at as usize);
        for row in 0..filled_down as usize {
            let is_masked = |at: usize| mask.get(at / 8).is_some_and(|byte| byte >> (at % 8) & 1 == 0);
            let pixels = (0..filled_across as usize).map(|n| (west + n, row * row_length + n * bands));
            let seen =
                pixels.filter(|&(column, at)| !is_clear(at) && !is_masked((north + row) * width as usize + column));
            out.put(north + row, seen.map(|(column, at)| (column, sample(at))));
        }
    }
    Ok(())
}

/// Keeps a tile's padding, so that it is decoded in one call. Row by row, `tiff` 0.11.3 refuses the end of sound LZW.
fn read_chunk(tiff: &mut Decoder<Source>, chunk: u32, row_bytes: usize) -> ReadResult<DecodingResult> {
    let mut data = DecodingResult::U8(Vec::new());
    match tiff.read_chunk_to_buffer(&mut data, chunk, row_bytes) {
        Err(TiffError::LimitsExceeded) => Err(format!("its strips are too large to hold; {RETILE}").into()),
        read => Ok(read.map(|()| data)?),
    }
}

/// A bit for each sample, which is 0 for a void, or nothing if there is no mask. One that `is_internal` follows the
/// first image. `tiff` does not decode masks.
fn read_mask(tiff: &mut Decoder<Source>, [width, rows]: [u32; 2], is_internal: bool) -> ReadResult<Vec<u8>> {
    let mut is_mask = !is_internal;
    while !is_mask && tiff.more_images() && tiff.next_image().is_ok() {
        is_mask = tiff.get_tag_u32(Tag::NewSubfileType).ok() == Some(MASK);
    }
    if !is_mask || tiff.dimensions()? != (width, rows) {
        return Ok(Vec::new());
    }
    let [bits, compression] = [Tag::BitsPerSample, Tag::Compression].map(|tag| usize::from(first(tiff, tag, 1)));
    if !matches!((bits, compression), (1 | 8, 1 | 8 | 32946)) || first(tiff, Tag::Predictor, 1) != 1 {
        return Err(format!("its mask is of an unusual sort; {RETILE}").into());
    }
    let is_tiled = tiff.get_chunk_type() == ChunkType::Tile;
    let offsets = tiff.get_tag_u64_vec(if is_tiled { Tag::TileOffsets } else { Tag::StripOffsets })?;
    let (across, down) = tiff.chunk_dimensions();
    let [width, rows, across, down] = [width, rows, across.clamp(1, MAX_SIDE as u32), down.max(1)].map(|n| n as usize);
    let columns = width.div_ceil(across);
    let mut mask = vec![0; (width * rows).div_ceil(8)];
    let mut line = vec![0; (across * bits).div_ceil(8)];
    // A sparse file leaves out the tiles that are all void.
    for (chunk, offset) in offsets.into_iter().enumerate().filter(|&(_, offset)| offset > 0) {
        tiff.goto_offset_u64(offset)?;
        let file = tiff.inner();
        let mut stream: Box<dyn Read> =
            if compression == 1 { Box::new(file) } else { Box::new(ZlibDecoder::new(file)) };
        let [west, north] = [chunk % columns * across, chunk / columns * down];
        for row in north..rows.min(north + down) {
            stream.read_exact(&mut line)?;
            for column in 0..across.min(width - west) {
                let is_seen = if bits == 1 { line[column / 8] >> (7 - column % 8) & 1 } else { line[column].min(1) };
                let at = row * width + west + column;
                mask[at / 8] |= is_seen << (at % 8);
            }
        }
    }
    Ok(mask)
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
