//! Small plants that are each a row for one of four builders: a `Tuft` of stems with heads, a `Bush`, or the leafy
//! `Shoots` and `Rosettes` of a wood's floor. Lengths are metres, at scale 1.
//!
//! Leaves take the instance's tint, and are darker low down, which stands in for ambient occlusion.

use super::mesh::{Mesh, Vertex};
use super::plants::{diamond, tinted};
use super::{Random, outward, sunflower};
use glam::{Vec3, vec3};
use std::f32::consts::{PI, TAU};

/// A leaf that is longer than this has an outline.
const LARGE_LEAF: f32 = 0.08;

/// Stems that rise from a disc and splay out. Their heads take the instance's tint.
pub struct Tuft {
    stems: usize,
    radius: f32,
    height: f32,
    splay: f32,
    thickness: f32,
    stem: Vec3,
    /// One stem in so many has a head.
    head_every: usize,
    /// Its half width and length. A head that is as wide as it is long faces up.
    head_size: [f32; 2],
}

/// Leaves over a dome, which take the instance's tint, with a fruit or flower in place of one in so many.
pub struct Bush {
    leaves: usize,
    radius: f32,
    height: f32,
    /// The length of any bare stem under it.
    lift: f32,
    leaf: f32,
    fruit_every: usize,
    fruit: Vec3,
}

pub const SEED_HEADS: Tuft = Tuft {
    stems: 18,
    radius: 0.6,
    height: 0.66,
    splay: 0.3,
    thickness: 0.0028,
    stem: vec3(0.3, 0.36, 0.1),
    head_every: 1,
    head_size: [0.007, 0.1],
};
const DRIFT: Tuft = Tuft {
    stems: 22,
    radius: 0.7,
    height: 0.42,
    splay: 0.2,
    thickness: 0.006,
    stem: vec3(0.14, 0.24, 0.06),
    head_every: 1,
    head_size: [0.022, 0.044],
};
pub const REED: Tuft = Tuft {
    stems: 18,
    radius: 0.35,
    height: 1.15,
    splay: 0.22,
    thickness: 0.017,
    stem: vec3(0.2, 0.3, 0.08),
    head_every: 4,
    head_size: [0.018, 0.2],
};
pub const HEATHER: Tuft = Tuft {
    stems: 54,
    radius: 0.4,
    height: 0.2,
    splay: 0.7,
    thickness: 0.03,
    stem: vec3(0.17, 0.2, 0.1),
    head_every: 1,
    head_size: [0.022, 0.12],
};
pub const TALL_GRASS: Tuft = Tuft {
    stems: 22,
    radius: 0.7,
    height: 0.85,
    splay: 0.25,
    thickness: 0.011,
    stem: vec3(0.42, 0.42, 0.12),
    head_every: 2,
    head_size: [0.014, 0.2],
};
pub const SCRUB: Tuft = Tuft {
    stems: 30,
    radius: 0.08,
    height: 0.42,
    splay: 1.3,
    thickness: 0.008,
    stem: vec3(0.26, 0.18, 0.11),
    head_every: 1,
    head_size: [0.02, 0.15],
};
pub const SAPLING: Bush =
    Bush { leaves: 60, radius: 0.3, height: 0.7, lift: 0.45, leaf: 0.095, fruit_every: 99, fruit: Vec3::ZERO };
pub const CUSHION: Bush =
    Bush { leaves: 60, radius: 0.26, height: 0.14, lift: 0.0, leaf: 0.07, fruit_every: 2, fruit: vec3(0.9, 0.3, 0.55) };
pub const LICHEN: Tuft = Tuft {
    stems: 64,
    radius: 0.36,
    height: 0.075,
    splay: 0.9,
    thickness: 0.012,
    stem: vec3(0.16, 0.19, 0.13),
    head_every: 1,
    head_size: [0.014, 0.036],
};

#[derive(Clone, Copy)]
enum Head {
    /// One diamond.
    Plain,
    /// So many, round a yellow eye.
    Petals(usize),
    /// So many, over a spindle of the head's size.
    Florets(usize),
}

/// The models of a drift of flowers. The last is any of them from afar.
pub const DAISIES: usize = 0;
pub const SPIKES: usize = 1;
pub const UMBELS: usize = 2;
pub const FAR_DRIFT: usize = 3;

pub fn drift(model: usize) -> Mesh {
    match model {
        DAISIES => DRIFT.with_heads(Head::Petals(7)),
        SPIKES => Tuft { stems: 14, head_size: [0.014, 0.12], ..DRIFT }.with_heads(Head::Florets(16)),
        UMBELS => Tuft { stems: 11, head_size: [0.03, 0.03], ..DRIFT }.with_heads(Head::Florets(16)),
        _ => Tuft { head_size: [0.026, 0.052], ..DRIFT }.mesh(),
    }
}

impl Tuft {
    pub fn mesh(&self) -> Mesh {
        self.with_heads(Head::Plain)
    }

    fn with_heads(&self, head: Head) -> Mesh {
        let mut mesh = Mesh::default();
        let mut random = Random::new(self.stems as u32);
        let [width, length] = self.head_size;
        for (n, out, radial) in sunflower(self.stems) {
            let direction = (Vec3::Y + (out * radial + random.vector() * 0.4) * self.splay).normalize();
            let root = (out * radial + random.vector().with_y(0.0) * 0.2) * self.radius - Vec3::Y * 0.04;
            let tip = root + direction * self.height * random.range(0.7, 1.15);
            let side = outward(random.angle());
            let normal = (Vec3::Y + direction * 0.6).normalize();
            let corners = [(root - side * self.thickness, 0.55), (root + side * self.thickness, 0.55), (tip, 1.3)];
            mesh.fan(corners.map(|(at, shade)| Vertex::paint(self.stem * shade, 0.0).at(at, normal, [0.0; 2])));
            let is_spike = length > 2.5 * width;
            let along = if is_spike { direction } else { (side.cross(Vec3::Y) + Vec3::Y * 0.8).normalize() } * length;
            let paint = tinted(Vec3::splat(random.range(0.7, 1.25)), 0.0);
            match head {
                _ if n % self.head_every > 0 => {}
                Head::Plain => diamond(&mut mesh, paint, tip - along * 0.6, along, side * width, normal),
                Head::Petals(count) => {
                    let on_face = |way: Vec3| along * way.x + side * length * way.z;
                    for way in (0..count).map(|petal| outward(TAU * petal as f32 / count as f32)) {
                        let [out, across] = [way, way.cross(Vec3::Y)].map(on_face);
                        diamond(&mut mesh, paint, tip + 0.65 * out, -0.65 * out, 0.17 * across, normal);
                    }
                    let eye = Vertex::paint(vec3(0.9, 0.55, 0.03), 0.0);
                    let root = tip - 0.18 * along + 0.003 * normal;
                    diamond(&mut mesh, eye, root, 0.4 * along, side * 0.2 * length, normal);
                }
                Head::Florets(count) => {
                    for (_, out, radial) in sunflower(count) {
                        let root = tip + out * radial * width - direction * length * radial * radial;
                        let along = (out + Vec3::Y * 0.7) * 0.016;
                        let side = out.cross(Vec3::Y) * 0.008;
                        diamond(&mut mesh, paint.shaded(1.2 - 0.5 * radial), root, along, side, normal);
                    }
                }
            }
        }
        mesh
    }
}

impl Bush {
    pub fn mesh(&self) -> Mesh {
        let mut mesh = Mesh::default();
        let mut random = Random::new(self.leaves as u32);
        if self.lift > 0.0 {
            let stem = |t: f32| vec3(0.03 * (4.0 * t).sin(), (self.lift + 0.9 * self.height) * t - 0.05, 0.0);
            let bark = Vertex::paint(vec3(0.2, 0.14, 0.09), 0.0);
            mesh.tube([3, 3], Vec3::Y, [0.0; 2], |t| (stem(t), 0.014 - 0.01 * t, bark));
        } else {
            mesh.sheet(6, 2, |u, t| {
                let out = outward(u * TAU) * (1.0 - t * t).sqrt() + Vec3::Y * t;
                let inset = 0.95 - 0.3 * self.height / self.radius;
                let position = out * vec3(self.radius, self.height, self.radius) * inset - Vec3::Y * 0.04 * (1.0 - t);
                tinted(Vec3::splat(0.45 + 0.3 * t), 0.0).at(position, (out + Vec3::Y).normalize(), [0.0; 2])
            });
        }
        for (n, out, radial) in sunflower(self.leaves) {
            let up = (1.0 - radial * radial).sqrt();
            let root = (out * radial * self.radius + Vec3::Y * up * self.height) * random.range(0.78, 1.0)
                + Vec3::Y * (self.lift + 0.015);
            let steep = (2.0 * self.height / self.radius).min(1.0);
            let normal =
                (Vec3::Y * up.max(0.4) + out * radial * steep + random.vector() * (0.12 + 0.35 * steep)).normalize();
            let along = normal.cross(random.vector()).normalize() * self.leaf * random.range(0.7, 1.15);
            let leaf = tinted(Vec3::splat((0.55 + 0.6 * up) * random.range(0.75, 1.2)), 0.0);
            let is_fruit = (n + 1) % self.fruit_every == 0;
            let paint = if is_fruit { Vertex::paint(self.fruit, 0.0) } else { leaf };
            let along = if is_fruit { along * (1.0 - 0.6 * steep) } else { along };
            let root = if is_fruit { root + normal * 0.03 * steep } else { root };
            let shape = if self.leaf > LARGE_LEAF { oval } else { diamond };
            shape(&mut mesh, paint, root - along / 2.0, along, along.cross(normal) * 0.3, normal);
        }
        mesh
    }
}

/// LOD 1 keeps one of a shoot's leaves in this many, enlarged so that together they cover as much.
const THINNING: usize = 6;

/// Twigs that arch out of a disc, with leaves to either side by turns.
pub struct Shoots {
    shoots: usize,
    radius: f32,
    length: f32,
    leaves: usize,
    leaf_length: f32,
}

pub const SHRUB: Shoots = Shoots { shoots: 20, radius: 0.05, length: 0.85, leaves: 14, leaf_length: 0.1 };
pub const BILBERRY: Shoots = Shoots { shoots: 56, radius: 0.4, length: 0.3, leaves: 11, leaf_length: 0.042 };

/// A patch of plants whose leaves all rise from the ground and arch over.
pub struct Rosettes {
    rosettes: usize,
    radius: f32,
    leaves: usize,
    leaf_length: f32,
    half_width: f32,
    /// The radians through which a leaf bends from its foot to its tip.
    arch: f32,
}

pub const RAMSONS: Rosettes =
    Rosettes { rosettes: 22, radius: 0.55, leaves: 4, leaf_length: 0.18, half_width: 0.021, arch: 1.5 };
pub const SEDGE: Rosettes =
    Rosettes { rosettes: 3, radius: 0.3, leaves: 32, leaf_length: 0.42, half_width: 0.004, arch: 2.1 };

impl Shoots {
    pub fn mesh(&self, lod: usize) -> Mesh {
        let mut mesh = Mesh::default();
        let mut random = Random::new(self.shoots as u32);
        for (shoot, out, radial) in sunflower(self.shoots) {
            let root = out * radial * self.radius - Vec3::Y * 0.03;
            let out = (out + random.vector().with_y(0.0) * 0.5).normalize();
            let across = out.cross(Vec3::Y);
            let length = self.length * random.range(0.55, 1.0);
            let point =
                |t: f32| root + (out * radial * t * (0.4 + 0.5 * t) + Vec3::Y * t * (1.0 - 0.5 * radial * t)) * length;
            if lod == 0 {
                let bark = Vertex::paint(vec3(0.06, 0.055, 0.025), 0.0);
                let half_width = across * 0.01 * length;
                mesh.fan([root + half_width, point(0.7), root - half_width].map(|at| bark.at(at, out, [0.0; 2])));
            }
            let tone = vec3(random.range(0.8, 1.25), 1.0, 1.0) * random.range(0.8, 1.15);
            for leaf in 0..self.leaves {
                let t = 0.3 + 0.7 * leaf as f32 / (self.leaves - 1) as f32;
                let hand = if leaf % 2 == 0 { 1.0 } else { -1.0 };
                let normal = (Vec3::Y + out * radial * 0.7 + random.vector() * 0.55).normalize();
                let along = (across * hand + out * 0.6).reject_from(normal).normalize() * random.range(0.75, 1.1);
                let warmth = vec3(1.0 + 0.5 * t * t, 1.0, 1.0);
                let paint = tinted(tone * warmth * (0.25 + 0.95 * t * t) * random.range(0.8, 1.15), 0.0);
                if lod == 0 || (shoot + leaf).is_multiple_of(THINNING) {
                    let along = along * self.leaf_length * if lod == 0 { 1.0 } else { (THINNING as f32).sqrt() };
                    let shape = if lod == 0 && self.leaf_length > LARGE_LEAF { oval } else { diamond };
                    shape(&mut mesh, paint, point(t), along, along.cross(normal) * 0.3, normal);
                }
            }
        }
        mesh
    }
}

impl Rosettes {
    pub fn mesh(&self, lod: usize) -> Mesh {
        let mut mesh = Mesh::default();
        let mut random = Random::new(self.rosettes as u32);
        let segments = [5, 2][lod];
        for (_, out, radial) in sunflower(self.rosettes) {
            let root = (out * radial + random.vector().with_y(0.0) * 0.15) * self.radius - Vec3::Y * 0.02;
            let size = random.range(0.65, 1.15);
            for leaf in 0..self.leaves {
                let out = outward(2.4 * leaf as f32 + 7.0 * radial + random.around(0.4));
                let length = self.leaf_length * size * random.range(0.7, 1.1);
                let arch = self.arch * random.range(0.5, 1.2);
                let side = (out.cross(Vec3::Y) + Vec3::Y * random.around(0.4)) * self.half_width * size;
                let tone = vec3(random.range(0.8, 1.3), 1.0, 1.0) * random.range(0.75, 1.2);
                // LOD 1 has half the leaves, each twice as wide.
                if lod == 1 && leaf % 2 == 1 {
                    continue;
                }
                // The midrib is an arc of a circle, and one half of the blade is paler than the other.
                mesh.sheet(1, segments, |u, t| {
                    let (sin, cos) = (arch * t).sin_cos();
                    let rib = root + (out * (1.0 - cos + 0.25 * t) + Vec3::Y * sin) * length / arch;
                    let width = (PI * t * t.sqrt()).sin().max(0.0).sqrt() * [1.0, 2.4][lod];
                    let normal = (Vec3::Y - out * 0.5 * (cos - 0.5)).normalize();
                    let paint = tinted(tone * (0.2 + 1.05 * t) * (0.82 + 0.36 * u), 0.0);
                    paint.at(rib + side * width * (2.0 * u - 1.0), normal, [0.0; 2])
                });
            }
        }
        mesh
    }
}

/// As a `diamond`, for a leaf that is large enough to show its outline. It is folded along its midrib, and droops.
fn oval(mesh: &mut Mesh, paint: Vertex, root: Vec3, along: Vec3, side: Vec3, normal: Vec3) {
    let corner = |[ahead, aside]: [f32; 2]| {
        let lift = 0.5 * aside.abs() * side.length() - 0.12 * ahead * ahead * along.length();
        let at = root + along * ahead + side * aside + normal * lift;
        paint.shaded(0.8 + 0.25 * aside + 0.4 * ahead).at(at, normal, [0.0; 2])
    };
    mesh.fan([[0.0, 0.0], [0.22, 0.9], [0.6, 0.85], [1.0, 0.0], [0.6, -0.85], [0.22, -0.9]].map(corner));
}

/// Leaves that lie on the ground or just over it. Those underneath are in shadow.
pub fn carpet(leaves: usize, length: f32, half_width: f32) -> Mesh {
    let mut mesh = Mesh::default();
    let mut random = Random::new(leaves as u32);
    for (_, out, radial) in sunflower(leaves) {
        let lift = random.range(0.0, 1.0);
        let root = (out * radial * radial.sqrt() * 0.8 + random.vector() * 0.1).with_y(0.008 + 0.035 * lift);
        let normal = (Vec3::Y + random.vector() * 0.6).normalize();
        let size = random.range(0.7, 1.2);
        let along = normal.cross(random.vector()).normalize();
        let paint = tinted(vec3(1.0, random.range(0.8, 1.25), 1.0) * (0.55 + 0.85 * lift), 0.0);
        oval(&mut mesh, paint, root, along * length * size, along.cross(normal) * half_width * size, normal);
    }
    mesh
}
