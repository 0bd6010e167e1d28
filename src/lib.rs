//! An endless procedural forest. This is the small library beside the game: heights, water, trails and
//! placements that are exact, and the same bit for bit on every platform.
//!
//! Lengths are metres, with y up and north along -z. A chunk is a square of 32 m. With
//! `default-features = false`, nothing that needs a window or a speaker is built.
//!
//! ```
//! let world = farwood::World::open("forest", Some(42))?;
//! assert!((world.height(0.0, 0.0)? - -1.574757).abs() < 1e-6);
//!
//! let trees: Vec<_> = world.place(0, 0)?.into_iter().filter(|thing| thing.kind.is_tree()).collect();
//! assert_eq!(trees.len(), 20);
//! for tree in trees {
//!     println!("{} at {}, {}", tree.kind.name(), tree.x, tree.z);
//! }
//! # Ok::<(), farwood::Error>(())
//! ```

// What only the tools use is idle in a browser, which has no files, and without the game.
#![cfg_attr(any(target_arch = "wasm32", not(feature = "game")), allow(dead_code, unused_imports))]

// Imports point one way, in the order that docs/tour.md gives and `tests/structure.rs` checks.
mod error;
mod formats;
mod math;
mod progress;
mod terrain;
mod world;

#[cfg(feature = "game")]
mod draw;
#[cfg(feature = "game")]
mod game;
#[cfg(feature = "game")]
mod platform;
#[cfg(feature = "game")]
mod scene;
#[cfg(feature = "game")]
mod shapes;
#[cfg(feature = "game")]
mod sound;
#[cfg(feature = "game")]
mod tools;

pub use error::Error;
pub use world::probe::Probe;
use world::stream::chunks::Chunk;
pub use world::{Kind, Thing};

/// What `src/main.rs` needs. It is no part of the library's interface.
#[cfg(feature = "game")]
#[doc(hidden)]
pub mod binary {
    #[cfg(not(target_arch = "wasm32"))]
    pub use crate::tools::heap::Counting;
    pub use crate::tools::main;
}

/// The modules, for this crate's own tests and benchmarks. Nothing in here is stable.
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals {
    macro_rules! open {
        ($($name:ident)*) => { $(pub mod $name { pub use crate::$name::*; })* };
    }
    open!(draw error formats game math platform progress scene shapes sound terrain tools world);
}

/// A named place: a row of `farwood landmarks`. Its point is a summit's top, a fall's foot or the middle of a lake's surface.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Landmark {
    /// `summit`, `pass`, `waterfall`, `lake`, `giant_tree`, `hut`, `lookout` or `cave_mouth`.
    pub kind: &'static str,
    /// As the map gives it.
    pub name: String,
    /// Metres east.
    pub x: f64,
    /// Metres up.
    pub y: f64,
    /// Metres south.
    pub z: f64,
}

fn check(points: &[[f64; 2]]) -> Result<(), Error> {
    points.as_flattened().iter().try_for_each(|&v| terrain::check_coordinate(v).map(drop))
}

/// A world and its seed. Coordinates are valid to 10,000 km from the origin, and refused beyond.
pub struct World(world::World);

impl World {
    /// Opens a built-in world by name, or a world file or heightmap by path. `seed` overrides the world's own.
    pub fn open(name: &str, seed: Option<u32>) -> Result<Self, Error> {
        world::World::open(name, seed).map(Self)
    }

    /// The height of the ground at a point.
    pub fn height(&self, x: f64, z: f64) -> Result<f64, Error> {
        Ok(self.0.height(terrain::check_coordinate(x)?, terrain::check_coordinate(z)?))
    }

    /// The heights at many `[x, z]` points. They are those of [`World::height`], and come several times faster.
    pub fn heights(&self, points: &[[f64; 2]]) -> Result<Vec<f64>, Error> {
        check(points).map(|()| self.0.heights_of(points))
    }

    /// The ground, water, trail and cover at a point.
    ///
    /// ```
    /// let lake = farwood::World::open("wilds", None)?.probe(24497.0, 35335.0)?;
    /// assert!(lake.water.is_some_and(|level| level > lake.height + 30.0));
    /// assert_eq!((lake.biome.as_str(), lake.forest, lake.flow), ("water", 0.0, None));
    /// # Ok::<(), farwood::Error>(())
    /// ```
    pub fn probe(&self, x: f64, z: f64) -> Result<Probe, Error> {
        Ok(self.probes(&[[x, z]])?.remove(0))
    }

    /// The same at many `[x, z]` points, and several times faster.
    ///
    /// ```
    /// let world = farwood::World::open("forest", None)?;
    /// let row: Vec<_> = (0..500).map(|x| [f64::from(x), 0.0]).collect();
    /// assert!(world.probes(&row)?.iter().any(|probe| probe.forest > 0.9));
    /// assert!(world.probes(&[[f64::NAN, 0.0]]).is_err());
    /// # Ok::<(), farwood::Error>(())
    /// ```
    pub fn probes(&self, points: &[[f64; 2]]) -> Result<Vec<Probe>, Error> {
        check(points).map(|()| world::probe::probes(&self.0, points, terrain::Resolution::Full))
    }

    /// The named places in a square round `[x, z]`, whose side is an `extent` of 1 to 100,000 m.
    ///
    /// ```
    /// let world = farwood::World::open("wilds", None)?;
    /// let near = world.landmarks([23000.0, 34360.0], 100.0)?;
    /// assert!(near.iter().any(|place| place.kind == "hut" && !place.name.is_empty()));
    /// # Ok::<(), farwood::Error>(())
    /// ```
    pub fn landmarks(&self, center: [f64; 2], extent: f64) -> Result<Vec<Landmark>, Error> {
        let found = progress::finish(world::landmark_search::within(&self.0, center, extent), drop)?;
        let row = |terrain::Landmark { kind, name, at, .. }| Landmark {
            kind: kind.key(),
            name: name.to_string(),
            x: at.x,
            y: at.y,
            z: at.z,
        };
        Ok(found.into_iter().map(row).collect())
    }

    /// Everything placed in the chunk whose north-west corner is at 32 times these coordinates.
    pub fn place(&self, chunk_x: i32, chunk_z: i32) -> Result<Vec<Thing>, Error> {
        check(&[terrain::corner_of([chunk_x, chunk_z])])?;
        let mut chunk = Chunk::default();
        chunk.build(&self.0, [chunk_x, chunk_z]);
        Ok(chunk.things().collect())
    }
}
