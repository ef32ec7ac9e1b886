//! Other models that fit the inliers: the second pose of a plane, the depth reversal of a distant scene, or any
//! other minimum. They are sought from fresh samples, and each is tested against the best.

use rand::seq::IndexedRandom;

use super::a_contrario::Support;
use super::fit::{Family, Fit, thinned};
use crate::columns::Columns;
use crate::least_squares::Termination;
use crate::matches::Match;
use crate::random::Rng;
use crate::sort::Sort;
use crate::statistics::{Loss, REACH, SIGNIFICANT};

/// Inliers on which rivals are scored and first refined.
const ROWS: usize = 128;
const SAMPLES: usize = 48;
/// The most starts that are refined.
const STARTS: usize = 6;
/// The share of the best model's support that a sample's model needs to be refined…
const PROMISING: f64 = 0.3;
/// …and that it needs afterwards to be a rival.
const SERIOUS: f64 = 0.7;
/// A rival loses if its squared residuals are worse by this many standard deviations of their difference…
const MARGIN: f64 = 3.0;
/// …plus this many variances of the noise, which fitting alone can gain.
const FITTING_GAIN: f64 = 10.0;
/// Inliers are taken to be all true if fewer false ones than this are expected among them.
const CLEAN: f64 = 0.02;
/// Residuals below this share of the threshold are rounding, and their ratios mean nothing.
const ROUNDING: f64 = 1e-3;

/// Minima that are apart from `best` and each other, and fit most of its inliers.
pub(super) fn find<F: Family<N>, const N: usize>(
    family: &F,
    best: &F::Model,
    inliers: &[Match],
    rng: &mut Rng,
) -> Vec<F::Model> {
    let rows = thinned(inliers, ROWS);
    let samples: Vec<Match> =
        (0..SAMPLES).flat_map(|_| rows.sample(rng, family.freedom()).copied().collect::<Vec<_>>()).collect();
    let mut models = Vec::new();
    family.solve(0, &samples, &mut models);
    let data = Columns::new(rows);
    let support = |model: &F::Model| {
        family.distances(model, &data).iter().map(|d| (1.0 - (d / REACH).powi(2)).max(0.0)).sum::<f64>()
    };
    let full = support(best);
    let others = models.into_iter().filter(|model| family.apart(model, best));
    let mut ranked: Vec<_> =
        others.map(|model| (support(&model), model)).filter(|(s, _)| *s > PROMISING * full).collect();
    ranked.order_by(|a, b| b.0.total_cmp(&a.0));

    let wide = Loss::wide(family.threshold());
    let (mut starts, mut minima) = (Vec::new(), vec![*best]);
    let is_new = |model: &F::Model, known: &[F::Model]| known.iter().all(|other| family.apart(model, other));
    for (_, start) in ranked {
        if starts.len() < STARTS && is_new(&start, &starts) && is_new(&start, &minima) {
            starts.push(start);
            let minimum =
                family.descend(&start, &data, wide, Termination { steps: 40, ..Termination::ROUGH }).0;
            if is_new(&minimum, &minima) && support(&minimum) > SERIOUS * full {
                minima.push(minimum);
            }
        }
    }
    minima.split_off(1)
}

/// Whether the matches show that `best` is right and `rival` wrong: by the inliers that only it has, or by a
/// paired test on those they share (Vuong, Likelihood Ratio Tests for Model Selection, 1989). Both poses of a
/// plane fit, but they meet different parts of the noise, so their costs alone differ by far more than σ².
pub(super) fn beats<M, const N: usize>(best: (&Fit<M, N>, &Support), rival: (&Fit<M, N>, &Support)) -> bool {
    let exclusive = best.1.beyond(&rival.0.distances, 1) - rival.1.beyond(&best.0.distances, 1);
    let noise = best.0.noise;
    let variance = (noise.sd * noise.caution()).powi(2);
    let (mut gain, mut scatter, mut shared) = (0.0, 0.0, 0.0);
    for (ours, theirs) in best.0.distances.iter().zip(&rival.0.distances) {
        if ours.max(*theirs) < REACH {
            let difference = (theirs.min(noise.cutoff).powi(2) - ours.min(noise.cutoff).powi(2)) / variance;
            (gain, scatter, shared) = (gain + difference, scatter + difference * difference, shared + 1.0);
        }
    }
    // The difference of two independent squared normal variates has variance 4; twice that allows for long tails.
    exclusive > SIGNIFICANT || gain > FITTING_GAIN + MARGIN * f64::min(scatter, 8.0 * shared).sqrt()
}

/// Whether `rival` fails on inliers that are all true, even when it is fitted to them. This is Fisher's test of
/// two variances at 0.5%, which needs no estimate of the noise, and so decides with very few matches too.
pub(super) fn fails_on_clean<F: Family<N>, const N: usize>(
    family: &F,
    (best, support): (&F::Model, &Support),
    rival: &F::Model,
    inliers: &[Match],
) -> bool {
    if support.false_inliers() > CLEAN || inliers.len() <= family.freedom() {
        return false;
    }
    let data = Columns::new(thinned(inliers, ROWS));
    let redundancy = (data.len() - family.freedom()) as f64;
    let variance = |model: &F::Model| {
        let sum = family.distances(model, &data).iter().map(|d| d * d).sum::<f64>();
        (sum / redundancy).max(ROUNDING * ROUNDING)
    };
    let fitted = family.descend(rival, &data, Loss::SQUARES, Termination::FINE).0;
    let least =
        variance(rival).min(if family.apart(&fitted, best) { variance(&fitted) } else { f64::INFINITY });
    // Within 5% of the logarithm of the quantile, whatever the redundancy.
    let quantile = 5.3 * (1.0 + 0.85 / redundancy) / redundancy.sqrt();
    (least / variance(best)).ln() > quantile
}
