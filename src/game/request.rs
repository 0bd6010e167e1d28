//! What a player asks to see, by flags, a link or a postcard. Whatever is absent is left to the save or the world.

use super::weather;
use crate::error::{Error, Result, quote, suggest};
use crate::formats::heightmap::png;
use crate::formats::source;
use crate::platform;
use crate::scene::quality::{QUALITIES, Quality};
use crate::shapes::season::{self, Season};
use crate::terrain::{CEILING, FLOOR, check_coordinate};
use crate::world::{World, file};
use std::path::Path;

/// In pixels a side.
const MAX_PICTURE: f64 = 8192.0;
/// Other words for each weather, in the order of its names.
const WEATHER_WORDS: [&[&str]; 3] = [&["sun", "clear"], &["cloud", "clouds", "overcast"], &["rain", "storm"]];

#[derive(Clone, Copy, PartialEq)]
pub enum Position {
    /// `X,Z`, and the eye's height if that is given.
    Metres([f64; 2], Option<f64>),
    /// Latitude and longitude.
    Degrees([f64; 2]),
}

impl Position {
    /// Reads `X,Z`, or a latitude and longitude such as `46.5577N,7.8353E` or `46°33'28"N 7°50'07"E`.
    pub fn flat(text: &str) -> Result<Self> {
        let upper = text.trim().to_ascii_uppercase();
        let parts: Vec<_> = upper.split_inclusive(['N', 'S', 'E', 'W']).collect();
        if !upper.ends_with(['N', 'S', 'E', 'W']) || upper.contains("NAN") {
            return point(text).map(|at| Self::Metres(at, None));
        }
        let angle = |[positive, negative]: [char; 2], most: f64| {
            let part = parts.iter().find(|part| part.ends_with([positive, negative]))?;
            let words = part[..part.len() - 1]
                .split([',', ' ', '°', 'D', '\'', '"', '′', '″', ':'])
                .filter(|word| !word.is_empty());
            let numbers: Vec<f64> =
                words.map(|word| word.parse().ok().filter(|&number| number >= 0.0)).collect::<Option<_>>()?;
            let degrees = numbers.iter().rfold(0.0, |sum, number| number + sum / 60.0);
            let is_sound = matches!(numbers.len(), 1..=3) && numbers[1..].iter().all(|&number| number < 60.0);
            let sign = if part.ends_with(negative) { -1.0 } else { 1.0 };
            (is_sound && degrees <= most && !part.trim_start_matches([',', ' ']).contains(','))
                .then_some(sign * degrees)
        };
        match (angle(['N', 'S'], 90.0), angle(['E', 'W'], 360.0), parts.len()) {
            (Some(latitude), Some(longitude), 2) => Ok(Self::Degrees([latitude, longitude])),
            _ => Err(Error::input("expected X,Z, or a latitude and longitude such as 46.5577N,7.8353E")),
        }
    }

    /// Its `[x, z]` in a world.
    pub fn on(self, world: &World) -> Result<[f64; 2]> {
        let degrees = match self {
            Self::Metres(at, _) => return Ok(at),
            Self::Degrees(degrees) => degrees,
        };
        let refuse = |cause: &str| Error::input(format!("--at: {cause}"));
        let bounds = world.terrain.bounds().filter(|bounds| bounds.place.is_some());
        let bounds = bounds.ok_or_else(|| refuse("this world has no latitude or longitude, so give X,Z in metres"))?;
        let at = bounds.point_at(degrees).ok_or_else(|| refuse(NO_PROJECTION))?;
        let [north, east] = bounds.degrees_at(bounds.center.into()).ok_or_else(|| refuse(NO_PROJECTION))?;
        if !at.is_finite() || bounds.beyond(at.x, at.y) > 0.01 * bounds.extent {
            let middle = format!("latitude {north:.4}, longitude {east:.4}");
            return Err(refuse(&format!("that is off this map, whose middle is at {middle}")));
        }
        Ok(at.into())
    }
}

pub const NO_PROJECTION: &str =
    "this map's projection is not known, so nor are its latitudes; gdalwarp -t_srs EPSG:4326 IN OUT.tif converts it";

#[derive(Clone, Default, PartialEq)]
pub struct Request {
    pub world: Option<String>,
    pub seed: Option<u32>,
    pub at: Vec<Position>,
    pub look: Option<[f64; 2]>,
    pub hour: Option<f64>,
    pub weather: Option<usize>,
    pub season: Option<Season>,
    pub quality: Option<&'static Quality>,
    pub size: Option<[u32; 2]>,
    /// A folder of GLSL, to be drawn with in place of the embedded shaders.
    pub shaders: Option<String>,
    /// Whether there were no flags, and nothing has ever been saved.
    pub is_first_launch: bool,
    /// Whether it came as a link or a postcard, and so perhaps from someone else.
    pub is_link: bool,
}

impl Request {
    /// For the walk in some world, wherever that stands.
    pub fn to(world: &str, seed: Option<u32>) -> Self {
        Self { world: Some(world.into()), seed, ..Self::default() }
    }

    /// Takes in one flag.
    pub fn set(&mut self, flag: &str, value: &str) -> Result<()> {
        match flag {
            "world" => self.world = Some(value.into()),
            "seed" => self.seed = Some(seed(value)?),
            "at" if value.split(',').count() == 3 => {
                let [x, y, z] = numbers(value, ',', "X,Y,Z")?;
                let y = Some(within(y, FLOOR, CEILING)?);
                self.at.push(Position::Metres([check_coordinate(x)?, check_coordinate(z)?], y));
            }
            "at" => self.at.push(Position::flat(value)?),
            "look" => {
                let [yaw, pitch] = numbers(value, ',', "YAW,PITCH")?;
                self.look = Some([yaw.rem_euclid(360.0), within(pitch, -90.0, 90.0)?]);
            }
            "time" => self.hour = Some(hour(value)?),
            "weather" => {
                let other = WEATHER_WORDS.iter().position(|words| words.contains(&value.to_ascii_lowercase().as_str()));
                self.weather = Some(other.map_or_else(|| choice(value, &weather::NAMES), Ok)?);
            }
            "season" if value.eq_ignore_ascii_case("fall") => self.season = Some(Season::Autumn),
            "season" => self.season = Some(season::SEASONS[choice(value, &season::NAMES)?]),
            "quality" => self.quality = Some(&QUALITIES[choice(value, &QUALITIES.map(|quality| quality.name))?]),
            "size" => {
                let (width, height) =
                    value.split_once(['x', 'X']).ok_or_else(|| Error::input("expected WxH, such as 1280x720"))?;
                self.size = Some([whole(width, 1.0, MAX_PICTURE)? as u32, whole(height, 1.0, MAX_PICTURE)? as u32]);
            }
            _ => return Err(Error::input("it is no part of a view")),
        }
        Ok(())
    }

    /// Whether no flag was given.
    pub fn is_empty(&self) -> bool {
        *self == Self { is_first_launch: self.is_first_launch, is_link: self.is_link, ..Self::default() }
    }

    /// Whether it leaves the player's own walk where it is.
    pub fn is_visit(&self) -> bool {
        self.is_link && !self.at.is_empty()
    }

    pub fn world_name(&self) -> &str {
        self.world.as_deref().unwrap_or(file::DEFAULT)
    }

    /// Opens the world for a command, with its progress and what was assumed on stderr.
    pub fn open_world(&self) -> Result<World> {
        let world = platform::with_meter(World::load(self.world_name(), self.seed))?;
        world.reads.notes.iter().for_each(|note| platform::log(note));
        self.points(&world).map(|_| world)
    }

    pub fn points(&self, world: &World) -> Result<Vec<[f64; 2]>> {
        self.at.iter().map(|position| position.on(world)).collect()
    }
}

/// Reads a seed as it is typed. A word stands for the 32-bit FNV-1a hash of its lower case.
pub fn seed(text: &str) -> Result<u32> {
    let text = text.trim();
    // "inf" and "nan" are words.
    let has_digit = text.contains(|c: char| c.is_ascii_digit());
    let number = if has_digit { text.parse::<f64>().ok() } else { None };
    match number {
        Some(number) if f64::from(number as u32) == number => Ok(number as u32),
        None if text.contains(|c: char| c.is_ascii_alphabetic() || !c.is_ascii()) => {
            let bytes = text.bytes().map(|byte| u32::from(byte.to_ascii_lowercase()));
            Ok(bytes.fold(0x811C_9DC5, |hash, byte| (hash ^ byte).wrapping_mul(0x0100_0193)))
        }
        _ => Err(Error::input(format!("expected a word, or a whole number from 0 to {}", u32::MAX))),
    }
}

/// The place of a value among some names, in any case.
pub fn choice(value: &str, names: &[&str]) -> Result<usize> {
    let found = names.iter().position(|name| value.eq_ignore_ascii_case(name));
    found.ok_or_else(|| Error::input(suggest(value, names)))
}

/// Reads 19, 19:30, 7pm or 7:30pm as hours.
fn hour(text: &str) -> Result<f64> {
    let text = text.trim().to_ascii_lowercase();
    let half = [("am", 0.0), ("pm", 12.0)].into_iter().find_map(|(end, from)| Some((text.strip_suffix(end)?, from)));
    let clock = half.map_or(text.as_str(), |(clock, _)| clock);
    let (hours, minutes) = clock.split_once(':').unwrap_or((clock, "0"));
    let hours = match half {
        Some((_, from)) => whole(hours, 1.0, 12.0).map(|hours| hours % 12.0 + from),
        None => whole(hours, 0.0, 23.0),
    };
    let time = hours.and_then(|hours| Ok(hours + whole(minutes, 0.0, 59.0)? / 60.0));
    time.map_err(|_| Error::input("expected HH:MM from 00:00 to 23:59, or a time such as 19, 7pm or 7:30pm"))
}

/// Reads `X,Z`.
pub fn point(text: &str) -> Result<[f64; 2]> {
    let [x, z] = numbers(text, ',', "X,Z")?;
    Ok([check_coordinate(x)?, check_coordinate(z)?])
}

pub fn number(text: &str) -> Result<f64> {
    let finite = text.trim().parse::<f64>().ok().filter(|number| number.is_finite());
    finite.ok_or_else(|| Error::input(format!("{} is not a finite number", quote(text.trim()))))
}

pub fn numbers<const N: usize>(text: &str, separator: char, form: &str) -> Result<[f64; N]> {
    if text.split(separator).count() != N {
        return Err(Error::input(format!("expected {form}")));
    }
    let mut numbers = [0.0; N];
    numbers.iter_mut().zip(text.split(separator)).try_for_each(|(out, part)| number(part).map(|value| *out = value))?;
    Ok(numbers)
}

pub fn within(value: f64, low: f64, high: f64) -> Result<f64> {
    let fits = (low..=high).contains(&value).then_some(value);
    fits.ok_or_else(|| Error::input(format!("expected a number from {low} to {high}")))
}

pub fn whole(text: &str, low: f64, high: f64) -> Result<f64> {
    let value = number(text).ok().filter(|value| value.fract() == 0.0 && (low..=high).contains(value));
    value.ok_or_else(|| Error::input(format!("expected a whole number from {low} to {high}")))
}

/// A postcard is a screenshot that carries its own view in this PNG text chunk, as the query of a link would give it.
pub const POSTCARD_KEYWORD: &str = "Farwood view";
/// What a postcard may say, and in how many bytes.
const POSTCARD_KEYS: [&str; 7] = ["world", "seed", "at", "look", "time", "weather", "season"];
const MAX_POSTCARD: usize = 400;

/// The text for a view's flags. A world of the player's own has none, because nobody else could go there.
pub fn postcard_text(flags: &[(&str, String)]) -> Option<String> {
    let pairs: Vec<_> = flags.iter().map(|(name, value)| format!("{name}={value}")).collect();
    Some(pairs.join("&")).filter(|text| parse_postcard(text).is_ok())
}

pub fn parse_postcard(text: &str) -> Result<Request> {
    if text.len() > MAX_POSTCARD {
        return Err(Error::input(format!("its view is longer than {MAX_POSTCARD} bytes")));
    }
    let mut request = Request { is_link: true, ..Request::default() };
    for pair in text.split('&') {
        let Some((key, value)) = pair.split_once('=').filter(|(key, _)| POSTCARD_KEYS.contains(key)) else {
            return Err(Error::input(format!("{} is no part of a view", quote(pair))));
        };
        request.set(key, value).map_err(|cause| Error::input(format!("{key} {}: {cause}", quote(value))))?;
    }
    match request.world.as_deref() {
        Some(world) if file::built_in(world).is_some() => Ok(request),
        world => Err(Error::input(format!("{} is not a built-in world", quote(world.unwrap_or_default())))),
    }
}

/// The view that a file carries, if it is a postcard.
pub fn read_postcard(name: &str) -> Option<Result<Request>> {
    let path = Path::new(name);
    if source::extension(path) != "png" {
        return None;
    }
    let file = source::open(path).ok()?;
    let text = png::text(file, POSTCARD_KEYWORD)?;
    let mistake = |cause| Error::input(format!("{name} is a postcard with a mistake in it: {cause}"));
    Some(parse_postcard(&text).map_err(mistake))
}
