//! The catalogue: every file of `problems/` has a snapshot of its structure, and a solver that finds the truth.
//!
//! `expected.csv` says what is published of each problem and when it is tried: `quick` ones always, `slow` ones with
//! `--ignored`, and `large` ones with `--ignored` and `CATALOGUE=large`. `CATALOGUE=NAME,NAME` tries just those.

mod axis;
mod command;
#[path = "../common/mod.rs"]
mod common;
mod counts;
mod entries;
mod solvers;
