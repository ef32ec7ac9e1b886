//! A model fitted to all matches, with the noise that its residuals show and the covariance that follows.
//!
//! The loss is Cauchy's, scaled to the noise, and the covariance that of an M-estimate (Huber, Robust
//! Statistics, 1981, section 7.6).

use std::f64::consts::TAU;

use nalgebra::{Matrix3, SVector};
use rand::seq::IndexedRandom;

use crate::columns::Columns;
use crate::least_squares::{Quadratic, Residuals, Termination, minimise};
use crate::matches::Match;
use crate::random::Rng;
use crate::ransac::{self, Problem};
use crate::sort::Sort;
use crate::statistics::{Loss, Noise, inverse, variance_or_infinity};

/// A match is pivotal if it decides this share of its own fitted value…
const PIVOTAL_LEVERAGE: f64 = 0.1;
/// …and this many times as much as the average match.
const PIVOTAL_RATIO: f64 = 8.0;

/// Random sets of inliers that are fitted, and their size in minimal samples.
const RESAMPLES: usize = 10;
const RESAMPLE_SIZE: usize = 5;
/// Patches along each side of the first view.
const PATCHES: usize = 4;

/// Two-view models with `N` local parameters.
pub(super) trait Family<const N: usize>: Problem<4, Model: Copy> + Copy {
    fn threshold(&self) -> f64;

    /// The residuals near `model`. A match that is `cutoff` away for any other reason gives NaN.
    fn residuals(&self, model: &Self::Model, cutoff: f64) -> impl Residuals<4, 1, N>;

    fn moved(&self, model: &Self::Model, step: &SVector<f64, N>) -> Self::Model;

    /// Whether a user would call these different answers.
    fn apart(&self, a: &Self::Model, b: &Self::Model) -> bool;

    /// The match without distortion, and by how much that magnifies its errors.
    fn straightened(&self, _: &Self::Model, row: &Match) -> (Match, f64) {
        (*row, 1.0)
    }

    /// The other models that give the `homography` of a plane, if there are finitely many.
    fn twins(&self, _: &Self::Model, _homography: &Matrix3<f64>) -> Vec<Self::Model> {
        Vec::new()
    }

    /// The size of a minimal sample, which is the number of free parameters.
    fn freedom(&self) -> usize {
        self.solvers()[0].sample[0]
    }

    fn quadratic(&self, model: &Self::Model, data: &Columns<4>, loss: Loss) -> Quadratic<N> {
        Quadratic::of(&self.residuals(model, loss.cutoff()), data, loss)
    }

    fn descend(
        &self,
        start: &Self::Model,
        data: &Columns<4>,
        loss: Loss,
        termination: Termination,
    ) -> (Self::Model, Quadratic<N>) {
        minimise(
            *start,
            termination,
            |model| self.quadratic(model, data, loss),
            |model, step| self.moved(model, step),
        )
    }

    /// The distance of each row from `model`, in thresholds.
    fn distances(&self, model: &Self::Model, data: &Columns<4>) -> Vec<f64> {
        ransac::errors(self, model, 0, data).into_iter().map(f64::sqrt).collect()
    }
}

/// Refines a hypothesis, first with a wide reach for the inliers that its noisy sample missed.
pub(super) fn locally_optimised<F: Family<N>, const N: usize>(
    family: &F,
    model: &F::Model,
    data: &Columns<4>,
) -> F::Model {
    let threshold = family.threshold();
    let near = family.descend(model, data, Loss::wide(threshold), Termination::ROUGH).0;
    family.descend(&near, data, Loss::Squared { cutoff: threshold }, Termination::ROUGH).0
}

/// The lowest of the minima near `model` that fits to small random sets of its inliers lead to. A few false
/// matches can hold a fit in a poor minimum, and most such sets are free of them (Chum, Matas and Kittler,
/// Locally Optimized RANSAC, 2003).
pub(super) fn resampled<F: Family<N>, const N: usize>(
    family: &F,
    model: &F::Model,
    data: &Columns<4>,
    rng: &mut Rng,
) -> F::Model {
    let distances = family.distances(model, data);
    let noise = Noise::of(&distances, family.freedom());
    let loss = noise.loss(family.threshold());
    let near: Vec<Match> = (0..data.len())
        .filter(|&index| distances[index] < noise.cutoff)
        .map(|index| data.row(index))
        .collect();
    let size = (near.len() / 2).min(RESAMPLE_SIZE * family.freedom());
    let (mut best, mut lowest) = family.descend(model, data, loss, Termination::ROUGH);
    for _ in 0..if size > family.freedom() { RESAMPLES } else { 0 } {
        let subset = Columns::new(near.sample(rng, size).copied());
        let start = family.descend(&best, &subset, Loss::SQUARES, Termination::ROUGH).0;
        let (other, quadratic) = family.descend(&start, data, loss, Termination::ROUGH);
        if quadratic.cost < lowest.cost {
            (best, lowest) = (other, quadratic);
        }
    }
    best
}

/// A model at the minimum of its loss.
pub(super) struct Fit<M, const N: usize> {
    pub(super) model: M,
    /// Of every row, in thresholds.
    pub(super) distances: Vec<f64>,
    pub(super) noise: Noise,
    /// The rows that it was fitted to.
    pub(super) data: Columns<4>,
    pub(super) quadratic: Quadratic<N>,
    /// The rise of the loss at one standard deviation from the minimum.
    pub(super) variance: f64,
}

impl<M: Copy, const N: usize> Fit<M, N> {
    /// Fits to `data`, among whose inliers about `false_inliers` are there by chance, less a few suspects. A false
    /// match that falls on its epipolar line has a large parallax, and can outweigh all true ones in a shallow
    /// scene.
    pub(super) fn new<F: Family<N, Model = M>>(
        family: &F,
        start: &M,
        data: &Columns<4>,
        false_inliers: f64,
    ) -> Self {
        let mut fit = Self::on(family, start, data.clone(), data);
        // As many as chance gives with a wide margin, and two that the model was bent to.
        let mut left = (false_inliers + 2.0 * false_inliers.sqrt() + 2.0) as usize;
        while left > 0 {
            let mut pivotal = fit.suspects(family, false_inliers);
            if pivotal.is_empty() {
                break;
            }
            pivotal.truncate(left);
            left -= pivotal.len();
            let kept =
                (0..fit.data.len()).filter(|index| !pivotal.contains(index)).map(|index| fit.data.row(index));
            fit = Self::on(family, &fit.model, Columns::new(kept), data);
        }
        fit
    }

    fn on<F: Family<N, Model = M>>(family: &F, start: &M, data: Columns<4>, all: &Columns<4>) -> Self {
        let threshold = family.threshold();
        let noise = Noise::of(&family.distances(start, &data), family.freedom());
        let near = family.descend(start, &data, noise.loss(threshold), Termination::ROUGH).0;
        let noise = Noise::of(&family.distances(&near, &data), family.freedom());
        let (model, quadratic) = family.descend(&near, &data, noise.loss(threshold), Termination::FINE);
        let distances = family.distances(&model, all);
        let variance = noise.variance_of_fit(&distances, family.freedom()) * threshold * threshold;
        Self { model, distances, noise, data, quadratic, variance }
    }

    /// The rows of `self.data` that are pivotal and more likely false than true, the most pivotal first.
    fn suspects<F: Family<N, Model = M>>(&self, family: &F, false_inliers: f64) -> Vec<usize> {
        let (threshold, inverse) = (family.threshold(), inverse(&self.quadratic.matrix));
        let residuals = family.residuals(&self.model, self.noise.cutoff * threshold);
        let bar = PIVOTAL_LEVERAGE.max(PIVOTAL_RATIO * family.freedom() as f64 / self.noise.redundancy);
        let suspect = |index: usize| {
            let ([distance], [gradient]) = residuals.at::<f64>(&self.data.row(index));
            let (distance, gradient) = (distance.abs() / threshold, SVector::from(gradient));
            let weight = self.noise.loss(1.0).weight(distance);
            let leverage = if weight > 0.0 { weight * gradient.dot(&(inverse * gradient)) } else { 0.0 };
            // The densities, per threshold, of one true match and of the false ones, at the distance of this
            // match from the fit of the others.
            let free = (1.0 - leverage).max(0.0);
            let true_density = || {
                (free / TAU).sqrt() / self.noise.sd * (-0.5 * (distance / self.noise.sd).powi(2) / free).exp()
            };
            (leverage > bar && (free == 0.0 || true_density() < false_inliers / 2.0))
                .then_some((leverage, index))
        };
        let mut suspects: Vec<_> = (0..self.data.len()).filter_map(suspect).collect();
        suspects.order_by(|a, b| b.0.total_cmp(&a.0));
        suspects.into_iter().map(|(_, index)| index).collect()
    }

    /// The variance of each local parameter: the larger of what the size of the residuals and the jackknife give.
    pub(super) fn variances<F: Family<N, Model = M>>(&self, family: &F) -> SVector<f64, N> {
        let formal = inverse(&self.quadratic.matrix).diagonal() * self.variance;
        formal.map(variance_or_infinity).sup(&self.jackknife(family).map(variance_or_infinity))
    }

    /// The variances by the jackknife over patches of the first view, each left out by one Gauss–Newton step.
    /// Real matches err together with their neighbours, which the residuals' size alone does not show.
    fn jackknife<F: Family<N, Model = M>>(&self, family: &F) -> SVector<f64, N> {
        let distances = family.distances(&self.model, &self.data);
        let fitted = (0..self.data.len()).filter(|&index| distances[index] < self.noise.cutoff);
        let mut rows: Vec<Match> = fitted.map(|index| self.data.row(index)).collect();
        let side = rows.len().div_ceil(PATCHES).max(1);
        let mut variances = SVector::zeros();
        rows.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
        for strip in rows.chunks_mut(side) {
            strip.sort_unstable_by(|a, b| a[1].total_cmp(&b[1]));
            for patch in strip.chunks(side.div_ceil(PATCHES)) {
                let loss = self.noise.loss(family.threshold());
                let part = family.quadratic(&self.model, &Columns::new(patch.iter().copied()), loss);
                let step = inverse(&(self.quadratic.matrix - part.matrix)) * part.gradient;
                variances += step.component_mul(&step);
            }
        }
        variances
    }

    /// The rows of `data` whose distance is below `bound`.
    pub(super) fn within(&self, data: &Columns<4>, bound: f64) -> Vec<Match> {
        (0..data.len()).filter(|&index| self.distances[index] < bound).map(|index| data.row(index)).collect()
    }

    /// How many standard deviations worse, in the sense of the likelihood ratio, the best fit is that `held`
    /// can reach from `start`. It is fewer where many matches prefer that fit: then the two have only chosen
    /// different inliers (Vuong, Likelihood Ratio Tests for Model Selection, 1989).
    pub(super) fn profile<F: Family<N, Model = M>>(&self, held: &F, start: &M, inliers: &Columns<4>) -> f64 {
        let threshold = held.threshold();
        let loose = held.descend(start, inliers, Loss::SQUARES, Termination::ROUGH).0;
        let pulled = held.descend(&loose, inliers, Loss::wide(threshold), Termination::ROUGH).0;
        let [first, second] = [start, &pulled]
            .map(|start| held.descend(start, &self.data, self.noise.loss(threshold), Termination::FINE));
        let (other, quadratic) = if second.1.cost < first.1.cost { second } else { first };
        let rise = (quadratic.cost - self.quadratic.cost).max(0.0) / self.variance;
        let [ours, theirs] = [&self.model, &other].map(|model| held.distances(model, &self.data));
        let loss = self.noise.loss(1.0);
        let gain = |(a, b): (f64, f64)| (loss.of(a) - loss.of(b)).max(0.0);
        let gains = ours.into_iter().zip(theirs).map(|pair| gain(pair) * threshold.powi(2) / self.variance);
        // Under noise alone the gains and the losses have one spread, and their squares sum to four times the rise.
        rise / rise.max(0.5 * gains.map(|gain| gain * gain).sum::<f64>()).max(f64::MIN_POSITIVE).sqrt()
    }
}

/// At most `count` of `rows`, evenly spread.
pub(super) fn thinned<T: Copy>(rows: &[T], count: usize) -> Vec<T> {
    let count = count.min(rows.len());
    (0..count).map(|k| rows[(k as u64 * rows.len() as u64 / count as u64) as usize]).collect()
}
