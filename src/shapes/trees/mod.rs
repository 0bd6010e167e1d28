//! Tree models. There are two styles, and a world draws one of them: the `lobed` cones and balls of the forest, or
//! branching trees, which grow a `skeleton` from a row of the `species` table and are then given their `meshes`. All
//! that differs between them is a row of `STYLES`.
//!
//! Every model is `HEIGHT` tall at scale 1, and has two LODs.

pub mod lobed;
pub mod meshes;
pub mod skeleton;
pub mod species;

use super::mesh::Vertex;
use super::season::{BARE_TWIGS, GREEN, Leaves, Season, leaves};
use super::textures::{self, Bitmap, SIZE};
use crate::world::kind::ALOFT;
use crate::world::species::Form;
use crate::world::{Kind, Thing, World};
use glam::{UVec2, Vec3, uvec2, vec3};
use meshes::{LOD0, LOD1, TreeMeshes, TreeModel};
use species::{MODELS, SPECIES};

/// The most models in a set.
pub const MAX_MODELS: usize = MODELS.len();

/// The models that a world needs in a season. They are made when it begins.
#[derive(Clone, Copy, PartialEq, Debug, Default)]
pub struct TreeSet {
    /// A row of `STYLES`.
    pub row: usize,
    pub winter: bool,
}

impl TreeSet {
    pub fn style(self) -> &'static ModelStyle {
        &STYLES[self.row]
    }

    pub fn models(self) -> Vec<TreeModel> {
        (0..self.style().models).map(|n| (self.style().model)(n, self.winter)).collect()
    }
}

pub struct ModelStyle {
    /// How many models it has. The first so many are `evergreens`, which hold snow.
    pub models: usize,
    pub evergreens: usize,
    /// Makes one, for winter or not.
    model: fn(usize, bool) -> TreeModel,
    /// Makes the textures of its crowns, each with its width.
    pub foliage: fn() -> Vec<(Bitmap, usize)>,
    /// The mean colours of conifers and of broadleaves, in a wood that is too far to have trees.
    pub from_afar: fn(Season) -> [Vec3; 2],
    /// The colour of an evergreen's impostor.
    pub evergreen: fn() -> Vec3,
    /// The most that a tree leans, as run over rise.
    pub lean: f32,
    /// The texels of one view of an impostor, and the LOD that is baked into it.
    pub impostor_cell: UVec2,
    pub impostor_lod: usize,
    /// A tree's LOD distances grow with its size, between these multiples of its quality's.
    pub lod_scale: [f32; 2],
    /// The square metres of sky that a tree of scale 1 hides, and how many blurs spread that over the ground.
    pub shade: (f32, usize),
    /// Whether its crowns have opaque cores, which serve as occluders.
    pub has_cores: bool,
}

/// What one tree is drawn with, whatever its LOD.
pub struct TreeLook {
    pub model: usize,
    /// The model's at scale 1, and the multiple of that which this tree has.
    pub half_width: f32,
    pub girth: f32,
    pub hue: Vec3,
}

const STYLES: [ModelStyle; 2] = [
    ModelStyle {
        models: lobed::SPECIES.len(),
        evergreens: 1,
        model: lobed_model,
        foliage: || (0..4).map(|species| (textures::leaves(species), SIZE)).collect(),
        from_afar: |season| {
            let oak = &lobed::SPECIES[if season.is_winter() { 1 + lobed::BARE } else { 1 }];
            [0.6 * lobed::SPECIES[0].color(), 0.66 * oak.color() * LOBED_TINTS[1][season as usize].mean()]
        },
        evergreen: || lobed::SPECIES[0].color(),
        lean: lobed::LEAN,
        impostor_cell: uvec2(96, 128),
        impostor_lod: LOD0,
        lod_scale: [1.0, 1.0],
        shade: (2.0, 1),
        has_cores: true,
    },
    ModelStyle {
        models: MODELS.len(),
        evergreens: species::EVERGREENS,
        model: |n, winter| meshes::model(&MODELS[n], winter),
        foliage: || vec![meshes::atlas()],
        from_afar: |season| {
            let [spruce, beech] = [Kind::Spruce, Kind::Beech].map(|kind| &SPECIES[kind.species()]);
            let in_leaf = 0.45 * Vec3::from(beech.leaf) * beech.tints[season as usize].mean();
            let broadleaves = if season.is_winter() { vec3(0.17, 0.18, 0.21) } else { in_leaf };
            [vec3(0.66, 0.54, 0.5) * Vec3::from(spruce.leaf), broadleaves]
        },
        evergreen: || 1.3 * Vec3::from(SPECIES[Kind::Spruce.species()].leaf),
        lean: 0.05,
        impostor_cell: uvec2(96, 176),
        // It is as good at that size, and is what the impostor takes over from.
        impostor_lod: LOD1,
        lod_scale: [0.42, 1.25],
        shade: (1.3, 3),
        has_cores: false,
    },
];

/// As a tint on a lobed oak.
const BLOSSOM: [f32; 3] = [6.2, 1.9, 11.0];

/// For lobed pines, oaks and birches, in each season.
#[rustfmt::skip]
const LOBED_TINTS: [[Leaves; 4]; 3] = [
    [GREEN, GREEN, leaves([0.75, 0.85, 1.1], [1.25, 0.95, 0.8]), leaves([0.6, 0.7, 1.15], [0.9, 0.8, 1.0])],
    [leaves([1.25, 1.35, 1.1], [2.2, 1.6, 0.9]).or(0.72, BLOSSOM), GREEN,
     leaves([3.4, 0.2, 0.6], [5.6, 1.0, 0.55]).or(0.9, [2.6, 1.05, 0.7]), BARE_TWIGS],
    [leaves([1.1, 1.2, 1.0], [1.8, 1.35, 0.9]).or(0.92, [4.6, 2.2, 10.0]), GREEN.or(0.93, [2.6, 1.15, 0.7]),
     leaves([3.3, 1.3, 0.6], [4.3, 0.95, 0.45]), BARE_TWIGS],
];

fn lobed_model(n: usize, winter: bool) -> TreeModel {
    let lods = [true, false].map(|lod0| {
        let crown = lobed::crown(n, lod0);
        let is_core = |corners: [Vertex; 3]| corners.iter().all(|corner| corner.layer == lobed::LOBE);
        TreeMeshes { wood: lobed::trunk(n, lod0), core: crown.only(is_core), leaves: crown.only(|face| !is_core(face)) }
    });
    TreeModel { lods, foliage: n.min(3), half_width: lobed::HALF_WIDTH, snowy: winter && n == 0, has_low_boughs: false }
}

/// It is called for thousands of trees in a frame, so it is no pointer in `STYLES`, which could not be inlined.
#[inline(always)]
pub fn look(world: &World, tree: &Thing, season: Season) -> TreeLook {
    if STYLES[world.tree_style.row].has_cores { lobed_look(tree, season) } else { branching_look(world, tree, season) }
}

#[inline(always)]
fn lobed_look(tree: &Thing, season: Season) -> TreeLook {
    /// The share of trees that are dead, and the tint of their twigs.
    const DEAD: f32 = 0.015;
    const BLEACHED: Vec3 = vec3(1.3, 1.7, 2.0);
    let [warmth, lightness] = tree.variation();
    let species = tree.kind.species();
    let is_bare = lightness < DEAD || season.is_winter() && tree.kind != Kind::Pine;
    TreeLook {
        model: if is_bare { species.max(1) + lobed::BARE } else { species },
        half_width: lobed::HALF_WIDTH,
        girth: lobed::GIRTHS[(tree.seed & 3) as usize],
        hue: if lightness < DEAD { BLEACHED } else { LOBED_TINTS[species][season as usize].tint(warmth) },
    }
}

#[inline(always)]
fn branching_look(world: &World, tree: &Thing, season: Season) -> TreeLook {
    const GIRTHS: [f32; 4] = [0.8, 0.92, 1.02, 1.12];
    let [warmth, _] = tree.variation();
    // A grid's narrowest pines are the taiga's spires.
    let is_spire = tree.kind == Kind::Pine && tree.seed & 3 == 0 && !world.spec.growth.trees.mixed;
    let kind = if is_spire { Kind::Spruce } else { tree.kind };
    let form = world.form_of(tree);
    let (model, half_width) = species::model_of(kind, form, tree.seed);
    let girth = if form == Form::Giant { 1.0 } else { GIRTHS[(tree.seed & 3) as usize] };
    let tints = &SPECIES[kind.species()].tints[season as usize];
    let hue = if tree.variant == ALOFT { Vec3::from(BLOSSOM) * vec3(1.2, 2.0, 1.5) } else { tints.tint(warmth) };
    TreeLook { model, half_width, girth, hue }
}
