//! Turns placed things into instances: picks each one's level of detail, and grows it in with nearness.

use super::batches::{Instance, list};
use super::daylight::ramp;
use super::quality::Quality;
use super::scene::{MAX_CABINS, Scene};
use super::view::{Camera, View};
use crate::shapes::impostors::{HALF, MIDDLE};
use crate::shapes::{hex, plants::PETAL_COLORS, props::STONE_COLORS};
use crate::world::found::Found;
use crate::world::stream::Stream;
use crate::world::stream::chunks::Chunk;
use crate::world::things::{ALOFT, FLOWER_COLORS, Kind, Thing, Things};
use crate::world::tile::Tile;
use crate::world::{CHUNK, World, corner_of};
use glam::{DVec3, Vec3, Vec3Swizzles, vec3, vec4};

/// The golden turf of sky islands, and the blossom of their trees as a tint on an oak.
pub const MEADOW: Vec3 = vec3(0.4, 0.42, 0.1);
const BLOSSOM: Vec3 = vec3(6.2, 1.45, 9.5);
/// No tree is taller than this, nor its crown wider.
const TALLEST: f32 = 20.0;
/// Trees shrink away between this share of their reach and the end of it.
const SHRINKING: f32 = 0.88;

/// A tree as `shaders/impostor.glsl` takes it.
#[inline]
fn picture(tree: &Thing, camera: &Camera) -> Instance {
    let [warmth, lightness] = tree.quirks();
    let hue = match tree.kind {
        _ if tree.variant == ALOFT => BLOSSOM,
        // A few birches have turned gold.
        Kind::Birch if warmth > 0.93 => vec3(2.6, 1.15, 0.7),
        _ => vec3(0.78, 0.95, 1.15).lerp(vec3(1.3, 1.05, 0.8), warmth),
    };
    Instance {
        place: camera.local(tree.x, tree.y, tree.z).extend(tree.scale as f32),
        pose: vec4(tree.turn() as f32, f32::from(tree.kind as u8), f32::from(tree.variant != ALOFT), 1.0),
        tint: (hue * (0.82 + 0.36 * lightness)).extend(1.0),
    }
}

/// Two levels of detail change over in a band that ends at `end`. Returns how far the nearer and the farther
/// have grown in. One or the other is always whole, and the second swells or shrinks inside it.
fn handover(distance: f32, end: f32) -> (f32, f32) {
    (ramp(end, 0.9 * end, distance), ramp(0.8 * end, 0.9 * end, distance))
}

impl Scene {
    /// Lists trees and their shadows, and notes the cabins.
    pub(super) fn trees(&mut self, stream: &Stream, view: &View) {
        let (camera, quality, reach) = (self.camera, view.quality, self.tree_reach);
        for (at, grove) in stream.groves.iter() {
            let ([west, north], [low, high]) = (corner_of(at), grove.range);
            let middle =
                camera.local(west + CHUNK / 2.0, (low + high) / 2.0, north + CHUNK / 2.0) + Vec3::Y * TALLEST / 2.0;
            let half = vec3(CHUNK as f32, (high - low) as f32, CHUNK as f32) / 2.0 + TALLEST / 2.0;
            let nearest = middle.xz().distance(camera.eye.xz()) - CHUNK as f32;
            let casts = nearest < 2.0 * quality.shadows && self.shadow.covers(middle, half.length());
            let shows =
                camera.sees_box(middle, half) || self.mirror.is_some_and(|mirror| mirror.sees_box(middle, half));
            if nearest < quality.buildings {
                self.cabins.extend(grove.large.iter().take(grove.cabins.min(MAX_CABINS - self.cabins.len())));
            }
            let pictures = grove.large.iter().skip(grove.cabins).map(|tree| picture(&tree, &camera));
            // Most groves are too far for meshes and shadows, and too near to be shrinking away.
            if shows && !casts && nearest > quality.trees[1] && nearest + 2.0 * CHUNK as f32 <= SHRINKING * reach {
                self.lists.add_all(list::IMPOSTORS, 0, pictures);
            } else if nearest < reach && (casts || shows) {
                pictures.for_each(|picture| self.tree(picture, quality, casts, shows));
            }
        }
    }

    /// Lists one tree as whichever of its shadow, its two models and its picture are needed.
    #[inline]
    fn tree(&mut self, mut picture: Instance, quality: &Quality, casts: bool, shows: bool) {
        let (eye, foot, reach) = (self.camera.eye, picture.place.truncate(), self.tree_reach);
        picture.place.w *= ramp(reach, SHRINKING * reach, foot.xz().distance(eye.xz()));
        let (heart, radius) = (foot + Vec3::Y * MIDDLE * picture.place.w, HALF[1] * picture.place.w);
        if casts && self.shadow.covers(heart, radius) {
            self.lists.add(list::TREE_SHADOWS, 0, picture);
        }
        if !shows || radius == 0.0 {
            return;
        }
        let distance = heart.distance(eye);
        if distance < quality.trees[1] {
            let [(full, light_in), (light_out, picture_in)] =
                [0, 1].map(|level| handover(distance, quality.trees[level]));
            // Models may not take the triangles that far pictures and the undergrowth will need.
            let mut model = |first: usize, grown: f32| {
                let model = Instance {
                    pose: vec4(picture.pose.x, 0.0, 0.0, 1.0),
                    tint: picture.tint.truncate().extend(grown),
                    ..picture
                };
                grown == 0.0 || self.lists.add(first + picture.pose.y as usize, quality.triangles / 4, model)
            };
            if !self.camera.sees(heart, radius)
                || model(list::TREES, full) && model(list::TREES + 3, light_in.min(light_out))
            {
                picture.tint.w = picture_in;
            }
        }
        // In the water every tree is a picture, even one that has not grown in on land.
        if picture.tint.w > 0.0 || self.mirror.is_some() {
            self.lists.add(list::IMPOSTORS, 0, picture);
        }
    }

    /// Lists what the chunks hold besides trees.
    pub(super) fn small_things(&mut self, world: &World, stream: &Stream, view: &View, gathered: &Found) {
        let (quality, eye) = (view.quality, [view.eye.x, view.eye.z]);
        // Loose stones are of the world's own rock.
        let [_, _, _, _, _, rock, ..] = world.spec.colors.map(|color| DVec3::from(color).as_vec3());
        let colors = Colors { petals: PETAL_COLORS.map(hex), stones: STONE_COLORS.map(|code| hex(code) * rock * 2.3) };
        // Loaded chunks are sure to reach 90 m.
        let props = (3.0 * quality.plants).min(90.0);
        for chunk in stream.chunks.around(eye, props.into()) {
            self.scatter(chunk, &chunk.props, props, view, &colors);
            for orb in chunk.props.iter().filter(|thing| thing.kind == Kind::Orb && !gathered.holds(thing)) {
                self.orb(&orb, props, view);
            }
        }
        for chunk in stream.chunks.around(eye, quality.grass[1].into()) {
            let ([west, north], [low, high]) = (chunk.tile.corner(), chunk.tile.range);
            let middle = self.camera.local(west + CHUNK / 2.0, (low + high) / 2.0, north + CHUNK / 2.0);
            // Anything this high over a chunk may be on a sky island.
            if view.eye.y > high + 100.0
                || self.camera.sees_box(middle, vec3(CHUNK as f32, (high - low) as f32, CHUNK as f32) / 2.0 + 1.0)
            {
                self.scatter(chunk, &chunk.plants, quality.grass[1], view, &colors);
            }
        }
    }

    fn scatter(&mut self, chunk: &Chunk, things: &Things, reach: f32, view: &View, colors: &Colors) {
        let (camera, quality, [west, north]) = (self.camera, view.quality, chunk.tile.corner());
        // Rocks and logs just out of view may still throw a shadow into it.
        let radius = if std::ptr::eq(things, &chunk.props) { 5.0 } else { 1.0 };
        for (i, ((&x, &y), &z)) in things.x.iter().zip(&things.y).zip(&things.z).enumerate() {
            let foot = camera.local(x, y, z);
            if foot.distance_squared(camera.eye) > reach * reach || !camera.sees(foot, radius) {
                continue;
            }
            let (thing, distance, vertex) =
                (things.get(i), foot.distance(camera.eye), Tile::nearest(x - west, z - north));
            let (variant, [a, b], aloft) = (usize::from(thing.variant), thing.quirks(), y > chunk.tile.range[1] + 50.0);
            let [east, south] = if aloft { [0.0; 2] } else { chunk.tile.slope(vertex).map(|slope| slope as f32) };
            let (mut scale, mut pose, mut grown) =
                (thing.scale as f32, vec4(thing.turn() as f32, east, south, 1.0), 1.0);
            let [red, green, blue, _] = chunk.tile.tint[vertex].map(|byte| f32::from(byte) / 127.5);
            let (list, tint, end) = match thing.kind {
                Kind::Grass => {
                    grown = ramp(quality.grass[0], 0.6 * quality.grass[0], distance);
                    let shade = 1.0 - 0.2 * f32::from(chunk.tile.surface[vertex][2]) / 255.0;
                    let tint = if aloft { MEADOW * vec3(1.0, 1.0, -1.0) } else { vec3(red, green, blue) * shade };
                    (list::GRASS + usize::from(grown == 0.0), tint * (0.92 + 0.16 * a), reach)
                }
                Kind::Fern => {
                    pose = vec4(
                        pose.x,
                        0.5 * east + 0.4 * (a - 0.5),
                        0.5 * south + 0.4 * (b - 0.5),
                        0.75 + 0.5 * (a + b).fract(),
                    );
                    (list::FERNS + variant, vec3(red, green, blue) * (0.75 + 0.25 * a), quality.plants)
                }
                Kind::Flower => {
                    let colors_each = usize::from(FLOWER_COLORS);
                    (list::FLOWERS + variant / colors_each, colors.petals[variant % colors_each] * 1.15, quality.plants)
                }
                Kind::Rock => (list::ROCKS + variant, colors.stones[(a * 3.99) as usize], reach),
                Kind::Log => {
                    // The model is scaled to the log's radius and stretched to its length.
                    let radius = 0.1 + 0.08 * a;
                    (pose.w, scale, pose.y) = (scale / radius, radius, east + 0.08 * (b - 0.5));
                    (list::LOGS, Vec3::ONE, reach)
                }
                Kind::Stump => (list::STUMPS, Vec3::ONE, reach),
                _ => continue,
            };
            if distance < end {
                self.lists.add(
                    list,
                    0,
                    Instance {
                        place: foot.extend(scale * ramp(end, 0.7 * end, distance)),
                        pose,
                        tint: tint.extend(grown),
                    },
                );
            }
        }
    }
}

struct Colors {
    petals: [Vec3; 6],
    stones: [Vec3; 4],
}
