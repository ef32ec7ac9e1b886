//! The polynomial eigenvalue problem of a system.

use std::path::PathBuf;

use eliminant::generate::{self, Instance, Notation};
use eliminant::pep::c64;
use eliminant::problem::System;
use eliminant::{Error, io};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::runtime::{briefly, interruptibly};
use crate::systems::options;
use crate::values::Named;

#[pyclass(frozen, module = "eliminant._native")]
pub struct Pep {
    pep: generate::Pep,
    instance: Option<Instance>,
    /// Whether the caller gave any values.
    has_values: bool,
    /// The command's JSON.
    #[pyo3(get)]
    json: String,
}

impl Pep {
    fn instance(&self) -> Result<&Instance, Error> {
        self.instance.as_ref().ok_or_else(|| Error::input("this needs a value for each parameter"))
    }
}

#[pymethods]
impl Pep {
    #[new]
    fn new(text: String, values: &Bound<PyDict>, settings: &Bound<PyDict>) -> PyResult<Self> {
        let (given, options) = (Named::new(values)?, options(settings)?);
        interruptibly(values.py(), move || {
            let system = System::parse(&text)?;
            let (values, pep) = (given.values(system.parameters())?, generate::Pep::new(&system, &options)?);
            let instance =
                io::pep::is_numeric(&system, &pep, &values).then(|| pep.evaluate(&values)).transpose()?;
            let json = io::pep::json(&pep, instance.as_ref()).to_string();
            Ok(Self { pep, instance, has_values: !values.is_empty(), json })
        })
    }

    fn doubt(&self) -> Option<String> {
        self.pep.doubt().map(Error::to_string)
    }

    fn text(&self) -> String {
        self.pep.to_string()
    }

    fn picture(&self) -> String {
        io::sparsity::picture(&self.pep)
    }

    fn export(&self, py: Python, notation: &str) -> PyResult<String> {
        briefly(py, || {
            let notation = notation.parse()?;
            let instance = self.instance.as_ref().filter(|_| self.has_values || notation == Notation::Numpy);
            Ok(self.pep.export(notation, instance))
        })
    }

    /// Returns a warning, if there is one.
    fn write(&self, py: Python, folder: PathBuf) -> PyResult<Option<String>> {
        briefly(py, || io::pep::write_folder(&folder, &self.pep, self.instance()?))
    }

    fn lift(&self, py: Python, value: c64, vector: Vec<c64>) -> PyResult<Vec<c64>> {
        briefly(py, || self.instance()?.lift(value, &vector))
    }

    fn unknowns(&self, py: Python, value: c64, vector: Vec<c64>) -> PyResult<Vec<c64>> {
        briefly(py, || self.pep.unknowns(value, &vector))
    }
}
