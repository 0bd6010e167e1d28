//! Places a chunk's trees. That needs no ground mesh, so the far-tree pool and the chunk pool hold the very same trees.
//! The plain planting is a jittered grid, thinned by a noise.
//!
//! The mixed planting is a tall forest whose species, ages and glades follow the land. Its trees are a Matérn hard-core
//! process: each cell of a grid has one candidate anywhere within it, and a candidate gives way to any near one that
//! has a higher random rank. That leaves no rows, and needs only hashes, so no chunk depends on another. Those that
//! give way may live on as the young trees of the understorey.

use super::exclusion::ExclusionMask;
use super::things::{Thing, Things};
use crate::math::{Rng, hash, length, mix, smoothstep};
use crate::terrain::biomes::MAX_TREE_BONUS;
use crate::terrain::{BLOCK, BiomeBlend, CHUNK, Fixture, FixtureKind, Flora, Lane, MAX_FLOW_SPEED, Points, Resolution};
use crate::world::World;
use crate::world::kind::{ALOFT, Kind};
use crate::world::spec::{Scatter, Spec, Woods};
use crate::world::species::{Form, HEIGHT, Site, TREES, giant_scale};

/// Trees and cabins in one chunk, at the closest spacing that a world file allows.
pub const MAX_LARGE: usize = 132;
/// The same in a mixed planting.
pub const MAX_MIXED: usize = CELLS * CELLS + 4;
/// A grid's trees keep this many metres from flat zones and cave mouths, and stand this far above lakes and rivers.
const GRID_MARGIN: f64 = 1.5;
const GRID_ABOVE_WATER: f64 = 0.8;
/// One candidate in so many gets a tree on a sky island.
const ALOFT_ONE_IN: u32 = 9;

/// In a mixed planting: cells along a chunk's side, and the least metres between grown trees.
const CELLS: usize = 7;
const CELL: f64 = CHUNK / CELLS as f64;
const APART: f64 = 3.5;
/// Slope, aspect and curvature are measured this many metres each way.
const STENCIL: f64 = 9.0;
/// Trunks are planted this many metres deep, and keep this many from flat zones and above the water.
const PLANTING_DEPTH: f64 = 0.15;
const MARGIN: f64 = 2.0;
const ABOVE_WATER: f64 = 0.55;
/// A torrent scours its banks, which also lets a waterfall be seen.
const ABOVE_TORRENT: f64 = 3.5;
/// Metres across a stand of one species.
const STAND: f64 = 210.0;
/// The chances that a tree is a giant and a snag, and that a cell of a meadow has a lone tree.
const GIANT: f64 = 0.002;
const SNAG: f64 = 0.025;
const LONE: f64 = 0.006;

/// The kind of each `Giant`, which is a landmark.
const GIANTS: [Kind; 4] = [Kind::Oak, Kind::Beech, Kind::Spruce, Kind::Larch];

/// Fills `large` with a chunk's cabins and then its trees. A tree belongs to its cell's chunk, even if jitter carries
/// it over the edge.
pub fn place_large(mask: &ExclusionMask, large: &mut Things) {
    large.clear();
    mask.own_cabins().for_each(|cabin| large.push(cabin));
    let world @ World { spec, .. } = mask.world;
    if spec.growth.trees.mixed {
        return plant_mixed(mask, large);
    }
    let Woods { grid: grid @ Scatter { threshold, .. }, jitter: stray, size: [small, big], slope, ref species, .. } =
        spec.growth.trees;
    let subalpine = spec.altitude.subalpine;
    // A cell that the noise alone rules out may still get a tree from its biome.
    let slack = if world.terrain.continents().is_some() { MAX_TREE_BONUS } else { 0.0 };

    for (cells, density) in grid.candidates(mask.chunk, &world.noises.trees, 0.0) {
        let chosen = || (0..cells.len).filter(|&i| density[i] + slack > threshold);
        let cells = Points::of(chosen().map(|i| [cells.x[i], cells.z[i]]));
        let jitter = [0.0, 100.0].map(|shift| world.noises.jitter.simplex(&cells, 0.7, shift));
        let spots = cells.moved(&jitter[0], &jitter[1], stray);
        let heights = world.heights(&spots, Resolution::Full);
        let blends = world.terrain.biome_blends(&spots, &heights);
        let too_steep = slope.map(|limit| {
            let beside = |east, south| world.heights(&spots.moved(&[east; _], &[south; _], 1.0), Resolution::Full);
            let east = beside(1.0, 0.0);
            let south = beside(0.0, 1.0);
            spots.map(|i| length(east[i] - heights[i], south[i] - heights[i]) - limit)
        });
        for (n, i) in chosen().enumerate() {
            let x = spots.x[n];
            let z = spots.z[n];
            let height = heights[n];
            let seed = hash(spec.seed, cells.x[n] as i32, cells.z[n] as i32);
            let biome = blends.as_ref().map_or(&BiomeBlend::PLAIN, |blends| &blends[n]);
            if seed.is_multiple_of(ALOFT_ONE_IN)
                && let Some(island) = &mask.island
                && let Some(top) = world.caves().and_then(|caves| caves.meadow(island, x, z))
            {
                large.push(Thing::new(Kind::Oak, ALOFT, [x, top - PLANTING_DEPTH, z], 3.2 + density[i], seed | 3));
                continue;
            }
            let density = (density[i] + biome.trees).min(1.0);
            if density <= threshold || height < spec.shore_level || height > spec.altitude.tree_limit() {
                continue;
            }
            let is_steep = too_steep.as_ref().is_some_and(|excess| excess[n] > 0.0);
            let is_wet = || world.inland_water([x, height, z], 0.0).depth > -GRID_ABOVE_WATER;
            if is_steep || mask.forbids(x, z, GRID_MARGIN) || is_wet() {
                continue;
            }
            let mut scale = small + (density - threshold) / (1.0 - threshold) * (big - small);
            let mut kind = species[((density * 30.0).floor().abs() as usize) % species.len()];
            if height > subalpine {
                scale *= (1.0 - (height - subalpine) / (spec.altitude.tree_limit() - subalpine)).max(0.3);
            }
            if height > subalpine || f64::from(seed >> 8 & 255) < biome.pines * 256.0 - 0.5 {
                kind = Kind::Pine;
            }
            // The seed's two lowest bits pick the tree's girth. The narrowest, 0, is the taiga's spire.
            let spire = kind == Kind::Pine && f64::from(seed >> 16 & 255) < biome.flora[Flora::Taiga as usize] * 280.0;
            let build = if spire { 0 } else { 1 + (seed >> 2) % 3 };
            large.push(Thing::new(kind, 0, [x, height - PLANTING_DEPTH, z], scale, seed & !3 | build));
        }
    }
}

/// A candidate that the thinning has left.
#[derive(Clone, Copy, Default)]
struct Survivor {
    at: [f64; 2],
    seed: u32,
    /// Metres to the nearest candidate that outranks it.
    room: f64,
}

/// Above 0 there is forest, and it is closed by about 0.2. `slope` is rise over run. Floodplains are mostly meadow, and
/// the wood frays out towards the treeline.
#[inline]
pub fn mixed_density(spec: &Spec, glades: f64, height: f64, slope: f64) -> f64 {
    let zones = &spec.altitude;
    let floodplain = smoothstep(0.075, 0.035, slope);
    let exposure = ((height - zones.subalpine) / (spec.altitude.tree_limit() - zones.subalpine)).max(0.0);
    glades - spec.growth.trees.grid.threshold - 0.7 * floodplain - 1.05 * exposure * exposure
}

/// A cell's candidate: where it is, and its random rank.
fn candidate(seed: u32, [i, j]: [i32; 2]) -> ([f64; 2], u32) {
    let bits = hash(seed ^ 0x77, i, j);
    let within = |cell: i32, bits: u32| (f64::from(cell) + f64::from(bits & 0xFFFF) / 65536.0) * CELL;
    ([within(i, bits), within(j, bits >> 16)], hash(seed ^ 0x78, i, j))
}

/// Adds the giants that are landmarks.
fn plant_named_giants(mask: &ExclusionMask, large: &mut Things) {
    for &Fixture { kind, at, .. } in mask.own_fixtures() {
        if let FixtureKind::GiantTree(giant) = kind {
            let kind = GIANTS[giant as usize];
            let scale = giant_scale(kind);
            let seed = hash(mask.world.spec.seed, at.x as i32, at.z as i32);
            large.push(Thing::new(kind, Form::Open as u8, [at.x, at.y - PLANTING_DEPTH, at.z], scale, seed));
        }
    }
}

/// Adds a chunk's mixed planting to `large`.
fn plant_mixed(mask: &ExclusionMask, large: &mut Things) {
    let world @ World { spec, .. } = mask.world;
    plant_named_giants(mask, large);
    // The chunk's candidates, with a border of their neighbours.
    const SIDE: usize = CELLS + 2;
    let [west, north] = mask.chunk.map(|c| c * CELLS as i32 - 1);
    let cell = |n: usize| [west + (n % SIDE) as i32, north + (n / SIDE) as i32];
    let candidates: [_; SIDE * SIDE] = std::array::from_fn(|n| candidate(spec.seed, cell(n)));
    let mut chosen = [Survivor::default(); BLOCK];
    let mut count = 0;
    for own in (0..CELLS * CELLS).map(|n| (n / CELLS + 1) * SIDE + n % CELLS + 1) {
        let ([x, z], rank) = candidates[own];
        let neighbours =
            (0..9).map(|n| candidates[own + n / 3 * SIDE + n % 3 - SIDE - 1]).filter(|&(_, other)| other > rank);
        let room = neighbours.map(|([east, south], _)| length(east - x, south - z)).fold(CELL, f64::min);
        if room > 0.45 * APART {
            chosen[count] = Survivor { at: [x, z], seed: hash(rank, 1, 2), room };
            count += 1;
        }
    }

    let spots = Points::of(chosen[..count].iter().map(|survivor| survivor.at));
    let heights = world.heights(&spots, Resolution::Full);
    if heights[..count].iter().all(|height| !(spec.shore_level..spec.altitude.tree_limit()).contains(height)) {
        return;
    }
    let lie = Lie::of(world, &spots);
    let glades = world.tree_noise(&spots);
    let waters = world.waters(&spots, &heights, Resolution::Full, 0.0);
    for (n, &Survivor { at: [x, z], seed, room }) in chosen[..count].iter().enumerate() {
        let height = heights[n];
        let [east, south] = lie.rise(n);
        let slope = length(east, south);
        let is_torrent = length(waters[n].flow[0], waters[n].flow[1]) > 0.9 * MAX_FLOW_SPEED;
        let freeboard = if is_torrent { ABOVE_TORRENT } else { ABOVE_WATER };
        let is_rooted = (spec.shore_level + 0.5 * spec.beach..spec.altitude.tree_limit()).contains(&height)
            && waters[n].depth < -freeboard;
        if !is_rooted || spec.growth.trees.slope.is_some_and(|limit| slope > limit) || mask.forbids(x, z, MARGIN) {
            continue;
        }
        let density = mixed_density(spec, glades[n], height, slope);
        let edge = smoothstep(0.16, 0.0, density);
        let site = Site { by_water: waters[n].depth > -2.5, edge, ..lie.site(spec, n, height) };
        let mut rng = Rng(seed);
        let species = pick_species(spec, lie.weights(spec, n, &site), rng.unit());
        let exposure = smoothstep(spec.altitude.subalpine, spec.altitude.tree_limit(), height);
        let regrowth = lie.stands[0][n] + lie.stands[3][n];
        let Some((form, share)) = pick_form(density, exposure, room >= APART, regrowth, &mut rng) else { continue };
        // Only conifers stand the wind at the treeline, or stay standing when dead.
        let kind = match form {
            Form::Windswept => Kind::Pine,
            Form::Snag => Kind::Spruce,
            _ => TREES[species].kind,
        };
        let scale = TREES[species].height * share / HEIGHT;
        large.push(Thing::new(kind, form as u8, [x, height - PLANTING_DEPTH, z], scale, rng.bits()));
    }
}

/// The lie of the land at some points, as trees feel it.
struct Lie {
    /// The heights `STENCIL` metres east, west, south and north.
    beside: [Lane; 4],
    /// Each species' own patchy noise.
    stands: [Lane; TREES.len()],
}

impl Lie {
    fn of(world: &World, spots: &Points) -> Self {
        let beside = |[east, south]: [f64; 2]| {
            world.terrain.heights(&spots.moved(&[east; _], &[south; _], STENCIL), Resolution::Full)
        };
        Self {
            beside: [[1.0, 0.0], [-1.0, 0.0], [0.0, 1.0], [0.0, -1.0]].map(beside),
            stands: std::array::from_fn(|n| world.noises.jitter.simplex(spots, 1.0 / STAND, 31.0 * n as f64)),
        }
    }

    /// For each metre east and south.
    fn rise(&self, n: usize) -> [f64; 2] {
        [0, 2].map(|axis| (self.beside[axis][n] - self.beside[axis + 1][n]) / (2.0 * STENCIL))
    }

    /// A site deep in a wood, and away from water.
    fn site(&self, spec: &Spec, n: usize, height: f64) -> Site {
        let [east, west, south, north] = &self.beside;
        Site {
            altitude: (height - spec.water_level) / (spec.altitude.treeline - spec.water_level),
            damp: ((east[n] + west[n] + south[n] + north[n]) / 4.0 - height).clamp(-1.0, 1.0),
            sunny: (-2.2 * self.rise(n)[1]).clamp(-1.0, 1.0),
            by_water: false,
            edge: 0.0,
        }
    }

    /// How likely each row of `TREES` is, by its liking for the site and by its noise.
    fn weights(&self, spec: &Spec, n: usize, site: &Site) -> [f64; TREES.len()] {
        std::array::from_fn(|row| {
            let patchy = (TREES[row].niche)(site) * (1.0 + 0.85 * self.stands[row][n]);
            if spec.growth.trees.species.contains(&TREES[row].kind) { patchy * patchy * patchy } else { 0.0 }
        })
    }
}

/// The share of conifers among the trees that would grow at some points.
pub fn conifer_shares(world: &World, spots: &Points) -> Lane {
    let spec = &world.spec;
    let heights = world.terrain.heights(spots, Resolution::Full);
    if !spec.growth.trees.mixed {
        return spots.map(|n| if heights[n] > spec.altitude.subalpine { 1.0 } else { 0.35 });
    }
    let lie = Lie::of(world, spots);
    spots.map(|n| {
        let weights = lie.weights(spec, n, &lie.site(spec, n, heights[n]));
        let conifers = weights.iter().zip(&TREES).filter(|(_, species)| species.is_conifer);
        conifers.map(|(weight, _)| weight).sum::<f64>() / (weights.iter().sum::<f64>() + 1e-9)
    })
}

/// A random row of `TREES`.
fn pick_species(spec: &Spec, weights: [f64; TREES.len()], random: f64) -> usize {
    let mut left = random * weights.iter().sum::<f64>();
    let spends = |&weight: &f64| {
        left -= weight;
        left < 0.0
    };
    weights.iter().position(spends).unwrap_or(spec.growth.trees.species[0].species())
}

/// A tree's form, and its height as a share of a grown one's, if there is a tree at all. `regrowth` is a noise that is
/// high where the understorey is thick.
fn pick_form(density: f64, exposure: f64, has_room: bool, regrowth: f64, rng: &mut Rng) -> Option<(Form, f64)> {
    let [chance, age] = [rng.unit(), rng.unit()];
    let vigour = 1.0 - 0.6 * exposure;
    let young = (Form::Young, mix(0.05, 0.3, age * age));
    if exposure > 0.62 && density < 0.1 {
        return (has_room && chance < 0.3 + density).then_some((Form::Windswept, mix(0.07, 0.17, age)));
    } else if !has_room {
        return (density > -0.05 && chance < 0.3 + 0.4 * regrowth).then_some(young);
    } else if density < -0.07 {
        return (chance < LONE).then_some((Form::Open, vigour * mix(0.6, 0.95, age)));
    } else if density < 0.0 {
        // An edge steps down through saplings.
        return (chance < 0.45).then_some(young);
    }
    Some(match chance {
        ..GIANT => (Form::Open, vigour * mix(1.35, 1.55, age)),
        ..SNAG => (Form::Snag, vigour * mix(0.5, 0.9, age)),
        ..0.17 => (Form::Young, vigour * mix(0.25, 0.5, age)),
        _ if density < 0.07 || exposure > 0.3 => (Form::Open, vigour * mix(0.55, 0.95, age)),
        _ => (Form::Close, vigour * mix(0.76, 1.12, age)),
    })
}
