//! Flat zones: rectangles of level ground that blend into the land around them.
//!
//! A zone's core is exactly at its height. Zones are found through a spatial hash, a grid of buckets that wraps every 8
//! km, so a lookup costs the same however many zones lie elsewhere.

use crate::formats::reader::Object;
use crate::math::{length, smoothstep};
use crate::terrain::{CEILING, EDGE, FLOOR, Lane, Points};

/// The limit for each list of zones in a world file, and for the cabins that a player raises.
pub const MAX_ZONES: usize = 2048;
/// The side of a bucket in metres, and the buckets along a side of the spatial hash.
const BUCKET: f64 = 64.0;
const BUCKETS: usize = 128;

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
    /// A built thing that would stand in water is lifted clear of it.
    pub keep_dry: bool,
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
        };
        PlannedZone { zone, above_ground: height.is_none().then_some(raise), keep_dry: built != Structure::Nothing }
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
