//! Lists trees: each as its full model, its light model or its picture, growing in with nearness.

use super::instances::{Instance, Model, Picture};
use super::lists::{List, Lists, Row};
use super::season::{BLOSSOM, Season};
use super::sight::{Sight, faces};
use super::{camera::Camera, cover::Post, daylight::ramp, models::MAX_CABINS, view::View};
use crate::shapes::impostors::{HALF, MIDDLE};
use crate::shapes::trees::{BARE, GIRTHS, LEAN, LUMPS, SPECIES};
use crate::world::math::sort_by;
use crate::world::place::{cabin_plan::Plan, kind::ALOFT, kind::TREES};
use crate::world::{CHUNK, Thing, stream::Stream, stream::groves::Grove};
use glam::{Vec2, Vec3, Vec3Swizzles, vec3};

/// The share of trees that are dead, and the tint of their twigs.
const DEAD: f32 = 0.015;
const BLEACHED: Vec3 = vec3(1.3, 1.7, 2.0);
/// A crown draws back from the eye within this distance of its leaves.
pub const ELBOW_ROOM: f32 = 3.6;
/// At scale 1, no tree or picture of one reaches farther up or out than this.
const TALLEST: f32 = MIDDLE + HALF[1];
const WIDEST: f32 = 1.5;
/// Each kind's width, in leaf or bare.
const CROWNS: [f32; 3] = [
    SPECIES[0].width.max(SPECIES[1 + BARE].width),
    SPECIES[1].width.max(SPECIES[1 + BARE].width),
    SPECIES[2].width.max(SPECIES[2 + BARE].width),
];
/// Trees shrink away between this share of their reach and the end of it.
pub const SHRINKING: f32 = 0.88;
/// Each species' models.
pub const FULL: usize = 0;
pub const LIGHT: usize = 1;
/// Farther than this, pictures are lit at their corners and culled a grove at a time.
const FAR: f32 = 165.0;
/// How far a crown sways for each unit of wind, at scale 1.
const SWAY: f32 = 0.04;
/// A picture stands on the drawn ground, which may be above its foot by this share of its distance.
const LIFT: f32 = 0.012;

/// The list of a row of `SPECIES` at a level of detail. Each kind's second two are for `winter` or for its bare form.
pub fn list_of(species: usize, winter: bool, detail: usize) -> List {
    match SPECIES[species].bare {
        true => TREES[species - BARE].list(2 + detail),
        false => TREES[species].list(2 * usize::from(winter && species == 0) + detail),
    }
}

#[inline(always)]
fn picture(tree: &Thing, season: Season, camera: &Camera) -> Picture {
    let [warmth, lightness] = tree.quirks();
    let (kind, leaves) = (tree.kind as usize, &season.looks().leaves[tree.kind as usize]);
    let mut hue = leaves.cool + (leaves.warm - leaves.cool) * warmth;
    let mut species = kind + BARE * usize::from(season.is_winter() & (kind > 0));
    // One test for all the rarities is quicker than one for each.
    if (tree.variant == ALOFT) | (warmth > leaves.rare_from) | (lightness < DEAD) {
        (species, hue) = match tree.variant {
            ALOFT => (kind, BLOSSOM),
            _ if lightness < DEAD => (kind.max(1) + BARE, BLEACHED),
            _ => (species, leaves.rare),
        };
    }
    Picture {
        girth: GIRTHS[(tree.seed & 3) as usize],
        foot: camera.local(tree.x, tree.y, tree.z),
        scale: tree.scale as f32,
        turn: tree.turn() as f32,
        species: species as u8 as f32,
        grounded: f32::from(tree.variant != ALOFT),
        tint: hue * (0.82 + 0.36 * lightness),
        grown: 1.0,
    }
}

/// Two levels of detail change over in a band that ends at `end`. Returns how far the nearer and the farther
/// have grown in. One or the other is always whole, and the second swells or shrinks inside it.
fn handover(distance: f32, end: f32) -> (f32, f32) {
    (ramp(end, 0.92 * end, distance), ramp(0.85 * end, 0.92 * end, distance))
}

/// What holds a grove's trees, and how near it comes.
#[inline]
fn bounds(at: [i32; 2], grove: &Grove, camera: &Camera) -> (Post, f32) {
    let (middle, half) = camera.chunk_box(at, grove.range);
    let nearest = middle.xz().distance(camera.eye.xz()) - CHUNK as f32;
    let (scale, lift) = (grove.largest as f32, LIFT * nearest + 2.0);
    // Trees stray up to 3 m from their chunk.
    let radius = 1.42 * (half.x + 3.0) + WIDEST * scale;
    (
        Post { foot: middle - Vec3::Y * (half.y + lift), radius, height: 2.0 * (half.y + lift) + TALLEST * scale },
        nearest,
    )
}

/// Blocks what lies behind cabins, and the trunks and the cores of those trees that are whole models.
pub fn block(stream: &Stream, view: &View, Sight { camera, cover, tree_reach, .. }: &mut Sight) {
    let reach = (0.6 * view.quality.trees[1]).min(SHRINKING * *tree_reach);
    let groves = stream.groves.iter().map(|(at, grove)| (grove, bounds(at, grove, camera)));
    for (grove, _) in
        groves.take_while(|(_, bounds)| bounds.1 < reach + 16.0).filter(|(_, bounds)| faces(camera, bounds.0))
    {
        for cabin in grove.large.cabins().filter(|cabin| cabin.foot().distance(view.eye) > 5.0) {
            let plan = Plan::of(&cabin);
            let radius = plan.width.min(plan.depth) as f32 / 2.0 - 0.1;
            cover.block(Post { foot: camera.near(cabin.foot()), radius, height: plan.wall_height() as f32 });
        }
        for tree in grove.large.iter_from(grove.cabins) {
            let (foot, scale) = (camera.near(tree.foot()), tree.scale as f32);
            let heart = foot + Vec3::Y * MIDDLE * scale;
            // A core cannot be seen from inside, and draws back from an eye that is close.
            if (WIDEST * scale + ELBOW_ROOM..reach).contains(&heart.distance(camera.eye))
                && camera.sees(heart, WIDEST * scale)
            {
                let Picture { turn, species, girth, .. } = picture(&tree, view.air.season, camera);
                // As in shaders/lib/tree.glsl.
                let lean = Vec2::from_angle(turn) * LEAN * (turn * 5.0).fract().powi(2);
                let turn = Vec2::from_angle(-turn) * girth;
                SPECIES[species as usize].solids(SWAY * view.air.wind * view.air.gust / girth, |at, radius, height| {
                    let aside = turn.rotate(at.xz()) + lean * (at.y + height / 2.0);
                    let radius = radius * girth - lean.length() * height / 2.0;
                    if radius > 0.0 {
                        cover.block(Post { foot: vec3(aside.x, at.y, aside.y), radius, height }.placed(foot, scale));
                    }
                });
            }
        }
    }
}

/// Lists trees, their shadows and their reflections, and notes the `cabins` among them.
pub fn list(stream: &Stream, view: &View, sight: &Sight, cabins: &mut Vec<Thing>, lists: &mut Lists) {
    let (quality, season, camera) = (view.quality, view.air.season, &sight.camera);
    // Behind the eye, only shadows and the nearest cabins matter.
    let wanted = |at| {
        let foot = camera.chunk_box(at, [0.0; 2]).0;
        let near = foot.xz().distance_squared(camera.eye.xz()) < (2.0 * quality.shadows + CHUNK as f32).powi(2);
        near || sight.cover.is_ahead(Post { foot, radius: 1.25 * CHUNK as f32, height: 0.0 })
    };
    for (at, grove) in stream.groves.iter_where(wanted) {
        let (post, nearest) = bounds(at, grove, camera);
        if nearest < quality.buildings {
            cabins.extend(grove.large.iter().take(grove.cabins.min(MAX_CABINS - cabins.len())));
        }
        let casts = nearest < 2.0 * quality.shadows
            && sight.casts(post.foot + Vec3::Y * post.height / 2.0, post.radius + post.height / 2.0);
        let [shows, reflects] = sight.shows_and_reflects(post);
        if nearest > sight.tree_reach || !(casts || reflects || shows) {
            continue;
        }
        let trees = grove.large.iter_from(grove.cabins);
        if casts || nearest < FAR - CHUNK as f32 {
            for thing in trees {
                tree(&thing, view, sight, [casts, reflects, reflects || shows], lists);
            }
            continue;
        }
        let pictures = trees.map(
            #[inline(always)]
            move |tree| picture(&tree, season, camera),
        );
        let [land, water] = [Row::FarTrees, Row::FarTreeReflections].map(Row::list);
        let (list, count) = (if shows { land } else { water }, pictures.len());
        if lists.add_all(list, pictures) && shows && reflects {
            lists.copy(land, water, count);
        }
    }
    // Near crowns go first, so that the depth test spares those behind.
    for list in TREES.into_iter().flat_map(|kind| [0, 1, 2, 3].map(|model| kind.list(model))) {
        let away = |&[x, _, z, ..]: &Instance| camera.eye.xz().distance_squared(Vec2::new(x, z));
        sort_by(&mut lists.instances[list.0], away);
    }
}

/// Lists one tree as whichever of its shadow, its reflection, its models and its picture may show. Its grove
/// may have ruled some of them out.
#[inline(always)]
fn tree(thing: &Thing, view: &View, sight: &Sight, [may_cast, may_reflect, may_show]: [bool; 3], lists: &mut Lists) {
    let (quality, camera) = (view.quality, &sight.camera);
    let (foot, scale) = (camera.near(thing.foot()), thing.scale as f32);
    let heart = foot + Vec3::Y * MIDDLE * scale;
    let casts = may_cast && sight.casts(heart, HALF[1] * scale);
    if !(casts || may_show) {
        return;
    }
    let distance = heart.distance(camera.eye);
    // A picture faces the eye, and so leans back as the eye rises.
    let lean = HALF[1] * (heart.y - camera.eye.y).abs() / distance;
    let width = CROWNS[thing.kind as usize] * GIRTHS[(thing.seed & 3) as usize];
    let radius = (if lean > width { lean } else { width } + 1.7 * LEAN + LUMPS) * scale;
    let lift = LIFT * distance + 0.1 * scale;
    let post = Post { foot: foot - Vec3::Y * lift, radius, height: 2.55 * scale + 2.0 * lift };
    let [shows, reflects] =
        if may_reflect { sight.shows_and_reflects(post) } else { [may_show && sight.shows(post), false] };
    if !(casts || reflects || shows) {
        return;
    }
    let mut picture @ Picture { species, .. } = picture(thing, view.air.season, camera);
    let far = foot.xz().distance_squared(camera.eye.xz()) > FAR * FAR;
    _ = casts && lists.add(Row::TreeShadows.list(), picture);
    _ = shows && foot.distance(camera.eye) < 0.4 * quality.shadows && lists.add(Row::TreeFeet.list(), picture);
    _ = reflects && lists.add(if far { Row::FarTreeReflections } else { Row::TreeReflections }.list(), picture);
    if shows && distance < quality.trees[1] {
        let [(full, light_in), (light_out, picture_in)] = [0, 1].map(|level| handover(distance, quality.trees[level]));
        // A picture's shader does this for itself.
        let scale = scale * ramp(sight.tree_reach, SHRINKING * sight.tree_reach, foot.xz().distance(camera.eye.xz()));
        let model = Model { tint: picture.tint, stretch: picture.girth, ..Model::at(foot, scale, picture.turn) };
        // Models may not take the triangles that far pictures and the undergrowth will need.
        if lists.spare > quality.triangles / 4 {
            for (detail, grown) in [(FULL, full), (LIGHT, light_in.min(light_out))] {
                _ = grown > 0.0
                    && lists
                        .add(list_of(species as usize, view.air.season.is_winter(), detail), Model { grown, ..model });
            }
            picture.grown = picture_in;
        }
    }
    if shows && picture.grown > 0.0 {
        lists.add(if far { Row::FarTrees } else { Row::TreePictures }.list(), picture);
    }
}
