//! Problem files, saved plans and parameter values.

use std::path::Path;

use itertools::Itertools;

use super::{file, table};
use crate::Result;
use crate::plan::Plan;
use crate::problem::{System, Values};

/// What `solve` can be given.
pub(crate) enum Solvable {
    System(Box<System>),
    Plan(Box<Plan>),
}

/// `text` with some lines left blank, such as comments or the fences of a Markdown block.
fn without(text: String, is_skipped: fn(&str) -> bool) -> String {
    let is_skipped = |line: &str| is_skipped(line.trim_start());
    if !text.lines().any(is_skipped) {
        return text;
    }
    text.split('\n').map(|line| if is_skipped(line) { "" } else { line }).join("\n")
}

/// Reads a problem file, a system in PHCpack's format, or a saved plan, whatever the extension.
pub(crate) fn read_solvable(path: &Path) -> Result<Solvable> {
    let text = without(file::read_text(path)?, |line| line.starts_with("```"));
    let json = without(text.clone(), table::is_comment);
    // Braces also enclose Mathematica's lists, which have no quotation marks.
    let is_json = |inside: &str| inside.contains('"') || inside.trim_matches(['}', ' ', '\n']).is_empty();
    let solvable = if json.trim_start().strip_prefix('{').is_some_and(is_json) {
        Plan::from_json(&json).map(|plan| Solvable::Plan(plan.into()))
    } else {
        System::parse(&text).map(|system| Solvable::System(system.into()))
    };
    solvable.map_err(|error| error.in_file(path))
}

/// Reads a system; of a saved plan, the one that it solves.
pub(crate) fn read(path: &Path) -> Result<System> {
    match read_solvable(path)? {
        Solvable::System(system) => Ok(*system),
        Solvable::Plan(plan) => System::parse(plan.source()).map_err(|error| error.in_file(path)),
    }
}

/// Reads a JSON object of parameter values.
pub(crate) fn read_values(path: &Path) -> Result<Values> {
    let json = without(file::read_text(path)?, table::is_comment);
    Ok(Values::from_json(&json).map_err(|error| error.in_file(path))?.in_file(path))
}
