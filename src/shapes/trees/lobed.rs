//! The lobed trees of the `forest` world, at scale 1: pine, oak and birch, and the last two bare. Each is a row of one
//! table, and has two LODs.
//!
//! A crown is a core of solid lobes that stop the light, under alpha-tested leaf cards that soften its outline. Normals
//! are bent outward from the crown as a whole, so it shades as one soft mass and not as facets.

use crate::shapes::deadwood::MOSS;
use crate::shapes::mesh::{BARK, BIRCH_BARK, Mesh, Vertex, icosphere};
use crate::shapes::{Random, hex, jitter, outward};
use crate::world::species::LOBED_RADIUS;
use glam::{Vec3, vec3};
use std::f32::consts::{PI, TAU};

/// `Vertex::layer` in a crown. Towards a hem a lobe frays, until only its lightest leaves are left.
const HEM: f32 = -1.0;
pub const LOBE: f32 = 0.0;
pub const CARD: f32 = 1.0;
/// A card on the crown's flank, at each LOD. The core can hide it, and its weight is its bearing from the trunk in
/// radians.
pub const FLANK_CARD_LOD0: f32 = 2.0;
pub const FLANK_CARD_LOD1: f32 = 3.0;
/// A bare tree's card, which stays on its limb where leaves would lift over the eye.
pub const TWIG_CARD: f32 = 4.0;
/// The share of a cone's height that frays.
const FRAYED: f32 = 0.17;
/// The height of the middle of a crown.
pub const HEART: f32 = 1.4;
/// How far a trunk thins in a LOD transition, which hides it inside the other LOD.
const THINNING: f32 = 0.025;
/// How far a trunk carries on below its foot, so that it does not hover on a slope.
const ROOT: f32 = 0.35;

enum Lobe {
    /// Hollow, so that no disc shows from below: the middle of its hem, its radius, height and sides.
    Cone(Vec3, f32, f32, usize),
    /// Its centre and radius.
    Ball(Vec3, f32),
}

#[derive(Clone, Copy)]
pub struct LobedSpecies {
    top_radius: f32,
    height: f32,
    sides: usize,
    rings: usize,
    /// The height and length of each branch stub.
    stubs: &'static [(f32, f32)],
    bark: f32,
    bark_colors: [u32; 2],
    lobes: &'static [Lobe],
    leaf_color: u32,
    /// Leaf colours are those of deep shade; this brings them up to daylight.
    leaf_gain: f32,
    variation: f32,
    /// Leaf cards at LOD 0, and half the side of each.
    cards: usize,
    card_size: f32,
    /// Whether cards are boughs that hang along a cone, or sprays that face every way.
    boughs: bool,
    /// Whether it has no core, but limbs that reach to its lobes, and twigs on its cards.
    pub bare: bool,
}

pub const SPECIES: [LobedSpecies; 5] = [PINE, OAK, BIRCH, OAK.stripped(0x564c44), BIRCH.stripped(0x665650)];
/// Added to an oak's or a birch's place in `SPECIES`, this gives its bare form's.
pub const BARE: usize = 2;
/// The width of each build, as a multiple of the model's, and the most that a tree leans, as run over rise.
pub const GIRTHS: [f32; 4] = [0.52, 0.74, 0.88, 1.0];
pub const LEAN: f32 = 0.085;
/// That of every impostor.
pub const HALF_WIDTH: f32 = 1.1;
/// How far a crown's lumps stand in and out.
pub const LUMPS: f32 = 0.05;

const PINE: LobedSpecies = LobedSpecies {
    top_radius: 0.06,
    height: 1.1,
    sides: 8,
    rings: 4,
    bark: BARK,
    bark_colors: [0x3d2510, 0x6b4828],
    stubs: &[(0.4, 0.25), (0.6, 0.22), (0.85, 0.18)],
    lobes: &[
        Lobe::Cone(vec3(0.0, 0.85, 0.0), 0.8, 1.1, 11),
        Lobe::Cone(vec3(0.1, 1.2, -0.08), 0.65, 0.9, 10),
        Lobe::Cone(vec3(0.0, 1.5, 0.0), 0.5, 0.75, 8),
        Lobe::Cone(vec3(0.0, 1.8, 0.0), 0.38, 0.6, 7),
        Lobe::Cone(vec3(0.0, 2.05, 0.0), 0.25, 0.4, 6),
    ],
    leaf_color: 0x18401a,
    leaf_gain: 3.0,
    variation: 0.28,
    cards: 170,
    card_size: 0.2,
    boughs: true,
    bare: false,
};

const OAK: LobedSpecies = LobedSpecies {
    top_radius: 0.09,
    height: 0.95,
    stubs: &[(0.55, 0.42), (0.66, 0.5), (0.76, 0.48), (0.85, 0.42)],
    lobes: &[
        Lobe::Ball(vec3(0.0, 1.45, 0.0), 0.55),
        Lobe::Ball(vec3(0.42, 1.25, 0.14), 0.42),
        Lobe::Ball(vec3(-0.38, 1.3, 0.24), 0.44),
        Lobe::Ball(vec3(0.02, 1.22, -0.44), 0.4),
        Lobe::Ball(vec3(0.14, 1.85, 0.12), 0.38),
        Lobe::Ball(vec3(-0.3, 1.68, -0.24), 0.35),
    ],
    leaf_color: 0x386020,
    leaf_gain: 2.0,
    variation: 0.25,
    cards: 200,
    card_size: 0.17,
    boughs: false,
    ..PINE
};

const BIRCH: LobedSpecies = LobedSpecies {
    top_radius: 0.04,
    height: 1.3,
    sides: 6,
    rings: 5,
    bark: BIRCH_BARK,
    bark_colors: [0xb0aa9c, 0xd4cfc0],
    stubs: &[(0.75, 0.26), (0.9, 0.3), (1.02, 0.28), (1.15, 0.24)],
    lobes: &[
        Lobe::Cone(vec3(0.1, 1.1, 0.06), 0.42, 0.8, 8),
        Lobe::Cone(vec3(-0.16, 1.28, -0.08), 0.38, 0.72, 8),
        Lobe::Cone(vec3(0.1, 1.55, -0.06), 0.32, 0.62, 7),
        Lobe::Cone(vec3(-0.02, 1.82, 0.04), 0.22, 0.5, 6),
    ],
    leaf_color: 0x5a9035,
    leaf_gain: 1.15,
    variation: 0.3,
    cards: 165,
    card_size: 0.16,
    ..OAK
};

/// A trunk, with its roots and its stubs or limbs. It flares at the foot and carries on up into the crown.
pub fn trunk(index: usize, lod0: bool) -> Mesh {
    let tree = &SPECIES[index];
    let mut mesh = Mesh::default();
    let foot_radius = LOBED_RADIUS[if tree.bare { index - BARE } else { index }] as f32;
    let ring = |y: f32| {
        let t = (y / tree.height).clamp(0.0, 1.0);
        let bend = (t * PI).sin() * 0.06 + (t * PI * 2.5).sin() * 0.02;
        let flare = 1.0 + 0.35 * (1.0 - y / 0.2).clamp(0.0, 1.3).powi(2);
        let radius = (foot_radius + (tree.top_radius - foot_radius) * t) * flare * (1.0 - (y - tree.height).max(0.0));
        let color = hex(tree.bark_colors[0]).lerp(hex(tree.bark_colors[1]), t);
        // Brown bark is lifted towards grey, or it would be black under a crown.
        let color = if tree.bark == BARK { color * 1.3 + vec3(0.1, 0.075, 0.055) } else { color * 1.35 };
        // Moss creeps up from the ground, and the crown shades the top.
        let color =
            color.lerp(MOSS, (0.75 - 4.0 * y).clamp(0.0, 0.6)) * (1.0 - if tree.bare { 0.3 } else { 0.62 } * t * t * t);
        (vec3(bend, y, 0.0), radius * 0.85, Vertex { weight: THINNING, ..Vertex::paint(color, tree.bark) })
    };
    let rings = if lod0 { tree.rings } else { 2 };
    let mut heights = if lod0 { vec![-ROOT, 0.02, 0.09] } else { vec![-ROOT, 0.1] };
    heights.extend((1..=rings).map(|n| tree.height * n as f32 / rings as f32).chain([tree.height + 0.6]));
    let last = heights.len() - 1;
    mesh.tube([if lod0 { tree.sides } else { 5 }, last], Vec3::Y, [2.0, 1.0], |t| {
        ring(heights[(t * last as f32).round() as usize])
    });
    mesh.vertices.iter_mut().for_each(|vertex| vertex.uv[1] = vertex.position.y * 2.2);
    let roots = if lod0 { 5 } else { 0 };
    for n in 0..roots {
        let out = outward(n as f32 * 1.3 + (n * n) as f32 * 0.37) * foot_radius;
        let spine = |t: f32| {
            out * (0.45 + (1.5 + 0.2 * n as f32) * t) + Vec3::Y * (0.085 * (1.0 - t).powi(3) + 0.035 - 0.06 * t.powi(3))
        };
        mesh.tube([5, 3], out - Vec3::Y * 0.4 * foot_radius, [0.5, 0.6], |t| {
            let (.., paint) = ring(0.1 * (1.0 - t));
            (spine(t), foot_radius * (0.38 - 0.24 * t), paint)
        });
    }
    // A bare tree has a limb to each lobe.
    let bare_lobes = if tree.bare { tree.lobes } else { &[] };
    for (n, lobe) in bare_lobes.iter().enumerate() {
        let (start, radius, paint) = ring(tree.height * (0.62 + 0.07 * n as f32));
        let [(near, _), (far, _)] = [0.0, PI].map(|angle| lobe.surface(angle, 0.5));
        let heart = near.lerp(far, 0.5);
        let mut limb = |from: Vec3, to: Vec3, radius: f32, sides: usize| {
            let sag = |t: f32| from.lerp(to, t) - Vec3::Y * 0.25 * t * (1.0 - t) * from.distance(to);
            mesh.tube([sides, if lod0 { 2 } else { 1 }], to - from, [1.0; 2], |t| {
                (sag(t), radius * (1.0 - 0.62 * t), paint)
            });
        };
        limb(start, heart, 0.55 * radius, if lod0 { 5 } else { 3 });
        let branches = if lod0 { 6 } else { 3 };
        for branch in 0..branches {
            let (tip, _) = lobe.surface(branch as f32 * 2.4 + n as f32, 0.35 + 0.12 * (branch * 2 % 5) as f32);
            limb(heart, tip, 0.22 * radius, 3);
        }
    }
    let stubs = if lod0 && !tree.bare { tree.stubs } else { &[] };
    for (n, &(height, length)) in stubs.iter().enumerate() {
        let (start, radius, paint) = ring(height);
        let along = (outward(n as f32 * 2.4 + 0.7) + Vec3::Y * if tree.boughs { 0.2 } else { 0.75 }) * length;
        let thickness = radius * if tree.boughs { 0.24 } else { 0.45 };
        mesh.tube([5, 2], along, [1.0, 1.0], |t| {
            (start + along * t + Vec3::Y * (length * 0.3 * t * t), thickness * (1.0 - 0.85 * t), paint)
        });
    }
    mesh
}

impl Lobe {
    /// How far a point is inside, as a share of the radius.
    fn depth(&self, point: Vec3) -> f32 {
        match *self {
            Lobe::Ball(center, radius) => 1.0 - point.distance(center) / radius,
            Lobe::Cone(hem, radius, height, _) => {
                let off = point - hem;
                (1.0 - off.y / height - off.with_y(0.0).length() / radius).min(off.y / radius)
            }
        }
    }

    /// The position and normal at an angle, and a share of the way up.
    fn surface(&self, angle: f32, rise: f32) -> (Vec3, Vec3) {
        match *self {
            Lobe::Ball(center, radius) => {
                let y = 2.0 * rise - 1.0;
                let normal = outward(angle) * (1.0 - y * y).sqrt() + Vec3::Y * y;
                (center + normal * radius, normal)
            }
            Lobe::Cone(hem, radius, height, _) => {
                let normal = (outward(angle) * height + Vec3::Y * radius).normalize();
                (hem + outward(angle) * radius * (1.0 - rise) + Vec3::Y * height * rise, normal)
            }
        }
    }

    fn radius(&self) -> f32 {
        let (Lobe::Ball(_, radius) | Lobe::Cone(_, radius, ..)) = *self;
        radius
    }
}

impl LobedSpecies {
    const fn stripped(self, twig_color: u32) -> Self {
        Self {
            bare: true,
            leaf_color: twig_color,
            leaf_gain: 1.25,
            cards: self.cards * 2 / 3,
            card_size: self.card_size * 1.3,
            ..self
        }
    }

    /// The lobes that are solid.
    fn core(&self) -> &[Lobe] {
        if self.bare { &[] } else { self.lobes }
    }

    pub fn color(&self) -> Vec3 {
        // A little red keeps greens from turning to emerald under the tone map.
        let color = hex(self.leaf_color) * self.leaf_gain;
        color + vec3(0.12, 0.0, 0.06) * color.y
    }

    /// Calls `occluder` with the foot, radius and height of upright cylinders that lie inside both models' trunk and
    /// core, however far they `sway`. They allow for a crown's lumps, and not for its lean.
    #[inline]
    pub fn occluders(&self, sway: f32, mut occluder: impl FnMut(Vec3, f32, f32)) {
        occluder(vec3(0.03, 0.0, 0.0), 0.7 * self.top_radius - 0.1 * sway, 0.8);
        let sway = sway + 2.0 * LUMPS;
        for lobe in self.core() {
            match *lobe {
                Lobe::Ball(center, radius) => {
                    let inside = 0.97 * radius - 0.05;
                    for [out, up] in [[0.87, 0.5], [0.5, 0.87]] {
                        occluder(center - Vec3::Y * up * inside, out * inside - 0.5 * sway, 2.0 * up * inside);
                    }
                }
                Lobe::Cone(hem, radius, height, _) => {
                    let foot = 0.7 * FRAYED * height;
                    for top in [0.27, 0.5] {
                        occluder(hem + Vec3::Y * foot, radius * (1.0 - top) - 0.05 - 0.5 * sway, top * height - foot);
                    }
                }
            }
        }
    }

    /// A crown vertex: lighter high up and far out, darker low down and inside.
    fn leaf(&self, position: Vec3, lobe_normal: Vec3, shade: f32, layer: f32, uv: [f32; 2]) -> Vertex {
        let from_heart = position - vec3(0.0, 1.3, 0.0);
        let normal = (lobe_normal * 0.8 + from_heart.normalize_or_zero() * 0.6 + Vec3::Y * 0.15).normalize();
        let buried = self.lobes.iter().map(|lobe| (lobe.depth(position) + 0.25).clamp(0.0, 0.25)).sum::<f32>();
        let light = (0.92 + 0.3 * from_heart.y) * (1.15 - 0.7 * buried).max(0.55);
        Vertex::paint(self.color() * light * shade, layer).at(position, normal, uv)
    }
}

pub fn crown(index: usize, lod0: bool) -> Mesh {
    let tree = &SPECIES[index];
    let mut mesh = Mesh::default();
    cards(tree, lod0, &mut mesh);
    let solid = |position: Vec3, normal: Vec3, uv| {
        let wobble = jitter(index as u32, position);
        // Drawn in a little, so that the cards make the outline.
        let position = position + wobble * vec3(0.05, 0.09, 0.05) * if lod0 { 0.8 } else { 0.4 } - normal * 0.06;
        tree.leaf(position, normal, 0.72 + wobble.x * tree.variation * 0.5, LOBE, uv)
    };
    for lobe in tree.core() {
        match *lobe {
            Lobe::Cone(_, radius, height, sides) => {
                let sides = if lod0 { sides } else { sides * 3 / 4 };
                let at = |u: f32, v: f32| {
                    let (position, normal) = lobe.surface(u.fract() * TAU, v);
                    solid(position, normal, [(u - 0.5) * radius * 9.0 * (1.0 - 0.8 * v), v * height * 2.5])
                };
                let rim = if lod0 { FRAYED } else { 0.0 };
                mesh.sheet(sides, 1, |u, v| at(u, rim + v * (1.0 - rim)));
                if lod0 {
                    mesh.sheet(sides, 1, |u, v| Vertex { layer: HEM * (1.0 - v), ..at(u, v * rim) });
                }
                // The hollow under a cone is a second one, facing in.
                let first = mesh.indices.len();
                let (peak, _) = lobe.surface(0.0, 1.0);
                let roof = peak - Vec3::Y * 0.45 * height;
                mesh.sheet(sides, 1, |u, v| {
                    let outer = at(u, rim + v * (1.0 - rim));
                    Vertex { position: if v == 0.0 { outer.position } else { roof }, ..outer }
                });
                mesh.indices[first..].reverse();
            }
            Lobe::Ball(center, radius) => {
                // A bare icosahedron is smaller than its sphere.
                let radius = if lod0 { radius } else { radius * 1.12 };
                for face in icosphere(if lod0 { 1 } else { 0 }) {
                    let hidden = |other: &Lobe| face.iter().all(|&out| other.depth(center + out * radius) > 0.03);
                    // Each face takes the texture from the side that it faces most, so none is stretched.
                    let facing = (face[0] + face[1] + face[2]).abs();
                    let [u, v] = if facing.y > 1.7 { [0, 2] } else { [if facing.x > facing.z { 2 } else { 0 }, 1] };
                    let vertex =
                        |out: Vec3| solid(center + out * radius, out, [out[u], out[v]].map(|t| t * radius * 2.2));
                    if !tree.lobes.iter().any(hidden) {
                        mesh.fan(face.map(vertex));
                    }
                }
            }
        }
    }
    mesh
}

/// Spreads cards evenly over what shows of the lobes. LOD 1 has fewer and larger ones.
fn cards(tree: &LobedSpecies, lod0: bool, mesh: &mut Mesh) {
    let (count, size) = if lod0 { (tree.cards, tree.card_size) } else { (tree.cards / 4, tree.card_size * 1.45) };
    let mut random = Random::new(tree.leaf_color);
    let area = tree.lobes.iter().map(|lobe| lobe.radius().powf(1.5)).sum::<f32>();
    for lobe in tree.lobes {
        let share = (1.3 * count as f32 * lobe.radius().powf(1.5) / area).ceil();
        for n in 0..share as usize {
            let angle = n as f32 * 2.4 + random.around(0.25);
            let even = (n as f32 + 0.5) / share;
            let rise = if matches!(lobe, Lobe::Ball(..)) { even } else { 0.9 * even * even };
            let (spot, normal) = lobe.surface(angle, rise);
            if tree.lobes.iter().any(|other| other.depth(spot) > 0.03) {
                continue;
            }
            let (along, across, middle) = if tree.boughs {
                let size = size * (0.55 + 0.6 * lobe.radius());
                let along = (outward(angle) - Vec3::Y * random.range(0.45, 1.0)).normalize() * size * 1.15;
                let across = (outward(angle + PI / 2.0) + normal * random.around(0.5)).normalize() * size * 0.85;
                (along, across, spot + normal * 0.015 - along * 0.2)
            } else if tree.bare {
                // Twigs point out and up, from within.
                let along = (normal + Vec3::Y * 0.7 + random.vector() * 0.3).normalize() * size;
                (along, along.cross(random.vector()).normalize() * size, spot - along * 0.55)
            } else {
                let facing = (normal + random.vector() * 0.9).normalize();
                let along = facing.cross(random.vector()).normalize() * size;
                (along, facing.cross(along), spot + normal * random.range(-0.03, 0.06))
            };
            let shade = 1.0 + random.around(tree.variation * 0.7);
            let on_flank = spot.y > tree.height * 0.25 + 0.78 && spot.x.hypot(spot.z) > 0.22;
            let flank_card = if lod0 { FLANK_CARD_LOD0 } else { FLANK_CARD_LOD1 };
            let leafy_card = if on_flank { flank_card } else { CARD };
            let layer = if tree.bare { TWIG_CARD } else { leafy_card };
            let bearing = TAU + spot.z.atan2(spot.x);
            mesh.sheet(1, 1, |u, v| {
                let corner = middle + across * (2.0 * u - 1.0) + along * (2.0 * v - 1.0);
                Vertex { weight: bearing, ..tree.leaf(corner, normal, shade, layer, [u, v]) }
            });
        }
    }
}
