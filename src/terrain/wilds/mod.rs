//! The wilds: an endless land that water has shaped.
//!
//! Noise is endless but has no drainage, and erosion has drainage but needs a finite map. Here the main valleys are a
//! pure function of position (`lattice`, `network`). They cut the land into massifs, and each of those is eroded by
//! itself (`uplift`, `brooks`), given trails (`trailblazer`), kept in a pool (`pool`) and sampled by spline (`massif`).
//! docs/worlds.md has a diagram.

mod brooks;
pub mod lattice;
pub mod massif;
pub mod network;
mod pool;
mod trailblazer;
mod uplift;
pub mod valleys;

use super::biomes::Geography;
use super::noise::{BLOCK, Lane, Points};
use super::space::Resolution;
use super::trails::{HALF_WIDTH, Trails};
use super::water::cascades::{Brooks, Cascade};
use super::water::channels::Waterfall;
use super::water::{DRY, InlandWater};
use crate::formats::reader::Object;
use crate::math::{mix, smoothstep};
use glam::{DVec2, IVec2, Vec3Swizzles};
use massif::{FineRelief, Massif};
use network::Network;
use pool::MassifPool;
use std::sync::{Mutex, MutexGuard, PoisonError};

pub struct Wilds {
    pub network: Network,
    pool: Mutex<MassifPool>,
}

fn point(points: &Points, i: usize) -> DVec2 {
    DVec2::new(points.x[i], points.z[i])
}

impl Wilds {
    pub fn read(o: &Object, geography: &Geography) -> Self {
        let network = Network::read(o, geography.seed, geography.water_level);
        Self { pool: MassifPool::new(&network, geography.altitude.treeline).into(), network }
    }

    pub(super) fn pool(&self) -> MutexGuard<'_, MassifPool> {
        self.pool.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// How many massifs have been built in full.
    #[cfg(feature = "internals")]
    pub fn built(&self) -> u64 {
        self.pool().built
    }

    /// Calls `each` with the index of every point of the lattice's plane, and the massif that owns it.
    fn with_massifs(&self, warped: &Points, resolution: Resolution, mut each: impl FnMut(usize, &Massif)) {
        let network = &self.network;
        let mut pool = self.pool();
        let mut i = 0;
        while i < warped.len {
            let at = point(warped, i);
            let location = pool.outlines.locate(&network.lattice, at);
            let is_across = pool.get(network, location.cell, resolution).is_across_river(at, location);
            let owner = if is_across { lattice::neighbour(location.cell, location.side) } else { location.cell };
            let massif = pool.get(network, owner, resolution);
            // The points that follow have the same owner for as long as they are nearer to this one than any river is.
            let clearance = (location.distance - network::MEANDER - 1.0).max(0.0);
            let is_near = |&next: &usize| point(warped, next).distance_squared(at) < clearance * clearance;
            let end = i + 1 + (i + 1..warped.len).take_while(is_near).count();
            (i..end).for_each(|i| each(i, massif));
            i = end;
        }
    }

    /// Lends out the whole massif of a cell.
    #[cfg(feature = "internals")]
    pub fn with_massif<T>(&self, cell: IVec2, read: impl FnOnce(&Massif) -> T) -> T {
        read(self.pool().get(&self.network, cell, Resolution::Full))
    }

    /// Calls `each` with the cell and trails of every massif that may come within `radius` metres of a point.
    pub fn each_trails_near(&self, at: DVec2, radius: f64, mut each: impl FnMut(IVec2, &Trails)) {
        let network = &self.network;
        let at = network.lattice.warp_one(at);
        // The warp stretches nothing by more than this.
        let warped_radius = network::MEANDER + 10.0 + 1.7 * radius;
        let mut pool = self.pool();
        let cell = pool.outlines.locate(&network.lattice, at).cell;
        let massif = pool.get(network, cell, Resolution::Full);
        let sides = massif.outline.sides;
        each(cell, &massif.trails);
        for side in (0..6).filter(|&side| sides[side].distance_squared(at) < warped_radius * warped_radius) {
            let beyond = lattice::neighbour(cell, side);
            each(beyond, &pool.get(network, beyond, Resolution::Full).trails);
        }
    }

    pub fn keep_more(&self) {
        self.pool().grows = true;
    }

    /// The cells that may own any of a rectangle, each perhaps many times.
    pub fn cells_under(&self, low: DVec2, high: DVec2) -> impl Iterator<Item = IVec2> {
        /// Metres between probes, and past the edge.
        const GAP: f64 = 300.0;
        let probes = ((high - low) / GAP).ceil().as_ivec2() + 1;
        let row = move |j| (-1..=probes.x).map(move |i| (low + IVec2::new(i, j).as_dvec2() * GAP).into());
        Points::sample((-1..=probes.y).flat_map(row), |block| self.cells(block))
    }

    /// Calls `each` with the waterfalls of the massifs that have been built.
    pub fn each_waterfall(&self, each: impl FnMut(&Waterfall)) {
        self.pool().resident().flat_map(|massif| &massif.waterfalls).for_each(each);
    }

    /// The same for their cascades within about `radius` metres of a point.
    pub fn each_cascade(&self, at: DVec2, radius: f64, each: &mut impl FnMut(Cascade)) {
        let lattice = &self.network.lattice;
        for massif @ Massif { brooks, waterfalls, trails, corner, .. } in self.pool().resident() {
            let is_clear = |[from, to]: [DVec2; 2], radius: f64| {
                let needed = radius + 2.0 * HALF_WIDTH;
                [0.0, 0.33, 0.67, 1.0].into_iter().all(|share| trails.room(from.lerp(to, share), needed) == needed)
            };
            let to_world = &|at| lattice.unwarp(at + *corner);
            let brooks = Brooks { channels: brooks, waterfalls, to_world, is_clear: &is_clear };
            brooks.each_cascade(lattice.warp_one(at) - *corner, radius, &mut |step| {
                // A brook's last reach may run out over a lake.
                let head = lattice.warp_one(step.head.xz());
                let level = massif.lake_bed(&self.network, head).level;
                if level == f64::MIN || level < massif.uncut(&self.network, head, FineRelief::default()).height {
                    each(step);
                }
            });
        }
    }

    pub fn heights(&self, points: &Points, resolution: Resolution) -> Lane {
        let warped = self.network.lattice.warp(points);
        if resolution == Resolution::Sketch {
            return self.sketch(&warped);
        }
        let is_full = resolution == Resolution::Full;
        let fine = if is_full { FineRelief::of(&self.network, points) } else { [FineRelief::default(); BLOCK] };
        let mut heights = [0.0; BLOCK];
        self.with_massifs(&warped, resolution, |i, massif| {
            heights[i] = massif.height(&self.network, point(points, i), point(&warped, i), fine[i])
        });
        heights
    }

    fn sketch(&self, warped: &Points) -> Lane {
        let network = &self.network;
        let base_levels = network.base_levels(warped);
        let ruggedness = network.ruggedness(warped);
        let mut pool = self.pool();
        warped.map(|i| {
            let base = base_levels[i];
            let relief = ruggedness[i] * network.ashore(base);
            let inset = pool.outlines.locate(&network.lattice, point(warped, i)).distance;
            let inland = mix(0.15, 1.0, smoothstep(-400.0, 2200.0, inset));
            base + inland * mix(70.0, 1000.0, relief * relief) * network.mountains
        })
    }

    /// The lakes and rivers over ground of some heights, as samples a `step` apart show them.
    pub fn waters(&self, points: &Points, heights: &Lane, resolution: Resolution, step: f64) -> [InlandWater; BLOCK] {
        let mut waters = [DRY; BLOCK];
        if resolution == Resolution::Sketch {
            return waters;
        }
        let lattice = &self.network.lattice;
        let warped = lattice.warp(points);
        self.with_massifs(&warped, resolution, |i, massif| {
            let mut water = massif.water(&self.network, point(&warped, i), heights[i], step);
            if water.flow != DRY.flow {
                water.flow = lattice.unwarp_flow(point(points, i), water.flow.into()).into();
            }
            waters[i] = water;
        });
        waters
    }

    /// The cell of each point. Asking in their order builds each massif once.
    pub fn cells(&self, points: &Points) -> [IVec2; BLOCK] {
        let warped = self.network.lattice.warp(points);
        let mut pool = self.pool();
        let mut cell = |at| pool.outlines.locate(&self.network.lattice, at).cell;
        std::array::from_fn(|i| if i < points.len { cell(point(&warped, i)) } else { IVec2::ZERO })
    }

    /// Builds the massifs under a square while the budget lasts, and returns whether all are there.
    pub fn prepare(&self, corner: DVec2, side: f64, resolution: Resolution, budget: &mut i32) -> bool {
        /// The square is probed on a grid, and this many metres past its edge, so that no corner of a massif is missed.
        const MARGIN: f64 = 330.0;
        if resolution == Resolution::Sketch {
            return true;
        }
        let side = side + 2.0 * MARGIN;
        let gaps = (side / if resolution == Resolution::Full { MARGIN } else { 3.0 * MARGIN }).ceil();
        let probe = |i: usize, j: usize| (corner - MARGIN + DVec2::new(i as f64, j as f64) * side / gaps).into();
        Points::grid(gaps as usize + 1, probe).all(|probes| {
            let cells = self.cells(&probes);
            let mut pool = self.pool();
            cells[..probes.len].iter().all(|&cell| pool.prepare(&self.network, cell, resolution, budget))
        })
    }
}
