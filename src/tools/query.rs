//! The commands that print an answer, in a terminal or a page: `height`, `probe`, `place` and `landmarks`. Numbers
//! are printed with every digit, so they read back to the same bits.

use super::options::{Command, Options};
use crate::error::{Error, Result};
use crate::formats::json;
use crate::game::request::NO_PROJECTION;
use crate::platform;
use crate::terrain::{BANDS, Landmark, Resolution};
use crate::world::probe::{Probe, probes};
use crate::world::region::Region;
use crate::world::stream::chunks::Chunk;
use crate::world::{Thing, World, landmark_search};
use glam::DVec2;
use std::fmt::{Display, Write};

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
    print(if options.rotation { "kind,variant,x,y,z,scale,rotation\n" } else { "kind,variant,x,y,z,scale\n" })?;
    let row = |thing @ Thing { kind, variant, x, y, z, scale, .. }: Thing| {
        let rotation = if options.rotation { format!(",{}", thing.rotation()) } else { String::new() };
        format!("{},{variant},{x},{y},{z},{scale}{rotation}\n", kind.name())
    };
    let mut chunk = Chunk::default();
    options.chunks.iter().try_for_each(|&at| {
        chunk.build(&world, at);
        print(&chunk.things().map(row).collect::<String>())
    })
}

/// A line for each point.
pub fn answer(world: &World, command: Command, points: &[[f64; 2]]) -> String {
    if command == Command::Height {
        return world.heights_of(points).iter().map(|height| format!("{height}\n")).collect();
    }
    let probes = probes(world, points, Resolution::Full);
    points.iter().zip(probes).map(|(&at, probe)| probe_line(world, at, probe)).collect()
}

fn probe_line(world: &World, [x, z]: [f64; 2], probe: Probe) -> String {
    let Probe { height, normal: [east, up, south], water, flow, trail, biome, forest, rock, snow } = probe;
    let or_null = |text: Option<String>| text.unwrap_or("null".into());
    let plain = || vec![[world.terrain.traits.bedrock.min(height), height]];
    let spans = world.caves().map_or_else(plain, |caves| caves.column(x, z, height).solid_spans());
    let pair = |[a, b]: [f64; 2]| format!("[{a},{b}]");
    let mut line = format!(r#"{{"x":{x},"z":{z},"height":{height}"#);
    let mut add = |key: &str, value: &dyn Display| _ = write!(line, r#","{key}":{value}"#);
    add("biome", &json::string(&biome));
    add("band", &json::string(BANDS[world.spec.band(height)]));
    add("flat_zone", &or_null(world.zones.core_at(x, z).map(|zone| json::string(&zone.id))));
    add("solid", &format!("[{}]", spans.into_iter().map(pair).collect::<Vec<_>>().join(",")));
    add("sky_biome", &or_null(world.caves().and_then(|caves| caves.sky_biome(x, z)).map(json::string)));
    add("water", &or_null(water.map(|level| level.to_string())));
    add("flow", &or_null(flow.map(pair)));
    add("trail", &trail);
    add("normal", &format!("[{east},{up},{south}]"));
    add("forest", &forest);
    add("rock", &rock);
    add("snow", &snow);
    if let Some(known) = degrees(world, DVec2::new(x, z)) {
        add("latitude", &or_null(known.map(|[latitude, _]| format!("{latitude:.7}"))));
        add("longitude", &or_null(known.map(|[_, longitude]| format!("{longitude:.7}"))));
    }
    line + "}\n"
}

/// The named places of a region, as CSV.
pub fn landmarks(options: &Options, print: impl FnOnce(&str) -> Result<()>) -> Result<()> {
    let world = options.request.open_world()?;
    let Region { center, extent, .. } = Region::new(&world, options, 2, landmark_search::WIDEST)?;
    let found = platform::with_meter(landmark_search::within(&world, center, extent))?;
    let row =
        |Landmark { kind, name, at, .. }: &Landmark| format!("{},{name},{},{},{}\n", kind.key(), at.x, at.y, at.z);
    print(&format!("kind,name,x,y,z\n{}", found.iter().map(row).collect::<String>()))
}
