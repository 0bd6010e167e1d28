//! What `map` and `export` share: a square of samples, its colours, and a file to write it to.

use super::options::Options;
use crate::game::host;
use crate::world::noise::{BLOCK, Points};
use crate::world::{EDGE, Error, Result, World, chunk_of, file::image, spec::Color, terrain::Terrain};
use crate::world::{terrain::biomes::Cover, tile};
use glam::DVec3;
use std::io::{IsTerminal, Write};
use std::{path::PathBuf, time::Instant};

/// The file that the options name, once it is known to have one of `extensions` and a folder that can be
/// written to. That is checked first, so that a long run does not fail at its end.
pub fn output(options: &Options, extensions: &[&str]) -> Result<PathBuf> {
    let path = PathBuf::from(options.target.clone().unwrap_or_default());
    if !extensions.contains(&image::extension(&path).as_str()) {
        return Err(Error::input(format!("{}: the name must end in .{}", path.display(), extensions.join(" or ."))));
    }
    host::check_writable(&path).map(|()| path)
}

/// Samples include both edges. Row 0 is north and column 0 west.
pub struct Region {
    pub center: [f64; 2],
    pub extent: f64,
    pub size: usize,
}

/// One sample as it looks from above.
pub struct Look {
    pub normal: DVec3,
    pub color: Color,
    /// The share under tree crowns.
    pub canopy: f64,
}

impl Region {
    /// Flags that are not given default to all of a finite world, but to no more than `widest` metres.
    pub fn new(world: &World, options: &Options, size: u32, widest: f64) -> Result<Self> {
        let (center, extent) = match &world.terrain {
            Terrain::Map(map) => (map.center, map.extent),
            Terrain::Continents(_) => ([0.0; 2], 32_768.0),
            _ => ([0.0; 2], 1024.0),
        };
        let center = options.request.at.last().map_or(center, |spot| [spot.x, spot.z]);
        let extent = options.extent.unwrap_or(extent.min(widest));
        if center.iter().any(|v| v.abs() + extent / 2.0 > EDGE) {
            return Err(Error::input(format!("--at and --extent reach past the edge of the world, {EDGE} m out")));
        }
        Ok(Self { center, extent, size: options.request.size.map_or(size, |size| size[0]) as usize })
    }

    pub fn step(&self) -> f64 {
        self.extent / (self.size - 1) as f64
    }

    pub fn point(&self, column: usize, row: usize) -> [f64; 2] {
        [0, 1].map(|axis| self.center[axis] + self.extent * ([column, row][axis] as f64 / (self.size - 1) as f64 - 0.5))
    }

    pub fn holds(&self, x: f64, z: f64) -> bool {
        (x - self.center[0]).abs().max((z - self.center[1]).abs()) <= self.extent / 2.0
    }

    /// The chunks whose things may stand in the region.
    pub fn chunks(&self) -> impl Iterator<Item = [i32; 2]> + use<> {
        let reach = self.extent / 2.0 + 4.0;
        let [low, high] = [-reach, reach].map(|side| chunk_of(self.center[0] + side, self.center[1] + side));
        (low[1]..=high[1]).flat_map(move |j| (low[0]..=high[0]).map(move |i| [i, j]))
    }

    pub fn heights(&self, world: &World) -> Vec<f64> {
        let mut heights = Vec::with_capacity(self.size * self.size);
        with_progress("sampling", self.size, |row| {
            heights.extend(world.heights_along((0..self.size).map(|i| self.point(i, row))))
        });
        heights
    }

    /// Calls `paint` with each sample's height and look, in order.
    pub fn looks(&self, world: &World, heights: &[f64], mut paint: impl FnMut(f64, Look)) {
        let (size, spec) = (self.size, &world.spec);
        with_progress("colouring", size, |row| {
            for (block, points) in Points::blocks((0..size).map(|i| self.point(i, row))).enumerate() {
                let lane = points.map(|n| heights[row * size + block * BLOCK + n]);
                let (trees, covers) = (world.woods(&points), world.cover(&points, &lane));
                for n in 0..points.len {
                    let column = block * BLOCK + n;
                    let cover = covers.as_ref().map_or(&Cover::PLAIN, |covers| &covers[n]);
                    let rise = |at: usize, stride: usize| {
                        let (back, ahead, here) =
                            (usize::from(at > 0), usize::from(at + 1 < size), row * size + column);
                        (heights[here + ahead * stride] - heights[here - back * stride])
                            / ((back + ahead) as f64 * self.step())
                    };
                    let normal = DVec3::new(-rise(column, 1), 1.0, -rise(row, size)).normalize();
                    let cliff = spec.growth.trees.slope.is_some_and(|limit| normal.y * limit.hypot(1.0) < 1.0);
                    let bare = cliff || world.zones.core_at(points.x[n], points.z[n]).is_some();
                    let canopy = if bare { 0.0 } else { tile::canopy(spec, trees[n], cover, lane[n], self.step()) };
                    let color = spec.ground_color(lane[n], normal.y, cover.tint, cover.sand);
                    paint(lane[n], Look { normal, color, canopy });
                }
            }
        });
    }
}

/// Calls `work` with each number below `count`. If that takes a while and stderr is a terminal, it shows
/// how far it has got.
fn with_progress(label: &str, count: usize, mut work: impl FnMut(usize)) {
    let (began, mut shown, mut terminal) = (Instant::now(), None, std::io::stderr());
    for n in 0..count {
        work(n);
        let percent = Some(100 * n / count);
        if percent != shown && began.elapsed().as_millis() > 300 && terminal.is_terminal() {
            shown = percent;
            _ = write!(terminal, "\r{label} {}%", 100 * n / count);
        }
    }
    if shown.is_some() {
        _ = write!(terminal, "\r{:20}\r", "");
    }
}
