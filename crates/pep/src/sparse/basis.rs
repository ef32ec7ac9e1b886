//! A tall orthonormal basis, and the Gram–Schmidt steps on it in which a Krylov iteration spends its time.
//!
//! These are hot kernels, bound by memory. They take a panel of rows at a time and several columns abreast. A complex column
//! is read as reals, so that each product is two real ones on the same numbers.

use std::ops::Range;

use bytemuck::{cast_slice, cast_slice_mut};
use faer::{Mat, MatRef, c64};

use super::length;
use crate::dense::Number;
use crate::kernel::lane::{InstructionSet, Lane, MAX_WIDTH, Task, dispatch};

/// The rows that stay in the cache between two products, and the columns that are read together.
const PANEL: usize = 512;
const ABREAST: usize = 4;

/// A vector whose share in the basis is below this needs no further correction.
const ORTHOGONAL: f64 = 1e-13;

/// The length of a vector of `n` entries with the zeros that fill its last lanes.
pub(super) fn padded(n: usize) -> usize {
    n.next_multiple_of(MAX_WIDTH)
}

/// The real and, in a complex product, the imaginary parts.
fn parts<T: Number>(value: T) -> [f64; 2] {
    let value: c64 = value.into();
    [value.re, value.im]
}

/// For each panel, adds the columns of `q` times each of `weights` to the matching one of `vectors`, and then adds the
/// products of the columns' adjoints and the first vector to any `shares`.
struct Pass<'a, T> {
    q: &'a Mat<T>,
    weights: MatRef<'a, T>,
    vectors: &'a mut [Vec<T>],
    shares: &'a mut [T],
}

/// Some rows of `ABREAST` columns from `first` on, as reals. Past `count` the last is repeated.
#[inline(always)]
fn abreast<'q, T: Number>(
    q: &'q Mat<T>,
    first: usize,
    count: usize,
    rows: &Range<usize>,
) -> [&'q [f64]; ABREAST] {
    let mut columns: [&[f64]; ABREAST] = [&[]; ABREAST];
    for k in 0..ABREAST {
        columns[k] = cast_slice(&q.col_as_slice((first + k).min(count - 1))[rows.clone()]);
    }
    columns
}

impl<T: Number> Task for Pass<'_, T> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lane>(self) {
        let Self { q, weights, vectors, shares } = self;
        let (count, mut turned) = (weights.nrows(), vec![T::from(0.0); PANEL]);
        for top in (0..q.nrows()).step_by(PANEL) {
            let rows = top..q.nrows().min(top + PANEL);
            let turned: &mut [f64] = cast_slice_mut(&mut turned[..rows.len()]);
            for (j, vector) in vectors.iter_mut().enumerate().filter(|_| count > 0) {
                let sum: &mut [f64] = cast_slice_mut(&mut vector[rows.clone()]);
                turned.fill(0.0);
                for first in (0..count).step_by(ABREAST) {
                    let (columns, mut factors) = (abreast(q, first, count, &rows), [[L::zero(); 2]; ABREAST]);
                    for k in 0..ABREAST.min(count - first) {
                        let [re, im] = parts(weights[(first + k, j)]);
                        factors[k] = [L::splat(re), L::splat(im)];
                    }
                    for at in (0..sum.len()).step_by(L::WIDTH) {
                        let (mut re, mut im) = (L::load(&sum[at..]), L::load(&turned[at..]));
                        for k in 0..ABREAST {
                            let entries = L::load(&columns[k][at..]);
                            (re, im) =
                                (re.plus_mul(entries, factors[k][0]), im.plus_mul(entries, factors[k][1]));
                        }
                        re.store(&mut sum[at..]);
                        if !T::IS_REAL {
                            im.store(&mut turned[at..]);
                        }
                    }
                }
                for (sum, by_i) in sum
                    .as_chunks_mut::<2>()
                    .0
                    .iter_mut()
                    .zip(turned.as_chunks::<2>().0)
                    .filter(|_| !T::IS_REAL)
                {
                    *sum = [sum[0] - by_i[1], sum[1] + by_i[0]];
                }
            }
            let own: &[f64] = cast_slice(&vectors[0][rows.clone()]);
            for (by_i, own) in
                turned.as_chunks_mut::<2>().0.iter_mut().zip(own.as_chunks::<2>().0).filter(|_| !T::IS_REAL)
            {
                *by_i = [own[1], -own[0]];
            }
            for first in (0..shares.len()).step_by(ABREAST) {
                let (columns, mut sums) = (abreast(q, first, shares.len(), &rows), [[L::zero(); 2]; ABREAST]);
                for at in (0..own.len()).step_by(L::WIDTH) {
                    let (re, im) = (L::load(&own[at..]), L::load(&turned[at..]));
                    for k in 0..ABREAST {
                        let entries = L::load(&columns[k][at..]);
                        sums[k] = [sums[k][0].plus_mul(entries, re), sums[k][1].plus_mul(entries, im)];
                    }
                }
                for (share, [re, im]) in shares[first..].iter_mut().zip(sums) {
                    let total = |lanes: [f64; MAX_WIDTH]| lanes[..L::WIDTH].iter().sum();
                    *share += T::nearest(c64::new(total(re.to_array()), total(im.to_array())));
                }
            }
        }
    }
}

/// Each column of `weights` as a combination of the first columns of `q`.
pub(super) fn combine<T: Number>(q: &Mat<T>, weights: MatRef<T>) -> Vec<Vec<T>> {
    let mut vectors = vec![vec![T::from(0.0); q.nrows()]; weights.ncols()];
    dispatch(InstructionSet::widest(), Pass { q, weights, vectors: &mut vectors, shares: &mut [] });
    vectors
}

/// Takes the span of the first `count` columns of `q` out of `vector`, twice if need be, and scales the rest to length 1.
/// Returns the coordinates in those columns, and the length of the rest, which is zero if it is lost in rounding.
pub(super) fn orthogonalise<T: Number>(q: &Mat<T>, count: usize, vector: &mut Vec<T>) -> (Vec<T>, f64) {
    let (mut total, mut step, mut lengths) = (vec![T::from(0.0); count], Mat::zeros(0, 1), Vec::new());
    for pass in 0..3 {
        let mut shares = vec![T::from(0.0); if pass < 2 { count } else { 0 }];
        let vectors = std::slice::from_mut(vector);
        dispatch(InstructionSet::widest(), Pass { q, weights: step.as_ref(), vectors, shares: &mut shares });
        lengths.push(length(vector));
        if pass > 0 && length(&shares) <= ORTHOGONAL * lengths[pass] {
            break;
        }
        total.iter_mut().zip(&shares).for_each(|(sum, &share)| *sum += share);
        step = Mat::from_fn(count, 1, |i, _| -shares[i]);
    }
    let rest = Some(lengths[lengths.len() - 1])
        .filter(|&rest| rest > 0.5 * lengths[1] && rest > f64::EPSILON * lengths[0]);
    let factor = rest.map_or(0.0, f64::recip);
    vector.iter_mut().for_each(|entry| *entry = entry.times(factor));
    (total, rest.unwrap_or(0.0))
}

/// Replaces the first columns of `q` by their combinations with the columns of `turn`.
pub(super) fn rotate<T: Number>(q: &mut Mat<T>, turn: MatRef<T>) {
    for top in (0..q.nrows()).step_by(PANEL) {
        let rows = top..q.nrows().min(top + PANEL);
        let turned = q.get(rows.clone(), ..turn.nrows()) * turn;
        q.get_mut(rows, ..turn.ncols()).copy_from(turned);
    }
}
