//! Files in, results out. No mathematics.

pub(crate) mod file;
