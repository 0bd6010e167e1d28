//! Tree LOD and culling. A tree is drawn as its LOD 0 mesh, its LOD 1 mesh or an impostor, by distance. Each LOD grows
//! in while the next still covers it, so that nothing pops.

use super::camera::{Camera, View};
use super::culling::{Culler, in_frustum};
use super::lists::{CASTER, DrawLists, Drawable, Frame, ImpostorInstance, Instance, ListId, ModelInstance, PerPass};
use super::mesh_cache::MAX_CABINS;
use super::occlusion::{Cylinder, Visibility};
use crate::math::{max, ramp};
use crate::shapes::impostors::{HALF_HEIGHT, MARGIN, MIDDLE};
use crate::shapes::trees::lobed::{LEAN, LUMPS, SPECIES};
use crate::shapes::trees::meshes::{LOD0, LOD1};
use crate::shapes::trees::{MAX_MODELS, TreeLook, look};
use crate::terrain::CHUNK;
use crate::world::kind::ALOFT;
use crate::world::place::cabin_plan::CabinPlan;
use crate::world::stream::Stream;
use crate::world::stream::far_trees::StandBounds;
use crate::world::{Thing, World};
use glam::{Vec2, Vec3, Vec3Swizzles, vec3};

/// A crown draws back from the eye within this many metres of its leaves.
pub const CAMERA_CLEARANCE: f32 = 3.6;
/// At scale 1, no tree or impostor reaches farther up or out than this.
const TALLEST: f32 = MIDDLE + HALF_HEIGHT;
const WIDEST: f32 = 1.5;
/// The scale of a tree that changes LOD at its quality's distances.
const GROWN: f32 = 11.0;
/// Draw calls that tree meshes must leave for buildings, animals and undergrowth.
const CALLS_AFTER_TREES: i32 = 48;
/// Trees shrink away between this share of their draw distance and the end of it.
pub const SHRINKING: f32 = 0.88;

/// A tree's shadow is drawn first if it stands towards a level sun by this share of the shadows' draw distance.
const SUNWARD: f32 = 0.8;
/// How far a crown sways for each unit of wind, at scale 1.
const SWAY: f32 = 0.04;
/// An impostor stands on the drawn ground, which may be above its foot by this share of its distance.
const LIFT: f32 = 0.012;

#[inline(always)]
fn impostor(tree: &Thing, &TreeLook { model, half_width, girth, hue }: &TreeLook, camera: &Camera) -> ImpostorInstance {
    let [_, lightness] = tree.variation();
    ImpostorInstance {
        half_width: girth * MARGIN * half_width,
        foot: camera.local(tree.x, tree.y, tree.z),
        scale: tree.scale as f32,
        rotation: tree.rotation() as f32,
        model: model as u8 as f32,
        grounded: f32::from(tree.variant != ALOFT),
        tint: hue * (0.82 + 0.36 * lightness),
        grown: 1.0,
    }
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
pub fn add_occluders(world: &World, stream: &Stream, view: &View, Culler { camera, occlusion, .. }: &mut Culler) {
    let style = view.trees.style();
    let pool = &stream.far_trees;
    let draw_distance = (0.6 * view.quality.trees[view.trees.row].lods[LOD1]).min(SHRINKING * pool.radius as f32);
    for (at, slot) in pool.slots() {
        let (cylinder, nearest) = bounds(at, &pool.bounds[slot], camera);
        if nearest >= draw_distance + CHUNK as f32 / 2.0 {
            break;
        }
        if !in_frustum(camera, cylinder) {
            continue;
        }
        for cabin in pool.cabins(slot).filter(|cabin| cabin.foot().distance(view.eye) > 5.0) {
            let plan = CabinPlan::of(&cabin);
            let radius = plan.width.min(plan.depth) as f32 / 2.0 - 0.1;
            let height = plan.wall_height() as f32;
            occlusion.add_occluder(Cylinder { foot: camera.near(cabin.foot()), radius, height });
        }
        // The sky shows through a branching crown, and its trunk is too slender to hide much.
        if !style.has_cores {
            continue;
        }
        for tree in pool.trees(slot).iter() {
            let foot = camera.near(tree.foot());
            let scale = tree.scale as f32;
            let heart = foot + Vec3::Y * MIDDLE * scale;
            // A core cannot be seen from inside, and draws back from an eye that is close.
            if (WIDEST * scale + CAMERA_CLEARANCE..draw_distance).contains(&heart.distance(camera.eye))
                && camera.frustum.intersects_sphere(heart, WIDEST * scale)
            {
                let TreeLook { model, girth, .. } = look(world, &tree, view.air.season);
                let rotation = tree.rotation() as f32;
                // As in shaders/lib/wind.glsl.
                let lean = Vec2::from_angle(rotation) * LEAN * (rotation * 5.0).fract().powi(2);
                let rotation = Vec2::from_angle(-rotation) * girth;
                SPECIES[model].occluders(SWAY * view.air.wind * view.air.gust / girth, |at, radius, height| {
                    let aside = rotation.rotate(at.xz()) + lean * (at.y + height / 2.0);
                    let radius = radius * girth - lean.length() * height / 2.0;
                    if radius > 0.0 {
                        let foot = foot + vec3(aside.x, at.y, aside.y) * scale;
                        occlusion.add_occluder(Cylinder { foot, radius: radius * scale, height: height * scale });
                    }
                });
            }
        }
    }
}

/// Lists trees, their shadows and their reflections, and notes the `cabins` among them.
pub fn list(frame: &Frame, cabins: &mut Vec<Thing>, lists: &mut DrawLists) {
    let &Frame { world, stream, view, camera, culler, .. } = frame;
    let pool = &stream.far_trees;
    let quality = view.quality;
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
        let middle = cylinder.foot + Vec3::Y * cylinder.height / 2.0;
        let radius = cylinder.radius + cylinder.height / 2.0;
        let casts = nearest < 2.0 * quality.shadows && culler.casts_visible_shadow(middle, radius);
        let visible = culler.visibility(cylinder);
        if nearest > pool.radius as f32 || !(casts || visible.any()) {
            continue;
        }
        let trees = pool.trees(slot).iter();
        if casts || nearest < quality.trees[view.trees.row].culled_singly - CHUNK as f32 {
            let possible = PerPass { shadow: casts, reflection: visible.reflected, main: visible.any() };
            for thing in trees {
                tree(frame, &thing, possible, lists);
            }
            continue;
        }
        let impostors = trees.map(
            #[inline(always)]
            move |tree| impostor(&tree, &look(world, &tree, view.air.season), camera),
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
fn tree(frame: &Frame, thing: &Thing, possible: PerPass<bool>, lists: &mut DrawLists) {
    let &Frame { world, stream, view, camera, culler, .. } = frame;
    let quality = view.quality;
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
    let style = view.trees.style();
    let look = look(world, thing, view.air.season);
    let mut impostor = impostor(thing, &look, camera);
    let radius = (max(lean, impostor.half_width) + 1.7 * LEAN + LUMPS) * scale;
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

    let ImpostorInstance { tint, rotation, .. } = impostor;
    let add_mesh = |lists: &mut DrawLists, lod, scale, grown| {
        let list = ListId::of_tree(look.model, lod);
        let is_affordable = lists.calls_left > CALLS_AFTER_TREES || !lists.instances[list.0].is_empty();
        let model = ModelInstance::at(foot, scale, rotation);
        is_affordable && lists.add(list, ModelInstance { tint, stretch: look.girth, grown, ..model })
    };
    let far = foot.xz().distance_squared(camera.eye.xz()) > quality.far_impostors.powi(2);
    if casts {
        // In the near cascade, a model's caster takes over from the impostor, if it has one.
        let grown = ramp(quality.mesh_shadows, 0.8 * quality.mesh_shadows - 1.0, foot.distance(camera.eye));
        let has_mesh = grown > 0.0 && add_mesh(lists, CASTER, scale, grown);
        let grown = if has_mesh { 1.0 - grown } else { 1.0 };
        let caster = ImpostorInstance { grown, ..impostor };
        let is_sunward = (foot - camera.eye).xz().dot(frame.lighting.daylight.key.xz()) > SUNWARD * quality.shadows;
        if !(is_sunward && lists.add(Drawable::SunwardShadows.list(), caster)) {
            lists.add(Drawable::ImpostorShadows.list(), caster);
        }
    }
    if visible.reflected {
        let drawable = if far { Drawable::FarImpostorsReflected } else { Drawable::ImpostorsReflected };
        lists.add(drawable.list(), impostor);
    }
    if !visible.direct {
        return;
    }
    if foot.distance(camera.eye) < 0.4 * quality.shadows {
        let half_width = scale * if style.has_cores { 0.42 } else { 0.15 };
        lists.add(Drawable::ContactShadows.list(), ImpostorInstance { half_width, ..impostor });
    }
    // Meshes must leave a quarter of the triangles for far impostors and the undergrowth.
    let size = (scale / GROWN).clamp(style.lod_scale[0], style.lod_scale[1]);
    let ends = quality.trees[view.trees.row].lods.map(|end| end * size);
    if distance < ends[LOD1] && lists.triangles_left > quality.triangles / 4 {
        // In the last 15% of a LOD's distance the next grows in, and then it shrinks away. So one or the other is
        // always whole, and hides the other's change.
        let next_grown = ends.map(|end| ramp(0.85 * end, 0.92 * end, distance));
        let remaining = ends.map(|end| ramp(end, 0.92 * end, distance));
        // Trees shrink away at the end of their draw distance. An impostor's shader does this for itself.
        let end = stream.far_trees.radius as f32;
        let scale = scale * ramp(end, SHRINKING * end, foot.xz().distance(camera.eye.xz()));
        impostor.grown = next_grown[LOD1];
        for (lod, grown) in [(LOD0, remaining[LOD0]), (LOD1, next_grown[LOD0].min(remaining[LOD1]))] {
            // A tree that there is no draw call for stays an impostor.
            if grown > 0.0 && !add_mesh(lists, lod, scale, grown) {
                impostor.grown = 1.0;
            }
        }
    }
    if impostor.grown > 0.0 {
        let drawable = if far { Drawable::FarImpostors } else { Drawable::Impostors };
        lists.add(drawable.list(), impostor);
    }
}
