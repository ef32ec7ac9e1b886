//! Placing a camera in a map: the minimal solvers, the estimator and the program.

mod accuracy;
mod command;
mod honesty;
mod minimal;
mod scene;
mod shared_data;
