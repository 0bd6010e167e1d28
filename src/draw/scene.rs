//! Culls the streamed world into flat lists of instances, with no GPU and no allocation.
//!
//! The ground goes in first, then trees and buildings, then what is small, each nearest first. So when the
//! quality's ceiling on triangles is reached, it is far undergrowth that is left out.

use super::batches::{Batch, Instance, list};
use super::daylight::{Daylight, ramp};
use super::models::Models;
use super::shadow::Shadow;
use super::view::{Camera, View};
use crate::world::World;
use crate::world::cabin::Plan;
use crate::world::found::Found;
use crate::world::stream::rings::{MAX_LEVELS, Patch};
use crate::world::stream::{Stream, distance_to};
use crate::world::things::Thing;
use glam::{Vec3, Vec4, vec3, vec4};

/// The most cabins that are drawn at once.
pub const MAX_CABINS: usize = 50;

pub struct Lists {
    pub instances: [Vec<Instance>; list::COUNT],
    /// Triangles for one instance of each list in the shadow, mirror and main passes.
    triangles: [[i32; 3]; list::COUNT],
    mirrored: bool,
    /// Triangles left under the ceiling.
    pub spare: i32,
}

impl Lists {
    /// Adds an instance, unless that would leave fewer than `reserve` triangles or outgrow the list.
    #[inline]
    pub fn add(&mut self, list: usize, reserve: i32, instance: Instance) -> bool {
        self.add_all(list, reserve, std::iter::once(instance))
    }

    /// Adds all of `new` or none.
    #[inline]
    pub fn add_all(&mut self, list: usize, reserve: i32, new: impl ExactSizeIterator<Item = Instance>) -> bool {
        let ([shadow, mirror, main], instances) = (self.triangles[list], &mut self.instances[list]);
        let cost = (shadow + main + if self.mirrored { mirror } else { 0 }) * new.len() as i32;
        let fits = self.spare - cost >= reserve && instances.len() + new.len() <= instances.capacity();
        if fits {
            self.spare -= cost;
            instances.extend(new);
        }
        fits
    }
}

pub struct Scene {
    pub camera: Camera,
    /// The camera under the water, if there is water in view to reflect in.
    pub mirror: Option<Camera>,
    pub shadow: Shadow,
    pub daylight: Daylight,
    /// The one point light: its place and reach, and its colour and falloff.
    pub lamp: [Vec4; 2],
    /// How far the eye is under the ground.
    pub depth: f64,
    pub ring_radius: [f64; MAX_LEVELS],
    pub horizon: f64,
    pub tree_reach: f32,
    pub lists: Lists,
    pub models: Models,
    /// Those within reach, nearest first.
    pub cabins: Vec<Thing>,
}

impl Scene {
    pub fn new(batches: &[Batch]) -> Self {
        let mut triangles = [[0; 3]; list::COUNT];
        for batch in batches {
            for (count, material) in triangles[batch.list].iter_mut().zip(batch.materials) {
                *count += material.map_or(0, |_| batch.mesh.indices.len() as i32 / 3);
            }
        }
        let room = |list| match list {
            list::TREE_SHADOWS | list::SPRITES => 12_000,
            _ if list == list::GRASS + 1 => 40_000,
            _ => 4096,
        };
        Self {
            camera: Camera::default(),
            mirror: None,
            shadow: Shadow::default(),
            daylight: Daylight::default(),
            lamp: [Vec4::W, Vec4::ZERO],
            depth: 0.0,
            ring_radius: [0.0; _],
            horizon: 0.0,
            tree_reach: 0.0,
            lists: Lists {
                instances: std::array::from_fn(|list| Vec::with_capacity(room(list))),
                triangles,
                mirrored: false,
                spare: 0,
            },
            models: Models::default(),
            cabins: Vec::with_capacity(MAX_CABINS),
        }
    }

    /// Fills the lists for a view, leaving out the `gathered` orbs. Meshes that are missing are built from
    /// what is left of the `budget`. Returns whether none is missing.
    pub fn gather(&mut self, world: &World, stream: &Stream, view: &View, gathered: &Found, budget: i32) -> bool {
        self.depth = world.height(view.eye.x, view.eye.z) - view.eye.y;
        self.camera = Camera::new(view, -self.depth, stream.rings.horizon);
        self.daylight = Daylight::new(view.hour, &view.air);
        self.shadow.aim(view, &self.camera, self.daylight.key);
        (self.ring_radius, self.horizon, self.tree_reach) =
            (stream.rings.radius, stream.rings.horizon, stream.groves.reach as f32);
        self.lists.instances.iter_mut().for_each(Vec::clear);
        // Room for about half of the densest possible forest within reach. It grows only with the quality.
        self.lists.instances[list::IMPOSTORS].reserve_exact((0.16 * view.quality.trees[2].powi(2)) as usize);
        // Two triangles put the frame in the window, and two more the minimap.
        (self.lists.spare, self.lists.mirrored, self.mirror) = (view.quality.triangles - 4, false, None);
        self.cabins.clear();

        self.models.begin(world, view, self.depth, budget);
        self.models.caves(world, view, &self.camera, &mut self.lists.spare);
        if self.models.sees_surface {
            self.ground(world, stream, view);
            self.lists.add(list::SKY + usize::from(self.daylight.night > 0.0), 0, Instance::default());
            self.lists.add(list::SKY + 2, 0, Instance::default());
            self.weather(world, stream, view);
            self.trees(stream, view);
            self.buildings(world, view);
            self.models.islands(world, view, &self.camera, &mut self.lists.spare);
            self.smoke(view);
            self.small_things(world, stream, view, gathered);
        }
        self.light_lamp(world);
        self.models.whole
    }

    fn ground(&mut self, world: &World, stream: &Stream, view: &View) {
        let (eye, water, camera) = ([view.eye.x, view.eye.z], world.spec.water_level, self.camera);
        let corner = |patch: &Patch| {
            camera.local(f64::from(patch.at[0]) * patch.side(), patch.range[0], f64::from(patch.at[1]) * patch.side())
        };
        let seen_by = |camera: &Camera, patch: &Patch| {
            let half = vec3(patch.side() as f32, (patch.range[1] - patch.range[0]) as f32, patch.side() as f32) / 2.0;
            camera.sees_box(corner(patch) + half, half)
        };
        let instance = |patch: &Patch| {
            let distance = distance_to(eye, patch.at, patch.side()) as f32;
            Instance { place: corner(patch).with_y(patch.level as f32).extend(distance), ..Instance::default() }
        };
        let (mouth, mut any_wet) = (self.models.mouth, false);
        stream.rings.patches(eye, &|patch| seen_by(&camera, patch), &mut |patch| {
            let instance = instance(&patch);
            // The next level's ground, which this one slides onto, may dip a little lower.
            let wet = patch.range[0] < water + 0.5 + 0.04 * patch.side();
            let far = instance.place.w.hypot((view.eye.y - patch.range[1]).max(0.0) as f32) > view.quality.shadows;
            let [x, z] = patch.at.map(|c| (f64::from(c) + 0.5) * patch.side());
            let cut = mouth.is_some_and(|mouth| mouth.opens_within(x, z, 0.71 * patch.side() + 1.0));
            any_wet |= wet;
            self.lists.add(list::GROUND + if cut { 4 } else { 2 * usize::from(far) + usize::from(wet) }, 0, instance);
            if view.wireframe {
                self.lists.add(list::WIRES, 0, instance);
            }
        });
        if any_wet && view.quality.mirror && view.eye.y > water {
            let mirror = self.mirror.insert(camera.mirrored(water as f32));
            self.lists.mirrored = true;
            stream.rings.patches(eye, &|patch| patch.range[1] > water && seen_by(mirror, patch), &mut |patch| {
                self.lists.add(list::MIRRORED_GROUND, 0, instance(&patch));
            });
        }
        for patches in &mut self.lists.instances[list::GROUND..=list::MIRRORED_GROUND] {
            patches.sort_unstable_by_key(|patch| patch.place.w.to_bits());
        }
    }

    /// A lantern in caves. Above ground, that of the nearest cabin, which fades before another is nearer.
    fn light_lamp(&mut self, world: &World) {
        let camera = &self.camera;
        let lantern = if world.is_hollow() { ramp(0.5, 7.0, self.depth as f32) } else { 0.0 };
        let (mut nearest, mut next) = ((f32::MAX, Vec3::ZERO), 90.0_f32);
        for cabin in &self.cabins {
            // The light stands a little out from the lantern, so that it falls on the wall as well.
            let plan = Plan::of(cabin);
            let [x, y, z] = plan.lantern();
            let [x, z] = plan.to_world([x, z + 0.9]);
            let at = camera.local(x, cabin.y + y - 0.3, z);
            let distance = at.distance(camera.eye);
            next = next.min(distance.max(nearest.0));
            nearest = if distance < nearest.0 { (distance, at) } else { nearest };
        }
        self.lamp = if lantern > 0.0 {
            let held = camera.eye + camera.axes[0].normalize() * 0.9 - Vec3::Y * 0.1;
            [held.extend(56.0), (vec3(0.85, 0.58, 0.32) * lantern).extend(0.007)]
        } else {
            let glow = self.daylight.lamps * ramp(0.0, 6.0, next - nearest.0);
            [nearest.1.extend(11.0), vec4(1.3 * glow, 0.66 * glow, 0.2 * glow, 0.16)]
        };
    }
}
