//! The kinds of placed thing.
//!
//! To add one, put it at the end of the list. A tree then needs a row in `species.rs`. The compiler asks for the rows
//! of anything else: where it grows (`place/habitats.rs`) and how it is drawn (`scene/appearance.rs`).

macro_rules! kinds {
    ($($kind:ident $name:literal)*) => {
        /// What a placed thing is.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        #[allow(missing_docs)]
        pub enum Kind { $($kind,)* }

        impl Kind {
            pub(crate) const ALL: &[Kind] = &[$(Kind::$kind,)*];

            /// The lower-case name, as `farwood place` prints it.
            pub fn name(self) -> &'static str {
                [$($name,)*][self as usize]
            }
        }
    };
}

// A kind's number seeds its placement, so the order must never change.
kinds! {
    Pine "pine"
    Oak "oak"
    Birch "birch"
    Grass "grass"
    Fern "fern"
    Flower "flower"
    Rock "rock"
    Log "log"
    Stump "stump"
    Cabin "cabin"
    Orb "orb"
    Toadstool "toadstool"
    Sapling "sapling"
    Shrub "shrub"
    Leaves "leaves"
    SeedHeads "seed_heads"
    Drift "drift"
    Reed "reed"
    Pebbles "pebbles"
    Lily "lily"
    Outcrop "outcrop"
    Scree "scree"
    Cushion "cushion"
    Cactus "cactus"
    Scrub "scrub"
    Heather "heather"
    Lichen "lichen"
    TallGrass "tall_grass"
    Spruce "spruce"
    Larch "larch"
    Beech "beech"
    Bilberry "bilberry"
    FallenTrunk "fallen_trunk"
    RiverStone "river_stone"
    Ramsons "ramsons"
    Sedge "sedge"
    Sticks "sticks"
    Talus "talus"
    Slab "slab"
    Roots "roots"
    Wayside "wayside"
}

pub const KINDS: usize = Kind::ALL.len();

/// In metres at scale 1: the radius of a small, medium and large rock.
pub const ROCK_RADIUS: [f64; 3] = [0.12, 0.25, 0.5];
/// In metres at scale 1, for a ledge and a bedded boulder: the top, and half the length and width of a capsule round
/// it.
pub const OUTCROPS: [[f64; 3]; 2] = [[0.5, 0.75, 0.62], [0.5, 0.1, 0.75]];
/// How far a ledge reaches below its foot, likewise.
pub const LEDGE_DEPTH: f64 = 1.6;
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
