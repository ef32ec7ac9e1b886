//! The problem language.

mod errors;
mod meaning;
