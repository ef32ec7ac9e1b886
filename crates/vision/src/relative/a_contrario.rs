//! Whether inliers mean anything: the a-contrario tests of `statistics`, with the chances of two-view geometry.

use std::f64::consts::FRAC_2_PI;

use rand::RngExt;

use super::fit::{Family, thinned};
use crate::columns::Columns;
use crate::matches::Match;
use crate::random::Rng;
use crate::statistics::{REACH, SAME_FEATURE, SIGNIFICANT, evidence, independent, median_deviation};

/// About as many real solutions as a minimal sample can have.
const MODELS_PER_SAMPLE: f64 = 10.0;
/// False pairs scored to measure the chance of an inlier; about thirty of them then come within reach.
const FALSE_PAIRS: usize = 2048;
/// Inliers among which every exchange of partners is tried.
const EXCHANGED: usize = 48;
/// A match is off a simpler model from this many thresholds on. Each doubling of it is tested too.
pub(super) const OFF: f64 = 2.0;
const DOUBLINGS: i32 = 8;
/// Real noise is not the same in all directions, so a line may catch this much more of it than its share.
const ANISOTROPY: f64 = 1.2;
/// The shares of true matches, among those out of a rival's reach, over which a likelihood is averaged…
const TRUE_SHARES: [f64; 3] = [0.9, 0.5, 0.15];
/// …and the thresholds up to which their parallax may range. Outliers beyond that would dilute them.
const PARALLAX_RANGES: [f64; 4] = [16.0, 64.0, 256.0, f64::INFINITY];
/// No match gives higher odds than these, since the model may have been bent to it.
const MOST_ODDS: f64 = 20.0;
/// No fit counts as closer than this share of the threshold.
const CLOSEST: f64 = 1e-6;

/// What a row says about a model.
#[derive(Clone, Copy, PartialEq)]
enum Label {
    Inlier,
    Outlier,
    /// An inlier that shares a point with an earlier one.
    Repeat,
}

/// The independent inliers of a model, and the probability that a false match is an inlier.
pub(super) struct Support {
    labels: Vec<Label>,
    chance: f64,
}

impl Support {
    pub(super) fn new<F: Family<N>, const N: usize>(
        family: &F,
        model: &F::Model,
        rows: &[Match],
        distances: &[f64],
        rng: &mut Rng,
    ) -> Self {
        let inliers: Vec<Match> =
            rows.iter().zip(distances).filter(|(_, d)| **d < 1.0).map(|(row, _)| *row).collect();
        let mut counts = independent(&inliers, SAME_FEATURE * family.threshold()).into_iter();
        let label = |&distance: &f64| match (distance < 1.0).then(|| counts.next()).flatten() {
            None => Label::Outlier,
            Some(true) => Label::Inlier,
            Some(false) => Label::Repeat,
        };
        let labels = distances.iter().map(label).collect();

        let false_pair = |_| {
            let first = rng.random_range(0..rows.len());
            let (a, b) = (rows[first], rows[(first + rng.random_range(1..rows.len())) % rows.len()]);
            [a[0], a[1], b[2], b[3]]
        };
        let pairs = Columns::new((0..FALSE_PAIRS).map(false_pair));
        let near = family.distances(model, &pairs).iter().filter(|&&distance| distance < REACH).count();
        // Few matches make few pairs, so the chance is at least that of a band across their extent.
        let some = thinned(rows, 64);
        let quartile = |k: usize| median_deviation(some.iter().map(|row| row[k]));
        let band = 2.0 * family.threshold() / (0..4).map(quartile).sum::<f64>();
        Self { labels, chance: (near as f64 / (REACH * FALSE_PAIRS as f64)).max(band).min(1.0) }
    }

    fn count(&self, label: Label) -> usize {
        self.labels.iter().filter(|&&cast| cast == label).count()
    }

    /// How many inliers are false matches, on average, given the outliers.
    pub(super) fn false_inliers(&self) -> f64 {
        self.count(Label::Outlier) as f64 * self.chance
    }

    /// Whether a row is other than an inlier that shares a point with an earlier one.
    pub(super) fn counts(&self, row: usize) -> bool {
        self.labels[row] != Label::Repeat
    }

    /// The rows that are independent inliers.
    pub(super) fn inliers(&self, rows: &[Match]) -> Vec<Match> {
        rows.iter()
            .zip(&self.labels)
            .filter(|(_, label)| **label == Label::Inlier)
            .map(|(row, _)| *row)
            .collect()
    }

    /// The evidence for a model with `freedom` parameters, at the tightness of fit that gives the most. A false
    /// match is an inlier with at least this `chance`.
    pub(super) fn for_model(&self, distances: &[f64], freedom: usize, chance: f64) -> f64 {
        let inliers = distances.iter().zip(&self.labels).filter(|(_, label)| **label == Label::Inlier);
        let mut near: Vec<f64> = inliers.map(|(distance, _)| distance.max(CLOSEST)).collect();
        let all = near.len() + self.count(Label::Outlier);
        if near.len() <= freedom {
            return f64::NEG_INFINITY;
        }
        let tests = MODELS_PER_SAMPLE * (all - freedom) as f64;
        let at = |count: usize, distance: f64| {
            evidence(all, count, freedom, tests, self.chance.max(chance) * distance)
        };
        if at(near.len(), 1.0) > SIGNIFICANT {
            return at(near.len(), 1.0);
        }
        near.sort_unstable_by(f64::total_cmp);
        (freedom..near.len()).map(|k| at(k + 1, near[k])).fold(f64::NEG_INFINITY, f64::max)
    }

    /// Whether a simpler model with `freedom` parameters, from which the rows have these distances, takes in
    /// half of the inliers that it was not bound to.
    pub(super) fn mostly_within(&self, distances: &[f64], freedom: usize) -> bool {
        let within = distances
            .iter()
            .zip(&self.labels)
            .filter(|(d, label)| **label == Label::Inlier && **d < OFF)
            .count();
        within > freedom && 2 * within >= self.count(Label::Inlier) + freedom
    }

    /// The probability that a match this far from another model is an inlier by chance. At distance d, in a random
    /// direction, it falls within the threshold of a line with probability (2/π)·asin(1/d), whatever the noise.
    fn chance_at(&self, distance: f64) -> f64 {
        self.chance.max(ANISOTROPY * FRAC_2_PI * distance.recip().asin())
    }

    /// The evidence in the rows that are out of a rival's reach: off its plane, or behind one of its cameras. They
    /// have the distances `ours` from this model, whose noise is `sd`, `theirs` from the rival, and perhaps `plane`
    /// from a dominant one. It is the log-likelihood ratio of some of them being true against none, which chance takes
    /// past x with a probability below e⁻ˣ. Unlike [`Self::beyond`] it can decide on two or three matches.
    pub(super) fn out_of_reach(&self, ours: &[f64], theirs: &[f64], plane: Option<&[f64]>, sd: f64) -> f64 {
        let mut ratios = [[0.0; TRUE_SHARES.len()]; PARALLAX_RANGES.len()];
        let of_outlier = TRUE_SHARES.map(|share| (1.0 - share).ln());
        for row in (0..ours.len()).filter(|&row| theirs[row] >= REACH && self.counts(row)) {
            let parallax = plane.map_or(theirs[row], |plane| plane[row].max(theirs[row]));
            let terms = if self.labels[row] == Label::Inlier {
                let density = FRAC_2_PI.sqrt() / sd * (-0.5 * (ours[row] / sd).powi(2)).exp();
                let odds = (density / self.chance_at(parallax)).min(MOST_ODDS);
                TRUE_SHARES.map(|share| (share * odds + 1.0 - share).ln())
            } else {
                of_outlier
            };
            for (sums, _) in ratios.iter_mut().zip(PARALLAX_RANGES).filter(|(_, range)| parallax <= *range) {
                sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
            }
        }
        let ratios = ratios.as_flattened();
        let largest = ratios.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        largest + (ratios.iter().map(|ratio| (ratio - largest).exp()).sum::<f64>() / ratios.len() as f64).ln()
    }

    /// The evidence in the inliers that lie off another model, at these distances, when `bent` of them can be
    /// had for nothing.
    pub(super) fn beyond(&self, distances: &[f64], bent: usize) -> f64 {
        // Rows, inliers and expected inliers from each doubling to the next.
        let mut bands = [(0, 0, 0.0); DOUBLINGS as usize];
        for (&distance, &label) in distances.iter().zip(&self.labels) {
            if distance >= OFF && label != Label::Repeat {
                let band = &mut bands[((distance / OFF).log2() as usize).min(DOUBLINGS as usize - 1)];
                let chance = self.chance_at(distance);
                *band = (band.0 + 1, band.1 + usize::from(label == Label::Inlier), band.2 + chance);
            }
        }
        // Every run of bands is tested: true parallax has a range, and outliers beyond it would dilute the count.
        let (runs, mut most) = (f64::from(DOUBLINGS * (DOUBLINGS + 1) / 2), 0.0_f64);
        for first in 0..bands.len() {
            let (mut rows, mut inliers, mut expected) = (0, 0, 0.0);
            for band in &bands[first..] {
                (rows, inliers, expected) = (rows + band.0, inliers + band.1, expected + band.2);
                most = most.max(evidence(rows, inliers, bent, runs, expected / rows as f64));
            }
        }
        most
    }
}

/// The probability that an inlier stays one when it gets the partner of another. False matches are not uniform:
/// points along an edge, or in a texture, are matched to any that look alike, and a model that takes the one region
/// to the other fits them however they are paired.
pub(super) fn chance_of_exchange<F: Family<N>, const N: usize>(
    family: &F,
    model: &F::Model,
    inliers: &[Match],
) -> f64 {
    let some = thinned(inliers, EXCHANGED);
    let mut pairs = Vec::with_capacity(some.len() * some.len());
    for (index, a) in some.iter().enumerate() {
        for b in &some[..index] {
            pairs.extend([[a[0], a[1], b[2], b[3]], [b[0], b[1], a[2], a[3]]]);
        }
    }
    let distances = family.distances(model, &Columns::new(pairs));
    // Two inliers on one epipolar line are a coincidence, which would weigh heavily among few.
    let still = distances.iter().filter(|&&distance| distance < 1.0).count().saturating_sub(2);
    still as f64 / distances.len().max(1) as f64
}
