//! Relative pose of two calibrated views (Kukelova, Bujnak and Pajdla, Polynomial Eigenvalue Solutions to
//! Minimal Problems in Computer Vision, 2012, section 4.1). The equations are in `problems/five_point.poly`.

use super::two_view::{Chosen, Stored, TwoView};
use super::{Solutions, essential, null_space};
use crate::Pose;
use crate::generated::five_point::solve_lanes;
use crate::kernel::lane::{Lane, Mask};
use crate::kernel::roots::LaneRoots;
use crate::lanes::Vector;

pub(super) struct FivePoint;

impl TwoView<5, 10> for FivePoint {
    type Solution = Pose;

    #[inline(always)]
    fn solve<L: Lane>(
        first: &[Vector<L>; 5],
        second: &[Vector<L>; 5],
        solutions: &mut [Solutions<Pose, 10>],
    ) {
        let (first, second) = (null_space::units(first), null_space::units(second));
        let (basis, independent) = null_space::basis(&first, &second);
        let mut roots = LaneRoots::new();
        solve_lanes(&basis, &mut roots);
        for slot in 0..roots.len {
            let matrix = null_space::combination(&basis, &roots.values[slot]);
            let wanted = independent & roots.valid[slot];
            if let Some((rotation, translation, valid)) = essential::pose(&matrix, &first, &second, wanted) {
                let stored = Stored::new(&rotation, translation);
                for lane in Chosen::new(valid.bits(), solutions.len()) {
                    let (rotation, translation) = stored.pick(lane);
                    solutions[lane].push(Pose { rotation, translation });
                }
            }
        }
    }
}
