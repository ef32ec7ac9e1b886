//! The time of emitted C (`cc -O2`) beside that of emitted Rust (`rustc -O`), for the real roots of one instance.
//!
//! ```text
//! cargo bench --profile dev --bench emitted [-- NAME…]
//! ```

#[path = "../tests/emit/programs.rs"]
mod programs;

use eliminant::generate::{Options, generate};
use eliminant::problem::System;

const PROBLEMS: [&str; 6] = [
    "five_point",
    "focal",
    "six_point_shared_focal",
    "eight_point_radial",
    "focal_published",
    "generalised_six_point",
];
const INSTANCES: u64 = 500;
const RUNS: usize = 7;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let names: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    println!("| Problem | Rust (µs) | C (µs) | Ratio |\n| --- | --: | --: | --: |");
    for name in if names.is_empty() { PROBLEMS.map(String::from).to_vec() } else { names } {
        let file = format!("{}/problems/{name}.poly", env!("CARGO_MANIFEST_DIR"));
        let system = System::parse(&std::fs::read_to_string(file)?)?;
        let instances = (0..INSTANCES)
            .map(|seed| Ok(system.sample(seed)?.params))
            .collect::<eliminant::Result<Vec<_>>>()?;
        let folder = programs::Folder::new(&generate(&system, &Options::default())?.best.plan, &instances);
        folder.build_c(&["-O2"]);
        folder.build_rust(&["-O"]);
        let mut best = [f64::INFINITY; 2];
        for _ in 0..RUNS {
            for (best, program) in best.iter_mut().zip(["rust", "c"]) {
                let seconds =
                    folder.run(folder.program(program).args(["instances", &INSTANCES.to_string(), "time"]));
                *best = best.min(1e6 * seconds.trim().parse::<f64>()?);
            }
        }
        println!("| {name} | {:.2} | {:.2} | {:.2} |", best[0], best[1], best[1] / best[0]);
    }
    Ok(())
}
