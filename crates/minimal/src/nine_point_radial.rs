//! An epipolar matrix and a shared radial distortion as a quadratic eigenvalue problem (Fitzgibbon,
//! Simultaneous Linear Estimation of Multiple View Geometry and Lens Distortion, 2001).
//! The equations are in `problems/nine_point_radial.poly`.

use super::Solutions;
use super::division::{Constraints, RadialFundamental};
use super::two_view::TwoView;
use crate::generated::nine_point_radial::{PARAMS, solve_lanes};
use crate::kernel::lane::Lane;
use crate::kernel::roots::LaneRoots;
use crate::lanes::Vector;

pub(super) struct NinePoint;

impl TwoView<9, 6> for NinePoint {
    type Solution = RadialFundamental;

    #[inline(always)]
    fn solve<L: Lane>(
        first: &[Vector<L>; 9],
        second: &[Vector<L>; 9],
        solutions: &mut [Solutions<RadialFundamental, 6>],
    ) {
        /// The columns of the constraints in the order of the parameters: those of G, then g.
        const ORDER: [usize; 11] = [4, 6, 8, 9, 10, 5, 7, 11, 14, 13, 12];
        let constraints = Constraints::<L, 9, 4>::new(first, second);
        let mut params = [L::zero(); PARAMS];
        for row in 0..5 {
            for column in 0..10 {
                params[10 * row + column] = constraints.columns[ORDER[column]][4 + row];
            }
            params[50 + row] = constraints.columns[ORDER[10]][4 + row];
        }
        let mut roots = LaneRoots::new();
        solve_lanes(&params, &mut roots);
        for slot in 0..roots.len {
            let [f13, f23, f31, f33, k] = roots.values[slot];
            let products = [k * f13, k * f23, k * f31, k, k * k * f33, f13, f23, f31, f33, k * f33, L::one()];
            let mut rest = [L::zero(); 9];
            for row in 0..4 {
                for column in 0..11 {
                    rest[row] = constraints.columns[ORDER[column]][row].mul_plus(products[column], rest[row]);
                }
            }
            let [f11, f12, f21, f22] = constraints.cancel(&rest);
            let fundamental = [[f11, f12, f13], [f21, f22, f23], [f31, L::one(), f33]];
            constraints.add(fundamental, k, roots.valid[slot], solutions);
        }
    }
}
