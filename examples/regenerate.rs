//! Writes the library's built-in solvers from their problem files, and a snapshot of each one's plan. With `--check` it only compares.
//!
//! ```text
//! cargo run --no-default-features --features generator --example regenerate [-- --check] [NAME…]
//! ```
//!
//! The solvers are those of `crates/minimal/src/registry.rs`. That file is read as text, since its crate does not
//! compile until a new entry has its generated code.

#[path = "support/update.rs"]
mod update;

use std::collections::BTreeMap;
use std::error::Error;
use std::path::Path;

use eliminant::generate::{Options, generate};
use eliminant::problem::System;
use update::update;

const COMMAND: &str = "cargo run --no-default-features --features generator --example regenerate";

const MODULES: &str = "\
//! The built-in solvers. `examples/regenerate.rs` writes this list, and each from the file of its name in `problems/`.

// Every module has all entry points, of which the library uses some; and constants are printed in full.
#![allow(dead_code, clippy::approx_constant, clippy::excessive_precision)]

";

#[cfg(not(test))]
fn main() -> Result<(), Box<dyn Error>> {
    let (flags, wanted): (Vec<String>, Vec<String>) =
        std::env::args().skip(1).partition(|word| word == "--check");
    regenerate(&wanted, !flags.is_empty())
}

#[test]
#[ignore = "generates every built-in solver"]
fn built_in_solvers_match_a_fresh_generation() {
    regenerate(&[], true).unwrap();
}

/// The problem of each entry, by name, and its options. An entry ends in `problem NAME;`, perhaps with `, basis B` or
/// `, eigensolver E` before the semicolon.
fn registered(registry: &str) -> Result<BTreeMap<&str, Options>, Box<dyn Error>> {
    let code = registry.lines().filter(|line| !line.trim_start().starts_with("//"));
    let mut entries = BTreeMap::new();
    for ending in code.filter_map(|line| line.split_once(" problem ")?.1.strip_suffix(';')) {
        let (name, option) = ending.split_once(", ").unwrap_or((ending, "basis auto"));
        let options = match option.split_once(' ') {
            Some(("basis", basis)) => Options::default().with_basis(basis.parse()?),
            Some(("eigensolver", eigensolver)) => Options::default().with_eigensolver(eigensolver.parse()?),
            _ => return Err(format!("`{option}` in the entry of {name} is no option").into()),
        };
        entries.insert(name, options);
    }
    Ok(entries)
}

/// Writes or checks the `wanted` solvers, or all if it is empty.
fn regenerate(wanted: &[String], check: bool) -> Result<(), Box<dyn Error>> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let folder = root.join("crates/minimal/src/generated");
    let registry = std::fs::read_to_string(folder.with_file_name("registry.rs"))?;
    let problems = registered(&registry)?;
    if let Some(name) = wanted.iter().find(|name| !problems.contains_key(name.as_str())) {
        return Err(format!("no entry of the registry has the problem `{name}`").into());
    }
    for (&name, options) in &problems {
        if !wanted.is_empty() && !wanted.iter().any(|word| word == name) {
            continue;
        }
        let (problem, start) = (root.join(format!("problems/{name}.poly")), std::time::Instant::now());
        let text =
            std::fs::read_to_string(&problem).map_err(|cause| format!("{}: {cause}", problem.display()))?;
        let system = System::parse(&text).map_err(|error| error.in_file(&problem))?;
        let best = generate(&system, options).map_err(|error| error.in_file(&problem))?.best;
        let ([rows, columns], seconds) = (best.plan.matrix(), start.elapsed().as_secs_f64());
        let (size, missed) = (best.plan.eigen_size(), 100.0 * best.missed);
        println!(
            "{name}: {} {rows}×{columns}, order {size}, {missed:.1}% missed, {seconds:.1} s",
            best.method
        );
        let source = eliminant::emit::built_in(&best.plan, COMMAND);
        update(&folder.join(format!("{name}.rs")), &source, check, COMMAND)?;
        update(
            &root.join(format!("crates/minimal/plans/{name}.txt")),
            &best.plan.to_string(),
            check,
            COMMAND,
        )?;
    }
    let modules: String = problems
        .keys()
        .map(|name| {
            format!(
                "#[rustfmt::skip]
pub mod {name};
"
            )
        })
        .collect();
    update(&folder.join("mod.rs"), &format!("{MODULES}{modules}"), check, COMMAND)
}
