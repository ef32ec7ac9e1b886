//! Which way a system is solved: by the exact count, or by a generated plan. The command, Rust and Python all
//! decide it here.

use crate::generate::{Method, generate_with_progress};
use crate::plan::Plan;
use crate::problem::{System, Values};
use crate::solve::exactly;
use crate::{Result, Solution, SolveOptions};

/// Finds every complex root of `system`, with `values` for its parameters.
///
/// The result is `Ok` also if there are no roots, infinitely many, or some that were not found:
/// [`Solution::complete`] says whether the list is all there is, and [`Solution::shortfall`] why not.
///
/// Values are exact, so rounded data seldom meet more equations than there are unknowns. If such a system has a
/// `scene`, it goes to a generated plan, which tolerates the rounding.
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
    system.require(values)?;
    let generator = options.generator();
    if matches!(options.method, Method::Auto | Method::Template)
        && !generator.is_dense()
        && !generator.runs_qz()
    {
        progress("solving");
        let exact = exactly(system, values, options)?;
        // A scene says what consistent data are like, so a plan made from it takes data that are nearly so.
        let may_be_rounded = system.has_scene && system.equations.len() > system.unknowns().len();
        if exact.dimension >= 0 || !may_be_rounded {
            return Ok(exact);
        }
    }
    let generated = generate_with_progress(system, &generator, progress)?;
    Ok(Solution { warnings: generated.warnings, ..generated.best.plan.solve(values)? })
}

/// What solves a stream of instances of one problem.
pub enum Stream {
    /// A plan, which hands special instances to the exact count.
    Plan(Box<Plan>),
    /// The exact count alone.
    Exact(Box<System>, SolveOptions),
}

impl Stream {
    /// Generates a plan. If there is none and no method was asked for, each instance is solved from scratch.
    /// Warnings come with it.
    pub fn new(
        system: System,
        options: &SolveOptions,
        progress: &mut dyn FnMut(&str),
    ) -> Result<(Self, Vec<String>)> {
        match generate_with_progress(&system, &options.generator(), progress) {
            Ok(generated) => Ok((Self::Plan(generated.best.plan.into()), generated.warnings)),
            Err(error) if options.method == Method::Auto && !options.generator().runs_qz() => {
                let warning = format!("each line is solved from scratch, which is slow: {}", error.message());
                Ok((Self::Exact(system.into(), options.clone()), vec![warning]))
            }
            Err(error) => Err(error),
        }
    }

    /// Solves one instance.
    pub fn solve(&self, values: &Values) -> Result<Solution> {
        match self {
            Self::Plan(plan) => plan.solve(values),
            Self::Exact(system, options) => exactly(system, values, options),
        }
    }
}
