//! The settings that every robust estimator shares.

use crate::{DEFAULT_SEED, Error, Result};

/// How a robust estimator tells inliers from outliers, and how long it searches.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RobustOptions {
    /// The largest error of an inlier, in pixels. The default is 1.
    pub threshold: f64,
    /// The search stops once a sample of inliers has been drawn with this probability. The default is 0.9999.
    pub confidence: f64,
    /// The fewest samples drawn, unless `max_samples` is lower. The default is 128.
    pub min_samples: usize,
    /// The most samples drawn. The default is 100,000.
    pub max_samples: usize,
    /// The seed of every random choice.
    pub seed: u64,
    /// Whether a pose estimator that would refuse returns its best candidate instead, with a warning and with the
    /// degeneracy still set. The default is `false`.
    pub best_effort: bool,
}

impl Default for RobustOptions {
    fn default() -> Self {
        Self {
            threshold: 1.0,
            confidence: 0.9999,
            min_samples: 128,
            max_samples: 100_000,
            seed: DEFAULT_SEED,
            best_effort: false,
        }
    }
}

impl RobustOptions {
    /// The same options with another threshold.
    #[must_use]
    pub fn with_threshold(self, threshold: f64) -> Self {
        Self { threshold, ..self }
    }

    /// The same options with another seed.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The same options with or without [`best_effort`](Self::best_effort).
    #[must_use]
    pub fn with_best_effort(self, best_effort: bool) -> Self {
        Self { best_effort, ..self }
    }

    pub(crate) fn check(&self) -> Result<()> {
        let Self { threshold, confidence, .. } = *self;
        if !(threshold > 0.0 && threshold.is_finite()) {
            return Err(Error::input(format!("the threshold must be a positive number, not {threshold}")));
        }
        if !(confidence > 0.0 && confidence < 1.0) {
            return Err(Error::input(format!("the confidence must lie between 0 and 1, not {confidence}")));
        }
        if self.max_samples == 0 {
            return Err(Error::input("the most samples to draw must be at least 1"));
        }
        Ok(())
    }
}
