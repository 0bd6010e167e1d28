//! The `erode` pass: fluvial erosion by the stream power law, and thermal erosion down to the angle of repose.
//!
//! Streams cut in proportion to slope and to the square root of the area that they drain. That is solved implicitly
//! from the sea upstream, as in the Fastscape algorithm
//! (<https://pythonhosted.org/landlab/landlab.components.stream_power.html>).
//!
//! Ours runs from a coarse copy of the map to the full one, so that the great valleys come first and each finer grid
//! adds their branches. It uses only arithmetic and `sqrt`, so every platform gives the same bits.

use crate::formats::grid::Grid;
use crate::formats::reader::Object;
use crate::math::hash;
use crate::progress::report;
use crate::terrain::drainage::Drainage;
use crate::terrain::noise::{Noise, Points};

/// Steps on the full grid, on that of half its size, and so on. None is coarser than this many cells a side.
const STEPS: [usize; 8] = [2, 6, 10, 14, 18, 18, 18, 18];
const COARSEST: usize = 48;
/// The erodibility, and the uplift back towards the uneroded land, summed over all the steps of one grid.
const ERODIBILITY: f32 = 0.3;
const UPLIFT: f32 = 1.0;
/// In one grid's steps, a hollow may silt up by this share of a cell's side. Deeper basins stay.
const SILT: f32 = 0.3;

pub struct Erosion {
    strength: f32,
    /// The angle of repose, as rise over run.
    rest: f32,
}

impl Default for Erosion {
    fn default() -> Self {
        Self { strength: 1.0, rest: 0.9 }
    }
}

impl Erosion {
    pub fn read(o: &Object) -> Self {
        let Self { strength, rest } = Self::default();
        let number = |key, low, high, usual: f32| o.number_or(key, low, high, usual.into()) as f32;
        Self { strength: number("strength", 0.0, 10.0, strength), rest: number("rest", 0.1, 10.0, rest) }
    }

    /// `side` is that of a cell in metres. The highest summit keeps its height.
    pub async fn run(&self, grid: &mut Grid, side: f64, sea: f64, seed: u32) {
        let top = grid.range()[1];
        let span = grid.span();
        let mut copies = vec![std::mem::replace(grid, Grid::new([0, 0]))];
        while let Some(fine) =
            copies.last().filter(|fine| copies.len() < STEPS.len() && fine.width.min(fine.depth) >= 2 * COARSEST)
        {
            copies.push(fine.clone().resampled([fine.width, fine.depth].map(|side| side / 2 + 1)));
        }
        let mut drainage = Drainage::default();
        let mut worn = None::<Grid>;
        while let Some(mut land) = copies.pop() {
            let steps = STEPS[copies.len()];
            let side = (side * span / land.span()) as f32;
            let before = land.clone();
            if let Some(worn) = worn {
                add_bent(&mut land, &worn, &Noise::new(hash(seed, copies.len() as i32, 2)));
            }
            roughen(&mut land, sea as f32, seed);
            let target = land.clone();
            for step in 0..steps {
                let stage = if copies.is_empty() { [step + 2, steps + 3] } else { [0, 3] };
                drainage.route(&land, sea as f32, hash(seed, step as i32, 1), stage).await;
                self.incise(&mut land, &target, &drainage, side, sea as f32, steps);
                if step + 2 == steps && !copies.is_empty() {
                    level_floors(&mut land, &drainage, side);
                }
                slump(&mut land, self.rest * side);
                report("Raining", stage[0] + usize::from(copies.is_empty()), stage[1]).await;
            }
            *grid = land.clone();
            land.cells.iter_mut().zip(before.cells).for_each(|(cell, before)| *cell -= before);
            worn = Some(land);
        }
        for _ in 0..3 {
            slump(grid, self.rest * side as f32);
        }
        // Last, with nothing more cut, silt settles in the hollows that are left.
        drainage.route(grid, sea as f32, seed, [STEPS[0] + 2, STEPS[0] + 3]).await;
        Self { strength: 0.0, ..*self }.incise(grid, &grid.clone(), &drainage, side as f32, sea as f32, 1);
        let regain = ((top - sea) / (grid.range()[1] - sea).max(1e-6)).clamp(1.0, 1.5);
        grid.apply(|height| if height > sea { sea + (height - sea) * regain } else { height });
    }

    /// One of so many `steps` of the stream power law. It is implicit: each cell moves towards its receiver's new
    /// height, which is stable however hard it cuts.
    pub fn incise(&self, land: &mut Grid, target: &Grid, drainage: &Drainage, side: f32, sea: f32, steps: usize) {
        let [erodibility, uplift, silt] =
            [ERODIBILITY * self.strength, UPLIFT, SILT * side].map(|total| total / steps as f32);
        // The water's surface, which in a basin is above the land.
        let mut surface = vec![0.0; land.cells.len()];
        for [cell, receiver] in drainage.order.iter().map(|pair| pair.map(|index| index as usize)) {
            let height = &mut land.cells[cell];
            let base = if cell == receiver { height.max(sea) } else { surface[receiver] + 0.002 * side };
            if cell != receiver {
                let risen = *height + uplift * (target.cells[cell] - *height).max(0.0);
                let straight = if [1, land.width].contains(&cell.abs_diff(receiver)) { 1.0 } else { 0.707 };
                let pull = erodibility * straight * drainage.area[cell].sqrt();
                *height = if risen > base { (risen + pull * base) / (1.0 + pull) } else { base.min(risen + silt) };
            }
            surface[cell] = height.max(base);
        }
    }
}

/// Adds the erosion of a coarser grid, domain-warped a little so that its valleys leave that grid's lines.
fn add_bent(land: &mut Grid, worn: &Grid, noise: &Noise) {
    let scale = [(worn.width - 1) as f64 / (land.width - 1) as f64, (worn.depth - 1) as f64 / (land.depth - 1) as f64];
    let width = land.width;
    let places = (0..land.cells.len()).map(|at| [(at % width) as f64 * scale[0], (at / width) as f64 * scale[1]]);
    let changes = Points::sample(places, |p| {
        let p = p.moved(&noise.simplex(p, 0.09, 0.0), &noise.simplex(p, 0.09, 40.0), 1.1);
        p.map(|i| worn.sample(p.x[i], p.z[i]))
    });
    land.cells.iter_mut().zip(changes).for_each(|(cell, change)| *cell += change as f32);
}

/// Makes floodplains: a gentle river planes off the ground that stands only a little above it.
fn level_floors(land: &mut Grid, drainage: &Drainage, side: f32) {
    /// A stream that drains this many cells is a river.
    const RIVER: f32 = 120.0;
    // For each cell: the height of the river that it drains to, and how far above that it is planed.
    let mut rivers = vec![[0.0; 2]; land.cells.len()];
    for [cell, receiver] in drainage.order.iter().map(|pair| pair.map(|index| index as usize)) {
        let height = land.cells[cell];
        let [river, floodplain] = rivers[receiver];
        rivers[cell] = [river, floodplain];
        if cell == receiver || drainage.area[cell] > RIVER {
            let gentle = (1.0 - (height - river).abs() / side / 0.16).max(0.0);
            let wanted = 0.6 * side * gentle * (drainage.area[cell] / RIVER).sqrt().sqrt().min(3.0);
            rivers[cell] = [height, 0.7 * floodplain + 0.3 * wanted];
        } else if (0.0..floodplain).contains(&(height - river)) {
            let share = (height - river) / floodplain;
            land.cells[cell] = river + floodplain * share * (0.15 + 0.85 * share * share);
        }
    }
}

/// Gives slopes the small flaws that gullies start from. Level ground stays level.
fn roughen(land: &mut Grid, sea: f32, seed: u32) {
    let smooth = land.cells.clone();
    let width = land.width;
    for at in (width..smooth.len() - width).filter(|&at| smooth[at] > sea) {
        let on_edge = at % width == 0 || (at + 1) % width == 0;
        if !on_edge {
            let [east, south] = [1, width].map(|step| smooth[at + step] - smooth[at - step]);
            let flaw = (hash(seed, at as i32, width as i32) >> 16) as f32 / 65536.0 - 0.5;
            land.cells[at] += 0.3 * flaw * (east * east + south * south).sqrt();
        }
    }
}

/// Thermal erosion. Rock slides from wherever the land falls more than `steepest` metres in a cell, and gathers below
/// as scree. A little creeps from everywhere. The slope is the gradient's length, so no axis is favoured.
fn slump(land: &mut Grid, steepest: f32) {
    let before = land.cells.clone();
    let width = land.width;
    let mut loose = vec![0.0_f32; before.len()];
    for at in width..before.len() - width {
        let fall = |step: usize| (before[at] - before[at - step].min(before[at + step])).max(0.0);
        let east = fall(1);
        let south = fall(width);
        loose[at] = 0.015 + 0.2 * (1.0 - steepest / (east * east + south * south + 1e-12).sqrt()).max(0.0);
    }
    for start in (1..land.depth - 1).map(|row| row * width) {
        for at in start + 1..start + width - 1 {
            let gain = |other: usize| {
                (before[other] - before[at]) * if before[other] > before[at] { loose[other] } else { loose[at] }
            };
            land.cells[at] += gain(at - 1) + gain(at + 1) + gain(at - width) + gain(at + width);
        }
    }
}
