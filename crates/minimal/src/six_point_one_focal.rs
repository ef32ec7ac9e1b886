//! Relative pose of a calibrated view and one with an unknown focal length
//! (Kukelova, Bujnak and Pajdla, Polynomial Eigenvalue Solutions to Minimal Problems in Computer Vision, 2012,
//! section 4.3). The equations are in `problems/six_point_one_focal.poly`.

use super::focal_pose::{FocalPose, Sample, in_image, unit, zoomed};
use super::two_view::TwoView;
use super::{Solutions, null_space};
use crate::generated::six_point_one_focal::solve_lanes;
use crate::kernel::lane::Lane;
use crate::kernel::roots::LaneRoots;
use crate::lanes::Vector;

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
