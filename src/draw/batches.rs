//! The table of instanced draws. Each batch is a static mesh, a material for each pass, and a list of instances. They
//! are in drawing order, near and opaque first, so that the depth test spares work behind.

use super::materials::Material;
use crate::scene::appearance::{Shading, appearance};
use crate::scene::lists::{CASTER, Drawable, LISTS, ListCost, ListId, PASSES, Pass, PerPass};
use crate::scene::quality::HIGH;
use crate::scene::sky;
use crate::shapes::animals::{self, ANIMALS};
use crate::shapes::mesh::{Mesh, Vertex};
use crate::shapes::rocks;
use crate::shapes::trees::meshes::{LOD0, TreeModel};
use crate::world::Kind;
use crate::world::tile::PATCH;
use crate::world::waysides::Wayside;
use glam::{Vec3, vec3};

/// One of the textures that are made once, by its place in `Assets::textures`. A batch has one as its own.
#[derive(Clone, Copy)]
pub struct Texture(pub usize);

impl Texture {
    pub const IMPOSTORS: Self = Self(0);
    pub const NOISE: Self = Self(1);
    pub const DETAIL: Self = Self(2);
    pub const STONES: Self = Self(3);
    pub const GROUND: Self = Self(4);
    pub const SURFACES: Self = Self(5);
    /// The first of those of the tree set.
    const FOLIAGE: Self = Self(6);
}

pub struct Batch {
    pub list: ListId,
    pub mesh: Mesh,
    pub texture: Texture,
    /// `None` leaves it out of a pass.
    pub materials: PerPass<Option<Material>>,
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

pub fn table(trees: Vec<TreeModel>, has_cores: bool) -> Vec<Batch> {
    use Material::*;
    let mut table = Vec::new();
    let mut add = |list, mut mesh: Mesh, texture, materials| {
        if !mesh.indices.is_empty() {
            mesh.vertices.shrink_to_fit();
            mesh.indices.shrink_to_fit();
            table.push(Batch { list, mesh, texture, materials });
        }
    };
    let main = |material| PerPass { main: Some(material), ..PerPass::default() };
    let shadow = |material| PerPass { shadow: Some(material), ..PerPass::default() };
    let reflection = |material| PerPass { reflection: Some(material), ..PerPass::default() };
    add(Drawable::Prepass.list(), patch(), Texture::GROUND, main(Prepass));
    // Leaves are alpha-tested, so they follow the opaque models that are as near.
    let mut later = [Vec::new(), Vec::new(), Vec::new()];
    for (n, TreeModel { lods, foliage, snowy, has_low_boughs, .. }) in trees.into_iter().enumerate() {
        let texture = Texture(Texture::FOLIAGE.0 + foliage);
        let [core, lobes, sprays] = if snowy { [SnowyCore, SnowyLeaves, SnowySprays] } else { [Core, Leaves, Sprays] };
        for (lod, meshes) in lods.into_iter().enumerate() {
            let list = ListId::of_tree(n, lod);
            let is_near = lod == LOD0 && has_low_boughs;
            let sprays = if is_near && !snowy { NearSprays } else { sprays };
            if is_near {
                add(ListId::of_tree(n, CASTER), meshes.wood.with(&meshes.leaves), texture, shadow(SprayShadow));
            }
            let opaque = [(list, meshes.wood, Texture::SURFACES, Trunk), (list, meshes.core, texture, core)];
            if lod == LOD0 {
                opaque.into_iter().for_each(|(list, mesh, texture, material)| add(list, mesh, texture, main(material)));
            } else {
                later[1].extend(opaque);
            }
            later[2 * lod].push((list, meshes.leaves, texture, if has_cores { lobes } else { sprays }));
        }
    }
    for &kind in Kind::ALL {
        let Some(appearance) = appearance(kind) else { continue };
        let materials = |model| match appearance.shading {
            Shading::Grass => main(Grass),
            Shading::Caster(casters) if model < casters => PerPass { shadow: Some(PlantShadow), ..main(Plant) },
            Shading::Plant | Shading::Caster(_) => main(Plant),
            Shading::Alpine => main(Alpine),
            Shading::Stone => main(Rock),
            Shading::Rock if model / rocks::OUTCROP_SHAPES == rocks::SHADOWLESS => main(Rock),
            Shading::Rock => PerPass { shadow: Some(SolidShadow), ..main(Rock) },
            Shading::Solid if kind == Kind::Wayside && model == Wayside::Jetty as usize => {
                PerPass { shadow: Some(SolidShadow), reflection: Some(Solid), main: Some(Solid) }
            }
            Shading::Solid => PerPass { shadow: Some(SolidShadow), ..main(Solid) },
        };
        let texture = if appearance.shading == Shading::Solid { Texture::SURFACES } else { Texture::GROUND };
        (0..appearance.models).for_each(|n| add(kind.list(n), (appearance.mesh)(n), texture, materials(n)));
    }
    for (species, anatomy) in ANIMALS.iter().enumerate() {
        let materials = PerPass {
            shadow: anatomy.casts_shadow.then_some(AnimalShadow),
            reflection: anatomy.floats.then_some(Animal),
            main: Some(Animal),
        };
        add(ListId::of_animal(species), animals::mesh(species), Texture::SURFACES, materials);
    }
    later.into_iter().flatten().for_each(|(list, mesh, texture, material)| add(list, mesh, texture, main(material)));
    for (drawable, mesh, texture, materials) in [
        (Drawable::GroundCut, patch(), Texture::GROUND, main(GroundCut)),
        (Drawable::GroundNear, patch(), Texture::GROUND, main(GroundNear)),
        (Drawable::Lowland, patch(), Texture::GROUND, main(Lowland)),
        (Drawable::GroundNearWet, patch(), Texture::GROUND, main(GroundNearWet)),
        (Drawable::LakeBed, patch(), Texture::GROUND, main(LakeBed)),
        (Drawable::InlandNear, patch(), Texture::GROUND, main(InlandNear)),
        (Drawable::Torrent, patch(), Texture::GROUND, main(Torrent)),
        (Drawable::InlandLowland, patch(), Texture::GROUND, main(InlandLowland)),
        (Drawable::SunwardShadows, outline(0..6), Texture::IMPOSTORS, shadow(ImpostorShadow)),
        (Drawable::ImpostorShadows, outline(0..6), Texture::IMPOSTORS, shadow(ImpostorShadow)),
        (Drawable::Impostors, outline(0..6), Texture::IMPOSTORS, main(Impostor)),
        (Drawable::ImpostorsReflected, outline(0..6), Texture::IMPOSTORS, reflection(Impostor)),
        (Drawable::FarImpostors, outline(6..10), Texture::IMPOSTORS, main(ImpostorFar)),
        (Drawable::FarImpostorsReflected, outline(6..10), Texture::IMPOSTORS, reflection(ImpostorFar)),
        (Drawable::GroundFar, patch(), Texture::GROUND, main(GroundFar)),
        (Drawable::GroundFarWet, patch(), Texture::GROUND, main(GroundFarWet)),
        (Drawable::InlandFar, patch(), Texture::GROUND, main(InlandFar)),
        (Drawable::GroundReflected, patch(), Texture::GROUND, reflection(GroundReflected)),
        (Drawable::Wires, wires(), Texture::GROUND, main(Wire)),
        (Drawable::Sky, quad(), Texture::GROUND, main(Sky)),
        (Drawable::FullSky, quad(), Texture::GROUND, main(FullSky)),
        (Drawable::SkyReflected, quad(), Texture::GROUND, reflection(Sky)),
        (Drawable::FullSkyReflected, quad(), Texture::GROUND, reflection(FullSky)),
        (Drawable::Sea, quad(), Texture::GROUND, main(Sea)),
        (Drawable::GroundClouded, patch(), Texture::GROUND, main(GroundClouded)),
        (Drawable::ContactShadows, square(4), Texture::GROUND, main(ContactShadow)),
        (Drawable::Falls, square(14), Texture::GROUND, main(Fall)),
        (Drawable::Mist, quad(), Texture::GROUND, main(Mist)),
        (Drawable::Sunbeams, quad(), Texture::GROUND, main(Sunbeam)),
        (Drawable::Sprites, quad(), Texture::GROUND, main(Sprite)),
    ] {
        add(drawable.list(), mesh, texture, materials);
    }
    table
}

pub fn costs(batches: &[Batch]) -> [ListCost; LISTS] {
    let mut costs = [ListCost::default(); LISTS];
    costs[Drawable::Clouds as usize].capacity = sky::TILE_COUNT.into();
    for Batch { list, mesh, materials, .. } in batches {
        let cost = &mut costs[list.0];
        let extent = mesh.vertices.iter().fold(Vec3::ZERO, |most, vertex| most.max(vertex.position.abs()));
        cost.radius = extent.x.min(extent.z);
        for pass in PASSES {
            let Some(material) = materials[pass] else { continue };
            let draws = if pass == Pass::Shadow && material.casts_far() { 2 } else { 1 };
            cost.triangles[pass] += draws * mesh.indices.len() as i32 / 3;
            cost.calls += draws;
        }
        cost.capacity = cost.capacity.max(match materials.main.or(materials.shadow) {
            _ if list.0 == Drawable::SunwardShadows as usize => 1500,
            Some(Material::Grass) if mesh.indices.len() < 100 => 20_000,
            Some(Material::ImpostorShadow | Material::Sprite | Material::Impostor) => 10_000,
            Some(Material::Animal | Material::SprayShadow) => 400,
            _ if list.0 >= ListId::of_tree(0, LOD0).0 => 1500,
            _ if list.0 >= Kind::Wayside.list(0).0 => 60,
            Some(Material::Fall | Material::Mist | Material::Prepass) => 500,
            Some(Material::Solid) => 1200,
            _ => 3000,
        });
    }
    // No list needs more than half the budget of triangles.
    for cost in costs.iter_mut().filter(|cost| cost.triangles.main > 0) {
        cost.capacity = cost.capacity.min((HIGH.triangles / 2 / cost.triangles.main) as usize);
    }
    costs
}
