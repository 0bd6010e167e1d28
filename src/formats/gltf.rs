//! Writes binary glTF 2.0: meshes with vertex colours, and a flat list of nodes. The structs are those of the format,
//! with its own names for their fields.

#![allow(non_snake_case)]

use glam::Vec3;
use nanoserde::SerJson;
use std::io::{self, Write};

/// OpenGL's numbers for a buffer's use, and for the type of its components.
const VERTEX_BUFFER: u32 = 34962;
const INDEX_BUFFER: u32 = 34963;
const UNSIGNED_INT: u32 = 5125;
const FLOAT: u32 = 5126;

pub struct ColoredVertex {
    pub position: Vec3,
    pub normal: Vec3,
    pub color: Vec3,
}

pub struct Gltf {
    document: Document,
    bytes: Vec<u8>,
}

#[derive(SerJson, Default)]
struct Document {
    asset: Asset,
    scene: usize,
    scenes: Vec<GltfScene>,
    nodes: Vec<GltfNode>,
    materials: Vec<GltfMaterial>,
    meshes: Vec<GltfMesh>,
    accessors: Vec<Accessor>,
    bufferViews: Vec<BufferView>,
    buffers: Vec<GltfBuffer>,
}

#[derive(SerJson, Default)]
struct Asset {
    version: String,
    generator: String,
}

#[derive(SerJson)]
struct GltfScene {
    nodes: Vec<usize>,
}

#[derive(SerJson)]
struct GltfNode {
    name: String,
    mesh: usize,
    translation: [f64; 3],
    rotation: [f64; 4],
    scale: [f64; 3],
}

#[derive(SerJson)]
pub struct GltfMaterial {
    name: String,
    doubleSided: bool,
    alphaMode: String,
    pbrMetallicRoughness: MetallicRoughness,
}

#[derive(SerJson)]
struct MetallicRoughness {
    baseColorFactor: [f64; 4],
    metallicFactor: f64,
    roughnessFactor: f64,
}

#[derive(SerJson)]
struct GltfMesh {
    name: String,
    primitives: [Primitive; 1],
}

/// Attributes and indices are the numbers of their accessors.
#[derive(SerJson)]
struct Primitive {
    attributes: Attributes,
    indices: usize,
    material: usize,
}

#[derive(SerJson)]
struct Attributes {
    POSITION: usize,
    NORMAL: usize,
    COLOR_0: usize,
}

#[derive(SerJson, Default)]
struct Accessor {
    bufferView: usize,
    count: usize,
    componentType: u32,
    #[nserde(rename = "type")]
    shape: String,
    min: Option<[f64; 3]>,
    max: Option<[f64; 3]>,
}

#[derive(SerJson)]
struct BufferView {
    buffer: usize,
    byteOffset: usize,
    byteLength: usize,
    target: u32,
}

#[derive(SerJson)]
struct GltfBuffer {
    byteLength: usize,
}

impl GltfMaterial {
    pub fn matte(name: &str) -> Self {
        let surface = MetallicRoughness { baseColorFactor: [1.0; 4], metallicFactor: 0.0, roughnessFactor: 1.0 };
        Self { name: name.into(), doubleSided: true, alphaMode: "OPAQUE".into(), pbrMetallicRoughness: surface }
    }

    pub fn glossy(name: &str, alpha: f64) -> Self {
        let surface =
            MetallicRoughness { baseColorFactor: [1.0, 1.0, 1.0, alpha], metallicFactor: 0.0, roughnessFactor: 0.1 };
        Self { name: name.into(), doubleSided: false, alphaMode: "BLEND".into(), pbrMetallicRoughness: surface }
    }
}

impl Gltf {
    pub fn new(materials: Vec<GltfMaterial>) -> Self {
        let asset = Asset { version: "2.0".into(), generator: "farwood".into() };
        Self { document: Document { asset, materials, ..Document::default() }, bytes: Vec::new() }
    }

    /// Returns the mesh's number.
    pub fn add_mesh(&mut self, name: &str, material: usize, vertices: &[ColoredVertex], indices: &[u32]) -> usize {
        let attributes = Attributes {
            POSITION: self.add_vectors(vertices.iter().map(|vertex| vertex.position)),
            NORMAL: self.add_vectors(vertices.iter().map(|vertex| vertex.normal)),
            COLOR_0: self.add_vectors(vertices.iter().map(|vertex| vertex.color.clamp(Vec3::ZERO, Vec3::ONE))),
        };
        let count = indices.len();
        let accessor = Accessor { count, componentType: UNSIGNED_INT, shape: "SCALAR".into(), ..Accessor::default() };
        let indices = self.add_accessor(accessor, indices.iter().copied(), INDEX_BUFFER);
        let primitives = [Primitive { attributes, indices, material }];
        self.document.meshes.push(GltfMesh { name: name.into(), primitives });
        self.document.meshes.len() - 1
    }

    /// `yaw` is in radians about the vertical.
    pub fn add_node(&mut self, name: &str, mesh: usize, translation: [f64; 3], yaw: f64, scale: f64) {
        let (sin, cos) = (yaw / 2.0).sin_cos();
        self.document.nodes.push(GltfNode {
            name: name.into(),
            mesh,
            translation,
            rotation: [0.0, sin, 0.0, cos],
            scale: [scale; 3],
        });
    }

    fn add_vectors(&mut self, vectors: impl ExactSizeIterator<Item = Vec3> + Clone) -> usize {
        let [min, max] = [Vec3::min, Vec3::max].map(|pick| Some(vectors.clone().reduce(pick)?.as_dvec3().to_array()));
        let count = vectors.len();
        let accessor = Accessor { count, componentType: FLOAT, shape: "VEC3".into(), min, max, ..Accessor::default() };
        self.add_accessor(accessor, vectors.flat_map(|vector| vector.to_array().map(f32::to_bits)), VERTEX_BUFFER)
    }

    /// Returns the accessor's number. Each accessor has a view of its own, with the same number.
    fn add_accessor(&mut self, accessor: Accessor, words: impl Iterator<Item = u32>, target: u32) -> usize {
        let byteOffset = self.bytes.len();
        self.bytes.extend(words.flat_map(u32::to_le_bytes));
        let byteLength = self.bytes.len() - byteOffset;
        let bufferView = self.document.bufferViews.len();
        self.document.bufferViews.push(BufferView { buffer: 0, byteOffset, byteLength, target });
        self.document.accessors.push(Accessor { bufferView, ..accessor });
        bufferView
    }

    /// A .glb is a header, a chunk of JSON padded to whole words, and a chunk of bytes.
    pub fn write_binary(mut self, out: &mut dyn Write) -> io::Result<()> {
        const HEADER_BYTES: usize = 12 + 8 + 8;
        let length = self.bytes.len();
        self.document.scenes = vec![GltfScene { nodes: (0..self.document.nodes.len()).collect() }];
        self.document.buffers = vec![GltfBuffer { byteLength: length }];
        let mut text = self.document.serialize_json();
        text += &" ".repeat(text.len().next_multiple_of(4) - text.len());
        let number = |n: usize| (n as u32).to_le_bytes();
        let header = [*b"glTF", number(2), number(HEADER_BYTES + text.len() + length), number(text.len()), *b"JSON"];
        let parts = [header.as_flattened(), text.as_bytes(), &number(length), b"BIN\0", &self.bytes];
        parts.iter().try_for_each(|part| out.write_all(part))
    }
}
