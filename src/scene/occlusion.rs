//! Software occlusion culling. Hills and near trees are rasterised on the CPU as occluders, and whatever lies wholly
//! behind them is culled.
//!
//! Intel's masked occlusion culling keeps coverage as bits, apart from depth:
//! <https://github.com/GameTechDev/MaskedOcclusionCulling>. Ours keeps a whole 128 by 128 bitmask for each slice of
//! depth. It is projected level, whatever the camera's pitch, so all that lies under a ridge is a run of bits down one
//! column. Every rounding is conservative, so no pixel changes.
//!
//! A frame calls `aim`, then `add_ground` and `add_occluder`, then `accumulate`, and then asks `is_visible`.

use super::camera::Camera;
use crate::math::{cell_index, max, min};
use glam::{Vec2, Vec3, Vec3Swizzles, vec2, vec3};
use std::ops::Range;

const COLUMNS: usize = 128;
const ROWS: usize = 128;
/// A column, from the bottom up.
type Bits = u128;
/// There are four slices to each doubling of depth, from this many metres on.
const NEAREST: f32 = 2.0;
const SLICES: usize = 36;
/// Occlusion is off when the frustum reaches more steeply up or down than this cosine, which would stretch the level
/// projection too far.
const STEEPEST: f32 = 0.3;

/// An upright bounding cylinder.
#[derive(Clone, Copy, Default)]
pub struct Cylinder {
    pub foot: Vec3,
    pub radius: f32,
    pub height: f32,
}

/// Whether something may be seen directly, and in the water.
#[derive(Clone, Copy)]
pub struct Visibility {
    pub direct: bool,
    pub reflected: bool,
}

impl Visibility {
    #[inline]
    pub fn any(self) -> bool {
        self.direct || self.reflected
    }
}

/// The cells that something may touch, and the slice where it begins.
struct Footprint {
    columns: Range<usize>,
    rows: Bits,
    reflected_rows: Bits,
    slice: usize,
}

pub struct OcclusionBuffer {
    /// Tests turn it off, to see that it changes nothing.
    pub enabled: bool,
    pub active: bool,
    eye: Vec3,
    /// Water level of the planar reflection, in metres.
    pub water_level: f32,
    right: Vec2,
    /// From the tangents of a direction, right and up, to cells.
    scale: Vec2,
    offset: Vec2,
    occluded: Vec<[Bits; COLUMNS]>,
    /// The cells in which water may sample the reflection.
    water: [Bits; COLUMNS],
}

impl Default for OcclusionBuffer {
    fn default() -> Self {
        Self {
            enabled: true,
            active: false,
            eye: Vec3::ZERO,
            water_level: 0.0,
            right: Vec2::ZERO,
            scale: Vec2::ZERO,
            offset: Vec2::ZERO,
            occluded: vec![[0; _]; SLICES],
            water: [0; _],
        }
    }
}

/// A float's exponent and the top two bits of its mantissa are a logarithm, in quarters of a doubling.
#[inline(always)]
fn slice(depth: f32) -> usize {
    ((max(depth, NEAREST).to_bits() - NEAREST.to_bits()) as usize >> 21).min(SLICES - 2)
}

/// The rows under this one.
#[inline(always)]
fn below(row: f32) -> Bits {
    static BELOW: [Bits; 256] = {
        let mut table = [Bits::MAX; 256];
        let mut row = 0;
        while row < ROWS {
            table[row] = (1 << row) - 1;
            row += 1;
        }
        table
    };
    BELOW[cell_index(row, ROWS)]
}

impl OcclusionBuffer {
    /// Clears the buffer for a frame. Ground hides nothing from an eye that is under it.
    pub fn aim(&mut self, camera: &Camera, above_ground: bool) {
        let [right, up, forward] = camera.axes;
        self.eye = camera.eye;
        self.right = right.xz().normalize();
        let [top, bottom] = [up, -up].map(|up| self.to_view(forward + right + up));
        self.active = self.enabled && above_ground && top.z.min(bottom.z) > STEEPEST * (forward + up).length();
        let wide = top.x / top.z.min(bottom.z);
        let corner = vec2(-wide, bottom.y / bottom.z);
        self.scale = vec2(COLUMNS as f32, ROWS as f32) / (vec2(wide, top.y / top.z) - corner);
        self.offset = -corner * self.scale;
        self.occluded.as_flattened_mut().fill(0);
        self.water.fill(0);
    }

    /// A direction in the level view space: right, up and ahead.
    #[inline(always)]
    fn to_view(&self, direction: Vec3) -> Vec3 {
        vec3(direction.xz().dot(self.right), direction.y, direction.xz().perp_dot(self.right))
    }

    #[inline(always)]
    fn cell(&self, seen: Vec3) -> Vec2 {
        seen.xy() * (1.0 / seen.z) * self.scale + self.offset
    }

    #[inline(always)]
    fn fill(&mut self, [left, right]: [f32; 2], rows: Bits, depth: f32) {
        let columns = &mut self.occluded[slice(depth) + 1];
        (cell_index(left + 0.5, COLUMNS)..cell_index(right + 0.5, COLUMNS)).for_each(|at| columns[at] |= rows);
    }

    /// Occludes all that lies under a level square, which must be nowhere above the ground.
    #[inline]
    pub fn add_ground(&mut self, middle: Vec3, half: f32) {
        let direction = middle - self.eye;
        // Of the two diagonals, the one that lies more across the line of sight.
        let seen = self.to_view(direction);
        let diagonal = self.to_view(vec3(half, 0.0, -half.copysign(direction.x * direction.z)));
        if seen.z - diagonal.z.abs() > 0.5 {
            let a = self.cell(seen - diagonal);
            let b = self.cell(seen + diagonal);
            self.fill([min(a.x, b.x), max(a.x, b.x)], below(min(a.y, b.y) - 0.3), seen.z + diagonal.z.abs());
        }
    }

    /// Occludes what lies behind an opaque cylinder.
    #[inline]
    pub fn add_occluder(&mut self, Cylinder { foot, radius, height }: Cylinder) {
        let seen = self.to_view(foot - self.eye);
        if seen.z > NEAREST {
            let a = self.cell(seen - Vec3::X * radius);
            let b = self.cell(seen + vec3(radius, height, 0.0));
            self.fill([a.x, b.x], below(b.y + 0.5) & !below(a.y + 0.5), seen.z);
        }
    }

    /// Has each slice occlude all that the nearer ones do.
    pub fn accumulate(&mut self) {
        for far in 1..SLICES {
            let (nearer, rest) = self.occluded.split_at_mut(far);
            rest[0].iter_mut().zip(&nearer[far - 1]).for_each(|(bits, nearer)| *bits |= nearer);
        }
    }

    /// The cells of a cylinder, and `margin` more all round.
    #[inline(always)]
    fn footprint(&self, Cylinder { foot, radius, height }: Cylinder, margin: Vec2) -> Footprint {
        // Metres. Nothing nearer than this is drawn.
        const NEAR_PLANE: f32 = 0.02;
        let seen = self.to_view(foot - self.eye);
        let by_near = 1.0 / max(seen.z - radius, NEAR_PLANE);
        let by_far = 1.0 / max(seen.z + radius, NEAR_PLANE);
        let least = |value: f32| min(value * by_near, value * by_far);
        let most = |value: f32| max(value * by_near, value * by_far);
        // Seen aside, a circle is wider by the secant of its bearing.
        let aside = seen.x / max(seen.z, NEAR_PLANE);
        let wide = radius * by_near * (max(aside.abs(), 1.0) + 0.42 * min(aside.abs(), 1.0));
        let across = |slope: f32, margin: f32| cell_index(slope * self.scale.x + self.offset.x + margin, COLUMNS);
        let left = across(max(aside - wide, least(seen.x - radius)), -margin.x);
        let right = across(min(aside + wide, most(seen.x + radius)), margin.x + 1.0);
        let under = |slope: f32, margin: f32| below(slope * self.scale.y + self.offset.y + margin);
        let rows = |low: f32| under(most(low + height), margin.y + 1.0) & !under(least(low), -margin.y);
        let reflected_rows = rows(2.0 * (self.water_level - self.eye.y) - seen.y - height);
        let is_behind = seen.z + radius <= 0.0;
        let columns = if is_behind { left..left } else { left..right.max(left) };
        Footprint { columns, rows: rows(seen.y), reflected_rows, slice: slice(seen.z - radius) }
    }

    /// The rows that are unoccluded in any of some columns.
    #[inline(always)]
    fn unoccluded(&self, columns: Range<usize>, slice: usize) -> Bits {
        !self.occluded[slice][columns].iter().fold(Bits::MAX, |all, bits| all & bits)
    }

    /// A quick frustum test, that a cylinder is not wholly beside or behind the view.
    #[inline]
    pub fn is_ahead(&self, cylinder: Cylinder) -> bool {
        let seen = self.to_view(cylinder.foot - self.eye);
        !self.active || (seen.x.abs() - cylinder.radius) * self.scale.x < (seen.z + cylinder.radius) * self.offset.x
    }

    #[inline]
    pub fn is_visible(&self, cylinder: Cylinder) -> bool {
        let Footprint { columns, rows, slice, .. } = self.footprint(cylinder, Vec2::ZERO);
        rows & self.unoccluded(columns, slice) != 0
    }

    #[inline]
    pub fn visibility(&self, cylinder: Cylinder) -> Visibility {
        let Footprint { columns, rows, reflected_rows, slice } = self.footprint(cylinder, Vec2::ZERO);
        let both = self.occluded[slice][columns.clone()].iter().zip(&self.water[columns]);
        let (occluded, water) =
            both.fold((Bits::MAX, 0), |(all, any), (occluded, water)| (all & occluded, any | water));
        Visibility { direct: rows & !occluded != 0, reflected: reflected_rows & water != 0 }
    }

    /// Whether anything at infinity may be seen between four directions.
    pub fn is_visible_at_infinity(&self, directions: [Vec3; 4]) -> bool {
        let cells = directions.map(|direction| self.cell(self.to_view(direction)));
        let pick = |of: fn(f32, f32) -> f32| cells.iter().fold(cells[0], |a, b| vec2(of(a.x, b.x), of(a.y, b.y)));
        let low = pick(min);
        let high = pick(max) + 1.0;
        let columns = cell_index(low.x, COLUMNS)..cell_index(high.x, COLUMNS);
        let rows = below(high.y) & !below(low.y);
        !self.active || rows & self.unoccluded(columns, SLICES - 1) != 0
    }

    /// Marks the water over a piece of a lake's bed. Ripples move its samples by up to `wobble` of the image.
    #[inline]
    pub fn mark_water(&mut self, bed: Cylinder, wobble: Vec2) {
        if self.is_visible(bed) {
            // The margin allows for the level projection's stretch, and for the reflection's half size and filtering.
            let Footprint { columns, rows, .. } =
                self.footprint(bed, 1.5 * wobble * vec2(COLUMNS as f32, ROWS as f32) + 1.0);
            columns.for_each(|at| self.water[at] |= rows);
        }
    }

    /// Marks the open sea, beyond the last of the ground.
    pub fn mark_open_sea(&mut self) {
        let sea = below(self.offset.y + 1.0);
        for at in 0..COLUMNS {
            let unoccluded = sea & !self.occluded[SLICES - 1][at];
            let wider = (0..3).fold(unoccluded, |bits, _| bits | bits << 1 | bits >> 1);
            self.water[at.saturating_sub(2)..(at + 3).min(COLUMNS)].iter_mut().for_each(|bits| *bits |= wider);
        }
    }

    pub fn shows_water(&self) -> bool {
        !self.active || self.water.iter().any(|&bits| bits != 0)
    }
}
