//! Impostors: trees baked into an atlas by a small software rasteriser. A far tree is a billboard that shows
//! one cell of it. Impostors also cast every tree's shadow, and stand in for it in reflections.
//!
//! The usual kind is octahedral, with views from all round:
//! <https://app.cinevva.com/blog/2026-05-04-open-world-browser-part-19-imposters>. Our trees look alike from every
//! side, so there are only four views, each from higher up.
//!
//! A row of the atlas has the views of two models. Its left half is albedo and alpha; its right half is the view-space
//! normal, with 1 in alpha for leaves. All of it is premultiplied, so that mipmaps do not bleed. Under the cells, one
//! row of texels holds the corners of a tight hexagon round each, and then of a quadrilateral. Billboards take those
//! shapes, which cuts overdraw.

use super::mesh::Vertex;
use super::textures::Bitmap;
use super::trees::TreeSet;
use super::trees::lobed::CARD;
use super::trees::meshes::TreeModel;
use crate::math::{max, min, sort_by_key};
use glam::{Mat3, UVec2, Vec2, Vec3, uvec2, vec2};

pub const VIEWS: usize = 4;
/// Cells along each half of a row, and corners for each cell.
pub const COLUMNS: usize = 2 * VIEWS;
pub const CORNERS: usize = 10;
/// Radians between one view and the next. The first is level with the tree.
pub const VIEW_STEP: f32 = 0.48;
/// A view is centred this far up a tree of scale 1, and has this half height. Its half width is the model's, times
/// this margin.
pub const MIDDLE: f32 = 1.2;
pub const HALF_HEIGHT: f32 = 1.45;
pub const MARGIN: f32 = 1.07;
/// The row of corners is this many texels before the last, out of reach of the cells' mipmaps.
pub const OUTLINES: usize = 32;

/// Of the trunk below its foot, only this much is drawn. More would throw a shadow from under the ground.
const ROOT: f32 = 0.04;

/// The atlas's size in texels.
fn size(trees: TreeSet) -> UVec2 {
    let models = trees.style().models;
    trees.style().impostor_cell * uvec2(2 * COLUMNS as u32, (models * VIEWS).div_ceil(COLUMNS) as u32)
        + uvec2(0, 2 * OUTLINES as u32)
}

/// The size of a cell, as a share of the atlas's.
pub fn cell_share(trees: TreeSet) -> Vec2 {
    trees.style().impostor_cell.as_vec2() / size(trees).as_vec2()
}

/// Draws each model from each view. Returns the atlas and its width.
pub fn atlas(trees: TreeSet, models: &[TreeModel], foliage: &[(Bitmap, usize)]) -> (Bitmap, usize) {
    let cell = trees.style().impostor_cell;
    let [width, height] = size(trees).to_array().map(|side| side as usize);
    let mut atlas = vec![[0; 4]; width * height];
    for index in 0..models.len() * VIEWS {
        let model = &models[index / VIEWS];
        let first = index / COLUMNS * cell.y as usize * width + index % COLUMNS * cell.x as usize;
        let [albedos, normals] = bake(trees, model, index % VIEWS, &foliage[model.foliage]);
        for (map, first) in [(&albedos, first), (&normals, first + width / 2)] {
            for (from, to) in map.chunks(cell.x as usize).zip(atlas[first..].chunks_mut(width)) {
                to[..from.len()].copy_from_slice(from);
            }
        }
        let mut corners = hull(cell, |x, y| albedos[y * cell.x as usize + x][3] > 0);
        for (sides, first) in [(6, 0), (4, 6)] {
            while corners.len() > sides {
                drop_a_side(&mut corners);
            }
            for (n, corner) in corners.iter().enumerate() {
                // Bytes span twice the cell, since corners stand outside it.
                let [x, y] = (*corner / cell.as_vec2() * 128.0 + 64.0).to_array().map(|v| v.round() as u8);
                atlas[(height - OUTLINES) * width + index * CORNERS + first + n] = [x, y, 0, 0];
            }
        }
    }
    (atlas, width)
}

/// The albedo and the normals of one orthographic `view` of a model, each the size of a cell.
/// A browser optimises a function only between calls, so it is not inlined into one that runs once.
#[inline(never)]
fn bake(trees: TreeSet, model: &TreeModel, view: usize, (leaves, leaves_width): &(Bitmap, usize)) -> [Bitmap; 2] {
    let cell = trees.style().impostor_cell;
    let meshes = &model.lods[trees.style().impostor_lod];
    let rotation = Mat3::from_rotation_x(view as f32 * VIEW_STEP);
    let half = vec2(MARGIN * model.half_width, HALF_HEIGHT);
    let mut depths = vec![f32::MIN; (cell.x * cell.y) as usize];
    let [mut albedo_map, mut normal_map] = [(); 2].map(|()| vec![[0; 4]; depths.len()]);
    let texture_size = vec2(*leaves_width as f32, (leaves.len() / leaves_width) as f32);
    let parts = [(&meshes.leaves, true), (&meshes.core, true), (&meshes.wood, false)];
    let mut triangles: Vec<_> =
        parts.into_iter().flat_map(|(mesh, leafy)| mesh.triangles().map(move |corners| (corners, leafy))).collect();
    // Front to back, so that few texels are shaded twice.
    sort_by_key(&mut triangles, |(corners, _)| [(-1e4 * (rotation * corners[0].position).z) as i64, 0, 0]);
    for (corners, leafy) in triangles {
        let seen = corners.map(|vertex| rotation * (vertex.position - Vec3::Y * MIDDLE));
        let field = |of: fn(&Vertex) -> Vec3| Mat3::from_cols(of(&corners[0]), of(&corners[1]), of(&corners[2]));
        let [uvs, colors, normals] =
            [field(|v| Vec2::from(v.uv).extend(v.position.y)), field(|v| v.color), rotation * field(|v| v.normal)];
        let is_card = corners[0].layer > CARD / 2.0;
        rasterise(cell, seen.map(|p| (p.truncate() / half * 0.5 + 0.5) * cell.as_vec2()), |x, y, weights| {
            let depth = weights.dot(Vec3::from(seen.map(|p| p.z)));
            let n = y * cell.x as usize + x;
            if depth < depths[n] {
                return;
            }
            let uv = uvs * weights;
            let texel = (uv.truncate() * texture_size).as_ivec2() & (texture_size.as_ivec2() - 1);
            let [tile, card, _, outline] = leaves[texel.y as usize * leaves_width + texel.x as usize];
            let shade = match (leafy, is_card) {
                _ if uv.z < -ROOT => return,
                (true, true) if outline < 110 => return,
                (true, true) => f32::from(card) / 128.0,
                (true, false) => f32::from(tile) / 128.0,
                // A trunk stands in its crown's shade.
                (false, _) => 0.9,
            };
            depths[n] = depth;
            albedo_map[n] = (colors * weights * shade).extend(1.0).to_array().map(|c| (c.sqrt() * 255.0) as u8);
            normal_map[n] =
                (normals * weights * 0.5 + 0.5).extend(f32::from(leafy)).to_array().map(|c| (c * 255.0) as u8);
        });
    }
    [albedo_map, normal_map]
}

/// The convex hull of the texels that are `filled`, anticlockwise, with a side facing each of 24 directions.
fn hull(cell: UVec2, filled: impl Fn(usize, usize) -> bool) -> Vec<Vec2> {
    const DIRECTIONS: usize = 24;
    let ends = |y: usize| {
        [(0..cell.x as usize).find(|&x| filled(x, y)), (0..cell.x as usize).rfind(|&x| filled(x, y))]
            .map(|x| Some(vec2(x? as f32, y as f32) + 0.5))
    };
    let points: Vec<Vec2> = (0..cell.y as usize).flat_map(ends).flatten().collect();
    let side = |n: usize| {
        let out = Vec2::from_angle(std::f32::consts::TAU * n as f32 / DIRECTIONS as f32);
        // The margin allows for filtering, and leaves no side with a length of 0.
        let on = out * (points.iter().map(|point| point.dot(out)).fold(f32::MIN, f32::max) + 1.5);
        [on, on + out.perp()]
    };
    (0..DIRECTIONS).map(|n| crossing(side(n), side(n + 1))).collect()
}

fn crossing([a, b]: [Vec2; 2], [c, d]: [Vec2; 2]) -> Vec2 {
    a + (b - a) * (c - a).perp_dot(d - c) / (b - a).perp_dot(d - c)
}

/// Takes out the side whose neighbours, run on until they meet, add the least area.
fn drop_a_side(corners: &mut Vec<Vec2>) {
    let grown = |n: usize| {
        let [a, b, c, d] = [0, 1, 2, 3].map(|on| corners[(n + on) % corners.len()]);
        let tip = crossing([a, b], [c, d]);
        ((b - a).perp_dot(d - c) > 1e-3).then(|| ((tip - b).perp_dot(c - b).abs(), n, tip))
    };
    let (_, n, tip) =
        (0..corners.len()).filter_map(grown).min_by(|(a, ..), (b, ..)| a.total_cmp(b)).unwrap_or_default();
    let count = corners.len();
    corners[(n + 1) % count] = tip;
    corners.remove((n + 2) % count);
}

/// Calls `plot` with each texel of a cell that is inside a triangle, and its barycentric weights.
fn rasterise(cell: UVec2, [a, b, c]: [Vec2; 3], mut plot: impl FnMut(usize, usize, Vec3)) {
    let per_area = 1.0 / (b - a).perp_dot(c - a);
    let low = a.min(b).min(c);
    let high = a.max(b).max(c);
    // Each weight changes evenly along a row, so the row is cut where any of them would fall below 0.
    let slopes = Vec3::new(b.y - c.y, c.y - a.y, a.y - b.y) * per_area;
    if !slopes.is_finite() {
        return;
    }
    for y in low.y as usize..(high.y as usize + 1).min(cell.y as usize) {
        let p = vec2(0.5, y as f32 + 0.5);
        let first = Vec3::new((b - p).perp_dot(c - p), (c - p).perp_dot(a - p), (a - p).perp_dot(b - p)) * per_area;
        let [mut left, mut right] = [low.x - 0.5, high.x - 0.5];
        for (weight, slope) in first.to_array().into_iter().zip(slopes.to_array()) {
            if slope >= 0.0 {
                left = max(-weight / slope.abs(), left);
            } else {
                right = min(-weight / slope, right);
            }
        }
        for x in (left + 0.999) as usize..((right + 1.001) as usize).min(cell.x as usize) {
            plot(x, y, first + slopes * x as f32);
        }
    }
}
