//! Lens distortion, undone so that a camera is a 3×4 matrix.

use nalgebra::{Matrix2, Vector2};

/// Newton's method takes about five steps, even at the corner of a wide image.
const MAX_STEPS: usize = 50;
/// In units of the focal length.
const CONVERGED: f64 = 1e-13;
/// The half width of a central difference, whose error is then about 1e-10.
const DIFFERENCE: f64 = 1e-6;

/// A lens in one of OpenCV's two models.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lens {
    pub focal: Vector2<f64>,
    pub principal_point: Vector2<f64>,
    pub distortion: Distortion,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Distortion {
    /// k1, k2, p1, p2, k3, k4, k5, k6.
    Rational([f64; 8]),
    /// k1 to k4, on the angle from the axis.
    Fisheye([f64; 4]),
}

impl Distortion {
    pub const NONE: Self = Self::Rational([0.0; 8]);

    fn apply(&self, p: Vector2<f64>) -> Vector2<f64> {
        let series = |k: &[f64], square: f64| 1.0 + k.iter().rev().fold(0.0, |sum, k| (sum + k) * square);
        let square = p.norm_squared();
        match *self {
            Self::Rational([k1, k2, p1, p2, k3, k4, k5, k6]) => {
                let tangential = Vector2::new(p2, p1);
                p * (series(&[k1, k2, k3], square) / series(&[k4, k5, k6], square) + 2.0 * p.dot(&tangential))
                    + square * tangential
            }
            Self::Fisheye(_) if square == 0.0 => p,
            Self::Fisheye(k) => {
                let angle = p.norm().atan();
                p * (angle * series(&k, angle * angle) / p.norm())
            }
        }
    }
}

impl Lens {
    /// The pixel that a pinhole would have seen, and its derivative by the one that was seen. `None` past the
    /// radius at which the model folds back.
    pub fn undistort(&self, pixel: &Vector2<f64>) -> Option<(Vector2<f64>, Matrix2<f64>)> {
        if self.distortion == Distortion::NONE {
            return Some((*pixel, Matrix2::identity()));
        }
        let seen = (pixel - self.principal_point).component_div(&self.focal);
        let mut p = seen;
        for _ in 0..MAX_STEPS {
            let columns = [Vector2::x(), Vector2::y()].map(|axis| axis * DIFFERENCE).map(|step| {
                (self.distortion.apply(p + step) - self.distortion.apply(p - step)) / (2.0 * DIFFERENCE)
            });
            let inverse = Matrix2::from_columns(&columns).try_inverse()?;
            let miss = self.distortion.apply(p) - seen;
            p -= inverse * miss;
            if miss.norm() <= CONVERGED {
                let slope = Matrix2::from_fn(|i, j| inverse[(i, j)] * self.focal[i] / self.focal[j]);
                let unfolded = inverse.determinant() > 0.0 && inverse.trace() > 0.0;
                return unfolded.then(|| (p.component_mul(&self.focal) + self.principal_point, slope));
            }
        }
        None
    }
}
