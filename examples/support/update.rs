//! Keeping a generated file up to date.

use std::error::Error;
use std::path::Path;

/// Gives `target` these `contents`. With `check` it only compares, and names the `command` that would write them.
pub fn update(target: &Path, contents: &str, check: bool, command: &str) -> Result<(), Box<dyn Error>> {
    if std::fs::read_to_string(target).is_ok_and(|present| present.lines().eq(contents.lines())) {
        return Ok(());
    }
    if check {
        return Err(format!("{} is out of date; run `{command}`", target.display()).into());
    }
    Ok(std::fs::write(target, contents)?)
}
