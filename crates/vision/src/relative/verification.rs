//! From matches to the best model of a family, and what speaks against it.

use rand::RngExt;

use super::Degeneracy;
use super::a_contrario::{Support, chance_of_exchange};
use super::fit::{Family, Fit, locally_optimised, resampled};
use super::plane::{DominantPlane, collinear};
use super::refutation::{Contender, refutes};
use super::rivals;
use crate::RobustOptions;
use crate::columns::Columns;
use crate::matches::Match;
use crate::random::{Rng, seeded};
use crate::ransac;
use crate::sort::Sort;
use crate::statistics::{Loss, SIGNIFICANT};

/// Samples are drawn from points shaken by up to this share of the threshold. Exact data from a degenerate
/// scene would give the minimal solvers no isolated solution, and so leave nothing to diagnose.
const SHAKE: f64 = 0.03;

/// The best model and its examination.
pub(super) struct VerifiedModel<M, const N: usize> {
    pub(super) fit: Fit<M, N>,
    pub(super) support: Support,
    /// The rows within the threshold.
    pub(super) inliers: Vec<Match>,
    /// Whether the search reached its confidence.
    pub(super) confident: bool,
    /// A flaw that leaves nothing established.
    pub(super) fatal: Option<Degeneracy>,
    /// The plane on which most inliers lie.
    pub(super) plane: Option<DominantPlane>,
    score: f64,
    /// Other models that the matches do not refute, with their scores.
    pub(super) rivals: Vec<(f64, M)>,
}

impl<M: Copy, const N: usize> VerifiedModel<M, N> {
    /// `None` if no sample gives a model. `data` holds `rows`.
    pub(super) fn estimate<F: Family<N, Model = M>>(
        family: &F,
        rows: &[Match],
        data: &Columns<4>,
        options: &RobustOptions,
    ) -> Option<Self> {
        let rng = &mut seeded(!options.seed);
        let amplitude = 2.0 * SHAKE * family.threshold();
        let shaken: Vec<Match> =
            rows.iter().map(|row| row.map(|x| x + amplitude * (rng.random::<f64>() - 0.5))).collect();
        let found = ransac::estimate(family, [&shaken], options)?;
        let first = resampled(family, &found.model, data, rng);
        let mut best = Self::of(family, &first, rows, data, rng);
        let loss = best.fit.noise.loss(family.threshold());
        let score = |model: &M| score(family, model, data, loss);
        if !best.is_significant(family, rows) {
            let (fatal, score) = (Some(Degeneracy::TooFewInliers), score(&best.fit.model));
            return Some(Self { fatal, score, confident: found.confident, ..best });
        }
        let plane_of = |verified: &Self| {
            DominantPlane::among(family, &verified.fit.model, &verified.inliers, rows, options.seed)
                .filter(|plane| verified.support.mostly_within(&plane.distances, 4))
        };
        let mut plane = plane_of(&best);
        let shaken_inliers: Vec<Match> = shaken
            .iter()
            .zip(&best.fit.distances)
            .filter(|(_, d)| **d < best.fit.noise.cutoff)
            .map(|(row, _)| *row)
            .collect();
        let mut starts = rivals::find(family, &best.fit.model, &shaken_inliers, rng);
        starts.extend(plane.as_ref().and_then(|plane| plane.completed(family, &shaken, options)));
        starts.extend(best.twins(family, plane.as_ref(), data));

        let (mut others, mut is_replaced) = (Vec::new(), false);
        let first_score = score(&first);
        best.score = score(&best.fit.model);
        for start in starts {
            let start = locally_optimised(family, &start, data);
            if family.apart(&start, &best.fit.model) || score(&start) > first_score.max(best.score) {
                let mut other = Self::of(family, &start, rows, data, rng);
                other.score = score(&other.fit.model);
                if other.score > best.score {
                    std::mem::swap(&mut best, &mut other);
                    (plane, is_replaced) = (plane_of(&best), true);
                }
                others.push(other);
            }
        }
        best.plane = plane;
        others.order_by(|a, b| b.score.total_cmp(&a.score));
        for Self { fit, support, score, .. } in &others {
            best.challenge(
                family,
                Contender { model: &fit.model, distances: &fit.distances, support },
                *score,
                rows,
            );
        }
        // Where the two poses of a plane are close, noise can leave the cost with a minimum at only one of them.
        if best.rivals.is_empty() {
            for twin in best.twins(family, best.plane.as_ref(), data) {
                if others.iter().all(|other| family.apart(&other.fit.model, &twin)) {
                    let distances = &family.distances(&twin, data);
                    let support = &Support::new(family, &twin, rows, distances, rng);
                    let score = score(&twin).min(best.score);
                    best.challenge(family, Contender { model: &twin, distances, support }, score, rows);
                }
            }
            best.rivals.order_by(|a, b| b.0.total_cmp(&a.0));
        }
        let fatal = if collinear(&best.inliers, rows, &best.support, family.threshold(), family.freedom()) {
            Some(Degeneracy::Collinear)
        } else {
            (is_replaced && !best.is_significant(family, rows)).then_some(Degeneracy::TooFewInliers)
        };
        Some(Self { fatal, confident: found.confident, ..best })
    }

    fn of<F: Family<N, Model = M>>(
        family: &F,
        start: &M,
        rows: &[Match],
        data: &Columns<4>,
        rng: &mut Rng,
    ) -> Self {
        let before = family.distances(start, data);
        let mut support = Support::new(family, start, rows, &before, rng);
        let fit = Fit::new(family, start, data, support.false_inliers());
        // A rough start lacks inliers that its fit has, and often those that show depth.
        let changed = before.iter().zip(&fit.distances).filter(|(a, b)| (**a < 1.0) != (**b < 1.0)).count();
        if changed > family.freedom() {
            support = Support::new(family, &fit.model, rows, &fit.distances, rng);
        }
        let inliers = fit.within(data, 1.0);
        Self {
            fit,
            support,
            inliers,
            confident: false,
            fatal: None,
            plane: None,
            score: 0.0,
            rivals: Vec::new(),
        }
    }

    /// Whether there are more inliers than chance gives.
    fn is_significant<F: Family<N, Model = M>>(&self, family: &F, rows: &[Match]) -> bool {
        let chance = chance_of_exchange(family, &self.fit.model, &self.support.inliers(rows));
        self.support.for_model(&self.fit.distances, family.freedom(), chance) >= SIGNIFICANT
    }

    /// If `plane` explains the inliers, its other models, less those that clearly put points behind a camera.
    fn twins<F: Family<N, Model = M>>(
        &self,
        family: &F,
        plane: Option<&DominantPlane>,
        data: &Columns<4>,
    ) -> Vec<M> {
        let Some(plane) = plane.filter(|plane| plane.explains(&self.support)) else { return Vec::new() };
        let mut twins = family.twins(&self.fit.model, &plane.homography);
        twins.retain(|twin| self.support.beyond(&family.distances(twin, data), 1) < SIGNIFICANT);
        twins
    }

    /// Adds `other` to the rivals if it is a new answer that the matches do not refute.
    fn challenge<F: Family<N, Model = M>>(
        &mut self,
        family: &F,
        other: Contender<M>,
        score: f64,
        rows: &[Match],
    ) {
        let best =
            Contender { model: &self.fit.model, distances: &self.fit.distances, support: &self.support };
        let is_new = self
            .rivals
            .iter()
            .map(|(_, rival)| rival)
            .chain([best.model])
            .all(|known| family.apart(known, other.model));
        if is_new && !refutes(family, [&best, &other], self.fit.noise, self.plane.as_ref(), rows) {
            self.rivals.push((score, *other.model));
        }
    }

    /// The best model and its rivals, with their scores in descending order.
    pub(super) fn ranked(&self) -> Vec<(f64, M)> {
        [&[(self.score, self.fit.model)], &self.rivals[..]].concat()
    }

    /// Whether one homography explains the inliers.
    pub(super) fn planar(&self) -> bool {
        self.plane.as_ref().is_some_and(|plane| plane.explains(&self.support))
    }
}

/// The rows of `data`, each counted from 1 down to 0 as its loss grows to the most.
fn score<F: Family<N>, const N: usize>(family: &F, model: &F::Model, data: &Columns<4>, loss: Loss) -> f64 {
    data.len() as f64 - family.quadratic(model, data, loss).cost / loss.of(loss.cutoff())
}
