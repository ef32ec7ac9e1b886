//! From a polynomial system to its roots, or to a solver. Users depend on the `eliminant` crate, which has the
//! stable API.

pub mod basis;
pub mod elimination;
pub mod emit;
pub mod generate;
pub mod plan;
mod policy;
pub mod problem;
mod solve;

use eliminant_algebra::{algebra, polytope, template};
use eliminant_core::{DEFAULT_SEED, Error, ErrorKind, Result, interrupt, kernel, random, sort};
use eliminant_pep as pep;
pub use policy::{Stream, solve, solve_with_progress};
pub use solve::{Root, Solution, SolveOptions};
