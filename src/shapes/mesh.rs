//! A triangle mesh, and the few primitives that every model is built from.

use glam::{Quat, Vec3, vec3};
use std::f32::consts::TAU;

/// `Vertex::layer` in solid models: smooth paint, a channel of the surfaces texture, or window glass.
pub const PAINT: f32 = -1.0;
pub const BARK: f32 = 0.0;
/// Bark drawn out and faded, as the grain of sawn wood.
pub const SAWN: f32 = 0.25;
pub const BIRCH_BARK: f32 = 1.0;
pub const STONE: f32 = 2.0;
pub const BOARDS: f32 = 3.0;
const GLASS: f32 = 4.0;

/// Windows and lamps, which glow as the sun sinks.
pub const AMBER_GLASS: Vertex = Vertex::paint(vec3(1.0, 0.42, 0.1), GLASS);

#[repr(C)]
#[derive(Clone, Copy, Default, Debug)]
pub struct Vertex {
    pub position: Vec3,
    pub normal: Vec3,
    pub uv: [f32; 2],
    /// Which channel of its texture, or which part, the material draws here.
    pub layer: f32,
    pub color: Vec3,
    /// Its meaning is the material's: whether a solid is indoors, or how much a plant takes its instance's tint.
    pub weight: f32,
}

impl Vertex {
    /// A vertex that is only a colour and layer, to be placed with `at`.
    pub const fn paint(color: Vec3, layer: f32) -> Self {
        Self { position: Vec3::ZERO, normal: Vec3::ZERO, uv: [0.0; 2], layer, color, weight: 0.0 }
    }

    pub fn at(self, position: Vec3, normal: Vec3, uv: [f32; 2]) -> Self {
        Self { position, normal, uv, ..self }
    }

    /// The same paint, with its colour multiplied.
    pub fn shaded(self, shade: f32) -> Self {
        Self { color: self.color * shade, ..self }
    }
}

/// A tube's centre, radius and paint at one place.
type TubeRing = (Vec3, f32, Vertex);

#[derive(Default)]
pub struct Mesh {
    pub vertices: Vec<Vertex>,
    pub indices: Vec<u16>,
}

impl Mesh {
    pub fn clear(&mut self) {
        self.vertices.clear();
        self.indices.clear();
    }

    pub fn with(&self, other: &Mesh) -> Mesh {
        let first = self.vertices.len() as u16;
        let indices = self.indices.iter().copied().chain(other.indices.iter().map(|index| first + index));
        Mesh { vertices: [&self.vertices[..], &other.vertices].concat(), indices: indices.collect() }
    }

    pub fn triangles(&self) -> impl Iterator<Item = [Vertex; 3]> {
        self.indices.chunks_exact(3).map(|corners| [0, 1, 2].map(|n| self.vertices[usize::from(corners[n])]))
    }

    /// A mesh of those triangles that are `wanted`, with no vertex to spare.
    pub fn only(&self, wanted: impl Fn([Vertex; 3]) -> bool) -> Mesh {
        let mut part = Mesh::default();
        let mut places = vec![None; self.vertices.len()];
        let kept = self.indices.chunks_exact(3).zip(self.triangles()).filter(|&(_, corners)| wanted(corners));
        for index in kept.flat_map(|(indices, _)| indices).map(|&index| usize::from(index)) {
            part.indices.push(*places[index].get_or_insert_with(|| {
                part.vertices.push(self.vertices[index]);
                part.vertices.len() as u16 - 1
            }));
        }
        part
    }

    /// Adds a triangle, wound to face the way its normals do. A degenerate one is left out.
    pub fn join(&mut self, a: usize, b: usize, c: usize) {
        let [p, q, r] = [a, b, c].map(|index| &self.vertices[index]);
        let face = (q.position - p.position).cross(r.position - p.position);
        if face.length_squared() > 1e-16 {
            let order = if face.dot(p.normal + q.normal + r.normal) < 0.0 { [a, c, b] } else { [a, b, c] };
            self.indices.extend(order.map(|index| index as u16));
        }
    }

    /// A grid of quads. `vertex` is given shares from 0 to 1 across and along it.
    pub fn sheet(&mut self, across: usize, along: usize, mut vertex: impl FnMut(f32, f32) -> Vertex) {
        let first = self.vertices.len();
        let row = across + 1;
        let share = |n: usize, of: usize| n as f32 / of as f32;
        self.vertices.extend((0..row * (along + 1)).map(|n| vertex(share(n % row, across), share(n / row, along))));
        for corner in (0..along).flat_map(|j| (0..across).map(move |i| first + j * row + i)) {
            self.join(corner, corner + 1, corner + row + 1);
            self.join(corner, corner + row + 1, corner + row);
        }
    }

    /// Joins all its vertices, which are rings of so many `columns`, and gives them area-weighted normals. Seen from
    /// outside, rings run down and columns to the right.
    pub fn loft(&mut self, columns: usize) {
        for here in 0..self.vertices.len() - columns {
            let next = here - here % columns + (here + 1) % columns;
            for corners in [[here, here + columns, next + columns], [here, next + columns, next]] {
                let [a, b, c] = corners.map(|index| self.vertices[index].position);
                let face = (b - a).cross(c - a);
                if face != Vec3::ZERO {
                    corners.iter().for_each(|&index| self.vertices[index].normal += face);
                    self.indices.extend(corners.map(|index| index as u16));
                }
            }
        }
        self.vertices.iter_mut().for_each(|vertex| vertex.normal = vertex.normal.normalize_or(Vec3::Y));
    }

    /// A convex polygon.
    pub fn fan(&mut self, corners: impl IntoIterator<Item = Vertex>) {
        let first = self.vertices.len();
        self.vertices.extend(corners);
        (first + 2..self.vertices.len()).for_each(|n| self.join(first, n - 1, n));
    }

    /// An open tube that runs roughly along `axis`. The texture goes `repeat` times round it and along it.
    pub fn tube(&mut self, [sides, rings]: [usize; 2], axis: Vec3, repeat: [f32; 2], ring: impl Fn(f32) -> TubeRing) {
        self.sheet(sides, rings, |u, t| {
            let (center, radius, paint) = ring(t);
            let normal = spoke(axis, u);
            paint.at(center + normal * radius, normal, [u * repeat[0], t * repeat[1]])
        });
    }

    /// Closes a tube that runs along `axis`, on the side that `facing` (1 or -1) says.
    pub fn cap(&mut self, sides: usize, axis: Vec3, facing: f32, (center, radius, paint): TubeRing) {
        self.fan((0..sides).map(|n| n as f32 / sides as f32).map(|u| {
            let uv = [(u * TAU).cos(), (u * TAU).sin()].map(|v| 0.5 + 0.2 * v);
            paint.at(center + spoke(axis, u) * radius, axis.normalize() * facing, uv)
        }));
    }

    pub fn upright(&mut self, center: Vec3, half: Vec3, paint: Vertex) {
        self.block(center, half, Quat::IDENTITY, paint);
    }

    /// A box. The texture repeats every metre.
    pub fn block(&mut self, center: Vec3, half: Vec3, rotation: Quat, paint: Vertex) {
        for (axis, side) in (0..3).flat_map(|axis| [(axis, -1.0), (axis, 1.0)]) {
            let [across, along] = [[2, 1], [0, 2], [0, 1]][axis];
            self.sheet(1, 1, |u, v| {
                let on_face = Vec3::AXES[across] * (2.0 * u - 1.0) + Vec3::AXES[along] * (2.0 * v - 1.0);
                let corner = (Vec3::AXES[axis] * side + on_face) * half;
                let uv = [across, along].map(|axis| corner[axis] + center[axis]);
                paint.at(center + rotation * corner, rotation * Vec3::AXES[axis] * side, uv)
            });
        }
    }
}

/// The unit vector perpendicular to `axis`, a share of the way round it.
fn spoke(axis: Vec3, share: f32) -> Vec3 {
    let (a, b) = axis.normalize().any_orthonormal_pair();
    a * (share * TAU).cos() + b * (share * TAU).sin()
}

/// The faces of an icosahedron with each edge cut into `detail + 1`, on the unit sphere, wound outwards.
pub fn icosphere(detail: usize) -> Vec<[Vec3; 3]> {
    const GOLDEN: f32 = 1.618_034;
    let signs = [(1.0, GOLDEN), (-1.0, GOLDEN), (1.0, -GOLDEN), (-1.0, -GOLDEN)];
    let corners: Vec<Vec3> =
        signs.iter().flat_map(|&(a, b)| [vec3(0.0, a, b), vec3(a, b, 0.0), vec3(b, 0.0, a)]).collect();
    let mut faces = Vec::new();
    let cuts = detail + 1;
    for [i, j, k] in (0..12 * 12 * 12).map(|n| [n / 144, n / 12 % 12, n % 12]).filter(|[i, j, k]| i < j && i < k) {
        // A face is three corners that are all an edge apart, taken in the order that faces out.
        let [a, b, c] = [corners[i], corners[j], corners[k]];
        if a.distance(b).max(b.distance(c)).max(c.distance(a)) > 2.1 || (b - a).cross(c - a).dot(a) < 0.1 {
            continue;
        }
        let at = |u: usize, v: usize| (a + ((b - a) * u as f32 + (c - a) * v as f32) / cuts as f32).normalize();
        for (u, v) in (0..cuts).flat_map(|u| (0..cuts - u).map(move |v| (u, v))) {
            faces.push([at(u, v), at(u + 1, v), at(u, v + 1)]);
            if u + v + 1 < cuts {
                faces.push([at(u + 1, v), at(u + 1, v + 1), at(u, v + 1)]);
            }
        }
    }
    faces
}
