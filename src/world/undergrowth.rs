//! Places what is small: grass, ferns, flowers, rocks, logs, stumps and orbs, and a garden's plants.
//!
//! Each stays inside its chunk and stands on that chunk's triangles. Each cell throws its own dice, so a
//! change to one spot moves nothing anywhere else.

use super::math::{Dice, hash, length, mix, smoothstep};
use super::noise::Noise;
use super::place::{Bare, cells};
use super::spec::{Scatter, Spec};
use super::things::{ALOFT, FLOWER_COLORS, Kind, Thing, Things};
use super::tile::Tile;
use super::volume::mouth::Mouth;
use super::{CHUNK, chunk_of};

const ORB_FLOAT: f64 = 0.8;
/// Steeper ground than this is bare rock.
const MAX_SLOPE: f64 = 0.78;

/// One chunk being sown. Points are in metres from its corner.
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

impl<'a> Sower<'a> {
    pub fn new(bare: &'a Bare, tile: &'a Tile) -> Self {
        Self { bare, tile, spec: &bare.world.spec, corner: tile.corner() }
    }

    /// Calls `sow` with each cell whose noise exceeds the threshold less `slack`: its point, noise and dice.
    fn each(
        &self,
        kind: Kind,
        scatter: &Scatter,
        noise: &Noise,
        slack: f64,
        mut sow: impl FnMut([f64; 2], f64, &mut Dice),
    ) {
        // Flowers share the undergrowth's noise, 200 m along.
        let shift = if kind == Kind::Flower { 200.0 } else { 0.0 };
        let chunk_seed = hash(self.spec.seed, self.bare.chunk[0], self.bare.chunk[1]);
        for (block, (cells, density)) in cells(self.bare.chunk, scatter, noise, shift).enumerate() {
            for i in (0..cells.len).filter(|&i| density[i] > scatter.threshold - slack && scatter.threshold < 1.0) {
                let mut dice = Dice(hash(chunk_seed, kind as i32, (block << 8 | i) as i32));
                sow([cells.x[i] - self.corner[0], cells.z[i] - self.corner[1]], density[i], &mut dice);
            }
        }
    }

    /// Where a thing would stand, if the ground there is free and its height is in `heights`.
    #[inline]
    fn spot(&self, [u, v]: [f64; 2], [low, high]: [f64; 2], margin: f64) -> Option<[f64; 3]> {
        let (x, y, z) = (self.corner[0] + u, self.tile.ground(u, v), self.corner[1] + v);
        (y >= low && y <= high && !self.bare.forbids(x, z, margin)).then_some([x, y, z])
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

    fn tree_density(&self, [x, _, z]: [f64; 3]) -> f64 {
        let scale = self.spec.growth.trees.scale;
        self.bare.world.noises.trees.simplex_at(x * scale, z * scale)
    }

    /// Grass, ferns and flowers.
    pub fn plants(&self, out: &mut Things) {
        let (growth, altitude, noise) = (&self.spec.growth, &self.spec.altitude, &self.bare.world.noises.undergrowth);
        self.each(Kind::Grass, &growth.grass, noise, 2.0, |cell, density, dice| {
            if !self.fertile(cell) {
                return;
            }
            // Thin ground has three short tufts a cell, and lush ground three to five tall ones.
            let lush = smoothstep(growth.grass.threshold - 0.3, growth.grass.threshold + 0.7, density);
            let tufts = if density > growth.grass.threshold { 3 + dice.below(3) } else { 3 };
            // It thins from the subalpine zone up: slowly at first, and to nothing at the alpine.
            let top = mix(altitude.subalpine, altitude.alpine, dice.unit().sqrt().sqrt());
            for _ in 0..tufts {
                if let Some(at) = self.spot(near(cell, 0.6 * growth.grass.spacing, dice), self.turf(top), 0.8) {
                    out.push(Thing::new(Kind::Grass, 0, at, growth.grass_size * (1.5 + 0.85 * lush), dice.bits()));
                }
            }
            if density > growth.fern_threshold
                && let Some(at) = self.spot(near(cell, 0.5, dice), self.turf(altitude.treeline), 1.0)
                && (density > growth.fern_threshold + 0.25 || self.tree_density(at) > 0.1)
            {
                out.push(Thing::new(Kind::Fern, dice.below(3), at, dice.range(2.2, 3.4), dice.bits()));
            }
        });
        self.each(Kind::Flower, &growth.flowers, noise, 0.0, |cell, _, dice| {
            let variant = dice.below(3 * FLOWER_COLORS);
            for _ in 0..u8::from(self.fertile(cell)) * (4 + dice.below(3)) {
                if let Some(at) = self.spot(near(cell, 0.8, dice), self.turf(altitude.treeline), 0.5) {
                    out.push(Thing::new(Kind::Flower, variant, at, dice.range(0.9, 1.4), dice.bits()));
                }
            }
        });
        self.sky_meadow(out);
    }

    fn sky_meadow(&self, out: &mut Things) {
        let (world, growth) = (self.bare.world, &self.spec.growth);
        let Some(island) = world.island_at(self.corner[0], self.corner[1]) else { return };
        // The kind only picks the dice, which must differ from those of the grass below.
        self.each(Kind::Pine, &growth.grass, &world.noises.undergrowth, 2.0, |cell, density, dice| {
            for n in 0..3 {
                let [u, v] = near(cell, 0.6 * growth.grass.spacing, dice);
                let (x, z) = (self.corner[0] + u, self.corner[1] + v);
                let Some(top) = island.meadow(world, x, z) else { return };
                let (kind, variant) = if n == 0 && density > 0.3 { (Kind::Flower, 2) } else { (Kind::Grass, ALOFT) };
                out.push(Thing::new(kind, variant, [x, top - 0.06, z], 1.2, dice.bits()));
            }
        });
    }

    /// Rocks, logs, stumps and orbs.
    pub fn props(&self, out: &mut Things) {
        let (growth, altitude, noises) = (&self.spec.growth, &self.spec.altitude, &self.bare.world.noises);
        let dry = |top| [self.spec.shore_level, top];
        self.each(Kind::Rock, &growth.rocks, &noises.rocks, 0.2, |cell, density, dice| {
            let Some(at) = self.spot(near(cell, 2.0, dice), dry(altitude.snow), 1.5) else { return };
            let stony = 0.1 * f64::from(u8::from(at[1] > altitude.treeline) + u8::from(at[1] > altitude.alpine));
            let excess = density - growth.rocks.threshold;
            if excess + stony > 0.0 {
                let size = u8::from(excess > 0.15) + u8::from(excess > 0.3);
                out.push(Thing::new(Kind::Rock, size, at, dice.range(1.0, 2.2), dice.bits()));
            }
        });
        for [x, z] in
            self.bare.mouth.iter().flat_map(Mouth::boulders).filter(|&[x, z]| chunk_of(x, z) == self.bare.chunk)
        {
            let (y, mut dice) = (
                self.tile.ground(x - self.corner[0], z - self.corner[1]),
                Dice(hash(self.spec.seed, x as i32, z as i32)),
            );
            out.push(Thing::new(Kind::Rock, 2, [x, y, z], dice.range(2.2, 4.2), dice.bits()));
        }
        self.each(Kind::Log, &growth.logs, &noises.logs, 0.0, |cell, _, dice| {
            let cell = near(cell, 3.0, dice);
            if let Some(at) = self
                .spot(cell, dry(altitude.treeline), 2.2)
                .filter(|&at| self.tree_density(at) > 0.0 && self.fertile(cell))
            {
                let (kind, size) =
                    if dice.unit() < 0.6 { (Kind::Log, [1.5, 4.0]) } else { (Kind::Stump, [0.15, 0.25]) };
                out.push(Thing::new(kind, 0, at, dice.range(size[0], size[1]), dice.bits()));
            }
        });
        self.each(Kind::Orb, &growth.orbs, &noises.orbs, 0.0, |cell, _, dice| {
            if let Some([x, y, z]) = self.spot(near(cell, 3.0, dice), dry(altitude.snow), 0.5) {
                out.push(Thing::new(Kind::Orb, 0, [x, y + ORB_FLOAT, z], 1.0, dice.bits()));
            }
        });
    }

    /// A short lawn over each clearing, and rows of flowers and greens in the beds.
    pub fn gardens(&self, out: &mut Things) {
        let growth = &self.spec.growth;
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
            for _ in 0..(10.0 * growth.clearing * growth.clearing) as u32 {
                let [dx, dz] = [(); 2].map(|()| dice.range(-growth.clearing, growth.clearing));
                let ((bed, path), wild) = (plan.garden(cabin.x + dx, cabin.z + dz), length(dx, dz) / growth.clearing);
                let seed = dice.bits();
                if wild < 1.0 && bed.max(path) < -0.4 {
                    plant(
                        Kind::Grass,
                        0,
                        [cabin.x + dx, cabin.z + dz],
                        growth.grass_size * (0.85 + 0.7 * wild * wild),
                        seed,
                    );
                }
            }
        }
    }
}
