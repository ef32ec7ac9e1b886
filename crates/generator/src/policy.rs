//! Which way a system is solved: by the exact count, or by a generated plan. The command, Rust and Python all
//! decide it here.

use crate::generate::{Data, Method, generate_with_progress};
use crate::plan::Plan;
use crate::problem::{System, Values};
use crate::solve::{count, from_scratch};
use crate::{Result, Solution, SolveOptions};

const SLOW: &str = "each line is solved from scratch, which is slow";

/// Finds every complex root of `system`, with `values` for its parameters.
///
/// The result is `Ok` also if there are no roots, infinitely many, or some that were not found:
/// [`Solution::complete`] says whether the list is all there is, and [`Solution::shortfall`] why not.
///
/// Values are exact unless [`SolveOptions::tolerance`] gives their error. Where they have the digits of doubles,
/// [`Solution::warnings`] tells what rounding has done to the roots.
///
/// ```
/// use eliminant::problem::{System, Values};
///
/// let system = System::parse("unknowns x, y\nparams a\nx^2 = a\ny^2 * (y - x) = 0")?;
/// let solution = eliminant::solve(&system, &Values::new().set("a", 4.0), &Default::default())?;
/// assert!(solution.complete);
/// assert_eq!((solution.root_count, solution.roots.len()), (Some(6), 4));
/// assert_eq!(solution.roots[1].values, [(-2.0).into(), 0.0.into()]);
/// assert_eq!(solution.roots[1].multiplicity, 2);
/// # Ok::<(), eliminant::Error>(())
/// ```
///
/// # Errors
/// [`ErrorKind::Input`] if a parameter has no value, and [`ErrorKind::Limit`] if the system has too many roots
/// or takes too much work to count them. Where a plan is needed, as [`generate`](crate::generate::generate).
///
/// [`ErrorKind::Input`]: crate::ErrorKind::Input
/// [`ErrorKind::Limit`]: crate::ErrorKind::Limit
pub fn solve(system: &System, values: &Values, options: &SolveOptions) -> Result<Solution> {
    solve_with_progress(system, values, options, &mut |_| {})
}

/// [`solve`], telling `progress` what it is doing.
pub fn solve_with_progress(
    system: &System,
    values: &Values,
    options: &SolveOptions,
    progress: &mut dyn FnMut(&str),
) -> Result<Solution> {
    options.check()?;
    let (entries, generator) = (system.entries(values)?, options.generator());
    let is_free = matches!(options.method, Method::Auto | Method::Template)
        && !generator.is_dense()
        && !generator.runs_qz();
    let exactly = || Ok(from_scratch(system, &entries, options)?.listed(options));
    progress("solving");
    // A scene says what consistent data are like. A plan made from it takes data that are nearly so, and is far
    // smaller than the square system that a search without it needs.
    let is_rounded = || {
        let may_be = system.has_scene && system.is_overdetermined() && options.tolerance == 0.0;
        may_be && count(system, values, options.seed).is_ok_and(|count| count.dimension < 0)
    };
    if is_free && !is_rounded() {
        return exactly();
    }
    let generated = match generate_with_progress(system, &generator, progress) {
        Err(_) if is_free => return exactly(),
        generated => generated?,
    };
    let mut solution = generated.best.plan.solve_with(values, options)?;
    solution.warnings.splice(..0, generated.warnings);
    Ok(solution)
}

/// What solves a stream of instances of one problem.
pub struct Stream {
    solver: Solver,
    options: SolveOptions,
}

enum Solver {
    /// It hands special instances to the exact count.
    Plan(Box<Plan>),
    Exact(Box<System>),
}

impl Stream {
    /// Generates a plan. If there is none and no method was asked for, each instance is solved from scratch.
    /// Warnings come with it.
    pub fn new(
        system: System,
        options: &SolveOptions,
        progress: &mut dyn FnMut(&str),
    ) -> Result<(Self, Vec<String>)> {
        options.check()?;
        match generate_with_progress(&system, &options.generator(), progress) {
            Ok(generated) => {
                let (stream, warnings) = Self::with_plan(generated.best.plan, options)?;
                Ok((stream, [generated.warnings, warnings].concat()))
            }
            Err(error) if options.method == Method::Auto && !options.generator().runs_qz() => {
                let stream = Self { solver: Solver::Exact(system.into()), options: options.clone() };
                Ok((stream, vec![format!("{SLOW}: {}", error.message())]))
            }
            Err(error) => Err(error),
        }
    }

    /// Takes a saved plan.
    pub fn with_plan(plan: Plan, options: &SolveOptions) -> Result<(Self, Vec<String>)> {
        options.check()?;
        let warning = (plan.data()? == Data::Special).then(|| {
            format!("{SLOW}: values that are not exactly like those of the scene may have more roots")
        });
        Ok((
            Self { solver: Solver::Plan(plan.into()), options: options.clone() },
            warning.into_iter().collect(),
        ))
    }

    /// Solves one instance.
    pub fn solve(&self, values: &Values) -> Result<Solution> {
        match &self.solver {
            Solver::Plan(plan) => plan.solve_with(values, &self.options),
            Solver::Exact(system) => {
                Ok(from_scratch(system, &system.entries(values)?, &self.options)?.listed(&self.options))
            }
        }
    }
}
