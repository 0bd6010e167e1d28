//! The game's name at a first launch, and hints that appear one at a time, each when it would help.

use super::{CREAM, SHADE, caption, faded};
use crate::draw::hud_canvas::HudCanvas;
use crate::game::Game;
use crate::game::cabins::MORNING;
use crate::game::input::{Action, Input, InputDevice};
use crate::game::session::Session;
use crate::game::settings::{HINT_NAMES, Settings};
use crate::shapes::font;
use crate::terrain::{LandmarkKind, distance_text};
use crate::world::place::trailhead;
use glam::vec2;
use macroquad::prelude::{Color, Rect, Texture2D};
use std::fmt::Write;

/// In seconds: the name is there for so long, and a hint. Hints are at least so far apart.
const TITLE_SECONDS: f64 = 7.0;
const HINT_SECONDS: f64 = 10.0;
const REST: f64 = 5.0;
/// The first waypoint is named while the metres walked are these.
const FIRST_STEPS: std::ops::Range<f64> = 10.0..45.0;
/// Pixels in a line of the title's texture.
const TITLE_CELL: usize = 160;

/// One that is given once: the action whose key it names, what it says of that, and when it is wanted.
struct Hint {
    action: Action,
    says: &'static str,
    is_wanted: fn(&Game, &Input) -> bool,
}

/// In the order of `HINT_NAMES`.
const HINTS: [Hint; HINT_NAMES.len()] = [
    Hint {
        action: Action::Sprint,
        says: "sprints",
        is_wanted: |game, input| game.journey.walked > 45.0 && !input.is_touch(),
    },
    Hint {
        action: Action::Map,
        says: "shows where you are, and where you might go",
        is_wanted: |game, _| game.journey.walked > 150.0 || game.journey.arrivals > 0,
    },
    Hint {
        action: Action::AutoWalk,
        says: "walks for you, while you look about",
        is_wanted: |game, _| game.journey.walked > 100.0,
    },
    Hint {
        action: Action::Lantern,
        says: "lights your lantern",
        is_wanted: |game, _| !(5.0..20.0).contains(&game.hour),
    },
    Hint {
        action: Action::Screenshot,
        says: "takes a postcard",
        is_wanted: |game, input| game.journey.arrivals > 1 && game.journey.here.is_some() && !input.is_touch(),
    },
    Hint {
        action: Action::Menu,
        says: "has the journal, other worlds and settings",
        is_wanted: |game, _| game.seconds > 150.0,
    },
    Hint {
        action: Action::Binoculars,
        says: "looks closer, while it is held",
        is_wanted: |game, _| !game.leads.sights.is_empty(),
    },
    Hint {
        action: Action::Journal,
        says: "opens your journal of places",
        is_wanted: |game, input| game.journey.journal.len() > 2 && input.device == InputDevice::Keys,
    },
];

#[derive(Default)]
pub struct Prompter {
    /// The name, while it lasts.
    pub title: Option<Texture2D>,
    /// Seconds of play, and when the hint that is showing began, or else when the last one ended.
    clock: f64,
    since: f64,
    showing: Option<usize>,
    text: String,
}

impl Prompter {
    pub fn new(is_first_launch: bool) -> Self {
        let title = is_first_launch.then(|| {
            let (width, texels) = font::banner("Farwood", TITLE_CELL);
            Texture2D::from_rgba8(width as u16, TITLE_CELL as u16, texels.as_flattened())
        });
        Self { title, ..Self::default() }
    }

    /// A hint is not needed by someone who has found its key.
    pub fn note(settings: &mut Settings, input: &Input) {
        for (hint, seen) in HINTS.iter().zip(&mut settings.hints.0) {
            *seen |= input.pressed.contains(&hint.action);
        }
    }

    pub fn draw(&mut self, canvas: &mut HudCanvas, session: &mut Session, input: &mut Input, seconds: f64) {
        self.clock += seconds;
        self.draw_title(canvas);
        self.text.clear();
        let alpha = self.choose(session, input).clamp(0.0, 1.0) as f32;
        if !self.text.is_empty()
            && let Some(plate) = caption(canvas, 1.0, faded(CREAM, alpha), &self.text)
            && session.game.lead().is_some()
        {
            input.buttons.push((canvas.to_physical(plate), Action::Lead));
        }
    }

    fn draw_title(&mut self, canvas: &mut HudCanvas) {
        self.title.take_if(|_| self.clock > TITLE_SECONDS);
        let Some(title) = &self.title else { return };
        let alpha = (self.clock / 1.2).min((TITLE_SECONDS - self.clock) / 2.5).min(1.0) as f32;
        let size = title.size() * (0.8 * canvas.size.x / title.width()).min(0.2 * canvas.size.y / title.height());
        let room = |share: f32| canvas.find_room(share * size, 0.42 * canvas.size.y - size.y / 2.0, canvas.size.y);
        let Some(area) = [1.0, 0.7].into_iter().find_map(room) else { return };
        let whole = Rect::new(0.0, 0.0, title.width(), title.height());
        // The view is dimmed a little, so that the name shows against snow and cloud.
        let [low, high] = canvas.whole();
        canvas.panel(Rect::new(low.x, low.y, high.x - low.x, high.y - low.y), 0.0, faded(SHADE, 0.35 * alpha));
        for (offset, color) in [(2.0, Color::new(0.0, 0.03, 0.02, 0.4)), (0.0, CREAM)] {
            canvas.picture(title, whole, area.offset(vec2(offset, offset)), faded(color, alpha));
        }
    }

    /// Writes what can be done just here, a line for each thing.
    fn offer(&mut self, game: &Game, input: &Input) {
        let Game { journey, leads, player, .. } = game;
        let text = &mut self.text;
        let pick = input.prompt(Action::Lead);
        let rest = input.prompt(Action::Sleep);
        if leads.is_reading {
            _ = writeln!(text, "The hut's book marks on your map:");
            for (place, metres) in leads.onward.iter().flatten() {
                let mark = if journey.waypoint == Some(place.approach) { '>' } else { font::symbol(place.kind) };
                _ = writeln!(text, "{mark} {}, {}", place.name, distance_text(*metres));
            }
            _ = writeln!(text, "{pick} picks one");
        } else if let Some(place) = game.lead().filter(|place| journey.waypoint != Some(place.approach)) {
            if let Some((_, metres)) = leads.onward[0].filter(|&(first, _)| first == place) {
                _ = writeln!(text, "Next: {} {}, {}", font::symbol(place.kind), place.name, distance_text(metres));
                _ = writeln!(text, "{pick} sets the waypoint there");
            } else {
                _ = writeln!(text, "{pick} sets the waypoint on {}", place.name);
            }
            match journey.here.map(|(here, _)| here) {
                Some(here) if here.kind == LandmarkKind::Hut => text.push_str("The book on the table tells of more\n"),
                Some(here) if here.kind == LandmarkKind::Lookout && player.feet.y < here.at.y + 3.0 => {
                    text.push_str("The stairs here climb to a view\n")
                }
                _ => {}
            }
        } else if !leads.sights.is_empty() && journey.here.is_some_and(|(_, since)| since < 3.0 * HINT_SECONDS) {
            _ = writeln!(text, "{} a name to make for it", if input.is_touch() { "Tap" } else { "Look at" });
        } else if FIRST_STEPS.contains(&journey.walked)
            && journey.told.keys().len() == 1
            && game.route.left.length < trailhead::FIRST_WALK.end
            && let Some(place) = journey.nearby().find(|place| journey.waypoint == Some(place.approach))
        {
            _ = writeln!(text, "{} is a few minutes along this trail", place.name);
            _ = writeln!(text, "The little map shows the way");
        }
        if game.is_by_a_bed() && !(MORNING..MORNING + 2.0).contains(&game.hour) {
            _ = writeln!(text, "{rest} sleeps until morning");
        } else if game.bench().is_some() && player.sitting == 0.0 {
            _ = writeln!(text, "{rest} sits on the bench");
        } else if player.footing.is_sliding && !player.flying {
            _ = writeln!(text, "Too steep to climb. {} flies", input.prompt(Action::Fly));
        }
    }

    /// Writes what there is to say into `text`, and returns how strongly to show it.
    fn choose(&mut self, session: &mut Session, input: &Input) -> f64 {
        let Session { game, settings, .. } = session;
        let look = if input.grab_refused { "Drag to look around" } else { "Click to look around" };
        let needs_click = input.device == InputDevice::Keys && !input.grabbed;
        self.offer(game, input);
        if !settings.seen_hint && self.text.is_empty() {
            settings.seen_hint = game.journey.walked > 10.0 || self.clock > 6.0 * HINT_SECONDS;
            self.since = self.clock;
            let [ahead, left, back, right] =
                [Action::Forward, Action::Left, Action::Back, Action::Right].map(|action| input.prompt(action));
            let mouse = if needs_click { look } else { "The mouse looks" };
            _ = match input.device {
                InputDevice::Keys => write!(self.text, "{ahead} {left} {back} {right} walk. {mouse}"),
                InputDevice::Touch => write!(self.text, "Left thumb walks, right thumb looks"),
                InputDevice::Gamepad => write!(self.text, "Left stick walks, right stick looks"),
            };
            return self.clock - if self.title.is_some() { TITLE_SECONDS / 2.0 } else { 0.0 };
        }

        // An offer stands for as long as it holds, and any hint comes under it.
        let least = if self.text.is_empty() { 0.0 } else { 1.0 };
        let age = self.clock - self.since;
        match self.showing {
            Some(n) if settings.hints.0[n] || age > HINT_SECONDS => {
                settings.hints.0[n] = true;
                self.showing = None;
                self.since = self.clock;
            }
            Some(n) => {
                _ = write!(self.text, "{} {}", input.prompt(HINTS[n].action), HINTS[n].says);
                return age.min(HINT_SECONDS - age).max(least);
            }
            None if age > REST => {
                self.showing = (0..HINTS.len()).find(|&n| !settings.hints.0[n] && (HINTS[n].is_wanted)(game, input));
                self.since = if self.showing.is_some() { self.clock } else { self.since };
            }
            None => {}
        }
        if needs_click && !input.grab_refused {
            self.text.push_str(look);
        }
        least.max(0.7)
    }
}
