//! Flat zones: rectangles of level ground that blend into the land around them.
//!
//! A zone's core is exactly at its height. Zones are found through a spatial hash, a grid of buckets that wraps every 8
//! km, so a lookup costs the same however many zones lie elsewhere.

use super::spec::Spec;
use crate::error::quote;
use crate::formats::reader::Object;
use crate::math::{length, mix, smoothstep};
use crate::terrain::{BLOCK, CEILING, DRY, EDGE, FLOOR, FixtureKind, InlandWater, Lane, Points, Resolution, Terrain};
use glam::{DVec2, DVec3};

/// The limit for each list of zones in a world file, and for the cabins that a player raises.
pub const MAX_ZONES: usize = 2048;
/// The side of a bucket in metres, and the buckets along a side of the spatial hash.
const BUCKET: f64 = 64.0;
const BUCKETS: usize = 128;
/// What is built on the ground bears its being moved by this many metres.
const TOLERANCE: f64 = 0.2;

/// What stands on a zone.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Structure {
    Nothing,
    /// One of `STATIONS`, on a footprint of this width and depth.
    Station(usize, [f64; 2]),
    /// One of `FLOORS`.
    Floor(usize),
    /// A player's cabin, rotated by this many radians.
    Cabin(f64),
}

pub const STATIONS: [&str; 3] = ["well", "shelter", "cairn"];
pub const FLOORS: [&str; 3] = ["arena", "lobby", "hospital"];

/// A floor has a lamp post this far in from each corner, with this half width and height.
pub const LAMP_INSET: f64 = 0.3;
pub const LAMP_POST: [f64; 2] = [0.18, 1.96];

#[derive(Clone, Debug, PartialEq)]
pub struct Zone {
    pub id: String,
    pub center: [f64; 2],
    /// Width along x and depth along z.
    pub size: [f64; 2],
    pub height: f64,
    pub blend_radius: f64,
    pub built: Structure,
    /// The level to which a lake or river floods it, if one does.
    pub flood: Option<f64>,
}

impl Zone {
    /// The signed Chebyshev distance from the core, in metres. Zero or less is inside.
    pub fn distance(&self, x: f64, z: f64) -> f64 {
        ((x - self.center[0]).abs() - self.size[0] / 2.0).max((z - self.center[1]).abs() - self.size[1] / 2.0)
    }

    /// The low and high corners of the core and its blend, widened by `margin`.
    pub fn bounds(&self, margin: f64) -> [[f64; 2]; 2] {
        [-1.0, 1.0]
            .map(|side| [0, 1].map(|i| self.center[i] + side * (self.size[i] / 2.0 + self.blend_radius + margin)))
    }

    /// The level to which inland water would fill it, if any reaches it: the lowest of that water, and of its rim.
    pub fn spill_level(&self, terrain: &Terrain) -> Option<f64> {
        const MOST_STEPS: f64 = 48.0;
        if !terrain.traits.has_inland_water {
            return None;
        }
        let [low, high] = self.bounds(0.0).map(DVec2::from);
        let steps = (high - low).max_element().clamp(2.0, MOST_STEPS).ceil();
        let mut is_reached = false;
        let mut level = f64::MAX;
        let point = |i: usize, j: usize| (low + (high - low) * DVec2::new(i as f64, j as f64) / steps).into();
        for points in Points::grid(steps as usize + 1, point) {
            let heights = terrain.heights(&points, Resolution::Full);
            let waters = terrain.waters(&points, &heights, Resolution::Full, 0.0);
            for i in 0..points.len {
                let is_rim = self.distance(points.x[i], points.z[i]) > self.blend_radius - 1e-3;
                is_reached |= waters[i].depth > 0.0;
                if is_rim || waters[i].depth > 0.0 {
                    level = level.min(heights[i] + waters[i].depth.max(0.0));
                }
            }
        }
        is_reached.then_some(level)
    }
}

#[derive(Clone, Default)]
pub struct Zones {
    pub all: Vec<Zone>,
    /// For each bucket, the zones within `MARGIN` of it, oldest first. Empty until there is a zone.
    buckets: Vec<Vec<u32>>,
}

impl Zones {
    /// How far beyond a zone's blend `near` still finds it.
    pub const MARGIN: f64 = 20.0;

    /// Gives planned zones their heights and their water. What is under water gets a note.
    pub fn settle(planned: Vec<PlannedZone>, terrain: &Terrain, spec: &Spec, notes: &mut Vec<String>) -> Self {
        /// Metres that a built thing is lifted over a lake or river.
        const FREEBOARD: f64 = 0.5;
        let mut zones = Self::default();
        for PlannedZone { mut zone, above_ground } in planned {
            let spill = zone.spill_level(terrain);
            if let Some(raise) = above_ground {
                let ground = terrain.heights(&Points::of([zone.center]), Resolution::Full)[0];
                let afloat = spill.filter(|&level| level > ground + raise).map_or(ground, |level| level + FREEBOARD);
                // A built thing that would stand in water is lifted clear of it.
                let keep_dry = zone.built != Structure::Nothing;
                zone.height = raise + if keep_dry { afloat.max(spec.shore_level) } else { ground };
            }
            zone.flood = spill.filter(|&level| level > zone.height);
            zones.register(zone);
        }
        let depth = |zone: &Zone| zone.flood.unwrap_or(FLOOR).max(spec.water_level) - zone.height;
        let mut drowned = zones.all.iter().filter(|zone| depth(zone) > 0.0);
        if let Some(zone) = drowned.next() {
            let count = drowned.count();
            let others = if count > 0 { format!(", and {count} more are under water") } else { String::new() };
            notes.push(format!("the zone {} lies under {:.1} m of water{others}", quote(&zone.id), depth(zone)));
        }
        zones.level_pads(terrain);
        zones
    }

    /// A hut or lookout whose ground a blend has tilted gets a level pad, as a zone of its own.
    fn level_pads(&mut self, terrain: &Terrain) {
        /// In metres: half a pad's side, and the farthest that fixtures are listed from a point.
        const PAD: f64 = 4.5;
        const SEARCH: f64 = 128.0;
        let mut feet = Vec::new();
        for zone in self.all.iter().filter(|_| terrain.trails().is_some()) {
            let [low, high] = zone.bounds(PAD).map(DVec2::from);
            let count = ((high - low) / (1.4 * SEARCH)).ceil().as_ivec2();
            for n in 0..count.x * count.y {
                let share = (DVec2::new((n % count.x).into(), (n / count.x).into()) + 0.5) / count.as_dvec2();
                terrain.each_fixture(low + (high - low) * share, SEARCH, |fixture| {
                    let needs_pad = matches!(fixture.kind, FixtureKind::Hut | FixtureKind::Lookout(_));
                    if needs_pad && !feet.contains(&fixture.at) {
                        feet.push(fixture.at);
                    }
                });
            }
        }
        for DVec3 { x, y, z } in feet {
            let corners =
                [[-PAD, -PAD], [PAD, -PAD], [-PAD, PAD], [PAD, PAD]].map(|[i, j]| self.level(x + i, z + j, y));
            // One that overlaps a core must be level with it.
            let core = self.near(x, z).find(|zone| zone.distance(x, z) < PAD);
            let height = core.map_or(self.level(x, z, y), |zone| zone.height);
            if corners.iter().all(|corner| (corner - height).abs() <= TOLERANCE) {
                continue;
            }
            let id = format!("pad@{x:.0},{z:.0}");
            let size = [2.0 * PAD; 2];
            let flood = self.near(x, z).find_map(|zone| zone.flood);
            let pad = Zone { id, center: [x, z], size, height, blend_radius: PAD, built: Structure::Nothing, flood };
            self.register(pad);
        }
    }

    /// A point of the natural ground, moved with it.
    pub fn carry(&self, at: DVec3) -> DVec3 {
        at.with_y(self.level(at.x, at.z, at.y))
    }

    /// Whether they have taken the ground from under something that cannot follow it, such as a bridge or a waterfall.
    pub fn disturb(&self, at: DVec3) -> bool {
        (self.carry(at).y - at.y).abs() > TOLERANCE
    }

    /// Makes the terrain's `waters` agree with the zones. Water keeps its depth where the ground is lowered, and then
    /// either floods a zone, or sinks away before its core.
    pub fn drain(
        &self,
        terrain: &Terrain,
        points: &Points,
        heights: &Lane,
        resolution: Resolution,
        step: f64,
        waters: &mut [InlandWater; BLOCK],
    ) {
        /// Water sinks away over at least this many metres.
        const SINKING: f64 = 8.0;
        let reaching = |i: usize| {
            let zones =
                self.near(points.x[i], points.z[i]).map(move |zone| (zone, zone.distance(points.x[i], points.z[i])));
            zones.filter(|&(zone, distance)| distance < zone.blend_radius.max(SINKING))
        };
        let matters = |i: usize| reaching(i).any(|(zone, _)| waters[i].depth > 0.0 || zone.flood.is_some());
        if self.all.is_empty() || !(0..points.len).any(matters) {
            return;
        }
        let natural = terrain.heights(points, resolution);
        let followed = terrain.waters(points, &points.map(|i| natural[i].max(heights[i])), resolution, step);
        for i in (0..points.len).filter(|&i| reaching(i).next().is_some()) {
            let mut water = if waters[i].depth > 0.0 { followed[i] } else { waters[i] };
            let surface = natural[i].max(heights[i]) + water.depth;
            for (zone, distance) in reaching(i) {
                let width = if zone.flood.is_some() { zone.blend_radius } else { zone.blend_radius.max(SINKING) };
                // From afar a river's depth takes no account of the ground, so a zone above it must dry it too.
                if water.depth > 0.0 && (zone.height < surface || distance < 0.0) {
                    water.depth = mix(-0.5, water.depth, smoothstep(0.0, width.max(1e-3), distance));
                }
            }
            let floods = reaching(i).filter_map(|(zone, distance)| zone.flood.filter(|_| distance < zone.blend_radius));
            waters[i] =
                floods.fold(water, |water, level| water.deeper(InlandWater { depth: level - heights[i], ..DRY }));
        }
    }

    /// Adds a zone, in place of any that has its id.
    pub fn register(&mut self, zone: Zone) {
        self.remove(&zone.id);
        self.buckets.resize(BUCKETS * BUCKETS, Vec::new());
        let [low, high] = zone.bounds(Self::MARGIN).map(|corner| corner.map(cell));
        for j in low[1]..=high[1] {
            (low[0]..=high[0]).for_each(|i| self.buckets[bucket(i, j)].push(self.all.len() as u32));
        }
        self.all.push(zone);
    }

    pub fn remove(&mut self, id: &str) -> Option<Zone> {
        let gone = self.all.iter().position(|zone| zone.id == id)? as u32;
        for bucket in &mut self.buckets {
            bucket.retain(|&index| index != gone);
            for index in bucket.iter_mut().filter(|index| **index > gone) {
                *index -= 1;
            }
        }
        Some(self.all.remove(gone as usize))
    }

    /// Every zone whose blend comes within `MARGIN` of a point, and perhaps some others.
    pub fn near(&self, x: f64, z: f64) -> impl Iterator<Item = &Zone> {
        self.buckets.get(bucket(cell(x), cell(z))).into_iter().flatten().map(|&index| &self.all[index as usize])
    }

    /// The zone whose core holds a point. Among several, the one with the nearest centre.
    pub fn core_at(&self, x: f64, z: f64) -> Option<&Zone> {
        let off_center = |zone: &Zone| length(x - zone.center[0], z - zone.center[1]);
        self.near(x, z).filter(|zone| zone.distance(x, z) <= 0.0).min_by(|a, b| off_center(a).total_cmp(&off_center(b)))
    }

    /// Levels the natural `heights` of `points`.
    pub fn flatten(&self, points: &Points, heights: &mut Lane) {
        if self.all.is_empty() {
            return;
        }
        // Points come in runs, so the centre of the last bucket found clear of zones lets many be skipped.
        let mut clear = [f64::NAN; 2];
        for (i, height) in heights.iter_mut().enumerate().take(points.len) {
            let x = points.x[i];
            let z = points.z[i];
            if (x - clear[0]).abs() < BUCKET / 2.0 && (z - clear[1]).abs() < BUCKET / 2.0 {
                continue;
            }
            if self.near(x, z).any(|zone| zone.distance(x, z) < zone.blend_radius + 2.0 * BUCKET) {
                *height = self.level(x, z, *height);
            } else {
                clear = [x, z].map(|v| (f64::from(cell(v)) + 0.5) * BUCKET);
            }
        }
    }

    fn level(&self, x: f64, z: f64, natural: f64) -> f64 {
        if let Some(zone) = self.core_at(x, z) {
            return zone.height;
        }
        // A weighted mean, in which a zone's weight is s / (1 - s) for its smoothstep share s. One zone alone gives the
        // plain smoothstep blend. The weight grows without bound at a core's edge, so where blends overlap each still
        // meets its own core.
        let mut pull = 0.0;
        let mut total = 1.0;
        for zone in self.near(x, z).filter(|zone| zone.distance(x, z) < zone.blend_radius) {
            let natural_share = smoothstep(0.0, zone.blend_radius, zone.distance(x, z)).max(1e-30);
            let odds = (1.0 - natural_share) / natural_share;
            pull += odds * (zone.height - natural);
            total += odds;
        }
        natural + pull / total
    }
}

fn cell(v: f64) -> i32 {
    (v / BUCKET).floor() as i32
}

fn bucket(i: i32, j: i32) -> usize {
    j as usize % BUCKETS * BUCKETS + i as usize % BUCKETS
}

/// A zone from a world file. Its height may have to wait for the terrain.
pub struct PlannedZone {
    pub zone: Zone,
    /// If set, the zone lies this far above the natural ground at its centre.
    pub above_ground: Option<f64>,
}

/// Reads `flat_zones`, `stations` and `floors`.
pub fn read(o: &Object) -> Vec<PlannedZone> {
    let mut ids = Vec::new();
    let mut plan = |o: &Object, size: [f64; 2], built: Structure, raise: f64| {
        let id = o.get("id");
        if ids.iter().any(|other| other == id.text()) {
            id.refuse("another zone has this id");
        }
        ids.push(id.text().to_string());
        let height = o.maybe("height").map(|field| field.number(FLOOR, CEILING));
        let zone = Zone {
            id: id.text().to_string(),
            center: o.get("center").numbers(-EDGE, EDGE),
            size,
            height: height.unwrap_or(0.0),
            blend_radius: o.number_or("blend_radius", 0.0, 500.0, 1.0),
            built,
            flood: None,
        };
        PlannedZone { zone, above_ground: height.is_none().then_some(raise) }
    };
    let size = |o: &Object, most| [o.number("width", 0.01, most), o.number("depth", 0.01, most)];
    let mut zones = o.get("flat_zones").objects(MAX_ZONES, |o| plan(o, size(o, 2000.0), Structure::Nothing, 0.0));
    zones.extend(o.get("stations").objects(MAX_ZONES, |o| {
        let footprint: [f64; 2] = o.get("footprint").numbers(0.5, 40.0);
        let padding = o.number_or("padding", 0.0, 100.0, 1.0);
        let built = Structure::Station(o.get("model").choice(&STATIONS), footprint);
        plan(o, footprint.map(|side| side + 2.0 * padding), built, 0.0)
    }));
    zones.extend(o.get("floors").objects(MAX_ZONES, |o| {
        let built = Structure::Floor(o.get("model").choice(&FLOORS));
        plan(o, size(o, 200.0), built, o.number_or("raise", -10.0, 10.0, 0.4))
    }));
    zones
}
