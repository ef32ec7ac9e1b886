//! The generator, from a problem file to a plan and to compiled Rust.

#[path = "../../examples/regenerate.rs"]
mod built_in;
mod compiled;
mod numerics;
mod published;
mod refusals;
mod saved;
mod sparse;

use eliminant::generate::{Candidate, Options, generate};
use eliminant::problem::System;

/// A problem of the catalogue.
fn problem(name: &str) -> System {
    let path = format!("{}/problems/{name}.poly", env!("CARGO_MANIFEST_DIR"));
    System::parse(&std::fs::read_to_string(path).unwrap()).unwrap()
}

/// Options that search only briefly.
fn quick() -> Options {
    Options::default().with_effort(0.05)
}

fn best(system: &System, options: &Options) -> Candidate {
    generate(system, options).unwrap_or_else(|error| panic!("{error}\n{}", system.source())).best
}
