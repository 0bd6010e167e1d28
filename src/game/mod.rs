//! What changes. `Game` is the whole simulation and runs with no window; `play` puts one around it.

pub mod adaptive_quality;
pub mod audio;
pub mod auto_walk;
pub mod backup;
pub mod cabins;
pub mod collide;
pub mod footing;
pub mod input;
pub mod journey;
pub mod leads;
pub mod loading;
pub mod pathfinder;
pub mod play;
pub mod player;
pub mod postcard;
pub mod request;
pub mod route;
pub mod save;
pub mod save_file;
pub mod session;
pub mod settings;
pub mod ui;
pub mod weather;
pub mod wildlife;

use crate::draw::Assets;
use crate::draw::batches::{Batch, costs};
use crate::math::{ramp, smoothstep};
use crate::scene::Scene;
use crate::scene::camera::{Air, View};
use crate::scene::daylight::{CloudLayer, Daylight};
use crate::scene::lists::DrawLists;
use crate::scene::quality::Quality;
use crate::shapes::season::Season;
use crate::shapes::trees::TreeSet;
use crate::terrain::{Landmark, LandmarkKind};
use crate::world::kind::RAISED;
use crate::world::place::start::{self, Start};
use crate::world::place::things::Collected;
use crate::world::stream::Stream;
use crate::world::waysides::Wayside;
use crate::world::{Kind, Thing, World};
use auto_walk::AutoWalk;
use glam::{DVec2, DVec3, Vec2, Vec3Swizzles};
use journey::{Journey, Leads, MAX_SIGHTS};
use player::{Controls, Player};
use request::{Position, Request};
use route::Route;
use weather::Weather;
use wildlife::Wildlife;
use wildlife::habits::Conditions;
use wildlife::steering::Environment;

pub const DEFAULT_FOV: f64 = 70.0;
/// In minutes.
pub const DEFAULT_DAY: u32 = 24;
/// The binoculars magnify this many times, and are raised in this many seconds.
const MAGNIFICATION: f64 = 4.0;
const RAISING: f64 = 0.25;
const FIRST_HOUR: f64 = 9.0;
/// The moon goes through its phases in this many days, and begins a little before full.
const DAYS_A_MONTH: f64 = 8.0;
const FIRST_MOON: f64 = 0.27;
/// An orb is gathered, a cabin found, a bench sat on and a waypoint reached, from this many metres.
const ORB_RADIUS: f64 = 1.4;
const CABIN_RADIUS: f64 = 12.0;
const BENCH_RADIUS: f64 = 2.2;
const WAYPOINT_RADIUS: f64 = 6.0;
/// Over the last so many metres to a landmark, auto-walk turns the view to it.
const ARRIVING: f64 = 25.0;

/// Those of the settings that the simulation needs.
pub struct Preferences {
    pub fov: f64,
    pub lightning: bool,
    pub pace: f64,
    pub day_length: u32,
}

pub struct Game {
    pub world: World,
    pub player: Player,
    /// Whether the player has been put anywhere yet. Finding a world's start can take a second, so that waits until it
    /// is known that no save or flag takes its place.
    is_placed: bool,
    pub weather: Weather,
    pub season: Season,
    pub hour: f64,
    /// Midnights that have passed in this world, by which the moon waxes and wanes.
    pub day: u32,
    pub seconds: f64,
    pub preferences: Preferences,
    /// How far the binoculars are raised, from 0 to 1.
    zoom: f64,
    /// Whether the lantern is lit, and how far its flame has come up.
    pub lantern: bool,
    flame: f64,
    /// Seconds since the eyes were shut, from a little before then to a little after.
    asleep: Option<f64>,
    /// The orbs gathered and the cabins found.
    pub orbs: Collected,
    pub cabins: Collected,
    /// Since the game began.
    pub orbs_gathered: u32,
    pub journey: Journey,
    pub leads: Leads,
    pub route: Route,
    pub auto_walk: Option<AutoWalk>,
    /// Why auto-walk has stopped by itself, until the player is told.
    pub stopped: Option<&'static str>,
    /// It goes up whenever the world is swapped for another.
    pub land_version: u32,
    pub wildlife: Wildlife,
    pub quality: &'static Quality,
    pub stream: Stream,
    pub scene: Scene,
}

/// What there is to look at, unless it is underfoot.
fn focus_of(&Landmark { kind, at, approach, .. }: &Landmark) -> Option<DVec2> {
    let is_underfoot = matches!(kind, LandmarkKind::Summit | LandmarkKind::Pass) || at.xz() == approach;
    (!is_underfoot).then_some(at.xz())
}

impl Game {
    /// A new walk. `apply` then says where it begins.
    pub fn new(world: World, quality: &'static Quality) -> Self {
        Self {
            player: Player::new(DVec3::ZERO, 0.0, 0.0, false),
            is_placed: false,
            weather: Weather::new(0, world.spec.seed),
            season: Season::default(),
            hour: FIRST_HOUR,
            day: 0,
            seconds: 0.0,
            preferences: Preferences { fov: DEFAULT_FOV, lightning: true, pace: 1.0, day_length: DEFAULT_DAY },
            zoom: 0.0,
            lantern: false,
            flame: 0.0,
            asleep: None,
            orbs: Collected::of(&[]),
            cabins: Collected::of(&[]),
            orbs_gathered: 0,
            journey: Journey::default(),
            leads: Leads { sights: Vec::with_capacity(MAX_SIGHTS), ..Leads::default() },
            route: Route::allocated(),
            auto_walk: None,
            stopped: None,
            land_version: 0,
            wildlife: Wildlife::default(),
            quality,
            stream: Stream::new(quality.draw_distances(&world)),
            scene: Scene::new([Default::default(); _]),
            world,
        }
    }

    /// Begins a new walk in another world, with the same pools and in the same season. `apply` must follow.
    pub fn begin_in(&mut self, world: World) {
        self.is_placed = false;
        self.weather = Weather::new(0, world.spec.seed);
        self.hour = FIRST_HOUR;
        self.day = 0;
        self.orbs = Collected::of(&[]);
        self.cabins = Collected::of(&[]);
        self.journey.restart();
        self.world = world;
        self.restream();
    }

    /// Puts the player of a new walk at the world's start, unless the request gives the whole view.
    fn place_at_start(&mut self, request: &Request) {
        if !self.is_placed && (request.at.is_empty() || request.look.is_none()) {
            let Start { at: [x, z], yaw, landmark } = start::find(&self.world);
            self.player = Player::set_down(&self.world, x, None, z);
            self.player.yaw = yaw;
            landmark.filter(|_| request.at.is_empty()).inspect(|landmark| self.journey.make_for(landmark));
        }
        self.is_placed = true;
    }

    /// Applies whichever view flags were given. The world's start fills in for those of a new walk that were not.
    pub fn apply(&mut self, request: &Request) {
        self.place_at_start(request);
        let [yaw, pitch] = request.look.unwrap_or([self.player.yaw, self.player.pitch]);
        if let Some(&position) = request.at.last()
            && let Ok([x, z]) = position.on(&self.world)
        {
            let y = if let Position::Metres(_, y) = position { y } else { None };
            self.set_down(Player::set_down(&self.world, x, y, z));
        }
        self.player.yaw = yaw;
        self.player.pitch = pitch;
        self.wildlife.season = None;
        self.hour = request.hour.unwrap_or(self.hour);
        self.season = request.season.unwrap_or(self.season);
        if let Some(state) = request.weather {
            self.weather = Weather::new(state, self.world.spec.seed);
        }
    }

    /// The trees that the world and the season need.
    pub fn tree_set(&self) -> TreeSet {
        self.view([1, 1]).trees
    }

    /// Sizes the draw lists for the batches that will draw them. Until then nothing is listed.
    pub fn use_batches(&mut self, batches: &[Batch]) {
        self.scene.lists = DrawLists::new(costs(batches));
    }

    /// Makes the assets that the game needs now, and uses their batches.
    pub fn make_assets(&mut self) -> Assets {
        let assets = Assets::new(self.tree_set());
        self.use_batches(&assets.batches);
        assets
    }

    /// Changes the quality, keeping whatever land is built.
    pub fn set_quality(&mut self, quality: &'static Quality) {
        if self.quality != quality {
            self.quality = quality;
            self.stream.set_draw_distances(quality.draw_distances(&self.world));
        }
    }

    /// Starts streaming afresh, after the world has changed.
    pub fn restream(&mut self) {
        self.stream.restart(self.quality.draw_distances(&self.world));
        self.set_down(self.player.clone());
        self.land_version += 1;
        self.scene.reset();
    }

    pub fn simulate(&mut self, controls: &Controls, seconds: f64) {
        self.seconds += seconds;
        if self.preferences.day_length > 0 {
            self.pass_time(seconds * 24.0 / (60.0 * f64::from(self.preferences.day_length)));
        }
        self.zoom = (self.zoom + if controls.zoom { seconds } else { -seconds } / RAISING).clamp(0.0, 1.0);
        self.flame += (f64::from(self.lantern) - self.flame).clamp(-3.0 * seconds, 3.0 * seconds);
        self.update_sleep(seconds);
        self.weather.advance(seconds);
        if !self.player.flying {
            self.update_route();
        }
        let controls = self.steer(*controls, seconds);
        self.player.stride = self.preferences.pace;
        self.player.advance(&self.world, &self.stream.chunks, &controls, seconds);
        self.journey.advance(&self.world, &self.player, (self.day, self.season), seconds);
        // A waypoint may be close by and yet up a last switchback.
        let is_near = |waypoint: &mut DVec2| waypoint.distance(self.player.feet.xz()) < WAYPOINT_RADIUS;
        let is_at_end = self.player.flying || self.route.left.length < 2.0 * WAYPOINT_RADIUS;
        if is_at_end && self.journey.waypoint.take_if(is_near).is_some() {
            self.auto_walk = None;
        }
        self.update_leads();

        self.gather();
        let environment = Environment::of(&self.world, &self.stream.chunks, &self.player, self.conditions());
        self.wildlife.advance(&environment, seconds);
    }

    /// Sets the player down at a landmark, facing it, or facing as before if there is nothing to face.
    pub fn travel_to(&mut self, landmark: &Landmark) {
        let mut player = Player::set_down(&self.world, landmark.approach.x, None, landmark.approach.y);
        player.yaw = self.player.yaw;
        focus_of(landmark).inspect(|&at| player.face(at));
        self.set_down(player);
    }

    /// Puts the player somewhere else, and forgets what was round them.
    fn set_down(&mut self, player: Player) {
        self.player = player;
        self.auto_walk = None;
        self.journey.forget_surroundings();
        self.leads.sights.clear();
        self.route.clear();
        self.wildlife.season = None;
    }

    /// The bench that is near enough to sit on, and not beyond a wall.
    pub fn bench(&self) -> Option<Thing> {
        let feet = self.player.feet;
        let mut props = self.stream.chunks.around(feet.xz().into(), BENCH_RADIUS).flat_map(|chunk| chunk.props.iter());
        props
            .find(|thing| Wayside::of(thing) == Some(Wayside::Bench) && thing.foot().distance(feet) < BENCH_RADIUS)
            .filter(|_| !self.player.flying && collide::cabin_around(&self.stream.chunks, feet, 0.0).is_none())
    }

    /// Sleeps in a bed, or else sits on a bench.
    pub fn rest(&mut self) {
        if self.is_by_a_bed() {
            self.sleep();
        } else if let Some(bench) = self.bench() {
            self.auto_walk = None;
            self.player.toggle_seat(&bench);
        }
    }

    pub fn toggle_auto_walk(&mut self) {
        self.auto_walk = self.auto_walk.is_none().then(|| AutoWalk::new(&self.player));
        if self.auto_walk.is_some() {
            self.player.flying = false;
            self.route.clear();
        }
    }

    pub fn update_route(&mut self) {
        self.route.update(&self.world, &self.stream.chunks, self.player.feet, self.journey.waypoint);
    }

    /// The player's controls, or auto-walk's. Any step takes over from that, but it may be hurried.
    fn steer(&mut self, own: Controls, seconds: f64) -> Controls {
        self.auto_walk.take_if(|_| own.walk.length() > 0.2 || own.rise != 0.0 || self.player.flying);
        let Some(auto_walk) = &mut self.auto_walk else { return own };
        let is_arriving = |landmark: &&Landmark| {
            self.journey.waypoint == Some(landmark.approach) && self.route.left.length < ARRIVING
        };
        auto_walk.focus = self.journey.nearby().find(is_arriving).and_then(focus_of);
        match auto_walk.steer(&self.world, &self.stream.chunks, &mut self.player, &mut self.route, seconds) {
            Ok(steered) => Controls { walk: steered.walk, rise: steered.rise, ..own },
            Err(reason) => {
                self.auto_walk = None;
                self.stopped = Some(reason);
                own
            }
        }
    }

    /// Moves the clock on, or back.
    pub fn pass_time(&mut self, hours: f64) {
        self.day = self.day.saturating_add_signed((self.hour + hours).div_euclid(24.0) as i32);
        self.hour = (self.hour + hours).rem_euclid(24.0);
    }

    /// Takes the orbs and notes the cabins that are within reach.
    fn gather(&mut self) {
        let chest = self.player.feet + DVec3::Y;
        let held = self.orbs.keys().len();
        let chunks = self.stream.chunks.around([chest.x, chest.z], CABIN_RADIUS + 3.0);
        let on_land = chunks.flat_map(|chunk| chunk.props.iter().chain(chunk.large.cabins()));
        let cave = self.world.caves().and_then(|caves| caves.route_at(chest.x, chest.z));
        for thing in on_land.chain(cave.into_iter().flat_map(|route| route.orbs())) {
            match (thing.kind, chest.distance(thing.foot())) {
                (Kind::Orb, ..ORB_RADIUS) => self.orbs.add(&thing),
                (Kind::Cabin, ..CABIN_RADIUS) if thing.variant != RAISED => self.cabins.add(&thing),
                _ => {}
            }
        }
        self.orbs_gathered += (self.orbs.keys().len() - held) as u32;
    }

    pub fn air(&self) -> Air {
        let mut air = Air { season: self.season, ..self.weather.air() };
        if !self.preferences.lightning {
            air.lightning = Vec2::ZERO;
        }
        CloudLayer::of(&self.world.spec, air.cover).air_at(self.player.eye().y as f32, air)
    }

    /// Metres that the eye is under the ground. It is negative above.
    pub fn depth(&self) -> f64 {
        let eye = self.player.eye();
        self.world.height(eye.x, eye.z) - eye.y
    }

    /// From 0 in the open to 1 well inside a cave.
    pub fn in_cave(&self) -> f32 {
        if self.world.has_caves() { ramp(0.0, 8.0, self.depth() as f32) } else { 0.0 }
    }

    pub fn conditions(&self) -> Conditions {
        let air = self.air();
        Conditions { season: self.season, sun: Daylight::new(self.hour, &air).sun.y, rain: air.rain }
    }

    /// In degrees, with the binoculars.
    pub fn fov(&self) -> f64 {
        self.preferences.fov / MAGNIFICATION.powf(smoothstep(0.0, 1.0, self.zoom))
    }

    /// A landmark's whole metres above the sea.
    pub fn altitude(&self, landmark: &Landmark) -> i32 {
        (landmark.at.y - self.world.spec.water_level).round() as i32
    }

    /// The time as HH:MM.
    pub fn clock(&self) -> impl std::fmt::Display {
        let minutes = (self.hour * 60.0 + 1e-6) as u32 % 1440;
        std::fmt::from_fn(move |out| write!(out, "{:02}:{:02}", minutes / 60, minutes % 60))
    }

    pub fn view(&self, size: [u32; 2]) -> View {
        let Self { player: Player { yaw, pitch, .. }, seconds, hour, quality, .. } = *self;
        View {
            eye: self.player.eye(),
            depth: self.depth(),
            yaw,
            pitch,
            fov: self.fov(),
            size,
            seconds,
            hour,
            moon_phase: (FIRST_MOON + (f64::from(self.day) + hour / 24.0) / DAYS_A_MONTH).fract() as f32,
            air: self.air(),
            awake: self.wakefulness(),
            brightness: 1.0,
            lantern: (self.flame * (1.0 + 0.03 * (7.0 * seconds).sin() * (2.3 * seconds).sin())) as f32,
            quality,
            antialiased: true,
            wireframe: false,
            fallback_materials: false,
            trees: TreeSet { row: self.world.tree_style.row, winter: self.season.is_winter() },
        }
    }

    /// Streams for one frame and culls. Returns whether all that the view needs is built.
    pub fn prepare(&mut self, view: &View) -> bool {
        if self.wildlife.season != Some(self.season) {
            let environment = Environment::of(&self.world, &self.stream.chunks, &self.player, self.conditions());
            self.wildlife.populate(&environment);
        }
        self.scene.prepare(&self.world, &mut self.stream, view, &self.orbs, self.wildlife.animals())
    }

    /// One step of loading a view. Returns the share that is done of what is near, and whether the view is whole.
    pub fn load_step(&mut self, view: &View, upload: impl FnOnce(&Stream, &Scene)) -> (f64, bool) {
        let whole = self.prepare(view);
        upload(&self.stream, &self.scene);
        let Stream { clipmap, far_trees, .. } = &self.stream;
        if whole || clipmap.radius[0] > 30.0 && far_trees.radius > 100.0 && !self.scene.models.is_urgent() {
            return (1.0, whole);
        }
        // The levels fill from coarse to fine.
        (clipmap.radius.iter().filter(|&&radius| radius > 0.0).count() as f64 / (clipmap.top + 2) as f64, false)
    }

    /// Streams until the view is whole, or only until what is `near` is, calling `upload` after each step.
    pub fn load(&mut self, view: &View, near: bool, mut upload: impl FnMut(&Stream, &Scene)) {
        loop {
            let (near_share, whole) = self.load_step(view, &mut upload);
            if whole || near && near_share == 1.0 {
                return;
            }
        }
    }
}
