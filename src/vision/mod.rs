//! Camera geometry on top of generated solvers.

pub mod calibrate;
mod columns;
mod generated;
pub mod homography;
mod lanes;
mod least_squares;
pub mod localize;
pub(crate) mod matches;
pub mod minimal;
mod pose;
pub mod relative;
mod robust;
mod symmetric;
mod tracks;
pub mod triangulate;

pub use nalgebra;
pub use pose::Pose;
pub use robust::RobustOptions;
pub use tracks::Observation;
