//! A square of the world, sampled on a grid as it looks from above. Maps and exports are made from it.

use super::spec::Color;
use super::{World, probe};
use crate::math::{on_triangles, sort_by_key};
use crate::terrain::{BLOCK, BiomeBlend, Points, Resolution, chunk_of};
use glam::{DVec2, DVec3, IVec2};

/// Samples include both edges. Row 0 is north and column 0 west.
#[derive(Clone, Copy)]
pub struct Region {
    pub center: [f64; 2],
    pub extent: f64,
    pub size: usize,
    pub resolution: Resolution,
}

/// One sample as it looks from above.
pub struct SurfaceSample {
    pub height: f64,
    pub normal: DVec3,
    pub color: Color,
    /// The share under tree crowns.
    pub canopy: f64,
    /// Metres of water over it, or less than 0.
    pub depth: f64,
}

impl Region {
    pub fn step(&self) -> f64 {
        self.extent / (self.size - 1) as f64
    }

    pub fn point(&self, column: usize, row: usize) -> [f64; 2] {
        self.point_at([column as f64, row as f64])
    }

    fn point_at(&self, place: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|axis| self.center[axis] + self.extent * (place[axis] / (self.size - 1) as f64 - 0.5))
    }

    /// The height at a point of the triangles that join the samples.
    pub fn surface(&self, heights: &[f64], x: f64, z: f64) -> f64 {
        let last = (self.size - 1) as f64;
        let [across, down] = [x - self.center[0], z - self.center[1]].map(|off| (off / self.extent + 0.5) * last);
        let [column, row] = [across, down].map(|at| at.floor().clamp(0.0, last - 1.0));
        let corners =
            [0, 1, self.size, self.size + 1].map(|on| heights[row as usize * self.size + column as usize + on]);
        on_triangles(corners, across - column, down - row)
    }

    pub fn holds(&self, x: f64, z: f64) -> bool {
        (x - self.center[0]).abs().max((z - self.center[1]).abs()) <= self.extent / 2.0
    }

    /// The chunks whose things may stand in the region.
    pub fn chunks(&self) -> impl Iterator<Item = [i32; 2]> + use<> {
        let radius = self.extent / 2.0 + 4.0;
        let [low, high] = [-radius, radius].map(|side| chunk_of(self.center[0] + side, self.center[1] + side));
        (low[1]..=high[1]).flat_map(move |j| (low[0]..=high[0]).map(move |i| [i, j]))
    }

    /// The districts under it, from north to south.
    pub fn districts(&self, world: &World) -> Vec<IVec2> {
        let mut districts = Vec::new();
        let bounds = [-0.5, 0.5].map(|side| DVec2::from(self.center) + side * self.extent);
        world.terrain.each_district(bounds, |district| districts.push(district));
        sort_by_key(&mut districts, |district| [district.y.into(), district.x.into(), 0]);
        districts.dedup();
        districts
    }

    /// The heights along a row, from a column before the first if there is an `apron`.
    pub fn row(&self, world: &World, row: f64, apron: usize) -> impl Iterator<Item = f64> {
        let points = (0..self.size + 2 * apron).map(move |i| self.point_at([i as f64 - apron as f64, row]));
        Points::sample(points, |block| world.heights(block, self.resolution))
    }
}

/// Goes down a region a row at a time. It keeps the heights of three rows, which give the normals.
#[derive(Default)]
pub struct RowSampler([Vec<f64>; 3]);

impl RowSampler {
    /// Calls `paint` with each sample of a row, from west to east. Rows must be taken in order, from 0.
    pub fn sample(&mut self, world: &World, region: &Region, row: usize, mut paint: impl FnMut(SurfaceSample)) {
        // Samples past the edge are taken too, so that neighbouring regions have the same normals where they meet.
        for ahead in if row == 0 { -1..2 } else { 1..2 } {
            self.0.rotate_left(1);
            self.0[2].clear();
            self.0[2].extend(region.row(world, row as f64 + f64::from(ahead), 1));
        }
        let [north, here, south] = &self.0;
        let spec = &world.spec;
        let step = region.step();
        let water_step = step.min(world.terrain.traits.widest_water_step);
        for (block, points) in Points::blocks((0..region.size).map(|i| region.point(i, row))).enumerate() {
            let heights = points.map(|n| here[block * BLOCK + n + 1]);
            let trees = world.tree_noise(&points);
            let blends = world.terrain.biome_blends(&points, &heights);
            let waters = world.waters(&points, &heights, region.resolution, water_step);
            for n in 0..points.len {
                let at = block * BLOCK + n + 1;
                let height = heights[n];
                let biome = blends.as_ref().map_or(&BiomeBlend::PLAIN, |blends| &blends[n]);
                let normal = DVec3::new(here[at - 1] - here[at + 1], 2.0 * step, north[at] - south[at]).normalize();
                let ground = DVec3::new(points.x[n], height, points.z[n]);
                let canopy = probe::canopy(world, ground, normal, trees[n], biome, step);
                let depth = waters[n].depth.max(spec.water_level - height);
                let color = spec.ground_color(height, normal.y, biome.tint, biome.sand);
                paint(SurfaceSample { height, normal, color, canopy, depth });
            }
        }
    }
}
