//! Eigenvectors of a pencil in generalised Schur form, by back substitution in blocks.

use faer::{Mat, c64};

use super::dense::{Number, largest};
use super::qz::Ratio;
use crate::interrupt::checkpoint;

/// Rows solved between two matrix products.
const BLOCK: usize = 32;

/// A vector that grows past this is scaled down; it can grow by 1/ε in each row.
const RESCALE_ABOVE: f64 = 1e100;

/// Left and right eigenvectors, one column for each of the `ratios`, which describe the diagonal blocks from
/// `start` on. They are multiplied by the `bases`, which may be any rows of Q and Z.
pub(super) fn eigenvectors(
    mut pencil: [Mat<c64>; 2],
    mut bases: [Mat<c64>; 2],
    start: usize,
    ratios: &[Ratio],
) -> [Mat<c64>; 2] {
    let mut places = Vec::new();
    let mut next = start;
    for ratio in ratios {
        places.push(next);
        if ratio.paired {
            split_pair(&mut pencil, &mut bases, next, ratio);
        }
        next += 1 + usize::from(ratio.paired);
    }
    let ([a, b], [q, z]) = (pencil, bases);
    let right = z * substitute(&a, &b, &places);
    // A left vector is a right one of the adjoint pencil, which is upper triangular when read backwards.
    let size = next - start;
    let flipped =
        |matrix: Mat<c64>| Mat::from_fn(size, size, |i, j| matrix[(next - 1 - j, next - 1 - i)].conj());
    let places: Vec<usize> = places.iter().rev().map(|place| next - 1 - place).collect();
    let backwards = substitute(&flipped(a), &flipped(b), &places);
    [q.get(.., start..) * backwards.reverse_rows_and_cols().to_owned(), right]
}

/// Makes the 2×2 block at `i` triangular, with `ratio` as its first eigenvalue.
fn split_pair(pencil: &mut [Mat<c64>; 2], [q, z]: &mut [Mat<c64>; 2], i: usize, ratio: &Ratio) {
    let longer = |[u, v]: [[c64; 2]; 2]| {
        let length = |w: [c64; 2]| w[0].norm().hypot(w[1].norm());
        let w = if length(u) >= length(v) { u } else { v };
        if length(w) > 0.0 { w.map(|x| x / length(w)) } else { [c64::ONE, c64::ZERO] }
    };
    // Multiplies columns i and i + 1 by the unitary matrix whose first column is given.
    let turn = |mut matrix: faer::MatMut<c64>, [c, s]: [c64; 2]| {
        for row in 0..matrix.nrows() {
            let (x, y) = (matrix[(row, i)], matrix[(row, i + 1)]);
            (matrix[(row, i)], matrix[(row, i + 1)]) = (x * c + y * s, y * c.conj() - x * s.conj());
        }
    };
    let entry = |row, column| ratio.beta * pencil[0][(row, column)] - ratio.alpha * pencil[1][(row, column)];
    let null = longer([i, i + 1].map(|row| [entry(row, i + 1), -entry(row, i)]));
    pencil.iter_mut().chain([z]).for_each(|matrix| turn(matrix.as_mut(), null));
    let image = longer([0, 1].map(|k| [pencil[k][(i, i)], pencil[k][(i + 1, i)]]));
    turn(q.as_mut(), image);
    for matrix in pencil {
        turn(matrix.as_mut().transpose_mut(), image.map(|x| x.conj()));
        matrix[(i + 1, i)] = c64::ZERO;
    }
}

/// The right eigenvectors of a triangular pencil for the diagonal `places`, which rise.
fn substitute(a: &Mat<c64>, b: &Mat<c64>, places: &[usize]) -> Mat<c64> {
    let n = a.nrows();
    let mut x = Mat::<c64>::zeros(n, places.len());
    let unit_ratio = |&place: &usize| {
        let (alpha, beta) = (a[(place, place)], b[(place, place)]);
        let size = alpha.size().max(beta.size()).max(f64::MIN_POSITIVE);
        (alpha / size, beta / size)
    };
    let ratios: Vec<(c64, c64)> = places.iter().map(unit_ratio).collect();
    let (a_size, b_size) = (largest(a.as_ref()), largest(b.as_ref()));
    for top in (0..n).step_by(BLOCK).rev() {
        checkpoint();
        let (bottom, first) = ((top + BLOCK).min(n), places.partition_point(|&place| place < top));
        let [from_a, from_b] =
            [a, b].map(|matrix| matrix.get(top..bottom, bottom..) * x.get(bottom.., first..));
        for (index, &place) in places.iter().enumerate().skip(first) {
            let (alpha, beta) = ratios[index];
            let entry = |i: usize, j: usize| beta * a[(i, j)] - alpha * b[(i, j)];
            // At a repeated eigenvalue the divisor is rounding noise. Flooring it keeps the vectors apart.
            let floor = f64::EPSILON * (beta.size() * a_size + alpha.size() * b_size) + f64::MIN_POSITIVE;
            let known = |i: usize| alpha * from_b[(i, index - first)] - beta * from_a[(i, index - first)];
            let mut rest: Vec<c64> = (0..bottom - top).map(known).collect();
            let vector = x.col_as_slice_mut(index);
            for j in (top..bottom.min(place + 1)).rev() {
                let divisor = if entry(j, j).size() > floor { entry(j, j) } else { floor.into() };
                vector[j] = if j == place { c64::ONE } else { rest[j - top].fdiv(divisor) };
                if vector[j].size() > RESCALE_ABOVE {
                    vector.iter_mut().chain(&mut rest).for_each(|entry| *entry /= RESCALE_ABOVE);
                }
                let (of_a, of_b) = (beta * vector[j], alpha * vector[j]);
                let above = a.col_as_slice(j)[top..j].iter().zip(&b.col_as_slice(j)[top..j]);
                rest.iter_mut().zip(above).for_each(|(sum, (a, b))| *sum -= of_a * a - of_b * b);
            }
        }
    }
    x
}
