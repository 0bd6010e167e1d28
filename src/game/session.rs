//! A game with its files: the save, the settings, and the world file that is watched for changes.

use super::backup::Backup;
use super::loading::Loading;
use super::request::{Request, parse_postcard, postcard_text, read_postcard};
use super::save::{self, Save};
use super::save_file::SaveFile;
use super::settings::{self, Settings};
use super::ui::notices::Notices;
use super::{Game, cabins};
use crate::draw::driver;
use crate::error::{Error, Result};
use crate::platform;
use crate::scene::quality::{LOW, MEDIUM, Quality};
use crate::world::{World, file};
use glam::DVec2;

/// In seconds.
const SAVE_EVERY: f64 = 10.0;
const WATCH_EVERY: f64 = 0.4;

const NOT_DROPPABLE: &str =
    "That is not a heightmap, a world file, a postcard or a backup that Farwood can open. Drop one of those.";

pub struct Session {
    pub game: Game,
    pub settings: Settings,
    pub notices: Notices,
    /// From `--quality`, which outranks the settings until the menu changes them.
    pub quality_flag: Option<&'static Quality>,
    /// Set when streaming has started afresh, until the land nearby is loaded again.
    pub unloaded: bool,
    /// The world that is to take this one's place.
    pub loading: Option<Loading>,
    /// The view to go to there, which may give only a world and a seed. A reload of this world has none.
    destination: Option<Request>,
    /// The seed that the player asked for, if it is not the world's own.
    pub seed_flag: Option<u32>,
    /// During a visit, the world and seed of the player's own walk.
    pub home: Option<Request>,
    /// A backup that has been opened, until the menu asks whether to restore it.
    pub backup: Option<Backup>,
    save_file: SaveFile<Save>,
    /// Whether the save was there before this walk was resumed, and so has a place that a visit must leave alone.
    had_save: bool,
    saved_waypoint: Option<DVec2>,
    settings_file: SaveFile<Settings>,
    saving_fails: bool,
    next_save: f64,
    next_watch: f64,
    world_stamp: Option<platform::Stamp>,
}

/// The quality to begin with when the player has chosen none.
pub fn default_quality() -> &'static Quality {
    if driver::is_software(&platform::renderer_name()) || platform::is_phone() { LOW } else { MEDIUM }
}

impl Session {
    /// Resumes the last walk in a world, or begins one. Flags override what was saved. With no flag to name
    /// a world, `world` gives way to the one last picked in the menu.
    pub async fn open(mut world: World, request: &Request) -> Result<Self> {
        let mut notices = Notices::default();
        let (settings_file, settings) = SaveFile::open(settings::FILE_NAME, Settings::default(), &mut notices);
        let mut settings = settings.unwrap_or_default();
        let has_no_walk = || platform::saved_names().iter().all(|name| name.starts_with(settings::FILE_NAME));
        let is_first_walk = request.is_first_launch || request.is_link && has_no_walk();
        if is_first_walk {
            settings.world = world.name.clone();
            settings.seed = request.seed;
        }
        let home = Request::to(&settings.world, settings.seed);
        let unnamed = request.world.is_none() && request.seed.is_none() && request.at.is_empty();
        if unnamed && (settings.world != world.name || settings.seed.is_some()) {
            world = Loading::new(&settings.world, settings.seed).watch().await?;
        }
        let game = Game::new(world, request.quality.or(settings.chosen_quality()).unwrap_or(default_quality()));
        let mut session = Self {
            seed_flag: if unnamed { settings.seed } else { request.seed },
            save_file: SaveFile::unread("", Save::of(&game)),
            game,
            settings,
            notices,
            quality_flag: request.quality,
            unloaded: true,
            loading: None,
            destination: None,
            home: Some(home).filter(|_| request.is_visit() && !is_first_walk),
            backup: None,
            had_save: false,
            saved_waypoint: None,
            settings_file,
            saving_fails: false,
            next_save: SAVE_EVERY,
            next_watch: WATCH_EVERY,
            world_stamp: None,
        };
        session.resume(request);
        Ok(session)
    }

    /// Restores the save of the game's world, if there is one, and then applies a request.
    fn resume(&mut self, request: &Request) {
        let Self { game, notices, .. } = self;
        game.world.reads.notes.iter().for_each(|note| notices.warn(note));
        let (save_file, save) = SaveFile::open(&save::file_name(&game.world), Save::of(game), notices);
        self.save_file = save_file;
        self.had_save = save.is_some();
        if let Some(save) = save {
            save.restore(game);
        } else {
            // Standing at the start is no change worth saving.
            game.place_at_start(request);
            self.save_file.base = Save::of(game);
        }
        game.apply(request);
        if self.home.is_some() {
            game.journey.waypoint = None;
            notices.tell("You are visiting. The menu leads back to your own walk");
        }
        self.saved_waypoint = game.journey.waypoint;
        self.world_stamp = platform::stamp(&game.world.name);
        self.unloaded = true;
    }

    pub fn chosen_quality(&self) -> Option<&'static Quality> {
        self.quality_flag.or(self.settings.chosen_quality())
    }

    /// Sets out for another world, seed or view. This walk goes on if that cannot be made.
    pub fn travel(&mut self, request: Request) {
        self.loading = Some(Loading::new(request.world_name(), request.seed));
        self.destination = Some(request);
    }

    /// Offers to restore a dropped backup, visits the view on a postcard, or opens the world that some files make.
    pub fn open_dropped(&mut self, names: &[String]) {
        if let Some(backup) = names.iter().find_map(|name| Backup::open(name)) {
            self.backup = self.notices.unwrap(backup);
        } else if let Some(view) = names.iter().find_map(|name| read_postcard(name)) {
            self.notices.unwrap(view).into_iter().for_each(|view| self.travel(view));
        } else if !names.is_empty() {
            self.travel(Request::to(&file::name_of(names), None));
        }
    }

    fn arrive(&mut self, world: World, request: &Request) {
        self.save();
        self.notices.pin(None);
        let home = self.home.take().unwrap_or(Request::to(&self.game.world.name, self.seed_flag));
        self.home = request.is_visit().then_some(home);
        self.game.begin_in(world);
        self.seed_flag = request.seed;
        self.resume(request);
        if self.home.is_none() {
            self.open_here_next_time();
        }
    }

    fn open_here_next_time(&mut self) {
        if file::built_in(&self.game.world.name).is_some() {
            self.settings.world = self.game.world.name.clone();
            self.settings.seed = self.seed_flag;
        }
    }

    /// Makes a visit the player's own walk.
    pub fn stay(&mut self) {
        self.home = None;
        self.settings.last_visit = None;
        self.open_here_next_time();
        self.save();
    }

    /// Goes home from a visit, or else back to where the last one ended.
    pub fn go_back(&mut self) {
        let last_visit = || parse_postcard(self.settings.last_visit.as_deref().unwrap_or_default());
        let request = self.home.clone().map_or_else(last_visit, Ok);
        self.notices.unwrap(request).into_iter().for_each(|request| self.travel(request));
    }

    /// Stores a backup's files, and resumes the walk that its settings name.
    pub fn restore(&mut self, backup: &Backup) {
        // The game stands still until it has arrived, so after this it has nothing to write over them.
        self.save();
        if self.notices.unwrap(backup.store()).is_some() {
            self.notices.tell("The backup is restored");
        }
        (self.settings_file, _) = SaveFile::open(settings::FILE_NAME, Settings::default(), &mut self.notices);
        self.settings = self.settings_file.base.clone();
        self.travel(Request::to(&self.settings.world, self.settings.seed));
    }

    /// Goes to the same world with another seed.
    pub fn reseed(&mut self, seed: u32) {
        self.travel(Request::to(&self.game.world.name, Some(seed)));
    }

    /// Writes whichever of the save and the settings has changed.
    fn write_files(&mut self) -> Result<()> {
        let mut save = Save::of(&self.game);
        if self.home.is_some() {
            self.settings.last_visit = postcard_text(&self.flags());
            if self.had_save {
                save = save.at_place_of(&self.save_file.base);
            }
        }
        if self.save_file.write(&mut save, &mut self.notices)? {
            let before = Save::of(&self.game).at_place_of(&save);
            save.restore_finds(&mut self.game);
            if (Save { walked: before.walked, climbed: before.climbed, ..save }) != before {
                self.notices.warn("Cabins and finds from another window have been added to this one");
            }
        }
        self.settings_file.write(&mut self.settings, &mut self.notices).map(drop)
    }

    pub fn save(&mut self) {
        let saved = self.write_files();
        // A failure is told once, and again only after saving has worked in between.
        if let Err(cause) = &saved
            && !self.saving_fails
        {
            self.notices.warn(&format!("Cannot save, but play goes on: {cause}"));
        }
        self.saving_fails = saved.is_err();
    }

    pub fn save_at_exit(&mut self) -> Result<()> {
        self.write_files().map_err(|cause| Error::failed(format!("this walk could not be saved: {cause}")))
    }

    /// Saves and looks at the world file, each when its time has come, and works on any world that is being made.
    pub fn update(&mut self, seconds: f64) {
        self.next_save -= seconds;
        self.next_watch -= seconds;
        if self.next_save < 0.0 || self.saved_waypoint != self.game.journey.waypoint {
            self.saved_waypoint = self.game.journey.waypoint;
            self.next_save = SAVE_EVERY;
            self.save();
        }
        if self.next_watch < 0.0 && self.world_stamp.is_some() && self.loading.is_none() {
            self.next_watch = WATCH_EVERY;
            // Editors may remove a file for a moment while they save it.
            if let Some(stamp) = platform::stamp(&self.game.world.name).filter(|&stamp| Some(stamp) != self.world_stamp)
            {
                self.world_stamp = Some(stamp);
                self.loading = Some(Loading::new(&self.game.world.name, self.seed_flag));
            }
        }
        let Some(made) = self.loading.as_mut().and_then(Loading::advance) else { return };
        self.loading = None;
        match (made, self.destination.take()) {
            (Ok(world), Some(request)) => self.arrive(world, &request),
            (Ok(world), None) => self.reload(world),
            (Err(mistake), Some(_)) => self.notices.warn(&format!("{NOT_DROPPABLE}\n{mistake}")),
            (Err(mistake), None) => self.notices.pin(Some(mistake.to_string())),
        }
    }

    /// Swaps in the world file as it now is, around the player.
    fn reload(&mut self, mut world: World) {
        self.notices.pin(None);
        self.notices.tell("World reloaded");
        let game = &mut self.game;
        if world.spec.seed == game.world.spec.seed {
            cabins::raised(&game.world).for_each(|cabin| world.zones.register(cabins::zone(cabin)));
            game.world = world;
        } else {
            // Another seed has a save of its own, but the player stays where they are looking.
            self.save();
            let player = self.game.player.clone();
            let hour = self.game.hour;
            self.game.begin_in(world);
            self.resume(&Request::default());
            self.game.player = player;
            self.game.hour = hour;
        }
        self.game.restream();
        self.unloaded = true;
    }

    /// Gives the player a link to this view. Natively that is a command, which at least works for the player.
    pub fn share(&mut self) {
        let name = &self.game.world.name;
        let is_own = file::built_in(name).is_none();
        if !(is_own && platform::IS_WEB) {
            platform::share(&self.flags()).inspect(|told| self.notices.tell(told));
        }
        if is_own {
            self.notices.warn(&format!("There is no link to {name}: it is a file of your own, which nobody else has"));
        }
    }

    /// The flags that bring someone to this very view.
    pub fn flags(&self) -> [(&'static str, String); 7] {
        let game = &self.game;
        let eye = self.game.player.eye();
        let rounded = |value: f64| (value * 100.0).round() / 100.0;
        [
            ("world", game.world.name.clone()),
            ("seed", game.world.spec.seed.to_string()),
            ("at", format!("{},{},{}", rounded(eye.x), rounded(eye.y), rounded(eye.z))),
            ("look", format!("{},{}", rounded(game.player.yaw), rounded(game.player.pitch))),
            ("time", game.clock().to_string()),
            ("weather", game.weather.name().into()),
            ("season", game.season.name().into()),
        ]
    }
}
