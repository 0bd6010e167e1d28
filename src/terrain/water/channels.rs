//! River channels: the bed and banks that running water cuts, the reaches that they follow, and the waterfalls
//! where those are steep.

use super::{DRY, InlandWater, MAX_FLOW_SPEED};
use crate::math::{mix, smoothstep};
use crate::terrain::noise::value_noise_3d;
use crate::terrain::space::SegmentGrid;
use glam::{DVec2, DVec3, Vec3, Vec3Swizzles};

/// A river's banks rise at this slope, and meet the land within this many metres.
const BANK_SLOPE: f64 = 0.3;
pub const BANKS: f64 = 9.0;
/// In metres: from a pool to the next riffle, and how much depth a gravel bar takes.
const SHOALS: f64 = 17.0;
const TALLEST_BAR: f64 = 0.65;

/// A straight piece of river. The y of each end is the water's level.
#[derive(Clone, Copy, Debug)]
pub struct Reach {
    pub from: Vec3,
    pub to: Vec3,
    pub half_width: f32,
}

/// The river nearest a point.
#[derive(Clone, Copy)]
pub struct Channel {
    /// The point itself.
    pub at: DVec2,
    pub level: f64,
    /// Metres from its centre line.
    pub off: f64,
    pub half_width: f64,
    pub flow: DVec2,
}

/// In metres a second, of water that falls so far for each metre.
pub fn flow_speed(fall: f64) -> f64 {
    (0.5 + 7.0 * fall.max(0.0)).min(MAX_FLOW_SPEED)
}

impl Channel {
    /// For a point that is so many metres `outside` the water's edge. Noise moves the banks in and out, and fades to
    /// nothing where the carved land ends.
    pub fn new(at: DVec2, level: f64, outside: f64, half_width: f64, flow: DVec2) -> Self {
        let noise = value_noise_3d(1, at.x / 7.0, 0.0, at.y / 7.0);
        let wander = 1.0 + 0.3 * noise * (1.0 - outside / BANKS).min(1.0) / (1.0 + 0.15 * half_width);
        Self { at, level, off: (outside + half_width) * wander, half_width, flow }
    }

    /// The water's depth for a channel of this `half_width`. On the bank it is negative.
    fn depth(&self, half_width: f64) -> f64 {
        let across = self.off / half_width;
        let deepest = 0.2 + 0.2 * self.half_width.min(8.0);
        if across < 1.0 {
            deepest * (1.0 - across * across)
        } else {
            BANK_SLOPE * (half_width - self.off) * self.half_width / half_width
        }
    }

    /// The ground's height with the channel cut into it. Banks are never built out into `still` water.
    pub fn carve(&self, height: f64, still: f64) -> f64 {
        let shaped = self.level - self.depth(self.half_width);
        let change = (shaped - height) * smoothstep(BANKS, 0.5, self.off - self.half_width);
        height + change * if change > 0.0 { smoothstep(0.0, 0.4, height - still) } else { 1.0 }
    }

    /// The water over ground of some height. To samples a `step` apart, a river is widened so that it is not missed,
    /// and one that is far narrower than that fades away. The channel is known for `bank` metres past its edge.
    pub fn water(&self, height: f64, step: f64, bank: f64) -> InlandWater {
        let too_narrow = smoothstep(6.0, 9.0, step / self.half_width);
        let lost = too_narrow.max(smoothstep(1.4, 1.8, step / (self.half_width + bank)));
        let depth = if step > 1.0 {
            self.depth(self.half_width.max(0.8 * step)).max(-0.6) - 4.0 * lost
        } else if self.off < self.half_width {
            self.level - height
        } else {
            (self.level - height).min(self.depth(self.half_width))
        };
        // A gravel bar rises from the side of a gentle stream, and a riffle runs past it.
        let shoal = smoothstep(-0.2, 0.6, value_noise_3d(2, self.at.x / SHOALS, 0.0, self.at.y / SHOALS));
        let gentle = smoothstep(2.6, 1.2, self.flow.length());
        let bar = TALLEST_BAR * shoal * gentle * smoothstep(0.1, 0.85, self.off / self.half_width.max(0.8 * step));
        // Meshes shoal smoothly up to it. The water's true level stays as it is.
        let depth = if step == 0.0 && depth > bar { depth } else { (depth - bar).max(depth.min(-0.1)) };
        let flow = (self.flow * mix(1.0, mix(0.5, 1.9, shoal), gentle)).clamp_length_max(MAX_FLOW_SPEED);
        InlandWater { depth: depth.max(DRY.depth), flow: flow.to_array() }
    }
}

/// Reaches, and their index. Positions count from the index's north-west corner.
#[derive(Default)]
pub struct Channels {
    pub reaches: Vec<Reach>,
    grid: SegmentGrid,
}

impl Channels {
    /// With room for so many reaches and squares, so that indexing allocates nothing.
    pub fn with_capacity(reaches: usize, squares: usize) -> Self {
        Self { reaches: Vec::with_capacity(reaches), grid: SegmentGrid::with_capacity(squares, 4 * reaches) }
    }

    pub fn index(&mut self, square: f64, squares: [usize; 2]) {
        self.grid.fill(square, squares, self.reaches.len(), |n| {
            let Reach { from, to, half_width } = self.reaches[n];
            let margin = f64::from(half_width) + BANKS;
            [from.min(to).xz().as_dvec2() - margin, from.max(to).xz().as_dvec2() + margin]
        });
    }

    /// The reaches whose banks may touch a point.
    #[inline]
    pub fn reaches_near(&self, at: DVec2) -> impl Iterator<Item = &Reach> {
        self.grid.at(at).iter().map(|&n| &self.reaches[n as usize])
    }

    /// At least those that begin within `radius` metres of a point.
    pub fn reaches_within(&self, at: DVec2, radius: f64) -> impl Iterator<Item = &Reach> {
        self.grid.within([at - radius, at + radius], |n| self.reaches[n].from.xz().as_dvec2()).map(|n| &self.reaches[n])
    }

    /// Nearby reaches are blended by inverse distance weighting, so that bends and forks have no creases.
    pub fn nearest(&self, at: DVec2) -> Option<Channel> {
        let mut level = 0.0;
        let mut flow = DVec2::ZERO;
        let mut total = 0.0;
        // Of the nearest reach: metres beyond its edge, and its half width.
        let mut nearest_outside = BANKS;
        let mut nearest_half_width = 1.0;
        for &Reach { from, to, half_width } in self.reaches_near(at) {
            let along = (to - from).as_dvec3();
            let from = from.as_dvec3();
            let run = along.xz().length_squared().max(1e-6);
            let share = ((at - from.xz()).dot(along.xz()) / run).clamp(0.0, 1.0);
            let off = at.distance(from.xz() + along.xz() * share);
            let outside = off - f64::from(half_width);
            if outside < BANKS {
                let weight = (BANKS - outside) / (0.01 + off * off * off * off);
                let speed = flow_speed(-along.y / run.sqrt());
                level += weight * (from.y + along.y * share);
                flow += weight * along.xz() / run.sqrt() * speed;
                total += weight;
                if outside < nearest_outside {
                    nearest_outside = outside;
                    nearest_half_width = half_width.into();
                }
            }
        }
        if total <= 0.0 {
            return None;
        }
        Some(Channel::new(at, level / total, nearest_outside, nearest_half_width, flow / total))
    }
}

/// Water falls where it drops by this much for each metre, and a fall is at least this many metres high.
pub const STEEP: f32 = 0.56;
const LOWEST: f32 = 12.0;
/// A longer run is cut short at its top.
const MAX_REACHES: usize = 24;
/// Of two falls within this many metres, only the higher counts.
const APART: f64 = 120.0;
pub const POINTS: usize = 9;

#[derive(Clone, Copy)]
pub struct Waterfall {
    /// The water's surface, from the lip to the plunge pool.
    pub course: [DVec3; POINTS],
    /// In metres.
    pub half_width: f64,
}

impl Waterfall {
    pub fn foot(&self) -> DVec3 {
        self.course[POINTS - 1]
    }

    pub fn height(&self) -> f64 {
        self.course[0].y - self.foot().y
    }
}

fn is_steep(reach: &&Reach) -> bool {
    reach.from.y - reach.to.y > STEEP * reach.from.xz().distance(reach.to.xz())
}

/// The fall that ends with a steep reach, found by climbing from it.
fn climb(channels: &Channels, last: &Reach, corner: DVec2) -> Waterfall {
    let mut points = [last.to; MAX_REACHES + 1];
    let mut count = 0;
    let mut next = Some(last);
    while count < MAX_REACHES
        && let Some(reach) = next
    {
        count += 1;
        points[count] = reach.from;
        let feeds = channels.reaches_near(reach.from.xz().as_dvec2()).filter(|other| joins(other, reach));
        next = feeds.filter(is_steep).max_by(|a, b| a.half_width.total_cmp(&b.half_width));
    }
    let point = |n: usize| {
        let along = (count * (POINTS - 1 - n)) as f32 / (POINTS - 1) as f32;
        let at: Vec3 = points[along as usize].lerp(points[(along as usize + 1).min(count)], along.fract());
        at.as_dvec3() + DVec3::new(corner.x, 0.0, corner.y)
    };
    Waterfall { course: std::array::from_fn(point), half_width: last.half_width.into() }
}

pub fn joins(upper: &Reach, lower: &Reach) -> bool {
    upper.to.distance_squared(lower.from) < 0.01
}

/// Fills `falls` with the highest, as many as it has capacity for. The channels' positions count from `corner`.
pub fn find_waterfalls(channels: &Channels, corner: DVec2, falls: &mut Vec<Waterfall>) {
    falls.clear();
    for last in channels.reaches.iter().filter(is_steep) {
        if channels.reaches_near(last.to.xz().as_dvec2()).filter(is_steep).any(|next| joins(last, next)) {
            continue;
        }
        let fall = climb(channels, last, corner);
        let is_near = |other: &Waterfall| other.foot().distance(fall.foot()) < APART;
        if fall.height() < LOWEST.into() || falls.iter().any(|other| is_near(other) && other.height() >= fall.height())
        {
            continue;
        }
        falls.retain(|other| !is_near(other));
        let place = falls.partition_point(|other| other.height() >= fall.height());
        if place < falls.capacity() {
            falls.truncate(falls.capacity() - 1);
            falls.insert(place, fall);
        }
    }
}
