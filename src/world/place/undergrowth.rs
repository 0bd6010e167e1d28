//! Scatters plants, stones and other small things over a chunk, by the table in `habitats.rs`.
//!
//! Each stays inside its chunk and stands on that chunk's triangles. Each cell seeds its own RNG, so a change to one
//! spot moves nothing anywhere else.

use super::exclusion::ExclusionMask;
use super::habitats::Layer::{self, Afloat, Loose, Prop, Shore, Turf};
use super::habitats::{GRASS, Habitat, Soil, habitat};
use super::things::{Thing, Things};
use crate::math::{Rng, hash, length, mix, smoothstep};
use crate::terrain::{CEILING, CHUNK, FLOOR, InlandWater};
use crate::world::kind::{ALOFT, IN_STILL_WATER, Kind, OUTCROPS};
use crate::world::spec::{Growth, Spec};
use crate::world::tile::Tile;
use crate::world::tile::texels::{PLOT, SAND, TRAIL_DISTANCE};
use glam::DVec2;
use std::f64::consts::PI;

/// As rise over run: stones roll off steeper ground than the first, and past the second there is only bare rock.
const MAX_SLOPE: f64 = 0.78;
const STEEPEST_TURF: f64 = 1.05;
/// Metres from the top of one bed of rock to the next.
const BED: f64 = 1.1;
/// Bytes of a tile: from this much sand nothing roots, and under this plot value the ground is a path.
const DESERT_SAND: u8 = 110;
const TRODDEN: u8 = 100;

/// A cell of a scatter grid whose noise has passed. Its `middle` is in metres from the chunk's corner.
struct Candidate<'a> {
    kind: Kind,
    habitat: &'a Habitat,
    middle: [f64; 2],
    density: f64,
    rng: Rng,
}

/// How one cell is filled.
type Rule = fn(&Scatterer, Candidate, &mut Things);

/// One chunk being scattered.
pub struct Scatterer<'a> {
    pub(super) mask: &'a ExclusionMask<'a>,
    pub(super) tile: &'a Tile,
    pub(super) spec: &'a Spec,
    pub(super) corner: [f64; 2],
    soil_samples: [Soil; 25],
}

/// A point within `spread` of another, mirrored back into the chunk.
fn near([u, v]: [f64; 2], spread: f64, rng: &mut Rng) -> [f64; 2] {
    let bits = rng.bits();
    let offset = |bits: u32| (f64::from(bits) - 32767.5) * (spread / 32768.0);
    [u + offset(bits & 0xFFFF), v + offset(bits >> 16)].map(|t| CHUNK - (CHUNK - t.abs()).abs())
}

fn clump(scatterer: &Scatterer, Candidate { habitat, kind, middle, mut rng, .. }: Candidate, out: &mut Things) {
    let &Habitat { count: [fewest, most], size: [small, big], layer, .. } = habitat;
    // The chance has an RNG of its own. Drawing it from the cell's would move the orbs that saves remember.
    if Rng(!rng.0).unit() >= (habitat.chance)(&scatterer.soil(middle)) {
        return;
    }
    let variant = if habitat.variants > 1 { rng.below(habitat.variants) } else { 0 };
    let count = if most > fewest { fewest + rng.below(most - fewest + 1) } else { most };
    let top = (habitat.top)(&scatterer.spec.altitude);
    let water = scatterer.spec.water_level;
    let heights = match layer {
        Turf => scatterer.turf(top),
        Loose | Prop => scatterer.dry(top),
        Shore => [water, top],
        Afloat => [FLOOR, water - 0.25],
    };
    if layer == Turf && !scatterer.fertile(middle) {
        return;
    }
    for _ in 0..count {
        if let Some([x, y, z]) = scatterer.spot(near(middle, habitat.spread, &mut rng), heights, habitat.margin) {
            let scale = if big > small { mix(small, big, rng.unit() * rng.unit().sqrt()) } else { big };
            let y = if layer == Afloat { water + 0.02 } else { y + habitat.lift };
            out.push(Thing::new(kind, variant, [x, y, z], scale, rng.bits()));
        }
    }
}

fn grass_and_ferns(scatterer: &Scatterer, Candidate { middle, density, mut rng, .. }: Candidate, out: &mut Things) {
    let Spec { growth: Growth { grass, .. }, altitude, .. } = scatterer.spec;
    if !scatterer.fertile(middle) {
        return;
    }
    // Thin ground has three short tufts a cell, and lush ground three to five tall ones.
    let lush = smoothstep(grass.grid.threshold - 0.3, grass.grid.threshold + 0.7, density);
    let tufts = if density > grass.grid.threshold { 3 + rng.below(3) } else { 3 };
    // Its shader thins it out among rocks and snow, which have all the ground by this height.
    let top = altitude.alpine + altitude.blend;
    // It gives way to any biome's own plants, and under crowns. Some is left along a trail, and where there is no fern.
    let soil = scatterer.soil(middle);
    let is_verge = scatterer.tile.floor[Tile::nearest(middle[0], middle[1])][TRAIL_DISTANCE] < u8::MAX;
    let chance =
        1.25 * soil.meadow() + 0.04 + soil.tall_wood() * if is_verge { 0.8 - 0.55 * lush } else { 0.25 - 0.25 * lush };
    let tufts = if rng.unit() < chance { tufts } else { 0 };
    for _ in 0..tufts {
        let point = near(middle, 0.6 * grass.grid.spacing, &mut rng);
        // A clump may overlap a trail, since its shader leaves out the blades on the tread.
        if let Some(at) = scatterer.spot_by_trail(point, scatterer.turf(top), 0.8, -0.6) {
            out.push(Thing::new(Kind::Grass, 0, at, grass.size * (1.5 + 0.85 * lush), rng.bits()));
        }
    }
    let density = density + 0.55 * soil.tall_wood();
    if density > grass.fern_threshold + soil.flora.iter().sum::<f64>()
        && let Some(at @ [x, _, z]) =
            scatterer.spot(near(middle, 0.5, &mut rng), scatterer.turf(altitude.treeline), 1.0)
        && (density > grass.fern_threshold + 0.25 || scatterer.mask.world.tree_noise_at(x, z) > 0.1)
    {
        out.push(Thing::new(Kind::Fern, rng.below(3), at, rng.range(2.2, 3.4), rng.bits()));
    }
}

fn sky_meadow(scatterer: &Scatterer, Candidate { middle, density, mut rng, .. }: Candidate, out: &mut Things) {
    let world = scatterer.mask.world;
    for n in 0..3 {
        let [u, v] = near(middle, 0.6 * world.spec.growth.grass.grid.spacing, &mut rng);
        let x = scatterer.corner[0] + u;
        let z = scatterer.corner[1] + v;
        let Some(top) = scatterer.mask.island.and_then(|island| world.caves()?.meadow(&island, x, z)) else { return };
        let (kind, variant) = if n == 0 && density > 0.3 { (Kind::Flower, 2) } else { (Kind::Grass, ALOFT) };
        out.push(Thing::new(kind, variant, [x, top - 0.06, z], 1.2, rng.bits()));
    }
}

fn rock(scatterer: &Scatterer, Candidate { middle, density, mut rng, .. }: Candidate, out: &mut Things) {
    let Spec { growth, altitude, .. } = scatterer.spec;
    let Some(at) = scatterer.spot(near(middle, 2.0, &mut rng), scatterer.dry(altitude.snow), 1.5) else { return };
    let stony = 0.1 * f64::from(u8::from(at[1] > altitude.treeline) + u8::from(at[1] > altitude.alpine));
    let excess = density - growth.rocks.threshold;
    if excess + stony > 0.0 && scatterer.soil(middle).slope < MAX_SLOPE {
        let size = u8::from(excess > 0.15) + u8::from(excess > 0.3);
        out.push(Thing::new(Kind::Rock, size, at, rng.range(1.0, 2.2), rng.bits()));
    }
}

fn log_or_stump(scatterer: &Scatterer, Candidate { habitat, middle, mut rng, .. }: Candidate, out: &mut Things) {
    let point = near(middle, habitat.spread, &mut rng);
    let heights = scatterer.dry(scatterer.spec.altitude.treeline);
    let Some(at @ [x, _, z]) = scatterer.spot(point, heights, 2.2) else { return };
    let is_wooded = scatterer.mask.world.tree_noise_at(x, z) > 0.0;
    if is_wooded && scatterer.fertile(point) && scatterer.soil(point).slope < MAX_SLOPE {
        let (kind, [small, big]) = if rng.unit() < 0.6 { (Kind::Log, [1.5, 4.0]) } else { (Kind::Stump, [0.15, 0.25]) };
        out.push(Thing::new(kind, 0, at, rng.range(small, big), rng.bits()));
    }
}

/// A large outcrop and a small one. On a cliff they are ledges, which face out and line up in beds, and are the larger
/// the more of the face a cell stands for. On gentler ground they are boulders.
fn outcrops(scatterer: &Scatterer, Candidate { habitat, middle, mut rng, .. }: Candidate, out: &mut Things) {
    for share in [1.0, 0.5] {
        let point = near(middle, habitat.spread, &mut rng);
        let soil = scatterer.soil(point);
        if rng.unit() >= (habitat.chance)(&soil) {
            continue;
        }
        let is_boulder = soil.slope < rng.range(0.55, 0.85);
        let [top, half_length, radius] = OUTCROPS[usize::from(is_boulder)];
        let scale = share * (0.5 + 0.5 * soil.slope) * mix(0.7, 2.1, rng.unit() * rng.unit().sqrt());
        let mut scale = scale.clamp(habitat.size[0], habitat.size[1]);
        let gradient = DVec2::from(scatterer.tile.slope(Tile::nearest(point[0], point[1])));
        let level = scatterer.tile.ground(point[0], point[1]) + top * scale;
        let to_bed = (level / BED).round() * BED - level + rng.range(-0.1, 0.1);
        let point = (DVec2::from(point) + gradient * to_bed / (soil.slope * soil.slope).max(0.5))
            .clamp(DVec2::ZERO, DVec2::splat(CHUNK - 0.01));
        let rotation =
            if is_boulder { rng.range(-PI, PI) } else { libm::atan2(-gradient.x, -gradient.y) + rng.range(-0.2, 0.2) };
        let along = DVec2::new(libm::cos(rotation), -libm::sin(rotation)) * half_length;
        let is_clear = |scale: f64| {
            let ends = [-scale, 0.0, scale].map(|end| DVec2::from(scatterer.corner) + point + along * end);
            !ends.iter().any(|end| scatterer.mask.bars_solid(end.x, end.y, radius * scale))
        };
        // Beside a trail it shrinks until it leaves room to pass.
        while scale >= habitat.size[0] && !is_clear(scale) {
            scale *= 0.75;
        }
        if let Some(at) = scatterer.spot(point.into(), scatterer.dry(CEILING), 0.0).filter(|_| scale >= habitat.size[0])
        {
            out.push(Thing::new(Kind::Outcrop, is_boulder.into(), at, scale, rng.bits()).rotated(rotation));
        }
    }
}

/// It stands at the level of running water, and faces downstream. There are more in rapids.
fn river_stone(scatterer: &Scatterer, Candidate { habitat, middle, mut rng, .. }: Candidate, out: &mut Things) {
    let [u, v] = near(middle, habitat.spread, &mut rng);
    if (habitat.chance)(&scatterer.soil([u, v])) == 0.0 {
        return;
    }
    let [x, ground, z] = [scatterer.corner[0] + u, scatterer.tile.ground(u, v), scatterer.corner[1] + v];
    let InlandWater { depth, flow: [east, south] } = scatterer.mask.world.inland_water([x, ground, z], 0.0);
    let speed = length(east, south);
    if depth > 0.05 && rng.unit() < 0.1 + 0.2 * speed && !scatterer.mask.forbids(x, z, habitat.margin) {
        let scale = mix(habitat.size[0], habitat.size[1], rng.unit() * rng.unit());
        let variant = if speed > 0.0 { 0 } else { IN_STILL_WATER };
        let stone = Thing::new(Kind::RiverStone, variant, [x, ground + depth, z], scale, rng.bits());
        out.push(stone.rotated(libm::atan2(east, south)));
    }
}

impl<'a> Scatterer<'a> {
    pub fn new(mask: &'a ExclusionMask, tile: &'a Tile) -> Self {
        let soil_samples = Soil::samples(mask.world, tile);
        Self { mask, tile, spec: &mask.world.spec, corner: tile.corner(), soil_samples }
    }

    /// Scatters the wild plants and loose stones.
    pub fn wild(&self, plants: &mut Things) {
        self.scatter_layers(&[Turf, Loose], plants);
        if self.mask.island.is_some() {
            // The kind only seeds the RNG, which must differ from that of the grass below.
            self.scatter(Kind::Pine, &GRASS, sky_meadow, plants);
        }
    }

    pub fn scatter_layers(&self, layers: &[Layer], out: &mut Things) {
        for &kind in Kind::ALL {
            let Some(habitat) = habitat(kind).filter(|habitat| layers.contains(&habitat.layer)) else { continue };
            let fill_cell = match kind {
                Kind::Grass => grass_and_ferns,
                Kind::Rock => rock,
                Kind::Log => log_or_stump,
                Kind::Outcrop => outcrops,
                Kind::RiverStone => river_stone,
                _ => clump,
            };
            self.scatter(kind, &habitat, fill_cell, out);
        }
    }

    #[inline]
    pub(super) fn soil(&self, [u, v]: [f64; 2]) -> Soil {
        Soil::at(self.mask.world, self.tile, Tile::nearest(u, v))
    }

    fn scatter(&self, kind: Kind, habitat: &Habitat, fill_cell: Rule, out: &mut Things) {
        let grid = (habitat.grid)(&self.spec.growth);
        // Most kinds have no chance in most chunks, which a few samples of its soil will show.
        if grid.threshold >= 1.0 || self.soil_samples.iter().all(|soil| (habitat.chance)(soil) <= 0.0) {
            return;
        }
        let blocks = grid.candidates(self.mask.chunk, (habitat.noise)(&self.mask.world.noises), habitat.shift);
        let chunk_seed = hash(self.spec.seed, self.mask.chunk[0], self.mask.chunk[1]);
        for (block, (cells, density)) in blocks.enumerate() {
            for i in (0..cells.len).filter(|&i| density[i] > grid.threshold - habitat.slack) {
                let middle = [cells.x[i] - self.corner[0], cells.z[i] - self.corner[1]];
                let rng = Rng(hash(chunk_seed, kind as i32, (block << 8 | i) as i32));
                fill_cell(self, Candidate { kind, habitat, middle, density: density[i], rng }, out);
            }
        }
    }

    /// Where a thing would stand, if the ground there is free and its height is from `low` to `high`.
    #[inline]
    fn spot(&self, point: [f64; 2], heights: [f64; 2], margin: f64) -> Option<[f64; 3]> {
        self.spot_by_trail(point, heights, margin, margin)
    }

    /// The same, with another margin from trails.
    #[inline]
    fn spot_by_trail(&self, [u, v]: [f64; 2], [low, high]: [f64; 2], margin: f64, verge: f64) -> Option<[f64; 3]> {
        let x = self.corner[0] + u;
        let y = self.tile.ground(u, v);
        let z = self.corner[1] + v;
        let on_crag =
            || self.mask.mouth.and_then(|mouth| mouth.crag(x, z, y)).is_some_and(|crag| crag.density(y) > -0.1);
        let vertex = Tile::nearest(u, v);
        let ashore = || {
            !self.tile.has_inland_water(vertex)
                || y > self.tile.inland_level(vertex) + 0.3 && self.mask.world.inland_water([x, y, z], 0.0).depth < -0.3
        };
        // Paths keep off plants, but not rocks, logs or orbs, which have a wide margin or reach the snow.
        let trodden = self.tile.relief[vertex][PLOT] < TRODDEN && margin < 1.5 && high < self.spec.altitude.snow;
        let on_trail = || self.tile.floor[vertex][TRAIL_DISTANCE] < u8::MAX && self.mask.is_on_trail(x, z, verge);
        (y >= low && y <= high && !trodden && !on_trail() && ashore() && !self.mask.forbids(x, z, margin) && !on_crag())
            .then_some([x, y, z])
    }

    /// Whether plants can root: not on a cliff or in a desert.
    pub(super) fn fertile(&self, [u, v]: [f64; 2]) -> bool {
        let vertex = Tile::nearest(u, v);
        let [east, south] = self.tile.slope(vertex);
        east * east + south * south < STEEPEST_TURF * STEEPEST_TURF && self.tile.tint[vertex][SAND] < DESERT_SAND
    }

    /// The heights at which turf grows: from where the beach's sand thins, up to `top`.
    fn turf(&self, top: f64) -> [f64; 2] {
        [self.spec.shore_level + 0.8 * self.spec.beach, top]
    }

    fn dry(&self, top: f64) -> [f64; 2] {
        [self.spec.shore_level, top]
    }
}
