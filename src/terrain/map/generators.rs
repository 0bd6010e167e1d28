//! Passes that make relief. Each fills an empty grid with values of about unit size, which the caller
//! multiplies by the pass's amplitude. Lengths are shares of the map's longer side, so `size` changes a
//! map's sharpness and not its shape (but for diamond-square, whose shape is its grid).

use crate::formats::grid::Grid;
use crate::formats::reader::Object;
use crate::math::{Rng, direction, hash, length, mix, smoothstep};
use crate::terrain::noise::{Fractal, Lane, Noise, Points};
use std::f64::consts::{PI, TAU};

/// Fills the grid from `value`, whose points are measured from the middle in map sides.
pub fn sample(grid: &mut Grid, value: impl Fn(&Points) -> Lane) {
    let [middle_x, middle_z] = grid.middle();
    let span = grid.span();
    for (j, row) in grid.rows() {
        let places = (0..row.len()).map(|i| [(i as f64 - middle_x) / span, (j as f64 - middle_z) / span]);
        row.iter_mut().zip(Points::sample(places, &value)).for_each(|(cell, value)| *cell = value as f32);
    }
}

/// Perlin noise moved off its lattice, where it would be 0 for every seed.
pub fn perlin(noise: &Noise, p: &Points, scale: f64) -> Lane {
    noise.perlin(p, scale, 0.37 + scale)
}

pub fn fbm(noise: &Noise, p: &Points, fractal: Fractal) -> Lane {
    fractal.sum(p, |scale| perlin(noise, p, scale))
}

/// Four fixed layers of Perlin noise, in about [0, 1].
pub fn perlin_layers(noise: &Noise, p: &Points, frequency: f64) -> Lane {
    let layers = [1.0, 2.0, 5.0, 10.0].map(|times| perlin(noise, p, frequency * times));
    p.map(|i| (1.0 + layers[0][i] / 2.0 + layers[1][i] / 4.0 + layers[2][i] / 8.0 + layers[3][i] / 16.0) / 2.0)
}

/// The diamond-square algorithm, on the next grid of 2^n + 1 and then resampled, in [0, 1]. Each halving multiplies the
/// displacement by `roughness`, once steps are shorter than 1 / `frequency` of the map.
pub fn diamond_square(grid: &mut Grid, seed: u32, frequency: f64, roughness: f64) {
    let last = (grid.span() as usize).next_power_of_two();
    let side = last + 1;
    let mut square = Grid::new([side, side]);
    // Keyed by the place on the finest possible grid, so that a larger size only adds detail.
    let random = |i: usize, j: usize| {
        hash(seed, (i * 8192 / last) as i32, (j * 8192 / last) as i32) as i32 as f32 / 2_147_483_648.0
    };
    for (i, j) in [(0, 0), (last, 0), (0, last), (last, last)] {
        square.cells[j * side + i] = random(i, j);
    }
    let mut half = last / 2;
    let mut spread = 1.0;
    while half > 0 {
        let mut displace = |i: usize, j: usize, around: [(isize, isize); 4]| {
            let beside = |at: usize, step: isize| at.checked_add_signed(step * half as isize).filter(|&at| at < side);
            let known =
                around.iter().filter_map(|&(di, dj)| Some(square.cells[beside(j, dj)? * side + beside(i, di)?]));
            let (sum, count) = known.fold((0.0, 0.0), |(sum, count), height| (sum + height, count + 1.0));
            square.cells[j * side + i] = sum / count + random(i, j) * spread;
        };
        for j in (half..side).step_by(2 * half) {
            (half..side).step_by(2 * half).for_each(|i| displace(i, j, [(-1, -1), (1, -1), (-1, 1), (1, 1)]));
        }
        for j in (0..side).step_by(half) {
            let first = (j + half) % (2 * half);
            (first..side).step_by(2 * half).for_each(|i| displace(i, j, [(-1, 0), (1, 0), (0, -1), (0, 1)]));
        }
        if (last / half) as f64 >= 2.0 * frequency {
            spread *= roughness as f32;
        }
        half /= 2;
    }
    *grid = square.resampled([grid.width, grid.depth]);
    grid.stretch([0.0, 1.0], |x| x);
}

/// The fault algorithm: straight faults, each lifting one side and dropping the other, in [0, 1]. A fault crosses a row
/// once, so a row is the prefix sum of its crossings, and no cell is visited for each fault.
pub fn faults(grid: &mut Grid, seed: u32, count: u32) {
    let [middle_x, middle_z] = grid.middle();
    let mut rng = Rng(seed);
    let radius = length(middle_x, middle_z);
    let lines: Vec<_> = (0..count).map(|_| (direction(rng.range(0.0, TAU)), rng.range(-radius, radius))).collect();
    let mut steps = vec![0_i32; grid.width + 1];
    for (j, row) in grid.rows() {
        steps.fill(0);
        for &([a, b], offset) in &lines {
            // Lifted where a * x + b * z > offset: east of the crossing if a is positive, else west of it.
            let crossing = middle_x + (offset - b * (j as f64 - middle_z)) / a;
            let lift = if a > 0.0 { 1 } else { -1 };
            steps[0] -= lift;
            steps[((crossing + 1.0) as usize).min(row.len())] += 2 * lift;
        }
        let mut height = 0;
        for (cell, step) in row.iter_mut().zip(&steps) {
            height += step;
            *cell = height as f32;
        }
    }
    grid.stretch([0.0, 1.0], |x| x);
}

/// Heaps of round hills with a cosine profile, in [0, 1]. Each visits only the cells that it covers.
pub fn hills(grid: &mut Grid, seed: u32, count: u32, radius: [f64; 2]) {
    // The profile by squared distance, so that a cell costs neither a root nor a cosine.
    const STEPS: usize = 1024;
    let profile: Vec<f64> =
        (0..STEPS + 2).map(|k| (libm::cos(PI * (k.min(STEPS) as f64 / STEPS as f64).sqrt()) + 1.0) / 2.0).collect();
    let mut rng = Rng(seed);
    let span = grid.span();
    let [middle_x, middle_z] = grid.middle();
    for _ in 0..count {
        let x = rng.range(0.0, 2.0 * middle_x);
        let z = rng.range(0.0, 2.0 * middle_z);
        let radius = rng.range(radius[0], radius[1]) * span;
        let height = rng.range(0.1, 0.3);
        for (j, row) in grid.rows().take((z + radius) as usize + 1).skip((z - radius) as usize) {
            for (i, cell) in row.iter_mut().enumerate().take((x + radius) as usize + 1).skip((x - radius) as usize) {
                let dx = (i as f64 - x) / radius;
                let dz = (j as f64 - z) / radius;
                let at = (dx * dx + dz * dz).min(1.0) * STEPS as f64;
                let k = at as usize;
                *cell += (height * (profile[k] + (profile[k + 1] - profile[k]) * (at - k as f64))) as f32;
            }
        }
    }
    grid.stretch([0.0, 1.0], |x| x);
}

const WALL_TOP: f64 = 0.7;
const RIM_TOP: f64 = 0.85;
const OUTER_TOP: f64 = 0.8;

/// A lake, a steep wall, a ridged rim and outer slopes, as four rings that each begin at the height where the last one
/// ends. Heights are shares of the amplitude, with the lake's edge at 0.
pub struct Caldera {
    /// Where the lake ends, the wall ends, the rim peaks and the outer slopes begin, in half map sides.
    pub rings: [f64; 4],
    pub lake_depth: f64,
    pub ridges: u32,
    pub ridge_height: f64,
    pub ruggedness: f64,
    /// The height at which the outer slopes settle, among mountains of their own.
    pub outer: f64,
}

impl Caldera {
    pub fn read(o: &Object) -> Self {
        Self {
            rings: o.maybe("rings").map_or([0.25, 0.45, 0.55, 0.6], |field| field.rising(0.01, 0.99)),
            lake_depth: o.number_or("lake_depth", 0.0, 1.0, 0.125),
            ridges: o.maybe("ridges").map_or(8, |field| field.whole(1, 64)),
            ridge_height: o.number_or("ridge_height", 0.0, 2.0, 0.4),
            ruggedness: o.number_or("ruggedness", 0.0, 2.0, 0.3),
            outer: o.number_or("outer", 0.0, OUTER_TOP, 0.0),
        }
    }

    /// The height at a distance from the middle, before ridges and noise.
    pub fn profile(&self, distance: f64) -> f64 {
        let [lake, wall, peak, outer] = self.rings;
        if distance < lake {
            self.lake_depth * ((distance / lake) * (distance / lake) - 1.0)
        } else if distance < wall {
            WALL_TOP * smoothstep(lake, wall, distance)
        } else if distance < peak {
            mix(WALL_TOP, RIM_TOP, smoothstep(wall, peak, distance))
        } else if distance < outer {
            mix(RIM_TOP, OUTER_TOP, smoothstep(peak, outer, distance))
        } else {
            self.outer + (OUTER_TOP - self.outer) * libm::exp(-2.5 * (distance - outer) / (1.0 - outer))
        }
    }

    /// From 1 on a ridge to 0 between two: a Gaussian of the angle to the nearest ridge, so it has no seam.
    pub fn starburst(&self, angle: f64) -> f64 {
        let turns = angle / TAU * f64::from(self.ridges);
        let off_ridge = 2.0 * (turns - (turns + 0.5).floor());
        (libm::exp(-3.0 * off_ridge * off_ridge) - libm::exp(-3.0)) / (1.0 - libm::exp(-3.0))
    }

    pub fn heights(&self, noise: &Noise, p: &Points, frequency: f64) -> Lane {
        let rock = fbm(noise, p, Fractal::new(frequency, 5));
        let wander = fbm(noise, p, Fractal::new(frequency * 0.37, 2));
        p.map(|i| {
            let distance = 2.0 * length(p.x[i], p.z[i]) * (1.0 + 0.5 * self.ruggedness * wander[i]);
            let angle = libm::atan2(p.z[i], p.x[i]) + self.ruggedness * wander[i];
            let ashore = smoothstep(self.rings[0], self.rings[1], distance);
            let ridged = self.profile(distance) * (1.0 + self.ridge_height * ashore * (self.starburst(angle) - 0.5));
            let mountains = 4.0 * self.outer * smoothstep(self.rings[3], 1.0, distance);
            ridged + rock[i] * self.ruggedness * (mix(0.1, 1.0, ashore) + mountains)
        })
    }
}
