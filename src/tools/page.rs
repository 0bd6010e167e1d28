//! The browser's entry. URL parameters arrive as the flags of play.

use super::options::{Command, Options};
use super::query;
use crate::error::{Error, Result};
use crate::game::play;
use crate::platform;
use std::process::ExitCode;

fn options() -> Result<Options> {
    Options::parse(platform::ask(&["arguments"]).unwrap_or_default().split_terminator('\0').map(Into::into))
}

pub fn main() -> ExitCode {
    platform::catch_panics();
    if let Err(error) = options().and_then(|options| play::play(options.request)) {
        let mistake = error.to_string().replace("flag", "parameter").replace("--", "");
        platform::fail(&format!("This link has a mistake in it: {mistake}"));
    }
    ExitCode::SUCCESS
}

/// Behind the page's `farwood.run(...)`: answers `height`, `probe`, `place` and `landmarks` as the native program does.
// SAFETY: host boundary. Nothing else in the module has this name.
#[unsafe(no_mangle)]
extern "C" fn farwood_query() {
    let print = |text: &str| {
        platform::ask(&["print", text]);
        Ok(())
    };
    let answered = options().and_then(|options| match options.command {
        Command::Height | Command::Probe | Command::Place => query::run(&options, print),
        Command::Landmarks => query::landmarks(&options, print),
        _ => Err(Error::input("only height, probe, place and landmarks run in a page")),
    });
    if let Err(error) = answered {
        platform::ask(&["refuse", &error.to_string()]);
    }
}
