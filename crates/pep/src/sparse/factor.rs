//! The sparse LU factorisation of a matrix polynomial at a shift, by faer.

use faer::linalg::solvers::Solve;
use faer::sparse::linalg::LuError;
use faer::sparse::linalg::cholesky::{SymmetricOrdering, factorize_symbolic_cholesky};
use faer::sparse::linalg::solvers::{Lu, SymbolicLu};
use faer::sparse::{FaerError, SparseColMatRef, SymbolicSparseColMatRef};
use faer::{MatMut, Side};

use super::matrix::Compressed;
use crate::dense::{Number, exponent, shifted};
use crate::interrupt::checkpoint;
use crate::{Error, Result};

/// The most entries of a Cholesky factor on the pattern of P + Pᵀ. The LU factors have several times as many, which is
/// some gigabytes.
const MAX_FILL: usize = 100_000_000;

/// The places where some coefficient has an entry, and the order of elimination for them.
pub(super) struct Pattern {
    starts: Vec<usize>,
    rows: Vec<usize>,
    symbolic: SymbolicLu<usize>,
}

fn out_of_memory(_: FaerError) -> Error {
    Error::limit("there is not enough memory for the sparse LU factorisation")
}

fn view<'a>(starts: &'a [usize], rows: &'a [usize]) -> SymbolicSparseColMatRef<'a, usize> {
    SymbolicSparseColMatRef::new_checked(starts.len() - 1, starts.len() - 1, starts, None, rows)
}

/// The starts and the rows of a pattern with the entries that `column` lists, in any order and with repeats.
fn compress(n: usize, mut column: impl FnMut(usize, &mut Vec<usize>)) -> (Vec<usize>, Vec<usize>) {
    let (mut starts, mut rows, mut own) = (vec![0], Vec::new(), Vec::new());
    for j in 0..n {
        column(j, &mut own);
        own.sort_unstable();
        own.dedup();
        rows.append(&mut own);
        starts.push(rows.len());
    }
    (starts, rows)
}

/// Refuses a pattern whose factors would fill in past the limit.
fn check_fill(starts: &[usize], rows: &[usize]) -> Result<()> {
    let n = starts.len() - 1;
    let entries = || (0..n).flat_map(|j| rows[starts[j]..starts[j + 1]].iter().map(move |&i| (i, j)));
    if entries().map(|(i, j)| i.abs_diff(j) + 1).max().unwrap_or(0).saturating_mul(n) <= MAX_FILL {
        return Ok(());
    }
    let mut upper = vec![Vec::new(); n];
    entries().for_each(|(i, j)| upper[i.max(j)].push(i.min(j)));
    let (starts, rows) = compress(n, |j, own| own.extend(upper[j].drain(..).chain([j])));
    let cholesky = factorize_symbolic_cholesky(
        view(&starts, &rows),
        Side::Upper,
        SymmetricOrdering::Amd,
        Default::default(),
    );
    match cholesky.map_err(out_of_memory)?.len_val() {
        ..=MAX_FILL => Ok(()),
        fill => Err(Error::limit(format!(
            "each LU factor would fill in to {fill} entries or more, past the limit of {MAX_FILL}"
        ))),
    }
}

impl Pattern {
    pub fn of<T: Number>(coefficients: &[&Compressed<T>]) -> Result<Self> {
        let column = |j, own: &mut Vec<usize>| {
            own.extend(coefficients.iter().flat_map(|a| a.column(j)).map(|entry| entry.0))
        };
        let (starts, rows) = compress(coefficients[0].height, column);
        check_fill(&starts, &rows)?;
        let symbolic = SymbolicLu::try_new(view(&starts, &rows)).map_err(out_of_memory)?;
        Ok(Self { starts, rows, symbolic })
    }

    /// The factors of P(`shift`); `None` if its pattern alone makes it singular.
    pub fn factor<T: Number>(&self, coefficients: &[&Compressed<T>], shift: T) -> Result<Option<Factors<T>>> {
        checkpoint();
        let n = self.starts.len() - 1;
        let (mut values, mut sizes) = (vec![T::from(0.0); self.rows.len()], vec![0.0; self.rows.len()]);
        let (mut places, mut power) = (vec![0; n], T::from(1.0));
        for a in coefficients {
            for j in 0..n {
                (self.starts[j]..self.starts[j + 1]).for_each(|at| places[self.rows[at]] = at);
                for (at, term) in a.column(j).map(|(i, entry)| (places[i], entry * power)) {
                    (values[at], sizes[at]) = (values[at] + term, sizes[at] + term.size());
                }
            }
            power *= shift;
        }
        // Rows and then columns are equilibrated, by the sizes of the terms, so that cancellation shows in the inverse.
        let inverse = |size: f64| shifted(1.0, -exponent(size));
        let mut rows = vec![0.0; n];
        self.rows.iter().zip(&sizes).for_each(|(&i, &size)| rows[i] = size.max(rows[i]));
        rows.iter_mut().for_each(|row| *row = inverse(*row));
        let mut columns = Vec::with_capacity(n);
        for range in self.starts.windows(2).map(|bounds| bounds[0]..bounds[1]) {
            let column = inverse(range.clone().map(|at| sizes[at] * rows[self.rows[at]]).fold(0.0, f64::max));
            range.for_each(|at| values[at] = values[at].times(rows[self.rows[at]] * column));
            columns.push(column);
        }
        match Lu::try_new_with_symbolic(
            self.symbolic.clone(),
            SparseColMatRef::new(view(&self.starts, &self.rows), &values),
        ) {
            Ok(lu) => Ok(Some(Factors { lu, scales: [rows, columns] })),
            Err(LuError::SymbolicSingular { .. }) => Ok(None),
            Err(LuError::Generic(cause)) => Err(out_of_memory(cause)),
        }
    }
}

/// The LU factors of a matrix whose rows and columns were multiplied by `scales`.
pub(super) struct Factors<T> {
    lu: Lu<usize, T>,
    scales: [Vec<f64>; 2],
}

impl<T: Number> Factors<T> {
    fn solve_scaled(&self, adjoint: bool, x: &mut [T]) {
        checkpoint();
        let column = MatMut::from_column_major_slice_mut(x, self.scales[0].len(), 1);
        if adjoint { self.lu.solve_adjoint_in_place(column) } else { self.lu.solve_in_place(column) }
    }

    fn scale(&self, side: bool, x: &mut [T]) {
        x.iter_mut()
            .zip(&self.scales[usize::from(side)])
            .for_each(|(entry, &factor)| *entry = entry.times(factor));
    }

    /// Multiplies by the inverse of the matrix, or of its adjoint.
    pub fn solve(&self, adjoint: bool, x: &mut [T]) {
        self.scale(adjoint, x);
        self.solve_scaled(adjoint, x);
        self.scale(!adjoint, x);
    }

    /// Turns `x` towards the vector that the matrix shrinks most, and returns the condition number after equilibration,
    /// roughly. That is not finite for a singular matrix.
    pub fn condition(&self, x: &mut [T]) -> f64 {
        self.solve_scaled(true, x);
        let before = super::length(x);
        self.solve_scaled(false, x);
        let condition = super::length(x) / before;
        self.scale(true, x);
        condition
    }
}
