//! Animals come and go round the player, a group at a time and only where nobody sees it happen.
//! `habits.rs` says where and when each species is found; `walk.rs` and `fly.rs` move them.

mod fly;
pub mod habits;
mod walk;

use super::player::Player;
use crate::scene::creatures::{Creatures, GROUPS, MEMBERS, SLOTS};
use crate::scene::{instances::Creature, season::Season, sight::Sight};
use crate::shapes::Random;
use crate::world::{CHUNK, World, chunk_of, corner_of, math::hash, stream::chunks::Pool};
use glam::{DVec2, DVec3, Vec3, Vec3Swizzles};
use habits::{HABITS, Habits, Moves, Site, Times};

/// A group comes within, and goes beyond, these multiples of the distance at which it is lost to sight.
const COMES: f64 = 1.25;
const GOES: f64 = 1.5;
/// Places tried for each group when the land is first peopled.
const FIRST_TRIES: usize = 24;

/// All that an animal knows.
pub struct Outside<'a> {
    pub world: &'a World,
    pub chunks: &'a Pool,
    pub times: Times,
    /// The player's feet, the way they face, and whether they are moving fast.
    pub player: DVec3,
    pub ahead: DVec2,
    pub rushing: bool,
}

impl<'a> Outside<'a> {
    pub fn of(world: &'a World, chunks: &'a Pool, player: &Player, times: Times) -> Self {
        Self { world, chunks, times, player: player.feet, ahead: player.heading(), rushing: player.is_rushing() }
    }
}

pub struct Life {
    /// For each group: where it keeps to, the seconds it is yet to be in flight, and those left of a rest.
    home: [DVec3; GROUPS.len()],
    flight: [f32; GROUPS.len()],
    rest: [f32; GROUPS.len()],
    /// For each animal: its place in the group, the seconds until it picks another, and how it is moving.
    stray: [Vec3; SLOTS],
    whim: [f32; SLOTS],
    velocity: [Vec3; SLOTS],
    random: Random,
    /// The group whose turn it is to come or go.
    next: usize,
    /// That in which the land was peopled, if it has been.
    pub season: Option<Season>,
    seconds: f64,
}

impl Default for Life {
    fn default() -> Self {
        Self {
            home: [DVec3::ZERO; _],
            flight: [0.0; _],
            rest: [0.0; _],
            stray: [Vec3::ZERO; _],
            whim: [0.0; _],
            velocity: [Vec3::ZERO; _],
            random: Random::new(0),
            next: 0,
            season: None,
            seconds: 0.0,
        }
    }
}

fn habits(group: usize) -> &'static Habits {
    &HABITS[GROUPS[group] as usize]
}

/// The angle from one turn to another, the short way round.
fn swing(from: f32, to: f32) -> f32 {
    use std::f32::consts::{PI, TAU};
    (to - from + PI).rem_euclid(TAU) - PI
}

/// Moves a value some of the way to another: about two thirds of it in `1 / rate` seconds.
fn ease(value: &mut f32, to: f32, rate: f32, seconds: f32) {
    *value += (to - *value) * (rate * seconds).min(1.0);
}

impl Life {
    /// Fills the land round a player who has just arrived. The same chunk and time get the same animals.
    pub fn people(&mut self, outside: &Outside, creatures: &mut Creatures) {
        let [i, j] = chunk_of(outside.player.x, outside.player.z);
        let random = Random::new(hash(outside.world.spec.seed, i, j));
        *self = Self { random, season: Some(outside.times.season), ..Self::default() };
        creatures.members.fill(0);
        let [x, z] = corner_of([i, j]).map(|edge| edge + CHUNK / 2.0);
        let outside = &Outside { player: DVec3::new(x, outside.player.y, z), ahead: DVec2::X, ..*outside };
        for group in (0..GROUPS.len()).flat_map(|group| [group; FIRST_TRIES]) {
            self.try_to_come(group, outside, None, creatures);
        }
    }

    pub fn advance(&mut self, outside: &Outside, sight: &Sight, creatures: &mut Creatures, seconds: f64) {
        self.seconds += seconds;
        self.next = (self.next + 1) % GROUPS.len();
        self.try_to_go(self.next, outside, sight, creatures);
        self.try_to_come(self.next, outside, Some(sight), creatures);
        for group in 0..GROUPS.len() {
            match &habits(group).moves {
                _ if creatures.members[group] == 0 => {}
                Moves::Walks(gait) => self.walk(group, gait, outside, creatures, seconds as f32),
                Moves::Flies(wings) => self.fly(group, wings, outside, creatures, seconds as f32),
            }
        }
    }

    fn try_to_go(&mut self, group: usize, outside: &Outside, sight: &Sight, creatures: &mut Creatures) {
        let species = GROUPS[group];
        let wanted = (habits(group).hours)(&outside.times);
        let missed = creatures.at[creatures.slots(group)].iter().any(|&at| {
            let near = at.distance(outside.player) < GOES * f64::from(species.sight());
            near && wanted || is_seen(group, at, sight)
        });
        if !missed {
            creatures.members[group] = 0;
        }
    }

    /// Tries one place. With no `sight`, nobody is looking.
    fn try_to_come(&mut self, group: usize, outside: &Outside, sight: Option<&Sight>, creatures: &mut Creatures) {
        let (habits, random) = (habits(group), &mut self.random);
        if creatures.members[group] > 0 || !(habits.hours)(&outside.times) {
            return;
        }
        // Most of those that come during a walk are put ahead of it, where they may be met.
        let angle = if sight.is_some() && random.range(0.0, 1.0) < 0.7 { random.around(0.5) } else { random.angle() };
        let distance = f64::from(GROUPS[group].sight() * random.range(0.14, COMES as f32));
        let spot = outside.player.xz() + DVec2::from_angle(angle.into()).rotate(outside.ahead) * distance;
        let site = Site::at(outside.world, spot);
        let home = DVec3::new(spot.x, site.surface(), spot.y);
        if !(habits.haunts)(&site) || home.distance(outside.player) > COMES * f64::from(GROUPS[group].sight()) {
            return;
        }
        (self.home[group], self.flight[group], self.rest[group]) = (home, 0.0, 0.0);
        let members = usize::from(random.count(habits.members));
        for (n, slot) in (group * MEMBERS..).take(members).enumerate() {
            self.stray[slot] = self.random.vector();
            (self.whim[slot], self.velocity[slot]) = (self.random.range(0.0, 5.0), Vec3::ZERO);
            let mut pose = Creature {
                scale: self.random.range(0.88, 1.08),
                turn: self.random.angle(),
                phase: self.random.angle(),
                coat: if members > 1 { n as f32 / members as f32 } else { self.random.range(0.0, 1.0) },
                ..Creature::default()
            };
            let at = match &habits.moves {
                Moves::Walks(gait) => walk::first_place(gait, outside.world, home, n, &mut pose),
                Moves::Flies(wings) => Some(self.first_place_aloft(group, slot, wings, &mut pose)),
            };
            let Some(at) = at.filter(|&at| sight.is_none_or(|sight| !is_seen(group, at, sight))) else { return };
            (creatures.at[slot], creatures.pose[slot]) = (at, pose);
        }
        creatures.members[group] = members;
    }
}

/// Whether one of a group, or its shadow or reflection, might show.
fn is_seen(group: usize, at: DVec3, sight: &Sight) -> bool {
    let (species, at) = (GROUPS[group], sight.camera.near(at));
    let shows = || sight.shows_and_reflects(species.post(at, 1.0)).contains(&true) || sight.casts(at, 1.0);
    at.distance(sight.camera.eye) < species.sight() && shows()
}
