//! Places what is small: grass, ferns, flowers, rocks, logs, stumps and orbs, and a garden's plants.
//!
//! Each stays inside its chunk and stands on that chunk's triangles. Each cell throws its own dice, so a
//! change to one spot moves nothing anywhere else.

use super::kind::{ALOFT, FLOWER_COLORS, Kind};
use super::placed::{Thing, Things};
use super::{bare::Bare, grid::cells};
use crate::world::math::{Dice, hash, length, mix, smoothstep};
use crate::world::space::CHUNK;
use crate::world::spec::{Altitude, Growth, Scatter, Sites, Spec};
use crate::world::{Noises, noise::Noise, tile::Tile};

/// Steeper ground than this is bare rock.
const MAX_SLOPE: f64 = 0.78;

/// Where a kind grows.
struct Habitat {
    /// Its cells, the noise that must pass their threshold less `slack`, and metres that the noise is moved by.
    grid: fn(&Growth) -> Scatter,
    noise: fn(&Noises) -> &Noise,
    slack: f64,
    shift: f64,
    /// A plant keeps to turf below the treeline. A prop lies on any dry ground below the snow.
    plant: bool,
    /// The range of the tree noise that it keeps to. Woods begin at about 0.15.
    woods: [f64; 2],
    /// The fewest and most in a cell, how far from its middle, and how high above the ground.
    count: [u8; 2],
    spread: f64,
    lift: f64,
    size: [f64; 2],
    variants: u8,
    /// Fills one cell. `clump` does so by the fields above.
    sow: fn(&Sower, &Habitat, Cell, &mut Things),
}

#[rustfmt::skip]
const PLANT: Habitat = Habitat {
    grid: |growth| growth.flowers, noise: |noises| &noises.undergrowth, slack: 0.0, shift: 0.0, plant: true,
    woods: [-2.0, 2.0], count: [1, 1], spread: 0.8, lift: 0.0, size: [0.9, 1.4], variants: 1, sow: clump,
};
const PROP: Habitat = Habitat { plant: false, spread: 3.0, size: [1.0, 1.0], ..PLANT };

macro_rules! kinds {
    ($($kind:ident $name:literal { $(grows: $habitat:expr,)? $(looks: $looks:expr,)? })*) => {
        const HABITATS: &[(Kind, Habitat)] = &[$($((Kind::$kind, $habitat),)?)*];
    };
}
include!("../../kinds.rs");

/// A cell whose noise has passed. Points are in metres from the chunk's corner.
struct Cell {
    kind: Kind,
    middle: [f64; 2],
    density: f64,
    dice: Dice,
}

/// One chunk being sown.
pub struct Sower<'a> {
    bare: &'a Bare<'a>,
    tile: &'a Tile,
    spec: &'a Spec,
    corner: [f64; 2],
}

/// A point within `spread` of another, mirrored back into the chunk.
fn near([u, v]: [f64; 2], spread: f64, dice: &mut Dice) -> [f64; 2] {
    let bits = dice.bits();
    let offset = |bits: u32| (f64::from(bits) - 32767.5) * (spread / 32768.0);
    [u + offset(bits & 0xFFFF), v + offset(bits >> 16)].map(|t| CHUNK - (CHUNK - t.abs()).abs())
}

fn clump(sower: &Sower, habitat: &Habitat, Cell { kind, middle, mut dice, .. }: Cell, out: &mut Things) {
    let &Habitat { count: [fewest, most], size: [small, big], woods: [thinnest, thickest], .. } = habitat;
    let variant = if habitat.variants > 1 { dice.below(habitat.variants) } else { 0 };
    let count = if most > fewest { fewest + dice.below(most - fewest + 1) } else { most };
    let Altitude { treeline, snow, .. } = sower.spec.altitude;
    let heights = if habitat.plant { sower.turf(treeline) } else { sower.dry(snow) };
    for _ in 0..if habitat.plant && !sower.fertile(middle) { 0 } else { count } {
        if let Some([x, y, z]) = sower.spot(near(middle, habitat.spread, &mut dice), heights, 0.5)
            && (thinnest..=thickest).contains(&sower.bare.world.woods_at(x, z))
        {
            let scale = if big > small { dice.range(small, big) } else { big };
            out.push(Thing::new(kind, variant, [x, y + habitat.lift, z], scale, dice.bits()));
        }
    }
}

fn grass_and_ferns(sower: &Sower, _: &Habitat, Cell { middle, density, mut dice, .. }: Cell, out: &mut Things) {
    let Spec { growth: Growth { grass, .. }, altitude, .. } = sower.spec;
    if !sower.fertile(middle) {
        return;
    }
    // Thin ground has three short tufts a cell, and lush ground three to five tall ones.
    let lush = smoothstep(grass.grid.threshold - 0.3, grass.grid.threshold + 0.7, density);
    let tufts = if density > grass.grid.threshold { 3 + dice.below(3) } else { 3 };
    // It thins from the subalpine zone up: slowly at first, and to nothing at the alpine.
    let top = mix(altitude.subalpine, altitude.alpine, dice.unit().sqrt().sqrt());
    for _ in 0..tufts {
        if let Some(at) = sower.spot(near(middle, 0.6 * grass.grid.spacing, &mut dice), sower.turf(top), 0.8) {
            out.push(Thing::new(Kind::Grass, 0, at, grass.size * (1.5 + 0.85 * lush), dice.bits()));
        }
    }
    if density > grass.fern_threshold
        && let Some(at @ [x, _, z]) = sower.spot(near(middle, 0.5, &mut dice), sower.turf(altitude.treeline), 1.0)
        && (density > grass.fern_threshold + 0.25 || sower.bare.world.woods_at(x, z) > 0.1)
    {
        out.push(Thing::new(Kind::Fern, dice.below(3), at, dice.range(2.2, 3.4), dice.bits()));
    }
}

fn sky_meadow(sower: &Sower, _: &Habitat, Cell { middle, density, mut dice, .. }: Cell, out: &mut Things) {
    let world = sower.bare.world;
    for n in 0..3 {
        let [u, v] = near(middle, 0.6 * world.spec.growth.grass.grid.spacing, &mut dice);
        let (x, z) = (sower.corner[0] + u, sower.corner[1] + v);
        let Some(top) = sower.bare.island.and_then(|island| world.meadow(&island, x, z)) else { return };
        let (kind, variant) = if n == 0 && density > 0.3 { (Kind::Flower, 2) } else { (Kind::Grass, ALOFT) };
        out.push(Thing::new(kind, variant, [x, top - 0.06, z], 1.2, dice.bits()));
    }
}

fn rock(sower: &Sower, _: &Habitat, Cell { middle, density, mut dice, .. }: Cell, out: &mut Things) {
    let Spec { growth, altitude, .. } = sower.spec;
    let Some(at) = sower.spot(near(middle, 2.0, &mut dice), sower.dry(altitude.snow), 1.5) else { return };
    let stony = 0.1 * f64::from(u8::from(at[1] > altitude.treeline) + u8::from(at[1] > altitude.alpine));
    let excess = density - growth.rocks.threshold;
    if excess + stony > 0.0 {
        let size = u8::from(excess > 0.15) + u8::from(excess > 0.3);
        out.push(Thing::new(Kind::Rock, size, at, dice.range(1.0, 2.2), dice.bits()));
    }
}

fn log_or_stump(sower: &Sower, habitat: &Habitat, Cell { middle, mut dice, .. }: Cell, out: &mut Things) {
    let point = near(middle, habitat.spread, &mut dice);
    let Some(at @ [x, _, z]) = sower.spot(point, sower.dry(sower.spec.altitude.treeline), 2.2) else { return };
    if sower.bare.world.woods_at(x, z) > 0.0 && sower.fertile(point) {
        let (kind, [small, big]) =
            if dice.unit() < 0.6 { (Kind::Log, [1.5, 4.0]) } else { (Kind::Stump, [0.15, 0.25]) };
        out.push(Thing::new(kind, 0, at, dice.range(small, big), dice.bits()));
    }
}

impl<'a> Sower<'a> {
    pub fn new(bare: &'a Bare, tile: &'a Tile) -> Self {
        Self { bare, tile, spec: &bare.world.spec, corner: tile.corner() }
    }

    /// Sows all that grows by itself.
    pub fn wild(&self, plants: &mut Things, props: &mut Things) {
        for (kind, habitat) in HABITATS {
            self.sow(*kind, habitat, if habitat.plant { plants } else { props });
        }
        if self.bare.island.is_some() {
            // The kind only picks the dice, which must differ from those of the grass below.
            self.sow(Kind::Pine, &Habitat { sow: sky_meadow, ..HABITATS[0].1 }, plants);
        }
    }

    fn sow(&self, kind: Kind, habitat: &Habitat, out: &mut Things) {
        let grid = (habitat.grid)(&self.spec.growth);
        let blocks = cells(self.bare.chunk, &grid, (habitat.noise)(&self.bare.world.noises), habitat.shift);
        let chunk_seed = hash(self.spec.seed, self.bare.chunk[0], self.bare.chunk[1]);
        for (block, (cells, density)) in blocks.enumerate().filter(|_| grid.threshold < 1.0) {
            for i in (0..cells.len).filter(|&i| density[i] > grid.threshold - habitat.slack) {
                let middle = [cells.x[i] - self.corner[0], cells.z[i] - self.corner[1]];
                let dice = Dice(hash(chunk_seed, kind as i32, (block << 8 | i) as i32));
                (habitat.sow)(self, habitat, Cell { kind, middle, density: density[i], dice }, out);
            }
        }
    }

    /// Where a thing would stand, if the ground there is free and its height is in `heights`.
    #[inline]
    fn spot(&self, [u, v]: [f64; 2], [low, high]: [f64; 2], margin: f64) -> Option<[f64; 3]> {
        let (x, y, z) = (self.corner[0] + u, self.tile.ground(u, v), self.corner[1] + v);
        let on_crag =
            || self.bare.mouth.and_then(|mouth| mouth.crag(x, z, y)).is_some_and(|crag| crag.density(y) > -0.1);
        let ashore = || {
            self.tile.water[Tile::nearest(u, v)][..2] == [0; 2]
                || y > self.tile.inland_level(Tile::nearest(u, v)) + 0.3
                    && self.bare.world.inland_at(x, z, y).depth < -0.3
        };
        (y >= low && y <= high && ashore() && !self.bare.forbids(x, z, margin) && !on_crag()).then_some([x, y, z])
    }

    /// Whether plants can root: not on a cliff or in a desert.
    fn fertile(&self, [u, v]: [f64; 2]) -> bool {
        let vertex = Tile::nearest(u, v);
        let [east, south] = self.tile.slope(vertex);
        east * east + south * south < MAX_SLOPE * MAX_SLOPE && self.tile.tint[vertex][3] < 110
    }

    /// From clear of the sand up to `top`.
    fn turf(&self, top: f64) -> [f64; 2] {
        [self.spec.shore_level + self.spec.beach, top]
    }

    fn dry(&self, top: f64) -> [f64; 2] {
        [self.spec.shore_level, top]
    }

    /// A short lawn over each clearing, and rows of flowers and greens in the beds.
    pub fn gardens(&self, out: &mut Things) {
        let Growth { cabins: Sites { clearing, .. }, ref grass, .. } = self.spec.growth;
        for (cabin, plan) in self.bare.cabins() {
            let mut plant = |kind, variant, [x, z]: [f64; 2], scale, seed| {
                let (u, v) = (x - self.corner[0], z - self.corner[1]);
                if (0.0..CHUNK).contains(&u) && (0.0..CHUNK).contains(&v) && !self.bare.built_over(x, z, 0.3) {
                    let y = self.tile.ground(u, v);
                    if y > self.spec.shore_level + self.spec.beach && self.fertile([u, v]) {
                        out.push(Thing::new(kind, variant, [x, y, z], scale, seed));
                    }
                }
            };
            let mut dice = Dice(cabin.seed);
            for (middle, half) in plan.beds() {
                for row in [-0.6, 0.0, 0.6] {
                    let (kind, variant) =
                        if row == 0.0 { (Kind::Fern, 1) } else { (Kind::Flower, dice.below(3 * FLOWER_COLORS)) };
                    for n in 0..10 {
                        let along = (half[0] - 0.3) * (f64::from(n) / 4.5 - 1.0);
                        let at = plan.to_world([middle[0] + along, middle[1] + row + dice.range(-0.06, 0.06)]);
                        plant(kind, variant, at, dice.range(1.1, 1.6), dice.bits());
                    }
                }
            }
            for _ in 0..(10.0 * clearing * clearing) as u32 {
                let [x, z] = [cabin.x, cabin.z].map(|middle| middle + dice.range(-clearing, clearing));
                let (bed, path) = plan.garden(x, z);
                let wild = length(x - cabin.x, z - cabin.z) / clearing;
                let seed = dice.bits();
                if wild < 1.0 && bed.max(path) < -0.4 {
                    plant(Kind::Grass, 0, [x, z], grass.size * (0.85 + 0.7 * wild * wild), seed);
                }
            }
        }
    }
}
