//! Whether inliers mean anything: tests against chance, counted as the expected number of false alarms among all
//! cameras that the threshold tells apart (after Moisan and Stival, A Probabilistic Criterion to Detect Rigid
//! Point Matches between Two Images and Estimate the Fundamental Matrix, 2004).

use std::f64::consts::{PI, SQRT_2};

use nalgebra::{SMatrix, SVector};
use rand::RngExt;

use super::fit::Fit;
use super::map::{EQUATIONS, POINTS, RAYS, Row};
use super::repeats::counts;
use super::solvers::Resection;
use crate::columns::Columns;
use crate::random::Rng;
use crate::statistics::{REACH, SAME_FEATURE, SIGNIFICANT, median_deviation, surprise};
use crate::symmetric;

/// False pairs of each kind scored to measure the chance of an inlier.
const FALSE_PAIRS: usize = 2048;
/// The threshold and this many halvings of it are tested.
const HALVINGS: i32 = 12;
/// The most steps in which inliers are taken away to see what rests on them.
const STEPS: usize = 32;
/// What is left is too little once a deviation is this many times its limit.
const SLACK: f64 = 2.0;
/// A match bears on a direction if it has this share of the information needed there.
const BEARING: f64 = 0.1;

/// The probability that a false match of each kind is an inlier of a camera.
pub(super) struct BackgroundModel {
    pub(super) each: [f64; 2],
    outliers: [usize; 2],
    threshold: f64,
}

/// An inlier.
#[derive(Clone, Copy)]
pub(super) struct Inlier {
    pub(super) kind: usize,
    pub(super) row: Row,
    distance: f64,
}

/// The inliers of a fit, points first.
pub(super) fn inliers_of(fit: &Fit) -> Vec<Inlier> {
    let of_kind = |kind: usize| {
        let distances = fit.distances[kind].iter().filter(|&&distance| distance < 1.0);
        fit.inliers[kind].iter().zip(distances).map(move |(&row, &distance)| Inlier { kind, row, distance })
    };
    of_kind(POINTS).chain(of_kind(RAYS)).collect()
}

impl BackgroundModel {
    /// Measured by pairing pixels with the landmarks of other matches. Few matches make few pairs, so it is at
    /// least that of a disc, or a band, in the extent of the pixels, of which a cluster counts as one.
    pub(super) fn new(problem: &Resection, fit: &Fit, rows: &[Vec<Row>; 2], rng: &mut Rng) -> Self {
        let pairs = rows.each_ref().map(|rows| {
            Columns::new((0..if rows.len() > 1 { FALSE_PAIRS } else { 0 }).map(|_| {
                let first = rng.random_range(0..rows.len());
                let (pixel, mut row) =
                    (rows[first], rows[(first + rng.random_range(1..rows.len())) % rows.len()]);
                // Another match of the same feature, or to the same landmark, is no false pair.
                let same = row[..2] == pixel[..2] || row[2..] == pixel[2..];
                row[..2].copy_from_slice(if same { &[f64::NAN; 2] } else { &pixel[..2] });
                row
            }))
        });
        let with_kinds =
            [POINTS, RAYS].into_iter().flat_map(|kind| rows[kind].iter().map(move |row| (kind, row)));
        let counted = rows.iter().flatten().zip(counts(with_kinds, SAME_FEATURE * problem.threshold));
        let spread: Vec<&Row> = counted.filter_map(|(row, counts)| counts.then_some(row)).collect();
        let quartile = |k: usize| median_deviation(spread.iter().map(|row| row[k]));
        let share = problem.threshold / (2.0 * (quartile(0) + quartile(1)));
        let (least, distances) =
            ([PI * share * share, 2.0 * SQRT_2 * share], problem.distances(&fit.camera, &pairs));
        let each = [POINTS, RAYS].map(|kind| {
            let near = distances[kind].iter().filter(|&&distance| distance < REACH).count() as f64;
            (near / (REACH.powi(EQUATIONS[kind]) * FALSE_PAIRS as f64)).max(least[kind]).min(1.0)
        });
        let outliers = [POINTS, RAYS].map(|kind| rows[kind].len() - fit.inliers[kind].len());
        Self { each, outliers, threshold: problem.threshold }
    }

    /// How many inliers are false matches, on average, given the outliers.
    pub(super) fn false_inliers(&self) -> f64 {
        self.each[POINTS] * self.outliers[POINTS] as f64 + self.each[RAYS] * self.outliers[RAYS] as f64
    }

    /// Whether chance could not have made inliers of these, with `free` parameters to bend to them.
    pub(super) fn excludes(&self, inliers: &[Inlier], free: usize) -> bool {
        let mut distances = [Vec::new(), Vec::new()];
        let counts =
            counts(inliers.iter().map(|inlier| (inlier.kind, &inlier.row)), SAME_FEATURE * self.threshold);
        for (inlier, _) in inliers.iter().zip(counts).filter(|(_, counts)| *counts) {
            distances[inlier.kind].push(inlier.distance);
        }
        (0..=HALVINGS).map(|halvings| 0.5_f64.powi(halvings)).any(|radius| {
            let chance = |kind: usize| self.each[kind] * radius.powi(EQUATIONS[kind]);
            let surprise = |kind: usize| {
                let hits = distances[kind].iter().filter(|&&distance| distance < radius).count();
                surprise(self.outliers[kind] + distances[kind].len(), hits, chance(kind))
            };
            let tests = f64::from(HALVINGS + 1).ln() - free as f64 * chance(POINTS).ln() / 2.0;
            surprise(POINTS) + surprise(RAYS) - tests > SIGNIFICANT
        })
    }

    /// The other inliers, if the camera rests in some direction on so few that these may all be false. `limits`
    /// are the largest deviations that are accepted of the parameters.
    pub(super) fn without_critical_inliers(
        &self,
        problem: &Resection,
        fit: &Fit,
        limits: &SVector<f64, 7>,
    ) -> Option<Vec<Inlier>> {
        if self.outliers == [0; 2] {
            return None;
        }
        let (near, scales) =
            (problem.near(&fit.camera, f64::INFINITY), limits * (SLACK / fit.variance.sqrt()));
        let with_jacobian = |inlier: Inlier| InlierJacobian {
            inlier,
            gradients: near
                .gradients(inlier.kind, &inlier.row)
                .map(|gradient| gradient.component_mul(&scales)),
            leverage: 0.0,
        };
        let mut all: Vec<InlierJacobian> = inliers_of(fit).into_iter().map(with_jacobian).collect();
        let mut information: SMatrix<f64, 7, 7> = all.iter().map(InlierJacobian::information).sum();
        if problem.freedom() == 6 {
            information[(6, 6)] = f64::MAX.sqrt();
        }
        // As many as chance gives with a wide margin, and a minimal sample that the camera was bent to.
        let most = ((3.0 * self.false_inliers()) as usize + problem.freedom()).min(all.len());
        let (mut taken, mut ranked) = (0, all.len());
        loop {
            let (values, directions) = symmetric::eigen(&information);
            let free = values.iter().filter(|&&value| value < 1.0).count();
            if free > 0 {
                let bears = |one: &&InlierJacobian| one.along(&directions).rows(0, free).sum() > BEARING;
                let critical: Vec<Inlier> = all[..taken].iter().filter(bears).map(|one| one.inlier).collect();
                return (!self.excludes(&critical, free))
                    .then(|| all[taken..].iter().map(|one| one.inlier).collect());
            }
            if taken == most {
                return None;
            }
            let rest = &mut all[taken..ranked];
            rest.iter_mut()
                .for_each(|one| one.leverage = one.along(&directions).component_div(&values).sum());
            rest.sort_unstable_by(|a, b| b.leverage.total_cmp(&a.leverage));
            let count = most.div_ceil(STEPS).min(most - taken);
            information -= rest[..count].iter().map(InlierJacobian::information).sum::<SMatrix<f64, 7, 7>>();
            (taken, ranked) = (taken + count, ranked.min(STEPS * most));
        }
    }
}

/// An inlier with the gradients of its residuals, and the share of their fitted values that it decides itself.
struct InlierJacobian {
    inlier: Inlier,
    gradients: [SVector<f64, 7>; 2],
    leverage: f64,
}

impl InlierJacobian {
    fn information(&self) -> SMatrix<f64, 7, 7> {
        self.gradients.iter().map(|gradient| gradient * gradient.transpose()).sum()
    }

    /// Its information along each column.
    fn along(&self, directions: &SMatrix<f64, 7, 7>) -> SVector<f64, 7> {
        self.gradients.iter().map(|gradient| directions.tr_mul(gradient).map(|x| x * x)).sum()
    }
}
