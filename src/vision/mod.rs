//! Camera geometry on top of generated solvers.

mod pose;
mod tracks;

pub use nalgebra;
pub use pose::Pose;
pub use tracks::Observation;
