//! The plan of the wilds: a honeycomb with jittered corners, in a domain-warped plane. Its corners are junctions, its
//! edges are valleys, and its cells are massifs.
//!
//! Everything else in this folder works in that warped plane, so straight valleys and square grids come out curved.
//! Cells have axial coordinates, as in <https://www.redblobgames.com/grids/hexagons/>. Junctions have them in thirds.

use crate::math::hash;
use crate::terrain::noise::{Noise, Points};
use glam::{DVec2, IVec2};

/// Metres between the middles of neighbouring massifs, and the most that a junction strays.
pub const SPACING: f64 = 6500.0;
pub const JITTER: f64 = 1150.0;
pub const ROW: f64 = SPACING * 0.866_025_403_784_438_6;

/// From a cell's middle to each corner, in thirds.
pub const CORNERS: [IVec2; 6] =
    [IVec2::new(1, 1), IVec2::new(-1, 2), IVec2::new(-2, 1), IVec2::new(-1, -1), IVec2::new(1, -2), IVec2::new(2, -1)];

/// Each warp's noise scale and its displacement, in metres. They are applied one after another, and each is too gentle
/// to fold the plane, so the whole never does.
const WARPS: [[f64; 2]; 4] = [[30_000.0, 1700.0], [7500.0, 400.0], [2100.0, 125.0], [520.0, 22.0]];

/// Where in the noise a warp's displacement along each axis is sampled.
fn shifts(warp: usize) -> [f64; 2] {
    let first = 17.3 * (warp + 1) as f64;
    [first, first + 91.7]
}

pub struct Lattice {
    pub seed: u32,
    warp: Noise,
}

/// One side of a cell.
#[derive(Clone, Copy, Default)]
pub struct Segment {
    pub from: DVec2,
    /// A unit vector.
    pub direction: DVec2,
    pub length: f64,
}

impl Segment {
    pub fn new(from: DVec2, to: DVec2) -> Self {
        Self { from, direction: (to - from).normalize_or(DVec2::X), length: from.distance(to) }
    }

    /// Metres along it and to its left.
    #[inline]
    pub fn local(&self, at: DVec2) -> DVec2 {
        DVec2::new(self.direction.dot(at - self.from), self.direction.perp_dot(at - self.from))
    }

    #[inline]
    pub fn distance_squared(&self, at: DVec2) -> f64 {
        let local = self.local(at);
        let beyond = local.x - local.x.clamp(0.0, self.length);
        beyond * beyond + local.y * local.y
    }

    pub fn point(&self, along: f64, left: f64) -> DVec2 {
        self.from + self.direction * along + self.direction.perp() * left
    }
}

/// A cell's six sides. Its inside is on their left.
#[derive(Clone, Copy)]
pub struct Outline {
    pub cell: IVec2,
    pub sides: [Segment; 6],
}

/// The cell that holds a point, and the nearest of its sides.
#[derive(Clone, Copy)]
pub struct Location {
    pub cell: IVec2,
    pub side: usize,
    /// In metres. From `Outline::locate`, it is negative outside the cell.
    pub distance: f64,
}

impl Outline {
    #[inline]
    pub fn locate(&self, at: DVec2) -> Location {
        let mut side = 0;
        let mut least = f64::MAX;
        for (n, segment) in self.sides.iter().enumerate() {
            // Off a corner two sides are equally near. The one that the point lies more squarely off knows which
            // side of the outline it is on.
            let squared = segment.distance_squared(at) - 1e-7 * segment.local(at).y.abs();
            if squared < least {
                least = squared;
                side = n;
            }
        }
        Location { cell: self.cell, side, distance: least.max(0.0).sqrt().copysign(self.sides[side].local(at).y) }
    }
}

/// The cell across a side.
pub fn neighbour(cell: IVec2, side: usize) -> IVec2 {
    cell + (CORNERS[side] + CORNERS[(side + 1) % 6]) / 3
}

/// The three junctions that are a valley away.
pub fn adjacent(junction: IVec2) -> [IVec2; 3] {
    let first = if junction.x.rem_euclid(3) == 1 { 0 } else { 1 };
    [0, 2, 4].map(|n| junction + CORNERS[first + n])
}

/// Where a junction, or three times a cell, would lie with no jitter.
pub fn regular(thirds: IVec2) -> DVec2 {
    let thirds = thirds.as_dvec2();
    DVec2::new((thirds.x + thirds.y / 2.0) * SPACING, thirds.y * ROW) / 3.0
}

/// A cell that is at or next to a point.
pub fn cell_near(at: DVec2) -> IVec2 {
    let row = (at.y / ROW + 0.5).floor();
    IVec2::new((at.x / SPACING - row / 2.0 + 0.5).floor() as i32, row as i32)
}

/// The outlines that were last used, in a toroidal grid.
#[derive(Default)]
pub struct OutlineCache([Option<Outline>; 16]);

impl OutlineCache {
    /// Walks from cell to cell until the point is inside. Where it starts depends on the point alone.
    #[inline]
    pub fn locate(&mut self, lattice: &Lattice, at: DVec2) -> Location {
        const MAX_STEPS: usize = 5;
        let mut cell = cell_near(at);
        let mut steps = 0;
        loop {
            let slot = &mut self.0[(cell.y & 3) as usize * 4 + (cell.x & 3) as usize];
            let location = match slot {
                Some(outline) if outline.cell == cell => outline.locate(at),
                _ => slot.insert(lattice.outline(cell)).locate(at),
            };
            steps += 1;
            if location.distance >= 0.0 || steps == MAX_STEPS {
                return location;
            }
            cell = neighbour(cell, location.side);
        }
    }
}

impl Lattice {
    pub fn new(seed: u32) -> Self {
        Self { seed, warp: Noise::new(seed.wrapping_add(20)) }
    }

    /// From the world to the lattice's plane.
    pub fn warp(&self, points: &Points) -> Points {
        let mut points = points.clone();
        for (n, [scale, amount]) in WARPS.into_iter().enumerate() {
            let [east, south] = shifts(n).map(|shift| self.warp.simplex(&points, 1.0 / scale, shift));
            for i in 0..points.len {
                points.x[i] += east[i] * amount;
                points.z[i] += south[i] * amount;
            }
        }
        points
    }

    /// The same to the bit, for one point.
    pub fn warp_one(&self, at: DVec2) -> DVec2 {
        WARPS.into_iter().enumerate().fold(at, |at, (n, [scale, amount])| {
            let scaled = at * (1.0 / scale);
            at + DVec2::from(shifts(n).map(|shift| self.warp.simplex_at(scaled.x + shift, scaled.y + shift))) * amount
        })
    }

    /// The world's vector at `at` that warps to a vector of the lattice's plane, by the inverse of the Jacobian.
    /// `vector` is told where `at` itself warps to.
    fn pull_back(&self, at: DVec2, vector: impl Fn(DVec2) -> DVec2) -> DVec2 {
        let [here, east, south] = [at, at + DVec2::X, at + DVec2::Y].map(|at| self.warp_one(at));
        let vector = vector(here);
        DVec2::new(vector.perp_dot(south - here), (east - here).perp_dot(vector)) / (east - here).perp_dot(south - here)
    }

    /// A flow in the lattice's plane, as it runs at a point of the world. It keeps its speed.
    pub fn unwarp_flow(&self, at: DVec2, flow: DVec2) -> DVec2 {
        self.pull_back(at, |_| flow).normalize_or_zero() * flow.length()
    }

    /// From the lattice's plane to the world, by Newton's method with short steps.
    pub fn unwarp(&self, target: DVec2) -> DVec2 {
        self.unwarp_from(target, target)
    }

    /// The same, from a first guess. A good one saves most of the steps.
    pub fn unwarp_from(&self, mut at: DVec2, target: DVec2) -> DVec2 {
        for _ in 0..16 {
            let step = self.pull_back(at, |warped| target - warped);
            at += step.clamp_length_max(300.0);
            if step.length_squared() < 0.01 {
                break;
            }
        }
        at
    }

    /// The same for a block of points, by damped fixed-point iteration. `shift` is about how far they will move.
    pub fn unwarp_all(&self, targets: &Points, shift: DVec2) -> Points {
        let mut points = targets.moved(&[shift.x; _], &[shift.y; _], 1.0);
        for _ in 0..60 {
            let warped = self.warp(&points);
            let east = targets.map(|i| targets.x[i] - warped.x[i]);
            let south = targets.map(|i| targets.z[i] - warped.z[i]);
            points = points.moved(&east, &south, 0.7);
            if east.iter().chain(&south).all(|miss| miss.abs() < 0.05) {
                break;
            }
        }
        points
    }

    pub fn position(&self, junction: IVec2) -> DVec2 {
        let bits = hash(self.seed, junction.x, junction.y);
        let offset = DVec2::new(f64::from(bits as u16), f64::from((bits >> 16) as u16)) / 32_767.5 - 1.0;
        regular(junction) + offset.clamp_length_max(1.0) * JITTER
    }

    pub fn outline(&self, cell: IVec2) -> Outline {
        let corners = CORNERS.map(|corner| self.position(3 * cell + corner));
        Outline { cell, sides: std::array::from_fn(|n| Segment::new(corners[n], corners[(n + 1) % 6])) }
    }
}
