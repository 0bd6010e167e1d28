//! A game with its files: the save, the settings, and the world file that is watched for changes.

use super::loading::Loading;
use super::request::{Request, read_postcard};
use super::save::{self, Save, SaveFile};
use super::settings::Settings;
use super::ui::notices::Notices;
use super::{Game, cabins};
use crate::draw::driver;
use crate::error::{Error, Result};
use crate::platform;
use crate::scene::quality::{LOW, MEDIUM, Quality};
use crate::world::{World, file};

/// In seconds.
const SAVE_EVERY: f64 = 10.0;
const WATCH_EVERY: f64 = 0.4;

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
    save_file: SaveFile<Save>,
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
        let (settings_file, settings) = SaveFile::open("settings.json", Settings::default());
        let mut settings = notices.unwrap(settings).flatten().unwrap_or_default();
        if request.is_first_launch {
            settings.world = world.name.clone();
        }
        let unnamed = request.world.is_none() && request.seed.is_none() && request.at.is_empty();
        if unnamed && (settings.world != world.name || settings.seed.is_some()) {
            world = Loading::new(&settings.world, settings.seed).watch().await?;
        }
        let seed_flag = if unnamed { settings.seed } else { request.seed };
        world.reads.notes.iter().for_each(|note| notices.warn(note));
        let mut game = Game::new(world, request.quality.or(settings.chosen_quality()).unwrap_or(default_quality()));
        let save_file = resume(&mut game, request, &mut notices);
        Ok(Self {
            world_stamp: platform::stamp(&game.world.name),
            game,
            settings,
            notices,
            quality_flag: request.quality,
            unloaded: true,
            loading: None,
            destination: None,
            seed_flag,
            save_file,
            settings_file,
            saving_fails: false,
            next_save: SAVE_EVERY,
            next_watch: WATCH_EVERY,
        })
    }

    pub fn chosen_quality(&self) -> Option<&'static Quality> {
        self.quality_flag.or(self.settings.chosen_quality())
    }

    /// Sets out for another world or seed. This walk goes on if that cannot be made.
    pub fn travel(&mut self, name: &str, seed: Option<u32>) {
        self.travel_to(Request { world: Some(name.into()), seed, ..Request::default() });
    }

    fn travel_to(&mut self, request: Request) {
        self.loading = Some(Loading::new(request.world_name(), request.seed));
        self.destination = Some(request);
    }

    /// Goes to the view on a dropped postcard, or opens the world that some dropped files make.
    pub fn open_dropped(&mut self, names: &[String]) {
        match names.iter().find_map(|name| read_postcard(name)) {
            Some(Ok(view)) => self.travel_to(view),
            Some(Err(mistake)) => self.notices.warn(&mistake.to_string()),
            None if names.is_empty() => {}
            None => self.travel(&file::name_of(names), None),
        }
    }

    fn arrive(&mut self, world: World, request: &Request) {
        let seed = request.seed;
        self.save();
        self.notices.pin(None);
        world.reads.notes.iter().for_each(|note| self.notices.warn(note));
        if file::built_in(&world.name).is_some() {
            self.settings.world = world.name.clone();
            self.settings.seed = seed;
        }
        self.game.begin_in(world);
        self.save_file = resume(&mut self.game, request, &mut self.notices);
        self.seed_flag = seed;
        self.world_stamp = platform::stamp(&self.game.world.name);
        self.unloaded = true;
    }

    /// Goes to the same world with another seed.
    pub fn reseed(&mut self, seed: u32) {
        self.travel(&self.game.world.name.clone(), Some(seed));
    }

    /// Writes whichever of the save and the settings has changed.
    fn write_files(&mut self) -> Result<()> {
        let mut save = Save::of(&self.game);
        if self.save_file.write(&mut save, |fault| self.notices.warn(fault))? {
            let before = Save::of(&self.game);
            save.restore_finds(&mut self.game);
            if (Save { walked: before.walked, climbed: before.climbed, ..save }) != before {
                self.notices.warn("Cabins and finds from another window have been added to this one");
            }
        }
        self.settings_file.write(&mut self.settings, |fault| self.notices.warn(fault)).map(drop)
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
        if self.next_save < 0.0 {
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
            (Err(mistake), Some(_)) => self.notices.warn(&mistake.to_string()),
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
            self.save_file = resume(&mut self.game, &Request::default(), &mut self.notices);
            self.game.player = player;
            self.game.hour = hour;
        }
        self.game.restream();
        self.unloaded = true;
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

/// Restores the save of a game's world, if there is one, and then applies a request. Returns the save's file.
fn resume(game: &mut Game, request: &Request, notices: &mut Notices) -> SaveFile<Save> {
    let (mut save_file, save) = SaveFile::open(&save::file_name(&game.world), Save::of(game));
    if let Some(save) = notices.unwrap(save).flatten() {
        save.restore(game);
    } else {
        // Standing at the start is no change worth saving.
        game.place_at_start(request);
        save_file.base = Save::of(game);
    }
    game.apply(request);
    save_file
}
