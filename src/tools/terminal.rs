//! The native entry: runs one command from the arguments and stdin, and turns its outcome into an exit code.

use super::options::{Command, Options};
use super::{bench, export, listen, map, query, shot};
use crate::error::{Error, Result, quote};
use crate::formats::json::Value;
use crate::formats::source::{decode, utf16};
use crate::game::{play, request};
use crate::platform::{self, print};
use crate::terrain::check_coordinate;
use crate::terrain::map::passes::SourceFiles;
use crate::world::file::{self, BUILT_IN};
use std::io::{self, BufRead, BufReader, IsTerminal, Read};
use std::process::ExitCode;
use std::time::{Duration, Instant};

pub fn main() -> ExitCode {
    platform::catch_panics();
    match Options::parse(std::env::args_os().skip(1)).and_then(run) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            platform::fail(&error.to_string());
            error.exit_code().into()
        }
    }
}

fn run(options: Options) -> Result<()> {
    match options.command {
        Command::Play => play::play(options.request),
        Command::Shot => shot::shot(options),
        Command::Height | Command::Probe if options.request.at.is_empty() => answer_stdin(&options),
        Command::Height | Command::Probe | Command::Place => query::run(&options, print),
        Command::Listen => listen::listen(options),
        Command::Map => map::run(&options),
        Command::Landmarks => query::landmarks(&options, print),
        Command::Export => export::run(&options),
        Command::Bench => bench::run(options),
        Command::Worlds => worlds(&options),
        Command::Help => print(include_str!("help.txt")),
        Command::Version => print(concat!("farwood ", env!("CARGO_PKG_VERSION"), "\n")),
    }
}

fn worlds(options: &Options) -> Result<()> {
    if let Some(name) = options.target.as_ref().map(|name| name.to_string_lossy()) {
        let text = platform::with_meter(file::text_of(&name, &mut SourceFiles::default()))?;
        return print(&String::from_utf8_lossy(&text));
    }
    BUILT_IN.iter().try_for_each(|(name, text)| {
        match file::resolve(name, text.as_bytes())?.get("about").map(|node| &node.value) {
            Some(Value::Text(about)) => print(&format!("{name:12} {about}\n")),
            _ => print(&format!("{name}\n")),
        }
    })
}

/// Bytes in one line.
const MAX_LINE: usize = 4096;
/// Points are answered in batches, which are grouped by place. A batch holds no more than these.
const BATCH_POINTS: usize = 1 << 17;
const BATCH_BYTES: usize = 1 << 22;
const PAUSE: Duration = Duration::from_millis(20);
const AMBIGUOUS: &str = "is read with a decimal comma; if the comma parts thousands, save the numbers without it";
/// Tried in this order. With any but the first, or inside quotes, a comma is a decimal point.
const SEPARATORS: [char; 4] = [',', ';', '\t', ' '];

/// Answers points on stdin, as people type them and spreadsheets save them. It does so in blocks, and whenever the
/// input pauses, so that it can be talked to through a pipe.
fn answer_stdin(options: &Options) -> Result<()> {
    let world = query::open_world(options)?;
    world.terrain.keep_more();
    if io::stdin().is_terminal() {
        platform::log("type X,Z a line, and end with Ctrl-D");
    }
    let unreadable = |cause| Error::input(format!("cannot read stdin: {cause}"));
    let mut input: BufReader<Box<dyn Read>> = BufReader::with_capacity(BATCH_BYTES, Box::new(io::stdin()));
    // Windows tools write UTF-16, which is read whole and decoded first.
    if utf16(input.fill_buf().map_err(unreadable)?).is_some() {
        let mut bytes = Vec::new();
        input.read_to_end(&mut bytes).map_err(unreadable)?;
        let text =
            decode(&bytes).map_err(|line| Error::input(format!("stdin line {line}: this is not UTF-16 text")))?;
        input = BufReader::with_capacity(BATCH_BYTES, Box::new(io::Cursor::new(text)));
    }
    let mut points = Vec::new();
    let mut line = Vec::new();
    let mut columns = None;
    let mut number = 0;
    let mut has_warned = false;
    let mut gather_until = Instant::now();
    while next_line(&mut input, &mut line).map_err(unreadable)? {
        number += 1;
        let text = String::from_utf8_lossy(&line);
        let text = text.trim_start_matches('\u{FEFF}').trim();
        let is_blank = text.trim_matches(SEPARATORS).is_empty() || text.starts_with("sep=") || is_comment(text);
        let read = if line.len() > MAX_LINE {
            Err(Error::input(format!("it is longer than {MAX_LINE} bytes")))
        } else if is_blank {
            Ok(())
        } else if columns.is_none()
            && let Some(named) = CsvColumns::named(text)
        {
            columns = Some(named);
            Ok(())
        } else {
            columns.get_or_insert(PLAIN).point(text).map(|(point, ambiguous)| {
                points.push(point);
                if let Some(field) = ambiguous.filter(|_| !std::mem::replace(&mut has_warned, true)) {
                    platform::log(&format!("stdin line {number}: {} {AMBIGUOUS}", quote(field)));
                }
            })
        };
        // A writer that is ahead is not waiting for its answers. Gathering more of it takes no longer than answering did.
        let is_ahead = || points.len() > 1 && Instant::now() < gather_until && platform::stdin_is_ready(PAUSE);
        if read.is_err() || points.len() == BATCH_POINTS || matches!(input.buffer(), [] | [b'\n']) && !is_ahead() {
            let began = Instant::now();
            print(&query::answer(&world, options.command, &points))?;
            points.clear();
            gather_until = Instant::now() + began.elapsed().saturating_sub(PAUSE);
        }
        read.map_err(|e| Error::input(format!("stdin line {number}, {}: {e}", quote(text))))?;
    }
    print(&query::answer(&world, options.command, &points))
}

/// A spreadsheet's errors begin with `#` too. Passing over one would put every later answer a row out.
fn is_comment(line: &str) -> bool {
    let Some(rest) = line.strip_prefix('#') else { return false };
    let field = rest.split(SEPARATORS).next().unwrap_or_default();
    // Each is in capitals, and ends in a mark unless it is "not available", in English or another language.
    let ends_in_mark = field.len() > 1 && field.ends_with(['!', '?']) && field == field.to_uppercase();
    !ends_in_mark && !["N/A", "NV", "N/D", "N/B", "Н/Д", "GETTING_DATA"].contains(&field)
}

/// Replaces `line` with the next, which ends in LF, CR or both. Returns whether there was one.
fn next_line(input: &mut impl BufRead, line: &mut Vec<u8>) -> io::Result<bool> {
    let mut after_return = line.last() == Some(&b'\r');
    line.clear();
    for byte in input.bytes() {
        let byte = byte?;
        if !(std::mem::take(&mut after_return) && byte == b'\n') {
            line.push(byte);
        }
        if matches!(line.last(), Some(b'\n' | b'\r')) || line.len() > MAX_LINE {
            break;
        }
    }
    Ok(!line.is_empty())
}

/// Which of how many fields are X and Z.
#[derive(Clone, Copy)]
struct CsvColumns {
    count: usize,
    places: [usize; 2],
}

const PLAIN: CsvColumns = CsvColumns { count: 2, places: [0, 1] };

impl CsvColumns {
    /// What a header says, if the line is one.
    fn named(line: &str) -> Option<Self> {
        SEPARATORS.into_iter().find_map(|separator| {
            let names = fields(line, separator);
            let place = |name| names.iter().position(|field| field.eq_ignore_ascii_case(name));
            let second = if names.len() == 2 { place("z").or(place("y"))? } else { place("z")? };
            Some(Self { count: names.len(), places: [place("x")?, second] })
        })
    }

    /// The point, and any of its fields whose comma could part thousands.
    fn point(self, line: &str) -> Result<([f64; 2], Option<&str>)> {
        let could_be_thousands = |field: &&str| {
            let (whole, rest) = field.trim_start_matches(['-', '−', '+']).split_once(',').unwrap_or_default();
            matches!(whole.len(), 1..=3) && !whole.starts_with('0') && rest.len() == 3
        };
        let numbers = SEPARATORS.into_iter().find_map(|separator| {
            let fields = Some(fields(line, separator)).filter(|fields| fields.len() == self.count)?;
            let [x, z] = self.places.map(|place| {
                fields[place].replace(',', ".").replace('−', "-").parse::<f64>().ok().filter(|v| v.is_finite())
            });
            Some((x?, z?, self.places.map(|place| fields[place]).into_iter().find(could_be_thousands)))
        });
        match numbers {
            Some((x, z, ambiguous)) => Ok(([check_coordinate(x)?, check_coordinate(z)?], ambiguous)),
            None if self.count == 2 => Ok((request::point(line)?, None)),
            None => Err(Error::input(format!("expected the header's {} fields, with numbers for x and z", self.count))),
        }
    }
}

/// A line's fields, less their quotes and any empty ones at the end.
fn fields(line: &str, separator: char) -> Vec<&str> {
    let mut quoted = false;
    let splits = |letter| {
        quoted ^= letter == '"';
        letter == separator && !quoted
    };
    let fields = line.split(splits).map(|field| field.trim().trim_matches('"').trim());
    let mut fields: Vec<_> = fields.filter(|field| separator != ' ' || !field.is_empty()).collect();
    while fields.pop_if(|field| field.is_empty()).is_some() {}
    fields
}
