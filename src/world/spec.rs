//! The data that every world has beside its height source: water, altitude zones, colours and densities.
//! `assets/worlds/forest.json` explains each key.

use super::kind::Kind;
use super::species::TREES;
use crate::formats::reader::{Field, Object};
use crate::math::{mix, smoothstep};
use crate::terrain::biomes::heights_in_order;
use crate::terrain::{Altitude, BANDS, CEILING, CHUNK, EDGE, FLOOR, Flora, Lane, Noise, Points, corner_of};

pub type Color = [f64; 3];

/// Declares the keys of `colors`. Shaders read them as `u_color_low` and so on.
macro_rules! colors {
    ($($name:ident)*) => {
        pub struct Colors { $(pub $name: Color,)* }
        impl Colors {
            pub const NAMES: &[&str] = &[$(stringify!($name),)*];
            pub fn all(&self) -> [Color; Self::NAMES.len()] { [$(self.$name,)*] }
            fn read(o: &Object) -> Self { Self { $($name: o.get(stringify!($name)).numbers(0.0, 4.0),)* } }
        }
    };
}
colors!(low mid high subalpine treeline alpine snow dirt sand deep garden);

pub struct Spec {
    pub seed: u32,
    /// Metres to which the ground is drawn at medium quality. It sets the number of clipmap levels.
    pub view_distance: f64,
    /// Where the search for a starting place begins, and the yaw to prefer there.
    pub start: [f64; 2],
    pub start_yaw: Option<f64>,
    pub water_level: f64,
    pub shore_level: f64,
    /// Sand gives way to turf over this many metres above the shore level.
    pub beach: f64,
    pub altitude: Altitude,
    /// Where each band but the lowest begins.
    pub bands: [f64; 4],
    pub colors: Colors,
    pub growth: Growth,
}

/// A jittered grid of candidates, `spacing` metres apart. One is used if the noise there, sampled at `scale` cycles a
/// metre, passes `threshold`.
#[derive(Clone, Copy)]
pub struct Scatter {
    pub spacing: f64,
    pub scale: f64,
    pub threshold: f64,
}

pub struct Growth {
    pub trees: Woods,
    pub grass: Grass,
    pub flowers: Scatter,
    pub rocks: Scatter,
    pub logs: Scatter,
    pub orbs: Scatter,
    pub cabins: CabinSiting,
    pub dirt_scale: f64,
    /// The share of each `Flora` above the subalpine line, in a world without biomes.
    pub upland_flora: [f64; 4],
}

pub struct Woods {
    /// Whether it is a mixed forest of tall trees (`place/trees.rs`), in place of a grid of small ones.
    pub mixed: bool,
    /// Those that it plants. Never empty.
    pub species: Vec<Kind>,
    pub grid: Scatter,
    pub jitter: f64,
    pub size: [f64; 2],
    /// The steepest ground that bears trees, as rise over run, if there is a limit.
    pub slope: Option<f64>,
}

pub struct Grass {
    pub grid: Scatter,
    pub size: f64,
    pub fern_threshold: f64,
}

/// What a cabin asks of its site.
pub struct CabinSiting {
    pub grid: Scatter,
    pub clearing: f64,
    pub slope: f64,
    pub unevenness: f64,
    pub tree_density: f64,
}

impl Spec {
    pub fn read(o: &Object) -> Self {
        let water_level = o.number("water_level", FLOOR, CEILING);
        let start = |o: &Object| (o.get("at").numbers(-EDGE, EDGE), o.maybe("yaw").map(|f| f.number(-360.0, 360.0)));
        let (start, start_yaw) = o.get("start").object(start);
        Self {
            seed: o.get("seed").whole(0, u32::MAX),
            view_distance: o.number("view_distance", 600.0, 20_000.0),
            start,
            start_yaw,
            water_level,
            shore_level: water_level + o.number("shore_height", 0.0, 100.0),
            beach: o.number("beach_height", 0.05, 100.0),
            altitude: o.get("altitude").object(Altitude::read),
            bands: o.get("bands").object(|o| heights_in_order(o, [BANDS[1], BANDS[2], BANDS[3], BANDS[4]])),
            colors: o.get("colors").object(Colors::read),
            growth: o.get("growth").object(Growth::read),
        }
    }

    /// Unless the file says otherwise, clouds lie a little above the snowline, and well above a low land.
    pub fn cloud_base(&self) -> f64 {
        let over_sea = (1.15 * (self.altitude.snow - self.water_level)).clamp(520.0, 3000.0);
        self.altitude.clouds.unwrap_or(self.water_level + over_sea)
    }

    pub fn band(&self, height: f64) -> usize {
        self.bands.iter().filter(|&&start| height >= start).count()
    }

    /// The name of the altitude zone that `height` lies in.
    pub fn zone(&self, height: f64) -> &'static str {
        let a = &self.altitude;
        let tops = [self.water_level, self.shore_level, a.subalpine, a.treeline, a.alpine, a.snow];
        let zone = tops.iter().position(|&top| height < top).unwrap_or(tops.len());
        ["water", "beach", "forest", "subalpine", "treeline", "alpine", "snow"][zone]
    }

    /// The shares of rock, and of the snow that lies over it, where the normal's y is `up`.
    pub fn rock_and_snow(&self, height: f64, up: f64) -> [f64; 2] {
        let a = &self.altitude;
        let zone = |start: f64| smoothstep(start - a.blend, start + a.blend, height);
        let clings = 0.2 * smoothstep(a.snow, a.snow + 4.0 * a.blend, height) * smoothstep(200.0, 800.0, a.snow);
        [zone(a.alpine).max(smoothstep(0.78, 0.62, up)), zone(a.snow) * smoothstep(0.6, 0.85, up + clings)]
    }

    /// The linear colour of bare ground, for maps and exports: `shaders/lib/land.glsl` without its noise.
    /// `up` is the normal's y.
    pub fn ground_color(&self, height: f64, up: f64, tint: Color, sandiness: f64) -> Color {
        let Colors { low, mid, high, subalpine, treeline, alpine, snow, sand, deep, .. } = self.colors;
        let a = &self.altitude;
        let zone = |start: f64| smoothstep(start - a.blend, start + a.blend, height);
        let green = blend(low, mid, smoothstep(a.greens[0], a.greens[1], height));
        let green = blend(green, high, smoothstep(a.greens[1], a.greens[2], height));
        let green = blend(green, subalpine, zone(a.subalpine));
        let [rocky, snowy] = self.rock_and_snow(height, up);
        let layers = [
            (treeline, zone(a.treeline)),
            (sand, sandiness.max(smoothstep(self.shore_level + self.beach, self.shore_level, height))),
            (alpine, rocky),
            (snow, snowy),
            (deep, 0.7 * smoothstep(self.water_level, self.water_level - 2.0, height)),
        ];
        layers.iter().fold([0, 1, 2].map(|i| green[i] * tint[i]), |color, &(over, share)| blend(color, over, share))
    }
}

pub fn blend(a: Color, b: Color, t: f64) -> Color {
    [0, 1, 2].map(|i| mix(a[i], b[i], t))
}

impl Scatter {
    pub fn cells_per_side(&self) -> usize {
        (CHUNK / self.spacing - 0.5).ceil() as usize
    }

    /// A chunk's candidates in blocks, each with the `noise` at its points. The noise is offset by `shift` metres.
    pub fn candidates(&self, chunk: [i32; 2], noise: &Noise, shift: f64) -> impl Iterator<Item = (Points, Lane)> {
        let [west, north] = corner_of(chunk);
        let along = |n: usize| (n as f64 + 0.5) * self.spacing;
        Points::grid(self.cells_per_side(), move |i, j| [west + along(i), north + along(j)]).map(move |cells| {
            let density = noise.simplex(&cells, self.scale, shift * self.scale);
            (cells, density)
        })
    }

    fn read(o: &Object, closest: f64) -> Self {
        let spacing = o.number("spacing", closest, 32.0);
        Self { spacing, scale: o.scale("scale"), threshold: threshold(o, "threshold") }
    }
}

/// Noise stays within [-1, 1], so a threshold of 1 means none.
fn threshold(o: &Object, key: &'static str) -> f64 {
    o.number(key, -1.0, 1.0)
}

impl Woods {
    fn read(o: &Object) -> Self {
        use crate::world::kind::Kind::*;
        let mixed = o.maybe("planting").is_some_and(|field| field.choice(&["grid", "mixed"]) == 1);
        let mut species = if mixed { vec![Pine, Oak, Birch, Spruce, Larch, Beech] } else { vec![Pine, Oak, Birch] };
        if let Some(field) = o.maybe("species") {
            let names = TREES.map(|species| species.kind.name());
            species = field.list(32).iter().map(|name| TREES[name.choice(&names)].kind).collect();
            if species.is_empty() {
                field.refuse("give one or more");
            }
        }
        Self {
            mixed,
            species,
            grid: Scatter::read(o, 3.0),
            jitter: o.number("jitter", 0.0, 2.0),
            size: o.get("size").rising(0.5, 8.0),
            slope: o.maybe("slope").map(|field| field.number(0.0, 100.0)),
        }
    }
}

impl Growth {
    fn read(o: &Object) -> Self {
        let plain = |field: Field, closest| field.object(|o| Scatter::read(o, closest));
        Self {
            trees: o.get("trees").object(Woods::read),
            grass: o.get("grass").object(|o| Grass {
                grid: Scatter::read(o, 1.3),
                size: o.number("size", 0.1, 2.0),
                fern_threshold: threshold(o, "fern_threshold"),
            }),
            flowers: plain(o.get("flowers"), 2.0),
            rocks: plain(o.get("rocks"), 4.0),
            logs: plain(o.get("logs"), 4.0),
            orbs: plain(o.get("orbs"), 8.0),
            cabins: o.get("cabins").object(|o| CabinSiting {
                grid: Scatter::read(o, 16.0),
                clearing: o.number("clearing", 5.0, 16.0),
                slope: o.number("slope", 0.0, 1.0),
                unevenness: o.number("unevenness", 0.0, 1.0),
                tree_density: threshold(o, "tree_density"),
            }),
            dirt_scale: o.scale("dirt_scale"),
            upland_flora: Flora::read(o, "upland_flora"),
        }
    }
}
