//! Camera geometry on top of generated solvers.

pub mod calibrate;
mod columns;
pub mod homography;
mod least_squares;
pub mod localize;
#[doc(hidden)]
pub mod matches;
mod ransac;
pub mod relative;
mod statistics;
mod tracks;
pub mod triangulate;

use eliminant_core::{DEFAULT_SEED, Error, Result, interrupt, kernel, random, sort};
#[doc(inline)]
pub use eliminant_minimal as minimal;
#[doc(inline)]
pub use minimal::pose::Pose;
use minimal::{lanes, symmetric};
pub use nalgebra;
pub use ransac::RobustOptions;
pub use tracks::Observation;
