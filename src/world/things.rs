//! Placed things, kept as one array a field.

/// What a placed thing is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Kind {
    Pine,
    Oak,
    Birch,
    Grass,
    Fern,
    Flower,
    Rock,
    Log,
    Stump,
    Cabin,
    Orb,
}

impl Kind {
    /// The lower-case name, as `farwood place` prints it.
    pub fn name(self) -> &'static str {
        ["pine", "oak", "birch", "grass", "fern", "flower", "rock", "log", "stump", "cabin", "orb"][self as usize]
    }

    /// Whether this is a pine, an oak or a birch.
    pub fn is_tree(self) -> bool {
        self <= Kind::Birch
    }
}

pub const TREES: [Kind; 3] = [Kind::Pine, Kind::Oak, Kind::Birch];
/// At the foot of each of `TREES`, and of a small, medium and large rock, at scale 1.
pub const TRUNK_RADIUS: [f64; 3] = [0.13, 0.17, 0.07];
pub const ROCK_RADIUS: [f64; 3] = [0.12, 0.25, 0.5];
/// The variant of trees and grass that grow on a sky island.
pub const ALOFT: u8 = 1;
/// The variant of a cabin that a player raised.
pub const RAISED: u8 = 1;
/// A flower's variant is its shape times this, plus its colour.
pub const FLOWER_COLORS: u8 = 6;

/// One tree, plant, rock, cabin or orb.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Thing {
    /// What it is.
    pub kind: Kind,
    /// Which model or colour of its kind.
    pub variant: u8,
    /// Metres east.
    pub x: f64,
    /// Metres up, at its foot.
    pub y: f64,
    /// Metres south.
    pub z: f64,
    /// Its size: the length of a log, the radius of a stump, and a multiple of the model for the rest.
    pub scale: f64,
    /// Random bits that decide its looks. The low 16 are its turn about the vertical.
    pub(crate) seed: u32,
}

impl Thing {
    pub(crate) fn new(kind: Kind, variant: u8, [x, y, z]: [f64; 3], scale: f64, seed: u32) -> Self {
        Self { kind, variant, x, y, z, scale, seed }
    }

    /// In radians. A model's +z points along `(sin, cos)` of it.
    #[inline]
    pub(crate) fn turn(&self) -> f64 {
        f64::from(self.seed & 0xFFFF) * (std::f64::consts::TAU / 65536.0)
    }

    pub(crate) fn turned(self, angle: f64) -> Self {
        let steps = (angle * (65536.0 / std::f64::consts::TAU)).round() as i32;
        Self { seed: self.seed & !0xFFFF | steps as u32 & 0xFFFF, ..self }
    }

    /// Two more draws in [0, 1].
    pub(crate) fn quirks(&self) -> [f32; 2] {
        [f32::from((self.seed >> 16) as u8) * (1.0 / 255.0), f32::from((self.seed >> 24) as u8) * (1.0 / 255.0)]
    }
}

pub struct Things {
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    pub z: Vec<f64>,
    scale: Vec<f64>,
    seed: Vec<u32>,
    kind: Vec<(Kind, u8)>,
}

impl Things {
    pub fn with_capacity(room: usize) -> Self {
        let [x, y, z, scale] = [(); 4].map(|()| Vec::with_capacity(room));
        Self { x, y, z, scale, seed: Vec::with_capacity(room), kind: Vec::with_capacity(room) }
    }

    pub fn clear(&mut self) {
        [&mut self.x, &mut self.y, &mut self.z, &mut self.scale].into_iter().for_each(Vec::clear);
        self.seed.clear();
        self.kind.clear();
    }

    #[inline]
    pub fn push(&mut self, thing: Thing) {
        self.x.push(thing.x);
        self.y.push(thing.y);
        self.z.push(thing.z);
        self.scale.push(thing.scale);
        self.seed.push(thing.seed);
        self.kind.push((thing.kind, thing.variant));
    }

    #[inline]
    pub fn get(&self, i: usize) -> Thing {
        let (kind, variant) = self.kind[i];
        Thing::new(kind, variant, [self.x[i], self.y[i], self.z[i]], self.scale[i], self.seed[i])
    }

    /// The cabins of a list of large things, which come before its trees.
    pub fn cabins(&self) -> impl Iterator<Item = Thing> {
        self.iter().take_while(|thing| thing.kind == Kind::Cabin)
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = Thing> {
        let places = self.x.iter().zip(&self.y).zip(&self.z);
        let looks = self.kind.iter().zip(&self.scale).zip(&self.seed);
        places.zip(looks).map(|(((&x, &y), &z), ((&(kind, variant), &scale), &seed))| {
            Thing::new(kind, variant, [x, y, z], scale, seed)
        })
    }
}
