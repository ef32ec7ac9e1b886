//! Relative pose of a calibrated view and one with an unknown focal length
//! (Kukelova, Bujnak and Pajdla, Polynomial Eigenvalue Solutions to Minimal Problems in Computer Vision, 2012,
//! section 4.3). The equations are in `problems/six_point_one_focal.poly`.

use nalgebra::Vector3;

use super::batch::TwoView;
use super::focal_pose::{FocalPose, Sample, in_image, unit, zoomed};
use super::{Solutions, null_space};
use crate::kernel::lane::{InstructionSet, Lane};
use crate::kernel::roots::LaneRoots;
use crate::vision::generated::six_point_one_focal::solve_lanes;
use crate::vision::lanes::Vector;

/// The poses and focal lengths for which λ₂·K⁻¹x₂ = λ₁·R·x₁ + t holds on six matches, with
/// K = diag(f, f, 1) and the points in front.
///
/// The first view's points are bearings. The second's are homogeneous, in any unit, with the principal point
/// at the origin.
pub fn six_point_one_focal(first: &[Vector3<f64>; 6], second: &[Vector3<f64>; 6]) -> Solutions<FocalPose, 9> {
    OneFocal::single(first, second)
}

/// [`six_point_one_focal`] on many instances.
pub fn six_point_one_focal_batch(
    first: &[[Vector3<f64>; 6]],
    second: &[[Vector3<f64>; 6]],
    solutions: &mut [Solutions<FocalPose, 9>],
) {
    OneFocal::batch(InstructionSet::widest(), first, second, solutions);
}

pub(super) struct OneFocal;

impl TwoView<6, 9> for OneFocal {
    type Solution = FocalPose;

    #[inline(always)]
    fn solve<L: Lane>(
        first: &[Vector<L>; 6],
        second: &[Vector<L>; 6],
        solutions: &mut [Solutions<FocalPose, 9>],
    ) {
        let (second, radius) = in_image(second);
        let unit = unit(radius);
        let sample = Sample {
            first: null_space::units(first),
            second: zoomed(&second, L::one() / unit),
            unit,
            shared: false,
        };
        let space = null_space::basis(&sample.first, &sample.second);
        let mut roots = LaneRoots::new();
        solve_lanes(&space.0, &mut roots);
        sample.poses(&space, &roots, solutions);
    }
}
