//! The lists of instances that a frame draws, and the count of triangles that keeps them under its ceiling.

use super::{cover::Post, instances::Instance, quality::Quality};
use crate::world::{Kind, place::kind::KIND_NAMES};

/// The most models that one kind may have.
const MODELS: usize = 10;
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
    /// Around a cave's mouth.
    GroundCut,
    GroundMirrored,
    Wires,
    TreePictures,
    TreeReflections,
    /// Those that show on land, both on land and in water, and in water.
    FarTrees,
    FarTreesReflected,
    FarTreeReflections,
    TreeShadows,
    DaySky,
    NightSky,
    SkyMirrored,
    Sea,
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
    /// What its mesh lies within.
    pub bounds: Post,
}

pub struct Lists {
    pub instances: [Vec<Instance>; LISTS],
    pub costs: [Cost; LISTS],
    pub mirrored: bool,
    /// Triangles, and draw calls for models, left under the ceilings.
    pub spare: i32,
    pub spare_calls: i32,
}

impl Lists {
    pub fn new(costs: [Cost; LISTS]) -> Self {
        let instances = costs.map(|cost| Vec::with_capacity(cost.room));
        Self { instances, costs, mirrored: false, spare: 0, spare_calls: 0 }
    }

    pub fn clear(&mut self, quality: &Quality) {
        self.instances.iter_mut().for_each(Vec::clear);
        // Room for about half of the densest possible forest within reach. It grows only with the quality.
        let most = (0.16 * quality.trees[2].powi(2)) as usize;
        let reflected = if quality.mirror { most / 2 } else { 0 };
        for (row, room) in
            [(Row::FarTrees, most), (Row::FarTreesReflected, reflected), (Row::FarTreeReflections, reflected / 4)]
        {
            self.instances[row as usize].reserve_exact(room);
        }
        // One quad puts the frame in the window, and another the minimap.
        self.spare = quality.triangles - 4;
        self.spare_calls = quality.draw_calls - 2 - self.costs.iter().map(|cost| cost.calls).sum::<i32>();
        self.mirrored = false;
    }

    #[inline]
    pub fn add(&mut self, list: List, instance: impl Into<Instance>) -> bool {
        self.add_all(list, 0, std::iter::once(instance))
    }

    /// Adds all of `new`, or none if that would leave fewer than `reserve` triangles or outgrow the list.
    #[inline]
    pub fn add_all(&mut self, list: List, reserve: i32, new: impl ExactSizeIterator<Item: Into<Instance>>) -> bool {
        let [shadow, mirror, main] = self.costs[list.0].triangles;
        let cost = (shadow + main + if self.mirrored { mirror } else { 0 }) * new.len() as i32;
        let instances = &mut self.instances[list.0];
        let fits = self.spare - cost >= reserve && instances.len() + new.len() <= instances.capacity();
        if fits {
            self.spare -= cost;
            instances.extend(new.map(Into::into));
        }
        fits
    }
}
