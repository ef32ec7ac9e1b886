//! Emitted solvers on other instructions, and on a small stack.

use std::process::Command;

use eliminant::generate::{Method, Options, generate};
use eliminant::problem::System;

use super::agreement::samples;
use super::programs::{Folder, WARNINGS, tool};

const INSTANCES: u64 = 37;

fn folder(text: &str) -> Folder {
    let system = System::parse(text).unwrap();
    let plan = generate(&system, &Options::default().with_effort(0.1).with_method(Method::Template))
        .unwrap()
        .best
        .plan;
    Folder::new(&plan, &samples(&system, INSTANCES))
}

/// For each line of a driver, its numbers in order of size.
fn numbers(folder: &Folder, mut program: Command) -> Vec<Vec<f64>> {
    let sorted = |line: &str| {
        let mut numbers: Vec<f64> = line.split_whitespace().map(|word| word.parse().unwrap()).collect();
        numbers.sort_by(f64::total_cmp);
        numbers
    };
    folder.run(program.arg("instances").arg(INSTANCES.to_string())).lines().map(sorted).collect()
}

fn assert_same(found: &[Vec<f64>], expected: &[Vec<f64>]) {
    assert!(expected.iter().step_by(2).any(|real| !real.is_empty()) && found.len() == expected.len());
    for (a, b) in found.iter().zip(expected) {
        assert!(
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| (a - b).abs() <= 1e-6 * (1.0 + b.abs())),
            "{a:?} {b:?}"
        );
    }
}

#[test]
#[ignore = "needs a C compiler for ARM, and QEMU"]
fn neon_and_plain_arithmetic_agree_with_this_processor() {
    let folder = folder(include_str!("../../problems/absolute_pose_2pt_2ln.poly"));
    folder.build_c(&["-O1"]);
    let expected = numbers(&folder, folder.program("c"));
    folder.build_c(&["-O1", "-DEMITTED_PORTABLE"]);
    assert_same(&numbers(&folder, folder.program("c")), &expected);
    if !cfg!(target_arch = "aarch64") {
        let flags = ["-std=c99", "-O1", "-static", "driver.c", "-lm", "-o", "arm"];
        folder.run(tool("CC_AARCH64", "aarch64-linux-gnu-gcc").args(WARNINGS).args(flags));
        let mut emulator = Command::new("qemu-aarch64");
        emulator.arg("./arm");
        assert_same(&numbers(&folder, emulator), &expected);
    }
}

#[test]
#[ignore = "needs a C compiler"]
fn a_large_solver_runs_on_half_a_mebibyte_of_stack() {
    let folder = folder(include_str!("../../problems/seven_point_one_focal_radial.poly"));
    let header = std::fs::read_to_string(folder.0.path().join("emitted.h")).unwrap();
    assert!(header.contains("KiB of stack") && !header.contains("malloc("));
    folder.build_c(&["-O2"]);
    folder.build_rust(&["-O"]);
    let limited = |program: &str| {
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("ulimit -s 512 && exec ./{program} \"$@\""), "sh"]);
        numbers(&folder, shell)
    };
    assert_same(&limited("c"), &limited("rust"));
}
