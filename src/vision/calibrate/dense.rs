//! The dense part of a bundle adjustment: symmetric updates and a Cholesky factorisation, on the lower
//! triangle, arranged so that nearly all the work is in matrix products.

use nalgebra::{DMatrix, DMatrixViewMut};

/// Columns factorised at a time; the rest of the matrix is updated by one product per panel.
const PANEL: usize = 24;
/// Columns of a product computed at a time. Narrow strips skip more of the upper triangle.
const STRIP: usize = 64;

/// S ← S − Z·Zᵀ, on and below the diagonal.
pub(super) fn subtract_square(mut target: DMatrixViewMut<f64>, factor: &DMatrix<f64>) {
    let (size, transposed) = (factor.nrows(), factor.transpose());
    for from in (0..size).step_by(STRIP) {
        let width = STRIP.min(size - from);
        let mut strip = target.view_mut((from, from), (size - from, width));
        strip.gemm(-1.0, &factor.rows(from, size - from), &transposed.columns(from, width), 1.0);
    }
}

/// Replaces the first `columns` columns by those of the Cholesky factor, and the rest by its Schur
/// complement. `None` if a pivot is not positive.
pub(super) fn factorise(matrix: &mut DMatrix<f64>, columns: usize) -> Option<()> {
    let size = matrix.nrows();
    for from in (0..columns).step_by(PANEL) {
        let to = (from + PANEL).min(columns);
        for j in from..to {
            let (done, rest) = matrix.as_mut_slice().split_at_mut(j * size);
            let column = &mut rest[j..size];
            for earlier in done[from * size..].chunks_exact(size) {
                let factor = earlier[j];
                column.iter_mut().zip(&earlier[j..]).for_each(|(entry, other)| *entry -= factor * other);
            }
            let scale = (column[0] > 0.0).then(|| column[0].sqrt().recip())?;
            column.iter_mut().for_each(|entry| *entry *= scale);
        }
        let panel = matrix.view((to, from), (size - to, to - from)).into_owned();
        subtract_square(matrix.view_mut((to, to), (size - to, size - to)), &panel);
    }
    Some(())
}

/// Fills the first `columns` entries of x so that those rows of Lᵀ·x vanish.
pub(super) fn back_substitute(factor: &DMatrix<f64>, columns: usize, x: &mut [f64]) {
    for (j, column) in factor.as_slice().chunks_exact(x.len()).enumerate().take(columns).rev() {
        x[j] = -column[j + 1..].iter().zip(&x[j + 1..]).map(|(l, x)| l * x).sum::<f64>() / column[j];
    }
}
