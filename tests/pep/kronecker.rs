//! Kronecker forms in disguise, with entries that are exact, doubles or singles.

use eliminant::pep::{Mat, Options, Spectrum, c64, polyeig, polyeig_with};
use itertools::Itertools;
use rand::RngExt;

use super::{Matrix, Rng, assert_values, checked, diagonal, matrix, mixed, product, reals, seeded};
use crate::common::{eliminant, write};

struct Form {
    coefficients: Vec<Matrix>,
    rank: usize,
    finite: Vec<c64>,
    infinite: usize,
}

/// A pencil of the normal `rank`, with so many right and left singular blocks, and Jordan blocks up to the `longest`.
fn kronecker(rank: usize, [right, left]: [usize; 2], longest: usize, rng: &mut Rng) -> Form {
    let mut pencil = vec![Matrix::zeros(rank + left, rank + right); 2];
    let (mut i, mut j, mut free, mut finite, mut infinite) = (0, 0, rank, Vec::new(), 0);
    for _ in 0..rng.random_range(1..5) {
        let (size, value) = (rng.random_range(1..=longest).min(free), f64::from(rng.random_range(-5..8)));
        let is_infinite = value > 5.0;
        for k in 0..size {
            pencil[0][(i, j)] = if is_infinite { 1.0 } else { -value }.into();
            pencil[1][(i, j)] = f64::from(!is_infinite).into();
            if k > 0 {
                pencil[usize::from(is_infinite)][(i - 1, j)] = c64::ONE;
            }
            (i, j, free) = (i + 1, j + 1, free - 1);
        }
        if is_infinite { infinite += size } else { finite.extend(vec![c64::from(value); size]) }
    }
    for block in 0..right + left {
        let size = if block + 1 == right + left { free } else { rng.random_range(0..=free) };
        let (down, across) = if block < right { (0, 1) } else { (1, 0) };
        for k in 0..size {
            (pencil[1][(i + k, j + k)], pencil[0][(i + k + down, j + k + across)]) = (c64::ONE, c64::ONE);
        }
        (i, j, free) = (i + size + down, j + size + across, free - size);
    }
    Form { coefficients: pencil, rank, finite, infinite }
}

/// The product of two triangular matrices of small integers with unit diagonals.
fn unimodular(n: usize, complex: bool, rng: &mut Rng) -> Matrix {
    let [lower, upper] = [true, false].map(|lower| {
        let mut small = || f64::from(rng.random_range(-2..=2));
        Mat::from_fn(n, n, |i, j| match i == j {
            false if (i > j) == lower => c64::new(small(), if complex { small() } else { 0.0 }),
            on_diagonal => f64::from(on_diagonal).into(),
        })
    });
    product(&lower, &upper)
}

fn disguised(coefficients: &[Matrix], complex: bool, rng: &mut Rng) -> Vec<Matrix> {
    let [u, v] = [coefficients[0].nrows(), coefficients[0].ncols()].map(|n| unimodular(n, complex, rng));
    coefficients.iter().map(|a| product(&product(&u, a), &v)).collect()
}

fn each(coefficients: &[Matrix], change: impl Fn(f64) -> f64) -> Vec<Matrix> {
    let entry = |z: c64| c64::new(change(z.re), change(z.im));
    coefficients.iter().map(|a| Mat::from_fn(a.nrows(), a.ncols(), |i, j| entry(a[(i, j)]))).collect()
}

fn single(x: f64) -> f64 {
    (x as f32).into()
}

#[track_caller]
fn assert_form(spectrum: &Spectrum, form: &Form, tolerance: f64) {
    assert_eq!((spectrum.normal_rank, spectrum.infinite), (form.rank, form.infinite));
    assert_values(spectrum, &form.finite, tolerance);
    assert!(spectrum.shortfall().is_none());
}

#[test]
fn integer_pencils_of_size_10_to_20_have_exactly_their_eigenvalues() {
    for seed in 0..200 {
        let rng = &mut seeded(seed);
        let (size, blocks) = (rng.random_range(10..=20), rng.random_range(1..3));
        let form = kronecker(size - blocks, [blocks; 2], 4, rng);
        let spectrum = checked(&disguised(&form.coefficients, false, rng));
        assert_form(&spectrum, &form, 0.0);
        assert_eq!(spectrum.precision, 0.0);
    }
}

#[test]
fn so_have_rectangular_and_complex_ones_in_decimals_dyadics_and_fractions() {
    for seed in 0..96 {
        let rng = &mut seeded(seed);
        let blocks = [[1, 0], [0, 2], [2, 1]][seed as usize % 3];
        let form = kronecker(rng.random_range(3..15), blocks, 3, rng);
        let divisor = [1e3, 1e20, 2f64.powi(45), 21.0][seed as usize / 3 % 4];
        let whole = disguised(&form.coefficients, seed % 5 < 2, rng);
        assert_form(&checked(&each(&whole, |x| x / divisor)), &form, 0.0);
    }
}

/// The rank of [p 0; 0 q; λp q] falls at the roots of p and q, and at infinity its minors lack one of six degrees.
#[test]
fn a_polynomial_of_higher_degree_has_its_irrational_eigenvalues_to_the_last_bit() {
    let (p, q) = ([-2.0, 0.0, 1.0], [1.0, 1.0, 1.0]);
    let mut plain = diagonal(3, 3, &[&p, &q, &[0.0; 4]]);
    for k in 0..3 {
        (plain[k + 1][(2, 0)], plain[k][(2, 1)]) = (p[k].into(), q[k].into());
    }
    let third = c64::new(-0.5, 0.75f64.sqrt());
    let finite = vec![2f64.sqrt().into(), (-(2f64.sqrt())).into(), third, third.conj()];
    let form = Form { coefficients: plain, rank: 2, finite, infinite: 1 };
    for seed in 0..10 {
        assert_form(
            &checked(&disguised(&form.coefficients, seed % 2 == 0, &mut seeded(seed))),
            &form,
            f64::EPSILON,
        );
    }
}

#[test]
fn a_regular_integer_pencil_is_not_taken_for_singular_nor_its_infinite_eigenvalues_for_finite() {
    for seed in 0..40 {
        let rng = &mut seeded(seed);
        let (n, chain) = (rng.random_range(12..=20), rng.random_range(1..9));
        let finite = (chain..n).map(|i| (i - chain) as f64).collect_vec();
        let constant =
            matrix(n, n, |i, j| f64::from(i == j) * if i < chain { 1.0 } else { -finite[i - chain] });
        let linear = matrix(n, n, |i, j| f64::from(if i < chain { j == i + 1 && j < chain } else { i == j }));
        let form =
            Form { coefficients: vec![constant, linear], rank: n, finite: reals(&finite), infinite: chain };
        assert_form(&checked(&disguised(&form.coefficients, false, rng)), &form, 1e-3);
    }
}

/// Too large for the exact eigenvalues to be the quicker way.
#[test]
fn a_large_integer_pencil_has_as_many_eigenvalues_as_were_counted() {
    let finite = (1..=60).map(f64::from).collect_vec();
    let entries = finite.iter().map(|value| [-value, 1.0]).collect_vec();
    let plain = diagonal(70, 62, &entries.iter().map(|entry| &entry[..]).collect_vec());
    let rng = &mut seeded(0);
    let [u, v] = [70, 62].map(|n| matrix(n, n, |_, _| f64::from(rng.random_range(-3..=3))));
    let whole = plain.iter().map(|a| product(&product(&u, a), &v)).collect_vec();
    assert_form(
        &checked(&whole),
        &Form { coefficients: plain, rank: 60, finite: reals(&finite), infinite: 0 },
        1e-9,
    );
}

#[test]
fn ordinary_rounded_pencils_are_answered_in_either_precision() {
    for seed in 0..150 {
        let rng = &mut seeded(seed);
        let blocks = [[1, 1], [2, 2], [1, 0], [1, 2]][seed as usize % 4];
        let form = kronecker(rng.random_range(2..20), blocks, 1, rng);
        let doubles = mixed(&form.coefficients, seed % 3 == 0, rng);
        assert_form(&checked(&doubles), &form, 1e-9);
        let spectrum = polyeig(&each(&doubles, single)).unwrap();
        assert_form(&spectrum, &form, 1e-3);
        assert_eq!(spectrum.precision, f64::from(f32::EPSILON));
    }
}

#[test]
fn ill_conditioned_rounded_pencils_are_right_or_said_to_be_undecided() {
    let mut answered = 0;
    for seed in 0..200 {
        let rng = &mut seeded(seed);
        let form = kronecker(rng.random_range(9..20), [1, 1], 1, rng);
        let rounded = each(&disguised(&form.coefficients, false, rng), |x| x * std::f64::consts::PI);
        let spectrum = polyeig(&rounded).unwrap();
        let is_true = |z: c64| form.finite.iter().any(|value| (value - z).norm() < 1e-2);
        if spectrum.shortfall().is_none() {
            assert_values(&spectrum, &form.finite, 1e-2);
            answered += 1;
        }
        assert!(spectrum.eigenvalues.iter().all(|e| is_true(e.value)), "seed {seed}");
    }
    assert!(answered >= 80, "{answered}");
}

#[test]
fn singles_are_known_by_their_values() {
    let plain = diagonal(3, 3, &[&[-1.0, 1.0], &[-2.0, 1.0], &[1.0]]);
    let singles = each(&mixed(&plain, false, &mut seeded(1)), single);
    let form = Form { coefficients: plain, rank: 3, finite: reals(&[1.0, 2.0]), infinite: 1 };
    assert_form(&polyeig(&singles).unwrap(), &form, 1e-5);
    let as_given = polyeig_with(&singles, &Options::default().with_tolerance(1e-15)).unwrap();
    assert_eq!((as_given.eigenvalues.len(), as_given.precision), (3, 1e-15));

    // Every entry is a single here too, but none was rounded to one.
    for (entry, small) in [(1.0, 2f64.powi(-23)), (16_000_000.0, 1.0), (3e9, 256.0)] {
        let nearly = matrix(2, 2, |i, j| entry + if i + j == 2 { small } else { 0.0 });
        let spectrum = checked(&[nearly, matrix(2, 2, |i, j| -f64::from(i == j))]);
        assert!((spectrum.eigenvalues[0].value.re / small - 0.5).abs() < 1e-6, "{entry}");
    }
}

#[test]
fn the_command_says_what_it_took_the_entries_for() {
    let (folder, rng) = (tempfile::tempdir().unwrap(), &mut seeded(5));
    let run = |coefficients: &[Matrix], flags: &[&str]| {
        let text = |a: &Matrix| a.row_iter().map(|row| row.iter().map(|z| z.re).join(" ")).join("\n");
        let files = [0, 1].map(|k| write(&folder, &format!("A{k}.txt"), text(&coefficients[k])));
        eliminant(&[&["polyeig", &files[0], &files[1]], flags].concat())
    };
    let form = kronecker(16, [1, 1], 1, rng);
    let whole = disguised(&form.coefficients, false, rng);
    assert!(run(&whole, &[]).stdout.contains("taken as exact"));
    assert!(
        run(&each(&mixed(&form.coefficients, false, rng), single), &[]).stdout.contains("single precision")
    );
    let coarse = run(&whole, &["--tolerance", "1e-9", "--json"]);
    assert!(coarse.status == 1 && coarse.stderr.contains("too coarse"), "{coarse:?}");
    assert!(coarse.json()["undecided"].as_u64() > Some(0) && coarse.json()["precision"] == 1e-9);
}

#[test]
fn files_that_once_had_false_eigenvalues_have_none() {
    for (files, values, tolerance) in [
        (&["sing_A0.txt", "sing_A1.txt"][..], [2.0, 5.0], 0.0),
        (&["sing17_A0.txt", "sing17_A1.txt"], [2.0, 5.0], 0.0),
        (&["singular_f32.npy"], [1.0, 2.0], 1e-6),
    ] {
        let files = files.iter().map(|name| format!("tests/pep/data/{name}")).collect_vec();
        let run = eliminant(
            &["polyeig", "--json"].into_iter().chain(files.iter().map(String::as_str)).collect_vec(),
        );
        assert_eq!(run.status, 0, "{run:?}");
        for (found, value) in run.json()["eigenvalues"].as_array().unwrap().iter().zip_eq(values) {
            let [re, im]: [f64; 2] = serde_json::from_value(found["value"].clone()).unwrap();
            assert!((re - value).hypot(im) <= tolerance, "{files:?}: {re} {im}");
        }
    }
}
