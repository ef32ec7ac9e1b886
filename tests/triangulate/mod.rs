//! Triangulation, against costs and minimisers that share no code with the library.

mod command;
mod conics;
mod lines;
mod minimal;
mod oracle;
mod points;
mod shared_data;
mod stability;
