//! Self-calibration, through the library and the program.

mod accuracy;
mod command;
mod critical;
mod homographies;
mod shared_data;
mod shoot;
