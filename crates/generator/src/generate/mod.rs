//! The generator: from a system with parameters to the cheapest plan that solves it stably.
//!
//! Candidates come from two engines, polynomial eigenvalue problems and elimination templates. Whether a
//! candidate is valid is decided exactly, in a prime field; trials on sampled instances rank the valid ones.

mod analysis;
mod comparison;
mod constants;
mod diagnosis;
mod eigenproblem;
mod elimination;
mod options;
mod pep;
mod ranking;
mod recovery;
mod structure;
mod symmetry;
mod trial;

pub use analysis::{Analysis, analyze};
pub use comparison::Comparison;
pub use options::{Basis, Eigensolver, Method, Options, Reading};
pub use pep::{Formulas, Instance, Notation, Pencil, Pep, Row};
use ranking::{MOST_MISSED, Ranking, ScoredPlan};
use structure::Structure;
pub(crate) use structure::{Data, count_at, data_needed, generic_ideal};

use crate::basis::Selection;
use crate::plan::Plan;
use crate::problem::System;
use crate::sort::Sort;
use crate::{Error, ErrorKind, Result};

/// If every plan misses the truth more often than this, a basis chosen for each instance is worth its cost.
const STABLE: f64 = 0.005;

/// The best plan of one method, and how it did on sampled instances.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Candidate {
    /// The method; never `Auto`.
    pub method: Method,
    /// The plan.
    pub plan: Plan,
    /// Its monomial basis, unless it is a template.
    pub selection: Option<Selection>,
    /// The number of instances tried.
    pub trials: usize,
    /// The share of them without the true root to 1e-6 or, where no scene gives one, without all roots.
    pub missed: f64,
    /// The share in which some complex root was not found.
    pub incomplete: f64,
    /// The median relative error of the true root or, where no scene gives one, of the largest residual.
    pub median_error: f64,
    /// The modelled cost of one instance, in multiply–adds.
    pub cost: f64,
}

impl From<ScoredPlan> for Candidate {
    fn from(ScoredPlan { method, plan, selection, score }: ScoredPlan) -> Self {
        let trial::Score { instances, missed, incomplete, median_error, cost } = score;
        Self { method, plan, selection, trials: instances, missed, incomplete, median_error, cost }
    }
}

/// What [`generate`] made.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Generated {
    /// The winner.
    pub best: Candidate,
    /// The best of each other method that had a plan, from the better to the worse.
    pub others: Vec<Candidate>,
    /// What the user should know about the winner.
    pub warnings: Vec<String>,
    /// Whether only consistent values, such as the scene's, have roots. The solver then finds none for noisy ones.
    pub needs_exact_data: bool,
}

impl Generated {
    /// The warnings for someone who will run the solver itself, outside [`solve`](crate::solve()).
    #[doc(hidden)]
    pub fn solver_warnings(&self) -> Vec<String> {
        let exact = "this solver needs exact data: there are more equations than the values can meet by chance, and \
                     where noise makes them miss by more than 1e-8 it finds no root, whatever its trials say; keep \
                     only as many equations as unknowns, or use `solve` with a tolerance";
        self.warnings.iter().cloned().chain(self.needs_exact_data.then(|| exact.into())).collect()
    }
}

/// Generates a solver. The same system and options give the same plan on every machine.
///
/// ```
/// use eliminant::generate::{Options, generate};
/// use eliminant::problem::{System, Values};
///
/// let system = System::parse("unknowns x, y\nparams r, a\nx^2 + y^2 = r^2\nx*y + x = a")?;
/// let plan = generate(&system, &Options::default())?.best.plan;
/// assert_eq!(plan.solve(&Values::new().set("r", 2.0).set("a", 0.5))?.roots.len(), 4);
/// # Ok::<(), eliminant::Error>(())
/// ```
///
/// # Errors
/// If the roots are not finitely many, if no plan finds the truth in nine trials of ten, or past a limit.
pub fn generate(system: &System, options: &Options) -> Result<Generated> {
    generate_with_progress(system, options, &mut |_| {})
}

/// [`generate`], telling `progress` what it is doing.
pub fn generate_with_progress(
    system: &System,
    options: &Options,
    progress: &mut dyn FnMut(&str),
) -> Result<Generated> {
    require_real(system, "a generated solver")?;
    options.check()?;
    progress("counting the roots");
    let count = |off_axes| Structure::new(system, off_axes, options.seed, options.effort);
    let (error, on_axes) = match count(false) {
        Ok(structure) => match choose(&structure, options, progress) {
            Ok(generated) => return Ok(generated),
            Err(error) => (error, structure.never_zero.contains(&false)),
        },
        Err(error) => (error, true),
    };
    if !on_axes || error.kind() != ErrorKind::Undetermined {
        return Err(error);
    }
    // Curves and multiple roots of sparse systems mostly lie where some unknown is zero.
    let mut generated =
        count(true).and_then(|structure| choose(&structure, options, progress)).map_err(|_| error.clone())?;
    generated.warnings.push(format!(
        "roots with a zero coordinate are left out, since with them {}; declare the unknowns `nonzero` to confirm",
        error.message()
    ));
    Ok(generated)
}

fn require_real(system: &System, what: &str) -> Result<()> {
    if system.has_real_coefficients() {
        return Ok(());
    }
    let help =
        "`solve` takes complex coefficients; otherwise, write each unknown as u + I*v and use `re` and `im`";
    Err(Error::input(format!("{what} needs real coefficients")).with_help(help))
}

fn choose(structure: &Structure, options: &Options, progress: &mut dyn FnMut(&str)) -> Result<Generated> {
    let adaptive = options.clone().with_basis(Basis::Adaptive);
    let mut ranking = Ranking::new(structure, options);
    let progress = &mut |state: &str| progress(&format!("{} roots; {state}", structure.root_count));
    for method in options.methods(&structure.system) {
        let hides =
            options.method == Method::Auto && structure.system.hidden.is_some() && !options.is_dense();
        if !(method == Method::Template && hides && ranking.best(None).is_finite()) {
            ranking.enter(method, progress)?;
        }
    }
    let has_template = ranking.plans_by_method.iter().any(|scored| scored.method == Method::Template);
    if options.basis == Basis::Auto
        && has_template
        && ranking.plans_by_method.iter().all(|e| e.score.missed > STABLE)
    {
        ranking.options = &adaptive;
        ranking.enter(Method::Template, progress)?;
    }
    let Ranking { mut plans_by_method, failure, no_basis, .. } = ranking;
    let failure = failure.or(no_basis.filter(|_| options.method != Method::Auto || options.runs_qz()));
    // On a tie the earlier method of `Method` wins.
    plans_by_method.order_by(|a, b| {
        (a.rank().0.cmp(&b.rank().0))
            .then(a.rank().1.total_cmp(&b.rank().1))
            .then((a.method as u8).cmp(&(b.method as u8)))
    });
    let advised = |error: Error| match options.method {
        _ if options.runs_qz() => error
            .with_help("try the eigensolver `auto`")
            .with_command_help("try it without `--eigensolver qz`"),
        Method::Auto => {
            let help = "scale the unknowns and the scene to sizes near 1, exclude false roots with `nonzero`, or raise";
            error.with_help(format!("{help} `effort`")).with_command_help(format!("{help} `--effort`"))
        }
        _ => error.with_help("try the method `auto`").with_command_help("try `--method auto`"),
    };
    let mut candidates = plans_by_method.into_iter().map(Candidate::from);
    let best = candidates.next().ok_or_else(|| {
        failure.unwrap_or_else(|| {
            advised(Error::undetermined(format!("the method `{}` finds no solver", options.method)))
        })
    })?;
    if best.missed > options.most_missed {
        let message = format!("the best solver fails on {:.0}% of its trials", 100.0 * best.missed);
        return Err(advised(Error::undetermined(message)));
    }
    let mut warnings = Vec::new();
    if best.incomplete > MOST_MISSED {
        let share = 100.0 * best.incomplete;
        warnings
            .push(format!("in {share:.0}% of the trials some root other than the true one was not found"));
    }
    let needs_exact_data = structure.system.is_overdetermined() && best.plan.data()? == Data::Consistent;
    Ok(Generated { best, others: candidates.collect(), warnings, needs_exact_data })
}
