//! Each species' habits, a row each, in the order of `ANIMALS`.

use crate::shapes::animals::ANIMALS;
use crate::shapes::season::Season;
use crate::shapes::season::Season::*;
use crate::sound::voices::Voice;
use crate::terrain::{BiomeBlend, Flora, Points, Resolution};
use crate::world::World;
use crate::world::tile::texels;
use glam::DVec2;

#[derive(Clone, Copy)]
pub struct Conditions {
    pub season: Season,
    /// The sine of the sun's height.
    pub sun: f32,
    pub rain: f32,
}

/// A place as an animal judges it. It comes from the world itself, so it may lie beyond the loaded chunks.
pub struct SpawnSite<'a> {
    world: &'a World,
    at: DVec2,
    height: f64,
    /// Metres of still water.
    pub depth: f64,
    slope: f64,
    canopy: f64,
    desert: bool,
}

impl<'a> SpawnSite<'a> {
    pub fn at(world: &'a World, at: DVec2) -> Self {
        let points = Points::of([at, at + DVec2::X, at + DVec2::Y].map(Into::into));
        let heights = world.heights(&points, Resolution::Full);
        let height = heights[0];
        let blends = world.terrain.biome_blends(&points, &heights);
        let biome = blends.as_ref().map_or(&BiomeBlend::PLAIN, |blends| &blends[0]);
        Self {
            world,
            at,
            height,
            depth: world.water(at.x, at.y, height).map_or(0.0, |level| level - height),
            slope: (heights[1] - height).hypot(heights[2] - height),
            canopy: texels::canopy(&world.spec, world.tree_noise_at(at.x, at.y), biome, height, 1.0),
            desert: biome.flora[Flora::Desert as usize] > 0.4,
        }
    }

    /// The ground, or the water over it.
    pub fn surface(&self) -> f64 {
        self.height + self.depth
    }

    /// Dry, gentle, and below the rocks.
    fn is_pasture(&self) -> bool {
        let spec = &self.world.spec;
        self.depth == 0.0
            && self.slope < 0.5
            && (spec.shore_level + spec.beach..spec.altitude.alpine).contains(&self.height)
    }

    /// Open ground on a high mountain, under the snow.
    fn is_alp(&self) -> bool {
        let zones = &self.world.spec.altitude;
        self.depth == 0.0 && (zones.subalpine..zones.snow + zones.blend).contains(&self.height)
    }

    fn is_lake(&self) -> bool {
        (0.5..6.0).contains(&self.depth)
            && self.world.inland_water([self.at.x, self.height, self.at.y], 0.0).flow == [0.0; 2]
    }

    fn is_ridge(&self) -> bool {
        let around = [DVec2::X, DVec2::Y, -DVec2::X, -DVec2::Y].map(|direction| (self.at + direction * 45.0).into());
        self.depth == 0.0 && self.world.heights_along(around.into_iter()).sum::<f64>() / 4.0 < self.height - 5.0
    }

    fn has_flowers(&self) -> bool {
        let spec = &self.world.spec;
        let shifted = (self.at + 200.0) * self.world.spec.growth.flowers.scale;
        let patch =
            self.world.noises.undergrowth.simplex_at(shifted.x, shifted.y) > spec.growth.flowers.threshold - 0.2;
        patch && self.is_pasture() && self.canopy < 0.6 && !self.desert && self.height < spec.altitude.treeline
    }
}

pub struct Gait {
    /// Metres a second, and metres a stride: at ease and in flight.
    pub speeds: [f32; 2],
    pub strides: [f32; 2],
    /// Metres at which it looks up, and at which it flees from a walker and from a sprinter.
    pub watches: f32,
    pub shy: [f32; 2],
    pub spacing: f64,
    /// As rise over run.
    pub steepest: f64,
    pub swims: bool,
    pub hops: bool,
    /// Whether it sits up to watch, and dives into a burrow when it flees.
    pub burrows: bool,
}

const DEER: Gait = Gait {
    speeds: [0.8, 9.0],
    strides: [1.1, 4.6],
    watches: 30.0,
    shy: [7.0, 26.0],
    spacing: 3.0,
    steepest: 0.85,
    swims: false,
    hops: false,
    burrows: false,
};
const HARE: Gait =
    Gait { speeds: [1.0, 8.0], strides: [0.6, 2.2], watches: 14.0, shy: [4.5, 14.0], spacing: 1.0, hops: true, ..DEER };

pub struct FlightModel {
    /// Metres a second, and how many times a second it can change its course.
    pub speed: f32,
    pub agility: f32,
    /// Metres: the radius and height of the group's circle, and of each one's place from its middle.
    pub circle: f32,
    pub height: f32,
    pub spread: f32,
    /// Seconds for which one keeps its place.
    pub fickle: f32,
    /// Wingbeats a second, and the share of the time that it glides.
    pub beats: f32,
    pub glides: f32,
    /// Seconds aloft and then on the ground, and metres at which the player puts it up.
    pub rests: [f32; 2],
    pub shy: f64,
}

pub enum Moves {
    Walks(Gait),
    Flies(FlightModel),
    /// Up and down a trunk.
    Climbs,
}

pub struct Habits {
    pub voice: Option<Voice>,
    /// The most groups round the player, and the fewest and most in each.
    pub groups: usize,
    pub members: [u8; 2],
    pub haunts: fn(&SpawnSite) -> bool,
    /// It spawns only by a trail, and at most so many metres from that.
    pub by_trail: Option<f64>,
    pub hours: fn(&Conditions) -> bool,
    pub moves: Moves,
}

pub const HABITS: [Habits; ANIMALS.len()] = [
    // Deer
    Habits {
        voice: None,
        groups: 4,
        members: [2, 4],
        haunts: |site| site.is_pasture() && (0.02..0.5).contains(&site.canopy) && !site.desert,
        by_trail: None,
        hours: |conditions| conditions.rain < 0.7,
        moves: Moves::Walks(DEER),
    },
    // Hare
    Habits {
        voice: None,
        groups: 3,
        members: [1, 1],
        haunts: |site| site.is_pasture() && site.canopy < 0.4,
        by_trail: None,
        hours: |conditions| conditions.rain < 0.5,
        moves: Moves::Walks(HARE),
    },
    // Duck
    Habits {
        voice: Some(Voice::Duck),
        groups: 2,
        members: [2, 5],
        haunts: |site| site.is_lake() && site.surface() < site.world.spec.altitude.snow,
        by_trail: None,
        hours: |conditions| conditions.sun > -0.15,
        moves: Moves::Walks(Gait {
            speeds: [0.35, 1.9],
            strides: [0.9, 1.2],
            watches: 0.0,
            shy: [6.0, 10.0],
            spacing: 1.2,
            swims: true,
            ..DEER
        }),
    },
    // Bird
    Habits {
        voice: None,
        groups: 2,
        members: [11, 18],
        haunts: |site| site.is_pasture() && site.canopy < 0.05,
        by_trail: None,
        hours: |conditions| conditions.sun > -0.03 && conditions.rain < 0.4,
        moves: Moves::Flies(FlightModel {
            speed: 9.0,
            agility: 1.6,
            circle: 20.0,
            height: 21.0,
            spread: 4.0,
            fickle: 3.0,
            beats: 7.0,
            glides: 0.3,
            rests: [30.0, 22.0],
            shy: 9.0,
        }),
    },
    // Hawk
    Habits {
        voice: Some(Voice::Hawk),
        groups: 1,
        members: [1, 1],
        haunts: |site| site.is_ridge(),
        by_trail: None,
        hours: |conditions| conditions.sun > 0.15 && conditions.rain < 0.1,
        moves: Moves::Flies(FlightModel {
            speed: 7.0,
            agility: 0.9,
            circle: 24.0,
            height: 28.0,
            spread: 5.0,
            fickle: 9.0,
            beats: 2.6,
            glides: 0.85,
            rests: [1e9, 0.0],
            shy: 0.0,
        }),
    },
    // Butterfly
    Habits {
        voice: None,
        groups: 7,
        members: [1, 2],
        haunts: |site| site.has_flowers(),
        by_trail: None,
        hours: |conditions| {
            conditions.sun > 0.2 && conditions.rain == 0.0 && matches!(conditions.season, Spring | Summer)
        },
        moves: Moves::Flies(FlightModel {
            speed: 1.3,
            agility: 6.0,
            circle: 1.2,
            height: 0.9,
            spread: 1.3,
            fickle: 0.45,
            beats: 8.0,
            glides: 0.0,
            rests: [1e9, 0.0],
            shy: 0.0,
        }),
    },
    // Bat
    Habits {
        voice: None,
        groups: 3,
        members: [1, 3],
        haunts: |site| site.canopy < 0.3 && site.depth < 4.0 && site.height < site.world.spec.altitude.treeline,
        by_trail: None,
        hours: |conditions| {
            (-0.4..0.04).contains(&conditions.sun) && conditions.rain < 0.2 && conditions.season != Winter
        },
        moves: Moves::Flies(FlightModel {
            speed: 5.5,
            agility: 3.5,
            circle: 4.0,
            height: 6.0,
            spread: 5.0,
            fickle: 0.7,
            beats: 8.0,
            glides: 0.0,
            rests: [1e9, 0.0],
            shy: 0.0,
        }),
    },
    // Chamois
    Habits {
        voice: None,
        groups: 1,
        members: [2, 5],
        haunts: |site| site.is_alp() && (0.3..1.2).contains(&site.slope),
        by_trail: Some(16.0),
        hours: |conditions| conditions.sun > -0.2,
        moves: Moves::Walks(Gait { speeds: [0.7, 6.0], strides: [0.9, 3.2], shy: [6.0, 16.0], steepest: 1.5, ..DEER }),
    },
    // Marmot
    Habits {
        voice: Some(Voice::Marmot),
        groups: 2,
        members: [1, 3],
        haunts: |site| site.is_alp() && site.slope < 0.75 && site.height > site.world.spec.altitude.treeline,
        by_trail: Some(7.0),
        hours: |conditions| conditions.sun > 0.05 && conditions.rain < 0.3 && conditions.season != Winter,
        moves: Moves::Walks(Gait { speeds: [0.5, 2.5], watches: 22.0, burrows: true, ..HARE }),
    },
    // Squirrel
    Habits {
        voice: None,
        groups: 1,
        members: [1, 1],
        haunts: |site| site.depth == 0.0,
        by_trail: Some(3.0),
        hours: |conditions| conditions.sun > 0.0 && conditions.rain < 0.5,
        moves: Moves::Climbs,
    },
    // Finch
    Habits {
        voice: None,
        groups: 1,
        members: [2, 5],
        haunts: |site| site.is_pasture(),
        by_trail: Some(0.0),
        hours: |conditions| conditions.sun > -0.03 && conditions.rain < 0.4,
        moves: Moves::Flies(FlightModel {
            speed: 5.0,
            agility: 5.0,
            circle: 3.0,
            height: 4.0,
            spread: 0.7,
            fickle: 0.6,
            beats: 11.0,
            glides: 0.1,
            rests: [3.0, 90.0],
            shy: 5.0,
        }),
    },
];
