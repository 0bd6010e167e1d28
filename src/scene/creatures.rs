//! The animals that are about, in groups of one species each. `game/life` moves them, and this lists them.

use super::lists::{Lists, Row};
use super::{cover::Post, daylight::ramp, instances::Creature, sight::Sight};
use glam::{DVec3, Vec3};

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Species {
    Deer,
    Hare,
    Duck,
    Bird,
    Hawk,
    Butterfly,
    Bat,
}

/// Each species' list, the radius of one animal, and the metres at which it has dwindled out of sight.
pub const SPECIES: [(Row, f32, f32); 7] = [
    (Row::Deer, 1.3, 170.0),
    (Row::Hares, 0.5, 65.0),
    (Row::Ducks, 0.4, 90.0),
    (Row::Birds, 0.3, 140.0),
    (Row::Hawks, 0.9, 220.0),
    (Row::Butterflies, 0.1, 22.0),
    (Row::Bats, 0.3, 45.0),
];

pub const GROUPS: [Species; 22] = {
    use Species::*;
    [
        Deer, Deer, Deer, Deer, Hare, Hare, Hare, Duck, Duck, Bird, Bird, Hawk, Butterfly, Butterfly, Butterfly,
        Butterfly, Butterfly, Butterfly, Butterfly, Bat, Bat, Bat,
    ]
};
/// Slots for each group.
pub const MEMBERS: usize = 18;
pub const SLOTS: usize = GROUPS.len() * MEMBERS;

impl Species {
    pub fn sight(self) -> f32 {
        SPECIES[self as usize].2
    }

    /// The space of one that is `at` a place, widened by a `margin`.
    pub fn post(self, at: Vec3, margin: f32) -> Post {
        let radius = SPECIES[self as usize].1 + margin;
        Post { foot: at - Vec3::Y * 0.5 * radius, radius, height: 2.5 * radius }
    }
}

pub struct Creatures {
    pub members: [usize; GROUPS.len()],
    pub at: [DVec3; SLOTS],
    /// All but the `foot`, which depends on the camera.
    pub pose: [Creature; SLOTS],
}

impl Default for Creatures {
    fn default() -> Self {
        Self { members: [0; _], at: [DVec3::ZERO; _], pose: [Creature::default(); _] }
    }
}

impl Creatures {
    pub fn slots(&self, group: usize) -> std::ops::Range<usize> {
        group * MEMBERS..group * MEMBERS + self.members[group]
    }

    /// Where each one of a species is.
    pub fn all(&self, species: Species) -> impl Iterator<Item = DVec3> {
        (0..GROUPS.len())
            .filter(move |&group| GROUPS[group] == species)
            .flat_map(|group| &self.at[self.slots(group)])
            .copied()
    }

    pub fn list(&self, sight: &Sight, lists: &mut Lists) {
        for (species, slot) in
            (0..GROUPS.len()).flat_map(|group| self.slots(group).map(move |slot| (GROUPS[group], slot)))
        {
            let (row, radius, reach) = SPECIES[species as usize];
            let (foot, pose) = (sight.camera.near(self.at[slot]), self.pose[slot]);
            let leap = 0.26 * radius * (pose.effort - 1.0).max(0.0) * ((pose.phase - 0.6).sin() + 0.4).max(0.0);
            let grown = ramp(reach, 0.75 * reach, foot.distance(sight.camera.eye));
            let casts = || matches!(species, Species::Deer | Species::Hare) && sight.casts(foot, 2.0 * radius);
            if grown > 0.0 && (sight.shows_and_reflects(species.post(foot, 0.0)).contains(&true) || casts()) {
                lists.add(row.list(), Creature { foot: foot + Vec3::Y * leap, scale: pose.scale * grown, ..pose });
            }
        }
    }
}
