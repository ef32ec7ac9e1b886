//! Emitted C, Python and Rust solvers against the interpreter. They need a C and a C++ compiler, and NumPy.

mod agreement;
mod names;
pub mod programs;
