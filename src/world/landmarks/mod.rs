//! Landmarks: the places that have names. They are found a district at a time, by pure functions of the world.
//!
//! In the wilds a district is a massif, whose landmarks come with its trails. Elsewhere it is a square, which `survey`
//! searches.

pub mod names;
mod survey;

use super::World;
use super::terrain::Terrain;
use glam::{DVec2, DVec3, IVec2, Vec3Swizzles};
use names::Name;

/// Anyone this many metres from a landmark's approach has arrived.
const ARRIVAL: f64 = 22.0;

/// In the order in which they earn room on a crowded map.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum LandmarkKind {
    Summit,
    Pass,
    Waterfall,
    Lake,
    CaveMouth,
    Lookout,
    Hut,
    GiantTree,
}

pub const LANDMARK_KINDS: usize = LandmarkKind::GiantTree as usize + 1;

impl LandmarkKind {
    /// As `farwood landmarks` prints it.
    pub fn key(self) -> &'static str {
        ["summit", "pass", "waterfall", "lake", "cave_mouth", "lookout", "hut", "giant_tree"][self as usize]
    }

    /// As a player reads it.
    pub fn label(self) -> &'static str {
        ["Summit", "Pass", "Waterfall", "Lake", "Cave", "Lookout", "Hut", "Giant tree"][self as usize]
    }
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub struct Landmark {
    pub kind: LandmarkKind,
    pub name: Name,
    /// The top of a summit, the foot of a fall, the middle of a lake's surface.
    pub at: DVec3,
    /// Where a visitor stands. If it has a trail, that is a stop of the trail.
    pub approach: DVec2,
    /// In metres: of a lake, and 0 for the rest.
    pub radius: f64,
}

impl Landmark {
    /// What a save knows it by.
    pub fn key(&self) -> [i32; 2] {
        self.at.xz().floor().as_ivec2().to_array()
    }

    /// Metres by which some feet are short of having arrived.
    pub fn shortfall(&self, feet: DVec3) -> f64 {
        let in_plan = feet.xz().distance(self.approach).min(feet.xz().distance(self.at.xz()) - self.radius);
        in_plan.max((feet.y - self.at.y).abs() - ARRIVAL) - ARRIVAL
    }
}

/// A distance as a signpost gives it: to 10 m under a kilometre, and then to 100 m.
pub fn distance_text(metres: f64) -> impl std::fmt::Display {
    std::fmt::from_fn(move |out| match metres {
        ..50.0 => write!(out, "{} m", metres.round()),
        ..995.0 => write!(out, "{} m", (metres / 10.0).round() * 10.0),
        _ => write!(out, "{} km", (metres / 100.0).round() / 10.0),
    })
}

impl World {
    /// About the side of a district, in metres.
    pub fn district_side(&self) -> f64 {
        match &self.terrain {
            Terrain::Wilds(_) => super::terrain::wilds::lattice::SPACING,
            Terrain::Continents(_) => 1536.0,
            Terrain::Map(map) => (map.extent / 5.0).clamp(256.0, 2048.0),
            _ => 384.0,
        }
    }

    pub fn district_at(&self, at: DVec2) -> IVec2 {
        match &self.terrain {
            Terrain::Wilds(wilds) => wilds.cell_at(at),
            _ => (at / self.district_side()).floor().as_ivec2(),
        }
    }

    /// Calls `each`, perhaps more than once, with every district that may have landmarks or trails in a rectangle.
    pub fn each_district(&self, [low, high]: [DVec2; 2], mut each: impl FnMut(IVec2)) {
        if let Terrain::Wilds(wilds) = &self.terrain {
            return wilds.cells_under(low, high).for_each(each);
        }
        let [low, high] = [low, high].map(|corner| self.district_at(corner));
        (low.y..=high.y).for_each(|j| (low.x..=high.x).for_each(|i| each(IVec2::new(i, j))));
    }

    /// Whether a district's landmarks can be had without a wait. It works towards that while the budget lasts.
    pub fn prepare_district(&self, district: IVec2, budget: &mut i32) -> bool {
        let Terrain::Wilds(wilds) = &self.terrain else { return true };
        wilds.prepare_cell(district, budget)
    }

    /// Adds a district's landmarks to a list.
    pub fn landmarks_in(&self, district: IVec2, out: &mut Vec<Landmark>) {
        match &self.terrain {
            Terrain::Wilds(wilds) => wilds.with_trails(district, |trails| out.extend(&trails.landmarks)),
            _ => survey::search(self, district, out),
        }
    }
}
