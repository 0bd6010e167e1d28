//! Wildlife spawns and despawns round the player, a group at a time and only where nobody can see it happen.
//! `habits.rs` says where and when each species is found, and `steering.rs` moves them.

pub mod habits;
pub mod steering;

use crate::math::hash;
use crate::scene::Animal;
use crate::scene::lists::AnimalInstance;
use crate::shapes::Random;
use crate::shapes::animals::ANIMALS;
use crate::shapes::season::Season;
use crate::terrain::{CHUNK, chunk_of, corner_of};
use glam::{DVec2, DVec3, Vec3, Vec3Swizzles};
use habits::{HABITS, Moves, SpawnSite};
use steering::{Environment, Group};

/// A group spawns within, and despawns beyond, these multiples of its draw distance.
const SPAWN_DISTANCE: f32 = 1.25;
const DESPAWN_DISTANCE: f64 = 1.5;
/// Places tried for each group when the land is first populated.
const FIRST_TRIES: usize = 24;
/// An animal this many metres behind the player may still throw its shadow into view.
const BEHIND: f64 = 8.0;

pub struct Wildlife {
    pub groups: Vec<Group>,
    random: Random,
    /// The group whose turn it is to spawn or despawn.
    next: usize,
    /// The season in which the land was populated, if it has been, and the seconds since.
    pub season: Option<Season>,
    seconds: f64,
}

impl Default for Wildlife {
    fn default() -> Self {
        let species = HABITS.iter().enumerate().flat_map(|(row, habits)| std::iter::repeat_n(row, habits.groups));
        let groups = species.zip(0..).map(|(species, n)| Group { species, phase: n.into(), ..Group::default() });
        Self { groups: groups.collect(), random: Random::new(0), next: 0, season: None, seconds: 0.0 }
    }
}

impl Wildlife {
    pub fn animals(&self) -> impl Iterator<Item = Animal> {
        self.groups.iter().flat_map(|group| (0..group.members).map(|n| (group.species, group.at[n], group.pose[n])))
    }

    /// Fills the land round a player who has just arrived. The same chunk and time get the same animals.
    pub fn populate(&mut self, environment: &Environment) {
        let [i, j] = chunk_of(environment.player.x, environment.player.z);
        self.random = Random::new(hash(environment.world.spec.seed, i, j));
        self.season = Some(environment.conditions.season);
        self.seconds = 0.0;
        let [x, z] = corner_of([i, j]).map(|edge| edge + CHUNK / 2.0);
        let environment =
            &Environment { player: DVec3::new(x, environment.player.y, z), ahead: DVec2::X, ..*environment };
        for group in 0..self.groups.len() {
            self.groups[group].members = 0;
            (0..FIRST_TRIES).for_each(|_| self.try_spawn(group, environment, false));
        }
    }

    pub fn advance(&mut self, environment: &Environment, seconds: f64) {
        self.seconds += seconds;
        self.next = (self.next + 1) % self.groups.len();
        try_despawn(&mut self.groups[self.next], environment);
        self.try_spawn(self.next, environment, true);
        for group in self.groups.iter_mut().filter(|group| group.members > 0) {
            match &HABITS[group.species].moves {
                Moves::Walks(gait) => group.walk(gait, environment, &mut self.random, seconds as f32),
                Moves::Flies(wings) => group.fly(wings, environment, &mut self.random, self.seconds, seconds as f32),
                Moves::Climbs => group.climb(environment, &mut self.random, seconds as f32),
            }
        }
    }

    /// Tries one place.
    fn try_spawn(&mut self, group: usize, environment: &Environment, is_watched: bool) {
        let group = &mut self.groups[group];
        let habits = &HABITS[group.species];
        let draw_distance = ANIMALS[group.species].draw_distance;
        let random = &mut self.random;
        if group.members > 0 || !(habits.hours)(&environment.conditions) {
            return;
        }
        // Most of those that spawn during a walk are put ahead of it, just out of sight, where they may be met.
        let is_ahead = is_watched && random.range(0.0, 1.0) < 0.85;
        let (angle, nearest) = if is_ahead { (random.around(0.5), 1.0) } else { (random.angle(), 0.14) };
        let distance = f64::from(draw_distance * random.range(nearest, SPAWN_DISTANCE));
        let spot = environment.player.xz() + DVec2::from_angle(angle.into()).rotate(environment.ahead) * distance;
        let by_trail = |metres: f64| {
            let nearest = environment.world.terrain.nearest_segment(spot, 20.0)?.nearest(spot).xz();
            Some(nearest.move_towards(spot, metres))
        };
        let Some(spot) = habits.by_trail.map_or(Some(spot), by_trail) else { return };
        let site = SpawnSite::at(environment.world, spot);
        let home = DVec3::new(spot.x, site.surface(), spot.y);
        if !(habits.haunts)(&site) || home.distance(environment.player) > (SPAWN_DISTANCE * draw_distance).into() {
            return;
        }
        group.home = home;
        group.flight = 0.0;
        group.rest = 0.0;
        let members = usize::from(random.count(habits.members));
        for n in 0..members {
            group.offset[n] = random.vector();
            group.until_change[n] = random.range(0.0, 5.0);
            group.velocity[n] = Vec3::ZERO;
            group.pose[n] = AnimalInstance {
                scale: random.range(0.88, 1.08),
                rotation: random.angle(),
                phase: random.angle(),
                coat: if members > 1 { n as f32 / members as f32 } else { random.range(0.0, 1.0) },
                ..AnimalInstance::default()
            };
            let at = match &habits.moves {
                Moves::Walks(gait) => gait.first_place(environment.world, home, n, &mut group.pose[n]),
                Moves::Flies(wings) => Some(group.first_place_aloft(n, wings, random, self.seconds)),
                Moves::Climbs => group.first_place_on_trunk(environment),
            };
            let Some(at) = at.filter(|&at| !(is_watched && may_be_seen(group, at, environment))) else { return };
            group.at[n] = at;
        }
        group.members = members;
    }
}

fn try_despawn(group: &mut Group, environment: &Environment) {
    let is_wanted = (HABITS[group.species].hours)(&environment.conditions);
    let limit = DESPAWN_DISTANCE * f64::from(ANIMALS[group.species].draw_distance);
    let is_missed =
        |&at: &DVec3| is_wanted && at.distance(environment.player) < limit || may_be_seen(group, at, environment);
    if !group.at[..group.members].iter().any(is_missed) {
        group.members = 0;
    }
}

/// Whether one of a group is in front of the player and within its draw distance. No window shows more than that.
fn may_be_seen(group: &Group, at: DVec3, environment: &Environment) -> bool {
    let offset = at - environment.eye;
    offset.length() < ANIMALS[group.species].draw_distance.into() && offset.dot(environment.gaze) > -BEHIND
}
