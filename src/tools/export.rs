//! `export`: a 16-bit heightmap with a world file that loads it back in the same place, or a model in binary glTF.

use super::options::Options;
use super::output::{output, spare_sources};
use super::region::with_progress;
use crate::error::{Error, Result};
use crate::formats::gltf::{ColoredVertex, Gltf, GltfMaterial};
use crate::formats::json::{self, Node, Value};
use crate::formats::source;
use crate::math::{hash_text, min_max};
use crate::platform;
use crate::shapes::cabin;
use crate::shapes::mesh::{Mesh, Vertex};
use crate::shapes::season::Season;
use crate::shapes::trees::meshes::{LOD0, SPRAY, TreeMeshes, TreeModel};
use crate::shapes::trees::{MAX_MODELS, TreeSet, lobed};
use crate::terrain::CEILING;
use crate::world::kind::ALOFT;
use crate::world::place::exclusion::ExclusionMask;
use crate::world::place::things::Things;
use crate::world::place::trees::place_large;
use crate::world::region::{Region, RowSampler, SurfaceSample};
use crate::world::{World, file};
use glam::{DVec3, Vec3, vec3};
use std::path::Path;

pub fn run(options: &Options) -> Result<()> {
    let (path, world) = output(options, &["png", "r16", "raw", "glb"])?;
    if source::extension(&path) == "glb" {
        return write_glb(&world, options, &path);
    }
    let region = Region::new(&world, options, 1025, f64::MAX)?;
    let companion = path.with_extension("json");
    spare_sources(&world, &companion)?;
    if companion.exists() && !is_ours(&companion) {
        let cause = "was not written by export, or has been edited since; move it or choose another name";
        return Err(Error::input(format!("{} {cause}", companion.display())));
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
    let samples = heights.iter().map(|height| ((height - low) / (high - low) * 65535.0).round() as u16);
    if source::extension(&path) == "png" {
        let bytes: Vec<u8> = samples.flat_map(u16::to_be_bytes).collect();
        platform::write_png(&path, [region.size as u32; 2], &bytes)?;
    } else {
        platform::write_file(&path, |out| {
            samples.into_iter().try_for_each(|sample| out.write_all(&sample.to_le_bytes()))
        })?;
    }
    let text = world_file(&world, &region, &path, [low, high])?;
    platform::write_file(&companion, |out| out.write_all(text.as_bytes()))
}

/// The world's own settings, with the heightmap for its terrain. Flat zones are in the heights already.
fn world_file(world: &World, region: &Region, image: &Path, [low, high]: [f64; 2]) -> Result<String> {
    let Region { center: [x, z], extent, size, .. } = region;
    let seed = world.spec.seed;
    let name = json::string(&image.file_name().unwrap_or_default().to_string_lossy());
    let layout = if source::extension(image) == "png" {
        String::new()
    } else {
        format!(r#", "samples": "u16le", "width": {size}"#)
    };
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
    let Some((signed, mut tree)) = tree.and_then(|tree| Some((tree.get("generator")?.value.clone(), tree))) else {
        return false;
    };
    entries(&mut tree).retain(|(key, _)| key != "generator");
    signed == signature(&tree)
}

/// A larger grid would not fit the format's 4 GB.
const MAX_SIZE: usize = 4097;
/// A wider region has more trees than any importer would take.
const TREES_UP_TO: f64 = 4096.0;

const WATER: Vec3 = vec3(0.05, 0.22, 0.32);

/// The materials, in order.
const LAND_MATERIAL: usize = 0;
const WATER_MATERIAL: usize = 1;

/// Coloured terrain with normals, the water's plane, and a node for each tree and cabin. Trees share their meshes. The
/// region's centre is the model's origin; heights stay as they are.
fn write_glb(world: &World, options: &Options, path: &Path) -> Result<()> {
    let region = Region::new(world, options, 257, 256.0)?;
    if region.size > MAX_SIZE || options.range.is_some() {
        return Err(Error::input(format!("a .glb takes no --range, and a --size of at most {MAX_SIZE}")));
    }
    let heights = region.heights(world);
    let mut gltf = Gltf::new(vec![GltfMaterial::matte("land"), GltfMaterial::glossy("water", 0.75)]);
    add_terrain(&mut gltf, world, &region, &heights);
    if region.extent <= TREES_UP_TO {
        add_trees_and_cabins(&mut gltf, world, &region, &heights);
    } else {
        platform::log(&format!("trees and cabins are left out of a region wider than {TREES_UP_TO} m"));
    }
    platform::write_file(path, |out| gltf.write_binary(out))
}

fn add_shape(gltf: &mut Gltf, name: &str, material: usize, shape: &Mesh) -> usize {
    let vertex =
        |v: &Vertex| ColoredVertex { position: v.position, normal: v.normal.normalize_or(Vec3::Y), color: v.color };
    let vertices: Vec<_> = shape.vertices.iter().map(vertex).collect();
    let indices: Vec<u32> = shape.indices.iter().map(|&index| index.into()).collect();
    gltf.add_mesh(name, material, &vertices, &indices)
}

fn add_terrain(gltf: &mut Gltf, world: &World, region: &Region, heights: &[f64]) {
    let size = region.size;
    let mut vertices = Vec::new();
    let mut depths = Vec::new();
    let mut add = |sample: SurfaceSample| {
        let height = sample.height;
        let [x, z] = region.point(vertices.len() % size, vertices.len() / size);
        let position = DVec3::new(x - region.center[0], height, z - region.center[1]);
        let [position, normal, color] = [position, sample.normal, sample.color.into()].map(|v| v.as_vec3());
        vertices.push(ColoredVertex { position, normal, color });
        depths.push(if height < world.spec.water_level { 0.0 } else { sample.depth as f32 });
    };
    let mut sampler = RowSampler::default();
    with_progress("Sampling", size, |row| sampler.sample(world, region, row, &mut add));
    let corners = (0..size as u32 - 1).flat_map(|j| (0..size as u32 - 1).map(move |i| j * size as u32 + i));
    let indices: Vec<u32> =
        corners.flat_map(|c| [c, c + size as u32, c + size as u32 + 1, c, c + size as u32 + 1, c + 1]).collect();
    let mesh = gltf.add_mesh("terrain", LAND_MATERIAL, &vertices, &indices);
    gltf.add_node("terrain", mesh, [0.0; 3], 0.0, 1.0);
    add_inland_water(gltf, &vertices, &depths, &indices);
    if heights.iter().any(|&height| height < world.spec.water_level) {
        let mut plane = Mesh::default();
        let blue = Vertex::paint(WATER, 0.0);
        plane.sheet(1, 1, |u, v| blue.at(vec3(u - 0.5, 0.0, v - 0.5) * region.extent as f32, Vec3::Y, [u, v]));
        let mesh = add_shape(gltf, "water", WATER_MATERIAL, &plane);
        gltf.add_node("water", mesh, [0.0, world.spec.water_level, 0.0], 0.0, 1.0);
    }
}

/// The terrain's triangles that have a wet corner, lifted to the water. Their dry corners lie under the banks.
fn add_inland_water(gltf: &mut Gltf, ground: &[ColoredVertex], depths: &[f32], indices: &[u32]) {
    let mut vertices = Vec::new();
    for corners in indices.chunks_exact(3).map(|corners| [0, 1, 2].map(|n| corners[n] as usize)) {
        let deepest = corners.into_iter().fold(corners[0], |a, b| if depths[b] > depths[a] { b } else { a });
        let surface = |n: usize| ground[n].position.y + depths[n];
        let level = |n: usize| if depths[n] > 0.0 { surface(n) } else { surface(deepest).min(ground[n].position.y) };
        if depths[deepest] > 0.0 {
            vertices.extend(corners.map(|n| ColoredVertex {
                position: ground[n].position.with_y(level(n)),
                normal: Vec3::Y,
                color: WATER,
            }));
        }
    }
    if !vertices.is_empty() {
        let mesh =
            gltf.add_mesh("inland water", WATER_MATERIAL, &vertices, &(0..vertices.len() as u32).collect::<Vec<_>>());
        gltf.add_node("inland water", mesh, [0.0; 3], 0.0, 1.0);
    }
}

/// Each stands on the model's own triangles, which may be far from the true ground when they are large.
fn add_trees_and_cabins(gltf: &mut Gltf, world: &World, region: &Region, heights: &[f64]) {
    let mut large = Things::default();
    let trees = TreeSet { row: world.tree_style.row, winter: false };
    let models = trees.models();
    let mut tree_meshes = [None; MAX_MODELS];
    for chunk in region.chunks() {
        place_large(&ExclusionMask::find(world, chunk), &mut large);
        // Sky islands are not exported, so nor are their trees.
        for thing in large.iter().filter(|thing| region.holds(thing.x, thing.z) && thing.variant != ALOFT) {
            let name = thing.kind.name();
            let mesh = if thing.kind.is_tree() {
                let model = (trees.style().look)(world, &thing, Season::Summer).model;
                *tree_meshes[model]
                    .get_or_insert_with(|| add_shape(gltf, name, LAND_MATERIAL, &solid_tree(&models[model])))
            } else {
                let mut shape = Mesh::default();
                cabin::build(world, &thing, &mut shape);
                add_shape(gltf, name, LAND_MATERIAL, &shape)
            };
            let at =
                [thing.x - region.center[0], region.surface(heights, thing.x, thing.z), thing.z - region.center[1]];
            gltf.add_node(name, mesh, at, thing.rotation(), thing.scale);
        }
    }
}

/// A model with no texture. A lobed crown loses its cards. A spray becomes a diamond of about the area that its leaves
/// cover, with a face each way.
fn solid_tree(model: &TreeModel) -> Mesh {
    let TreeMeshes { wood, core, leaves } = &model.lods[LOD0];
    let mut tree = Mesh::default();
    let hems = leaves.triangles().filter(|corners| corners[0].layer <= lobed::LOBE);
    wood.triangles().chain(core.triangles()).chain(hems).for_each(|corners| tree.fan(corners));
    for card in leaves.vertices.chunks_exact(4).filter(|card| card[0].layer >= SPRAY) {
        let first = tree.vertices.len() as u16;
        let sides = [[0, 1], [1, 3], [3, 2], [2, 0]];
        tree.vertices
            .extend(sides.map(|[a, b]| Vertex { position: card[a].position.lerp(card[b].position, 0.5), ..card[a] }));
        tree.indices.extend([0, 1, 2, 0, 2, 3, 2, 1, 0, 3, 2, 0].map(|corner| first + corner));
    }
    tree
}
