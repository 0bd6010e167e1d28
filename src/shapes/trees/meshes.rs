//! Meshes a skeleton at both LODs: tubes for its stems, and a card for each spray, which shows a cell of the atlas
//! that is painted here too.
//!
//! LOD 1 keeps one card in `THINNING`, enlarged so that together they cover as much. Ambient occlusion is baked into
//! the cards' colours, and their normals are bent outward so that a crown shades as clumps of foliage.

use super::skeleton::{self, Order, Skeleton, Spray, Stem};
use super::species::{Model, SPECIES, Twig};
use crate::math::ramp;
use crate::shapes::deadwood::{MOSS, grow_moss};
use crate::shapes::mesh::{Mesh, Vertex};
use crate::shapes::textures::{Bitmap, Canvas, SIZE};
use crate::shapes::{Random, outward};
use crate::world::species::{Form, HEIGHT};
use glam::{FloatExt, Vec2, Vec3, Vec3Swizzles, vec2, vec3};
use std::f32::consts::{PI, TAU};

/// `Vertex::layer` of a spray's root. Towards its tip it rises by under 1, and the wind flutters it. The vertex's
/// weight is a random number for the card.
pub const SPRAY: f32 = 5.0;
const THINNING: usize = 4;
/// The heights of a trunk's rings at each LOD, as shares of it. The first is underground, so that none hovers.
const RINGS: [&[f32]; 2] = [
    &[-0.05, 0.004, 0.01, 0.018, 0.03, 0.06, 0.125, 0.25, 0.375, 0.5, 0.625, 0.75, 0.875, 1.0],
    &[-0.05, 0.008, 0.05, 0.25, 0.5, 0.75, 1.0],
];
/// A trunk has this many roots, and flares into them below this share of its height.
const BUTTRESSES: usize = 5;
const FLARE: f32 = 0.075;
/// Bark repeats this many times up the tree.
const BARK_REPEAT: f32 = 21.0;
/// Linear colours: of bare twigs, and of dead wood.
const TWIG_COLOR: Vec3 = vec3(0.15, 0.11, 0.09);
const DEAD_COLOR: Vec3 = vec3(0.27, 0.25, 0.22);
/// The crown's radius is measured in this many layers.
const LAYERS: usize = 12;

/// The cells across and down the atlas of sprays.
pub const COLUMNS: usize = 4;
const ROWS: usize = (DEAD_TWIGS + 1).div_ceil(COLUMNS).next_power_of_two();
/// The cells that follow those of the species.
const TWIGS: usize = SPECIES.len();
const DEAD_TWIGS: usize = TWIGS + 1;
/// In texels: nothing comes nearer than this to a cell's edge, where mipmaps blend in the next.
const MARGIN: f32 = 5.0;

const BARE: Twig =
    Twig { forks: [7, 4], angle: 0.62, thickness: 2.4, leaf: [0.0; 2], spacing: 99.0, splay: 0.0, bare: 1.0 };

pub const LOD0: usize = 0;
pub const LOD1: usize = 1;

/// One LOD of one model.
pub struct TreeMeshes {
    pub wood: Mesh,
    /// The opaque heart of a lobed crown. A branching one has none.
    pub core: Mesh,
    /// Alpha-tested cards.
    pub leaves: Mesh,
}

pub struct TreeModel {
    pub lods: [TreeMeshes; 2],
    /// Which of the set's `foliage` its crown has.
    pub foliage: usize,
    /// No part of it is farther than this from its axis.
    pub half_width: f32,
    pub snowy: bool,
    /// Whether it has sprays within a walker's reach, which are worth sharp shadows.
    pub has_low_boughs: bool,
}

pub fn model(model: &Model, winter: bool) -> TreeModel {
    let skeleton = skeleton::grow(model);
    let mut lods = [LOD0, LOD1].map(|lod| TreeMeshes {
        wood: wood(model, &skeleton, lod),
        core: Mesh::default(),
        leaves: cards(model, &skeleton, lod, winter && !model.species.evergreen),
    });
    // What little sticks out of the model's stated bounds is pressed back into them.
    let half_width = model.half_width();
    for vertex in lods.iter_mut().flat_map(|lod| lod.wood.vertices.iter_mut().chain(&mut lod.leaves.vertices)) {
        let position = vertex.position * HEIGHT as f32;
        let level = position.xz().clamp_length_max(half_width);
        vertex.position = vec3(level.x, position.y.min(1.04 * HEIGHT as f32), level.y);
    }
    let has_low_boughs = !matches!(model.form, Form::Close | Form::Giant);
    TreeModel { lods, foliage: 0, half_width, snowy: winter, has_low_boughs }
}

fn bark(model: &Model, stem: &Stem, height: f32) -> Vertex {
    let [low, high] = model.species.bark.map(Vec3::from);
    let mut color = low.lerp(high, ramp(0.1, 0.6, height));
    if stem.is_dead {
        color = if model.form == Form::Snag { DEAD_COLOR * 1.3 } else { 0.5 * (low + DEAD_COLOR) * 0.8 };
    } else if stem.order != Order::Trunk {
        color = color.lerp(TWIG_COLOR, if stem.order == Order::Branch { 0.75 } else { 0.4 });
    }
    Vertex::paint(color, model.species.bark_layer)
}

fn wood(model: &Model, skeleton: &Skeleton, lod: usize) -> Mesh {
    let mut mesh = Mesh::default();
    let is_giant = model.form == Form::Giant;
    let add_trunk = if is_giant { giant_trunk } else { trunk };
    add_trunk(model, &skeleton.stems[0], lod, &mut mesh);
    for stem in &skeleton.stems[1..] {
        let is_stout = stem.radius > 0.003;
        let shape = match (stem.order, lod) {
            (Order::Limb, LOD0) if stem.radius > 0.01 => [10, 16],
            (Order::Limb, LOD0) if is_stout => [5, 6],
            (Order::Limb, LOD0) if stem.radius > 0.0007 => [3, 2],
            (_, LOD0) if stem.is_dead || stem.radius > 0.0007 => [3, 1 + usize::from(stem.radius > 0.0015)],
            (Order::Limb, _) if is_stout => [3, 3],
            (_, LOD1) if model.form == Form::Snag => [3, 1],
            // The rest are thinner than a pixel, or hidden in their sprays.
            _ => continue,
        };
        let first = mesh.vertices.len();
        mesh.tube(shape, stem.point(1.0) - stem.point(0.0), if is_giant { [2.0, 7.0] } else { [1.0, 2.0] }, |share| {
            let radius = stem.radius_at(share);
            let paint = Vertex { weight: radius * HEIGHT as f32, ..bark(model, stem, stem.point(share).y) };
            (stem.point(share), radius, paint)
        });
        if is_giant {
            grow_moss(&mut mesh.vertices[first..], 0.8);
        }
    }
    mesh
}

/// It flares into buttresses at the foot, where moss climbs one side. A vertex's weight is the radius there.
fn trunk(model: &Model, stem: &Stem, lod: usize, mesh: &mut Mesh) {
    let rings = RINGS[lod];
    mesh.sheet([4 * BUTTRESSES, 5][lod], rings.len() - 1, |around, along| {
        let share = rings[(along * (rings.len() - 1) as f32).round() as usize];
        let angle = TAU * around.fract();
        let flare = (1.0 - share.max(0.0) / FLARE).max(0.0).powi(4);
        // From 0 between the roots to about 1 on each. Some are stouter than others, and they twist a little.
        let (turning, ridge) = (BUTTRESSES as f32 * angle).sin_cos();
        let stoutness = 0.8 + 0.3 * (2.0 * angle + model.seed as f32).sin();
        let root = if lod == LOD0 { (0.5 + 0.5 * ridge).powi(2) * stoutness } else { 0.25 };
        let out = outward(angle + 0.22 * flare * (3.0 * angle).sin());
        // A snag ends in a broken top.
        let taper = if stem.is_dead && share < 1.0 { 0.75 * share } else { share };
        let radius = stem.radius_at(taper) * (1.0 + flare * (0.35 + 2.3 * root));
        let position = stem.point(share) + Vec3::Y * share.min(0.0) + out * radius;
        let paint = bark(model, stem, share);
        let mossy = ramp(0.045 + 0.03 * angle.cos(), 0.0, share) * (0.4 + 0.5 * root);
        let color = paint.color.lerp(MOSS, mossy) * (1.0 + (root - 0.7) * flare.sqrt() * 0.8);
        let flank = if lod == LOD0 { Vec3::Y.cross(out) * -turning } else { Vec3::ZERO };
        let normal = (out + (Vec3::Y * (0.4 + 1.6 * root) + flank) * flare.sqrt()).normalize();
        let uv = [3.0 * around, BARK_REPEAT * share];
        Vertex { color, weight: 0.3 * radius * HEIGHT as f32, ..paint }.at(position, normal, uv)
    });
}

/// A fluted column with burls. Its flutes twist down into buttresses, which run out over the ground as roots.
fn giant_trunk(model: &Model, stem: &Stem, lod: usize, mesh: &mut Mesh) {
    let surface = |around: f32, along: f32| {
        let share = along.powi(3) - 0.03 * (1.0 - 8.0 * along).max(0.0);
        let angle = TAU * around;
        let wave = |count: f32, twist: f32| (count * angle + twist * share + count * model.seed as f32).sin();
        let flare = (-share.max(0.0) * stem.point(1.0).y / 0.02).exp();
        let buttress = (0.5 + 0.5 * (7.0 * angle + 1.3 * wave(2.0, 0.0) + 9.0 * share).sin()).powf(1.0 + 2.5 * flare);
        let furrow = wave(19.0, 40.0).abs() + wave(11.0, -25.0).abs() - 1.2;
        let burl = (wave(3.0, 70.0) * wave(2.0, -110.0) - 0.55).max(0.0);
        let relief = 0.24 * buttress + 0.06 * furrow + 0.5 * burl;
        let radius = stem.radius_at(share) * (0.86 + relief + flare * (0.1 + buttress * (1.25 + 0.4 * wave(3.0, 0.0))));
        (stem.point(share) + Vec3::Y * share.min(0.0) + outward(angle) * radius, share, relief)
    };
    let [sides, rings] = [[91, 30], [21, 10]][lod];
    mesh.sheet(sides, rings, |around, along| {
        let (position, share, relief) = surface(around, along);
        let [right, up] = [surface(around + 0.003, along), surface(around, along + 0.01)].map(|next| next.0 - position);
        let normal = up.cross(right).normalize_or(Vec3::Y);
        let paint = bark(model, stem, share);
        let mossy = ramp(0.5, 1.0, 1.4 * normal.y + 0.3 * (23.0 * share + 9.0 * normal.x).sin() - 0.35 * normal.z);
        let color = paint.color.lerp(0.75 * MOSS, 0.9 * mossy) * (0.8 + 4.2 * relief).clamp(0.4, 1.7);
        let uv = [5.0 * around, 0.9 * BARK_REPEAT * (share - position.xz().length())];
        Vertex { color, weight: 0.5 * stem.radius_at(share) * HEIGHT as f32, ..paint }.at(position, normal, uv)
    });
}

/// Foliage is measured in a cube as tall as the tree, with this many voxels a side.
const VOXELS: usize = 20;

fn voxel(at: Vec3) -> usize {
    let [x, y, z] = ((at + vec3(0.5, 0.0, 0.5)) * VOXELS as f32).to_array().map(|v| (v as usize).min(VOXELS - 1));
    (y * VOXELS + z) * VOXELS + x
}

/// The share of the sky that reaches a point through some voxels of `foliage`, by Beer-Lambert along a few rays.
fn skylight(foliage: &[f32], at: Vec3) -> f32 {
    let rays = [Vec3::Y, vec3(0.7, 0.7, 0.0), vec3(-0.7, 0.7, 0.0), vec3(0.0, 0.7, 0.7), vec3(0.0, 0.7, -0.7)];
    let depth = |ray: Vec3| {
        let points = (1..5).map(|n| at + ray * n as f32 / VOXELS as f32).filter(|point| point.y < 1.0);
        points.map(|point| foliage[voxel(point)]).sum::<f32>()
    };
    rays.into_iter().map(|ray| (-0.55 * depth(ray)).exp()).sum::<f32>() / rays.len() as f32
}

fn cards(model: &Model, skeleton: &Skeleton, lod: usize, is_bare: bool) -> Mesh {
    let middle = |spray: &Spray| spray.root + 0.5 * spray.along;
    let living = || skeleton.sprays.iter().filter(|spray| !spray.is_dead).map(middle);
    let base = living().fold(1.0, |lowest: f32, at| lowest.min(at.y));
    let layer_of = |at: Vec3| ((at.y * LAYERS as f32) as usize).min(LAYERS - 1);
    let mut radii = [0.01_f32; LAYERS];
    living().for_each(|at| radii[layer_of(at)] = radii[layer_of(at)].max(at.xz().length()));

    // The area of foliage in each voxel, as a share of the voxel's own side.
    let mut foliage = vec![0.0; VOXELS.pow(3)];
    for spray in &skeleton.sprays {
        foliage[voxel(middle(spray))] += spray.along.length() * spray.across.length() * VOXELS.pow(2) as f32;
    }

    let mut mesh = Mesh::default();
    let mut random = Random::new(model.seed);
    for (n, spray) in skeleton.sprays.iter().enumerate() {
        let [shade, weight] = [random.range(0.82, 1.18), random.range(0.0, 1.0)];
        // The first two are the leader's. The rest are picked unevenly, since they lie to left and right by turns.
        let is_leader = n < 2;
        if lod == LOD1 && !is_leader && !(n + n / THINNING).is_multiple_of(THINNING) {
            continue;
        }
        let growth = if lod == LOD1 && !is_leader { 0.92 * (THINNING as f32).sqrt() } else { 1.0 };
        let (cell, color) = match (spray.is_dead, is_bare) {
            (true, _) => (DEAD_TWIGS, 0.6 * DEAD_COLOR),
            (false, true) => (TWIGS, TWIG_COLOR),
            (false, false) => (model.species.kind.species(), model.species.leaf.into()),
        };
        // An enlarged card grows mostly inward, so that the crown keeps its outline.
        let root = spray.root - spray.along * 0.72 * (growth - 1.0);
        let skylight = skylight(&foliage, middle(spray));
        mesh.sheet(1, 1, |u, v| {
            let position = root + (spray.across * (2.0 * u - 1.0) + spray.along * v) * growth;
            let up = ramp(base, 1.0, position.y);
            let out = position.xz().length() / radii[layer_of(middle(spray))];
            let exposed = (out * out + up.powi(4)).min(1.0);
            let living_light = 0.44.lerp(1.16, exposed) * 0.3.lerp(1.16, skylight) * (0.8 + 0.3 * v) * shade;
            let light = if spray.is_dead { 1.0 } else { living_light };
            let from_axis = position.with_y(0.0).normalize_or_zero() * out.min(1.0) + Vec3::Y * (0.15 + 0.7 * up * up);
            let from_clump = (position - spray.clump).normalize_or_zero();
            let droop = if is_bare { 0.7 } else { 0.0 };
            let normal = (from_axis + from_clump - Vec3::Y * droop).normalize_or(Vec3::Y);
            let uv = [((cell % COLUMNS) as f32 + u) / COLUMNS as f32, ((cell / COLUMNS) as f32 + v) / ROWS as f32];
            Vertex { weight, ..Vertex::paint(color * light, SPRAY + 0.9 * v) }.at(position, normal, uv)
        });
    }
    mesh
}

/// The atlas of sprays: a twig of each species with its leaves, and bare ones. Each grows up its cell from the middle
/// of the first row. A texel has its shade in green, its tilt in red and blue, and its coverage in alpha.
pub fn atlas() -> (Bitmap, usize) {
    const ZOOM: usize = 2;
    const CELL: usize = ZOOM * SIZE;
    let mut atlas = vec![[128, 128, 128, 0]; COLUMNS * ROWS * CELL * CELL];
    let dead = Twig { forks: [6, 2], angle: 0.9, thickness: 1.8, ..BARE };
    for (cell, pattern) in SPECIES.iter().map(|species| species.twig).chain([BARE, dead]).enumerate() {
        // What is not painted has a leaf's shade, so that mipmaps have no dark fringe.
        let mut canvas = Canvas::with_normals(ZOOM);
        let length = SIZE as f32 - 2.0 * MARGIN - pattern.leaf[0];
        pattern.twig(&mut canvas, &mut Random::new(cell as u32), vec2(SIZE as f32 / 2.0, MARGIN), Vec2::Y * length, 0);
        let first = (cell / COLUMNS * CELL * COLUMNS + cell % COLUMNS) * CELL;
        for (n, shade) in canvas.bytes(false).enumerate() {
            let [across, along] = (128.0 + 127.0 * canvas.tilts[n]).to_array().map(|tilt| tilt as u8);
            atlas[first + n / CELL * COLUMNS * CELL + n % CELL] =
                [across, shade, along, (canvas.cover[n] * 255.0) as u8];
        }
    }
    (atlas, COLUMNS * CELL)
}

impl Twig {
    fn twig(&self, canvas: &mut Canvas, random: &mut Random, from: Vec2, along: Vec2, depth: usize) {
        let inset = MARGIN + self.leaf[0];
        let to = (from + along).clamp(Vec2::splat(inset), Vec2::splat(SIZE as f32 - inset));
        let along = to - from;
        canvas.stroke(from, to, self.thickness * [1.0, 0.6, 0.42][depth], if self.bare < 1.0 { 0.4 } else { 1.0 }, 1.0);
        let forks = self.forks.get(depth).copied().unwrap_or(0);
        for n in 0..forks {
            let share = 0.08 + 0.8 * (n as f32 + random.range(0.0, 0.7)) / forks as f32;
            // Side twigs are longest a third of the way up, which gives a spray the outline of a leaf.
            let size = [0.58, 0.42][depth] * (PI * (0.25 + 0.7 * share)).sin() * random.range(0.75, 1.1);
            let turn = Vec2::from_angle([1.0, -1.0][n % 2] * (self.angle + random.around(0.18)));
            self.twig(canvas, random, from + along * share, turn.rotate(along) * size, depth + 1);
        }
        let tone = random.range(0.8, 1.2);
        let leafy = (1.0 - self.bare) * along.length().min(70.0 + 200.0 * (1.0 - 2.0 * self.bare).max(0.0));
        for n in 0..(leafy / self.spacing).ceil() as usize {
            let from_tip = n as f32 * self.spacing;
            let turn = Vec2::from_angle([1.0, -1.0][n % 2] * self.splay * random.range(0.15, 1.0));
            let leaf = turn.rotate(along.normalize_or(Vec2::Y)) * self.leaf[0] * random.range(0.7, 1.0);
            // New growth at the tips is paler.
            let shade = tone * random.range(0.75, 1.2) * (1.25 - 0.35 * (from_tip / 25.0).min(1.0));
            let root = (to - along.normalize_or(Vec2::Y) * from_tip).max(Vec2::splat(inset));
            canvas.leaf(root, leaf, self.leaf[1], shade);
        }
    }
}
