//! The companion pencil of a matrix polynomial without its zero columns, and the way back from an eigenvalue
//! (Heikkilä 2017, sections 2 and 3).
//!
//! A chain starts at the first power of its column that was not removed, and ends at the degree. A column that was
//! removed at every power is eliminated first. The block of the chains' ends is never inverted.

use super::eliminate::{substitute, triangulate};
use super::layout::Layout;
use super::number::{Complex, Number};
use super::qz;

/// Each pass brings the rows, the columns and the two matrices nearer to one size.
const BALANCING_PASSES: usize = 4;

/// Eliminates the columns that have no chain. Returns the smallest pivot.
#[inline(always)]
pub fn reduce(layout: &Layout, matrix: &mut [f64]) -> f64 {
    let (lead, width) = (layout.rows - layout.chains.len(), layout.columns());
    let smallest = triangulate(matrix, width, lead);
    substitute(matrix, width, lead - layout.readouts, lead);
    smallest
}

/// The kept rows of a reduced matrix, each as its entries over the chains' ends and over the rest of the chains.
#[inline(always)]
fn kept_rows<'m>(layout: &Layout, reduced: &'m [f64]) -> impl Iterator<Item = (&'m [f64], &'m [f64])> {
    let (lead, ends) = (layout.rows - layout.chains.len(), layout.chains.len());
    reduced
        .chunks_exact(layout.columns())
        .skip(lead - layout.readouts)
        .map(move |row| row[lead..].split_at(ends))
}

/// Writes A and B by rows, such that A·u = θ·B·u where u holds the chains without their ends.
#[inline(always)]
pub fn build(layout: &Layout, reduced: &[f64], a: &mut [f64], b: &mut [f64]) {
    let (n, mut start) = (layout.size, 0);
    a.fill(0.0);
    b.fill(0.0);
    for ((ends, rest), &length) in kept_rows(layout, reduced).skip(layout.readouts).zip(layout.chains) {
        let last = start + length as usize - 1;
        for at in start..last {
            (a[at * n + at + 1], b[at * n + at]) = (1.0, 1.0);
        }
        a[last * n..][..n].iter_mut().zip(rest).for_each(|(entry, &coefficient)| *entry = -coefficient);
        let mut next = 0;
        for (&coefficient, &length) in ends.iter().zip(layout.chains) {
            next += length as usize;
            b[last * n + next - 1] = coefficient;
        }
        start = last + 1;
    }
}

/// Scales rows, columns and A to like norms (Lemonnier and Van Dooren 2006). Returns the factor on the eigenvalues.
#[inline(always)]
fn balance(a: &mut [f64], b: &mut [f64], n: usize) -> f64 {
    let usable = |factor: f64| if factor.is_normal() { factor } else { 1.0 };
    let square = |matrix: &[f64]| matrix.iter().map(|x| x * x).sum::<f64>();
    let mut gain = 1.0;
    for _ in 0..BALANCING_PASSES {
        let factor = usable((square(b) / square(a)).sqrt());
        a.iter_mut().for_each(|entry| *entry *= factor);
        gain *= factor;
        for (across, along) in [(1, n), (n, 1)] {
            for line in 0..n {
                let places = (0..n).map(|k| line * across + k * along);
                let factor =
                    usable(1.0 / places.clone().map(|at| a[at] * a[at] + b[at] * b[at]).sum::<f64>().sqrt());
                places.for_each(|at| (a[at], b[at]) = (a[at] * factor, b[at] * factor));
            }
        }
    }
    gain
}

/// Writes the eigenvalues of the pencil, and destroys it.
#[inline(always)]
pub fn eigenvalues(a: &mut [f64], b: &mut [f64], values: &mut [Complex]) {
    let gain = balance(a, b, values.len());
    qz::eigenvalues(a, b, values);
    values.iter_mut().for_each(|theta| *theta = theta.scaled(1.0 / gain));
}

/// A null vector of a square matrix of this rank, by Gaussian elimination with complete pivoting.
fn solve_homogeneous<T: Number<Real = f64>>(matrix: &mut [T], rank: usize, vector: &mut [T]) {
    let n = vector.len();
    for k in 0..rank {
        let mut best = (0.0, k, k);
        for i in k..n {
            for (j, entry) in matrix[i * n..][..n].iter().enumerate().skip(k) {
                let size = entry.real_part().abs() + entry.imaginary_part().abs();
                if size > best.0 {
                    best = (size, i, j);
                }
            }
        }
        (0..n).for_each(|i| matrix.swap(i * n + k, i * n + best.2));
        (k..n).for_each(|j| matrix.swap(k * n + j, best.1 * n + j));
        let (pivot, below) = matrix[k * n..].split_at_mut(n);
        let inverse = if best.0 > 0.0 { pivot[k].inverse() } else { T::constant(0.0) };
        pivot[k + 1..].iter_mut().for_each(|entry| *entry = *entry * inverse);
        // The diagonal keeps the exchange of columns.
        pivot[k] = T::constant(best.2 as f64);
        for row in below.chunks_exact_mut(n) {
            let factor = row[k];
            row[k + 1..].iter_mut().zip(&pivot[k + 1..]).for_each(|(x, &y)| *x = x.less_product(factor, y));
        }
    }
    for k in (0..n).rev() {
        let later = matrix[k * n..][..n].iter().zip(vector.iter()).skip(k + 1);
        // The free entries are in no rational proportion, so the root has its share in the vector.
        vector[k] = match k.checked_sub(rank) {
            Some(free) => T::constant((1.0 + free as f64).sqrt()),
            None => later.fold(T::constant(0.0), |sum, (&entry, &x)| sum.less_product(entry, x)),
        };
    }
    (0..rank).rev().for_each(|k| vector.swap(k, matrix[k * n + k].real_part() as usize));
}

/// Writes the readouts and then the heads of the chains, from a null vector of the matrix polynomial at `theta`.
pub fn read<T: Number<Real = f64>>(
    layout: &Layout,
    reduced: &[f64],
    theta: T,
    work: &mut [T],
    values: &mut [T],
) {
    let k = layout.chains.len();
    for (row, (ends, mut rest)) in work.chunks_exact_mut(k).zip(kept_rows(layout, reduced)) {
        for ((entry, &end), &length) in row.iter_mut().zip(ends).zip(layout.chains) {
            let (own, later) = rest.split_at(length as usize);
            *entry = own.iter().rfold(T::lift(end), |sum, &coefficient| sum * theta + T::lift(coefficient));
            rest = later;
        }
    }
    let (above, square) = work[..layout.kept() * k].split_at_mut(layout.readouts * k);
    let (readouts, heads) = values.split_at_mut(layout.readouts);
    solve_homogeneous(square, k - 1 - layout.nullity, heads);
    for (readout, row) in readouts.iter_mut().zip(above.chunks_exact(k)) {
        *readout =
            row.iter().zip(heads.iter()).fold(T::constant(0.0), |sum, (&a, &x)| sum.less_product(a, x));
    }
}
