//! The plants that each have a function of their own, at scale 1: grass, ferns, flowers, toadstools, lilies and cacti.
//! Their outlines are all triangles, with no cut-out texture.

use super::mesh::{BARK, Mesh, Vertex};
use super::{Random, outward, sunflower};
use glam::{Vec3, vec3};
use std::f32::consts::{PI, TAU};

/// Fronds, their length, and how far their tips droop.
const FERNS: [(usize, f32, f32); 3] = [(8, 0.18, 0.08), (10, 0.22, 0.14), (7, 0.25, 0.18)];
/// A lance-shaped leaflet's corners: the share of the way out, the way along the frond in spacings, and the shade.
const LEAFLET: [[f32; 3]; 5] =
    [[0.0, -0.4, 0.6], [0.6, -0.4, 0.95], [1.0, 0.0, 1.25], [0.6, 0.4, 1.1], [0.0, 0.4, 0.75]];
/// Petals, stem height and petal length.
const FLOWERS: [(usize, f32, f32); 3] = [(5, 0.15, 0.08), (4, 0.10, 0.06), (6, 0.18, 0.10)];
pub const PETAL_COLORS: [u32; 6] = [0xff4da6, 0xffe040, 0x8b6cf7, 0xff80b0, 0xffee55, 0xff6060];

const LEAF_GREEN: Vec3 = vec3(0.13, 0.33, 0.06);

/// Paint that takes its instance's tint.
pub fn tinted(color: Vec3, layer: f32) -> Vertex {
    Vertex { weight: 1.0, ..Vertex::paint(color, layer) }
}

/// A leaf, petal or head: a diamond that is widest a little before its middle.
pub fn diamond(mesh: &mut Mesh, paint: Vertex, root: Vec3, along: Vec3, side: Vec3, normal: Vec3) {
    let corners = [(Vec3::ZERO, 0.7), (along * 0.42 + side, 0.95), (along, 1.2), (along * 0.42 - side, 0.85)];
    // Its normals bend outward, so that it shades as if curved.
    let bent = |off: Vec3| (normal + 0.7 * (off - 0.42 * along).normalize_or_zero()).normalize_or(normal);
    mesh.fan(corners.map(|(off, shade)| paint.shaded(shade).at(root + off, bent(off), [0.0; 2])));
}

/// The blades in a clump of grass, at each LOD.
pub const BLADES: [u16; 3] = [260, 100, 18];

/// A clump. Each LOD is the first blades of the last, and only those of LOD 0 can curve.
///
/// A vertex's `uv` is its blade's root in metres, its `layer` the blade's number, its `weight` the share of the way up,
/// and its `normal` the way out from the midrib. The colour multiplies that of the ground.
pub fn grass(lod: usize) -> Mesh {
    const TUFTS: u16 = 40;
    let mut mesh = Mesh::default();
    let mut random = Random::new(9);
    for blade in 0..BLADES[lod] {
        let tuft = f32::from(blade % TUFTS);
        let lean = outward(random.angle());
        let root = outward(1.7 * tuft) * 0.66 * (0.382 * tuft + 0.1).fract().sqrt() + lean * random.range(0.0, 0.07);
        let tip = (Vec3::Y + lean * random.range(0.1, 0.8)) * random.range(0.12, 0.32);
        let side = (lean.cross(Vec3::Y) + lean * random.around(0.8)).normalize() * random.range(0.004, 0.0075);
        let hue = if blade % 11 == 10 { vec3(1.8, 1.25, 1.5) } else { vec3(1.0 + random.around(0.25), 1.0, 1.0) };
        let tone = hue * random.range(0.76, 1.24);
        let vertex = |[t, width]: [f32; 2]| {
            let paint = Vertex { weight: t, ..Vertex::paint(tone, blade.into()) };
            paint.at(tip * t + side * width, side * width, [root.x, root.z])
        };
        match lod {
            0 => mesh.fan([[0.6, 0.85], [1.0, 0.0], [0.6, -0.85], [0.0, -0.9], [0.0, 0.9]].map(vertex)),
            _ => mesh.fan([[0.0, -1.4], [0.0, 1.4], [1.0, 0.0]].map(vertex)),
        }
    }
    mesh
}

/// Fronds that rise, arch over and curl. Each has 22 pairs of leaflets, or six in LOD 1: the last three models.
pub fn fern(model: usize) -> Mesh {
    const SEGMENTS: usize = 6;
    let variant = model % FERNS.len();
    let lod0 = model < FERNS.len();
    let pairs = if lod0 { 22 } else { 6 };
    let (fronds, length, droop) = FERNS[variant];
    let mut mesh = Mesh::default();
    let mut random = Random::new(variant as u32);
    for frond in 0..fronds {
        let out = outward(TAU * (frond as f32 + random.around(0.25)) / fronds as f32);
        let side = out.cross(Vec3::Y);
        let length = length * random.range(1.0, 1.45);
        // Fronds stand and sprawl by turns.
        let lift = if frond % 2 == 0 { random.range(0.95, 1.3) } else { random.range(0.6, 0.85) };
        let spine = |t: f32| {
            let curl = ((t - 0.8) / 0.2).max(0.0).powi(2) * 0.05 * length;
            out * (length * t * (0.45 + 0.55 * t) - curl)
                + Vec3::Y * (length * lift * t * (1.9 - 1.15 * t) - droop * 0.7 * t * t * t - curl)
        };
        let normal = |t: f32| (side.cross(spine(t + 0.01) - spine(t)).normalize() + Vec3::Y).normalize();
        let green = |t: f32| vec3(0.03, 0.085, 0.025).lerp(vec3(0.17, 0.42, 0.1), t);
        if lod0 {
            mesh.sheet(1, SEGMENTS, |u, t| {
                tinted(green(t) * 0.7, 0.0).at(spine(t) + side * (u - 0.5) * 0.005 * (1.1 - t), normal(t), [0.0; 2])
            });
        }
        let mut leaflets = Random::new(frond as u32);
        // Older fronds are yellower.
        let age = vec3(leaflets.range(0.8, 1.5), 1.0, 1.0) * leaflets.range(0.75, 1.2);
        for (pair, hand) in (0..pairs).flat_map(|pair| [(pair, -1.0), (pair, 1.0)]) {
            // Longest two fifths of the way up, and dwindling to the tip.
            let share = (pair as f32 + 0.5) / pairs as f32;
            let t = 0.1 + 0.9 * share;
            let span = length * 0.15 * (PI * share.powf(0.6)).sin().powf(0.9);
            let base = spine(t);
            let ahead = (spine(t + 0.01) - spine(t)) * (90.0 / pairs as f32);
            let tip = side * hand * span + ahead.normalize() * span * 0.35 - Vec3::Y * span * leaflets.range(0.1, 0.35);
            let tone = leaflets.range(0.8, 1.2);
            let corner = |[out, along, shade]: [f32; 3]| {
                // It sweeps forward and droops.
                let at = base + tip * out + ahead * (along + out * out) - Vec3::Y * 0.15 * span * out * out;
                tinted(green(t) * age * shade * tone, 0.0).at(at, normal(t), [0.0; 2])
            };
            if lod0 {
                mesh.fan(LEAFLET.map(corner));
            } else {
                mesh.fan([[0.0, -0.45, 0.85], [1.0, -1.0, 1.25], [0.0, 0.45, 1.0]].map(corner));
            }
        }
    }
    mesh
}

/// Petals are white with a weight of 1, so each instance gives its own colour. The last three models are LOD 1.
pub fn flower(model: usize) -> Mesh {
    let variant = model % FLOWERS.len();
    let lod0 = model < FLOWERS.len();
    let (petals, height, petal_length) = FLOWERS[variant];
    let mut mesh = Mesh::default();
    // The stem is drawn tall enough to hold the bloom clear of the grass.
    let height = height + 0.14;
    let petal_length = petal_length * 0.42;
    let green = Vertex::paint(LEAF_GREEN, 0.0);
    let stem = |t: f32| vec3(0.012 * (t * TAU).sin() + 0.02 * t * t, height * t, 0.0);
    mesh.tube(if lod0 { [3, 3] } else { [2, 1] }, Vec3::Y, [0.0; 2], |t| (stem(t), 0.0035, green));

    // A leaf or a petal: an oval that arches up from `root` and over.
    let mut oval = |root: Vec3, along: Vec3, up: Vec3, width: f32, segments: usize, paint: Vertex| {
        let side = along.cross(up).normalize() * width * if lod0 { 1.0 } else { 1.3 };
        let segments = if lod0 { segments } else { 2 };
        mesh.sheet(1, segments, |u, t| {
            let spread = (1.0 - (2.0 * t.powf(1.15) - 1.0).powi(2)).max(0.0).sqrt();
            let rib = root + along * (t * (1.5 - 0.5 * t)) + up * along.length() * t * (0.7 - 0.5 * t);
            let position = rib + side * spread * (2.0 * u - 1.0);
            paint.shaded(0.7 + 0.4 * t).at(position, up, [0.0; 2])
        });
    };
    if lod0 {
        let leaves = [(0.0, 0.1), (0.0, 0.09), (0.0, 0.11), (0.35, 0.06), (0.6, 0.05)];
        for (n, (t, length)) in leaves.into_iter().enumerate() {
            oval(stem(t), (outward(n as f32 * 2.2) + Vec3::Y * 0.4) * length, Vec3::Y, length * 0.16, 3, green);
        }
    }
    let head = stem(1.0);
    let facing = vec3(0.55, 1.0, 0.0).normalize();
    let around = |share: f32| glam::Quat::from_rotation_arc(Vec3::Y, facing) * outward(TAU * share);
    for n in 0..petals {
        let along = around(n as f32 / petals as f32) * petal_length;
        oval(head, along, facing, petal_length * 1.6 / petals as f32, 4, tinted(Vec3::ONE, 0.0));
    }
    mesh.sheet(if lod0 { 6 } else { 3 }, 1, |u, t| {
        let position = head + (around(u) * 0.24 * (1.0 - t) + facing * (0.13 + 0.12 * t)) * petal_length;
        Vertex::paint(vec3(1.0, 0.62, 0.04), 0.0).at(position, facing, [0.0; 2])
    });
    mesh
}

/// Three of them. Their caps take the instance's tint.
pub fn toadstools() -> Mesh {
    let mut mesh = Mesh::default();
    for (n, size) in [1.0, 0.7, 0.45].into_iter().enumerate() {
        let foot = outward(n as f32 * 2.0) * 0.09 * n as f32;
        let stem = Vertex::paint(vec3(0.8, 0.74, 0.6), 0.0);
        mesh.tube([4, 1], Vec3::Y, [0.0; 2], |t| (foot + Vec3::Y * 0.11 * t * size, 0.013 * size, stem));
        mesh.sheet(7, 2, |u, t| {
            let out = outward(u * TAU) * (1.0 - t * t).sqrt() + Vec3::Y * t;
            let position = foot + (out * vec3(0.06, 0.04, 0.06) + Vec3::Y * 0.1) * size;
            tinted(Vec3::splat(0.7 + 0.5 * t), 0.0).at(position, (out + Vec3::Y).normalize(), [0.0; 2])
        });
    }
    mesh
}

/// Notched pads, and one flower.
pub fn lilies() -> Mesh {
    let mut mesh = Mesh::default();
    let mut random = Random::new(3);
    for (_, out, radial) in sunflower(5) {
        let middle = out * radial * 0.6;
        let rotation = random.angle();
        let radius = random.range(0.1, 0.19);
        let paint = Vertex::paint(vec3(0.12, 0.27, 0.06) * random.range(0.7, 1.3), 0.0);
        let corner = |n: u8| if n == 0 { middle } else { middle + outward(rotation + f32::from(n) * 0.74) * radius };
        mesh.fan((0..10).map(|n| paint.at(corner(n), Vec3::Y, [0.0; 2])));
    }
    let petal = Vertex::paint(vec3(1.1, 0.8, 0.9), 0.0);
    for (_, out, radial) in sunflower(9) {
        let along = (out * radial + Vec3::Y * (1.2 - radial)).normalize() * 0.085;
        diamond(&mut mesh, petal, Vec3::ZERO, along, out.cross(Vec3::Y) * 0.022, Vec3::Y);
    }
    mesh
}

/// A ribbed column 2 m tall, with one or two arms.
pub fn cactus(model: usize) -> Mesh {
    let mut mesh = Mesh::default();
    let mut limb = |radius: f32, spine: &dyn Fn(f32) -> Vec3| {
        mesh.sheet(12, 7, |u, v| {
            let t = (v * PI / 2.0).sin();
            let direction = (spine(t + 0.01) - spine(t)).normalize();
            let rib = (u * 12.0).round() % 2.0;
            let out = Vec3::Z * (u * TAU).cos() + direction.cross(Vec3::Z) * (u * TAU).sin();
            let girth = radius * (0.86 + 0.2 * rib) * (1.0 - t.powi(16)).max(0.0).sqrt();
            let paint = Vertex::paint(vec3(0.13, 0.24, 0.1) * (0.65 + 0.65 * rib), BARK);
            paint.at(spine(t) + out * girth, (out + direction * t.powi(16)).normalize(), [u * 2.0, t * 0.2])
        });
    };
    limb(0.15, &|t| Vec3::Y * (2.2 * t - 0.2));
    for (side, height) in [(1.0, 0.75), (-1.0, 1.05)].into_iter().take(model + 1) {
        limb(0.1, &|t| vec3(side * 0.42 * (1.0 - (-5.0 * t).exp()), height + 0.75 * t * t.sqrt(), 0.0));
    }
    mesh
}
