//! Terrain culling. Patches of the clipmap are first drawn into the occlusion buffer, and then each visible one is
//! listed for the cheapest material that can draw it.

use super::camera::{Camera, View};
use super::culling::{Culler, in_frustum};
use super::daylight::{CLOUD_FRINGE, CloudLayer};
use super::lists::{DrawLists, Drawable, PatchInstance};
use super::occlusion::Cylinder;
use crate::terrain::distance_to;
use crate::terrain::water::cascades::Cascade;
use crate::world::World;
use crate::world::caves::mouth::Mouth;
use crate::world::stream::Stream;
use crate::world::stream::clipmap::Patch;
use crate::world::tile::{CELLS, Floors, PATCH, PatchWater};
use glam::{Vec2, Vec3, Vec3Swizzles, vec2, vec3};

/// No rock shows on a slope of less than this rise over run.
const GENTLE: f32 = 0.55;
/// No wave is higher than this, in metres.
const CREST: f32 = 0.15;
/// Under this many metres of water, pebbles and shadows no longer show.
const SUBMERGED: f32 = 0.7;
/// Sand is dark and damp for this many metres above the sea.
const DAMP: f32 = 0.6;
/// The most that ripples distort a reflection, as a share of the image. It halves in 100 m.
pub const WOBBLE: Vec2 = vec2(0.014, 0.035);

/// Water that is more metres than this from the level of the planar reflection reflects only the sky.
pub const REFLECTION_TOLERANCE: f32 = 1.2;
/// Past the last impostors, from this level of the clipmap on, the ground rises by up to so many metres to be the
/// woods.
const FIRST_WOODED_LEVEL: usize = 3;
pub const TALLEST_WOODS: f32 = 18.0;
/// Snow has depth out to this share of the finest level's radius, where each quad is cut into so many a side.
pub const DEEP_SNOW: f32 = 0.5;
const TESSELLATION: usize = 4;
/// No drift of `shaders/lib/drifts.glsl` is deeper, in metres.
const DEEPEST_SNOW: f32 = 0.9;
/// A square's half diagonal, over its half side.
const CORNER: f32 = std::f32::consts::SQRT_2;

#[inline]
fn bounds(patch: &Patch, camera: &Camera) -> Cylinder {
    let [low, high] = patch.range;
    let middle = |axis: usize| (f64::from(patch.at[axis]) + 0.5) * patch.side();
    let radius = CORNER * patch.side() as f32 / 2.0;
    let raised = if patch.level >= FIRST_WOODED_LEVEL { TALLEST_WOODS } else { DEEPEST_SNOW };
    Cylinder { foot: camera.local(middle(0), low, middle(1)), radius, height: (high - low) as f32 + raised }
}

/// Calls `each` with the middle of every cell of a patch at its lowest height, and half its side. With a `stride`
/// of 2, it takes the cells of one colour of a chessboard, whose diagonals still join.
#[inline]
fn cells(patch: &Patch, floors: &Floors, camera: &Camera, stride: usize, mut each: impl FnMut(Vec3, f32)) {
    let side = patch.side() as f32 / CELLS as f32;
    let first = bounds(patch, camera).foot.xz() - side * (CELLS - 1) as f32 / 2.0;
    for (j, row) in floors.iter().enumerate() {
        for i in (j % stride..CELLS).step_by(stride) {
            each(vec3(first.x + i as f32 * side, row[i], first.y + j as f32 * side), side / 2.0);
        }
    }
}

fn is_cut(patch: &Patch, mouth: Option<Mouth>) -> bool {
    let [x, z] = patch.at.map(|c| (f64::from(c) + 0.5) * patch.side());
    mouth.is_some_and(|mouth| mouth.opens_within(x, z, 0.71 * patch.side() + 2.0))
}

/// Finds the `patches` in the frustum.
pub fn find_patches(stream: &Stream, view: &View, camera: &Camera, patches: &mut Vec<Patch>) {
    let in_front = |patch: &Patch| in_frustum(camera, bounds(patch, camera));
    patches.clear();
    stream.clipmap.patches([view.eye.x, view.eye.z], &in_front, &mut |patch| patches.push(patch));
}

/// Adds `patches` to the occlusion buffer.
pub fn add_occluders(stream: &Stream, mouth: Option<Mouth>, patches: &[Patch], culler: &mut Culler) {
    let Culler { camera, occlusion, .. } = culler;
    for patch in patches.iter().filter(|patch| !is_cut(patch, mouth)) {
        let Cylinder { foot, height, .. } = bounds(patch, camera);
        // Ground that the eye looks down on hides next to nothing.
        if camera.eye.y - foot.y - height > 0.2 * foot.xz().distance(camera.eye.xz()) {
            continue;
        }
        if patch.level <= 1 {
            cells(patch, stream.clipmap.floors(patch), camera, 2, |middle, half| occlusion.add_ground(middle, half));
        } else {
            occlusion.add_ground(foot, patch.side() as f32 / 2.0);
        }
    }
}

/// A body of still water in view, and how much of the image it may fill.
#[derive(Clone, Copy)]
struct WaterInView {
    level: f32,
    weight: f32,
}

/// The water level of the one planar reflection: that of the largest and nearest still water. The `previous` level
/// counts double, so that it does not flicker between two.
fn reflection_level(patches: &[Patch], camera: &Camera, sea: f32, previous: f32) -> f32 {
    let same = |a: f32, b: f32| (a - b).abs() < 0.1;
    let mut waters = [WaterInView { level: sea, weight: 0.0 }; 8];
    let mut count = 1;
    for patch in patches {
        let level = match patch.water {
            PatchWater::Still { level } => level,
            _ if (patch.range[0] as f32) < sea => sea,
            _ => continue,
        };
        let known = waters[..count].iter().position(|water| same(water.level, level));
        let index = known.unwrap_or(count.min(waters.len() - 1));
        if known.is_none() {
            // When the list is full, the lightest so far gives way.
            waters[1..count].sort_unstable_by(|a, b| b.weight.total_cmp(&a.weight));
            waters[index] = WaterInView { level, weight: 0.0 };
            count = index + 1;
        }
        if level < camera.eye.y {
            let distance = bounds(patch, camera).foot.with_y(level).distance(camera.eye) + 30.0;
            let hysteresis = if same(level, previous) { 2.0 } else { 1.0 };
            waters[index].weight += hysteresis * (patch.side() as f32 / distance).powi(2) / distance.sqrt();
        }
    }
    waters[..count].iter().fold(waters[0], |best, &water| if water.weight > best.weight { water } else { best }).level
}

/// One of the parts of a tessellated patch.
fn part(whole: PatchInstance, n: usize) -> PatchInstance {
    let place = vec2((n % TESSELLATION) as f32, (n / TESSELLATION) as f32);
    let quad = 1.0 / TESSELLATION as f32;
    let corner = whole.corner + place * quad * PATCH as f32;
    // They sort in one order, whatever else is listed.
    PatchInstance { distance: whole.distance + 1e-3 * n as f32, corner, quad, ..whole }
}

/// Lists those of `patches` that are visible. If there is water in view, it also sets the culler's reflection camera.
pub fn list(
    world: &World,
    stream: &Stream,
    view: &View,
    mouth: Option<Mouth>,
    patches: &[Patch],
    culler: &mut Culler,
    lists: &mut DrawLists,
) {
    let camera = &culler.camera;
    let eye = [view.eye.x, view.eye.z];
    let sea = world.spec.water_level as f32;
    let has_inland_water = world.terrain.traits.has_inland_water;
    let previous = culler.occlusion.water_level;
    let water = if has_inland_water { reflection_level(patches, camera, sea, previous) } else { sea };
    culler.occlusion.water_level = water;
    let instance = |patch: &Patch| {
        let [x, z] = patch.at.map(|c| f64::from(c) * patch.side());
        let distance = distance_to(eye, patch.at, patch.side()) as f32;
        PatchInstance { distance, corner: camera.local(x, 0.0, z).xz(), level: patch.level as f32, quad: 1.0 }
    };

    let zones = &world.spec.altitude;
    let lowland = zones.treeline.min(zones.alpine - 3.0 * zones.blend - 1.3 * zones.ragged);
    let cloud_base = CloudLayer::of(&world.spec, view.air.cover).base;
    let reflecting = camera.eye.y > water;
    // All that are close are tessellated, or none.
    let is_close =
        |patch: &Patch| patch.level == 0 && instance(patch).distance < DEEP_SNOW * view.quality.detail as f32;
    let may_be_snowy =
        view.air.season.is_winter() || patches.iter().any(|patch| patch.range[1] > zones.treeline && is_close(patch));
    let mut any_wet = false;
    for patch in patches {
        let wet = (patch.range[0] as f32) < sea + DAMP;
        let inland = patch.water.is_wet();
        let may_reflect = (wet || inland) && (patch.range[0] as f32) < water + REFLECTION_TOLERANCE;
        any_wet |= may_reflect;
        let cylinder = bounds(patch, camera);
        if !culler.is_visible(cylinder) {
            continue;
        }
        let ground = instance(patch);
        let far = ground.distance.hypot((view.eye.y - patch.range[1]).max(0.0) as f32) > view.quality.shadows;
        let snowless = !view.fallback_materials && patch.range[1] < lowland && !view.air.season.is_winter();
        let gentle = snowless && patch.steepest < GENTLE;
        let is_by_fall = |cascade: &Cascade| distance_to(cascade.foot.xz().into(), patch.at, patch.side()) < 8.0;
        let is_torrent = || patch.water == PatchWater::Shore && stream.chunks.cascades.iter().take(60).any(is_by_fall);
        // A large patch may geomorph up a little, towards the next level's ground.
        let top = patch.range[1] as f32 + SUBMERGED + 0.02 * patch.side() as f32;
        let level = if let PatchWater::Still { level } = patch.water { level } else { sea };
        let is_clouded = far && (patch.range[1] as f32).max(camera.eye.y) > cloud_base - CLOUD_FRINGE;
        let in_lake = top < level && level + 0.1 < camera.eye.y && !is_clouded && !view.fallback_materials;
        let drawable = match (far, wet || inland || view.fallback_materials) {
            _ if is_cut(patch, mouth) => Drawable::GroundCut,
            _ if in_lake => Drawable::LakeBed,
            (false, false) if gentle => Drawable::Lowland,
            (false, false) => Drawable::GroundNear,
            (true, false) => Drawable::GroundFar,
            // The materials for lakes and rivers draw the sea too, so no world needs both sorts.
            (false, true) if has_inland_water && gentle => Drawable::InlandLowland,
            (false, true) if snowless && !wet && is_torrent() => Drawable::Torrent,
            (false, true) if has_inland_water => Drawable::InlandNear,
            (true, true) if has_inland_water => Drawable::InlandFar,
            (false, true) => Drawable::GroundNearWet,
            (true, true) => Drawable::GroundFarWet,
        };
        if may_be_snowy && is_close(patch) {
            lists.add_all(drawable.list(), (0..TESSELLATION * TESSELLATION).map(|n| part(ground, n)));
        } else {
            lists.add(drawable.list(), ground);
        }
        if !far && !matches!(drawable, Drawable::GroundCut | Drawable::LakeBed) && !view.fallback_materials {
            lists.add(Drawable::Prepass.list(), ground);
        }
        if is_clouded {
            lists.add(Drawable::GroundClouded.list(), ground);
        }
        if view.wireframe {
            lists.add(Drawable::Wires.list(), ground);
        }
        if may_reflect && reflecting && culler.occlusion.active {
            let top = water + if inland { REFLECTION_TOLERANCE } else { CREST };
            let mut mark_water = |foot: Vec3, radius: f32| {
                let to_surface = ground.distance * (camera.eye.y - water) / (camera.eye.y - foot.y).max(1e-3);
                if foot.y < top {
                    let wobble = WOBBLE / (1.0 + 0.01 * to_surface);
                    culler.occlusion.mark_water(Cylinder { foot, radius, height: top - foot.y }, wobble);
                }
            };
            if far {
                mark_water(cylinder.foot, cylinder.radius);
            } else {
                cells(patch, stream.clipmap.floors(patch), camera, 1, |foot, half| mark_water(foot, CORNER * half));
            }
        }
    }
    culler.occlusion.mark_open_sea();
    lists.reflected = any_wet && reflecting && culler.occlusion.shows_water();
    culler.reflection = lists.reflected.then(|| camera.reflected(water));
    if lists.reflected {
        let reflected =
            |patch: &Patch| patch.range[1] as f32 > water && culler.visibility(bounds(patch, camera)).reflected;
        stream.clipmap.patches(eye, &reflected, &mut |patch| {
            lists.add(Drawable::GroundReflected.list(), instance(&patch));
        });
    }
    // Front to back, so that the depth test spares what is behind.
    for patches in &mut lists.instances[..Drawable::Wires as usize] {
        patches.sort_unstable_by(|[a, ..], [b, ..]| a.total_cmp(b));
    }
}
