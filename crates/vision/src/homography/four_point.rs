//! The homography through four matches, by way of the projective basis that each quadruple forms.
//!
//! With nᵢ the lines through two of the first three points a₁, a₂, a₃, and mᵢ those of b₁, b₂, b₃,
//! H = Σ (mᵢ·b₄)/(nᵢ·a₄) · bᵢ·nᵢᵀ.

use nalgebra::Matrix3;

use crate::kernel::lane::{InstructionSet, Lane, MAX_WIDTH, Mask, Task, dispatch};
use crate::lanes::{Vector, cross, dot};
use crate::matches::Match;

/// Twice the area of a triangle, in coordinates of order 1, below which its corners count as collinear.
const COLLINEAR: f64 = 1e-10;

/// Adds the homography of each sample that a plane in front of both views could have given. Its sign makes
/// the third coordinate of H·x₁ positive.
pub(super) fn solve(samples: &[[Match; 4]], models: &mut Vec<Matrix3<f64>>) {
    dispatch(InstructionSet::widest(), Batch { samples, models });
}

struct Batch<'a> {
    samples: &'a [[Match; 4]],
    models: &'a mut Vec<Matrix3<f64>>,
}

#[inline(always)]
fn sides<L: Lane>(p: &[Vector<L>; 4]) -> [Vector<L>; 3] {
    [cross(p[1], p[2]), cross(p[2], p[0]), cross(p[0], p[1])]
}

impl Task for Batch<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lane>(self) {
        for samples in self.samples.chunks(L::WIDTH) {
            let mut views = [[[L::one(); 3]; 4]; 2];
            for point in 0..4 {
                for column in 0..4 {
                    let mut values = [0.0; MAX_WIDTH];
                    for (value, sample) in values.iter_mut().zip(samples) {
                        *value = sample[point][column];
                    }
                    views[column / 2][point][column % 2] = L::load(&values);
                }
            }
            let [a, b] = views;
            let (n, m) = (sides(&a), sides(&b));
            let (area_a, area_b) = (dot(n[0], a[0]), dot(m[0], b[0]));
            let least = L::splat(COLLINEAR);
            let mut valid = least.lt(area_a.abs()) & least.lt(area_b.abs());
            let mut h = [[L::zero(); 3]; 3];
            for k in 0..3 {
                let (from, to) = (dot(n[k], a[3]), dot(m[k], b[3]));
                let weight = to / (from * area_b);
                valid = valid & least.lt(from.abs()) & least.lt(to.abs()) & L::zero().lt(weight * area_a);
                for i in 0..3 {
                    for j in 0..3 {
                        h[i][j] = (weight * b[k][i]).mul_plus(n[k][j], h[i][j]);
                    }
                }
            }
            let mut entries = [[0.0; MAX_WIDTH]; 9];
            for k in 0..9 {
                h[k / 3][k % 3].store(&mut entries[k]);
            }
            for instance in 0..samples.len() {
                if valid.has(instance) {
                    self.models.push(Matrix3::from_fn(|i, j| entries[3 * i + j][instance]));
                }
            }
        }
    }
}
