//! Seeded problems whose eigenvalues are known by construction.

use eliminant::pep::{Mat, c64, polyeig};
use itertools::Itertools;
use rand::RngExt;

use super::{Matrix, Rng, assert_values, checked, diagonal, matrix, mixed, reals, seeded};

/// The coefficients of Π(λ − root), from the constant term up.
fn with_roots(roots: &[f64]) -> Vec<f64> {
    let times = |p: Vec<f64>, root: &f64| {
        (0..=p.len())
            .map(|k| k.checked_sub(1).map_or(0.0, |k| p[k]) - root * p.get(k).unwrap_or(&0.0))
            .collect()
    };
    roots.iter().fold(vec![1.0], times)
}

/// A mixed diagonal of the given rank, with Jordan chains at zero and infinity, and its finite eigenvalues.
fn planted(
    (rows, columns): (usize, usize),
    rank: usize,
    degree: usize,
    rng: &mut Rng,
) -> (Vec<Matrix>, Vec<f64>) {
    let mut distinct = (0..).map(|k| (0.5 + 0.125 * f64::from(k)) * if k % 2 == 0 { 1.0 } else { -1.0 });
    let mut roots = |i: usize| {
        let count = if i == 0 { degree } else { rng.random_range(0..=degree) };
        (0..count).map(|_| if rng.random_bool(0.2) { 0.0 } else { distinct.next().unwrap() }).collect_vec()
    };
    let roots = (0..rank).map(&mut roots).collect_vec();
    let entries = roots.iter().map(|roots| with_roots(roots)).collect_vec();
    let plain = diagonal(rows, columns, &entries.iter().map(Vec::as_slice).collect_vec());
    (mixed(&plain, rng.random_bool(0.3), rng), roots.concat())
}

#[test]
fn ranks_and_eigenvalues_come_back() {
    for seed in 0..400 {
        let rng = &mut seeded(seed);
        let (rank, degree) = (rng.random_range(1..7), rng.random_range(1..5));
        let [rows, columns] = [0; 2].map(|_| rank + if seed % 2 == 0 { 0 } else { rng.random_range(0..3) });
        let (coefficients, roots) = planted((rows, columns), rank, degree, rng);
        let spectrum = checked(&coefficients);
        assert_eq!(
            (spectrum.normal_rank, spectrum.infinite),
            (rank, rank * degree - roots.len()),
            "seed {seed}"
        );
        assert_values(&spectrum, &reals(&roots), 1e-8);
    }
}

#[test]
fn the_units_of_rows_columns_and_lambda_do_not_matter() {
    for seed in 0..200 {
        let rng = &mut seeded(seed);
        let (rank, degree) = (rng.random_range(1..6), rng.random_range(1..4));
        let n = rank + usize::from(seed % 4 == 0);
        let (coefficients, roots) = planted((n, n), rank, degree, rng);
        let mut factor = |reach: f64| 10f64.powf(rng.random_range(-reach..reach));
        let (unit, sides) = (factor(20.0), (0..2 * n).map(|_| factor(10.0)).collect_vec());
        let scaled = |(k, a): (usize, &Matrix)| {
            Mat::from_fn(n, n, |i, j| a[(i, j)] * sides[i] * sides[n + j] / unit.powi(k as i32))
        };
        let spectrum = checked(&coefficients.iter().enumerate().map(scaled).collect_vec());
        assert_eq!(spectrum.normal_rank, rank, "seed {seed}");
        assert_values(&spectrum, &roots.iter().map(|root| c64::from(root * unit)).collect_vec(), 1e-8);
    }
}

#[test]
fn widely_spread_eigenvalues_are_all_backward_stable() {
    for seed in 0..100 {
        let rng = &mut seeded(seed);
        let (n, degree) = (rng.random_range(1..9), rng.random_range(2..7));
        let mut coefficient = |_| {
            let size = 10f64.powi(rng.random_range(-25..25));
            matrix(n, n, |_, _| size * rng.random_range(-1.0..1.0))
        };
        let spectrum = checked(&(0..=degree).map(&mut coefficient).collect_vec());
        assert_eq!((spectrum.eigenvalues.len(), spectrum.infinite), (n * degree, 0), "seed {seed}");
    }
}

/// The worst change of relative size ε is Aₖ + ε‖Aₖ‖·(λ̄/|λ|)ᵏ·yxᴴ, and moves λ by ε·condition·|λ|.
#[test]
fn condition_numbers_are_attained() {
    const CHANGE: f64 = 1e-8;
    let rng = &mut seeded(3);
    let coefficients = [1.0, 30.0, 0.1].map(|size| matrix(4, 4, |_, _| size * rng.random_range(-1.0..1.0)));
    for e in checked(&coefficients).eigenvalues {
        let changed = |(k, a): (usize, &Matrix)| {
            let factor = c64::cis(-e.value.arg() * k as f64) * CHANGE * super::norm(a);
            Mat::from_fn(4, 4, |i, j| a[(i, j)] + factor * e.left_vector[i] * e.vector[j].conj())
        };
        let moved = polyeig(&coefficients.iter().enumerate().map(changed).collect_vec()).unwrap();
        let distance = moved.eigenvalues.iter().map(|m| (m.value - e.value).norm()).fold(f64::MAX, f64::min);
        assert!((distance / (CHANGE * e.condition * e.value.norm()) - 1.0).abs() < 0.01, "{e:?}");
    }
}

/// From the order 33 on, the standard eigenproblem is tried before QZ.
#[test]
fn larger_problems_are_as_accurate_whatever_their_end_coefficients() {
    for seed in 0..24 {
        let rng = &mut seeded(seed);
        let degree = 1 + seed as usize % 3;
        let n = 40 / degree;
        let mut roots = (0..n)
            .map(|i| {
                (0..degree)
                    .map(|k| 0.5 + (i * degree + k) as f64 / 16.0 - 3.97 * (k % 2) as f64)
                    .collect_vec()
            })
            .collect_vec();
        match seed / 3 % 8 {
            1 => roots[0][0] = 0.0,
            2 => drop(roots[0].pop()),
            3 => (roots[0][0], _) = (0.0, roots[1].pop()),
            4 => roots[0].fill(0.0),
            5 => roots[1] = roots[0].clone(),
            6 => (roots[0][0], roots[1][0]) = (1e-5, 1e5),
            _ => {}
        }
        let entries = roots.iter().map(|roots| with_roots(roots)).collect_vec();
        let plain = diagonal(n, n, &entries.iter().map(Vec::as_slice).collect_vec());
        let spectrum = checked(&mixed(&plain, seed % 2 == 1, rng));
        assert_eq!(spectrum.infinite, n * degree - roots.concat().len(), "seed {seed}");
        assert_values(&spectrum, &reals(&roots.concat()), 1e-8);
    }
}
