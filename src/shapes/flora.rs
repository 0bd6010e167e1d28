//! Small plants at scale 1. Most are rows for one of two builders: a `Tuft` of stems with heads, or a `Bush`.

use glam::{Vec3, vec3};
use std::f32::consts::{PI, TAU};
use super::{Random, outward};
use super::mesh::{BARK, Mesh, Vertex};
use super::plants::tinted;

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
    stems: 7,
    radius: 0.3,
    height: 0.62,
    splay: 0.25,
    thickness: 0.004,
    stem: vec3(0.3, 0.36, 0.1),
    head_every: 1,
    head_size: [0.011, 0.11],
};
pub const DRIFT: Tuft = Tuft {
    stems: 12,
    radius: 0.65,
    height: 0.4,
    splay: 0.15,
    thickness: 0.004,
    stem: vec3(0.12, 0.3, 0.06),
    head_every: 1,
    head_size: [0.024, 0.048],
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
    Bush { leaves: 44, radius: 0.26, height: 0.7, lift: 0.45, leaf: 0.12, fruit_every: 99, fruit: Vec3::ZERO };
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
pub const FALLEN: Bush = Bush {
    leaves: 28,
    radius: 0.8,
    height: 0.04,
    lift: 0.0,
    leaf: 0.085,
    fruit_every: 7,
    fruit: vec3(0.4, 0.28, 0.09),
};

/// A leaf, petal or head: a diamond that is widest a little before its middle.
pub fn diamond(mesh: &mut Mesh, paint: Vertex, root: Vec3, along: Vec3, side: Vec3, normal: Vec3) {
    let corners = [(Vec3::ZERO, 0.7), (along * 0.42 + side, 0.95), (along, 1.2), (along * 0.42 - side, 0.85)];
    mesh.fan(
        corners.map(|(off, shade)| Vertex { color: paint.color * shade, ..paint }.at(root + off, normal, [0.0; 2])),
    );
}

/// A sunflower spiral, which spreads `count` points evenly over the unit disc: each one's number, direction and radius.
pub fn sunflower(count: usize) -> impl Iterator<Item = (usize, Vec3, f32)> {
    (0..count).map(move |n| (n, outward(n as f32 * 2.4), ((n as f32 + 0.5) / count as f32).sqrt()))
}

impl Tuft {
    pub fn mesh(&self) -> Mesh {
        self.with_petals(0)
    }

    /// With no petals, each head is one diamond.
    pub fn with_petals(&self, petals: usize) -> Mesh {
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
            let along =
                if length > 2.5 * width { direction } else { (side.cross(Vec3::Y) + Vec3::Y * 0.8).normalize() }
                    * length;
            if n % self.head_every == 0 {
                let paint = tinted(Vec3::splat(random.range(0.7, 1.25)), 0.0);
                if petals == 0 {
                    diamond(&mut mesh, paint, tip - along * 0.6, along, side * width, normal);
                }
                for rotation in (0..petals).map(|petal| outward(TAU * petal as f32 / petals as f32)) {
                    let [out, across] = [rotation, rotation.cross(Vec3::Y)]
                        .map(|direction| along * direction.x + side * length * direction.z);
                    diamond(&mut mesh, paint, tip + 0.6 * out, -0.6 * out, 0.2 * across, normal);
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
            mesh.tube([3, 3], Vec3::Y, [0.0; 2], |t| {
                (stem(t), 0.014 - 0.01 * t, Vertex::paint(vec3(0.2, 0.14, 0.09), 0.0))
            });
        }
        if self.lift == 0.0 && self.height > 0.05 {
            mesh.sheet(6, 2, |u, t| {
                let out = outward(u * TAU) * (1.0 - t * t).sqrt() + Vec3::Y * t;
                let position =
                    out * vec3(self.radius, self.height, self.radius) * (0.95 - 0.3 * self.height / self.radius)
                        - Vec3::Y * 0.04 * (1.0 - t);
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
            diamond(&mut mesh, paint, root - along / 2.0, along, along.cross(normal) * 0.36, normal);
        }
        mesh
    }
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
    for (_, out, radial) in sunflower(9) {
        let along = (out * radial + Vec3::Y * (1.2 - radial)).normalize() * 0.085;
        diamond(
            &mut mesh,
            Vertex::paint(vec3(1.1, 0.8, 0.9), 0.0),
            Vec3::ZERO,
            along,
            out.cross(Vec3::Y) * 0.022,
            Vec3::Y,
        );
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
