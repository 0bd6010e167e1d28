//! The air under the ground: winding galleries, great caverns, rivers, and the tunnel below each mouth.
//! Each is a rough distance that is positive in air, so the largest joins them and the smallest cuts.

use super::{Volume, mouth::Mouth, sites::ROOF};
use crate::world::math::{length, mix, smoothstep};
use crate::world::{World, noise::solid_noise};

/// Rock left around a river's bed or a mouth's tunnel.
const WALL: f64 = 3.5;
/// Galleries run on storeys this far apart, and caverns join the storeys.
const STOREY: f64 = 32.0;
/// A river's banks stand this far above its water.
const BANK: f64 = 0.7;
const DEEP_ROCK: f64 = -99.0;

/// How much cave there is at a height: 1 in the upper half of the deep band, and 0 at bedrock and the roof.
fn abundance(world: &World, y: f64, surface: f64) -> f64 {
    let [bedrock, band_top] = [world.bedrock(), world.spec.bands[0]];
    let middle = ((bedrock + band_top) / 2.0).max(bedrock + 2.0 * ROOF);
    smoothstep(bedrock + ROOF, middle, y) * smoothstep(surface - ROOF, band_top.min(surface - 48.0), y)
}

/// How far rock hangs from a cavern's roof and rises from its floor in one column. At its most the two meet.
fn dripstone(volume: &Volume, x: f64, z: f64) -> f64 {
    let peak = (volume.noise.simplex_at(x / 17.0, z / 17.0) - 0.3).max(0.0);
    27.0 * peak * peak
}

/// What lies under one point of the ground.
#[derive(Clone, Copy)]
pub struct Caves<'a> {
    pub world: &'a World,
    pub x: f64,
    pub z: f64,
    pub mouth: Option<Mouth>,
    surface: f64,
    /// The erosion field, and the distance from the valley's line in metres.
    erosion: f64,
    off_valley: f64,
    dripstone: f64,
}

impl<'a> Caves<'a> {
    pub fn new(
        world: &'a World,
        [x, surface, z]: [f64; 3],
        erosion: f64,
        off_valley: f64,
        near: Option<Mouth>,
    ) -> Self {
        let dripstone = world.volume.as_ref().filter(|_| world.has_caves()).map_or(0.0, |v| dripstone(v, x, z));
        Self {
            world,
            x,
            z,
            mouth: near.filter(|mouth| mouth.passes_near(x, z)),
            surface,
            erosion,
            off_valley,
            dripstone,
        }
    }

    /// How far inside a cave a point is. It goes on above the ground at a mouth, and nowhere else.
    pub fn hollow(&self, y: f64) -> f64 {
        let Some((volume, land)) = self.world.deep() else { return DEEP_ROCK };
        let sealed = (self.surface - y - ROOF).min(y - self.world.bedrock() - ROOF);
        let mut air = if land.caves && sealed > -WALL { self.wild(volume, y) } else { DEEP_ROCK };
        let (hall, bed) = if land.underground_rivers { self.river(y) } else { (DEEP_ROCK, DEEP_ROCK) };
        let (tunnel, hall_floor) =
            self.mouth.as_ref().map_or((DEEP_ROCK, 99.0), |mouth| mouth.hollow(self.x, y, self.z, self.dripstone));
        if air.max(hall).max(tunnel).max(bed) < -WALL {
            return air.max(hall).max(tunnel).max(bed);
        }
        // Worn country has smooth caves, and young country jagged ones.
        let bumps =
            solid_noise(volume.seed, self.x / 5.0, y / 4.0, self.z / 5.0) * mix(1.25, 0.2, self.erosion / 2.0 + 0.5);
        // Other caves may open onto a river's bank, but never drain it.
        let above_bank = y - self.world.river_level() - BANK;
        air = (air + 1.5 * bumps).min(above_bank.max(-bed - WALL));
        air = air.max((hall + bumps).min(above_bank)).max(bed + 0.3 * bumps).min(sealed);
        // Nothing cuts a mouth's tunnel or the floor of its hall, so the way back is always there. The
        // tunnel starts out smooth, to match the hole cut in the ground.
        let buried = smoothstep(5.0, 12.0, self.surface - y);
        air.min(hall_floor).max(tunnel + 0.6 * bumps * buried)
    }

    /// Galleries along the zero lines of a noise, and caverns where a 3D noise is high.
    fn wild(&self, volume: &Volume, y: f64) -> f64 {
        let abundance = abundance(self.world, y, self.surface);
        let storey = (y / STOREY + 0.5).floor();
        let noise = |metres: f64| volume.noise.simplex_at(self.x / metres + 31.7 * storey, self.z / metres + metres);
        let (across, rise) = (noise(150.0) * 150.0 / 2.6, y - storey * STOREY - 6.0 * noise(130.0));
        let gallery = mix(-2.0, 4.4, abundance.sqrt()) - length(across, 1.2 * rise);
        let swell = solid_noise(volume.seed ^ 0x5555, self.x / 48.0, y / 22.0, self.z / 48.0);
        gallery.max((22.0 * (swell - mix(1.1, 0.5, abundance))).min(9.0) - self.dripstone)
    }

    /// The vault over a river, and its bed.
    fn river(&self, y: f64) -> (f64, f64) {
        let rise = y - self.world.river_level();
        (7.5 - length(0.65 * self.off_valley, rise), 3.6 - length(0.6 * self.off_valley, rise - 0.6))
    }

    /// Whether a point is in or just over a river's bed.
    pub fn by_river(&self, y: f64) -> bool {
        self.world.deep().is_some_and(|(_, land)| land.underground_rivers) && self.river(y).1 > -WALL / 2.0
    }
}
