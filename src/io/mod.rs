//! Files in, results out. No mathematics. What is public here serves the Python package.

pub mod analysis;
pub(crate) mod calibration;
pub(crate) mod cameras;
pub(crate) mod colmap;
pub mod eliminant;
pub(crate) mod epipolar_picture;
pub(crate) mod features;
mod fields;
pub(crate) mod file;
pub mod generated;
pub(crate) mod homographies;
pub(crate) mod lines;
pub(crate) mod localization;
pub(crate) mod matches;
pub(crate) mod matrix;
pub mod pep;
pub(crate) mod polytopes;
pub(crate) mod problem;
pub(crate) mod relative;
pub(crate) mod solution;
pub mod sparsity;
pub(crate) mod spectrum;
pub(crate) mod svg;
pub(crate) mod table;
pub(crate) mod tracks;
pub(crate) mod triangulation;
pub(crate) mod views;
