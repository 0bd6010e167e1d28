//! The signed distance field of a cave route, for one column: tunnels that swell and narrow, and the domes of its hall
//! and chamber.

use super::mouth::{BENDS, HALL, RADIUS, along_line};
use super::route::CaveRoute;
use crate::math::{length, mix, smoothstep};
use crate::terrain::Noise;
use glam::{DVec3, Vec3Swizzles};

/// Metres of rock left around a river's bed or a tunnel.
pub const WALL: f64 = 3.5;
/// A tunnel's least and greatest half height, and how many times wider than high it is.
const HEIGHTS: [f64; 2] = [2.3, 5.0];
const WIDTHS: [f64; 2] = [0.75, 1.9];
/// The crystal chamber's radius and height.
const CHAMBER: [f64; 2] = [19.0, 11.0];
/// Where a tunnel crosses other caves, it is a bridge with walls this high.
const PARAPET: f64 = 1.6;
const MAX_SEGMENTS: usize = 10;
const FAR: f64 = 99.0;

/// One segment of a tunnel.
#[derive(Clone, Copy, Default)]
struct Bore {
    /// Its ends, relative to the column and scaled so that the tunnel is round.
    from: DVec3,
    to: DVec3,
    /// Other caves leave the rock beside it standing to this many metres above its floor.
    kept: f64,
}

#[derive(Clone, Copy, Default)]
struct Dome {
    /// Radius and height.
    size: [f64; 2],
    floor: f64,
    /// Metres from its centre to the column.
    off: f64,
}

#[derive(Clone, Copy)]
pub struct Passage {
    segments: [Bore; MAX_SEGMENTS],
    count: usize,
    domes: [Dome; 2],
    half_height: f64,
}

/// The signed distances of one point from the parts of a route, in metres.
pub struct Carved {
    /// Inside a tunnel, and inside a dome.
    pub tunnel: f64,
    pub dome: f64,
    /// Above the nearest tunnel's floor.
    pub rise: f64,
    /// Outside the rock that other caves must leave standing, so that the route is never cut.
    pub free: f64,
}

impl Carved {
    pub const NONE: Self = Self { tunnel: -FAR, dome: -FAR, rise: FAR, free: FAR };
}

impl Passage {
    /// `None` if no part of the route comes near the column.
    pub fn at(route: &CaveRoute, noise: &Noise, x: f64, z: f64) -> Option<Self> {
        let points = route.points();
        let column = DVec3::new(x, 0.0, z);
        let dome = |size, middle: DVec3| Dome { size, floor: middle.y - RADIUS, off: (middle - column).xz().length() };
        let domes = [dome(HALL, points[BENDS]), dome(CHAMBER, points[route.chamber])];
        let radius = (HEIGHTS[1] + WALL) * WIDTHS[1] + 2.0;
        let near = |ends: &[DVec3]| {
            along_line(column, ends[0].with_y(0.0), ends[1].with_y(0.0)).distance_squared(column) < radius * radius
        };
        let mut segments = points.windows(2).enumerate().filter(|(_, ends)| near(ends)).peekable();
        if segments.peek().is_none() && domes.iter().all(|dome| dome.off > dome.size[0] + 8.0) {
            return None;
        }
        // A mouth is a low, wide arch.
        let inside = smoothstep(12.0, 40.0, (points[0] - column).xz().length());
        let share = |metres: f64, at_mouth| {
            mix(at_mouth, 0.5 + 0.5 * noise.simplex_at(x / metres, z / metres + metres), inside)
        };
        let width = mix(WIDTHS[0], WIDTHS[1], share(47.0, 0.55));
        let half_height = mix(HEIGHTS[0], HEIGHTS[1], share(61.0, 0.1));
        let mut passage = Self { segments: Default::default(), count: 0, domes, half_height };
        for (n, ends) in segments.take(MAX_SEGMENTS) {
            let kept = match n {
                ..BENDS => FAR,
                _ if (route.ford[0]..route.ford[1]).contains(&n) => 0.0,
                _ if n + 3 >= points.len() => -1.5,
                _ => PARAPET,
            };
            let [from, to] = [ends[0], ends[1]].map(|end| (end - column) / DVec3::new(width, 1.0, width));
            passage.segments[passage.count] = Bore { from, to, kept };
            passage.count += 1;
        }
        Some(passage)
    }

    /// A dome's roof and floor draw together by `dripstone`.
    pub fn carve(&self, y: f64, dripstone: f64) -> Carved {
        let mut carved = Carved::NONE;
        // However high a tunnel is, its floor stays where it was planned.
        let point = DVec3::Y * (y - (self.half_height - RADIUS));
        for segment in self.segments[..self.count].iter().filter(|segment| (y - segment.from.y).abs() < 26.0) {
            let nearest = along_line(point, segment.from, segment.to);
            let inside = self.half_height - nearest.distance(point);
            if inside > carved.tunnel {
                carved.tunnel = inside;
                carved.rise = y - (nearest.y - RADIUS);
            }
            carved.free = carved.free.min((-inside - WALL).max(y - (nearest.y - RADIUS + segment.kept)));
        }
        for &Dome { size: [radius, height], floor, off } in &self.domes {
            let rise = y - floor;
            carved.dome =
                carved.dome.max((height - length(off * height / radius, rise) - dripstone).min(rise - 0.5 * dripstone));
            carved.free = carved.free.min((rise - 0.3).max(-rise - 5.0).max(off - radius));
        }
        carved
    }
}
