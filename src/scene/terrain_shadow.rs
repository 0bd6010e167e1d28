//! Terrain shadows and ambient occlusion, worked out on the CPU, and the valley floors on which mist lies.
//!
//! Cascades of heights follow the eye, each three times as coarse as the last. The shadow is a height-field sweep: a
//! cascade is scanned a line at a time away from the sun, carrying the height at which shadow ends, and its coarser
//! neighbour says what shadow comes in over its edge. Samples stay put in the world, so nothing shimmers as the eye
//! moves. `shaders/lib/terrain_light.glsl` reads the result.

use crate::math::{cell_index, max, min};
use crate::terrain::{Points, Resolution};
use crate::world::World;
use glam::{DVec2, IVec2, Vec2, Vec2Swizzles, Vec3, Vec3Swizzles};

pub const CASCADES: usize = 6;
pub const SIDE: usize = 96;
/// A cascade moves when the eye is this many steps from its middle, so it can be relied on for `RADIUS` steps.
const SLACK: i32 = 4;
pub const RADIUS: f64 = (SIDE / 2) as f64 - SLACK as f64 - 2.0;
/// A texel holds the depth of shadow as a byte: this many units to a step, and this value for none.
pub const SHADOW_CODE: [f32; 2] = [32.0, 64.0];
/// It holds the valley floor's height over the sea up to this many mist depths, as a square root, which favours the
/// lowland.
pub const HIGHEST_FLOOR: f32 = 40.0;
/// Valleys are found on this cascade, and finer ones copy from it.
const VALLEY_CASCADE: usize = 3;
/// A provisional cascade takes the land that suits this many times its step.
const PROVISIONAL: f64 = 3.0;
/// While the light has turned less than this, in radians, only one cascade a frame is swept again.
const MAX_LAG: f32 = 0.002;
/// The light is lifted by this, as rise over run, so that a plain is lit until the sun has set.
pub const LIFT: f32 = 0.02;

/// Metres between a cascade's samples.
pub fn step(cascade: usize) -> f64 {
    4.0 * f64::from(3_u32.pow(cascade as u32))
}

/// The rise over run of the edge of a shadow.
pub fn slope_of(light: Vec3) -> f32 {
    light.y.max(0.0) / light.xz().length().max(1e-3) + LIFT
}

/// Mist thins by a factor of e in this many metres, which suits the size of a world's hills.
pub fn mist_depth(world: &World) -> f32 {
    ((world.spec.altitude.treeline - world.spec.water_level) as f32 / 6.0).clamp(4.5, 40.0)
}

type Plane = [f32; SIDE * SIDE];

pub struct ShadowCascade {
    step: f64,
    /// The first sample, in steps from the world's origin.
    first: Option<IVec2>,
    /// Whether it should move, but the land there is not ready.
    is_waiting: bool,
    /// Whether it holds cheaper land than its own, as it does at the start and after a jump until that is ready.
    is_provisional: bool,
    light: Vec3,
    /// In metres: the ground or the sea, the top of the shadow, and the valley floor.
    heights: Plane,
    shadows: Plane,
    floors: Plane,
    /// Above 0 in a hollow, and below it on a crest.
    curvature: Plane,
    /// The depth of shadow, the sky's visibility, the valley floor and, from `canopy.rs`, the cover of trees.
    pub texels: [[u8; 4]; SIDE * SIDE],
    /// Whether the texels changed in the last `follow`.
    pub fresh: bool,
}

pub struct TerrainShadow {
    pub cascades: Vec<ShadowCascade>,
    /// The cascade whose turn it is to be swept.
    turn: usize,
}

impl Default for TerrainShadow {
    fn default() -> Self {
        let cascade = |n| ShadowCascade {
            step: step(n),
            first: None,
            is_waiting: false,
            is_provisional: false,
            light: Vec3::ZERO,
            heights: [0.0; _],
            shadows: [0.0; _],
            floors: [0.0; _],
            curvature: [0.0; _],
            texels: [[0; 4]; _],
            fresh: false,
        };
        Self { cascades: (0..CASCADES).map(cascade).collect(), turn: 0 }
    }
}

impl TerrainShadow {
    pub fn reset(&mut self) {
        self.cascades.iter_mut().for_each(|cascade| cascade.first = None);
    }

    /// Has the world prepare the land that the cascades will move onto. Returns whether all of that is ready.
    pub fn prepare(&mut self, world: &World, eye: DVec2, budget: &mut i32) -> bool {
        for cascade in &mut self.cascades {
            let first = cascade.first_for(eye);
            let corner = (first.as_dvec2() * cascade.step).into();
            let resolution = Resolution::for_step(cascade.step);
            cascade.is_waiting = (cascade.is_provisional || cascade.has_strayed(first, SLACK))
                && !world.terrain.prepare(corner, SIDE as f64 * cascade.step, resolution, budget);
        }
        self.cascades.iter().all(|cascade| !cascade.is_waiting)
    }

    /// Brings the cascades up to date with the eye, and with the direction to the `light`.
    pub fn follow(&mut self, world: &World, eye: DVec2, light: Vec3) {
        self.turn = (self.turn + 1) % CASCADES;
        let mut moved = false;
        for n in (0..CASCADES).rev() {
            let [cascade, coarser @ ..] = &mut self.cascades[n..] else { continue };
            if cascade.center_on(world, eye) {
                cascade.find_curvature(n, coarser.first(), world);
                moved = true;
            }
            let allowed_lag = if n == self.turn { 0.0 } else { MAX_LAG };
            cascade.fresh = moved || cascade.light.distance(light) > allowed_lag;
            if cascade.fresh {
                cascade.sweep(light, coarser.first());
            }
        }
    }
}

impl ShadowCascade {
    /// Where the first sample is.
    pub fn corner(&self) -> DVec2 {
        self.first.unwrap_or_default().as_dvec2() * self.step
    }

    /// The height under which a point is in shadow.
    pub fn shadow_at(&self, at: DVec2) -> f32 {
        self.sample(&self.shadows, at)
    }

    pub fn floor_at(&self, at: DVec2) -> f32 {
        self.sample(&self.floors, at)
    }

    #[inline]
    fn sample(&self, plane: &Plane, at: DVec2) -> f32 {
        let cell = ((at - self.corner()) / self.step).as_vec2().clamp(Vec2::ZERO, Vec2::splat(SIDE as f32 - 1.001));
        let whole = cell.as_uvec2();
        let first = whole.y as usize * SIDE + whole.x as usize;
        let part = cell - whole.as_vec2();
        let [north, south] = [first, first + SIDE].map(|n| plane[n] + (plane[n + 1] - plane[n]) * part.x);
        north + (south - north) * part.y
    }

    #[inline]
    fn place(&self, cell: usize) -> DVec2 {
        self.corner() + DVec2::new((cell % SIDE) as f64, (cell / SIDE) as f64) * self.step
    }

    fn first_for(&self, eye: DVec2) -> IVec2 {
        (eye / self.step).round().as_ivec2() - SIDE as i32 / 2
    }

    fn has_strayed(&self, first: IVec2, steps: i32) -> bool {
        self.first.is_none_or(|old| (first - old).abs().max_element() > steps)
    }

    /// Moves if the eye has strayed, sampling only the heights that it lacks. Returns whether it moved.
    fn center_on(&mut self, world: &World, eye: DVec2) -> bool {
        let side = SIDE as i32;
        let first = self.first_for(eye);
        let is_due = !self.is_waiting && (self.is_provisional || self.has_strayed(first, SLACK));
        if !is_due && !self.has_strayed(first, side / 2) {
            return false;
        }
        let shift = self.first.filter(|_| !self.is_provisional).map_or(IVec2::splat(side), |old| first - old);
        self.is_provisional = self.is_waiting;
        let resolution = Resolution::for_step(if self.is_provisional { PROVISIONAL * self.step } else { self.step });
        self.first = Some(first);
        // The shadows are about to be swept again, so they serve as scratch space.
        self.shadows = self.heights;
        for j in 0..side {
            let kept = |i: i32| (0..side).contains(&(i + shift.x)) && (0..side).contains(&(j + shift.y));
            let place = |i: i32| ((first + IVec2::new(i, j)).as_dvec2() * self.step).to_array();
            let lacking = (0..side).filter(|&i| !kept(i)).map(place);
            let mut new = Points::sample(lacking, |block| world.terrain.heights(block, resolution));
            for i in 0..side {
                self.heights[(j * side + i) as usize] = if kept(i) {
                    self.shadows[((j + shift.y) * side + i + shift.x) as usize]
                } else {
                    new.next().unwrap_or(0.0).max(world.spec.water_level) as f32
                };
            }
        }
        true
    }

    /// Works out ambient occlusion and valley floors, neither of which depends on the light.
    fn find_curvature(&mut self, n: usize, coarser: Option<&ShadowCascade>, world: &World) {
        let sea = world.spec.water_level as f32;
        let highest = HIGHEST_FLOOR * mist_depth(world);
        let run = 2.0 * self.step as f32;
        for cell in 0..SIDE * SIDE {
            let [[west, east], [north, south]] =
                [cell % SIDE, cell / SIDE].map(|at| [at.min(2), (SIDE - 1 - at).min(2)]);
            let around = [cell - west, cell + east, cell - north * SIDE, cell + south * SIDE].map(|n| self.heights[n]);
            let height = self.heights[cell];
            let mean = around.iter().sum::<f32>() / 4.0;
            let at = self.place(cell);
            let wider = coarser.map_or(0.0, |cascade| cascade.sample(&cascade.curvature, at));
            self.curvature[cell] = (mean - height) / run + 0.75 * wider;
            let floor = match coarser {
                Some(cascade) if n < VALLEY_CASCADE => cascade.floor_at(at),
                _ => 0.75 * around.into_iter().fold(height, min) + 0.25 * mean,
            };
            self.floors[cell] = floor.min(height);
            self.texels[cell][1] = (255.0 * (0.8 - 1.1 * self.curvature[cell]).max(0.54)) as u8;
            self.texels[cell][2] = (255.0 * ((floor - sea) / highest).sqrt() + 0.5) as u8;
        }
    }

    fn sweep(&mut self, light: Vec3, coarser: Option<&ShadowCascade>) {
        self.light = light;
        // Lines lie across whichever axis the light is more along, and the first is the nearest to it.
        let way = light.xz().normalize_or(Vec2::X);
        let (way, [between_lines, along_line]) =
            if way.x.abs() > way.y.abs() { (way, [1, SIDE]) } else { (way.yx(), [SIDE, 1]) };
        let line = |n: usize| between_lines * if way.x > 0.0 { SIDE - 1 - n } else { n };
        let aside = way.y / way.x.abs();
        let drop = self.step as f32 / way.x.abs() * slope_of(light);
        let [before, after] = [(-aside).max(0.0), aside.max(0.0)];
        let [mut shadows, mut tops] = [[0.0; SIDE]; 2];
        for n in 0..SIDE {
            let cell = |i: usize| line(n) + i * along_line;
            for (shadow, [left, middle, right]) in shadows[1..].iter_mut().zip(tops.array_windows()) {
                *shadow = middle + (left - middle) * before + (right - middle) * after - drop;
            }
            // The first line, and the ends of the rest, lie on the grid's edge.
            for i in (0..SIDE).step_by(if n == 0 { 1 } else { SIDE - 1 }) {
                shadows[i] =
                    coarser.map_or(self.heights[cell(i)] - drop, |cascade| cascade.shadow_at(self.place(cell(i))));
            }
            for i in 0..SIDE {
                self.shadows[cell(i)] = shadows[i];
                tops[i] = max(shadows[i], self.heights[cell(i)]);
            }
        }
        let per_metre = SHADOW_CODE[0] / self.step as f32;
        for (texel, (shadow, height)) in self.texels.iter_mut().zip(self.shadows.iter().zip(&self.heights)) {
            let code = cell_index((shadow - height) * per_metre + SHADOW_CODE[1] + 0.5, 255);
            // Whole texels are written several at a time, which single bytes cannot be.
            *texel = (u32::from_le_bytes(*texel) & !255 | code as u32).to_le_bytes();
        }
    }
}
