//! The Sampson distance of a match from an epipolar geometry: C/‖∇C‖ for C = u₂ᵀ·F·u₁, with the gradient taken
//! in the measured points (Hartley and Zisserman, Multiple View Geometry, section 11.4.3). With distortion,
//! u = (x, y, 1 + k·r²).

use nalgebra::{Matrix3, Vector3};

use crate::kernel::lane::Lane;
use crate::lanes::{self, Matrix, Vector, apply, dot, transposed};
use crate::symmetric;

/// One match under an epipolar geometry, with or without distortion.
pub(super) struct Sampson<L, const RADIAL: bool> {
    f: Matrix<L>,
    division: L,
    /// u₁ and u₂.
    points: [Vector<L>; 2],
    /// The epipolar lines Fᵀu₂ and F·u₁.
    lines: [Vector<L>; 2],
    /// ∇C in each view.
    slopes: [[L; 2]; 2],
    constraint: L,
    /// ‖∇C‖².
    steepness: L,
}

impl<L: Lane, const RADIAL: bool> Sampson<L, RADIAL> {
    #[inline(always)]
    pub(super) fn new(fundamental: &Matrix3<f64>, division: f64, row: &[L; 4]) -> Self {
        let (f, division) = (lanes::splat::<L>(fundamental), L::splat(division));
        let mut points = [[row[0], row[1], L::one()], [row[2], row[3], L::one()]];
        if RADIAL {
            for point in &mut points {
                point[2] = division.mul_plus(squared_radius(point), L::one());
            }
        }
        let lines = [apply(&transposed(&f), points[1]), apply(&f, points[0])];
        let (mut slopes, mut steepness) = ([[L::zero(); 2]; 2], L::zero());
        for view in 0..2 {
            for axis in 0..2 {
                let mut slope = lines[view][axis];
                if RADIAL {
                    slope = ((division + division) * lines[view][2]).mul_plus(points[view][axis], slope);
                }
                (slopes[view][axis], steepness) = (slope, slope.mul_plus(slope, steepness));
            }
        }
        Self { f, division, points, lines, slopes, constraint: dot(points[1], lines[1]), steepness }
    }

    #[inline(always)]
    pub(super) fn squared_distance(&self) -> L {
        self.constraint * self.constraint / self.steepness
    }

    /// Where the distance is below `bound`, without a division.
    #[inline(always)]
    pub(super) fn is_within(&self, bound: f64) -> L::Mask {
        (self.constraint * self.constraint).lt(self.steepness * L::splat(bound * bound))
    }

    /// The signed distance, 1/‖∇C‖, and how far each point lies from the nearest exact match.
    #[inline(always)]
    pub(super) fn offsets(&self) -> (L, L, [[L; 2]; 2]) {
        let inverse = L::one() / self.steepness.sqrt();
        let distance = self.constraint * inverse;
        let (step, [first, second]) = (distance * inverse, self.slopes);
        (distance, inverse, [[step * first[0], step * first[1]], [step * second[0], step * second[1]]])
    }

    /// The signed distance, and its derivatives along the given changes of F. With distortion the last
    /// derivative is that by k.
    #[inline(always)]
    pub(super) fn linearised<const N: usize>(&self, tangents: &[Matrix3<f64>; N]) -> (L, [L; N]) {
        let (distance, inverse, offsets) = self.offsets();
        // How each u moves when its point goes to the nearest exact match.
        let (mut moves, mut outward) = ([[L::zero(); 3]; 2], [L::zero(); 2]);
        for view in 0..2 {
            let [x, y] = offsets[view];
            outward[view] = L::splat(2.0) * x.mul_plus(self.points[view][0], y * self.points[view][1]);
            moves[view] = [x, y, if RADIAL { self.division * outward[view] } else { L::zero() }];
        }
        let [first, second] = self.points;
        let mut derivatives = [L::zero(); N];
        for i in 0..3 {
            for j in 0..3 {
                let by_entry =
                    ((second[i] - moves[1][i]) * first[j]).minus_mul(second[i], moves[0][j]) * inverse;
                for k in 0..N {
                    derivatives[k] = by_entry.mul_plus(L::splat(tangents[k].data.0[j][i]), derivatives[k]);
                }
            }
        }
        if RADIAL {
            let moved = [dot(transposed(&self.f)[2], moves[1]), dot(self.f[2], moves[0])];
            let mut sum = L::zero();
            for view in 0..2 {
                let line = self.lines[view][2];
                sum = sum
                    + (squared_radius(&self.points[view]) * (line - moved[view]))
                        .minus_mul(outward[view], line);
            }
            derivatives[N - 1] = sum * inverse;
        }
        (distance, derivatives)
    }
}

#[inline(always)]
fn squared_radius<L: Lane>(point: &Vector<L>) -> L {
    point[0].mul_plus(point[0], point[1] * point[1])
}

/// Rotations U and V, and σ₂/σ₁, with M ≈ σ₁·U·diag(1, σ₂/σ₁, 0)·Vᵀ in the least squares.
pub(super) fn singular_frames(matrix: &Matrix3<f64>) -> (Matrix3<f64>, f64, Matrix3<f64>) {
    let vectors = symmetric::eigen(&(matrix.transpose() * matrix)).1;
    let (first, second): (Vector3<f64>, Vector3<f64>) = (vectors.column(2).into(), vectors.column(1).into());
    let frame = |a: Vector3<f64>, b: Vector3<f64>| {
        let (a, c) = (a.normalize(), a.cross(&b).normalize());
        Matrix3::from_columns(&[a, c.cross(&a), c])
    };
    let images = (matrix * first, matrix * second);
    (frame(images.0, images.1), images.1.norm() / images.0.norm(), frame(first, second))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::{normal, seeded};

    #[test]
    fn derivatives_agree_with_differences() {
        let mut rng = seeded(0);
        for _ in 0..50 {
            let [f, tangent] = [(); 2].map(|()| Matrix3::from_fn(|_, _| normal(&mut rng)));
            let (row, k, h) = ([(); 4].map(|()| 0.4 * normal(&mut rng)), -0.3, 1e-6);
            let at =
                |f: Matrix3<f64>, k: f64| Sampson::<f64, true>::new(&f, k, &row).linearised(&[tangent; 2]);
            let (distance, [by_matrix, by_division]) = at(f, k);
            assert!(
                (distance.powi(2) / Sampson::<f64, true>::new(&f, k, &row).squared_distance() - 1.0).abs()
                    < 1e-12
            );
            assert!(
                (by_matrix - (at(f + h * tangent, k).0 - at(f - h * tangent, k).0) / (2.0 * h)).abs() < 1e-6
            );
            assert!((by_division - (at(f, k + h).0 - at(f, k - h).0) / (2.0 * h)).abs() < 1e-6);
        }
    }
}
