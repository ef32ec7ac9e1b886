//! Two-view geometry: homographies, and relative pose in the library and the program.
#![cfg(feature = "cli")]

mod accuracy;
mod command;
#[path = "../common/mod.rs"]
mod common;
mod homography;
mod honesty;
mod real;
mod scene;
