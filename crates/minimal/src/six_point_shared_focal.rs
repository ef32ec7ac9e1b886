//! Relative pose of two views with one unknown focal length
//! (Kukelova, Bujnak and Pajdla, Polynomial Eigenvalue Solutions to Minimal Problems in Computer Vision, 2012,
//! section 4.2). The equations are in `problems/six_point_shared_focal.poly`.

use super::focal_pose::{FocalPose, Sample, in_image, unit, zoomed};
use super::two_view::TwoView;
use super::{Solutions, null_space};
use crate::generated::six_point_shared_focal::{PARAMS, solve_lanes};
use crate::kernel::lane::Lane;
use crate::kernel::roots::LaneRoots;
use crate::lanes::{Vector, dot};

/// Reflects a basis of three matrices within its span, so that the last two end in zero.
#[inline(always)]
fn clear_corners<L: Lane>(basis: &mut [L; 27]) {
    let mut normal = [basis[8], basis[17], basis[26]];
    let length = dot(normal, normal).sqrt();
    normal[0] = normal[0] + L::select(normal[0].lt(L::zero()), -length, length);
    let weight = L::splat(2.0) / (dot(normal, normal) + L::splat(f64::MIN_POSITIVE));
    for entry in 0..9 {
        let along = weight * dot(normal, [basis[entry], basis[9 + entry], basis[18 + entry]]);
        for k in 0..3 {
            basis[9 * k + entry] = basis[9 * k + entry].minus_mul(along, normal[k]);
        }
    }
}

pub(super) struct SharedFocal;

impl TwoView<6, 15> for SharedFocal {
    type Solution = FocalPose;

    #[inline(always)]
    fn solve<L: Lane>(
        first: &[Vector<L>; 6],
        second: &[Vector<L>; 6],
        solutions: &mut [Solutions<FocalPose, 15>],
    ) {
        let ((first, first_radius), (second, second_radius)) = (in_image(first), in_image(second));
        let unit = unit((first_radius + second_radius) * L::splat(0.5));
        let zoom = L::one() / unit;
        let sample =
            Sample { first: zoomed(&first, zoom), second: zoomed(&second, zoom), unit, shared: true };
        let mut space = null_space::basis(&sample.first, &sample.second);
        clear_corners(&mut space.0);
        let mut params = [L::zero(); PARAMS];
        params[..17].copy_from_slice(&space.0[..17]);
        params[17..].copy_from_slice(&space.0[18..26]);
        let mut roots = LaneRoots::new();
        solve_lanes(&params, &mut roots);
        sample.poses(&space, &roots, solutions);
    }
}
