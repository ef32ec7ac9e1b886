//! NumPy arrays in and out, and results as dictionaries.

use eliminant::vision::Pose;
use eliminant::vision::minimal::flat::Output;
use eliminant::vision::nalgebra::{Matrix3, Matrix3x4};
use numpy::ndarray::ArrayD;
use numpy::{Element, PyArray1, PyArrayDyn, PyReadonlyArrayDyn, PyUntypedArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// An array of doubles that the caller has given.
pub type Given<'py> = PyReadonlyArrayDyn<'py, f64>;
/// The fields of a result.
pub type Fields<'py> = Bound<'py, pyo3::types::PyDict>;

/// A dictionary from names to anything that converts to Python.
macro_rules! fields {
    ($py:expr, { $($name:literal: $value:expr),* $(,)? }) => {{
        let fields = pyo3::types::PyDict::new($py);
        $(fields.set_item(pyo3::intern!($py, $name), $value)?;)*
        fields
    }};
}
pub(crate) use fields;

/// The entries of an array, by rows.
pub fn entries<'a, T: Element>(array: &'a PyReadonlyArrayDyn<T>) -> PyResult<&'a [T]> {
    let entries = array.as_slice().ok().filter(|_| array.is_c_contiguous());
    entries.ok_or_else(|| PyValueError::new_err("the array is not contiguous"))
}

/// The rows of an array with `N` columns.
pub fn rows<'a, const N: usize>(array: &'a Given) -> PyResult<&'a [[f64; N]]> {
    Ok(entries(array)?.as_chunks().0)
}

pub fn cameras(array: &Given) -> PyResult<Vec<Matrix3x4<f64>>> {
    Ok(rows::<12>(array)?.iter().map(|camera| Matrix3x4::from_row_slice(camera)).collect())
}

/// An array of this shape, whose entries are `values` by rows.
pub fn shaped<'py, T: Element>(
    py: Python<'py>,
    values: Vec<T>,
    shape: &[usize],
) -> Bound<'py, PyArrayDyn<T>> {
    PyArrayDyn::from_owned_array(
        py,
        ArrayD::from_shape_vec(shape, values).expect("the values fill the shape"),
    )
}

pub fn vector<T: Element>(py: Python<'_>, values: impl IntoIterator<Item = T>) -> Bound<'_, PyArray1<T>> {
    PyArray1::from_iter(py, values)
}

pub fn integers(py: Python<'_>, values: impl IntoIterator<Item = usize>) -> Bound<'_, PyArray1<i64>> {
    vector(py, values.into_iter().map(|value| value as i64))
}

pub fn matrix<'py>(py: Python<'py>, matrix: &Matrix3<f64>) -> Bound<'py, PyArrayDyn<f64>> {
    shaped(py, matrix.transpose().as_slice().to_vec(), &[3, 3])
}

/// Each as [R, t].
pub fn poses<'py>(py: Python<'py>, poses: &[Pose]) -> Bound<'py, PyArrayDyn<f64>> {
    let mut numbers = vec![0.0; 12 * poses.len()];
    poses.iter().zip(numbers.chunks_mut(12)).for_each(|(pose, numbers)| pose.write(numbers));
    shaped(py, numbers, &[poses.len(), 3, 4])
}
