//! Resolves `#include "file"`, which GLSL lacks. `build.rs` and `--shaders` both use this, so it needs only `std`.

/// A line of code, and where it was written.
pub struct SourceLine {
    pub file: String,
    /// From 1.
    pub number: usize,
    /// It ends in a newline.
    pub code: String,
}

/// The lines of a file without its `//` comments, with each `#include` replaced by that file's. A file is included only
/// the first time, so a cycle does no harm. `read` gives the text for a name, or says why it cannot.
pub fn resolve(file: &str, mut read: impl FnMut(&str) -> Result<String, String>) -> Result<Vec<SourceLine>, String> {
    expand(file, &read(file)?, &mut vec![file.into()], &mut read)
}

fn expand(
    file: &str,
    text: &str,
    included: &mut Vec<String>,
    read: &mut impl FnMut(&str) -> Result<String, String>,
) -> Result<Vec<SourceLine>, String> {
    let mut lines = Vec::new();
    for (number, line) in (1..).zip(text.trim_start_matches('\u{feff}').lines()) {
        let code = line.split("//").next().unwrap_or_default().trim();
        match code.strip_prefix("#include").map(|name| name.trim().trim_matches('"').to_string()) {
            Some(name) if included.contains(&name) => {}
            Some(name) => {
                let text = read(&name).map_err(|cause| format!("{file}:{number}: {cause}"))?;
                included.push(name.clone());
                lines.extend(expand(&name, &text, included, read)?);
            }
            None if code.is_empty() => {}
            None => lines.push(SourceLine { file: file.into(), number, code: format!("{code}\n") }),
        }
    }
    Ok(lines)
}

pub fn join(lines: &[SourceLine]) -> String {
    lines.iter().map(|line| line.code.as_str()).collect()
}
