//! The same roots from every language, for every kind of plan.

use std::process::Command;

use eliminant::Root;
use eliminant::generate::{Basis, Eigensolver, Method, Options, Reading, generate};
use eliminant::plan::Plan;
use eliminant::problem::System;
use itertools::Itertools;
use num_complex::Complex64;

use super::programs::{Folder, WARNINGS, tool};

const SANITIZED: [&str; 2] = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"];
const CIRCLE: &str = include_str!("../../examples/data/circle.poly");

/// The number of roots in either list that the other lacks, and the number in both lists together.
fn differences(line: &str, parts: usize, expected: &[Root], unknowns: usize) -> [usize; 2] {
    let numbers = line.split_whitespace().map(|word| word.parse().unwrap()).collect_vec();
    let values = numbers.chunks(parts).map(|z| Complex64::new(z[0], *z.get(1).unwrap_or(&0.0))).collect_vec();
    let mut unmatched = values.chunks(unknowns).collect_vec();
    let total = unmatched.len() + expected.len();
    let is_missing = |root: &&Root| {
        let near = |(a, b): (&Complex64, &Complex64)| (a - b).norm() <= 1e-6 * b.norm().max(1.0);
        let at = unmatched.iter().position(|other| other.iter().zip(&root.values).all(near));
        at.map(|at| unmatched.swap_remove(at)).is_none()
    };
    [expected.iter().filter(is_missing).count() + unmatched.len(), total]
}

/// Runs the C solver under the sanitizers, the Python one and perhaps the Rust one, and returns the largest share of
/// roots on which one of them and the interpreter differ.
fn disagreement(plan: &Plan, instances: &[Vec<f64>], with_rust: bool) -> f64 {
    let folder = Folder::new(plan, instances);
    folder.build_c(&SANITIZED);
    folder.run(tool("CXX", "c++").args(["-std=c++17", "-fsyntax-only", "-xc++", "driver.c"]).args(WARNINGS));
    let mut python = tool("PYTHON", "python3");
    python.arg("driver.py").env("OPENBLAS_NUM_THREADS", "1");
    let mut programs = vec![folder.program("c"), python];
    if with_rust {
        folder.build_rust(&[]);
        programs.push(folder.program("rust"));
    }
    let both =
        |params: &Vec<f64>| [(1, plan.real_roots(params).unwrap()), (2, plan.complex_roots(params).unwrap())];
    let expected = instances.iter().flat_map(both).collect_vec();
    let share = |mut program: Command| {
        let output = folder.run(program.arg("instances").arg(instances.len().to_string()));
        let counts = (output.lines().zip_eq(&expected))
            .map(|(line, (parts, roots))| differences(line, *parts, roots, plan.unknowns().len()));
        let [different, total] = counts.fold([0, 0], |sum, counts| [sum[0] + counts[0], sum[1] + counts[1]]);
        assert!(total > 0);
        if different > 0 {
            println!("{program:?} differs on {different} of {total} roots");
        }
        different as f64 / total as f64
    };
    programs.into_iter().map(share).fold(0.0, f64::max)
}

fn samples(system: &System, count: u64) -> Vec<Vec<f64>> {
    (0..count).map(|seed| system.sample(seed).unwrap().params).collect()
}

/// Asserts full agreement on samples, on `special` values and on bad ones, and that the C has these `parts`.
fn assert_agreement(text: &str, options: Options, special: &[&[f64]], parts: &[&str]) {
    let system = System::parse(&text.replace(" & ", "\n")).unwrap();
    let plan = generate(&system, &options).unwrap().best.plan;
    let header = eliminant::emit::c(&plan, "p", "");
    assert_eq!(
        parts.iter().filter(|part| !header.contains(**part)).collect_vec(),
        [""; 0].iter().collect_vec(),
        "{text}"
    );
    let mut instances = samples(&system, 25);
    let length = instances[0].len();
    instances.extend([f64::NAN, f64::INFINITY].map(|bad| vec![bad; length]));
    instances.extend(special.iter().map(|values| values.to_vec()));
    assert_eq!(disagreement(&plan, &instances, false), 0.0, "{text}");
}

fn by(method: Method) -> Options {
    Options::default().with_method(method)
}

#[test]
#[ignore = "needs C and C++ compilers, and NumPy"]
fn templates_and_eigenvalue_problems() {
    // Concentric, so that roots share both coordinates up to sign.
    let special: &[f64] = &[2., 0., 0., 1., 0., 0., 0., 9., 0., 0., 0., -9.];
    assert_agreement(CIRCLE, by(Method::Template), &[special, &[0.0; 12]], &["p_fast", "p_evaluate"]);
    assert_agreement(CIRCLE, by(Method::Sparse), &[special], &["p_chains"]);
    // Equations with the same monomials are summed abreast.
    let conics = "unknowns x[2] & params A[3,3], B[3,3] & let p = [x; 1] & p'*A*p = 0 & p'*B*p = 0";
    assert_agreement(conics, by(Method::Template).with_basis(Basis::Qr), &[], &["p_alike"]);
}

#[test]
#[ignore = "needs C and C++ compilers, NumPy and SciPy"]
fn pencils_by_qz() {
    let qz = || by(Method::Sparse).with_eigensolver(Eigensolver::Qz);
    assert_agreement(CIRCLE, qz(), &[&[0.0; 12]], &["p_qz"]);
    assert_agreement("unknowns x & params a & a*x = 1/a", qz(), &[], &["P_SIZE 1 "]);
    assert_agreement(include_str!("../../problems/hybrid_3_4_uncalibrated.poly"), qz(), &[], &["P_SIZE 5 "]);
    assert_agreement(include_str!("../../problems/focal_published.poly"), qz(), &[], &["P_NULLITY 2 "]);
}

#[test]
#[ignore = "needs C and C++ compilers, and NumPy"]
fn bases_chosen_for_each_instance() {
    for (basis, reading, parts) in [
        (Basis::Truncated, Reading::FastEigenvalues, "rank = 0"),
        (Basis::Adaptive, Reading::Eigenvalues, "further"),
        (Basis::Svd, Reading::Eigenvectors, "JACOBI"),
    ] {
        assert_agreement(CIRCLE, by(Method::Template).with_basis(basis).with_reading(reading), &[], &[parts]);
    }
}

#[test]
#[ignore = "needs C and C++ compilers, and NumPy"]
fn symmetries_and_excluded_roots() {
    let squares = "unknowns x, y & params a, b, c & x^4 + a*x^2*y + b*x^2 = c & y^2 + a*x^2 = b & nonzero x";
    assert_agreement(squares, Options::default(), &[&[1.0, 2.0, 0.0]], &["P_TURNS 4"]);
    let cubes = "unknowns x, y & params a, b & x^3 + a*y^3 = 1 & x*y = b";
    assert_agreement(cubes, Options::default(), &[], &["0.866"]);
    let triple = "unknowns x & params a, b & (x - 1)^3 * (x^2 + a*x + b) & nonzero x - 1";
    assert_agreement(triple, Options::default(), &[], &[]);
}

#[test]
#[ignore = "needs C and C++ compilers, and NumPy"]
fn the_smallest_problems_and_multiple_roots() {
    assert_agreement("unknowns x & params a & a*x = 1/a", Options::default(), &[&[0.0]], &["P_SIZE 1 "]);
    assert_agreement("unknowns x, y & x^2 = 2 & y*x = 1 + y", Options::default(), &[], &["P_PARAMS 0"]);
    assert_agreement("unknowns y & params a & y*(y - a)*(y - 1)", Options::default(), &[&[0.0], &[1.0]], &[]);
}

#[test]
#[ignore = "needs C and C++ compilers, and NumPy"]
fn a_long_program_on_the_heap() {
    let text = "unknowns x & params A[12,12], B[99,99] & x^2 + det(B[1:12,1:12])*x/10000 = det(A)/10000";
    assert_agreement(text, Options::default(), &[], &["p_sums", "malloc"]);
}

/// The files of `problems` that `PROBLEMS` lists, or `all` that have a solver. Most take under half a minute.
#[test]
#[ignore = "needs C and C++ compilers, and NumPy"]
fn problem_files() {
    /// A root at the edge of what a plan can find comes and goes with the rounding.
    const MOST_DIFFERENT: f64 = 0.01;
    let wanted = std::env::var("PROBLEMS").unwrap_or("five_point,focal".into());
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/problems")).unwrap();
    let mut shares = Vec::new();
    for file in files.map(|entry| entry.unwrap().path()).sorted() {
        let name = file.file_stem().unwrap().to_str().unwrap().to_owned();
        let is_only_counted = |line: &str| line.starts_with(&format!("{name},")) && line.contains(",count,");
        let has_solver = !include_str!("../catalogue/expected.csv").lines().any(is_only_counted);
        if file.extension().is_some_and(|e| e == "poly")
            && wanted.split(',').any(|word| word == name || word == "all" && has_solver)
        {
            let system = System::parse(&std::fs::read_to_string(&file).unwrap()).unwrap();
            let plan = generate(&system, &Options::default()).unwrap().best.plan;
            let share = disagreement(&plan, &samples(&system, 20), true);
            println!("{name}: {:.2}% of the roots differ", 100.0 * share);
            shares.push((name, share));
        }
    }
    assert!(!shares.is_empty() && shares.iter().all(|(_, share)| *share <= MOST_DIFFERENT), "{shares:?}");
}
