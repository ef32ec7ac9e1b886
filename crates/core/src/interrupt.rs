//! Stopping a long computation from another thread, as Ctrl-C does in Python.
//!
//! Long loops call [`checkpoint`]. Under [`Interrupt::run`], the first checkpoint after a request unwinds the
//! stack, so no loop needs an error path of its own and none can swallow the request. Elsewhere it does nothing.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// Until the first request of the process, a checkpoint costs one load.
static EVER_REQUESTED: AtomicBool = AtomicBool::new(false);

thread_local!(static CURRENT: RefCell<Option<Interrupt>> = const { RefCell::new(None) });

/// What an interrupted computation unwinds with.
struct Interrupted;

/// The means to stop one computation. Clones refer to the same one.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// That of the computation on this thread, for the other threads that it starts to [check](Self::check).
    pub fn current() -> Self {
        CURRENT.with_borrow(Clone::clone).unwrap_or_default()
    }

    /// Asks the computation to stop.
    pub fn request(&self) {
        self.0.store(true, Relaxed);
        EVER_REQUESTED.store(true, Relaxed);
    }

    /// Unwinds if a stop was requested.
    pub fn check(&self) {
        if self.0.load(Relaxed) {
            resume_unwind(Box::new(Interrupted));
        }
    }

    /// The result of `work`, or `None` if it was stopped. A panic passes through.
    pub fn run<T>(&self, work: impl FnOnce() -> T) -> Option<T> {
        let outer = CURRENT.replace(Some(self.clone()));
        let outcome = catch_unwind(AssertUnwindSafe(work));
        CURRENT.set(outer);
        match outcome {
            Ok(result) => Some(result),
            Err(_) if self.0.load(Relaxed) => None,
            Err(panic) => resume_unwind(panic),
        }
    }
}

/// A place where the computation on this thread may be stopped. No lock may be held.
#[inline]
pub fn checkpoint() {
    #[cold]
    fn look() {
        CURRENT.with_borrow(|current| current.iter().for_each(Interrupt::check));
    }
    if EVER_REQUESTED.load(Relaxed) {
        look();
    }
}
