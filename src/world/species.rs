//! Trees: each species, the forms that they grow in, and the two styles of model. `shapes/trees/` gives them meshes.

use super::kind::{KINDS, Kind};
use crate::math::smoothstep;

/// A tree's height in metres at scale 1.
pub const HEIGHT: f64 = 2.4;

pub struct Species {
    pub kind: Kind,
    pub is_conifer: bool,
    /// In metres: its height when grown in a mixed forest, and its radius near the foot at scale 1.
    pub height: f64,
    pub radius: f64,
    /// How well it likes a site.
    pub niche: fn(&Site) -> f64,
}

/// What the land is like at a tree.
pub struct Site {
    /// From 0 at the water to 1 at the treeline.
    pub altitude: f64,
    /// From -1 on a spur to 1 in a hollow, and from -1 facing north to 1 facing south.
    pub damp: f64,
    pub sunny: f64,
    pub by_water: bool,
    /// From 0 inside the wood to 1 at its edge.
    pub edge: f64,
}

#[rustfmt::skip]
pub const TREES: [Species; 6] = [
    // On dry and sunny spurs.
    Species { kind: Kind::Pine, is_conifer: true, height: 26.0, radius: 0.028,
        niche: |site| (0.12 + 2.0 * (-site.damp).max(0.0) + 0.7 * site.sunny.max(0.0)) * smoothstep(-0.3, 0.3, site.altitude) },
    // Low and warm.
    Species { kind: Kind::Oak, is_conifer: false, height: 23.0, radius: 0.044,
        niche: |site| (0.9 + 0.6 * site.sunny + site.edge) * smoothstep(0.52, 0.2, site.altitude) },
    // By water and in gaps.
    Species { kind: Kind::Birch, is_conifer: false, height: 21.0, radius: 0.021,
        niche: |site| (0.1 + 1.2 * site.edge + 5.0 * f64::from(site.by_water)) * smoothstep(1.05, 0.6, site.altitude) },
    // Higher up and in shade.
    Species { kind: Kind::Spruce, is_conifer: true, height: 31.0, radius: 0.028,
        niche: |site| (1.7 - 0.9 * site.sunny + 0.5 * site.damp) * smoothstep(0.1, 0.6, site.altitude - 0.2 * site.sunny) },
    // Highest.
    Species { kind: Kind::Larch, is_conifer: true, height: 28.0, radius: 0.028,
        niche: |site| 3.2 * smoothstep(0.62, 0.92, site.altitude) },
    // Low on deep soil.
    Species { kind: Kind::Beech, is_conifer: false, height: 29.0, radius: 0.031,
        niche: |site| (1.8 + 0.5 * site.damp) * smoothstep(0.72, 0.38, site.altitude) },
];

impl Kind {
    /// Whether this is a tree of any species.
    pub const fn is_tree(self) -> bool {
        self.species() < TREES.len()
    }

    /// Its row of `TREES`, or past the end of that.
    #[inline]
    pub(crate) const fn species(self) -> usize {
        const ROWS: [usize; KINDS] = {
            let mut rows = [TREES.len(); KINDS];
            let mut row = 0;
            while row < TREES.len() {
                rows[TREES[row].kind as usize] = row;
                row += 1;
            }
            rows
        };
        ROWS[self as usize]
    }
}

/// The scale of a tree that is a landmark. No other tree of its kind has just this.
pub const fn giant_scale(kind: Kind) -> f64 {
    1.6 * TREES[kind.species()].height / HEIGHT
}

/// How a tree has grown. Its number is the tree's variant.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    /// With light on every side, and limbs to the ground.
    Open = 0,
    /// Among others: tall, and bare below.
    Close = 2,
    Young,
    /// Dead and standing.
    Snag,
    Windswept,
    /// A landmark, and the oldest thing in sight. Its variant is that of an open tree.
    Giant,
}

impl Form {
    /// By variant. A tree that is `ALOFT` is an open one.
    pub const ALL: [Form; 7] =
        [Form::Open, Form::Open, Form::Close, Form::Young, Form::Snag, Form::Windswept, Form::Giant];

    /// Its trunk's radius, as a multiple of its species'.
    pub const fn stoutness(self) -> f64 {
        match self {
            Form::Open => 1.25,
            Form::Close | Form::Snag => 1.0,
            Form::Young => 0.85,
            Form::Windswept => 2.6,
            Form::Giant => 3.0,
        }
    }
}

/// A style of tree model, as a walker meets it.
pub struct TreeStyle {
    /// Its row of the tables that say how it is drawn.
    pub row: usize,
    /// In metres at scale 1, for a row of `TREES`.
    pub trunk_radius: fn(usize, Form) -> f64,
    /// Metres by which a trunk of some scale may bend aside, within a walker's height.
    pub bend: fn(f64) -> f64,
}

/// Only the first rows of `TREES` have lobed models.
pub const LOBED_RADIUS: [f64; 3] = [0.13, 0.17, 0.07];
pub const LOBED: TreeStyle =
    TreeStyle { row: 0, trunk_radius: |species, _| LOBED_RADIUS[species], bend: |scale| 0.02 * scale };
pub const BRANCHING: TreeStyle =
    TreeStyle { row: 1, trunk_radius: |species, form| 1.1 * TREES[species].radius * form.stoutness(), bend: |_| 0.05 };
