//! The module `eliminant._native`, whose functions `_native.pyi` lists.
//!
//! The Python files beside it check shapes and give names and defaults. Here arrays are contiguous doubles, and a
//! result is a dictionary with the fields of its Python class.

mod arrays;
mod calibrate;
mod eliminate;
mod minimal;
mod pep;
mod polyeig;
mod pose;
mod runtime;
mod systems;
mod triangulate;
mod values;

#[pyo3::pymodule]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::calibrate::calibrate;
    #[pymodule_export]
    use crate::eliminate::eliminate;
    #[pymodule_export]
    use crate::minimal::Minimal;
    #[pymodule_export]
    use crate::pep::Pep;
    #[pymodule_export]
    use crate::polyeig::{polyeig, polyeig_near};
    #[pymodule_export]
    use crate::pose::{localize, relative_pose};
    #[pymodule_export]
    use crate::systems::{Plan, analyze, generate, mixed_volume, parameters, solve, supports};
    #[pymodule_export]
    use crate::triangulate::triangulate;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const DEFAULT_SEED: u64 = eliminant::DEFAULT_SEED;

    /// Runs the `eliminant` command, and returns its exit status.
    #[pyfunction]
    fn main(py: Python, arguments: Vec<std::ffi::OsString>) -> u8 {
        py.detach(|| eliminant::cli::run(arguments))
    }
}
