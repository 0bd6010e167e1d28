//! The PNG reader, against the `png` crate's, on random files of every sort.

use crate::common::*;
use farwood::internals::formats::heightmap::mosaic::Mosaic;
use farwood::internals::formats::{heightmap, source};
use farwood::internals::math::Rng;
use farwood::internals::progress::finish;
use std::path::Path;

/// Each colour type's number, channels and depths.
const TYPES: [(u8, usize, &[u8]); 5] =
    [(0, 1, &[1, 2, 4, 8, 16]), (2, 3, &[8, 16]), (3, 1, &[1, 2, 4, 8]), (4, 2, &[8, 16]), (6, 4, &[8, 16])];
/// Of the 8 by 8 pattern in the PNG specification, each pixel's pass.
const PASSES: [&[u8; 8]; 8] =
    [b"16462646", b"77777777", b"56565656", b"77777777", b"36463646", b"77777777", b"56565656", b"77777777"];

/// Rows of random bytes behind random filters are a sound picture of something.
fn random_png(rng: &mut Rng, (color, channels, bits): (u8, usize, u8), interlaced: bool) -> Vec<u8> {
    let [width, height] = [(); 2].map(|()| 2 + usize::from(rng.below(40)));
    let mut rows = Vec::new();
    for pass in if interlaced { b'1'..=b'7' } else { 0..=0 } {
        for y in 0..height {
            let count = (0..width).filter(|x| !interlaced || PASSES[y % 8][x % 8] == pass).count();
            rows.extend((count > 0).then(|| rng.below(5)));
            rows.extend((0..(count * channels * usize::from(bits)).div_ceil(8)).map(|_| rng.bits() as u8 & 0xC7));
        }
    }
    let mut info = png::Info::with_size(width as u32, height as u32);
    info.color_type = png::ColorType::from_u8(color).unwrap();
    info.bit_depth = png::BitDepth::from_u8(bits).unwrap();
    info.interlaced = interlaced;
    info.palette = (color == 3).then(|| (0..3 << bits).map(|_| rng.bits() as u8).collect());
    let mut file = Vec::new();
    let mut writer = png::Encoder::with_info(&mut file, info).unwrap().write_header().unwrap();
    writer.write_chunk(png::chunk::tEXt, b"Title\0A map").unwrap();
    for piece in miniz_oxide::deflate::compress_to_vec_zlib(&rows, rng.below(7)).chunks(1 + usize::from(rng.below(200)))
    {
        writer.write_chunk(png::chunk::IDAT, piece).unwrap();
    }
    drop(writer);
    file
}

fn ours(path: &Path, file: &[u8]) -> Result<Vec<f32>, String> {
    std::fs::write(path, file).unwrap();
    let mut mosaic = Mosaic::new(false);
    let read = |mosaic: &mut Mosaic| {
        finish(heightmap::png::read(source::open(path).unwrap(), &Default::default(), mosaic), drop)
    };
    let done = read(&mut mosaic).and_then(|()| mosaic.lay_out(&[])).and_then(|_| read(&mut mosaic));
    done.map(|()| mosaic.grid.cells).map_err(|cause| cause.0)
}

fn theirs(file: &[u8]) -> Vec<f32> {
    let mut decoder = png::Decoder::new(file);
    decoder.set_transformations(png::Transformations::EXPAND);
    let mut reader = decoder.read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size()];
    let frame = reader.next_frame(&mut bytes).unwrap();
    let size = frame.bit_depth as usize / 8;
    let numbers: Vec<f64> =
        bytes.chunks(size).map(|bytes| bytes.iter().fold(0.0, |sum, &byte| 256.0 * sum + f64::from(byte))).collect();
    let value = |pixel: &[f64]| match *pixel {
        [red, green, blue, ..] if size == 1 => 65536.0 * red + 256.0 * green + blue,
        [red, green, blue, ..] => (2126.0 * red + 7152.0 * green + 722.0 * blue) / 1e4,
        _ => pixel[0],
    };
    numbers.chunks(frame.color_type.samples()).map(|pixel| value(pixel) as f32).collect()
}

fn each_file(rounds: usize, mut test: impl FnMut(Vec<u8>, &mut Rng)) {
    let mut rng = Rng(1);
    for (color, channels, depths) in TYPES {
        for (&bits, round) in depths.iter().flat_map(|bits| (0..rounds).map(move |round| (bits, round))) {
            test(random_png(&mut rng, (color, channels, bits), round % 2 == 1), &mut rng);
        }
    }
}

#[test]
fn every_sort_reads_by_rows_as_it_does_whole() {
    let path = folder("png").join("map.png");
    each_file(40, |file, _| assert_eq!(ours(&path, &file), Ok(theirs(&file))));
}

#[test]
fn a_file_that_is_cut_or_has_a_bit_flipped_is_refused_or_read_rightly() {
    let path = folder("damaged-png").join("map.png");
    let mut refused = 0;
    each_file(100, |file, rng| {
        let mut flipped = file.clone();
        let at = 8 + rng.bits() as usize % (file.len() - 8);
        flipped[at] ^= 1 << rng.below(8);
        for damaged in [&flipped[..], &file[..at]] {
            match ours(&path, damaged) {
                Ok(cells) => assert_eq!(cells, theirs(&file)),
                Err(cause) => refused += usize::from(cause.contains("damaged") || cause.contains("cut off")),
            }
        }
    });
    assert!(refused > 2400, "{refused}");
}
