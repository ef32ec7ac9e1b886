//! The ranking of candidate plans: the cheapest that is stable wins.

use itertools::Itertools;

use super::diagnosis::no_basis;
use super::eigenproblem::{Builder, Linearisation};
use super::structure::Structure;
use super::symmetry::Group;
use super::trial::{Cost, Score, Trials};
use super::{Method, Options, STABLE, elimination};
use crate::algebra::Budget;
use crate::basis::{self, MAX_MONOMIALS, Selection};
use crate::interrupt::checkpoint;
use crate::plan::Plan;
use crate::problem::System;
use crate::random::{self, Rng};
use crate::sort::Sort;
use crate::{Error, Result, template};

/// A plan that misses the truth more often than this does not work.
pub(super) const MOST_MISSED: f64 = 0.1;
/// Beyond these sizes the characteristic polynomial is too inaccurate, and a lane too large for the cache.
const FAST_SIZE: usize = 30;
const FAST_WORK: usize = 6000;
/// At an effort of 1: the work on each method's trials and on its bases, and the bases that are made into plans.
const TRIAL_WORK: f64 = 1.5e9;
const BASIS_WORK: f64 = 1.5e9;
const GOOD_BASES: usize = 6;
/// Past this much work on eigenvectors, over all methods, no further plan is tried.
const RECOVERY_LIMIT: f64 = 5e10;
/// The eigenproblems of a short trial with retries. A plan is left out if those alone would pass the limit.
const SHORT_TRIAL: f64 = 100.0;
/// The work of squaring and checking a basis, per cube of its size.
const BASIS_COST: f64 = 30.0;
/// The instances by which rows are ranked.
const RANKING_SAMPLES: usize = 3;

#[derive(Clone, Debug)]
pub(super) struct ScoredPlan {
    pub method: Method,
    pub plan: Plan,
    pub selection: Option<Selection>,
    pub score: Score,
}

impl ScoredPlan {
    pub fn works(&self) -> bool {
        self.score.missed <= MOST_MISSED
    }

    /// Any plan that works comes before any that does not.
    pub fn rank(&self) -> (bool, f64) {
        (!self.works(), if self.works() { self.score.total() } else { self.score.missed })
    }
}

pub(super) struct Ranking<'a> {
    structure: &'a Structure,
    pub options: &'a Options,
    trials: Trials<'a>,
    rng: Rng,
    /// The best of each method.
    pub plans_by_method: Vec<ScoredPlan>,
    /// Why a method had no plan.
    pub failure: Option<Error>,
    /// Why the first method without a basis had none.
    pub no_basis: Option<Error>,
}

impl<'a> Ranking<'a> {
    pub fn new(structure: &'a Structure, options: &'a Options) -> Self {
        let (trials, rng) = (Trials::new(&structure.system, options.seed), random::seeded(options.seed));
        Self { structure, options, trials, rng, plans_by_method: Vec::new(), failure: None, no_basis: None }
    }

    /// The total to beat: among all methods, or for one.
    pub fn best(&self, method: Option<Method>) -> f64 {
        let rivals = self
            .plans_by_method
            .iter()
            .filter(|scored| scored.works() && method.is_none_or(|m| m == scored.method));
        rivals.map(|scored| scored.score.total()).fold(f64::INFINITY, f64::min)
    }

    /// Whether `more` work on eigenvectors would pass the limit.
    fn is_spent(&self, more: f64) -> bool {
        self.trials.recovery + more > RECOVERY_LIMIT * self.options.effort.max(1.0)
    }

    /// Enters the plans of one method, with the symmetries and, if none of those is stable, without. For QZ the
    /// second attempt is to cut a singular problem to its normal rank.
    pub fn enter(&mut self, method: Method, progress: &mut dyn FnMut(&str)) -> Result<()> {
        // Each method starts from the seed, so its plans do not depend on which others ran.
        self.rng = random::seeded(self.options.seed);
        let (group, trivial) = (&self.structure.group, Group::trivial(self.structure.never_zero.len()));
        let attempts = match self.options.runs_qz() {
            true => vec![(group, Linearisation::Companion), (group, Linearisation::RegularCompanion)],
            false if group.period > 1 => {
                [group, &trivial].map(|group| (group, Linearisation::Inverted)).to_vec()
            }
            false => vec![(group, Linearisation::Inverted)],
        };
        for (group, linearisation) in attempts {
            if self.is_spent(0.0) {
                break;
            }
            let plans = match method {
                Method::Template => self.templates(group, progress),
                _ => self.eigenproblems(method, group, linearisation, progress),
            };
            match plans {
                Ok(plans) => self.try_all(method, plans, progress)?,
                Err(error) => self.failure = Some(error),
            }
            if self
                .plans_by_method
                .iter()
                .any(|scored| scored.works() && scored.score.incomplete < 0.5 && scored.method == method)
            {
                break;
            }
        }
        Ok(())
    }

    fn templates(
        &mut self,
        group: &Group,
        progress: &mut dyn FnMut(&str),
    ) -> Result<Vec<(Plan, Option<Selection>)>> {
        let (defaults, effort) = (template::Options::default(), self.options.effort);
        let (work, limit) =
            ((effort * 0.6 * Budget::SECOND as f64) as u64, (effort.max(1.0) * defaults.limit as f64) as u64);
        let search = template::Options { seed: self.options.seed, work, limit, ..defaults };
        let mut report = |state: template::Progress| {
            let rows = state
                .rows
                .map_or(String::new(), |rows| format!(", {rows} rows so far ({:.0}%)", 100.0 * state.done));
            progress(&format!("searching for a template with {} eigenvalues{rows}", state.rank));
        };
        let plans =
            elimination::plans(self.structure, group, self.options, &search, &mut self.rng, &mut report)?;
        Ok(plans.into_iter().map(|plan| (plan, None)).collect())
    }

    fn eigenproblems(
        &mut self,
        method: Method,
        group: &Group,
        linearisation: Linearisation,
        progress: &mut dyn FnMut(&str),
    ) -> Result<Vec<(Plan, Option<Selection>)>> {
        let (structure, system) = (self.structure, &self.structure.system);
        // Eliminating a larger basis would alone cost more than the best plan does.
        let useful = (30.0 * self.best(None)).cbrt() * group.turns.len() as f64;
        let selections = selections(system, structure.distinct, method, (useful as usize).min(MAX_MONOMIALS));
        let samples = if self.options.runs_qz() {
            samples(system, self.options.seed)?
        } else {
            let params: Vec<_> = (0..RANKING_SAMPLES)
                .map(|k| self.trials.sample(k).map(|s| s.params.clone()))
                .try_collect()?;
            params.iter().filter_map(|params| system.coefficients(params)).collect_vec()
        };
        let (mut plans, mut good, mut work, mut flawed) = (Vec::new(), 0, 0.0, None);
        let trivial = Group::trivial(structure.never_zero.len());
        for selection in &selections {
            checkpoint();
            if good >= GOOD_BASES || work > BASIS_WORK * self.options.effort {
                break;
            }
            progress(&format!("checking a {method} basis of {} monomials", selection.monomials().len()));
            // The published pipeline uses a symmetry only where the matrices show it.
            let group =
                if self.options.runs_qz() && !group.shows_in(selection.hidden) { &trivial } else { group };
            let mut builder =
                Builder { linearisation, structure, group, samples: &samples, rng: &mut self.rng };
            let schemes = builder.schemes(selection)?.unwrap_or_else(|flaw| {
                flawed.get_or_insert((selection, flaw));
                Vec::new()
            });
            let size = selection.rows() as f64 / group.turns.len().isqrt() as f64;
            work += size.powi(3) * if schemes.is_empty() { 2.0 } else { BASIS_COST };
            good += usize::from(!schemes.is_empty());
            let made = schemes.into_iter().filter_map(|scheme| structure.plan(system, group, scheme));
            plans.extend(made.map(|plan| (plan, Some(selection.clone()))));
        }
        if plans.is_empty() {
            self.no_basis.get_or_insert_with(|| no_basis(system, method, flawed));
        }
        Ok(plans)
    }

    /// Tries plans from the cheapest, until no other can win or the work is spent.
    fn try_all(
        &mut self,
        method: Method,
        plans: Vec<(Plan, Option<Selection>)>,
        progress: &mut dyn FnMut(&str),
    ) -> Result<()> {
        let mut variants = Vec::new();
        for (plan, selection) in plans {
            let layout = plan.layout();
            if layout.real_recovery
                && !layout.chains.is_empty()
                && layout.size <= FAST_SIZE
                && layout.fast_work() <= FAST_WORK
            {
                let mut fast = plan.clone();
                fast.contents.fast = true;
                variants.push((fast, selection.clone()));
            }
            variants.push((plan, selection));
        }
        let least = |plan: &Plan| Cost::of(plan).least(&plan.layout());
        variants.order_by(|a, b| least(&a.0).total_cmp(&least(&b.0)));
        let start = self.trials.work;
        for (plan, selection) in variants {
            let (best, work) =
                (self.best(Some(method)), (self.trials.work - start) / (TRIAL_WORK * self.options.effort));
            // While nothing is stable, or nothing works, the search goes on past its budget.
            let stable = self.plans_by_method.iter().any(|scored| scored.score.missed <= STABLE);
            let allowed = if best.is_infinite() {
                20.0
            } else if stable {
                1.0
            } else {
                4.0
            };
            if least(&plan) >= best || work > allowed {
                break;
            }
            if self.is_spent(SHORT_TRIAL * Cost::of(&plan).points) {
                continue;
            }
            progress(&format!("trying a {method} plan of {}×{}", plan.matrix()[0], plan.matrix()[1]));
            let scored = ScoredPlan { method, score: self.trials.run(&plan, best)?, plan, selection };
            match self.plans_by_method.iter_mut().find(|rival| rival.method == method) {
                Some(rival) if scored.rank() < rival.rank() => *rival = scored,
                Some(_) => {}
                None => self.plans_by_method.push(scored),
            }
        }
        Ok(())
    }
}

/// The coefficients of the one instance on which the published pipeline chooses its rows and its zero columns.
pub(super) fn samples(system: &System, seed: u64) -> Result<Vec<Vec<Vec<f64>>>> {
    Ok(system.coefficients(&system.sample(seed)?.params).into_iter().collect())
}

/// The bases of one method with at most `most` monomials, the smallest first.
pub(super) fn selections(system: &System, roots: usize, method: Method, most: usize) -> Vec<Selection> {
    match method {
        Method::Macaulay | Method::ModifiedMacaulay => {
            basis::macaulay(system, method != Method::Macaulay, most)
        }
        _ => basis::search(system, roots, most).selections,
    }
}
