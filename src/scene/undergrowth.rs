//! Culls and lists small plants and props, by the table in `appearance.rs`. Each shrinks away towards its draw
//! distance, so that nothing pops.

use super::appearance::{Appearance, GONE, Shading, Specimen, appearance, grass};
use super::lists::{DrawLists, Drawable, Frame, GrassInstance, ImpostorInstance, Instance, ModelInstance};
use super::occlusion::Cylinder;
use crate::math::{min, ramp};
use crate::shapes::rocks::OUTCROP_SHAPES;
use crate::terrain::CHUNK;
use crate::world::kind::KINDS;
use crate::world::place::things::ThingSlice;
use crate::world::stream::chunks::ChunkView;
use crate::world::tile::texels::NEEDLES;
use crate::world::tile::{PATCHES, Tile};
use crate::world::{Kind, Thing};
use glam::{DVec2, Vec2, Vec3, Vec3Swizzles, vec3};

/// Small things are occlusion-culled in squares of this many metres.
const SQUARE: f64 = 4.0;
const SQUARES: usize = (CHUNK / SQUARE) as usize;
/// Metres by which a prop or its shadow, and a plant, may reach out from its foot.
const PROP_MARGIN: f32 = 7.0;
const PLANT_MARGIN: f32 = 1.8;
/// Within this many metres much of a square may be out of view, so each thing gets a frustum test of its own.
const NEAR: f32 = 16.0;
/// The radius of a thing's contact shadow, as a multiple of its own.
const CONTACT_SHADOW: f32 = 1.5;
/// Whatever is this many metres over the top of its chunk is on a sky island.
const ALOFT_ABOVE: f64 = 50.0;

/// What one frame's undergrowth is listed with.
struct Lister<'a> {
    frame: &'a Frame<'a>,
    appearances: [Option<Appearance>; KINDS],
    /// In metres, and 0 for a kind that is out of season.
    draw_distances: [f32; KINDS],
}

pub fn list(frame @ &Frame { stream, view, camera, culler, .. }: &Frame, lists: &mut DrawLists) {
    let quality = view.quality;
    let in_season = |appearance: &Appearance| appearance.tints[view.air.season as usize] != GONE;
    let appearances = std::array::from_fn(|kind| appearance(Kind::ALL[kind]).filter(in_season));
    let draw_distances = appearances.map(|row| row.map_or(0.0, |row| (row.draw_distance)(quality)));
    let lister = Lister { frame, appearances, draw_distances };

    let eye = [view.eye.x, view.eye.z];
    for chunk in stream.chunks.around(eye, quality.props().into()) {
        lister.list(chunk.tile, chunk.props, quality.props(), PROP_MARGIN, lists);
    }
    // Ledges overlap, so they are drawn front to back.
    let distance = |[x, y, z, ..]: &Instance| Vec3::new(*x, *y, *z).distance_squared(camera.eye);
    for shape in 0..3 * OUTCROP_SHAPES {
        lists.instances[Kind::Outcrop.list(shape).0].sort_unstable_by(|a, b| distance(a).total_cmp(&distance(b)));
    }
    for ChunkView { tile, plants, .. } in stream.chunks.around(eye, quality.grass_tufts.into()) {
        let (middle, half) = camera.chunk_box(tile.at, tile.range);
        let bounds =
            Cylinder { foot: middle - Vec3::Y * half.y, radius: 0.75 * CHUNK as f32, height: 2.0 * half.y + 2.5 };
        let near_sky_island = view.eye.y > tile.range[1] + 2.0 * ALOFT_ABOVE;
        if near_sky_island || culler.is_visible(bounds) {
            lister.list(tile, plants, quality.grass_tufts, PLANT_MARGIN, lists);
        }
    }
}

impl Lister<'_> {
    /// Lists those of a chunk's things that are within `draw_distance` metres and may be visible.
    fn list(&self, tile: &Tile, things: ThingSlice, draw_distance: f32, margin: f32, lists: &mut DrawLists) {
        let Frame { camera, culler, .. } = self.frame;
        let [west, north] = tile.corner();
        // Each square is tested when the first thing on it comes up.
        let mut visible_squares = [[None; SQUARES]; SQUARES];
        let mut square_is_visible = |y: f64, east: f64, south: f64| {
            let [i, j] = [east, south].map(|metres| ((metres / SQUARE) as u32 as usize).min(SQUARES - 1));
            *visible_squares[j][i].get_or_insert_with(|| {
                let steepest = tile.steepest[j * PATCHES / SQUARES][i * PATCHES / SQUARES];
                let rise = 1.0 + 0.3 * margin + 1.42 * SQUARE as f32 * steepest;
                let [x, z] = [west + (i as f64 + 0.5) * SQUARE, north + (j as f64 + 0.5) * SQUARE];
                let radius = 0.71 * SQUARE as f32 + margin;
                let foot = camera.local(x, y - f64::from(rise), z);
                foot.xz().distance(camera.eye.xz()) < draw_distance + radius
                    && culler.is_visible(Cylinder { foot, radius, height: 2.0 * rise + 0.6 * margin })
            })
        };
        // Most things are rejected on these four columns alone.
        let places = things.x.iter().zip(things.y).zip(things.z).zip(things.kind);
        for (i, (((&x, &y), &z), &kind)) in places.enumerate() {
            let foot = camera.local(x, y, z);
            let end = min(self.draw_distances[kind as usize], draw_distance);
            let squared = foot.distance_squared(camera.eye);
            let aloft = y > tile.range[1] + ALOFT_ABOVE;
            if squared >= end * end || !aloft && !square_is_visible(y, x - west, z - north) {
                continue;
            }
            if (aloft || squared < NEAR * NEAR) && !camera.frustum.intersects_sphere(foot, margin) {
                continue;
            }
            self.add(tile, things.get(i), aloft, squared.sqrt(), end, lists);
        }
    }

    /// Lists one thing that is `distance` metres away, and whose draw distance is `end`.
    #[inline(always)]
    fn add(&self, tile: &Tile, thing: Thing, aloft: bool, distance: f32, end: f32, lists: &mut DrawLists) {
        let Some(appearance) = &self.appearances[thing.kind as usize] else { return };
        let &Frame { world, view, camera, .. } = self.frame;
        let [west, north] = tile.corner();
        let vertex = Tile::nearest(thing.x - west, thing.z - north);
        let [red, green, blue, _] = tile.tint[vertex];
        let specimen = Specimen {
            world,
            view,
            thing,
            variant: thing.variant.into(),
            variation: thing.variation(),
            distance,
            aloft,
            tint: vec3(red.into(), green.into(), blue.into()) / 127.5,
            needles: f32::from(tile.floor[vertex][NEEDLES]) / 255.0,
        };
        let mut model = ModelInstance {
            lean: if aloft { Vec2::ZERO } else { DVec2::from(tile.slope(vertex)).as_vec2() },
            tint: appearance.tints[view.air.season as usize].into(),
            ..ModelInstance::at(camera.near(thing.foot()), thing.scale as f32, thing.rotation() as f32)
        };
        // Grass is most of what there is, and is worth a call that can be inlined.
        let is_grass = thing.kind == Kind::Grass;
        let mesh = if is_grass { grass(&specimen, &mut model) } else { (appearance.adjust)(&specimen, &mut model) };
        if model.scale <= 0.0 {
            return;
        }
        model.scale *= ramp(end, 0.7 * end, distance);
        let list = thing.kind.list(mesh);
        if is_grass {
            let ModelInstance { foot, scale, rotation, lean, tint, grown, .. } = model;
            lists.add(list, GrassInstance { foot, scale, rotation, lean, aloft: aloft.into(), tint, blades: grown });
            return;
        }
        lists.add(list, model);
        let grounded = ramp(0.25 * view.quality.shadows, 0.0, distance).sqrt().min(0.55);
        let is_slight = matches!(appearance.shading, Shading::Plant | Shading::Alpine | Shading::Stone);
        if grounded > 0.0 && !aloft && !is_slight {
            let half_width = CONTACT_SHADOW * model.scale * lists.costs[list.0].radius;
            let blob = ImpostorInstance { foot: model.foot, half_width, grounded, ..Default::default() };
            lists.add(Drawable::ContactShadows.list(), blob);
        }
    }
}
