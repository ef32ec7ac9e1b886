//! Homographies x₂ ≃ H·x₁ between two views of a plane: robust estimation, least squares, and the motion
//! that one stands for.
//!
//! The error of a match is its Sampson distance: to first order, how far its two points must move, together,
//! to fit H exactly (Hartley and Zisserman, Multiple View Geometry, section 4.2.6).

mod decompose;
mod estimate;
mod four_point;
pub(crate) mod sampson;

pub use decompose::{PlanarMotion, decompose};
pub(crate) use estimate::Plane;
pub use estimate::{Estimate, estimate, fit};
