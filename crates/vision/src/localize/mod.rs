//! The pose of a camera, and its focal length if that is unknown, from matches to points of a map and matches to
//! images whose cameras are known (Josephson, Byröd, Kahl and Åström, Image Based Localization Using Hybrid
//! Features, 2008).
//!
//! [`localize`] searches with several minimal solvers, refines on both kinds of match, and then tries to refute
//! its result. A [`Flaw`] says why there is no pose.

mod a_contrario;
mod camera;
mod estimate;
mod few;
mod fit;
mod flaw;
mod map;
mod misfit;
mod outcome;
mod repeats;
mod rivals;
mod solvers;
mod verification;
mod wrong_camera;

pub use estimate::{THRESHOLD, localize};
pub use flaw::Flaw;
#[doc(hidden)]
pub use map::{MAX_POSITION, check_camera};
pub use map::{PointMatch, Query, ViewMatch};
pub use outcome::Localization;
