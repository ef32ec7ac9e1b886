//! The search as a whole: many starts, of which the better get ever more of the work.

use itertools::Itertools;

use super::algebra::Algebra;
use super::layout::Candidate;
use super::monomials::MonomialTable;
use super::refine::{refine, widen, with_every_unknown};
use super::starts::starts;
use super::{Options, Outcome, Problem, Progress};
use crate::Result;
use crate::algebra::Budget;
use crate::random::seeded;
use crate::sort::{Sort, Sorted};

/// Starts that are refined.
const REFINED_STARTS: usize = 24;
/// Rounds without a gain after which a start is left as it is.
const MAX_IDLE_ROUNDS: usize = 40;

/// A start, and what has become of it.
struct LocalSearch {
    /// With the standard basis that it began with, which is often the more stable.
    standard: Candidate,
    best: Candidate,
    rounds: usize,
    idle: usize,
}

/// Takes the smallest of each action first, then the second smallest of each, and so on.
fn varied(mut candidates: Vec<Candidate>) -> Vec<Candidate> {
    candidates.order_by_key(|candidate| candidate.rows.len());
    let place =
        |k: usize| candidates[..k].iter().filter(|c| c.layout.action == candidates[k].layout.action).count();
    (0..candidates.len()).ordered_by_key(|&k| place(k)).map(|k| candidates[k].clone()).collect()
}

/// Finds templates for a problem. The same problem and options give the same result on every machine.
pub fn search(problem: &Problem, options: &Options, progress: &mut dyn FnMut(Progress)) -> Result<Outcome> {
    let (rng, limit) = (&mut seeded(options.seed), &mut Budget::new(options.limit));
    let algebra = match Algebra::new(*problem, rng, limit)? {
        Ok(algebra) => algebra,
        Err(need) => return Ok(need),
    };
    progress(Progress { rank: algebra.rank, rows: None, done: 0.0 });
    let table = &mut MonomialTable::new(&algebra);
    let mut found = starts(table, options.work / 4, rng, limit)?;
    found.order_by_key(|candidate| candidate.rows.len());
    let found = found.into_iter().unique_by(|c| (c.rows.len(), table.factor(c.layout.action))).collect();
    let local = |best: Candidate| LocalSearch { standard: best.clone(), best, rounds: 0, idle: 0 };
    let mut searches: Vec<LocalSearch> = varied(found).into_iter().take(REFINED_STARTS).map(local).collect();

    let budget = &mut Budget::new(options.work);
    // The next round goes to a small template that has had few rounds.
    let urgency = |l: &LocalSearch| (l.best.rows.len() as f64).powi(4) * (1 + l.idle + l.rounds / 4) as f64;
    loop {
        let rows = searches.iter().map(|local| local.best.rows.len()).min();
        progress(Progress {
            rank: algebra.rank,
            rows,
            done: budget.spent() as f64 / options.work.max(1) as f64,
        });
        let active = searches.iter_mut().filter(|local| local.idle < MAX_IDLE_ROUNDS);
        let Some(local) = active.min_by(|a, b| urgency(a).total_cmp(&urgency(b))) else { break };
        let keep_basis = local.rounds < 2;
        let Ok(next) = refine(table, &local.best, !keep_basis, rng, budget) else { break };
        local.idle = if next.rows.len() < local.best.rows.len() { 0 } else { local.idle + 1 };
        local.rounds += 1;
        if keep_basis {
            local.standard = next.clone();
        }
        local.best = next;
    }

    // Of every four: two of the smallest, one with the inverse action, and one with a standard basis.
    let (best, standard): (Vec<_>, Vec<_>) = searches.into_iter().map(|l| (l.best, l.standard)).unzip();
    let (best, standard) = (varied(best), varied(standard));
    let invert = |c: &Candidate| Some(Candidate { layout: c.layout.inverted(table)?, rows: c.rows.clone() });
    let inverted: Vec<Candidate> = best.iter().filter_map(invert).collect();
    let chosen = best.into_iter().interleave(inverted.into_iter().interleave(standard));
    let distinct = |c: &Candidate| (c.template(table).basis, table.factor(c.layout.action));
    let mut chosen: Vec<Candidate> = chosen.unique_by(distinct).take(options.count.max(1)).collect();
    if options.every_unknown {
        let grown = chosen.iter().map(|candidate| with_every_unknown(table, candidate, rng, limit));
        chosen = grown.flatten_ok().try_collect()?;
        if chosen.is_empty() {
            return Err(crate::Error::undetermined("no template gives an action matrix for every unknown"));
        }
    }
    if options.redundant > 0 {
        for candidate in &mut chosen {
            *candidate = widen(table, candidate, options.redundant, rng, limit)?;
        }
    }
    chosen.order_by_key(|candidate| candidate.rows.len());
    Ok(Outcome::Templates(chosen.iter().map(|candidate| candidate.template(table)).collect()))
}
