//! Choosing the basis for each instance (Byröd, Josephson and Åström, "Fast and stable polynomial equation
//! solving and its application to computer vision", IJCV 84, 2009).
//!
//! The elimination leaves a redundant set of monomials, and linear relations among them. Each relation that is
//! used takes one dimension from the eigenproblem; each that is not adds a false eigenvalue.

use super::eliminate::{TINY, kept_row, subtract, triangulate};
use super::francis;
use super::lane::Lane;
use super::layout::{Choice, Layout, take};
use super::number::{Complex, Number};

/// The adaptive methods leave out relations this much weaker than the strongest; the publication's value.
pub const WEAKEST: f64 = 1e-8;
/// Jacobi's method converges quadratically, in under ten sweeps as a rule.
const MAX_SWEEPS: usize = 30;

#[inline(always)]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Brings the row from `first` on with the longest `part` to that place, and returns that length.
#[inline(always)]
fn promote(table: &mut [f64], width: usize, first: usize, part: std::ops::Range<usize>) -> f64 {
    let (mut best, mut longest) = (first, 0.0);
    for (index, row) in table.chunks_exact(width).enumerate().skip(first) {
        let square = dot(&row[part.clone()], &row[part.clone()]);
        if square > longest {
            (best, longest) = (index, square);
        }
    }
    for column in 0..width {
        table.swap(first * width + column, best * width + column);
    }
    longest.sqrt()
}

/// QR with column pivoting on the relations, which are the first `m` columns of `table`. Returns their rank.
#[inline(always)]
fn pivoted_qr(table: &mut [f64], width: usize, m: usize, weakest: f64) -> usize {
    let mut strongest = 0.0;
    for k in 0..m {
        let norm = promote(table, width, k, k..m);
        strongest = norm.max(strongest);
        if norm <= weakest * strongest {
            return k;
        }
        let (pivot, below) = table[k * width..].split_at_mut(width);
        let signed = norm.copysign(pivot[k]);
        pivot[k] += signed;
        for row in below.chunks_exact_mut(width) {
            let along = dot(&row[k..m], &pivot[k..m]) / (signed * pivot[k]);
            subtract(&mut row[k..m], along, &pivot[k..m]);
        }
        pivot[k..m].fill(0.0);
        pivot[k] = -signed;
    }
    m
}

/// The singular value decomposition of the relations, by plane rotations of the rows (Hestenes 1958). Returns
/// their rank.
#[inline(always)]
fn jacobi_svd(table: &mut [f64], width: usize, m: usize, weakest: f64) -> usize {
    let count = table.len() / width;
    let nothing = (f64::EPSILON * promote(table, width, 0, 0..m)).powi(2);
    for _ in 0..MAX_SWEEPS {
        let mut turned = false;
        for i in 0..count {
            promote(table, width, i, 0..m);
            let (a, below) = table[i * width..].split_at_mut(width);
            for b in below.chunks_exact_mut(width) {
                let (aa, bb, ab) = (dot(&a[..m], &a[..m]), dot(&b[..m], &b[..m]), dot(&a[..m], &b[..m]));
                if aa.min(bb) > nothing && ab.abs() > 8.0 * f64::EPSILON * (aa * bb).sqrt() {
                    let cotangent = 0.5 * (bb - aa) / ab;
                    let tangent =
                        1.0 / (cotangent + (1.0 + cotangent * cotangent).sqrt().copysign(cotangent));
                    let cosine = 1.0 / (1.0 + tangent * tangent).sqrt();
                    for (a, b) in a.iter_mut().zip(b) {
                        (*a, *b) = (cosine * (*a - tangent * *b), cosine * (*b + tangent * *a));
                    }
                    turned = true;
                }
            }
        }
        if !turned {
            break;
        }
    }
    let strongest = promote(table, width, 0, 0..m);
    (0..m).find(|&k| promote(table, width, k, 0..m) <= weakest * strongest).unwrap_or(m)
}

/// Row i of `table` ends with the weights of the monomials in null vector i of the relations, from row `rank` on.
/// `duals` gets the functionals that give each one's share in a vector of their span. Returns `rank`.
#[inline(always)]
fn choose(layout: &Layout, reduced: &[f64], table: &mut [f64], duals: &mut [f64]) -> usize {
    let (p, m, lead) = (layout.size, layout.relations, layout.leading());
    let width = m + p;
    table.fill(0.0);
    for (i, row) in table.chunks_exact_mut(width).enumerate() {
        for k in 0..m {
            row[k] = reduced[(lead + k) * layout.columns() + lead + i];
        }
        row[m + i] = 1.0;
    }
    let weakest = if layout.adaptive { WEAKEST } else { 0.0 };
    let rank = match layout.choice {
        Choice::Qr => pivoted_qr(table, width, m, weakest),
        Choice::Svd => jacobi_svd(table, width, m, weakest),
        Choice::Chains | Choice::Whole => 0,
    };
    let (used, rest) = table.split_at_mut(rank * width);
    for (row, dual) in rest.chunks_exact_mut(width).zip(duals.chunks_exact_mut(p)) {
        dual.copy_from_slice(&row[m..]);
        if layout.choice == Choice::Qr {
            for (k, pivot) in used.chunks_exact(width).enumerate().rev() {
                let factor = row[k] / pivot[k];
                subtract(row, factor, pivot);
            }
        }
    }
    rank
}

/// Writes the eigenvalues, and returns their number n. `work` is left holding the action matrix in Hessenberg
/// form, then each slot as a row over its basis; it opens with the eigenvalues of any further actions.
#[inline(always)]
pub fn eigenvalues<L: Lane>(
    layout: &Layout,
    reduced: &[f64],
    mut work: &mut [f64],
    values: &mut [Complex],
) -> usize {
    let (p, m, readouts) = (layout.size, layout.relations, layout.readouts);
    let spectra = take(&mut work, layout.spectra());
    let stack = take(&mut work, (2 * p + readouts) * p);
    let (table, duals) = (take(&mut work, p * (m + p)), take(&mut work, p * p));
    let n = p - choose(layout, reduced, table, duals);
    let (stack, values) = (&mut stack[..(n + readouts + p) * n], &mut values[..n]);
    let (action, forms) = stack.split_at_mut(n * n);
    let (reducible, permissible) = forms.split_at_mut(readouts * n);
    for (j, vector) in table.chunks_exact(m + p).skip(p - n).enumerate() {
        for i in 0..p {
            permissible[i * n + j] = vector[m + i];
        }
    }
    reducible.fill(0.0);
    for (index, form) in reducible.chunks_exact_mut(n).enumerate() {
        for (&weight, other) in kept_row(layout, reduced, index).iter().zip(permissible.chunks_exact(n)) {
            subtract(form, weight, other);
        }
    }
    let actions = if layout.matched { layout.multiples.len() } else { p };
    for (index, multiples) in layout.multiples[..actions].chunks_exact(p).enumerate().rev() {
        action.fill(0.0);
        for (row, dual) in action.chunks_exact_mut(n).zip(duals.chunks_exact(p)) {
            for (&weight, &slot) in dual.iter().zip(multiples) {
                subtract(row, -weight, &forms[slot as usize * n..][..n]);
            }
        }
        if index > 0 {
            francis::condense(action, n, work);
            francis::eigenvalues::<L>(action, values);
            for (pair, value) in spectra[2 * p * (index - 1)..].chunks_exact_mut(2).zip(values.iter()) {
                pair.copy_from_slice(&[value.re, value.im]);
            }
        }
    }
    francis::condense(stack, n, work);
    table[..n * n].copy_from_slice(&stack[..n * n]);
    francis::eigenvalues::<L>(table, values);
    n
}

/// The values of the slots at the eigenvector of `theta`, which one step of inverse iteration finds. With
/// further actions, the eigenvalue of each that belongs to this vector follows, and then 1.
pub fn read<T: Number<Real = f64>>(
    layout: &Layout,
    prepared: &[f64],
    n: usize,
    theta: T,
    mut work: &mut [T],
    values: &mut [T],
) {
    let (p, slots) = (layout.size, layout.readouts + layout.size);
    let (spectra, stack) = prepared.split_at(layout.spectra());
    let (square, vector) = (take(&mut work, n * n), take(&mut work, n));
    square.iter_mut().zip(stack).for_each(|(entry, &real)| *entry = T::lift(real));
    (0..n).for_each(|i| square[i * n + i] = square[i * n + i] - theta);
    triangulate(square, n, n);
    for i in (0..n).rev() {
        let pivot = square[i * n + i];
        let start = if pivot.modulus() < TINY { T::constant(1.0 / TINY) } else { pivot.inverse() };
        vector[i] = (i + 1..n).fold(start, |sum, j| sum.less_product(square[i * n + j], vector[j]));
    }
    let scale = 1.0 / vector.iter().fold(TINY, |largest, entry| largest.max(entry.modulus()));
    for (value, form) in values[..slots].iter_mut().zip(stack[n * n..].chunks_exact(n)) {
        let terms = form.iter().zip(vector.iter());
        *value = terms
            .fold(T::constant(0.0), |sum, (&weight, &entry)| sum.plus_scaled(weight, entry))
            .scaled(scale);
    }

    for (index, multiples) in layout.multiples.chunks_exact(p).skip(1).enumerate() {
        // All action matrices share their eigenvectors, so a Rayleigh quotient gives this one's eigenvalue.
        let (mut above, mut below) = (T::constant(0.0), 0.0);
        for (&own, &slot) in values[layout.readouts..slots].iter().zip(multiples) {
            above = above + own.conjugate() * values[slot as usize];
            below += (own.conjugate() * own).real_part();
        }
        let estimate = above.scaled(1.0 / below);
        let (mut nearest, mut least) = (estimate, f64::INFINITY);
        if layout.matched {
            for pair in spectra[2 * p * index..][..2 * n].chunks_exact(2) {
                let distance =
                    (estimate.real_part() - pair[0]).abs() + (estimate.imaginary_part() - pair[1]).abs();
                if distance < least {
                    (nearest, least) = (T::from_parts(pair[0], pair[1]), distance);
                }
            }
        }
        values[slots + index] = nearest;
    }
    values[values.len() - 1] = T::constant(1.0);
}
