//! Eigenvectors of small symmetric matrices by cyclic Jacobi rotations (Golub and Van Loan, Matrix
//! Computations, section 8.5), which stay accurate where eigenvalues nearly coincide.

use nalgebra::{SMatrix, SVector};

/// Convergence is quadratic: ten sweeps suffice at these sizes, and the bound ends those on NaN.
const MAX_SWEEPS: usize = 30;

/// The eigenvalues in rising order, and the unit eigenvectors as columns.
pub fn eigen<const N: usize>(matrix: &SMatrix<f64, N, N>) -> (SVector<f64, N>, SMatrix<f64, N, N>) {
    let mut a = matrix.data.0;
    let mut vectors = SMatrix::<f64, N, N>::identity().data.0;
    for _ in 0..MAX_SWEEPS {
        let mut rotated = false;
        for (p, q) in (0..N).flat_map(|p| (p + 1..N).map(move |q| (p, q))) {
            if a[p][q].abs() <= f64::EPSILON * (a[p][p] * a[q][q]).abs().sqrt() {
                continue;
            }
            rotated = true;
            let cotangent = (a[q][q] - a[p][p]) / (2.0 * a[p][q]);
            let tangent = cotangent.signum() / (cotangent.abs() + (cotangent * cotangent + 1.0).sqrt());
            let cosine = 1.0 / (tangent * tangent + 1.0).sqrt();
            let turn = |x: f64, y: f64| (cosine * (x - tangent * y), cosine * (y + tangent * x));
            for k in 0..N {
                (a[p][k], a[q][k]) = turn(a[p][k], a[q][k]);
                (vectors[p][k], vectors[q][k]) = turn(vectors[p][k], vectors[q][k]);
            }
            for k in 0..N {
                (a[k][p], a[k][q]) = turn(a[k][p], a[k][q]);
            }
            (a[p][q], a[q][p]) = (0.0, 0.0);
        }
        if !rotated {
            break;
        }
    }
    let mut order: [usize; N] = std::array::from_fn(|i| i);
    order.sort_unstable_by(|&i, &j| a[i][i].total_cmp(&a[j][j]));
    (SVector::from_fn(|i, _| a[order[i]][order[i]]), SMatrix::from_fn(|i, j| vectors[order[j]][i]))
}
