//! The native entry: runs one command and turns its outcome into an exit code.

use crate::error::Result;
use crate::formats::json::Value;
use crate::game::play;
use crate::platform::{print, self};
use crate::terrain::map::passes::SourceFiles;
use crate::world::file::{BUILT_IN, self};
use std::process::ExitCode;
use super::{bench, export, map, points, query, record};
use super::options::{Command, Options};

pub fn main() -> ExitCode {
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
        Command::Shot => record::shot(options),
        Command::Height | Command::Probe if options.request.at.is_empty() => points::answer_stdin(&options),
        Command::Height | Command::Probe | Command::Place => query::run(&options, print),
        Command::Listen => record::listen(options),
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
