//! The choice among the reductions of a model, and the model as it was written.

use super::regimes::regimes;
use super::special::{self, Source};
use super::{Generated, Method, Options, Regime, as_written, require_real};
use crate::problem::System;
use crate::reformulate::{Reduction, reductions};
use crate::{Error, ErrorKind, Result};

/// A reduction that looks so many times as large as one that works is not tried.
const PLAINLY_WORSE: f64 = 2.5;
/// Past this size a solver takes seconds to find, so that one which works is enough.
const LARGE: f64 = 1e4;
/// If a solver has a smaller penalty, no reduction that is in every way larger than its own is tried.
const SOUND: f64 = 1.25;
/// The most reductions for which a solver is sought, once one works.
const MOST_TRIED: usize = 3;
/// A model without kinds and with at most so many unknowns is also tried as it was written.
const SMALL: usize = 6;
/// A solver that misses one instance in a hundred, in every regime, is as bad as one that costs twice as much.
const MISS_PENALTY: f64 = 100.0;
/// The slow path takes about so many times as long as the fast one.
const FALLBACK_PENALTY: f64 = 10.0;

/// The factor by which its faults in an average regime make a solver worse.
fn penalty(generated: &Generated) -> f64 {
    let faults = |regime: &Regime| MISS_PENALTY * regime.missed + FALLBACK_PENALTY * regime.fallback;
    1.0 + generated.regimes.iter().map(faults).sum::<f64>() / generated.regimes.len() as f64
}

/// The better of two attempts. Of two failures, the first.
fn better(first: Result<Generated>, second: Result<Generated>) -> Result<Generated> {
    let total = |generated: &Generated| generated.best.cost * penalty(generated);
    match (first, second) {
        (Ok(first), Ok(second)) if total(&second) < total(&first) => Ok(second),
        (Err(_), Ok(second)) => Ok(second),
        (first, _) => first,
    }
}

/// Whether the generator starts from the reductions of this system. A plain system keeps its own unknowns, unless
/// there is no solver for those.
pub(super) fn is_reduced_first(system: &System, options: &Options) -> bool {
    let is_open = options.method == Method::Auto
        && system.hidden.is_none()
        && !options.is_dense()
        && !options.runs_qz();
    options.reformulate && system.model.is_model && (is_open || !system.model.constrained.is_empty())
}

struct Search<'a> {
    model: &'a System,
    options: &'a Options,
    sources: Vec<(String, Source)>,
    progress: &'a mut dyn FnMut(&str),
}

impl Search<'_> {
    fn with_regimes(&mut self, mut generated: Generated) -> Result<Generated> {
        (self.progress)("trying the solver on special data");
        let best = &generated.best;
        generated.regimes = regimes(self.model, &self.sources, &best.plan, best.cost, self.options.seed)?;
        Ok(generated)
    }

    fn as_written(&mut self) -> Result<Generated> {
        let generated = as_written(self.model, self.options, self.progress)?;
        self.with_regimes(generated)
    }

    fn reduced(&mut self, Reduction { system, origin, .. }: Reduction) -> Result<Generated> {
        let sized = |error: Error| match error.kind() {
            ErrorKind::Limit => {
                let left = origin.story.last().map_or("", |line| line.trim_start_matches("left: "));
                Error::limit(format!("{}; reduced, the model has {left}", error.message()))
                    .with_help("see the reduced system with `analyze`, and write it in fewer unknowns; `solve` needs no solver")
            }
            _ => error,
        };
        let mut generated = as_written(&system, self.options, self.progress).map_err(sized)?;
        let candidates = generated.others.iter_mut().chain([&mut generated.best]);
        candidates.for_each(|candidate| candidate.plan.set_origin(origin.clone()));
        self.with_regimes(generated)
    }

    /// `None` if there is no reduction.
    fn best_reduction(&mut self) -> Option<Result<Generated>> {
        let mut sound: Vec<[usize; 3]> = Vec::new();
        let (mut best, mut largest): (Option<Result<Generated>>, f64) = (None, f64::INFINITY);
        for (index, reduction) in
            reductions(self.model, self.options.effort, self.progress).into_iter().enumerate()
        {
            if largest.is_finite() && index >= MOST_TRIED || reduction.size > largest {
                break;
            }
            let (size, counts) = (reduction.size, reduction.counts);
            if sound.iter().any(|sound| sound.iter().zip(counts).all(|(&sound, own)| sound <= own)) {
                continue;
            }
            let own = self.reduced(reduction);
            sound.extend(own.as_ref().is_ok_and(|own| penalty(own) < SOUND).then_some(counts));
            largest = match &own {
                Ok(own) if size > LARGE && penalty(own) < FALLBACK_PENALTY => 0.0,
                Ok(own) => largest.min(PLAINLY_WORSE * size * penalty(own).powi(2)),
                Err(error) if error.kind() == ErrorKind::Limit => largest.min(PLAINLY_WORSE * size),
                Err(_) => largest,
            };
            best = Some(match best {
                Some(best) => better(best, own),
                None => own,
            });
        }
        best
    }
}

pub(super) fn generate(
    model: &System,
    options: &Options,
    progress: &mut dyn FnMut(&str),
) -> Result<Generated> {
    require_real(model, "a generated solver")?;
    options.check()?;
    let mut search = Search { model, options, sources: special::sources(model), progress };
    let is_small = model.model.constrained.is_empty() && model.unknowns().len() <= SMALL;
    if !is_reduced_first(model, options) {
        let may_reduce = options.reformulate && options.method == Method::Auto && !is_small;
        return search
            .as_written()
            .or_else(|error| may_reduce.then(|| search.best_reduction()?.ok()).flatten().ok_or(error));
    }
    match search.best_reduction() {
        None => search.as_written(),
        Some(reduced) if is_small => better(reduced, search.as_written()),
        Some(reduced) => reduced,
    }
}
