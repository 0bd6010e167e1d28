//! Lists small plants and props, as their rows of `src/kinds.rs` say. Each shrinks away at the end of its sight.

use super::{camera::Camera, daylight::ramp, instances::Model, lists::Lists, quality::Quality, view::View};
use crate::shapes::{hex, mesh::Mesh, plants, props};
use crate::world::{Kind, World, place::kind::FLOWER_COLORS, place::placed::Things, stream::Stream};
use crate::world::{stream::chunks::Chunk, tile::Tile};
use glam::{DVec2, DVec3, Vec2, Vec3, vec2, vec3};

/// The golden turf of sky islands.
pub const MEADOW: Vec3 = vec3(0.4, 0.42, 0.1);

/// A `Plant` sways, and `Grass` also takes the ground's colour. A `Solid` is textured and casts a shadow.
#[derive(Clone, Copy, PartialEq)]
pub enum Finish {
    Grass,
    Plant,
    Solid,
}

/// How a kind is drawn.
#[derive(Clone, Copy)]
pub struct Looks {
    /// Makes each of its `models`.
    pub mesh: fn(usize) -> Mesh,
    pub models: usize,
    pub finish: Finish,
    /// How far it is seen. Plants end with the grass at the latest.
    sight: fn(&Quality) -> f32,
    /// Adjusts an instance that leans with the ground and has no tint, and picks its model.
    dress: fn(&Site, &mut Model) -> usize,
}

const PLANT: Looks =
    Looks { mesh: plants::fern, models: 1, finish: Finish::Plant, sight: |q| q.plants, dress: |site, _| site.variant };
const PROP: Looks = Looks { finish: Finish::Solid, sight: Quality::props, ..PLANT };

macro_rules! kinds {
    ($($kind:ident $name:literal { $(grows: $habitat:expr,)? $(looks: $looks:expr,)? })*) => {
        pub const LOOKS: &[(Kind, Option<Looks>)] = &[$((Kind::$kind, [$(Some($looks),)? None][0]),)*];
    };
}
include!("../kinds.rs");

/// One thing and where it stands.
struct Site<'a> {
    variant: usize,
    quirks: [f32; 2],
    distance: f32,
    aloft: bool,
    /// The biome's tint, and the share of the ground under crowns.
    tint: Vec3,
    canopy: f32,
    quality: &'a Quality,
    palette: &'a Palette,
}

struct Palette {
    petals: [Vec3; 6],
    stones: [Vec3; 4],
}

fn grass(site: &Site, model: &mut Model) -> usize {
    let tint = if site.aloft { MEADOW * vec3(1.0, 1.0, -1.0) } else { site.tint * (1.0 - 0.2 * site.canopy) };
    model.tint = tint * (0.92 + 0.16 * site.quirks[0]);
    model.grown = ramp(site.quality.grass[0], 0.6 * site.quality.grass[0], site.distance);
    usize::from(model.grown == 0.0)
}

fn fern(&Site { variant, quirks: [a, b], tint, .. }: &Site, model: &mut Model) -> usize {
    model.lean = 0.5 * model.lean + 0.4 * (vec2(a, b) - 0.5);
    model.stretch = 0.75 + 0.5 * (a + b).fract();
    model.tint = tint * (0.75 + 0.25 * a);
    variant
}

fn flower(site: &Site, model: &mut Model) -> usize {
    model.tint = site.palette.petals[site.variant % usize::from(FLOWER_COLORS)] * 1.15;
    site.variant / usize::from(FLOWER_COLORS)
}

fn rock(site: &Site, model: &mut Model) -> usize {
    model.tint = site.palette.stones[(site.quirks[0] * 3.99) as usize];
    site.variant
}

/// The model is scaled to the log's radius and stretched to its length.
fn log(&Site { quirks: [a, b], .. }: &Site, model: &mut Model) -> usize {
    let radius = 0.1 + 0.08 * a;
    (model.stretch, model.scale) = (model.scale / radius, radius);
    model.lean.x += 0.08 * (b - 0.5);
    0
}

pub fn list(world: &World, stream: &Stream, view: &View, camera: &Camera, lists: &mut Lists) {
    let quality = view.quality;
    let eye = [view.eye.x, view.eye.z];
    // Loose stones are of the world's own rock.
    let stones = props::STONE_COLORS.map(|code| hex(code) * DVec3::from(world.spec.colors.alpine).as_vec3() * 2.3);
    let palette = &Palette { petals: plants::PETAL_COLORS.map(hex), stones };
    let mut scatter = |tile: &Tile, things: &Things, reach: f32, radius: f32| {
        let [west, north] = tile.corner();
        for (i, ((&x, &y), &z)) in things.x.iter().zip(&things.y).zip(&things.z).enumerate() {
            let foot = camera.local(x, y, z);
            if foot.distance_squared(camera.eye) > reach * reach || !camera.sees(foot, radius) {
                continue;
            }
            let thing = things.get(i);
            let Some(looks) = &LOOKS[thing.kind as usize].1 else { continue };
            let distance = foot.distance(camera.eye);
            let end = (looks.sight)(quality).min(reach);
            let vertex = Tile::nearest(x - west, z - north);
            let aloft = y > tile.range[1] + 50.0;
            let tint = Vec3::from_slice(&tile.tint[vertex].map(f32::from)) / 127.5;
            let canopy = f32::from(tile.surface[vertex][2]) / 255.0;
            let lean = if aloft { Vec2::ZERO } else { DVec2::from(tile.slope(vertex)).as_vec2() };
            let mut model = Model { lean, ..Model::at(foot, thing.scale as f32, thing.turn() as f32) };
            let (variant, quirks) = (thing.variant.into(), thing.quirks());
            let n =
                (looks.dress)(&Site { variant, quirks, distance, aloft, tint, canopy, quality, palette }, &mut model);
            if distance < end {
                lists.add(thing.kind.list(n), Model { scale: model.scale * ramp(end, 0.7 * end, distance), ..model });
            }
        }
    };
    for chunk in stream.chunks.around(eye, quality.props().into()) {
        // Rocks and logs just out of view may still throw a shadow into it.
        scatter(&chunk.tile, &chunk.props, quality.props(), 5.0);
    }
    for Chunk { tile, plants, .. } in stream.chunks.around(eye, quality.grass[1].into()) {
        let (middle, half) = camera.chunk_box(tile.at, tile.range);
        // Anything this high over a chunk may be on a sky island.
        if view.eye.y > tile.range[1] + 100.0 || camera.sees_box(middle, half + 1.0) {
            scatter(tile, plants, quality.grass[1], 1.0);
        }
    }
}
