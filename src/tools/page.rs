//! The browser's entry. URL parameters arrive as the flags of play.

use super::options::{Command, Options, VIEW};
use super::query;
use crate::error::{Error, quote, suggest};
use crate::game::play;
use crate::game::request::Request;
use crate::platform;
use std::process::ExitCode;

fn arguments() -> Vec<String> {
    platform::ask(&["arguments"]).unwrap_or_default().split_terminator('\0').map(Into::into).collect()
}

/// Mail and chat programs add parameters of their own to a link, so one that is not ours gets only a note.
fn is_known(argument: &str) -> bool {
    let name = argument[2..].split('=').next().unwrap_or_default();
    let known = [&["world", "seed"], VIEW].concat();
    if !known.contains(&name) {
        platform::log(&format!("the parameter {} is ignored; {}", quote(name), suggest(name, &known)));
    }
    known.contains(&name)
}

pub fn main() -> ExitCode {
    platform::catch_panics();
    let options = Options::parse(arguments().into_iter().filter(|argument| is_known(argument)).map(Into::into));
    if let Err(error) = options.and_then(|options| play::play(Request { is_link: true, ..options.request })) {
        let mistake = error.to_string().replace("--", "");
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
    let answered = Options::parse(arguments().into_iter().map(Into::into)).and_then(|options| match options.command {
        Command::Height | Command::Probe | Command::Place => query::run(&options, print),
        Command::Landmarks => query::landmarks(&options, print),
        _ => Err(Error::input("only height, probe, place and landmarks run in a page")),
    });
    if let Err(error) = answered {
        platform::ask(&["refuse", &error.to_string()]);
    }
}
