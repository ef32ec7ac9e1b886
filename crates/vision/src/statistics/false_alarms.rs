//! The a-contrario test: the expected number of false alarms, that is, of models that chance would give as many
//! inliers, among all that could have been tried (Moisan and Stival, A Probabilistic Criterion to Detect Rigid
//! Point Matches between Two Images and Estimate the Fundamental Matrix, 2004).
//!
//! Evidence is the negative logarithm of that number. Only [`independent`](super::independent) inliers count.

/// Evidence that counts: one false alarm in a hundred inputs, by a bound that is far from tight.
pub(crate) const SIGNIFICANT: f64 = 4.6;

/// The logarithm of the number of ways to choose k of n.
pub(crate) fn ln_choose(n: usize, k: usize) -> f64 {
    (0..k.min(n - k)).map(|i| ((n - i) as f64 / (i + 1) as f64).ln()).sum()
}

/// −ln of Chernoff's bound on the probability of `hits` or more in `trials`.
pub(crate) fn surprise(trials: usize, hits: usize, chance: f64) -> f64 {
    let (hits, misses, trials) = (hits as f64, (trials - hits) as f64, trials as f64);
    if hits <= chance * trials {
        return 0.0;
    }
    hits * (hits / (chance * trials)).ln()
        + if misses > 0.0 { misses * (misses / ((1.0 - chance) * trials)).ln() } else { 0.0 }
}

/// The evidence in `inliers` of `matches`, if a false match is an inlier with probability `chance`, and any
/// `sample` of them can be had for nothing, in `tests` ways.
pub(crate) fn evidence(matches: usize, inliers: usize, sample: usize, tests: f64, chance: f64) -> f64 {
    if inliers <= sample {
        return f64::NEG_INFINITY;
    }
    surprise(matches - sample, inliers - sample, chance) - tests.ln() - ln_choose(matches, sample)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bound_holds_and_is_within_a_factor_of_the_binomial_tail() {
        for (trials, hits, chance) in [(1, 1, 0.01_f64), (10, 3, 0.02), (200, 30, 0.05), (200, 200, 0.5)] {
            let term = |k: usize| {
                (ln_choose(trials, k) + k as f64 * chance.ln() + (trials - k) as f64 * (-chance).ln_1p())
                    .exp()
            };
            let slack = -(hits..=trials).map(term).sum::<f64>().ln() - surprise(trials, hits, chance);
            assert!((-1e-9..=0.5 * (8.0 * hits as f64).ln()).contains(&slack), "{hits} of {trials}: {slack}");
        }
    }
}
