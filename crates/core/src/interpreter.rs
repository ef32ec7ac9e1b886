//! The generic kernels on plain numbers, for the interpreter of plans. They are compiled here, where every build
//! optimises them.

use crate::kernel::eliminate;
use crate::kernel::fast::{self, Slots};
use crate::kernel::layout::Layout;
use crate::kernel::polish::Tabled;

/// [`fast::solve`] on one instance.
pub fn fast_path(layout: &Layout, work: &mut [f64], slots: Slots<f64>) -> (usize, bool) {
    fast::solve::<f64, Tabled>(layout, work, slots)
}

/// [`eliminate::triangulate`] on one matrix.
pub fn forward_elimination(matrix: &mut [f64], width: usize, columns: usize) {
    eliminate::triangulate(matrix, width, columns);
}
