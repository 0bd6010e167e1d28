//! Writes binary glTF 2.0: textured meshes with vertex colours, and a flat list of nodes. Each list holds the JSON of
//! its items, and an item is known by its place there.

use super::heightmap::png;
use super::json;
use glam::{Vec2, Vec3};
use std::io::{self, Write};

/// OpenGL's numbers for a buffer's use, and for the type of its components.
const VERTEX_BUFFER: u32 = 34962;
const INDEX_BUFFER: u32 = 34963;
const UNSIGNED_INT: u32 = 5125;
const FLOAT: u32 = 5126;

#[derive(Clone, Copy)]
pub struct GltfVertex {
    pub position: Vec3,
    pub normal: Vec3,
    pub color: Vec3,
    pub uv: Vec2,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Finish {
    Matte,
    CutOut,
    /// And translucent.
    Glossy,
}

#[derive(Default)]
pub struct Gltf {
    nodes: Vec<String>,
    materials: Vec<String>,
    meshes: Vec<String>,
    /// Those of the next mesh.
    primitives: Vec<String>,
    accessors: Vec<String>,
    views: Vec<String>,
    /// The PNG of each texture. They go after all the arrays.
    images: Vec<Vec<u8>>,
    bytes: Vec<u8>,
}

fn push<T>(list: &mut Vec<T>, item: T) -> usize {
    list.push(item);
    list.len() - 1
}

impl Gltf {
    /// A texture is its width and its sRGB texels.
    pub fn add_material(&mut self, name: &str, finish: Finish, texture: Option<(usize, Vec<[u8; 4]>)>) -> usize {
        let texture = texture.map_or(String::new(), |(width, texels)| {
            let mut file = Vec::new();
            let size = [width, texels.len() / width].map(|side| side as u32);
            _ = png::write(&mut file, size, texels.as_flattened(), None);
            format!(r#","baseColorTexture":{{"index":{}}}"#, push(&mut self.images, file))
        });
        let (mode, alpha, roughness) =
            [("OPAQUE", 1.0, 1.0), ("MASK", 1.0, 1.0), ("BLEND", 0.8, 0.08)][finish as usize];
        let surface =
            format!(r#""baseColorFactor":[1,1,1,{alpha}],"metallicFactor":0,"roughnessFactor":{roughness}{texture}"#);
        let sides = format!(r#""doubleSided":{},"alphaMode":"{mode}""#, finish != Finish::Glossy);
        let material = format!(r#"{{"name":{},{sides},"pbrMetallicRoughness":{{{surface}}}}}"#, json::string(name));
        push(&mut self.materials, material)
    }

    /// Makes a mesh of the primitives that were added since the last.
    pub fn add_mesh(&mut self, name: &str) -> usize {
        let primitives = std::mem::take(&mut self.primitives).join(",");
        push(&mut self.meshes, format!(r#"{{"name":{},"primitives":[{primitives}]}}"#, json::string(name)))
    }

    pub fn add_primitive(&mut self, material: usize, vertices: &[GltfVertex], indices: &[u32]) {
        let positions = vertices.iter().map(|vertex| vertex.position);
        let [min, max] =
            [Vec3::min, Vec3::max].map(|pick| positions.clone().reduce(pick).unwrap_or_default().as_dvec3());
        let position = self.add_floats(positions.map(Into::<[f32; 3]>::into), &format!(r#","min":{min},"max":{max}"#));
        let normal = self.add_floats(vertices.iter().map(|vertex| vertex.normal.to_array()), "");
        let color =
            self.add_floats(vertices.iter().map(|vertex| vertex.color.clamp(Vec3::ZERO, Vec3::ONE).to_array()), "");
        let uv = self.add_floats(vertices.iter().map(|vertex| vertex.uv.to_array()), "");
        let about = format!(r#""count":{},"componentType":{UNSIGNED_INT},"type":"SCALAR""#, indices.len());
        let indices = self.add_accessor(&about, indices.iter().flat_map(|index| index.to_le_bytes()), INDEX_BUFFER);
        let attributes = format!(r#""POSITION":{position},"NORMAL":{normal},"COLOR_0":{color},"TEXCOORD_0":{uv}"#);
        self.primitives.push(format!(r#"{{"attributes":{{{attributes}}},"indices":{indices},"material":{material}}}"#));
    }

    /// `yaw` is in radians about the vertical.
    pub fn add_node(&mut self, name: &str, mesh: usize, [x, y, z]: [f64; 3], yaw: f64, scale: f64) {
        let (sin, cos) = (yaw / 2.0).sin_cos();
        let pose = format!(r#""translation":[{x},{y},{z}],"rotation":[0,{sin},0,{cos}],"scale":{:?}"#, [scale; 3]);
        self.nodes.push(format!(r#"{{"name":{},"mesh":{mesh},{pose}}}"#, json::string(name)));
    }

    fn add_floats<const N: usize>(&mut self, vectors: impl ExactSizeIterator<Item = [f32; N]>, bounds: &str) -> usize {
        let about = format!(r#""count":{},"componentType":{FLOAT},"type":"VEC{N}"{bounds}"#, vectors.len());
        self.add_accessor(&about, vectors.flatten().flat_map(f32::to_le_bytes), VERTEX_BUFFER)
    }

    fn add_accessor(&mut self, about: &str, bytes: impl Iterator<Item = u8>, target: u32) -> usize {
        let view = self.add_view(bytes, &format!(r#","target":{target}"#));
        push(&mut self.accessors, format!(r#"{{"bufferView":{view},{about}}}"#))
    }

    fn add_view(&mut self, bytes: impl Iterator<Item = u8>, target: &str) -> usize {
        let offset = self.bytes.len();
        self.bytes.extend(bytes);
        let length = self.bytes.len() - offset;
        self.bytes.resize(self.bytes.len().next_multiple_of(4), 0);
        push(&mut self.views, format!(r#"{{"buffer":0,"byteOffset":{offset},"byteLength":{length}{target}}}"#))
    }

    /// A .glb is a header, a chunk of JSON padded to whole words, and a chunk of bytes.
    pub fn write_binary(mut self, out: &mut dyn Write) -> io::Result<()> {
        const HEADER_BYTES: usize = 12 + 8 + 8;
        let image = |view: usize| format!(r#"{{"bufferView":{view},"mimeType":"image/png"}}"#);
        let files = std::mem::take(&mut self.images).into_iter();
        let images: Vec<_> = files.map(|file| image(self.add_view(file.into_iter(), ""))).collect();
        let length = self.bytes.len();
        let lists = [
            ("scenes", vec![format!(r#"{{"nodes":{:?}}}"#, Vec::from_iter(0..self.nodes.len()))]),
            ("nodes", self.nodes),
            ("materials", self.materials),
            ("textures", (0..images.len()).map(|n| format!(r#"{{"source":{n}}}"#)).collect()),
            ("images", images),
            ("meshes", self.meshes),
            ("accessors", self.accessors),
            ("bufferViews", self.views),
            ("buffers", vec![format!(r#"{{"byteLength":{length}}}"#)]),
        ];
        let lists = lists.map(|(key, items)| format!(r#""{key}":[{}]"#, items.join(","))).join(",");
        let mut text = format!(r#"{{"asset":{{"version":"2.0","generator":"farwood"}},"scene":0,{lists}}}"#);
        text += &" ".repeat(text.len().next_multiple_of(4) - text.len());
        let number = |n: usize| (n as u32).to_le_bytes();
        let header = [*b"glTF", number(2), number(HEADER_BYTES + text.len() + length), number(text.len()), *b"JSON"];
        let parts = [header.as_flattened(), text.as_bytes(), &number(length), b"BIN\0", &self.bytes];
        parts.iter().try_for_each(|part| out.write_all(part))
    }
}
