//! The eigenvalues of a real pencil A − θB by the QZ algorithm (Moler and Stewart 1973), in plane rotations.
//!
//! Neither matrix is inverted, so both may be singular, and so may the pencil. The eigenvalues of its regular part
//! then come among arbitrary others.

use std::ops::Range;

use super::francis::{MAX_SWEEPS, STUCK, pair};
use super::number::{Complex, Number};

/// What stands for an eigenvalue that is infinite, or was not found.
pub const NOT_FINITE: Complex = Complex { re: f64::NAN, im: 0.0 };

/// Two square matrices by rows.
struct Pencil<'a> {
    a: &'a mut [f64],
    b: &'a mut [f64],
    n: usize,
}

/// The cosine and sine that turn (x, y) into (r, 0); none if y is zero already.
#[inline(always)]
fn rotation(x: f64, y: f64) -> Option<(f64, f64)> {
    let size = x.abs().max(y.abs());
    let (u, v) = (x / size, y / size);
    let length = (u * u + v * v).sqrt();
    (y != 0.0).then(|| (u / length, v / length))
}

impl Pencil<'_> {
    /// Turns rows `i` and `i + 1`, within `columns`, as clears `y` below `x`. Returns what `x` becomes.
    #[inline(always)]
    fn turn_rows(&mut self, i: usize, [x, y]: [f64; 2], columns: Range<usize>) -> f64 {
        let Some((c, s)) = rotation(x, y) else { return x };
        for matrix in [&mut *self.a, &mut *self.b] {
            let (upper, lower) = matrix[i * self.n..].split_at_mut(self.n);
            for (u, v) in upper[columns.clone()].iter_mut().zip(&mut lower[columns.clone()]) {
                (*u, *v) = (c * *u + s * *v, c * *v - s * *u);
            }
        }
        c * x + s * y
    }

    /// Turns columns `j + 1` and `j`, within `rows`, as clears `y` to the left of `x`.
    #[inline(always)]
    fn turn_columns(&mut self, j: usize, [x, y]: [f64; 2], rows: Range<usize>) {
        let Some((c, s)) = rotation(x, y) else { return };
        for matrix in [&mut *self.a, &mut *self.b] {
            for row in matrix[rows.start * self.n..rows.end * self.n].chunks_exact_mut(self.n) {
                (row[j + 1], row[j]) = (c * row[j + 1] + s * row[j], c * row[j] - s * row[j + 1]);
            }
        }
    }

    /// Clears the entry of B below its `i`-th diagonal one.
    #[inline(always)]
    fn restore_triangle(&mut self, i: usize, rows: Range<usize>) {
        let at = (i + 1) * self.n + i;
        self.turn_columns(i, [self.b[at + 1], self.b[at]], rows);
        self.b[at] = 0.0;
    }

    /// Makes A upper Hessenberg and B upper triangular.
    #[inline(always)]
    fn condense(&mut self) {
        let n = self.n;
        for j in 0..n {
            for i in (j..n - 1).rev() {
                self.turn_rows(i, [self.b[i * n + j], self.b[(i + 1) * n + j]], 0..n);
                self.b[(i + 1) * n + j] = 0.0;
            }
        }
        for j in 0..n {
            for i in (j + 1..n - 1).rev() {
                self.turn_rows(i, [self.a[i * n + j], self.a[(i + 1) * n + j]], j..n);
                self.a[(i + 1) * n + j] = 0.0;
                self.restore_triangle(i, 0..n);
            }
        }
    }

    /// Moves a zero on the diagonal of B from `first` to the end of the block, where it splits off.
    #[inline(always)]
    fn chase_infinity(&mut self, first: usize, block: Range<usize>) {
        let n = self.n;
        self.b[first * n + first] = 0.0;
        for i in first..block.end {
            let row = (i + 1).min(block.end - 1);
            if row > i {
                let columns = i.saturating_sub(1).max(block.start)..block.end;
                self.turn_rows(i, [self.b[i * n + row], self.b[row * n + row]], columns);
                self.b[row * n + row] = 0.0;
            }
            if i > block.start {
                self.turn_columns(
                    i - 1,
                    [self.a[row * n + i], self.a[row * n + i - 1]],
                    block.start..row + 1,
                );
                self.a[row * n + i - 1] = 0.0;
            }
        }
    }

    /// The 2×2 block at `i` of A times the inverse of that of B, by rows.
    #[inline(always)]
    fn quotient(&self, i: usize) -> [f64; 4] {
        let (a, b, n) = (&self.a[i * self.n + i..], &self.b[i * self.n + i..], self.n);
        let (upper, lower) = (a[0] / b[0], a[n] / b[0]);
        [upper, (a[1] - upper * b[1]) / b[n + 1], lower, (a[n + 1] - lower * b[1]) / b[n + 1]]
    }

    /// Brings in a bulge with two shifts, and chases it off the end of the block.
    #[inline(always)]
    fn sweep(&mut self, block: Range<usize>, [first, second]: [Complex; 2]) {
        let (n, [m11, m12, m21, m22]) = (self.n, self.quotient(block.start));
        let m32 = self.a[(block.start + 2) * n + block.start + 1] / self.b[(block.start + 1) * (n + 1)];
        let mut column = [
            (m11 - first.re) * (m11 - second.re) - first.im * second.im + m12 * m21,
            m21 * ((m11 - first.re) + (m22 - second.re)),
            m21 * m32,
        ];
        for k in block.start..block.end - 1 {
            let (reach, left) = (2.min(block.end - 1 - k), k.saturating_sub(1).max(block.start));
            for offset in (0..=reach).filter(|_| k > block.start) {
                column[offset] = self.a[(k + offset) * n + left];
            }
            for offset in (0..reach).rev() {
                column[offset] =
                    self.turn_rows(k + offset, [column[offset], column[offset + 1]], left..block.end);
                if k > block.start {
                    self.a[(k + offset + 1) * n + left] = 0.0;
                }
                self.restore_triangle(k + offset, block.start..(k + 4).min(block.end));
            }
        }
    }
}

/// Writes the eigenvalues of the pencil, whose entries are of moderate size, and destroys it.
#[inline(always)]
pub fn eigenvalues(a: &mut [f64], b: &mut [f64], values: &mut [Complex]) {
    let n = values.len();
    let negligible =
        |matrix: &[f64]| f64::EPSILON * matrix.iter().fold(0.0, |most: f64, x| most.max(x.abs()));
    let (small_in_a, small_in_b) = (negligible(a), negligible(b));
    let mut pencil = Pencil { a, b, n };
    pencil.condense();
    values.fill(NOT_FINITE);
    let (mut end, mut sweeps) = (n, 0);
    while end > 0 {
        let start = (1..end).rfind(|&i| pencil.a[i * n + i - 1].abs() <= small_in_a).unwrap_or(0);
        let found = if let Some(zero) = (start..end).rfind(|&i| pencil.b[i * n + i].abs() <= small_in_b) {
            pencil.chase_infinity(zero, start..end);
            1
        } else if start + 1 == end {
            values[start] = Complex::lift(pencil.a[start * n + start] / pencil.b[start * n + start]);
            1
        } else {
            let [m11, m12, m21, m22] = pencil.quotient(end - 2);
            let mut shifts = pair(m11, m12, m21, m22);
            if start + 2 < end && sweeps < MAX_SWEEPS {
                sweeps += 1;
                if sweeps % STUCK == 0 {
                    shifts = [Complex::lift(m22 + 0.75 * m21.abs()); 2];
                }
                pencil.sweep(start..end, shifts);
                continue;
            }
            // After too many sweeps these are only estimates, which the polish judges like any others.
            values[end - 2..end].copy_from_slice(&shifts);
            2
        };
        (end, sweeps) = (end - found, 0);
    }
}
