//! The three quality presets. Distances are metres.

use crate::world::World;
use crate::world::place::trees::{MAX_LARGE, MAX_MIXED};
use crate::world::stream::clipmap::DrawDistances;

#[derive(Debug, PartialEq)]
pub struct Quality {
    pub name: &'static str,
    /// A multiple of the world's view distance.
    pub view: f64,
    /// The radius of each clipmap level, in its own steps.
    pub detail: f64,
    /// For each style of tree, and then where all impostors end.
    pub trees: [TreeDistances; 2],
    pub impostors: f32,
    /// Beyond this, impostors are lit per vertex.
    pub far_impostors: f32,
    /// The draw distances of buildings, of grass in clumps and in single tufts, and of ferns and flowers.
    pub buildings: f32,
    pub grass_clumps: f32,
    pub grass_tufts: f32,
    pub plants: f32,
    /// Shadows and ground textures end here.
    pub shadows: f32,
    /// The side of each of the shadow map's two cascades.
    pub shadow_texels: u32,
    /// Within this, trees and leafy plants cast the shadows of their meshes.
    pub mesh_shadows: f32,
    /// Whether a software renderer blends between mipmaps, which doubles its fetches. A GPU always does.
    pub trilinear: bool,
    /// The most pixels of the scene to one logical pixel of the window.
    pub pixel_ratio: f32,
    /// The planar reflection is drawn this many times smaller than the scene.
    pub reflection_pixel: u32,
    pub raindrops: u32,
    pub sunbeams: i32,
    /// The clouds are drawn this many times smaller than the scene, by a ray march of this many steps.
    pub cloud_pixel: u32,
    pub cloud_steps: f32,
    /// Whether there are bloom and god rays.
    pub bloom: bool,
    /// Budgets for one frame, all passes together. The farthest and smallest things are left out to keep them.
    pub triangles: i32,
    pub draw_calls: i32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TreeDistances {
    /// Where LOD 0 and LOD 1 end.
    pub lods: [f32; 2],
    /// Beyond this, trees are culled a chunk at a time.
    pub culled_singly: f32,
}

const fn trees(lods: [f32; 2], culled_singly: f32) -> TreeDistances {
    TreeDistances { lods, culled_singly }
}

pub const QUALITIES: [Quality; 3] = [
    Quality {
        name: "low",
        view: 1.0,
        detail: 44.0,
        trees: [trees([14.0, 36.0], 70.0), trees([22.0, 62.0], 141.5)],
        impostors: 250.0,
        far_impostors: 70.0,
        buildings: 150.0,
        grass_clumps: 6.5,
        grass_tufts: 20.0,
        plants: 16.0,
        shadows: 40.0,
        shadow_texels: 448,
        mesh_shadows: 0.0,
        trilinear: false,
        pixel_ratio: 1.0,
        reflection_pixel: 4,
        raindrops: 900,
        sunbeams: 0,
        cloud_pixel: 4,
        cloud_steps: 10.0,
        bloom: false,
        triangles: 400_000,
        draw_calls: 110,
    },
    Quality {
        name: "medium",
        view: 1.0,
        detail: 64.0,
        trees: [trees([34.0, 85.0], 165.0), trees([42.0, 112.0], 204.0)],
        impostors: 600.0,
        far_impostors: 165.0,
        buildings: 350.0,
        grass_clumps: 15.0,
        grass_tufts: 42.0,
        plants: 36.0,
        shadows: 70.0,
        shadow_texels: 768,
        mesh_shadows: 15.0,
        trilinear: true,
        pixel_ratio: 1.5,
        reflection_pixel: 2,
        raindrops: 2400,
        sunbeams: 400,
        cloud_pixel: 3,
        cloud_steps: 18.0,
        bloom: true,
        triangles: 2_000_000,
        draw_calls: 160,
    },
    Quality {
        name: "high",
        view: 2.0,
        detail: 80.0,
        trees: [trees([70.0, 170.0], 165.0), trees([72.0, 190.0], 301.5)],
        impostors: 1000.0,
        far_impostors: 165.0,
        buildings: 450.0,
        grass_clumps: 26.0,
        grass_tufts: 70.0,
        plants: 60.0,
        shadows: 120.0,
        shadow_texels: 1536,
        mesh_shadows: 24.0,
        trilinear: true,
        pixel_ratio: 2.0,
        reflection_pixel: 2,
        raindrops: 4000,
        sunbeams: 1000,
        cloud_pixel: 2,
        cloud_steps: 28.0,
        bloom: true,
        triangles: 6_000_000,
        draw_calls: 240,
    },
];

pub const LOW: &Quality = &QUALITIES[0];
pub const HIGH: &Quality = &QUALITIES[2];
pub const MEDIUM: &Quality = &QUALITIES[1];

impl Quality {
    /// Where rocks, logs and orbs end. Loaded chunks are sure to reach 90 m.
    pub fn props(&self) -> f32 {
        (3.0 * self.plants).min(90.0)
    }

    pub fn draw_distances(&self, world: &World) -> DrawDistances {
        let ground = (world.spec.view_distance * self.view).round();
        // A mixed forest's trees are twice as tall, and a quarter as many.
        let (times, large_things) = if world.spec.growth.trees.mixed { (2.0, MAX_MIXED) } else { (1.0, MAX_LARGE) };
        DrawDistances {
            detail: self.detail,
            ground,
            trees: (times * f64::from(self.impostors)).min(ground),
            large_things,
            opens_out: world.terrain.traits.has_coarse_stages,
        }
    }
}
