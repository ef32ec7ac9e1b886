//! Running the library without the GIL, and turning its errors into exceptions.

use std::sync::{Mutex, PoisonError};

use eliminant::{Error, ErrorKind};
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// As much as the main thread of the program has.
const STACK_BYTES: usize = 8 << 20;

/// The exception of `eliminant._errors` for an error.
pub fn exception(py: Python, error: &Error) -> PyErr {
    let class = match error.kind() {
        ErrorKind::Undetermined => "UndeterminedError",
        ErrorKind::Limit => "LimitError",
        _ => "InputError",
    };
    let instance =
        py.import("eliminant._errors").and_then(|all| all.call_method1(class, (error.to_string(),)));
    instance.map_or_else(|failure| failure, PyErr::from_value)
}

/// Does work on this thread while other Python threads run.
pub fn released<T: Send>(py: Python, work: impl FnOnce() -> eliminant::Result<T> + Send) -> PyResult<T> {
    py.detach(work).map_err(|error| exception(py, &error))
}

/// The same for work that may use all cores.
///
/// A child of `fork` has none of its parent's threads, and would wait for ever on rayon's global pool. So each
/// process gets a pool of its own. The lock is taken only with the GIL, and so is free at every `fork`.
pub fn parallel<T: Send>(py: Python, work: impl FnOnce() -> eliminant::Result<T> + Send) -> PyResult<T> {
    static POOL: Mutex<Option<(u32, &ThreadPool)>> = Mutex::new(None);
    let mut slot = POOL.lock().unwrap_or_else(PoisonError::into_inner);
    let pool = match *slot {
        Some((process, pool)) if process == std::process::id() => pool,
        _ => {
            let pool = ThreadPoolBuilder::new().stack_size(STACK_BYTES).build();
            let pool = pool.map_err(|cause| PyOSError::new_err(cause.to_string()))?;
            slot.insert((std::process::id(), Box::leak(Box::new(pool)))).1
        }
    };
    drop(slot);
    released(py, || pool.install(work))
}
