//! The map that fills the window: panning, zooming and picking, and the marks over its tiles. North is up.

use super::map_tiles::MapTiles;
use super::{AMBER, CREAM, MARGIN, SHADE, WAYPOINT, button, caption, faded, minimap, small};
use crate::draw::hud_canvas::{HudCanvas, SMALL};
use crate::game::input::{Action, Input, InputDevice};
use crate::game::player::WALK;
use crate::game::route::Remainder;
use crate::game::session::Session;
use crate::game::{Game, cabins};
use crate::platform::IS_WEB;
use crate::scene::topo::{self, INK, Labels, MARK, PAPER};
use crate::shapes::font;
use crate::terrain::{EDGE, Landmark, LandmarkKind, Resolution, distance_text};
use crate::world::World;
use crate::world::landmark_search::landmarks_in;
use glam::{DVec2, DVec3, IVec2, Vec2, Vec3Swizzles, vec2};
use macroquad::color::{Color, WHITE};
use macroquad::math::Rect;
use std::fmt::Write;

/// The least and most metres along the window's longer side.
const SPANS: [f64; 2] = [500.0, 30_000.0];
/// The least and most seconds of each frame that go to filling the map in. Between them it is half of the last frame.
const SLICE: [f64; 2] = [0.007, 0.03];
/// Keys pan by this many logical pixels a second, and zoom by this many doublings.
const PAN: f64 = 520.0;
const ZOOM: f64 = 1.8;
/// Doublings for a notch of the wheel.
const NOTCH: f32 = 0.35;
/// The route is planned this many times as fast as in play.
const ROUTE_SLICES: usize = 6;
/// A mark is picked from this many logical pixels.
const PICK: f32 = 20.0;
/// The landmarks are forgotten, and found again, once there are this many districts.
const MAX_DISTRICTS: usize = 2500;
/// From the corner of a landmark's symbol, in logical pixels.
const SYMBOL_MIDDLE: Vec2 = vec2(6.0, 8.8);
/// What closes the map.
const CLOSING: [Action; 4] = [Action::Map, Action::Menu, Action::AutoWalk, Action::Journal];

#[derive(Default)]
pub struct MapScreen {
    pub open: bool,
    /// The point in the middle of the window, and the metres along its longer side.
    center: DVec2,
    span: f64,
    /// These are kept until the land changes.
    tiles: Option<MapTiles>,
    land_version: u32,
    is_whole: bool,
    is_moving: bool,
    /// Sorted by their coordinates, and by rank.
    districts: Vec<[i32; 2]>,
    landmarks: Vec<Landmark>,
    /// The landmarks that found room in the last frame, and the one that has been picked.
    shown: Vec<Landmark>,
    picked: Option<Landmark>,
    /// Whether keys moved it last, so that its middle is what is picked.
    has_crosshair: bool,
    /// Whether the legend has been opened, or closed in a window that has room for it.
    is_legend_toggled: bool,
    pub(super) labels: Labels,
    text: String,
}

fn color(srgb: DVec3) -> Color {
    Color::from_vec((srgb.as_vec3() / 255.0).extend(1.0))
}

impl MapScreen {
    /// Opens it on a place, or else on the player.
    pub fn show(&mut self, game: &Game, place: Option<Landmark>, input: &mut Input) {
        if self.land_version != game.land_version || self.tiles.is_none() {
            let span = (0.9 * game.world.terrain.traits.district_side).clamp(2.0 * SPANS[0], SPANS[1]);
            *self = Self { tiles: Some(MapTiles::default()), land_version: game.land_version, span, ..Self::default() };
        }
        self.open = true;
        self.center = place.map_or(game.player.feet, |place| place.at).xz();
        self.picked =
            place.or(game.journey.nearby().find(|near| game.journey.waypoint == Some(near.approach)).copied());
        input.grab(false);
        input.cancel_tap();
    }

    /// Whether it is still filling in, or moving.
    pub fn is_busy(&self) -> bool {
        self.open && (!self.is_whole || self.is_moving)
    }

    fn close(&mut self, input: &mut Input) {
        self.open = false;
        // A browser gives the mouse back only for a click, or a key other than Esc. The journal needs it free.
        let stays_free = IS_WEB && input.pressed.contains(&Action::Menu) || input.pressed.contains(&Action::Journal);
        input.grab(input.device == InputDevice::Keys && !stays_free);
    }

    /// Metres to a logical pixel.
    fn scale(&self, canvas: &HudCanvas) -> f64 {
        self.span / f64::from(canvas.size.max_element())
    }

    fn to_screen(&self, canvas: &HudCanvas, at: DVec2) -> Vec2 {
        canvas.size / 2.0 + ((at - self.center) / self.scale(canvas)).as_vec2()
    }

    fn to_world(&self, canvas: &HudCanvas, at: Vec2) -> DVec2 {
        self.center + (at - canvas.size / 2.0).as_dvec2() * self.scale(canvas)
    }

    /// The level of tiles that suits the scale. A window has about the same number of them, whatever its size.
    fn level(&self, canvas: &HudCanvas) -> i32 {
        let texel = (f64::from(canvas.size.element_product()) / 1.2e6).sqrt().max(0.45);
        (texel * self.scale(canvas)).log2().ceil() as i32
    }

    pub fn update(&mut self, session: &mut Session, input: &mut Input, canvas: &HudCanvas, seconds: f64) {
        let walk = input.controls().walk.clamp_length_max(1.0) * DVec2::new(1.0, -1.0);
        let dragged = canvas.to_logical(input.dragged) - canvas.to_logical(Vec2::ZERO);
        self.has_crosshair = (self.has_crosshair || input.device == InputDevice::Gamepad || walk != DVec2::ZERO)
            && dragged == Vec2::ZERO
            && input.tap.is_none();
        self.center += (walk * PAN * seconds - dragged.as_dvec2()) * self.scale(canvas);

        // What is under the pointer stays there.
        let pivot =
            if input.pinch == 0.0 && input.wheel == 0.0 { canvas.size / 2.0 } else { canvas.to_logical(input.pointer) };
        let under = self.to_world(canvas, pivot);
        let held = input.amount(Action::ZoomIn) - input.amount(Action::ZoomOut);
        let tapped =
            f64::from(input.pressed.contains(&Action::ZoomIn)) - f64::from(input.pressed.contains(&Action::ZoomOut));
        let doublings =
            f64::from(input.pinch + NOTCH * input.wheel) + (held + input.pad_zoom) * ZOOM * seconds + 0.3 * tapped;
        self.is_moving = doublings != 0.0 || walk != DVec2::ZERO || dragged != Vec2::ZERO;
        self.span = (self.span / doublings.exp2()).clamp(SPANS[0], SPANS[1]);
        self.center =
            (self.center + under - self.to_world(canvas, pivot)).clamp(DVec2::splat(-EDGE), DVec2::splat(EDGE));

        let game = &mut session.game;
        let confirmed = input.pressed.contains(&Action::Confirm).then_some(canvas.size / 2.0);
        if let Some(at) = input.tap.map(|at| canvas.to_logical(at)).or(confirmed) {
            self.pick(game, canvas, at);
        }
        self.is_legend_toggled ^= input.pressed.contains(&Action::Hud);
        (0..ROUTE_SLICES).for_each(|_| game.update_route());
        if input.pressed.contains(&Action::Recenter) {
            self.center = game.player.feet.xz();
        }
        if input.pressed.contains(&Action::Travel)
            && let Some(landmark) = self.destination(game)
        {
            game.travel_to(&landmark);
            session.unloaded = true;
            self.close(input);
        } else if CLOSING.iter().any(|action| input.pressed.contains(action)) {
            self.close(input);
        } else {
            self.fill_in(game, canvas, (seconds / 2.0).clamp(SLICE[0], SLICE[1]));
        }
        input.pressed.retain(|action| !matches!(action, Action::Map | Action::Menu | Action::Hud));
        input.click = None;
        input.turn = Vec2::ZERO;
    }

    /// Sets the waypoint on a landmark or a place. Picking the waypoint again takes it off.
    fn pick(&mut self, game: &mut Game, canvas: &HudCanvas, at: Vec2) {
        let distance = |place: DVec2| self.to_screen(canvas, place).distance(at);
        let near = self.shown.iter().filter(|landmark| distance(landmark.at.xz()) < PICK);
        let picked = near.min_by_key(|landmark| distance(landmark.at.xz()) as u32).copied();
        let place = picked.map_or(self.to_world(canvas, at), |landmark| landmark.approach);
        let is_again =
            game.journey.waypoint.is_some_and(|old| if picked.is_some() { old == place } else { distance(old) < PICK });
        game.journey.waypoint = (!is_again).then_some(place.clamp(DVec2::splat(-EDGE), DVec2::splat(EDGE)));
        self.picked = if is_again { None } else { picked };
    }

    /// The picked landmark, if it can be travelled to.
    fn destination(&self, game: &Game) -> Option<Landmark> {
        self.picked.filter(|landmark| game.journey.visited.contains(landmark.key()))
    }

    fn fill_in(&mut self, game: &Game, canvas: &HudCanvas, slice: f64) {
        let world = &game.world;
        // Asking after the massif underfoot keeps it in the pool.
        world.terrain.prepare(game.player.feet.xz().into(), 0.0, Resolution::for_step(1.0), &mut 0);
        let until = miniquad::date::now() + slice;
        let bounds = canvas.whole().map(|corner| self.to_world(canvas, corner));
        let level = self.level(canvas);
        let Some(tiles) = &mut self.tiles else { return };
        self.is_whole = false;
        // Some of the slice is left for landmarks.
        while !self.is_whole && miniquad::date::now() < until - slice / 4.0 {
            self.is_whole = tiles.work(world, bounds, level);
        }
        if topo::is_marked(world, LandmarkKind::Summit, self.scale(canvas)) {
            self.find_landmarks(world, bounds, until.max(miniquad::date::now() + slice / 4.0));
        }
    }

    /// Takes in the districts that the tiles have had built anyway, until a time.
    fn find_landmarks(&mut self, world: &World, bounds: [DVec2; 2], until: f64) {
        if self.districts.len() > MAX_DISTRICTS {
            self.districts.clear();
            self.landmarks.clear();
        }
        let known = self.landmarks.len();
        let mut last = IVec2::MAX;
        world.terrain.each_district(bounds, |district| {
            if std::mem::replace(&mut last, district) != district
                && let Err(place) = self.districts.binary_search(&district.into())
                && miniquad::date::now() < until
                && world.terrain.is_built(district)
            {
                self.districts.insert(place, district.into());
                landmarks_in(world, district, &mut self.landmarks);
            }
        });
        if self.landmarks.len() != known {
            topo::rank(&mut self.landmarks);
        }
    }

    pub(super) fn draw(&mut self, canvas: &mut HudCanvas, game: &Game, input: &mut Input) {
        let [low, high] = canvas.whole();
        canvas.panel(Rect::new(low.x, low.y, high.x - low.x, high.y - low.y), 0.0, color(PAPER));
        self.tiles.iter().for_each(|tiles| tiles.draw(canvas, self.level(canvas), |at| self.to_screen(canvas, at)));
        for [x, _, z, _] in cabins::raised(&game.world) {
            minimap::house(canvas, self.to_screen(canvas, DVec2::new(x, z)), 7.5, SHADE);
            minimap::house(canvas, self.to_screen(canvas, DVec2::new(x, z)), 5.5, AMBER);
        }
        self.draw_route(canvas, game);
        self.draw_landmarks(canvas, game);
        if let Some(waypoint) = game.journey.waypoint {
            minimap::flag(canvas, self.to_screen(canvas, waypoint), 1.5);
        }
        let player = self.to_screen(canvas, game.player.feet.xz());
        canvas.disc(player, 15.0, Color::new(0.1, 0.35, 0.9, 0.55));
        minimap::arrow(canvas, player, game.player.heading().as_vec2() * 1.3);
        if self.has_crosshair {
            canvas.ring(canvas.size / 2.0, 12.0, 1.5, color(INK));
            canvas.disc(canvas.size / 2.0, 1.5, color(INK));
        }
        self.draw_scale(canvas, game);
        if (canvas.size.min_element() > 600.0) != self.is_legend_toggled {
            draw_legend(canvas);
        }
        self.draw_controls(canvas, game, input);
    }

    /// Any part of the route that is not yet known is dotted.
    fn draw_route(&self, canvas: &HudCanvas, game: &Game) {
        let Some(waypoint) = game.journey.waypoint.map(|at| self.to_screen(canvas, at)) else { return };
        let mut end = self.to_screen(canvas, game.player.feet.xz());
        for (width, color) in [(7.0, faded(WHITE, 0.9)), (4.0, WAYPOINT)] {
            let points = game.route.ahead().iter().map(|point| self.to_screen(canvas, point.at.xz()));
            let last = points.reduce(|from, to| {
                if from.distance(to) < 2.0 {
                    return from;
                }
                canvas.line([from.move_towards(to, -1.0), to], width, color);
                to
            });
            end = last.unwrap_or(end);
        }
        let dots = (1..(end.distance(waypoint) / 10.0).min(200.0) as u8).map(|n| 10.0 * f32::from(n));
        dots.for_each(|pixels| canvas.disc(end.move_towards(waypoint, pixels), 2.0, WAYPOINT));
    }

    /// A visited one is a filled mark, and any other an open mark. Only those that the player knows of are named.
    fn draw_landmarks(&mut self, canvas: &mut HudCanvas, game: &Game) {
        let is_visited = |landmark: &Landmark| game.journey.visited.contains(landmark.key());
        self.shown.clear();
        let is_known = |landmark: &Landmark| game.journey.knows(landmark);
        for known in [true, false] {
            for landmark in self.picked.iter().chain(&self.landmarks).filter(|landmark| is_known(landmark) == known) {
                let at = self.to_screen(canvas, landmark.at.xz());
                let is_in_view = at.min_element() > -MARK && (at - canvas.size).max_element() < MARK;
                if is_in_view
                    && (known || topo::is_marked(&game.world, landmark.kind, self.scale(canvas)))
                    && self.labels.claim_mark(at)
                {
                    self.shown.push(*landmark);
                }
            }
        }
        for landmark in &self.shown {
            let ink = color(topo::mark_color(landmark.kind));
            let at = self.to_screen(canvas, landmark.at.xz());
            if is_known(landmark) && !is_visited(landmark) || self.picked == Some(*landmark) {
                canvas.disc(at, MARK + 4.0, AMBER);
            }
            canvas.disc(at, MARK + 1.0, ink);
            if !is_visited(landmark) {
                canvas.disc(at, MARK - 0.3, color(PAPER));
            }
        }
        // Text is drawn after all the discs, so that each is one batch.
        for landmark in &self.shown {
            let ink = color(topo::mark_color(landmark.kind));
            let at = self.to_screen(canvas, landmark.at.xz());
            let symbol = small(if is_visited(landmark) { color(PAPER) } else { ink }, 0.0);
            canvas.write_plain(at - SYMBOL_MIDDLE, symbol, format_args!("{}", font::symbol(landmark.kind)));
            if !is_known(landmark) {
                continue;
            }
            self.text.clear();
            _ = write!(self.text, "{}", landmark.name);
            if let Some(corner) = self.labels.claim_name(at, canvas.width(SMALL, &self.text), canvas.size) {
                canvas.write_on(color(PAPER), corner, small(color(INK), 0.0), format_args!("{}", self.text));
            }
        }
    }

    fn draw_scale(&self, canvas: &mut HudCanvas, game: &Game) {
        let metres = topo::round_number(55.0 * self.scale(canvas));
        let length = (metres / self.scale(canvas)) as f32;
        let interval = topo::contour_interval(&game.world, f64::from(self.level(canvas)).exp2());
        paper_plate(canvas, Rect::new(MARGIN, MARGIN, 208.0, 66.0));
        let corner = Vec2::splat(MARGIN) + vec2(10.0, 6.0);
        let ink = small(color(INK), 0.0);
        for quarter in 0..4_u8 {
            let share = if quarter % 2 == 0 { 1.0 } else { 0.3 };
            let bar = Rect::new(corner.x + f32::from(quarter) * length / 4.0, corner.y + 7.0, length / 4.0, 5.0);
            canvas.panel(bar, 0.0, faded(ink.color, share));
        }
        canvas.write_plain(corner + Vec2::X * (length + 6.0), ink, format_args!("{}", distance_text(metres)));
        canvas.write_plain(corner + Vec2::Y * 18.0, ink, format_args!("Contours every {interval} m"));
        canvas.write_plain(corner + Vec2::Y * 36.0, ink, format_args!("Walked {}", distance_text(game.journey.walked)));
    }

    fn draw_controls(&mut self, canvas: &mut HudCanvas, game: &Game, input: &mut Input) {
        let buttons = [
            ("X", Action::Map),
            ("+", Action::ZoomIn),
            ("-", Action::ZoomOut),
            ("Me", Action::Recenter),
            ("?", Action::Hud),
        ];
        for (n, (label, action)) in buttons.into_iter().enumerate() {
            let at = vec2(canvas.size.x - MARGIN - 44.0, MARGIN + 52.0 * n as f32);
            button(canvas, input, Rect::new(at.x, at.y, 44.0, 44.0), label, action);
        }

        self.text.clear();
        self.describe(game, input);
        if let Some(plate) = caption(canvas, 1.0, CREAM, &self.text)
            && self.destination(game).is_some()
            && let Some(area) = canvas.find_room(vec2(160.0, 44.0), plate.y - 52.0, canvas.size.y)
        {
            self.text.clear();
            _ = write!(self.text, "Travel there");
            if !input.is_touch() {
                _ = write!(self.text, " ({})", input.prompt(Action::Travel));
            }
            button(canvas, input, area, &self.text, Action::Travel);
        }
    }

    /// Writes what is picked into `text`, and the route there.
    fn describe(&mut self, game: &Game, input: &Input) {
        let Game { journey, route, .. } = game;
        let text = &mut self.text;
        let Some(place) = self.picked.map(|landmark| landmark.approach).or(journey.waypoint) else {
            let is_pad = input.device == InputDevice::Gamepad;
            let hint = if is_pad { "A sets a waypoint, LT and RT zoom" } else { "Pick a place to set a waypoint" };
            return text.push_str(hint);
        };
        _ = match self.picked {
            Some(known) if journey.knows(&known) => writeln!(text, "{}, alt. {} m", known.name, game.altitude(&known)),
            Some(Landmark { kind, .. }) => writeln!(text, "{}, not yet visited", kind.label()),
            None => writeln!(text, "Waypoint"),
        };
        let Remainder { length, climb, effort } = route.left;
        let minutes = (effort / (60.0 * WALK * game.preferences.pace)).ceil();
        let over = if route.is_whole { "" } else { "Over " };
        _ = match route.refusal {
            _ if journey.waypoint != Some(place) || length == 0.0 && route.refusal.is_none() => {
                write!(text, "{} away", distance_text(place.distance(game.player.feet.xz())))
            }
            Some(refusal) => write!(text, "{refusal}"),
            None => {
                write!(text, "{over}{} on foot, {} m of climb, {minutes} min", distance_text(length), climb.round())
            }
        };
    }
}

fn paper_plate(canvas: &mut HudCanvas, area: Rect) {
    canvas.take(area);
    canvas.panel(area, 10.0, faded(color(PAPER), 0.92));
}

/// In two columns, under the scale.
fn draw_legend(canvas: &mut HudCanvas) {
    const CELL: Vec2 = vec2(118.0, 23.0);
    let corner = vec2(MARGIN, MARGIN + 72.0);
    paper_plate(canvas, Rect::new(corner.x, corner.y, 2.0 * CELL.x, 7.0 * CELL.y + 10.0));
    let mut cells = (0..).map(|n: u8| corner + vec2(18.0, 17.0) + vec2(f32::from(n % 2), f32::from(n / 2)) * CELL);
    let mut entry = |canvas: &mut HudCanvas, label: &str| {
        let at = cells.next().unwrap_or_default();
        canvas.write_plain(at + vec2(16.0, -SMALL / 2.0), small(color(INK), 0.0), format_args!("{label}"));
        at
    };
    for kind in LandmarkKind::ALL {
        let at = entry(canvas, kind.label());
        let ink = small(color(topo::mark_color(kind)), 0.0);
        canvas.write_plain(at - SYMBOL_MIDDLE, ink, format_args!("{}", font::symbol(kind)));
    }
    for (label, ink, width) in [("Trail", color(topo::TRAIL), 2.0), ("Route", WAYPOINT, 4.0)] {
        let at = entry(canvas, label);
        canvas.line([at - Vec2::X * MARK, at + Vec2::X * MARK], width, ink);
    }
    for (label, rim, middle) in
        [("Visited", color(INK), INK), ("Not yet", color(INK), PAPER), ("Heard of", AMBER, PAPER)]
    {
        let at = entry(canvas, label);
        canvas.disc(at, MARK, rim);
        canvas.disc(at, MARK - 2.0, color(middle));
    }
    let at = entry(canvas, "Waypoint");
    minimap::flag(canvas, at + vec2(-4.0, 8.0), 1.0);
}
