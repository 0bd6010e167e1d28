//! The instance lists that a frame draws, and the budgets of triangles and draw calls that they are charged to.
//!
//! The GPU gets twelve floats for an instance, and each type of instance names them its own way. Shaders have the same
//! names, after the type's prefix: `model_foot`, `sprite_alpha`.

use super::camera::{Camera, View};
use super::culling::Culler;
use super::lighting::Lighting;
use super::quality::{HIGH, Quality};
use crate::shapes::animals::ANIMALS;
use crate::shapes::trees::MAX_MODELS;
use crate::world::kind::KINDS;
use crate::world::stream::Stream;
use crate::world::waysides::Wayside;
use crate::world::{Kind, World};
use glam::{Vec2, Vec3};
use std::mem::offset_of;
use std::ops::{Index, IndexMut};

/// The most models that one kind may have.
const MODELS: usize = Wayside::ALL.len();
/// For each tree model: its two LODs, and its shadow caster.
const TREE_LISTS: usize = 3 * MAX_MODELS;
pub const CASTER: usize = 2;
pub const LISTS: usize = Drawable::Sprites as usize + 1 + KINDS * MODELS + ANIMALS.len() + TREE_LISTS;
/// Triangles and draw calls kept for quads: the clouds, post-processing, the frame in the window and the minimap.
const QUAD_TRIANGLES: i32 = 200;
const QUAD_CALLS: i32 = 9;

/// All that a frame's lists are made from.
pub struct Frame<'a> {
    pub world: &'a World,
    pub stream: &'a Stream,
    pub view: &'a View,
    pub camera: &'a Camera,
    pub culler: &'a Culler,
    pub lighting: &'a Lighting,
}

/// The render passes, in the order in which they are drawn.
#[derive(Clone, Copy, PartialEq)]
pub enum Pass {
    Shadow,
    Reflection,
    Main,
}

pub const PASSES: [Pass; 3] = [Pass::Shadow, Pass::Reflection, Pass::Main];

#[derive(Clone, Copy, Default)]
pub struct PerPass<T> {
    pub shadow: T,
    pub reflection: T,
    pub main: T,
}

impl<T> Index<Pass> for PerPass<T> {
    type Output = T;

    fn index(&self, pass: Pass) -> &T {
        match pass {
            Pass::Shadow => &self.shadow,
            Pass::Reflection => &self.reflection,
            Pass::Main => &self.main,
        }
    }
}

impl<T> IndexMut<Pass> for PerPass<T> {
    fn index_mut(&mut self, pass: Pass) -> &mut T {
        match pass {
            Pass::Shadow => &mut self.shadow,
            Pass::Reflection => &mut self.reflection,
            Pass::Main => &mut self.main,
        }
    }
}

/// The lists that belong to no kind of thing.
#[derive(Clone, Copy, PartialEq)]
pub enum Drawable {
    GroundNear,
    GroundNearWet,
    /// With no rock or snow.
    Lowland,
    GroundFar,
    GroundFarWet,
    /// With a lake or river.
    InlandNear,
    InlandLowland,
    /// Steep, with no snow, and with a brook that is all foam or under cascades.
    Torrent,
    InlandFar,
    /// Wholly under a lake or the sea.
    LakeBed,
    /// Around a cave's mouth.
    GroundCut,
    GroundReflected,
    /// Far ground again, where clouds may be in front of it.
    GroundClouded,
    /// Near ground again, for its depth alone.
    Prepass,
    Wires,
    Impostors,
    ImpostorsReflected,
    FarImpostors,
    FarImpostorsReflected,
    /// The first are those nearer the sun. When that is low, the depth test then spares most of the rest.
    SunwardShadows,
    ImpostorShadows,
    ContactShadows,
    /// The parts of the screen in which clouds are ray-marched.
    Clouds,
    Sky,
    FullSky,
    SkyReflected,
    FullSkyReflected,
    Sea,
    Falls,
    Mist,
    Sunbeams,
    Sprites,
}

#[derive(Clone, Copy)]
pub struct ListId(pub usize);

impl Drawable {
    pub const fn list(self) -> ListId {
        ListId(self as usize)
    }
}

impl Kind {
    pub(crate) fn list(self, model: usize) -> ListId {
        assert!(model < MODELS, "raise MODELS");
        ListId(Drawable::Sprites as usize + 1 + self as usize * MODELS + model)
    }
}

impl ListId {
    pub const fn of_animal(species: usize) -> Self {
        Self(LISTS - TREE_LISTS - ANIMALS.len() + species)
    }

    /// That of one LOD, or of the `CASTER`, of one of the world's tree models.
    pub const fn of_tree(model: usize, lod: usize) -> Self {
        Self(LISTS - TREE_LISTS + 3 * model + lod)
    }
}

/// What a list asks of the GPU.
#[derive(Clone, Copy, Default)]
pub struct ListCost {
    /// For one instance.
    pub triangles: PerPass<i32>,
    pub calls: i32,
    /// The lesser of its mesh's half widths, at scale 1.
    pub radius: f32,
    /// The most instances that it may hold, at high quality.
    pub capacity: usize,
}

pub struct DrawLists {
    pub instances: [Vec<Instance>; LISTS],
    pub costs: [ListCost; LISTS],
    pub reflected: bool,
    /// What is left of the budgets, and the calls that `MeshCache` must leave for the lists that follow it.
    pub triangles_left: i32,
    pub calls_left: i32,
    pub reserved_calls: i32,
}

impl DrawLists {
    pub fn new(costs: [ListCost; LISTS]) -> Self {
        let instances = costs.map(|_| Vec::new());
        Self { instances, costs, reflected: false, triangles_left: 0, calls_left: 0, reserved_calls: 0 }
    }

    pub fn clear(&mut self, quality: &Quality) {
        let small_things = Kind::ALL[0].list(0).0..ListId::of_animal(0).0;
        for (n, (list, cost)) in self.instances.iter_mut().zip(&self.costs).enumerate() {
            let share = if small_things.contains(&n) { quality.plants / HIGH.plants } else { 1.0 };
            list.clear();
            list.reserve_exact((share * cost.capacity as f32) as usize);
        }
        // Capacity for about half of the densest possible forest within reach. It grows only with the quality.
        let most = (0.16 * quality.impostors.powi(2)) as usize;
        self.instances[Drawable::FarImpostors as usize].reserve_exact(most);
        self.instances[Drawable::FarImpostorsReflected as usize].reserve_exact(most * 3 / 4);
        self.triangles_left = quality.triangles - QUAD_TRIANGLES;
        self.calls_left = quality.draw_calls - QUAD_CALLS;
        self.reflected = false;
    }

    #[inline]
    pub fn add(&mut self, list: ListId, instance: impl Into<Instance>) -> bool {
        let fits = self.charge(list, 1);
        if fits {
            self.instances[list.0].push(instance.into());
        }
        fits
    }

    /// Adds all of `new`, or none.
    #[inline]
    pub fn add_all(&mut self, list: ListId, new: impl ExactSizeIterator<Item: Into<Instance>>) -> bool {
        let fits = self.charge(list, new.len());
        if fits {
            self.instances[list.0].extend(new.map(Into::into));
        }
        fits
    }

    /// Adds the last `count` instances of one list to another.
    pub fn copy(&mut self, from: ListId, to: ListId, count: usize) {
        if self.charge(to, count)
            && let Ok([from, to]) = self.instances.get_disjoint_mut([from.0, to.0])
        {
            to.extend_from_slice(&from[from.len() - count..]);
        }
    }

    /// Charges some instances to the budgets, unless too little is left or the list would outgrow its capacity.
    #[inline]
    fn charge(&mut self, list: ListId, count: usize) -> bool {
        let ListCost { triangles: PerPass { shadow, reflection, main }, calls, .. } = self.costs[list.0];
        let held = &self.instances[list.0];
        let cost = (shadow + main + if self.reflected { reflection } else { 0 }) * count as i32;
        let calls = if held.is_empty() && count > 0 { calls } else { 0 };
        let fits = self.triangles_left >= cost && self.calls_left >= calls && held.len() + count <= held.capacity();
        if fits {
            self.triangles_left -= cost;
            self.calls_left -= calls;
        }
        fits
    }
}

pub type Instance = [f32; 12];

/// A named run of floats within an array of `vec4`s.
pub struct PackedField {
    pub name: &'static str,
    pub first: usize,
    pub count: usize,
}

trait Floats {
    fn floats(&self) -> &[f32];
}

macro_rules! floats {
    ($($type:ty: $view:expr),*) => { $(impl Floats for $type { fn floats(&self) -> &[f32] { $view(self) } })* };
}
floats!(f32: std::slice::from_ref, Vec2: AsRef::<[f32; 2]>::as_ref, Vec3: AsRef::<[f32; 3]>::as_ref);

macro_rules! instances {
    ($($(#[$doc:meta])* $sort:ident $prefix:literal { $($name:ident: $type:ty),* })*) => {
        $($(#[$doc])* #[repr(C)] #[derive(Clone, Copy, Default)] pub struct $sort { $(pub $name: $type),* }

        impl From<$sort> for Instance {
            #[inline]
            fn from(from: $sort) -> Instance {
                let mut all = [0.0; _];
                $(all[offset_of!($sort, $name) / 4..][..size_of::<$type>() / 4].copy_from_slice(from.$name.floats());)*
                all
            }
        })*
        pub const FIELDS: &[PackedField] = &[$($(PackedField {
            name: concat!($prefix, "_", stringify!($name)),
            first: offset_of!($sort, $name) / 4,
            count: size_of::<$type>() / 4,
        },)*)*];
    };
}

instances! {
    /// Anything with a mesh. It leans with a slope east and south, and is stretched along its own x.
    /// A tree's `stretch` is its girth.
    ModelInstance "model" { foot: Vec3, scale: f32, rotation: f32, lean: Vec2, stretch: f32, tint: Vec3, grown: f32 }
    /// A model that cannot stretch. It is `aloft`, with 1, on a sky island, and shows so many `blades`.
    GrassInstance "grass" { foot: Vec3, scale: f32, rotation: f32, lean: Vec2, aloft: f32, tint: Vec3, blades: f32 }
    /// A tree's billboard. A `grounded` one is put on whichever level of the clipmap is drawn under it.
    ImpostorInstance "impostor" { foot: Vec3, scale: f32, rotation: f32, model: f32, grounded: f32, half_width: f32, tint: Vec3, grown: f32 }
    /// An animal. `effort` is 1 at a walk or a full wingbeat and 2 at a bound, `bow` lowers its head or folds its
    /// wings, `gaze` turns its head, and `coat` picks its colour: 0 for the leader of a herd.
    AnimalInstance "animal" { foot: Vec3, scale: f32, rotation: f32, pitch: f32, roll: f32, phase: f32, effort: f32, bow: f32, gaze: f32, coat: f32 }
    /// The water of a cascade, in metres: it `run`s level to a lip, where it has this `half_width`,
    /// and is thrown clear as it drops. It is a sheet, or with 1 the `ropes` in front of that, or `ice`.
    FallInstance "fall" { foot: Vec3, drop: f32, rotation: f32, run: f32, throw: f32, half_width: f32, phase: f32, ice: f32, ropes: f32 }
    /// Its `quad` is 1 step of its level, or less for a part of one that is tessellated.
    PatchInstance "patch" { distance: f32, corner: Vec2, level: f32, quad: f32 }
    /// A billboard particle. `streak` is half its length, or 0 if it is round. `shape` is one of those in `sprites.rs`,
    /// plus a fraction that varies it.
    Sprite "sprite" { middle: Vec3, radius: f32, streak: Vec3, shape: f32, light: Vec3, alpha: f32 }
    /// A rectangle of the window, in shares from its centre, and for a map the metres from its middle to its rim
    /// and how far it has faded.
    Overlay "overlay" { middle: Vec2, half: Vec2, metres: f32, faded: f32 }
}

impl ModelInstance {
    pub fn at(foot: Vec3, scale: f32, rotation: f32) -> Self {
        Self { foot, scale, rotation, lean: Vec2::ZERO, stretch: 1.0, tint: Vec3::ONE, grown: 1.0 }
    }
}
