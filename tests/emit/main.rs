//! Emitted C, Python and Rust solvers against the interpreter. They need a C and a C++ compiler, and NumPy.
#![cfg(feature = "cli")]

mod agreement;
#[path = "../common/mod.rs"]
mod common;
mod names;
mod programs;
