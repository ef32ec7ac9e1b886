//! `eliminant solve --data many.jsonl`: one instance a line, on all cores, in order and in constant memory.

use std::io::Write;
use std::path::Path;

use rayon::prelude::*;
use serde_json::{Value, json};

use super::{Common, output};
use crate::io::lines::{Line, Lines};
use crate::io::solution;
use crate::{Error, ErrorKind, Result, Solution};

/// Lines that each thread has in hand at a time: enough that one slow line leaves the others little idle time.
const LINES_PER_THREAD: usize = 256;

/// What is printed for a line, with its warnings and what is wrong with it.
fn answer((number, text): &Line, solve: &Solver, common: &Common) -> (String, (Vec<String>, Option<Error>)) {
    let result = text.as_ref().map_err(Error::clone).and_then(|text| solve(text));
    let printed = match (&result, common.json) {
        (Ok(solution), true) => {
            let mut json = json!({"line": number});
            if let (Value::Object(all), Value::Object(rest)) = (&mut json, solution::json(solution)) {
                all.extend(rest);
            }
            format!("{json}\n")
        }
        (Err(error), true) => format!("{}\n", json!({"line": number, "error": error.message()})),
        (Ok(solution), false) => format!("Line {number}: {}\n\n", solution::text(solution).trim_end()),
        (Err(_), false) => String::new(),
    };
    let remarks = |solution: Solution| {
        let shortfall = solution.shortfall();
        (solution.warnings, shortfall)
    };
    (printed, result.map_or_else(|error| (Vec::new(), Some(error)), remarks))
}

type Solver<'a> = dyn Fn(&str) -> Result<Solution> + Sync + 'a;

/// Prints what `solve` makes of each of the `lines` of the file at `path`.
pub(super) fn run(mut lines: Lines, path: &Path, solve: &Solver, common: &Common) -> Result<()> {
    let (mut all, mut bad, mut incomplete) = (0usize, 0usize, 0usize);
    let most = LINES_PER_THREAD * rayon::current_num_threads();
    let mut batch = lines.next_batch(most)?;
    if batch.is_empty() {
        return Err(Error::input("the file has no instances"));
    }
    while !batch.is_empty() {
        let (printed, faults): (String, Vec<_>) =
            batch.par_iter().map(|line| answer(line, solve, common)).unzip();
        match std::io::stdout().write_all(printed.as_bytes()) {
            // A reader that has closed the pipe has all it wanted.
            Err(cause) if cause.kind() == std::io::ErrorKind::BrokenPipe => break,
            Err(cause) => return Err(Error::input(format!("cannot write its results: {cause}"))),
            Ok(()) => all += batch.len(),
        }
        for ((number, _), (warnings, fault)) in batch.iter().zip(faults) {
            warnings.iter().for_each(|warning| {
                output::warn(format_args!("{}, line {number}: {warning}", path.display()))
            });
            let Some(fault) = fault else { continue };
            let (label, count) = match fault.kind() {
                ErrorKind::Undetermined => ("undetermined", &mut incomplete),
                _ => ("error", &mut bad),
            };
            *count += 1;
            output::note(label, &format_args!("{}, line {number}: {}", path.display(), fault.message()));
        }
        batch = lines.next_batch(most)?;
    }
    match (bad, incomplete) {
        (0, 0) => Ok(()),
        (0, _) => Err(Error::undetermined(format!("{incomplete} of {all} lines have no complete answer"))),
        _ => Err(Error::input(format!("{bad} of {all} lines could not be solved"))
            .with_help("each line is one JSON object with a value for every parameter")),
    }
}
