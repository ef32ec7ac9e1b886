//! Eliminants and resultants.

use eliminant::elimination::{Options, Term, with_progress};
use eliminant::io;
use eliminant::problem::System;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::runtime::interruptibly;
use crate::values::Named;

/// The exponents of a term, and the parts of its coefficient in hexadecimal, which Python reads at any length.
type Written = (Vec<u32>, String, String);

/// The command's JSON, and the terms.
#[pyfunction]
#[pyo3(signature = (text, keep, values, *, seed = None, effort = None))]
pub fn eliminate(
    text: String,
    keep: Option<String>,
    values: &Bound<PyDict>,
    seed: Option<u64>,
    effort: Option<f64>,
) -> PyResult<(String, Vec<Written>)> {
    let (given, mut options) = (Named::new(values)?, Options::default());
    (options.seed, options.effort) = (seed.unwrap_or(options.seed), effort.unwrap_or(options.effort));
    interruptibly(values.py(), move || {
        let system = System::parse(&text)?;
        let found = with_progress(
            &system,
            keep.as_deref(),
            &given.values(system.parameters())?,
            &options,
            &mut |_| {},
        )?;
        let written = |term: &Term| {
            (term.exponents.clone(), format!("{:x}", term.coefficient), format!("{:x}", term.imaginary))
        };
        Ok((io::eliminant::json(&found).to_string(), found.terms.iter().map(written).collect()))
    })
}
