//! `landmarks`: the named places of a region, as CSV.

use crate::error::{Error, Result};
use crate::terrain::landmarks::Landmark;
use crate::world::World;
use crate::world::landmark_search::landmarks_in;
use crate::world::region::Region;
use glam::{DVec2, IVec2};
use super::options::Options;
use super::region::with_progress;

/// In metres. Each district of a wider region would have to be built.
const WIDEST: f64 = 100_000.0;

/// The districts under a region, from north to south.
pub fn districts(world: &World, region: &Region) -> Vec<IVec2> {
    let mut districts = Vec::new();
    let bounds = [-0.5, 0.5].map(|side| DVec2::from(region.center) + side * region.extent);
    world.terrain.each_district(bounds, |district| districts.push(district));
    districts.sort_unstable_by_key(|district| (district.y, district.x));
    districts.dedup();
    districts
}

pub fn run(options: &Options, print: impl FnOnce(&str) -> Result<()>) -> Result<()> {
    if options.extent.is_some_and(|extent| extent > WIDEST) {
        return Err(Error::input(format!("--extent: landmarks are listed for up to {WIDEST} m at a time")));
    }
    let world = options.request.open_world()?;
    let region = Region::new(&world, options, 2, WIDEST)?;
    let districts = districts(&world, &region);
    let mut found = Vec::new();
    with_progress("Searching", districts.len(), |n| landmarks_in(&world, districts[n], &mut found));
    found.retain(|landmark| region.holds(landmark.at.x, landmark.at.z));
    let row =
        |Landmark { kind, name, at, .. }: &Landmark| format!("{},{name},{},{},{}\n", kind.key(), at.x, at.y, at.z);
    print(&format!("kind,name,x,y,z\n{}", found.iter().map(row).collect::<String>()))
}
