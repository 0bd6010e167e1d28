//! The kinds of placed thing.
//!
//! To add one, put it at the end of `Kind`. The compiler then asks for the rest: its place in `Kind::ALL`, its `name`,
//! where it grows (`habitats.rs`) and how it is drawn (`scene/appearance.rs`).

/// What a placed thing is.
// A kind's number seeds its placement, so the order must never change.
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
    Toadstool,
    Sapling,
    Shrub,
    Leaves,
    SeedHeads,
    Drift,
    Reed,
    Pebbles,
    Lily,
    Outcrop,
    Scree,
    Cushion,
    Cactus,
    Scrub,
    Heather,
    Lichen,
    TallGrass,
    Spruce,
    Larch,
    Beech,
    Bilberry,
    FallenTrunk,
    RiverStone,
    Ramsons,
    Sedge,
    Sticks,
    Talus,
}

/// A list of kinds that does not compile unless it names every one.
macro_rules! every_kind {
    ($($kind:ident),*) => {
        match Kind::Pine {
            $(Kind::$kind)|* => &[$(Kind::$kind),*],
        }
    };
}

pub const KINDS: usize = Kind::ALL.len();

impl Kind {
    pub(crate) const ALL: &[Kind] = every_kind!(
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
        Toadstool,
        Sapling,
        Shrub,
        Leaves,
        SeedHeads,
        Drift,
        Reed,
        Pebbles,
        Lily,
        Outcrop,
        Scree,
        Cushion,
        Cactus,
        Scrub,
        Heather,
        Lichen,
        TallGrass,
        Spruce,
        Larch,
        Beech,
        Bilberry,
        FallenTrunk,
        RiverStone,
        Ramsons,
        Sedge,
        Sticks,
        Talus
    );

    /// The lower-case name, as `farwood place` prints it.
    pub fn name(self) -> &'static str {
        match self {
            Kind::Pine => "pine",
            Kind::Oak => "oak",
            Kind::Birch => "birch",
            Kind::Grass => "grass",
            Kind::Fern => "fern",
            Kind::Flower => "flower",
            Kind::Rock => "rock",
            Kind::Log => "log",
            Kind::Stump => "stump",
            Kind::Cabin => "cabin",
            Kind::Orb => "orb",
            Kind::Toadstool => "toadstool",
            Kind::Sapling => "sapling",
            Kind::Shrub => "shrub",
            Kind::Leaves => "leaves",
            Kind::SeedHeads => "seed_heads",
            Kind::Drift => "drift",
            Kind::Reed => "reed",
            Kind::Pebbles => "pebbles",
            Kind::Lily => "lily",
            Kind::Outcrop => "outcrop",
            Kind::Scree => "scree",
            Kind::Cushion => "cushion",
            Kind::Cactus => "cactus",
            Kind::Scrub => "scrub",
            Kind::Heather => "heather",
            Kind::Lichen => "lichen",
            Kind::TallGrass => "tall_grass",
            Kind::Spruce => "spruce",
            Kind::Larch => "larch",
            Kind::Beech => "beech",
            Kind::Bilberry => "bilberry",
            Kind::FallenTrunk => "fallen_trunk",
            Kind::RiverStone => "river_stone",
            Kind::Ramsons => "ramsons",
            Kind::Sedge => "sedge",
            Kind::Sticks => "sticks",
            Kind::Talus => "talus",
        }
    }

    /// Whether this is a tree of any species.
    pub const fn is_tree(self) -> bool {
        self.species() < TREES.len()
    }

    /// Its place in `TREES`, or past the end of that.
    #[inline]
    pub(crate) const fn species(self) -> usize {
        match self {
            Kind::Pine | Kind::Oak | Kind::Birch => self as usize,
            Kind::Spruce => 3,
            Kind::Larch => 4,
            Kind::Beech => 5,
            _ => TREES.len(),
        }
    }

    pub(crate) fn is_conifer(self) -> bool {
        matches!(self, Kind::Pine | Kind::Spruce | Kind::Larch)
    }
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
}

impl Form {
    /// By variant. A tree that is `ALOFT` is an open one.
    pub const ALL: [Form; 6] = [Form::Open, Form::Open, Form::Close, Form::Young, Form::Snag, Form::Windswept];

    /// Its trunk's radius, as a multiple of its species'.
    pub const fn stoutness(self) -> f64 {
        match self {
            Form::Open => 1.25,
            Form::Close | Form::Snag => 1.0,
            Form::Young => 0.85,
            Form::Windswept => 2.6,
        }
    }
}

pub const TREES: [Kind; 6] = [Kind::Pine, Kind::Oak, Kind::Birch, Kind::Spruce, Kind::Larch, Kind::Beech];
/// In metres at scale 1: a tree's height, and the radius near the foot of each lobed tree and each branching one.
pub const HEIGHT: f64 = 2.4;
pub const LOBED_RADIUS: [f64; 3] = [0.13, 0.17, 0.07];
pub const BRANCHING_RADIUS: [f64; TREES.len()] = [0.028, 0.044, 0.021, 0.028, 0.028, 0.031];
/// The same, of a small, medium and large rock.
pub const ROCK_RADIUS: [f64; 3] = [0.12, 0.25, 0.5];
/// In metres at scale 1, for a ledge and a bedded boulder: the top, and half the length and width of a capsule round
/// it.
pub const OUTCROPS: [[f64; 3]; 2] = [[0.32, 0.75, 0.62], [0.5, 0.1, 0.75]];
/// A river stone's top over the water, likewise. Its radius is its scale.
pub const RIVER_STONE_TOP: f64 = 0.55;
/// The variant of trees and grass that grow on a sky island.
pub const ALOFT: u8 = 1;
/// The variant of a river stone in a lake, which has no wake.
pub const IN_STILL_WATER: u8 = 1;
/// The variant of a cabin that a player raised.
pub const RAISED: u8 = 1;
/// A flower's variant is its shape times this, plus its colour.
pub const FLOWER_COLORS: u8 = 6;
