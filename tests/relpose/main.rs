//! Two-view geometry: homographies, the minimal solvers, and relative pose in the library and the program.
#![cfg(feature = "cli")]

#[path = "../common/mod.rs"]
mod common;
mod homography;
