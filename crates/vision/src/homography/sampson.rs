//! The Sampson distance of a match from a homography, and its minimisation.
//!
//! With r = π(H·x₁) − x₂ and A its derivative by x₁, the squared distance is rᵀ(I + A·Aᵀ)⁻¹r.

use nalgebra::{Matrix3, SVector};

use crate::columns::Columns;
use crate::kernel::lane::Lane;
use crate::lanes::{self, Vector};
use crate::least_squares::{Quadratic, Residuals, Termination, minimise};
use crate::statistics::Loss;

/// One match under a homography.
pub(crate) struct Transfer<L> {
    /// r; NaN if the point is sent behind the second view.
    miss: [L; 2],
    /// The derivative of r by the homogeneous x₁.
    slope: [Vector<L>; 2],
    /// The entries 11, 12 and 22 of I + A·Aᵀ.
    spread: [L; 3],
}

impl<L: Lane> Transfer<L> {
    #[inline(always)]
    pub(crate) fn new(homography: &Matrix3<f64>, row: &[L; 4]) -> Self {
        let h = lanes::splat::<L>(homography);
        let image = lanes::apply(&h, [row[0], row[1], L::one()]);
        let inverse = L::select(L::zero().lt(image[2]), L::one() / image[2], L::splat(f64::NAN));
        let (mut miss, mut slope) = ([L::zero(); 2], [[L::zero(); 3]; 2]);
        for i in 0..2 {
            let projected = image[i] * inverse;
            miss[i] = projected - row[2 + i];
            for j in 0..3 {
                slope[i][j] = h[i][j].minus_mul(projected, h[2][j]) * inverse;
            }
        }
        let [u, v] = slope;
        let spread = [
            u[0].mul_plus(u[0], u[1].mul_plus(u[1], L::one())),
            u[0].mul_plus(v[0], u[1] * v[1]),
            v[0].mul_plus(v[0], v[1].mul_plus(v[1], L::one())),
        ];
        Self { miss, slope, spread }
    }

    #[inline(always)]
    pub(crate) fn squared_distance(&self) -> L {
        let ([x, y], [a, b, c]) = (self.miss, self.spread);
        ((c * x).minus_mul(b + b, y) * x + a * y * y) / (a * c).minus_mul(b, b)
    }

    /// The miss and its slope, both times the inverse Cholesky factor of the spread.
    #[inline(always)]
    pub(crate) fn whitened(&self) -> ([L; 2], [Vector<L>; 2]) {
        let [a, b, c] = self.spread;
        let shear = b / a;
        let (first, second) = (L::one() / a.sqrt(), L::one() / c.minus_mul(shear, b).sqrt());
        let mut slope = [lanes::scaled(self.slope[0], first); 2];
        for j in 0..3 {
            slope[1][j] = self.slope[1][j].minus_mul(shear, self.slope[0][j]) * second;
        }
        ([self.miss[0] * first, self.miss[1].minus_mul(shear, self.miss[0]) * second], slope)
    }
}

/// The residuals of H·(I + Δ) at Δ = 0, by the first eight entries of Δ.
struct Perturbed<'a>(&'a Matrix3<f64>);

impl Residuals<4, 2, 8> for Perturbed<'_> {
    #[inline(always)]
    fn at<L: Lane>(&self, row: &[L; 4]) -> ([L; 2], [[L; 8]; 2]) {
        let (miss, slope) = Transfer::new(self.0, row).whitened();
        let point = [row[0], row[1], L::one()];
        let mut jacobian = [[L::zero(); 8]; 2];
        for i in 0..2 {
            for k in 0..8 {
                jacobian[i][k] = slope[i][k / 3] * point[k % 3];
            }
        }
        (miss, jacobian)
    }
}

/// The cost of H·(I + Δ), by the first eight entries of Δ by rows.
pub(crate) fn quadratic(homography: &Matrix3<f64>, data: &Columns<4>, loss: Loss) -> Quadratic<8> {
    Quadratic::of(&Perturbed(homography), data, loss)
}

/// The homography near `start` with the least loss. Coordinates should be of order 1.
pub(crate) fn refine(
    start: &Matrix3<f64>,
    data: &Columns<4>,
    loss: Loss,
    termination: Termination,
) -> Matrix3<f64> {
    let moved = |h: &Matrix3<f64>, step: &SVector<f64, 8>| {
        (h + h * Matrix3::from_fn(|i, j| step.get(3 * i + j).copied().unwrap_or(0.0))).normalize()
    };
    minimise(*start, termination, |h| quadratic(h, data, loss), moved).0
}
