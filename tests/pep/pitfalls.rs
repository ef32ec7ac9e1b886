//! Kinds of input that have broken other tools.

use std::f64::consts::TAU;

use eliminant::ErrorKind;
use eliminant::pep::{Options, c64, polyeig, polyeig_with};
use itertools::Itertools;

use super::{assert_values, checked, diagonal, length, matrix, mixed, reals, scalar, seeded};

const FULL: f64 = 4.0 * f64::EPSILON;

#[test]
fn a_cyclic_shift_has_the_roots_of_unity() {
    for n in 1..=20 {
        let pencil =
            [matrix(n, n, |i, j| f64::from(i == (j + 1) % n)), matrix(n, n, |i, j| -f64::from(i == j))];
        let roots = (0..n).map(|k| c64::cis(TAU * k as f64 / n as f64)).collect_vec();
        assert_values(&checked(&pencil), &roots, 1e-14);
    }
}

#[test]
fn zero_matrices_end_with_the_right_answer() {
    for n in 1..=4 {
        let (zero, one) = (matrix(n, n, |_, _| 0.0), matrix(n, n, |i, j| f64::from(i == j)));
        for (terms, rank, zeros, infinite) in [
            (vec![&zero, &zero], 0, 0, 0),
            (vec![&zero, &one], n, n, 0),
            (vec![&one, &zero], n, 0, n),
            (vec![&zero, &zero, &one, &zero], n, 2 * n, n),
        ] {
            let spectrum = checked(&terms.into_iter().cloned().collect_vec());
            assert_eq!((spectrum.normal_rank, spectrum.infinite), (rank, infinite));
            assert_values(&spectrum, &vec![c64::ZERO; zeros], 0.0);
        }
    }
}

#[test]
fn anti_diagonal_matrices_have_plus_and_minus_one() {
    for n in 1..=12 {
        let (flip, one) =
            (matrix(n, n, |i, j| f64::from(i + j + 1 == n)), matrix(n, n, |i, j| -f64::from(i == j)));
        let signs = reals(&(0..n).map(|k| if k % 2 == 0 { 1.0 } else { -1.0 }).collect_vec());
        assert_values(&checked(&[flip.clone(), one.clone()]), &signs, 1e-14);
        assert_values(&checked(&[one, flip]), &signs, 1e-14);
    }
}

/// det(A + λB) is a quadratic with small whole coefficients, so its roots are known.
#[test]
fn every_two_by_two_pencil_of_signs_and_zeros_is_right() {
    for e in (0..8).map(|_| [-1.0, 0.0, 1.0]).multi_cartesian_product() {
        let spectrum = checked(&[0, 4].map(|k| matrix(2, 2, |i, j| e[k + 2 * i + j])));
        let (c, a) = (e[0] * e[3] - e[1] * e[2], e[4] * e[7] - e[5] * e[6]);
        let b = e[0] * e[7] + e[4] * e[3] - e[1] * e[6] - e[5] * e[2];
        if [a, b, c] == [0.0; 3] {
            assert_eq!(spectrum.normal_rank, usize::from(e != [0.0; 8]), "{e:?}");
            // The rank falls from 1 to 0 only where all entries vanish.
            let vanishes = |x: &f64| e != [0.0; 8] && (0..4).all(|k| e[k] + x * e[4 + k] == 0.0);
            assert_values(
                &spectrum,
                &reals(&[-1.0, 0.0, 1.0].into_iter().filter(vanishes).collect_vec()),
                FULL,
            );
            continue;
        }
        let root = c64::from(b * b - 4.0 * a * c).sqrt();
        let roots = match (a, b) {
            (0.0, 0.0) => vec![],
            (0.0, _) => vec![c64::from(-c / b)],
            _ => vec![(root - b) / (2.0 * a), (-root - b) / (2.0 * a)],
        };
        assert_eq!((spectrum.normal_rank, spectrum.infinite), (2, 2 - roots.len()), "{e:?}");
        assert_values(&spectrum, &roots, if root == c64::ZERO { 1e-7 } else { 1e-14 });
    }
}

#[test]
fn a_power_of_lambda_gives_exact_zeros() {
    let quintic = [0.0, 0.0, 0.0, -4.0, 0.0, 1.0];
    assert_values(&checked(&scalar(&quintic)), &reals(&[-2.0, 2.0, 0.0, 0.0, 0.0]), FULL);
    for seed in 0..20 {
        let spectrum =
            checked(&mixed(&diagonal(2, 2, &[&quintic, &[-7.0, 1.0]]), seed % 2 == 0, &mut seeded(seed)));
        assert_values(&spectrum, &reals(&[-2.0, 2.0, 0.0, 0.0, 0.0, 7.0]), 1e-10);
        assert_eq!(spectrum.infinite, 4);
    }
}

#[test]
fn a_tiny_outer_coefficient_costs_no_accuracy() {
    for small in [1e-14, -1e-14, 1e-17, 1e-30, 1e-100, 1e-250] {
        // To first order in the small coefficient, which is exact in double precision.
        let roots = [1.0 + small, 2.0 - 8.0 * small, -1.0 / small - 3.0];
        assert_values(&checked(&scalar(&[2.0, -3.0, 1.0, small])), &reals(&roots), 2.0 * FULL);
        assert_values(
            &checked(&scalar(&[small, 1.0, -3.0, 2.0])),
            &reals(&roots.map(f64::recip)),
            2.0 * FULL,
        );
    }
}

#[test]
fn a_singular_pencil_has_only_its_true_eigenvalues() {
    for seed in 0..120 {
        let (rows, columns) = [(4, 4), (4, 4), (5, 3), (2, 6), (3, 2), (9, 9)][seed as usize % 6];
        let pencil = diagonal(rows, columns, &[&[-3.0, 1.0], &[5.0, 1.0]]);
        let spectrum = checked(&mixed(&pencil, seed % 5 == 0, &mut seeded(seed)));
        assert_eq!((spectrum.normal_rank, spectrum.infinite), (2, 0));
        assert_values(&spectrum, &reals(&[3.0, -5.0]), 1e-12);
    }
}

#[test]
fn kronecker_blocks_bring_no_eigenvalues() {
    // [λ 1], its transpose, λ − 3, and 1.
    let constant = matrix(5, 5, |i, j| match (i, j) {
        (0, 1) | (2, 2) | (4, 4) => 1.0,
        (3, 3) => -3.0,
        _ => 0.0,
    });
    let linear = matrix(5, 5, |i, j| f64::from(matches!((i, j), (0, 0) | (1, 2) | (3, 3))));
    for seed in 0..60 {
        let spectrum = checked(&mixed(&[constant.clone(), linear.clone()], seed % 3 == 0, &mut seeded(seed)));
        assert_eq!((spectrum.normal_rank, spectrum.infinite), (4, 1));
        assert_values(&spectrum, &reals(&[3.0]), 1e-12);
    }
}

#[test]
fn repeated_complex_pairs_have_independent_vectors() {
    for seed in 0..30 {
        let copies = 2 + seed as usize % 3;
        let plain = diagonal(
            copies + 1,
            copies + 1,
            &[vec![&[5.0, -2.0, 1.0][..]; copies], vec![&[-6.0, 1.0, 1.0]]].concat(),
        );
        let spectrum =
            checked(&if seed < 3 { plain } else { mixed(&plain, seed % 2 == 0, &mut seeded(seed)) });
        for value in [c64::new(1.0, 2.0), c64::new(1.0, -2.0)] {
            let same = spectrum.eigenvalues.iter().filter(|e| (e.value - value).norm() < 1e-12).collect_vec();
            assert!(same.len() == copies && same.iter().all(|e| e.condition < 1e3));
            for [a, b] in same.iter().array_combinations() {
                let overlap: c64 = a.vector.iter().zip(&b.vector).map(|(a, b)| a.conj() * b).sum();
                assert!(length(&[overlap]) < 1e-10);
            }
        }
    }
}

#[test]
fn a_defective_eigenvalue_is_ill_conditioned() {
    let jordan = [
        matrix(3, 3, |i, j| if i == j { 2.0 } else { f64::from(j == i + 1) }),
        matrix(3, 3, |i, j| -f64::from(i == j)),
    ];
    for pencil in [mixed(&jordan, false, &mut seeded(1)), jordan.to_vec()] {
        let spectrum = checked(&pencil);
        assert_values(&spectrum, &reals(&[2.0; 3]), 1e-4);
        assert!(spectrum.eigenvalues.iter().all(|e| e.condition > 1e8));
    }
}

#[test]
fn a_stated_tolerance_sees_through_rounded_entries() {
    let exact = mixed(&diagonal(5, 3, &[&[-3.0, 1.0], &[5.0, 1.0], &[1.0, 2.0]]), false, &mut seeded(2));
    let rounded = exact.iter().map(|a| matrix(5, 3, |i, j| (a[(i, j)].re * 1e6).round() / 1e6)).collect_vec();
    assert_values(&polyeig(&rounded).unwrap(), &[], 0.0);
    let spectrum = polyeig_with(&rounded, &Options::default().with_tolerance(1e-7)).unwrap();
    assert_values(&spectrum, &reals(&[3.0, -5.0, -0.5]), 1e-5);
}

#[test]
fn an_eigenvalue_out_of_range_is_reported_missing() {
    let spectrum = polyeig(&scalar(&[-1e200, 1e200, 1e-200])).unwrap();
    assert_values(&spectrum, &reals(&[1.0]), FULL);
    assert_eq!((spectrum.missing, spectrum.shortfall().unwrap().kind()), (1, ErrorKind::Undetermined));
}

#[test]
fn bad_matrices_are_named() {
    let ones = |rows, columns| matrix(rows, columns, |_, _| 1.0);
    let infinite = matrix(2, 2, |i, j| if (i, j) == (1, 0) { f64::INFINITY } else { 0.0 });
    for (coefficients, cause) in [
        (vec![ones(2, 2)], "at least two coefficients"),
        (vec![ones(2, 2), ones(2, 2), ones(2, 3)], "A2 is 2×3, but A0 is 2×2"),
        (vec![ones(2, 2), infinite], "row 2, column 1 of A1 is not finite"),
        (vec![ones(0, 0); 2], "no entries"),
        (vec![ones(1, 1); 4002], "past the limit"),
    ] {
        let error = polyeig(&coefficients).unwrap_err();
        assert!(error.message().contains(cause), "{error}");
    }
}
