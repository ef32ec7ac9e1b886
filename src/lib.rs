//! Small, fast, stable solvers for polynomial systems, and camera geometry built on them.
//!
//! | To | Start at | Feature |
//! |---|---|---|
//! | State a system | `problem::System` | `generator` |
//! | Find all its roots for given values | `solve` | `generator` |
//! | Make a solver for all values, and write it out | `generate::generate`, `emit` | `generator` |
//! | Solve a polynomial eigenvalue problem | `pep` | `generator` |
//! | Compute hulls and mixed volumes | `polytope` | `generator` |
//! | Call a built-in minimal solver | `vision::minimal` | `vision` |
//! | Calibrate, find poses, triangulate | `vision` | `vision`, and `certify` for proofs |
//!
//! These features are on by default. The manual is in the `docs` folder of the source.

#[cfg(feature = "generator")]
mod algebra;
#[cfg(feature = "generator")]
pub mod basis;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "generator")]
pub mod emit;
#[cfg_attr(not(feature = "generator"), allow(dead_code))]
mod error;
#[cfg(feature = "generator")]
pub mod generate;
#[cfg(feature = "cli")]
mod io;
// The interpreter and the built-in solvers each use a part of it.
#[cfg_attr(not(all(feature = "generator", feature = "vision")), allow(dead_code))]
mod kernel;
#[cfg(all(doctest, feature = "cli"))]
mod manual;
#[cfg(feature = "generator")]
pub mod pep;
#[cfg(feature = "generator")]
pub mod plan;
#[cfg(feature = "generator")]
pub mod polytope;
#[cfg(feature = "generator")]
pub mod problem;
#[cfg_attr(not(feature = "generator"), allow(dead_code))]
mod random;
#[cfg(feature = "generator")]
mod solve;
#[cfg(feature = "generator")]
mod template;
#[cfg(feature = "vision")]
pub mod vision;

pub use error::{Error, ErrorKind, Result};
pub use random::DEFAULT_SEED;
#[cfg(feature = "generator")]
pub use solve::{Root, Solution, SolveOptions, solve};
