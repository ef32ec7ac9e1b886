//! The integration tests, as one program: it is compiled and linked once, and keeps every core busy.
//! `cargo test --test suite NAME::` runs those of one folder.

mod algebra;
mod calibrate;
mod catalogue;
mod common;
mod eigenproblem;
mod eliminate;
mod emit;
mod files;
mod generate;
mod localize;
mod minimal;
mod pep;
mod polytope;
mod problem;
mod released;
mod relpose;
mod solve;
mod sort;
mod template;
mod triangulate;
