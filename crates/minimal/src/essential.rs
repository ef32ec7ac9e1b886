//! From an essential matrix to the one pose, of four, that puts the points in front of both cameras.
//!
//! For E = [t]ₓR with unit t, the cofactor matrix is t·tᵀR, so R = cof E − [t]ₓE; the other rotation is
//! cof E + [t]ₓE (Horn, Recovering Baseline and Orientation from the Essential Matrix, 1990).

use crate::kernel::lane::{Lane, Mask};
use crate::lanes::{Matrix, Vector, apply, cross, dot, scaled, transposed};

/// R, t and where they exist, if that is anywhere in `wanted`. The matrix and the rays may have any length.
#[inline(always)]
pub(super) fn pose<L: Lane, const POINTS: usize>(
    essential: &Matrix<L>,
    first: &[Vector<L>; POINTS],
    second: &[Vector<L>; POINTS],
    wanted: L::Mask,
) -> Option<(Matrix<L>, Vector<L>, L::Mask)> {
    let columns = transposed(essential);
    let cofactors =
        [cross(columns[1], columns[2]), cross(columns[2], columns[0]), cross(columns[0], columns[1])];
    let (mut baseline, mut longest) = (cofactors[0], dot(cofactors[0], cofactors[0]));
    for other in &cofactors[1..] {
        let length = dot(*other, *other);
        for axis in 0..3 {
            baseline[axis] = L::select(longest.lt(length), other[axis], baseline[axis]);
        }
        longest = length.larger(longest);
    }

    // The two depths of a point have one sign if (t × x₂)·(t × R·x₁) > 0, and t × R·x₁ = ±E·x₁.
    let (mut plain, mut twisted) = (wanted, wanted);
    for point in 0..POINTS {
        let side = dot(cross(baseline, second[point]), apply(essential, first[point]));
        plain = plain & L::zero().lt(side);
        twisted = twisted & side.lt(L::zero());
    }
    if !(plain | twisted).any() {
        return None;
    }
    let t = scaled(baseline, L::one() / longest.sqrt());
    let square = L::splat(2.0)
        / (dot(columns[0], columns[0]) + dot(columns[1], columns[1]) + dot(columns[2], columns[2]));
    let signed = scaled(t, L::select(plain, square.sqrt(), -square.sqrt()));
    let mut rotation = [[L::zero(); 3]; 3];
    for j in 0..3 {
        let turned = cross(signed, columns[j]);
        for i in 0..3 {
            rotation[i][j] = cofactors[j][i].mul_plus(square, -turned[i]);
        }
    }

    // The first depth has the sign of (t × x₂)·(x₂ × R·x₁).
    let (mut ahead, mut behind) = (plain | twisted, plain | twisted);
    for point in 0..POINTS {
        let (a, b) = (apply(&rotation, first[point]), second[point]);
        let depth = (dot(t, b) * dot(a, b)).minus_mul(dot(t, a), dot(b, b));
        ahead = ahead & L::zero().lt(depth);
        behind = behind & depth.lt(L::zero());
    }
    Some((rotation, scaled(t, L::select(ahead, L::one(), -L::one())), ahead | behind))
}
