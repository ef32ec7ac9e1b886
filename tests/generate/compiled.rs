//! Emitted Rust, compiled by `rustc` without flags. `driver/check.rs` holds what the program asserts of itself.

use std::process::Command;

use num_complex::Complex64;

use super::sparse::Sparse;
use crate::common::{eliminant, write};

#[test]
#[ignore = "slow"]
fn unseen_systems_compile_and_are_right() {
    for unknowns in 2..=4 {
        let (sparse, folder) = (Sparse::new(unknowns, 100), tempfile::tempdir().unwrap());
        let (problem, solver) = (write(&folder, "new.poly", &sparse.text), write(&folder, "solver.rs", ""));
        let report = eliminant(&["generate", &problem, "-o", &solver, "--effort", "0.1", "--json"]).json();
        assert!(
            report["missed"].as_f64().unwrap() < 0.01 && report["median_error"].as_f64().unwrap() < 1e-12
        );

        let instances: Vec<_> = (500..521).map(|seed| sparse.params(seed)).collect();
        write(&folder, "instances.rs", format!("{instances:?}"));
        let main = write(&folder, "check.rs", include_str!("driver/check.rs"));
        let compiled = Command::new("rustc").arg(main).current_dir(&folder).output().unwrap();
        assert!(
            compiled.status.success() && compiled.stderr.is_empty(),
            "{}",
            String::from_utf8_lossy(&compiled.stderr)
        );

        let run = Command::new(folder.path().join("check")).output().unwrap();
        assert!(run.status.success(), "{}", String::from_utf8_lossy(&run.stderr));
        let printed = String::from_utf8(run.stdout).unwrap();
        assert_eq!(printed.lines().count(), instances.len());
        for (params, line) in instances.iter().zip(printed.lines()) {
            let roots: Vec<Vec<[f64; 2]>> = serde_json::from_str(line).unwrap();
            sparse.check(
                params,
                roots.iter().map(|x| x.iter().map(|&[re, im]| Complex64::new(re, im)).collect()).collect(),
            );
        }
    }
}
