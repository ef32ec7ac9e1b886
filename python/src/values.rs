//! The values of parameters, from the plain form that `_symbolic.plain` gives them.

use eliminant::pep::c64;
use eliminant::problem::{Array, Parameter, Values};
use eliminant::{Error, Result};
use pyo3::prelude::*;
use pyo3::types::{PyComplex, PyDict, PyFloat, PyList};

use crate::runtime::InputError;

/// Deeper than any parameter, and shallow enough for the stack.
const MAX_DEPTH: usize = 3;

/// A float, a complex number, a constant of the problem language, or a list of such.
fn array(value: &Bound<PyAny>, depth: usize) -> Result<Array, String> {
    if let Ok(number) = value.cast::<PyFloat>() {
        Ok(number.value().into())
    } else if let Ok(list) = value.cast::<PyList>() {
        if depth == MAX_DEPTH {
            return Err("its lists nest too deep".into());
        }
        list.iter().map(|part| array(&part, depth + 1)).collect::<Result<Vec<_>, _>>().map(Array::from)
    } else if let Ok(number) = value.cast::<PyComplex>() {
        Ok(c64::new(number.real(), number.imag()).into())
    } else {
        value.to_string().parse().map_err(|error: Error| error.message().to_owned())
    }
}

/// Values by name, not yet set against the parameters of a problem.
pub struct Named(Vec<(String, Array)>);

impl Named {
    pub fn new(given: &Bound<PyDict>) -> PyResult<Self> {
        let entry = |(name, value): (Bound<PyAny>, Bound<PyAny>)| {
            let invalid = |cause| InputError::new_err(format!("the value of `{name}`: {cause}"));
            Ok((name.extract()?, array(&value, 0).map_err(invalid)?))
        };
        given.iter().map(entry).collect::<PyResult<_>>().map(Self)
    }

    /// Python has complex numbers, so a pair `[re, im]` is not taken for one, as it is in JSON.
    pub fn values(self, parameters: &[Parameter]) -> Result<Values> {
        self.0.into_iter().try_fold(Values::new(), |values, (name, array)| {
            if let Some((2, outer)) = array.shape().and_then(<[usize]>::split_last)
                && parameters.iter().any(|parameter| parameter.name == name && parameter.shape == outer)
            {
                let cause = "but its value has a list of 2 for each entry";
                return Err(Error::input(format!("`{name}` has the shape {outer:?}, {cause}")));
            }
            Ok(values.set(&name, array))
        })
    }
}
