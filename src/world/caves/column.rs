//! Rock and air as one density field: roughly the metres to the nearest surface, positive in rock. Meshing, collision
//! and `probe` all read it through a `Column`, which samples the 2D fields once for all heights.

use super::density::CaveColumn;
use super::mouth::Crag;
use super::sky_islands::IslandColumn;

/// Metres between the samples that search a column. Thinner gaps and ledges may be missed.
const SEARCH_STEP: f64 = 0.25;
const BISECTIONS: u32 = 16;

/// One vertical line through the world.
#[derive(Clone, Copy)]
pub struct Column<'a> {
    pub caves: CaveColumn<'a>,
    pub surface: f64,
    pub crag: Option<Crag>,
    pub island: Option<IslandColumn>,
}

impl Column<'_> {
    pub fn density(&self, y: f64) -> f64 {
        let depth = (self.surface - y).max(self.crag.map_or(-99.0, |crag| crag.density(y)));
        let land = if depth > -1.0 { depth.min(-self.inside_cave(y)) } else { depth };
        land.max(self.aloft(y))
    }

    /// How far inside a cave a point is.
    pub fn inside_cave(&self, y: f64) -> f64 {
        self.caves.inside(y, self.crag.is_some())
    }

    /// The density of sky islands alone.
    pub fn aloft(&self, y: f64) -> f64 {
        self.island.map_or(-99.0, |slice| slice.density(self.caves.x, y, self.caves.z))
    }

    /// Whether the ground is all there is to meet within a few metres of `y`.
    pub fn is_plain(&self, y: f64) -> bool {
        self.aloft(y) < -20.0 && self.crag.is_none() && (y > self.surface - 3.0 || !self.caves.geology.has_caves())
    }

    /// The first height between `from` and `to` at which rock meets air, by stepping and then bisection.
    pub fn crossing(&self, from: f64, to: f64) -> Option<f64> {
        let solid = self.density(from) > 0.0;
        let steps = ((to - from).abs() / SEARCH_STEP).ceil();
        let at = |n: u32| from + (to - from) * f64::from(n) / steps;
        let n = (1..=steps as u32).find(|&n| (self.density(at(n)) > 0.0) != solid)?;
        let mut before = at(n - 1);
        let mut after = at(n);
        for _ in 0..BISECTIONS {
            let middle = (before + after) / 2.0;
            if (self.density(middle) > 0.0) == solid {
                before = middle;
            } else {
                after = middle;
            }
        }
        Some(after)
    }

    /// The bottom and top of each span of rock, lowest first.
    pub fn solid_spans(&self) -> Vec<[f64; 2]> {
        let geology = self.caves.geology;
        let mut edges = vec![geology.bedrock.min(self.surface)];
        let top = self.crag.map_or(self.surface - 1e-9, |crag| crag.top().max(self.surface) + 0.1);
        let mut search = |mut from: f64, to: f64| {
            while let Some(edge) = self.crossing(from, to) {
                edges.push(edge);
                from = edge;
            }
            if edges.len() % 2 == 1 {
                edges.push(self.surface);
            }
        };
        search(if geology.has_caves() { geology.bedrock } else { top }, top);
        if let Some(slice) = self.island {
            search((slice.bottom - 20.0).max(self.surface + 1.0), slice.top + 1.0);
        }
        edges.chunks_exact(2).map(|span| [span[0], span[1]]).collect()
    }

    /// The level of the underground river that someone with their feet at `y` would be in, if there is one.
    pub fn river(&self, y: f64) -> Option<f64> {
        self.caves.by_river(y).then_some(self.caves.geology.river_level)
    }
}
