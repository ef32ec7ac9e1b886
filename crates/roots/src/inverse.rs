//! Inverses at any precision, by the exchange steps of Gauss and Jordan with scaled partial pivoting.

use crate::float::Size;
use crate::number::Wide;

/// The inverse Y of a square matrix, or of as many rows of a tall one as it has columns.
pub(crate) struct Inverse<const N: usize> {
    /// The rows that were chosen.
    pub equations: Vec<usize>,
    /// By unknown, and then by the place of an equation in `equations`.
    pub rows: Vec<Vec<Wide<N>>>,
}

/// `None` if the rank is too low. `reach` is the binary logarithm of the size of each column's unknown.
pub(crate) fn invert<const N: usize>(mut matrix: Vec<Vec<Wide<N>>>, reach: &[f64]) -> Option<Inverse<N>> {
    let largest =
        |row: &Vec<Wide<N>>| row.iter().zip(reach).map(|(a, r)| a.log2() + r).fold(f64::MIN, f64::max);
    let scales: Vec<f64> = matrix.iter().map(largest).collect();
    let (mut equations, mut rows) = (Vec::new(), Vec::new());
    for column in 0..reach.len() {
        let merit = |k: &usize| matrix[*k][column].log2() - scales[*k];
        let open = (0..matrix.len()).filter(|k| !matrix[*k].is_empty() && !matrix[*k][column].is_zero());
        let chosen = open.max_by(|a, b| merit(a).total_cmp(&merit(b)))?;
        let mut pivot = std::mem::take(&mut matrix[chosen]);
        let scale = -std::mem::replace(&mut pivot[column], Wide::real(-1.0)).inverse();
        pivot.iter_mut().for_each(|entry| *entry = *entry * scale);
        for row in matrix.iter_mut().chain(&mut rows).filter(|row| !row.is_empty()) {
            let factor = std::mem::replace(&mut row[column], Wide::ZERO);
            if !factor.is_zero() {
                row.iter_mut().zip(&pivot).for_each(|(entry, &other)| *entry = *entry + factor * other);
            }
        }
        equations.push(chosen);
        rows.push(pivot);
    }
    Some(Inverse { equations, rows })
}

impl<const N: usize> Inverse<N> {
    /// Y times the `values` of the equations.
    pub fn applied(&self, values: &[Wide<N>]) -> Vec<Wide<N>> {
        let times = |row: &Vec<Wide<N>>| {
            row.iter().zip(&self.equations).fold(Wide::ZERO, |sum, (&y, &k)| sum + y * values[k])
        };
        self.rows.iter().map(times).collect()
    }

    /// |Y| times the sizes that `of` gives for the equations.
    pub fn spread(&self, of: impl Fn(usize) -> Size) -> Vec<Size> {
        let sizes: Vec<Size> = self.equations.iter().map(|&k| of(k)).collect();
        self.rows.iter().map(|row| row.iter().zip(&sizes).map(|(y, &size)| y.size() * size).sum()).collect()
    }
}
