//! What is built or grown beside a trail, as the variants of `Kind::Wayside`. A model faces +z.
//! `place/finds.rs` puts them down, and `shapes/waysides.rs` gives them meshes.

use super::kind::Kind;
use super::place::things::Thing;
use glam::DVec2;

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Wayside {
    Bench,
    Trough,
    Shrine,
    Shelter,
    Jetty,
    Woodpile,
    Anthill,
    Haystack,
    Wall,
    Fence,
    Gate,
    Boardwalk,
}

use Wayside::*;

/// In metres: a bench's seat, and a jetty's deck over the water.
pub const SEAT: f64 = 0.46;
pub const DECK: f64 = 0.5;
/// Metres that posts and foundations go under a model's foot.
pub const FOOTING: f64 = 0.9;

impl Wayside {
    pub const ALL: [Self; 12] =
        [Bench, Trough, Shrine, Shelter, Jetty, Woodpile, Anthill, Haystack, Wall, Fence, Gate, Boardwalk];

    pub fn of(thing: &Thing) -> Option<Self> {
        (thing.kind == Kind::Wayside).then(|| Self::ALL[usize::from(thing.variant)])
    }

    /// Whether it is built level. The rest lie with the slope.
    pub fn is_level(self) -> bool {
        matches!(self, Bench | Trough | Shrine | Shelter | Jetty)
    }

    /// What is solid of it, as capsules: the x and z of each end, the radius and the top, in metres.
    #[rustfmt::skip]
    fn plan(self) -> &'static [[f64; 6]] {
        match self {
            Bench => &[[-0.6, 0.0, 0.6, 0.0, 0.24, SEAT], [-0.75, -0.28, 0.75, -0.28, 0.03, 1.2]],
            Trough => &[[-0.8, 0.0, 0.8, 0.0, 0.32, 0.55], [-1.15, 0.0, -1.15, 0.0, 0.13, 1.4]],
            Shrine => &[[0.0, 0.0, 0.0, 0.0, 0.25, 2.4]],
            Shelter => &[[-1.8, -1.3, -1.8, 1.3, 0.1, 3.0], [1.8, -1.3, 1.8, 1.3, 0.1, 3.0]],
            Jetty => &[[0.0, -4.0, 0.0, 3.9, 0.7, DECK]],
            Woodpile => &[[-0.8, 0.0, 0.8, 0.0, 0.4, 1.35]],
            Anthill => &[[0.0, 0.0, 0.0, 0.0, 0.55, 1.2]],
            Haystack => &[[0.0, 0.0, 0.0, 0.0, 1.05, 2.6]],
            Wall => &[[-0.9, 0.0, 0.9, 0.0, 0.28, 1.3]],
            Fence => &[[-1.3, 0.0, 1.3, 0.0, 0.06, 1.2]],
            Gate => &[[-1.25, 0.0, -1.25, 0.0, 0.09, 1.5], [1.25, 0.0, 1.7, 2.0, 0.09, 1.5]],
            Boardwalk => &[],
        }
    }

    /// The same in the world, if a thing is one of these: the ends, the radius and the top.
    pub fn capsules(thing: Thing) -> impl Iterator<Item = ([DVec2; 2], f64, f64)> {
        let placed = move |&[x, z, to_x, to_z, radius, top]: &[f64; 6]| {
            ([[x, z], [to_x, to_z]].map(|end| thing.to_world(end)), radius, thing.y + top)
        };
        Self::of(&thing).map_or(&[][..], Self::plan).iter().map(placed)
    }
}
