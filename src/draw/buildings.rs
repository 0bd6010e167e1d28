//! Chooses the cabins, stations and floors that a view needs.

use super::batches::{Instance, Skin};
use super::daylight::ramp;
use super::materials::Material;
use super::models::{Key, MAX_WORKS, Shown};
use super::scene::Scene;
use super::view::View;
use crate::shapes::mesh::Mesh;
use crate::shapes::{cabin, works};
use crate::world::World;
use crate::world::zones::Built;
use glam::{Vec4, vec4};

impl Scene {
    pub(super) fn buildings(&mut self, world: &World, view: &View) {
        let reach = view.quality.buildings;
        let mut building = |key, [x, y, z]: [f64; 3], turn: f64, radius: f32, build: &dyn Fn(&mut Mesh)| {
            let foot = self.camera.local(x, y, z);
            let grown = ramp(reach, 0.85 * reach, foot.distance(self.camera.eye) - radius);
            let Some(slot) = (grown > 0.0).then(|| self.models.want(key, |_, mesh| build(mesh))).flatten() else {
                return;
            };
            let passes = [
                self.shadow.covers(foot, radius),
                self.mirror.is_some_and(|m| m.sees(foot, radius)),
                self.camera.sees(foot, radius),
            ];
            let materials = [0, 1, 2]
                .map(|pass| passes[pass].then_some([Material::SolidShadow, Material::Solid, Material::Solid][pass]));
            let instance =
                Instance { place: foot.extend(grown), pose: vec4(turn as f32, 0.0, 0.0, 1.0), tint: Vec4::ONE };
            self.models.show(Shown { slot, instance, skin: Skin::Surfaces, materials }, &mut self.lists.spare);
        };
        let works = world
            .zones
            .all
            .iter()
            .enumerate()
            .filter(|(_, zone)| matches!(zone.built, Built::Floor(_) | Built::Station(..)));
        for (index, zone) in
            works.filter(|(_, zone)| zone.distance(view.eye.x, view.eye.z) < reach.into()).take(MAX_WORKS)
        {
            let radius = zone.size[0].hypot(zone.size[1]) as f32 / 2.0 + 3.0;
            building(Key::Work(index), [zone.center[0], zone.height, zone.center[1]], 0.0, radius, &|mesh| {
                works::build(zone, mesh)
            });
        }
        for cabin in &self.cabins {
            building(Key::Cabin(cabin.seed), [cabin.x, cabin.y, cabin.z], cabin.turn(), 7.0, &|mesh| {
                cabin::build(cabin, mesh)
            });
        }
    }
}
