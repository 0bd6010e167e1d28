//! The leafy plants of a wood's floor, at scale 1. Each is a row for one of two builders: `Shoots` or `Rosettes`.
//! Their leaves take the instance's tint, and are darker low down, which stands in for ambient occlusion.

use glam::{Vec3, vec3};
use std::f32::consts::PI;
use super::{Random, outward};
use super::flora::{diamond, sunflower};
use super::mesh::{Mesh, Vertex};
use super::plants::tinted;

/// LOD 1 keeps one of a shoot's leaves in this many, enlarged so that together they cover as much.
const THINNING: usize = 6;

/// Twigs that arch out of a disc, with leaves to either side by turns. Lengths are metres.
pub struct Shoots {
    shoots: usize,
    radius: f32,
    length: f32,
    leaves: usize,
    leaf_length: f32,
}

pub const SHRUB: Shoots = Shoots { shoots: 20, radius: 0.05, length: 0.85, leaves: 14, leaf_length: 0.115 };
pub const BILBERRY: Shoots = Shoots { shoots: 56, radius: 0.4, length: 0.3, leaves: 11, leaf_length: 0.042 };

/// A patch of plants whose leaves all rise from the ground and arch over. Lengths are metres.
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
                    diamond(&mut mesh, paint, point(t), along, along.cross(normal) * 0.3, normal);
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
