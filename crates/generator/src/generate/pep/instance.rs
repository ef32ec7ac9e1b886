//! A polynomial eigenvalue problem in numbers: its matrices, its companion pencil, and that pencil deflated.

use eliminant_core::interpreter::{forward_elimination, pencil_eigenvalues};
use faer::Mat;
use itertools::Itertools;
use num_complex::Complex64;

use super::Pep;
use crate::basis::MAX_PENCIL;
use crate::problem::Values;
use crate::sort::Sort;
use crate::{Error, Result};

/// The generalised eigenvalue problem A·u = λ·B·u.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Pencil {
    /// A.
    pub a: Mat<f64>,
    /// B.
    pub b: Mat<f64>,
    /// For each entry of u, its column of the matrices and its power of λ.
    pub entries: Vec<(usize, usize)>,
}

/// A [`Pep`] with values for its parameters.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Instance {
    /// C₀ to C_l, with all their rows.
    pub matrices: Vec<Mat<f64>>,
    /// The companion pencil of their kept rows and columns, with u = (v, λv, …, λˡ⁻¹v).
    pub companion: Pencil,
    /// That pencil without the [removed](Pep::removed) columns.
    pub pencil: Pencil,
    /// Each column that was removed at every power, with the row that gives its entry: over the later of those columns,
    /// and then over A and B.
    eliminated: Vec<(usize, Vec<f64>)>,
}

impl Pep {
    /// The matrices and pencils for these values.
    ///
    /// # Errors
    /// If a parameter has no value or a complex one, if a coefficient is not finite, or if the companion pencil would
    /// have an order above 1,000.
    pub fn evaluate(&self, values: &Values) -> Result<Instance> {
        self.system.require(values)?;
        let params = values.real(self.system.parameters())?.ok_or_else(|| {
            Error::input("a polynomial eigenvalue problem needs real values")
                .with_help("`solve` takes complex ones")
        })?;
        let coefficients = (self.system.coefficients(&params))
            .filter(|all| all.iter().flatten().all(|coefficient| coefficient.is_finite()))
            .ok_or_else(|| {
                Error::input("these values make a denominator zero, or a coefficient too large to hold")
            })?;
        let (rows, columns) = (self.rows.len(), self.selection.monomials().len());
        let size = self.companion_size().ok_or_else(|| {
            let order = self.kept_columns.len() * self.selection.degree() as usize;
            Error::limit(format!(
                "the companion pencil would have the order {order}, past the limit of {MAX_PENCIL}"
            ))
            .with_help("without values, the matrices are given as formulas")
        })?;
        let mut matrices = vec![Mat::zeros(rows, columns); self.selection.degree() as usize + 1];
        for ([power, row, column], [equation, term]) in self.cells() {
            matrices[power][(row, column)] = coefficients[equation][term];
        }

        let m = self.kept_columns.len();
        let (last, kept) = (size - m, |power: usize, i: usize, j: usize| {
            matrices[power][(self.kept_rows[i], self.kept_columns[j])]
        });
        let companion = Pencil {
            a: Mat::from_fn(size, size, |i, j| {
                if i < last { f64::from(j == i + m) } else { 0.0 - kept(j / m, i - last, j % m) }
            }),
            b: Mat::from_fn(size, size, |i, j| {
                if i.min(j) < last { f64::from(i == j) } else { kept(size / m, i - last, j - last) }
            }),
            entries: (0..size).map(|index| (self.kept_columns[index % m], index / m)).collect(),
        };
        let (pencil, eliminated) = companion.without(&self.removed(), last);
        Ok(Instance { matrices, companion, pencil, eliminated })
    }
}

impl Pencil {
    /// The pencil without zero columns of A. In B, one before `last` has only its diagonal entry, and so its row goes.
    /// The others are eliminated from the rows from `last` on, and their pivot rows come with the result.
    fn without(&self, removed: &[usize], last: usize) -> (Self, Vec<(usize, Vec<f64>)>) {
        let size = self.entries.len();
        let kept = (0..size).filter(|index| !removed.contains(index)).collect_vec();
        let pivots = removed.iter().copied().filter(|&index| index >= last).collect_vec();
        let row = |i: usize| {
            let parts = [(&self.b, &pivots), (&self.a, &kept), (&self.b, &kept)];
            parts.into_iter().flat_map(move |(matrix, columns)| columns.iter().map(move |&j| matrix[(i, j)]))
        };
        let (count, order) = (pivots.len(), kept.len());
        let (width, mut lower) = (count + 2 * order, (last..size).flat_map(row).collect_vec());
        forward_elimination(&mut lower, width, count);
        let upper = kept.iter().copied().filter(|&i| i < last).flat_map(row);
        let rows = upper.chain(lower[count * width..].iter().copied()).collect_vec();
        let [a, b] = [count, count + order]
            .map(|first| Mat::from_fn(order, order, |i, j| rows[i * width + first + j]));
        let pivot_row =
            |(k, (&index, row)): (usize, (&usize, &[f64]))| (self.entries[index].0, row[k + 1..].to_vec());
        let eliminated = pivots.iter().zip(lower.chunks_exact(width)).enumerate().map(pivot_row).collect();
        (Self { a, b, entries: kept.iter().map(|&index| self.entries[index]).collect() }, eliminated)
    }

    /// The finite eigenvalues by rising modulus, from QZ. Those of a singular pencil come among arbitrary others.
    pub fn eigenvalues(&self) -> Vec<Complex64> {
        let by_rows = |matrix: &Mat<f64>| matrix.row_iter().flat_map(|row| row.iter().copied()).collect_vec();
        let found = pencil_eigenvalues(&mut by_rows(&self.a), &mut by_rows(&self.b), self.entries.len());
        let mut values =
            found.iter().map(|z| Complex64::new(z.re, z.im)).filter(|z| z.is_finite()).collect_vec();
        values.order_by(|a, b| {
            a.norm().total_cmp(&b.norm()).then(a.re.total_cmp(&b.re)).then(b.im.total_cmp(&a.im))
        });
        values
    }
}

impl Instance {
    /// The vector v of the matrix polynomial, from an eigenvalue and its vector u of the deflated pencil.
    ///
    /// # Errors
    /// If `vector` does not have the order of that pencil.
    pub fn lift(&self, value: Complex64, vector: &[Complex64]) -> Result<Vec<Complex64>> {
        let (entries, order) = (&self.pencil.entries, vector.len());
        if order != entries.len() {
            return Err(Error::input(format!(
                "the vector has {order} entries, and the pencil the order {}",
                entries.len()
            )));
        }
        let mut v = vec![Complex64::ZERO; self.matrices[0].ncols()];
        // The lowest power of each column is written last.
        for (&(column, power), entry) in entries.iter().zip(vector).rev() {
            v[column] = entry / value.powi(power as i32);
        }
        // Columns are eliminated in degree 1 alone, where their entries of u are those of v.
        for (k, (column, row)) in self.eliminated.iter().enumerate().rev() {
            let (later, pencil) = row.split_at(row.len() - 2 * order);
            let (a, b) = pencil.split_at(order);
            let known: Complex64 = (0..order).map(|j| (a[j] / value - b[j]) * vector[j]).sum();
            let others: Complex64 =
                later.iter().zip(&self.eliminated[k + 1..]).map(|(entry, other)| entry * v[other.0]).sum();
            v[*column] = known - others;
        }
        Ok(v)
    }
}
