//! Every walk and the settings as one file, which outlives a browser's storage. docs/saves.md has the format.

use super::save::Save;
use super::save_file::Saved;
use super::settings::{self, Settings};
use super::ui::notices::Notices;
use crate::error::{Error, Result, quote};
use crate::formats::{json, reader, source};
use crate::platform;

/// The key that tells a backup from a world file. Its value is the format's version.
const MARK: &str = "farwood_backup";
const VERSION: u32 = 1;
const MAX_BYTES: usize = 1 << 26;

pub struct Backup {
    /// Each file's name and text.
    files: Vec<[String; 2]>,
    /// How many walks it holds, and how many of those would replace one that differs.
    pub counts: [usize; 2],
}

/// Fails unless this is the settings or a save, under a name that stays within their folder.
fn check(name: &str, text: &str) -> Result<()> {
    let is_plain = |stem: &str| stem.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte));
    if name == settings::FILE_NAME {
        Settings::parse(name, text.as_bytes(), &mut drop).map(drop)
    } else if name.strip_suffix(".json").is_some_and(is_plain) {
        Save::parse(name, text.as_bytes(), &mut drop).map(drop)
    } else {
        Err(Error::input(format!("{} is not the name of a save", quote(name))))
    }
}

/// Hands the player a backup of all that is stored, and says where it went.
pub fn download(notices: &mut Notices) -> Result<String> {
    let mut rows = Vec::new();
    for name in platform::saved_names().iter().filter(|name| name.ends_with(".json")) {
        let text = source::decode(&platform::load(name).map_err(Error::failed)?.unwrap_or_default());
        let text = text.unwrap_or_default();
        match check(name, &text) {
            Ok(()) => rows.push(format!(r#"{{"name": {}, "text": {}}}"#, json::string(name), json::string(&text))),
            Err(mistake) => notices.warn(&format!("The backup leaves out a file that cannot be used. {mistake}")),
        }
    }
    platform::save_backup(&format!("{{\"{MARK}\": {VERSION}, \"files\": [\n{}\n]}}\n", rows.join(",\n")))
}

impl Backup {
    /// Reads a file, if it is a backup.
    pub fn open(path: &str) -> Option<Result<Self>> {
        let start = source::decode(&source::read_up_to(path.as_ref(), 255).ok()?).ok()?;
        [MARK, "files"].iter().find(|key| start.contains(&json::string(key)))?;
        let damaged = |mistake| Error::input(format!("this backup is damaged, so nothing is changed: {mistake}"));
        Some(Self::parse(path, &source::read_up_to(path.as_ref(), MAX_BYTES).ok()?).map_err(damaged))
    }

    pub fn parse(path: &str, bytes: &[u8]) -> Result<Self> {
        let files = reader::read(path, &json::parse_up_to(MAX_BYTES, path, bytes)?, |o| {
            o.get(MARK).whole(1, VERSION);
            o.get("files").objects(MAX_BYTES, |o| ["name", "text"].map(|key| o.get(key).text().to_string()))
        })?;
        files.iter().try_for_each(|[name, text]| check(name, text))?;
        let walks = files.iter().filter(|[name, _]| name != settings::FILE_NAME);
        let replaces = |[name, text]: &&[String; 2]| {
            platform::load(name).ok().flatten().is_some_and(|stored| stored != text.as_bytes())
        };
        Ok(Self { counts: [walks.clone().count(), walks.filter(replaces).count()], files })
    }

    pub fn store(&self) -> Result<()> {
        let stored =
            platform::while_locked(|| self.files.iter().try_for_each(|[name, text]| platform::store(name, text)));
        stored.map_err(|cause| Error::failed(format!("The backup could not all be restored: {cause}")))
    }
}
