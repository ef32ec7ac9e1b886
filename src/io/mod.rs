//! Files in, results out. No mathematics.

pub(crate) mod calibration;
mod fields;
pub(crate) mod file;
pub(crate) mod homographies;
pub(crate) mod matrix;
pub(crate) mod polytopes;
pub(crate) mod problem;
pub(crate) mod solution;
pub(crate) mod spectrum;
pub(crate) mod svg;
pub(crate) mod table;
pub(crate) mod tracks;
