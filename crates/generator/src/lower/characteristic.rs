//! The action matrix, its Hessenberg form by stabilised elementary transformations (Martin and Wilkinson 1968), and
//! its characteristic polynomial by La Budde's recurrence.

use eliminant_ir::{
    Array, Int, Real, Table, Variable, across, by_fours, each, each_down, entrywise, guarded, lanes, step,
    sum_across, when,
};

use super::Solver;
use super::gauss::{Matrix, clear, subtract};
use super::number::Numbers;

/// A step of up to this many instructions is written out.
const UNROLLED: usize = 1500;

/// Writes the transposed matrix of multiplication by the eigenvalue into zeros. The columns of the first chain but its
/// last are in Hessenberg form already. `ends` are the kept rows of the chains' ends.
pub(super) fn action(ends: Matrix, chains: Table, count: Int, n: Int, matrix: Matrix) {
    let start = Variable::new("start", Int::from(0));
    each(0, count, |chain| {
        let (first, last) = (start.get(), start.get() + chains.get(chain) - 1);
        entrywise(first, last, |column| matrix.set(column + 1, column, 1.0));
        entrywise(0, n, |row| matrix.set(row, last, -ends.get(chain, row)));
        start.set(last + 1);
    });
}

/// Hessenberg form for a lane of instances, from column `first` on. Each pivot is the largest of `window` rows.
pub(super) fn hessenberg_lanes(h: Matrix, n: Int, first: Int, window: Int, factors: Array) {
    let cells = Numbers { re: h.entries, im: None };
    each(first + 1, n - 1, |next| {
        let column = next - 1;
        each(next + 1, n.min(next + window), |other| {
            let is_larger = h.get(next, column).abs().lt(h.get(other, column).abs());
            guarded(is_larger, || {
                entrywise(column, n, |j| cells.swap(is_larger, next * h.stride + j, other * h.stride + j));
                entrywise(0, n, |i| cells.swap(is_larger, i * h.stride + next, i * h.stride + other));
            });
        });
        let inverse = 1.0 / h.get(next, column);
        entrywise(next + 1, n, |i| factors.set(i, h.get(i, column) * inverse));
        // The rows lose multiples of the pivot's row, and its column gains those multiples of the other columns.
        let transform = |rows: &[Int], is_below: bool| {
            let start = |&i: &Int| {
                let factor = if is_below { factors.get(i) } else { Real::zero() };
                (h.row(i), factor, Variable::new("sum", h.get(i, next) - factor * h.get(next, next)))
            };
            let rows: Vec<_> = rows.iter().map(start).collect();
            each(next + 1, n, |j| {
                let (above, weight) = (h.get(next, j), factors.get(j));
                for &(row, factor, sum) in &rows {
                    let entry = row.get(j) - factor * above;
                    if is_below {
                        row.set(j, entry);
                    }
                    sum.update(|sum| sum + weight * entry);
                }
            });
            rows.iter().for_each(|&(row, _, sum)| row.set(next, sum.get()));
        };
        by_fours(next + 1, n, |rows| transform(rows, true));
        by_fours(0, next + 1, |rows| transform(rows, false));
    });
}

/// Hessenberg form for one instance. The rows after the first n are linear forms, which follow the change of basis.
/// `factors` has room for a row.
pub(super) fn hessenberg(h: Matrix, n: Int, rows: Int, factors: Array) {
    across(0, n, |j| factors.set_lanes(j, 0.0));
    each(1, n - 1, |next| {
        let column = next - 1;
        let (best, size) = h.find_pivot(next, n, column);
        h.swap_rows([next, best], column, n);
        when(!best.equals(next), || {
            entrywise(0, rows, |i| {
                let (a, b) = (h.get(i, next), h.get(i, best));
                h.set(i, next, b);
                h.set(i, best, a);
            });
        });
        let inverse = size.equals(0.0).select(0.0, 1.0 / h.get(next, column));
        let total = Variable::new("total", Real::zero());
        factors.set(next, 0.0);
        each(next + 1, n, |i| {
            let factor = h.get(i, column) * inverse;
            factors.set(i, factor);
            total.update(|total| total + factor.abs());
            subtract(h.row(i), factor, h.row(next), next, n);
            h.set(i, column, 0.0);
        });
        when(!total.get().equals(0.0).any(), || {
            each(0, rows, |i| {
                h.set(
                    i,
                    next,
                    h.get(i, next)
                        + sum_across(next + 1, n, |j| h.row(i).get_lanes(j) * factors.get_lanes(j)),
                )
            });
        });
    });
}

/// Writes the coefficients of det(θ·I − h), the constant one first. `known` has room for those of each leading block.
pub(super) fn la_budde(h: Matrix, n: Int, known: Array, result: Array) {
    let of_block = |k: Int| known.from(k * (k + 1) / 2);
    known.set(0, 1.0);
    each(0, n, |k| {
        let (old, new) = (of_block(k), of_block(k + 1));
        new.set(0, 0.0);
        entrywise(0, k + 1, |j| new.set(j + 1, old.get(j)));
        let subdiagonal = Variable::new("subdiagonal", Real::one());
        each_down(0, k + 1, |i| {
            let (factor, earlier) = (h.get(i, k) * subdiagonal.get(), of_block(i));
            entrywise(0, i + 1, |j| new.set(j, new.get(j) - factor * earlier.get(j)));
            subdiagonal.update(|product| product * h.get(i, (i - 1).max(0)));
        });
    });
    entrywise(0, n + 1, |j| result.set(j, of_block(n).get(j)));
}

impl Solver<'_> {
    pub(super) fn chains(&self) -> Table {
        Table::new("chains", self.layout.chains.iter().map(|&length| length as usize))
    }

    /// The action matrix of one instance, with the two rows of zeros and the column that the QR iteration needs.
    pub(super) fn action_of_one(&self, reduced: Matrix) -> Matrix {
        let (l, n) = (self.layout, self.layout.size);
        let matrix = Matrix::new("action", n + 2, n + 1);
        matrix.clear(n + 2);
        step(
            "action",
            0,
            action,
            (reduced.block(l.readouts, 0), self.chains(), l.chains.len().into(), n.into(), matrix),
        );
        matrix
    }

    /// Writes the characteristic polynomial, by way of the Hessenberg form.
    pub(super) fn characteristic(&self, reduced: Matrix, polynomial: Array) {
        let (l, n) = (self.layout, self.layout.size);
        let known = lanes("minors", (n + 1) * (n + 2) / 2);
        if !reduced.entries.has_lanes() {
            let (h, factors) = (self.action_of_one(reduced), Matrix::new("factors", 1, n + 1).entries);
            step("hessenberg", 0, hessenberg, (h, n.into(), n.into(), factors));
            return step("la_budde", 0, la_budde, (h, n.into(), known, polynomial));
        }
        let budget = if n * n * n <= UNROLLED { usize::MAX / 2 } else { 0 };
        let h = Matrix { entries: lanes("action", n * (n | 1)), stride: (n | 1).into() };
        step("clear_lanes", budget, clear, (h.entries, Int::from(n * (n | 1))));
        step(
            "action_lanes",
            budget,
            action,
            (reduced.block(l.readouts, 0), self.chains(), l.chains.len().into(), n.into(), h),
        );
        let (first, window) = (l.chains[0] as usize - 1, self.window(n));
        step(
            "hessenberg_lanes",
            budget,
            hessenberg_lanes,
            (h, n.into(), first.into(), window.into(), lanes("factors", n)),
        );
        step("la_budde_lanes", budget.max(UNROLLED * 2), la_budde, (h, n.into(), known, polynomial));
    }
}
