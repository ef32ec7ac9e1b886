//! What is decided exactly: algebra over prime fields, polytopes, and elimination templates. Users depend on the
//! `eliminant` crate, which has the stable API.

#[allow(missing_docs, clippy::len_without_is_empty, clippy::new_without_default)]
pub mod algebra;
#[allow(missing_docs)]
pub mod elimination;
pub mod polytope;
#[allow(missing_docs)]
pub mod template;

use eliminant_core::{DEFAULT_SEED, Error, Result, interrupt, kernel, random, sort};
