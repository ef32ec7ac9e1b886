//! The trial of a plan on sampled instances.
//!
//! Cost is counted, never timed, and trials run on the evaluator, whose rounding is the same everywhere. So the choice
//! between plans repeats on every machine.

use eliminant_ir::LANES;
use num_complex::Complex64;
use rand::RngExt;

use crate::interrupt::checkpoint;
use crate::lower::tolerance::FLOOR;
use crate::plan::{Plan, Roots};
use crate::problem::{Sample, System};
use crate::sort::Sort;
use crate::{Result, random};

/// A true root counts as found within this distance, relative to its largest coordinate.
const FOUND: f64 = 1e-6;
/// A trial takes as many instances as its work allows, within these bounds.
const INSTANCES: std::ops::RangeInclusive<usize> = 24..=1000;
const TRIAL_WORK: f64 = 1.2e8;
/// A plan that another method's already beats needs only this many.
const OUTDONE: f64 = 100.0;
/// At an effort of 1, it ends past this much work however few they are.
const MOST_WORK: f64 = 4e9;
/// Where the true root is known, all complex roots are counted on every so many instances.
const FULL_SOLVE_INTERVAL: usize = 16;
/// A plan that misses one root in a thousand is as bad as one that costs 30% more.
const MISS_PENALTY: f64 = 300.0;
/// The operations of an instance vary with its real roots. The first group overstates their mean by no more than this
/// share, and later ones by less.
const SPREAD: f64 = 0.12;
/// A plan must be this much cheaper than another to be worth its trial.
const GAIN: f64 = 0.02;
/// A plan that misses nothing, and whose fall-backs add no more than this share, needs no safer rival.
const SETTLED: f64 = 0.25;

/// How a plan did.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Score {
    pub instances: usize,
    pub missed: f64,
    /// The share of instances with complex roots left unfound.
    pub incomplete: f64,
    pub median_error: f64,
    /// The mean cost of an instance, and that without any fall-back.
    pub cost: f64,
    pub least: f64,
    /// The share of instances that fell back to the careful path.
    #[allow(dead_code)]
    pub fallback: f64,
}

impl Score {
    pub fn is_settled(&self) -> bool {
        self.missed == 0.0 && self.cost <= (1.0 + SETTLED) * self.least
    }
    /// The cost with the faults priced in; the least wins.
    pub fn total(&self) -> f64 {
        self.cost * (1.0 + MISS_PENALTY * self.missed) * (1.0 + 4.0 * self.incomplete)
    }
}

/// Instances of a problem, drawn as they are needed and the same for every plan.
pub(super) struct Trials<'a> {
    system: &'a System,
    rng: random::Rng,
    samples: Vec<Sample>,
    effort: f64,
    /// The last plan that was prepared.
    previous: Option<Plan>,
    /// The operations that the evaluator has done so far.
    pub work: f64,
}

fn distance(found: &[Complex64], truth: &[f64]) -> f64 {
    let largest = truth.iter().fold(FLOOR, |largest, x| x.abs().max(largest));
    found.iter().zip(truth).map(|(&a, &b)| (a - b).norm_sqr().sqrt() / largest).fold(0.0, f64::max)
}

/// What a trial has seen so far.
#[derive(Default)]
struct Tally {
    errors: Vec<f64>,
    missed: usize,
    full_solves: usize,
    incomplete: usize,
    doubted: usize,
    operations: [f64; 2],
}

impl<'a> Trials<'a> {
    pub fn new(system: &'a System, seed: u64, effort: f64) -> Self {
        Self { system, rng: random::seeded(seed), samples: Vec::new(), effort, previous: None, work: 0.0 }
    }

    pub fn sample(&mut self, index: usize) -> Result<&Sample> {
        while self.samples.len() <= index {
            self.samples.push(self.system.sample(self.rng.random())?);
        }
        Ok(&self.samples[index])
    }

    /// Lets a plan, and its variants, reuse what was compiled for the one before.
    pub fn prepare(&mut self, plan: &Plan) {
        plan.share_with(self.previous.as_ref(), self.system);
        self.previous = Some(plan.clone());
    }

    /// Judges the `real` answers of the next instance.
    ///
    /// Without a true root, an instance is missed unless all its roots are found and the real path agrees, and its
    /// error is the largest residual.
    fn judge(&mut self, plan: &Plan, real: &Roots, tally: &mut Tally) {
        let (index, sample) = (tally.errors.len(), &self.samples[tally.errors.len()]);
        let search = (sample.root.is_none() || index % FULL_SOLVE_INTERVAL == 0)
            .then(|| plan.search(&sample.params, true));
        let is_whole =
            search.as_ref().is_none_or(|search| search.all.residuals.len() == plan.contents.distinct_roots);
        let error = match (&sample.root, &search) {
            (Some(truth), _) => real.points().map(|root| distance(root, truth)).fold(f64::INFINITY, f64::min),
            (None, Some(search)) if is_whole && search.answers.residuals.len() == real.residuals.len() => {
                search.all.residuals.iter().copied().fold(0.0, f64::max)
            }
            _ => f64::INFINITY,
        };
        tally.errors.push(error);
        tally.missed += usize::from(error > FOUND);
        tally.full_solves += usize::from(search.is_some());
        tally.incomplete += usize::from(!is_whole);
        self.work += search.map_or(0.0, |search| search.operations as f64);
    }

    /// Tries `plan`, and stops early once it cannot beat the `best` total of its method or has plainly failed.
    pub fn run(&mut self, plan: &Plan, [best, overall]: [f64; 2]) -> Result<Score> {
        let (size, start, mut tally) = (plan.group_size(), self.work, Tally::default());
        loop {
            checkpoint();
            let first = tally.errors.len();
            self.sample(first + size - 1)?;
            let params: Vec<f64> =
                self.samples[first..first + size].iter().flat_map(|sample| sample.params.clone()).collect();
            let group = plan.real_group(&params, size);
            for (sum, operations) in tally.operations.iter_mut().zip(group.operations) {
                *sum += (operations * LANES as u64) as f64;
                self.work += operations as f64;
            }
            tally.doubted += group.doubted;
            let (count, least) = ((first + size) as f64, tally.operations[0] / (first + size) as f64);
            let margin = 1.0 - GAIN + SPREAD * (LANES as f64 / count).sqrt();
            if least > margin * best {
                return Ok(Score { cost: least, least, missed: 1.0, ..Score::default() });
            }
            let judged = if self.system.inputs == 0 { 1 } else { size };
            group.answers[..judged].iter().for_each(|real| self.judge(plan, real, &mut tally));

            let work = self.work - start;
            let planned =
                (count * TRIAL_WORK / work).clamp(*INSTANCES.start() as f64, *INSTANCES.end() as f64);
            let at_least = (least + tally.operations[1] / planned)
                * (1.0 + MISS_PENALTY * tally.missed as f64 / planned);
            let has_failed = tally.missed >= 4 && 2 * tally.missed > tally.errors.len();
            let is_done = count >= planned || work > MOST_WORK * self.effort || self.system.inputs == 0;
            if is_done || has_failed || at_least > margin * if count < OUTDONE { best } else { overall } {
                tally.errors.order_by(f64::total_cmp);
                let instances = tally.errors.len();
                return Ok(Score {
                    instances,
                    missed: tally.missed as f64 / instances as f64,
                    incomplete: tally.incomplete as f64 / tally.full_solves as f64,
                    median_error: tally.errors[instances / 2],
                    cost: least + tally.operations[1] / count,
                    least,
                    fallback: tally.doubted as f64 / count,
                });
            }
        }
    }
}
