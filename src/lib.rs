//! Small, fast, stable solvers for polynomial systems, and camera geometry built on them.
//!
//! | To | Start at | Feature |
//! |---|---|---|
//! | State a system | `problem::System` | `generator` |
//! | Find all its roots for given values | `solve` | `generator` |
//! | Make a solver for all values, and write it out | `generate::generate`, `emit` | `generator` |
//! | See the polynomial eigenvalue problem of a system | `generate::Pep` | `generator` |
//! | Find an exact eliminant or resultant | `elimination` | `generator` |
//! | Solve a polynomial eigenvalue problem | `pep` | `generator` |
//! | Compute hulls and mixed volumes | `polytope` | `generator` |
//! | Call a built-in minimal solver | `vision::minimal` | `vision` |
//! | Calibrate, find poses, triangulate | `vision` | `vision`, and `certify` for proofs |
//!
//! These features are on by default. The manual is in the `docs` folder of the source.

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod io;
#[cfg(all(doctest, feature = "cli"))]
mod manual;

#[cfg(feature = "generator")]
#[doc(inline)]
pub use eliminant_algebra::polytope;
#[doc(inline)]
pub use eliminant_core::{DEFAULT_SEED, Error, ErrorKind, Result};
#[cfg(feature = "generator")]
#[doc(inline)]
pub use eliminant_generator::{
    Root, Solution, SolveOptions, basis, elimination, emit, generate, plan, problem, solve,
};
#[cfg(feature = "generator")]
#[doc(inline)]
pub use eliminant_pep as pep;
#[cfg(feature = "vision")]
#[doc(inline)]
pub use eliminant_vision as vision;
