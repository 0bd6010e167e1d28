//! Placed things: one at a time as a `Thing`, and in bulk as struct-of-arrays columns.
//!
//! `Things` is a growing list, which placement fills. A `ThingPool` holds many such lists in one set of columns, with a
//! fixed range for each slot, and lends each out as a `ThingSlice`.

use crate::math::direction;
use crate::world::kind::Kind;
use glam::{DVec2, DVec3};
use std::ops::Range;

/// One tree, plant, rock, cabin or orb.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Thing {
    /// What it is.
    pub kind: Kind,
    /// Which model or colour of its kind. Each [`Kind`] says what this and `scale` mean.
    pub variant: u8,
    /// Metres east.
    pub x: f64,
    /// Metres up, at its foot.
    pub y: f64,
    /// Metres south.
    pub z: f64,
    /// Its size.
    pub scale: f64,
    /// Random bits that decide its looks. The low 16 are its rotation about the vertical.
    pub(crate) seed: u32,
}

impl Thing {
    pub(crate) fn new(kind: Kind, variant: u8, [x, y, z]: [f64; 3], scale: f64, seed: u32) -> Self {
        Self { kind, variant, x, y, z, scale, seed }
    }

    #[inline]
    pub(crate) fn foot(&self) -> DVec3 {
        DVec3::new(self.x, self.y, self.z)
    }

    /// In radians about Y, from 0 to 2π. A model's +z, where a cabin has its door, points along `(sin, cos)` of it.
    ///
    /// ```
    /// let things = farwood::World::open("forest", Some(42))?.place(1, 1)?;
    /// let cabin = things.iter().find(|thing| thing.kind == farwood::Kind::Cabin).expect("this chunk has one");
    /// let (east, south) = cabin.rotation().sin_cos();
    /// println!("the door is towards {}, {}", cabin.x + east, cabin.z + south);
    /// # Ok::<(), farwood::Error>(())
    /// ```
    #[inline]
    pub fn rotation(&self) -> f64 {
        f64::from(self.seed & 0xFFFF) * (std::f64::consts::TAU / 65536.0)
    }

    /// From the x and z of its model at scale 1, to those of the world.
    pub(crate) fn to_world(self, at: [f64; 2]) -> DVec2 {
        DVec2::new(self.x, self.z) + DVec2::from(direction(-self.rotation())).rotate(at.into())
    }

    pub(crate) fn rotated(self, angle: f64) -> Self {
        let steps = (angle * (65536.0 / std::f64::consts::TAU)).round() as i32;
        Self { seed: self.seed & !0xFFFF | steps as u32 & 0xFFFF, ..self }
    }

    /// Two random numbers in [0, 1], to vary its looks with.
    pub(crate) fn variation(&self) -> [f32; 2] {
        [f32::from((self.seed >> 16) as u8) * (1.0 / 255.0), f32::from((self.seed >> 24) as u8) * (1.0 / 255.0)]
    }
}

/// Declares the two sorts of list, which have a column for each field of `Thing`.
macro_rules! columns {
    ($($name:ident: $type:ty = $filler:expr),*) => {
        #[derive(Default)]
        pub struct Things { $($name: Vec<$type>,)* }

        /// The same range of each column.
        #[derive(Clone, Copy, Default)]
        pub struct ThingSlice<'a> { $(pub $name: &'a [$type],)* }

        impl Things {
            pub fn with_capacity(capacity: usize) -> Self {
                Self { $($name: Vec::with_capacity(capacity),)* }
            }

            /// Columns of `len` placeholders.
            fn filled(len: usize) -> Self {
                Self { $($name: vec![$filler; len],)* }
            }

            pub fn clear(&mut self) {
                $(self.$name.clear();)*
            }

            #[inline]
            pub fn push(&mut self, thing: Thing) {
                $(self.$name.push(thing.$name);)*
            }

            #[inline]
            fn slice(&self, range: Range<usize>) -> ThingSlice<'_> {
                ThingSlice { $($name: &self.$name[range.clone()],)* }
            }

            /// It does not keep their order.
            pub fn remove_where(&mut self, is_unwanted: impl Fn(Thing) -> bool) {
                for i in (0..self.x.len()).rev() {
                    if is_unwanted(self.as_slice().get(i)) {
                        $(self.$name.swap_remove(i);)*
                    }
                }
            }

            fn overwrite(&mut self, first: usize, things: ThingSlice) {
                $(self.$name[first..][..things.count()].copy_from_slice(things.$name);)*
            }
        }
    };
}
columns!(x: f64 = 0.0, y: f64 = 0.0, z: f64 = 0.0, scale: f64 = 0.0, seed: u32 = 0, kind: Kind = Kind::Pine, variant: u8 = 0);

impl Things {
    pub fn as_slice(&self) -> ThingSlice<'_> {
        self.slice(0..self.x.len())
    }

    pub fn iter(&self) -> impl Iterator<Item = Thing> {
        self.as_slice().iter()
    }
}

impl<'a> ThingSlice<'a> {
    pub fn count(&self) -> usize {
        self.x.len()
    }

    #[inline]
    pub fn get(&self, i: usize) -> Thing {
        Thing::new(self.kind[i], self.variant[i], [self.x[i], self.y[i], self.z[i]], self.scale[i], self.seed[i])
    }

    /// The columns are zipped, not indexed, so that a loop over them has no bounds checks.
    #[inline]
    pub fn iter(self) -> impl ExactSizeIterator<Item = Thing> + use<'a> {
        let positions = self.x.iter().zip(self.y).zip(self.z);
        let looks = self.kind.iter().zip(self.variant).zip(self.scale).zip(self.seed);
        positions.zip(looks).map(|(((&x, &y), &z), (((&kind, &variant), &scale), &seed))| {
            Thing::new(kind, variant, [x, y, z], scale, seed)
        })
    }

    /// The cabins of a list of large things, in which they come before the trees.
    pub fn cabins(self) -> impl Iterator<Item = Thing> + use<'a> {
        self.iter().take_while(|thing| thing.kind == Kind::Cabin)
    }
}

/// A list of things for each slot of a pool, all in one set of columns. Slot `n` has the range from `n * stride`.
#[derive(Default)]
pub struct ThingPool {
    columns: Things,
    stride: usize,
    lens: Vec<usize>,
}

impl ThingPool {
    pub fn new(slots: usize, stride: usize) -> Self {
        Self { columns: Things::filled(slots * stride), stride, lens: vec![0; slots] }
    }

    #[inline]
    pub fn get(&self, slot: usize) -> ThingSlice<'_> {
        self.get_from(slot, 0)
    }

    #[inline]
    pub fn is_empty(&self, slot: usize) -> bool {
        self.lens[slot] == 0
    }

    /// A slot's things from the `first` on.
    #[inline]
    pub fn get_from(&self, slot: usize, first: usize) -> ThingSlice<'_> {
        let start = slot * self.stride;
        self.columns.slice(start + first..start + self.lens[slot])
    }

    /// Copies a list into a slot. One that is longer than the stride has the whole pool widened first.
    pub fn set(&mut self, slot: usize, things: ThingSlice) {
        if things.count() > self.stride {
            let mut wider = Self::new(self.lens.len(), things.count() * 5 / 4);
            for slot in 0..self.lens.len() {
                wider.set(slot, self.get(slot));
            }
            *self = wider;
        }
        self.columns.overwrite(slot * self.stride, things);
        self.lens[slot] = things.count();
    }
}

/// The limit keeps a save within the size that can be read back.
pub const MAX_COLLECTED: usize = 15_000;

/// A set of placed things, such as the orbs that have been gathered. It is a sorted list of positions in whole metres,
/// allocated once.
pub struct Collected(Vec<[i32; 2]>);

fn key(thing: &Thing) -> [i32; 2] {
    [thing.x.floor() as i32, thing.z.floor() as i32]
}

impl Collected {
    pub fn of(keys: &[[i32; 2]]) -> Self {
        // There is room for days of finds, so that no frame allocates for one.
        let mut set = Self(Vec::with_capacity(keys.len() + 2048));
        keys.iter().for_each(|&key| set.insert(key));
        set
    }

    pub fn keys(&self) -> &[[i32; 2]] {
        &self.0
    }

    pub fn holds(&self, thing: &Thing) -> bool {
        self.contains(key(thing))
    }

    pub fn contains(&self, key: [i32; 2]) -> bool {
        self.0.binary_search(&key).is_ok()
    }

    pub fn add(&mut self, thing: &Thing) {
        self.insert(key(thing));
    }

    pub fn insert(&mut self, key: [i32; 2]) {
        if let Err(place) = self.0.binary_search(&key)
            && self.0.len() < MAX_COLLECTED
        {
            self.0.insert(place, key);
        }
    }
}
