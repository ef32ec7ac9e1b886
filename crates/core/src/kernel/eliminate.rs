//! Filling a solver's matrix, and Gaussian elimination with partial pivoting on it.

use super::lane::{Lane, Mask};
use super::layout::{Layout, span};
use super::number::Number;

/// Stands in for a divisor that is exactly zero; small enough to change nothing else, and large enough that
/// products with its reciprocal stay finite.
pub const TINY: f64 = 1e-100;
/// On rows this short, a test for needless work costs more than the work.
const SHORT: usize = 8;
/// Matrices of up to this many rows have too few zeros to be worth skipping.
pub const DENSE: usize = 12;
/// The entries of a row that are updated together.
pub const BLOCK: usize = 4;

/// Divides by the largest size, or by `least` if that is larger. Returns the factor.
#[inline(always)]
fn scale<L: Lane>(numbers: &mut [L], least: f64) -> L {
    let mut largest = L::splat(least);
    for number in numbers.iter() {
        largest = number.abs().larger(largest);
    }
    let factor = L::one() / largest;
    for number in numbers {
        *number = *number * factor;
    }
    factor
}

/// Scales each polynomial so that its largest coefficient is 1: pivoting then ignores how it was written.
#[inline(always)]
pub fn normalise<L: Lane>(layout: &Layout, coefficients: &mut [L]) {
    for polynomial in 0..layout.polynomials.len() - 1 {
        scale(&mut coefficients[span(layout.polynomials, polynomial)], f64::MIN_POSITIVE);
    }
}

/// Replaces the equations by their reduced row echelon form (Martyushev, Vrablikova and Pajdla 2022), which
/// follows them in `coefficients`. Returns the smallest pivot.
#[inline(always)]
fn combine<L: Lane>(layout: &Layout, coefficients: &mut [L]) -> L {
    let [rows, width] = layout.combined;
    let (own, matrix) = coefficients.split_at_mut(layout.terms.len());
    matrix.fill(L::zero());
    for entry in layout.sources {
        matrix[entry.at as usize] = own[entry.coefficient as usize];
    }
    let smallest = triangulate(matrix, width, rows);
    substitute(matrix, width, 0, rows);
    for (index, row) in matrix.chunks_exact_mut(width).enumerate() {
        row[index] = scale(&mut row[rows..], 1.0);
    }
    smallest
}

/// Adds the coefficients into a matrix of zeros. Returns the smallest pivot of any elimination before that.
#[inline(always)]
pub fn fill<L: Lane>(layout: &Layout, coefficients: &mut [L], matrix: &mut [L]) -> L {
    let smallest = if layout.sources.is_empty() { L::one() } else { combine(layout, coefficients) };
    for entry in layout.entries {
        let (coefficient, cell) = (coefficients[entry.coefficient as usize], &mut matrix[entry.at as usize]);
        *cell =
            if layout.weighted { L::splat(entry.weight).mul_plus(coefficient, *cell) } else { coefficient };
    }
    smallest
}

/// The row from `first` on with the largest entry in `column`, and that entry's size.
#[inline(always)]
pub fn find_pivot<T: Number>(matrix: &[T], width: usize, first: usize, column: usize) -> (T::Real, T::Real) {
    let (mut best, mut largest) = (T::Real::splat(first as f64), matrix[first * width + column].modulus());
    for row in first + 1..matrix.len() / width {
        let size = matrix[row * width + column].modulus();
        best = T::Real::select(largest.lt(size), T::Real::splat(row as f64), best);
        largest = size.larger(largest);
    }
    (best, largest)
}

/// Exchanges row `first` with row `other`, which may differ between instances, from `column` on.
#[inline(always)]
pub fn swap_rows<T: Number>(matrix: &mut [T], width: usize, first: usize, other: T::Real, column: usize) {
    if T::Real::WIDTH == 1 && width <= SHORT {
        let other = other.to_array()[0] as usize;
        return (column..width).for_each(|at| matrix.swap(first * width + at, other * width + at));
    }
    let (top, below) = matrix[first * width..].split_at_mut(width);
    if T::Real::WIDTH == 1 {
        if let Some(row) = (other.to_array()[0] as usize).checked_sub(first + 1) {
            top[column..].swap_with_slice(&mut below[row * width + column..(row + 1) * width]);
        }
        return;
    }
    for (offset, row) in below.chunks_exact_mut(width).enumerate() {
        let mask = other.eq(T::Real::splat((first + 1 + offset) as f64));
        if width - column <= SHORT || mask.any() {
            for (a, b) in top[column..].iter_mut().zip(&mut row[column..]) {
                (*a, *b) = (T::pick(mask, *b, *a), T::pick(mask, *a, *b));
            }
        }
    }
}

/// `row -= factor * pivot`, skipped where the matrix is sparse enough for the factor to be zero.
#[inline(always)]
pub fn subtract<T: Number>(row: &mut [T], factor: T, pivot: &[T]) {
    if row.len() < SHORT || (!factor.modulus().eq(T::Real::zero())).any() {
        for (entry, &above) in row.iter_mut().zip(pivot) {
            *entry = entry.less_product(factor, above);
        }
    }
}

/// Where whole blocks must start to cover `first..end`, or zero. They are faster than the exact range.
#[inline(always)]
pub fn block_start(first: usize, end: usize) -> usize {
    end.saturating_sub((end - first).next_multiple_of(BLOCK))
}

/// Keeps the compiler from vectorising across blocks, with shuffles and tests of overlap that cost more than the work.
#[inline(always)]
pub fn end_block() {
    std::hint::black_box(());
}

/// `row -= factor * pivot` for one instance, in blocks.
#[inline(always)]
pub fn subtract_blocks<T: Number>(row: &mut [T], factor: T, pivot: &[T]) {
    let ((odd, blocks), (odd_above, blocks_above)) =
        (row.as_rchunks_mut::<BLOCK>(), pivot.as_rchunks::<BLOCK>());
    for (block, above) in blocks.iter_mut().zip(blocks_above) {
        end_block();
        let (old, above) = (*block, *above);
        for k in 0..BLOCK {
            block[k] = old[k].less_product(factor, above[k]);
        }
    }
    for (entry, &above) in odd.iter_mut().zip(odd_above) {
        *entry = entry.less_product(factor, above);
    }
}

#[inline(always)]
fn reciprocal<T: Number>(pivot: T, size: T::Real) -> T {
    T::pick(size.lt(T::Real::splat(TINY)), T::constant(TINY), pivot).inverse()
}

/// One step of `triangulate` on the rows from `column` on. Lanes pivot on different rows, so exchanging and
/// eliminating at once stores each entry once in place of three times.
#[inline(always)]
fn exchange_and_eliminate<T: Number>(
    rows: &mut [T],
    width: usize,
    column: usize,
    best: T::Real,
    size: T::Real,
) {
    let (top, below) = rows.split_at_mut(width);
    let (offset, old) = (best - T::Real::splat((column + 1) as f64), top[column]);
    for (index, row) in below.chunks_exact_mut(width).enumerate() {
        let chosen = offset.eq(T::Real::splat(index as f64));
        (top[column], row[column]) =
            (T::pick(chosen, row[column], top[column]), T::pick(chosen, old, row[column]));
    }
    let (inverse, mut at) = (reciprocal(top[column], size), column + 1);
    while at + 4 <= width {
        update::<T, 4>(top, below, [column, at], offset, inverse);
        at += 4;
    }
    for at in at..width {
        update::<T, 1>(top, below, [column, at], offset, inverse);
    }
}

/// That step on the `N` columns from `at` on, where the pivot's row is `offset` in `below`.
#[inline(always)]
fn update<T: Number, const N: usize>(
    top: &mut [T],
    below: &mut [T],
    [column, at]: [usize; 2],
    offset: T::Real,
    inverse: T,
) {
    let mut old = [inverse; N];
    old.copy_from_slice(&top[at..at + N]);
    let mut pivot = old;
    for (index, row) in below.chunks_exact(top.len()).enumerate() {
        let chosen = offset.eq(T::Real::splat(index as f64));
        for k in 0..N {
            pivot[k] = T::pick(chosen, row[at + k], pivot[k]);
        }
    }
    for k in 0..N {
        pivot[k] = pivot[k] * inverse;
        top[at + k] = pivot[k];
    }
    for (index, row) in below.chunks_exact_mut(top.len()).enumerate() {
        let (chosen, factor) = (offset.eq(T::Real::splat(index as f64)), row[column]);
        for k in 0..N {
            row[at + k] = T::pick(chosen, old[k], row[at + k]).less_product(factor, pivot[k]);
        }
    }
}

/// Makes the first `columns` columns unit upper triangular. The pivots stand in place of the ones, and anything
/// in place of the zeros. Returns the smallest pivot.
#[inline(always)]
pub fn triangulate<T: Number>(matrix: &mut [T], width: usize, columns: usize) -> T::Real {
    let (mut smallest, small) = (T::Real::one(), matrix.len() <= DENSE * width);
    for column in 0..columns {
        let (best, size) = find_pivot(matrix, width, column, column);
        smallest = smallest.smaller(size);
        if T::Real::WIDTH > 1 && small {
            exchange_and_eliminate(&mut matrix[column * width..], width, column, best, size);
            continue;
        }
        swap_rows(matrix, width, column, best, column);
        let (pivot, below) = matrix[column * width..].split_at_mut(width);
        let inverse = reciprocal(pivot[column], size);
        for entry in &mut pivot[column + 1..] {
            *entry = *entry * inverse;
        }
        let start = block_start(column + 1, width);
        for row in below.chunks_exact_mut(width) {
            let factor = row[column];
            if T::Real::WIDTH > 1 || small {
                subtract(&mut row[column + 1..], factor, &pivot[column + 1..]);
            } else if !factor.modulus().eq(T::Real::zero()).any() {
                subtract_blocks(&mut row[start..], factor, &pivot[start..]);
            }
        }
    }
    smallest
}

/// After `triangulate` on `lead` columns, solves the rows from `first` on for the columns after those.
#[inline(always)]
pub fn substitute<L: Lane>(matrix: &mut [L], width: usize, first: usize, lead: usize) {
    for column in (first + 1..lead).rev() {
        let (above, pivot) = matrix[first * width..].split_at_mut((column - first) * width);
        for row in above.chunks_exact_mut(width) {
            let factor = row[column];
            subtract(&mut row[lead..], factor, &pivot[lead..width]);
        }
    }
}

/// Eliminates the leading block. The last `size` entries of each kept row then hold x with
/// kept monomial + x·basis = 0. Returns the smallest pivot.
#[inline(always)]
pub fn reduce<L: Lane>(layout: &Layout, matrix: &mut [L]) -> L {
    let (lead, width) = (layout.leading(), layout.columns());
    let smallest = triangulate(matrix, width, lead);
    substitute(matrix, width, lead - layout.kept(), lead);
    smallest
}

/// The part over the basis of the kept row with this index.
#[inline(always)]
pub fn kept_row<'m, L>(layout: &Layout, matrix: &'m [L], index: usize) -> &'m [L] {
    let start = (layout.leading() - layout.kept() + index) * layout.columns() + layout.leading();
    &matrix[start..start + layout.size]
}
