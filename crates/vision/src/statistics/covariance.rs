//! Covariances from normal equations: (JᵀWJ)⁻¹, for residuals of unit variance.

use nalgebra::SMatrix;

/// The inverse of normal equations. A held parameter gets zeros; a singular matrix gives infinities.
pub(crate) fn inverse<const N: usize>(matrix: &SMatrix<f64, N, N>) -> SMatrix<f64, N, N> {
    let held = |i: usize| matrix[(i, i)] == 0.0 && matrix.trace() > 0.0;
    let filled = SMatrix::<f64, N, N>::from_fn(|i, j| if i == j && held(i) { 1.0 } else { matrix[(i, j)] });
    let inverse = filled.cholesky().map_or(SMatrix::repeat(f64::INFINITY), |factor| factor.inverse());
    SMatrix::from_fn(|i, j| if held(i) || held(j) { 0.0 } else { inverse[(i, j)] })
}

/// A variance that came out negative or NaN belongs to an undetermined parameter.
pub(crate) fn variance_or_infinity(variance: f64) -> f64 {
    if variance >= 0.0 { variance } else { f64::INFINITY }
}
