//! The catalogue: every file of `problems/` has a snapshot of its structure, and a solver that finds the truth.
//!
//! `expected.csv` says what is published of each problem, how its solver is generated, and when it is tried: `quick`
//! ones always, `slow` ones with `--ignored`, and `large` ones with `--ignored` and `CATALOGUE=large`. With
//! `CATALOGUE=NAME,NAME` just those are tried. A `count` has no solver.

mod axis;
mod command;
mod counts;
pub mod entries;
mod solvers;
