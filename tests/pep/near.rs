//! The eigenvalues near a target, against closed forms and against all the eigenvalues.

use std::f64::consts::PI;

use eliminant::ErrorKind;
use eliminant::pep::{Eigenvalue, Options, SparseMatrix, c64, polyeig, polyeig_near};
use itertools::Itertools;
use rand::RngExt;

use super::{Matrix, adjoint, backward_error, seeded};
use crate::common::{eliminant, write};

type Entries = Vec<(usize, usize, f64)>;

fn near(n: usize, coefficients: &[Entries], target: c64, count: usize) -> eliminant::Result<Vec<Eigenvalue>> {
    let matrices = coefficients.iter().map(|a| SparseMatrix::from_triplets((n, n), a).unwrap()).collect_vec();
    let found = polyeig_near(&matrices, target, count, &Options::default())?;
    assert!(found.shortfall().is_none() && found.eigenvalues.iter().all(|e| e.backward_error < 1e-12));
    Ok(found.eigenvalues)
}

fn identity(n: usize, factor: f64) -> Entries {
    (0..n).map(|i| (i, i, factor)).collect()
}

/// Unit springs between the pairs of masses.
fn springs(pairs: impl Iterator<Item = (usize, usize)>) -> Entries {
    pairs.flat_map(|(i, j)| [(i, i, 1.0), (j, j, 1.0), (i, j, -1.0), (j, i, -1.0)]).collect()
}

/// Asserts that the values found are as far from the target as the nearest of `all`, and are among them.
#[track_caller]
fn assert_nearest(found: &[Eigenvalue], all: &[c64], target: c64, count: usize, tolerance: f64) {
    let distances = all.iter().map(|value| (value - target).norm()).sorted_by(f64::total_cmp).take(count);
    for (e, distance) in found.iter().zip_eq(distances) {
        let is_one = all.iter().any(|value| (value - e.value).norm() < tolerance);
        assert!(
            is_one && ((e.value - target).norm() - distance).abs() < tolerance,
            "{} for {target}",
            e.value
        );
    }
}

/// The λ with λ² + `damping`·λ + k = 0 for each stiffness k.
fn modes(stiffnesses: impl Iterator<Item = f64>, damping: f64) -> Vec<c64> {
    stiffnesses
        .flat_map(|k| {
            [1.0, -1.0].map(|sign| -damping / 2.0 + sign * c64::from(damping * damping / 4.0 - k).sqrt())
        })
        .collect()
}

#[test]
fn every_copy_of_a_repeated_eigenvalue_is_found() {
    // A torus of masses has most eigenvalues four or eight times, and moves freely.
    const SIDE: usize = 24;
    let n = SIDE * SIDE;
    let stiffness =
        springs((0..n).flat_map(|i| [(i, (i + SIDE) % n), (i, i / SIDE * SIDE + (i + 1) % SIDE)]));
    let wave = |k: usize| 2.0 - 2.0 * (2.0 * PI * k as f64 / SIDE as f64).cos();
    let all = modes((0..n).map(|k| wave(k / SIDE) + wave(k % SIDE)), 0.01);
    for (target, count) in
        [(c64::new(0.0, 0.6), 14), (c64::ZERO, 12), (c64::new(-0.005, 2.0), 30), (c64::new(-0.1, 0.0), 5)]
    {
        let found =
            near(n, &[stiffness.clone(), identity(n, 0.01), identity(n, 1.0)], target, count).unwrap();
        assert_nearest(&found, &all, target, count, 1e-10);
        for [a, b] in found.iter().array_combinations().filter(|[a, b]| (a.value - b.value).norm() < 1e-9) {
            let overlap: c64 = a.vector.iter().zip(&b.vector).map(|(a, b)| a.conj() * b).sum();
            assert!(overlap.norm() < 1e-8 && a.condition < 1e4, "{} for {target}", a.value);
        }
    }
}

#[test]
fn a_target_may_be_an_eigenvalue_in_any_units() {
    // A free chain without damping has a defective eigenvalue at zero.
    let n = 3000;
    for unit in [1.0, 1e5, 1e-4] {
        let all =
            modes((0..n).map(|k| unit * unit * 4.0 * (PI * k as f64 / (2 * n) as f64).sin().powi(2)), 0.0);
        let coefficients =
            [springs((1..n).map(|i| (i - 1, i))), Vec::new(), identity(n, 1.0 / (unit * unit))];
        for (target, tolerance) in [(c64::ZERO, 1e-7), (all[2000], 1e-12)] {
            assert_nearest(&near(n, &coefficients, target, 8).unwrap(), &all, target, 8, tolerance * unit);
        }
    }
}

#[test]
fn general_sparse_problems_agree_with_their_whole_spectra() {
    for seed in 0..12 {
        let (rng, degree) = (&mut seeded(seed), 1 + seed as usize % 3);
        let (n, imaginary) = (204 / degree, f64::from(seed % 4 == 3));
        let mut coefficient = |k: usize| {
            Matrix::from_fn(n, n, |i, j| {
                match (i == j || rng.random_bool(0.03)) && !(seed >= 6 && k == degree && i < 20) {
                    true => c64::new(rng.random_range(-1.0..1.0), imaginary * rng.random_range(-1.0..1.0)),
                    false => c64::ZERO,
                }
            })
        };
        let (dense, target) =
            ((0..=degree).map(&mut coefficient).collect_vec(), c64::new(0.3, 0.7 * (seed % 2) as f64));
        let sparse = dense.iter().map(|a| SparseMatrix::from_dense(a).unwrap()).collect_vec();
        let (found, all) = (
            polyeig_near(&sparse, target, 7, &Options::default()).unwrap().eigenvalues,
            polyeig(&dense).unwrap().eigenvalues,
        );
        assert_nearest(&found, &all.iter().map(|e| e.value).collect_vec(), target, 7, 1e-10);
        let (right, left): (Vec<_>, Vec<_>) = found
            .iter()
            .map(|e| ((e.value, e.vector.clone()), (e.value.conj(), e.left_vector.clone())))
            .unzip();
        assert!(
            backward_error(&dense, &right)
                .max(backward_error(&dense.iter().map(adjoint).collect_vec(), &left))
                < 1e-12
        );
        for e in &found {
            let same = all.iter().find(|other| (other.value - e.value).norm() < 1e-10).unwrap();
            assert!((e.condition / same.condition - 1.0).abs() < 0.1, "seed {seed}");
        }
    }
}

#[test]
fn no_more_eigenvalues_are_listed_than_there_are() {
    let n = 3000;
    let stiffness = [springs((1..n).map(|i| (i - 1, i))), identity(n, 0.5)].concat();
    let found = near(n, &[stiffness, Vec::new(), vec![(5, 5, 1.0), (900, 900, 2.0)]], c64::new(0.0, 1.0), 10)
        .unwrap();
    // Far from the ends and from each other, a mass m sees the stiffness √(2.5² − 4) = 1.5.
    assert_nearest(&found, &modes([1.5, 0.75].into_iter(), 0.0), c64::new(0.0, 1.0), 4, 1e-3);
}

#[test]
fn a_large_singular_problem_is_refused() {
    let n = 5000;
    let free = springs((1..n).map(|i| (i - 1, i)));
    for coefficients in [[free.clone(), free], [identity(n - 1, 1.0), identity(n - 1, 2.0)]] {
        let error = near(n, &coefficients, c64::ONE, 3).unwrap_err();
        assert!(error.kind() == ErrorKind::Undetermined && error.message().contains("singular"), "{error}");
    }
}

#[test]
fn the_command_keeps_large_files_sparse_and_points_there() {
    let (folder, n) = (tempfile::tempdir().unwrap(), 20_000);
    let file = |name: &str, entry: fn(usize) -> f64| {
        let lines: String = (1..=n).map(|i| format!("{i} {i} {}\n", entry(i))).collect();
        write(&folder, name, format!("%%MatrixMarket matrix coordinate real symmetric\n{n} {n} {n}\n{lines}"))
    };
    let files = ["polyeig", &file("A.mtx", |i| i as f64), &file("B.mtx", |_| 1.0)];
    let refused = eliminant(&files);
    assert!(refused.status == 2 && refused.stderr.contains("--target Z --count K"), "{refused:?}");
    let found =
        eliminant(&[&files[..], &["--target", "-77.2+0.1i", "--count", "2", "--json"]].concat()).json();
    let values = found["eigenvalues"].as_array().unwrap().iter().map(|e| e["value"][0].as_f64().unwrap());
    assert!(values.zip_eq([-77.0, -78.0]).all(|(a, b)| (a - b).abs() < 1e-12) && found["infinite"].is_null());
    for flags in [["--target", "near"], ["--count", "0"], ["--count", "5000"], ["--target", "nan"]] {
        assert_eq!(eliminant(&[&files[..], &flags].concat()).status, 2, "{flags:?}");
    }
}
