//! Files in, results out. No mathematics.

pub(crate) mod calibration;
pub(crate) mod epipolar_picture;
mod fields;
pub(crate) mod file;
pub(crate) mod homographies;
pub(crate) mod matches;
pub(crate) mod matrix;
pub(crate) mod polytopes;
pub(crate) mod problem;
pub(crate) mod relative;
pub(crate) mod solution;
pub(crate) mod spectrum;
pub(crate) mod svg;
pub(crate) mod table;
pub(crate) mod tracks;
