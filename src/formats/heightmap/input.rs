//! Finds the heightmaps that some paths stand for, and the sidecars that describe each: in plain files, in a folder of
//! tiles, and in a gzip or zip archive. An archive's member is unpacked in memory, up to a limit.

use super::crs::{Crs, Declared, Georeference};
use super::samples::{Header, ReadResult};
use crate::formats::source::{self, Source, extension};
use crate::progress::{self, report};
use flate2::read::{DeflateDecoder, MultiGzDecoder};
use rawzip::{CompressionMethod, ZipArchive, ZipArchiveEntryWayfinder};
use std::io::Read;
use std::path::{Path, PathBuf};

/// What counts as a tile in a folder or a zip. These are the formats that say where they lie.
const TILES: [&str; 8] = ["hgt", "tif", "tiff", "asc", "bil", "bip", "bsq", "flt"];
const SIDECARS: [&str; 13] =
    ["hdr", "prj", "xml", "stx", "ovr", "wld", "tfw", "tifw", "pgw", "pngw", "jgw", "bpw", "blw"];
pub const MAX_TILES: usize = 2048;
/// In bytes. An unpacked tile is held beside the whole map, and both must fit in 600 MB.
const MAX_UNPACKED: usize = 200_000_000;
const MAX_SIDECAR: usize = 1 << 16;
const UNPACKED_AT_ONCE: u64 = 1 << 20;

enum Packing {
    Plain,
    Gzip,
    /// Where it is in the archive, and whether it is deflated or only stored.
    Zip {
        entry: ZipArchiveEntryWayfinder,
        deflated: bool,
    },
}

pub struct MapFile {
    /// The file on disk.
    pub path: PathBuf,
    /// What it is called once unpacked.
    pub name: PathBuf,
    packing: Packing,
}

fn is_tile(name: &Path) -> bool {
    // macOS leaves a hidden twin beside each file that it zips or copies.
    let is_hidden = name.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
    TILES.contains(&extension(name).as_str()) && !is_hidden
}

pub fn is_sidecar(name: &Path) -> bool {
    SIDECARS.contains(&extension(name).as_str())
}

/// Every heightmap in `paths`, in order of name. A tile that is there both packed and unpacked counts once.
pub fn find(paths: &[PathBuf]) -> ReadResult<Vec<MapFile>> {
    let mut inputs = Vec::new();
    for path in paths {
        if path.is_dir() {
            for entry in std::fs::read_dir(path)? {
                let path = entry?.path();
                if path.is_file() && (is_tile(&path) || matches!(extension(&path).as_str(), "zip" | "gz")) {
                    inputs.extend(unpacked(&path)?.into_iter().filter(|input| is_tile(&input.name)));
                }
            }
        } else if !is_sidecar(path) {
            let is_zip = |input: &MapFile| matches!(input.packing, Packing::Zip { .. });
            inputs.extend(unpacked(path)?.into_iter().filter(|input| !is_zip(input) || is_tile(&input.name)));
        }
    }
    inputs.sort_by(|a, b| (a.name.file_name(), &a.path).cmp(&(b.name.file_name(), &b.path)));
    inputs.dedup_by(|a, b| a.name.file_name() == b.name.file_name() && a.path.parent() == b.path.parent());
    match inputs.len() {
        0 if paths.iter().all(|path| is_sidecar(path)) => {
            Err("it only describes a heightmap; open that instead".into())
        }
        0 => Err(format!("it holds no file that ends in .{}", TILES.join(", .")).into()),
        1..=MAX_TILES => Ok(inputs),
        count => Err(format!("it holds {count} tiles, and the limit is {MAX_TILES}").into()),
    }
}

/// A file itself, or all that is packed in it.
fn unpacked(path: &Path) -> ReadResult<Vec<MapFile>> {
    if cfg!(not(target_arch = "wasm32")) && !std::fs::metadata(path)?.is_file() {
        return Err("it is not a file".into());
    }
    let input = |name: PathBuf, packing| MapFile { path: path.into(), name, packing };
    let start = source::read_up_to(path, 4)?;
    let is_raw = matches!(extension(path).as_str(), "hgt" | "raw" | "r8" | "r16" | "r32" | "f32" | "bil" | "flt");
    if start.starts_with(b"\x1F\x8B\x08") && !is_raw {
        return Ok(vec![input(path.with_extension(""), Packing::Gzip)]);
    } else if !start.starts_with(b"PK\x03\x04") {
        return Ok(vec![input(path.into(), Packing::Plain)]);
    }
    let damaged =
        |cause| format!("the zip archive {} is damaged: {cause}", path.file_name().unwrap_or_default().display());
    let mut buffer = vec![0; rawzip::RECOMMENDED_BUFFER_SIZE];
    let archive = ZipArchive::from_seekable(source::open(path)?, &mut buffer).map_err(damaged)?;
    let mut entries = archive.entries(&mut buffer);
    let mut members = Vec::new();
    while let Some(entry) = entries.next_entry().map_err(damaged)? {
        let name = PathBuf::from(String::from_utf8_lossy(entry.file_path().as_ref()).replace(char::is_control, "?"));
        let deflated = entry.compression_method() == CompressionMethod::DEFLATE;
        let is_plain =
            (deflated || entry.compression_method() == CompressionMethod::STORE) && !entry.flags().is_encrypted();
        if is_tile(&name) && !is_plain {
            return Err("it is a zip archive with a password or an unusual method; unpack it first".into());
        }
        members.push(input(name, Packing::Zip { entry: entry.wayfinder(), deflated }));
    }
    Ok(members)
}

impl MapFile {
    pub async fn open(&self) -> ReadResult<Source> {
        match self.packing {
            Packing::Plain => Ok(source::open(&self.path)?),
            _ => Ok(source::in_memory(self.unpack(MAX_UNPACKED).await?)),
        }
    }

    async fn unpack(&self, limit: usize) -> ReadResult<Vec<u8>> {
        let file = source::open(&self.path)?;
        let Packing::Zip { entry, deflated } = self.packing else {
            return read_all(&mut MultiGzDecoder::new(file), limit).await;
        };
        let archive = ZipArchive::from_seekable(file, &mut vec![0; rawzip::RECOMMENDED_BUFFER_SIZE])?;
        let entry = archive.get_entry(entry)?;
        let packed = entry.reader();
        let stream: Box<dyn Read> = if deflated { Box::new(DeflateDecoder::new(packed)) } else { Box::new(packed) };
        read_all(&mut entry.verifying_reader(stream), limit).await
    }

    /// The text of the file beside this one that has another extension, in either case.
    fn sidecar(&self, extension: &str) -> Option<String> {
        let names = [extension.into(), extension.to_ascii_uppercase()].map(|end: String| self.name.with_extension(end));
        let bytes = if let Packing::Zip { .. } = self.packing {
            let member = unpacked(&self.path).ok()?.into_iter().find(|member| names.contains(&member.name))?;
            progress::finish(member.unpack(MAX_SIDECAR), drop).ok()?
        } else {
            let readable = names.iter().filter(|name| cfg!(target_arch = "wasm32") || name.is_file());
            readable.into_iter().find_map(|name| source::read_up_to(name, MAX_SIDECAR).ok())?
        };
        source::decode(&bytes).ok()
    }
}

async fn read_all(stream: &mut dyn Read, limit: usize) -> ReadResult<Vec<u8>> {
    let mut bytes = Vec::new();
    loop {
        report("Unpacking", bytes.len(), limit).await;
        let read = stream.take(UNPACKED_AT_ONCE).read_to_end(&mut bytes);
        if read.map_err(|cause| format!("its archive is damaged: {cause}"))? == 0 {
            return Ok(bytes);
        } else if bytes.len() > limit {
            return Err(format!("it unpacks to over {} MB; unpack it first", limit / 1_000_000).into());
        }
    }
}

/// The small text files that lie beside a heightmap and describe it: a `.prj` or `.aux.xml` for its CRS, a world file
/// such as `.tfw` for its place, and a `.hdr` for the layout of ESRI's raw formats.
#[derive(Default)]
pub struct Sidecars {
    pub declared: Declared,
    pub esri_header: Option<String>,
    /// Six numbers: the steps east and north along a row, those down a column, and the middle of the first pixel.
    world_file: Option<[f64; 6]>,
}

impl Sidecars {
    pub fn of(input: &MapFile) -> ReadResult<Self> {
        let own = extension(&input.name);
        let wkt = input.sidecar("prj").or_else(|| input.sidecar(&format!("{own}.aux.xml")));
        // A world file's extension is the first and last letters of its image's, or all of them, and a "w".
        let short: String = own.chars().take(1).chain(own.chars().last()).chain(['w']).collect();
        let found =
            [short, format!("{own}w"), "wld".into()].into_iter().find_map(|end| Some((input.sidecar(&end)?, end)));
        let six_numbers = |(text, end): (String, String)| {
            let numbers =
                text.replace(',', ".").split_whitespace().map_while(|word| word.parse().ok()).collect::<Vec<_>>();
            numbers.first_chunk().copied().ok_or_else(|| format!("its .{end} file does not begin with six numbers"))
        };
        Ok(Self {
            declared: wkt.as_deref().map(Declared::from_wkt).unwrap_or_default(),
            esri_header: input.sidecar("hdr"),
            world_file: found.map(six_numbers).transpose()?,
        })
    }

    /// Gives a place to a map whose own file has none.
    pub fn place(&self, header: &mut Header) {
        let (None, Some([a, d, b, e, x, y])) = (header.place, self.world_file) else { return };
        let step = [libm::hypot(a, d), libm::hypot(b, e).copysign(-e)];
        let [across, down] = header.size.map(|side| (side - 1) as f64 / 2.0);
        self.place_at([x + across * step[0], y - down * step[1]], step, header);
    }

    /// Places a map whose own file has coordinates, but no CRS or unit of height.
    pub fn place_at(&self, middle: [f64; 2], step: [f64; 2], header: &mut Header) {
        let crs = self.declared.crs.unwrap_or_else(|| Crs::guess(middle, step[1].abs(), &mut header.notes));
        header.place = Some(Georeference { crs, middle, step, code: None });
        header.declared = Some(self.declared);
    }
}
