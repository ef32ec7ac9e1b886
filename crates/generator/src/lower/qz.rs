//! The eigenvalues of a real pencil A − θB by the QZ algorithm (Moler and Stewart 1973), in plane rotations.
//!
//! Neither matrix is inverted, so both may be singular, and so may the pencil. The eigenvalues of its regular part
//! then come among arbitrary others. Those that are infinite, or were not found, are NaN.

use eliminant_ir::{
    Int, Lanes, Real, Variable, across, break_if, each, each_down, either, entrywise, repeat, repeat_down,
    routine, sum, when,
};

use super::francis::{is_stuck, pair};
use super::gauss::Matrix;
use super::number::{Complex, Numbers};
use super::tolerance::{PENCIL_PASSES, SWEEPS};

/// Two square matrices, each followed by a row of zeros.
#[derive(Clone, Copy)]
struct Pencil {
    a: Matrix,
    b: Matrix,
}

/// The cosine and sine that turn (x, y) into (r, 0).
fn rotation([x, y]: [Real; 2]) -> [Real; 2] {
    let size = x.abs().larger(y.abs());
    let (u, v) = (x / size, y / size);
    let length = (u * u + v * v).sqrt();
    [y.equals(0.0).select(1.0, u / length), y.equals(0.0).select(0.0, v / length)]
}

impl Pencil {
    /// Turns rows `i` and `i + 1`, within about these columns, as clears y below x. Returns what x becomes.
    fn turn_rows(self, i: Int, [x, y]: [Real; 2], [first, end]: [Int; 2]) -> Real {
        let [c, s] = rotation([x, y]);
        when(!y.equals(0.0).any(), || {
            across(first, end, |j| {
                for (upper, lower) in [self.a, self.b].map(|matrix| (matrix.row(i), matrix.row(i + 1))) {
                    let (u, v) = (upper.get_lanes(j), lower.get_lanes(j));
                    upper.set_lanes(j, c * u + s * v);
                    lower.set_lanes(j, c * v - s * u);
                }
            });
        });
        c * x + s * y
    }

    /// Turns columns `j + 1` and `j`, within these rows, as clears the entry (`row`, j) of `matrix`.
    fn turn_columns(self, matrix: Matrix, [row, j]: [Int; 2], [first, end]: [Int; 2]) {
        let y = matrix.get(row, j);
        when(!y.equals(0.0).any(), || {
            let [c, s] = rotation([matrix.get(row, j + 1), y]);
            entrywise(first, end, |i| {
                for pair in [self.a, self.b].map(|matrix| matrix.row(i).from(j)) {
                    let (u, v) = (pair.get(1), pair.get(0));
                    pair.set(1, c * u + s * v);
                    pair.set(0, c * v - s * u);
                }
            });
            matrix.set(row, j, 0.0);
        });
    }

    /// Clears the entry (i + 1, j) of `matrix` by the row above it.
    fn clear_below(self, matrix: Matrix, [i, j]: [Int; 2], columns: [Int; 2]) {
        self.turn_rows(i, [matrix.get(i, j), matrix.get(i + 1, j)], columns);
        matrix.set(i + 1, j, 0.0);
    }

    /// Makes A upper Hessenberg and B upper triangular.
    fn condense(self, n: Int) {
        let all = [0.into(), n];
        each(0, n, |j| each_down(j, n - 1, |i| self.clear_below(self.b, [i, j], all)));
        each(0, n, |j| {
            each_down(j + 1, n - 1, |i| {
                self.clear_below(self.a, [i, j], [j, n]);
                self.turn_columns(self.b, [i + 1, i], all);
            });
        });
    }

    /// Moves a zero on the diagonal of B from `first` to the end of the block, where it splits off.
    fn chase_infinity(self, first: Int, [start, end]: [Int; 2]) {
        self.b.set(first, first, 0.0);
        each(first, end, |i| {
            let row = (i + 1).min(end - 1);
            when(row.gt(i), || self.clear_below(self.b, [i, row], [(i - 1).max(start), end]));
            when(i.gt(start), || self.turn_columns(self.a, [row, i - 1], [start, row + 1]));
        });
    }

    /// The 2×2 block at `i` of A times the inverse of that of B, by rows.
    fn quotient(self, i: Int) -> [Real; 4] {
        let (a, b) = (self.a.block(i, i), self.b.block(i, i));
        let [upper, lower] = [0, 1].map(|row| a.get(row, 0) / b.get(0, 0));
        let second = |row: usize, first: Real| (a.get(row, 1) - first * b.get(0, 1)) / b.get(1, 1);
        [upper, second(0, upper), lower, second(1, lower)]
    }

    /// Brings in a bulge with two shifts, and chases it off the end of the block.
    fn sweep(self, [start, end]: [Int; 2], [first, second]: [Complex; 2]) {
        let [m11, m12, m21, m22] = self.quotient(start);
        let m32 = self.a.get(start + 2, start + 1) / self.b.get(start + 1, start + 1);
        let column = [
            (m11 - first.re) * (m11 - second.re) - first.im * second.im + m12 * m21,
            m21 * ((m11 - first.re) + (m22 - second.re)),
            m21 * m32,
        ];
        let column = column.map(|entry| Variable::new("bulge", entry));
        repeat(start, end - 1, |k| {
            let left = (k - 1).max(start);
            when(k.gt(start), || (0..3).for_each(|offset| column[offset].set(self.a.get(k + offset, left))));
            for offset in [1, 0] {
                when((k + offset + 1).lt(end), || {
                    column[offset].set(self.turn_rows(
                        k + offset,
                        [column[offset].get(), column[offset + 1].get()],
                        [left, end],
                    ));
                    when(k.gt(start), || self.a.set(k + offset + 1, left, 0.0));
                    self.turn_columns(self.b, [k + offset + 1, k + offset], [start, end.min(k + 4)]);
                });
            }
        });
    }
}

/// The last index from `first` to before `end` whose entry is at most `small`, or `otherwise`.
fn last_negligible([first, end]: [Int; 2], entry: impl Fn(Int) -> Real, small: Real, otherwise: Int) -> Int {
    let found = Variable::new("found", otherwise);
    repeat_down(first, end, |i| {
        let is_small = entry(i).abs().le(small).any();
        when(is_small, || found.set(i));
        break_if(is_small);
    });
    found.get()
}

/// Writes the eigenvalues of the pencil, whose entries are of moderate size, and destroys it.
pub(super) fn qz(a: Matrix, b: Matrix, n: Int, values: Numbers) {
    let [small_in_a, small_in_b] = [a, b].map(|matrix| {
        let largest = Variable::new("largest", Real::zero());
        each(0, n * matrix.stride, |at| largest.update(|most| matrix.entries.get(at).abs().larger(most)));
        f64::EPSILON * largest.get()
    });
    let pencil = Pencil { a, b };
    pencil.condense(n);
    entrywise(0, n, |i| values.set(i, f64::NAN));
    let (remaining, sweeps) = (Variable::new("end", n), Variable::new("sweeps", Int::from(0)));
    repeat(0, n * (SWEEPS + 1), |_| {
        let end = remaining.get();
        break_if(end.equals(0));
        let start = last_negligible([1.into(), end], |i| a.get(i, i - 1), small_in_a, 0.into());
        when(start.gt(0), || a.set(start, start - 1, 0.0));
        let zero = last_negligible([start, end], |i| b.get(i, i), small_in_b, end);
        let deflate = |count: usize| {
            remaining.set(end - count);
            sweeps.set(0);
        };
        let iterate = || {
            let corner = pencil.quotient(end - 2);
            // After too many sweeps these are only estimates, which the polish judges like any others.
            pair(corner).into_iter().enumerate().for_each(|(i, shift)| values.set(end - 2 + i, shift));
            let sweep = || {
                sweeps.update(|sweeps| sweeps + 1);
                when(is_stuck(sweeps.get()), || {
                    (1..3).for_each(|i| values.set(end - i, corner[3] + 0.75 * corner[2].abs()))
                });
                pencil.sweep([start, end], [2, 1].map(|i| values.get(end - i)));
                (1..3).for_each(|i| values.set(end - i, f64::NAN));
            };
            either((start + 2).lt(end) & sweeps.get().lt(SWEEPS), sweep, || deflate(2));
        };
        let infinite = || {
            pencil.chase_infinity(zero, [start, end]);
            deflate(1);
        };
        let single = || {
            values.set(start, a.get(start, start) / b.get(start, start));
            deflate(1);
        };
        either(zero.lt(end), infinite, || either((start + 1).equals(end), single, iterate));
    });
}

/// [`qz`] after scaling the rows, the columns and A to like norms (Lemonnier and Van Dooren 2006).
pub(super) fn pencil_eigenvalues(a: Matrix, b: Matrix, n: Int, values: Numbers) {
    let usable = |factor: Real| (factor.is_finite() & factor.ge(f64::MIN_POSITIVE)).select(factor, 1.0);
    let square = |m: Matrix| {
        eliminant_ir::sum_across(0, n * m.stride, |at| m.entries.get_lanes(at) * m.entries.get_lanes(at))
    };
    let gain = Variable::new("gain", Real::one());
    repeat(0, PENCIL_PASSES, |_| {
        let factor = usable((square(b) / square(a)).sqrt());
        across(0, n * a.stride, |at| a.entries.set_lanes(at, a.entries.get_lanes(at) * factor));
        gain.update(|gain| gain * factor);
        for is_row in [false, true] {
            each(0, n, |line| {
                let cell = |m: Matrix, k: Int| if is_row { m.row(line).from(k) } else { m.row(k).from(line) };
                let add = |sum: Real, k: Int| {
                    [a, b].iter().fold(sum, |sum, &m| sum + cell(m, k).get(0) * cell(m, k).get(0))
                };
                let factor = usable(1.0 / sum(0, n, add).sqrt());
                entrywise(0, n, |k| {
                    [a, b].into_iter().for_each(|m| cell(m, k).set(0, cell(m, k).get(0) * factor))
                });
            });
        }
    });
    routine("qz", Lanes::Same, qz, (a, b, n, values));
    let inverse = 1.0 / gain.get();
    entrywise(0, n, |i| values.set(i, values.get(i) * inverse));
}
