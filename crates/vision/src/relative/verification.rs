//! From matches to the best model of a family, and what speaks against it.

use rand::RngExt;

use super::Degeneracy;
use super::a_contrario::Support;
use super::fit::{Family, Fit, locally_optimised, resampled};
use super::plane::{DominantPlane, collinear};
use super::rivals;
use crate::RobustOptions;
use crate::columns::Columns;
use crate::matches::Match;
use crate::random::{Rng, seeded};
use crate::ransac;
use crate::statistics::SIGNIFICANT;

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
    /// Other models that the matches do not refute.
    pub(super) rivals: Vec<M>,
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
        if best.support.for_model(&best.fit.distances, family.freedom()) < SIGNIFICANT {
            return Some(Self { fatal: Some(Degeneracy::TooFewInliers), confident: found.confident, ..best });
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

        let loss = best.fit.noise.loss(family.threshold());
        let cost = |model: &M| family.quadratic(model, data, loss).cost;
        let mut others = Vec::new();
        for start in starts {
            let start = locally_optimised(family, &start, data);
            if family.apart(&start, &best.fit.model) || cost(&start) < cost(&first).min(cost(&best.fit.model))
            {
                let mut other = Self::of(family, &start, rows, data, rng);
                if cost(&other.fit.model) < cost(&best.fit.model) {
                    std::mem::swap(&mut best, &mut other);
                    plane = plane_of(&best);
                }
                others.push(other);
            }
        }
        for other in others {
            let model = other.fit.model;
            let distinct =
                best.rivals.iter().chain([&best.fit.model]).all(|known| family.apart(known, &model));
            if distinct
                && !rivals::beats((&best.fit, &best.support), (&other.fit, &other.support))
                && !rivals::fails_on_clean(family, (&best.fit.model, &best.support), &model, &best.inliers)
            {
                best.rivals.push(model);
            }
        }
        let on_line = collinear(&best.inliers, rows, &best.support, family.threshold(), family.freedom());
        Some(Self {
            fatal: on_line.then_some(Degeneracy::Collinear),
            confident: found.confident,
            plane,
            ..best
        })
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
        Self { fit, support, inliers, confident: false, fatal: None, plane: None, rivals: Vec::new() }
    }

    /// Whether one homography explains the inliers.
    pub(super) fn planar(&self) -> bool {
        self.plane.as_ref().is_some_and(|plane| plane.explains(&self.support))
    }
}
