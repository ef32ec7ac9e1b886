//! The record of a run of F4, and its replay in another field.
//!
//! Traverso, "Gröbner trace algorithms", ISSAC 1988. The run modulo a prime tells which rows matter and
//! which coefficients vanish, so a replay in floating point never has to decide whether a number is zero.

use super::matrix::{Matrix, Reduced};
use crate::Result;
use crate::algebra::{Budget, Field};
use crate::sort::Sort;

/// The coefficients of each of a list of polynomials.
type Coefficients<F> = Vec<Vec<<F as Field>::Element>>;

/// The matrices of a run, without the rows that reduced to zero.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Trace {
    steps: Vec<Step>,
}

#[derive(Clone, Debug, PartialEq)]
struct Step {
    matrix: Matrix,
    /// The columns of each new polynomial.
    results: Vec<Vec<u32>>,
}

impl Trace {
    pub(super) fn record(&mut self, mut matrix: Matrix, reduced: &[Reduced]) {
        matrix.rows = reduced.iter().map(|row| matrix.rows[row.source].clone()).collect();
        let mut reached = vec![false; matrix.width];
        matrix.rows.iter().flat_map(|row| &row.columns).for_each(|&column| reached[column as usize] = true);
        matrix.reducers.order_by_key(|row| row.columns[0]);
        matrix.reducers.retain(|row| {
            let needed = reached[row.columns[0] as usize];
            if needed {
                row.columns.iter().for_each(|&column| reached[column as usize] = true);
            }
            needed
        });
        self.steps.push(Step { matrix, results: reduced.iter().map(|row| row.columns.clone()).collect() });
    }

    /// The coefficients of the reduced basis, from those of the generators. Pivots are chosen by `size`.
    /// `None` if rounding has wiped one out.
    pub fn replay<F: Field>(
        &self,
        field: F,
        generators: Coefficients<F>,
        size: impl Fn(&F::Element) -> f64,
        budget: &mut Budget,
    ) -> Result<Option<Coefficients<F>>> {
        let mut polynomials = generators;
        for step in &self.steps {
            let Some(new) = step.replay(field, &polynomials, &size, budget)? else { return Ok(None) };
            polynomials.extend(new);
        }
        Ok(self.steps.last().map(|last| polynomials.split_off(polynomials.len() - last.results.len())))
    }
}

impl Step {
    fn replay<F: Field>(
        &self,
        field: F,
        polynomials: &[Vec<F::Element>],
        size: &impl Fn(&F::Element) -> f64,
        budget: &mut Budget,
    ) -> Result<Option<Coefficients<F>>> {
        // Only the columns of the results are kept: all the others cancel.
        let mut kept: Vec<u32> = self.results.iter().flatten().copied().collect();
        kept.sort_unstable();
        kept.dedup();
        let place = |column: &u32| kept.partition_point(|other| other < column);

        let mut rows: Vec<Vec<F::Element>> = Vec::new();
        for row in &self.matrix.rows {
            let mut dense = vec![field.zero(); self.matrix.width];
            for (&column, value) in row.columns.iter().zip(&polynomials[row.polynomial]) {
                dense[column as usize] = *value;
            }
            for reducer in &self.matrix.reducers {
                let entry = &dense[reducer.columns[0] as usize];
                if field.is_zero(entry) {
                    continue;
                }
                let factor = field.negative(entry);
                budget.spend(reducer.columns.len() * field.cost())?;
                for (&column, value) in reducer.columns.iter().zip(&polynomials[reducer.polynomial]).skip(1) {
                    dense[column as usize] = field.add(&dense[column as usize], &field.mul(&factor, value));
                }
            }
            rows.push(kept.iter().map(|&column| dense[column as usize]).collect());
        }

        for (k, result) in self.results.iter().enumerate() {
            let pivot = place(&result[0]);
            let best = (k..rows.len())
                .max_by(|&a, &b| size(&rows[a][pivot]).total_cmp(&size(&rows[b][pivot])))
                .unwrap_or(k);
            rows.swap(k, best);
            if field.is_zero(&rows[k][pivot]) {
                return Ok(None);
            }
            let mut monic = vec![field.zero(); kept.len()];
            field.add_multiple(&mut monic[pivot..], &field.inverse(&rows[k][pivot]), &rows[k][pivot..]);
            monic[pivot] = field.one();
            rows[k].fill(field.zero());
            let work = monic.iter().filter(|value| !field.is_zero(value)).count() * field.cost();
            for row in rows.iter_mut().filter(|row| !field.is_zero(&row[pivot])) {
                budget.spend(work)?;
                let factor = field.negative(&row[pivot]);
                field.add_multiple(&mut row[pivot..], &factor, &monic[pivot..]);
            }
            rows[k] = monic;
        }
        let gather =
            |(result, row): (&Vec<u32>, Vec<F::Element>)| result.iter().map(|c| row[place(c)]).collect();
        Ok(Some(self.results.iter().zip(rows).map(gather).collect()))
    }
}
