//! Whether the matches decide between the best model and a rival: by the inliers that only one of them has, or by
//! a paired test of their residuals (Vuong, Likelihood Ratio Tests for Model Selection, 1989).
//!
//! Both poses of a plane fit it, but they meet different parts of the noise, so their costs differ by far more
//! than σ² even in a true tie. Relief shows as residuals that are smaller under one pose match after match.

use nalgebra::{SMatrix, SVector};

use super::a_contrario::Support;
use super::fit::{Family, thinned};
use super::plane::DominantPlane;
use crate::columns::Columns;
use crate::least_squares::{Residuals, Termination};
use crate::matches::Match;
use crate::statistics::{Loss, Noise, REACH, SIGNIFICANT, inverse};

/// The most inliers to which a rival is fitted.
const ROWS: usize = 128;
/// A rival loses if its residuals are worse by this many standard deviations of their difference…
const MARGIN: f64 = 3.0;
/// …and by this many variances of the noise, which fitting alone can gain.
const FITTING_GAIN: f64 = 10.0;
/// On a plane, this many deviations must remain when each pose is given a distortion. They confirm a lead that is
/// significant already, so the level of 1% is enough.
const CONFIRMATION: f64 = 2.5;
/// On a plane, the gains must be this many times the losses. Noise that is a quarter larger in one direction than
/// in the other gives nearly as much, and enough matches would make that significant.
const LEAST_ODDS: f64 = 2.0;
/// Inliers are taken to be all true if fewer false ones than this are expected among them.
const CLEAN: f64 = 0.02;
/// The distortion, in the units of the frame, by which its derivative is taken.
const PROBE_DISTORTION: f64 = 1e-6;
/// Residuals below this share of the threshold are rounding, and their ratios mean nothing.
const ROUNDING: f64 = 1e-3;

/// A model with the distances of all rows from it.
pub(super) struct Contender<'a, M> {
    pub(super) model: &'a M,
    pub(super) distances: &'a [f64],
    pub(super) support: &'a Support,
}

/// Whether the matches show that `best` is right and `rival` wrong. Where the dominant `plane` explains the inliers,
/// their residuals are as much the flaws of the camera as the shape of the scene, and the test of them is another.
pub(super) fn refutes<F: Family<N>, const N: usize>(
    family: &F,
    [best, rival]: [&Contender<F::Model>; 2],
    noise: Noise,
    plane: Option<&DominantPlane>,
    rows: &[Match],
) -> bool {
    let sd = (noise.sd * noise.caution()).max(ROUNDING);
    let parallax = plane.map(|plane| &plane.distances[..]);
    let exclusive = |ours: &Contender<F::Model>, theirs: &Contender<F::Model>| {
        let support = ours.support;
        support.beyond(theirs.distances, 1).max(support.out_of_reach(
            ours.distances,
            theirs.distances,
            parallax,
            sd,
        ))
    };
    if exclusive(best, rival) - exclusive(rival, best) > SIGNIFICANT {
        return true;
    }
    let counted: Vec<usize> =
        (0..rows.len()).filter(|&row| best.support.counts(row) && rival.support.counts(row)).collect();
    if !plane.is_some_and(|plane| plane.explains(best.support)) {
        return leads_in_squares([best.distances, rival.distances], &counted, noise.cutoff, sd)
            || fails_on_clean(family, (best.model, best.support), rival.model, &best.support.inliers(rows));
    }
    let Lead { gains, losses, deviations } =
        Lead::of([best.distances, rival.distances], &counted, noise.loss(1.0), family.freedom());
    deviations > MARGIN && gains - losses > FITTING_GAIN * sd * sd && gains > LEAST_ODDS * losses && {
        let [ours, theirs] = [best, rival].map(|contender| without_distortion(family, contender, rows));
        Lead::of([&ours, &theirs], &counted, noise.loss(1.0), family.freedom()).deviations > CONFIRMATION
    }
}

/// How much less the rows cost under one model than under another.
struct Lead {
    /// The sum of the differences in its favour, and of those against it.
    gains: f64,
    losses: f64,
    /// Their balance, over the deviation that it would have if each difference could as well have the other sign.
    /// That assumes nothing of the size or the tails of the noise.
    deviations: f64,
}

impl Lead {
    fn of([ours, theirs]: [&[f64]; 2], counted: &[usize], loss: Loss, freedom: usize) -> Self {
        let (mut gains, mut losses, mut scatter, mut count) = (0.0, 0.0, 0.0, 0.0);
        for &row in counted.iter().filter(|&&row| ours[row].min(theirs[row]) < loss.cutoff()) {
            let difference = loss.of(theirs[row]) - loss.of(ours[row]);
            (gains, losses) = (gains + difference.max(0.0), losses - difference.min(0.0));
            (scatter, count) = (scatter + difference * difference, count + 1.0);
        }
        // Fitted residuals scatter less than the errors do.
        let variance = scatter * count / (count - freedom as f64).max(1.0);
        Self { gains, losses, deviations: (gains - losses) / variance.max(f64::MIN_POSITIVE).sqrt() }
    }
}

/// The paired test on the squared residuals of the rows that both models reach. It trusts the noise `sd`, and so
/// lets a few large residuals decide.
fn leads_in_squares([ours, theirs]: [&[f64]; 2], counted: &[usize], cutoff: f64, sd: f64) -> bool {
    let (mut gain, mut scatter, mut shared) = (0.0, 0.0, 0.0);
    for &row in counted.iter().filter(|&&row| ours[row].max(theirs[row]) < REACH) {
        let difference = (theirs[row].min(cutoff).powi(2) - ours[row].min(cutoff).powi(2)) / (sd * sd);
        (gain, scatter, shared) = (gain + difference, scatter + difference * difference, shared + 1.0);
    }
    // The difference of two independent squared normal variates has variance 4; twice that allows for long tails.
    gain > FITTING_GAIN + MARGIN * f64::min(scatter, 8.0 * shared).sqrt()
}

/// The distances of the rows if the lens had the radial distortion that suits the model best, to first order.
fn without_distortion<F: Family<N>, const N: usize>(
    family: &F,
    contender: &Contender<F::Model>,
    rows: &[Match],
) -> Vec<f64> {
    let threshold = family.threshold();
    let residuals = family.residuals(contender.model, REACH * threshold);
    // For each row within reach: its weight, its residual, and the derivatives by the model and by the distortion.
    let mut near = Vec::new();
    let (mut matrix, mut mixed) = (SMatrix::<f64, N, N>::zeros(), SVector::<f64, N>::zeros());
    for (index, row) in rows.iter().enumerate().filter(|(index, _)| contender.distances[*index] < REACH) {
        let bent = std::array::from_fn(|k| {
            row[k] * (1.0 + PROBE_DISTORTION * (row[k & 2].powi(2) + row[k | 1].powi(2)))
        });
        let (([residual], [gradient]), ([moved], _)) = (residuals.at::<f64>(row), residuals.at::<f64>(&bent));
        let (slope, gradient) = (moved - residual, SVector::from(gradient));
        if slope.is_finite() {
            let weight = Loss::wide(1.0).weight(contender.distances[index]);
            matrix += gradient * gradient.transpose() * weight;
            mixed += gradient * (weight * slope);
            near.push((index, weight, residual, gradient, slope));
        }
    }
    // The model follows the distortion, and takes up what it can of it.
    let follow = inverse(&matrix) * mixed;
    let (mut pull, mut curvature) = (0.0, 0.0);
    for (_, weight, residual, gradient, slope) in &mut near {
        *slope -= gradient.dot(&follow);
        (pull, curvature) = (pull + *weight * *slope * *residual, curvature + *weight * *slope * *slope);
    }
    let mut distances = contender.distances.to_vec();
    if (pull / curvature).is_finite() {
        for (index, _, residual, _, slope) in near {
            distances[index] = (residual - slope * pull / curvature).abs() / threshold;
        }
    }
    distances
}

/// Whether `rival` fails on inliers that are all true, even when it is fitted to them. This is Fisher's test of
/// two variances at 0.5%, which needs no estimate of the noise, and so decides with very few matches too.
fn fails_on_clean<F: Family<N>, const N: usize>(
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
