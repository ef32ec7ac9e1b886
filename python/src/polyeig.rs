//! Polynomial eigenvalue problems.

use eliminant::pep::{self, Eigenvalue, Mat, c64};
use numpy::PyReadonlyArray2;
use pyo3::prelude::*;

use crate::arrays::{Fields, fields, shaped, vector};
use crate::runtime::by_length;

/// A companion pencil of at most this order is solved within milliseconds.
const SHORT_PENCIL: usize = 48;

/// The spectrum, and why it falls short if it does.
#[pyfunction]
pub fn polyeig<'py>(
    py: Python<'py>,
    coefficients: Vec<PyReadonlyArray2<'py, c64>>,
    tolerance: f64,
    seed: u64,
) -> PyResult<(Fields<'py>, Option<String>)> {
    let mut matrices = Vec::new();
    for view in coefficients.iter().map(PyReadonlyArray2::as_array) {
        py.check_signals()?;
        matrices.push(Mat::from_fn(view.nrows(), view.ncols(), |i, j| view[(i, j)]));
    }
    let (height, width) = matrices.first().map_or((0, 0), Mat::shape);
    let short = height.max(width) * matrices.len().saturating_sub(1) <= SHORT_PENCIL;
    let options = pep::Options::default().with_tolerance(tolerance).with_seed(seed);
    let spectrum = by_length(py, short, move || pep::polyeig_with(&matrices, &options))?;
    let all = &spectrum.eigenvalues;
    let columns = |length: usize, entry: fn(&Eigenvalue, usize) -> c64| {
        let entries = (0..length).flat_map(|i| all.iter().map(move |e| entry(e, i)));
        shaped(py, entries.collect(), &[length, all.len()])
    };
    let fields = fields!(py, {
        "eigenvalues": vector(py, all.iter().map(|e| e.value)),
        "vectors": columns(width, |e, i| e.vector[i]),
        "left_vectors": columns(height, |e, i| e.left_vector[i]),
        "backward_errors": vector(py, all.iter().map(|e| e.backward_error)),
        "conditions": vector(py, all.iter().map(|e| e.condition)),
        "infinite": spectrum.infinite,
        "normal_rank": spectrum.normal_rank,
        "missing": spectrum.missing,
    });
    Ok((fields, spectrum.shortfall().map(|error| error.to_string())))
}
