//! The problem language.
#![cfg(feature = "cli")]

mod errors;
mod meaning;
