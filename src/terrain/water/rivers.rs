//! The rivers and lakes of a finite map, by flow accumulation. Where a cell drains enough land, a reach (a straight
//! piece of river) joins it to the next cell downstream.
//!
//! Reaches are kept as lines and not as cells. They are smoothed, made to meander, and carve their own channels, so a
//! brook is as narrow on a coarse map as on a fine one. Positions are metres from the map's north-west corner.

use super::channels::{BANKS, Channels, Reach};
use super::lakes::{self, Lake, NO_LAKE};
use super::{DRY, InlandWater};
use crate::formats::grid::Grid;
use crate::math::{mix, sort_by_key};
use crate::progress::report;
use crate::terrain::drainage::Drainage;
use crate::terrain::noise::Noise;
use glam::{DVec2, Vec2, Vec3, Vec3Swizzles};

/// In metres: half the width of a brook at its spring, and of the greatest river.
const HALF_WIDTHS: [f32; 2] = [0.9, 14.0];
/// A river's surface lies this many metres below the land.
const SUNK: f32 = 0.35;
/// A basin that is shallower than this many metres, or has fewer cells than this, is silted up.
const MIN_LAKE_DEPTH: f32 = 1.0;
const MIN_LAKE_CELLS: usize = 24;
/// In metres.
const LONGEST_REACH: f32 = 12.0;

pub struct Rivers {
    pub channels: Channels,
    /// Each cell's lake level.
    pub levels: Vec<f32>,
    width: usize,
    step: DVec2,
}

impl Rivers {
    /// A brook begins where `catchment` square metres drain. Small hollows of the `land` are filled in.
    pub async fn trace(land: &mut Grid, step: [f64; 2], sea: f32, catchment: f64, seed: u32) -> Self {
        let mut drainage = Drainage::default();
        let mut filled = Vec::new();
        drainage.route(land, sea, seed, [0, 2]).await;
        lakes::fill(land, &drainage, &mut filled);
        let mut levels = vec![NO_LAKE; filled.len()];
        let is_lake = |lowest, spill, cells| {
            (spill > sea && spill - lowest > MIN_LAKE_DEPTH && cells >= MIN_LAKE_CELLS).then_some(spill)
        };
        lakes::find(land, &mut filled.clone(), &mut Vec::new(), &mut levels, is_lake);
        for (at, height) in land.cells.iter_mut().enumerate().filter(|&(at, _)| levels[at] == NO_LAKE) {
            *height = filled[at];
        }
        report("Finding the rivers", 1, 2).await;
        let least = (catchment / (step[0] * step[1])).max(12.0) as f32;
        let step = DVec2::from(step);
        let square = (2.0 * step.max_element()).max(20.0);
        let squares = [(land.width, step.x), (land.depth, step.y)]
            .map(|(cells, step)| (cells as f64 * step / square) as usize + 1);
        let mut rivers = Self { channels: Channels::default(), levels, width: land.width, step };
        rivers.channels.reaches = reaches(&rivers, land, &drainage, sea, least, &Noise::new(seed));
        rivers.channels.index(square, squares);
        rivers
    }

    pub fn lake(&self, at: DVec2) -> Option<Lake> {
        lakes::level_at(&self.levels, self.width, (at / self.step).to_array())
    }

    /// The ground's height with the channel cut into it. Banks are never built out into `still` water.
    pub fn carve(&self, at: DVec2, height: f64, still: f64) -> f64 {
        self.channels.nearest(at).map_or(height, |channel| channel.carve(height, still))
    }

    /// The water over ground of some height, as samples a `step` apart show it.
    pub fn water(&self, at: DVec2, height: f64, step: f64) -> InlandWater {
        let river = self.channels.nearest(at).map_or(DRY, |channel| channel.water(height, step, BANKS));
        let lake = lakes::water(self.lake(at), height);
        if lake.depth > 0.0 && lake.depth > river.depth - 0.02 { lake } else { river.deeper(lake) }
    }

    /// Viewpoints on the banks of lively rivers no higher than `top`, the best and nearest to `near` first. Each is a
    /// position and a direction to look in, upstream and a little across.
    pub fn banks(&self, near: DVec2, top: f32) -> impl Iterator<Item = [DVec2; 2]> {
        let cost = |reach: &Reach| {
            let slope = (reach.from.y - reach.to.y) / reach.from.xz().distance(reach.to.xz()).max(0.01);
            let too_high = if reach.from.y > top { 9.0 } else { 0.0 };
            let flaws = (slope - 0.05).abs() * 8.0 + (2.5 - reach.half_width).max(0.0) + too_high;
            (reach.from.xz().distance(near.as_vec2()) + 900.0 * flaws) as u32
        };
        let mut ranked: Vec<_> = self.channels.reaches.iter().collect();
        sort_by_key(&mut ranked, |reach| [cost(reach).into(), 0, 0]);
        ranked.into_iter().flat_map(|&Reach { from, to, half_width }| {
            let upstream = (from - to).xz().as_dvec2().normalize_or(DVec2::X);
            let aside = |side: f64| upstream.perp() * side;
            [1.0, -1.0].map(|side| {
                [from.xz().as_dvec2() + aside(side * f64::from(half_width + 2.2)), upstream - aside(side * 0.45)]
            })
        })
    }
}

/// A cell of a river. The links are indices of other nodes, and point at the node itself where there is none.
#[derive(Clone, Copy)]
struct RiverNode {
    cell: usize,
    position: Vec3,
    downstream: usize,
    /// The tributary that drains the most land.
    upstream: usize,
}

/// Joins each cell that drains at `least` so many others to its receiver, but for those within lakes and the sea.
fn reaches(rivers: &Rivers, land: &Grid, drainage: &Drainage, sea: f32, least: f32, noise: &Noise) -> Vec<Reach> {
    let Rivers { levels, step, .. } = rivers;
    // Downstream first.
    let mut nodes: Vec<RiverNode> = Vec::new();
    let mut node_of = vec![0_u32; land.cells.len()];
    for [cell, receiver] in drainage.order.iter().map(|pair| pair.map(|index| index as usize)) {
        if drainage.area[cell] >= least {
            let own = nodes.len();
            node_of[cell] = own as u32;
            let downstream = node_of[receiver] as usize;
            let base = nodes.get(downstream).map_or(sea, |node| node.position.y);
            let level = if levels[cell] == NO_LAKE { land.cells[cell] - SUNK } else { levels[cell] };
            let at = Vec2::new((cell % land.width) as f32, (cell / land.width) as f32) * step.as_vec2();
            nodes.push(RiverNode { cell, position: Vec3::new(at.x, level.max(base), at.y), downstream, upstream: own });
            let main_stem = nodes[downstream].upstream;
            if main_stem == downstream || drainage.area[cell] > drainage.area[nodes[main_stem].cell] {
                nodes[downstream].upstream = own;
            }
        }
    }
    let is_still = |cell: usize| levels[cell] != NO_LAKE || land.cells[cell] < sea;
    // Laplacian smoothing takes the grid's corners out of each course.
    for _ in 0..3 {
        for own in 0..nodes.len() {
            let RiverNode { cell, position, downstream, upstream } = nodes[own];
            if !is_still(cell) && downstream != own && upstream != own {
                let neighbours = nodes[downstream].position + nodes[upstream].position;
                nodes[own].position = (neighbours / 4.0 + position / 2.0).with_y(position.y);
            }
        }
    }
    // One domain warp moves every point, so meandering rivers never come apart or cross.
    let meander = |at: Vec3| {
        let [x, z] = [at.x, at.z].map(|v| f64::from(v) / 46.0);
        at + Vec3::new(noise.simplex_at(x, z) as f32, 0.0, noise.simplex_at(x + 50.0, z) as f32) * 4.0
    };
    let mut reaches = Vec::new();
    for &RiverNode { cell, position: from, downstream, .. } in &nodes {
        let RiverNode { cell: receiver, position: to, .. } = nodes[downstream];
        if receiver != cell && !(is_still(cell) && is_still(receiver) && from.y == to.y) {
            let half_width = (HALF_WIDTHS[0] * libm::powf(drainage.area[cell] / least, 0.42)).min(HALF_WIDTHS[1]);
            let pieces = (from.xz().distance(to.xz()) / LONGEST_REACH).ceil().clamp(1.0, 8.0);
            let end = |n: u32| {
                let level = mix(from.y.into(), to.y.into(), f64::from(n) / f64::from(pieces));
                meander(from.lerp(to, n as f32 / pieces).with_y(level as f32))
            };
            reaches.extend((0..pieces as u32).map(|n| Reach { from: end(n), to: end(n + 1), half_width }));
        }
    }
    reaches
}
