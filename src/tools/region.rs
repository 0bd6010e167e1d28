//! What `map`, `landmarks` and `export` share: the region that their flags name.

use super::options::Options;
use crate::error::{Error, Result};
use crate::platform;
use crate::progress::report;
use crate::terrain::{EDGE, Resolution};
use crate::world::World;
use crate::world::region::Region;

/// In metres. The wilds are built a massif at a time, so wider regions than these take cheaper stages.
const WIDEST_IN_FULL: f64 = 40_000.0;
const WIDEST_ERODED: f64 = 200_000.0;

impl Region {
    /// Flags that are not given default to all of a finite world, but to no more than `widest` metres.
    pub fn new(world: &World, options: &Options, size: u32, widest: f64) -> Result<Self> {
        let center = world.terrain.bounds().map_or([0.0; 2], |bounds| bounds.center);
        let center = options.request.points(world)?.pop().unwrap_or(center);
        let extent = options.extent.unwrap_or(world.terrain.traits.overview.min(widest));
        if center.iter().any(|v| v.abs() + extent / 2.0 > EDGE) {
            return Err(Error::input(format!("--at and --extent reach past the edge of the world, {EDGE} m out")));
        }
        let resolution = match extent {
            ..=WIDEST_IN_FULL => Resolution::Full,
            ..=WIDEST_ERODED => Resolution::Coarse,
            _ => Resolution::Sketch,
        };
        let size = options.request.size.map_or(size, |size| size[0]) as usize;
        if world.terrain.traits.has_coarse_stages && resolution != Resolution::Full && options.target.is_some() {
            let sort =
                if resolution == Resolution::Coarse { "a coarse stage of its erosion" } else { "a rough sketch" };
            let note = format!("a region wider than {WIDEST_IN_FULL} m shows {sort}, and not the land's exact heights");
            platform::log(&note);
        }
        Ok(Self { center, extent, size, resolution })
    }

    pub fn heights(&self, world: &World) -> Vec<f64> {
        let mut heights = Vec::with_capacity(self.size * self.size);
        with_progress("Sampling", self.size, |row| heights.extend(self.row(world, row as f64, 0)));
        heights
    }
}

/// Calls `work` with each number below `count`, under a meter.
pub fn with_progress(label: &'static str, count: usize, mut work: impl FnMut(usize)) {
    platform::with_meter(async {
        for done in 0..count {
            work(done);
            report(label, done, count).await;
        }
    });
}
