//! The table of what is drawn: each row is a static mesh, a material, and the list of instances that it is
//! drawn for. Rows are in drawing order, near and opaque first, so that the depth test spares work behind.

use super::materials::Material;
use crate::shapes::mesh::{Mesh, Vertex};
use crate::shapes::{plants, props, trees};
use crate::world::tile::PATCH;
use glam::{Vec3, Vec4, vec3};

/// What differs between two copies of a mesh. `shaders/lib/mesh.glsl` says what the fields usually mean.
#[repr(C)]
#[derive(Clone, Copy, Default, Debug)]
pub struct Instance {
    pub place: Vec4,
    pub pose: Vec4,
    pub tint: Vec4,
}

/// The first instance list of each sort.
pub mod list {
    /// Three species of full models, then three of light ones.
    pub const TREES: usize = 0;
    /// Clumps, then single tufts.
    pub const GRASS: usize = TREES + 6;
    pub const FERNS: usize = GRASS + 2;
    pub const FLOWERS: usize = FERNS + 3;
    pub const ROCKS: usize = FLOWERS + 3;
    pub const LOGS: usize = ROCKS + 3;
    pub const STUMPS: usize = LOGS + 1;
    /// Near, near and wet, far, far and wet, and cut by a cave's mouth.
    pub const GROUND: usize = STUMPS + 1;
    pub const MIRRORED_GROUND: usize = GROUND + 5;
    pub const WIRES: usize = MIRRORED_GROUND + 1;
    pub const IMPOSTORS: usize = WIRES + 1;
    pub const TREE_SHADOWS: usize = IMPOSTORS + 1;
    /// By day, by night, and the sea under either.
    pub const SKY: usize = TREE_SHADOWS + 1;
    pub const SPRITES: usize = SKY + 3;
    pub const COUNT: usize = SPRITES + 1;
}

/// The texture that a batch has as its own.
#[derive(Clone, Copy)]
pub enum Skin {
    Ground,
    Surfaces,
    Impostors,
    Pine,
    Oak,
    Birch,
}

pub struct Batch {
    pub list: usize,
    pub mesh: Mesh,
    pub skin: Skin,
    /// In the shadow, mirror and main passes. `None` leaves it out of one.
    pub materials: [Option<Material>; 3],
}

/// A square from -1 to 1 in x and y.
pub fn quad() -> Mesh {
    let mut mesh = Mesh::default();
    mesh.sheet(1, 1, |u, v| Vertex::default().at(vec3(2.0 * u - 1.0, 2.0 * v - 1.0, 0.0), Vec3::Z, [u, v]));
    mesh
}

fn patch() -> Mesh {
    let mut mesh = Mesh::default();
    mesh.sheet(PATCH, PATCH, |u, v| Vertex::default().at(vec3(u, 0.0, v) * PATCH as f32, Vec3::Y, [u, v]));
    mesh
}

/// A patch's edges as pairs of indices.
fn wires() -> Mesh {
    let solid = patch();
    let edges = solid.indices.chunks(3).flat_map(|t| [[t[0], t[1]], [t[1], t[2]], [t[2], t[0]]]);
    Mesh { indices: edges.filter(|edge| edge[0] < edge[1]).flatten().collect(), ..solid }
}

pub fn table() -> Vec<Batch> {
    use Material::*;
    let mut table = Vec::new();
    let mut add = |list, mesh, skin, materials| table.push(Batch { list, mesh, skin, materials });
    let main = |material| [None, None, Some(material)];
    for (n, full) in (0..6).map(|n| (n % 3, n < 3)) {
        let list = list::TREES + n + if full { 0 } else { 3 };
        add(list, trees::trunk(n, full), Skin::Surfaces, main(Solid));
        add(list, trees::crown(n, full), [Skin::Pine, Skin::Oak, Skin::Birch][n], main(Crown));
    }
    for (n, tufts) in [11, 1].into_iter().enumerate() {
        add(list::GRASS + n, plants::grass(tufts), Skin::Ground, main(Grass));
    }
    (0..3).for_each(|n| add(list::FERNS + n, plants::fern(n), Skin::Ground, main(Plant)));
    (0..3).for_each(|n| add(list::FLOWERS + n, plants::flower(n), Skin::Ground, main(Plant)));
    for (n, mesh) in
        [props::rock(0), props::rock(1), props::rock(2), props::log(), props::stump()].into_iter().enumerate()
    {
        add(list::ROCKS + n, mesh, Skin::Surfaces, [Some(SolidShadow), None, Some(Solid)]);
    }
    for (n, material) in [(4, GroundCut), (0, GroundNear), (1, GroundNearWet)] {
        add(list::GROUND + n, patch(), Skin::Ground, main(material));
    }
    add(list::TREE_SHADOWS, quad(), Skin::Impostors, [Some(ImpostorShadow), None, None]);
    add(list::IMPOSTORS, quad(), Skin::Impostors, [None, Some(ImpostorMirror), Some(Impostor)]);
    add(list::GROUND + 2, patch(), Skin::Ground, main(GroundFar));
    add(list::GROUND + 3, patch(), Skin::Ground, main(GroundFarWet));
    add(list::MIRRORED_GROUND, patch(), Skin::Ground, [None, Some(GroundMirror), None]);
    add(list::WIRES, wires(), Skin::Ground, main(Wire));
    for (n, material) in [Sky, SkyNight].into_iter().enumerate() {
        add(list::SKY + n, quad(), Skin::Ground, [None, Some(SkyMirror), Some(material)]);
    }
    add(list::SKY + 2, quad(), Skin::Ground, main(Sea));
    add(list::SPRITES, quad(), Skin::Ground, main(Sprite));
    table
}
