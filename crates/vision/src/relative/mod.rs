//! The relative pose of two views from matches of which many may be false, with the focal length or the
//! lens distortion where those are unknown.
//!
//! [`estimate`] searches with a minimal solver, refines on the Sampson distance, and then tries to refute
//! its result. What survives is in the [`Estimate`]; a [`Degeneracy`] says why the rest is missing.

mod a_contrario;
mod degeneracy;
mod epipolar;
mod estimate;
mod fit;
mod focal;
mod frame;
mod model;
mod motion;
mod outcome;
mod plane;
mod radial;
mod refutation;
mod rivals;
mod rotation;
mod verification;
mod warnings;
mod wrong_camera;

pub use degeneracy::Degeneracy;
pub use estimate::estimate;
pub use model::{Image, Model, Pinhole};
pub use outcome::Estimate;
#[doc(hidden)]
pub use warnings::warnings;
