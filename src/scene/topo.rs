//! The topographic sheet, as `farwood map` and the game's map both draw it: a hypsometric tint, hillshade from the
//! north-west, contours, woods, water and trails, and where its marks and names go. Colours are sRGB, from 0 to 255.

use crate::math::{min_max, nearest_on, smoothstep};
use crate::terrain::{Landmark, LandmarkKind, Trails};
use crate::world::World;
use crate::world::region::{Region, SurfaceSample};
use glam::{DVec2, DVec3, Vec2, Vec3Swizzles, dvec3};

pub const PAPER: DVec3 = dvec3(244.0, 239.0, 222.0);
pub const INK: DVec3 = dvec3(52.0, 42.0, 34.0);
pub const TRAIL: DVec3 = dvec3(190.0, 48.0, 36.0);
const MEADOW: DVec3 = dvec3(234.0, 236.0, 200.0);
const ROCK: DVec3 = dvec3(214.0, 206.0, 196.0);
const SNOW: DVec3 = dvec3(252.0, 253.0, 255.0);
const WOODS: DVec3 = dvec3(168.0, 202.0, 140.0);
const SHADOW: DVec3 = dvec3(0.44, 0.5, 0.62);
const CONTOUR: DVec3 = dvec3(150.0, 104.0, 58.0);
const SHALLOWS: DVec3 = dvec3(160.0, 208.0, 230.0);
const DEEPS: DVec3 = dvec3(112.0, 170.0, 212.0);
const SHORE: DVec3 = dvec3(62.0, 128.0, 184.0);
/// Every so many contours, one is bold.
const INDEX_CONTOURS: f64 = 5.0;
/// In pixels: the radius of a landmark's mark, and the height of a line of its name.
pub const MARK: f32 = 9.0;
pub const NAME_HEIGHT: f32 = 19.0;

/// The least of 1, 2, 5, 10, 20 and so on that is at least some number.
pub fn round_number(least: f64) -> f64 {
    let power = 10.0_f64.powf(least.max(1e-3).log10().floor());
    [1.0, 2.0, 5.0].into_iter().map(|digit| digit * power).find(|&round| round >= least).unwrap_or(10.0 * power)
}

/// Metres between contours, for samples a `step` apart.
pub fn contour_interval(world: &World, step: f64) -> f64 {
    round_number((world.terrain.traits.contour_interval * step).max(1.0))
}

/// The colour of one sample, with contours if they have an `interval`.
pub fn land(world: &World, step: f64, interval: Option<f64>, sample: &SurfaceSample) -> [u8; 3] {
    let &SurfaceSample { height, normal, color, canopy, depth } = sample;
    let zones = &world.spec.altitude;
    let slope = normal.xz().length() / normal.y;
    let high = smoothstep(zones.treeline, zones.alpine, height).max(smoothstep(0.85, 1.3, slope));
    let snowy = smoothstep(zones.alpine, zones.snow + zones.blend, height);
    let own = DVec3::from(color.map(|channel| 255.0 * channel.min(1.0).sqrt()));
    let open = MEADOW.lerp(ROCK, high).lerp(own, 0.1).lerp(SNOW, snowy);
    let flat = open.lerp(WOODS, smoothstep(0.2, 0.8, canopy));

    // Slopes between far-apart samples are gentle, and are steepened so that they still show.
    let steepened = (normal * dvec3(1.0, (30.0 / step).sqrt().clamp(0.3, 1.0), 1.0)).normalize();
    let lit = steepened.dot(dvec3(-0.52, 0.68, -0.52));
    let shaded =
        (flat * SHADOW).lerp(flat, smoothstep(-0.25, 0.85, lit)).lerp(PAPER, 0.45 * smoothstep(0.72, 1.0, lit));

    let line = interval.map_or(0.0, |interval| contour(height / interval, interval / (slope * step).max(1e-6)));
    let dry = shaded.lerp(CONTOUR.lerp(SHORE, snowy), line);

    let water = SHORE.lerp(SHALLOWS, smoothstep(0.1, 1.6, depth)).lerp(DEEPS, smoothstep(2.0, 40.0, depth));
    dry.lerp(water, smoothstep(-0.12, 0.06, depth)).to_array().map(|channel| channel as u8)
}

/// The strength of contour line at a height of so many intervals, where the lines are so many pixels `apart`. They fade
/// where they would crowd together.
fn contour(intervals: f64, apart: f64) -> f64 {
    let off = (intervals - intervals.round()).abs() * apart;
    if intervals.round().rem_euclid(INDEX_CONTOURS) == 0.0 {
        0.6 * smoothstep(0.5, 1.6, apart) * smoothstep(1.15, 0.1, off)
    } else {
        0.36 * smoothstep(2.0, 4.5, apart) * smoothstep(0.9, 0.1, off)
    }
}

/// Mixes a share of a colour into a pixel.
pub fn stain(pixel: &mut [u8], color: DVec3, share: f64) {
    for (channel, ink) in pixel.iter_mut().zip(color.to_array()) {
        *channel = (f64::from(*channel) + (ink - f64::from(*channel)) * share).round() as u8;
    }
}

/// Strokes one massif's trails into `coverage`, which has a byte for each sample of a region.
pub fn stroke_trails(trails: &Trails, region: &Region, coverage: &mut [u8]) {
    let step = region.step();
    let corner = DVec2::from(region.point(0, 0));
    // In pixels.
    let half_width = 0.5 + 0.6 * smoothstep(16.0, 1.0, step);
    let segments = (0..trails.nodes.len()).map(|node| trails.segment(node));
    for segment in segments.filter(|segment| segment.from != segment.to) {
        let ends @ [from, to] = [segment.from, segment.to].map(|end| (end.xz() - corner) / step);
        let span = |axis: usize| {
            let [low, high] = min_max([from[axis], to[axis]]);
            (low - 1.0) as usize..((high + 3.0) as usize).min(region.size)
        };
        for (i, j) in span(1).flat_map(|j| span(0).map(move |i| (i, j))) {
            let at = DVec2::new(i as f64, j as f64);
            let inside = half_width + 0.5 - nearest_on(ends, at).distance(at);
            let covered = &mut coverage[j * region.size + i];
            *covered = (*covered).max((230.0 * inside.min(1.0)) as u8);
        }
    }
}

pub fn mark_color(kind: LandmarkKind) -> DVec3 {
    match kind {
        LandmarkKind::Summit | LandmarkKind::Pass | LandmarkKind::CaveMouth => INK,
        LandmarkKind::Waterfall | LandmarkKind::Lake => dvec3(36.0, 98.0, 160.0),
        LandmarkKind::Lookout | LandmarkKind::Hut => dvec3(164.0, 78.0, 18.0),
        LandmarkKind::GiantTree => dvec3(38.0, 102.0, 46.0),
    }
}

/// Sorts landmarks so that those come first that most deserve room.
pub fn rank(landmarks: &mut [Landmark]) {
    landmarks.sort_unstable_by_key(|landmark| (landmark.kind as u8, -landmark.at.y as i32, landmark.key()));
}

/// Whether a kind is marked at so many metres to a pixel.
pub fn is_marked(world: &World, kind: LandmarkKind, step: f64) -> bool {
    let is_minor = matches!(kind, LandmarkKind::Lookout | LandmarkKind::Hut | LandmarkKind::GiantTree);
    step < (world.terrain.traits.district_side / if is_minor { 650.0 } else { 60.0 }).max(3.0)
}

/// The room that marks and names have taken, for greedy label placement. Each box is its low and high corner.
#[derive(Default)]
pub struct Labels(Vec<[Vec2; 2]>);

impl Labels {
    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// Takes a box, free or not.
    pub fn take(&mut self, low: Vec2, size: Vec2) {
        self.0.push([low, low + size]);
    }

    /// Takes a box if it is free.
    pub fn claim(&mut self, low: Vec2, size: Vec2) -> bool {
        let is_free = self.0.iter().all(|&[from, to]| (low.cmpge(to) | (low + size).cmple(from)).any());
        if is_free {
            self.take(low, size);
        }
        is_free
    }

    pub fn claim_mark(&mut self, at: Vec2) -> bool {
        self.claim(at - MARK - 1.0, Vec2::splat(2.0 * MARK + 2.0))
    }

    /// The corner for the name of a mark, on whichever side of it is free and within a sheet of some size.
    pub fn claim_name(&mut self, mark: Vec2, width: f32, sheet: Vec2) -> Option<Vec2> {
        let size = Vec2::new(width, NAME_HEIGHT);
        let corners = [Vec2::X, Vec2::NEG_X, Vec2::Y, Vec2::NEG_Y]
            .map(|side| mark + side * (MARK + 3.0) + (side - 1.0) * size / 2.0);
        let is_on_sheet = |corner: Vec2| corner.min_element() >= 0.0 && (corner + size).cmple(sheet).all();
        corners.into_iter().find(|&corner| is_on_sheet(corner) && self.claim(corner, size))
    }
}
