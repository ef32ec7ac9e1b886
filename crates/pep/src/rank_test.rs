//! Whether the rank of a polynomial with rounded entries falls at a point, as far as those entries can tell.
//!
//! At an eigenvalue the singular value σᵣ vanishes, where r is the normal rank. Long Kronecker blocks can keep σᵣ small over
//! a whole region, so it must also be far larger nearby. All σᵣ here are relative to Σ|λ|ᵏ‖Aₖ‖.

use faer::{Mat, c64};

use super::Options;
use super::dense::{Number, singular_values, svd};
use super::measure::{Eigentriple, Evaluator, add_multiple, inner};
use super::polish::GOOD;
use super::scale::Scaling;
use crate::Result;

/// The σᵣ that errors in the entries leave at an eigenvalue, as multiples of their precision: as a rule, at times, and if
/// the entries came out of a long computation. It takes more contrast to believe one that is above the first.
const USUAL_NOISE: f64 = 1.0;
const NOISE: f64 = 6.0;
const MOST_NOISE: f64 = 2e3;

/// A σᵣ up to this multiple of the noise is too near to be dismissed, if it is far larger nearby.
const DOUBT: f64 = 10.0;

/// Even an ill-conditioned projection leaves a true eigenvalue with a residual, and an error, below this power of the
/// precision. Most false ones have residuals of order 1.
const ROUGH: f64 = 0.25;

/// With a smaller bound of its relative error, no false eigenvalue is in two projections.
const CERTAIN: f64 = 1e-10;

/// At most this factor more contrast is asked of a σᵣ above the usual noise.
const MORE_CONTRAST: f64 = 1e2;

/// A σᵣ that is nowhere above this multiple of the precision hides whatever eigenvalues there are.
const BLIND: f64 = 1e3;

/// Nearby is at this share of the modulus, or of the unit of λ, in one of these directions.
const PROBE_DISTANCE: f64 = 0.5;
const PROBE_ANGLES: [f64; 3] = [1.3, 3.4, 5.5];

/// Steps of Newton's method on σᵣ.
const REFINEMENTS: usize = 4;

/// What a candidate turns out to be.
pub(super) enum Finding {
    Eigenvalue(Eigentriple),
    Spurious,
    /// The rank falls there, but not by clearly more than the errors of the entries could make it.
    Undecided,
}

/// A polynomial in its central scaling, with its normal rank and the precision of its entries.
pub(super) struct RankTest {
    pub evaluator: Evaluator,
    rank: usize,
    precision: f64,
}

impl RankTest {
    pub fn new<T: Number>(scaled: &[Mat<T>], rank: usize, options: &Options) -> Result<Self> {
        Ok(Self { evaluator: Evaluator::new(scaled)?, rank, precision: options.precision() })
    }

    /// The same for a square polynomial that is yet to be scaled, and is taken for regular.
    pub fn regular<T: Number>(coefficients: &[Mat<T>], options: &Options) -> Result<Self> {
        let scaled = Scaling::central(coefficients, options.balances()).apply(coefficients);
        Self::new(&scaled, coefficients[0].nrows(), options)
    }

    /// How many times larger σᵣ must be near an eigenvalue: a third of the digits of the entries.
    fn contrast(&self) -> f64 {
        1.0 / self.precision.cbrt()
    }

    /// The largest σᵣ that is never dismissed.
    fn negligible(&self) -> f64 {
        (NOISE * self.precision).max(MOST_NOISE * f64::EPSILON)
    }

    /// How far the errors of the entries may have moved an eigenvalue of a projection.
    pub fn radius(&self, triple: &Eigentriple) -> f64 {
        self.negligible() * triple.fit.condition.max(1.0) * triple.modulus()
    }

    /// Whether σᵣ reaches `level` near `value`.
    fn reaches(&self, value: c64, level: f64) -> Result<bool> {
        for angle in PROBE_ANGLES {
            let probe = value + c64::from_polar(PROBE_DISTANCE * value.norm().max(1.0), angle);
            let ([matrix, _], scale) = self.evaluator.at(probe);
            if singular_values(matrix.as_ref())?[self.rank - 1] >= level * scale {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether σᵣ is so small all around that no eigenvalue could stand out.
    pub fn is_blind(&self) -> Result<bool> {
        let level = self.precision * self.contrast().min(BLIND);
        Ok(!self.reaches(c64::I, level)? && !self.reaches(c64::new(0.0, -3.0), level)?)
    }

    /// Whether a candidate is worth judging.
    pub fn is_plausible(&self, candidate: &Eigentriple) -> bool {
        candidate.fit.normwise() <= self.precision.powf(ROUGH)
    }

    /// Judges a candidate that two projections have.
    pub fn judge(&self, candidate: &Eigentriple) -> Result<Finding> {
        let (precision, contrast) = (self.precision, self.contrast());
        if candidate.fit.normwise() <= GOOD && candidate.fit.condition * precision <= CERTAIN {
            return Ok(Finding::Eigenvalue(candidate.clone()));
        }
        let reach = self.radius(candidate).min(precision.powf(ROUGH) * candidate.modulus());
        let (refined, least) = refine(&self.evaluator, candidate, self.rank, [reach, precision / 2.0])?;
        let stands_out = |factor: f64| self.reaches(refined.value, factor * least.max(precision));
        let needed =
            if least <= USUAL_NOISE * precision { contrast } else { contrast * contrast.min(MORE_CONTRAST) };
        Ok(if least <= MOST_NOISE * precision && stands_out(needed)? {
            Finding::Eigenvalue(refined)
        } else if least <= self.negligible() || least <= DOUBT * NOISE * precision && stands_out(contrast)? {
            Finding::Undecided
        } else {
            Finding::Spurious
        })
    }
}

/// The triple with its vectors moved into the null spaces at its value, if they are not there yet.
pub(super) fn annihilated(evaluator: &Evaluator, triple: Eigentriple, rank: usize) -> Eigentriple {
    match (triple.fit.normwise() > GOOD).then(|| refine(evaluator, &triple, rank, [0.0; 2])) {
        Some(Ok((refined, _))) if refined.fit.normwise() < triple.fit.normwise() => refined,
        _ => triple,
    }
}

/// Moves the eigenvalue, by at most `reach`, to where σᵣ(P(λ)) is least or below the `goal`, and its vectors into
/// the null spaces there. That σᵣ comes with it.
fn refine(
    evaluator: &Evaluator,
    start: &Eigentriple,
    rank: usize,
    [reach, goal]: [f64; 2],
) -> Result<(Eigentriple, f64)> {
    let (mut best, mut least, mut value) = (start.clone(), f64::INFINITY, start.value);
    for _ in 0..REFINEMENTS {
        let ([matrix, derivative], scale) = evaluator.at(value);
        let svd = svd(matrix.as_ref())?;
        let sigma = svd.values[rank - 1];
        if sigma >= least * scale {
            break;
        }
        let into_null_space = |(vector, basis): (&Vec<c64>, &Mat<c64>)| {
            let mut part = vec![c64::ZERO; vector.len()];
            for direction in (rank - 1..basis.ncols()).map(|j| basis.col_as_slice(j)) {
                add_multiple(&mut part, inner(direction, vector), direction);
            }
            part
        };
        let vectors = [(&start.right, &svd.v), (&start.left, &svd.u)].map(into_null_space);
        let mut moved = [start.with(value, vectors)];
        evaluator.measure(&mut moved);
        // Vectors that were as good already stay, since those of a repeated eigenvalue would all become one.
        if value != start.value || start.fit.normwise() > moved[0].fit.normwise().max(GOOD) {
            [best] = moved;
        }
        least = sigma / scale;
        let slope = svd.u.col(rank - 1).adjoint() * (derivative * svd.v.col(rank - 1));
        let next = value - value * c64::from(sigma).fdiv(slope);
        let next = if start.of_real && !start.paired { next.re.into() } else { next };
        if least <= goal || !next.is_finite() || next == value || (next - start.value).norm() > reach {
            break;
        }
        value = next;
    }
    Ok((best, least))
}
