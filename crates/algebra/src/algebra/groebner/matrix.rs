//! The linear algebra of one step of F4: sparse rows reduce blocks of dense rows, a vector lane for each.

use crate::Result;
use crate::algebra::{Budget, Field, Fp, Modulus};
use crate::kernel::lane::{InstructionSet, Lane, Task, dispatch};
use crate::sort::Sort;

/// Rows reduced together: two AVX-512 vectors, which amortise the scattered access to a column.
const BLOCK: usize = 16;

/// A multiple of a polynomial: its coefficients stand in these columns, which increase.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Row {
    pub polynomial: usize,
    pub columns: Vec<u32>,
}

/// Columns are monomials in decreasing order.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Matrix {
    pub width: usize,
    /// Monic rows with distinct first columns.
    pub reducers: Vec<Row>,
    /// The rows to reduce.
    pub rows: Vec<Row>,
}

/// A monic row of the reduced echelon form whose first column no reducer has.
pub(super) struct Reduced {
    /// The row of the matrix that first gave this pivot.
    pub source: usize,
    pub columns: Vec<u32>,
    pub coefficients: Vec<Fp>,
}

type Sparse<'a> = (&'a [u32], &'a [Fp]);

impl Matrix {
    /// The new rows of the reduced echelon form, by increasing first column.
    pub fn reduce(
        &self,
        coefficients: &[Vec<Fp>],
        field: Modulus,
        budget: &mut Budget,
    ) -> Result<Vec<Reduced>> {
        let mut pivots: Vec<Option<Sparse>> = vec![None; self.width];
        for row in &self.reducers {
            pivots[row.columns[0] as usize] = Some((&row.columns, &coefficients[row.polynomial]));
        }
        let free: Vec<u32> = (0..self.width as u32).filter(|&c| pivots[c as usize].is_none()).collect();
        // The reduced echelon form on the free columns: source, pivot, and the row from its pivot on.
        let mut echelon: Vec<(usize, usize, Vec<Fp>)> = Vec::new();
        let mut block = vec![[0_i64; BLOCK]; self.width];
        for (number, rows) in self.rows.chunks(BLOCK).enumerate() {
            block.fill([0; BLOCK]);
            for (lane, row) in rows.iter().enumerate() {
                for (&column, value) in row.columns.iter().zip(&coefficients[row.polynomial]) {
                    block[column as usize][lane] = value.0.into();
                }
            }
            let task = Eliminate { prime: field.0, pivots: &pivots, block: &mut block };
            budget.spend(dispatch(InstructionSet::widest(), task))?;
            for lane in 0..rows.len() {
                let mut row: Vec<Fp> = free.iter().map(|&c| Fp(block[c as usize][lane] as u32)).collect();
                let mut work = 8 * row.len();
                for (_, pivot, other) in &echelon {
                    work += clear(field, &mut row[*pivot..], other);
                }
                if let Some(pivot) = row.iter().position(|a| !a.is_zero()) {
                    let mut monic = vec![Fp::ZERO; row.len() - pivot];
                    field.add_multiple(&mut monic, &field.inverse(&row[pivot]), &row[pivot..]);
                    for (_, start, other) in echelon.iter_mut().filter(|(_, start, _)| *start < pivot) {
                        work += clear(field, &mut other[pivot - *start..], &monic);
                    }
                    echelon.push((number * BLOCK + lane, pivot, monic));
                }
                budget.spend(work / 4)?;
            }
        }
        echelon.order_by_key(|(_, pivot, _)| *pivot);
        let sparse = |(source, pivot, row): (usize, usize, Vec<Fp>)| {
            let (columns, coefficients) = free[pivot..].iter().zip(row).filter(|(_, a)| !a.is_zero()).unzip();
            Reduced { source, columns, coefficients }
        };
        Ok(echelon.into_iter().map(sparse).collect())
    }
}

/// Clears the first entry of `row` with a monic row. Returns the number of entries visited.
fn clear(field: Modulus, row: &mut [Fp], monic: &[Fp]) -> usize {
    if row[0].is_zero() {
        return 4;
    }
    let factor = field.negative(&row[0]);
    field.add_multiple(row, &factor, monic);
    row.len() + 64
}

/// Eliminates every pivot column from a block, and leaves the other columns as residues. Entries stay in
/// 0..p², so that a column is divided only once.
struct Eliminate<'a> {
    prime: u32,
    pivots: &'a [Option<Sparse<'a>>],
    block: &'a mut [[i64; BLOCK]],
}

impl Task for Eliminate<'_> {
    /// The work done.
    type Output = usize;

    #[inline(always)]
    fn run<L: Lane>(self) -> usize {
        let square = i64::from(self.prime).pow(2);
        let mut work = 4 * self.block.len();
        for column in 0..self.block.len() {
            if self.block[column] == [0; BLOCK] {
                continue;
            }
            let mut factors = [0_u32; BLOCK];
            for lane in 0..BLOCK {
                factors[lane] = (self.block[column][lane] as u64 % u64::from(self.prime)) as u32;
                self.block[column][lane] = factors[lane].into();
            }
            work += 2 * BLOCK;
            let Some((columns, values)) = self.pivots[column] else { continue };
            work += 3 * columns.len();
            for (&target, value) in columns[1..].iter().zip(&values[1..]) {
                let mut entries = self.block[target as usize];
                for lane in 0..BLOCK {
                    let product = u64::from(factors[lane]) * u64::from(value.0);
                    let difference = entries[lane].wrapping_sub(product as i64);
                    entries[lane] = difference.wrapping_add((difference >> 63) & square);
                }
                self.block[target as usize] = entries;
            }
        }
        work
    }
}
