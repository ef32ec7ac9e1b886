//! Matrices of scalars, the only kind of value in the language. A scalar is a 1×1 matrix.

use super::limits;
use super::scalar::{Ring, Scalar};
use crate::{Error, Result};

#[derive(Clone, Debug)]
pub(super) struct Matrix {
    pub rows: usize,
    pub columns: usize,
    /// By rows.
    pub entries: Vec<Scalar>,
}

impl From<Scalar> for Matrix {
    fn from(scalar: Scalar) -> Self {
        Self { rows: 1, columns: 1, entries: vec![scalar] }
    }
}

/// A shape in words.
pub(super) fn describe(rows: usize, columns: usize) -> String {
    match (rows, columns) {
        (1, 1) => "a scalar".into(),
        (_, 1) => format!("a column of {rows}"),
        (1, _) => format!("a row of {columns}"),
        _ => format!("a {rows}×{columns} matrix"),
    }
}

pub(super) fn check_size(rows: usize, columns: usize) -> Result<()> {
    if rows.saturating_mul(columns) > limits::ENTRIES {
        return Err(Error::limit(format!("a matrix may have {} entries", limits::ENTRIES)));
    }
    Ok(())
}

impl Matrix {
    pub fn build(
        rows: usize,
        columns: usize,
        mut entry: impl FnMut(usize, usize) -> Result<Scalar>,
    ) -> Result<Self> {
        check_size(rows, columns)?;
        let entries =
            (0..rows * columns).map(|at| entry(at / columns, at % columns)).collect::<Result<_>>()?;
        Ok(Self { rows, columns, entries })
    }

    pub fn column(entries: Vec<Scalar>) -> Self {
        Self { rows: entries.len(), columns: 1, entries }
    }

    pub fn shape(&self) -> String {
        describe(self.rows, self.columns)
    }

    pub fn at(&self, row: usize, column: usize) -> &Scalar {
        &self.entries[row * self.columns + column]
    }

    pub fn is_vector(&self) -> bool {
        self.rows == 1 || self.columns == 1
    }

    pub fn scalar(&self) -> Result<&Scalar> {
        match &self.entries[..] {
            [scalar] => Ok(scalar),
            _ => Err(Error::input(format!("expected a scalar, found {}", self.shape()))),
        }
    }

    /// The side of a square matrix.
    pub fn side(&self) -> Result<usize> {
        if self.rows != self.columns {
            return Err(Error::input(format!("expected a square matrix, found {}", self.shape())));
        }
        Ok(self.rows)
    }

    pub fn map(&self, mut change: impl FnMut(&Scalar) -> Result<Scalar>) -> Result<Self> {
        Self::build(self.rows, self.columns, |i, j| change(self.at(i, j)))
    }

    pub fn transpose(&self) -> Self {
        let entries =
            (0..self.entries.len()).map(|at| self.at(at % self.rows, at / self.rows).clone()).collect();
        Self { rows: self.columns, columns: self.rows, entries }
    }

    /// The matrix with these rows of blocks.
    pub fn from_blocks(blocks: &[Vec<Self>]) -> Result<Self> {
        let width = |row: &[Self]| row.iter().map(|block| block.columns).sum::<usize>();
        let columns = width(&blocks[0]);
        check_size(blocks.iter().map(|row| row[0].rows).sum(), columns)?;
        let mut entries = Vec::new();
        for row in blocks {
            if let Some(odd) = row.iter().find(|block| block.rows != row[0].rows) {
                let message = format!("cannot put {} beside {}", odd.shape(), row[0].shape());
                return Err(Error::input(message).with_help("`,` joins side by side and `;` stacks"));
            }
            if width(row) != columns {
                return Err(Error::input(format!(
                    "one row has {columns} columns and another {}",
                    width(row)
                )));
            }
            for i in 0..row[0].rows {
                row.iter()
                    .for_each(|block| entries.extend((0..block.columns).map(|j| block.at(i, j).clone())));
            }
        }
        Ok(Self { rows: entries.len() / columns, columns, entries })
    }
}

impl Ring {
    pub fn diagonal(&self, entries: &[Scalar]) -> Result<Matrix> {
        Matrix::build(entries.len(), entries.len(), |i, j| {
            Ok(if i == j { entries[i].clone() } else { Scalar::default() })
        })
    }

    pub fn identity(&mut self, side: usize) -> Result<Matrix> {
        check_size(side, side)?;
        let one = self.integer(1);
        self.diagonal(&vec![one; side])
    }

    /// a + b, or a − b.
    pub fn sum(&mut self, a: Matrix, b: &Matrix, subtract: bool) -> Result<Matrix> {
        if (a.rows, a.columns) != (b.rows, b.columns) {
            let help = if (a.rows, a.columns) == (b.columns, b.rows) {
                "transpose one of them with `'`"
            } else {
                "both sides need the same shape; `eye(n)` is the identity"
            };
            return Err(Error::input(format!("the shapes do not fit: {} and {}", a.shape(), b.shape()))
                .with_help(help));
        }
        let pairs = a.entries.into_iter().zip(&b.entries);
        let entries = pairs.map(|(a, b)| if subtract { self.sub(a, b) } else { self.add(a, b) });
        Ok(Matrix { entries: entries.collect::<Result<_>>()?, ..a })
    }

    pub fn dot<'s>(&mut self, pairs: impl IntoIterator<Item = (&'s Scalar, &'s Scalar)>) -> Result<Scalar> {
        pairs.into_iter().try_fold(Scalar::default(), |sum, (a, b)| {
            let product = self.mul(a, b)?;
            self.add(sum, &product)
        })
    }

    pub fn scaled(&mut self, a: &Matrix, factor: &Scalar) -> Result<Matrix> {
        a.map(|entry| self.mul(entry, factor))
    }

    pub fn product(&mut self, a: &Matrix, b: &Matrix) -> Result<Matrix> {
        match (&a.entries[..], &b.entries[..]) {
            ([factor], _) => self.scaled(b, factor),
            (_, [factor]) => self.scaled(a, factor),
            _ if a.columns == b.rows => Matrix::build(a.rows, b.columns, |i, j| {
                self.dot((0..a.columns).map(|k| (a.at(i, k), b.at(k, j))))
            }),
            _ => {
                let help = match () {
                    () if a.rows == b.rows => "transpose the left factor with `'`",
                    () if a.columns == b.columns => "transpose the right factor with `'`",
                    () => "the left factor needs as many columns as the right one has rows",
                };
                let message = format!("the shapes do not fit: {} times {}", a.shape(), b.shape());
                Err(Error::input(message).with_help(help))
            }
        }
    }

    pub fn power(&mut self, base: &Matrix, exponent: u32) -> Result<Matrix> {
        let side = base.side()?;
        if exponent <= 1 {
            return if exponent == 0 { self.identity(side) } else { Ok(base.clone()) };
        }
        let half = self.power(base, exponent / 2)?;
        let square = self.product(&half, &half)?;
        if exponent % 2 == 1 { self.product(&square, base) } else { Ok(square) }
    }
}
