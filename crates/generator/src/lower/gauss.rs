//! Filling the matrix of one instance, and Gaussian elimination with partial pivoting on it. Lanes hold parts of rows.

use crate::layout::Entry;
use eliminant_ir::{
    Array, Int, Lanes, Real, Table, Variable, across, briefly, each, each_down, entrywise, routine, scalars,
    step, when,
};
pub(super) use eliminant_routines::dense::stride;

use super::Solver;
use super::number::Complex;

/// Loops that take fewer instructions than this are written out.
const SHORT: usize = 60;

/// Scalars by rows, each padded with zeros to whole lanes.
#[derive(Clone, Copy)]
pub(super) struct Matrix {
    pub entries: Array,
    pub stride: Int,
}

impl eliminant_ir::Arguments for Matrix {
    fn map(self, replace: &mut dyn FnMut(eliminant_ir::Passed) -> eliminant_ir::Passed) -> Self {
        let (entries, stride) = (self.entries, self.stride).map(replace);
        Self { entries, stride }
    }
}

impl Matrix {
    pub fn new(name: &'static str, rows: usize, width: usize) -> Self {
        Self { entries: scalars(name, rows * stride(width)), stride: stride(width).into() }
    }

    pub fn row(self, row: impl Into<Int>) -> Array {
        self.entries.from(self.stride * row)
    }

    /// The block from this row and column on.
    pub fn block(self, row: impl Into<Int>, column: impl Into<Int>) -> Self {
        Self { entries: self.row(row).from(column), ..self }
    }

    pub fn get(self, row: impl Into<Int>, column: impl Into<Int>) -> Real {
        self.row(row).get(column)
    }

    pub fn set(self, row: impl Into<Int>, column: impl Into<Int>, value: impl Into<Real>) {
        self.row(row).set(column, value);
    }

    pub fn clear(self, rows: impl Into<Int>) {
        routine("clear", Lanes::Same, clear, (self.entries, self.stride * rows));
    }

    /// The row from `first` to before `end` with the largest entry in `column`, and that entry's size.
    pub fn find_pivot(self, first: Int, end: Int, column: Int) -> (Int, Real) {
        let (best, largest) = (
            Variable::new("best", Real::from(first)),
            Variable::new("largest", self.get(first, column).abs()),
        );
        each(first + 1, end, |row| {
            let size = self.get(row, column).abs();
            best.update(|best| largest.get().lt(size).select(row, best));
            largest.update(|largest| size.larger(largest));
        });
        (best.get().to_int(), largest.get())
    }

    pub fn swap_rows(self, rows: [Int; 2], first: impl Into<Int>, end: Int) {
        let [a, b] = rows.map(|row| self.row(row));
        across(first, end, |j| {
            let (upper, lower) = (a.get_lanes(j), b.get_lanes(j));
            a.set_lanes(j, lower);
            b.set_lanes(j, upper);
        });
    }
}

pub(super) fn clear(entries: Array, count: Int) {
    if entries.has_lanes() {
        entrywise(0, count, |at| entries.set(at, 0.0));
    } else {
        across(0, count, |at| entries.set_lanes(at, 0.0));
    }
}

/// `row -= factor·other` from about `first` to about `end`. Templates are sparse, so the factor is often zero.
pub(super) fn subtract(row: Array, factor: Real, other: Array, first: impl Into<Int>, end: Int) {
    let first = first.into();
    when(!factor.equals(0.0).any(), || {
        across(first, end, |j| row.set_lanes(j, row.get_lanes(j) - factor * other.get_lanes(j)))
    });
}

/// Eliminates the first `lead` columns. The rows from `kept` to `lead` are solved for the columns after those, and
/// any later rows lose their part in them. `smallest` falls to the smallest pivot.
pub(super) fn reduce(matrix: Matrix, rows: Int, width: Int, lead: Int, kept: Int, smallest: Array) {
    each(0, lead, |column| {
        let (best, size) = matrix.find_pivot(column, rows, column);
        smallest.set(0, smallest.get(0).smaller(size));
        matrix.swap_rows([column, best], column, width);
        let pivot = matrix.row(column);
        let inverse = Complex::from(pivot.get(column)).safe_inverse().re;
        across(column, width, |j| pivot.set_lanes(j, pivot.get_lanes(j) * inverse));
        // Whole lanes reach back over earlier columns, whose entries would otherwise grow without bound.
        each(column / Int::width() * Int::width(), column + 1, |j| pivot.set(j, 0.0));
        each(column + 1, rows, |row| {
            subtract(matrix.row(row), matrix.get(row, column), pivot, column + 1, width)
        });
    });
    each_down(kept + 1, lead, |column| {
        let pivot = matrix.row(column);
        each(lead / Int::width() * Int::width(), lead, |j| pivot.set(j, 0.0));
        each(kept, column, |row| subtract(matrix.row(row), matrix.get(row, column), pivot, lead, width));
    });
}

/// Scales each polynomial so that its largest coefficient is 1: pivoting then ignores how it was written.
pub(super) fn normalise(given: Array, starts: Table, count: Int, scaled: Array) {
    each(0, count, |polynomial| {
        let (first, end) = (starts.get(polynomial), starts.get(polynomial + 1));
        let largest = Variable::new("largest", Real::from(f64::MIN_POSITIVE));
        each(first, end, |at| largest.update(|largest| given.get(at).abs().larger(largest)));
        let factor = 1.0 / largest.get();
        entrywise(first, end, |at| scaled.set(at, given.get(at) * factor));
    });
}

/// Adds coefficients into a matrix of zeros. `cells` has a place and a coefficient for each.
pub(super) fn scatter(matrix: Array, coefficients: Array, cells: Table, weights: Option<Array>, count: Int) {
    each(0, count, |entry| {
        let (at, coefficient) = (cells.get(2 * entry), coefficients.get(cells.get(2 * entry + 1)));
        matrix.set(
            at,
            weights.map_or(coefficient, |weights| matrix.get(at) + weights.get(entry) * coefficient),
        );
    });
}

/// [`scatter`] for these entries, at the place that `place` gives each position. It unrolls within the budget.
pub(super) fn fill(
    matrix: Array,
    coefficients: Array,
    entries: &[Entry],
    place: &dyn Fn(usize) -> usize,
    budget: usize,
) {
    let mut places: Vec<u32> = entries.iter().map(|entry| entry.at).collect();
    places.sort_unstable();
    let is_weighted =
        entries.iter().any(|entry| entry.weight != 1.0) || places.windows(2).any(|pair| pair[0] == pair[1]);
    let cells = Table::new(
        "cells",
        entries.iter().flat_map(|entry| [place(entry.at as usize), entry.coefficient as usize]),
    );
    let weights = is_weighted.then(|| Array::constant("weights", entries.iter().map(|entry| entry.weight)));
    let name = format!(
        "scatter{}{}",
        if is_weighted { "_weighted" } else { "" },
        if matrix.has_lanes() { "_lanes" } else { "" }
    );
    step(&name, budget, scatter, (matrix, coefficients, cells, weights, entries.len().into()));
}

impl Solver<'_> {
    /// Fills a matrix of this shape, and eliminates as [`reduce`] does.
    fn eliminate(
        &self,
        matrix: Matrix,
        from: (Array, &[Entry]),
        [rows, width, lead, kept]: [usize; 4],
        smallest: Array,
    ) {
        let place = &|at: usize| at / width * stride(width) + at % width;
        if rows == 1 && lead == 1 {
            briefly(SHORT, || entrywise(0, width, |at| matrix.entries.set(at, 0.0)));
            fill(matrix.entries, from.0, from.1, place, SHORT);
            let pivot = matrix.get(0, 0);
            let inverse = Complex::from(pivot).safe_inverse().re;
            smallest.set(0, smallest.get(0).smaller(pivot.abs()));
            return briefly(SHORT, || {
                entrywise(1, width, |at| matrix.set(0, at, matrix.get(0, at) * inverse))
            });
        }
        matrix.clear(rows);
        fill(matrix.entries, from.0, from.1, place, 0);
        routine(
            "reduce",
            Lanes::Same,
            reduce,
            (matrix, rows.into(), width.into(), lead.into(), kept.into(), smallest),
        );
    }

    /// The columns that the elimination takes, and the first row that it keeps.
    pub(super) fn eliminated(&self) -> [usize; 2] {
        let l = self.layout;
        [l.leading() - if l.qz { l.chains.len() } else { 0 }, l.leading() - l.kept()]
    }

    /// Fills and eliminates the matrix, and writes its smallest pivot. Each kept row then ends in the x with
    /// kept monomial + x·basis = 0.
    pub(super) fn reduce_one(&self, prepared: Array, matrix: Matrix, smallest: Array) {
        let l = self.layout;
        let coefficients = scalars("coefficients", l.coefficients());
        let starts = Table::new("starts", l.polynomials.iter().map(|&start| start as usize));
        step(
            "normalise",
            SHORT,
            normalise,
            (prepared, starts, (l.polynomials.len() - 1).into(), coefficients),
        );
        smallest.set(0, 1.0);
        if let [rows @ (1..), width] = l.combined {
            // The reduced row echelon form of the equations (Martyushev, Vrablikova and Pajdla 2022) takes their place.
            let (small, combined) = (Matrix::new("combined", rows, width), coefficients.from(l.terms.len()));
            self.eliminate(small, (coefficients, l.sources), [rows, width, rows, 0], smallest);
            each(0, rows, |row| {
                entrywise(0, rows, |j| {
                    combined.set(row * width + j, Real::from(j).equals(row).select(1.0, 0.0))
                });
                entrywise(rows, width, |j| combined.set(row * width + j, small.get(row, j)));
            });
            let starts = Table::new("starts", (0..=rows).map(|row| row * width));
            routine("normalise", Lanes::Same, normalise, (combined, starts, rows.into(), combined));
        }
        let [lead, kept] = self.eliminated();
        self.eliminate(matrix, (coefficients, l.entries), [l.rows, l.columns(), lead, kept], smallest);
    }
}
