//! Postcards: screenshots that carry their own view in a PNG text chunk, as the query of a link would give it.

use crate::error::{Error, Result, quote};
use crate::formats::source;
use crate::formats::heightmap::png;
use crate::world::file;
use std::path::Path;
use super::request::Request;

pub const KEYWORD: &str = "Farwood view";
/// What a postcard may say, and in how many bytes.
const KEYS: [&str; 7] = ["world", "seed", "at", "look", "time", "weather", "season"];
const LONGEST: usize = 400;

/// The text for a view's flags. A world of the player's own has none, because nobody else could go there.
pub fn text(flags: &[(&str, String)]) -> Option<String> {
    let pairs: Vec<_> = flags.iter().map(|(name, value)| format!("{name}={value}")).collect();
    Some(pairs.join("&")).filter(|text| parse(text).is_ok())
}

pub fn parse(text: &str) -> Result<Request> {
    if text.len() > LONGEST {
        return Err(Error::input(format!("its view is longer than {LONGEST} bytes")));
    }
    let mut request = Request::default();
    for pair in text.split('&') {
        let Some((key, value)) = pair.split_once('=').filter(|(key, _)| KEYS.contains(key)) else {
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
pub fn read(name: &str) -> Option<Result<Request>> {
    let path = Path::new(name);
    if source::extension(path) != "png" {
        return None;
    }
    let file = source::open(path).ok()?;
    let text = png::text(file, KEYWORD)?;
    Some(parse(&text).map_err(|cause| Error::input(format!("{name} is a postcard with a mistake in it: {cause}"))))
}
