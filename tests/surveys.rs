//! Surveys as agencies publish them: in feet, with sidecars, with voids, in tiles and archives, and very large.

use crate::common::*;
use farwood::internals::game::save::Save;
use farwood::internals::scene::quality::LOW;
use farwood::internals::world::World;
use farwood::internals::world::place::start;
use flate2::write::{DeflateEncoder, GzEncoder};
use std::fs;
use std::io::{Cursor, Write};
use std::path::Path;
use tiff::encoder::{TiffEncoder, colortype};
use tiff::tags::Tag;

const US_FOOT: f64 = 0.304_800_609_6;
const SIZE: [usize; 2] = [61, 41];

/// In metres, from 200 to about 800.
fn land(column: usize, row: usize) -> f64 {
    (500.0 + 180.0 * (column as f64 / 13.0).sin() * (row as f64 / 17.0).cos() + column as f64 - row as f64).round()
}

fn samples<T>([width, depth]: [usize; 2], sample: impl Fn(usize, usize) -> T) -> Vec<T> {
    (0..width * depth).map(|n| sample(n % width, n / width)).collect()
}

#[derive(Clone, Copy)]
struct GeoTiff<'a> {
    size: [usize; 2],
    /// The pixel scale, and the north-west corner.
    scale: [f64; 3],
    corner: [f64; 2],
    keys: &'a [[u16; 2]],
    citation: &'a str,
    band_unit: &'a str,
}

const UTM: GeoTiff = GeoTiff {
    size: SIZE,
    scale: [5.0, 5.0, 0.0],
    corner: [3e5, 49e5],
    keys: &[[1024, 1], [3072, 32619], [3076, 9001]],
    citation: "",
    band_unit: "",
};

impl GeoTiff<'_> {
    fn of(&self, height: impl Fn(usize, usize) -> f64) -> Vec<u8> {
        self.write::<colortype::Gray32Float>(&samples(self.size, |i, j| height(i, j) as f32))
    }

    fn write<C: colortype::ColorType>(&self, data: &[C::Inner]) -> Vec<u8>
    where
        [C::Inner]: tiff::encoder::TiffValue,
    {
        let mut file = Cursor::new(Vec::new());
        let mut encoder = TiffEncoder::new(&mut file).unwrap();
        let mut image = encoder.new_image::<C>(self.size[0] as u32, self.size[1] as u32).unwrap();
        image.rows_per_strip(4).unwrap();
        let tags = image.encoder();
        if self.scale[0] > 0.0 {
            tags.write_tag(Tag::ModelPixelScaleTag, &self.scale[..]).unwrap();
            tags.write_tag(Tag::ModelTiepointTag, &[0.0, 0.0, 0.0, self.corner[0], self.corner[1], 0.0][..]).unwrap();
            let keys = self.keys.iter().flat_map(|&[key, value]| [key, 0, 1, value]);
            let directory: Vec<u16> = [1, 1, 0, self.keys.len() as u16].into_iter().chain(keys).collect();
            tags.write_tag(Tag::GeoKeyDirectoryTag, &directory[..]).unwrap();
            tags.write_tag(Tag::GeoAsciiParamsTag, self.citation).unwrap();
            let item = format!(r#"<Item name="UNITTYPE" sample="0" role="unittype">{}</Item>"#, self.band_unit);
            tags.write_tag(Tag::Unknown(42112), item.as_str()).unwrap();
        }
        image.write_data(data).unwrap();
        file.into_inner()
    }
}

type Files = Vec<(&'static str, Vec<u8>)>;

/// Writes some files, and opens the first.
fn open(folder: &Path, files: &[(&str, Vec<u8>)]) -> Result<World, String> {
    files.iter().for_each(|(name, bytes)| fs::write(folder.join(name), bytes).unwrap());
    World::open(folder.join(files[0].0).to_str().unwrap(), None).map_err(|e| e.to_string())
}

fn has_note(world: &World, words: &str) -> bool {
    world.reads.notes.iter().any(|note| note.contains(words))
}

fn extent(world: &World) -> [f64; 2] {
    let text = world.tree.get("terrain").unwrap().get("extent").unwrap().print(0);
    let numbers: Vec<_> = text.trim_matches(['[', ']']).split(',').map(number).collect();
    [numbers[0], numbers[1]]
}

/// The height at a sample of a map of some size.
fn height_at(world: &World, size: [usize; 2], at: [usize; 2]) -> f64 {
    let [x, z] = [0, 1].map(|axis| (at[axis] as f64 / (size[axis] - 1) as f64 - 0.5) * extent(world)[axis]);
    world.height(x, z)
}

#[track_caller]
fn assert_land(world: &World, size: [usize; 2], step: [f64; 2], name: &str) {
    for axis in 0..2 {
        let found = extent(world)[axis] / (size[axis] - 1) as f64;
        assert!((found / step[axis] - 1.0).abs() < 2e-4, "{name} has a step of {found} m");
    }
    let errors = samples(size, |i, j| (height_at(world, size, [i, j]) - land(i, j)).abs());
    assert!(errors.iter().all(|&error| error < 1e-3), "{name}: {:?}", world.reads.notes);
}

#[test]
fn feet_and_scales_are_found_wherever_they_are_declared() {
    let here = folder("survey_units");
    let with = |keys| GeoTiff { keys, ..UTM };
    let plane = |keys, citation| GeoTiff { keys, citation, scale: [5.0 / US_FOOT, 5.0 / US_FOOT, 0.0], ..UTM };
    let esri = r#"ESRI PE String = PROJCS["a",UNIT["Meter",1.0]],VERTCS["b",UNIT["Foot",0.3048]]|"#;
    for (name, tiff, unit, note) in [
        ("band", GeoTiff { band_unit: "US survey foot", ..UTM }, US_FOOT, ""),
        ("band in feet", GeoTiff { band_unit: "Feet", ..UTM }, 0.3048, ""),
        ("band in cm", GeoTiff { band_unit: "centimeters", ..UTM }, 0.01, ""),
        ("unit key", with(&[[1024, 1], [3076, 9001], [4099, 9003]]), US_FOOT, ""),
        ("vertical CRS", with(&[[1024, 1], [3072, 26919], [4096, 6360]]), US_FOOT, ""),
        ("vertical CRS in feet", with(&[[1024, 1], [3072, 26919], [4096, 8228]]), 0.3048, ""),
        ("ArcGIS", GeoTiff { citation: esri, ..UTM }, 0.3048, ""),
        ("compound", plane(&[[1024, 1], [3072, 3437], [4096, 5703]], "New Hampshire (ftUS) + NAVD88 height|"), 1.0, ""),
        ("plane", plane(&[[1024, 1], [3076, 9003]], ""), US_FOOT, "taken as feet"),
        ("Z scale", GeoTiff { scale: [5.0, 5.0, 0.1], ..with(&[[1024, 1], [3076, 9001], [4096, 3855]]) }, 0.1, ""),
        ("idle Z scale", GeoTiff { scale: [5.0, 5.0, 0.1], ..UTM }, 1.0, "Z scale"),
        ("strange unit", GeoTiff { band_unit: "cubits", ..UTM }, 1.0, "unit of height is not known"),
        ("strange CRS", with(&[[1024, 1], [3072, 12345]]), 1.0, "CRS gives no unit"),
    ] {
        let world = open(&here, &[("a.tif", tiff.of(|i, j| land(i, j) / unit))]).unwrap();
        assert_land(&world, SIZE, [5.0; 2], name);
        assert!(if note.is_empty() { world.reads.notes.is_empty() } else { has_note(&world, note) }, "{name}");
    }
    let bytes = UTM.write::<colortype::Gray8>(&samples(SIZE, |i, j| (land(i, j) / 4.0) as u8));
    assert_near(open(&here, &[("a.tif", bytes)]).unwrap().height(0.0, 0.0), (land(30, 20) / 4.0).floor(), 1e-6);
}

#[test]
fn mercator_shrinks_with_latitude_in_both_hemispheres() {
    let here = folder("survey_mercator");
    let esri = r#"ESRI PE String = PROJCS["WGS_1984_Web_Mercator_Auxiliary_Sphere",UNIT["Meter",1.0]]|"#;
    // At 60 degrees the web's Mercator is at 8,399,738 m with a scale of 2, and EPSG:3395 at 8,362,699 m with 1.99497.
    for (keys, citation, northing, scale) in [
        (&[[1024, 32767], [3076, 9001]][..], esri, 8_399_738.0, 2.0),
        (&[[1024, 1], [3072, 102_100_u32 as u16]], "", 8_399_738.0, 2.0),
        (&[[1024, 1], [3072, 3395]], "", 8_362_699.0, 1.99497),
        (&[[1024, 1], [3072, 32767], [3075, 7]], "", 8_362_699.0, 1.99497),
    ] {
        for north in [northing, -northing] {
            let tiff = GeoTiff { keys, citation, scale: [10.0, 10.0, 0.0], corner: [0.0, north + 205.0], ..UTM };
            assert_land(&open(&here, &[("a.tif", tiff.of(land))]).unwrap(), SIZE, [10.0 / scale; 2], citation);
        }
    }
}

fn grey_png(size: [usize; 2], height: impl Fn(usize, usize) -> f64) -> Vec<u8> {
    let bytes = samples(size, |i, j| (height(i, j) as u16).to_be_bytes()).concat();
    crate::formats::png(size, png::ColorType::Grayscale, png::BitDepth::Sixteen, &bytes)
}

/// Files with sidecars, all of the same land at 5 m.
fn with_sidecars() -> Vec<Files> {
    let header = |more: &str| format!("NROWS 41\r\nNCOLS 61\r\n{more}").replace(';', "\r\n").into_bytes();
    let world_file = b"5\n0\n0\n-5\n300000\n4900000\n".to_vec();
    let feet = br#"PROJCS["a",GEOGCS["b",UNIT["Degree",0.0174]],UNIT["Foot",0.3048]]"#.to_vec();
    let untagged = GeoTiff { scale: [0.0; 3], ..UTM };
    vec![
        vec![
            ("a.bil", samples(SIZE, |i, j| (land(i, j) as i16).to_le_bytes()).concat()),
            ("a.hdr", header("BYTEORDER I;NBITS 16;PIXELTYPE SIGNEDINT;ULXMAP 3e5;ULYMAP 49e5;XDIM 5;YDIM 5")),
        ],
        vec![
            ("B.BIP", samples(SIZE, |i, j| [land(i, j) as u16, 7].map(u16::to_be_bytes).concat()).concat()),
            ("B.HDR", header("NBANDS 2;NBITS 16;LAYOUT BIP;ULXMAP 3e5;ULYMAP 49e5;XDIM 5;YDIM 5")),
        ],
        vec![
            ("c.flt", samples(SIZE, |i, j| ((land(i, j) / 0.3048) as f32).to_le_bytes()).concat()),
            ("c.hdr", header("xllcorner 0;yllcorner 0;cellsize 16.4042;NODATA_value -9999;byteorder LSBFIRST")),
            ("c.prj", feet),
        ],
        vec![("d.tif", untagged.of(land)), ("d.tfw", world_file.clone())],
        vec![("e.png", grey_png(SIZE, land)), ("e.pgw", world_file)],
        vec![("f.png", grey_png(SIZE, |i, j| land(i, 40 - j))), ("f.wld", b"5 0 0 5 300000 4900000".to_vec())],
    ]
}

#[test]
fn sidecars_give_size_type_and_spacing() {
    let here = folder("survey_sidecars");
    for files in with_sidecars() {
        assert_land(&open(&here, &files).unwrap(), SIZE, [5.0; 2], files[0].0);
    }
    // A world file that gives heights to black and white keeps them.
    let pass = r#"{ "pass": "image", "file": "e.png", "range": [0, 655.35] }"#;
    let text = format!(r#"{{ "terrain": {{ "kind": "passes", "extent": 60, "passes": [{pass}] }} }}"#);
    assert_near(open(&here, &[("e.json", text.into())]).unwrap().height(0.0, 0.0), land(30, 20) / 100.0, 1e-4);
}

#[test]
fn voids_are_sea_only_along_a_low_coast() {
    let here = folder("survey_voids");
    let map = |height: &dyn Fn(usize, usize) -> f64| open(&here, &[("a.tif", UTM.of(height))]).unwrap();
    let coast = map(&|i, _| if i < 30 { f64::NAN } else { (i - 29) as f64 });
    assert!(coast.water(-100.0, 0.0, coast.height(-100.0, 0.0)).is_some() && has_note(&coast, "1230 voids"));
    assert!(start::find(&coast).at[0] > 0.0);
    for (outside, note) in [(f64::NAN, "filled"), (0.0, "border of zeros")] {
        let clipped = map(&|i, j| if i < 9 || j > 35 { outside } else { land(i, j) });
        assert!(clipped.height(-140.0, 0.0) > 300.0 && has_note(&clipped, note));
    }
    assert_eq!(map(&|i, _| i.saturating_sub(30) as f64).height(-100.0, 0.0), 0.0);
    assert!(has_note(&map(&|i, j| land(i, j) - 600.0), "\"water_level\""));

    let spiked = map(&|i, j| if [i, j] == [3, 38] { 4000.0 } else { 3.0 * land(i, j) });
    let plain = map(&|i, j| 3.0 * land(i, j));
    assert!(spiked.spec.start == plain.spec.start && spiked.spec.altitude.snow == plain.spec.altitude.snow);
}

#[test]
fn a_strip_that_a_sparse_file_leaves_out_is_void() {
    let mut bytes = UTM.of(land);
    let length = (4 * 4 * SIZE[0] as u32).to_le_bytes();
    let lengths = bytes.windows(12).position(|run| run == length.repeat(3)).unwrap();
    bytes[lengths + 8..][..4].fill(0);
    let world = open(&folder("survey_sparse"), &[("a.tif", bytes)]).unwrap();
    assert!(has_note(&world, "244 voids were filled"));
    assert_near(height_at(&world, SIZE, [30, 9]), land(30, 9), 5.0);
}

#[test]
fn gsi_tiles_are_centimetres() {
    let here = folder("survey_gsi");
    // The first has the reds of Terrain-RGB, and the second has none.
    for lift in [600.0, -150.0] {
        let height = |i, j| lift + land(i, j) * 0.737 + (i * j % 7) as f64;
        let pixels = samples([256; 2], |i, j| ((height(i, j) * 100.0).round() as u32).to_be_bytes()[1..].to_vec());
        let bytes = crate::formats::png([256; 2], png::ColorType::Rgb, png::BitDepth::Eight, &pixels.concat());
        let world = open(&here, &[("12-3626-1617.png", bytes)]).unwrap();
        assert!(has_note(&world, "GSI"), "{:?}", world.reads.notes);
        assert_near(height_at(&world, [256; 2], [100, 50]), height(100, 50), 0.01);
    }
}

/// The tile of `land` that is so many tiles east and south. Neighbours share their edge.
fn hgt(east: usize, south: usize) -> Vec<u8> {
    samples([31; 2], |i, j| (land(30 * east + i, 30 * south + j) as i16).to_be_bytes()).concat()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn zip(files: &[(&str, Vec<u8>)]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut archive = rawzip::ZipArchiveWriter::new(&mut bytes);
    for &(name, ref contents) in files {
        let file = archive.new_file(name).compression_method(rawzip::CompressionMethod::DEFLATE);
        let (mut entry, config) = file.start().unwrap();
        let mut writer = config.wrap(DeflateEncoder::new(&mut entry, flate2::Compression::fast()));
        writer.write_all(contents).unwrap();
        let (encoder, descriptor) = writer.finish().unwrap();
        encoder.finish().unwrap();
        entry.finish(descriptor).unwrap();
    }
    archive.finish().unwrap();
    bytes
}

#[test]
fn tiles_join_from_a_folder_a_list_or_archives() {
    // A degree at 60 north or south is 55,800 by 111,412 m. The second four lie across the antimeridian.
    for names in [["N60W001", "N60E000", "N59W001", "N59E000"], ["S60E179", "S60W180", "S61E179", "S61W180"]] {
        let here = folder("survey_tiles");
        let files = [
            (format!("{}.hgt", names[0]), hgt(0, 0)),
            (format!("{}.hgt.gz", names[1]), gzip(&hgt(1, 0))),
            (
                "both.zip".into(),
                zip(&[(&format!("L/{}.hgt", names[2]), hgt(0, 1)), (&format!("{}.hgt", names[3]), hgt(1, 1))]),
            ),
            ("readme.txt".into(), b"Not a tile".to_vec()),
        ];
        files.iter().for_each(|(name, bytes)| fs::write(here.join(name), bytes).unwrap());
        let step = [55_800.0 / 30.0, 111_412.0 / 30.0];
        assert_land(&world(here.to_str().unwrap()), [61; 2], step, "a folder");

        let listed = files[..3].iter().rev().map(|(name, _)| here.join(name).to_str().unwrap().into());
        let options = farwood::internals::tools::options::Options::parse(listed).unwrap();
        assert_land(&world(options.request.world_name()), [61; 2], step, "a list");
        fs::write(here.join("own.json"), run(&here, "worlds .")).unwrap();
        assert_eq!(number(&run(&here, "height --world own.json --at 0,0")), land(30, 30));
    }
}

#[test]
fn geotiff_tiles_join_and_those_of_two_grids_are_refused() {
    let here = folder("survey_mosaic");
    let west = GeoTiff { size: [30, 41], ..UTM };
    let east = GeoTiff { size: [31, 41], corner: [3e5 + 150.0, 49e5], ..UTM };
    let joined = |east: GeoTiff| {
        open(&here, &[("w.tif", west.of(land)), ("e.tif", east.of(|i, j| land(i + 30, j)))]).unwrap();
        World::open(here.to_str().unwrap(), None).map_err(|e| e.to_string())
    };
    assert_land(&joined(east).unwrap(), SIZE, [5.0; 2], "two tiles");
    for (other, cause) in [
        (GeoTiff { scale: [6.0, 6.0, 0.0], ..east }, "not on one grid; gdalwarp"),
        (GeoTiff { keys: &[[1024, 1], [3072, 32620]], ..east }, "not on one grid"),
        (west, "the same ground"),
        (GeoTiff { corner: [5e5, 49e5], ..east }, "40031x41, and the limit is 32768"),
    ] {
        let error = joined(other).err().unwrap();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_large_map_is_averaged_down() {
    // The stripes are finer than a cell of the result, and would alias if samples were only skipped.
    let tiff = GeoTiff { size: [10_000, 12], scale: [1.0, 1.0, 0.0], ..UTM };
    let bytes = tiff.of(|i, j| 100.0 + i as f64 / 100.0 + if (i + j) % 2 == 0 { 9.0 } else { -9.0 });
    let world = open(&folder("survey_large"), &[("a.tif", bytes)]).unwrap();
    assert!(has_note(&world, "10000x12, and is averaged down to 5000x6"));
    assert_eq!(extent(&world), [9998.0, 10.0]);
    assert_near(world.height(1001.0, 1.0), 100.0 + 6000.5 / 100.0, 1e-3);
}

#[test]
fn other_formats_and_endless_archives_are_refused_by_name() {
    let here = folder("survey_refused");
    let cases: [(&str, Vec<u8>, &str); 9] = [
        ("a.sdat", hgt(0, 0), "SAGA grid"),
        ("a.bt", [&b"binterr1.3"[..], &hgt(0, 0)].concat(), ".bt"),
        ("a.grd", b"DSAA\n2 2\n0 1\n0 1\n0 1\n1 2 3 4".to_vec(), "Surfer"),
        ("a.vrt", b"<VRTDataset rasterXSize=\"9\">".to_vec(), ".vrt"),
        ("a.xyz", b"0 0 1\n1 0 2\n".to_vec(), "XYZ"),
        ("a.csv", b"x,y,z\n0,0,1\n1,0,2\n".to_vec(), "XYZ"),
        ("N10E010.hgt.gz", gzip(&[0; 1 << 20]).repeat(200), "unpacks to over 200 MB"),
        ("papers.zip", zip(&[("readme.txt", b"Hello".to_vec())]), "holds no file that ends in .hgt"),
        ("a.hdr", b"ncols 2\n".to_vec(), "only describes"),
    ];
    for (n, (name, bytes, cause)) in cases.into_iter().enumerate() {
        fs::write(here.join(name), bytes).unwrap();
        let ran = finish(command(&here, &format!("worlds {name}")), b"");
        assert!(ran.code == 2 && ran.out.is_empty() && ran.err.contains(cause), "{ran:?}");
        assert!(n > 5 || ran.err.contains(&format!("gdal_translate \"{name}\"")), "{ran:?}");
    }
}

#[test]
fn cut_or_garbled_sidecars_and_archives_open_or_get_one_line() {
    let here = folder("survey_garbled");
    let mut rng = fastrand::Rng::with_seed(25);
    let mut sets = with_sidecars();
    sets.push(vec![("bil.zip", zip(&sets[0]))]);
    sets.push(vec![("N10E010.hgt.gz", gzip(&hgt(0, 0)))]);
    sets.push(vec![(
        "g.tif",
        GeoTiff { size: [9, 9], citation: "a (ft) + b (ftUS)|", band_unit: "ft", ..UTM }.of(land),
    )]);
    for whole in sets {
        assert!(open(&here, &whole).is_ok());
        for round in 0..sweep(40, 300) {
            let mut files = whole.clone();
            let (_, bytes) = &mut files[rng.usize(usize::from(whole.len() > 1)..whole.len())];
            for _ in 0..1 + round % 3 {
                let at = rng.usize(..bytes.len());
                bytes[at] = [0, 255, b'9', b'-', b'e', rng.u8(..)][rng.usize(..6)];
            }
            if round % 5 == 0 {
                bytes.truncate(rng.usize(..bytes.len()));
            }
            match open(&here, &files) {
                Ok(world) => assert!(world.height(3.0, 4.0).is_finite()),
                Err(error) => assert!(error.contains(files[0].0) && error.lines().count() == 1, "{error}"),
            }
        }
    }
}

#[test]
fn a_save_from_a_map_that_was_read_in_feet_opens_on_the_ground() {
    let here = folder("survey_save");
    let mut game = game(open(&here, &[("a.tif", UTM.of(land))]).unwrap(), LOW, "");
    for scale in [1.0 / US_FOOT, 0.1] {
        let raised = vec![[50.0, land(40, 20) * scale, 0.0, 0.0]];
        Save { feet: [0.0, land(30, 20) * scale, 0.0], raised, ..Save::of(&game) }.restore(&mut game);
        assert_near(game.player.feet.y, land(30, 20), 0.01);
        assert_near(game.world.height(50.0, 0.0), land(40, 20), 0.01);
    }
}

#[test]
fn a_spreadsheet_s_error_is_no_comment() {
    let here = folder("survey_points");
    for cell in ["#N/A", "#DIV/0!", "#NAME?", "#WERT!"] {
        let ran = finish(command(&here, "height"), format!("# Notes!\n#hills\n1,2\n{cell},5\n3,4\n").as_bytes());
        assert!(ran.code == 2 && ran.out.lines().count() == 1 && ran.err.contains("line 4"), "{ran:?}");
    }
}

type Tags = Vec<(u16, Vec<u32>)>;

/// A TIFF of some images, each a list of tags and its tiles or strips. Offsets and lengths are filled in.
fn raw_tiff(images: &[(Tags, Vec<Vec<u8>>)]) -> Vec<u8> {
    let mut file = b"II*\0\0\0\0\0".to_vec();
    let mut link = 4;
    for (tags, chunks) in images {
        let mut place = |bytes: &[u8]| (file.len() as u32, file.extend(bytes)).0;
        let [offsets, lengths] = if tags.iter().any(|tag| tag.0 == 322) { [324, 325] } else { [273, 279] };
        let mut tags = tags.clone();
        tags.push((offsets, chunks.iter().map(|chunk| place(chunk)).collect()));
        tags.push((lengths, chunks.iter().map(|chunk| chunk.len() as u32).collect()));
        tags.sort();
        let mut directory = (tags.len() as u16).to_le_bytes().to_vec();
        for (tag, values) in tags {
            let (sort, size) = if [offsets, lengths].contains(&tag) { (4, 4) } else { (3, 2) };
            let bytes: Vec<u8> = values.iter().flat_map(|value| value.to_le_bytes()[..size].to_vec()).collect();
            let value =
                if bytes.len() <= 4 { values.iter().rfold(0, |word, value| word << 16 | value) } else { place(&bytes) };
            directory.extend([u32::from(tag) | sort << 16, values.len() as u32, value].map(u32::to_le_bytes).concat());
        }
        let at = place(&directory);
        file[link..][..4].copy_from_slice(&at.to_le_bytes());
        link = file.len();
        file.extend([0; 4]);
    }
    file
}

/// The tags of an image with signed samples of so many bits.
fn tags([width, rows]: [usize; 2], bits: &[u32], more: &[(u16, u32)]) -> Tags {
    let own = [(256, width as u32), (257, rows as u32), (262, 1), (277, bits.len() as u32), (278, rows as u32)];
    let own =
        own.into_iter().filter(|(tag, _)| !more.iter().any(|other| other.0 == *tag || (other.0, *tag) == (322, 278)));
    let signed = [(258, bits.to_vec()), (339, vec![if bits[0] > 8 { 2 } else { 1 }; bits.len()])];
    own.chain(more.iter().copied()).map(|(tag, value)| (tag, vec![value])).chain(signed).collect()
}

const AT_5_M: &[u8] = b"5 0 0 -5 300000 4900000";

#[test]
fn lzw_tiles_that_overhang_the_map_are_read() {
    let here = folder("survey_lzw");
    for (size, side) in [([300, 270], 256), ([61, 41], 256), ([200, 512], 128), ([500, 256], 256)] {
        let [across, down] = size.map(|length: usize| length.div_ceil(side));
        let tiles = samples([across, down], |column, row| {
            let sample = |i, j| [column * side + i, row * side + j];
            let height = |[i, j]: [usize; 2]| if i < size[0] && j < size[1] { land(i, j) as i16 } else { 0 };
            let bytes = samples([side; 2], |i, j| height(sample(i, j)).to_le_bytes()).concat();
            weezl::encode::Encoder::with_tiff_size_switch(weezl::BitOrder::Msb, 8).encode(&bytes).unwrap()
        });
        let tiff = raw_tiff(&[(tags(size, &[16], &[(259, 5), (322, side as u32), (323, side as u32)]), tiles)]);
        assert_land(&open(&here, &[("a.tif", tiff), ("a.tfw", AT_5_M.into())]).unwrap(), size, [5.0; 2], "LZW");
    }
}

#[test]
fn voids_and_scales_are_found_outside_the_samples() {
    let here = folder("survey_masks");
    let is_seen = |i: usize, j: usize| i.abs_diff(30) > 3 || j.abs_diff(20) > 3;
    let word = |i, j| if is_seen(i, j) { land(i, j) as i16 } else { 0 }.to_le_bytes();
    let alpha = |i, j| i16::from(is_seen(i, j)).to_le_bytes();
    let plain = (tags(SIZE, &[16], &[]), vec![samples(SIZE, word).concat()]);
    let bits = samples([8, 41], |byte, j| (0..8).fold(0, |bits, n| bits << 1 | u8::from(is_seen(8 * byte + n, j))));
    let mask =
        (tags(SIZE, &[1], &[(254, 4), (259, 8), (262, 4)]), vec![miniz_oxide::deflate::compress_to_vec_zlib(&bits, 6)]);
    let mask_file = raw_tiff(&[(tags(SIZE, &[8], &[]), vec![samples(SIZE, |i, j| 255 * u8::from(is_seen(i, j)))])]);
    let chunky = vec![samples(SIZE, |i, j| [word(i, j), alpha(i, j)].concat()).concat()];
    let planar = vec![samples(SIZE, word).concat(), samples(SIZE, alpha).concat()];
    let band = |text: &str| {
        format!("<PAMDataset>\n<PAMRasterBand band=\"1\">\n{text}\n</PAMRasterBand></PAMDataset>").into_bytes()
    };
    let scaled = "<NoDataValue>0.0E+00</NoDataValue><Offset>-100</Offset><Scale>0.05</Scale>";
    let stored = |i, j| if is_seen(i, j) { 20.0 * (land(i, j) + 100.0) } else { 0.0 };
    let cases: [Files; 7] = [
        vec![("a.tif", raw_tiff(&[plain.clone(), mask]))],
        vec![("b.tif", raw_tiff(std::slice::from_ref(&plain))), ("b.tif.msk", mask_file)],
        vec![("c.tif", raw_tiff(&[(tags(SIZE, &[16; 2], &[(338, 2)]), chunky)]))],
        vec![("d.tif", raw_tiff(&[(tags(SIZE, &[16; 2], &[(284, 2), (338, 2)]), planar)]))],
        vec![("e.tif", raw_tiff(&[plain])), ("e.tif.aux.xml", band("<NoDataValue le_hex_equiv=\"0\">0</NoDataValue>"))],
        vec![("f.tif", UTM.of(stored)), ("f.tif.aux.xml", band(scaled))],
        vec![("g.png", grey_png(SIZE, stored)), ("g.png.aux.xml", band(scaled))],
    ];
    for files in cases {
        fs::write(here.join(files[0].0).with_extension("wld"), AT_5_M).unwrap();
        let world = open(&here, &files).unwrap();
        assert!(has_note(&world, "49 voids were filled"), "{}: {:?}", files[0].0, world.reads.notes);
        assert_near(world.height(0.0, 0.0), land(30, 20), 6.0);
        assert_near(height_at(&world, SIZE, [5, 7]), land(5, 7), 1e-3);
    }
}

#[test]
fn a_body_s_radius_an_old_prj_and_mirrored_axes_are_heeded() {
    let here = folder("survey_bodies");
    let moon = r#"GEOGCS["Moon 2000",DATUM["D",SPHEROID["Moon, IAU",1737400.0,0.0]],UNIT["Degree",0.0174532925]]"#;
    let geographic = "Projection    GEOGRAPHIC\r\nDatum WGS84\r\nZunits METERS\r\nUnits DS\r\nParameters";
    // A degree of the Moon is 30,323.35 m, and a second of the Earth at 60 degrees is 15.5 by 30.948 m.
    for (prj, world_file, step, unit) in [
        (moon, "0.0001 0 0 -0.0001 10 60.002", [1.516_167, 3.032_335], 1.0),
        (geographic, "0.1 0 0 -0.1 36000 216002", [1.55, 3.0948], 1.0),
        ("Projection STATEPLANE\nUnits FEET\nZunits NO", "10 0 0 -10 2e6 2e5", [10.0 * US_FOOT; 2], US_FOOT),
        ("Projection UTM\nUnits METERS\nZunits 10", "0.05 0 0 -0.05 20 30", [0.05; 2], 0.1),
    ] {
        let tiff = GeoTiff { scale: [0.0; 3], ..UTM }.of(|i, j| land(i, j) / unit);
        let world = open(&here, &[("a.tif", tiff), ("a.tfw", world_file.into()), ("a.prj", prj.into())]).unwrap();
        assert_land(&world, SIZE, step, prj);
    }
    let transform = b"<PAMDataset><GeoTransform> 3.0e+05, -5.0e+00, 0, 4.9e+06, 0, 5</GeoTransform></PAMDataset>";
    let turned = [("b.png", grey_png(SIZE, |i, j| land(60 - i, 40 - j))), ("b.png.aux.xml", transform.to_vec())];
    assert_land(&open(&here, &turned).unwrap(), SIZE, [5.0; 2], "turned");
}

#[test]
fn tiles_with_wider_columns_are_stretched_to_the_narrowest() {
    let here = folder("survey_zones");
    // Both are 60 seconds wide, and lie on one slope. The first sample of each is on the meridian.
    let second = 1.0 / 3600.0;
    for (name, columns, north) in [("N50.tif", 40, 41.0), ("N49.tif", 60, 0.0)] {
        let step = 60.0 / columns as f64;
        let corner = [8.0 - step * second / 2.0, 50.0 + north * second];
        let tiff =
            GeoTiff { size: [columns, 41], scale: [step * second, second, 0.0], corner, keys: &[[1024, 2]], ..UTM };
        fs::write(here.join(name), tiff.of(|i, j| 500.0 + 3.0 * step * i as f64 + j as f64 - north)).unwrap();
    }
    let text = run(&here, "worlds .").replace("\"detail\"", "\"detail\": 0, \"sea_depth\"");
    let world = open(&here, &[("a.json", text.into())]).unwrap();
    for [i, j] in [[1, 0], [31, 40], [32, 41], [58, 3], [59, 81]] {
        assert_near(height_at(&world, [60, 82], [i, j]), 459.0 + 3.0 * i as f64 + j as f64, 1e-2);
    }
}

#[test]
fn heights_are_picked_from_a_download_s_other_files_and_inner_archives() {
    let here = folder("survey_downloads");
    let [west, east] = [(0, 30), (30, 31)].map(|(first, columns)| {
        GeoTiff { size: [columns, 41], corner: [3e5 + 5.0 * first as f64, 49e5], ..UTM }.of(|i, j| land(first + i, j))
    });
    let other = || UTM.of(|_, _| 3.0);
    let archives = [
        zip(&[("t/A_MSK.tif", other()), ("t/A_DSM.tif", UTM.of(land)), ("t/A_STK.tif", other())]),
        zip(&[
            ("A_dem.tif", west.clone()),
            ("A_num.tif", other()),
            ("B_dem.tif", east.clone()),
            ("AUX/B_QL_ABS.tif", other()),
        ]),
        zip(&[("a.zip", zip(&[("out.tif", west.clone())])), ("b.ZIP", zip(&[("out.tif", east)]))]),
        zip(&[("whole.tif.gz", gzip(&UTM.of(land)))]),
        zip(&[("inner.zip", zip(&with_sidecars()[0]))]),
    ];
    for (n, archive) in archives.into_iter().enumerate() {
        assert_land(&open(&here, &[("a.zip", archive)]).unwrap(), SIZE, [5.0; 2], &n.to_string());
    }
    let deep = zip(&[("b.zip", zip(&[("c.zip", zip(&[("a.tif", west)]))]))]);
    let large = zip(&[("a.zip", vec![0; 101_000_000]), ("b.zip", vec![0; 101_000_000])]);
    for (archive, cause) in [(deep, "three deep"), (large, "over 200 MB")] {
        assert!(open(&here, &[("a.zip", archive)]).err().unwrap().contains(cause));
    }
}

#[test]
fn numbered_tiles_join_whichever_way_up_and_with_or_without_shared_edges() {
    for (shared, is_flipped, name) in
        [(1, false, "Out_x#_y@.png"), (0, true, "land_X0#_Y0@.png"), (1, true, "a-y@-x#.png")]
    {
        let here = folder("survey_numbered");
        for [x, y] in samples([3, 2], |x, y| [x, y]) {
            let row = if is_flipped { 1 - y } else { y };
            let tile = grey_png([20; 2], |i, j| 60.0 * land(x * (20 - shared) + i, row * (20 - shared) + j));
            fs::write(here.join(name.replace('#', &x.to_string()).replace('@', &y.to_string())), tile).unwrap();
        }
        let whole = grey_png([60 - 2 * shared, 40 - shared], |i, j| 60.0 * land(i, j));
        let [joined, whole] = [world(here.to_str().unwrap()), open(&here, &[("whole.png", whole)]).unwrap()];
        assert!(
            samples([9; 2], |i, j| [i, j].map(|n| 30.0 * n as f64 - 120.0))
                .iter()
                .all(|&[x, z]| joined.height(x, z) == whole.height(x, z)),
            "{name}"
        );
    }
}

#[test]
fn a_place_is_found_by_latitude_and_longitude() {
    let here = folder("survey_degrees");
    let keys = |keys| GeoTiff { keys, ..UTM };
    let degrees = GeoTiff { scale: [1e-5, 1e-5, 0.0], corner: [-70.5, -33.25], ..UTM };
    // The sample in column 10 and row 30, by PROJ.
    for (tiff, [latitude, longitude]) in [
        (UTM, [44.22442700, -71.50334891]),
        (keys(&[[1024, 1], [3072, 32733]]), [-46.02573987, 12.41654859]),
        (keys(&[[1024, 1], [3072, 3857]]), [40.23291977, 2.69541747]),
        (GeoTiff { keys: &[[1024, 2]], ..degrees }, [-33.250_305, -70.499_895]),
        (GeoTiff { keys: &[[1024, 2], [1025, 2]], ..degrees }, [-33.2503, -70.4999_f64]),
    ] {
        fs::write(here.join("a.tif"), tiff.of(land)).unwrap();
        let letter = |degrees: f64, [above, below]: [char; 2]| {
            format!("{}{}", degrees.abs(), if degrees < 0.0 { below } else { above })
        };
        let probed = run(
            &here,
            &format!("probe --world a.tif --at {},{}", letter(latitude, ['N', 's']), letter(longitude, ['e', 'W'])),
        );
        let key =
            |key: &str| number(probed.split_once(&format!("\"{key}\":")).unwrap().1.split([',', '}']).next().unwrap());
        assert_near(key("height"), land(10, 30), 0.2);
        assert!((key("latitude") - latitude).hypot(key("longitude") - longitude) < 2e-7, "{probed}");
    }
    assert_near(number(&run(&here, "height --world a.tif --at 33°15'01.08\"S,70°29'59.64\"W")), land(10, 30), 0.2);
    fs::write(here.join("plane.tif"), keys(&[[1024, 1], [3072, 2056], [3076, 9001]]).of(land)).unwrap();
    for (flags, cause) in [
        ("--world a.tif --at 46N,8E", "off this map, whose middle is at latitude -33.25"),
        ("--world plane.tif --at 46N,8E", "projection is not known"),
        ("--at 46N,8E", "no latitude"),
        ("--world a.tif --at 96N,8E", "such as 46.5577N"),
        ("--world a.tif --at 46,5N,8,1E", "such as 46.5577N"),
    ] {
        let ran = finish(command(&here, &format!("height {flags}")), b"");
        assert!(ran.code == 2 && ran.err.contains(cause), "{ran:?}");
    }
    let ran = finish(command(&here, "probe --world plane.tif --at 0,0"), b"");
    assert!(ran.out.contains("\"latitude\":null") && ran.err.contains("projection is not known"), "{ran:?}");
}

#[test]
fn a_postcard_is_known_by_any_text_chunk_before_or_after_its_pixels() {
    use png::text_metadata::{ITXtChunk, TEXtChunk, ZTXtChunk};
    let path = folder("survey_postcards").join("a.png");
    let (keyword, text) = ("Farwood view", "world=wilds&seed=927&at=1,2");
    for (sort, is_late) in samples([4, 2], |sort, late| (sort, late == 1)) {
        let mut encoder = png::Encoder::new(fs::File::create(&path).unwrap(), 4, 4);
        encoder.set_color(png::ColorType::Rgb);
        let mut writer = encoder.write_header().unwrap();
        let mut international = ITXtChunk::new(keyword, text);
        international.compressed = sort == 3;
        for writes_text in [!is_late, is_late] {
            match sort {
                _ if !writes_text => writer.write_image_data(&[9; 48]),
                0 => writer.write_text_chunk(&TEXtChunk::new(keyword, text)),
                1 => writer.write_text_chunk(&ZTXtChunk::new(keyword, text)),
                _ => writer.write_text_chunk(&international),
            }
            .unwrap();
        }
        writer.finish().unwrap();
        let view = farwood::internals::game::request::read_postcard(path.to_str().unwrap());
        assert_eq!(view.unwrap().unwrap().seed, Some(927));
    }
}

#[test]
fn a_comma_that_could_part_thousands_gets_one_warning() {
    let here = folder("survey_thousands");
    for (points, warnings) in [("\"22,923\",\"34,623\"\n1;-4,500\n", 1), ("22,92;0,623\n22,923\n1234,567;3\n", 0)] {
        let ran = finish(command(&here, "height"), points.as_bytes());
        assert!(
            ran.code == 0 && ran.err.lines().filter(|line| line.contains("thousands")).count() == warnings,
            "{ran:?}"
        );
    }
}

#[test]
fn a_walk_starts_on_land_however_little_there_is() {
    let here = folder("survey_islet");
    let size = [1500, 1500];
    let islet = GeoTiff { size, scale: [90.0, 90.0, 0.0], ..UTM }
        .of(|i, j| if i / 2 == 4 && j / 2 == 740 { 9.0 } else { -30.0 });
    let sea = |tree: &str| open(&here, &[("a.json", tree.into()), ("a.tif", islet.clone())]).unwrap();
    for world in [
        sea(
            r#"{ "water_level": 0, "terrain": { "kind": "passes", "passes": [{ "pass": "image", "file": "a.tif" }] } }"#,
        ),
        world_of(r#"{ "base": "wilds", "terrain": { "land": -100 } }"#),
        world_of(
            r#"{ "water_level": 400, "flat_zones": [{ "id": "a", "center": [9e5, 0], "width": 9, "depth": 9, "height": 401 }] }"#,
        ),
    ] {
        let [x, z] = start::find(&world).at;
        assert_eq!(world.water(x, z, world.height(x, z)), None);
    }
}
