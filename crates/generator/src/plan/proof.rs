//! Solving an instance with a plan, and proving the answer or handing the instance to the exact count.
//!
//! No instance has more isolated roots than a generic one. So a list is complete if it has that many, each proved
//! simple and distinct for the values as given, and if the plan's elimination was regular, which rules out curves.
//! Where it was not, or a coefficient may be zero, a Gröbner basis modulo a prime counts the roots of the instance.

use eliminant_roots::{Ball, certify, enclose, enclose_finely, sort_roots};

use super::Plan;
use crate::algebra::Fp;
use crate::algebra::graph::Value;
use crate::generate::{Data, count_at, data_needed};
use crate::kernel::fast::SMALLEST_PIVOT;
use crate::problem::{System, Values};
use crate::solve::{SCENE_TOLERANCE, assess, from_scratch};
use crate::{Result, Root, Solution, SolveOptions};

/// Rounding cannot have made or split a root of lower condition: the halves of a double root have 10⁷ and more.
const WELL_CONDITIONED: f64 = 1e6;

/// The problem of a plan.
#[derive(Clone, Debug)]
pub(super) struct Problem {
    pub system: System,
    /// The system as the plan has it, without the factors that `nonzero` excludes.
    pub reduced: System,
    /// The coefficients of its equations and `nonzero` polynomials.
    pub coefficients: Vec<Value>,
}

/// What a plan makes of an instance.
struct Attempt {
    /// Those that are proved.
    roots: Vec<Root>,
    /// Whether there can be no others.
    complete: bool,
}

/// Whether an error in the values cannot change what is said of these roots.
fn are_robust(roots: &[Root], options: &SolveOptions) -> bool {
    options.tolerance == 0.0 && roots.iter().all(|root| root.condition.is_some_and(|c| c < WELL_CONDITIONED))
}

impl Plan {
    pub(super) fn problem(&self) -> Result<&Problem> {
        let read = || {
            let system = System::parse(self.source())?;
            let reduced = system.clone().reduced(self.contents.off_axes);
            let terms = reduced.equations.iter().chain(&reduced.nonzero).flat_map(|p| &p.terms);
            Ok(Box::new(Problem { coefficients: terms.map(|(_, c)| c.re).collect(), system, reduced }))
        };
        self.problem.get_or_init(read).as_deref().map_err(Clone::clone)
    }

    /// Whether its count of roots holds for any values.
    pub(crate) fn data(&self) -> Result<Data> {
        let problem = self.problem()?;
        Ok(*self.data.get_or_init(|| data_needed(&problem.reduced, self.contents.root_count)))
    }

    /// Does the work that the first instance would otherwise wait for.
    #[doc(hidden)]
    pub fn prepare(&self) -> Result<()> {
        self.data().map(drop)
    }

    /// `None` if the values are not real.
    fn attempt(&self, values: &Values) -> Result<Option<Attempt>> {
        let Some(params) = values.real(self.parameters())? else { return Ok(None) };
        let (outcome, layout, data) = (self.run(&params, false, true), self.layout(), self.data()?);
        let Problem { reduced, coefficients, .. } = self.problem()?;
        let exact = || {
            Some(values.exact(self.parameters()).ok()?.into_iter().map(|value| value.re).collect::<Vec<_>>())
        };
        let (balls, fine) =
            (enclose(&self.program(), &params), || enclose_finely(&reduced.graph, coefficients, &exact()?));
        let slack = if data == Data::Consistent { SCENE_TOLERANCE } else { 0.0 };
        let mut roots = certify(&layout, &balls, &fine, &outcome.unsorted(), slack);
        sort_roots(&mut roots);

        let (generic, is_regular) = (self.contents.root_count, outcome.trace.pivot > SMALLEST_PIVOT);
        let is_ordinary =
            is_regular && data != Data::Special && !balls[..coefficients.len()].iter().any(Ball::may_be_zero);
        let is_counted = || {
            let count =
                exact().and_then(|exact| count_at(reduced, exact.iter().map(Fp::from_rational).collect()));
            count == Some(Some(generic)) || count == Some(Some(0)) && data == Data::Consistent && is_regular
        };
        let complete = roots.len() == generic && !self.contents.off_axes && (is_ordinary || is_counted());
        Ok(Some(Attempt { complete, roots }))
    }

    fn solution(&self, Attempt { roots, complete }: Attempt) -> Solution {
        let contents = &self.contents;
        Solution {
            root_count: Some(contents.root_count),
            distinct_count: Some(contents.distinct_roots),
            dimension: 0,
            roots,
            complete,
            ..Solution::none(contents.unknowns.clone())
        }
    }

    /// What [`Plan::solve_with`] gives, if that takes only the plan itself, whose time is bounded by its size.
    #[doc(hidden)]
    pub fn solve_if_generic(&self, values: &Values, options: &SolveOptions) -> Result<Option<Solution>> {
        options.check()?;
        let attempt =
            self.attempt(values)?.filter(|attempt| attempt.complete && are_robust(&attempt.roots, options));
        Ok(attempt.map(|attempt| self.solution(attempt).listed(options)))
    }

    /// Solves one instance, with the default options.
    pub fn solve(&self, values: &Values) -> Result<Solution> {
        self.solve_with(values, &SolveOptions::default())
    }

    /// Solves one instance. The plan's roots are the answer if they are as many as a generic instance has, and are
    /// proved distinct and accurate to 10⁻⁷ for the values as given. Any other instance is solved from scratch, as
    /// [`solve`](crate::solve()) does. The options that choose a method have no effect.
    pub fn solve_with(&self, values: &Values, options: &SolveOptions) -> Result<Solution> {
        options.check()?;
        let exact = || values.exact(self.parameters());
        let mut own =
            self.attempt(values)?.map(|attempt| self.solution(attempt)).filter(|own| !own.roots.is_empty());
        if let Some(mut own) = own.take_if(|own| own.complete) {
            let system = &self.problem()?.system;
            if are_robust(&own.roots, options)
                || !assess(system, &exact()?, None, &mut own, options.tolerance)
            {
                return Ok(own.listed(options));
            }
        }
        let solution = match (from_scratch(&self.problem()?.system, &exact()?, options), own) {
            (Ok(curve), Some(own)) if curve.root_count.is_none() && self.contents.off_axes => {
                Solution { roots: own.roots, ..curve }
            }
            // Where the search from scratch has met a limit, the roots that are proved are still worth having.
            (Ok(short), Some(own))
                if short.dimension < 0
                    || !short.complete && short.dimension == 0 && short.roots.len() < own.roots.len() =>
            {
                own
            }
            (Err(_), Some(own)) => own,
            (solution, _) => solution?,
        };
        Ok(solution.listed(options))
    }
}
