//! Caves as a signed distance field, for one column: wild caves, rivers, and the route down from a mouth.
//!
//! Each part is a rough distance in metres that is positive in air. So they combine as in constructive solid geometry:
//! `max` is their union and `min` their intersection.

use crate::math::{mix, smoothstep};
use crate::terrain::noise::value_noise_3d;
use glam::DVec3;
use super::geology::{BANK, Geology, ROOF, River, self};
use super::passage::{Carved, Passage, WALL};
use super::route::CaveRoute;

const DEEP_ROCK: f64 = -99.0;

#[derive(Clone, Copy)]
pub struct CaveColumn<'a> {
    pub geology: &'a Geology,
    pub x: f64,
    pub z: f64,
    surface: f64,
    erosion: f64,
    dripstone: f64,
    river: River,
    passage: Option<Passage>,
}

impl<'a> CaveColumn<'a> {
    pub fn new(
        geology: &'a Geology,
        [x, surface, z]: [f64; 3],
        erosion: f64,
        off_valley: f64,
        route: Option<&CaveRoute>,
    ) -> Self {
        let mut caves = Self { geology, x, z, surface, erosion, dripstone: 0.0, river: River::NONE, passage: None };
        let Geology { land, noise, .. } = geology;
        if land.caves {
            caves.dripstone = geology::dripstone(noise, x, z);
            caves.passage = route.and_then(|route| Passage::at(route, noise, x, z));
        }
        if land.underground_rivers {
            caves.river = River::at(noise, x, z, off_valley, land.caves);
        }
        caves
    }

    fn carved(&self, y: f64) -> Carved {
        self.passage.as_ref().map_or(Carved::NONE, |passage| passage.carve(y, self.dripstone))
    }

    /// Metres by which a point is inside a cave. Only `at_mouth` may a cave reach above the ground.
    pub fn inside(&self, y: f64, at_mouth: bool) -> f64 {
        let geology = self.geology;
        let at = DVec3::new(self.x, y, self.z);
        let noise = |wide: f64, high: f64| value_noise_3d(geology.seed, at.x / wide, y / high, at.z / wide);
        let sealed = (self.surface - y - ROOF).min(y - geology.bedrock - ROOF);
        let wild = if geology.land.caves && sealed > -WALL {
            geology.inside(at, self.surface, self.dripstone)
        } else {
            DEEP_ROCK
        };
        let level = self.geology.river_level;
        let Carved { tunnel, dome, rise, free } = self.carved(y);
        let vault = self.river.vault(y - level, self.surface - level - 2.0 * ROOF, || noise(14.0, 3.7));
        let bed = self.river.bed(y - level);
        let nearest = wild.max(vault).max(bed).max(tunnel).max(dome);
        if nearest < -WALL {
            return nearest;
        }
        // Worn country has smooth caves, and young country jagged ones.
        let bumps = noise(5.0, 4.0) * mix(1.25, 0.2, self.erosion / 2.0 + 0.5);
        // Other caves may open onto a river's bank, but never drain it.
        let above_bank = y - level - BANK;
        let wild = (wild + 1.5 * bumps * smoothstep(0.0, -12.0, tunnel)).min(above_bank.max(-bed - WALL));
        let air = wild.max((vault + bumps).min(above_bank)).min(free).max(bed + 0.2 * bumps).min(sealed);
        // A tunnel's floor is worn smooth. Its walls and roof are broken into ledges and clefts.
        let broken = smoothstep(0.2, 2.2, rise) * (0.5 + 1.3 * noise(7.0, 2.6) + 0.6 * noise(3.1, 6.0)).max(-0.4);
        let route = (tunnel + broken * if at_mouth { 0.4 } else { 1.0 }).max(dome) + 0.4 * bumps;
        air.max(if at_mouth { route } else { route.min(self.surface - y - 2.0) })
    }

    /// Whether a point is in or just over a river's bed.
    pub fn by_river(&self, y: f64) -> bool {
        self.river.bed(y - self.geology.river_level) > -WALL / 2.0
    }

    /// From 0 to 1: how near a point is to a route's tunnel, whose roof has glow-worms.
    pub fn on_route(&self, y: f64) -> f64 {
        smoothstep(-4.0, -1.5, self.carved(y).tunnel)
    }

    /// From 0 to 1: how thickly crystals or fungi grow at a point. Every hall and chamber has one or the other.
    pub fn growth(&self, y: f64) -> f64 {
        let patch = value_noise_3d(self.geology.seed ^ 0x3333, self.x / 34.0, y / 24.0, self.z / 34.0);
        let thick =
            smoothstep(0.45, 0.75, patch).max(smoothstep(-2.5, -1.0, self.carved(y).dome) * (0.75 + 0.25 * patch));
        thick * smoothstep(15.0, 30.0, self.surface - y)
    }

    /// Whether what grows at a height is crystals. Nearer the surface it is fungi.
    pub fn grows_crystals(&self, y: f64) -> bool {
        y < self.geology.river_level - 12.0
    }
}
