//! The native entry: runs one command and turns its outcome into an exit code.

use super::options::{self, Command, Options};
use super::{bench, export, map, query, shot};
use crate::game::host::{self, print};
use crate::game::play;
use crate::world::file::text::{decode, utf16};
use crate::world::file::{self, BUILT_IN};
use crate::world::{Error, Result, error::quote, file::json::Value, noise::BLOCK};
use std::io::{self, BufRead, BufReader, IsTerminal, Read};
use std::process::ExitCode;

/// Bytes in one line of points.
const MAX_LINE: usize = 4096;

pub fn main() -> ExitCode {
    match Options::parse(std::env::args_os().skip(1)).and_then(run) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            host::fail(&error.to_string());
            error.exit_code().into()
        }
    }
}

fn run(options: Options) -> Result<()> {
    match options.command {
        Command::Play => play::play(options.request),
        Command::Shot => shot::run(options),
        Command::Height | Command::Probe if options.request.at.is_empty() => answer_stdin(&options),
        Command::Height | Command::Probe | Command::Place => query::run(&options, print),
        Command::Map => map::run(&options),
        Command::Export => export::run(&options),
        Command::Bench => bench::run(options),
        Command::Worlds => worlds(&options),
        Command::Help => print(include_str!("help.txt")),
        Command::Version => print(concat!("farwood ", env!("CARGO_PKG_VERSION"), "\n")),
    }
}

fn worlds(options: &Options) -> Result<()> {
    if let Some(name) = options.target.as_ref().map(|name| name.to_string_lossy()) {
        let unknown = || Error::input(format!("unknown world {}; {}", quote(&name), file::suggest_world(&name)));
        return print(file::built_in(&name).ok_or_else(unknown)?);
    }
    BUILT_IN.iter().try_for_each(|(name, _)| match file::open(name)?.get("about").map(|node| &node.value) {
        Some(Value::Text(about)) => print(&format!("{name:12} {about}\n")),
        _ => print(&format!("{name}\n")),
    })
}

/// Answers `X,Z` lines in blocks, and whenever the input pauses, so that it can be talked to through a pipe.
fn answer_stdin(options: &Options) -> Result<()> {
    let world = options.request.open_world()?;
    if io::stdin().is_terminal() {
        host::log("type X,Z a line, and end with Ctrl-D");
    }
    let unreadable = |cause| Error::input(format!("cannot read stdin: {cause}"));
    let mut input: BufReader<Box<dyn Read>> = BufReader::new(Box::new(io::stdin()));
    // Windows tools write UTF-16, which is read whole and decoded first.
    if utf16(input.fill_buf().map_err(unreadable)?).is_some() {
        let mut bytes = Vec::new();
        input.read_to_end(&mut bytes).map_err(unreadable)?;
        let text = decode(&bytes)
            .map_err(|line| Error::input(format!("stdin line {line}: this is not UTF-8 or UTF-16 text")))?;
        input = BufReader::new(Box::new(io::Cursor::new(text)));
    }
    let (mut points, mut line) = (Vec::new(), Vec::new());
    for number in 1_u64.. {
        line.clear();
        let length = input.by_ref().take(MAX_LINE as u64 + 1).read_until(b'\n', &mut line).map_err(unreadable)?;
        let text = String::from_utf8_lossy(&line);
        let text = text.trim_start_matches('\u{FEFF}').trim();
        let read = match text {
            _ if length > MAX_LINE => Err(Error::input(format!("it is longer than {MAX_LINE} bytes"))),
            "" => Ok(()),
            _ => options::point(text).map(|point| points.push(point)),
        };
        if read.is_err() || points.len() == BLOCK || input.buffer().is_empty() {
            print(&query::answer(&world, options.command, &points))?;
            points.clear();
        }
        read.map_err(|e| Error::input(format!("stdin line {number}, {}: {e}", quote(text))))?;
        if length == 0 {
            break;
        }
    }
    Ok(())
}
