//! The matrix polynomial of a selection: which coefficient stands in which row, column and power.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::Selection;
use crate::algebra::echelon::Echelon;
use crate::algebra::{Fp, Monomial, Symmetry};
use crate::problem::System;
use crate::sort::Sorted;

/// The coefficient of one term of a row's equation.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cell {
    pub column: usize,
    pub power: i32,
    pub term: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub equation: usize,
    pub multiplier: Monomial,
    pub cells: Vec<Cell>,
}

/// A matrix polynomial in the action monomial α, which is a power of the hidden unknown. Column j at power k
/// stands for the monomial `columns[j]`·αᵏ.
#[derive(Clone, Debug)]
pub(crate) struct MatrixPolynomial {
    pub action: Monomial,
    pub columns: Vec<Monomial>,
    pub rows: Vec<Row>,
}

impl MatrixPolynomial {
    /// The matrix polynomial of `selection`, in blocks. Symmetries that move the hidden unknown make it a
    /// polynomial in a power of that unknown, and the others split it into independent blocks, each of which
    /// sees every root. Without symmetries there is one block.
    pub fn blocks(system: &System, selection: &Selection, symmetries: &[Symmetry]) -> Vec<Self> {
        let hidden = Monomial::variable(system.unknowns().len(), selection.hidden);
        let class = |m: &Monomial| symmetries.iter().map(|symmetry| symmetry.class(m)).collect_vec();
        let order = (1..).find(|&k| class(&hidden.pow(k)).iter().all(|&c| c == 0)).unwrap_or(1);
        let mut blocks: BTreeMap<Vec<u32>, Vec<(usize, Monomial)>> = BTreeMap::new();
        for (equation, multipliers) in selection.multipliers.iter().enumerate() {
            let lead = &system.equations[equation].terms[0].0;
            for multiplier in multipliers.iter().map(|exponents| selection.lift(exponents)) {
                let raised = (0..order).map(|k| &multiplier * &hidden.pow(k));
                let (class, raised) =
                    raised.map(|m| (class(&(&m * lead)), m)).min().expect("the order is positive");
                blocks.entry(class).or_default().push((equation, raised));
            }
        }
        blocks.into_values().map(|rows| Self::new(system, selection.hidden, order, rows)).collect()
    }

    fn new(system: &System, hidden: usize, order: i32, rows: Vec<(usize, Monomial)>) -> Self {
        let action = Monomial::variable(system.unknowns().len(), hidden).pow(order);
        let split = |monomial: Monomial| {
            let power = monomial.0[hidden] / order;
            (&monomial / &action.pow(power), power)
        };
        let terms = |(equation, multiplier): &(usize, Monomial)| {
            system.equations[*equation].monomials().map(|m| split(m * multiplier)).collect_vec()
        };
        let columns = rows.iter().flat_map(terms).map(|term| term.0).ordered().dedup().collect_vec();
        let cell = |(term, (key, power)): (usize, (Monomial, i32))| Cell {
            column: columns.partition_point(|c| *c < key),
            power,
            term,
        };
        let row = |row: &(usize, Monomial)| Row {
            equation: row.0,
            multiplier: row.1.clone(),
            cells: terms(row).into_iter().enumerate().map(cell).collect(),
        };
        Self { rows: rows.iter().map(row).collect(), action, columns }
    }

    /// The lowest and the highest power in each column; `(MAX, MIN)` for an empty one.
    pub fn ranges(&self) -> Vec<(i32, i32)> {
        let mut ranges = vec![(i32::MAX, i32::MIN); self.columns.len()];
        for cell in self.rows.iter().flat_map(|row| &row.cells) {
            let (low, high) = ranges[cell.column];
            ranges[cell.column] = (low.min(cell.power), high.max(cell.power));
        }
        ranges
    }

    /// The rows of the matrix whose cells are weighted by `weight`, given the coefficients of each equation.
    pub fn weighted<T>(&self, coefficients: &[Vec<T>], weight: impl Fn(&Cell) -> T) -> Vec<Vec<T>>
    where
        T: Copy + Default + std::ops::AddAssign + std::ops::Mul<Output = T>,
    {
        let dense = |row: &Row| {
            let mut entries = vec![T::default(); self.columns.len()];
            row.cells.iter().for_each(|cell| {
                entries[cell.column] += coefficients[row.equation][cell.term] * weight(cell)
            });
            entries
        };
        self.rows.iter().map(dense).collect()
    }

    /// The rows of the matrix at α = `value`.
    pub fn at(&self, coefficients: &[Vec<Fp>], value: Fp) -> Vec<Vec<Fp>> {
        self.weighted(coefficients, |cell| value.pow(cell.power as u64))
    }

    pub fn span(&self, coefficients: &[Vec<Fp>], value: Fp) -> Echelon {
        Echelon::of(self.columns.len(), self.at(coefficients, value))
    }

    /// Keeps the columns for which `keep` is true.
    pub fn retain_columns(&mut self, keep: &[bool]) {
        let renumbered = keep
            .iter()
            .scan(0, |next, &kept| Some(std::mem::replace(next, *next + usize::from(kept))))
            .collect_vec();
        for row in &mut self.rows {
            row.cells.retain(|cell| keep[cell.column]);
            row.cells.iter_mut().for_each(|cell| cell.column = renumbered[cell.column]);
        }
        self.columns =
            self.columns.iter().zip(keep).filter(|(_, kept)| **kept).map(|(c, _)| c.clone()).collect();
    }
}
