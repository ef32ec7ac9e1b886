//! Null vectors, one in each lane: of a matrix polynomial at an eigenvalue, and of a shifted Hessenberg matrix.

use eliminant_ir::{Array, Int, Real, Table, Variable, by_fours, each, each_down, entrywise, guarded};

use super::gauss::Matrix;
use super::number::{Complex, Numbers};
use super::tolerance::TINY;

/// Evaluates the kept rows at the eigenvalue `at[0]`, with the chains in reverse order. If the rows have lanes, `at[1]`
/// names the lane of each eigenvalue's instance. The leading coefficients are those of the identity below the
/// `readouts`; in a pencil they open each row.
pub(super) fn evaluate_rows(
    is_pencil: bool,
    rows: Matrix,
    chains: Table,
    [k, readouts]: [Int; 2],
    at: Numbers,
    values: Numbers,
) {
    let (theta, start) = (at.get(0), Variable::new("start", if is_pencil { k } else { 0.into() }));
    let owners = rows.entries.has_lanes().then(|| at.re.get(1));
    let entry = |i: Int, j: Int| {
        Complex::from(owners.map_or_else(|| rows.get(i, j), |owners| rows.get(i, j).permute(owners)))
    };
    each(0, k, |chain| {
        let (first, end) = (start.get(), start.get() + chains.get(chain));
        let place = |i: Int| i * k + (k - 1 - chain);
        entrywise(0, readouts + k, |i| {
            let lead = if is_pencil {
                entry(i, chain)
            } else {
                Real::from(i).equals(readouts + chain).select(1.0, 0.0).into()
            };
            values.set(place(i), entry(i, end - 1).plus(lead, theta));
        });
        each_down(first, end - 1, |j| {
            entrywise(0, readouts + k, |i| {
                values.set(place(i), entry(i, j).plus(values.get(place(i)), theta))
            })
        });
        start.set(end);
    });
}

/// Brings the column with the largest entry, among the rows and columns from `first` on, to that place.
fn pivot_columns(matrix: Numbers, k: Int, first: Int, labels: Array) {
    let largest = Variable::new("largest", Real::zero());
    each(first, k, |j| {
        let square = eliminant_ir::sum(first, k, |sum, i| sum + matrix.get(i * k + j).square());
        let is_larger = largest.get().lt(square);
        largest.update(|largest| square.larger(largest));
        guarded(is_larger, || {
            entrywise(0, k, |i| matrix.swap(is_larger, i * k + first, i * k + j));
            Numbers { re: labels, im: None }.swap(is_larger, first, j);
        });
    });
}

/// A null vector of a k×k matrix of this rank, by Gaussian elimination. Each pivot is the largest of `window` rows.
/// Without `labels` the last entry is 1. With them, which is room for k numbers, the columns are pivoted too.
pub(super) fn null_vector(
    matrix: Numbers,
    k: Int,
    rank: Int,
    window: Int,
    labels: Option<Array>,
    vector: Numbers,
) {
    labels.into_iter().for_each(|labels| each(0, k, |j| labels.set(j, j)));
    each(0, rank, |column| {
        labels.into_iter().for_each(|labels| pivot_columns(matrix, k, column, labels));
        let pivot = matrix.from(column * k);
        each(column + 1, k.min(column + window), |row| {
            let is_larger = pivot.get(column).size().lt(matrix.get(row * k + column).size());
            guarded(is_larger, || {
                entrywise(column, k, |j| matrix.swap(is_larger, column * k + j, row * k + j))
            });
        });
        // Only the careful path has to go on after a pivot of zero.
        let inverse =
            if matrix.is_complex() { pivot.get(column).safe_inverse() } else { pivot.get(column).inverse() };
        entrywise(column + 1, k, |j| pivot.set(j, pivot.get(j) * inverse));
        by_fours(column + 1, k, |rows| {
            let rows: Vec<_> =
                rows.iter().map(|&i| (matrix.from(i * k), matrix.get(i * k + column))).collect();
            entrywise(column + 1, k, |j| {
                let above = pivot.get(j);
                rows.iter().for_each(|&(row, factor)| row.set(j, row.get(j).minus(factor, above)));
            });
        });
    });
    // The free entries are in no rational proportion, so the root has its share in the vector.
    each(rank, k, |j| vector.set(j, Real::from(j - rank + 1).sqrt()));
    each_down(0, rank, |i| vector.set(i, negative_dot(matrix.from(i * k), vector, i + 1, k)));
    if let Some(labels) = labels {
        entrywise(0, k, |j| matrix.set(j, vector.get(j)));
        each(0, k, |j| {
            let term = |sum: Complex, i: Int| {
                sum + Complex::select(labels.get(i).equals(j), matrix.get(i), 0.0.into())
            };
            vector.set(j, Complex::sum(matrix.is_complex(), 0.into(), k, term));
        });
    }
}

pub(super) fn negative_dot(a: Numbers, b: Numbers, first: Int, end: Int) -> Complex {
    Complex::sum(a.is_complex() || b.is_complex(), first, end, |sum, j| sum.minus(a.get(j), b.get(j)))
}

/// One step of inverse iteration on the Hessenberg matrix that opens `basis`, at the eigenvalue `at[0]`. `values` gets
/// the `slots` rows after that matrix, times the vector. `work` has room for n·(n + 1) numbers.
pub(super) fn inverse_iteration(
    basis: Matrix,
    n: Int,
    slots: Int,
    at: Numbers,
    work: Numbers,
    values: Numbers,
) {
    let (theta, vector) = (at.get(0), work.from(n * n));
    let load = |i: Int| {
        entrywise((i - 1).max(0), n, |j| work.set(i * n + j, basis.get(i, j)));
        work.set(i * n + i, work.get(i * n + i) - theta);
    };
    load(0.into());
    each(0, n - 1, |i| {
        let (upper, lower) = (work.from(i * n), work.from(i * n + n));
        load(i + 1);
        let is_larger = upper.get(i).size().lt(lower.get(i).size());
        guarded(is_larger, || entrywise(i, n, |j| work.swap(is_larger, i * n + j, i * n + n + j)));
        let factor = lower.get(i) * upper.get(i).safe_inverse();
        entrywise(i + 1, n, |j| lower.set(j, lower.get(j).minus(factor, upper.get(j))));
    });
    let largest = Variable::new("largest", Real::from(TINY));
    each_down(0, n, |i| {
        let row = work.from(i * n);
        let entry = (Complex::from(1.0) + negative_dot(row, vector, i + 1, n)) * row.get(i).safe_inverse();
        vector.set(i, entry);
        largest.update(|largest| largest.larger(entry.size()));
    });
    let scale = -1.0 / largest.get();
    each(0, slots, |slot| {
        values.set(slot, negative_dot(basis.row(n + slot).into(), vector, 0.into(), n) * scale)
    });
}
