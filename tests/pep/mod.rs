//! Polynomial eigenvalue problems, in the library and from the command line.

mod files;
mod kronecker;
mod near;
mod pitfalls;
mod planted;
mod shared_data;

use eliminant::pep::{Mat, Spectrum, c64, polyeig};
use rand::{RngExt, SeedableRng};

type Rng = rand::rngs::Xoshiro256PlusPlus;
type Matrix = Mat<c64>;

/// The largest backward error that any test accepts.
const STABLE: f64 = 1e-13;

fn seeded(seed: u64) -> Rng {
    Rng::seed_from_u64(seed)
}

fn matrix(rows: usize, columns: usize, mut entry: impl FnMut(usize, usize) -> f64) -> Matrix {
    Mat::from_fn(rows, columns, |i, j| entry(i, j).into())
}

fn reals(values: &[f64]) -> Vec<c64> {
    values.iter().map(c64::from).collect()
}

/// The coefficients of a 1×1 polynomial, from the constant term up.
fn scalar(coefficients: &[f64]) -> Vec<Matrix> {
    coefficients.iter().map(|&c| matrix(1, 1, |_, _| c)).collect()
}

/// The coefficients of a matrix with these polynomials on its diagonal, and zeros elsewhere.
fn diagonal(rows: usize, columns: usize, entries: &[&[f64]]) -> Vec<Matrix> {
    let term = |i: usize, k: usize| entries.get(i).and_then(|entry| entry.get(k)).copied().unwrap_or(0.0);
    let terms = entries.iter().map(|entry| entry.len()).max().unwrap().max(2);
    (0..terms).map(|k| matrix(rows, columns, |i, j| if i == j { term(i, k) } else { 0.0 })).collect()
}

fn product(a: &Matrix, b: &Matrix) -> Matrix {
    Mat::from_fn(a.nrows(), b.ncols(), |i, j| (0..a.ncols()).map(|k| a[(i, k)] * b[(k, j)]).sum())
}

/// U·P(λ)·V for random U and V, whose strong diagonals keep them invertible.
fn mixed(coefficients: &[Matrix], complex: bool, rng: &mut Rng) -> Vec<Matrix> {
    let mut invertible = |n: usize| {
        Mat::from_fn(n, n, |i, j| {
            let im = if complex { rng.random_range(-1.0..1.0) } else { 0.0 };
            c64::new(rng.random_range(-1.0..1.0) + if i == j { 1.0 + n as f64 / 2.0 } else { 0.0 }, im)
        })
    };
    let (u, v) = (invertible(coefficients[0].nrows()), invertible(coefficients[0].ncols()));
    coefficients.iter().map(|a| product(&product(&u, a), &v)).collect()
}

fn length(vector: &[c64]) -> f64 {
    vector.iter().fold(0.0, |sum, entry| entry.norm().hypot(sum))
}

fn times(a: &Matrix, x: &[c64]) -> Vec<c64> {
    let mut sum = vec![c64::ZERO; a.nrows()];
    for (j, x) in x.iter().enumerate() {
        sum.iter_mut().zip(a.col_as_slice(j)).for_each(|(sum, entry)| *sum += entry * x);
    }
    sum
}

fn adjoint(a: &Matrix) -> Matrix {
    Mat::from_fn(a.ncols(), a.nrows(), |i, j| a[(j, i)].conj())
}

/// The 2-norm from below, by the power method; so backward errors are measured from above.
fn norm(a: &Matrix) -> f64 {
    let (transposed, mut size) = (adjoint(a), 0.0);
    let mut x: Vec<c64> = (0..a.ncols()).map(|j| c64::cis((j * j) as f64)).collect();
    let unit = |x: Vec<c64>| {
        let size = length(&x);
        x.iter().map(|entry| entry / size).collect::<Vec<_>>()
    };
    for _ in 0..20 {
        let image = times(a, &unit(x));
        size = length(&image);
        if size == 0.0 {
            break;
        }
        x = times(&transposed, &unit(image));
    }
    size
}

/// The largest ‖P(λ)x‖ / (‖x‖·Σ|λ|ᵏ‖Aₖ‖) of these pairs.
fn backward_error(coefficients: &[Matrix], pairs: &[(c64, Vec<c64>)]) -> f64 {
    let norms: Vec<f64> = coefficients.iter().map(norm).collect();
    let error = |(value, x): &(c64, Vec<c64>)| {
        let (mut residual, mut scale) = (vec![c64::ZERO; coefficients[0].nrows()], 0.0);
        // Horner's rule on the reversed polynomial keeps the powers of a large λ in range.
        let mut terms: Vec<_> = coefficients.iter().zip(&norms).collect();
        let step = if value.norm() > 1.0 { value.finv() } else { *value };
        if value.norm() <= 1.0 {
            terms.reverse();
        }
        for (a, norm) in terms {
            residual.iter_mut().zip(times(a, x)).for_each(|(sum, term)| *sum = *sum * step + term);
            scale = scale * step.norm() + norm;
        }
        assert!((length(x) - 1.0).abs() < 1e-13 && length(&residual).is_finite());
        if length(&residual) == 0.0 { 0.0 } else { length(&residual) / scale }
    };
    pairs.iter().map(error).fold(0.0, f64::max)
}

/// The spectrum, after checking the backward errors of its right and left vectors.
#[track_caller]
fn checked(coefficients: &[Matrix]) -> Spectrum {
    let spectrum = polyeig(coefficients).unwrap();
    let pairs = spectrum.eigenvalues.iter().map(|e| {
        assert!(e.backward_error <= STABLE, "{e:?}");
        ((e.value, e.vector.clone()), (e.value.conj(), e.left_vector.clone()))
    });
    let (right, left): (Vec<_>, Vec<_>) = pairs.unzip();
    let adjoints: Vec<Matrix> = coefficients.iter().map(adjoint).collect();
    let errors = [backward_error(coefficients, &right), backward_error(&adjoints, &left)];
    assert!(errors.iter().all(|&error| error <= STABLE) && spectrum.shortfall().is_none(), "{errors:?}");
    spectrum
}

/// Asserts that these are all the finite eigenvalues, to a relative `tolerance` and so zeros exactly.
#[track_caller]
fn assert_values(spectrum: &Spectrum, expected: &[c64], tolerance: f64) {
    let all: Vec<c64> = spectrum.eigenvalues.iter().map(|e| e.value).collect();
    assert_eq!(all.len(), expected.len(), "{all:?} for {expected:?}");
    let mut left = all.clone();
    for value in expected {
        let Some(at) = left.iter().position(|found| (found - value).norm() <= tolerance * value.norm())
        else {
            panic!("no {value} in {all:?}");
        };
        left.swap_remove(at);
    }
}
