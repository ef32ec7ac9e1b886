//! Running the library without the GIL, stopping it on Ctrl-C, and turning its errors into exceptions.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};
use std::time::Duration;

use eliminant::{Error, ErrorKind, Result};
use eliminant_core::interrupt::Interrupt;
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

pyo3::import_exception!(eliminant._errors, InputError);
pyo3::import_exception!(eliminant._errors, LimitError);
pyo3::import_exception!(eliminant._errors, UndeterminedError);

/// As much as the main thread of the program has.
const STACK_BYTES: usize = 8 << 20;
/// How often a waiting caller lets Python handle its signals.
pub const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

/// The exception of `eliminant._errors` for an error.
pub fn exception(py: Python, error: &Error) -> PyErr {
    match error.kind() {
        ErrorKind::Undetermined => {
            let exception = UndeterminedError::new_err(error.to_string());
            let value = exception.value(py);
            let described =
                value.setattr("undetermined", error.message()).and(value.setattr("advice", error.help()));
            described.err().unwrap_or(exception)
        }
        ErrorKind::Limit => LimitError::new_err(error.to_string()),
        _ => InputError::new_err(error.to_string()),
    }
}

/// Does work that ends within milliseconds, on this thread, while other Python threads run.
pub fn briefly<T: Send>(py: Python, work: impl FnOnce() -> Result<T> + Send) -> PyResult<T> {
    py.detach(work).map_err(|error| exception(py, &error))
}

/// The threads of this process, with its id.
///
/// A child of `fork` has none of its parent's threads, and would wait for ever on them, so each process gets its
/// own. The lock is taken only with the GIL, and so is free at every `fork`.
fn pool_slot() -> MutexGuard<'static, Option<(u32, Arc<ThreadPool>)>> {
    static POOL: Mutex<Option<(u32, Arc<ThreadPool>)>> = Mutex::new(None);
    let mut slot = POOL.lock().unwrap_or_else(PoisonError::into_inner);
    std::mem::forget(slot.take_if(|(process, _)| *process != std::process::id()));
    slot
}

fn pool() -> PyResult<Arc<ThreadPool>> {
    let mut slot = pool_slot();
    if let Some((_, pool)) = &*slot {
        return Ok(pool.clone());
    }
    let pool = ThreadPoolBuilder::new().stack_size(STACK_BYTES).build();
    let pool = pool.map_err(|cause| PyOSError::new_err(cause.to_string()))?;
    Ok(slot.insert((std::process::id(), pool.into())).1.clone())
}

/// Does work of any length on other threads, and waits for it or for a signal's handler to raise.
///
/// The exception comes at once, and the work stops at its next checkpoint. That may be beyond a long factorisation,
/// so the work owns its data, and later calls get new threads.
pub fn interruptibly<T: Send + 'static>(
    py: Python,
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> PyResult<T> {
    let (interrupt, (sender, mut receiver), pool) = (Interrupt::default(), mpsc::sync_channel(1), pool()?);
    let own = interrupt.clone();
    // A caller that was interrupted no longer listens.
    pool.spawn(move || drop(sender.send(catch_unwind(AssertUnwindSafe(|| own.run(work))))));
    loop {
        let waiting = &mut receiver;
        match py.detach(move || waiting.recv_timeout(SIGNAL_INTERVAL)) {
            Ok(Ok(result)) => {
                return result
                    .expect("only this thread interrupts it")
                    .map_err(|error| exception(py, &error));
            }
            Ok(Err(panic)) => resume_unwind(panic),
            Err(_) => py.check_signals().inspect_err(|_| {
                interrupt.request();
                pool_slot().take();
            })?,
        }
    }
}

/// [`briefly`] for work that is known to be `short`, which spares it the change of thread. Else [`interruptibly`].
pub fn by_length<T: Send + 'static>(
    py: Python,
    short: bool,
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> PyResult<T> {
    if short { briefly(py, work) } else { interruptibly(py, work) }
}
