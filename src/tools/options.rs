//! Reads the command line. The browser hands its URL parameters to the same code as `--name=value`.

use crate::error::{Error, Result, quote, suggest};
use crate::formats::grid::MAX_SIZE;
use crate::game::request::{Position, Request, choice, number, numbers, whole, within};
use crate::platform::IS_WEB;
use crate::terrain::{CEILING, CHUNK, EDGE, FLOOR};
use crate::world::file;
use lexopt::Arg;
use std::ffi::OsString;
use std::path::Path;

const MAX_EXTENT: f64 = 1e6;

#[derive(Clone, Copy, PartialEq, Default, Debug)]
pub enum Command {
    #[default]
    Play,
    Shot,
    Listen,
    Height,
    Probe,
    Place,
    Map,
    Landmarks,
    Export,
    Bench,
    Worlds,
    Help,
    Version,
}

const LISTEN: &[&str] = &["seconds", "at", "look", "time", "weather", "season", "quality", "size"];
pub const VIEW: &[&str] = LISTEN.split_at(1).1;
/// A page has no folders to read shaders from.
const DRAW: &[&str] =
    if IS_WEB { VIEW } else { &["at", "look", "time", "weather", "season", "quality", "size", "shaders"] };

/// Each command's name, and the flags that it takes besides `--world` and `--seed`.
const COMMANDS: [(&str, Command, &[&str]); 11] = [
    ("play", Command::Play, DRAW),
    ("shot", Command::Shot, DRAW),
    ("listen", Command::Listen, LISTEN),
    ("height", Command::Height, &["at"]),
    ("probe", Command::Probe, &["at"]),
    ("place", Command::Place, &["chunk", "rotation"]),
    ("map", Command::Map, &["at", "extent", "size", "style"]),
    ("landmarks", Command::Landmarks, &["at", "extent", "size"]),
    ("export", Command::Export, &["at", "extent", "size", "range", "masks"]),
    ("bench", Command::Bench, VIEW),
    ("worlds", Command::Worlds, &[]),
];

#[derive(Clone, Default)]
pub struct Options {
    pub command: Command,
    /// The output file, or the name after `worlds`.
    pub target: Option<OsString>,
    pub request: Request,
    pub chunks: Vec<[i32; 2]>,
    pub extent: Option<f64>,
    pub range: Option<[f64; 2]>,
    pub seconds: Option<f64>,
    /// Whether a map is coloured by height alone.
    pub bands: bool,
    pub rotation: bool,
    pub masks: bool,
}

impl Options {
    pub fn parse(args: impl IntoIterator<Item = OsString>) -> Result<Self> {
        let mut parser = lexopt::Parser::from_args(args);
        let mut options = Self::default();
        let mut flags = Vec::new();
        let mut words = Vec::new();
        while let Some(arg) = parser.next().map_err(|e| Error::input(e.to_string()))? {
            match arg {
                Arg::Short('h') | Arg::Long("help") => return Ok(Self { command: Command::Help, ..options }),
                Arg::Short('V') | Arg::Long("version") => return Ok(Self { command: Command::Version, ..options }),
                Arg::Short(letter) => return Err(Error::input(format!("unknown flag -{letter}; see --help"))),
                Arg::Long(name @ ("rotation" | "masks")) => flags.push((name.to_string(), Some(OsString::new()))),
                Arg::Long(name) => flags.push((name.to_string(), parser.value().ok())),
                Arg::Value(word) => words.push(word),
            }
        }
        let mut words = words.into_iter().peekable();
        if words.peek().is_some_and(|word| word == "help") {
            return Ok(Self { command: Command::Help, ..options });
        }
        // `farwood FILE` and `farwood play FILE` both name a world.
        let plays = words.next_if(|word| word == "play").is_some();
        if let Some(world) = words.next_if(|word| plays || names_a_world(&word.to_string_lossy())) {
            // Any files that follow are more tiles, or sidecars.
            let more = std::iter::from_fn(|| words.next_if(|word| is_path(&word.to_string_lossy())));
            let files: Option<Vec<_>> =
                [world.clone()].into_iter().chain(more).map(|word| word.into_string().ok()).collect();
            flags.push(("world".into(), Some(files.map_or(world, |files| file::name_of(&files).into()))));
        }
        let name = words.next().map_or("play".into(), |word| word.to_string_lossy().into_owned());
        let Some(&(name, command, own_flags)) = COMMANDS.iter().find(|&&(known, ..)| known == name) else {
            let hint = suggest(&name, &COMMANDS.map(|(known, ..)| known));
            return Err(Error::input(format!("unknown command {}; {hint}", quote(&name))));
        };
        options.command = command;
        let known = [&["world", "seed"], own_flags].concat();
        for (flag, value) in flags {
            if !known.contains(&flag.as_str()) {
                let hint = suggest(&flag, &known);
                return Err(Error::input(format!("unknown flag {} for {name}; {hint}", quote(&format!("--{flag}")))));
            }
            let value = value.ok_or_else(|| Error::input(format!("--{flag} needs a value")))?;
            let value =
                value.to_str().ok_or_else(|| Error::input(format!("--{flag}: the value is not valid Unicode")))?;
            options.set(&flag, value).map_err(|e| Error::input(format!("--{flag} {}: {e}", quote(value))))?;
        }
        let writes = matches!(command, Command::Shot | Command::Listen | Command::Map | Command::Export);
        options.target = if writes || command == Command::Worlds { words.next() } else { None };
        match words.next() {
            Some(extra) => Err(Error::input(format!("{name} does not expect {}", quote(&extra.to_string_lossy())))),
            None if writes && options.target.is_none() => {
                let example = if command == Command::Listen { "out.wav" } else { "out.png" };
                Err(Error::input(format!("{name} needs a file to write, such as {example}")))
            }
            None => Ok(options),
        }
    }

    fn set(&mut self, flag: &str, value: &str) -> Result<()> {
        let views = matches!(self.command, Command::Play | Command::Shot | Command::Listen | Command::Bench);
        let request = &mut self.request;
        match flag {
            "at" if !views => request.at.push(Position::flat(value)?),
            "size" if !views => {
                let (width, depth) = value.split_once(['x', 'X']).unwrap_or((value, value));
                if width.trim() != depth.trim() {
                    return Err(Error::input("a region is square, so both sides must be the same"));
                }
                request.size = Some([whole(width, 2.0, MAX_SIZE as f64)? as u32; 2]);
            }
            "chunk" => {
                let (i, j) = value.split_once(',').ok_or_else(|| Error::input("expected CX,CZ"))?;
                let chunk = |text| whole(text, -EDGE / CHUNK, EDGE / CHUNK);
                self.chunks.push([chunk(i)? as i32, chunk(j)? as i32]);
            }
            "shaders" if !IS_WEB && Path::new(value).is_dir() => request.shaders = Some(value.into()),
            "shaders" => return Err(Error::input("there is no such folder")),
            "rotation" => self.rotation = true,
            "masks" => self.masks = true,
            "style" => self.bands = choice(value, &["relief", "bands"])? == 1,
            "seconds" => self.seconds = Some(within(number(value)?, 0.1, 3600.0)?),
            "extent" => self.extent = Some(within(number(value)?, 1.0, MAX_EXTENT)?),
            "range" => {
                let [low, high] = numbers(value, ',', "MIN,MAX")?;
                if within(low, FLOOR, CEILING)? >= within(high, FLOOR, CEILING)? {
                    return Err(Error::input("MIN must be less than MAX"));
                }
                self.range = Some([low, high]);
            }
            _ => request.set(flag, value)?,
        }
        Ok(())
    }
}

fn is_path(word: &str) -> bool {
    let is_command = COMMANDS.iter().any(|&(command, ..)| command == word);
    !is_command && (word.contains(['.', '/', '\\']) || Path::new(word).exists())
}

fn names_a_world(word: &str) -> bool {
    is_path(word) || file::built_in(word).is_some()
}
