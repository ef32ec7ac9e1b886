//! What the solvers for one camera's pose share: their input, and orthonormal frames.

use nalgebra::{Matrix3, Vector3};

/// Directions at an angle with a smaller sine are parallel but for rounding.
const PARALLEL: f64 = 1e-10;

/// A line of the world, such as the ray along which a known camera sees a feature.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Line {
    /// A point of it.
    pub origin: Vector3<f64>,
    /// Its direction, of any length.
    pub direction: Vector3<f64>,
}

impl Line {
    /// Its direction and moment, together of unit length, in the frame with these axes, origin and unit.
    pub(super) fn plucker(&self, axes: &Matrix3<f64>, origin: &Vector3<f64>, unit: f64) -> [Vector3<f64>; 2] {
        let direction = axes.tr_mul(&self.direction);
        let moment = axes.tr_mul(&(self.origin - origin)).cross(&direction) / unit;
        let scale = (direction.norm_squared() + moment.norm_squared()).sqrt().recip();
        [direction * scale, moment * scale]
    }
}

/// What a camera sees: points of the world, and then features that are only known to lie on lines.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Landmarks<const POINTS: usize, const LINES: usize> {
    /// The points.
    pub points: [Vector3<f64>; POINTS],
    /// The lines.
    pub lines: [Line; LINES],
}

/// The rotation whose first column is along `a` and whose second is towards `b`; NaN if they are parallel.
pub(super) fn axes(a: Vector3<f64>, b: Vector3<f64>) -> Matrix3<f64> {
    let first = a.normalize();
    let normal = first.cross(&b);
    let length = normal.norm();
    let third = normal * if length > PARALLEL * b.norm() { length.recip() } else { f64::NAN };
    Matrix3::from_columns(&[first, third.cross(&first), third])
}
