//! Rock and air as one density field: roughly the metres to the nearest surface, positive in rock. Meshing, collision
//! and `probe` all read it through a `Column`, which samples the 2D fields once for all heights.

use super::geology::{self, BANK, Geology, ROOF, River};
use super::mouth::Crag;
use super::route::{Carved, CaveRoute, Passage, WALL};
use super::sky_islands::IslandColumn;
use crate::math::{mix, smoothstep};
use crate::terrain::noise::value_noise_3d;
use glam::DVec3;

/// Metres between the samples that search a column. Thinner gaps and ledges may be missed.
const SEARCH_STEP: f64 = 0.25;
const BISECTIONS: u32 = 16;
const DEEP_ROCK: f64 = -99.0;

/// One vertical line through the world.
#[derive(Clone, Copy)]
pub struct Column<'a> {
    geology: &'a Geology,
    x: f64,
    z: f64,
    pub surface: f64,
    erosion: f64,
    dripstone: f64,
    river: River,
    passage: Option<Passage>,
    pub crag: Option<Crag>,
    pub island: Option<IslandColumn>,
}

impl<'a> Column<'a> {
    /// It has no crag and no island, until it is given them.
    pub fn new(geology: &'a Geology, at: DVec3, erosion: f64, off_valley: f64, route: Option<&CaveRoute>) -> Self {
        let Geology { land, noise, .. } = geology;
        let DVec3 { x, y: surface, z } = at;
        let dripstone = if land.caves { geology::dripstone(noise, x, z) } else { 0.0 };
        let passage = route.filter(|_| land.caves).and_then(|route| Passage::at(route, noise, x, z));
        let river = if land.underground_rivers { River::at(noise, x, z, off_valley, land.caves) } else { River::NONE };
        Self { geology, x, z, surface, erosion, dripstone, river, passage, crag: None, island: None }
    }

    pub fn density(&self, y: f64) -> f64 {
        let depth = (self.surface - y).max(self.crag.map_or(-99.0, |crag| crag.density(y)));
        let land = if depth > -1.0 { depth.min(-self.inside_cave(y)) } else { depth };
        land.max(self.aloft(y))
    }

    /// The density of sky islands alone.
    pub fn aloft(&self, y: f64) -> f64 {
        self.island.map_or(-99.0, |slice| slice.density(self.x, y, self.z))
    }

    /// Whether the ground is all there is to meet within a few metres of `y`.
    pub fn is_plain(&self, y: f64) -> bool {
        self.aloft(y) < -20.0 && self.crag.is_none() && (y > self.surface - 3.0 || !self.geology.has_caves())
    }

    /// The first height between `from` and `to` at which rock meets air, by stepping and then bisection.
    pub fn crossing(&self, from: f64, to: f64) -> Option<f64> {
        let solid = self.density(from) > 0.0;
        let steps = ((to - from).abs() / SEARCH_STEP).ceil();
        let at = |n: u32| from + (to - from) * f64::from(n) / steps;
        let n = (1..=steps as u32).find(|&n| (self.density(at(n)) > 0.0) != solid)?;
        let mut before = at(n - 1);
        let mut after = at(n);
        for _ in 0..BISECTIONS {
            let middle = (before + after) / 2.0;
            if (self.density(middle) > 0.0) == solid {
                before = middle;
            } else {
                after = middle;
            }
        }
        Some(after)
    }

    /// The bottom and top of each span of rock, lowest first.
    pub fn solid_spans(&self) -> Vec<[f64; 2]> {
        let geology = self.geology;
        let mut edges = vec![geology.bedrock.min(self.surface)];
        let top = self.crag.map_or(self.surface - 1e-9, |crag| crag.top().max(self.surface) + 0.1);
        let mut search = |mut from: f64, to: f64| {
            while let Some(edge) = self.crossing(from, to) {
                edges.push(edge);
                from = edge;
            }
            if edges.len() % 2 == 1 {
                edges.push(self.surface);
            }
        };
        search(if geology.has_caves() { geology.bedrock } else { top }, top);
        if let Some(slice) = self.island {
            search((slice.bottom - 20.0).max(self.surface + 1.0), slice.top + 1.0);
        }
        edges.chunks_exact(2).map(|span| [span[0], span[1]]).collect()
    }

    /// The level of the underground river that someone with their feet at `y` would be in, if there is one.
    pub fn river(&self, y: f64) -> Option<f64> {
        self.by_river(y).then_some(self.geology.river_level)
    }

    fn carved(&self, y: f64) -> Carved {
        self.passage.as_ref().map_or(Carved::NONE, |passage| passage.carve(y, self.dripstone))
    }

    /// Metres by which a point is inside a cave. Each part is a signed distance that is positive in air, so they
    /// combine as in constructive solid geometry: `max` is their union and `min` their intersection.
    pub fn inside_cave(&self, y: f64) -> f64 {
        // Only at a mouth may a cave reach above the ground.
        let at_mouth = self.crag.is_some();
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
