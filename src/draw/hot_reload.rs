//! Shader hot reloading, for `--shaders`: GLSL is read from a folder, and read again when one of its files is saved.
//!
//! Only a program whose text has changed is linked again. One that does not compile stays as it last was.

use super::materials::{MATERIALS, Material};
use super::{Renderer, gl, includes};
use crate::error::{Error, Result};
use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

pub struct ShaderFolder {
    path: PathBuf,
    /// Each file that the last load asked for, found or not. Polling by name also sees a save by rename.
    watched: BTreeMap<PathBuf, Option<SystemTime>>,
    /// The text that each material's program has now.
    bodies: Vec<String>,
}

fn modified(path: &Path) -> Option<SystemTime> {
    fs::metadata(path).and_then(|about| about.modified()).ok()
}

impl ShaderFolder {
    pub fn new(path: &str) -> Self {
        let bodies = MATERIALS.iter().map(|material| material.embedded_body()).collect();
        Self { path: path.into(), watched: BTreeMap::new(), bodies }
    }

    /// Whether it has yet to be loaded, or a file has changed since.
    pub fn is_stale(&self) -> bool {
        self.watched.is_empty() || self.watched.iter().any(|(path, &time)| modified(path) != time)
    }

    /// Stops at the first mistake.
    pub fn load(&mut self, renderer: &mut Renderer) -> Result<()> {
        self.watched.clear();
        MATERIALS.iter().try_for_each(|&material| self.load_one(renderer, material)).map_err(Error::input)
    }

    fn load_one(&mut self, renderer: &mut Renderer, material: Material) -> std::result::Result<(), String> {
        let lines = includes::resolve(&material.file(), |name| {
            let path = self.path.join(name);
            self.watched.entry(path.clone()).or_insert(modified(&path));
            fs::read_to_string(&path).map_err(|cause| format!("cannot read {}: {cause}", path.display()))
        })?;
        let body = includes::join(&lines);
        if body == self.bodies[material as usize] {
            return Ok(());
        }
        let programs = &mut renderer.encoder.programs;
        let stages = material.source(programs.dialect, programs.shadows, &body);
        let head_lines = stages[0].lines().count() - lines.len();
        gl::with_context(|gpu| programs.replace(gpu, material, &stages)).map_err(|log| {
            let found = log.lines().find_map(parse_error).and_then(|(number, message)| {
                let line = lines.get(number.checked_sub(head_lines + 1)?).or(lines.last())?;
                Some(format!("{}:{}: {message}", line.file, line.number))
            });
            found.unwrap_or(format!("{material}: {}", log.trim()))
        })?;
        self.bodies[material as usize] = body;
        Ok(())
    }
}

/// The line number and the message, from a line of a driver's log that reports an error. Mesa begins one with
/// `0:37(12): `, NVIDIA with `0(37) : `, and the rest with `ERROR: 0:37: `.
pub fn parse_error(report: &str) -> Option<(usize, &str)> {
    let (position, message) = report.trim_start_matches("ERROR: ").split_once(": ")?;
    let number = position.split([':', '(', ')']).nth(1)?.parse().ok()?;
    (!message.contains("warning")).then_some((number, message))
}
