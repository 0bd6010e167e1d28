//! Lists trees: each as its full model, its light model or its picture, growing in with nearness.

use super::instances::{Model, Picture};
use super::lists::{Lists, Row};
use super::{camera::Camera, daylight::ramp, models::MAX_CABINS, quality::Quality, sight::Sight};
use crate::shapes::impostors::{HALF, MIDDLE};
use crate::world::place::kind::{ALOFT, TREES};
use crate::world::{CHUNK, Kind, Thing, stream::Stream};
use glam::{Vec3, Vec3Swizzles, vec3};

/// The blossom of sky islands' trees, as a tint on an oak.
const BLOSSOM: Vec3 = vec3(6.2, 1.45, 9.5);
/// No tree is taller than this, nor its crown wider.
const TALLEST: f32 = 20.0;
/// Trees shrink away between this share of their reach and the end of it.
const SHRINKING: f32 = 0.88;
/// Each species' models.
pub const FULL: usize = 0;
pub const LIGHT: usize = 1;

#[inline]
fn picture(tree: &Thing, camera: &Camera) -> Picture {
    let [warmth, lightness] = tree.quirks();
    let hue = match tree.kind {
        _ if tree.variant == ALOFT => BLOSSOM,
        // A few birches have turned gold.
        Kind::Birch if warmth > 0.93 => vec3(2.6, 1.15, 0.7),
        _ => vec3(0.78, 0.95, 1.15).lerp(vec3(1.3, 1.05, 0.8), warmth),
    };
    Picture {
        foot: camera.local(tree.x, tree.y, tree.z),
        scale: tree.scale as f32,
        turn: tree.turn() as f32,
        species: f32::from(tree.kind as u8),
        grounded: f32::from(tree.variant != ALOFT),
        tint: hue * (0.82 + 0.36 * lightness),
        grown: 1.0,
    }
}

/// Two levels of detail change over in a band that ends at `end`. Returns how far the nearer and the farther
/// have grown in. One or the other is always whole, and the second swells or shrinks inside it.
fn handover(distance: f32, end: f32) -> (f32, f32) {
    (ramp(end, 0.9 * end, distance), ramp(0.8 * end, 0.9 * end, distance))
}

/// Lists trees and their shadows, and notes the `cabins` among them.
pub fn list(stream: &Stream, quality: &Quality, sight: &Sight, cabins: &mut Vec<Thing>, lists: &mut Lists) {
    let Sight { camera, mirror, shadow, tree_reach: reach, .. } = sight;
    for (at, grove) in stream.groves.iter() {
        let (middle, half) = camera.chunk_box(at, grove.range);
        let (middle, half) = (middle + Vec3::Y * TALLEST / 2.0, half + TALLEST / 2.0);
        let nearest = middle.xz().distance(camera.eye.xz()) - CHUNK as f32;
        let casts = nearest < 2.0 * quality.shadows && shadow.covers(middle, half.length());
        let shows = camera.sees_box(middle, half) || mirror.is_some_and(|mirror| mirror.sees_box(middle, half));
        if nearest < quality.buildings {
            cabins.extend(grove.large.iter().take(grove.cabins.min(MAX_CABINS - cabins.len())));
        }
        let pictures = grove.large.iter().skip(grove.cabins).map(|tree| picture(&tree, camera));
        // Most groves are too far for meshes and shadows, and too near to be shrinking away.
        if shows && !casts && nearest > quality.trees[1] && nearest + 2.0 * CHUNK as f32 <= SHRINKING * reach {
            lists.add_all(Row::TreePictures.list(), 0, pictures);
        } else if nearest < *reach && (casts || shows) {
            pictures.for_each(|picture| tree(picture, quality, sight, [casts, shows], lists));
        }
    }
}

/// Lists one tree as whichever of its shadow, its two models and its picture are needed.
#[inline]
fn tree(mut picture: Picture, quality: &Quality, sight: &Sight, [casts, shows]: [bool; 2], lists: &mut Lists) {
    let eye = sight.camera.eye;
    picture.scale *= ramp(sight.tree_reach, SHRINKING * sight.tree_reach, picture.foot.xz().distance(eye.xz()));
    let Picture { foot, scale, turn, species, tint, .. } = picture;
    let (heart, radius) = (foot + Vec3::Y * MIDDLE * scale, HALF[1] * scale);
    if casts && sight.shadow.covers(heart, radius) {
        lists.add(Row::TreeShadows.list(), picture);
    }
    if !shows || radius == 0.0 {
        return;
    }
    let distance = heart.distance(eye);
    if distance < quality.trees[1] {
        let [(full, light_in), (light_out, picture_in)] = [0, 1].map(|level| handover(distance, quality.trees[level]));
        // Models may not take the triangles that far pictures and the undergrowth will need.
        let mut model = |detail: usize, grown: f32| {
            let model = [Model { tint, grown, ..Model::at(foot, scale, turn) }].into_iter();
            grown == 0.0 || lists.add_all(TREES[species as usize].list(detail), quality.triangles / 4, model)
        };
        if !sight.camera.sees(heart, radius) || model(FULL, full) && model(LIGHT, light_in.min(light_out)) {
            picture.grown = picture_in;
        }
    }
    // In the water every tree is a picture, even one that has not grown in on land.
    if picture.grown > 0.0 || sight.mirror.is_some() {
        lists.add(Row::TreePictures.list(), picture);
    }
}
