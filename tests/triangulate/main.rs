//! Triangulation, against costs and minimisers that share no code with the library.

mod command;
#[path = "../common/mod.rs"]
mod common;
mod conics;
mod data;
mod lines;
mod minimal;
mod oracle;
mod points;
mod stability;
