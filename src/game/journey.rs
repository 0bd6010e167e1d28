//! Where the player has been and is going: the landmarks visited, the waypoint, and the distance walked.

use super::player::Player;
use crate::terrain::Landmark;
use crate::terrain::trails::MAX_LANDMARKS;
use crate::world::World;
use crate::world::landmark_search::landmarks_in;
use crate::world::place::things::Collected;
use glam::{DVec2, IVec2, Vec3Swizzles};

/// In metres: districts are looked for this far each way, and a landmark is left this far past where it is reached.
const NEARBY: f64 = 110.0;
const LEAVING: f64 = 40.0;
/// The most that are remembered, so that a save with everything at its limit can still be read.
pub const MAX_VISITED: usize = 8000;
/// A waypoint is reached from this many metres.
const WAYPOINT_RADIUS: f64 = 6.0;

pub struct Journey {
    pub visited: Collected,
    pub waypoint: Option<DVec2>,
    /// In metres.
    pub walked: f64,
    /// The landmark that the player is at, and the seconds since they came.
    pub here: Option<(Landmark, f64)>,
    /// How many landmarks have been come to on foot or in flight, since the game began. Each has a chime.
    pub arrivals: u32,
    /// The districts round the player, and their landmarks. Each has the slot of its coordinates' parity, which no
    /// neighbour shares.
    districts: [Option<IVec2>; 4],
    landmarks: [Vec<Landmark>; 4],
    /// One corner of the nearby square is looked at in each frame.
    frames: u32,
}

impl Default for Journey {
    fn default() -> Self {
        Self {
            visited: Collected::of(&[]),
            waypoint: None,
            walked: 0.0,
            here: None,
            arrivals: 0,
            districts: [None; _],
            landmarks: std::array::from_fn(|_| Vec::with_capacity(MAX_LANDMARKS)),
            frames: 0,
        }
    }
}

impl Journey {
    pub fn restart(&mut self) {
        *self = Self { arrivals: self.arrivals, ..Self::default() };
    }

    /// After the world has changed.
    pub fn forget_landmarks(&mut self) {
        self.districts = [None; _];
        self.landmarks.iter_mut().for_each(Vec::clear);
        self.here = None;
    }

    pub fn advance(&mut self, world: &World, player: &Player, seconds: f64) {
        let feet = player.feet;
        self.walked += player.pace().unwrap_or(0.0) * seconds;
        self.waypoint = self.waypoint.filter(|waypoint| waypoint.distance(feet.xz()) > WAYPOINT_RADIUS);

        self.frames = self.frames.saturating_add(1);
        // Each frame looks to one corner of a square round the player, in turn.
        let corner = DVec2::new((self.frames & 1).into(), (self.frames >> 1 & 1).into()) * 2.0 - 1.0;
        let district = world.terrain.district_at(feet.xz() + corner * NEARBY);
        let slot = (district.x & 1) as usize + 2 * (district.y & 1) as usize;
        if self.districts[slot] != Some(district) && world.terrain.is_built(district) {
            self.districts[slot] = Some(district);
            self.landmarks[slot].clear();
            landmarks_in(world, district, &mut self.landmarks[slot]);
        }

        self.here = self.here.filter(|(landmark, _)| landmark.shortfall(feet) < LEAVING);
        self.here.iter_mut().for_each(|(_, since)| *since += seconds);
        let has_room = self.visited.keys().len() < MAX_VISITED;
        // A second landmark takes over only if it is new, so that two that overlap do not take turns.
        let is_news = |landmark: &&Landmark| self.here.is_none() || has_room && !self.visited.contains(landmark.key());
        let reached = self.landmarks.iter().flatten().filter(|landmark| landmark.shortfall(feet) < 0.0).find(is_news);
        if let Some(&landmark) = reached {
            if has_room {
                self.visited.insert(landmark.key());
            }
            self.here = Some((landmark, 0.0));
            // A walk that begins at one begins in silence.
            if self.frames > self.districts.len() as u32 {
                self.arrivals += 1;
            }
        }
    }
}
