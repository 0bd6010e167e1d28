//! The table that branching trees grow from. A new species is a row of `SPECIES`, and its forms are rows of `MODELS`.
//!
//! The parameters are after Weber and Penn's "Creation and Rendering of Realistic Trees" (1995). Lengths are shares
//! of the tree's height, and angles are degrees.

use crate::shapes::mesh::{BARK, BIRCH_BARK};
use crate::shapes::season::{BARE_TWIGS, FRESH, GREEN, Leaves, NEEDLES, leaves};
use crate::world::Kind;
use crate::world::species::{Form, HEIGHT};
use std::sync::LazyLock;

#[derive(Clone, Copy)]
pub struct TreeSpecies {
    pub kind: Kind,
    /// Where the leader ends, and how far it wanders from side to side.
    pub leader: f32,
    pub wander: f32,
    /// Where the living crown begins, and its radius: in a close stand, and in the open.
    pub crown_base: [f32; 2],
    pub crown_radius: [f32; 2],
    /// How far up the crown it is widest, and how full it is above that: 1 is a cone, and 0.5 a dome.
    pub widest: f32,
    pub fullness: f32,
    /// Limbs in all, and to a whorl. With one to a whorl, they spiral by the golden angle.
    pub limbs: usize,
    pub whorl: usize,
    /// From the vertical, at the foot of the crown and at its top.
    pub angles: [f32; 2],
    /// How much a limb droops along its middle, rises at its tip, and is crooked.
    pub sag: f32,
    pub tip_rise: f32,
    pub crook: f32,
    /// Branches on the longest limb. With none, the sprays grow straight from the limbs.
    pub branches: usize,
    /// A spray's length, and the sprays in each such length of a stem.
    pub spray: f32,
    pub density: f32,
    /// How far sprays roll from lying flat, and the share that hang down.
    pub roll: f32,
    pub hanging: f32,
    /// The share of the bare trunk's limbs that stay on it, dead.
    pub dead_limbs: f32,
    pub evergreen: bool,
    /// The linear colour of its leaves, their tints in each season, and how they grow on a spray.
    pub leaf: [f32; 3],
    pub tints: [Leaves; 4],
    pub twig: Twig,
    /// At the foot and in the crown.
    pub bark: [[f32; 3]; 2],
    /// A layer of the surfaces texture, plus up to 0.5 to make it smoother.
    pub bark_layer: f32,
}

/// Lengths are texels, and angles radians.
#[derive(Clone, Copy)]
pub struct Twig {
    /// Side twigs on the main one and on each of those, and the angle at which they leave.
    pub forks: [usize; 2],
    pub angle: f32,
    /// The main twig's half width.
    pub thickness: f32,
    /// A leaf's length and half width, the space between leaves, and the most that one turns from its twig.
    pub leaf: [f32; 2],
    pub spacing: f32,
    pub splay: f32,
    /// The share of each twig that is bare.
    pub bare: f32,
}

const SPRUCE: TreeSpecies = TreeSpecies {
    kind: Kind::Spruce,
    leader: 0.985,
    wander: 0.002,
    crown_base: [0.3, 0.06],
    crown_radius: [0.135, 0.2],
    widest: 0.1,
    fullness: 1.05,
    limbs: 130,
    whorl: 5,
    angles: [106.0, 52.0],
    sag: 0.42,
    tip_rise: 0.75,
    crook: 0.05,
    branches: 0,
    spray: 0.052,
    density: 4.6,
    roll: 28.0,
    hanging: 0.36,
    dead_limbs: 0.7,
    evergreen: true,
    leaf: [0.05, 0.115, 0.048],
    tints: [NEEDLES; 4],
    twig: Twig { forks: [12, 3], angle: 0.72, thickness: 1.6, leaf: [8.5, 0.62], spacing: 0.7, splay: 1.1, bare: 0.0 },
    bark: [[0.2, 0.15, 0.115], [0.19, 0.12, 0.085]],
    bark_layer: BARK + 0.1,
};

const BEECH: TreeSpecies = TreeSpecies {
    kind: Kind::Beech,
    leader: 0.86,
    wander: 0.011,
    crown_base: [0.4, 0.16],
    crown_radius: [0.21, 0.36],
    widest: 0.42,
    fullness: 0.5,
    limbs: 24,
    whorl: 1,
    angles: [66.0, 22.0],
    sag: 0.2,
    tip_rise: 0.1,
    crook: 0.13,
    branches: 7,
    spray: 0.058,
    density: 4.4,
    roll: 38.0,
    hanging: 0.1,
    dead_limbs: 0.0,
    evergreen: false,
    leaf: [0.1, 0.205, 0.036],
    tints: [FRESH, GREEN, leaves([3.5, 0.42, 0.55], [5.0, 1.0, 0.7]).or(0.85, [3.2, 1.4, 0.9]), BARE_TWIGS],
    twig: Twig { forks: [8, 2], angle: 0.85, thickness: 1.5, leaf: [18.0, 5.8], spacing: 7.0, splay: 1.2, bare: 0.12 },
    bark: [[0.19, 0.19, 0.16], [0.2, 0.195, 0.18]],
    bark_layer: BARK + 0.27,
};

/// In the order of `TREES`.
pub const SPECIES: [TreeSpecies; 6] = [
    TreeSpecies {
        kind: Kind::Pine,
        leader: 0.94,
        wander: 0.012,
        crown_base: [0.6, 0.36],
        crown_radius: [0.17, 0.26],
        widest: 0.45,
        fullness: 0.6,
        limbs: 30,
        whorl: 3,
        angles: [96.0, 44.0],
        tip_rise: 0.7,
        crook: 0.24,
        branches: 6,
        spray: 0.054,
        density: 7.0,
        roll: 50.0,
        hanging: 0.0,
        dead_limbs: 0.14,
        leaf: [0.07, 0.14, 0.07],
        twig: Twig {
            forks: [8, 3],
            angle: 0.7,
            thickness: 2.0,
            leaf: [21.0, 0.8],
            spacing: 0.42,
            splay: 1.05,
            bare: 0.55,
        },
        bark: [[0.2, 0.145, 0.115], [0.55, 0.23, 0.09]],
        bark_layer: BARK,
        ..SPRUCE
    },
    TreeSpecies {
        kind: Kind::Oak,
        leader: 0.78,
        wander: 0.02,
        crown_base: [0.33, 0.17],
        crown_radius: [0.27, 0.46],
        limbs: 20,
        angles: [80.0, 26.0],
        sag: 0.05,
        tip_rise: 0.3,
        crook: 0.42,
        branches: 9,
        spray: 0.068,
        density: 4.8,
        roll: 65.0,
        dead_limbs: 0.1,
        leaf: [0.085, 0.155, 0.032],
        tints: [
            leaves([1.7, 1.5, 1.0], [2.5, 1.7, 1.0]),
            GREEN,
            leaves([2.2, 0.95, 0.9], [3.9, 0.85, 0.9]),
            BARE_TWIGS,
        ],
        twig: Twig {
            forks: [8, 3],
            angle: 0.8,
            thickness: 1.8,
            leaf: [19.0, 6.0],
            spacing: 4.6,
            splay: 1.7,
            bare: 0.45,
        },
        bark: [[0.17, 0.14, 0.1], [0.15, 0.125, 0.1]],
        bark_layer: BARK,
        ..BEECH
    },
    TreeSpecies {
        kind: Kind::Birch,
        leader: 0.95,
        wander: 0.016,
        crown_base: [0.42, 0.2],
        crown_radius: [0.14, 0.21],
        widest: 0.35,
        fullness: 0.62,
        limbs: 32,
        angles: [46.0, 18.0],
        sag: 0.35,
        tip_rise: -0.7,
        branches: 5,
        density: 5.4,
        roll: 80.0,
        hanging: 0.6,
        leaf: [0.155, 0.26, 0.055],
        tints: [FRESH, GREEN, leaves([2.6, 1.45, 0.7], [3.7, 1.45, 0.6]), BARE_TWIGS],
        twig: Twig {
            forks: [8, 2],
            angle: 0.55,
            thickness: 1.1,
            leaf: [12.0, 4.6],
            spacing: 6.0,
            splay: 1.6,
            bare: 0.15,
        },
        bark: [[0.62, 0.6, 0.55], [0.85, 0.83, 0.77]],
        bark_layer: BIRCH_BARK,
        ..BEECH
    },
    SPRUCE,
    TreeSpecies {
        kind: Kind::Larch,
        wander: 0.005,
        crown_base: [0.36, 0.13],
        crown_radius: [0.15, 0.22],
        widest: 0.18,
        fullness: 0.78,
        limbs: 84,
        whorl: 2,
        angles: [98.0, 62.0],
        sag: 0.55,
        tip_rise: 1.1,
        crook: 0.1,
        density: 3.9,
        hanging: 0.5,
        dead_limbs: 0.3,
        evergreen: false,
        leaf: [0.125, 0.22, 0.065],
        tints: [FRESH, GREEN, leaves([3.9, 1.55, 0.55], [4.7, 1.3, 0.45]), BARE_TWIGS],
        twig: Twig {
            forks: [11, 2],
            angle: 0.7,
            thickness: 1.3,
            leaf: [7.0, 1.2],
            spacing: 1.2,
            splay: 2.6,
            bare: 0.05,
        },
        bark: [[0.24, 0.16, 0.12], [0.22, 0.15, 0.11]],
        bark_layer: BARK,
        ..SPRUCE
    },
    BEECH,
];

/// A giant has the leaves of its species, which are a smaller share of its height, and a few great crooked limbs.
const fn giant(kind: Kind) -> TreeSpecies {
    let young = SPECIES[kind.species()];
    let aged = TreeSpecies { bark_layer: BARK, spray: 0.7 * young.spray, wander: 1.5 * young.wander, ..young };
    if young.branches == 0 {
        return TreeSpecies { crown_base: [0.13; 2], sag: 0.8, tip_rise: 1.3, crook: 0.17, dead_limbs: 1.2, ..aged };
    }
    TreeSpecies {
        leader: 0.56,
        crown_base: [0.135; 2],
        crown_radius: [0.5; 2],
        limbs: 13,
        angles: [80.0, 14.0],
        sag: 0.25,
        tip_rise: 0.5,
        crook: 0.4,
        branches: 21,
        density: 4.2,
        ..aged
    }
}

/// One tree that is grown: a species in a form. Two rows that differ only in `seed` are two variants of it.
#[derive(Clone, Copy)]
pub struct Model {
    pub species: &'static TreeSpecies,
    pub form: Form,
    pub seed: u32,
}

const fn model(kind: Kind, form: Form, seed: u32) -> Model {
    Model { species: &SPECIES[kind.species()], form, seed }
}

/// The first `EVERGREENS` hold snow. A form that a species lacks is drawn with another's.
pub const EVERGREENS: usize = 9;
pub const MODELS: [Model; 25] = [
    model(Kind::Spruce, Form::Close, 1),
    model(Kind::Spruce, Form::Close, 2),
    model(Kind::Spruce, Form::Open, 3),
    model(Kind::Spruce, Form::Young, 4),
    model(Kind::Pine, Form::Close, 5),
    model(Kind::Pine, Form::Open, 6),
    model(Kind::Pine, Form::Young, 7),
    model(Kind::Pine, Form::Windswept, 8),
    Model { species: &giant(Kind::Spruce), form: Form::Giant, seed: 22 },
    model(Kind::Spruce, Form::Snag, 9),
    model(Kind::Larch, Form::Close, 10),
    model(Kind::Larch, Form::Open, 11),
    model(Kind::Larch, Form::Young, 12),
    model(Kind::Beech, Form::Close, 13),
    model(Kind::Beech, Form::Close, 14),
    model(Kind::Beech, Form::Open, 15),
    model(Kind::Beech, Form::Young, 16),
    model(Kind::Oak, Form::Close, 17),
    model(Kind::Oak, Form::Open, 18),
    model(Kind::Birch, Form::Close, 19),
    model(Kind::Birch, Form::Open, 20),
    model(Kind::Birch, Form::Young, 21),
    Model { species: &giant(Kind::Larch), form: Form::Giant, seed: 23 },
    Model { species: &giant(Kind::Beech), form: Form::Giant, seed: 24 },
    Model { species: &giant(Kind::Oak), form: Form::Giant, seed: 25 },
];

/// The index in `MODELS` that draws a tree, and its half width. One bit of its `seed` picks between two variants.
#[inline]
pub fn model_of(kind: Kind, form: Form, seed: u32) -> (usize, f32) {
    // This runs for every tree in view, so the answers are worked out beforehand.
    static BEST: LazyLock<[[Variants; Form::ALL.len()]; SPECIES.len()]> =
        LazyLock::new(|| SPECIES.map(|species| Form::ALL.map(|form| best_models(species.kind, form))));
    BEST[kind.species()][form as usize][(seed >> 5 & 1) as usize]
}

/// The first and the last of the models that fit best, each with its half width.
type Variants = [(usize, f32); 2];

fn best_models(kind: Kind, form: Form) -> Variants {
    // Any species' snag or dwarf will do, and otherwise its own open form.
    let fit = |&n: &usize| match (MODELS[n].species.kind == kind, MODELS[n].form == form) {
        (true, true) => 3,
        (false, true) if form as usize >= Form::Snag as usize => 2,
        (true, false) if MODELS[n].form == Form::Open => 1,
        _ => 0,
    };
    let ends = [(0..MODELS.len()).rev().max_by_key(fit), (0..MODELS.len()).max_by_key(fit)];
    ends.map(Option::unwrap_or_default).map(|n| (n, MODELS[n].half_width()))
}

impl Model {
    /// From 0 for a tree that grew among others to 1 for one with light on every side.
    pub const fn openness(&self) -> f32 {
        match self.form {
            Form::Close | Form::Snag => 0.0,
            Form::Young => 0.75,
            Form::Open | Form::Windswept | Form::Giant => 1.0,
        }
    }

    /// As a share of its height. A young conifer is a broader cone than an old one.
    pub const fn crown_radius(&self) -> f32 {
        let [close, open] = self.species.crown_radius;
        let is_young_conifer = matches!(self.form, Form::Young) && self.species.branches == 0;
        (close + (open - close) * self.openness()) * if is_young_conifer { 1.55 } else { 1.0 }
    }

    /// At scale 1, with its sprays.
    pub const fn half_width(&self) -> f32 {
        let spread = if matches!(self.form, Form::Windswept) { 2.4 } else { 1.0 };
        HEIGHT as f32 * (spread * self.crown_radius() + 0.6 * self.spray())
    }

    /// A spray is about as long on a small tree as on a tall one, and so a greater share of it.
    pub const fn spray(&self) -> f32 {
        match self.form {
            Form::Young => 1.75 * self.species.spray,
            Form::Windswept => 3.0 * self.species.spray,
            _ => self.species.spray,
        }
    }
}
