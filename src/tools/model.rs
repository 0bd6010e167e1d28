//! `export` to binary glTF: the ground coloured by its cover, trails, water, and a node for each tree and cabin. The
//! region's centre is the model's origin, and heights stay as they are.

use super::options::Options;
use super::region::with_progress;
use crate::error::{Error, Result};
use crate::formats::gltf::{Finish, Gltf, GltfVertex};
use crate::platform;
use crate::shapes::cabin;
use crate::shapes::mesh::{Mesh, Vertex};
use crate::shapes::season::Season;
use crate::shapes::textures::{self, Bitmap};
use crate::shapes::trees::meshes::{LOD0, LOD1};
use crate::shapes::trees::{MAX_MODELS, TreeSet, lobed, look};
use crate::terrain::{CHUNK, Tread, chunk_of, corner_of};
use crate::world::World;
use crate::world::kind::ALOFT;
use crate::world::place::exclusion::ExclusionMask;
use crate::world::place::things::Things;
use crate::world::place::trees::place_large;
use crate::world::region::{Region, RowSampler, SurfaceSample};
use glam::{DVec2, DVec3, Vec3, Vec3Swizzles, vec2, vec3};
use std::collections::BTreeMap;
use std::path::Path;

/// A larger grid would not fit the format's 4 GB.
const MAX_SIZE: usize = 4097;
/// A wider region has more trees than any importer would take.
const TREES_UP_TO: f64 = 4096.0;
/// Linear colours, and what the world's own greens and dirt are multiplied by, as in the ground's shaders.
const WATER: Vec3 = vec3(0.02, 0.09, 0.12);
const TURF: Vec3 = vec3(0.5, 0.5, 0.3);
const LITTER: Vec3 = vec3(0.26, 0.33, 0.22);
const TREAD: Vec3 = vec3(0.8, 0.72, 0.75);
/// The game's leaves also let light through, which a plain material does not.
const LEAF_GLOW: f32 = 1.6;
/// A texture can only darken, so its mean is this, and the colours under it are brightened to suit.
const TEXTURE_MEAN: f32 = 0.7;
/// In metres: the side of the ground's texture, half the width of a trail, and how far that lies over the ground.
const GROUND_REPEAT: f32 = 2.0;
const HALF_TREAD: f64 = 0.5;
const LIFT: f64 = 0.03;
/// The corners of the unit square's two triangles.
const QUAD: [[usize; 2]; 6] = [[0, 0], [0, 1], [1, 1], [0, 0], [1, 1], [1, 0]];

/// Where a material's shade comes from: a channel of a texture.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Skin {
    Plain,
    Water,
    Soil(usize),
    /// By `Vertex::layer`.
    Surface(usize),
    /// Of one of the trees' `foliage`: the opaque tile of a lobe, and alpha-tested cards.
    Lobe(usize),
    Cards(usize),
}

struct ModelWriter<'a> {
    world: &'a World,
    region: Region,
    heights: Vec<f64>,
    trees: TreeSet,
    gltf: Gltf,
    materials: BTreeMap<Skin, usize>,
}

pub fn write(world: &World, options: &Options, path: &Path) -> Result<()> {
    let region = Region::new(world, options, 257, 256.0)?;
    if region.size > MAX_SIZE || options.range.is_some() || options.masks {
        return Err(Error::input(format!("a .glb takes no --range or --masks, and a --size of at most {MAX_SIZE}")));
    }
    let trees = TreeSet { row: world.tree_style.row, winter: false };
    let heights = region.heights(world);
    let mut writer = ModelWriter { world, region, heights, trees, gltf: Gltf::default(), materials: BTreeMap::new() };
    writer.terrain();
    if region.extent <= TREES_UP_TO {
        writer.trails();
        writer.trees_and_cabins();
    } else {
        platform::log(&format!("trails, trees and cabins are left out of a region wider than {TREES_UP_TO} m"));
    }
    platform::write_file(path, |out| writer.gltf.write_binary(out))
}

impl ModelWriter<'_> {
    /// Adds a mesh's primitive, and its material when that is first used.
    fn primitive(&mut self, skin: Skin, mut vertices: Vec<GltfVertex>, indices: &[u32]) {
        let square = |bitmap: Bitmap| (bitmap.len().isqrt(), bitmap);
        let foliage =
            |n: usize| Some((self.trees.style().foliage)().swap_remove(n)).map(|(bitmap, width)| (width, bitmap));
        let material = *self.materials.entry(skin).or_insert_with(|| {
            let (name, finish, channel, texture) = match skin {
                Skin::Plain => ("land", Finish::Matte, 0, None),
                Skin::Water => ("water", Finish::Glossy, 0, None),
                Skin::Soil(n) => (["ground", "trail"][n], Finish::Matte, n, Some(square(textures::ground()))),
                Skin::Surface(n) => {
                    (["bark", "birch bark", "stone", "boards"][n], Finish::Matte, n, Some(square(textures::surfaces())))
                }
                Skin::Lobe(n) => ("crown", Finish::Matte, 0, foliage(n)),
                Skin::Cards(n) => ("leaves", Finish::CutOut, 1, foliage(n)),
            };
            let texel = |texel: &[u8; 4]| {
                let grey = (255.0 * (TEXTURE_MEAN * f32::from(texel[channel]) / 128.0).powf(1.0 / 2.2)) as u8;
                [grey, grey, grey, if finish == Finish::CutOut { texel[3] } else { 255 }]
            };
            let greys = texture.map(|(width, bitmap)| (width, bitmap.iter().map(texel).collect()));
            self.gltf.add_material(name, finish, greys)
        });
        if skin > Skin::Water {
            vertices.iter_mut().for_each(|vertex| vertex.color /= TEXTURE_MEAN);
        }
        self.gltf.add_primitive(material, &vertices, indices);
    }

    /// Adds a node that is one list of triangles, if there are any.
    fn triangles(&mut self, name: &str, skin: Skin, vertices: Vec<GltfVertex>) {
        if !vertices.is_empty() {
            let indices = Vec::from_iter(0..vertices.len() as u32);
            self.primitive(skin, vertices, &indices);
            let mesh = self.gltf.add_mesh(name);
            self.gltf.add_node(name, mesh, [0.0; 3], 0.0, 1.0);
        }
    }

    fn vertex(&self, at: DVec3, normal: Vec3, color: Vec3) -> GltfVertex {
        let position = (at - DVec2::from(self.region.center).extend(0.0).xzy()).as_vec3();
        GltfVertex { position, normal, color, uv: position.xz() / GROUND_REPEAT }
    }

    fn terrain(&mut self) {
        let Self { world, region, .. } = *self;
        let size = region.size;
        let spec = &world.spec;
        let mut vertices = Vec::new();
        let mut depths = Vec::new();
        let mut add = |SurfaceSample { height, normal, color, canopy, depth }| {
            let [x, z] = region.point(vertices.len() % size, vertices.len() / size);
            let [rock, snow] = spec.rock_and_snow(height, normal.y).map(|share| share as f32);
            let [color, dirt] = [color, spec.colors.dirt].map(|color| DVec3::from(color).as_vec3());
            let open = color * TURF.lerp(Vec3::splat(0.7), rock.max(snow));
            let bare = if depth > -0.15 { 1.0 } else { 0.7 * canopy as f32 };
            vertices.push(self.vertex(DVec3::new(x, height, z), normal.as_vec3(), open.lerp(dirt * LITTER, bare)));
            depths.push(if height < spec.water_level { 0.0 } else { depth as f32 });
        };
        let mut sampler = RowSampler::default();
        with_progress("Sampling", size, |row| sampler.sample(world, &region, row, &mut add));
        let side = size as u32;
        let corners = (0..side - 1).flat_map(|j| (0..side - 1).map(move |i| j * side + i));
        let indices: Vec<u32> = corners.flat_map(|c| [c, c + side, c + side + 1, c, c + side + 1, c + 1]).collect();
        let inland = inland_water(&vertices, &depths, &indices);
        self.primitive(Skin::Soil(0), vertices, &indices);
        let mesh = self.gltf.add_mesh("terrain");
        self.gltf.add_node("terrain", mesh, [0.0; 3], 0.0, 1.0);
        self.triangles("inland water", Skin::Water, inland);
        if self.heights.iter().any(|&height| height < spec.water_level) {
            let corners = QUAD.map(|[i, j]| region.point(i * (size - 1), j * (size - 1)));
            let sea = corners.map(|[x, z]| self.vertex(DVec3::new(x, spec.water_level, z), Vec3::Y, WATER));
            self.triangles("water", Skin::Water, sea.into());
        }
    }

    /// A ribbon of quads, draped on the model's own triangles. A crossing keeps its own level.
    fn trails(&mut self) {
        /// In metres: a quad's length, and a segment's overlap, which closes the bends.
        const STRIDE: f64 = 0.5;
        const OVERLAP: f64 = 0.15;
        let mut ribbon = Vec::new();
        let color = DVec3::from(self.world.spec.colors.dirt).as_vec3() * TREAD;
        for chunk in self.region.chunks() {
            self.world.terrain.each_segment(DVec2::from(corner_of(chunk)) + CHUNK / 2.0, CHUNK, |segment| {
                if chunk_of(segment.from.x, segment.from.z) != chunk {
                    return;
                }
                let along = (segment.to - segment.from).xz().normalize_or_zero();
                let strides = (segment.length() / STRIDE).ceil();
                for stride in (0..strides as u32).map(f64::from) {
                    let corners = QUAD.map(|[end, side]| {
                        let last = f64::from(stride + end as f64 == strides);
                        let middle = segment.from.lerp(segment.to, (stride + end as f64) / strides);
                        let at = middle.xz() + along.perp() * [-HALF_TREAD, HALF_TREAD][side] + along * last * OVERLAP;
                        // A segment's far end lies under the next.
                        let ground = self.region.surface(&self.heights, at.x, at.y) + LIFT * (1.0 - 0.2 * last);
                        let height = if segment.tread == Tread::Earth { ground } else { ground.max(middle.y) };
                        DVec3::new(at.x, height, at.y)
                    });
                    if corners.iter().all(|at| self.region.holds(at.x, at.z)) {
                        ribbon.extend(corners.map(|at| self.vertex(at, Vec3::Y, color)));
                    }
                }
            });
        }
        self.triangles("trails", Skin::Soil(1), ribbon);
    }

    /// Adds a primitive for each skin that a shape's triangles have.
    fn shape(&mut self, shape: &Mesh, tint: Vec3, skin_of: impl Fn(f32) -> Skin) {
        let mut skins: Vec<_> = shape.triangles().map(|corners| skin_of(corners[0].layer)).collect();
        skins.sort_unstable();
        skins.dedup();
        for skin in skins {
            let part = shape.only(|corners| skin_of(corners[0].layer) == skin);
            let vertex = |&Vertex { position, normal, uv: [u, v], color, .. }: &Vertex| GltfVertex {
                position,
                normal: normal.normalize_or(Vec3::Y),
                color: color * tint,
                uv: vec2(u, v),
            };
            let indices: Vec<u32> = part.indices.iter().map(|&index| index.into()).collect();
            self.primitive(skin, part.vertices.iter().map(vertex).collect(), &indices);
        }
    }

    /// Each stands on the model's own triangles, which may be far from the true ground when they are large. Trees share
    /// their meshes.
    fn trees_and_cabins(&mut self) {
        let Self { world, region, trees, .. } = *self;
        let solid =
            |layer: f32| if (0.0..3.5).contains(&layer) { Skin::Surface(layer.round() as usize) } else { Skin::Plain };
        let mut large = Things::default();
        let models = trees.models();
        let mut tree_meshes = [None; MAX_MODELS];
        for chunk in region.chunks() {
            place_large(&ExclusionMask::find(world, chunk), &mut large);
            // Sky islands are not exported, so nor are their trees.
            for thing in large.iter().filter(|thing| region.holds(thing.x, thing.z) && thing.variant != ALOFT) {
                let name = thing.kind.name();
                let mesh = if thing.kind.is_tree() {
                    let look = look(world, &thing, Season::Summer);
                    *tree_meshes[look.model].get_or_insert_with(|| {
                        let model = &models[look.model];
                        let crown = &model.lods[if trees.style().has_cores { LOD1 } else { LOD0 }];
                        let leafy = |layer| {
                            if layer <= lobed::LOBE { Skin::Lobe(model.foliage) } else { Skin::Cards(model.foliage) }
                        };
                        self.shape(&model.lods[LOD1].wood, Vec3::ONE, solid);
                        self.shape(&crown.core.with(&crown.leaves), look.hue * LEAF_GLOW, leafy);
                        self.gltf.add_mesh(name)
                    })
                } else {
                    let mut shape = Mesh::default();
                    cabin::build(world, &thing, &mut shape);
                    self.shape(&shape, Vec3::ONE, solid);
                    self.gltf.add_mesh(name)
                };
                let ground = region.surface(&self.heights, thing.x, thing.z);
                let at = [thing.x - region.center[0], ground, thing.z - region.center[1]];
                self.gltf.add_node(name, mesh, at, thing.rotation(), thing.scale);
            }
        }
    }
}

/// The terrain's triangles that have a wet corner, lifted to the water. Their dry corners lie under the banks.
fn inland_water(ground: &[GltfVertex], depths: &[f32], indices: &[u32]) -> Vec<GltfVertex> {
    let mut vertices = Vec::new();
    for corners in indices.chunks_exact(3).map(|corners| [0, 1, 2].map(|n| corners[n] as usize)) {
        let deepest = corners.into_iter().fold(corners[0], |a, b| if depths[b] > depths[a] { b } else { a });
        let surface = |n: usize| ground[n].position.y + depths[n];
        let level = |n: usize| if depths[n] > 0.0 { surface(n) } else { surface(deepest).min(ground[n].position.y) };
        if depths[deepest] > 0.0 {
            let position = |n: usize| ground[n].position.with_y(level(n));
            let lifted = |n: usize| GltfVertex { position: position(n), normal: Vec3::Y, color: WATER, ..ground[n] };
            vertices.extend(corners.map(lifted));
        }
    }
    vertices
}
