//! A lower bound from one local minimum and a few small factorisations. Like the test of Hartley and Seo
//! (Verifying Global Minima for L2 Problems in Multiple View Geometry, 2008) it confines every better feature
//! to a region where the cost cannot dip, but it needs no linear program.
//!
//! Scale each view so that cᵢ·X* = 1, and write any X, on any side of any camera, as X* + δ with Σ cᵢ·δ = 0.
//! With tᵢ = cᵢ·δ, the residuals rᵢ and Jacobians Jᵢ at X*, and uᵢ = Jᵢδ / (1 + tᵢ), exactly
//!
//! cost(X) − cost(X*) = 2gᵀδ + Σ (|uᵢ|² − 2tᵢ rᵢ·uᵢ) ≥ 2gᵀδ + Σ (|uᵢ|²/2 − 2tᵢ²|rᵢ|²),  g = Σ Jᵢᵀrᵢ.
//!
//! A better X has Σ|uᵢ|² ≤ 4·cost(X*), which bounds each |1 + tᵢ| by some Dᵢ. Then |uᵢ| ≥ |Jᵢδ| / Dᵢ makes the
//! right side a quadratic in δ, and if that is convex its minimum is the bound.

use nalgebra::{SMatrix, SVector};

use super::cost::Cost;
use super::local::Fit;

/// Taken off each diagonal, relatively, so that rounding cannot pass a matrix that is not positive definite.
const DIAGONAL_MARGIN: f64 = 1e-12;
/// Times that the bounds on the depths are fed back into themselves; they settle geometrically.
const MAX_ROUNDS: usize = 6;

/// One view at X*.
struct View<const N: usize> {
    /// JᵀJ.
    normal: SMatrix<f64, N, N>,
    /// c less the mean of all c. It gives t for any scale of X.
    slope: SVector<f64, N>,
    /// |r|².
    square: f64,
    /// D.
    reach: f64,
}

/// A cost that nothing in front of the cameras is below; 0 where the argument fails.
pub(super) fn lower_bound<const N: usize, const R: usize>(cost: &Cost<N, R>, fit: &Fit<N>) -> f64 {
    bound(cost, fit).map_or(0.0, |bound| bound.max(0.0).min(fit.cost))
}

fn bound<const N: usize, const R: usize>(cost: &Cost<N, R>, fit: &Fit<N>) -> Option<f64> {
    let count = cost.terms.len() as f64;
    let (mut gradient, mut mean) = (SVector::<f64, N>::zeros(), SVector::<f64, N>::zeros());
    let mut views = Vec::with_capacity(cost.terms.len());
    for term in &cost.terms {
        let (depth, residuals, jacobian) = term.at(&fit.x);
        let (normal, slope) = (jacobian.tr_mul(&jacobian), term.depth / depth);
        gradient += jacobian.tr_mul(&residuals);
        mean += slope / count;
        views.push(View { normal, slope, square: residuals.norm_squared(), reach: 1.0 });
    }
    views.iter_mut().for_each(|view| view.slope -= mean);
    // This vanishes where Σ cᵢ·δ = 0, and makes the sums below definite along X*.
    let gauge = mean * mean.transpose() * views.iter().map(|view| view.normal.trace()).sum::<f64>();
    let gauge = gauge / mean.norm_squared();
    let factor = |mut matrix: SMatrix<f64, N, N>| {
        matrix += gauge;
        (0..N).for_each(|i| matrix[(i, i)] *= 1.0 - DIAGONAL_MARGIN);
        matrix.cholesky()
    };
    let weighted = |views: &[View<N>]| -> SMatrix<f64, N, N> {
        views.iter().map(|view| view.normal / (view.reach * view.reach)).sum()
    };

    for round in 0..MAX_ROUNDS {
        let ellipsoid = factor(weighted(&views))?;
        let swing = |view: &View<N>| (4.0 * fit.cost * view.slope.dot(&ellipsoid.solve(&view.slope))).sqrt();
        if round == 0 {
            // The largest |1 + t| is D ≤ 1 + κ·D. Depths of one sign that sum to the count are below it, too.
            let kappa = views.iter().map(swing).fold(0.0, f64::max);
            let largest = 1.0 / (1.0 - kappa).max(if Cost::<N, R>::IS_LINE { 0.0 } else { 1.0 / count });
            views.iter_mut().for_each(|view| view.reach = largest);
        } else {
            views.iter_mut().for_each(|view| view.reach = view.reach.min(1.0 + swing(view)));
        }

        let mut matrix = weighted(&views) / 2.0;
        views.iter().for_each(|view| matrix -= view.slope * view.slope.transpose() * (2.0 * view.square));
        let (mut linear, mut constant) = (gradient, fit.cost);
        if Cost::<N, R>::IS_LINE {
            // Any multiple of XᵀΩX = 0 may be added; Lagrange's cancels the gradient.
            let normal = Cost::<N, R>::swapped(&fit.x);
            let direction = ellipsoid.solve(&normal);
            let multiplier = -gradient.dot(&direction) / normal.dot(&direction);
            matrix += Cost::<N, R>::plucker() * multiplier;
            linear += normal * multiplier;
            constant += normal.dot(&fit.x) * multiplier;
        }
        if let Some(convex) = factor(matrix) {
            return Some(constant - linear.dot(&convex.solve(&linear)));
        }
    }
    None
}
