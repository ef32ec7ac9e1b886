//! What the solvers find, and how it is read from the outputs of a problem file.

use nalgebra::{Matrix3, Vector3, Vector4};

use crate::{Pose, Solutions};

/// Stationary points are one if they are this close on the unit sphere, and in their errors.
const SAME: f64 = 1e-7;

/// A pose and a focal length.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct FocalPose {
    /// The pose. That between two views has a translation of unit length.
    pub pose: Pose,
    /// The focal length, in the unit of the image points.
    pub focal: f64,
}

/// An epipolar geometry and a radial distortion that both views share.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct RadialFundamental {
    /// F, of unit Frobenius norm: u₂ᵀ·F·u₁ = 0 for the undistorted points u = (x, y, 1 + k·(x² + y²)).
    pub fundamental: Matrix3<f64>,
    /// k, in the inverse square of the unit of the image points. It is negative for barrel distortion.
    pub division: f64,
}

/// The focal lengths of view 0 and of the two other views.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Focals {
    /// That of view 0.
    pub reference: f64,
    /// That of the other views.
    pub others: f64,
}

/// A point at which the sum of squared reprojection errors has zero gradient.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct StationaryPoint {
    /// Its homogeneous coordinates, of unit length and with a last one that is not negative.
    pub point: Vector4<f64>,
    /// The sum of squared errors, in pixels.
    pub cost: f64,
}

/// A solution that a problem file gives as so many outputs.
pub(crate) trait Answer<const OUTPUTS: usize>: Copy + Default {
    fn read(row: &[f64; OUTPUTS]) -> Self;

    /// Puts the solutions of an instance in their documented order, if they have one.
    #[inline(always)]
    fn arrange<const N: usize>(_: &mut Solutions<Self, N>) {}
}

/// The matrix whose rows open `row`.
#[inline(always)]
fn matrix(row: &[f64]) -> Matrix3<f64> {
    Matrix3::new(row[0], row[1], row[2], row[3], row[4], row[5], row[6], row[7], row[8])
}

#[inline(always)]
fn pose(row: &[f64]) -> Pose {
    Pose { rotation: matrix(row), translation: Vector3::new(row[9], row[10], row[11]) }
}

impl Answer<1> for f64 {
    #[inline(always)]
    fn read(&[focal]: &[f64; 1]) -> Self {
        focal
    }
}

impl Answer<2> for Focals {
    #[inline(always)]
    fn read(&[reference, others]: &[f64; 2]) -> Self {
        Self { reference, others }
    }
}

impl Answer<12> for Pose {
    #[inline(always)]
    fn read(row: &[f64; 12]) -> Self {
        pose(row)
    }
}

impl Answer<13> for FocalPose {
    #[inline(always)]
    fn read(row: &[f64; 13]) -> Self {
        Self { pose: pose(row), focal: row[12] }
    }
}

impl Answer<10> for RadialFundamental {
    #[inline(always)]
    fn read(row: &[f64; 10]) -> Self {
        Self { fundamental: matrix(row), division: row[9] }
    }
}

impl Answer<5> for StationaryPoint {
    fn read(&[x, y, z, w, cost]: &[f64; 5]) -> Self {
        Self { point: Vector4::new(x, y, z, w), cost }
    }

    /// By rising cost, and each point once.
    fn arrange<const N: usize>(solutions: &mut Solutions<Self, N>) {
        let mut all = std::mem::take(solutions);
        all.as_mut_slice().sort_unstable_by(|a, b| a.cost.total_cmp(&b.cost));
        for new in all {
            let is_same = |old: &Self| {
                (old.point - new.point).norm().min((old.point + new.point).norm()) <= SAME
                    && new.cost - old.cost <= SAME * (1.0 + old.cost)
            };
            if !solutions.iter().any(is_same) {
                solutions.push(new);
            }
        }
    }
}
