//! The third dimension: caves, underground rivers and sky islands, as one density function.
//!
//! Density is roughly the distance to the nearest surface, positive in rock. Meshes, collision and `probe`
//! all read it through a `Column`, which samples the 2D fields once for all heights. A world with none of
//! the three has no `Volume`, and its columns are just the ground.

pub mod caves;
pub mod mouth;
pub mod sky;

use super::noise::{Noise, Points};
use super::terrain::Terrain;
use super::terrain::continents::Continents;
use super::{FLOOR, World};
use mouth::Mouth;
use sky::SkyIsland;
use std::sync::Mutex;

/// Gaps and ledges thinner than this may be missed when a column is searched.
const SEARCH_STEP: f64 = 0.25;

pub struct Volume {
    noise: Noise,
    seed: u32,
    /// Finding a mouth takes hundreds of heights, so recent answers are kept.
    mouths: Mutex<[Option<mouth::Found>; 64]>,
}

impl Volume {
    pub fn new(terrain: &Terrain, seed: u32) -> Option<Self> {
        let Terrain::Continents(land) = terrain else { return None };
        let seed = seed.wrapping_add(17);
        (land.caves || land.underground_rivers || land.sky_terrain).then(|| Self {
            noise: Noise::new(seed),
            seed,
            mouths: Mutex::new([None; 64]),
        })
    }
}

/// One vertical line through the world.
#[derive(Clone, Copy)]
pub struct Column<'a> {
    world: &'a World,
    pub x: f64,
    pub z: f64,
    pub surface: f64,
    /// The erosion field, and the distance from the valley's line in metres.
    erosion: f64,
    off_valley: f64,
    dripstone: f64,
    mouth: Option<&'a Mouth>,
    island: Option<sky::Slice>,
}

/// The mouth and the island that may touch a chunk. Their squares are whole chunks, so there is one of each at most.
pub struct Features {
    pub mouth: Option<Mouth>,
    pub island: Option<SkyIsland>,
}

impl World {
    fn deep(&self) -> Option<(&Volume, &Continents)> {
        let Terrain::Continents(land) = &self.terrain else { return None };
        Some((self.volume.as_ref()?, land))
    }

    pub fn has_caves(&self) -> bool {
        self.deep().is_some_and(|(_, land)| land.caves)
    }

    pub fn has_islands(&self) -> bool {
        self.deep().is_some_and(|(_, land)| land.sky_terrain)
    }

    /// Whether there is any air below the ground.
    pub fn is_hollow(&self) -> bool {
        self.deep().is_some_and(|(_, land)| land.caves || land.underground_rivers)
    }

    /// The bottom of the world.
    pub fn bedrock(&self) -> f64 {
        if let Terrain::Continents(land) = &self.terrain { land.formula.range[0] } else { FLOOR }
    }

    pub fn features(&self, x: f64, z: f64) -> Features {
        Features { mouth: self.mouth_at(x, z), island: self.island_at(x, z) }
    }

    /// The columns at a block of points, whose ground is at `surface`.
    pub fn columns<'a>(
        &'a self,
        p: &'a Points,
        surface: &'a [f64],
        near: &'a Features,
    ) -> impl Iterator<Item = Column<'a>> {
        let fields = self.deep().filter(|_| self.is_hollow()).map(|(_, land)| (land.erosion(p), land.off_valley(p)));
        (0..p.len).map(move |i| {
            let (x, z) = (p.x[i], p.z[i]);
            let (erosion, off_valley) = fields.as_ref().map_or((0.0, 0.0), |(erosion, off)| (erosion[i], off[i]));
            let mouth = near.mouth.as_ref().filter(|mouth| mouth.passes_near(x, z));
            let island = near.island.and_then(|island| island.slice(self, x, z));
            let dripstone =
                self.volume.as_ref().filter(|_| self.has_caves()).map_or(0.0, |volume| caves::dripstone(volume, x, z));
            Column { world: self, x, z, surface: surface[i], erosion, off_valley, dripstone, mouth, island }
        })
    }

    /// Runs `look` on the column at a point whose ground is at `surface`.
    pub fn column<T>(&self, x: f64, z: f64, surface: f64, look: impl FnOnce(&Column) -> T) -> T {
        let (points, surface, near) = (Points::of([[x, z]]), [surface], self.features(x, z));
        let column = self.columns(&points, &surface, &near).next();
        look(&column.expect("one point gives one column"))
    }
}

impl Column<'_> {
    pub fn density(&self, y: f64) -> f64 {
        let depth = self.surface - y;
        let land = if depth > -1.0 { depth.min(-self.hollow(y)) } else { depth };
        land.max(self.aloft(y))
    }

    /// The density of sky islands alone.
    pub fn aloft(&self, y: f64) -> f64 {
        self.island.map_or(-99.0, |slice| slice.density(self, y))
    }

    /// Whether the ground is all there is to meet within a few metres of `y`.
    pub fn is_plain(&self, y: f64) -> bool {
        let by_mouth = self.mouth.is_some_and(|mouth| mouth.opens_within(self.x, self.z, 2.0));
        self.aloft(y) < -20.0 && !by_mouth && (y > self.surface - 3.0 || !self.world.is_hollow())
    }

    /// The first height on the way from `from` to `to` at which rock becomes air or air rock.
    pub fn crossing(&self, from: f64, to: f64) -> Option<f64> {
        let solid = self.density(from) > 0.0;
        let steps = ((to - from).abs() / SEARCH_STEP).ceil();
        let at = |n: u32| from + (to - from) * f64::from(n) / steps;
        let n = (1..=steps as u32).find(|&n| (self.density(at(n)) > 0.0) != solid)?;
        let (mut before, mut after) = (at(n - 1), at(n));
        for _ in 0..16 {
            let middle = (before + after) / 2.0;
            *if (self.density(middle) > 0.0) == solid { &mut before } else { &mut after } = middle;
        }
        Some(after)
    }

    /// The bottom and top of each span of rock, lowest first.
    pub fn solid_spans(&self) -> Vec<[f64; 2]> {
        let mut edges = vec![self.world.bedrock().min(self.surface)];
        let mut search = |mut from: f64, to: f64| {
            while let Some(edge) = self.crossing(from, to) {
                edges.push(edge);
                from = edge;
            }
            if edges.len() % 2 == 1 {
                edges.push(self.surface);
            }
        };
        search(if self.world.is_hollow() { self.world.bedrock() } else { self.surface - 1e-9 }, self.surface - 1e-9);
        if let Some(slice) = self.island {
            search((slice.bottom - 20.0).max(self.surface + 1.0), slice.top + 1.0);
        }
        edges.chunks_exact(2).map(|span| [span[0], span[1]]).collect()
    }

    /// The level of the water that someone with their feet at `y` would be in, if there is any.
    pub fn water(&self, y: f64) -> Option<f64> {
        if y > self.surface - 0.5 {
            return Some(self.world.spec.water_level);
        }
        self.by_river(y).then(|| caves::river_level(self.world))
    }
}
