//! What every part of Eliminant builds on. Users depend on the `eliminant` crate, which has the stable API.

mod error;
pub mod interpreter;
pub mod interrupt;
#[allow(missing_docs, clippy::new_without_default)]
pub mod kernel;
pub mod random;
pub mod sort;
pub mod sources;
pub mod words;

pub use error::{Error, ErrorKind, Result};
pub use random::DEFAULT_SEED;
