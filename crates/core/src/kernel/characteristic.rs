//! The action matrix, its Hessenberg form by stabilised elementary transformations (Martin and Wilkinson
//! 1968), and its characteristic polynomial by La Budde's recurrence.

use super::eliminate::{DENSE, block_start, find_pivot, kept_row, subtract_blocks, swap_rows};
use super::lane::{Lane, Mask};
use super::layout::{Layout, take};

/// Writes the transposed matrix of multiplication by θ. The columns of the first chain but its last are in
/// Hessenberg form already.
#[inline(always)]
pub fn action<L: Lane>(layout: &Layout, reduced: &[L], matrix: &mut [L]) {
    let (n, mut end) = (layout.size, 0);
    matrix.fill(L::zero());
    for (chain, &length) in layout.chains.iter().enumerate() {
        for column in end..end + length as usize - 1 {
            matrix[(column + 1) * n + column] = L::one();
        }
        end += length as usize;
        for (row, &entry) in kept_row(layout, reduced, layout.readouts + chain).iter().enumerate() {
            matrix[row * n + end - 1] = -entry;
        }
    }
}

/// Exchanges row and column `first` with `other`, which may differ between instances. Both rows hold zeros before
/// the column that precedes `first`.
#[inline(always)]
fn exchange<L: Lane>(matrix: &mut [L], n: usize, first: usize, other: L) {
    let others = other.to_array();
    if L::WIDTH == 1 {
        swap_rows(&mut matrix[..n * n], n, first, other, first - 1);
        for row in matrix.chunks_exact_mut(n) {
            row.swap(first, others[0] as usize);
        }
        return;
    }
    let mut pending = !other.eq(L::splat(first as f64));
    while pending.any() {
        let place = others[pending.bits().trailing_zeros() as usize];
        let (mask, second) = (other.eq(L::splat(place)), place as i32 as usize);
        pending = pending & !mask;
        let (above, below) = matrix.split_at_mut(second * n);
        for (a, b) in above[first * n..][first - 1..n].iter_mut().zip(&mut below[first - 1..n]) {
            (*a, *b) = (L::select(mask, *b, *a), L::select(mask, *a, *b));
        }
        for row in matrix.chunks_exact_mut(n) {
            let (a, b) = (row[first], row[second]);
            (row[first], row[second]) = (L::select(mask, b, a), L::select(mask, a, b));
        }
    }
}

/// Reduces the n×n matrix to upper Hessenberg form by similarities, starting at column `first`. Any further
/// rows are linear forms, which follow the change of basis.
#[inline(always)]
pub fn hessenberg<L: Lane>(matrix: &mut [L], n: usize, first: usize, factors: &mut [L]) {
    for next in first + 1..n.saturating_sub(1) {
        let column = next - 1;
        let (best, size) = find_pivot(&matrix[..n * n], n, next, column);
        exchange(matrix, n, next, best);
        let (pivot, below) = matrix[next * n..n * n].split_at_mut(n);
        let inverse = L::select(size.eq(L::zero()), L::zero(), L::one() / pivot[column]);
        if L::WIDTH == 1 && n > DENSE {
            // Before `column` these rows hold zeros, so blocks may start there.
            let (start, after) = (block_start(next, n), block_start(next + 1, n));
            factors[after..next + 1].fill(L::zero());
            for (row, factor) in below.chunks_exact_mut(n).zip(&mut factors[next + 1..]) {
                *factor = row[column] * inverse;
                if !factor.eq(L::zero()).any() {
                    subtract_blocks(&mut row[start..], *factor, &pivot[start..]);
                }
                row[column] = L::zero();
            }
            for row in matrix.chunks_exact_mut(n) {
                row[next] = row[next] + dot(&row[after..], &factors[after..n]);
            }
            continue;
        }
        let factors = &mut factors[next + 1..n];
        for (row, factor) in below.chunks_exact_mut(n).zip(factors.iter_mut()) {
            *factor = std::mem::replace(&mut row[column], L::zero()) * inverse;
            for (entry, &above) in row[next..].iter_mut().zip(&pivot[next..]) {
                *entry = entry.minus_mul(*factor, above);
            }
        }
        for row in matrix.chunks_exact_mut(n) {
            row[next] = row[next] + dot(&row[next + 1..], factors);
        }
    }
}

/// In four running sums, so that no addition waits for the one before.
#[inline(always)]
fn dot<L: Lane>(a: &[L], b: &[L]) -> L {
    let mut sums = [L::zero(); 4];
    for (a, b) in a.chunks_exact(4).zip(b.chunks_exact(4)) {
        for k in 0..4 {
            sums[k] = a[k].mul_plus(b[k], sums[k]);
        }
    }
    for k in a.len() / 4 * 4..a.len() {
        sums[0] = a[k].mul_plus(b[k], sums[0]);
    }
    (sums[0] + sums[2]) + (sums[1] + sums[3])
}

/// Writes the coefficients of det(θ·I − action), the constant one first and the leading 1 last.
#[inline(always)]
pub fn polynomial<L: Lane>(layout: &Layout, reduced: &[L], mut work: &mut [L], result: &mut [L]) {
    let n = layout.size;
    result[n] = L::one();
    if layout.chains.len() == 1 {
        return result[..n].copy_from_slice(kept_row(layout, reduced, layout.readouts));
    }
    let h = take(&mut work, n * n);
    action(layout, reduced, h);
    hessenberg(h, n, layout.chains[0] as usize - 1, take(&mut work, n));
    // The polynomial of the leading k×k block starts at k·(k + 1)/2.
    work[0] = L::one();
    for k in 0..n {
        let (known, new) = work.split_at_mut((k + 1) * (k + 2) / 2);
        new[0] = L::zero();
        new[1..k + 2].copy_from_slice(&known[k * (k + 1) / 2..]);
        let mut subdiagonal = L::one();
        for i in (0..k + 1).rev() {
            let factor = h[i * n + k] * subdiagonal;
            for (entry, &old) in new.iter_mut().zip(&known[i * (i + 1) / 2..][..i + 1]) {
                *entry = entry.minus_mul(factor, old);
            }
            if i > 0 {
                subdiagonal = subdiagonal * h[i * n + i - 1];
            }
        }
    }
    result[..n].copy_from_slice(&work[n * (n + 1) / 2..][..n]);
}
