//! Gauss–Newton among the features in front of the cameras.
//!
//! A step keeps |X| and Plücker's constraint to first order. One that would leave the front goes most of the
//! way to that cheirality bound and along it, so a minimum at infinity or at a camera's centre is approached as well.

use nalgebra::{SMatrix, SVector};

use super::cost::Cost;

/// Large residuals make convergence linear; small ones take three or four steps.
const MAX_STEPS: usize = 200;
/// Halvings of a step before the cost is taken to be at its floor.
const MAX_HALVINGS: usize = 16;
/// A step that promises less than this share of the cost is the last.
const CONVERGED: f64 = 1e-13;
/// Added to the diagonal, relative to the trace, so that a direction without effect can be factored.
const DIAGONAL_FLOOR: f64 = 4e-15;
/// The share of its distance from the plane at infinity that a step leaves.
const LEFT_TO_INFINITY: f64 = 1e-3;
/// The same for a principal plane. Residuals grow as 1/depth, so below 1/2 the steps would overshoot.
const LEFT_TO_CAMERA: f64 = 0.6;
/// With |c| = |X| = 1, a depth below this is at the camera, and the normal equations can resolve no less.
const AT_CAMERA: f64 = 1e-5;

/// A feature and its cost.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fit<const N: usize> {
    pub x: SVector<f64, N>,
    pub cost: f64,
}

/// What ends the front of a camera.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum CheiralityBound {
    Infinity,
    Camera,
}

/// The minimum of the Gauss–Newton model under linear conditions.
pub(super) struct Step<const N: usize> {
    pub delta: SVector<f64, N>,
    /// (JᵀJ)⁻¹ under the same conditions: the covariance of X.
    pub covariance: SMatrix<f64, N, N>,
    /// Jᵀr.
    gradient: SVector<f64, N>,
    /// The trace of JᵀJ.
    pub trace: f64,
}

impl<const N: usize> Step<N> {
    /// The free step from the unit vector X; `None` if the model is not finite.
    pub fn at<const R: usize>(cost: &Cost<N, R>, x: &SVector<f64, N>) -> Option<Self> {
        let (mut matrix, mut gradient) = (SMatrix::<f64, N, N>::zeros(), SVector::<f64, N>::zeros());
        for term in &cost.terms {
            let (_, residuals, jacobian) = term.at(x);
            matrix += jacobian.tr_mul(&jacobian);
            gradient += jacobian.tr_mul(&residuals);
        }
        let (trace, normals) = (matrix.trace(), [*x, Cost::<N, R>::swapped(x)]);
        let normals = &normals[..1 + usize::from(Cost::<N, R>::IS_LINE)];
        for normal in normals {
            matrix += normal * normal.transpose() * (trace / N as f64);
        }
        let factor = (matrix + SMatrix::identity() * (DIAGONAL_FLOOR * trace)).cholesky()?;
        let mut step =
            Self { delta: -factor.solve(&gradient), covariance: factor.inverse(), gradient, trace };
        normals.iter().for_each(|normal| step.impose(normal, 0.0));
        step.delta.iter().all(|entry| entry.is_finite()).then_some(step)
    }

    /// Adds the condition `form`·δ = `value`.
    fn impose(&mut self, form: &SVector<f64, N>, value: f64) {
        let direction = self.covariance * form;
        let gain = direction / form.dot(&direction);
        self.delta += gain * (value - form.dot(&self.delta));
        self.covariance -= gain * direction.transpose();
    }

    /// The bound that the step comes too near first, its form, and the change of that form that is allowed.
    pub fn first_wall<'a, const R: usize>(
        &self,
        cost: &'a Cost<N, R>,
        x: &SVector<f64, N>,
    ) -> Option<(CheiralityBound, &'a SVector<f64, N>, f64)> {
        // A bound that has been imposed is reached at exactly 1, but for rounding.
        let (mut first, mut soonest) = (None, 1.0 - 1e-4);
        for term in &cost.terms {
            let side = term.depth.dot(x).signum();
            for (bound, form, left) in [
                (CheiralityBound::Infinity, &term.ahead, LEFT_TO_INFINITY),
                (CheiralityBound::Camera, &term.depth, LEFT_TO_CAMERA),
            ] {
                let (allowed, change) = ((left - 1.0) * form.dot(x), form.dot(&self.delta));
                if side * change < -f64::EPSILON && allowed / change < soonest {
                    (first, soonest) = (Some((bound, form, allowed)), allowed / change);
                }
            }
        }
        first
    }
}

/// Whether X touches a camera.
pub(super) fn at_camera<const N: usize, const R: usize>(cost: &Cost<N, R>, x: &SVector<f64, N>) -> bool {
    let depths = || cost.terms.iter().map(|term| term.depth.dot(x).abs());
    let largest = depths().fold(0.0, f64::max);
    largest < AT_CAMERA || depths().any(|depth| depth < AT_CAMERA * largest)
}

/// Descends from a unit X. From one that is not in front it returns an infinite cost.
pub(super) fn descend<const N: usize, const R: usize>(cost: &Cost<N, R>, x: SVector<f64, N>) -> Fit<N> {
    let mut fit = Fit { x, cost: cost.in_front(&x) };
    for _ in 0..MAX_STEPS {
        if fit.cost.is_infinite() || at_camera(cost, &fit.x) {
            break;
        }
        let Some(mut step) = Step::at(cost, &fit.x) else { break };
        let free = step.delta;
        for _ in 0..N - 1 - usize::from(Cost::<N, R>::IS_LINE) {
            let Some((_, form, allowed)) = step.first_wall(cost, &fit.x) else { break };
            step.impose(form, allowed);
        }
        let last = -step.gradient.dot(&step.delta) <= CONVERGED * fit.cost;
        let search = |delta: SVector<f64, N>, tries: usize| {
            let lengths = std::iter::successors(Some(1.0), |length| Some(length / 2.0)).take(tries);
            let moved = lengths.map(|length| Cost::<N, R>::feature_near(&(fit.x + delta * length)));
            moved.map(|x| Fit { x, cost: cost.in_front(&x) }).find(|next| next.cost < fit.cost)
        };
        let along = search(step.delta, if last { 1 } else { MAX_HALVINGS });
        // Bounds are imposed greedily, and the wrong ones may have spoilt the direction.
        let Some(next) = along.or_else(|| search(free, if free == step.delta { 0 } else { MAX_HALVINGS }))
        else {
            break;
        };
        let stalled = fit.cost - next.cost <= CONVERGED * fit.cost;
        fit = next;
        if stalled {
            break;
        }
    }
    fit
}
