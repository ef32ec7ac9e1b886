//! Exact ranks and null spaces over the prime field, by a row echelon form that grows a row at a time.

use super::Fp;
use super::field::PRIME;

/// The span of the rows inserted so far.
#[derive(Clone, Debug)]
pub struct Echelon {
    /// For each column, the row whose first non-zero entry is a 1 there, stored from that column on.
    pivots: Vec<Option<Vec<Fp>>>,
    rank: usize,
}

/// `row -= factor * other`, with Shoup's precomputed quotient so that the loop vectorises.
pub fn subtract_multiple(row: &mut [Fp], factor: Fp, other: &[Fp]) {
    let quotient = ((u64::from(factor.0) << 32) / u64::from(PRIME)) as u32;
    for (a, b) in row.iter_mut().zip(other) {
        let estimate = ((u64::from(quotient) * u64::from(b.0)) >> 32) as u32;
        let product = factor.0.wrapping_mul(b.0).wrapping_sub(estimate.wrapping_mul(PRIME));
        *a -= Fp(product.min(product.wrapping_sub(PRIME)));
    }
}

impl Echelon {
    pub fn new(columns: usize) -> Self {
        Self { pivots: vec![None; columns], rank: 0 }
    }

    pub fn of(columns: usize, rows: impl IntoIterator<Item = Vec<Fp>>) -> Self {
        let mut echelon = Self::new(columns);
        for row in rows {
            echelon.insert(row);
        }
        echelon
    }

    pub fn rank(&self) -> usize {
        self.rank
    }

    pub fn is_pivot(&self, column: usize) -> bool {
        self.pivots[column].is_some()
    }

    /// Clears every pivot column of `row` with rows of the span.
    pub fn reduce(&self, row: &mut [Fp]) {
        for (column, pivot) in self.pivots.iter().enumerate() {
            if let (Some(pivot), factor @ Fp(1..)) = (pivot, row[column]) {
                subtract_multiple(&mut row[column..], factor, pivot);
            }
        }
    }

    /// Adds a row. Returns its pivot column, or `None` if it was in the span already.
    pub fn insert(&mut self, mut row: Vec<Fp>) -> Option<usize> {
        self.reduce(&mut row);
        let column = row.iter().position(|a| !a.is_zero())?;
        let inverse = row[column].inverse();
        self.pivots[column] = Some(row[column..].iter().map(|&a| a * inverse).collect());
        self.rank += 1;
        Some(column)
    }

    /// A basis of the vectors that every row annihilates: one for each column without a pivot, with a 1
    /// there and zeros in all later columns.
    pub fn null_space(&self) -> Vec<Vec<Fp>> {
        let columns = self.pivots.len();
        let solve = |free: usize| {
            let mut vector = vec![Fp::ZERO; columns];
            vector[free] = Fp::ONE;
            for column in (0..free).rev() {
                if let Some(pivot) = &self.pivots[column] {
                    let terms = pivot.iter().zip(&vector[column..=free]);
                    vector[column] = terms.fold(Fp::ZERO, |sum, (&a, &x)| sum - a * x);
                }
            }
            vector
        };
        (0..columns).filter(|&column| !self.is_pivot(column)).map(solve).collect()
    }
}
