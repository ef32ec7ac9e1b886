//! Minimal solvers: every model that fits the fewest data that determine one.
//!
//! All share one convention. `name(first, second)` solves one instance and returns its real [`Solutions`].
//! `name_batch(first, second, solutions)` takes slices of instances, solves several at a time on the widest
//! vector instructions of the processor where the solver allows it, and overwrites `solutions[i]` with those of instance i; it panics
//! if the slices differ in length. Degenerate or non-finite data give no solutions, and do not disturb the
//! other instances of a batch. Neither form allocates, except in the two solvers too large for the stack:
//! [`focals_from_homographies_published`] and [`three_view_triangulation`].

mod adapter;
mod answers;
mod define;
#[doc(hidden)]
pub mod flat;
mod generated;
#[doc(hidden)]
pub mod lanes;
mod measurements;
#[doc(hidden)]
pub mod pose;
mod registry;
mod solutions;
#[doc(hidden)]
pub mod symmetric;

pub use answers::{FocalPose, Focals, RadialFundamental, StationaryPoint};
pub use measurements::{Landmarks, Line};
use pose::Pose;
pub use registry::*;
pub use solutions::Solutions;
