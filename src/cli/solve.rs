//! `eliminant solve`.

use std::path::PathBuf;

use super::generate::Engine;
use super::{Common, output};
use crate::generate::Method;
use crate::io::problem::{self, Solvable};
use crate::io::solution;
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
    /// Parameter values, as a JSON object
    #[arg(long, value_name = "VALUES.json")]
    data: Option<PathBuf>,
    /// One parameter value, such as r=2, r=1/3 or c=[0,1]; it overrides --data
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
    /// Refuse a system with more roots than this
    #[arg(long, value_name = "N", default_value_t = SolveOptions::default().max_roots)]
    max_roots: usize,
    #[command(flatten)]
    engine: Engine,
}

impl Arguments {
    fn solve(&self, system: &System, values: &Values, common: &Common) -> Result<Solution> {
        system.require(values)?;
        let by_plan = || self.engine.generate(system, common)?.best.plan.solve(values);
        if !matches!(self.engine.method, Method::Auto | Method::Template) {
            return by_plan();
        }
        let options = SolveOptions::default()
            .with_seed(common.seed)
            .with_effort(self.engine.effort)
            .with_max_roots(self.max_roots);
        let bar = output::progress().with_message("solving");
        let solution = crate::solve(system, values, &options)?;
        drop(bar);
        // Rounded data meet surplus equations only nearly. A scene says what consistent data are like, and a plan
        // made from it tolerates the rounding.
        let rounded =
            solution.dimension < 0 && system.has_scene && system.equations.len() > system.unknowns().len();
        if rounded { by_plan() } else { Ok(solution) }
    }
}

pub(super) fn run(arguments: &Arguments, common: &Common) -> Result<()> {
    let solvable = problem::read_solvable(&arguments.file)?;
    let values = arguments.data.as_deref().map_or(Ok(Values::new()), problem::read_values)?;
    let values = arguments.set.iter().try_fold(values, |values, assignment| values.assign(assignment))?;
    let solution = match &solvable {
        Solvable::Plan(plan) => plan.solve(&values),
        Solvable::System(system) => arguments.solve(system, &values, common),
    };
    let solution = solution.map_err(|error| error.in_file(&arguments.file))?;
    output::result(common, &solution::json(&solution), || solution::text(&solution))?;
    solution.shortfall().map_or(Ok(()), Err)
}
