//! The kinds of placed thing.
//!
//! To add one, put it at the end of the list. A tree then needs a row in `species.rs`. The compiler asks for the rows
//! of anything else: where it grows (`place/habitats.rs`) and how it is drawn (`scene/appearance.rs`).

macro_rules! kinds {
    ($($kind:ident $name:literal $about:literal)*) => {
        /// What a placed thing is, and what its [`variant`](crate::Thing::variant) and [`scale`](crate::Thing::scale) mean.
        ///
        /// # Trees
        /// The variant is 0, or 1 on a sky island. In a mixed forest, as in the wilds, it is 0 for one grown in the open, 2 in
        /// a close stand, 3 young, 4 a snag and 5 windswept.
        ///
        /// # Waysides
        /// From 0: bench, trough, shrine, shelter, jetty, woodpile, anthill, haystack, wall, fence, gate and boardwalk. A
        /// jetty's `y` is the water's surface.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Kind { $(#[doc = $about] $kind,)* }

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
    Pine "pine" "A tree, about 2.4 m tall times its scale. Its variant is a [tree's](Kind#trees)."
    Oak "oak" "A tree, about 2.4 m tall times its scale. Its variant is a [tree's](Kind#trees)."
    Birch "birch" "A tree, about 2.4 m tall times its scale. Its variant is a [tree's](Kind#trees)."
    Grass "grass" "A tuft. The variant is 1 on a sky island, and the scale multiplies the model."
    Fern "fern" "The variant is its model, 0 to 2, which the scale multiplies."
    Flower "flower" "The variant is 6 × shape (0 to 2) + colour (0 to 5). The scale multiplies the model."
    Rock "rock" "Variants 0 to 2 have a radius of 0.12, 0.25 and 0.5 m, times the scale."
    Log "log" "The variant is 0, and the scale is its length in metres."
    Stump "stump" "The variant is 0, and the scale is its radius in metres."
    Cabin "cabin" "The variant is 0, and the scale is 1."
    Orb "orb" "A light to gather. The variant is 0, and the scale is 1."
    Toadstool "toadstool" "The variant is its colour, 0 to 2. The scale multiplies the model."
    Sapling "sapling" "The variant is 0, and the scale multiplies the model."
    Shrub "shrub" "The variant is 0, and the scale multiplies the model."
    Leaves "leaves" "The variant is 0, and the scale multiplies the model."
    SeedHeads "seed_heads" "The variant is 0, and the scale multiplies the model."
    Drift "drift" "The variant is 0, and the scale multiplies the model."
    Reed "reed" "The variant is 0, and the scale multiplies the model."
    Pebbles "pebbles" "It is only drawn, and never placed by the library."
    Lily "lily" "It is only drawn, and never placed by the library."
    Outcrop "outcrop" "Variant 0 is a ledge, and 1 a bedded boulder. The scale is about its radius in metres."
    Scree "scree" "The variant is 0, and the scale multiplies the model."
    Cushion "cushion" "The variant is 0, and the scale multiplies the model."
    Cactus "cactus" "The variant is its model, 0 or 1. It is 2 m tall times its scale."
    Scrub "scrub" "The variant is 0, and the scale multiplies the model."
    Heather "heather" "The variant is 0, and the scale multiplies the model."
    Lichen "lichen" "The variant is 0, and the scale multiplies the model."
    TallGrass "tall_grass" "The variant is 0, and the scale multiplies the model."
    Spruce "spruce" "A tree, about 2.4 m tall times its scale. Its variant is a [tree's](Kind#trees)."
    Larch "larch" "A tree, about 2.4 m tall times its scale. Its variant is a [tree's](Kind#trees)."
    Beech "beech" "A tree, about 2.4 m tall times its scale. Its variant is a [tree's](Kind#trees)."
    Bilberry "bilberry" "The variant is 0, and the scale multiplies the model."
    FallenTrunk "fallen_trunk" "The variant is 0, and the scale is its length in metres."
    RiverStone "river_stone" "The variant is 1 in still water, the scale its radius, and `y` the water's."
    Ramsons "ramsons" "The variant is 0, and the scale multiplies the model."
    Sedge "sedge" "The variant is 0, and the scale multiplies the model."
    Sticks "sticks" "The variant is 0, and the scale multiplies the model."
    Talus "talus" "The variant is 0, and the scale multiplies the model."
    Slab "slab" "It is only drawn, and never placed by the library."
    Roots "roots" "The variant is 0, and the scale multiplies the model."
    Wayside "wayside" "The variant is [what it is](Kind#waysides), and the scale is 1."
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
