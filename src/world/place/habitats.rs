//! Where each kind of small thing grows: a table with a row for every `Kind`. `undergrowth.rs` scatters by it.

use crate::math::{length, smoothstep};
use crate::terrain::Flora::{self, Desert, Heath, Plains, Taiga};
use crate::terrain::{Altitude, CEILING, Noise};
use crate::world::kind::Kind;
use crate::world::spec::{Growth, Scatter};
use crate::world::tile::{QUADS, SIDE, Tile};
use crate::world::{Noises, World};
use std::ops::Range;

/// What a kind stands on, and so which of a chunk's lists it joins.
#[derive(Clone, Copy, PartialEq)]
pub enum Layer {
    /// Needs soil.
    Turf,
    /// Takes any dry ground.
    Loose,
    /// Takes any dry ground, and is large enough to be seen from farther and to be walked into.
    Prop,
    /// These two lie below the shore level. They only dress the water's edge, and `farwood place` leaves them out.
    Shore,
    Afloat,
}

/// Most kinds grow in clumps, which read all of these. A few have rules of their own in `undergrowth.rs`.
pub struct Habitat {
    /// The grid of candidate cells.
    pub grid: fn(&Growth) -> Scatter,
    /// The noise that must pass the grid's threshold, less `slack`.
    pub noise: fn(&Noises) -> &Noise,
    pub slack: f64,
    /// Metres by which the noise is offset, so that kinds that share one grow in different patches.
    pub shift: f64,
    pub layer: Layer,
    /// The greatest height at which it is found.
    pub top: fn(&Altitude) -> f64,
    /// The probability that a cell holds it.
    pub chance: fn(&Soil) -> f64,
    /// The fewest and the most in a cell.
    pub count: [u8; 2],
    /// In metres: how far from the cell's middle, how far above the ground, and how far from anything built.
    pub spread: f64,
    pub lift: f64,
    pub margin: f64,
    /// The least and the greatest scale.
    pub size: [f64; 2],
    pub variants: u8,
}

const ON_TURF: Habitat = Habitat {
    grid: |growth| growth.flowers,
    noise: |noises| &noises.undergrowth,
    slack: 0.0,
    shift: 0.0,
    layer: Layer::Turf,
    top: |zones| zones.treeline,
    chance: |_| 1.0,
    count: [1, 1],
    spread: 0.8,
    lift: 0.0,
    margin: 0.5,
    size: [0.9, 1.4],
    variants: 1,
};
const AS_PROP: Habitat =
    Habitat { layer: Layer::Prop, top: |zones| zones.snow, spread: 3.0, size: [1.0, 1.0], ..ON_TURF };
const ON_SHORE: Habitat = Habitat { layer: Layer::Shore, spread: 0.5, ..ON_TURF };
const LOOSE: Habitat = Habitat { layer: Layer::Loose, top: |zones| zones.snow, ..ON_TURF };
pub const GRASS: Habitat = Habitat { grid: |growth| growth.grass.grid, slack: 2.0, ..ON_TURF };

/// Cells `spacing` metres apart, in patches about 14 m wide that cover less ground as the threshold rises.
const fn patches(spacing: f64, threshold: f64) -> Scatter {
    Scatter { spacing, scale: 0.07, threshold }
}

pub fn habitat(kind: Kind) -> Option<Habitat> {
    Some(match kind {
        // `trees.rs` and `cabins.rs` place these.
        Kind::Pine | Kind::Oak | Kind::Birch | Kind::Spruce | Kind::Larch | Kind::Beech | Kind::Cabin => return None,
        // These come with the grass and with the logs.
        Kind::Fern | Kind::Stump => return None,
        // `treads.rs` lays these and more roots, and `finds.rs` these.
        Kind::Slab | Kind::Wayside => return None,
        Kind::Roots => Habitat {
            grid: |_| patches(2.5, -0.4),
            shift: 2400.0,
            chance: |soil| soil.tall_wood() * (0.5 * soil.slope).min(0.25),
            ..ON_TURF
        },
        Kind::Grass => GRASS,
        Kind::Flower => {
            Habitat { shift: 200.0, chance: |soil| 2.0 * soil.meadow(), count: [4, 6], variants: 18, ..ON_TURF }
        }
        Kind::Rock => Habitat { grid: |growth| growth.rocks, noise: |noises| &noises.rocks, slack: 0.2, ..AS_PROP },
        Kind::Log => Habitat { grid: |growth| growth.logs, noise: |noises| &noises.logs, ..AS_PROP },
        Kind::Orb => Habitat { grid: |growth| growth.orbs, noise: |noises| &noises.orbs, lift: 0.8, ..AS_PROP },
        Kind::Toadstool => Habitat {
            grid: |_| patches(4.0, 0.1),
            shift: 300.0,
            chance: |soil| 0.7 * soil.wood(),
            count: [1, 3],
            variants: 3,
            size: [1.0, 1.8],
            ..ON_TURF
        },
        Kind::Sapling => Habitat {
            grid: |_| patches(6.0, 0.0),
            shift: 400.0,
            chance: |soil| 0.6 * soil.canopy,
            spread: 2.5,
            size: [0.8, 1.5],
            ..ON_TURF
        },
        Kind::Shrub => Habitat {
            grid: |_| patches(2.5, 0.2),
            shift: 500.0,
            // In a mixed forest they gather along its edges.
            chance: |soil| 0.8 * soil.canopy - 0.78 * soil.tall_wood(),
            size: [0.8, 1.7],
            ..ON_TURF
        },
        Kind::Leaves => Habitat {
            grid: |_| patches(1.3, -0.6),
            shift: 600.0,
            chance: |soil| soil.wood() - soil.flora(Taiga),
            margin: 0.0,
            size: [0.8, 1.2],
            ..ON_TURF
        },
        Kind::SeedHeads => Habitat { grid: |_| patches(2.0, 0.0), shift: 700.0, chance: Soil::meadow, ..ON_TURF },
        Kind::Drift => Habitat {
            grid: |_| Scatter { scale: 0.045, ..patches(1.2, -0.05) },
            shift: 800.0,
            chance: |soil| 0.8 * soil.meadow(),
            top: |zones| zones.alpine,
            ..ON_TURF
        },
        Kind::Reed => Habitat {
            grid: |_| patches(1.0, 0.15),
            shift: 900.0,
            chance: |soil| soil.fresh(0.0..0.45) * smoothstep(0.5, 0.35, soil.slope),
            count: [1, 3],
            ..ON_SHORE
        },
        Kind::Pebbles => Habitat {
            grid: |_| patches(1.3, -0.4),
            shift: 1000.0,
            chance: |soil| if (0.0..0.9).contains(&soil.over_water) { 1.0 } else { 0.0 },
            ..ON_SHORE
        },
        Kind::Lily => Habitat {
            grid: |_| patches(2.0, 0.3),
            shift: 900.0,
            chance: |soil| soil.fresh(-1.3..-0.35),
            layer: Layer::Afloat,
            ..ON_SHORE
        },
        Kind::Outcrop => Habitat {
            grid: |_| patches(2.28, -0.8),
            chance: |soil| {
                soil.craggy() + 0.1 * soil.by_cliff + 0.04 * soil.high + 0.05 * soil.alpine + 0.25 * soil.wooded_bank()
            },
            top: |_| CEILING,
            spread: 1.1,
            size: [0.4, 3.2],
            ..AS_PROP
        },
        Kind::Scree => Habitat {
            grid: |_| patches(1.5, -0.6),
            shift: 1100.0,
            chance: |soil| {
                (0.4 * soil.by_cliff + 0.35 * soil.alpine + 0.05 * soil.high + 0.25 * soil.wooded_bank())
                    * smoothstep(1.1, 0.7, soil.slope)
            },
            top: |_| CEILING,
            size: [0.4, 1.7],
            ..LOOSE
        },
        Kind::Cushion => Habitat {
            grid: |_| patches(2.2, -0.15),
            shift: 1200.0,
            chance: |soil| soil.high * (0.5 - soil.flora(Desert) - 0.7 * soil.slope),
            top: |zones| zones.snow,
            size: [0.5, 1.2],
            ..ON_TURF
        },
        Kind::Cactus => Habitat {
            grid: |_| patches(8.0, -0.3),
            chance: |soil| 0.45 * soil.flora(Desert) - soil.slope,
            top: |zones| zones.alpine,
            variants: 2,
            size: [0.6, 1.7],
            ..AS_PROP
        },
        Kind::Scrub => Habitat {
            grid: |_| patches(3.2, -0.15),
            shift: 1300.0,
            chance: |soil| 0.8 * soil.flora(Desert) - soil.slope,
            top: |zones| zones.alpine,
            spread: 1.6,
            size: [0.8, 2.2],
            ..LOOSE
        },
        Kind::Heather => Habitat {
            grid: |_| patches(1.15, -0.6),
            shift: 1400.0,
            chance: |soil| 1.3 * soil.flora(Heath) - soil.canopy,
            top: |zones| zones.alpine,
            spread: 0.5,
            size: [1.0, 1.7],
            ..ON_TURF
        },
        Kind::Lichen => Habitat {
            grid: |_| patches(1.6, -0.1),
            shift: 1500.0,
            chance: |soil| soil.flora(Taiga),
            size: [0.8, 1.8],
            ..ON_TURF
        },
        Kind::Bilberry => Habitat {
            grid: |_| Scatter { scale: 0.045, ..patches(1.1, -0.1) },
            shift: 1700.0,
            chance: |soil| soil.tall_wood().max(0.55 * soil.wood() - soil.flora(Desert)),
            spread: 0.6,
            size: [1.0, 1.9],
            ..ON_TURF
        },
        Kind::Ramsons => Habitat {
            grid: |_| Scatter { scale: 0.045, ..patches(1.0, 0.05) },
            shift: 2000.0,
            chance: |soil| soil.tall_wood() * (1.2 - soil.slope),
            top: |zones| zones.subalpine,
            spread: 0.5,
            size: [0.9, 1.5],
            ..ON_TURF
        },
        Kind::Sedge => Habitat {
            grid: |_| patches(1.4, -0.45),
            shift: 2100.0,
            // It roots in the cracks of cliffs too.
            chance: |soil| {
                (0.75 * soil.tall_wood()).max((0.9 - 0.7 * soil.alpine) * soil.craggy() - soil.flora(Desert))
            },
            size: [0.6, 1.5],
            ..LOOSE
        },
        Kind::Sticks => Habitat {
            grid: |_| patches(1.7, -0.6),
            shift: 2200.0,
            chance: |soil| 0.8 * soil.tall_wood(),
            margin: 0.0,
            spread: 1.1,
            size: [0.6, 2.0],
            ..ON_TURF
        },
        Kind::Talus => {
            Habitat { grid: |_| patches(1.3, -0.55), shift: 2300.0, chance: Soil::stony, size: [0.7, 1.7], ..LOOSE }
        }
        Kind::FallenTrunk => Habitat {
            grid: |_| patches(14.0, -0.25),
            shift: 1800.0,
            chance: |soil| soil.tall_wood() * (1.0 - soil.slope),
            margin: 6.0,
            spread: 5.0,
            size: [6.0, 13.0],
            ..AS_PROP
        },
        Kind::RiverStone => Habitat {
            grid: |_| patches(2.2, -0.35),
            shift: 1900.0,
            chance: |soil| soil.fresh(-1.2..0.3),
            spread: 1.3,
            size: [0.22, 0.85],
            ..AS_PROP
        },
        Kind::TallGrass => Habitat {
            grid: |_| patches(1.15, -0.6),
            shift: 1600.0,
            chance: |soil| 1.3 * soil.flora(Plains) - soil.canopy,
            spread: 0.5,
            ..ON_TURF
        },
    })
}

/// The conditions at a spot, by which a habitat is judged.
#[derive(Clone, Copy)]
pub struct Soil {
    /// The share under crowns, and of each `Flora`.
    pub canopy: f64,
    pub flora: [f64; 4],
    /// Rise over run.
    pub slope: f64,
    /// From 0 at the treeline to 1 above it.
    pub high: f64,
    /// From 0 below the alpine zone to 1 in it.
    pub alpine: f64,
    /// From 0 to 1: how steep the steepest ground within a few strides is.
    pub by_cliff: f64,
    /// Metres above the nearest water.
    pub over_water: f64,
    /// Whether the world has a mixed planting, whose floor has plants of its own.
    pub mixed: bool,
    /// Whether that water is a lake or a river, and not the sea.
    by_fresh_water: bool,
}

impl Soil {
    #[inline]
    pub fn at(world: &World, tile: &Tile, vertex: usize) -> Self {
        let spec = &world.spec;
        let zones = &world.spec.altitude;
        let height = tile.height(vertex % SIDE, vertex / SIDE);
        let [east, south] = tile.slope(vertex);
        let inland = tile.has_inland_water(vertex);
        let water_level = if inland { tile.inland_level(vertex).max(spec.water_level) } else { spec.water_level };
        Self {
            canopy: tile.canopy(vertex),
            flora: tile.flora[vertex].map(|share| f64::from(share) / 255.0),
            slope: length(east, south),
            high: ((height - zones.treeline) / zones.blend).clamp(0.0, 1.0),
            alpine: ((height - zones.alpine) / zones.blend + 1.4).clamp(0.0, 1.0),
            by_cliff: smoothstep(1.0, 1.6, tile.steepest_near(vertex)),
            over_water: height - water_level,
            mixed: spec.growth.trees.mixed,
            by_fresh_water: inland || world.terrain.traits.is_lakeland,
        }
    }

    /// A 5 by 5 sample of a tile. A grid so coarse would miss a shore, so in a tile that has one, the samples are put
    /// at the water's edge and in the shallows by turns.
    pub fn samples(world: &World, tile: &Tile) -> [Soil; 25] {
        let inland = tile.patch_water.as_flattened().iter().any(|water| water.is_wet());
        let wet = inland || tile.range[0] < world.spec.water_level + 1.0;
        std::array::from_fn(|n| {
            let soil = Self::at(world, tile, (n / 5 * SIDE + n % 5) * QUADS / 4);
            let over_water = if wet { [0.2, -0.5][n % 2] } else { soil.over_water };
            Soil { over_water, by_fresh_water: soil.by_fresh_water || inland, ..soil }
        })
    }

    pub fn flora(&self, flora: Flora) -> f64 {
        self.flora[flora as usize]
    }

    /// From 0 to 1: how far it is the floor of a wood.
    pub fn wood(&self) -> f64 {
        smoothstep(0.55, 0.85, self.canopy)
    }

    /// The same, of a mixed forest only.
    pub fn tall_wood(&self) -> f64 {
        if self.mixed { self.wood() } else { 0.0 }
    }

    /// The same, where that slopes enough to lay its stones bare.
    pub fn wooded_bank(&self) -> f64 {
        self.tall_wood() * smoothstep(0.15, 0.7, self.slope)
    }

    /// From 0 to 1: how far it is open grass.
    pub fn meadow(&self) -> f64 {
        let half_grassy = self.flora(Taiga) + self.flora(Plains);
        (1.0 - self.wood()) * (1.0 - 0.95 * self.flora(Desert) - 0.75 * self.flora(Heath) - 0.6 * half_grassy)
    }

    /// How likely bare rock is to break through: on cliffs, and high up on lesser slopes.
    pub fn craggy(&self) -> f64 {
        smoothstep(0.8, 1.15, self.slope + 0.2 * self.alpine)
    }

    /// How likely loose stones are to lie: on bare high ground that is not too steep to hold them.
    pub fn stony(&self) -> f64 {
        smoothstep(0.6, 1.0, self.alpine) * smoothstep(1.0, 0.75, self.slope)
    }

    /// 1 by fresh water, at these `levels` in metres over its surface, and 0 elsewhere.
    pub fn fresh(&self, levels: Range<f64>) -> f64 {
        if self.by_fresh_water && levels.contains(&self.over_water) { 1.0 } else { 0.0 }
    }
}
