//! `export`: a 16-bit heightmap, with a world file that loads it back in the same place, and its masks.

use super::model;
use super::options::Options;
use super::output::{output, spare_sources};
use super::region::with_progress;
use crate::error::{Error, Result};
use crate::formats::json::{self, Node, Value};
use crate::formats::source;
use crate::math::{hash_text, min_max};
use crate::platform;
use crate::terrain::CEILING;
use crate::world::probe::{Probe, probes};
use crate::world::region::Region;
use crate::world::{World, file};
use std::path::{Path, PathBuf};

pub fn run(options: &Options) -> Result<()> {
    let (path, world) = output(options, &["png", "r16", "raw", "glb"])?;
    if source::extension(&path) == "glb" {
        return model::write(&world, options, &path);
    }
    let region = Region::new(&world, options, 1025, f64::MAX)?;
    let companion = path.with_extension("json");
    spare_sources(&world, &companion)?;
    if companion.exists() && !is_ours(&companion) {
        let cause = "was not written by export, or has been edited since; move it or choose another name";
        return Err(Error::input(format!("{} {cause}", companion.display())));
    }
    if options.masks {
        MASKS.iter().try_for_each(|(name, _)| spare_sources(&world, &mask_path(&path, name)))?;
        write_masks(&world, &region, &path)?;
    }
    let heights = region.heights(&world);
    let [low, high] = options.range.unwrap_or_else(|| {
        let [low, high] = min_max(heights.iter().copied());
        // Flat ground still needs a range, and one whose steps a loaded map can tell apart.
        let high = high.max(low + 1.0 + low.abs() / 64.0).min(CEILING);
        [low.min(high - 1.0), high]
    });
    let clipped = heights.iter().filter(|height| !(low..=high).contains(height)).count();
    if clipped > 0 {
        platform::log(&format!("{clipped} samples lie outside --range and were clipped"));
    }
    let mut samples = heights.iter().map(|height| ((height - low) / (high - low) * 65535.0).round() as u16);
    if source::extension(&path) == "png" {
        let bytes: Vec<u8> = samples.flat_map(u16::to_be_bytes).collect();
        platform::write_png(&path, [region.size as u32; 2], &bytes)?;
    } else {
        platform::write_file(&path, |out| samples.try_for_each(|sample| out.write_all(&sample.to_le_bytes())))?;
    }
    let text = world_file(&world, &region, &path, [low, high])?;
    platform::write_file(&companion, |out| out.write_all(text.as_bytes()))
}

/// The world's own settings, with the heightmap for its terrain. Flat zones are in the heights already.
fn world_file(world: &World, region: &Region, image: &Path, [low, high]: [f64; 2]) -> Result<String> {
    let Region { center: [x, z], extent, size, .. } = region;
    let seed = world.spec.seed;
    let name = json::string(&image.file_name().unwrap_or_default().to_string_lossy());
    let is_png = source::extension(image) == "png";
    let layout = if is_png { String::new() } else { format!(r#", "samples": "u16le", "width": {size}"#) };
    let changes = format!(
        r#"{{ "version": {}, "seed": {seed}, "about": "An exported heightmap", "start": {{ "at": [{x}, {z}] }},
        "flat_zones": [], "stations": [], "floors": [],
        "terrain": {{ "kind": "passes", "size": {size}, "extent": {extent}, "center": [{x}, {z}],
            "passes": [{{ "pass": "image", "file": {name}, "range": [{low}, {high}]{layout} }}] }} }}"#,
        file::VERSION
    );
    let mut tree = world.tree.clone();
    entries(&mut tree).retain(|(key, _)| !["base", "generator", "terrain"].contains(&key.as_str()));
    tree.merge(json::parse("export", changes.as_bytes())?);
    let signature = Node { line: 0, value: signature(&tree) };
    entries(&mut tree).insert(0, ("generator".into(), signature));
    Ok(tree.print(3) + "\n")
}

fn entries(tree: &mut Node) -> &mut Vec<(String, Node)> {
    let Value::Object(entries) = &mut tree.value else { unreachable!("only an object opens as a world") };
    entries
}

/// Names the writer, with a hash of the rest of the file that shows whether anyone has edited it.
fn signature(tree: &Node) -> Value {
    Value::Text(format!("farwood export {:08x}", hash_text(&tree.print(0))))
}

fn is_ours(path: &Path) -> bool {
    let tree = source::read_up_to(path, json::MAX_BYTES).ok().and_then(|bytes| json::parse("", &bytes).ok());
    let Some(mut tree) = tree else { return false };
    let Some(signed) = tree.get("generator").cloned() else { return false };
    entries(&mut tree).retain(|(key, _)| key != "generator");
    signed.value == signature(&tree)
}

/// A splat map's name, and its share at a point.
type Mask = (&'static str, fn(&Probe) -> f64);

const MASKS: [Mask; 5] = [
    ("water", |probe| probe.water.is_some().into()),
    ("trail", |probe| probe.trail.into()),
    ("forest", |probe| probe.forest),
    ("rock", |probe| probe.rock),
    ("snow", |probe| probe.snow),
];

fn mask_path(heightmap: &Path, name: &str) -> PathBuf {
    let mut own = heightmap.file_stem().unwrap_or_default().to_owned();
    own.push(format!("-{name}.png"));
    heightmap.with_file_name(own)
}

fn write_masks(world: &World, region: &Region, heightmap: &Path) -> Result<()> {
    let mut masks = MASKS.map(|_| Vec::new());
    world.terrain.keep_more();
    with_progress("Probing", region.size, |row| {
        let points: Vec<_> = (0..region.size).map(|column| region.point(column, row)).collect();
        let probes = probes(world, &points, region.resolution);
        for (bytes, (_, share)) in masks.iter_mut().zip(MASKS) {
            bytes.extend(probes.iter().map(|probe| (255.0 * share(probe)).round() as u8));
        }
    });
    for ((name, _), bytes) in MASKS.iter().zip(masks) {
        platform::write_png(&mask_path(heightmap, name), [region.size as u32; 2], &bytes)?;
    }
    Ok(())
}
