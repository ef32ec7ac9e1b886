//! The loop: draw a batch of samples, solve them, score the models, refine a record, decide whether to stop.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::score::{Score, Scorer};
use super::{Problem, RobustOptions, Solver};
use crate::columns::Columns;
use crate::interrupt::checkpoint;
use crate::kernel::lane::MAX_WIDTH;
use crate::random::{Rng, seeded};

/// Samples solved together: two full lanes of the widest kind.
const BATCH: usize = 2 * MAX_WIDTH;
/// The best model of a batch is refined if it has this share of the best unrefined support so far. Noise
/// in a minimal sample costs more than that, so the very best need not lead to the best optimum.
const CONTENDER: f64 = 0.85;
/// The most models refined that set no record.
const MAX_CONTENDERS: usize = 16;
/// The inlier ratio assumed of each kind, when choosing a solver, until a model shows a better one.
const PRIOR_INLIER_RATIO: f64 = 0.1;
/// The share of the batches whose solver is chosen without regard to inlier ratios.
const EXPLORATION: f64 = 0.3;

/// The outcome of a search.
#[derive(Clone, Debug)]
pub(crate) struct Consensus<M> {
    pub(crate) model: M,
    /// How many samples were drawn.
    pub(crate) samples: usize,
    /// Whether the search reached its confidence, rather than its limit.
    pub(crate) confident: bool,
}

/// The model with the most support in `rows`, which has one slice for each kind, or `None` if no sample
/// gives a model. The threshold is the problem's own.
pub(crate) fn estimate<P: Problem<D, KINDS>, const D: usize, const KINDS: usize>(
    problem: &P,
    rows: [&[[f64; D]]; KINDS],
    options: &RobustOptions,
) -> Option<Consensus<P::Model>> {
    let mut rng = seeded(options.seed);
    let data = rows.map(|rows| {
        let mut shuffled = rows.to_vec();
        shuffled.shuffle(&mut rng);
        Columns::new(shuffled)
    });
    let counts = rows.map(<[_]>::len);
    let scorer = Scorer::new(&data);
    let solvers = problem.solvers();
    let mut drawn = vec![0; solvers.len()];
    let (mut samples, mut models) = (Vec::new(), Vec::new());
    let mut best: Option<(P::Model, Score<KINDS>)> = None;
    let (mut record, mut contenders, mut confident) = (0.0, 0, false);
    let mut spent = 0;
    while spent < options.max_samples && !(confident && spent >= options.min_samples) {
        checkpoint();
        let inliers = best.as_ref().map_or([0; KINDS], |(_, score)| score.inliers);
        let solver = choose(solvers, inliers, counts, &mut rng)?;
        let batch = BATCH.min(options.max_samples - spent);
        samples.clear();
        for _ in 0..batch {
            for kind in 0..KINDS {
                draw(&data[kind], solvers[solver].sample[kind], &mut rng, &mut samples);
            }
        }
        drawn[solver] += batch;
        spent += batch;
        models.clear();
        problem.solve(solver, &samples, &mut models);
        let bar = if contenders < MAX_CONTENDERS { CONTENDER * record } else { record };
        if let Some((index, score)) = scorer.best(problem, &models, bar) {
            if score.support > record {
                (record, contenders) =
                    (score.support, if CONTENDER * score.support > record { 0 } else { contenders });
            } else {
                contenders += 1;
            }
            let pair = [models[index].clone(), problem.refine(&models[index], &data)];
            let to_beat = best.as_ref().map_or(0.0, |(_, score)| score.support);
            if let Some((index, score)) = scorer.best(problem, &pair, to_beat) {
                best = Some((pair[index].clone(), score));
            }
        }
        if let Some((_, score)) = &best {
            let missed = |(solver, &drawn): (&Solver<KINDS>, &usize)| match drawn {
                0 => 0.0,
                _ => drawn as f64 * (-clean(solver, score.inliers.map(|n| n as f64), counts)).ln_1p(),
            };
            confident = solvers.iter().zip(&drawn).map(missed).sum::<f64>() < (-options.confidence).ln_1p();
        }
    }
    best.map(|(model, _)| Consensus { model, samples: spent, confident })
}

/// The chance that a sample for `solver` holds only inliers; 0 if there are too few rows for one.
fn clean<const KINDS: usize>(solver: &Solver<KINDS>, inliers: [f64; KINDS], counts: [usize; KINDS]) -> f64 {
    let pick = |kind: usize, taken: usize| match counts[kind].saturating_sub(taken) {
        0 => 0.0,
        left => ((inliers[kind] - taken as f64) / left as f64).clamp(0.0, 1.0),
    };
    (0..KINDS).flat_map(|kind| (0..solver.sample[kind]).map(move |taken| pick(kind, taken))).product()
}

/// Draws a solver, mostly in proportion to its chance of success per unit of cost. Until the right model is
/// found those chances are guesses, so a share of the draws goes by cost alone.
fn choose<const KINDS: usize>(
    solvers: &[Solver<KINDS>],
    inliers: [usize; KINDS],
    counts: [usize; KINDS],
    rng: &mut Rng,
) -> Option<usize> {
    let worth = |solver: &Solver<KINDS>| {
        let hoped = std::array::from_fn(|kind| {
            (inliers[kind].max(solver.sample[kind]) as f64).max(PRIOR_INLIER_RATIO * counts[kind] as f64)
        });
        clean(solver, hoped, counts) / solver.cost
    };
    let blind = solvers.len() > 1 && rng.random::<f64>() < EXPLORATION;
    let worth = |solver: &Solver<KINDS>| match worth(solver) {
        worth if blind && worth > 0.0 => solver.cost.recip(),
        worth => worth,
    };
    let mut left = rng.random::<f64>() * solvers.iter().map(worth).sum::<f64>();
    let mut chosen = None;
    for (index, worth) in solvers.iter().map(worth).enumerate() {
        if worth > 0.0 && left >= 0.0 {
            chosen = Some(index);
        }
        left -= worth;
    }
    chosen
}

/// Appends `count` different rows.
fn draw<const D: usize>(data: &Columns<D>, count: usize, rng: &mut Rng, samples: &mut Vec<[f64; D]>) {
    /// More than any minimal solver takes.
    const MAX_SAMPLE: usize = 16;
    let mut taken = [0; MAX_SAMPLE];
    for slot in 0..count {
        // Floyd's method: one draw for each row, however few there are.
        let last = data.len() - count + slot;
        let index = rng.random_range(0..=last);
        taken[slot] = if taken[..slot].contains(&index) { last } else { index };
        samples.push(data.row(taken[slot]));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::lane::Lane;

    /// The line y = a·x + b, from points on it (kind 0) and from measurements of its slope (kind 1).
    struct Line;

    impl Problem<2, 2> for Line {
        type Model = [f64; 2];

        fn solvers(&self) -> &[Solver<2>] {
            &[Solver { sample: [2, 0], cost: 1.0 }, Solver { sample: [1, 1], cost: 1.0 }]
        }

        fn solve(&self, solver: usize, samples: &[[f64; 2]], models: &mut Vec<[f64; 2]>) {
            for [p, q] in samples.as_chunks().0 {
                let slope = if solver == 0 { (q[1] - p[1]) / (q[0] - p[0]) } else { q[0] };
                models.push([slope, p[1] - slope * p[0]]);
            }
        }

        #[inline(always)]
        fn error<L: Lane>(&self, &[a, b]: &[f64; 2], kind: usize, row: &[L; 2]) -> L {
            let miss =
                if kind == 0 { row[0] * L::splat(a) + L::splat(b) - row[1] } else { row[0] - L::splat(a) };
            miss * miss * L::splat(1e8)
        }

        fn refine(&self, model: &[f64; 2], _: &[Columns<2>; 2]) -> [f64; 2] {
            *model
        }
    }

    fn mixed(true_rows: usize, false_rows: usize, row: impl Fn(f64) -> [f64; 2]) -> Vec<[f64; 2]> {
        let mut rng = seeded(true_rows as u64);
        let mut rows: Vec<_> = (0..false_rows).map(|_| [rng.random(), rng.random()]).collect();
        rows.extend((0..true_rows).map(|_| row(rng.random())));
        rows
    }

    #[test]
    fn finds_the_model_whichever_solver_it_takes() {
        for (points, slopes) in [((30, 200), (0, 0)), ((1, 0), (9, 40)), ((3, 60), (50, 50))] {
            let points = mixed(points.0, points.1, |x| [x, 2.0 * x - 1.0]);
            let slopes = mixed(slopes.0, slopes.1, |_| [2.0, 0.0]);
            let found = estimate(&Line, [&points, &slopes], &RobustOptions::default()).unwrap();
            assert!((found.model[0] - 2.0).abs() < 1e-9 && (found.model[1] + 1.0).abs() < 1e-9, "{found:?}");
            assert!(found.confident && found.samples < 2000, "{found:?}");
        }
    }

    #[test]
    fn says_when_it_has_too_little_or_ran_out_of_samples() {
        let options = RobustOptions { max_samples: 50, ..RobustOptions::default() };
        assert!(estimate(&Line, [&[[0.0, 1.0]], &[]], &options).is_none());
        let found = estimate(&Line, [&mixed(0, 500, |x| [x, x]), &[]], &options).unwrap();
        assert!(!found.confident && found.samples == 50);
    }
}
