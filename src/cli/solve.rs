//! `eliminant solve`.

use std::path::{Path, PathBuf};

use super::generate::Engine;
use super::{Common, output, stream};
use crate::generate::Method;
use crate::io::problem::{self, Solvable};
use crate::io::{lines::Lines, solution};
use crate::problem::{System, Values};
use crate::{Result, Solution, SolveOptions};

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

/// Rounded data meet surplus equations only nearly, so exactly they have no roots. A scene says what consistent
/// data are like, and a plan made from it tolerates the rounding.
pub(super) fn needs_plan(system: &System, exact: &Solution) -> bool {
    exact.dimension < 0 && system.has_scene && system.equations.len() > system.unknowns().len()
}

impl Arguments {
    fn options(&self, common: &Common) -> SolveOptions {
        SolveOptions::default()
            .with_seed(common.seed)
            .with_effort(self.engine.effort)
            .with_max_roots(self.max_roots)
    }

    fn overridden(&self, values: Values) -> Result<Values> {
        self.set.iter().try_fold(values, |values, assignment| values.assign(assignment))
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
        let solvable = match solvable {
            Solvable::System(system) => match self.engine.generate(&system, common) {
                Ok(generated) => Solvable::Plan(generated.best.plan.into()),
                Err(error) if self.engine.method == Method::Auto => {
                    output::warn(format!(
                        "each line is solved from scratch, which is slow: {}",
                        error.message()
                    ));
                    Solvable::System(system)
                }
                Err(error) => return Err(error.in_file(&self.file)),
            },
            plan => plan,
        };
        let solve = |line: &str| {
            let values = self.overridden(Values::from_json(line)?)?;
            match &solvable {
                Solvable::Plan(plan) => plan.solve(&values),
                Solvable::System(system) => crate::solve(system, &values, &self.options(common)),
            }
        };
        stream::run(lines, path, &solve, common).map_err(|error| error.in_file(path))
    }
    fn solve(&self, system: &System, values: &Values, common: &Common) -> Result<Solution> {
        system.require(values)?;
        let by_plan = || self.engine.generate(system, common)?.best.plan.solve(values);
        if !matches!(self.engine.method, Method::Auto | Method::Template)
            || self.engine.options(common).is_dense()
        {
            return by_plan();
        }
        let bar = output::progress().with_message("solving");
        let solution = crate::solve(system, values, &self.options(common))?;
        drop(bar);
        if needs_plan(system, &solution) { by_plan() } else { Ok(solution) }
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
        Solvable::System(system) => arguments.solve(system, &values, common),
    };
    let solution = solution.map_err(|error| error.in_file(&arguments.file))?;
    output::result(common, &solution::json(&solution), || solution::text(&solution))?;
    solution.shortfall().map_or(Ok(()), Err)
}
