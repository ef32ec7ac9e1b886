//! `eliminant solve`.

use std::path::{Path, PathBuf};

use eliminant_generator::{Stream, solve_with_progress};

use super::generate::Engine;
use super::values::Given;
use super::{Common, output, stream};
use crate::generate::Eigensolver;
use crate::io::problem::{self, Solvable};
use crate::io::{lines::Lines, solution};
use crate::problem::{System, Values};
use crate::{Result, SolveOptions};

/// Find every root of a problem or a saved plan, for given parameters
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  eliminant solve examples/data/circle.poly --data examples/data/circle.json --set r=3"
)]
pub(super) struct Arguments {
    /// A problem file, a system in PHCpack's format, or a saved plan
    file: PathBuf,
    #[command(flatten)]
    values: Given,
    /// Read --data as one instance a line, as a .jsonl file is read anyway (`-` is standard input)
    #[arg(long, requires = "data")]
    lines: bool,
    /// Refuse a system with more roots than this
    #[arg(long, value_name = "N", default_value_t = SolveOptions::default().max_roots)]
    max_roots: usize,
    /// The relative error of the values, such as 1e-6, if they are measured or rounded [default: they are exact]
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    tolerance: Option<f64>,
    /// List only the real roots
    #[arg(long)]
    real: bool,
    #[command(flatten)]
    engine: Engine,
}

impl Arguments {
    fn options(&self, common: &Common) -> SolveOptions {
        let options = self.engine.solve_options(common).with_max_roots(self.max_roots);
        options.with_tolerance(self.tolerance.unwrap_or(0.0)).with_real(self.real)
    }

    /// The file of instances, if `--data` is one.
    fn instances(&self) -> Option<&Path> {
        let is_lines = |extension: &std::ffi::OsStr| {
            ["jsonl", "ndjson"].iter().any(|e| extension.eq_ignore_ascii_case(e))
        };
        self.values.data.as_deref().filter(|path| self.lines || path.extension().is_some_and(is_lines))
    }

    /// Generates a plan once and runs it on every line.
    fn solve_each(&self, solvable: Solvable, path: &Path, common: &Common) -> Result<()> {
        self.values.overriding(Values::new())?;
        let lines = Lines::open(path).map_err(|error| error.in_file(path))?;
        let (solver, warnings) = match solvable {
            Solvable::Plan(plan) => Stream::with_plan(*plan, &self.options(common))?,
            Solvable::System(system) => {
                output::with_progress(|progress| Stream::new(*system, &self.options(common), progress))
                    .map_err(|error| error.in_file(&self.file))?
            }
        };
        warnings.iter().for_each(output::warn);
        let solve = |line: &str| solver.solve(&self.values.overriding(Values::from_json(line)?)?);
        stream::run(lines, path, &solve, common).map_err(|error| error.in_file(path))
    }
}

pub(super) fn run(arguments: &Arguments, common: &Common) -> Result<()> {
    let solvable = match problem::read_solvable(&arguments.file)? {
        // A plan with another eigensolver serves only for its problem.
        Solvable::Plan(plan) if arguments.engine.eigensolver == Eigensolver::Qz && plan.path() != "qz" => {
            Solvable::System(
                System::parse(plan.source()).map_err(|error| error.in_file(&arguments.file))?.into(),
            )
        }
        solvable => solvable,
    };
    if let Some(path) = arguments.instances() {
        return arguments.solve_each(solvable, path, common);
    }
    let values = arguments.values.read()?;
    let solution = match &solvable {
        Solvable::Plan(plan) => plan.solve_with(&values, &arguments.options(common)),
        Solvable::System(system) => output::with_progress(|progress| {
            solve_with_progress(system, &values, &arguments.options(common), progress)
        }),
    };
    let solution = solution.map_err(|error| error.in_file(&arguments.file))?;
    solution.warnings.iter().for_each(output::warn);
    output::result(common, &solution::json(&solution), || solution::text(&solution))?;
    solution.shortfall().map_or(Ok(()), Err)
}
