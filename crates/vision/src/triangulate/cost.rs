//! The cost that points, lines and conics share: a sum of ratios |A·X|² / (c·X)², with `N` homogeneous
//! coordinates X and `R` residuals in each view.

use nalgebra::{SMatrix, SVector};

use crate::symmetric;

/// With |c| = |X| = 1, residuals at a depth below this are mostly rounding error.
const NO_DEPTH: f64 = 1e-9;

/// One view's share of the cost. The scale of each form is fixed by |c| = |e| = 1.
#[derive(Clone, Debug)]
pub(super) struct Term<const N: usize, const R: usize> {
    /// A, which includes the weights.
    pub errors: SMatrix<f64, R, N>,
    /// c: the depth of a point, and its analogue for a line or a quadric.
    pub depth: SVector<f64, N>,
    /// e: the feature is in front of this camera where c·X and e·X have one sign.
    pub ahead: SVector<f64, N>,
}

impl<const N: usize, const R: usize> Term<N, R> {
    /// The term whose residuals `errors`·X / `depth`·X have this covariance, which is positive definite.
    pub fn new(
        errors: [SVector<f64, N>; R],
        covariance: &SMatrix<f64, R, R>,
        depth: SVector<f64, N>,
        ahead: SVector<f64, N>,
    ) -> Self {
        let mut errors = SMatrix::<f64, R, N>::from_fn(|row, column| errors[row][column]);
        if let Some(factor) = covariance.cholesky() {
            factor.l_dirty().solve_lower_triangular_unchecked_mut(&mut errors);
        }
        Self { errors: errors / depth.norm(), depth: depth.normalize(), ahead: ahead.normalize() }
    }

    /// c·X, the residuals r, and their Jacobian (A − r·cᵀ) / c·X.
    pub fn at(&self, x: &SVector<f64, N>) -> (f64, SVector<f64, R>, SMatrix<f64, R, N>) {
        let depth = self.depth.dot(x);
        let residuals = self.errors * x / depth;
        (depth, residuals, (self.errors - residuals * self.depth.transpose()) / depth)
    }
}

/// The cost of one track.
#[derive(Clone, Debug)]
pub(super) struct Cost<const N: usize, const R: usize> {
    pub terms: Vec<Term<N, R>>,
}

impl<const N: usize, const R: usize> Cost<N, R> {
    /// Lines differ in two ways. X must meet Plücker's constraint XᵀΩX = 0, and the signs of c·X, which say
    /// which way each segment runs, need not agree.
    pub const IS_LINE: bool = N == 6;

    /// Ω·X: the halves of X swapped.
    pub fn swapped(x: &SVector<f64, N>) -> SVector<f64, N> {
        SVector::from_fn(|i, _| x[(i + N / 2) % N])
    }

    /// Ω.
    pub fn plucker() -> SMatrix<f64, N, N> {
        SMatrix::from_fn(|i, j| f64::from(u8::from(j == (i + N / 2) % N)))
    }

    /// The unit vector of a feature near X: for a line, the first on the way along `direction`, if any.
    pub fn feature_along(x: &SVector<f64, N>, direction: &SVector<f64, N>) -> SVector<f64, N> {
        if !Self::IS_LINE {
            return x.normalize();
        }
        let (a, b) = (direction.dot(&Self::swapped(direction)), direction.dot(&Self::swapped(x)));
        let c = x.dot(&Self::swapped(x));
        (x - direction * (c / (b + (b * b - a * c).sqrt().copysign(b)))).normalize()
    }

    /// The unit vector of the feature nearest X.
    pub fn feature_near(x: &SVector<f64, N>) -> SVector<f64, N> {
        Self::feature_along(x, &Self::swapped(x))
    }

    pub fn value(&self, x: &SVector<f64, N>) -> f64 {
        self.terms.iter().map(|term| (term.errors * x / term.depth.dot(x)).norm_squared()).sum()
    }

    /// The cost of the unit vector X if it is in front of every camera, or else infinity.
    pub fn in_front(&self, x: &SVector<f64, N>) -> f64 {
        let first = self.terms[0].depth.dot(x);
        let ahead = self.terms.iter().all(|term| {
            let depth = term.depth.dot(x);
            depth.abs() > NO_DEPTH
                && depth * term.ahead.dot(x) >= 0.0
                && (Self::IS_LINE || depth * first > 0.0)
        });
        // `min` turns NaN into infinity too.
        if ahead { self.value(x).min(f64::INFINITY) } else { f64::INFINITY }
    }

    /// The unit X with the least algebraic error Σ|A·X|².
    pub fn algebraic_minimum(&self) -> SVector<f64, N> {
        let normal: SMatrix<f64, N, N> = self.terms.iter().map(|term| term.errors.tr_mul(&term.errors)).sum();
        symmetric::eigen(&normal).1.column(0).into_owned()
    }
}

/// Whether a matrix can be a covariance. Only its lower triangle is used.
pub(super) fn check_covariance<const R: usize>(covariance: &SMatrix<f64, R, R>) -> Result<(), &'static str> {
    // Weights past these would overflow when they are squared twice.
    let usable = |pivot: &f64| (1e-30..1e30).contains(pivot);
    let fine = covariance.cholesky().is_some_and(|factor| factor.l_dirty().diagonal().iter().all(usable));
    if fine { Ok(()) } else { Err("the covariance is not positive definite") }
}
