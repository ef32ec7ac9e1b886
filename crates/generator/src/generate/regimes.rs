//! How a solver does on special data: on each named scene or, for a model without one, in regimes that the model
//! itself suggests. Only the outputs are judged, against those of the planted root.

use std::f64::consts::TAU;

use itertools::Itertools;
use num_complex::Complex64;

use super::special::Source;
use crate::algebra::graph::Node;
use crate::interrupt::checkpoint;
use crate::plan::{Plan, Roots};
use crate::problem::{Kind, System};
use crate::{Result, random};

/// An output counts as found within this distance, relative to its largest entry.
const FOUND: f64 = 1e-6;
/// An output that should be zero, such as the angle of no rotation, is judged against this size.
const FLOOR: f64 = 1e-3;
/// The trials of each regime: as many as this much work allows, within these bounds.
const WORK: f64 = 2e7;
const TRIALS: std::ops::RangeInclusive<usize> = 24..=400;
/// The chance that the true share of misses is above its bound.
const RISK: f64 = 0.05;

/// How a solver did on one kind of data.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Regime {
    /// That of a scene, or `general`, `plane`, `zeros`, `no rotation`, `half turn`, `other units` or `far origin`.
    pub name: String,
    /// The number of instances tried.
    pub trials: usize,
    /// The share of them without the true outputs to 1e-6 or, where no truth is known, without all roots.
    pub missed: f64,
    /// An upper bound on that share, with a confidence of 95%.
    pub missed_at_most: f64,
    /// The share that the fast path handed to the slow one.
    pub fallback: f64,
}

/// The bound of Clopper and Pearson: the chance of a miss at which so few are as unlikely as `RISK`.
fn upper_bound(missed: usize, trials: usize) -> f64 {
    let chance_of_so_few = |p: f64| {
        let mut log = trials as f64 * (-p).ln_1p();
        let term = |k: usize| {
            let own = log.exp();
            log += ((trials - k) as f64 / (k + 1) as f64 * p / (1.0 - p)).ln();
            own
        };
        (0..=missed).map(term).sum::<f64>()
    };
    let bisect = |(low, high): (f64, f64), _| {
        let middle = (low + high) / 2.0;
        if chance_of_so_few(middle) > RISK { (middle, high) } else { (low, middle) }
    };
    (0..40).fold((0.0, 1.0), bisect).1
}

/// Whether two rows of outputs agree. Angles may differ by a turn, and with a projective unknown signs mean nothing.
fn agree(model: &System, found: &[Complex64], truth: &[Complex64]) -> bool {
    let has_signs = model.model.constrained.iter().all(|group| group.kind != Kind::Projective);
    let mut start = 0;
    model.outputs().iter().all(|output| {
        let entries = start..start + output.len();
        start = entries.end;
        let size = truth[entries.clone()].iter().map(|entry| entry.norm()).fold(FLOOR, f64::max);
        let is_near = |sign: f64, at: usize| {
            let gap = (sign * found[at] - truth[at]).norm();
            let is_angle =
                matches!(model.graph.nodes()[model.written.outputs[at].node as usize], Node::Atan2(..));
            gap <= FOUND * size || is_angle && gap.min((gap - TAU).abs()) <= FOUND
        };
        [1.0, -1.0]
            .into_iter()
            .take(if has_signs { 1 } else { 2 })
            .any(|sign| entries.clone().all(|at| is_near(sign, at)))
    })
}

/// Whether the real `answers` of an instance have its truth. `drawn` holds its parameters, and its root if that is known.
fn is_found(model: &System, plan: &Plan, drawn: &[f64], answers: &Roots) -> bool {
    let complex = drawn.iter().map(|&value| Complex64::from(value)).collect_vec();
    let (params, root) = complex.split_at(model.inputs);
    match (!root.is_empty()).then(|| model.answer(params, root)).flatten() {
        Some(truth) => answers.outputs().any(|found| agree(model, found, &truth)),
        None => plan.search(&drawn[..model.inputs], true).all.residuals.len() == plan.contents.distinct_roots,
    }
}

/// Tries a plan on each of the `sources`. An instance has this `cost`.
pub(super) fn regimes(
    model: &System,
    sources: &[(String, Source)],
    plan: &Plan,
    cost: f64,
    seed: u64,
) -> Result<Vec<Regime>> {
    let trials =
        if model.inputs == 0 { 1 } else { ((WORK / cost) as usize).clamp(*TRIALS.start(), *TRIALS.end()) };
    let regime = |(name, source): &(String, Source)| {
        // Not the instances by which the plan was chosen.
        let (rng, mut missed, mut doubted) = (&mut random::seeded(!seed), 0, 0);
        let drawn: Vec<Vec<f64>> = (0..trials).map(|index| source.draw(index, rng)).try_collect()?;
        for instances in drawn.chunks(plan.group_size()) {
            checkpoint();
            let params = instances.iter().flat_map(|own| &own[..model.inputs]).copied().collect_vec();
            let group = plan.real_group(&params, instances.len());
            missed += instances
                .iter()
                .zip(&group.answers)
                .filter(|(own, answers)| !is_found(model, plan, own, answers))
                .count();
            doubted += group.doubted;
        }
        let (missed_at_most, [missed, fallback]) =
            (upper_bound(missed, trials), [missed, doubted].map(|count| count as f64 / trials as f64));
        Ok(Regime { name: name.clone(), trials, missed, missed_at_most, fallback })
    };
    sources.iter().map(regime).collect()
}
