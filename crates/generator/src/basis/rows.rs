//! Making a matrix polynomial square and small. What may go is decided exactly; floating point only ranks.
//!
//! Rows are chosen by conditioning after Heikkilä 2017, section 3, and unneeded ones are removed after
//! Kukelova, Bujnak and Pajdla 2012, section 2.3.1.

use std::cmp::Reverse;

use itertools::Itertools;

use super::MatrixPolynomial;
use super::matrix::Row;
use crate::algebra::Fp;
use crate::algebra::echelon::{Echelon, subtract_multiple};
use crate::interrupt::checkpoint;
use crate::pep::real_singular_values;
use crate::sort::Sorted;

/// Where the matrix is evaluated to judge its conditioning: of ordinary size, and special to no problem.
const PROBE: f64 = 0.8371;
/// The work allowed for singular values in one choice of rows, counted as the cube of the size.
const RANKING_WORK: usize = 20_000_000;
/// Condition numbers within this share of a decade are a tie, which goes to the last row. So rounding, which
/// differs between machines, does not decide.
const TIE: f64 = 0.05;

impl MatrixPolynomial {
    /// Drops dependent rows until `target` are left or the rest are independent. Of those that may go, it takes
    /// one that shortens the pencil most, and of those the one that leaves the least σ₁/σᵣ, r being the normal rank.
    pub fn choose_rows(&mut self, target: usize, exact: &[Vec<Fp>], value: Fp, samples: &[Vec<Vec<f64>>]) {
        let matrix = self.at(exact, value);
        let transposed = (0..self.columns.len()).map(|j| matrix.iter().map(|row| row[j]).collect());
        let mut relations = Echelon::of(matrix.len(), transposed).null_space();
        let rank = matrix.len() - relations.len();
        let svd_work = (self.rows.len().pow(3) * samples.len() * relations.len()).max(1);
        while self.rows.len() > target.max(rank) {
            checkpoint();
            let savings = self.savings();
            let dependent = (0..self.rows.len()).rev().filter(|&i| relations.iter().any(|r| !r[i].is_zero()));
            let mut best = dependent.max_set_by_key(|&i| savings[i]);
            best.truncate((RANKING_WORK / svd_work).max(1));
            let condition =
                |&row: &usize| if best.len() == 1 { 0 } else { self.condition(row, rank, samples) };
            let dropped =
                best.iter().copied().min_by_key(condition).expect("rows above the rank have a relation");

            let at = relations.iter().position(|r| !r[dropped].is_zero()).expect("the row is in a relation");
            let used = relations.swap_remove(at);
            let inverse = used[dropped].inverse();
            for relation in &mut relations {
                let factor = relation[dropped] * inverse;
                subtract_multiple(relation, factor, &used);
                relation.remove(dropped);
            }
            self.rows.remove(dropped);
        }
    }

    /// For each row, how many columns lose their lowest power with it, and how many their highest.
    fn savings(&self) -> Vec<(usize, usize)> {
        let ranges = self.ranges();
        let mut holders = vec![(0, 0); ranges.len()];
        for cell in self.rows.iter().flat_map(|row| &row.cells) {
            holders[cell.column].0 += usize::from(cell.power == ranges[cell.column].0);
            holders[cell.column].1 += usize::from(cell.power == ranges[cell.column].1);
        }
        let saving = |row: &Row| {
            let lowest =
                row.cells.iter().filter(|c| c.power == ranges[c.column].0 && holders[c.column].0 == 1);
            let highest =
                row.cells.iter().filter(|c| c.power == ranges[c.column].1 && holders[c.column].1 == 1);
            (lowest.count(), highest.count())
        };
        self.rows.iter().map(saving).collect()
    }

    /// The mean of log σ₁/σᵣ over the samples without one row, in steps of a tie.
    fn condition(&self, without: usize, rank: usize, samples: &[Vec<Vec<f64>>]) -> i64 {
        let decades = |coefficients: &Vec<Vec<f64>>| {
            let mut rows = self.weighted(coefficients, |cell| PROBE.powi(cell.power));
            rows.remove(without);
            let matrix = faer::Mat::from_fn(rows.len(), self.columns.len(), |i, j| rows[i][j]);
            real_singular_values(&matrix).map_or(f64::MAX, |values| (values[0] / values[rank - 1]).log10())
        };
        (samples.iter().map(decades).sum::<f64>() / samples.len() as f64 / TIE).round() as i64
    }

    /// Drops dependent columns, those with the most powers first. The rows must be independent.
    pub fn choose_columns(&mut self, exact: &[Vec<Fp>], value: Fp) {
        let (matrix, ranges) = (self.at(exact, value), self.ranges());
        let mut span = Echelon::new(matrix.len());
        let mut keep = vec![false; ranges.len()];
        for column in
            (0..ranges.len()).ordered_by_key(|&j| (ranges[j].1.saturating_sub(ranges[j].0), Reverse(j)))
        {
            keep[column] = span.insert(matrix.iter().map(|row| row[column]).collect()).is_some();
        }
        self.retain_columns(&keep);
    }

    /// The square part of a square, regular matrix polynomial that the first row of each equation needs, if
    /// that is smaller. The rows left out only determine monomials that occur nowhere else.
    pub fn needed_part(&self) -> Option<Self> {
        let mut owner = vec![None; self.columns.len()];
        for row in 0..self.rows.len() {
            self.augment(row, &mut owner, &mut vec![false; self.columns.len()]).then_some(())?;
        }
        let mut pending = (0..self.rows.len()).unique_by(|&i| self.rows[i].equation).collect_vec();
        let (mut rows, mut columns) = (vec![false; self.rows.len()], vec![false; self.columns.len()]);
        while let Some(row) = pending.pop() {
            rows[row] = true;
            for cell in &self.rows[row].cells {
                if !std::mem::replace(&mut columns[cell.column], true) {
                    pending.extend(owner[cell.column]);
                }
            }
        }
        let mut part = self.clone();
        part.rows =
            self.rows.iter().zip(&rows).filter(|(_, kept)| **kept).map(|(row, _)| row.clone()).collect();
        part.retain_columns(&columns);
        (part.rows.len() < self.rows.len()).then_some(part)
    }

    /// Gives `row` a column of its own, by moving other rows along an augmenting path.
    fn augment(&self, row: usize, owner: &mut [Option<usize>], visited: &mut [bool]) -> bool {
        self.rows[row].cells.iter().any(|cell| {
            let free = !std::mem::replace(&mut visited[cell.column], true)
                && owner[cell.column].is_none_or(|other| self.augment(other, owner, visited));
            if free {
                owner[cell.column] = Some(row);
            }
            free
        })
    }
}
