//! The save of one world and seed. docs/saves.md has the format.

use super::collide::{self, Clearance};
use super::journey::{MAX_VISITED, Visit};
use super::player::Player;
use super::save_file::{Saved, VERSION};
use super::{Game, cabins};
use crate::formats::reader::Object;
use crate::math::hash_text;
use crate::platform;
use crate::shapes::season::{self, SEASONS};
use crate::terrain::landmarks::Name;
use crate::terrain::{CEILING, EDGE, FLOOR, Landmark};
use crate::world::place::things::{Collected, MAX_COLLECTED};
use crate::world::zones::MAX_ZONES;
use crate::world::{World, file};
use glam::DVec2;
use nanoserde::SerJson;

#[derive(SerJson, Clone, Debug, PartialEq)]
pub struct Save {
    pub version: u32,
    pub feet: [f64; 3],
    pub look: [f64; 2],
    pub flying: bool,
    pub hour: f64,
    pub day: u32,
    pub weather: f64,
    pub weather_target: u32,
    pub wetness: f64,
    pub season: String,
    pub orbs: Vec<[i32; 2]>,
    pub cabins: Vec<[i32; 2]>,
    pub raised: Vec<[f64; 4]>,
    pub landmarks: Vec<[i32; 2]>,
    pub waypoint: Option<[f64; 2]>,
    pub walked: f64,
    pub climbed: f64,
    pub journal: Vec<JournalRow>,
    pub told: Vec<[i32; 2]>,
}

/// A `Visit` as it is saved: the landmark's x, y and z, its approach, its name's code, and the day and season or -1.
type JournalRow = [f64; 8];

fn to_row(&Visit { landmark, date }: &Visit) -> JournalRow {
    let [x, y, z] = landmark.at.to_array().map(|metres| (metres * 8.0).floor() / 8.0);
    let [day, season] = date.map_or([-1.0; 2], |(day, season)| [day.into(), f64::from(season as u8)]);
    [x, y, z, landmark.approach.x, landmark.approach.y, landmark.name.code().into(), day, season]
}

fn from_row(&[x, y, z, approach_x, approach_z, code, day, season]: &JournalRow) -> Visit {
    let name = Name::from_code(code as u32);
    let approach = DVec2::new(approach_x, approach_z).clamp(DVec2::splat(-EDGE), DVec2::splat(EDGE));
    let landmark = Landmark { kind: name.kind, name, at: [x, y, z].into(), approach, radius: 0.0 };
    Visit { landmark, date: SEASONS.get(season as usize).filter(|_| day >= 0.0).map(|&season| (day as u32, season)) }
}

impl Save {
    pub fn of(game: &Game) -> Self {
        Self {
            version: VERSION,
            feet: game.player.feet.to_array(),
            look: [game.player.yaw, game.player.pitch],
            flying: game.player.flying,
            hour: game.hour,
            day: game.day,
            weather: game.weather.intensity,
            weather_target: game.weather.target as u32,
            wetness: game.weather.wetness,
            season: game.season.name().into(),
            orbs: game.orbs.keys().into(),
            cabins: game.cabins.keys().into(),
            raised: cabins::raised(&game.world).collect(),
            landmarks: game.journey.visited.keys().into(),
            waypoint: game.journey.waypoint.map(Into::into),
            walked: game.journey.walked,
            climbed: game.journey.climbed,
            journal: game.journey.journal.iter().map(to_row).collect(),
            told: game.journey.told.keys().into(),
        }
    }

    /// These finds and metres, with the place, waypoint, time and weather of another save.
    pub fn at_place_of(self, other: &Self) -> Self {
        let Self { orbs, cabins, raised, landmarks, walked, climbed, journal, told, .. } = self;
        Self { orbs, cabins, raised, landmarks, walked, climbed, journal, told, ..other.clone() }
    }

    /// Gives a game these finds and metres, in place of its own.
    pub fn restore_finds(&self, game: &mut Game) {
        game.orbs = Collected::of(&self.orbs);
        game.cabins = Collected::of(&self.cabins);
        let journey = &mut game.journey;
        journey.visited = Collected::of(&self.landmarks);
        journey.told = Collected::of(&self.told);
        journey.walked = self.walked;
        journey.climbed = self.climbed;
        journey.journal.clear();
        journey.journal.extend(self.journal.iter().map(from_row));
        let listed = self.listed();
        journey.undated = self.landmarks.iter().copied().filter(|&key| !listed.contains(key)).collect();
        game.set_raised(&self.raised);
    }

    /// The keys of the landmarks in its journal.
    fn listed(&self) -> Collected {
        Collected::of(&self.journal.iter().map(|row| from_row(row).landmark.key()).collect::<Vec<_>>())
    }

    /// A heightmap may be read at another scale than it once was. Cabins and a walker are then set on the new ground.
    fn set_on_map(&mut self, world: &World) {
        /// In metres. A cabin's roof, or its site on a slope, is nearer the ground than this.
        const ADRIFT: f64 = 30.0;

        for [x, y, z, _] in &mut self.raised {
            let ground = world.height(*x, *z);
            if (*y - ground).abs() > ADRIFT {
                *y = ground.max(world.spec.shore_level);
            }
        }
        let [x, y, z] = self.feet;
        let ground = Player::standing(world, x, z);

        if y < ground - ADRIFT || !self.flying && y > ground + ADRIFT {
            self.feet[1] = ground;
        }
    }

    pub fn restore(mut self, game: &mut Game) {
        if game.world.terrain.bounds().is_some() {
            self.set_on_map(&game.world);
        }
        let [x, y, z] = self.feet;
        let [yaw, pitch] = self.look;
        game.player = Player::new([x, y.clamp(FLOOR, CEILING), z].into(), yaw, pitch.clamp(-90.0, 90.0), self.flying);
        game.is_placed = true;
        game.hour = self.hour;
        game.day = self.day;
        game.journey.waypoint = self.waypoint.map(Into::into);
        game.weather.intensity = self.weather;
        game.weather.target = self.weather_target as usize;
        game.weather.wetness = self.wetness;
        game.season = SEASONS.into_iter().find(|season| season.name() == self.season).unwrap_or_default();
        self.restore_finds(game);
        // Caves may change their shape from one version to the next.
        if Clearance::at(&game.world, game.player.feet).is_none()
            && let Some(feet) = collide::nearest_cave(&game.world, game.player.feet)
        {
            game.player = Player::new(feet, yaw, game.player.pitch, self.flying);
        }
    }
}

/// The name of a world's save. A world file's has a hash of its whole path, so two of one name differ.
pub fn file_name(world: &World) -> String {
    if file::built_in(&world.name).is_some() {
        return format!("{}-{}.json", world.name, world.spec.seed);
    }
    let paths: Vec<_> =
        file::paths_of(&world.name).iter().map(|path| platform::full_path(&path.to_string_lossy())).collect();
    let stem = paths[0].file_stem().unwrap_or_default().to_string_lossy();
    let stem: String = stem.chars().filter(char::is_ascii_alphanumeric).take(32).collect();
    let code =
        hash_text(&paths.iter().map(|path| path.to_string_lossy()).collect::<Vec<_>>().join(file::TILE_SEPARATOR));
    format!("{stem}-{code:08x}-{}.json", world.spec.seed)
}

impl Saved for Save {
    fn read(o: &Object) -> Self {
        // Things in the outermost chunks lie a little past the edge.
        let far = 2.0 * EDGE;
        let keys =
            |key| o.get(key).list(MAX_COLLECTED).iter().map(|pair| pair.numbers(-far, far).map(|v| v as i32)).collect();
        let journal = o.maybe("journal").map_or(Vec::new(), |rows| rows.list(MAX_VISITED));
        Self {
            version: VERSION,
            feet: o.get("feet").numbers(-EDGE, EDGE),
            look: o.get("look").numbers(-360.0, 360.0),
            flying: o.get("flying").flag(),
            hour: o.number("hour", 0.0, 24.0),
            day: o.maybe("day").map_or(0, |field| field.whole(0, u32::MAX)),
            weather: o.number("weather", 0.0, 2.0),
            weather_target: o.get("weather_target").whole(0, 2),
            wetness: o.number("wetness", 0.0, 1.0),
            season: o.maybe("season").map_or("summer", |field| season::NAMES[field.choice(&season::NAMES)]).into(),
            orbs: keys("orbs"),
            cabins: keys("cabins"),
            raised: o.get("raised").list(MAX_ZONES).iter().map(|cabin| cabin.numbers(-EDGE, EDGE)).collect(),
            landmarks: o.maybe("landmarks").map_or(Vec::new(), |_| keys("landmarks")),
            waypoint: o.maybe("waypoint").map(|field| field.numbers(-EDGE, EDGE)),
            walked: o.number_or("walked", 0.0, 1e15, 0.0),
            climbed: o.number_or("climbed", 0.0, 1e15, 0.0),
            journal: journal.iter().map(|row| row.numbers(-far, u32::MAX.into())).collect(),
            told: o.maybe("told").map_or(Vec::new(), |_| keys("told")),
        }
    }

    /// Finds and cabins are joined, and distances added. The place is ours, unless we have left it alone.
    fn merge(&mut self, base: &Self, theirs: Self) {
        if self.clone().at_place_of(base) == *self {
            *self = self.clone().at_place_of(&theirs);
        }
        for (ours, theirs) in [
            (&mut self.orbs, theirs.orbs),
            (&mut self.cabins, theirs.cabins),
            (&mut self.landmarks, theirs.landmarks),
            (&mut self.told, theirs.told),
        ] {
            *ours = Collected::of(&[&ours[..], &theirs].concat()).keys().into();
        }
        self.landmarks.truncate(MAX_VISITED);
        let listed = self.listed();
        self.journal.extend(theirs.journal.iter().filter(|row| !listed.contains(from_row(row).landmark.key())));
        self.journal.truncate(MAX_VISITED);
        self.climbed += (theirs.climbed - base.climbed).max(0.0);
        self.walked += (theirs.walked - base.walked).max(0.0);
        let was_taken_down = |cabin: &[f64; 4]| base.raised.contains(cabin) && !theirs.raised.contains(cabin);
        self.raised.retain(|cabin| !was_taken_down(cabin));
        for cabin in theirs.raised.into_iter().filter(|cabin| !base.raised.contains(cabin)) {
            let [x, _, z, _] = cabin;
            let site_is_free = self.raised.iter().all(|&[other_x, _, other_z, _]| [other_x, other_z] != [x, z]);
            if site_is_free && self.raised.len() < MAX_ZONES {
                self.raised.push(cabin);
            }
        }
    }
}
