//! The size of the noise, from the median of the residuals (Huber, Robust Statistics, 1981, chapter 5), and the
//! allowance for a size that rests on few of them.

use super::{Loss, REACH};

/// The median length of a normal error of unit deviation, in one dimension and in two.
pub(crate) const MEDIAN_LENGTH: [f64; 2] = [0.674_489_750_196_081_7, 1.177_410_022_515_474_7];
/// The scale of the Cauchy loss, in standard deviations, that keeps 95% of the efficiency on normal noise.
const CAUCHY_SCALE: f64 = 2.385;
/// Residuals past this many standard deviations, and past the threshold, are outliers.
const CUTOFF: f64 = 4.0;
/// Noise below this share of the threshold is rounding.
const ROUNDING: f64 = 1e-6;
/// The standard deviations, in thresholds, between which noise is usual. A threshold is chosen above the noise.
const USUAL: [f64; 2] = [0.05, 0.5];
/// However small, a size is at least this probable beside those, for data may be exact.
const EXACT: f64 = 0.01;

/// The middle value, or NaN of none.
pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    let middle = values.len() / 2;
    if values.is_empty() { f64::NAN } else { *values.select_nth_unstable_by(middle, f64::total_cmp).1 }
}

/// The median distance of values from their median: a quarter of the extent of uniform ones.
pub(crate) fn median_deviation(values: impl Iterator<Item = f64> + Clone) -> f64 {
    let centre = median(values.clone());
    median(values.map(|value| (value - centre).abs()))
}

/// What a standard deviation estimated from few spare equations is multiplied by, so that two of them still
/// hold about 95% of cases. It follows Student's quantiles from three equations on.
pub(crate) fn student(redundancy: f64) -> f64 {
    (1.0 + 4.0 / redundancy.max(1.0)).sqrt()
}

/// The logarithm of the likelihood, up to a constant for each equation, of a fit with this sum of squared residuals in
/// thresholds, at the most probable size of the noise. All `USUAL` sizes are as probable beforehand on a logarithmic
/// scale, and smaller ones less so in proportion, since a few residuals are often small by chance.
pub(crate) fn ln_likelihood(squares: f64, redundancy: f64) -> f64 {
    let prior = |sd: f64| (sd / USUAL[0]).clamp(EXACT, 1.0);
    let at = |sd: f64| -redundancy * sd.ln() - 0.5 * squares / (sd * sd) + prior(sd).ln();
    // The maximum where the prior is flat, or where it rises.
    let best_for = |equations: f64| (squares / equations.max(1.0)).sqrt();
    let peaks = [
        best_for(redundancy).clamp(ROUNDING, USUAL[1]),
        best_for(redundancy - 1.0).clamp(ROUNDING, USUAL[0]),
    ];
    at(peaks[0]).max(at(peaks[1])).max(at(USUAL[0]))
}

/// The noise of the inliers, in thresholds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Noise {
    /// Of one coordinate.
    pub(crate) sd: f64,
    /// Matches within this distance count in the fit. It exceeds 1 if the threshold cuts into the noise.
    pub(crate) cutoff: f64,
    /// How many more equations those give than there are parameters; at least 1.
    pub(crate) redundancy: f64,
}

impl Noise {
    pub(crate) fn new(sd: f64, redundancy: f64) -> Self {
        Self { sd: sd.max(ROUNDING), cutoff: (CUTOFF * sd).clamp(1.0, REACH), redundancy }
    }

    /// From the distances, in thresholds, of matches of one equation each from a model with `freedom` parameters.
    pub(crate) fn of(distances: &[f64], freedom: usize) -> Self {
        let mut noise = Self { sd: 1.0, cutoff: 1.0, redundancy: 1.0 };
        for _ in 0..3 {
            let before = noise;
            let mut near: Vec<f64> = distances.iter().copied().filter(|&d| d < before.cutoff).collect();
            let redundancy = near.len().saturating_sub(freedom).max(1) as f64;
            if near.len() > freedom {
                // A robust fit can make as many residuals vanish as it has parameters.
                let rest = near.select_nth_unstable_by(freedom - 1, f64::total_cmp).2;
                noise.sd = median(rest.iter().copied()) / MEDIAN_LENGTH[0];
            }
            noise = Self::new(noise.sd, redundancy);
            if before.cutoff == noise.cutoff {
                break;
            }
        }
        noise
    }

    /// Cauchy's loss, scaled to this noise. With a threshold of 1 it takes distances in thresholds.
    pub(crate) fn loss(&self, threshold: f64) -> Loss {
        Loss::Cauchy { scale: CAUCHY_SCALE * self.sd * threshold, cutoff: self.cutoff * threshold }
    }

    /// As [`student`], but for three standard deviations: about Student's t over the normal quantile there.
    pub(crate) fn caution(&self) -> f64 {
        1.0 + 2.5 / self.redundancy + 8.0 / self.redundancy.powi(2)
    }

    /// The rise of [`Self::loss`], in squared thresholds, at one standard deviation from its minimum, where matches
    /// of one equation each have these distances (Huber, section 7.6).
    pub(crate) fn variance_of_fit(&self, distances: &[f64], freedom: usize) -> f64 {
        let (mut pulls, mut weights, mut slopes) = (0.0, 0.0, 0.0);
        for &distance in distances.iter().filter(|&&d| d < self.cutoff) {
            let weight = self.loss(1.0).weight(distance);
            pulls += (weight * distance).powi(2);
            weights += weight;
            slopes += weight * (2.0 * weight - 1.0);
        }
        let count = self.redundancy + freedom as f64;
        (pulls / self.redundancy * weights * count / (slopes * slopes)).max(ROUNDING * ROUNDING)
            * self.caution().powi(2)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::{normal, seeded};

    #[test]
    fn normal_noise_is_measured_among_outliers() {
        let rng = &mut seeded(0);
        for sd in [0.01, 0.2, 0.6] {
            let mut distances: Vec<f64> = (0..4000).map(|_| sd * normal(rng).abs()).collect();
            distances.extend((0..4000).map(|k| 0.1 * f64::from(k)));
            let noise = Noise::of(&distances, 5);
            assert!((noise.sd / sd - 1.0).abs() < 0.06, "{sd}: {noise:?}");
        }
    }
}
