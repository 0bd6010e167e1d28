//! Tree LOD and culling. A tree is drawn as its LOD 0 mesh, its LOD 1 mesh or an impostor, by distance. Each LOD grows
//! in while the next still covers it, so that nothing pops.

use super::camera::{Camera, View};
use super::culling::{Culler, in_frustum};
use super::instances::{ImpostorInstance, Instance, ModelInstance};
use super::lists::{DrawLists, Drawable, ListId, PerPass};
use super::mesh_cache::MAX_CABINS;
use super::occlusion::{Cylinder, Visibility};
use super::season::{BLOSSOM, Leaves, Season};
use crate::math::{max, ramp};
use crate::shapes::impostors::{HALF_HEIGHT, MARGIN, MIDDLE};
use crate::shapes::trees::lobed::{BARE, GIRTHS, LEAN, LUMPS, SPECIES};
use crate::shapes::trees::{LOD0, LOD1, MAX_MODELS, TreeSet, species};
use crate::terrain::CHUNK;
use crate::world::kind::ALOFT;
use crate::world::place::cabin_plan::CabinPlan;
use crate::world::stream::Stream;
use crate::world::stream::far_trees::StandBounds;
use crate::world::{Kind, Thing, World};
use glam::{Vec2, Vec3, Vec3Swizzles, vec3};

/// The share of trees that are dead, and the tint of their twigs.
const DEAD: f32 = 0.015;
const BLEACHED: Vec3 = vec3(1.3, 1.7, 2.0);
/// A crown draws back from the eye within this many metres of its leaves.
pub const CAMERA_CLEARANCE: f32 = 3.6;
/// At scale 1, no tree or impostor reaches farther up or out than this.
const TALLEST: f32 = MIDDLE + HALF_HEIGHT;
const WIDEST: f32 = 1.5;
/// The width of a branching tree's builds, as a multiple of the model's, and the most that it leans.
const BRANCHING_GIRTHS: [f32; 4] = [0.8, 0.92, 1.02, 1.12];
const BRANCHING_LEAN: f32 = 0.05;
/// The scale of a branching tree that changes LOD at its quality's distances.
const GROWN: f32 = 11.0;
/// Draw calls that tree meshes must leave for buildings, animals and undergrowth.
const CALLS_AFTER_TREES: i32 = 48;
/// Trees shrink away between this share of their reach and the end of it.
pub const SHRINKING: f32 = 0.88;

/// How far a crown sways for each unit of wind, at scale 1.
const SWAY: f32 = 0.04;
/// An impostor stands on the drawn ground, which may be above its foot by this share of its distance.
const LIFT: f32 = 0.012;

/// The most that a tree leans, as run over rise.
pub fn lean(trees: TreeSet) -> f32 {
    if trees.branching { BRANCHING_LEAN } else { LEAN }
}

/// The mean colour of a wood that is too far to have trees, of conifers or of broadleaves.
pub fn color_from_afar(view: &View, conifers: bool) -> Vec3 {
    let winter = view.trees.winter;
    let palette = view.air.season.palette();
    let snow = if winter && conifers { 0.1 } else { 0.0 };
    let mean = |leaves: &Leaves| 0.5 * (leaves.cool + leaves.warm);
    let beech = Kind::Beech.species();
    snow + match (view.trees.branching, conifers) {
        (false, true) => 0.6 * SPECIES[0].color(),
        (false, false) => 0.66 * SPECIES[if winter { 1 + BARE } else { 1 }].color() * mean(&palette.leaves[1]),
        (true, true) => vec3(0.66, 0.54, 0.5) * Vec3::from(species::SPECIES[Kind::Spruce.species()].leaf),
        (true, false) if winter => vec3(0.2, 0.18, 0.18),
        (true, false) => 0.45 * Vec3::from(species::SPECIES[beech].leaf) * mean(&palette.branching[beech]),
    }
}

/// What a tree is drawn with, whatever its LOD.
struct TreeLook {
    model: usize,
    girth: f32,
    tint: Vec3,
}

#[inline(always)]
fn branching_look(world: &World, tree: &Thing, season: Season) -> TreeLook {
    let [warmth, lightness] = tree.variation();
    let form = world.form_of(tree);
    // A grid's narrowest pines are the taiga's spires.
    let is_spire = tree.kind == Kind::Pine && tree.seed & 3 == 0 && !world.spec.growth.trees.mixed;
    let kind = if is_spire { Kind::Spruce } else { tree.kind };
    let leaves = &season.palette().branching[kind.species()];
    let hue = if tree.variant == ALOFT {
        BLOSSOM * vec3(1.2, 2.0, 1.5)
    } else if warmth > leaves.rare_from {
        leaves.rare
    } else {
        leaves.cool + (leaves.warm - leaves.cool) * warmth
    };
    TreeLook {
        model: species::model_of(kind, form, tree.seed),
        girth: BRANCHING_GIRTHS[(tree.seed & 3) as usize],
        tint: hue * (0.82 + 0.36 * lightness),
    }
}

#[inline(always)]
fn lobed_look(tree: &Thing, season: Season) -> TreeLook {
    let [warmth, lightness] = tree.variation();
    let kind = tree.kind as usize;
    let leaves = &season.palette().leaves[tree.kind as usize];
    let mut hue = leaves.cool + (leaves.warm - leaves.cool) * warmth;
    let is_bare = season.is_winter() && tree.kind != Kind::Pine;
    let mut species = if is_bare { kind + BARE } else { kind };
    // One test for all the rarities is quicker than one for each.
    if (tree.variant == ALOFT) | (warmth > leaves.rare_from) | (lightness < DEAD) {
        if tree.variant == ALOFT {
            species = kind;
            hue = BLOSSOM;
        } else if lightness < DEAD {
            species = kind.max(1) + BARE;
            hue = BLEACHED;
        } else {
            hue = leaves.rare;
        }
    }
    TreeLook { model: species, girth: GIRTHS[(tree.seed & 3) as usize], tint: hue * (0.82 + 0.36 * lightness) }
}

#[inline(always)]
fn impostor(world: &World, tree: &Thing, view: &View, camera: &Camera) -> ImpostorInstance {
    let season = view.air.season;
    let TreeLook { model, girth, tint } =
        if view.trees.branching { branching_look(world, tree, season) } else { lobed_look(tree, season) };
    ImpostorInstance {
        half_width: girth * MARGIN * view.trees.half_width(model),
        foot: camera.local(tree.x, tree.y, tree.z),
        scale: tree.scale as f32,
        rotation: tree.rotation() as f32,
        model: model as u8 as f32,
        grounded: f32::from(tree.variant != ALOFT),
        tint,
        grown: 1.0,
    }
}

/// How far each of two LODs has grown in, from 0 to 1. One or the other is always whole, and hides the other's change.
struct LodTransition {
    nearer: f32,
    farther: f32,
}

/// The transition takes the last 15% of the nearer LOD's distance, `end`.
fn lod_transition(distance: f32, end: f32) -> LodTransition {
    LodTransition { nearer: ramp(end, 0.92 * end, distance), farther: ramp(0.85 * end, 0.92 * end, distance) }
}

/// The bounding cylinder of a chunk's trees, and the least distance to any of them.
#[inline]
fn bounds(at: [i32; 2], stand: &StandBounds, camera: &Camera) -> (Cylinder, f32) {
    let (middle, half) = camera.chunk_box(at, stand.range);
    let nearest = middle.xz().distance(camera.eye.xz()) - CHUNK as f32;
    let scale = stand.largest as f32;
    let lift = LIFT * nearest + 2.0;
    // Trees stray up to 3 m from their chunk.
    let radius = 1.42 * (half.x + 3.0) + WIDEST * scale;
    let height = 2.0 * (half.y + lift) + TALLEST * scale;
    (Cylinder { foot: middle - Vec3::Y * (half.y + lift), radius, height }, nearest)
}

/// Adds cabins, and the trunks and cores of near trees, to the occlusion buffer.
pub fn add_occluders(stream: &Stream, view: &View, Culler { camera, occlusion, tree_reach, .. }: &mut Culler) {
    let pool = &stream.far_trees;
    let reach = (0.6 * view.quality.tree_lods[LOD1]).min(SHRINKING * *tree_reach);
    for (at, slot) in pool.slots() {
        let (cylinder, nearest) = bounds(at, &pool.bounds[slot], camera);
        if nearest >= reach + CHUNK as f32 / 2.0 {
            break;
        }
        if !in_frustum(camera, cylinder) {
            continue;
        }
        for cabin in pool.cabins(slot).filter(|cabin| cabin.foot().distance(view.eye) > 5.0) {
            let plan = CabinPlan::of(&cabin);
            let radius = plan.width.min(plan.depth) as f32 / 2.0 - 0.1;
            occlusion.add_occluder(Cylinder {
                foot: camera.near(cabin.foot()),
                radius,
                height: plan.wall_height() as f32,
            });
        }
        // The sky shows through a branching crown, and its trunk is too slender to hide much.
        if view.trees.branching {
            continue;
        }
        for tree in pool.trees(slot).iter() {
            let foot = camera.near(tree.foot());
            let scale = tree.scale as f32;
            let heart = foot + Vec3::Y * MIDDLE * scale;
            // A core cannot be seen from inside, and draws back from an eye that is close.
            if (WIDEST * scale + CAMERA_CLEARANCE..reach).contains(&heart.distance(camera.eye))
                && camera.frustum.intersects_sphere(heart, WIDEST * scale)
            {
                let TreeLook { model, girth, .. } = lobed_look(&tree, view.air.season);
                let rotation = tree.rotation() as f32;
                // As in shaders/lib/wind.glsl.
                let lean = Vec2::from_angle(rotation) * LEAN * (rotation * 5.0).fract().powi(2);
                let rotation = Vec2::from_angle(-rotation) * girth;
                SPECIES[model].occluders(SWAY * view.air.wind * view.air.gust / girth, |at, radius, height| {
                    let aside = rotation.rotate(at.xz()) + lean * (at.y + height / 2.0);
                    let radius = radius * girth - lean.length() * height / 2.0;
                    if radius > 0.0 {
                        occlusion.add_occluder(
                            Cylinder { foot: vec3(aside.x, at.y, aside.y), radius, height }.placed(foot, scale),
                        );
                    }
                });
            }
        }
    }
}

/// Lists trees, their shadows and their reflections, and notes the `cabins` among them.
pub fn list(
    world: &World,
    stream: &Stream,
    view: &View,
    culler: &Culler,
    cabins: &mut Vec<Thing>,
    lists: &mut DrawLists,
) {
    let pool = &stream.far_trees;
    let camera = &culler.camera;
    let quality = view.quality;
    // Within this many metres, each tree is looked at by itself.
    let singly = if view.trees.branching {
        quality.far_impostors.max(1.25 * quality.branching_lods[LOD1] + 2.0 * CHUNK as f32)
    } else {
        quality.far_impostors
    };
    // Behind the eye, only shadows and the nearest cabins matter.
    let wanted = |at| {
        let (foot, _) = camera.chunk_box(at, [0.0; 2]);
        let near = foot.xz().distance_squared(camera.eye.xz()) < (2.0 * quality.shadows + CHUNK as f32).powi(2);
        near || culler.occlusion.is_ahead(Cylinder { foot, radius: 1.25 * CHUNK as f32, height: 0.0 })
    };
    for (at, slot) in pool.slots_where(wanted) {
        let (cylinder, nearest) = bounds(at, &pool.bounds[slot], camera);
        if nearest < quality.buildings {
            cabins.extend(pool.cabins(slot).take(MAX_CABINS - cabins.len()));
        }
        let casts = nearest < 2.0 * quality.shadows
            && culler.casts_visible_shadow(
                cylinder.foot + Vec3::Y * cylinder.height / 2.0,
                cylinder.radius + cylinder.height / 2.0,
            );
        let visible = culler.visibility(cylinder);
        if nearest > culler.tree_reach || !(casts || visible.any()) {
            continue;
        }
        let trees = pool.trees(slot).iter();
        if casts || nearest < singly - CHUNK as f32 {
            let possible = PerPass { shadow: casts, reflection: visible.reflected, main: visible.any() };
            for thing in trees {
                tree(world, &thing, view, culler, possible, lists);
            }
            continue;
        }
        let impostors = trees.map(
            #[inline(always)]
            move |tree| impostor(world, &tree, view, camera),
        );
        let [land, water] = [Drawable::FarImpostors, Drawable::FarImpostorsReflected].map(Drawable::list);
        let list = if visible.direct { land } else { water };
        let count = impostors.len();
        let added = lists.add_all(list, impostors);
        if added && visible.direct && visible.reflected {
            lists.copy(land, water, count);
        }
    }
    // Front to back, so that the depth test spares the crowns behind.
    for list in (0..MAX_MODELS).flat_map(|model| [LOD0, LOD1].map(|lod| ListId::of_tree(model, lod))) {
        let away = |&[x, _, z, ..]: &Instance| camera.eye.xz().distance_squared(Vec2::new(x, z));
        lists.instances[list.0].sort_unstable_by(|a, b| away(a).total_cmp(&away(b)));
    }
}

/// Lists one tree for whichever passes may show it, out of those that are `possible` for its chunk.
#[inline(always)]
fn tree(world: &World, thing: &Thing, view: &View, culler: &Culler, possible: PerPass<bool>, lists: &mut DrawLists) {
    let quality = view.quality;
    let camera = &culler.camera;
    let foot = camera.near(thing.foot());
    let scale = thing.scale as f32;
    let heart = foot + Vec3::Y * MIDDLE * scale;
    let casts = possible.shadow && culler.casts_visible_shadow(heart, HALF_HEIGHT * scale);
    if !(casts || possible.main) {
        return;
    }
    let distance = heart.distance(camera.eye);
    // A billboard faces the eye, and so leans back as the eye rises.
    let lean = HALF_HEIGHT * (heart.y - camera.eye.y).abs() / distance;
    let mut impostor = impostor(world, thing, view, camera);
    let width = impostor.half_width;
    let radius = (max(lean, width) + 1.7 * LEAN + LUMPS) * scale;
    let lift = LIFT * distance + 0.1 * scale;
    let cylinder = Cylinder { foot: foot - Vec3::Y * lift, radius, height: 2.55 * scale + 2.0 * lift };
    let visible = if possible.reflection {
        culler.visibility(cylinder)
    } else {
        Visibility { direct: possible.main && culler.is_visible(cylinder), reflected: false }
    };
    if !(casts || visible.any()) {
        return;
    }

    let far = foot.xz().distance_squared(camera.eye.xz()) > quality.far_impostors.powi(2);
    if casts {
        lists.add(Drawable::ImpostorShadows.list(), impostor);
    }
    if visible.reflected {
        let drawable = if far { Drawable::FarImpostorsReflected } else { Drawable::ImpostorsReflected };
        lists.add(drawable.list(), impostor);
    }
    if !visible.direct {
        return;
    }
    if foot.distance(camera.eye) < 0.4 * quality.shadows {
        lists.add(Drawable::ContactShadows.list(), impostor);
    }
    // Meshes must leave a quarter of the triangles for far impostors and the undergrowth.
    let size = (scale / GROWN).clamp(0.42, 1.25);
    let ends = if view.trees.branching { quality.branching_lods.map(|end| end * size) } else { quality.tree_lods };
    if distance < ends[LOD1] && lists.triangles_left > quality.triangles / 4 {
        let [to_lod1, to_impostor] = ends.map(|end| lod_transition(distance, end));
        // Trees shrink away at the end of their reach. An impostor's shader does this for itself.
        let scale = scale * ramp(culler.tree_reach, SHRINKING * culler.tree_reach, foot.xz().distance(camera.eye.xz()));
        let index = impostor.model as usize;
        let model = ModelInstance {
            tint: impostor.tint,
            stretch: impostor.half_width / (MARGIN * view.trees.half_width(index)),
            ..ModelInstance::at(foot, scale, impostor.rotation)
        };
        impostor.grown = to_impostor.farther;
        for (lod, grown) in [(LOD0, to_lod1.nearer), (LOD1, to_lod1.farther.min(to_impostor.nearer))] {
            let list = ListId::of_tree(index, lod);
            let is_affordable = lists.calls_left > CALLS_AFTER_TREES || !lists.instances[list.0].is_empty();
            // A tree that there is no draw call for stays an impostor.
            if grown > 0.0 && !(is_affordable && lists.add(list, ModelInstance { grown, ..model })) {
                impostor.grown = 1.0;
            }
        }
    }
    if impostor.grown > 0.0 {
        let drawable = if far { Drawable::FarImpostors } else { Drawable::Impostors };
        lists.add(drawable.list(), impostor);
    }
}
