//! The game's name at a first launch, and hints that appear one at a time, each when it would help.

use super::{CREAM, SHADE, faded, small, wrap};
use crate::draw::hud_canvas::{HudCanvas, SMALL};
use crate::game::Game;
use crate::game::input::{Action, Input, InputDevice};
use crate::game::session::Session;
use crate::game::settings::{HINT_NAMES, Settings};
use crate::shapes::font;
use glam::{Vec3Swizzles, vec2};
use macroquad::prelude::{Color, Rect, Texture2D};
use std::fmt::Write;

/// In seconds: the name is there for so long, and a hint. Hints are at least so far apart.
const TITLE_SECONDS: f64 = 7.0;
const HINT_SECONDS: f64 = 10.0;
const REST: f64 = 5.0;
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
        says: "follows the trail, while you look about",
        is_wanted: |game, _| {
            let has_far_to_go = game.journey.walked > 300.0 || game.journey.waypoint.is_some();
            has_far_to_go && game.world.terrain.nearest_segment(game.player.feet.xz(), 2.0).is_some()
        },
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
        says: "has other worlds, the sky and settings",
        is_wanted: |game, _| game.seconds > 150.0,
    },
];

#[derive(Default)]
pub struct Prompter {
    /// The name, while it lasts.
    title: Option<Texture2D>,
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

    pub fn draw(&mut self, canvas: &mut HudCanvas, session: &mut Session, input: &Input, seconds: f64) {
        self.clock += seconds;
        self.draw_title(canvas);
        self.text.clear();
        let alpha = self.choose(session, input).clamp(0.0, 1.0) as f32;
        if self.text.is_empty() {
            return;
        }
        let (lines, count) = wrap(canvas, &self.text, canvas.size.x - 64.0);
        let height = count as f32 * SMALL + 18.0;
        let width = lines.iter().map(|line| canvas.width(SMALL, line)).fold(0.0, f32::max) + 32.0;
        let is_over_thumbs = input.is_touch() && canvas.size.x < width + 400.0;
        let top = canvas.size.y - height - if is_over_thumbs { 176.0 } else { 36.0 };
        canvas.panel(Rect::new((canvas.size.x - width) / 2.0, top, width, height), 14.0, faded(SHADE, 0.8 * alpha));
        for (n, line) in lines[..count].iter().enumerate() {
            let at = vec2(canvas.size.x / 2.0, top + 9.0 + n as f32 * SMALL);
            canvas.write(at, small(faded(CREAM, alpha), 0.5), format_args!("{line}"));
        }
    }

    fn draw_title(&mut self, canvas: &HudCanvas) {
        self.title.take_if(|_| self.clock > TITLE_SECONDS);
        let Some(title) = &self.title else { return };
        let alpha = (self.clock / 1.2).min((TITLE_SECONDS - self.clock) / 2.5).min(1.0) as f32;
        let size = title.size() * (0.8 * canvas.size.x / title.width()).min(0.2 * canvas.size.y / title.height());
        let corner = canvas.size * vec2(0.5, 0.42) - size / 2.0;
        let whole = Rect::new(0.0, 0.0, title.width(), title.height());
        // The view is dimmed a little, so that the name shows against snow and cloud.
        let [low, high] = canvas.whole();
        canvas.panel(Rect::new(low.x, low.y, high.x - low.x, high.y - low.y), 0.0, faded(SHADE, 0.35 * alpha));
        for (offset, color) in [(2.0, Color::new(0.0, 0.03, 0.02, 0.4)), (0.0, CREAM)] {
            let area = Rect::new(corner.x + offset, corner.y + offset, size.x, size.y);
            canvas.picture(title, whole, area, faded(color, alpha));
        }
    }

    /// Writes what there is to say into `text`, and returns how strongly to show it.
    fn choose(&mut self, session: &mut Session, input: &Input) -> f64 {
        let Session { game, settings, .. } = session;
        let look = if input.grab_refused { "Drag to look around" } else { "Click to look around" };
        let needs_click = input.device == InputDevice::Keys && !input.is_grabbed();
        if game.is_by_a_bed() && !input.is_touch() {
            _ = write!(self.text, "{} sleeps until morning", input.prompt(Action::Sleep));
            return 0.8;
        } else if game.bench().is_some() && !input.is_touch() {
            _ = write!(self.text, "{} sits on the bench", input.prompt(Action::Sleep));
            return 0.8;
        } else if !settings.seen_hint {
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

        let age = self.clock - self.since;
        match self.showing {
            Some(n) if settings.hints.0[n] || age > HINT_SECONDS => {
                settings.hints.0[n] = true;
                self.showing = None;
                self.since = self.clock;
            }
            Some(n) => {
                _ = write!(self.text, "{} {}", input.prompt(HINTS[n].action), HINTS[n].says);
                return age.min(HINT_SECONDS - age);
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
        0.7
    }
}
