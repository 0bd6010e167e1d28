//! Erodes a massif to the steady state of the stream power law, where uplift and erosion balance. A stream's slope is
//! then its rock's steepness over the square root of its catchment, so heights follow from the drainage alone. See
//! Cordonnier and others, "Large Scale Terrain Generation from Tectonic Uplift and Fluvial Erosion" (2016).
//!
//! Routing and solving take turns until the divides settle, on grids from coarse to fine. The valleys round the massif
//! are held at their known levels. Ours shapes the law by place and height, which gives floodplains, hanging valleys,
//! cliffs and cirques. `terrain/map/erosion.rs` instead wears down a map that already has its shape.

use super::massif::{self, Massif, STEPS};
use super::network::{FREEBOARD, Network};
use crate::math::{hash, max, min, mix, ramp, smoothstep};
use crate::terrain::drainage::{neighbours, refill};
use crate::terrain::noise::{BLOCK, Points, simd_dispatch};
use std::f32::consts::SQRT_2;
use std::ops::Range;

/// In square metres: the catchment at which a hillside becomes a stream.
const HILLSIDE: f32 = 30_000.0;
/// Rise over run: of a floodplain, and of the steepest face between two samples.
const FLOODPLAIN: f32 = 0.012;
const SHEER: f32 = 1.7;
/// Between these heights over the sea, hillsides steepen into crags and streams flatten into the floors of cirques.
const GLACIATED: [f32; 2] = [720.0, 1050.0];
/// Metres of height from one band of hard rock to the next.
const STRATA: f32 = 190.0;
/// Valleys shape the ground this many metres out.
const VALLEY_RADIUS: f64 = 800.0;
const SHOULDER: f64 = 190.0;

/// The state of one massif's erosion: a struct-of-arrays over the grid's samples.
pub struct Uplift {
    /// The least height, and the height itself where it is held.
    base: Vec<f32>,
    /// The slope of a stream whose catchment is `HILLSIDE`.
    steepness: Vec<f32>,
    /// The steepest that a wooded hillside stands.
    repose: Vec<f32>,
    /// A slope that is added whatever the catchment, on the wall of a glacial trough.
    wall: Vec<f32>,
    /// A noise from -1 to 1, high where the rock is hard.
    hardness: Vec<f32>,
    /// The samples that are not held, which are those inside the massif.
    free: Vec<u32>,

    /// Each sample drains to its receiver. A held one is its own.
    pub receivers: Vec<u32>,
    /// In square metres.
    pub catchment: Vec<f32>,
    /// The free samples, upstream first.
    pub order: Vec<u32>,
    donors: Vec<u8>,
    scratch: Vec<f32>,
}

impl Default for Uplift {
    fn default() -> Self {
        fn column<T>() -> Vec<T> {
            Vec::with_capacity(massif::capacity(STEPS.len() - 1))
        }
        Self {
            base: column(),
            steepness: column(),
            repose: column(),
            wall: column(),
            hardness: column(),
            free: column(),
            receivers: column(),
            catchment: column(),
            order: column(),
            donors: column(),
            scratch: column(),
        }
    }
}

// The hot passes are not inlined. A browser optimises a function between calls, and a small one sooner.
impl Uplift {
    /// Moves to a stage. Each after the first doubles the grid by bilinear interpolation.
    pub fn begin_stage(&mut self, massif: &mut Massif, stage: usize) {
        let [old_width, _] = massif.size;
        if stage > 0 {
            massif.size = massif.size.map(|side| 2 * side - 1);
        }
        massif.step = STEPS[stage];
        let [width, depth] = massif.size;
        self.scratch.clone_from(&massif.heights);
        refill(&mut massif.heights, width * depth, 0.0);
        if stage > 0 {
            for (j, row) in massif.heights.chunks_exact_mut(width).enumerate() {
                let [north, south] = [j / 2, j.div_ceil(2)].map(|j| &self.scratch[j * old_width..][..old_width]);
                for (i, height) in row.iter_mut().enumerate() {
                    *height = (north[i / 2] + north[i.div_ceil(2)] + south[i / 2] + south[i.div_ceil(2)]) / 4.0;
                }
            }
            // Across a diagonal stream, that would build a dam.
            for &cell in &self.free {
                let ends = [cell, self.receivers[cell as usize]].map(|end| end as usize);
                let between =
                    (ends[0] / old_width + ends[1] / old_width) * width + ends[0] % old_width + ends[1] % old_width;
                massif.heights[between] =
                    min(massif.heights[between], (self.scratch[ends[0]] + self.scratch[ends[1]]) / 2.0);
            }
        }
        for column in [&mut self.base, &mut self.steepness, &mut self.repose, &mut self.wall, &mut self.hardness] {
            refill(column, width * depth, 0.0);
        }
        self.receivers.clear();
        self.receivers.extend(0..(width * depth) as u32);
        self.free.clear();
    }

    /// Works out what the rock and the valleys ask of some rows.
    #[inline(never)]
    pub fn prepare_rows(&mut self, network: &Network, massif: &mut Massif, rows: Range<usize>) {
        let samples = rows.start * massif.size[0]..rows.end * massif.size[0];
        for first in samples.clone().step_by(BLOCK) {
            let points = Points::of((first..samples.end).map(|sample| massif.position(sample).into()));
            let base_levels = network.base_levels(&points);
            let ruggedness = network.ruggedness(&points);
            let broad = network.noise.simplex(&points, 1.0 / 1300.0, 29.5);
            let fine = network.noise.simplex(&points, 1.0 / 310.0, 63.1);
            for i in 0..points.len {
                self.prepare_sample(network, massif, first + i, [base_levels[i], ruggedness[i], broad[i], fine[i]]);
            }
        }
    }

    /// The `noises` are the network's two, and two from -1 to 1 that vary the rock.
    fn prepare_sample(&mut self, network: &Network, massif: &mut Massif, sample: usize, noises: [f64; 4]) {
        let [base_level, ruggedness, broad, fine] = noises;
        let at = massif.position(sample);
        let location = massif.outline.locate(at);
        // Far outside, a sample is never read.
        if location.distance < -2.0 * STEPS[0].min(massif.step + 60.0) - massif.step {
            return;
        }
        let is_first_stage = massif.step == STEPS[0];

        let relief = ruggedness * network.ashore(base_level);
        // Hills die away towards the sea, or its bed would show every valley.
        let hills = 0.5 * smoothstep(-12.0, 70.0, base_level - network.sea + 22.0 * broad);
        let mut steepness = mix(hills, 2.3, relief * relief) * network.mountains * (1.0 + 0.35 * broad + 0.3 * fine);
        let mut base = f64::from(f32::MIN);
        let mut off = location.distance;
        if let Some(valley) = massif.valley_at(at, VALLEY_RADIUS) {
            off = valley.off;
            base = valley.level + FREEBOARD;
            if massif.is_across_river(at, location) || off < 0.55 * massif.step {
                self.base[sample] = base as f32;
                massif.heights[sample] = if is_first_stage { 0.0 } else { base as f32 };
                return;
            }
            let floor = (valley.floor_half_width * (1.0 + 0.45 * broad + 0.12 * fine)).min(400.0);
            // A valley has shoulders, so that one which climbs to a pass is never left on an embankment.
            let shoulder = (off - floor).clamp(0.0, SHOULDER);
            let rise = valley.fall.min(0.3) * shoulder * (1.0 - 0.5 * shoulder / SHOULDER) * (1.0 + 0.5 * fine);
            base += f64::from(FLOODPLAIN) * off.min(floor) + rise - 0.65 * (off - floor - SHOULDER).max(0.0);
            steepness *= smoothstep(floor - 20.0, floor * 1.5 + 10.0, off);
            let on_wall = smoothstep(0.0, 50.0, off - floor - 30.0) * smoothstep(190.0, 120.0, off - floor);
            let is_trough = smoothstep(90.0, 110.0, valley.floor_half_width) * smoothstep(0.5, 0.9, relief);
            self.wall[sample] =
                (on_wall * is_trough * smoothstep(-0.1, -0.6, broad + 0.4 * fine) * 0.7 * network.mountains) as f32;
        }
        if !massif.lakes.is_empty() {
            let rims = massif.lakes.iter().map(|basin| basin.rim(basin.axis.distance_squared(at).sqrt()));
            base = rims.fold(base, f64::max);
        }
        self.base[sample] = base as f32;
        self.steepness[sample] = steepness as f32;
        self.hardness[sample] = (0.6 * broad + 0.5 * fine) as f32;
        self.repose[sample] = (mix(0.17, 0.58, relief) * (1.0 + 0.11 * broad + 0.09 * fine)) as f32;
        self.free.push(sample as u32);
        if is_first_stage {
            // The first routing runs down the distance to the valleys.
            massif.heights[sample] = (off * (1.0 + 0.15 * fine)) as f32;
        }
    }

    /// Gives each sample a lower neighbour. The slope to each is weighted at random, so that no stream follows the
    /// grid, but alike in every round, so that the divides settle.
    #[inline(never)]
    pub fn route(&mut self, massif: &Massif, seed: u32) {
        let offsets = neighbours(massif.size[0]);
        let heights = &massif.heights[..];
        for &cell in &self.free {
            let random_bits = hash(seed, cell as i32, 0);
            let mut steepest = 0.0;
            let mut receiver = cell;
            for (n, &offset) in offsets.iter().enumerate() {
                let other = (cell as usize).wrapping_add_signed(offset);
                // A diagonal neighbour is farther, by about 10 to 7.
                let nearness = if n < 4 { 10 } else { 7 };
                let weight = ((random_bits >> (4 * n) & 15) + 5) * nearness;
                let fall = (heights[cell as usize] - heights[other]) * weight as f32;
                if fall > steepest {
                    steepest = fall;
                    receiver = other as u32;
                }
            }
            self.receivers[cell as usize] = receiver;
        }
    }

    /// Flow accumulation, in topological order: a sample passes its catchment on once all its donors have.
    #[inline(never)]
    pub fn accumulate(&mut self, massif: &Massif) {
        const DONE: u8 = u8::MAX;
        refill(&mut self.catchment, massif.heights.len(), (massif.step * massif.step) as f32);
        // A sample that is its own receiver waits for itself, and so is never passed.
        refill(&mut self.donors, massif.heights.len(), 1);
        self.free.iter().for_each(|&cell| self.donors[cell as usize] = 0);
        self.free.iter().for_each(|&cell| self.donors[self.receivers[cell as usize] as usize] += 1);
        self.order.clear();
        for &first in &self.free {
            let mut cell = first as usize;
            while self.donors[cell] == 0 {
                let receiver = self.receivers[cell] as usize;
                self.order.push(cell as u32);
                self.donors[cell] = DONE;
                self.catchment[receiver] += self.catchment[cell];
                self.donors[receiver] -= 1;
                cell = receiver;
            }
        }
    }

    /// Sets every height, from the valleys upstream.
    #[inline(never)]
    pub fn solve(&mut self, massif: &mut Massif, sea: f32) {
        let step = massif.step as f32;
        let width = massif.size[0];
        let heights = &mut massif.heights[..];
        if step == STEPS[0] as f32 {
            // The held samples take their levels here, after the first routing has used them.
            let is_held = |cell: &usize| self.receivers[*cell] as usize == *cell && self.base[*cell] > f32::MIN;
            (0..heights.len()).filter(is_held).for_each(|cell| heights[cell] = self.base[cell]);
        }
        // A pit is filled until it spills, and drains in the next round.
        for cell in self.free.iter().map(|&cell| cell as usize).filter(|&cell| self.receivers[cell] as usize == cell) {
            let around = neighbours(width).map(|offset| heights[cell.wrapping_add_signed(offset)]);
            heights[cell] = around.into_iter().fold(f32::MIN, max) + FLOODPLAIN * step;
        }
        self.find_slopes(heights, sea);
        for cell in self.order.iter().rev().map(|&cell| cell as usize) {
            let receiver = self.receivers[cell] as usize;
            let apart = cell.abs_diff(receiver);
            let run = if apart == 1 || apart == width { step } else { SQRT_2 * step };
            heights[cell] = max(heights[receiver] + self.scratch[cell] * run, self.base[cell]);
        }
    }

    /// The law itself. It fills `scratch` with the rise over run from each sample's receiver up to it. The last round's
    /// `heights` serve for altitudes, so that no slope waits for the one before and the loop vectorises.
    fn find_slopes(&mut self, heights: &[f32], sea: f32) {
        self.scratch.resize(heights.len(), 0.0);
        let slopes = &mut self.scratch[..heights.len()];
        let [catchments, hardnesses, steepnesses, reposes, walls] =
            [&self.catchment, &self.hardness, &self.steepness, &self.repose, &self.wall]
                .map(|column| &column[..heights.len()]);
        simd_dispatch(
            #[inline(always)]
            || {
                for cell in 0..heights.len() {
                    let altitude = heights[cell] - sea;
                    let catchment = catchments[cell] / HILLSIDE;
                    let hardness = hardnesses[cell];
                    let glaciated = ramp(GLACIATED[0], GLACIATED[1], altitude + 120.0 * hardness);
                    let cirque_floor = glaciated * ramp(2.0, 5.0, catchment);
                    let stream = steepnesses[cell] / (0.25 + catchment).sqrt() * (1.0 - 0.45 * cirque_floor);
                    // Hillsides slide before they are as steep as the law would have them.
                    let repose = reposes[cell] + (0.47 + 0.25 * hardness) * glaciated;
                    let band = (altitude + 70.0 * hardness) / STRATA;
                    let cliff = ramp(0.74, 0.82, band - band.trunc()) * ramp(0.1, 0.45, hardness + 0.3 * glaciated);
                    let eased = stream * repose / (stream * stream + repose * repose).sqrt();
                    slopes[cell] =
                        0.4 * FLOODPLAIN + walls[cell] + eased * (1.0 + 1.6 * cliff * min(steepnesses[cell], 1.0));
                }
            },
        );
    }

    /// Cuts back any face that is more than `SHEER`, where the two sides of a divide still disagree.
    pub fn collapse_faces(&self, massif: &mut Massif) {
        let offsets = neighbours(massif.size[0]);
        let rise = SHEER * massif.step as f32;
        for cell in self.free.iter().chain(self.free.iter().rev()).map(|&cell| cell as usize) {
            for (n, &offset) in offsets.iter().enumerate() {
                let limit = massif.heights[cell.wrapping_add_signed(offset)] + if n < 4 { rise } else { SQRT_2 * rise };
                massif.heights[cell] = min(massif.heights[cell], limit);
            }
        }
    }

    /// Hillslope diffusion. Hollows fill with scree far faster than crests wear, so ridges stay sharp.
    pub fn diffuse(&mut self, massif: &mut Massif) {
        let offsets = neighbours(massif.size[0]);
        self.scratch.clone_from(&massif.heights);
        for cell in self.free.iter().map(|&cell| cell as usize) {
            let mean = offsets.iter().map(|&offset| self.scratch[cell.wrapping_add_signed(offset)]).sum::<f32>() / 8.0;
            let change = mean - self.scratch[cell];
            let wear = 0.6 - 0.42 * ramp(GLACIATED[0], GLACIATED[1], mean);
            massif.heights[cell] += change * if change > 0.0 { 0.55 } else { wear };
        }
    }
}
