//! `eliminant solve`.

use std::path::{Path, PathBuf};

use eliminant_generator::{Stream, solve_with_progress};

use super::generate::Engine;
use super::{Common, output, stream};
use crate::io::problem::{self, Solvable};
use crate::io::{lines::Lines, solution};
use crate::problem::{Array, Values};
use crate::{Error, Result, SolveOptions};

/// Find every root of a problem or a saved plan, for given parameters
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  eliminant solve examples/data/circle.poly --data examples/data/circle.json --set r=3"
)]
pub(super) struct Arguments {
    /// A problem file, a system in PHCpack's format, or a saved plan
    file: PathBuf,
    /// Parameter values, as a JSON object; a .jsonl file has one instance a line
    #[arg(long, value_name = "VALUES.json")]
    data: Option<PathBuf>,
    /// Read --data as one instance a line, whatever its name (`-` is standard input)
    #[arg(long, requires = "data")]
    lines: bool,
    /// One parameter value, such as r=2, r=1/3 or c=[0,1]; it overrides --data
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
    /// Refuse a system with more roots than this
    #[arg(long, value_name = "N", default_value_t = SolveOptions::default().max_roots)]
    max_roots: usize,
    #[command(flatten)]
    engine: Engine,
}

/// Applies `name=value`, the value being JSON or a constant of the problem language.
fn assign(values: Values, assignment: &str) -> Result<Values> {
    let invalid = |cause: &str| Error::input(format!("--set {assignment}: {cause}"));
    let (name, text) = assignment.split_once('=').ok_or_else(|| invalid("expected NAME=VALUE"))?;
    let help = "write a finite number such as 2.5 or 1/3, or a list such as [0,1]";
    let array =
        Array::from_json_or_constant(text).map_err(|error| invalid(error.message()).with_help(help))?;
    Ok(values.set(name.trim(), array))
}

impl Arguments {
    fn options(&self, common: &Common) -> SolveOptions {
        self.engine.solve_options(common).with_max_roots(self.max_roots)
    }

    fn overridden(&self, values: Values) -> Result<Values> {
        self.set.iter().try_fold(values, |values, assignment| assign(values, assignment))
    }

    /// The file of instances, if `--data` is one.
    fn instances(&self) -> Option<&Path> {
        let is_lines = |extension: &std::ffi::OsStr| {
            ["jsonl", "ndjson"].iter().any(|e| extension.eq_ignore_ascii_case(e))
        };
        self.data.as_deref().filter(|path| self.lines || path.extension().is_some_and(is_lines))
    }

    /// Generates a plan once and runs it on every line.
    fn solve_each(&self, solvable: Solvable, path: &Path, common: &Common) -> Result<()> {
        self.overridden(Values::new())?;
        let lines = Lines::open(path).map_err(|error| error.in_file(path))?;
        let (solver, warnings) = match solvable {
            Solvable::Plan(plan) => (Stream::Plan(plan), Vec::new()),
            Solvable::System(system) => {
                output::with_progress(|progress| Stream::new(*system, &self.options(common), progress))
                    .map_err(|error| error.in_file(&self.file))?
            }
        };
        warnings.iter().for_each(output::warn);
        let solve = |line: &str| solver.solve(&self.overridden(Values::from_json(line)?)?);
        stream::run(lines, path, &solve, common).map_err(|error| error.in_file(path))
    }
}

pub(super) fn run(arguments: &Arguments, common: &Common) -> Result<()> {
    let solvable = problem::read_solvable(&arguments.file)?;
    if let Some(path) = arguments.instances() {
        return arguments.solve_each(solvable, path, common);
    }
    let values = arguments.data.as_deref().map_or(Ok(Values::new()), problem::read_values)?;
    let values = arguments.overridden(values)?;
    let solution = match &solvable {
        Solvable::Plan(plan) => plan.solve(&values),
        Solvable::System(system) => output::with_progress(|progress| {
            solve_with_progress(system, &values, &arguments.options(common), progress)
        }),
    };
    let solution = solution.map_err(|error| error.in_file(&arguments.file))?;
    solution.warnings.iter().for_each(output::warn);
    output::result(common, &solution::json(&solution), || solution::text(&solution))?;
    solution.shortfall().map_or(Ok(()), Err)
}
