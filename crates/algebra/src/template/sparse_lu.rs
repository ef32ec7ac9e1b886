//! A growing set of independent vectors, in which other vectors can be written.

use crate::algebra::{Field, Fp, Modulus};

/// The work of one row operation, apart from its entries.
const CALL: usize = 16;
/// Entries of a row operation per unit of work.
const ENTRIES: usize = 6;

/// `row += factor * other`, as far as the shorter goes. Adds its work to `work`.
pub(super) fn add_multiple(row: &mut [Fp], factor: Fp, other: &[Fp], work: &mut usize) {
    *work += CALL + other.len().min(row.len()) / ENTRIES;
    Modulus::STANDARD.add_multiple(row, &factor, other);
}

pub(super) fn inverse(value: Fp, work: &mut usize) -> Fp {
    if value == Fp::ONE {
        return value;
    }
    *work += 150;
    value.inverse()
}

/// An inserted vector, less multiples of earlier ones, so that its last entry stands where no other's does.
struct Pivot {
    values: Vec<Fp>,
    /// The inverse of the last value.
    scale: Fp,
    /// The multiples of the earlier pivots that were subtracted.
    factors: Vec<Fp>,
}

/// A sparse LU factorisation. Vectors may end early: the rest is zero.
#[derive(Default)]
pub(super) struct SparseLu {
    pivots: Vec<Pivot>,
    /// By column, the pivot that ends there.
    ends: Vec<Option<usize>>,
    /// The number of entries held.
    pub entries: usize,
}

impl SparseLu {
    pub fn rank(&self) -> usize {
        self.pivots.len()
    }

    /// Subtracts pivots until the vector ends where none does or, if `fully`, is zero wherever one does.
    /// Returns their multiples.
    fn reduce(&self, vector: &mut Vec<Fp>, fully: bool, work: &mut usize) -> Vec<Fp> {
        let mut factors = vec![Fp::ZERO; self.rank()];
        *work += 40 + vector.len();
        for column in (0..vector.len()).rev() {
            if vector[column].is_zero() {
                continue;
            }
            match self.ends.get(column) {
                Some(&Some(k)) => {
                    factors[k] = vector[column] * self.pivots[k].scale;
                    add_multiple(vector, -factors[k], &self.pivots[k].values, work);
                }
                _ if fully => {}
                _ => break,
            }
        }
        trim(vector);
        factors
    }

    /// Turns multiples of the pivots into multiples of the inserted vectors.
    pub fn substitute(&self, mut factors: Vec<Fp>, work: &mut usize) -> Vec<Fp> {
        *work += factors.len();
        for k in (0..factors.len()).rev() {
            if let factor @ Fp(1..) = factors[k] {
                add_multiple(&mut factors, -factor, &self.pivots[k].factors, work);
            }
        }
        factors
    }

    /// Adds a vector. If it is in the span already, gives its multiples of the pivots instead.
    pub fn insert(&mut self, mut values: Vec<Fp>, work: &mut usize) -> Result<(), Vec<Fp>> {
        let mut factors = self.reduce(&mut values, false, work);
        let Some(&last) = values.last() else { return Err(factors) };
        trim(&mut factors);
        self.ends.resize(self.ends.len().max(values.len()), None);
        self.ends[values.len() - 1] = Some(self.rank());
        self.entries += values.len() + factors.len();
        self.pivots.push(Pivot { values, scale: inverse(last, work), factors });
        Ok(())
    }

    /// The multiples of the inserted vectors that make up `vector`, if it is in the span.
    pub fn express(&self, mut vector: Vec<Fp>, work: &mut usize) -> Option<Vec<Fp>> {
        let factors = self.reduce(&mut vector, false, work);
        vector.is_empty().then(|| self.substitute(factors, work))
    }

    /// A linear map that agrees with [`Self::express`] on the span.
    pub fn project(&self, mut vector: Vec<Fp>, work: &mut usize) -> Vec<Fp> {
        let factors = self.reduce(&mut vector, true, work);
        self.substitute(factors, work)
    }

    /// A linear form on vectors of this `length` that has these `values` at the inserted vectors.
    pub fn form(&self, values: &[Fp], length: usize, work: &mut usize) -> Vec<Fp> {
        let mut at_pivots = Vec::new();
        for (pivot, &value) in self.pivots.iter().zip(values) {
            at_pivots.push(value - Modulus::STANDARD.dot(&pivot.factors, &at_pivots));
        }
        let mut form = vec![Fp::ZERO; length];
        for (column, k) in self.ends.iter().enumerate().filter_map(|(column, k)| Some((column, (*k)?))) {
            let pivot = &self.pivots[k];
            form[column] =
                (at_pivots[k] - Modulus::STANDARD.dot(&pivot.values, &form[..column])) * pivot.scale;
            *work += 2 * (CALL + column / ENTRIES);
        }
        form
    }

    /// A linear form that vanishes on the span, with the values of `free` at the columns where no pivot ends.
    pub fn annihilator(&self, mut free: Vec<Fp>, work: &mut usize) -> Vec<Fp> {
        for (column, k) in self.ends.iter().enumerate().filter_map(|(column, k)| Some((column, (*k)?))) {
            let pivot = &self.pivots[k];
            free[column] = -Modulus::STANDARD.dot(&pivot.values, &free[..column]) * pivot.scale;
            *work += CALL + column / ENTRIES;
        }
        free
    }
}

/// Drops the zeros that end a vector.
pub(super) fn trim(vector: &mut Vec<Fp>) {
    vector.truncate(vector.iter().rposition(|a| !a.is_zero()).map_or(0, |last| last + 1));
}
