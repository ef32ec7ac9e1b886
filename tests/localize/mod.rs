//! Placing a camera in a map: the minimal solvers, the estimator and the program.

mod accuracy;
mod command;
mod evidence;
mod few_points;
mod honesty;
mod minimal;
mod scene;
mod shared_data;
