//! The fundamental matrix and a shared radial distortion (Kukelova, Bujnak and Pajdla, Polynomial Eigenvalue
//! Solutions to Minimal Problems in Computer Vision, 2012, section 4.4).
//! The equations are in `problems/eight_point_radial.poly`.

use super::Solutions;
use super::division::{Constraints, RadialFundamental};
use super::two_view::TwoView;
use crate::generated::eight_point_radial::{PARAMS, solve_lanes};
use crate::kernel::lane::Lane;
use crate::kernel::roots::LaneRoots;
use crate::lanes::Vector;

pub(super) struct EightPoint;

impl TwoView<8, 16> for EightPoint {
    type Solution = RadialFundamental;

    #[inline(always)]
    fn solve<L: Lane>(
        first: &[Vector<L>; 8],
        second: &[Vector<L>; 8],
        solutions: &mut [Solutions<RadialFundamental, 16>],
    ) {
        let constraints = Constraints::<L, 8, 8>::new(first, second);
        let mut params = [L::zero(); PARAMS];
        for column in 0..7 {
            let values = constraints.cancel(&constraints.columns[8 + column]);
            for row in 0..8 {
                params[7 * row + column] = values[row];
            }
        }
        let mut roots = LaneRoots::new();
        solve_lanes(&params, &mut roots);
        for slot in 0..roots.len {
            let [f31, f33, k] = roots.values[slot];
            let products = [k * f31, k, k * k * f33, f31, L::one(), k * f33, f33];
            let mut g = [L::zero(); 8];
            for row in [0, 1, 2, 3, 5, 7] {
                for column in 0..7 {
                    g[row] = params[7 * row + column].mul_plus(products[column], g[row]);
                }
            }
            let fundamental = [[g[0], g[1], g[5]], [g[2], g[3], g[7]], [f31, L::one(), f33]];
            constraints.add(fundamental, k, roots.valid[slot], solutions);
        }
    }
}
