//! Heightmaps as other programs write them. Each file is written here from one known landscape.

use crate::common::*;
use farwood::internals::terrain::HeightSource;
use farwood::internals::world::World;
use farwood::internals::world::place::start;
use std::io::Cursor;
use std::path::Path;
use tiff::encoder::{Compression, DeflateLevel, TiffEncoder, colortype};
use tiff::tags::Tag;

/// Metres, from about 100 to 900, at a column and row.
fn land(column: usize, row: usize) -> f64 {
    let x = column as f64;
    let z = row as f64;
    500.0 + 250.0 * (x / 13.0).sin() * (z / 17.0).cos() + 120.0 * ((x + 2.0 * z) / 31.0).sin() + 0.3 * x
}

fn samples<T>([width, depth]: [usize; 2], convert: impl Fn(f64) -> T) -> Vec<T> {
    (0..width * depth).map(|n| convert(land(n % width, n / width))).collect()
}

pub fn png(size: [usize; 2], color: png::ColorType, depth: png::BitDepth, bytes: &[u8]) -> Vec<u8> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, size[0] as u32, size[1] as u32);
    encoder.set_color(color);
    encoder.set_depth(depth);
    encoder.write_header().unwrap().write_image_data(bytes).unwrap();
    file
}

fn grey_png(size: [usize; 2], shade: impl Fn(f64) -> u16) -> Vec<u8> {
    png(size, png::ColorType::Grayscale, png::BitDepth::Sixteen, &samples(size, |h| shade(h).to_be_bytes()).concat())
}

fn color_png(size: [usize; 2], number: impl Fn(f64) -> f64) -> Vec<u8> {
    let pixels = samples(size, |h| (number(h).round() as u32).to_be_bytes()[1..].to_vec());
    png(size, png::ColorType::Rgb, png::BitDepth::Eight, &pixels.concat())
}

/// Strips of floats, `step` apart, in a projection or in degrees at 60 north.
fn geotiff(size: [usize; 2], compression: Compression, step: f64, degrees: bool) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    let mut encoder = TiffEncoder::new(&mut file).unwrap().with_compression(compression);
    let mut image = encoder.new_image::<colortype::Gray32Float>(size[0] as u32, size[1] as u32).unwrap();
    image.rows_per_strip(7).unwrap();
    let tags = image.encoder();
    tags.write_tag(Tag::ModelPixelScaleTag, &[step, step, 0.0][..]).unwrap();
    tags.write_tag(Tag::ModelTiepointTag, &[0.0, 0.0, 0.0, 10.0, 60.0 + step * size[1] as f64 / 2.0, 0.0][..]).unwrap();
    tags.write_tag(Tag::GeoKeyDirectoryTag, &[1, 1, 0, 1, 1024, 0, 1, 1 + u16::from(degrees)][..]).unwrap();
    image.write_data(&samples(size, |h| h as f32)).unwrap();
    file.into_inner()
}

/// Signed big-endian samples in tiles of 32, 25 m apart. The `tiff` crate writes no tiles.
fn tiled_geotiff([width, depth]: [usize; 2]) -> Vec<u8> {
    let across = width.div_ceil(32);
    let count = width.div_ceil(32) * depth.div_ceil(32);
    let mut file = b"MM\0*\0\0\0\0".to_vec();
    for (tile, n) in (0..count).flat_map(|tile| (0..1024).map(move |n| (tile, n))) {
        file.extend((land(tile % across * 32 + n % 32, tile / across * 32 + n / 32).round() as i16).to_be_bytes());
    }
    let lists = file.len();
    file.extend((0..count).map(|tile| 8 + 2048 * tile as u32).chain(vec![2048; count]).flat_map(u32::to_be_bytes));
    file.extend([25.0_f64, 25.0, 0.0].map(f64::to_be_bytes).concat());
    let directory = file.len() as u32;
    file[4..8].copy_from_slice(&directory.to_be_bytes());
    let short = |tag, value: usize| (tag, 3, 1, value << 16);
    let mut entries =
        [(256, width), (257, depth), (258, 16), (262, 1), (322, 32), (323, 32)].map(|(t, v)| short(t, v)).to_vec();
    entries.extend([
        (324, 4, count, lists),
        (325, 4, count, lists + 4 * count),
        short(339, 2),
        (33550, 12, 3, lists + 8 * count),
    ]);
    file.extend((entries.len() as u16).to_be_bytes());
    for (tag, sort, count, value) in entries {
        file.extend([tag, sort].map(u16::to_be_bytes).concat());
        file.extend([count as u32, value as u32].map(u32::to_be_bytes).concat());
    }
    [file, vec![0; 4]].concat()
}

fn openexr(size: [usize; 2], value: impl Fn(f64) -> f32 + Sync) -> Vec<u8> {
    use exr::prelude::*;
    let channels = SpecificChannels::rgb(|Vec2(x, y)| (value(land(x, y)), 0.0_f32, 0.0_f32));
    let mut file = Cursor::new(Vec::new());
    Image::from_channels((size[0], size[1]), channels).write().to_buffered(&mut file).unwrap();
    file.into_inner()
}

fn ascii(size: [usize; 2], place: &str) -> Vec<u8> {
    let rows: Vec<_> = samples(size, |h| format!("{h:.2}")).chunks(size[0]).map(|row| row.join(" ")).collect();
    format!("NCOLS {}\r\nnrows {}\r\n{place}\r\nNODATA_value -9999\r\n{}\r\n", size[0], size[1], rows.join("\r\n"))
        .into()
}

fn picture(size: [usize; 2], format: image::ImageOutputFormat) -> Vec<u8> {
    let grey = image::GrayImage::from_raw(size[0] as u32, size[1] as u32, samples(size, |h| (h * 0.255).round() as u8));
    let mut file = Cursor::new(Vec::new());
    grey.unwrap().write_to(&mut file, format).unwrap();
    file.into_inner()
}

const SQUARE: [usize; 2] = [130, 130];
const OBLONG: [usize; 2] = [150, 100];

/// A file, its size, its spacing east and south, and how near it should come in metres.
type Case = (&'static str, Vec<u8>, [usize; 2], Option<[f64; 2]>, f64);

/// Files that hold metres. At 60 degrees north, a degree is 55,800 m east and 111,412 m north.
fn surveys() -> Vec<Case> {
    let degrees = Some([55.8, 111.412]);
    let hgt = samples([121; 2], |h| (h.round() as i16).to_be_bytes()).concat();
    vec![
        ("plain.tif", geotiff(OBLONG, Compression::Uncompressed, 30.0, false), OBLONG, Some([30.0; 2]), 1e-3),
        ("lzw.tiff", geotiff(OBLONG, Compression::Lzw, 0.001, true), OBLONG, degrees, 1e-3),
        (
            "deflate.dem",
            geotiff(SQUARE, Compression::Deflate(DeflateLevel::Fast), 2.0, false),
            SQUARE,
            Some([2.0; 2]),
            1e-3,
        ),
        ("tiles.tif", tiled_geotiff(OBLONG), OBLONG, Some([25.0; 2]), 0.5),
        ("metres.asc", ascii(OBLONG, "xllcorner 400000\nyllcorner 90000\ncellsize 50"), OBLONG, Some([50.0; 2]), 0.01),
        ("degrees.txt", ascii(OBLONG, "xllcenter 10\nyllcenter 59.95\ncellsize 0.001"), OBLONG, degrees, 0.01),
        // A degree at 44.5 north is 79,530 by 111,122 m.
        ("n44w072.hgt", hgt, [121; 2], Some([79_530.0 / 120.0, 111_122.0 / 120.0]), 0.5),
        // Tile 4,096 of zoom 13 is on the equator, and 4,892 m wide.
        ("13-100-4096.png", color_png(SQUARE, |h| (h + 32768.0) * 256.0), SQUARE, Some([4892.0 / 130.0; 2]), 0.01),
        ("terrain_rgb.png", color_png(SQUARE, |h| (h + 10_000.0) * 10.0), SQUARE, None, 0.06),
        ("metres.exr", openexr(OBLONG, |h| h as f32), OBLONG, None, 1e-3),
        ("metres.r32", samples(SQUARE, |h| (h as f32).to_le_bytes()).concat(), SQUARE, None, 1e-3),
        ("big.raw", samples(OBLONG, |h| (h as f32).to_be_bytes()).concat(), OBLONG, None, 1e-3),
    ]
}

/// Files whose white is 1,000 m.
fn shades() -> Vec<Case> {
    let word = |h: f64| (h * 65.535).round() as u16;
    vec![
        ("grey.png", grey_png(OBLONG, word), OBLONG, None, 0.01),
        ("little.raw", samples(SQUARE, |h| word(h).to_le_bytes()).concat(), SQUARE, None, 0.01),
        ("mac.raw", samples(SQUARE, |h| word(h).to_be_bytes()).concat(), SQUARE, None, 0.01),
        ("oblong.r16", samples(OBLONG, |h| word(h).to_le_bytes()).concat(), OBLONG, None, 0.01),
        ("bytes.raw", samples(SQUARE, |h| (h * 0.255).round() as u8), SQUARE, None, 4.0),
        ("shares.raw", samples(SQUARE, |h| (h as f32 / 1e3).to_le_bytes()).concat(), SQUARE, None, 0.01),
        ("shares.exr", openexr(OBLONG, |h| h as f32 / 1e3), OBLONG, None, 0.01),
        ("grey.jpg", picture(OBLONG, image::ImageOutputFormat::Jpeg(98)), OBLONG, None, 9.0),
        ("bitmap.png", picture(OBLONG, image::ImageOutputFormat::Bmp), OBLONG, None, 4.0),
        ("grey.tga", picture(OBLONG, image::ImageOutputFormat::Tga), OBLONG, None, 4.0),
    ]
}

fn open(folder: &Path, name: &str, bytes: &[u8]) -> Result<World, String> {
    std::fs::write(folder.join(name), bytes).unwrap();
    World::open(folder.join(name).to_str().unwrap(), None).map_err(|e| e.to_string())
}

/// Opens a file by a world that puts its samples a metre apart, with sample 0,0 at the origin.
fn gridded(folder: &Path, name: &str, bytes: &[u8], [width, depth]: [usize; 2], keys: &str) -> Result<World, String> {
    std::fs::write(folder.join(name), bytes).unwrap();
    let [x, z] = [width, depth].map(|side| (side - 1) as f64);
    let place = format!(r#""extent": [{x}, {z}], "center": [{}, {}]"#, x / 2.0, z / 2.0);
    let text = format!(
        r#"{{ "terrain": {{ "kind": "passes", {place}, "passes": [{{ "pass": "image", "file": "{name}" {keys} }}] }} }}"#
    );
    open(folder, "gridded.json", text.as_bytes())
}

fn worst_error([width, depth]: [usize; 2], height: impl Fn(f64, f64) -> f64) -> f64 {
    let error = |(i, j): (usize, usize)| (height(i as f64, j as f64) - land(i, j)).abs();
    (0..width * depth).map(|n| error((n % width, n / width))).fold(0.0, f64::max)
}

#[test]
fn every_format_gives_the_landscape_that_was_written() {
    let here = folder("formats_read");
    for (cases, keys) in [(surveys(), ""), (shades(), r#", "range": [0, 1000]"#)] {
        for (name, bytes, size, _, tolerance) in cases {
            let world = gridded(&here, name, &bytes, size, keys).unwrap();
            let error = worst_error(size, |x, z| world.height(x, z));
            assert!(error <= tolerance, "{name} is out by {error} m: {:?}", world.reads.notes);
        }
    }
}

#[test]
fn a_bare_survey_keeps_its_metres_and_its_spacing_and_starts_on_land() {
    let here = folder("formats_bare");
    for (name, bytes, size, spacing, tolerance) in surveys() {
        let world = open(&here, name, &bytes).unwrap();
        let [x, z] = start::find(&world).at;
        assert_eq!(world.biome(x, z, world.height(x, z), false), "forest", "{name}");
        let Some(step) = spacing else {
            assert!(world.reads.notes.iter().any(|note| note.contains("\"extent\" overrides")), "{name}");
            continue;
        };
        let from_middle = |at: f64, axis: usize| (at - (size[axis] - 1) as f64 / 2.0) * step[axis];
        let error = worst_error(size, |i, j| world.height(from_middle(i, 0), from_middle(j, 1)));
        assert!(error <= tolerance + 0.4, "{name} is out by {error} m");
    }
}

#[test]
fn a_narrow_picture_is_fitted_and_a_walk_never_starts_off_the_map() {
    let here = folder("formats_narrow");
    for low in [0.0, 64_000.0] {
        let world = open(&here, "narrow.png", &grey_png(SQUARE, |h| (low + h) as u16)).unwrap();
        let HeightSource::Map(map) = &world.terrain.source else { panic!() };
        let along = |n: i32| f64::from(n - 32) / 64.0 * map.bounds.extent;
        let zones: Vec<_> = (0..65 * 65).map(|n| world.spec.zone(world.height(along(n % 65), along(n / 65)))).collect();
        let share = |zone| zones.iter().filter(|&&name| name == zone).count() as f64 / zones.len() as f64;
        assert!(share("forest") > 0.3 && share("water") < 0.06 && (0.001..0.1).contains(&share("snow")));
        assert!(world.reads.notes[0].contains("\"fit\""));
    }
    // All of this is snow, and the only green lies on the slope past its edge.
    let world = open(&here, "white.png", &grey_png(SQUARE, |_| 65535)).unwrap();
    assert!(start::find(&world).at.iter().all(|v| v.abs() <= 129.0));
}

#[test]
fn coarse_cells_have_relief_between_their_samples() {
    let level = format!("ncols 9\nnrows 9\nxllcorner 0\nyllcorner 0\ncellsize 90\n0 {}", "400 ".repeat(80));
    let world = open(&folder("formats_coarse"), "level.asc", level.as_bytes()).unwrap();
    let heights: Vec<_> = (0..=180).map(|x| world.height(f64::from(x), 40.0) - 400.0).collect();
    assert!(heights.iter().any(|h| h.abs() > 0.5) && heights.iter().all(|h| h.abs() < 5.0));
    assert_eq!(world.height(90.0, 180.0), 400.0);
}

#[test]
fn voids_are_filled_from_the_ground_round_them() {
    let mut heights = samples([121; 2], |h| h.round() as i16);
    (0..36).map(|n| (40 + n / 6) * 121 + 60 + n % 6).chain([0, 5000]).for_each(|at| heights[at] = i16::MIN);
    let bytes: Vec<u8> = heights.into_iter().flat_map(i16::to_be_bytes).collect();
    for name in ["N10E010.hgt", "signed.raw"] {
        let world = gridded(&folder("formats_voids"), name, &bytes, [121; 2], "").unwrap();
        assert!(worst_error([121; 2], |x, z| world.height(x, z)) < 20.0, "{name}");
        assert!(world.reads.notes.iter().any(|note| note.contains("38 voids")));
    }
}

#[test]
fn keys_override_what_is_assumed_and_painted_pictures_stay_shades() {
    let here = folder("formats_keys");
    let whole_metres = samples(OBLONG, |h| (h.round() as u16).to_be_bytes()).concat();
    let world =
        gridded(&here, "a.raw", &whole_metres, OBLONG, r#", "samples": "u16be", "width": 150, "encoding": "metres""#)
            .unwrap();
    assert!(worst_error(OBLONG, |x, z| world.height(x, z)) <= 0.5 && world.reads.notes.is_empty());
    // Its reds are those of a Terrarium tile.
    let tinted = color_png(SQUARE, |h| (100.0 + h / 20.0).floor() * 65536.0 + (230.0 - h / 5.0).floor() * 256.0 + 60.0);
    assert!(gridded(&here, "tinted.png", &tinted, SQUARE, "").unwrap().height(50.0, 50.0) < 1.0);
}

#[test]
fn what_cannot_be_read_is_named() {
    let here = folder("formats_named");
    let mut rng = fastrand::Rng::with_seed(1);
    let noise: Vec<u8> = (0..200 * 200).map(|_| rng.u8(..)).collect();
    let vast = b"ncols 900000\nnrows 900000\ncellsize 1\n1 2 3";
    let cases: [(&str, &[u8], &str); 6] = [
        ("N44W072.hgt.zip", b"PK\x03\x04\x14\0\0\0", "zip"),
        ("tile.png", b"RIFF\0\0\0\0WEBPVP8L", "WebP"),
        ("noise.raw", &noise, "100x100 f32le or 100x100 f32be or 200x200 u8"),
        ("vast.asc", vast, "900000x900000"),
        ("short.hgt", &noise[..1000], "cut off"),
        ("voids.asc", b"ncols 2 nrows 2 cellsize 1 nodata_value 7 7 7 7 7", "nothing but voids"),
    ];
    for (name, bytes, cause) in cases {
        let error = open(&here, name, bytes).err().unwrap();
        assert!(error.contains(name) && error.contains(cause), "{error}");
    }
}

#[test]
fn a_cut_or_garbled_file_opens_or_gets_one_line() {
    let here = folder("formats_garbled");
    let mut rng = fastrand::Rng::with_seed(13);
    for (name, whole, ..) in surveys().into_iter().chain(shades()) {
        let bare = [".hgt", ".raw", ".r16", ".r32"].iter().any(|end| name.ends_with(end));
        for round in 0..sweep(24, 120) {
            let mut bytes = whole.clone();
            if round % 4 == 0 {
                bytes.truncate(rng.usize(..whole.len() * 9 / 10));
            }
            for _ in 0..round % 4 * 2 {
                // Headers stand at one end or the other.
                let at =
                    [rng.usize(..400), whole.len() - 1 - rng.usize(..400), rng.usize(..whole.len())][rng.usize(..3)];
                bytes[at] = [0, 255, rng.u8(..)][rng.usize(..3)];
            }
            match open(&here, name, &bytes) {
                Ok(world) => {
                    assert!(world.height(3.0, 4.0).is_finite() && (round % 4 > 0 || bare), "{name}, round {round}")
                }
                Err(error) => assert!(error.contains(name) && error.lines().count() == 1, "{name}: {error}"),
            }
        }
    }
}
