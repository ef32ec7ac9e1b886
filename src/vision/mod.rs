//! Camera geometry on top of generated solvers.

mod pose;

pub use nalgebra;
pub use pose::Pose;
