//! The cost of a plan, and its trial on sampled instances.
//!
//! Cost is counted, never timed, and trials run the scalar kernels, whose rounding is the same everywhere. So
//! the choice between plans repeats on every machine.

use rand::RngExt;

use crate::interrupt::checkpoint;
use crate::kernel::layout::Layout;
use crate::kernel::number::{Complex, Number};
use crate::plan::{Outcome, Plan};
use crate::problem::{Sample, System};
use crate::sort::Sort;
use crate::{Result, random};

/// A true root counts as found within this distance, relative to its largest coordinate.
const FOUND: f64 = 1e-6;
/// The instances of a trial: as many as its work allows, within these bounds.
const INSTANCES: std::ops::RangeInclusive<usize> = 24..=1000;
const TRIAL_WORK: f64 = 4e8;
/// Where the true root is known, all complex roots are counted on every so many instances.
const FULL_SOLVE_INTERVAL: usize = 12;
/// A plan that misses one root in a thousand is as bad as one that costs 30% more.
const MISS_PENALTY: f64 = 300.0;
/// The careful path runs one instance at a time, so in a batch it costs this much more.
const BATCH_PENALTY: f64 = 3.0;
/// QZ turns two matrices from both sides, where the QR iteration turns one.
const QZ_PENALTY: f64 = 3.0;

/// Multiply–adds, or their equivalent in time.
pub(super) struct Cost {
    fast: f64,
    careful: f64,
    /// Of the points of all eigenvalues: one of each conjugate pair, in complex arithmetic.
    pub points: f64,
}

impl Cost {
    pub fn of(plan: &Plan) -> Self {
        let layout = plan.layout();
        let [rows, size, chains] =
            [layout.rows, plan.eigen_size(), layout.chains.len()].map(|count| count as f64);
        let [combined, wide] = layout.combined.map(|count| count as f64);
        // Templates are sparse, and their rows are long enough for wide registers.
        let elimination = rows * rows * (rows / 3.0 + size) * (0.1 + 0.9 / (1.0 + rows / 20.0));
        let setup = (plan.contents.program.operations.len() / 2 + layout.entries.len()) as f64
            + elimination
            + 0.4 * combined * combined * wide;
        let null_vector = if layout.chains.is_empty() {
            (3 * layout.size + layout.readouts) as f64 * size
        } else if layout.readings.is_empty() {
            0.0
        } else {
            chains.powi(3) / 2.0 + layout.kept() as f64 * size
        };
        // A polynomial with random coefficients has about √degree real roots.
        let roots =
            (1.0 + size.sqrt()) * (null_vector + (4 * layout.terms.len() + layout.slopes.len()) as f64);
        let selection = if layout.chains.is_empty() {
            (layout.size.pow(2) * (layout.relations + layout.readouts)) as f64
        } else {
            0.0
        };
        let characteristic = if layout.chains.len() == 1 { 0.0 } else { size.powi(3) };
        let iteration = (4.0 * size.powi(3) + 300.0 * size * size) * if layout.qz { QZ_PENALTY } else { 1.0 };
        Self {
            fast: setup + characteristic + 30.0 * size * size + roots,
            careful: setup + selection + iteration + 2.0 * roots,
            points: 2.0 * size * null_vector,
        }
    }

    /// The cost if all goes well.
    pub fn least(&self, layout: &Layout) -> f64 {
        if layout.fast { self.fast } else { self.careful }
    }

    fn spent(&self, layout: &Layout, outcome: &Outcome) -> f64 {
        let careful =
            self.careful * (outcome.trace.eigenproblems + usize::from(outcome.trace.counted)) as f64;
        if layout.fast { self.fast + BATCH_PENALTY * careful } else { careful }
    }
}

/// How a plan did.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Score {
    pub instances: usize,
    pub missed: f64,
    /// The share of instances with complex roots left unfound.
    pub incomplete: f64,
    pub median_error: f64,
    /// The mean cost of an instance.
    pub cost: f64,
}

impl Score {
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
    /// The work done so far, in the units of a cost.
    pub work: f64,
    /// The work spent on complex eigenvectors besides. It outweighs the rest where a plan has very many chains.
    pub recovery: f64,
}

fn distance(found: &[Complex], truth: &[f64]) -> f64 {
    let largest = truth.iter().fold(crate::kernel::polish::FLOOR, |largest, x| x.abs().max(largest));
    found.iter().zip(truth).map(|(&a, &b)| (a - Complex::lift(b)).modulus() / largest).fold(0.0, f64::max)
}

impl<'a> Trials<'a> {
    pub fn new(system: &'a System, seed: u64) -> Self {
        Self { system, rng: random::seeded(seed), samples: Vec::new(), work: 0.0, recovery: 0.0 }
    }

    pub fn sample(&mut self, index: usize) -> Result<&Sample> {
        while self.samples.len() <= index {
            self.samples.push(self.system.sample(self.rng.random())?);
        }
        Ok(&self.samples[index])
    }

    /// Tries `plan`, and stops early once it cannot beat a total of `best` or has plainly failed.
    ///
    /// Without a true root, an instance is missed unless all its roots are found and the real path agrees, and
    /// its error is the largest residual.
    pub fn run(&mut self, plan: &Plan, best: f64) -> Result<Score> {
        let (layout, cost) = (plan.layout(), Cost::of(plan));
        let planned = ((TRIAL_WORK / cost.careful) as usize).clamp(*INSTANCES.start(), *INSTANCES.end());
        let planned = if layout.params == 0 { 1 } else { planned };
        let (mut errors, mut spent, mut missed, mut full_solves, mut incomplete) = (Vec::new(), 0.0, 0, 0, 0);
        for index in 0..planned {
            checkpoint();
            let sample = self.sample(index)?;
            let real = plan.run(&sample.params, true, false);
            let counted = sample.root.is_none() || index % FULL_SOLVE_INTERVAL == 0;
            let all = counted.then(|| plan.run(&sample.params, false, false));
            let whole = all.as_ref().is_none_or(|all| all.residuals.len() == layout.roots);
            let error = match (&sample.root, &all) {
                (Some(truth), _) => {
                    real.roots().map(|root| distance(root, truth)).fold(f64::INFINITY, f64::min)
                }
                (None, Some(all))
                    if whole
                        && all.roots().filter(|x| x.iter().all(|x| x.im == 0.0)).count()
                            == real.residuals.len() =>
                {
                    all.residuals.iter().copied().fold(0.0, f64::max)
                }
                _ => f64::INFINITY,
            };
            errors.push(error);
            spent += cost.spent(&layout, &real);
            let searches = [Some(&real), all.as_ref()].into_iter().flatten().filter(|run| run.trace.counted);
            self.recovery += cost.points * searches.map(|run| run.trace.eigenproblems as f64).sum::<f64>();
            self.work += cost.spent(&layout, &real)
                + all.map_or(0.0, |all| 2.0 * cost.careful * all.trace.eigenproblems as f64);
            missed += usize::from(error > FOUND);
            (full_solves, incomplete) =
                (full_solves + usize::from(counted), incomplete + usize::from(!whole));
            let at_least = (spent + (planned - index - 1) as f64 * cost.least(&layout)) / planned as f64;
            if (missed >= 4 && 2 * missed > index)
                || at_least * (1.0 + MISS_PENALTY * missed as f64 / planned as f64) > best
            {
                break;
            }
        }
        errors.order_by(f64::total_cmp);
        let instances = errors.len();
        Ok(Score {
            instances,
            missed: missed as f64 / instances as f64,
            incomplete: incomplete as f64 / full_solves as f64,
            median_error: errors[instances / 2],
            cost: spent / instances as f64,
        })
    }
}
