//! Minimal solvers: every model that fits the fewest data that determine one.
//!
//! All share one convention. `name(first, second)` solves one instance and returns its real [`Solutions`].
//! `name_batch(first, second, solutions)` takes slices of instances, solves several at a time on the widest
//! vector instructions of the processor, and overwrites `solutions[i]` with those of instance i; it panics
//! if the slices differ in length. Degenerate or non-finite data give no solutions, and do not disturb the
//! other instances of a batch. Neither form allocates, except in the two solvers too large for the stack:
//! [`focals_from_homographies_published`] and [`three_view_triangulation`].

mod batch;
mod division;
mod eight_point_radial;
mod essential;
mod five_point;
mod focal;
mod focal_pose;
mod hybrid_1_3_focal;
mod hybrid_2_2;
mod nine_point_radial;
mod null_space;
mod p3p;
mod resection;
mod six_point_one_focal;
mod six_point_shared_focal;
mod solutions;
mod triangulation;

pub use division::RadialFundamental;
pub use eight_point_radial::{eight_point_radial, eight_point_radial_batch};
pub use five_point::{five_point, five_point_batch};
pub use focal::{
    Focals, focal_from_homographies, focal_from_homographies_batch, focal_from_homographies_known_first,
    focal_from_homographies_known_first_batch, focal_from_homographies_published,
    focal_from_homographies_published_batch, focals_from_homographies, focals_from_homographies_batch,
    focals_from_homographies_published, focals_from_homographies_published_batch,
};
pub use focal_pose::FocalPose;
pub use hybrid_1_3_focal::{hybrid_1_3_focal, hybrid_1_3_focal_batch};
pub use hybrid_2_2::{hybrid_2_2, hybrid_2_2_batch};
pub use nine_point_radial::{nine_point_radial, nine_point_radial_batch};
pub use p3p::{p3p, p3p_batch};
pub use resection::{Landmarks, Line};
pub use six_point_one_focal::{six_point_one_focal, six_point_one_focal_batch};
pub use six_point_shared_focal::{six_point_shared_focal, six_point_shared_focal_batch};
pub use solutions::Solutions;
pub use triangulation::{StationaryPoint, three_view_triangulation, two_view_triangulation};
