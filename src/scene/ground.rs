//! Lists the patches of ground, each for the cheapest material that can draw it.

use super::lists::{Lists, Row};
use super::{camera::Camera, instances::Ground, sight::Sight, view::View};
use crate::world::{World, space::distance_to, stream::Stream, stream::rings::Patch, volume::mouth::Mouth};
use glam::{Vec3Swizzles, vec3};

/// If there is water in view to reflect in, it also sets the sight's mirror.
pub fn list(world: &World, stream: &Stream, view: &View, mouth: Option<Mouth>, sight: &mut Sight, lists: &mut Lists) {
    let camera = &sight.camera;
    let eye = [view.eye.x, view.eye.z];
    let water = world.spec.water_level;
    let corner = |patch: &Patch| {
        camera.local(f64::from(patch.at[0]) * patch.side(), patch.range[0], f64::from(patch.at[1]) * patch.side())
    };
    let seen_by = |camera: &Camera, patch: &Patch| {
        let half = vec3(patch.side() as f32, (patch.range[1] - patch.range[0]) as f32, patch.side() as f32) / 2.0;
        camera.sees_box(corner(patch) + half, half)
    };
    let instance = |patch: &Patch| {
        let distance = distance_to(eye, patch.at, patch.side()) as f32;
        Ground { distance, corner: corner(patch).xz(), level: patch.level as f32 }
    };
    let mut any_wet = false;
    stream.rings.patches(eye, &|patch| seen_by(camera, patch), &mut |patch| {
        let ground = instance(&patch);
        // The next level's ground, which this one slides onto, may dip a little lower.
        let wet = patch.range[0] < water + 0.5 + 0.04 * patch.side();
        let far = ground.distance.hypot((view.eye.y - patch.range[1]).max(0.0) as f32) > view.quality.shadows;
        let [x, z] = patch.at.map(|c| (f64::from(c) + 0.5) * patch.side());
        let row = match (far, wet) {
            _ if mouth.is_some_and(|mouth| mouth.opens_within(x, z, 0.71 * patch.side() + 1.0)) => Row::GroundCut,
            (false, false) => Row::GroundNear,
            (false, true) => Row::GroundNearWet,
            (true, false) => Row::GroundFar,
            (true, true) => Row::GroundFarWet,
        };
        any_wet |= wet;
        lists.add(row.list(), ground);
        if view.wireframe {
            lists.add(Row::Wires.list(), ground);
        }
    });
    lists.mirrored = any_wet && view.quality.mirror && view.eye.y > water;
    sight.mirror = lists.mirrored.then(|| camera.mirrored(water as f32));
    if let Some(mirror) = &sight.mirror {
        let shows = |patch: &Patch| patch.range[1] > water && seen_by(mirror, patch);
        stream.rings.patches(eye, &shows, &mut |patch| _ = lists.add(Row::GroundMirrored.list(), instance(&patch)));
    }
    for patches in &mut lists.instances[..Row::Wires as usize] {
        patches.sort_unstable_by_key(|&[distance, ..]| distance.to_bits());
    }
}
