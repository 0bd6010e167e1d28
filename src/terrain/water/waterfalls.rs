//! Waterfalls: the runs of steep reaches in a network of channels.

use glam::{DVec2, DVec3, Vec3, Vec3Swizzles};
use super::channels::{Channels, Reach};

/// Water falls where it drops by this much for each metre, and a fall is at least this many metres high.
const STEEP: f32 = 0.56;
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

fn joins(upper: &Reach, lower: &Reach) -> bool {
    upper.to.distance_squared(lower.from) < 0.01
}

/// Fills `falls` with the highest, as many as it has capacity for. The channels' positions count from `corner`.
pub fn find(channels: &Channels, corner: DVec2, falls: &mut Vec<Waterfall>) {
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
