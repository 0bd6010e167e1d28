//! The game's audio: works out what there is to hear and what is underfoot, for the mixer in `sound/`, and keeps the
//! speaker a little way ahead of play.

use super::Game;
use super::collide::Clearance;
use super::wildlife::habits::{HABITS, Moves};
use crate::math::{hash, ramp};
use crate::platform::Speaker;
use crate::shapes::season::Season;
use crate::sound::steps::Surface;
use crate::sound::voices::Voice;
use crate::sound::{Emitter, Listener, RATE, Sample, Sound, Surroundings};
use crate::terrain::trails::HALF_WIDTH;
use crate::terrain::water::cascades::{FREEZES, LEAST_FALL};
use crate::terrain::{Flora, MAX_FLOW_SPEED, Tread};
use crate::world::place::cabin_plan::CabinPlan;
use crate::world::place::cabins;
use crate::world::place::habitats::Soil;
use crate::world::species::TREES;
use crate::world::tile::{QUADS, SIDE};
use crate::world::zones::Structure;
use crate::world::{Kind, Thing};
use glam::{DVec3, Vec2, Vec3Swizzles, vec2};

/// In seconds.
const SCAN_EVERY: f64 = 0.25;
/// Seconds of sound kept ready: the least, the most, and otherwise this many of the longest recent frames.
const LEAD: [f64; 2] = [0.07, 0.6];
const FRAMES_AHEAD: f64 = 2.5;

pub struct Audio {
    sound: Sound,
    around: Surroundings,
    vicinity: Vicinity,
    next_scan: f64,
    /// The share of a stride that has been taken, and seconds since the feet last touched anything.
    stride: f64,
    airborne: f64,
    orbs: u32,
    arrivals: u32,
    longest_frame: f64,
}

impl Audio {
    pub fn new(game: &Game) -> Self {
        Self {
            sound: Sound::new(hash(game.world.spec.seed, game.player.feet.x as i32, game.player.feet.z as i32)),
            around: Surroundings::default(),
            vicinity: Vicinity::default(),
            next_scan: 0.0,
            stride: 0.0,
            airborne: 0.0,
            orbs: game.orbs_gathered,
            arrivals: game.journey.arrivals,
            longest_frame: 0.1,
        }
    }

    /// Takes in a frame of the game that lasted some `seconds`.
    pub fn follow(&mut self, game: &Game, seconds: f64, volume: f32) {
        self.next_scan -= seconds;
        if self.next_scan < 0.0 {
            self.vicinity = Vicinity::of(game);
            self.next_scan = SCAN_EVERY;
        }
        self.around = surroundings(game, &self.vicinity, volume);
        if self.orbs != game.orbs_gathered {
            self.orbs = game.orbs_gathered;
            self.sound.chime(self.orbs - 1);
        }
        if self.arrivals != game.journey.arrivals {
            self.arrivals = game.journey.arrivals;
            // An open fifth, which is not an orb's single note.
            self.sound.chime(0);
            self.sound.chime(3);
        }
        let Some(speed) = game.player.pace() else {
            self.airborne += seconds;
            return;
        };
        let landed = std::mem::take(&mut self.airborne) > 0.3;
        // A faster walker takes longer strides. The first from a standstill comes soon.
        self.stride = if speed > 0.3 { self.stride + seconds * speed / (0.9 + 0.18 * speed) } else { 0.7 };
        if landed || self.stride >= 1.0 {
            let ground = underfoot(game, &self.vicinity);
            self.sound.step(ground, if landed { 1.5 } else { 0.7 + 0.1 * speed as f32 });
            self.stride = if landed { 0.0 } else { self.stride.fract() };
            // A stroke takes two strides' time.
            if ground == Surface::Swimming {
                self.stride -= 1.0;
            }
        }
    }

    pub fn fill(&mut self, out: &mut [Sample]) {
        self.sound.fill(&self.around, out);
    }

    /// Tops the speaker up, so that it lasts through a frame that is a good deal later than recent ones.
    pub fn feed(&mut self, speaker: &mut Speaker, elapsed: f64) {
        self.longest_frame = elapsed.max(self.longest_frame * (1.0 - 0.3 * elapsed)).min(LEAD[1]);
        let lead = ((FRAMES_AHEAD * self.longest_frame).clamp(LEAD[0], LEAD[1]) * RATE as f64) as usize;
        let mut piece = [Sample::ZERO; 1024];
        let Some(spare) = speaker.spare() else { return };
        let missing = lead.saturating_add_signed(-spare);
        for _ in 0..missing.div_ceil(piece.len()) {
            self.fill(&mut piece);
            speaker.play(&piece);
        }
    }
}

/// Metres from which trees, water and waterfalls are heard.
const TREES_RADIUS: f64 = 28.0;
const WATER_RADIUS: f64 = 56.0;
const ROAR_RADIUS: f64 = 700.0;

/// How much birds sing in each season, and how much crickets and frogs.
const SONG: [f32; 4] = [1.7, 1.0, 0.5, 0.2];
const CRICKETS: [f32; 4] = [0.4, 1.0, 0.6, 0.0];
const FROGS: [f32; 4] = [1.3, 0.8, 0.2, 0.0];

/// What lies about the player. It is looked at a few times a second.
#[derive(Default)]
pub struct Vicinity {
    /// Each from 0 to 1.
    pines: f32,
    broadleaves: f32,
    /// The nearest still water, and the nearest running water with its speed.
    shore: Option<DVec3>,
    river: Option<(DVec3, f32)>,
    /// The foot of the nearest fall that is not frozen.
    waterfall: Option<DVec3>,
    cabin: Option<Thing>,
    fire: Option<DVec3>,
}

impl Vicinity {
    pub fn of(game: &Game) -> Self {
        let world = &game.world;
        let eye = game.player.eye();
        let mut vicinity = Self::default();
        let nearer =
            |at: DVec3, than: Option<DVec3>| at.distance(eye) < than.map_or(WATER_RADIUS, |than| than.distance(eye));
        for chunk in game.stream.chunks.around(eye.xz().into(), WATER_RADIUS) {
            for thing in chunk.large.iter() {
                let nearness = 0.05 * (1.0 - thing.foot().distance(eye) / TREES_RADIUS).max(0.0) as f32;
                match thing.kind {
                    Kind::Cabin if nearer(thing.foot(), vicinity.cabin.map(|cabin| cabin.foot())) => {
                        vicinity.cabin = Some(thing)
                    }
                    Kind::Cabin => {}
                    kind if TREES[kind.species()].is_conifer => vicinity.pines += nearness * (1.0 - vicinity.pines),
                    _ => vicinity.broadleaves += nearness * (1.0 - vicinity.broadleaves),
                }
            }
            let tile = &chunk.tile;
            let [west, north] = chunk.tile.corner();
            for (i, j) in (0..QUADS).step_by(2).flat_map(|j| (0..QUADS).step_by(2).map(move |i| (i, j))) {
                let level = tile.inland_level(j * SIDE + i).max(world.spec.water_level);
                let at = DVec3::new(west + i as f64, level, north + j as f64);
                let depth = level - tile.height(i, j);
                if depth <= 0.0 {
                    continue;
                }
                let [.., east, south] = tile.water[j * SIDE + i].map(|byte| (f32::from(byte) - 128.0) / 127.0);
                let speed = vec2(east, south).length() * MAX_FLOW_SPEED as f32;
                if speed > 0.1 && nearer(at, vicinity.river.map(|(at, _)| at)) {
                    vicinity.river = Some((at, speed));
                } else if speed <= 0.1 && nearer(at, vicinity.shore) {
                    vicinity.shore = Some(at);
                }
            }
        }
        if let Some(caves) = world.caves()
            && game.in_cave() > 0.5
        {
            // The river is heard where it is under the player or a few strides off.
            let level = caves.geology.river_level;
            let spots = [Vec2::ZERO, Vec2::X, Vec2::Y, -Vec2::X, -Vec2::Y].map(|way| eye.xz() + way.as_dvec2() * 9.0);
            let wet = |at: &DVec3| Clearance::at(world, *at).is_some_and(|clearance| clearance.water.is_some());
            vicinity.river = spots.into_iter().map(|at| DVec3::new(at.x, level, at.y)).find(wet).map(|at| (at, 0.6));
        }
        let mut listen = |foot: DVec3, half_width: f64| {
            let is_frozen = game.season.is_winter() && half_width < FREEZES;
            if !is_frozen && foot.distance(eye) < vicinity.waterfall.map_or(ROAR_RADIUS, |known| known.distance(eye)) {
                vicinity.waterfall = Some(foot);
            }
        };
        world.each_waterfall(|fall| listen(fall.foot(), fall.half_width));
        let leaps = game.stream.chunks.cascades.iter().filter(|cascade| cascade.drop() > 2.0 * LEAST_FALL);
        leaps.for_each(|cascade| listen(cascade.foot, cascade.half_width));
        vicinity.fire = vicinity.cabin.map(|cabin| cabins::fire(world, &cabin));
        vicinity
    }

    /// How far inside a cabin a point is.
    fn indoors(&self, at: DVec3) -> f32 {
        self.cabin.map_or(-99.0, |cabin| CabinPlan::of(&cabin).indoors(at.x, at.y - cabin.y, at.z) as f32)
    }
}

pub fn surroundings(game: &Game, vicinity: &Vicinity, volume: f32) -> Surroundings {
    let spec = &game.world.spec;
    let air = game.air();
    let eye = game.player.eye();
    let season = air.season as usize;
    let sun = game.conditions().sun;
    let past_walls = vicinity.indoors(eye - DVec3::Y);
    let indoors = ramp(-0.4, 0.5, past_walls);
    let in_cave = game.in_cave();
    let listener = Listener { at: eye, ahead: game.player.heading().as_vec2(), indoors, in_cave };
    let mut around = Surroundings { listener, volume, ..Default::default() };

    let open = (1.0 - in_cave).powi(2) * ramp(0.0, 0.05, 1.0 - in_cave);
    let aloft = ramp(10.0, 70.0, -game.depth() as f32);
    let high = ramp(spec.altitude.treeline as f32, spec.altitude.snow as f32, eye.y as f32);
    let wind = air.wind.sqrt() * air.gust.powi(2) * open;
    let snows = air.season == Season::Winter || eye.y > spec.altitude.snow;
    let rain = if snows { 0.0 } else { air.rain * open };
    let leaves = if air.season == Season::Winter { 0.25 } else { 1.0 } * vicinity.broadleaves;
    let wood = ramp(0.0, 0.35, vicinity.pines + vicinity.broadleaves);

    let lively = (1.0 - 0.9 * air.rain) * (1.0 - aloft) * (1.0 - high) * open;
    let dawn = ramp(8.5, 6.0, game.hour as f32);
    let song = SONG[season] * ramp(-0.14, 0.0, sun) * (1.0 + 2.5 * dawn) * lively;
    let night = ramp(0.03, -0.1, sun) * lively;
    let fading = |at: DVec3| ramp(1.0, 0.6, (at.distance(eye) / WATER_RADIUS) as f32);
    let by_water = vicinity.shore.map_or(0.0, fading) * open;

    let mut hear =
        |voice: Voice, amount: f32, at: Option<DVec3>| around.sources[voice as usize] = Emitter { amount, at };
    hear(Voice::Wind, wind / air.gust * (1.0 + 0.7 * high.max(aloft)), None);
    hear(Voice::Pines, 1.15 * wind * vicinity.pines, None);
    hear(Voice::Leaves, 1.15 * wind * leaves, None);
    hear(Voice::Whistle, wind * high, None);
    hear(Voice::Shore, by_water * air.waves, vicinity.shore);
    if let Some((at, speed)) = vicinity.river {
        hear(Voice::River, fading(at) * (0.35 + 0.4 * speed).min(1.3), Some(at));
    }
    if let Some(at) = vicinity.waterfall {
        let share = (at.distance(eye) / ROAR_RADIUS) as f32;
        hear(Voice::Waterfall, open * ramp(1.0, 0.1, share), Some(at));
        hear(Voice::Spray, open * ramp(0.15, 0.0, share), Some(at));
    }
    hear(Voice::Rain, rain, None);
    hear(Voice::RainOnLeaves, rain * (0.25 + leaves + vicinity.pines) * (1.0 - aloft), None);
    hear(Voice::RainOnWater, rain * by_water, vicinity.shore);
    hear(Voice::RainOnRoof, rain * ramp(-2.5, 0.3, past_walls), None);
    hear(Voice::Thunder, ramp(0.6, 1.0, rain), None);
    hear(Voice::Hearth, ramp(-4.0, 0.3, past_walls).powi(2), vicinity.fire);
    hear(Voice::Cave, ramp(0.05, 1.0, in_cave), None);
    let lowland = ramp(spec.altitude.treeline as f32, 0.6 * spec.altitude.subalpine as f32, eye.y as f32);
    for (bird, share) in [(Voice::Blackbird, lowland), (Voice::Chaffinch, 1.0), (Voice::Tit, 1.0), (Voice::Wren, 1.0)] {
        hear(bird, song * share * (0.15 + 0.85 * wood), None);
    }
    hear(Voice::Dove, song * wood * lowland, None);
    hear(Voice::Cuckoo, song * lowland * f32::from(air.season == Season::Spring), None);
    hear(Voice::Chough, high * open * ramp(0.0, 0.1, sun) * (1.0 - air.rain), None);
    hear(Voice::Lark, if snows { 0.0 } else { song * (1.0 - wood) }, None);
    hear(Voice::Owl, night * (0.3 + 0.7 * wood), None);
    hear(Voice::Cricket, night * CRICKETS[season], None);
    hear(Voice::TreeCricket, night * CRICKETS[season] * wood, None);
    hear(Voice::Frogs, night * FROGS[season] * by_water, vicinity.shore);
    for (species, habits) in HABITS.iter().enumerate() {
        let Some(voice) = habits.voice else { continue };
        let groups = game.wildlife.groups.iter().filter(|group| group.species == species && group.members > 0);
        if let Some(nearest) = groups.min_by_key(|group| group.at[0].distance(eye) as u32) {
            // One that flees gives the alarm at once.
            let is_alarmed = nearest.flight > 0.0 && matches!(habits.moves, Moves::Walks(_));
            hear(voice, open * if is_alarmed { 40.0 } else { 1.0 }, Some(nearest.at[0]));
        }
    }
    around
}

pub fn underfoot(game: &Game, vicinity: &Vicinity) -> Surface {
    let world = &game.world;
    let feet = game.player.feet;
    let spec = &world.spec;
    let clearance = Clearance::at(world, feet);
    let soil = game.stream.chunks.soil(world, feet.x, feet.z);
    let depth = clearance.and_then(|clearance| clearance.water).map_or(0.0, |level| level - feet.y);
    let on_roof = clearance.is_some_and(|clearance| feet.y > clearance.floor + 1.0);
    let on_floor = world.zones.core_at(feet.x, feet.z).is_some_and(|zone| matches!(zone.built, Structure::Floor(_)));
    let tread = world.terrain.nearest_segment(feet.xz(), HALF_WIDTH).map(|segment| segment.tread);
    let is_aloft = clearance.is_some_and(|clearance| clearance.plain && clearance.floor > clearance.surface + 0.1);
    let is_on_timber = tread.map_or(is_aloft, |tread| tread == Tread::Bridge);
    let is = |test: fn(&Soil) -> bool| soil.as_ref().is_some_and(test);
    if depth > 1.1 {
        Surface::Swimming
    } else if depth > 0.03 {
        Surface::Water
    } else if game.in_cave() > 0.2
        || tread == Some(Tread::SteppingStones)
        || tread.is_none() && is(|soil| soil.slope > 0.8)
    {
        Surface::Rock
    } else if on_floor || vicinity.indoors(feet) > 0.0 || on_roof || is_on_timber {
        Surface::Boards
    } else if game.season == Season::Winter || feet.y > spec.altitude.snow {
        Surface::Snow
    } else if feet.y > spec.altitude.alpine {
        Surface::Rock
    } else if tread.is_some()
        || feet.y < spec.shore_level + spec.beach / 2.0
        || is(|soil| soil.flora(Flora::Desert) > 0.5)
    {
        Surface::Sand
    } else if is(|soil| soil.wood() > 0.5) {
        Surface::Litter
    } else {
        Surface::Grass
    }
}
