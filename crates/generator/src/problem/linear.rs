//! Linear algebra on symbolic matrices. None of it pivots, so it becomes straight-line code.

use std::collections::HashMap;

use itertools::Itertools;
use rand::RngExt;

use super::limits;
use super::matrix::{self, Matrix};
use super::scalar::{Ring, Scalar};
use crate::algebra::graph::Value;
use crate::{Error, Result, random};

/// Minors of one matrix by Laplace expansion, each computed once.
struct Minors<'m> {
    matrix: &'m Matrix,
    known: HashMap<(Vec<usize>, Vec<usize>), Scalar>,
}

impl<'m> Minors<'m> {
    fn new(matrix: &'m Matrix, order: usize) -> Result<Self> {
        if order > limits::DETERMINANT {
            return Err(Error::limit(format!("a determinant may have {} rows", limits::DETERMINANT)));
        }
        Ok(Self { matrix, known: HashMap::new() })
    }

    fn minor(&mut self, ring: &mut Ring, rows: &[usize], columns: &[usize]) -> Result<Scalar> {
        ring.charge(4)?;
        let Some((&first, below)) = rows.split_first() else { return Ok(ring.integer(1)) };
        let key = (rows.to_vec(), columns.to_vec());
        if let Some(known) = self.known.get(&key) {
            return Ok(known.clone());
        }
        let mut sum = Scalar::default();
        for (k, &column) in columns.iter().enumerate().filter(|&(_, &j)| !self.matrix.at(first, j).is_zero())
        {
            let cofactor = self.minor(ring, below, &[&columns[..k], &columns[k + 1..]].concat())?;
            let term = ring.mul(self.matrix.at(first, column), &cofactor)?;
            sum = if k % 2 == 0 { ring.add(sum, &term)? } else { ring.sub(sum, &term)? };
        }
        self.known.insert(key, sum.clone());
        Ok(sum)
    }
}

/// Mutually orthogonal vectors, each with one over its squared length (modified Gram–Schmidt).
#[derive(Default)]
struct Orthogonal(Vec<(Vec<Scalar>, Scalar)>);

impl Orthogonal {
    /// Takes the span out of `vector` and returns its coordinates there.
    fn project(&self, ring: &mut Ring, vector: &mut [Scalar]) -> Result<Vec<Scalar>> {
        let mut coordinates = Vec::new();
        for (axis, weight) in &self.0 {
            let along = ring.dot(axis.iter().zip(&*vector))?;
            let along = ring.mul(&along, weight)?;
            for (entry, component) in vector.iter_mut().zip(axis) {
                let step = ring.mul(&along, component)?;
                *entry = ring.sub(entry.clone(), &step)?;
            }
            coordinates.push(along);
        }
        Ok(coordinates)
    }

    fn push(&mut self, ring: &mut Ring, mut vector: Vec<Scalar>) -> Result<Vec<Scalar>> {
        let coordinates = self.project(ring, &mut vector)?;
        let square = ring.dot(vector.iter().zip(&vector))?;
        if square.is_zero() {
            return Err(Error::input("the matrix does not have full rank"));
        }
        self.0.push((vector, ring.reciprocal(&square)?));
        Ok(coordinates)
    }
}

impl Ring {
    /// All minors of one order, as a column: by rows first, each in lexicographic order.
    pub fn minors(&mut self, a: &Matrix, order: usize) -> Result<Matrix> {
        if order > a.rows.min(a.columns) {
            return Err(Error::input(format!("{} has no minors of order {order}", a.shape())));
        }
        let mut minors = Minors::new(a, order)?;
        let mut entries = Vec::new();
        for rows in (0..a.rows).combinations(order) {
            for columns in (0..a.columns).combinations(order) {
                matrix::check_size(entries.len() + 1, 1)?;
                entries.push(minors.minor(self, &rows, &columns)?);
            }
        }
        Ok(Matrix::column(entries))
    }

    pub fn determinant(&mut self, a: &Matrix) -> Result<Matrix> {
        self.minors(a, a.side()?)
    }

    pub fn adjugate(&mut self, a: &Matrix) -> Result<Matrix> {
        let side = a.side()?;
        let mut minors = Minors::new(a, side)?;
        let without = |index: usize| (0..side).filter(|&k| k != index).collect_vec();
        Matrix::build(side, side, |i, j| {
            let minor = minors.minor(self, &without(j), &without(i))?;
            Ok(if (i + j) % 2 == 0 { minor } else { minor.negative() })
        })
    }

    pub fn inverse(&mut self, a: &Matrix) -> Result<Matrix> {
        let (adjugate, determinant) = (self.adjugate(a)?, self.determinant(a)?);
        let factor = self.reciprocal(determinant.scalar()?)?;
        self.scaled(&adjugate, &factor)
    }

    /// The value of a real scalar in which no unknown occurs.
    pub fn known(&self, a: &Scalar) -> Result<Value> {
        let value = a.as_coefficient().filter(|c| c.im.is_zero()).map(|c| c.re);
        value.ok_or_else(|| Error::input("this function needs real arguments without unknowns"))
    }

    fn all_known(&self, a: &Matrix) -> Result<()> {
        a.entries.iter().try_for_each(|entry| self.known(entry).map(drop))
    }

    /// `a` with unit length in floating point; in exact arithmetic, some multiple of it.
    pub fn rescale(&mut self, a: &Matrix) -> Result<Matrix> {
        self.all_known(a)?;
        let square = self.dot(a.entries.iter().zip(&a.entries))?;
        let factor = self.graph.root(self.known(&square)?, false);
        self.scaled(a, &self.real(factor))
    }

    /// Orthogonal columns that span the null space of `a`, which has independent rows. They are the
    /// projections of fixed irregular vectors, so no structured solution is special in this basis.
    pub fn null_space(&mut self, a: &Matrix) -> Result<Matrix> {
        self.all_known(a)?;
        if a.rows >= a.columns {
            return Err(Error::input(format!("`null` needs fewer rows than columns, not {}", a.shape())));
        }
        let mut span = Orthogonal::default();
        for row in a.entries.chunks(a.columns) {
            span.push(self, row.to_vec())?;
        }
        let mut rng = random::seeded(a.columns as u64);
        let mut basis = Vec::new();
        for _ in a.rows..a.columns {
            let mut start = (0..a.columns).map(|_| self.integer(rng.random_range(-999..1000))).collect_vec();
            // A second projection removes what rounding left of the first.
            span.project(self, &mut start)?;
            span.push(self, start)?;
            basis.push(self.rescale(&Matrix::column(span.0[span.0.len() - 1].0.clone()))?);
        }
        Matrix::from_blocks(&[basis])
    }

    /// The least-squares solution X of a·X = b, where `a` has independent columns.
    pub fn least_squares(&mut self, a: &Matrix, b: &Matrix) -> Result<Matrix> {
        self.all_known(a)?;
        if a.rows != b.rows || a.rows < a.columns {
            let error = Error::input(format!("the shapes do not fit: {} and {}", a.shape(), b.shape()));
            return Err(
                error.with_help("in `solve(A, B)`, A has as many rows as B, and no more columns than rows")
            );
        }
        let mut span = Orthogonal::default();
        let columns = a.transpose();
        let triangle: Vec<_> =
            columns.entries.chunks(a.rows).map(|c| span.push(self, c.to_vec())).try_collect()?;
        let mut solutions = Vec::new();
        for side in b.transpose().entries.chunks_mut(b.rows) {
            let mut x = span.project(self, side)?;
            for (j, above) in triangle.iter().enumerate().rev() {
                for (i, entry) in above.iter().enumerate() {
                    let step = self.mul(entry, &x[j])?;
                    x[i] = self.sub(x[i].clone(), &step)?;
                }
            }
            solutions.push(Matrix::column(x));
        }
        Matrix::from_blocks(&[solutions])
    }

    /// The matrix of the cross product with `v`.
    pub fn skew(&self, v: &Matrix) -> Result<Matrix> {
        let [x, y, z] = &v.entries[..] else {
            return Err(Error::input(format!("expected a vector of 3, found {}", v.shape())));
        };
        let o = Scalar::default;
        let entries =
            vec![o(), z.negative(), y.clone(), z.clone(), o(), x.negative(), y.negative(), x.clone(), o()];
        Ok(Matrix { rows: 3, columns: 3, entries })
    }

    /// The rotation of the quaternion (w, v): ((w² − v·v)·I + 2w·\[v\]× + 2v·vᵀ) / (w² + v·v).
    pub fn rotation(&mut self, w: &Scalar, v: &Matrix) -> Result<Matrix> {
        let skew = self.skew(v)?;
        let (square, length) = (self.mul(w, w)?, self.dot(v.entries.iter().zip(&v.entries))?);
        let (diagonal, size) = (self.sub(square.clone(), &length)?, self.add(square, &length)?);
        let (two, factor) = (self.integer(2), self.reciprocal(&size)?);
        Matrix::build(3, 3, |i, j| {
            let half = self.dot([(w, skew.at(i, j)), (&v.entries[i], &v.entries[j])])?;
            let entry = self.mul(&two, &half)?;
            let entry = if i == j { self.add(entry, &diagonal)? } else { entry };
            self.mul(&entry, &factor)
        })
    }
}
