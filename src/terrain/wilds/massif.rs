//! One massif, once it is built, and the ground and water at any point of it.
//!
//! A height is the eroded grid by spline, plus fine relief. Towards a valley's river it blends to the valley's own
//! formula, so the two massifs there agree and there is no seam. Lakes are then sunk into it, channels cut, and trails
//! benched.

use super::lattice::{CORNERS, JITTER, Location, Outline, ROW, SPACING};
use super::network::{Basin, CrossSection, FREEBOARD, MEANDER, Network, Valley};
use crate::math::{Rng, hash, mix, smoothstep};
use crate::terrain::noise::{BLOCK, Lane, Points};
use crate::terrain::trails::Trails;
use crate::terrain::water::channels::{BANKS, Channel, Channels, Waterfall, flow_speed};
use crate::terrain::water::{DRY, InlandWater};
use glam::{DVec2, IVec2, Vec4};

/// Metres between the samples of each stage of erosion. The grid reaches one of the first past the outline.
pub const STEPS: [f64; 4] = [160.0, 80.0, 40.0, 20.0];
/// The side of a square of the brooks' index, in metres, and the most reaches that a massif has.
const INDEX_SQUARE: f64 = 60.0;
pub const MAX_REACHES: usize = 9000;
pub const MAX_TARNS: usize = 4;
pub const MAX_WATERFALLS: usize = 14;
/// Within this many metres of a river's edge, the ground blends to the valley's formula.
const SEAM: f64 = 26.0;
/// Between these slopes, as rise over run, ground breaks into ledges. Its beds are this many metres thick.
const LEDGED: [f64; 2] = [0.72, 1.1];
const BED: f64 = 34.0;
/// Farther than this from its axis, a lake's rim is under the ground.
pub const RIM_RADIUS: f64 = 1100.0;
/// No river or seam is farther than this from a side of the outline.
const VALLEY_RADIUS: f64 = MEANDER + 110.0;

/// The most samples that a stage's grid can have.
pub fn capacity(stage: usize) -> usize {
    let side = |regular: f64| (((regular + 2.0 * JITTER) / STEPS[0]) as usize + 4) * (1 << stage) + 1;
    side(SPACING) * side(ROW * 4.0 / 3.0)
}

pub struct Massif {
    pub outline: Outline,
    /// Along its six sides, and then those that lead away from its six corners.
    pub valleys: [Valley; 12],
    pub lakes: Vec<Basin>,
    /// The grid's first sample, the metres between samples, and its columns and rows.
    pub corner: DVec2,
    pub step: f64,
    pub size: [usize; 2],
    pub heights: Vec<f32>,
    /// Their positions count from `corner`.
    pub brooks: Channels,
    /// These are in the world, and not in the lattice's plane.
    pub waterfalls: Vec<Waterfall>,
    pub trails: Trails,
}

/// The lakes at a point.
pub struct LakeBed {
    /// In metres. The ground is raised to the rim and then lowered. Away from any lake, the level is very low.
    pub rim: f64,
    pub lowering: f64,
    pub level: f64,
    /// From 0 at the edge of the basin to 1 a little way inside it.
    within: f64,
}

/// The fine relief at a point.
#[derive(Clone, Copy, Default)]
pub struct FineRelief {
    /// In metres: on gentle ground, and on crags.
    pub hummocks: f64,
    pub crags: f64,
    /// The share of a cliff that is cut into ledges, and the metres by which its beds are lifted.
    pub ledges: f64,
    pub folding: f64,
}

impl FineRelief {
    /// At points of the world.
    pub fn of(network: &Network, points: &Points) -> [Self; BLOCK] {
        let [wide, middle, narrow] = [97.0, 29.0, 8.3].map(|scale| network.noise.simplex(points, 1.0 / scale, scale));
        let mut fine = [Self::default(); BLOCK];
        for (i, fine) in fine.iter_mut().enumerate().take(points.len) {
            fine.hummocks = 1.1 * wide[i] + 0.42 * middle[i] + 0.1 * narrow[i];
            // Ridged noise, for ribs and buttresses.
            fine.crags = 7.0 * (0.4 - wide[i].abs()) + 3.2 * (0.4 - middle[i].abs()) + 0.55 * narrow[i];
            fine.ledges = smoothstep(-0.7, 0.3, wide[i]) * (0.7 + 0.2 * middle[i]);
            fine.folding = 6.0 * wide[i] + 2.2 * middle[i];
        }
        fine
    }
}

/// The eroded grid at a point: its height in metres, and its slope as rise over run.
pub struct GridSample {
    pub height: f64,
    pub slope: f64,
}

/// The ground before any channel is cut, and the valley and lakes that shaped it.
pub struct UncutGround {
    pub height: f64,
    pub valley: Option<CrossSection>,
    pub bed: LakeBed,
}

impl Massif {
    /// An empty slot, with room for a stage.
    pub fn with_capacity(network: &Network, stage: usize) -> Self {
        let has_brooks = stage + 1 == STEPS.len();
        let [reaches, squares] = if has_brooks { [MAX_REACHES + MAX_WATERFALLS, capacity(stage) / 8] } else { [0; 2] };
        Self {
            outline: network.lattice.outline(IVec2::ZERO),
            valleys: Default::default(),
            // A lake for each valley and corner, and the tarns.
            lakes: Vec::with_capacity(12 + 6 + MAX_TARNS),
            corner: DVec2::ZERO,
            step: 0.0,
            size: [0; 2],
            heights: Vec::with_capacity(capacity(stage)),
            waterfalls: Vec::with_capacity(if has_brooks { MAX_WATERFALLS } else { 0 }),
            trails: if has_brooks { Trails::with_capacity() } else { Trails::default() },
            brooks: Channels::with_capacity(reaches, squares),
        }
    }

    /// Becomes a cell, with its valleys and their lakes, and the frame of the first stage's grid.
    pub fn plan(&mut self, network: &Network, cell: IVec2) {
        let corner = |n: usize| 3 * cell + CORNERS[n % 6];
        self.outline = network.lattice.outline(cell);
        self.valleys = std::array::from_fn(|n| {
            network.valley(corner(n), if n < 6 { corner(n + 1) } else { corner(n) + CORNERS[n % 6] })
        });
        self.lakes.clear();
        self.lakes.extend(self.valleys.iter().filter_map(|valley| valley.lake));
        self.lakes.extend((0..6).filter_map(|n| network.terminal_lake(corner(n))));
        let corners = self.outline.sides.map(|side| side.from);
        self.step = STEPS[0];
        self.corner = corners.into_iter().fold(DVec2::MAX, DVec2::min) - self.step;
        let extent = corners.into_iter().fold(DVec2::MIN, DVec2::max) - self.corner;
        self.size = (extent / self.step).to_array().map(|steps| steps as usize + 3);
        self.waterfalls.clear();
        self.trails.clear();
        self.brooks.reaches.clear();
        self.brooks.index(INDEX_SQUARE, [0; 2]);
    }

    pub fn index_brooks(&mut self) {
        self.brooks.index(INDEX_SQUARE, self.size.map(|side| (side as f64 * self.step / INDEX_SQUARE) as usize + 1));
    }

    pub fn position(&self, sample: usize) -> DVec2 {
        self.corner + DVec2::new((sample % self.size[0]) as f64, (sample / self.size[0]) as f64) * self.step
    }

    pub fn tarns(&self) -> impl Iterator<Item = &Basin> {
        self.lakes
            .iter()
            .filter(|lake| lake.axis.length == 0.0 && self.outline.locate(lake.axis.from).distance > lake.radius)
    }

    /// Whether a side's valley has this massif on its left.
    pub fn runs_with_side(&self, side: usize) -> bool {
        self.valleys[side].axis.direction.dot(self.outline.sides[side].direction) > 0.0
    }

    /// Metres from the edge of one side's river, if that is near. It is negative in the river and beyond it.
    pub fn inland_from(&self, side: usize, at: DVec2) -> Option<f64> {
        let valley = &self.valleys[side];
        let local = valley.axis.local(at);
        if local.y.abs() > VALLEY_RADIUS || !(0.0..valley.axis.length).contains(&local.x) {
            return None;
        }
        let river = valley.cross_section(at);
        let is_ours = (river.left > 0.0) == self.runs_with_side(side);
        Some(if is_ours { river.off } else { -river.off } - river.half_width)
    }

    /// The same from the nearest of the six, up to `VALLEY_RADIUS`.
    pub fn inland(&self, at: DVec2) -> f64 {
        (0..6).filter_map(|side| self.inland_from(side, at)).fold(VALLEY_RADIUS, f64::min)
    }

    /// Whether a point near a side lies across that valley's river, which is where the next massif begins.
    pub fn is_across_river(&self, at: DVec2, location: Location) -> bool {
        let valley = &self.valleys[location.side];
        let is_abreast = (0.0..valley.axis.length).contains(&valley.axis.local(at).x);
        if location.distance.abs() < MEANDER && is_abreast {
            return (valley.cross_section(at).left > 0.0) != self.runs_with_side(location.side);
        }
        location.distance < 0.0
    }

    /// The nearest valley within `radius` metres. Near a junction, the levels and widths of all three
    /// are blended by inverse distance weighting, so that their banks meet with no step.
    pub fn valley_at(&self, at: DVec2, radius: f64) -> Option<CrossSection> {
        let mut nearest = None::<CrossSection>;
        let mut level = 0.0;
        let mut total = 0.0;
        let mut half_width = 0.0;
        let mut width_total = 0.0;
        for valley in &self.valleys {
            let distance_squared = valley.axis.distance_squared(at);
            if distance_squared >= radius * radius {
                continue;
            }
            let section = valley.cross_section(at);
            let squared = section.off * section.off;
            let weight = (1.0 - distance_squared / (radius * radius)) / (1.0 + squared * squared);
            level += weight * section.level;
            total += weight;
            // The sixteenth power of the nearness of its edge.
            let weight = (0..4).fold(1.0 / (section.off - section.half_width + 30.0), |power, _| power * power);
            half_width += weight * section.half_width;
            width_total += weight;
            if nearest.is_none_or(|best| section.off - section.half_width < best.off - best.half_width) {
                nearest = Some(section);
            }
        }
        let nearest = nearest?;
        let half_width = half_width / width_total;
        let off = (nearest.off - nearest.half_width + half_width).max(0.0);
        Some(CrossSection { level: level / total, off, half_width, ..nearest })
    }

    pub fn lake_bed(&self, network: &Network, at: DVec2) -> LakeBed {
        let mut bed = LakeBed { rim: f64::MIN, lowering: 0.0, level: f64::MIN, within: 0.0 };
        for basin in &self.lakes {
            let squared = basin.axis.distance_squared(at);
            if squared > RIM_RADIUS * RIM_RADIUS {
                continue;
            }
            let distance = squared.sqrt();
            bed.rim = bed.rim.max(basin.rim(distance));
            if distance < basin.radius {
                bed.lowering = bed.lowering.max(basin.lowering(&network.noise, at, distance));
                bed.level = bed.level.max(basin.level);
                bed.within = bed.within.max(((basin.radius - distance) / 12.0).min(1.0));
            }
        }
        bed
    }

    /// The grid by a Catmull-Rom spline.
    #[inline]
    pub fn spline(&self, at: DVec2) -> GridSample {
        let [width, depth] = self.size;
        let place = ((at - self.corner) / self.step).clamp(DVec2::ONE, DVec2::new(width as f64, depth as f64) - 2.001);
        let [i, j] = place.to_array().map(|along| along as usize);
        // The four samples' weights for the value, and for its derivative.
        let weights = |t: f32| {
            let [cubic, square] = [Vec4::new(-0.5, 1.5, -1.5, 0.5), Vec4::new(1.0, -2.5, 2.0, -0.5)];
            let linear = Vec4::new(-0.5, 0.0, 0.5, 0.0);
            [((cubic * t + square) * t + linear) * t + Vec4::Y, (cubic * (3.0 * t) + square * 2.0) * t + linear]
        };
        let [across, across_slope] = weights((place.x - i as f64) as f32);
        let [down, down_slope] = weights((place.y - j as f64) as f32);
        // Heights count from the middle one, so that `f32` loses nothing to the altitude.
        let middle = self.heights[j * width + i];
        let rows = [0, 1, 2, 3].map(|n| Vec4::from_slice(&self.heights[(j + n - 1) * width + i - 1..]) - middle);
        let blend = |w: Vec4| rows[0] * w.x + rows[1] * w.y + rows[2] * w.z + rows[3] * w.w;
        // glam's own dot product adds in an order that depends on the processor.
        let dot = |a: Vec4, b: Vec4| (a * b).to_array().into_iter().map(f64::from).sum::<f64>();
        let slope = DVec2::new(dot(blend(down), across_slope), dot(blend(down_slope), across)).length() / self.step;
        GridSample { height: f64::from(middle) + dot(blend(down), across), slope }
    }

    /// The valley's river as a channel. Where it runs into a lake, it is lowered with the ground.
    fn river(at: DVec2, valley: &CrossSection, bed: &LakeBed, banks: f64) -> Option<Channel> {
        // At a spring, the channel shrinks into the ground.
        let outside = valley.off - valley.half_width + banks * smoothstep(0.7, 0.0, valley.half_width);
        let level = (valley.level - bed.lowering).max(bed.level.min(valley.level));
        let flow = valley.downstream * flow_speed(valley.fall);
        if outside >= banks {
            return None;
        }
        let mut channel = Channel::new(at, level, outside.min(BANKS), valley.half_width.max(0.5), flow);
        channel.off += (outside - BANKS).max(0.0);
        Some(channel)
    }

    #[inline]
    pub fn uncut(&self, network: &Network, at: DVec2, fine: FineRelief) -> UncutGround {
        let GridSample { mut height, slope } = self.spline(at);
        let valley = self.valley_at(at, VALLEY_RADIUS);
        let bed = self.lake_bed(network, at);
        let rugged = smoothstep(0.02, 0.3, slope);
        height += fine.hummocks * mix(0.22, 1.0, rugged) + fine.crags * smoothstep(0.55, 1.15, slope);
        if slope > LEDGED[0] {
            // Terracing: within each bed, the rise is gathered into one riser, and more so in a hard bed.
            let bed = (height + fine.folding) / BED;
            let within = bed - bed.floor();
            let hardness = Rng(hash(network.lattice.seed, bed.floor() as i32, 0)).range(0.15, 1.0);
            let terraced = BED * hardness * (smoothstep(0.3, 0.7, within) - within);
            height += terraced * fine.ledges * smoothstep(LEDGED[0], LEDGED[1], slope);
        }
        if let Some(valley) = &valley {
            height = mix(valley.level + FREEBOARD, height, smoothstep(0.0, valley.half_width + SEAM, valley.off));
        }
        UncutGround { height: height.max(bed.rim) - bed.lowering, valley, bed }
    }

    /// The height before trails are benched in, and the metres from the edge of any river or brook that is near.
    #[inline]
    fn natural(&self, network: &Network, at: DVec2, fine: FineRelief) -> (f64, f64) {
        let mut ashore = BANKS;
        let UncutGround { mut height, valley, bed } = self.uncut(network, at, fine);
        let mut still = bed.level.max(network.sea);
        let mut clear_of_seam = 1.0;
        if let Some(valley) = &valley {
            // Above a spring there is no river, but the seam is still there.
            ashore = 0.45 * valley.off;
            clear_of_seam = smoothstep(0.0, valley.half_width.max(1.0), valley.off);
            if let Some(river) = Self::river(at, valley, &bed, BANKS) {
                height = river.carve(height, still);
                let outside = river.off - river.half_width;
                ashore = ashore.min(outside);
                still = mix(still.max(river.level - 3.0), river.level, smoothstep(BANKS, 0.0, outside));
            }
        }
        if let Some(brook) = self.brooks.nearest(at - self.corner) {
            height = mix(height, brook.carve(height, still), clear_of_seam);
            ashore = ashore.min(brook.off - brook.half_width);
        }
        (height, ashore)
    }

    /// At points of the world, before trails.
    pub fn natural_heights(&self, network: &Network, points: &Points) -> Lane {
        let warped = network.lattice.warp(points);
        let fine = FineRelief::of(network, points);
        points.map(|i| self.natural(network, DVec2::new(warped.x[i], warped.z[i]), fine[i]).0)
    }

    /// At a point of the world, which warps to `at`. A trail's bench stops short of running water, which it bridges.
    #[inline]
    pub fn height(&self, network: &Network, in_world: DVec2, at: DVec2, fine: FineRelief) -> f64 {
        let (height, ashore) = self.natural(network, at, fine);
        mix(height, self.trails.bench(in_world, height), smoothstep(0.0, 0.9, ashore))
    }

    /// The water over ground of some height, as samples a `step` apart show it. Its flow is in the lattice's plane.
    #[inline]
    pub fn water(&self, network: &Network, at: DVec2, height: f64, step: f64) -> InlandWater {
        let bed = self.lake_bed(network, at);
        let banks = BANKS.max(1.5 * step).min(VALLEY_RADIUS - MEANDER);
        let river = self.valley_at(at, VALLEY_RADIUS).and_then(|valley| Self::river(at, &valley, &bed, banks));
        let running = |channel: Option<Channel>, bank: f64| {
            channel
                .filter(|channel| channel.level > network.sea)
                .map_or(DRY, |channel| channel.water(height, step, bank))
        };
        let river = running(river, banks);
        let brook = running(self.brooks.nearest(at - self.corner), BANKS);
        let running = if river.depth > 0.0 { river } else { river.deeper(brook) };
        // A lake's bank fades out before its basin ends.
        let fading = 3.0 * (1.0 - bed.within) * smoothstep(0.0, 0.1, height - bed.level);
        let lake = InlandWater { depth: (bed.level - height - fading).max(DRY.depth), ..DRY };
        // A brook ends in the shallows, though its last reach may run on over a bed that has fallen away.
        if lake.depth > (running.depth - 0.02).clamp(0.0, 0.5) { lake } else { running.deeper(lake) }
    }
}
