//! Two-view geometry: homographies, and relative pose in the library and the program.

mod accuracy;
mod command;
mod evidence;
mod homography;
mod honesty;
mod scene;
mod shared_data;
