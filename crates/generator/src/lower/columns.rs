//! A short elimination on lanes, written out column by column. Each column takes all earlier pivots while its entries
//! are in registers, and columns with one pattern share their code in a loop.

use std::collections::HashMap;

use eliminant_ir::{Array, Int, Mask, Real, Table, repeat};
use itertools::Itertools;

use super::schedule::Schedule;
use crate::layout::Entry;

/// With fewer operations than this on the basis, a loop over its columns saves too little code.
const LOOPED: usize = 300;

/// What one pivot does to each later column.
struct Applied {
    row: usize,
    exchanges: Vec<(usize, Mask)>,
    factors: Vec<(usize, Real)>,
    inverse: Real,
}

fn exchange(column: &mut [Real], [a, b]: [usize; 2], mask: Mask) {
    (column[a], column[b]) = (mask.select(column[b], column[a]), mask.select(column[a], column[b]));
}

fn apply(steps: &[Applied], mut column: Vec<Real>) -> Vec<Real> {
    for Applied { row, exchanges, factors, .. } in steps {
        exchanges.iter().for_each(|&(other, mask)| exchange(&mut column, [*row, other], mask));
        factors.iter().for_each(|&(other, factor)| column[other] = column[other] - factor * column[*row]);
    }
    column
}

/// Writes the solved rows, `stride` apart, and returns the smallest pivot. `weights` has one over the size of each row.
pub(super) fn eliminate(
    schedule: &Schedule,
    (coefficients, entries): (Array, &[Entry]),
    mut weights: Vec<Real>,
    (solved, stride): (Array, usize),
) -> Real {
    let (lead, width) = (weights.len(), schedule.width);
    let columns: HashMap<usize, Vec<&Entry>> =
        entries.iter().into_group_map_by(|entry| entry.at as usize % width);
    let entries_of = |column: usize| columns.get(&column).into_iter().flatten();
    let load = |column: usize| {
        let mut values = vec![Real::zero(); lead];
        for entry in entries_of(column) {
            let cell = &mut values[entry.at as usize / width];
            *cell = *cell + entry.weight * coefficients.get(entry.coefficient as usize);
        }
        values
    };
    let (mut steps, mut smallest) = (Vec::new(), Real::one());
    for pivot in &schedule.pivots {
        let (mut column, row, mut exchanges) = (apply(&steps, load(pivot.column)), pivot.row, Vec::new());
        let mut size = column[row].abs() * weights[row];
        for &other in &pivot.candidates {
            let rival = column[other].abs() * weights[other];
            let is_larger = size.lt(rival);
            [&mut column, &mut weights]
                .into_iter()
                .for_each(|values| exchange(values, [row, other], is_larger));
            size = rival.larger(size);
            exchanges.push((other, is_larger));
        }
        let inverse = 1.0 / column[row];
        smallest = smallest.smaller(size);
        steps.push(Applied {
            row,
            exchanges,
            factors: pivot.rows.iter().map(|&i| (i, column[i] * inverse)).collect(),
            inverse,
        });
    }
    let inverses: HashMap<usize, Real> = steps.iter().map(|step| (step.row, step.inverse)).collect();
    let solve = |column: Vec<Real>, j: Int| {
        let column = apply(&steps, column);
        schedule
            .kept
            .iter()
            .enumerate()
            .for_each(|(i, (row, _))| solved.set(i * stride + j, column[*row] * inverses[row]));
    };

    let is_full = |&column: &usize| {
        let rows =
            entries_of(column).filter(|entry| entry.weight == 1.0).map(|entry| entry.at as usize / width);
        rows.eq(0..lead) && entries_of(column).count() == lead
    };
    let each: usize = schedule.pivots.iter().map(|pivot| pivot.rows.len() + 2 * pivot.candidates.len()).sum();
    let mut looped = (lead..width).filter(is_full).collect_vec();
    looped.truncate(if looped.len() * each < LOOPED { 0 } else { width });
    (lead..width)
        .filter(|column| !looped.contains(column))
        .for_each(|column| solve(load(column), (column - lead).into()));
    if !looped.is_empty() {
        let words = looped.iter().flat_map(|&j| {
            [j - lead].into_iter().chain(entries_of(j).map(|entry| entry.coefficient as usize))
        });
        let table = Table::new("columns", words);
        repeat(0, looped.len(), |index| {
            let own = table.from(index * (lead + 1));
            solve((1..=lead).map(|row| coefficients.get(own.get(row))).collect(), own.get(0));
        });
    }
    smallest
}
