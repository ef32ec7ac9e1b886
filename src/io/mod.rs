//! Files in, results out. No mathematics.

pub(crate) mod calibration;
pub(crate) mod cameras;
pub(crate) mod colmap;
pub(crate) mod epipolar_picture;
pub(crate) mod features;
mod fields;
pub(crate) mod file;
pub(crate) mod homographies;
pub(crate) mod lines;
pub(crate) mod localization;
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
pub(crate) mod triangulation;
pub(crate) mod views;
