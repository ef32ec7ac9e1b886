//! Robust losses: truncated squares and Cauchy's (Triggs and others, Bundle Adjustment: A Modern Synthesis, 2000).

/// Matches further than this many thresholds from a model never influence it.
pub(crate) const REACH: f64 = 4.0;

/// Cauchy's loss s²·ln(1 + r²/s²) of a squared residual r².
#[inline]
pub(crate) fn cauchy(square: f64, scale: f64) -> f64 {
    scale * scale * (square / (scale * scale)).ln_1p()
}

/// Its derivative in r², which is the weight of the residual.
#[inline]
pub(crate) fn cauchy_weight(square: f64, scale: f64) -> f64 {
    1.0 / (1.0 + square / (scale * scale))
}

/// What a datum costs, as a function of the length r of its residual. Past the cutoff it is constant.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Loss {
    /// r².
    Squared { cutoff: f64 },
    /// Cauchy's, with the scale raised to `LEAST_SCALE` times the cutoff, which must be finite.
    Cauchy { scale: f64, cutoff: f64 },
}

impl Loss {
    /// It bounds 1 + r²/s² by 226, so that many such factors can be multiplied before a logarithm is taken.
    pub(crate) const LEAST_SCALE: f64 = 1.0 / 15.0;
    /// Plain least squares.
    pub(crate) const SQUARES: Self = Self::Squared { cutoff: f64::INFINITY };

    /// The loss that first refines a hypothesis. It reaches the inliers that a noisy sample missed.
    pub(crate) fn wide(threshold: f64) -> Self {
        Self::Cauchy { scale: threshold, cutoff: REACH * threshold }
    }

    pub(crate) fn cutoff(self) -> f64 {
        let (Self::Squared { cutoff } | Self::Cauchy { cutoff, .. }) = self;
        cutoff
    }

    /// Cauchy's scale as it is applied; infinite for squares.
    pub(crate) fn scale(self) -> f64 {
        match self {
            Self::Squared { .. } => f64::INFINITY,
            Self::Cauchy { scale, cutoff } => scale.max(Self::LEAST_SCALE * cutoff),
        }
    }

    /// The cost of a residual of this length.
    pub(crate) fn of(self, length: f64) -> f64 {
        let square = length.min(self.cutoff()).powi(2);
        match self {
            Self::Squared { .. } => square,
            Self::Cauchy { .. } => cauchy(square, self.scale()),
        }
    }

    /// Its weight in the normal equations.
    pub(crate) fn weight(self, length: f64) -> f64 {
        if length < self.cutoff() { cauchy_weight(length * length, self.scale()) } else { 0.0 }
    }
}
