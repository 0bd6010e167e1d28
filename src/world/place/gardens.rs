//! A cabin's ground: a lawn, beds of flowers, and a faint path to any water that is near.

use super::cabin_plan::CabinPlan;
use super::cabins;
use super::huts::has_garden;
use super::things::{Thing, Things};
use super::undergrowth::Scatterer;
use crate::math::{Rng, direction, length, mix, smoothstep};
use crate::terrain::{CHUNK, Points, Resolution};
use crate::world::World;
use crate::world::kind::{FLOWER_COLORS, Kind};
use crate::world::spec::{CabinSiting, Colors, Growth};
use crate::world::tile::texels::{CANOPY, NO_PLOT, PLOT, PLOT_MARGIN, PLOT_STEPS};
use crate::world::tile::{SIDE, Tile};
use glam::{DVec2, Vec3Swizzles};

/// A path looks for water on this many bearings, at these distances in metres.
const BEARINGS: u8 = 16;
const DISTANCES: [f64; 4] = [12.0, 25.0, 39.0, 55.0];
const PATH_HALF_WIDTH: f64 = 0.45;

/// From the end of a cabin's own path to the nearest water that is not behind the cabin.
pub fn path_to_water(world: &World, cabin: &Thing) -> Option<[DVec2; 2]> {
    let plan = CabinPlan::of(cabin);
    let from = DVec2::from(plan.to_world([plan.door + 0.5, plan.depth / 2.0 + 5.5]));
    let home = (cabin.foot().xz() - from).normalize();
    let bearing = |n: u8| DVec2::from(direction(f64::from(n) * std::f64::consts::TAU / f64::from(BEARINGS)));
    let headings = || (0..BEARINGS).map(bearing).filter(|heading| heading.dot(home) < 0.8);
    let ends = DISTANCES.into_iter().flat_map(|distance| headings().map(move |heading| from + heading * distance));
    let ends = Points::of(ends.map(Into::into));
    let heights = world.heights(&ends, Resolution::Full);
    let wet = (0..ends.len).find(|&i| world.water(ends.x[i], ends.z[i], heights[i]).is_some())?;
    Some([from, DVec2::new(ends.x[wet], ends.z[wet])])
}

/// Where each vertex of a chunk's tile is.
fn vertices(corner: DVec2) -> impl Iterator<Item = DVec2> {
    (0..SIDE * SIDE).map(move |vertex| corner + DVec2::new((vertex % SIDE) as f64, (vertex / SIDE) as f64))
}

/// Paints those paths that cross a chunk into its tile. Flat zones get the margin of a path, where snow is not deep.
pub fn paint_paths(world: &World, tile: &mut Tile) {
    let corner = DVec2::from(tile.corner());
    for zone in world.zones.near(corner.x + CHUNK / 2.0, corner.y + CHUNK / 2.0) {
        for (at, relief) in vertices(corner).zip(&mut tile.relief) {
            if zone.distance(at.x, at.y) < 1.0 && relief[PLOT] == NO_PLOT {
                relief[PLOT] -= (0.25 * PLOT_STEPS) as u8;
            }
        }
    }
    for (cabin, _) in cabins::wild(world, tile.at, 2.4 * CHUNK) {
        let Some([from, to]) = path_to_water(world, &cabin) else { continue };
        let heading = (to - from).normalize();
        let length = from.distance(to);
        for (at, relief) in vertices(corner).zip(&mut tile.relief) {
            let along = (at - from).dot(heading);
            let aside = (at - from).perp_dot(heading);
            let in_bed = relief[PLOT] > NO_PLOT;
            if aside.abs() < 3.0 && (0.0..length).contains(&along) && !in_bed {
                let inside = PATH_HALF_WIDTH - (aside - 1.2 * libm::sin(along * 0.3)).abs();
                let trodden = f64::from(NO_PLOT) - PLOT_STEPS * (inside + PLOT_MARGIN).clamp(0.0, 0.75);
                relief[PLOT] = relief[PLOT].min(trodden as u8);
            }
        }
    }
}

/// Opens the canopy over a cabin's clearing, and paints its garden into a chunk's tile.
pub fn paint_garden(world: &World, cabin: &Thing, plan: &CabinPlan, tile: &mut Tile) {
    let spec = &world.spec;
    let has_beds = has_garden(world, cabin);
    let Colors { mid: green, garden, .. } = spec.colors;
    for (vertex, DVec2 { x, y: z }) in vertices(tile.corner().into()).enumerate() {
        let nearness = 1.0 - length(x - cabin.x, z - cabin.z) / spec.growth.cabins.clearing;
        if nearness <= 0.0 {
            continue;
        }
        let open = smoothstep(0.0, 0.3, nearness);
        for share in &mut tile.surface[vertex][CANOPY..] {
            *share = (f64::from(*share) * (1.0 - open)) as u8;
        }
        for (c, tint) in tile.tint[vertex][..3].iter_mut().enumerate() {
            *tint = mix(f64::from(*tint), 127.5 * garden[c] / green[c].max(0.01), 0.7 * nearness * nearness) as u8;
        }
        let (bed, path) = plan.garden(x, z, has_beds);
        let plot = ((bed + PLOT_MARGIN).max(0.0) - (path + PLOT_MARGIN).max(0.0)) * smoothstep(0.0, 0.1, nearness);
        tile.relief[vertex][PLOT] = (f64::from(tile.relief[vertex][PLOT]) + PLOT_STEPS * plot) as u8;
    }
}

impl Scatterer<'_> {
    /// A short lawn over each clearing, and rows of flowers and greens in the beds.
    pub fn gardens(&self, out: &mut Things) {
        let Growth { cabins: CabinSiting { clearing, .. }, ref grass, .. } = self.spec.growth;
        for (cabin, plan) in self.mask.cabins() {
            let mut plant = |kind, variant, [x, z]: [f64; 2], scale, seed| {
                let u = x - self.corner[0];
                let v = z - self.corner[1];
                let is_ours = (0.0..CHUNK).contains(&u) && (0.0..CHUNK).contains(&v);
                if is_ours && !self.mask.built_over(x, z, 0.3) && !self.mask.is_on_trail(x, z, 0.3) {
                    let y = self.tile.ground(u, v);
                    if y > self.spec.shore_level + self.spec.beach && self.fertile([u, v]) {
                        out.push(Thing::new(kind, variant, [x, y, z], scale, seed));
                    }
                }
            };
            let mut rng = Rng(cabin.seed);
            let has_beds = has_garden(self.mask.world, &cabin);
            for (middle, half) in plan.beds().into_iter().filter(|_| has_beds) {
                for row in [-0.6, 0.0, 0.6] {
                    let (kind, variant) =
                        if row == 0.0 { (Kind::Fern, 1) } else { (Kind::Flower, rng.below(3 * FLOWER_COLORS)) };
                    for n in 0..10 {
                        let along = (half[0] - 0.3) * (f64::from(n) / 4.5 - 1.0);
                        let at = plan.to_world([middle[0] + along, middle[1] + row + rng.range(-0.06, 0.06)]);
                        plant(kind, variant, at, rng.range(1.1, 1.6), rng.bits());
                    }
                }
            }
            for _ in 0..(10.0 * clearing * clearing) as u32 {
                let [x, z] = [cabin.x, cabin.z].map(|middle| middle + rng.range(-clearing, clearing));
                let (bed, path) = plan.garden(x, z, has_beds);
                let wild = length(x - cabin.x, z - cabin.z) / clearing;
                let seed = rng.bits();
                if wild < 1.0 && bed.max(path) < -0.4 {
                    plant(Kind::Grass, 0, [x, z], grass.size * (0.85 + 0.7 * wild * wild), seed);
                }
            }
        }
    }
}
