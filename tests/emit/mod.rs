//! Emitted C, Python and Rust solvers against the evaluator. They need a C and a C++ compiler, and NumPy.

pub mod agreement;
mod faults;
mod machines;
mod names;
pub mod programs;
