//! Convex consequences of Plücker's constraint Ω = 0.
//!
//! To a convex quadratic q any multiple of Ω may be added, and q + μ·Ω stays convex for μ in an interval. The
//! sums at its two ends describe the convex hull of q's graph over the lines, by the S-lemma.

use nalgebra::{DMatrix, DVector, Matrix6};

use crate::symmetric;

/// The share of the way to an end of the interval that μ goes, so that the sum can be factored.
const NEARLY: f64 = 0.999;
/// The largest entry of μ·Ω. More would only make the cone program ill conditioned.
const LARGEST: f64 = 1e3;

/// The least and greatest of zᵀWz over the unit ball, and the z at which it is furthest from zero.
pub(super) fn extremes(w: &DMatrix<f64>) -> ([f64; 2], DVector<f64>) {
    let (values, vectors) = symmetric::eigen(&Matrix6::from_fn(|i, j| w.get((i, j)).copied().unwrap_or(0.0)));
    let most = if values[5] > -values[0] { 5 } else { 0 };
    ([values[0], values[5]], DVector::from_fn(w.nrows(), |i, _| vectors[(i, most)]))
}

/// For two quadratic forms q and Ω in (z, 1), each extreme sum as (L, h), with q + μ·Ω = |Lᵀz|² + h·(z, 1).
pub(super) fn convex_sums(q: &DMatrix<f64>, plucker: &DMatrix<f64>) -> Vec<(DMatrix<f64>, DVector<f64>)> {
    let size = q.nrows() - 1;
    let curved = |form: &DMatrix<f64>| form.view((0, 0), (size, size)).into_owned();
    let Some(factor) = curved(q).cholesky() else { return Vec::new() };
    let mut relative = curved(plucker);
    for _ in 0..2 {
        factor.l_dirty().solve_lower_triangular_unchecked_mut(&mut relative);
        relative.transpose_mut();
    }
    let ([least, greatest], floor) = (extremes(&relative).0, plucker.amax() / LARGEST);
    let sum = |multiplier: f64| {
        let sum = q + plucker * multiplier;
        let linear = DVector::from_fn(size + 1, |i, _| sum[(i, size)] * if i < size { 2.0 } else { 1.0 });
        Some((curved(&sum).cholesky()?.unpack(), linear))
    };
    [NEARLY / (-least).max(floor), -NEARLY / greatest.max(floor)].into_iter().filter_map(sum).collect()
}
