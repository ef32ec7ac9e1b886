//! Files in, results out. No mathematics.

mod fields;
pub(crate) mod file;
pub(crate) mod problem;
pub(crate) mod svg;
pub(crate) mod table;
pub(crate) mod tracks;
