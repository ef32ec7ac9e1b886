//! The generic kernels on plain numbers, for the interpreter of plans. They are compiled here, where every build
//! optimises them.

use crate::kernel::fast::{self, Slots};
use crate::kernel::layout::Layout;
use crate::kernel::number::Complex;
use crate::kernel::polish::Tabled;
use crate::kernel::{eliminate, pencil};

/// [`fast::solve`] on one instance.
pub fn fast_path(layout: &Layout, work: &mut [f64], slots: Slots<f64>) -> (usize, bool) {
    fast::solve::<f64, Tabled>(layout, work, slots)
}

/// [`eliminate::triangulate`] on one matrix.
pub fn forward_elimination(matrix: &mut [f64], width: usize, columns: usize) {
    eliminate::triangulate(matrix, width, columns);
}

/// The pencil A − θB of a filled matrix, both by rows.
pub fn companion_pencil(layout: &Layout, filled: &[f64]) -> [Vec<f64>; 2] {
    let (mut matrix, [mut a, mut b]) =
        (filled.to_vec(), [0; 2].map(|_| vec![0.0; layout.size * layout.size]));
    pencil::reduce(layout, &mut matrix);
    pencil::build(layout, &matrix, &mut a, &mut b);
    [a, b]
}

/// [`pencil::eigenvalues`] of two matrices of this order.
pub fn pencil_eigenvalues(a: &mut [f64], b: &mut [f64], order: usize) -> Vec<Complex> {
    let mut values = vec![Complex::default(); order];
    pencil::eigenvalues(a, b, &mut values);
    values
}
