//! Minimal solvers: every model that fits the fewest data that determine one.
//!
//! All share one convention. `name(first, second)` solves one instance and returns its real [`Solutions`].
//! `name_batch(first, second, solutions)` takes slices of instances, solves several at a time on the widest
//! vector instructions of the processor where the solver allows it, and overwrites `solutions[i]` with those of instance i; it panics
//! if the slices differ in length. Degenerate or non-finite data give no solutions, and do not disturb the
//! other instances of a batch. Neither form allocates, except in the two solvers too large for the stack:
//! [`focals_from_homographies_published`] and [`three_view_triangulation`].

mod define;
mod division;
mod eight_point_radial;
mod essential;
mod five_point;
#[doc(hidden)]
pub mod flat;
mod focal;
mod focal_pose;
mod generated;
mod hybrid_1_3_focal;
mod hybrid_2_2;
#[doc(hidden)]
pub mod lanes;
mod nine_point_radial;
mod null_space;
mod p3p;
#[doc(hidden)]
pub mod pose;
mod registry;
mod resection;
mod six_point_one_focal;
mod six_point_shared_focal;
mod solutions;
#[doc(hidden)]
pub mod symmetric;
mod triangulation;
mod two_view;

pub use division::RadialFundamental;
use eliminant_core::kernel;
pub use focal::Focals;
pub use focal_pose::FocalPose;
use pose::Pose;
pub use registry::*;
pub use resection::{Landmarks, Line};
pub use solutions::Solutions;
pub use triangulation::StationaryPoint;
