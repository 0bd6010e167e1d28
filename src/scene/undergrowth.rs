//! Lists small plants and props, as their rows of `src/kinds.rs` say. Each shrinks away at the end of its sight.

use super::{cover::Post, daylight::ramp, instances::Model, lists::Lists, quality::Quality, sight::Sight, view::View};
use crate::shapes::{hex, mesh::Mesh, plants, props};
use crate::world::{CHUNK, Kind, World, place::kind::FLOWER_COLORS, place::placed::Things, stream::Stream};
use crate::world::{stream::chunks::Chunk, tile::PATCHES, tile::Tile};
use glam::{DVec2, DVec3, Vec2, Vec3, Vec3Swizzles, vec2, vec3};

/// The golden turf of sky islands.
pub const MEADOW: Vec3 = vec3(0.4, 0.42, 0.1);

/// Small things are culled by squares of this side, of which a chunk has so many each way.
const SQUARE: f64 = 4.0;
const SQUARES: usize = (CHUNK / SQUARE) as usize;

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

impl Site<'_> {
    /// Whether it is too far for its leaves to be told apart. Each changes over at a distance of its own.
    fn is_small(&self, metres: f32) -> bool {
        self.distance > metres * (0.8 + 0.4 * self.quirks[1]) * self.quality.pixel_ratio / 1.5
    }
}

fn grass(site: &Site, model: &mut Model) -> usize {
    let tint = if site.aloft { MEADOW * vec3(1.0, 1.0, -1.0) } else { site.tint * (1.0 - 0.2 * site.canopy) };
    model.tint = tint * (0.92 + 0.16 * site.quirks[0]);
    model.grown = ramp(site.quality.grass[0], 0.6 * site.quality.grass[0], site.distance);
    if model.grown == 0.0 { 2 } else { usize::from(site.is_small(5.5)) }
}

fn fern(site @ &Site { variant, quirks: [a, b], tint, .. }: &Site, model: &mut Model) -> usize {
    model.lean = 0.5 * model.lean + 0.4 * (vec2(a, b) - 0.5);
    model.stretch = 0.75 + 0.5 * (a + b).fract();
    model.tint = tint * (0.75 + 0.25 * a);
    variant + 3 * usize::from(site.is_small(10.0))
}

fn flower(site: &Site, model: &mut Model) -> usize {
    model.tint = site.palette.petals[site.variant % usize::from(FLOWER_COLORS)] * 1.15;
    site.variant / usize::from(FLOWER_COLORS) + 3 * usize::from(site.is_small(8.0))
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

pub fn list(world: &World, stream: &Stream, view: &View, sight: &Sight, lists: &mut Lists) {
    let (quality, camera) = (view.quality, &sight.camera);
    let eye = [view.eye.x, view.eye.z];
    // Loose stones are of the world's own rock.
    let stones = props::STONE_COLORS.map(|code| hex(code) * DVec3::from(world.spec.colors.alpine).as_vec3() * 2.3);
    let palette = &Palette { petals: plants::PETAL_COLORS.map(hex), stones };
    let mut scatter = |tile: &Tile, things: &Things, reach: f32, margin: f32| {
        let [west, north] = tile.corner();
        // Whether anything on each square of the chunk may show, once that has been asked.
        let mut shown = [[None; SQUARES]; SQUARES];
        let mut shows = |y: f64, east: f64, south: f64| {
            let [i, j] = [east, south].map(|metres| ((metres / SQUARE) as u32 as usize).min(SQUARES - 1));
            *shown[j][i].get_or_insert_with(|| {
                let rise = 1.0 + 1.42 * SQUARE as f32 * tile.steepest[j * PATCHES / SQUARES][i * PATCHES / SQUARES];
                let [x, z] = [west + (i as f64 + 0.5) * SQUARE, north + (j as f64 + 0.5) * SQUARE];
                let radius = 0.71 * SQUARE as f32 + margin;
                let foot = camera.local(x, y - f64::from(rise), z);
                foot.xz().distance(camera.eye.xz()) < reach + radius
                    && sight.shows(Post { foot, radius, height: 2.0 * rise + 0.3 })
            })
        };
        for (i, ((&x, &y), &z)) in things.x.iter().zip(&things.y).zip(&things.z).enumerate() {
            let aloft = y > tile.range[1] + 50.0;
            if !aloft && !shows(y, x - west, z - north) {
                continue;
            }
            let foot = camera.local(x, y, z);
            let distance = foot.distance(camera.eye);
            // Near the eye, much of a square may be out of view.
            if distance > reach || (aloft || distance < 16.0) && !camera.sees(foot, margin) {
                continue;
            }
            let thing = things.get(i);
            let Some(looks) = &LOOKS[thing.kind as usize].1 else { continue };
            let end = (looks.sight)(quality).min(reach);
            let vertex = Tile::nearest(x - west, z - north);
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
        let post = Post { foot: middle - Vec3::Y * half.y, radius: 0.75 * CHUNK as f32, height: 2.0 * half.y + 1.5 };
        if view.eye.y > tile.range[1] + 100.0 || sight.shows(post) {
            scatter(tile, plants, quality.grass[1], 1.0);
        }
    }
}
