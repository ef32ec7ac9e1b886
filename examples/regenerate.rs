//! Writes the library's built-in solvers from their problem files. With `--check` it only compares.
//!
//! ```text
//! cargo run --no-default-features --features generator --example regenerate [-- --check] [NAME…]
//! ```
//!
//! The solvers are those that `src/vision/generated/mod.rs` declares.

use std::error::Error;
use std::path::Path;

use eliminant::generate::{Basis, Options, generate};
use eliminant::problem::System;

const COMMAND: &str = "cargo run --no-default-features --features generator --example regenerate";

/// Solvers whose fixed basis passes the trials, but misses more often than a built-in solver may.
const ADAPTIVE: [&str; 1] = ["three_view_triangulation"];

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

/// Writes or checks the `wanted` solvers, or all if it is empty.
fn regenerate(wanted: &[String], check: bool) -> Result<(), Box<dyn Error>> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let folder = root.join("src/vision/generated");
    let declared = std::fs::read_to_string(folder.join("mod.rs"))?;
    let names = declared.lines().filter_map(|line| line.strip_prefix("pub mod ")?.strip_suffix(';'));
    for name in names.filter(|name| wanted.is_empty() || wanted.iter().any(|word| word == name)) {
        let (problem, target) =
            (root.join(format!("problems/{name}.poly")), folder.join(format!("{name}.rs")));
        let start = std::time::Instant::now();
        let system =
            System::parse(&std::fs::read_to_string(&problem)?).map_err(|error| error.in_file(&problem))?;
        let basis = if ADAPTIVE.contains(&name) { Basis::Adaptive } else { Basis::Auto };
        let best = generate(&system, &Options::default().with_basis(basis))
            .map_err(|error| error.in_file(&problem))?
            .best;
        let (source, seconds) =
            (eliminant::emit::built_in(&best.plan, COMMAND), start.elapsed().as_secs_f64());
        let [rows, columns] = best.plan.matrix();
        let (size, missed) = (best.plan.eigen_size(), 100.0 * best.missed);
        println!(
            "{name}: {} {rows}×{columns}, order {size}, {missed:.1}% missed, {seconds:.1} s",
            best.method
        );
        if std::fs::read_to_string(&target).is_ok_and(|committed| committed == source) {
            continue;
        }
        if check {
            return Err(format!("{} is out of date; run `{COMMAND}`", target.display()).into());
        }
        std::fs::write(target, source)?;
    }
    Ok(())
}
