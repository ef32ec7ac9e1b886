//! Polynomial eigenvalue problems.

use eliminant::pep::{self, Eigenvalue, Mat, SparseMatrix, c64};
use numpy::{PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;

use crate::arrays::{Fields, fields, shaped, vector};
use crate::runtime::{by_length, interruptibly};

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
    let fields = eigenvalues(py, &spectrum.eigenvalues, (height, width))?;
    fields.set_item("infinite", spectrum.infinite)?;
    fields.set_item("normal_rank", spectrum.normal_rank)?;
    fields.set_item("missing", spectrum.missing)?;
    fields.set_item("undecided", spectrum.undecided)?;
    fields.set_item("precision", spectrum.precision)?;
    Ok((fields, spectrum.shortfall().map(|error| error.to_string())))
}

/// The shape of a matrix, and the rows, the columns and the values of its entries.
type Triplets<'py> =
    ((usize, usize), PyReadonlyArray1<'py, usize>, PyReadonlyArray1<'py, usize>, PyReadonlyArray1<'py, c64>);

/// The same for the eigenvalues nearest a target.
#[pyfunction]
pub fn polyeig_near<'py>(
    py: Python<'py>,
    coefficients: Vec<Triplets<'py>>,
    target: c64,
    count: usize,
    tolerance: f64,
    seed: u64,
) -> PyResult<(Fields<'py>, Option<String>)> {
    let mut lists = Vec::new();
    for (shape, rows, columns, values) in &coefficients {
        let places = rows.as_slice()?.iter().zip(columns.as_slice()?);
        lists.push((
            *shape,
            places.zip(values.as_slice()?).map(|((&i, &j), &value)| (i, j, value)).collect::<Vec<_>>(),
        ));
    }
    let shape = lists.first().map_or((0, 0), |list| list.0);
    let spectrum = interruptibly(py, move || {
        let matrices = lists.into_iter().map(|(shape, entries)| SparseMatrix::from_triplets(shape, &entries));
        let options = pep::Options::default().with_tolerance(tolerance).with_seed(seed);
        pep::polyeig_near(&matrices.collect::<Result<Vec<_>, _>>()?, target, count, &options)
    })?;
    let fields = eigenvalues(py, &spectrum.eigenvalues, shape)?;
    fields.set_item("infinite", py.None())?;
    fields.set_item("normal_rank", spectrum.normal_rank)?;
    fields.set_item("missing", spectrum.missing)?;
    fields.set_item("undecided", spectrum.undecided)?;
    fields.set_item("precision", spectrum.precision)?;
    Ok((fields, spectrum.shortfall().map(|error| error.to_string())))
}

fn eigenvalues<'py>(
    py: Python<'py>,
    all: &[Eigenvalue],
    (height, width): (usize, usize),
) -> PyResult<Fields<'py>> {
    let columns = |length: usize, entry: fn(&Eigenvalue, usize) -> c64| {
        let entries = (0..length).flat_map(|i| all.iter().map(move |e| entry(e, i)));
        shaped(py, entries.collect(), &[length, all.len()])
    };
    Ok(fields!(py, {
        "eigenvalues": vector(py, all.iter().map(|e| e.value)),
        "vectors": columns(width, |e, i| e.vector[i]),
        "left_vectors": columns(height, |e, i| e.left_vector[i]),
        "backward_errors": vector(py, all.iter().map(|e| e.backward_error)),
        "conditions": vector(py, all.iter().map(|e| e.condition)),
    }))
}
