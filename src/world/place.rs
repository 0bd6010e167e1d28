//! Places a chunk's cabins and trees, and says where nothing may grow.
//!
//! This needs no ground mesh, so far groves and near chunks run the same code and hold the same trees.

use super::cabin::{self, Plan};
use super::math::{hash, length};
use super::noise::{Lane, Noise, Points};
use super::spec::Scatter;
use super::terrain::Terrain;
use super::terrain::biomes::{Cover, MAX_TREE_BONUS};
use super::things::{ALOFT, Kind, TREES, Thing, Things};
use super::volume::mouth::Mouth;
use super::{CHUNK, World, corner_of};

/// Trees and cabins in one chunk, at the closest spacing that a world file allows.
pub const MAX_LARGE: usize = 132;
const MAX_CLEARINGS: usize = 48;
/// Trunks are planted this deep.
const PLANTING_DEPTH: f64 = 0.15;

pub fn cells_per_side(scatter: &Scatter) -> usize {
    (CHUNK / scatter.spacing - 0.5).ceil() as usize
}

/// A chunk's candidate cells in blocks, each with `noise` at its cells.
pub fn cells<'a>(
    chunk: [i32; 2],
    scatter: &'a Scatter,
    noise: &'a Noise,
    shift: f64,
) -> impl Iterator<Item = (Points, Lane)> {
    let [west, north] = corner_of(chunk);
    let along = |n: usize| (n as f64 + 0.5) * scatter.spacing;
    Points::grid(cells_per_side(scatter), move |i, j| [west + along(i), north + along(j)]).map(move |cells| {
        let density = noise.simplex(&cells, scatter.scale, shift * scatter.scale);
        (cells, density)
    })
}

/// What keeps ground bare in and around one chunk: clearings, the cores of flat zones and a cave's mouth.
pub struct Bare<'a> {
    pub world: &'a World,
    pub chunk: [i32; 2],
    cabins: [Option<Thing>; MAX_CLEARINGS],
    pub mouth: Option<Mouth>,
    /// Most chunks have none of these, and skip the tests.
    any: bool,
}

impl<'a> Bare<'a> {
    /// Finds them, and starts `large` anew with the chunk's own cabins.
    pub fn find(world: &'a World, chunk: [i32; 2], large: &mut Things) -> Self {
        large.clear();
        let (mut cabins, mut count) = ([None; MAX_CLEARINGS], 0);
        cabin::each_near(world, chunk, |cabin, own| {
            cabins[count.min(MAX_CLEARINGS - 1)] = Some(cabin);
            count += 1;
            if own {
                large.push(cabin);
            }
        });
        let [x, z] = corner_of(chunk).map(|v| v + CHUNK / 2.0);
        let mouth = world.mouth_at(x, z).filter(|mouth| mouth.opens_within(x, z, CHUNK));
        let any = count > 0 || mouth.is_some() || world.zones.near(x, z).next().is_some();
        Self { world, chunk, cabins, mouth, any }
    }

    pub fn cabins(&self) -> impl Iterator<Item = (Thing, Plan)> {
        self.cabins.iter().map_while(|cabin| cabin.map(|cabin| (cabin, Plan::of(&cabin))))
    }

    /// Whether a thing that spreads `margin` around a point may not stand there.
    #[inline]
    pub fn forbids(&self, x: f64, z: f64, margin: f64) -> bool {
        let clearing = self.world.spec.growth.clearing;
        self.any
            && (self.cabins.iter().map_while(|cabin| *cabin).any(|cabin| length(x - cabin.x, z - cabin.z) < clearing)
                || self.built_over(x, z, margin))
    }

    /// As `forbids`, but for the clearings.
    pub fn built_over(&self, x: f64, z: f64, margin: f64) -> bool {
        self.world.zones.near(x, z).any(|zone| zone.distance(x, z) <= margin)
            || self.mouth.as_ref().is_some_and(|mouth| mouth.opens_within(x, z, margin))
    }
}

/// Adds a chunk's trees to `large`. A tree belongs to its cell's chunk, even if jitter carries it over the edge.
pub fn trees(bare: &Bare, large: &mut Things) {
    let (world, spec, growth) = (bare.world, &bare.world.spec, &bare.world.spec.growth);
    let (threshold, subalpine) = (growth.trees.threshold, spec.altitude.subalpine);
    let [west, north] = corner_of(bare.chunk);
    // A cell that the noise alone rules out may still get a tree from its biome.
    let slack = if matches!(world.terrain, Terrain::Continents(_)) { MAX_TREE_BONUS } else { 0.0 };
    let island = world.island_at(west, north);

    for (cells, density) in cells(bare.chunk, &growth.trees, &world.noises.trees, 0.0) {
        let chosen = || (0..cells.len).filter(|&i| density[i] + slack > threshold);
        let cells = Points::of(chosen().map(|i| [cells.x[i], cells.z[i]]));
        let jitter = [0.0, 100.0].map(|shift| world.noises.jitter.simplex(&cells, 0.7, shift));
        let spots = cells.moved(&jitter[0], &jitter[1], growth.tree_jitter);
        let heights = world.heights(&spots);
        let covers = world.cover(&spots, &heights);
        let too_steep = growth.tree_slope.map(|limit| {
            let (one, none) = ([1.0; _], [0.0; _]);
            let (east, south) =
                (world.heights(&spots.moved(&one, &none, 1.0)), world.heights(&spots.moved(&none, &one, 1.0)));
            spots.map(|i| length(east[i] - heights[i], south[i] - heights[i]) - limit)
        });
        for (n, i) in chosen().enumerate() {
            let (x, z, height) = (spots.x[n], spots.z[n], heights[n]);
            let seed = hash(spec.seed, cells.x[n] as i32, cells.z[n] as i32);
            let cover = covers.as_ref().map_or(&Cover::PLAIN, |covers| &covers[n]);
            if let Some(top) = island.and_then(|island| island.meadow(world, x, z)).filter(|_| seed.is_multiple_of(9)) {
                large.push(Thing::new(Kind::Oak, ALOFT, [x, top - PLANTING_DEPTH, z], 3.2 + density[i], seed));
                continue;
            }
            let density = (density[i] + cover.trees).min(1.0);
            if density <= threshold || height < spec.shore_level || height > spec.tree_limit() {
                continue;
            }
            if too_steep.as_ref().is_some_and(|excess| excess[n] > 0.0) || bare.forbids(x, z, 1.5) {
                continue;
            }
            let [small, big] = growth.tree_size;
            let mut scale = small + (density - threshold) / (1.0 - threshold) * (big - small);
            let mut kind = TREES[((density * 30.0).floor().abs() as usize) % 3];
            if height > subalpine {
                scale *= (1.0 - (height - subalpine) / (spec.tree_limit() - subalpine)).max(0.3);
            }
            if height > subalpine || f64::from(seed >> 8 & 255) < cover.pines * 256.0 - 0.5 {
                kind = Kind::Pine;
            }
            large.push(Thing::new(kind, 0, [x, height - PLANTING_DEPTH, z], scale, seed));
        }
    }
}
