//! Rigid motions between coordinate frames.

use nalgebra::{Matrix3, Vector3};

/// The motion X₂ = R·X₁ + t from a first frame, or the world, to a camera's frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pose {
    /// R, a proper rotation.
    pub rotation: Matrix3<f64>,
    /// t.
    pub translation: Vector3<f64>,
}

impl Pose {
    /// The point R·X + t.
    #[inline]
    pub fn apply(&self, point: &Vector3<f64>) -> Vector3<f64> {
        self.rotation * point + self.translation
    }

    /// The camera's centre in the first frame, −Rᵀt.
    pub fn centre(&self) -> Vector3<f64> {
        -self.rotation.tr_mul(&self.translation)
    }
}

impl Default for Pose {
    fn default() -> Self {
        Self { rotation: Matrix3::identity(), translation: Vector3::zeros() }
    }
}
