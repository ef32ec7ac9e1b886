//! Three-vectors and 3×3 matrices of lanes. Matrices are arrays of rows.

use nalgebra::Matrix3;

use crate::kernel::lane::Lane;

pub type Vector<L> = [L; 3];
pub type Matrix<L> = [[L; 3]; 3];

#[inline(always)]
pub fn dot<L: Lane>(a: Vector<L>, b: Vector<L>) -> L {
    a[0].mul_plus(b[0], a[1].mul_plus(b[1], a[2] * b[2]))
}

#[inline(always)]
pub fn cross<L: Lane>(a: Vector<L>, b: Vector<L>) -> Vector<L> {
    [
        (a[1] * b[2]).minus_mul(a[2], b[1]),
        (a[2] * b[0]).minus_mul(a[0], b[2]),
        (a[0] * b[1]).minus_mul(a[1], b[0]),
    ]
}

#[inline(always)]
pub fn scaled<L: Lane>(a: Vector<L>, factor: L) -> Vector<L> {
    [a[0] * factor, a[1] * factor, a[2] * factor]
}

/// M·v.
#[inline(always)]
pub fn apply<L: Lane>(m: &Matrix<L>, v: Vector<L>) -> Vector<L> {
    [dot(m[0], v), dot(m[1], v), dot(m[2], v)]
}

#[inline(always)]
pub fn transposed<L: Lane>(m: &Matrix<L>) -> Matrix<L> {
    [[m[0][0], m[1][0], m[2][0]], [m[0][1], m[1][1], m[2][1]], [m[0][2], m[1][2], m[2][2]]]
}

/// The same matrix in every lane.
#[inline(always)]
pub fn splat<L: Lane>(m: &Matrix3<f64>) -> Matrix<L> {
    let mut lanes = [[L::zero(); 3]; 3];
    for i in 0..3 {
        for j in 0..3 {
            lanes[i][j] = L::splat(m[(i, j)]);
        }
    }
    lanes
}
