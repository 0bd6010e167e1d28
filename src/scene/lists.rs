//! The lists of instances that a frame draws, and the counts of triangles and draw calls that keep them under its ceilings.

use super::{instances::Instance, quality::Quality};
use crate::world::{Kind, place::kind::KIND_NAMES};

/// The most models that one kind may have.
const MODELS: usize = 6;
pub const LISTS: usize = Row::Sprites as usize + 1 + KIND_NAMES.len() * MODELS;

/// The lists that belong to no kind of thing.
#[derive(Clone, Copy)]
pub enum Row {
    /// Near ground with no rock or snow.
    Lowland,
    LowlandWet,
    /// With no cliff.
    Upland,
    GroundNear,
    GroundNearWet,
    GroundFar,
    GroundFarWet,
    /// With a lake or river.
    InlandNear,
    InlandFar,
    /// Around a cave's mouth.
    GroundCut,
    GroundMirrored,
    Wires,
    TreePictures,
    TreeReflections,
    FarTrees,
    FarTreeReflections,
    TreeShadows,
    TreeFeet,
    Deer,
    Hares,
    Ducks,
    Birds,
    Hawks,
    Butterflies,
    Bats,
    DaySky,
    NightSky,
    SkyMirrored,
    Sea,
    Beams,
    Sprites,
}

#[derive(Clone, Copy)]
pub struct List(pub usize);

impl Row {
    pub const fn list(self) -> List {
        List(self as usize)
    }
}

impl Kind {
    pub(crate) fn list(self, model: usize) -> List {
        assert!(model < MODELS, "raise MODELS");
        List(Row::Sprites as usize + 1 + self as usize * MODELS + model)
    }
}

/// What a list asks of the GPU: triangles an instance in the shadow, mirror and main passes, and draw calls.
#[derive(Clone, Copy, Default)]
pub struct Cost {
    pub triangles: [i32; 3],
    pub calls: i32,
    /// The most instances that it may hold.
    pub room: usize,
}

pub struct Lists {
    pub instances: [Vec<Instance>; LISTS],
    costs: [Cost; LISTS],
    pub mirrored: bool,
    /// Triangles and draw calls left under the ceilings, and the calls that models may not take.
    pub spare: i32,
    pub spare_calls: i32,
    pub kept_calls: i32,
}

impl Lists {
    pub fn new(costs: [Cost; LISTS]) -> Self {
        let instances = costs.map(|cost| Vec::with_capacity(cost.room));
        Self { instances, costs, mirrored: false, spare: 0, spare_calls: 0, kept_calls: 0 }
    }

    pub fn clear(&mut self, quality: &Quality) {
        self.instances.iter_mut().for_each(Vec::clear);
        // Room for about half of the densest possible forest within reach. It grows only with the quality.
        let most = (0.16 * quality.trees[2].powi(2)) as usize;
        self.instances[Row::FarTrees as usize].reserve_exact(most);
        self.instances[Row::FarTreeReflections as usize].reserve_exact(if quality.mirror { most * 3 / 4 } else { 0 });
        // Quads put the frame in the window, and draw the minimap, the glow and the tiles of cloud.
        self.spare = quality.triangles - 200;
        self.spare_calls = quality.draw_calls - 8;
        self.mirrored = false;
    }

    #[inline]
    pub fn add(&mut self, list: List, instance: impl Into<Instance>) -> bool {
        let fits = self.pay(list, 1);
        if fits {
            self.instances[list.0].push(instance.into());
        }
        fits
    }

    /// Adds all of `new`, or none.
    #[inline]
    pub fn add_all(&mut self, list: List, new: impl ExactSizeIterator<Item: Into<Instance>>) -> bool {
        let fits = self.pay(list, new.len());
        if fits {
            self.instances[list.0].extend(new.map(Into::into));
        }
        fits
    }

    /// Adds the last `count` instances of one list to another.
    pub fn copy(&mut self, from: List, to: List, count: usize) {
        if let (true, Ok([from, to])) = (self.pay(to, count), self.instances.get_disjoint_mut([from.0, to.0])) {
            to.extend_from_slice(&from[from.len() - count..]);
        }
    }

    /// Takes the triangles and calls for some instances, unless too few are left or the list would outgrow its room.
    #[inline]
    fn pay(&mut self, list: List, count: usize) -> bool {
        let (Cost { triangles: [shadow, mirror, main], calls, .. }, held) =
            (self.costs[list.0], &self.instances[list.0]);
        let cost = (shadow + main + if self.mirrored { mirror } else { 0 }) * count as i32;
        let calls = if held.is_empty() && count > 0 { calls } else { 0 };
        let fits = self.spare >= cost && self.spare_calls >= calls && held.len() + count <= held.capacity();
        if fits {
            self.spare -= cost;
            self.spare_calls -= calls;
        }
        fits
    }
}
