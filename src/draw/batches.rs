//! The table of what is drawn: each row is a static mesh, a material, and the list of instances that it is
//! drawn for. Rows are in drawing order, near and opaque first, so that the depth test spares work behind.

use super::materials::Material;
use crate::scene::lists::{Cost, LISTS, List, Row};
use crate::scene::trees::{FULL, LIGHT};
use crate::scene::undergrowth::{Finish, LOOKS};
use crate::shapes::mesh::{Mesh, Vertex};
use crate::shapes::trees;
use crate::world::{place::kind::TREES, tile::PATCH};
use glam::{Vec3, vec3};

/// The texture that a batch has as its own.
#[derive(Clone, Copy)]
pub enum Skin {
    Impostors,
    Ground,
    Surfaces,
    Pine,
    Oak,
    Birch,
}

pub struct Batch {
    pub list: List,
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
    for detail in [FULL, LIGHT] {
        for (n, skin) in [Skin::Pine, Skin::Oak, Skin::Birch].into_iter().enumerate() {
            add(TREES[n].list(detail), trees::trunk(n, detail == FULL), Skin::Surfaces, main(Solid));
            add(TREES[n].list(detail), trees::crown(n, detail == FULL), skin, main(Crown));
        }
    }
    for (kind, looks) in LOOKS.iter().filter_map(|&(kind, looks)| Some((kind, looks?))) {
        let materials = match looks.finish {
            Finish::Grass => main(Grass),
            Finish::Plant => main(Plant),
            Finish::Solid => [Some(SolidShadow), None, Some(Solid)],
        };
        (0..looks.models).for_each(|n| add(kind.list(n), (looks.mesh)(n), Skin::Surfaces, materials));
    }
    for (row, mesh, skin, materials) in [
        (Row::GroundCut, patch(), Skin::Ground, main(GroundCut)),
        (Row::GroundNear, patch(), Skin::Ground, main(GroundNear)),
        (Row::GroundNearWet, patch(), Skin::Ground, main(GroundNearWet)),
        (Row::TreeShadows, quad(), Skin::Impostors, [Some(ImpostorShadow), None, None]),
        (Row::TreePictures, quad(), Skin::Impostors, [None, Some(ImpostorMirror), Some(Impostor)]),
        (Row::GroundFar, patch(), Skin::Ground, main(GroundFar)),
        (Row::GroundFarWet, patch(), Skin::Ground, main(GroundFarWet)),
        (Row::GroundMirrored, patch(), Skin::Ground, [None, Some(GroundMirror), None]),
        (Row::Wires, wires(), Skin::Ground, main(Wire)),
        (Row::DaySky, quad(), Skin::Ground, [None, Some(SkyMirror), Some(Sky)]),
        (Row::NightSky, quad(), Skin::Ground, [None, Some(SkyMirror), Some(SkyNight)]),
        (Row::Sea, quad(), Skin::Ground, main(Sea)),
        (Row::Sprites, quad(), Skin::Ground, main(Sprite)),
    ] {
        add(row.list(), mesh, skin, materials);
    }
    table
}

pub fn costs(batches: &[Batch]) -> [Cost; LISTS] {
    let mut costs = [Cost::default(); LISTS];
    for Batch { list, mesh, materials, .. } in batches {
        let cost = &mut costs[list.0];
        for pass in (0..3).filter(|&pass| materials[pass].is_some()) {
            cost.triangles[pass] += mesh.indices.len() as i32 / 3;
            cost.calls += 1;
        }
        cost.room = match materials {
            [.., Some(Material::Grass)] if mesh.indices.len() < 100 => 40_000,
            [Some(Material::ImpostorShadow), ..] | [.., Some(Material::Sprite)] => 12_000,
            _ => 4096,
        };
    }
    costs
}
