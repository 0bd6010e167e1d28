//! Finds the heightmaps that some paths stand for: in plain files, in a folder of tiles, in a gzip or zip archive, and in
//! archives within a zip. An archive's member is unpacked in memory, up to a limit.

use super::numbered;
use super::samples::{ReadError, ReadResult};
use crate::formats::source::{self, Source, extension};
use crate::progress::{self, report};
use flate2::read::{DeflateDecoder, MultiGzDecoder};
use rawzip::{CompressionMethod, ZipArchive, ZipArchiveEntryWayfinder};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// What counts as a tile in a folder or a zip. These are the formats that say where they lie.
const TILES: [&str; 8] = ["hgt", "tif", "tiff", "asc", "bil", "bip", "bsq", "flt"];
/// A download has masks and counts beside its heights, whose names differ in this word.
const HEIGHT_BANDS: [&str; 3] = ["_dem", "_dsm", "_dtm"];
const SIDECARS: [&str; 14] =
    ["hdr", "prj", "xml", "stx", "ovr", "msk", "wld", "tfw", "tifw", "pgw", "pngw", "jgw", "bpw", "blw"];
pub const MAX_TILES: usize = 2048;
/// In bytes. An unpacked tile is held beside the whole map, and both must fit in 600 MB.
const MAX_UNPACKED: usize = 200_000_000;
const UNPACKED_AT_ONCE: u64 = 1 << 20;

#[derive(Clone)]
enum Packing {
    Plain,
    Gzip,
    /// Where it is in the archive, and whether it is deflated or only stored.
    Zip {
        entry: ZipArchiveEntryWayfinder,
        deflated: bool,
        /// Its unpacked size and checksum, as the archive gives them.
        bytes: u64,
        crc: u32,
    },
}

#[derive(Clone)]
pub struct MapFile {
    /// The file on disk.
    pub path: PathBuf,
    /// What it is called once unpacked.
    pub name: PathBuf,
    packing: Packing,
    /// Its archive, if that was itself in a zip.
    inner: Option<Rc<[u8]>>,
    /// The bytes that it may unpack to, beside those of the inner archives.
    limit: usize,
}

fn is_archive(name: &Path) -> bool {
    matches!(extension(name).as_str(), "zip" | "gz") && !is_hidden(name)
}

/// macOS leaves a hidden twin beside each file that it zips or copies.
fn is_hidden(name: &Path) -> bool {
    name.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

fn is_tile(name: &Path) -> bool {
    (TILES.contains(&extension(name).as_str()) || numbered::of(name).is_some() && !is_sidecar(name)) && !is_hidden(name)
}

pub fn is_sidecar(name: &Path) -> bool {
    SIDECARS.contains(&extension(name).as_str())
}

/// Every heightmap in `paths`, in order of name. A tile that is there both packed and unpacked counts once.
pub async fn find(paths: &[PathBuf]) -> ReadResult<Vec<MapFile>> {
    let mut inputs = Vec::new();
    let mut room = MAX_UNPACKED;
    for path in paths.iter().filter(|path| !is_sidecar(path) || path.is_dir()) {
        let mut files = vec![path.clone()];
        if path.is_dir() {
            files = std::fs::read_dir(path)?.map(|entry| Ok(entry?.path())).collect::<ReadResult<_>>()?;
            files.retain(|file| file.is_file() && (is_tile(file) || is_archive(file)));
        } else if cfg!(not(target_arch = "wasm32")) && !std::fs::metadata(path)?.is_file() {
            return Err("it is not a file".into());
        }
        for file in files {
            let file = MapFile { path: file.clone(), name: file, packing: Packing::Plain, inner: None, limit: 0 };
            let mut members = file.members()?;
            if members.iter().all(MapFile::is_zipped) || path.is_dir() {
                // A zip that has tiles of its own may have other archives, of no matter.
                let inner = inner_members(&members, &mut room).await;
                members.retain(|member| is_tile(&member.name));
                members.extend(if members.is_empty() { inner? } else { inner.unwrap_or_default() });
            }
            inputs.extend(members);
        }
    }
    inputs.iter_mut().for_each(|input| input.limit = room);
    inputs.sort_by(|a, b| (a.name.file_name(), &a.path).cmp(&(b.name.file_name(), &b.path)));
    inputs.dedup_by(|a, b| {
        a.name.file_name() == b.name.file_name() && a.path.parent() == b.path.parent() && a.inner.is_none()
    });
    let stem = |input: &MapFile| input.name.file_stem().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    let tile_of = |stem: &str| HEIGHT_BANDS.iter().find_map(|band| Some(stem.strip_suffix(band)?.to_string() + "_"));
    let tiles: Vec<_> = inputs.iter().take(8 * MAX_TILES).filter_map(|input| tile_of(&stem(input))).collect();
    inputs.retain(|input| {
        let stem = stem(input);
        tile_of(&stem).is_some() || !tiles.iter().any(|tile| stem.starts_with(tile))
    });
    match inputs.len() {
        0 if paths.iter().all(|path| is_sidecar(path)) => {
            Err("it only describes a heightmap; open that instead".into())
        }
        0 => Err(format!("it holds no file that ends in .{}", TILES.join(", .")).into()),
        1..=MAX_TILES => Ok(inputs),
        count => Err(format!("it holds {count} tiles, and the limit is {MAX_TILES}").into()),
    }
}

/// The tiles in those members of a zip that are archives themselves. These stay in memory, out of the `room` that is left.
async fn inner_members(members: &[MapFile], room: &mut usize) -> ReadResult<Vec<MapFile>> {
    let archives = members.iter().filter(|member| member.is_zipped() && is_archive(&member.name));
    if archives.clone().count() > MAX_TILES {
        return Err(format!("it holds over {MAX_TILES} archives, which is the limit").into());
    } else if archives.clone().map(MapFile::declared_size).fold(0, u64::saturating_add) > *room as u64 {
        return Err(too_large(MAX_UNPACKED));
    }
    let mut tiles = Vec::new();
    for archive in archives {
        let bytes = archive.unpack(*room).await?;
        *room -= bytes.len();
        let mut inner = MapFile { inner: Some(bytes.into()), ..archive.clone() }.members()?;
        if inner.iter().any(|member| is_archive(&member.name)) && !inner.iter().any(|member| is_tile(&member.name)) {
            return Err("it holds archives three deep; unpack it first".into());
        }
        inner.retain(|member| is_tile(&member.name));
        tiles.extend(inner);
        if tiles.len() > MAX_TILES {
            return Err(format!("it holds over {MAX_TILES} tiles, which is the limit").into());
        }
    }
    Ok(tiles)
}

fn too_large(limit: usize) -> ReadError {
    format!("it unpacks to over {} MB; unpack it first", limit / 1_000_000).into()
}

impl MapFile {
    fn is_zipped(&self) -> bool {
        matches!(self.packing, Packing::Zip { .. })
    }

    fn declared_size(&self) -> u64 {
        if let Packing::Zip { bytes, .. } = self.packing { bytes } else { 0 }
    }

    /// The file or archive that it is in.
    fn container(&self) -> std::io::Result<Source> {
        self.inner.clone().map_or_else(|| source::open(&self.path), |bytes| Ok(source::in_memory(bytes)))
    }

    /// All that is packed in its container, or else that file itself.
    fn members(&self) -> ReadResult<Vec<MapFile>> {
        let member = |name: PathBuf, packing| MapFile { name, packing, ..self.clone() };
        let mut start = Vec::new();
        self.container()?.take(4).read_to_end(&mut start)?;
        let is_raw =
            matches!(extension(&self.name).as_str(), "hgt" | "raw" | "r8" | "r16" | "r32" | "f32" | "bil" | "flt");
        if start.starts_with(b"\x1F\x8B\x08") && !is_raw {
            return Ok(vec![member(self.name.with_extension(""), Packing::Gzip)]);
        } else if !start.starts_with(b"PK\x03\x04") {
            return Ok(vec![member(self.name.clone(), Packing::Plain)]);
        }
        let own_name = self.name.file_name().unwrap_or_default().display();
        let damaged = |cause| format!("the zip archive {own_name} is damaged: {cause}");
        let mut buffer = vec![0; rawzip::RECOMMENDED_BUFFER_SIZE];
        let archive = ZipArchive::from_seekable(self.container()?, &mut buffer).map_err(damaged)?;
        let mut entries = archive.entries(&mut buffer);
        let mut members = Vec::new();
        while let Some(entry) = entries.next_entry().map_err(damaged)? {
            let name =
                PathBuf::from(String::from_utf8_lossy(entry.file_path().as_ref()).replace(char::is_control, "?"));
            let deflated = entry.compression_method() == CompressionMethod::DEFLATE;
            let is_plain =
                (deflated || entry.compression_method() == CompressionMethod::STORE) && !entry.flags().is_encrypted();
            if is_tile(&name) && !is_plain {
                return Err("it is a zip archive with a password or an unusual method; unpack it first".into());
            }
            let bytes = entry.uncompressed_size_hint();
            members.push(member(name, Packing::Zip { entry: entry.wayfinder(), deflated, bytes, crc: entry.crc32() }));
        }
        Ok(members)
    }

    pub async fn open(&self) -> ReadResult<Source> {
        match self.packing {
            Packing::Plain => Ok(self.container()?),
            _ => Ok(source::in_memory(self.unpack(self.limit).await?)),
        }
    }

    async fn unpack(&self, limit: usize) -> ReadResult<Vec<u8>> {
        let Packing::Zip { entry, deflated, crc, .. } = self.packing else {
            return read_all(&mut MultiGzDecoder::new(self.container()?), limit).await;
        };
        let archive = ZipArchive::from_seekable(self.container()?, &mut vec![0; rawzip::RECOMMENDED_BUFFER_SIZE])?;
        let entry = archive.get_entry(entry)?;
        let packed = entry.reader();
        let stream: Box<dyn Read> = if deflated { Box::new(DeflateDecoder::new(packed)) } else { Box::new(packed) };
        // rawzip's own check would bring a second table of 16 kB into the page.
        let mut stream = flate2::CrcReader::new(stream);
        let bytes = read_all(&mut stream, limit).await?;
        if stream.crc().sum() == crc { Ok(bytes) } else { Err("its archive is damaged: a checksum is wrong".into()) }
    }

    /// The file beside this one that has another extension, in either case.
    pub fn sidecar(&self, extension: &str, limit: usize) -> Option<Vec<u8>> {
        let names = [extension.into(), extension.to_ascii_uppercase()].map(|end: String| self.name.with_extension(end));
        if self.is_zipped() {
            let member = self.members().ok()?.into_iter().find(|member| names.contains(&member.name))?;
            return progress::finish(member.unpack(limit), drop).ok();
        }
        let mut readable =
            names.iter().filter(|name| self.inner.is_none() && (cfg!(target_arch = "wasm32") || name.is_file()));
        readable.find_map(|name| source::read_up_to(name, limit).ok())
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
            return Err(too_large(limit));
        }
    }
}
