//! Sparse matrices by columns.

use faer::{Mat, c64};

use crate::dense::Number;
use crate::{Error, Result, norm};

/// The longest side of a sparse matrix.
pub(crate) const MAX_ORDER: usize = 5_000_000;

/// These steps bring a norm within a few percent, from below.
const NORM_STEPS: usize = 6;

/// A sparse matrix with real or complex entries, for [`polyeig_near`](crate::polyeig_near).
#[derive(Clone, Debug, PartialEq)]
pub struct SparseMatrix(pub(super) Compressed<c64>);

impl SparseMatrix {
    /// The matrix of this `shape` with entries given by their row, column and value. Indices start at 0, and repeated
    /// entries are added.
    ///
    /// # Errors
    /// If an index is out of range, if an entry is not finite, or if a side is longer than five million.
    pub fn from_triplets<T: Copy + Into<c64>>(
        shape: (usize, usize),
        entries: &[(usize, usize, T)],
    ) -> Result<Self> {
        check_order(shape)?;
        let mut starts = vec![0; shape.1 + 1];
        for &(i, j, _) in entries {
            if i >= shape.0 || j >= shape.1 {
                return Err(Error::input(format!(
                    "entry ({i}, {j}) is outside the {}×{} matrix",
                    shape.0, shape.1
                )));
            }
            starts[j + 1] += 1;
        }
        (0..shape.1).for_each(|j| starts[j + 1] += starts[j]);
        let (mut next, mut placed) = (starts.clone(), vec![(0, c64::ZERO); entries.len()]);
        for &(i, j, value) in entries {
            placed[next[j]] = (i, value.into());
            next[j] += 1;
        }
        Self::from_columns(shape.0, &starts, &mut placed)
    }

    fn from_columns(height: usize, starts: &[usize], entries: &mut [(usize, c64)]) -> Result<Self> {
        let mut matrix = Compressed { height, starts: vec![0], rows: Vec::new(), values: Vec::new() };
        for (j, bounds) in starts.windows(2).enumerate() {
            let column = &mut entries[bounds[0]..bounds[1]];
            column.sort_by_key(|entry| entry.0);
            for repeats in column.chunk_by(|a, b| a.0 == b.0) {
                let (i, sum) = (repeats[0].0, repeats.iter().map(|entry| entry.1).sum::<c64>());
                if !sum.is_finite() {
                    return Err(Error::input(format!(
                        "the entry in row {}, column {} is not finite",
                        i + 1,
                        j + 1
                    )));
                } else if sum != c64::ZERO {
                    matrix.rows.push(i);
                    matrix.values.push(sum);
                }
            }
            matrix.starts.push(matrix.rows.len());
        }
        Ok(Self(matrix))
    }

    /// The entries of a dense matrix that are not zero.
    ///
    /// # Errors
    /// As [`SparseMatrix::from_triplets`].
    pub fn from_dense<T: Copy + Into<c64>>(matrix: &Mat<T>) -> Result<Self> {
        let places =
            (0..matrix.ncols()).flat_map(|j| (0..matrix.nrows()).map(move |i| (i, j, matrix[(i, j)].into())));
        Self::from_triplets::<c64>(
            matrix.shape(),
            &places.filter(|entry| entry.2 != c64::ZERO).collect::<Vec<_>>(),
        )
    }

    /// The numbers of rows and columns.
    pub fn shape(&self) -> (usize, usize) {
        (self.0.height, self.0.starts.len() - 1)
    }

    pub(super) fn to_dense(&self) -> Mat<c64> {
        let mut dense = Mat::zeros(self.shape().0, self.shape().1);
        self.0.entries().for_each(|(i, j, value)| dense[(i, j)] = value);
        dense
    }
}

/// Checks the size of a sparse matrix, which a reader can do before it holds the entries.
#[doc(hidden)]
pub fn check_order((rows, columns): (usize, usize)) -> Result<()> {
    match rows.max(columns) {
        _ if rows == 0 || columns == 0 => {
            Err(Error::input(format!("a {rows}×{columns} matrix has no entries")))
        }
        ..=MAX_ORDER => Ok(()),
        _ => Err(Error::limit(format!(
            "{rows}×{columns} is past the limit: a sparse matrix may have {MAX_ORDER} rows"
        ))),
    }
}

/// Compressed sparse columns, with rising rows.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Compressed<T> {
    pub height: usize,
    pub starts: Vec<usize>,
    pub rows: Vec<usize>,
    pub values: Vec<T>,
}

impl<T: Number> Compressed<T> {
    #[inline(always)]
    pub fn column(&self, j: usize) -> impl Iterator<Item = (usize, T)> {
        let range = self.starts[j]..self.starts[j + 1];
        self.rows[range.clone()].iter().copied().zip(self.values[range].iter().copied())
    }

    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, T)> {
        (0..self.starts.len() - 1).flat_map(|j| self.column(j).map(move |(i, value)| (i, j, value)))
    }

    pub fn map<U>(&self, each: impl Fn(T) -> U) -> Compressed<U> {
        let values = self.values.iter().map(|&value| each(value)).collect();
        Compressed { height: self.height, starts: self.starts.clone(), rows: self.rows.clone(), values }
    }

    /// Adds the product of the matrix, or of its adjoint, and `x` to `sum`.
    pub fn add_product(&self, adjoint: bool, x: &[T], sum: &mut [T]) {
        for j in 0..self.starts.len() - 1 {
            if adjoint {
                sum[j] = self.column(j).fold(sum[j], |sum, (i, entry)| sum + entry.conjugate() * x[i]);
            } else {
                self.column(j).for_each(|(i, entry)| sum[i] += entry * x[j]);
            }
        }
    }

    /// Whether each entry is `mirror` of the one across the diagonal.
    pub fn has_symmetry(&self, mirror: impl Fn(T) -> T) -> bool {
        self.entries().all(|(i, j, value)| {
            let across = self.rows[self.starts[i]..self.starts[i + 1]].binary_search(&j);
            across.is_ok_and(|at| self.values[self.starts[i] + at] == mirror(value))
        })
    }

    /// A lower bound of the 2-norm of a square matrix, and near it.
    pub fn norm(&self) -> f64 {
        let largest = self.values.iter().fold(0.0, |most, value| value.size().max(most));
        norm::estimate((self.height, self.height), NORM_STEPS, &|adjoint, x, sum| {
            self.add_product(adjoint, x, sum)
        })
        .max(largest)
    }
}
