//! Placing a camera in a map: the minimal solvers, the estimator and the program.
#![cfg(feature = "cli")]

mod accuracy;
mod command;
#[path = "../common/mod.rs"]
mod common;
mod honesty;
mod minimal;
mod real;
mod scene;
