//! Where the player has been and is going: the journal of landmarks, the waypoint, and the distance walked.

use super::player::Player;
use crate::shapes::season::Season;
use crate::terrain::trails::MAX_LANDMARKS;
use crate::terrain::{Landmark, LandmarkKind, Resolution, spiral};
use crate::world::World;
use crate::world::landmark_search::{self, landmarks_in};
use crate::world::place::things::Collected;
use glam::{DVec2, DVec3, IVec2, Vec3Swizzles};

/// The landmarks are kept of a square of this many districts a side.
const NEARBY: i32 = 5;
/// A landmark is left this many metres past where it is reached.
const LEAVING: f64 = 40.0;
/// Seconds for which an arrival shows its name.
pub const NAMED_FOR: f64 = 7.0;
/// A rise of fewer metres is only rough ground, and no climb.
const LEAST_CLIMB: f64 = 0.4;
/// The most that are remembered, so that a save with everything at its limit can still be read.
pub const MAX_VISITED: usize = 8000;
pub const MAX_SIGHTS: usize = 32;

/// An entry of the journal.
#[derive(Clone, Copy, PartialEq, Debug)]
pub struct Visit {
    pub landmark: Landmark,
    /// The day and season. Saves before version 4 did not keep them.
    pub date: Option<(u32, Season)>,
}

/// What is offered where the player stands. `leads.rs` fills it.
#[derive(Default)]
pub struct Leads {
    pub sights: Vec<Landmark>,
    /// One candidate for those is tested in each frame.
    pub(super) tested: usize,
    /// Unvisited places, best first, each with the metres to it, and where they were chosen from.
    pub onward: [Option<(Landmark, f64)>; 3],
    pub(super) chosen_at: Option<DVec2>,
    /// Whether the player is looking at a hut's book, which tells of all of `onward`.
    pub is_reading: bool,
}

pub struct Journey {
    pub visited: Collected,
    /// Oldest first. `undated` has the keys of visited landmarks that it lacks as yet.
    pub journal: Vec<Visit>,
    pub undated: Vec<[i32; 2]>,
    /// Landmarks that the player has heard of, which the map names.
    pub told: Collected,
    pub waypoint: Option<DVec2>,
    /// In metres.
    pub walked: f64,
    pub climbed: f64,
    /// The height from which the next climb counts.
    foot_of_climb: f64,
    /// The landmark that the player is at, and the seconds since they came.
    pub here: Option<(Landmark, f64)>,
    /// How many landmarks have been come to on foot or in flight, since the game began. Each has a chime.
    pub arrivals: u32,
    /// The districts round the player, and their landmarks. Each has the slot of its coordinates modulo `NEARBY`.
    districts: Vec<(Option<IVec2>, Vec<Landmark>)>,
    /// From the player's district to those, nearest first. One is looked at in each frame.
    offsets: Vec<[i32; 2]>,
    frames: usize,
}

impl Default for Journey {
    fn default() -> Self {
        let offsets = spiral(NEARBY / 2);
        Self {
            visited: Collected::of(&[]),
            journal: Vec::with_capacity(256),
            undated: Vec::new(),
            told: Collected::of(&[]),
            waypoint: None,
            walked: 0.0,
            climbed: 0.0,
            foot_of_climb: f64::MAX,
            here: None,
            arrivals: 0,
            districts: offsets.iter().map(|_| (None, Vec::with_capacity(MAX_LANDMARKS))).collect(),
            offsets,
            frames: 0,
        }
    }
}

impl Journey {
    pub fn restart(&mut self) {
        *self = Self { arrivals: self.arrivals, ..Self::default() };
    }

    /// After the world has changed, or the player has been set down elsewhere.
    pub fn forget_surroundings(&mut self) {
        for (district, landmarks) in &mut self.districts {
            *district = None;
            landmarks.clear();
        }
        self.here = None;
        self.foot_of_climb = f64::MAX;
        self.frames = 0;
    }

    pub fn nearby(&self) -> impl Iterator<Item = &Landmark> + Clone {
        self.districts.iter().flat_map(|(_, landmarks)| landmarks)
    }

    /// Whether the player knows a landmark's name.
    pub fn knows(&self, landmark: &Landmark) -> bool {
        self.visited.contains(landmark.key()) || self.told.contains(landmark.key())
    }

    /// Sets the waypoint on a landmark, and so learns of it.
    pub fn make_for(&mut self, landmark: &Landmark) {
        self.waypoint = Some(landmark.approach);
        self.told.insert(landmark.key());
    }

    pub fn advance(&mut self, world: &World, player: &Player, date: (u32, Season), seconds: f64) {
        let feet = player.feet;
        self.walked += player.pace().unwrap_or(0.0) * seconds;
        self.foot_of_climb = if player.flying { f64::MAX } else { self.foot_of_climb.min(feet.y) };
        if player.pace().is_some() && feet.y > self.foot_of_climb + LEAST_CLIMB {
            self.climbed += feet.y - std::mem::replace(&mut self.foot_of_climb, feet.y);
        }

        let turn = self.frames % self.offsets.len();
        self.frames += 1;
        self.look_at(world, world.terrain.district_at(feet.xz()) + IVec2::from(self.offsets[turn]));

        self.here = self.here.filter(|(landmark, _)| landmark.shortfall(feet) < LEAVING);
        self.here.iter_mut().for_each(|(_, since)| *since += seconds);
        let has_room = self.visited.keys().len() < MAX_VISITED;
        let is_new = |landmark: &Landmark| has_room && !self.visited.contains(landmark.key());
        // A second landmark takes over only if it is new, so that two that overlap do not take turns. A lake that
        // has been named gives way to what stands on its shore.
        let is_lake = |landmark: &Landmark| landmark.kind == LandmarkKind::Lake;
        let gives_way = self.here.is_some_and(|(here, since)| is_lake(&here) && since > NAMED_FOR);
        let is_news = |landmark: &&Landmark| self.here.is_none() || is_new(landmark) || gives_way && !is_lake(landmark);
        let reached = self.nearby().filter(|landmark| landmark.shortfall(feet) < 0.0).find(is_news).copied();
        if let Some(landmark) = reached.or_else(|| self.new_lake(world, feet).filter(is_new)) {
            if is_new(&landmark) {
                self.visited.insert(landmark.key());
                self.journal.push(Visit { landmark, date: Some(date) });
            }
            self.here = Some((landmark, 0.0));
            // A walk that begins at one begins in silence.
            self.arrivals += u32::from(self.frames > self.offsets.len());
        }
    }

    fn look_at(&mut self, world: &World, district: IVec2) {
        let place = district.rem_euclid(IVec2::splat(NEARBY));
        let (held, landmarks) = &mut self.districts[(place.x + NEARBY * place.y) as usize];
        if *held != Some(district) && world.terrain.is_built(district) {
            *held = Some(district);
            landmarks.clear();
            landmarks_in(world, district, landmarks);
        }
    }

    /// An unvisited lake whose shore some feet are on, with its approach moved there. This is asked only now and then.
    fn new_lake(&self, world: &World, feet: DVec3) -> Option<Landmark> {
        let is_due = self.frames.is_multiple_of(self.offsets.len());
        let mut lakes = self.nearby().filter(|lake| is_due && lake.kind == LandmarkKind::Lake);
        let lake =
            lakes.find(|lake| !self.visited.contains(lake.key()) && landmark_search::is_by(world, lake, feet))?;
        Some(Landmark { approach: feet.xz(), ..*lake })
    }

    /// Does a slice of the work of finding the `undated` landmarks, for the journal.
    pub fn fill_journal(&mut self, world: &World) {
        /// Metres by which a landmark may lie outside its district, and units of streaming's budget.
        const MARGIN: f64 = 300.0;
        const BUDGET: i32 = 100;
        let Some(at) = self.undated.last().map(|&key| IVec2::from(key).as_dvec2()) else { return };
        if !world.terrain.prepare((at - MARGIN).into(), 2.0 * MARGIN, Resolution::Full, &mut { BUDGET }) {
            return;
        }
        let mut landmarks = Vec::new();
        world.terrain.each_district([at - 1.0, at + 1.0], |district| landmarks_in(world, district, &mut landmarks));
        let last = self.undated.len() - 1;
        for landmark in landmarks {
            if let Some(place) = self.undated.iter().position(|&key| key == landmark.key()) {
                self.undated.remove(place);
                self.journal.insert(0, Visit { landmark, date: None });
            }
        }
        // One that the world no longer has is left out.
        self.undated.truncate(last);
    }
}
