//! Problem files and parameter values.

use std::path::Path;

use super::file;
use crate::Result;
use crate::problem::{System, Values};

/// Reads a problem file, or a system in PHCpack's format.
pub(crate) fn read(path: &Path) -> Result<System> {
    System::parse(&file::read_text(path)?).map_err(|error| error.in_file(path))
}

/// Reads a JSON object of parameter values.
pub(crate) fn read_values(path: &Path) -> Result<Values> {
    Ok(Values::from_json(&file::read_text(path)?).map_err(|error| error.in_file(path))?.in_file(path))
}
