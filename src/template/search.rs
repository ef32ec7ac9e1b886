//! The search as a whole: many starts, of which the better get ever more of the work.

use itertools::Itertools;

use super::algebra::Algebra;
use super::layout::Candidate;
use super::lexicon::Lexicon;
use super::refine::{refine, widen, with_every_unknown};
use super::starts::starts;
use super::{Options, Outcome, Problem, Progress};
use crate::Result;
use crate::algebra::Budget;
use crate::random::seeded;

/// Starts that are refined.
const LINEAGES: usize = 24;
/// Rounds without a gain after which a start is left as it is.
const PATIENCE: usize = 40;

/// A start, and what has become of it.
struct Lineage {
    /// With the standard basis that it began with, which is often the more stable.
    standard: Candidate,
    best: Candidate,
    rounds: usize,
    idle: usize,
}

/// Takes the smallest of each action first, then the second smallest of each, and so on.
fn varied(mut candidates: Vec<Candidate>) -> Vec<Candidate> {
    candidates.sort_by_key(|candidate| candidate.rows.len());
    let place =
        |k: usize| candidates[..k].iter().filter(|c| c.layout.action == candidates[k].layout.action).count();
    (0..candidates.len()).sorted_by_cached_key(|&k| place(k)).map(|k| candidates[k].clone()).collect()
}

/// Finds templates for a problem. The same problem and options give the same result on every machine.
pub(crate) fn search(
    problem: &Problem,
    options: &Options,
    progress: &mut dyn FnMut(Progress),
) -> Result<Outcome> {
    let (rng, limit) = (&mut seeded(options.seed), &mut Budget::new(options.limit));
    let algebra = match Algebra::new(*problem, rng, limit)? {
        Ok(algebra) => algebra,
        Err(need) => return Ok(need),
    };
    progress(Progress { rank: algebra.rank, rows: None, done: 0.0 });
    let lexicon = &mut Lexicon::new(&algebra);
    let mut found = starts(lexicon, options.work / 4, rng, limit)?;
    found.sort_by_key(|candidate| candidate.rows.len());
    let found = found.into_iter().unique_by(|c| (c.rows.len(), lexicon.factor(c.layout.action))).collect();
    let lineage = |best: Candidate| Lineage { standard: best.clone(), best, rounds: 0, idle: 0 };
    let mut lineages: Vec<Lineage> = varied(found).into_iter().take(LINEAGES).map(lineage).collect();

    let budget = &mut Budget::new(options.work);
    // The next round goes to a small template that has had few rounds.
    let urgency = |l: &Lineage| (l.best.rows.len() as f64).powi(4) * (1 + l.idle + l.rounds / 4) as f64;
    loop {
        let rows = lineages.iter().map(|lineage| lineage.best.rows.len()).min();
        progress(Progress {
            rank: algebra.rank,
            rows,
            done: budget.spent() as f64 / options.work.max(1) as f64,
        });
        let active = lineages.iter_mut().filter(|lineage| lineage.idle < PATIENCE);
        let Some(lineage) = active.min_by(|a, b| urgency(a).total_cmp(&urgency(b))) else { break };
        let keep_basis = lineage.rounds < 2;
        let Ok(next) = refine(lexicon, &lineage.best, !keep_basis, rng, budget) else { break };
        lineage.idle = if next.rows.len() < lineage.best.rows.len() { 0 } else { lineage.idle + 1 };
        lineage.rounds += 1;
        if keep_basis {
            lineage.standard = next.clone();
        }
        lineage.best = next;
    }

    // Of every four: two of the smallest, one with the inverse action, and one with a standard basis.
    let (best, standard): (Vec<_>, Vec<_>) = lineages.into_iter().map(|l| (l.best, l.standard)).unzip();
    let (best, standard) = (varied(best), varied(standard));
    let invert =
        |c: &Candidate| Some(Candidate { layout: c.layout.inverted(lexicon)?, rows: c.rows.clone() });
    let inverted: Vec<Candidate> = best.iter().filter_map(invert).collect();
    let chosen = best.into_iter().interleave(inverted.into_iter().interleave(standard));
    let distinct = |c: &Candidate| (c.template(lexicon).basis, lexicon.factor(c.layout.action));
    let mut chosen: Vec<Candidate> = chosen.unique_by(distinct).take(options.count.max(1)).collect();
    if options.every_unknown {
        let grown = chosen.iter().map(|candidate| with_every_unknown(lexicon, candidate, rng, limit));
        chosen = grown.flatten_ok().try_collect()?;
        if chosen.is_empty() {
            return Err(crate::Error::undetermined("no template gives an action matrix for every unknown"));
        }
    }
    if options.redundant > 0 {
        for candidate in &mut chosen {
            *candidate = widen(lexicon, candidate, options.redundant, rng, limit)?;
        }
    }
    chosen.sort_by_key(|candidate| candidate.rows.len());
    Ok(Outcome::Templates(chosen.iter().map(|candidate| candidate.template(lexicon)).collect()))
}
