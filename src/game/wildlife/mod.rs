//! Wildlife spawns and despawns round the player, a group at a time and only where nobody sees it happen. `habits.rs`
//! says where and when each species is found; `walk.rs` and `fly.rs` move them.

mod fly;
pub mod habits;
mod walk;

use super::player::Player;
use crate::math::hash;
use crate::scene::animals::{Animals, GROUPS, MEMBERS, SLOTS};
use crate::scene::culling::Culler;
use crate::scene::instances::AnimalInstance;
use crate::scene::season::Season;
use crate::shapes::Random;
use crate::terrain::{CHUNK, chunk_of, corner_of};
use crate::world::World;
use crate::world::stream::chunks::ChunkPool;
use glam::{DVec2, DVec3, Vec3, Vec3Swizzles};
use habits::{Conditions, HABITS, Habits, Moves, SpawnSite};

/// A group spawns within, and despawns beyond, these multiples of its draw distance.
const SPAWN_DISTANCE: f64 = 1.25;
const DESPAWN_DISTANCE: f64 = 1.5;
/// Places tried for each group when the land is first populated.
const FIRST_TRIES: usize = 24;

/// All that an animal knows.
pub struct Environment<'a> {
    pub world: &'a World,
    pub chunks: &'a ChunkPool,
    pub conditions: Conditions,
    /// The player's feet, the way they face, and whether they are moving fast.
    pub player: DVec3,
    pub ahead: DVec2,
    pub rushing: bool,
}

impl<'a> Environment<'a> {
    pub fn of(world: &'a World, chunks: &'a ChunkPool, player: &Player, conditions: Conditions) -> Self {
        Self { world, chunks, conditions, player: player.feet, ahead: player.heading(), rushing: player.is_rushing() }
    }
}

pub struct Wildlife {
    /// For each group: where it keeps to, the seconds it is yet to be in flight, and those left of a rest.
    home: [DVec3; GROUPS.len()],
    flight: [f32; GROUPS.len()],
    rest: [f32; GROUPS.len()],
    /// For each animal: its place in the group, the seconds until it picks another, and how it is moving.
    offset: [Vec3; SLOTS],
    until_change: [f32; SLOTS],
    velocity: [Vec3; SLOTS],
    random: Random,
    /// The group whose turn it is to spawn or despawn.
    next: usize,
    /// The season in which the land was populated, if it has been.
    pub season: Option<Season>,
    seconds: f64,
}

impl Default for Wildlife {
    fn default() -> Self {
        Self {
            home: [DVec3::ZERO; _],
            flight: [0.0; _],
            rest: [0.0; _],
            offset: [Vec3::ZERO; _],
            until_change: [0.0; _],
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

/// The angle from one rotation to another, the short way round, in radians.
fn swing(from: f32, to: f32) -> f32 {
    use std::f32::consts::{PI, TAU};
    (to - from + PI).rem_euclid(TAU) - PI
}

/// Moves a value some of the way to another: about two thirds of it in `1 / rate` seconds.
fn ease(value: &mut f32, to: f32, rate: f32, seconds: f32) {
    *value += (to - *value) * (rate * seconds).min(1.0);
}

impl Wildlife {
    /// Fills the land round a player who has just arrived. The same chunk and time get the same animals.
    pub fn populate(&mut self, environment: &Environment, animals: &mut Animals) {
        let [i, j] = chunk_of(environment.player.x, environment.player.z);
        let random = Random::new(hash(environment.world.spec.seed, i, j));
        *self = Self { random, season: Some(environment.conditions.season), ..Self::default() };
        animals.members.fill(0);
        let [x, z] = corner_of([i, j]).map(|edge| edge + CHUNK / 2.0);
        let environment =
            &Environment { player: DVec3::new(x, environment.player.y, z), ahead: DVec2::X, ..*environment };
        for group in (0..GROUPS.len()).flat_map(|group| [group; FIRST_TRIES]) {
            self.try_spawn(group, environment, None, animals);
        }
    }

    pub fn advance(&mut self, environment: &Environment, culler: &Culler, animals: &mut Animals, seconds: f64) {
        self.seconds += seconds;
        self.next = (self.next + 1) % GROUPS.len();
        self.try_despawn(self.next, environment, culler, animals);
        self.try_spawn(self.next, environment, Some(culler), animals);
        for group in 0..GROUPS.len() {
            match &habits(group).moves {
                _ if animals.members[group] == 0 => {}
                Moves::Walks(gait) => self.walk(group, gait, environment, animals, seconds as f32),
                Moves::Flies(wings) => self.fly(group, wings, environment, animals, seconds as f32),
            }
        }
    }

    fn try_despawn(&mut self, group: usize, environment: &Environment, culler: &Culler, animals: &mut Animals) {
        let species = GROUPS[group];
        let wanted = (habits(group).hours)(&environment.conditions);
        let missed = animals.at[animals.slots(group)].iter().any(|&at| {
            let near = at.distance(environment.player) < DESPAWN_DISTANCE * f64::from(species.draw_distance());
            near && wanted || is_seen(group, at, culler)
        });
        if !missed {
            animals.members[group] = 0;
        }
    }

    /// Tries one place. With no `culler`, nobody is looking.
    fn try_spawn(&mut self, group: usize, environment: &Environment, culler: Option<&Culler>, animals: &mut Animals) {
        let habits = habits(group);
        let random = &mut self.random;
        if animals.members[group] > 0 || !(habits.hours)(&environment.conditions) {
            return;
        }
        // Most of those that spawn during a walk are put ahead of it, where they may be met.
        let angle = if culler.is_some() && random.range(0.0, 1.0) < 0.7 { random.around(0.5) } else { random.angle() };
        let distance = f64::from(GROUPS[group].draw_distance() * random.range(0.14, SPAWN_DISTANCE as f32));
        let spot = environment.player.xz() + DVec2::from_angle(angle.into()).rotate(environment.ahead) * distance;
        let site = SpawnSite::at(environment.world, spot);
        let home = DVec3::new(spot.x, site.surface(), spot.y);
        if !(habits.haunts)(&site)
            || home.distance(environment.player) > SPAWN_DISTANCE * f64::from(GROUPS[group].draw_distance())
        {
            return;
        }
        self.home[group] = home;
        self.flight[group] = 0.0;
        self.rest[group] = 0.0;
        let members = usize::from(random.count(habits.members));
        for (n, slot) in (group * MEMBERS..).take(members).enumerate() {
            self.offset[slot] = self.random.vector();
            self.until_change[slot] = self.random.range(0.0, 5.0);
            self.velocity[slot] = Vec3::ZERO;
            let mut pose = AnimalInstance {
                scale: self.random.range(0.88, 1.08),
                rotation: self.random.angle(),
                phase: self.random.angle(),
                coat: if members > 1 { n as f32 / members as f32 } else { self.random.range(0.0, 1.0) },
                ..AnimalInstance::default()
            };
            let at = match &habits.moves {
                Moves::Walks(gait) => walk::first_place(gait, environment.world, home, n, &mut pose),
                Moves::Flies(wings) => Some(self.first_place_aloft(group, slot, wings, &mut pose)),
            };
            let Some(at) = at.filter(|&at| culler.is_none_or(|culler| !is_seen(group, at, culler))) else { return };
            animals.at[slot] = at;
            animals.pose[slot] = pose;
        }
        animals.members[group] = members;
    }
}

/// Whether one of a group, or its shadow or reflection, might show.
fn is_seen(group: usize, at: DVec3, culler: &Culler) -> bool {
    let species = GROUPS[group];
    let at = culler.camera.near(at);
    let shows = || culler.visibility(species.cylinder(at, 1.0)).any() || culler.casts_visible_shadow(at, 1.0);
    at.distance(culler.camera.eye) < species.draw_distance() && shows()
}
