//! The table of what is drawn: each row is a static mesh, a material, and the list of instances that it is
//! drawn for. Rows are in drawing order, near and opaque first, so that the depth test spares work behind.

use super::materials::Material;
use crate::scene::creatures::{self, SLOTS};
use crate::scene::lists::{Cost, LISTS, List, Row};
use crate::scene::trees::{FULL, LIGHT, list_of};
use crate::scene::undergrowth::{Finish, LOOKS};
use crate::shapes::mesh::{Mesh, Vertex};
use crate::shapes::{animals, trees};
use crate::world::tile::PATCH;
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
    Twigs,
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
    square(1)
}

fn square(quads: usize) -> Mesh {
    let mut mesh = Mesh::default();
    mesh.sheet(quads, quads, |u, v| Vertex::default().at(vec3(2.0 * u - 1.0, 2.0 * v - 1.0, 0.0), Vec3::Z, [u, v]));
    mesh
}

/// A polygon whose vertices hold only the numbers of their corners in the impostors' atlas.
fn outline(corners: std::ops::Range<u16>) -> Mesh {
    let vertices = corners.clone().map(|n| Vertex::paint(Vec3::ZERO, n.into())).collect();
    Mesh { vertices, indices: (2..corners.len() as u16).flat_map(|n| [0, n - 1, n]).collect() }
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
    let mut leaves = Vec::new();
    for detail in [FULL, LIGHT] {
        for (n, snowy) in (0..trees::SPECIES.len()).map(|n| (n, false)).chain([(0, true)]) {
            let skin = [Skin::Pine, Skin::Oak, Skin::Birch, Skin::Twigs][n.min(3)];
            let (list, [core, fringe]) = (list_of(n, snowy, detail), trees::core_and_leaves(n, detail == FULL));
            add(list, trees::trunk(n, detail == FULL), Skin::Surfaces, main(Trunk));
            add(list, core, skin, main(if snowy { SnowyCore } else { Core }));
            leaves.push((list, fringe, skin, if snowy { SnowyLeaves } else { Leaves }));
        }
    }
    for (kind, looks) in LOOKS.iter().filter_map(|&(kind, looks)| Some((kind, looks?))) {
        let materials = match looks.finish {
            Finish::Grass => main(Grass),
            Finish::Plant => main(Plant),
            Finish::Stone => main(Solid),
            Finish::Solid => [Some(SolidShadow), None, Some(Solid)],
        };
        (0..looks.models).for_each(|n| add(kind.list(n), (looks.mesh)(n), Skin::Surfaces, materials));
    }
    for (species, &(row, ..)) in creatures::SPECIES.iter().enumerate() {
        let shadow = matches!(row, Row::Deer | Row::Hares).then_some(AnimalShadow);
        let mirror = matches!(row, Row::Ducks).then_some(Animal);
        add(row.list(), animals::mesh(species), Skin::Surfaces, [shadow, mirror, Some(Animal)]);
    }
    leaves.into_iter().for_each(|(list, mesh, skin, material)| add(list, mesh, skin, main(material)));
    for (row, mesh, skin, materials) in [
        (Row::GroundCut, patch(), Skin::Ground, main(GroundCut)),
        (Row::Lowland, patch(), Skin::Ground, main(Lowland)),
        (Row::LowlandWet, patch(), Skin::Ground, main(LowlandWet)),
        (Row::Upland, patch(), Skin::Ground, main(Upland)),
        (Row::GroundNear, patch(), Skin::Ground, main(GroundNear)),
        (Row::GroundNearWet, patch(), Skin::Ground, main(GroundNearWet)),
        (Row::InlandNear, patch(), Skin::Ground, main(InlandNear)),
        (Row::TreeShadows, outline(0..6), Skin::Impostors, [Some(ImpostorShadow), None, None]),
        (Row::TreePictures, outline(0..6), Skin::Impostors, main(Impostor)),
        (Row::TreeReflections, outline(0..6), Skin::Impostors, [None, Some(ImpostorMirror), None]),
        (Row::FarTrees, outline(6..10), Skin::Impostors, main(ImpostorFar)),
        (Row::FarTreeReflections, outline(6..10), Skin::Impostors, [None, Some(ImpostorFarMirror), None]),
        (Row::GroundFar, patch(), Skin::Ground, main(GroundFar)),
        (Row::GroundFarWet, patch(), Skin::Ground, main(GroundFarWet)),
        (Row::InlandFar, patch(), Skin::Ground, main(InlandFar)),
        (Row::GroundMirrored, patch(), Skin::Ground, [None, Some(GroundMirror), None]),
        (Row::Wires, wires(), Skin::Ground, main(Wire)),
        (Row::DaySky, quad(), Skin::Ground, main(Sky)),
        (Row::NightSky, quad(), Skin::Ground, main(SkyNight)),
        (Row::SkyMirrored, quad(), Skin::Ground, [None, Some(SkyMirror), None]),
        (Row::Sea, quad(), Skin::Ground, main(Sea)),
        (Row::TreeFeet, square(4), Skin::Ground, main(Foot)),
        (Row::Beams, quad(), Skin::Ground, main(Beam)),
        (Row::Sprites, quad(), Skin::Ground, main(Sprite)),
    ] {
        add(row.list(), mesh, skin, materials);
    }
    table
}

pub fn costs(batches: &[Batch]) -> [Cost; LISTS] {
    let mut costs = [Cost::default(); LISTS];
    for Batch { list, mesh, materials, .. } in batches.iter().filter(|batch| !batch.mesh.indices.is_empty()) {
        let cost = &mut costs[list.0];
        for pass in (0..3).filter(|&pass| materials[pass].is_some()) {
            cost.triangles[pass] += mesh.indices.len() as i32 / 3;
            cost.calls += 1;
        }
        cost.room = cost.room.max(match materials {
            [.., Some(Material::Grass)] if mesh.indices.len() < 100 => 20_000,
            [Some(Material::ImpostorShadow), ..] | [.., Some(Material::Sprite | Material::Impostor)] => 10_000,
            [.., Some(Material::Animal)] => SLOTS,
            _ => 3000,
        });
    }
    costs
}
