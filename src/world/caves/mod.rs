//! Caves, underground rivers and sky islands: the parts of a world that a heightmap cannot hold. This file says which
//! of them a world has, and where its mouths and islands are. A world with none has no `Caves`.

pub mod column;
pub mod geology;
pub mod mouth;
pub mod route;
pub mod sky_islands;

use super::spec::Spec;
use super::zones::Zones;
use crate::math::{Rng, direction, hash, length};
use crate::terrain::continents::Continents;
use crate::terrain::{Noise, Points};
use column::Column;
use geology::{Geology, ROOF};
use glam::DVec3;
use mouth::{BENDS, DESCENT, HALL, Mouth, SEGMENT};
use route::CaveRoute;
use sky_islands::SkyIsland;
use std::sync::{Arc, Mutex};

pub struct Caves {
    pub geology: Geology,
    /// The heights at which a mouth may open, and that at which the sky's band begins.
    mouth_heights: [f64; 2],
    sky: f64,
    /// The world file's flat zones, which mouths keep clear of.
    zones: Zones,
    /// A cache of recent squares, because finding a mouth takes hundreds of heights.
    mouths: Mutex<Vec<Option<CachedSquare>>>,
}

/// The cache is a toroidal grid of squares with this side.
const CACHE_SIDE: i32 = 8;

#[derive(Clone)]
struct CachedSquare {
    square: [i32; 2],
    mouth: Option<Mouth>,
    /// Planned only once it has been asked for.
    route: Option<CaveRoute>,
}

const TRIES: usize = 20;

impl Caves {
    pub fn new(land: &Arc<Continents>, spec: &Spec, zones: &Zones) -> Option<Self> {
        let seed = spec.seed.wrapping_add(17);
        (land.caves || land.underground_rivers || land.sky_terrain).then(|| Self {
            geology: Geology {
                land: land.clone(),
                noise: Noise::new(seed),
                seed,
                bedrock: land.formula.range[0],
                deep_band_top: spec.bands[0],
                river_level: spec.bands[0] - 24.0,
            },
            mouth_heights: [spec.shore_level + 3.0, spec.altitude.treeline],
            sky: spec.bands[3],
            zones: zones.clone(),
            mouths: Mutex::new(vec![None; (CACHE_SIDE * CACHE_SIDE) as usize]),
        })
    }

    pub fn has_mouths(&self) -> bool {
        self.geology.land.caves
    }

    /// The columns at a block of points whose ground is at `surface`, with the mouth and island of `[x, z]`.
    pub fn columns(&self, p: &Points, surface: &[f64], [x, z]: [f64; 2]) -> impl Iterator<Item = Column<'_>> {
        let geology @ Geology { land, noise, .. } = &self.geology;
        let [erosion, off_valley] =
            if geology.has_caves() { [land.erosion.smooth(p), land.off_valley(p)] } else { [[0.0; _]; 2] };
        let mouth = self.mouth_at(x, z);
        let route = self.route_at(x, z);
        let island = self.island_at(x, z);
        (0..p.len).map(move |i| {
            let at = DVec3::new(p.x[i], surface[i], p.z[i]);
            let mut column = Column::new(geology, at, erosion[i], off_valley[i], route.as_ref());
            column.crag = mouth.and_then(|mouth| mouth.crag(at.x, at.z, at.y));
            column.island = island.and_then(|island| island.slice(noise, at.x, at.z));
            column
        })
    }

    /// The column at one point.
    pub fn column(&self, x: f64, z: f64, surface: f64) -> Column<'_> {
        self.columns(&Points::of([[x, z]]), &[surface], [x, z]).next().expect("one point gives one column")
    }

    /// Runs `look` on the cache's entry for the square that holds a point, and on that square's seed.
    fn with_square<T>(&self, x: f64, z: f64, look: impl FnOnce(&mut CachedSquare, u32) -> Option<T>) -> Option<T> {
        if !self.has_mouths() {
            return None;
        }
        let square = [x, z].map(|v| (v / mouth::SQUARE).floor() as i32);
        let seed = hash(self.geology.seed, square[0], square[1]);
        let mut cache = self.mouths.lock().ok()?;
        let [column, row] = square.map(|c| c.rem_euclid(CACHE_SIDE));
        let entry = &mut cache[(row * CACHE_SIDE + column) as usize];
        entry.take_if(|cached| cached.square != square);
        let search = || CachedSquare { square, mouth: find_mouth(self, square, seed), route: None };
        look(entry.get_or_insert_with(search), seed)
    }

    /// The mouth of the square that holds a point.
    pub fn mouth_at(&self, x: f64, z: f64) -> Option<Mouth> {
        self.with_square(x, z, |cached, _| cached.mouth)
    }

    /// The route down from that mouth.
    pub fn route_at(&self, x: f64, z: f64) -> Option<CaveRoute> {
        self.with_square(x, z, |CachedSquare { mouth, route, .. }, seed| {
            let mouth = mouth.as_ref()?;
            Some(*route.get_or_insert_with(|| CaveRoute::plan(&self.geology, mouth, Rng(!seed))))
        })
    }

    /// The mouths of the nine squares around a point, which include all within a square of it.
    pub fn mouths_near(&self, x: f64, z: f64) -> impl Iterator<Item = Mouth> {
        let aside = |n: i32| f64::from(n - 1) * mouth::SQUARE;
        (0..9).filter_map(move |n| self.mouth_at(x + aside(n % 3), z + aside(n / 3)))
    }

    /// Places a few strides apart, from a point to the nearest cave route and on up that to its mouth.
    pub fn way_out(&self, from: DVec3) -> impl Iterator<Item = DVec3> + use<> {
        const SPACING: f64 = 6.0;
        let routes =
            self.mouths_near(from.x, from.z).filter_map(|mouth| self.route_at(mouth.path[0].x, mouth.path[0].z));
        let nearest =
            routes.map(|route| (route.nearest(from), route)).min_by(|((_, a), _), ((_, b), _)| a.total_cmp(b));
        nearest.into_iter().flat_map(move |((segment, _), route)| {
            (0..=segment).rev().flat_map(move |point| {
                let to = route.points()[point];
                let back = if point == segment { from } else { route.points()[point + 1] } - to;
                let count = (back.length() / SPACING) as u32;
                (0..=count).rev().map(move |n| to + back.normalize_or_zero() * SPACING * f64::from(n))
            })
        })
    }

    /// The name of the biome of the sky island over a point, if there is one.
    pub fn sky_biome(&self, x: f64, z: f64) -> Option<&'static str> {
        let slice = self.island_at(x, z)?.slice(&self.geology.noise, x, z)?;
        (slice.inland > 0.0).then_some(sky_islands::BIOME)
    }

    /// The island of the square that holds a point.
    pub fn island_at(&self, x: f64, z: f64) -> Option<SkyIsland> {
        let land = &self.geology.land;
        let square = [x, z].map(|v| (v / sky_islands::SQUARE).floor());
        let mut rng = Rng(hash(self.geology.seed ^ 0xAAAA, square[0] as i32, square[1] as i32));
        let [x, z] = square.map(|c| ((c + rng.range(0.15, 0.85)) * sky_islands::SQUARE).floor());
        let radius = rng.range(42.0, 70.0);
        let island = SkyIsland { center: [x, self.sky + 1.3 * radius + rng.range(4.0, 18.0), z], radius };
        (land.sky_terrain && rng.unit() < 0.3 && land.heights(&Points::of([[x, z]]))[0] < self.sky - 150.0)
            .then_some(island)
    }

    /// The height of an island's meadow at a point, if that is well inside its coast.
    pub fn meadow(&self, island: &SkyIsland, x: f64, z: f64) -> Option<f64> {
        island.slice(&self.geology.noise, x, z).filter(|slice| slice.inland > 7.0).map(|slice| slice.top)
    }
}

/// Rejection sampling: the first of `TRIES` random spots that is on a hillside and has space for a tunnel.
fn find_mouth(caves: &Caves, square: [i32; 2], seed: u32) -> Option<Mouth> {
    let mut rng = Rng(seed);
    let middle = square.map(|c| (f64::from(c) + 0.5) * mouth::SQUARE);
    let spots = [(); TRIES].map(|()| middle.map(|v| v + rng.range(-0.33, 0.33) * mouth::SQUARE));
    let heights =
        caves.geology.land.heights(&Points::of(spots.iter().flat_map(|&[x, z]| [[x, z], [x + 4.0, z], [x, z + 4.0]])));
    spots.iter().zip(heights.chunks(3)).find_map(|(&[x, z], h)| {
        let east = (h[1] - h[0]) / 4.0;
        let south = (h[2] - h[0]) / 4.0;
        let hillside = (0.27..0.8).contains(&length(east, south));
        if !hillside || h[0] < caves.mouth_heights[0] || h[0] > caves.mouth_heights[1] {
            return None;
        }
        let mut heading = libm::atan2(south, east);
        let mut path = [DVec3::new(x, h[0] + mouth::RADIUS - 0.3, z); BENDS + 1];
        let curl = if rng.unit() < 0.5 { -0.3 } else { 0.3 };
        for n in 1..=BENDS {
            // The last segment is level and starts outside the hall, so that the two floors meet with no step.
            let (run, drop) = if n < BENDS { (SEGMENT, DESCENT) } else { (HALL[0] + 4.0, 0.0) };
            let [cos, sin] = direction(heading);
            path[n] = path[n - 1] + run * DVec3::new(cos, -drop, sin);
            heading += curl + rng.range(-0.45, 0.45);
        }
        Some(Mouth { path }).filter(|mouth| fits(mouth, caves, middle))
    })
}

/// Whether the tunnel stays in its square, under a roof, and clear of the rivers' level and of flat zones.
fn fits(Mouth { path }: &Mouth, caves: &Caves, middle: [f64; 2]) -> bool {
    let along = |n: usize| path[1 + n / 4].lerp(path[(2 + n / 4).min(BENDS)], (n % 4) as f64 / 4.0);
    let points = Points::of((0..=4 * (BENDS - 1)).map(|n| [along(n).x, along(n).z]));
    let heights = caves.geology.land.heights(&points);
    let [first, .., hall] = path;
    let inside = |p: &DVec3| (p.x - middle[0]).abs().max((p.z - middle[1]).abs()) < mouth::SQUARE / 2.0 - HALL[0] - 8.0;
    let levelled = caves.zones.near(first.x, first.z).next().is_some();
    path.iter().all(inside)
        && !levelled
        && (0..points.len).all(|n| heights[n] - along(n).y > ROOF)
        && heights[points.len - 1] - hall.y > 55.0
        && hall.y > caves.geology.river_level + 16.0
}
