//! The commands that print an answer, in a terminal or a page: `height`, `probe`, `place` and `landmarks`. Numbers
//! are printed with every digit, so they read back to the same bits.

use super::options::{Command, Options};
use super::region::with_progress;
use crate::error::{Error, Result};
use crate::formats::json;
use crate::game::request::NO_PROJECTION;
use crate::math::sort_by_key;
use crate::platform;
use crate::terrain::trails::HALF_WIDTH;
use crate::terrain::{BANDS, DRY, Landmark};
use crate::world::landmark_search::landmarks_in;
use crate::world::region::Region;
use crate::world::stream::chunks::Chunk;
use crate::world::{Thing, World};
use glam::{DVec2, IVec2};

pub fn open_world(options: &Options) -> Result<World> {
    let world = options.request.open_world()?;
    if options.command == Command::Probe && degrees(&world, DVec2::ZERO) == Some(None) {
        platform::log(NO_PROJECTION);
    }
    Ok(world)
}

/// On a survey, a point's latitude and longitude if the projection is known.
fn degrees(world: &World, at: DVec2) -> Option<Option<[f64; 2]>> {
    world.terrain.bounds().filter(|bounds| bounds.place.is_some()).map(|bounds| bounds.degrees_at(at))
}

/// Answers the points or chunks that the flags give.
pub fn run(options: &Options, mut print: impl FnMut(&str) -> Result<()>) -> Result<()> {
    let world = open_world(options)?;
    if options.command != Command::Place {
        return print(&answer(&world, options.command, &options.request.points(&world)?));
    }
    if options.chunks.is_empty() {
        return Err(Error::input("place needs at least one --chunk CX,CZ"));
    }
    print("kind,variant,x,y,z,scale\n")?;
    let mut chunk = Chunk::default();
    options.chunks.iter().try_for_each(|&at| {
        chunk.build(&world, at);
        let row =
            |Thing { kind, variant, x, y, z, scale, .. }| format!("{},{variant},{x},{y},{z},{scale}\n", kind.name());
        print(&chunk.things().map(row).collect::<String>())
    })
}

/// A line for each point.
pub fn answer(world: &World, command: Command, points: &[[f64; 2]]) -> String {
    let order = world.terrain.cheapest_order(points);
    let mut lines = vec![String::new(); points.len()];
    for (&n, height) in order.iter().zip(world.heights_along(order.iter().map(|&n| points[n]))) {
        let [x, z] = points[n];
        lines[n] = if command == Command::Probe { probe(world, x, z, height) } else { format!("{height}\n") };
    }
    lines.concat()
}

fn probe(world: &World, x: f64, z: f64, height: f64) -> String {
    let biome = json::string(world.biome(x, z, height));
    let band = BANDS[world.spec.band(height)];
    let zone = world.zones.core_at(x, z).map_or("null".into(), |zone| json::string(&zone.id));
    let sky = world.caves().and_then(|caves| caves.sky_biome(x, z)).map_or("null".into(), json::string);
    let water = world.water(x, z, height).map_or("null".into(), |level| level.to_string());
    let inland = world.inland_water([x, height, z], 0.0);
    let [east, south] = inland.flow;
    let runs = inland.depth > (world.spec.water_level - height).max(0.0) && inland.flow != DRY.flow;
    let flow = if runs { format!("[{east},{south}]") } else { "null".into() };
    let trail = world.terrain.nearest_segment(DVec2::new(x, z), HALF_WIDTH).is_some();
    let plain = || vec![[world.terrain.traits.bedrock.min(height), height]];
    let spans = world.caves().map_or_else(plain, |caves| caves.column(x, z, height).solid_spans());
    let solid = spans.iter().map(|[bottom, top]| format!("[{bottom},{top}]")).collect::<Vec<_>>().join(",");
    let degrees = degrees(world, DVec2::new(x, z)).map_or(String::new(), |known| {
        let [latitude, longitude] = [0, 1].map(|i| known.map_or("null".into(), |degrees| format!("{:.7}", degrees[i])));
        format!(r#","latitude":{latitude},"longitude":{longitude}"#)
    });
    format!(
        r#"{{"x":{x},"z":{z},"height":{height},"biome":{biome},"band":"{band}","flat_zone":{zone},"solid":[{solid}],"sky_biome":{sky},"water":{water},"flow":{flow},"trail":{trail}{degrees}}}"#
    ) + "\n"
}

/// In metres. Each district of a wider region would have to be built.
const WIDEST: f64 = 100_000.0;

/// The districts under a region, from north to south.
pub fn districts(world: &World, region: &Region) -> Vec<IVec2> {
    let mut districts = Vec::new();
    let bounds = [-0.5, 0.5].map(|side| DVec2::from(region.center) + side * region.extent);
    world.terrain.each_district(bounds, |district| districts.push(district));
    sort_by_key(&mut districts, |district| [district.y.into(), district.x.into(), 0]);
    districts.dedup();
    districts
}

/// The named places of a region, as CSV.
pub fn landmarks(options: &Options, print: impl FnOnce(&str) -> Result<()>) -> Result<()> {
    if options.extent.is_some_and(|extent| extent > WIDEST) {
        return Err(Error::input(format!("--extent: landmarks are listed for up to {WIDEST} m at a time")));
    }
    let world = options.request.open_world()?;
    let region = Region::new(&world, options, 2, WIDEST)?;
    let districts = districts(&world, &region);
    let mut found = Vec::new();
    with_progress("Searching", districts.len(), |n| landmarks_in(&world, districts[n], &mut found));
    found.retain(|landmark| region.holds(landmark.at.x, landmark.at.z));
    let row =
        |Landmark { kind, name, at, .. }: &Landmark| format!("{},{name},{},{},{}\n", kind.key(), at.x, at.y, at.z);
    print(&format!("kind,name,x,y,z\n{}", found.iter().map(row).collect::<String>()))
}
