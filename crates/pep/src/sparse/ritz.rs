//! The ordered Schur form of the small matrix of a Krylov decomposition.

use faer::{Mat, MatRef, c64};

use crate::Result;
use crate::dense::{Number, map, svd, to_complex};
use crate::qz::Pencil;
use crate::rotation::Rotation;

/// A subspace is its own conjugate if it is so within this angle. Its real basis is then invariant to the square of that.
const SELF_CONJUGATE: f64 = 1e-8;

/// The Ritz values, the best first, with their Schur vectors.
pub(super) struct Ritz {
    pub values: Vec<c64>,
    /// The residual of each Schur vector.
    pub residuals: Vec<f64>,
    vectors: Mat<c64>,
}

impl Ritz {
    /// Of a square matrix with the row of residuals below it, by rising `distance`.
    pub fn new<T: Number>(h: MatRef<T>, distance: &dyn Fn(c64) -> f64) -> Result<Self> {
        let (n, h) = (h.ncols(), to_complex(h));
        let (identity, scale) = (|| Mat::identity(n, n), h.norm_max().max(f64::MIN_POSITIVE));
        let (a, bases) = (map(h.get(..n, ..), |entry| entry / scale), Some([Mat::zeros(0, n), identity()]));
        // B stays unitary and triangular, and so diagonal.
        let Pencil { a, b, bases } = Pencil { a, b: identity(), bases }.schur()?.0;
        let mut r = Mat::from_fn(n, n, |i, j| if i <= j { a[(i, j)] / b[(i, i)] * scale } else { c64::ZERO });
        let [_, mut vectors] = bases.expect("the bases were given");
        let mut distances: Vec<f64> = (0..n).map(|i| distance(r[(i, i)])).collect();
        for last in 1..n {
            for i in (0..last).rev() {
                if distances[i] <= distances[i + 1] {
                    break;
                }
                distances.swap(i, i + 1);
                let Some(rotation) = Rotation::clearing(r[(i, i + 1)], r[(i + 1, i + 1)] - r[(i, i)]) else {
                    continue;
                };
                (i..n).for_each(|j| (r[(i, j)], r[(i + 1, j)]) = rotation.turn(r[(i, j)], r[(i + 1, j)]));
                for matrix in [&mut r, &mut vectors] {
                    for k in 0..n {
                        (matrix[(k, i)], matrix[(k, i + 1)]) =
                            rotation.conjugate().turn(matrix[(k, i)], matrix[(k, i + 1)]);
                    }
                }
            }
        }
        let residuals = (h.get(n.., ..) * &vectors).row(0).iter().map(|entry| entry.norm()).collect();
        Ok(Self { values: (0..n).map(|i| r[(i, i)]).collect(), residuals, vectors })
    }

    /// An orthonormal basis of the invariant subspace of the first `count` values. A real one takes as few more as
    /// complete the conjugate pairs.
    pub fn basis<T: Number>(&self, count: usize) -> Result<Option<Mat<T>>> {
        let (n, z) = (self.values.len(), &self.vectors);
        if !T::IS_REAL {
            return Ok(Some(map(z.get(.., ..count), T::nearest)));
        }
        for k in count..=n {
            let parts =
                svd(Mat::from_fn(n, 2 * k, |i, j| if j < k { z[(i, j)].re } else { z[(i, j - k)].im })
                    .as_ref())?;
            if parts.values.get(k).is_none_or(|&rest| rest <= SELF_CONJUGATE) {
                return Ok(Some(map(parts.u.get(.., ..k), T::from)));
            }
        }
        Ok(None)
    }
}
