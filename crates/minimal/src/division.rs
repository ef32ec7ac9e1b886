//! What the radial solvers share. Under the division model a distorted point (x, y) stands for
//! (x, y, 1 + k·r²), so the epipolar constraint is linear in fifteen products of k and the entries of F
//! (Fitzgibbon, Simultaneous Linear Estimation of Multiple View Geometry and Lens Distortion, 2001).
//!
//! The solvers set f₃₂ = 1, since f₃₃ vanishes whenever the optical axes meet or are parallel. Turning the
//! first view by an angle of no significance keeps f₃₂ from vanishing for any common motion.

use nalgebra::Matrix3;

use super::Solutions;
use super::focal_pose::{in_image, zoomed};
use super::null_space::householder_qr;
use super::two_view::{Chosen, Stored};
use crate::kernel::lane::{Lane, Mask};
use crate::lanes::{Matrix, Vector, dot, scaled};

/// The cosine and sine of the turn: 85² + 132² = 157².
const TURN: [f64; 2] = [132.0 / 157.0, 85.0 / 157.0];
/// Points are scaled to this mean distance from the centre, so that all fifteen products are of one size.
const RADIUS: f64 = 1.0;

/// An epipolar geometry and a radial distortion that both views share.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct RadialFundamental {
    /// F, of unit Frobenius norm: u₂ᵀ·F·u₁ = 0 for the undistorted points u = (x, y, 1 + k·(x² + y²)).
    pub fundamental: Matrix3<f64>,
    /// k, in the inverse square of the unit of the image points. It is negative for barrel distortion.
    pub division: f64,
}

/// The epipolar constraints, with the first `STEPS` products made triangular.
pub(super) struct Constraints<L: Lane, const POINTS: usize, const STEPS: usize> {
    /// The coefficients of f₁₁, f₁₂, f₂₁, f₂₂, k·f₁₃, f₁₃, k·f₂₃, f₂₃, k·f₃₁, k·f₃₂, k²·f₃₃, f₃₁, f₃₂, k·f₃₃, f₃₃.
    pub(super) columns: [[L; POINTS]; 15],
    inverse_diagonal: [L; STEPS],
    independent: L::Mask,
    /// The factor by which the points were scaled.
    zoom: L,
}

impl<L: Lane, const POINTS: usize, const STEPS: usize> Constraints<L, POINTS, STEPS> {
    #[inline(always)]
    pub(super) fn new(first: &[Vector<L>; POINTS], second: &[Vector<L>; POINTS]) -> Self {
        let ((first, first_radius), (second, second_radius)) = (in_image(first), in_image(second));
        let zoom = L::splat(2.0 * RADIUS) / (first_radius + second_radius);
        let (first, second) = (zoomed(&first, zoom), zoomed(&second, zoom));
        let (cosine, sine) = (L::splat(TURN[0]), L::splat(TURN[1]));
        let mut columns = [[L::zero(); POINTS]; 15];
        for point in 0..POINTS {
            let ([x, y, _], [u, v, _]) = (first[point], second[point]);
            let (x, y) = ((cosine * x).minus_mul(sine, y), sine.mul_plus(x, cosine * y));
            let (r, s) = (x.mul_plus(x, y * y), u.mul_plus(u, v * v));
            let row =
                [u * x, u * y, v * x, v * y, u * r, u, v * r, v, s * x, s * y, r * s, x, y, r + s, L::one()];
            for k in 0..15 {
                columns[k][point] = row[k];
            }
        }
        let (mut inverse_diagonal, independent) = householder_qr::<L, 15, POINTS, STEPS>(&mut columns);
        for step in 0..STEPS {
            // A reflection's weight is −1 over the product of the diagonal entry and its direction's first.
            inverse_diagonal[step] = -(inverse_diagonal[step] * columns[step][step]);
        }
        Self { columns, inverse_diagonal, independent, zoom }
    }

    /// The values of the first `STEPS` products that cancel `rest`, the sum of the other terms.
    #[inline(always)]
    pub(super) fn cancel(&self, rest: &[L; POINTS]) -> [L; STEPS] {
        let mut values = [L::zero(); STEPS];
        for row in (0..STEPS).rev() {
            let mut sum = -rest[row];
            for later in row + 1..STEPS {
                sum = sum.minus_mul(self.columns[later][row], values[later]);
            }
            values[row] = sum * self.inverse_diagonal[row];
        }
        values
    }

    /// Adds a solution, in the caller's coordinates, where it is `valid`.
    #[inline(always)]
    pub(super) fn add<const N: usize>(
        &self,
        mut f: Matrix<L>,
        division: L,
        valid: L::Mask,
        solutions: &mut [Solutions<RadialFundamental, N>],
    ) {
        let (cosine, sine) = (L::splat(TURN[0]) * self.zoom, L::splat(TURN[1]) * self.zoom);
        for row in &mut f {
            *row =
                [cosine.mul_plus(row[0], sine * row[1]), (cosine * row[1]).minus_mul(sine, row[0]), row[2]];
        }
        let f = [scaled(f[0], self.zoom), scaled(f[1], self.zoom), f[2]];
        let norm = (dot(f[0], f[0]) + dot(f[1], f[1]) + dot(f[2], f[2])).sqrt();
        let (inverse, division) = (L::one() / norm, division * self.zoom * self.zoom);
        let valid = valid & self.independent & norm.finite() & inverse.finite() & division.finite();
        let stored = Stored::new(
            &[scaled(f[0], inverse), scaled(f[1], inverse), scaled(f[2], inverse)],
            [division; 3],
        );
        for lane in Chosen::new(valid.bits(), solutions.len()) {
            let (fundamental, division) = stored.pick(lane);
            solutions[lane].push(RadialFundamental { fundamental, division: division.x });
        }
    }
}
