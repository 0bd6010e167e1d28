//! The shape of the land: heights, water, trails and their landmarks. `Terrain` is the one door, and nothing outside
//! this folder knows which sort of land it has. Others ask for a part that may be missing, or read its `Traits`.
//!
//! Positions are `f64` metres with y up and north along -z. Every answer is a pure function of the world file and seed.

pub mod biomes;
pub mod continents;
pub mod drainage;
pub mod forest;
pub mod island;
pub mod landmarks;
pub mod map;
pub mod noise;
pub mod space;
pub mod trails;
pub mod water;
pub mod wilds;

use crate::error::Result;
use crate::formats::reader::Object;
use crate::math::sort_by_key;
use continents::Continents;
use forest::Forest;
use glam::{DVec2, IVec2, Vec3Swizzles};
use island::Island;
use map::passes::SourceFiles;
use map::{Bounds, Map};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::Path;
use std::sync::Arc;
use trails::graph::TrailNetwork;
use water::cascades::{Brooks, Cascade};
use water::channels::Waterfall;
use water::lakes::Tarns;
use water::rivers::Rivers;
use wilds::Wilds;

pub use biomes::{Altitude, BANDS, BiomeBlend, Flora, Geography};
pub use landmarks::{Landmark, LandmarkKind, distance_text};
pub use noise::{BLOCK, Lane, Noise, Points};
pub use space::{CEILING, CHUNK, EDGE, FLOOR, Resolution};
pub use space::{check_coordinate, chunk_of, corner_of, distance_to, spiral, squares, touches};
pub use trails::{Fixture, FixtureKind, HALF_DECK, HALF_WIDTH, TrailSegment, Trails, Tread};
pub use water::{DRY, InlandWater, MAX_FLOW_SPEED};

pub struct Terrain {
    pub source: HeightSource,
    pub traits: Traits,
}

pub enum HeightSource {
    /// Heights, and nothing more.
    Formula(Box<dyn Fn(&Points) -> Lane + Send + Sync + UnwindSafe + RefUnwindSafe>),
    Continents(Arc<Continents>, Option<Box<Tarns>>),
    Map(Box<Map>),
    Wilds(Box<Wilds>),
}

/// How one sort of land differs from another, as data. Lengths are metres.
pub struct Traits {
    /// Roughly how long a tile takes to build, as a multiple of one of the forest's.
    pub cost: i32,
    /// About the side of a district, which has a few landmarks.
    pub district_side: f64,
    /// The side of the square that `map` and `export` show unless asked for another.
    pub overview: f64,
    /// The least interval of a map's contours, for each metre between its samples.
    pub contour_interval: f64,
    /// The bottom of the world.
    pub bedrock: f64,
    /// A map looks for water as if its samples were no farther apart than this.
    pub widest_water_step: f64,
    pub has_inland_water: bool,
    /// Whether any `Resolution` differs from the full one.
    pub has_coarse_stages: bool,
    /// Whether it is the forest's own land, whose water level is that of lakes and whose trees may be lobed.
    pub is_lakeland: bool,
}

const PLAIN: Traits = Traits {
    cost: 1,
    district_side: 384.0,
    overview: 1024.0,
    contour_interval: 3.1,
    bedrock: FLOOR,
    widest_water_step: f64::INFINITY,
    has_inland_water: false,
    has_coarse_stages: false,
    is_lakeland: false,
};

const KINDS: [&str; 5] = ["forest", "island", "continents", "passes", "wilds"];

fn formula<T: Send + Sync + UnwindSafe + RefUnwindSafe + 'static>(
    land: T,
    heights: fn(&T, &Points) -> Lane,
) -> HeightSource {
    HeightSource::Formula(Box::new(move |points| heights(&land, points)))
}

impl Terrain {
    /// Reads the `terrain` object. Images are found from `folder`. `make` must follow.
    pub fn read(o: &Object, geography: &Geography, folder: &Path) -> Self {
        let (source, traits) = match o.kind("kind", &KINDS) {
            "forest" => {
                let traits = Traits { contour_interval: 1.9, is_lakeland: true, ..PLAIN };
                (formula(Forest::read(o, geography.seed), Forest::heights), traits)
            }
            "island" => (formula(Island::read(o, geography), Island::heights), Traits { cost: 2, ..PLAIN }),
            "continents" => {
                let land = Continents::read(o, geography);
                let tarns = land.tarns.then(|| Tarns::above(geography.altitude.tree_limit()).into());
                let traits = Traits { cost: 4, district_side: 1536.0, overview: 32_768.0, ..PLAIN };
                let traits = Traits { bedrock: land.formula.range[0], has_inland_water: land.tarns, ..traits };
                (HeightSource::Continents(land.into(), tarns), traits)
            }
            "wilds" => {
                let traits = Traits { cost: 3, district_side: wilds::lattice::SPACING, overview: 30_000.0, ..PLAIN };
                let traits = Traits { has_inland_water: true, has_coarse_stages: true, ..traits };
                (HeightSource::Wilds(Wilds::read(o, geography).into()), traits)
            }
            // Its rivers show however far apart a map's samples are. Tarns would each flood a square of their own.
            _ => {
                (HeightSource::Map(Map::read(o, geography, folder).into()), Traits { widest_water_step: 8.0, ..PLAIN })
            }
        };
        Self { source, traits }
    }

    /// Runs a finite map's passes. Any other land is ready as it is read.
    pub async fn make(&mut self, file: &str, seed: u32, reads: &mut SourceFiles) -> Result<()> {
        if let HeightSource::Map(map) = &mut self.source {
            map.make(file, seed, reads).await?;
            self.traits.overview = map.bounds.extent;
            self.traits.district_side = (map.bounds.extent / 5.0).clamp(256.0, 2048.0);
            self.traits.has_inland_water = map.rivers.is_some();
        }
        Ok(())
    }

    /// The natural ground, before flat zones.
    pub fn heights(&self, points: &Points, resolution: Resolution) -> Lane {
        let heights = match &self.source {
            HeightSource::Formula(heights) => heights(points),
            HeightSource::Continents(land, _) => land.heights(points),
            HeightSource::Map(map) => map.heights(points),
            HeightSource::Wilds(wilds) => wilds.heights(points, resolution),
        };
        points.map(|i| heights[i].clamp(FLOOR, CEILING))
    }

    /// The lake, river or tarn over a point whose ground is at `height`. Rivers are widened so that samples `step`
    /// metres apart do not miss them.
    #[inline]
    pub fn water(&self, [x, height, z]: [f64; 3], step: f64) -> InlandWater {
        match &self.source {
            HeightSource::Map(map) if let Some(rivers) = &map.rivers => {
                rivers.water(DVec2::new(x, z) - map.bounds.corner(), height, step)
            }
            HeightSource::Continents(land, Some(tarns)) => tarns.water(land, [x, z], height, step),
            HeightSource::Wilds(wilds) => wilds.waters(&Points::of([[x, z]]), &[height; _], Resolution::Full, step)[0],
            _ => DRY,
        }
    }

    /// The same for a block of points.
    pub fn waters(&self, points: &Points, heights: &Lane, resolution: Resolution, step: f64) -> [InlandWater; BLOCK] {
        let one = |i| if i < points.len { self.water([points.x[i], heights[i], points.z[i]], step) } else { DRY };
        self.wilds().map_or_else(|| std::array::from_fn(one), |wilds| wilds.waters(points, heights, resolution, step))
    }

    /// Calls `each` with at least those waterfalls whose land has been streamed. It must not ask the terrain anything,
    /// and nor must the like closures below.
    pub fn each_waterfall(&self, each: impl FnMut(&Waterfall)) {
        match &self.source {
            HeightSource::Map(map) => map.waterfalls.iter().for_each(each),
            HeightSource::Wilds(wilds) => wilds.each_waterfall(each),
            _ => {}
        }
    }

    /// The same for the cascades within about `radius` metres of a point.
    pub fn each_cascade(&self, at: DVec2, radius: f64, mut each: impl FnMut(Cascade)) {
        match &self.source {
            HeightSource::Map(map) if let Some(Rivers { channels, .. }) = &map.rivers => {
                let corner = map.bounds.corner();
                let to_world = &|at| at + corner;
                let brooks = Brooks { channels, waterfalls: &map.waterfalls, to_world, is_clear: &|_, _| true };
                brooks.each_cascade(at - corner, radius, &mut each);
            }
            HeightSource::Wilds(wilds) => wilds.each_cascade(at, radius, &mut each),
            _ => {}
        }
    }

    fn wilds(&self) -> Option<&Wilds> {
        if let HeightSource::Wilds(wilds) = &self.source { Some(wilds) } else { None }
    }

    fn map(&self) -> Option<&Map> {
        if let HeightSource::Map(map) = &self.source { Some(map) } else { None }
    }

    /// The climate and strata from which biomes and caves are made, if it has any.
    pub fn continents(&self) -> Option<&Arc<Continents>> {
        if let HeightSource::Continents(land, _) = &self.source { Some(land) } else { None }
    }

    /// Those of a finite map.
    pub fn bounds(&self) -> Option<&Bounds> {
        self.map().map(|map| &map.bounds)
    }

    pub fn highest_point(&self) -> Option<DVec2> {
        self.map().map(Map::highest_point)
    }

    pub fn trails(&self) -> Option<TrailNetwork<'_>> {
        self.wilds().map(TrailNetwork)
    }

    /// The blend of biomes at each point, or `None` in a land without biomes.
    pub fn biome_blends(&self, points: &Points, heights: &Lane) -> Option<[BiomeBlend; BLOCK]> {
        self.continents().map(|land| land.biomes.blends(points, &land.climate(points), heights))
    }

    /// Places by a river no higher than `top`, each with a direction to look in. The best and nearest come first.
    pub fn river_banks(&self, near: DVec2, top: f64) -> Option<impl Iterator<Item = [DVec2; 2]>> {
        let corner = self.bounds()?.corner();
        Some(self.map()?.rivers.as_ref()?.banks(near - corner, top as f32).map(move |[at, look]| [at + corner, look]))
    }

    /// Places in the mountains near a point, those first that are likeliest to have a fine view.
    pub fn promising_valleys(&self, zones: &Altitude, near: DVec2) -> Vec<DVec2> {
        self.wilds().map_or(Vec::new(), |wilds| wilds::valleys::ranked(&wilds.network, zones, near))
    }

    /// Calls `each` with every segment of trail within `radius` metres of a point, which must be no more than 130.
    pub fn each_segment(&self, at: DVec2, radius: f64, mut each: impl FnMut(TrailSegment)) {
        let Some(wilds) = self.wilds() else { return };
        wilds.each_trails_near(at, radius, |_, trails| {
            let segments = trails.nodes_near(at, radius).map(|node| trails.segment(node));
            let is_walked = |segment: &TrailSegment| !matches!(segment.tread, Tread::End | Tread::Pad);
            segments.filter(|segment| is_walked(segment) && segment.distance(at) <= radius).for_each(&mut each);
        });
    }

    /// The nearest of those.
    pub fn nearest_segment(&self, at: DVec2, radius: f64) -> Option<TrailSegment> {
        let mut nearest = None::<TrailSegment>;
        self.each_segment(at, radius, |segment| {
            if nearest.is_none_or(|best| segment.distance(at) < best.distance(at)) {
                nearest = Some(segment);
            }
        });
        nearest
    }

    /// The same for the fixtures beside trails.
    pub fn each_fixture(&self, at: DVec2, radius: f64, mut each: impl FnMut(Fixture)) {
        let Some(wilds) = self.wilds() else { return };
        let is_near = |fixture: &Fixture| fixture.at.xz().distance_squared(at) < radius * radius;
        wilds.each_trails_near(at, radius, |_, trails| {
            trails.fixtures.iter().copied().filter(is_near).for_each(&mut each)
        });
    }

    pub fn district_at(&self, at: DVec2) -> IVec2 {
        self.trails().map_or((at / self.traits.district_side).floor().as_ivec2(), |network| network.cell_at(at))
    }

    /// Calls `each`, perhaps more than once, with every district that may have landmarks or trails in a rectangle.
    pub fn each_district(&self, [low, high]: [DVec2; 2], mut each: impl FnMut(IVec2)) {
        if let Some(wilds) = self.wilds() {
            return wilds.cells_under(low, high).for_each(each);
        }
        let [low, high] = [low, high].map(|corner| self.district_at(corner));
        (low.y..=high.y).for_each(|j| (low.x..=high.x).for_each(|i| each(IVec2::new(i, j))));
    }

    /// Whether a district's landmarks can be had without a wait.
    pub fn is_built(&self, district: IVec2) -> bool {
        self.trails().is_none_or(|network| network.is_built(district))
    }

    /// Does some of the work that samples in a square would otherwise wait for, out of streaming's budget. Returns
    /// whether none is left.
    pub fn prepare(&self, corner: [f64; 2], side: f64, resolution: Resolution, budget: &mut i32) -> bool {
        self.wilds().is_none_or(|wilds| wilds.prepare(corner.into(), side, resolution, budget))
    }

    /// Spends memory on keeping what has been built, for points that come in no order.
    pub fn keep_more(&self) {
        self.wilds().into_iter().for_each(Wilds::keep_more);
    }

    /// The indices of some points, in the order in which it is cheapest to ask about them.
    pub fn cheapest_order(&self, points: &[[f64; 2]]) -> Vec<usize> {
        let mut order: Vec<usize> = (0..points.len()).collect();
        if let Some(wilds) = self.wilds() {
            let cells: Vec<_> = Points::sample(points.iter().copied(), |block| wilds.cells(block)).collect();
            // Columns of four cells, row by row, keep a cell's neighbours in the pool too.
            sort_by_key(&mut order, |&n| [cells[n].x >> 2, cells[n].y, cells[n].x].map(i64::from));
        }
        order
    }
}
