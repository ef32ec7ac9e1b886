//! The loops that are the same in every solver, compiled once: eliminations, the QR iteration, QZ and the like.
//!
//! They are written in the generator's `lower` module, and `examples/regenerate.rs` prints them to `generated`. The built-in
//! solvers and the evaluator call them. Each returns the number of its operations.
#![allow(missing_docs)]

pub mod dense;
#[rustfmt::skip]
#[allow(unused, clippy::all)]
mod generated;

pub use generated::*;
