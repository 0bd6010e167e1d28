//! Packs a tile's vertex attributes into RGBA8 texels, and reads them back. `shaders/lib/clipmap.glsl` unpacks the same
//! bytes on the GPU.

use super::{APRON, NO_WATER, PATCH, PATCHES, PatchWater, QUADS, SIDE, Tile, step};
use crate::math::{mix, smoothstep};
use crate::terrain::noise::simd_dispatch;
use crate::terrain::{BiomeBlend, DRY, FLOOR, Flora, InlandWater, Lane, MAX_FLOW_SPEED, Points, Resolution, Tread};
use crate::world::World;
use crate::world::place::trees::{conifer_shares, mixed_density};
use crate::world::spec::Spec;
use glam::{DVec2, IVec2, Vec3Swizzles};
use std::array::from_fn;

/// The channel of `Tile::relief` that holds a signed distance into a garden's plots: above `NO_PLOT` in a bed, and
/// below it on a path.
pub const PLOT: usize = 3;
pub const NO_PLOT: u8 = 128;
/// Beds and paths fade in over this many metres outside their edges.
pub const PLOT_MARGIN: f64 = 0.6;
/// The channel of `Tile::surface` that holds the share under tree crowns.
pub const CANOPY: usize = 2;
/// The channel of `Tile::tint` that holds the share of sand.
pub const SAND: usize = 3;
/// Channels of `Tile::floor`. Its lengths are shares of `TRAIL_RANGE` steps, beyond which no trail is known.
pub const TRAIL_DISTANCE: usize = 2;
pub const NEEDLES: usize = 3;
pub const TRAIL_RANGE: f64 = 2.5;

/// Fixed-point steps in a metre: of a height above `FLOOR`, of a depth above that of `DRY` ground, and of a plot.
pub const HEIGHT_STEPS: f64 = 1024.0;
pub const DEPTH_STEPS: f64 = 256.0;
pub const PLOT_STEPS: f64 = 64.0;

/// Banks are stony up to about this many metres over the water.
const BANK: f64 = 1.2;
/// Coarser tiles than this have vertices too far apart to show a trail.
const LAST_TRAIL_LEVEL: usize = 2;
/// Coarser tiles than this are too far off to show what litter is made of.
const LAST_LITTER_LEVEL: usize = 1;
/// Adding 2^52 to a small positive number rounds it into the low bits, which vectorises where `as` does not.
const ROUND: f64 = 4_503_599_627_370_496.0;

/// The share of the ground that is under tree crowns, from the tree noise. Where samples are too far apart to trace
/// single stands, it leans towards the average, as a mipmap would.
pub fn canopy(spec: &Spec, density: f64, biome: &BiomeBlend, height: f64, step: f64) -> f64 {
    let threshold = spec.growth.trees.grid.threshold;
    let sharpness = (12.0 / step).min(1.0);
    let width = mix(0.75, 0.2, sharpness);
    let wooded = smoothstep(threshold - width, threshold + width, density * sharpness + biome.trees);
    let limit = spec.altitude.tree_limit();
    let allowed = (height - spec.shore_level).min(3.0 * (limit - height) / (limit - spec.altitude.subalpine));
    wooded * allowed.clamp(0.0, 1.0)
}

/// The same, where the slope is known as rise over run. A mixed planting leaves floodplains open.
#[inline(always)]
pub fn canopy_on(spec: &Spec, density: f64, biome: &BiomeBlend, height: f64, slope: f64, step: f64) -> f64 {
    if !spec.growth.trees.mixed {
        return canopy(spec, density, biome, height, step);
    }
    let sharpness = (48.0 / step).min(1.0);
    let wooded = smoothstep(-0.1, 0.14, mixed_density(spec, density * sharpness, height, slope));
    let below_limit = (spec.altitude.tree_limit() - height) / spec.altitude.blend;
    wooded * (height - spec.shore_level - 0.5 * spec.beach).min(below_limit).clamp(0.0, 1.0)
}

#[inline(always)]
pub fn unorm8(shares: [f64; 4]) -> [u8; 4] {
    shares.map(|share| (share.clamp(0.0, 1.0) * 255.0 + ROUND).to_bits() as u8)
}

impl Tile {
    /// The share of the ground under tree crowns at a vertex.
    #[inline]
    pub fn canopy(&self, vertex: usize) -> f64 {
        f64::from(self.surface[vertex][CANOPY]) / 255.0
    }

    /// Whether a vertex is in or beside a lake or a river.
    #[inline]
    pub fn has_inland_water(&self, vertex: usize) -> bool {
        self.water[vertex][..2] != [0; 2]
    }

    /// The level of inland water at a vertex. Where there is none, it is well under the ground.
    #[inline]
    pub fn inland_level(&self, vertex: usize) -> f64 {
        let [low, high, ..] = self.water[vertex];
        self.height(vertex % SIDE, vertex / SIDE) + DRY.depth + f64::from(u16::from_le_bytes([low, high])) / DEPTH_STEPS
    }

    /// Samples the heights, and from them fills every texel and each patch's slope and water.
    pub fn build(&mut self, world: &World, level: usize, at: [i32; 2]) {
        self.sample_heights(world, level, at);
        self.water.fill(NO_WATER);
        self.patch_water = Default::default();
        let [west, north] = self.corner();
        for j in 0..SIDE {
            let row = Points::of((0..SIDE).map(|i| [west + i as f64 * step(level), north + j as f64 * step(level)]));
            let heights = row.map(|i| self.height(i, j));
            simd_dispatch(
                #[inline(always)]
                || self.pack_row(world, j, &row, &heights),
            );
            if world.terrain.traits.has_inland_water {
                self.pack_water(world, j, &row, &heights);
            }
        }
        self.steepest = from_fn(|j| from_fn(|i| self.steepest_in(i * PATCH, j * PATCH)));
        self.paint_litter(world);
        self.paint_trails(world);
    }

    #[inline(always)]
    fn pack_row(&mut self, world: &World, j: usize, row: &Points, heights: &Lane) {
        let spec = &world.spec;
        let step = step(self.level);
        let trees = world.tree_noise(row);
        let dirt = world.noises.dirt.simplex(row, spec.growth.dirt_scale, 0.0);
        let blends = world.terrain.biome_blends(row, heights);
        let shade = match &blends {
            Some(blends) => row.map(|i| canopy(spec, trees[i], &blends[i], heights[i], step)),
            None => row.map(|i| canopy(spec, trees[i], &BiomeBlend::PLAIN, heights[i], step)),
        };
        for (i, texel) in self.flora[j * SIDE..][..SIDE].iter_mut().enumerate() {
            let upland = || ((heights[i] - spec.altitude.subalpine) / spec.altitude.blend).clamp(0.0, 1.0);
            *texel = match &blends {
                Some(blends) => unorm8(blends[i].flora),
                None if spec.growth.upland_flora == [0.0; 4] => [0; 4],
                None => unorm8(spec.growth.upland_flora.map(|share| share * upland())),
            };
        }
        let [above, here, below] = [0, 1, 2].map(|n| &self.heights[(j + n) * APRON..][..APRON]);
        let steepest = spec.growth.trees.slope.unwrap_or(1e3);
        let texels = self.surface[j * SIDE..][..SIDE].iter_mut().zip(&mut self.relief[j * SIDE..]);
        for (i, (surface, relief)) in texels.enumerate() {
            let east = (here[i + 2] - here[i]) * (0.5 / step);
            let south = (below[i + 1] - above[i + 1]) * (0.5 / step);
            let slope_squared = east * east + south * south;
            let half_up = 0.5 / (1.0 + slope_squared).sqrt();
            let is_mixed = spec.growth.trees.mixed;
            let shade = if is_mixed {
                canopy_on(spec, trees[i], &BiomeBlend::PLAIN, heights[i], slope_squared.sqrt(), step)
            } else {
                shade[i]
            };
            let shade = shade * (3.0 * (steepest * steepest - slope_squared)).clamp(0.0, 1.0);
            let heather = f64::from(self.flora[j * SIDE + i][Flora::Heath as usize]) / 255.0;
            let mossy = smoothstep(0.0, 0.5, dirt[i] + if is_mixed { 0.6 } else { 0.0 });
            let moss = mix(heather, mossy, smoothstep(0.6, 0.9, shade));
            *surface = unorm8([0.5 - east * half_up, 0.5 - south * half_up, shade, moss]);
            let height = ((heights[i] - FLOOR) * HEIGHT_STEPS + ROUND).to_bits() as u32;
            *relief = (height | u32::from(NO_PLOT) << 24).to_le_bytes();
        }
        let tint =
            |biome: &BiomeBlend| unorm8([biome.tint[0] / 2.0, biome.tint[1] / 2.0, biome.tint[2] / 2.0, biome.sand]);
        let tints = &mut self.tint[j * SIDE..][..SIDE];
        match &blends {
            Some(blends) => tints.iter_mut().zip(blends).for_each(|(texel, biome)| *texel = tint(biome)),
            None => tints.fill(tint(&BiomeBlend::PLAIN)),
        }
    }

    /// The greatest rise over run in the patch with this first vertex, from its packed normals.
    fn steepest_in(&self, i: usize, j: usize) -> f32 {
        let texels = (j..=j + PATCH).flat_map(|row| &self.surface[row * SIDE + i..][..=PATCH]);
        let lean = texels.map(|&[x, z, ..]| (2 * i32::from(x) - 255).pow(2) + (2 * i32::from(z) - 255).pow(2)).max();
        let sine_squared = lean.unwrap_or(0) as f32 / (255.0 * 255.0);
        (sine_squared / (1.0 - sine_squared).max(1e-6)).sqrt()
    }

    fn pack_water(&mut self, world: &World, j: usize, row: &Points, heights: &Lane) {
        let step = step(self.level);
        let waters = world.waters(row, heights, Resolution::for_step(step), step);
        for (i, &InlandWater { depth, flow }) in waters[..SIDE].iter().enumerate() {
            let vertex = j * SIDE + i;
            if depth == DRY.depth {
                continue;
            }
            let [low, high] = (((depth - DRY.depth) * DEPTH_STEPS) as u16).to_le_bytes();
            let [east, south] = flow.map(|speed| (128.5 + 127.0 * speed / MAX_FLOW_SPEED) as u8);
            self.water[vertex] = [low, high, east, south];
            let shade = &mut self.surface[vertex][CANOPY];
            *shade = (f64::from(*shade) * smoothstep(0.0, -BANK, depth)) as u8;
            if depth <= -BANK {
                continue;
            }
            let is_still = depth > 0.0 && flow == DRY.flow;
            let level = (heights[i] + depth) as f32;
            let found = if is_still { PatchWater::Still { level } } else { PatchWater::Shore };
            // A vertex may geomorph onto its neighbours' water, so it counts for their patches too.
            let patches = |at: usize| at.saturating_sub(2) / PATCH..=((at + 1) / PATCH).min(PATCHES - 1);
            for row in patches(j) {
                for water in &mut self.patch_water[row][patches(i)] {
                    if !matches!(water, PatchWater::Still { .. }) {
                        *water = found;
                    }
                }
            }
        }
    }

    /// Stands are far wider than a tile, so the share of needles is interpolated between its corners.
    fn paint_litter(&mut self, world: &World) {
        let [west, north] = self.corner();
        let side = QUADS as f64 * step(self.level);
        let corners =
            Points::of([[west, north], [west + side, north], [west, north + side], [west + side, north + side]]);
        let shares = if self.level <= LAST_LITTER_LEVEL { conifer_shares(world, &corners) } else { [0.5; _] };
        for (j, row) in self.floor.chunks_mut(SIDE).enumerate() {
            let [left, right] = [0, 1].map(|n| mix(shares[n], shares[n + 2], j as f64 / QUADS as f64));
            for (i, texel) in row.iter_mut().enumerate() {
                *texel = unorm8([0.5, 0.5, 1.0, mix(left, right, i as f64 / QUADS as f64)]);
            }
        }
    }

    /// Paints trails as a vector distance field, which keeps a line that is narrower than a quad.
    fn paint_trails(&mut self, world: &World) {
        if self.level > LAST_TRAIL_LEVEL {
            return;
        }
        let step = step(self.level);
        let corner = DVec2::from(self.corner());
        let half_side = QUADS as f64 * step / 2.0;
        let range = TRAIL_RANGE * step;
        world.terrain.each_segment(corner + half_side, 1.42 * half_side + range, |segment| {
            if segment.tread != Tread::Earth {
                return;
            }
            let [from, to] = [segment.from.xz(), segment.to.xz()];
            let low = ((from.min(to) - range - corner) / step).ceil().as_ivec2().max(IVec2::ZERO);
            let high = ((from.max(to) + range - corner) / step).as_ivec2().min(IVec2::splat(QUADS as i32));
            for (i, j) in (low.y..=high.y).flat_map(|j| (low.x..=high.x).map(move |i| (i, j))) {
                let at = corner + DVec2::new(i.into(), j.into()) * step;
                let way = (segment.nearest(at).xz() - at) / range;
                let texel = &mut self.floor[j as usize * SIDE + i as usize];
                let painted = unorm8([0.5 + 0.5 * way.x, 0.5 + 0.5 * way.y, way.length(), 0.0]);
                if painted[TRAIL_DISTANCE] < texel[TRAIL_DISTANCE] {
                    texel[..NEEDLES].copy_from_slice(&painted[..NEEDLES]);
                }
            }
        });
    }
}
