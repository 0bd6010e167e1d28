//! The kinds of placed thing, from the names in `src/kinds.rs`.

macro_rules! kinds {
    ($($kind:ident $name:literal $row:tt)*) => {
        /// What a placed thing is.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        #[allow(missing_docs)]
        pub enum Kind { $($kind,)* }
        pub const KIND_NAMES: &[&str] = &[$($name,)*];
    };
}
include!("../../kinds.rs");

impl Kind {
    /// The lower-case name, as `farwood place` prints it.
    pub fn name(self) -> &'static str {
        KIND_NAMES[self as usize]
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
