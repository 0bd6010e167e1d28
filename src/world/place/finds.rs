//! Puts down what stands beside trails: the small finds along them, and what a hut or a viewpoint has round it.
//!
//! Each is a layout of waysides, which is tried at one place after another until all its parts fit. It keeps within
//! one chunk, so the order of loading changes nothing.

use super::habitats::Soil;
use super::huts::HutStyle;
use super::things::{Thing, ThingSlice, Things};
use super::undergrowth::Scatterer;
use crate::math::{Rng, direction, hash, nearest_on};
use crate::terrain::{CHUNK, DRY, Fixture, FixtureKind, LandmarkKind, Points, Resolution, TrailSegment, chunk_of};
use crate::world::kind::{Kind, RAISED};
use crate::world::tile::Tile;
use crate::world::waysides::Wayside::*;
use crate::world::waysides::{FOOTING, Wayside};
use glam::{DVec2, Vec3Swizzles};
use std::f64::consts::TAU;

/// One wayside of a layout: its x and z in metres, and its rotation in turns.
type Part = (Wayside, [f64; 2], f64);

struct Find {
    /// Whether it suits some soil, where the ground rises by so many metres in the four from the trail.
    suits: fn(&Soil, f64) -> bool,
    /// They face the trail, whose middle runs along x.
    parts: &'static [Part],
    /// Plants in a circle: their kind, the z of its middle, its radius, and their scale.
    ring: Option<(Kind, f64, f64, f64)>,
}

const fn find(suits: fn(&Soil, f64) -> bool, parts: &'static [Part]) -> Find {
    Find { suits, parts, ring: None }
}

/// Two sets, which take turns so that no find comes twice running. Each ends with one that suits anywhere.
#[rustfmt::skip]
const FINDS: [&[Find]; 2] = [
    &[
        find(|soil, rise| rise > 0.8 && soil.alpine < 0.9, &[(Trough, [0.0, -1.45], 0.0)]),
        find(|soil, _| soil.wood() > 0.5, &[(Anthill, [0.0, -1.9], 0.0)]),
        find(|soil, _| soil.canopy < 0.5 && soil.alpine == 0.0, &[
            (Gate, [0.0, 0.0], 0.25), (Fence, [0.0, 2.6], 0.25), (Fence, [0.0, -2.6], 0.25),
            (Fence, [0.2, 5.2], 0.27), (Fence, [-0.1, -5.2], 0.26),
        ]),
        Find {
            ring: Some((Kind::Reed, 0.0, 2.0, 1.0)),
            ..find(|soil, rise| rise.abs() < 0.5 && soil.over_water < 3.0, &[
                (Boardwalk, [0.0, 0.0], 0.0), (Boardwalk, [2.4, 0.0], 0.0), (Boardwalk, [-2.4, 0.0], 0.0),
            ])
        },
        find(|_, _| true, &[(Shrine, [0.0, -1.45], 0.0)]),
    ],
    &[
        find(|soil, _| soil.wood() > 0.5, &[(Woodpile, [0.0, -1.55], 0.0)]),
        Find {
            ring: Some((Kind::Toadstool, -2.1, 1.0, 1.7)),
            ..find(|soil, rise| soil.wood() > 0.5 && (0.0..1.5).contains(&rise), &[])
        },
        find(|soil, _| soil.canopy < 0.3 && soil.high == 0.0 && soil.slope < 0.25, &[
            (Haystack, [0.0, -3.5], 0.0), (Haystack, [3.4, -5.0], 0.4),
        ]),
        find(|_, rise| rise.abs() < 1.8, &[
            (Wall, [-1.0, -5.6], 0.0), (Wall, [1.0, -5.6], 0.5),
            (Wall, [-2.1, -4.5], 0.25), (Wall, [2.1, -4.5], 0.25), (Wall, [-1.2, -2.4], 0.5),
        ]),
        find(|soil, rise| soil.canopy < 0.5 && rise < -1.0, &[(Bench, [0.0, -1.45], 0.5)]),
        find(|_, _| true, &[(Bench, [0.0, -1.4], 0.0)]),
    ],
];

/// Metres by which the ground may rise over a wayside's foot, and within which nothing else is left round one.
const BURIED: f64 = 0.3;
const CLEARED: f64 = 1.1;
/// A jetty is this many metres at most from where its lake is visited.
const FARTHEST_JETTY: f64 = 60.0;

/// Whether a thing is in the way of any wayside of some `props`, which come first among them.
pub fn crowds(props: ThingSlice, thing: Thing) -> bool {
    let at = thing.foot().xz();
    let room = CLEARED * if thing.kind == Kind::Outcrop { 0.5 + thing.scale } else { 1.0 };
    let mut capsules = props.iter().take_while(|prop| prop.kind == Kind::Wayside).flat_map(Wayside::capsules);
    capsules.any(|(ends, radius, _)| at.distance(nearest_on(ends, at)) < radius + room)
}

/// Places one chunk's, among its `trees`.
pub struct Furnisher<'a> {
    pub site: &'a Scatterer<'a>,
    pub trees: ThingSlice<'a>,
    pub out: &'a mut Things,
}

impl Furnisher<'_> {
    pub fn furnish(&mut self) {
        let mask = self.site.mask;
        let world = mask.world;
        if world.terrain.trails().is_none() {
            return;
        }
        for (hut, plan) in mask.cabins().filter(|(hut, _)| hut.variant != RAISED) {
            let [x, z] = [-plan.door.signum() * plan.width / 2.0, plan.depth / 2.0];
            let store = if HutStyle::of(world, &hut) == HutStyle::Barn {
                (Haystack, [-2.4 * x, -1.0], 0.0)
            } else {
                (Woodpile, [1.3 * x, 0.0], 0.25)
            };
            for part in [(Bench, [0.45 * x, z + 0.65], 0.0), store] {
                self.put(&[part], hut);
            }
        }
        // The terrain cannot be asked anything while it lists these.
        let mut lake = None;
        world.each_fixture(mask.middle, CHUNK + FARTHEST_JETTY, |fixture| {
            lake = lake.or((fixture.kind == FixtureKind::Viewpoint(LandmarkKind::Lake)).then_some(fixture))
        });
        let mut marked = None;
        world.terrain.each_segment(mask.middle, CHUNK / 2.0, |segment| {
            if segment.find.is_some() && chunk_of(segment.from.x, segment.from.z) == mask.chunk {
                marked = Some(segment);
            }
        });
        lake.and_then(|viewpoint| self.jetty(viewpoint));
        mask.own_fixtures().for_each(|fixture| self.seat(fixture));
        marked.and_then(|segment| self.find(segment));
    }

    /// The frame of a layout, which is at a point and faces some way.
    fn frame(&self, at: DVec2, facing: DVec2) -> Thing {
        let seed = hash(self.site.spec.seed, at.x as i32, at.y as i32);
        Thing::new(Kind::Wayside, 0, [at.x, 0.0, at.y], 1.0, seed).rotated(libm::atan2(facing.x, facing.y))
    }

    /// The height of the ground at a point of this chunk, and its soil.
    fn ground(&self, at: DVec2) -> Option<(f64, Soil)> {
        let [u, v] = (at - DVec2::from(self.site.corner)).to_array();
        (u.min(v) >= 0.0 && u.max(v) < CHUNK).then(|| (self.site.tile.ground(u, v), self.site.soil([u, v])))
    }

    /// A part in its place, if that is dry, even and free.
    fn fit(&self, &(wayside, place, turns): &Part, frame: Thing) -> Option<Thing> {
        let Scatterer { mask, tile, corner, .. } = self.site;
        let at = frame.to_world(place);
        let (y, _) = self.ground(at).filter(|(_, soil)| soil.over_water > 0.3)?;
        let thing =
            Thing { variant: wayside as u8, x: at.x, y, z: at.y, ..frame }.rotated(frame.rotation() + TAU * turns);
        let slope = tile.slope(Tile::nearest(at.x - corner[0], at.y - corner[1]));
        let lean = if wayside.is_level() { DVec2::ZERO } else { slope.into() };
        let is_clear = |point: DVec2, radius: f64| {
            let rise = mask.world.ground(point.x, point.y) - y - lean.dot(point - at);
            (-0.6 * FOOTING..BURIED).contains(&(rise * if wayside == Shelter { 0.6 } else { 1.0 }))
                && !mask.bars_solid(point.x, point.y, radius)
                && self.trees.iter().all(|tree| tree.foot().xz().distance(point) > radius + 0.8)
        };
        let fits = Wayside::capsules(thing).all(|([from, to], radius, _)| {
            [from, from.midpoint(to), to].into_iter().all(|point| is_clear(point, radius))
        });
        (fits && (wayside != Boardwalk || mask.is_on_trail(at.x, at.y, -1.3))).then_some(thing)
    }

    /// Puts down all the parts, or none.
    fn put(&mut self, parts: &[Part], frame: Thing) -> bool {
        let frame = Thing { kind: Kind::Wayside, ..frame };
        let fits =
            parts.iter().all(|part| self.fit(part, frame).is_some_and(|thing| !crowds(self.out.as_slice(), thing)));
        for part in parts.iter().filter(|_| fits) {
            self.fit(part, frame).into_iter().for_each(|thing| self.out.push(thing));
        }
        fits
    }

    fn find(&mut self, segment: TrailSegment) -> Option<()> {
        let set = FINDS[usize::from(segment.find?)];
        let way = (segment.to - segment.from).xz().normalize_or(DVec2::X);
        let mut rng = Rng(self.frame(segment.from.xz(), way).seed >> 16);
        let choices = set.len() - 1;
        let first = usize::from(rng.below(choices as u8));
        for find in (0..choices).map(|n| &set[(first + n) % choices]).chain(set.last()) {
            for (share, side) in [0.3, 0.7, 0.0].into_iter().flat_map(|share| [(share, 1.0), (share, -1.0)]) {
                let frame = self.frame(segment.from.xz() + way * share * segment.length().min(4.0), way.perp() * side);
                let beside = frame.to_world([0.0, -4.0]);
                let is_wild = !self.site.mask.forbids(beside.x, beside.y, 0.0);
                let Some((height, soil)) = self.ground(beside).filter(|_| is_wild) else { continue };
                if !(find.suits)(&soil, height - segment.from.y) || !self.put(find.parts, frame) {
                    continue;
                }
                let (kind, middle, radius, scale) = find.ring?;
                for [x, z] in (0..14).map(|n| direction(TAU * f64::from(n) / 14.0)) {
                    let at = frame.to_world([radius * x, middle + radius * z]);
                    if let Some((y, _)) = self.ground(at).filter(|_| !self.site.mask.is_on_trail(at.x, at.y, 1.0)) {
                        self.out.push(Thing::new(kind, 0, [at.x, y, at.y], scale * rng.range(0.7, 1.2), rng.bits()));
                    }
                }
                return Some(());
            }
        }
        None
    }

    /// A bench that faces a landmark or, on a summit or a pass, the way that the land falls most. A pass has a shelter
    /// over its trail too.
    fn seat(&mut self, fixture: &Fixture) {
        let FixtureKind::Viewpoint(kind) = fixture.kind else { return };
        let world = self.site.mask.world;
        let middle = fixture.at.xz();
        let turned = |n: usize| {
            fixture.facing.rotate(direction(TAU * (n.div_ceil(2) as f64) / 16.0 * [1.0, -1.0][n % 2]).into())
        };
        let around = world.heights(&Points::of((0..16).map(|n| (middle + turned(n) * 40.0).into())), Resolution::Full);
        let lowest = (0..16).min_by(|&a, &b| around[a].total_cmp(&around[b])).unwrap_or(0);
        let view = turned(if matches!(kind, LandmarkKind::Summit | LandmarkKind::Pass) { lowest } else { 0 });
        let spots = || (0..16 * 12).map(|n| middle + turned(n % 16) * (1.5 + 0.7 * (n / 16) as f64));
        if kind == LandmarkKind::Pass {
            let mut segments = spots().filter_map(|at| Some((at, world.terrain.nearest_segment(at, 1.0)?)));
            segments.any(|(at, segment)| {
                let frame = self.frame(segment.nearest(at).xz(), (segment.to - segment.from).xz());
                self.put(&[(Shelter, [0.0; 2], 0.0), (Bench, [1.35, 0.0], -0.25)], frame)
            });
        }
        spots().any(|at| self.put(&[(Bench, [0.0; 2], 0.0)], self.frame(at, view)));
    }

    /// It runs out from the nearest shore that the viewpoint faces.
    fn jetty(&mut self, viewpoint: Fixture) -> Option<()> {
        let world = self.site.mask.world;
        let shore = |turn: f64| {
            let way = viewpoint.facing.rotate(direction(turn).into());
            let ray = (0..FARTHEST_JETTY as u32 - 4).map(|metres| viewpoint.at.xz() + way * f64::from(metres));
            let ray = Points::of(ray.map(Into::into));
            let heights = world.heights(&ray, Resolution::Full);
            let waters = world.waters(&ray, &heights, Resolution::Full, 0.0);
            let wet = (2..ray.len).find(|&n| waters[n].depth > 0.0 && waters[n].flow == DRY.flow)?;
            Some((wet, way, heights[wet] + waters[wet].depth))
        };
        let (metres, way, level) =
            [0.0, 0.5, -0.5, 1.0, -1.0, 1.6, -1.6].into_iter().filter_map(shore).min_by_key(|shore| shore.0)?;
        let at = viewpoint.at.xz() + way * (metres as f64 + 2.5).max(6.5);
        self.ground(at)?;
        self.out.push(Thing { variant: Jetty as u8, y: level, ..self.frame(at, way) });
        Some(())
    }
}
