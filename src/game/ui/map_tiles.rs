//! The land under the map: a quadtree of raster tiles, as a web map has, kept in one atlas and evicted least recently
//! used first. Tiles are painted a few rows at a time. Quick drafts come first, and stand in until the rest are done.

use crate::draw::hud_canvas::HudCanvas;
use crate::scene::topo;
use crate::terrain::{EDGE, Resolution};
use crate::world::World;
use crate::world::region::{Region, RowSampler};
use glam::{DVec2, IVec2, Vec2};
use macroquad::prelude::{Image, Rect, Texture2D, WHITE};

/// Texels along a tile, with both its edges, and tiles along the atlas.
const SIDE: usize = 128;
const ACROSS: usize = 16;
/// A draft is this many levels coarser than the tiles that it stands in for.
const DRAFT_LEVELS: i32 = 2;
/// The streaming budget of one step of work.
const BUDGET: i32 = 40;

#[derive(Clone, Copy, PartialEq)]
struct TileKey {
    /// Its texels are 2 to this power metres apart.
    level: i32,
    at: IVec2,
    is_draft: bool,
}

fn extent(level: i32) -> f64 {
    (SIDE - 1) as f64 * f64::from(level).exp2()
}

impl TileKey {
    fn corner(&self) -> DVec2 {
        self.at.as_dvec2() * extent(self.level)
    }

    fn region(&self) -> Region {
        let extent = extent(self.level);
        let resolution = if self.is_draft { Resolution::Coarse } else { Resolution::Full };
        Region { center: (self.corner() + extent / 2.0).into(), extent, size: SIDE, resolution }
    }
}

pub struct MapTiles {
    atlas: Texture2D,
    /// For each slot: the tile that it holds, and when that was last wanted.
    keys: [Option<TileKey>; ACROSS * ACROSS],
    wanted: [u64; ACROSS * ACROSS],
    clock: u64,
    /// The tile in hand, and the rows of it that are done.
    painting: Option<(TileKey, usize)>,
    image: Image,
    sampler: RowSampler,
}

impl Default for MapTiles {
    fn default() -> Self {
        let blank = |side: usize| Image { bytes: vec![255; 4 * side * side], width: side as u16, height: side as u16 };
        Self {
            atlas: Texture2D::from_image(&blank(SIDE * ACROSS)),
            keys: [None; _],
            wanted: [0; _],
            clock: 0,
            painting: None,
            image: blank(SIDE),
            sampler: RowSampler::default(),
        }
    }
}

fn slot_corner(slot: usize) -> Vec2 {
    Vec2::new((slot % ACROSS * SIDE) as f32, (slot / ACROSS * SIDE) as f32)
}

impl MapTiles {
    /// Does one short step of painting a level's tiles within some bounds. Returns whether all of them are there.
    pub fn work(&mut self, world: &World, bounds: [DVec2; 2], level: i32) -> bool {
        let Some((key, row)) = self.painting else {
            self.painting = self.first_missing(bounds, level).map(|key| (key, 0));
            return self.painting.is_none();
        };
        let region = key.region();
        let step = region.step();
        if row == 0 && !world.terrain.prepare(key.corner().into(), region.extent, region.resolution, &mut { BUDGET }) {
            return false;
        }
        let interval = (!key.is_draft).then(|| topo::contour_interval(world, step));
        let mut texels = self.image.bytes[4 * SIDE * row..].chunks_mut(4);
        self.sampler.sample(world, &region, row, |sample| {
            if let Some(texel) = texels.next() {
                texel[..3].copy_from_slice(&topo::land(world, step, interval, &sample));
            }
        });
        self.painting = Some((key, row + 1));
        if row + 1 == SIDE {
            self.finish(world, key);
        }
        false
    }

    /// Marks the tiles in view as wanted. The missing are taken from the middle out, but over many massifs they go row
    /// by row, so that the pool builds each massif only once.
    fn first_missing(&mut self, bounds: [DVec2; 2], level: i32) -> Option<TileKey> {
        self.clock += 1;
        let middle = bounds[0].midpoint(bounds[1]);
        let under = |level: i32, is_draft: bool| {
            let [low, high] = bounds.map(|corner| {
                (corner.clamp(DVec2::splat(-EDGE), DVec2::splat(EDGE)) / extent(level)).floor().as_ivec2()
            });
            (low.y..=high.y)
                .flat_map(move |j| (low.x..=high.x).map(move |i| TileKey { level, at: IVec2::new(i, j), is_draft }))
        };
        let is_missing = |key: &TileKey| {
            let slot = self.keys.iter().position(|&held| held == Some(*key));
            slot.inspect(|&slot| self.wanted[slot] = self.clock).is_none()
        };
        let missing = under(level + DRAFT_LEVELS, true).chain(under(level, false)).filter(is_missing);
        missing.min_by_key(|key| {
            let distance = middle.distance(key.corner() + extent(key.level) / 2.0) as u32;
            (!key.is_draft, if level < 4 { distance } else { 0 })
        })
    }

    fn finish(&mut self, world: &World, key: TileKey) {
        if !key.is_draft {
            let mut coverage = [0; SIDE * SIDE];
            if let Some(network) = world.terrain.trails() {
                network.each_built(|trails| topo::stroke_trails(trails, &key.region(), &mut coverage));
            }
            for (texel, share) in self.image.bytes.chunks_mut(4).zip(coverage) {
                topo::stain(texel, topo::TRAIL, f64::from(share) / 255.0);
            }
        }
        let slot = (0..self.keys.len()).min_by_key(|&slot| self.wanted[slot]).unwrap_or(0);
        let corner = slot_corner(slot).as_ivec2();
        self.atlas.update_part(&self.image, corner.x, corner.y, SIDE as i32, SIDE as i32);
        self.keys[slot] = Some(key);
        self.wanted[slot] = self.clock;
        self.painting = None;
    }

    /// Draws what there is, the tiles of `level` last. `place` gives the point on the screen of one in the world.
    pub fn draw(&self, canvas: &HudCanvas, level: i32, place: impl Fn(DVec2) -> Vec2) {
        let drafts = (level..=level + 3 * DRAFT_LEVELS).rev().map(|level| (level, true));
        for layer in drafts.chain([level + 2, level + 1, level - 1, level].map(|level| (level, false))) {
            for (slot, key) in self.keys.iter().enumerate() {
                let Some(key) = key.filter(|key| (key.level, key.is_draft) == layer) else { continue };
                let [low, high] = [key.corner(), key.corner() + extent(key.level)].map(&place);
                // Neighbours share their edge texels, so filtering never reaches another slot.
                let corner = slot_corner(slot) + 0.5;
                let source = Rect::new(corner.x, corner.y, (SIDE - 1) as f32, (SIDE - 1) as f32);
                canvas.picture(&self.atlas, source, Rect::new(low.x, low.y, high.x - low.x, high.y - low.y), WHITE);
            }
        }
    }
}
