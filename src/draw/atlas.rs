//! The clipmap on the GPU: a texture atlas with a texel for each vertex of every tile, in each of five layers.
//!
//! Each level has a block, which its tiles address toroidally as the player moves. All the ground is then a few
//! instanced draws of one small grid, and impostors and the minimap can read the very surface that is drawn.

use super::gl::Gpu;
use crate::scene::terrain_shadow::{self, TerrainShadow};
use crate::world::stream::clipmap::{MAX_LEVELS, WRAP};
use crate::world::stream::normal_map::{self, NormalTile};
use crate::world::tile::{SIDE, Tile};
use miniquad::{TextureAccess, TextureId, TextureParams, TextureSource};

const BLOCK: u32 = WRAP as u32 * SIDE as u32;
/// The texels of a `Tile` that the GPU gets. Each is a row of blocks.
pub const LAYERS: [&str; 5] = ["RELIEF_LAYER", "SURFACE_LAYER", "TINT_LAYER", "WATER_LAYER", "FLOOR_LAYER"];
pub const SIZE: [u32; 2] = [MAX_LEVELS as u32 * BLOCK, LAYERS.len() as u32 * BLOCK];

/// The same for the normal map, whose blocks lie two to a row.
const NORMAL_BLOCK: u32 = normal_map::WRAP as u32 * SIDE as u32;
pub const NORMAL_SIZE: u32 = 2 * NORMAL_BLOCK;

pub struct Atlas {
    pub terrain: TextureId,
    pub normals: TextureId,
    /// The cascades of `TerrainShadow`, one under another.
    pub terrain_shadow: TextureId,
}

/// The first texel of a tile, in a block that is `wrap` tiles wide.
fn corner(block: [usize; 2], wrap: i32, at: [i32; 2]) -> [i32; 2] {
    [0, 1].map(|axis| (block[axis] as i32 * wrap + at[axis].rem_euclid(wrap)) * SIDE as i32)
}

impl Atlas {
    pub fn new(gpu: Gpu) -> Self {
        let mut texture = |[width, height]: [u32; 2]| {
            let params = TextureParams { width, height, ..Default::default() };
            gpu.new_texture(TextureAccess::Static, TextureSource::Empty, params)
        };
        Self {
            terrain: texture(SIZE),
            normals: texture([NORMAL_SIZE; 2]),
            terrain_shadow: texture([1, terrain_shadow::CASCADES].map(|n| (n * terrain_shadow::SIDE) as u32)),
        }
    }

    pub fn upload_terrain_shadow(&self, gpu: Gpu, terrain_shadow: &TerrainShadow) {
        let side = terrain_shadow::SIDE as i32;
        for (n, cascade) in (0..).zip(&terrain_shadow.cascades).filter(|(_, cascade)| cascade.fresh) {
            gpu.texture_update_part(self.terrain_shadow, 0, n * side, side, side, cascade.texels.as_flattened());
        }
    }

    pub fn put_normals(&self, gpu: Gpu, tile: &NormalTile) {
        let [x, y] = corner([tile.level % 2, tile.level / 2], normal_map::WRAP, tile.at);
        gpu.texture_update_part(self.normals, x, y, SIDE as i32, SIDE as i32, tile.texels.as_flattened());
    }

    pub fn put(&self, gpu: Gpu, tile: &Tile) {
        for (layer, texels) in [&tile.relief, &tile.surface, &tile.tint, &tile.water, &tile.floor].iter().enumerate() {
            let [x, y] = corner([tile.level, layer], WRAP, tile.at);
            gpu.texture_update_part(self.terrain, x, y, SIDE as i32, SIDE as i32, texels.as_flattened());
        }
    }
}
