//! The eigenpairs of a real matrix whose eigenvalues are distinct, without a Schur form.
//!
//! The QR iteration finds the eigenvalues alone, at a fraction of its cost with vectors. Each vector then takes one step
//! of inverse iteration on the Hessenberg form. Eliminating by columns, from the last row up, lets the
//! back substitution run along, so no factor is stored.

use faer::{Mat, MatRef, c64};

use crate::interrupt::checkpoint;
use crate::kernel::francis::{condense, eigenvalues};
use crate::kernel::lane::{InstructionSet, Lane, Task, dispatch};
use crate::kernel::number::Complex;

/// Eigenvalues that are nearer than this, relative to the largest, could get the same vector.
const LEAST_GAP: f64 = 1e-7;

/// As [`dense::eigen`](super::dense::eigen). `None` also if two eigenvalues nearly coincide.
pub(super) fn eigen(a: MatRef<f64>) -> Option<(Vec<c64>, Mat<f64>)> {
    dispatch(InstructionSet::Avx2, Eigen(a))
}

struct Eigen<'a>(MatRef<'a, f64>);

impl Task for Eigen<'_> {
    type Output = Option<(Vec<c64>, Mat<f64>)>;

    #[inline(always)]
    fn run<L: Lane>(self) -> Self::Output {
        // The matrix by rows, above an identity that becomes the change of basis.
        let n = self.0.nrows();
        let entry = |i: usize, j: usize| if i < n { self.0[(i, j)] } else { f64::from(i == n + j) };
        let mut rows: Vec<f64> = (0..2 * n * n).map(|k| entry(k / n, k % n)).collect();
        condense(&mut rows, n, &mut vec![0.0; 2 * n]);
        let [hessenberg, basis] = [0, n].map(|top| Mat::from_fn(n, n, |i, j| rows[(top + i) * n + j]));
        checkpoint();

        let mut found = vec![Complex { re: 0.0, im: 0.0 }; n];
        eigenvalues::<L>(&mut rows, &mut found);
        let values: Vec<c64> = found.iter().map(|value| c64::new(value.re, value.im)).collect();
        let largest = values.iter().fold(0.0, |most, value| value.norm().max(most));
        let is_apart = |k: usize| values[..k].iter().all(|v| (v - values[k]).l1_norm() > LEAST_GAP * largest);
        if !(0..n).all(is_apart) {
            return None;
        }

        let mut vectors = Mat::<f64>::zeros(n, n);
        for (j, &value) in values.iter().enumerate().filter(|(_, value)| value.im >= 0.0) {
            checkpoint();
            let vector = shifted_solve(&hessenberg, value, f64::EPSILON * largest);
            let size = vector.iter().fold(0.0, |most, x| x.l1_norm().max(most));
            for (i, x) in vector.iter().enumerate() {
                vectors[(i, j)] = x.re / size;
                if value.im > 0.0 {
                    vectors[(i, j + 1)] = x.im / size;
                }
            }
        }
        let vectors = basis * vectors;
        vectors.is_all_finite().then_some((values, vectors))
    }
}

/// The x with (H − `shift`)·x = (1, …, 1). A pivot of zero is taken as `tiny`.
#[inline(always)]
fn shifted_solve(hessenberg: &Mat<f64>, shift: c64, tiny: f64) -> Vec<c64> {
    let n = hessenberg.nrows();
    let pivot = |entry: c64| if entry == c64::ZERO { tiny.into() } else { entry };
    // What is left of the columns from k on, once the rows below k are eliminated.
    let mut carried: Vec<c64> = hessenberg.col_as_slice(n - 1).iter().map(c64::from).collect();
    carried[n - 1] -= shift;
    let (mut x, mut steps) = (vec![c64::ONE; n], vec![(c64::ZERO, false); n]);
    for k in (1..n).rev() {
        let column = hessenberg.col_as_slice(k - 1);
        let is_swapped = column[k].abs() > carried[k].l1_norm();
        let (first, second) =
            if is_swapped { (column[k].into(), carried[k]) } else { (pivot(carried[k]), column[k].into()) };
        let (factor, solved) = (second / first, x[k] / first);
        (x[k], steps[k]) = (solved, (factor, is_swapped));
        let above = x[..k].iter_mut().zip(&mut carried[..k]).zip(&column[..k]);
        if is_swapped {
            for ((x, carried), &entry) in above {
                *x -= solved * entry;
                *carried -= factor * entry;
            }
            x[k - 1] += solved * shift;
            carried[k - 1] += factor * shift;
        } else {
            for ((x, carried), &entry) in above {
                *x -= solved * *carried;
                *carried = entry - factor * *carried;
            }
            carried[k - 1] -= shift;
        }
    }
    x[0] /= pivot(carried[0]);
    for k in 1..n {
        let (factor, is_swapped) = steps[k];
        x[k] = x[k] - factor * x[k - 1];
        if is_swapped {
            x.swap(k - 1, k);
        }
    }
    x
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dense::{pairing, times_complex, unpacked};
    use crate::random::{normal, seeded};

    #[test]
    fn every_vector_belongs_to_its_value() {
        let rng = &mut seeded(3);
        for (n, is_triangular) in [(1, false), (2, false), (7, true), (33, false), (100, false)] {
            let a = Mat::from_fn(n, n, |i, j| if is_triangular && i > j { 0.0 } else { normal(rng) });
            let (values, packed) = eigen(a.as_ref()).unwrap();
            let vectors = unpacked(packed.as_ref(), &pairing::<f64>(&values));
            let images = times_complex(a.as_ref(), vectors.as_ref());
            for (j, value) in values.iter().enumerate() {
                let error = (0..n).map(|i| (images[(i, j)] - value * vectors[(i, j)]).norm()).sum::<f64>();
                assert!(error < 1e-10 * a.norm_l2() * vectors.col(j).norm_l2(), "order {n}: {error:e}");
            }
        }
    }

    #[test]
    fn a_repeated_eigenvalue_is_declined() {
        assert!(eigen(Mat::from_fn(5, 5, |i, j| 1.0 + f64::from(i == j)).as_ref()).is_none());
    }
}
