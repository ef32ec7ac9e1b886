//! Self-calibration, through the library and the program.

mod accuracy;
mod command;
#[path = "../common/mod.rs"]
mod common;
mod critical;
mod homographies;
mod real;
mod shoot;
