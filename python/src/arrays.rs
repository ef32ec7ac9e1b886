//! NumPy arrays in and out, through the buffer protocol.

use eliminant::pep::c64;
use eliminant::vision::nalgebra::Matrix3;
use pyo3::IntoPyObjectExt;
use pyo3::buffer::{Element, PyBuffer};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyByteArray;

use crate::Object;

/// A dictionary from names to anything that converts to Python.
macro_rules! fields {
    ($py:expr, { $($name:literal: $value:expr),* $(,)? }) => {{
        let fields = pyo3::types::PyDict::new($py);
        $(fields.set_item($name, $value)?;)*
        fields.into_any().unbind()
    }};
}
pub(crate) use fields;

pub fn object<'py>(py: Python<'py>, value: impl IntoPyObject<'py>) -> Object {
    value.into_py_any(py)
}

/// The entries of a contiguous array.
pub fn entries(buffer: &PyBuffer<f64>) -> PyResult<&[f64]> {
    let entries =
        buffer.as_slice_ptr().ok_or_else(|| PyValueError::new_err("the array is not contiguous"))?;
    // SAFETY: the buffer keeps the memory in place. As in NumPy's own functions, no other thread may write to it.
    Ok(unsafe { entries.as_ref() })
}

/// The entries of a contiguous array that the package has just made for a result.
pub fn blank<T: Element>(buffer: &mut PyBuffer<T>) -> PyResult<&mut [T]> {
    let entries = buffer.as_slice_ptr().filter(|_| !buffer.readonly());
    // SAFETY: the buffer keeps the memory in place, and nothing else has seen the array yet.
    Ok(unsafe { entries.ok_or_else(|| PyValueError::new_err("the array cannot be written"))?.as_mut() })
}

/// The rows of a contiguous array with `N` columns.
pub fn rows<const N: usize>(buffer: &PyBuffer<f64>) -> PyResult<&[[f64; N]]> {
    Ok(entries(buffer)?.as_chunks().0)
}

fn array(py: Python, bytes: Vec<u8>, kind: &str, shape: &[isize]) -> Object {
    let flat = py.import("numpy")?.call_method1("frombuffer", (PyByteArray::new(py, &bytes), kind))?;
    Ok(flat.call_method1("reshape", (shape,))?.unbind())
}

/// An array of doubles. One side of the shape may be −1.
pub fn reals(py: Python, values: impl IntoIterator<Item = f64>, shape: &[isize]) -> Object {
    array(py, values.into_iter().flat_map(f64::to_ne_bytes).collect(), "float64", shape)
}

pub fn complexes(py: Python, values: impl IntoIterator<Item = c64>, shape: &[isize]) -> Object {
    let parts = values.into_iter().flat_map(|value| [value.re, value.im]);
    array(py, parts.flat_map(f64::to_ne_bytes).collect(), "complex128", shape)
}

pub fn integers(py: Python, values: impl IntoIterator<Item = usize>) -> Object {
    array(py, values.into_iter().flat_map(|value| (value as i64).to_ne_bytes()).collect(), "int64", &[-1])
}

pub fn flags(py: Python, values: impl IntoIterator<Item = bool>) -> Object {
    array(py, values.into_iter().map(u8::from).collect(), "bool", &[-1])
}

pub fn vector(py: Python, values: &[f64]) -> Object {
    reals(py, values.iter().copied(), &[-1])
}

pub fn matrix(py: Python, matrix: &Matrix3<f64>) -> Object {
    reals(py, matrix.transpose().iter().copied(), &[3, 3])
}
