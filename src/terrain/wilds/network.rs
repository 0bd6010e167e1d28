//! The main valleys, their rivers and their lakes. All are pure functions of position, which is what lets each massif
//! be eroded by itself.
//!
//! A junction's level comes from broad noise. It drains along one valley to a lower neighbour, which makes that valley
//! a trunk. With no lower neighbour it holds a lake, or is under the sea. Every other valley rises to a pass, and a
//! stream leaves that each way.

use super::lattice::{self, Lattice, Segment};
use crate::formats::reader::Object;
use crate::math::{Rng, hash, mix, smoothstep};
use crate::terrain::noise::{Lane, Noise, Points};
use glam::{DVec2, IVec2};

/// The noises of the base level: each one's scale in metres, its offset, and its height in metres.
const BASE_OCTAVES: [[f64; 3]; 3] = [[340_000.0, 201.4, 150.0], [95_000.0, 7.3, 230.0], [23_000.0, 41.9, 36.0]];
/// A river's width counts the junctions this many valleys upstream.
const UPSTREAM_DEPTH: u32 = 8;
/// The most metres that a river meanders from its valley's axis.
pub const MEANDER: f64 = 95.0;
/// A floodplain stands this many metres above its river, and a lake's rim above the lake.
pub const FREEBOARD: f64 = 0.7;

pub struct Network {
    pub lattice: Lattice,
    pub noise: Noise,
    pub sea: f64,
    /// The keys of the world file.
    pub mountains: f64,
    ranges: f64,
    land: f64,
    lakes: f64,
    pub catchment: f64,
}

/// A lake: a capsule round a segment, within which the ground is lowered.
#[derive(Clone, Copy)]
pub struct Basin {
    pub axis: Segment,
    /// In metres.
    pub radius: f64,
    pub level: f64,
    pub depth: f64,
}

#[derive(Clone, Copy, Default)]
pub struct Valley {
    /// A trunk flows from its start.
    pub axis: Segment,
    pub is_trunk: bool,
    /// The water's level at the start, between the `middle` distances, and at the end. The middle is a pass, or a
    /// level stretch that may hold a lake.
    levels: [f64; 3],
    middle: [f64; 2],
    /// In metres: of the river, at each end.
    half_widths: [f64; 2],
    meander: f64,
    wavelength: f64,
    phase: f64,
    pub lake: Option<Basin>,
}

/// A valley where it passes a point. Lengths are metres.
#[derive(Clone, Copy)]
pub struct CrossSection {
    pub level: f64,
    /// To the left of the river's centre line, and the distance from it.
    pub left: f64,
    pub off: f64,
    /// The point of the centre line that is abreast.
    pub abreast: DVec2,
    /// The river's is 0 above its spring.
    pub half_width: f64,
    pub floor_half_width: f64,
    /// The unit vector downstream, and the fall in each metre of that.
    pub downstream: DVec2,
    pub fall: f64,
}

/// Nearly the sine of so many turns, which must not be negative, from two parabolas. It is several times quicker.
fn wave(turns: f64) -> f64 {
    let phase = 1.0 - 2.0 * (turns - f64::from(turns as i32));
    4.0 * phase * (1.0 - phase.abs())
}

impl Valley {
    /// How far to the left the river has meandered. It runs straight into each junction.
    fn swing(&self, along: f64) -> f64 {
        let from_junction = along.min(self.axis.length - along);
        let turns = along / self.wavelength + self.phase;
        // Two slower waves vary the bends' size and length.
        let size = 0.62 + 0.38 * wave(0.23 * turns + 5.0 * self.phase);
        let bend = wave(1.0 + turns + 0.17 * wave(0.37 * turns));
        self.meander * size * bend * smoothstep(100.0, 420.0, from_junction)
    }

    /// Its pass, if that rises at least so many metres over both its ends.
    pub fn pass(&self, rise: f64) -> Option<CrossSection> {
        let is_pass = !self.is_trunk && self.levels[1] > self.levels[0] + rise;
        is_pass.then(|| self.cross_section(self.axis.point(self.middle[0], 0.0)))
    }

    pub fn cross_section(&self, at: DVec2) -> CrossSection {
        let local = self.axis.local(at);
        let along = local.x.clamp(0.0, self.axis.length);
        let swing = self.swing(along);
        let turn = self.swing(along + 1.0) - swing;
        let left = local.y - swing;
        let stretch = (1.0 + turn * turn).sqrt();
        // Close to a slanting river, the way across it is shorter than the way across the valley.
        let across = left / mix(stretch, 1.0, smoothstep(20.0, 90.0, left.abs()));

        let end = usize::from(along > self.middle[0]);
        let run = if end == 0 { self.middle[0] } else { (self.axis.length - self.middle[1]).max(1.0) };
        // From 0 in the middle to 1 at the end.
        let share = ((self.middle[0] - along).max(along - self.middle[1]) / run).clamp(0.0, 1.0);
        let drop = self.levels[1] - self.levels[2 * end];
        let mut section = CrossSection {
            level: self.levels[1] - drop * share,
            left,
            off: DVec2::new(local.x - along, across).length(),
            abreast: self.axis.point(along, swing),
            half_width: mix(self.half_widths[0], self.half_widths[1], along / self.axis.length),
            floor_half_width: 0.0,
            downstream: (self.axis.direction + self.axis.direction.perp() * turn) / stretch,
            fall: if share > 0.0 { drop.abs() / run } else { 0.0 },
        };
        if self.is_trunk {
            section.floor_half_width = 75.0 + 15.0 * section.half_width;
        } else {
            // A concave profile, which is rounded over the pass itself.
            let rounded = share * share / (share + 0.06) * 1.06;
            section.level = self.levels[2 * end] + drop * (1.0 - rounded) * (1.0 - 0.85 * rounded);
            section.fall *= 1.85 - 1.7 * rounded;
            section.half_width = self.half_widths[end] * smoothstep(0.2, 0.3, share) * (0.4 + 0.6 * share);
            section.floor_half_width = 90.0 * smoothstep(0.5, 1.0, share);
            if end == 0 {
                section.downstream = -section.downstream;
            }
        }
        section
    }
}

impl Basin {
    /// The lowest that the ground may be, before it is lowered, so far from the axis. This rim is what holds the water.
    pub fn rim(&self, distance: f64) -> f64 {
        self.level + FREEBOARD - 0.45 * (distance - self.radius - 10.0).max(0.0)
    }

    /// How many metres the ground is lowered. Noise makes bays and points, all within the radius.
    pub fn lowering(&self, noise: &Noise, at: DVec2, distance: f64) -> f64 {
        let [x, z] = (at / (1.7 * self.radius)).to_array();
        let bays = 0.22
            + 0.13 * noise.simplex_at(0.45 * x, 0.45 * z)
            + 0.065 * noise.simplex_at(1.3 * x, 1.3 * z)
            + 0.025 * noise.simplex_at(4.1 * x, 4.1 * z);
        self.depth * smoothstep(1.0, 0.3, distance / self.radius + bays)
    }
}

impl Network {
    pub fn read(o: &Object, seed: u32, sea: f64) -> Self {
        Self {
            lattice: Lattice::new(seed),
            noise: Noise::new(seed.wrapping_add(21)),
            sea,
            mountains: o.number_or("mountains", 0.1, 2.0, 1.0),
            ranges: o.number_or("ranges", -1.0, 1.0, 0.0),
            land: o.number_or("land", -200.0, 1000.0, 190.0),
            lakes: o.number_or("lakes", 0.0, 1.0, 0.2),
            catchment: o.number_or("catchment", 1e5, 1e8, 2e5),
        }
    }

    /// The broad rise and fall that the rivers follow, in metres.
    pub fn base_level(&self, at: DVec2) -> f64 {
        let octave = |[scale, shift, height]: [f64; 3]| {
            height * self.noise.simplex_at(at.x * (1.0 / scale) + shift, at.y * (1.0 / scale) + shift)
        };
        BASE_OCTAVES.into_iter().map(octave).fold(self.sea + self.land, |sum, rise| sum + rise)
    }

    /// The same for a block of points.
    pub fn base_levels(&self, points: &Points) -> Lane {
        BASE_OCTAVES.into_iter().fold([self.sea + self.land; _], |sum, [scale, shift, height]| {
            let octave = self.noise.simplex(points, 1.0 / scale, shift);
            points.map(|i| sum[i] + height * octave[i])
        })
    }

    /// From 0 in the lowland to 1 in a range. Ranges follow the zero lines of a noise, which makes them long.
    pub fn ruggedness(&self, points: &Points) -> Lane {
        let chains = self.noise.simplex(points, 1.0 / 52_000.0, 113.1);
        let knots = self.noise.simplex(points, 1.0 / 13_000.0, 171.7);
        points.map(|i| smoothstep(-0.12, 0.62, 0.9 + self.ranges - 1.15 * chains[i].abs() + 0.3 * knots[i]))
    }

    /// The same at one point, where the land has some base level. The sea bed is smooth.
    pub fn relief(&self, at: DVec2) -> f64 {
        self.ruggedness(&Points::of([at.into()]))[0] * self.ashore(self.base_level(at))
    }

    pub fn ashore(&self, base_level: f64) -> f64 {
        smoothstep(-35.0, 40.0, base_level - self.sea)
    }

    pub fn level(&self, junction: IVec2) -> f64 {
        self.base_level(lattice::regular(junction))
    }

    /// The junction that one drains to. A random choice among the lower ones makes rivers join, where the steepest
    /// would have them run side by side.
    pub fn receiver(&self, junction: IVec2) -> Option<IVec2> {
        let level = self.level(junction);
        let mut rng = Rng(hash(self.lattice.seed ^ 1, junction.x, junction.y));
        let pulls = lattice::adjacent(junction).map(|other| (other, (level - self.level(other)) * rng.range(0.1, 1.0)));
        let (other, pull) = pulls.into_iter().max_by(|(_, a), (_, b)| a.total_cmp(b))?;
        (pull > 0.0).then_some(other)
    }

    /// How many junctions drain through one, itself included, within `depth` valleys.
    fn upstream(&self, junction: IVec2, depth: u32) -> u32 {
        let donors = lattice::adjacent(junction)
            .into_iter()
            .filter(|&other| depth > 0 && self.receiver(other) == Some(junction));
        1 + donors.map(|donor| self.upstream(donor, depth - 1)).sum::<u32>()
    }

    /// The lake at a junction that has no way out.
    pub fn terminal_lake(&self, junction: IVec2) -> Option<Basin> {
        let level = self.level(junction);
        let at = self.lattice.position(junction);
        let basin = Basin { axis: Segment::new(at, at), radius: 620.0, level, depth: 26.0 };
        (level > self.sea && self.receiver(junction).is_none()).then_some(basin)
    }

    /// The valley between two adjacent junctions. It is the same whichever comes first.
    pub fn valley(&self, a: IVec2, b: IVec2) -> Valley {
        let [from, to] = if (self.level(a), a.to_array()) > (self.level(b), b.to_array()) { [a, b] } else { [b, a] };
        let axis = Segment::new(self.lattice.position(from), self.lattice.position(to));
        let [high, low] = [from, to].map(|junction| self.level(junction));
        let mut rng = Rng(hash(self.lattice.seed ^ 2, a.x + b.x, a.y + b.y));
        let relief = self.relief(axis.point(axis.length / 2.0, 0.0));
        let mut valley = Valley { axis, phase: rng.unit(), ..Valley::default() };
        if self.receiver(from) != Some(to) {
            let pass = axis.length * rng.range(0.38, 0.62);
            let steepness = mix(0.04 * smoothstep(-30.0, 60.0, high - self.sea) + 0.002, 0.52, relief * relief)
                * rng.range(0.6, 1.0)
                * self.mountains;
            let rise = (steepness * pass.min(axis.length - pass)).min(900.0 * self.mountains);
            valley.levels = [high, high + rise, low];
            valley.middle = [pass; 2];
            valley.half_widths = [2.0; 2];
            valley.wavelength = rng.range(420.0, 640.0);
            valley.meander = 48.0;
            return valley;
        }
        let half_width = 1.2 + 2.4 * libm::pow(self.upstream(from, UPSTREAM_DEPTH).into(), 0.55);
        valley.is_trunk = true;
        valley.half_widths = [half_width, 1.12 * half_width];
        valley.wavelength = (140.0 + 24.0 * half_width) * rng.range(0.85, 1.2);
        valley.meander = (0.22 * valley.wavelength).min(MEANDER);
        valley.levels = [high, mix(high, low, rng.range(0.35, 0.65)), low];
        valley.middle = [axis.length / 2.0; 2];

        // The river stays level for a lake's whole radius past its axis, so that the rim is whole but for the outlet.
        let radius = rng.range(330.0, 430.0);
        let first = radius + 150.0;
        let mut last = axis.length - radius - 330.0;
        if self.terminal_lake(to).is_some() {
            valley.levels[1] = low;
            last = axis.length;
        } else if rng.unit() >= self.lakes * (0.6 + relief) || low < self.sea + 3.0 {
            return valley;
        }
        if last > first + 400.0 {
            valley.middle = [first, (last + radius + 40.0).min(axis.length)];
            let axis = Segment::new(axis.point(first, 0.0), axis.point(last, 0.0));
            valley.lake = Some(Basin { axis, radius, level: valley.levels[1], depth: mix(12.0, 34.0, relief) });
        }
        valley
    }
}
