//! The module `eliminant._native`, whose functions `_native.pyi` lists.
//!
//! The Python files beside it check shapes and give names and defaults. Here arguments are positional, arrays
//! are contiguous doubles, and a result is a dictionary with the fields of its Python class.

mod algebra;
mod arrays;
mod estimators;
mod minimal;
mod runtime;
mod triangulate;

use std::ffi::{CStr, OsString};
use std::ptr::{null, null_mut};

use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::{PyCFunction, PyDict, PyTuple};

type Arguments<'py> = Bound<'py, PyTuple>;
type Object = PyResult<Py<PyAny>>;
type Function = fn(&Arguments) -> Object;

const FUNCTIONS: &[(&CStr, Function)] = &[
    (c"main", main),
    (c"parameters", algebra::parameters),
    (c"solve", algebra::solve),
    (c"generate", algebra::generate),
    (c"load", algebra::load),
    (c"run", algebra::run),
    (c"supports", algebra::supports),
    (c"mixed_volume", algebra::mixed_volume),
    (c"polyeig", algebra::polyeig),
    (c"calibrate", estimators::calibrate),
    (c"relative_pose", estimators::relative_pose),
    (c"localize", estimators::localize),
    (c"triangulate", triangulate::triangulate),
];

fn main(arguments: &Arguments) -> Object {
    let (py, (words,)) = (arguments.py(), arguments.extract::<(Vec<OsString>,)>()?);
    arrays::object(py, py.detach(|| eliminant::cli::run(words)))
}

fn fill(module: &Bound<PyAny>) -> PyResult<()> {
    for &(name, function) in FUNCTIONS.iter().chain(minimal::FUNCTIONS) {
        let call = move |arguments: &Arguments, _: Option<&Bound<PyDict>>| function(arguments);
        module.setattr(
            name.to_string_lossy(),
            PyCFunction::new_closure(module.py(), Some(name), None, call)?,
        )?;
    }
    module.setattr("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.setattr("DEFAULT_SEED", eliminant::DEFAULT_SEED)
}

static mut DEFINITION: ffi::PyModuleDef = ffi::PyModuleDef {
    m_base: ffi::PyModuleDef_HEAD_INIT,
    m_name: c"_native".as_ptr(),
    m_doc: null(),
    m_size: -1,
    m_methods: null_mut(),
    m_slots: null_mut(),
    m_traverse: None,
    m_clear: None,
    m_free: None,
};

/// Creates the module.
///
/// # Safety
/// Only Python's import may call it.
#[unsafe(export_name = "PyInit__native")]
pub unsafe extern "C" fn create() -> *mut ffi::PyObject {
    Python::attach(|py| {
        // SAFETY: the definition is static and only Python touches it. The result is a new reference, or null.
        let module = unsafe { Bound::from_owned_ptr_or_err(py, ffi::PyModule_Create(&raw mut DEFINITION)) };
        module.and_then(|module| fill(&module).map(|()| module.into_ptr())).unwrap_or_else(|error| {
            error.restore(py);
            null_mut()
        })
    })
}
