//! The elimination of a lane of instances, in the order of a schedule.

use crate::layout::{Entry, Layout, span};
use eliminant_ir::{
    Array, Int, Lanes, Mask, Real, Table, Variable, by_fours, define, each, entrywise, guarded, lanes,
    routine, step, sum,
};
use itertools::Itertools;

use super::columns;
use super::gauss::{clear, fill};
use super::number::Numbers;
use super::schedule::{SAMPLES, Sampled, Schedule, Simulation};

/// An elimination of up to this many operations is written out, and a longer one loops over its schedule.
const UNROLLED: usize = 2600;
/// About as many values as cost little to keep.
const REGISTERS: usize = 48;

/// The schedules of a plan.
#[derive(Clone, Debug)]
pub(crate) struct Elimination {
    /// That of the equations' own echelon form, if they are combined.
    combination: Option<Stage>,
    template: Stage,
}

#[derive(Clone, Debug)]
struct Stage {
    schedule: Schedule,
    /// The coefficients that each row is made of; their length is its size.
    sources: Vec<std::ops::Range<usize>>,
}

/// The coefficients of the polynomial that has this one.
fn polynomial_of(layout: &Layout, coefficient: usize) -> std::ops::Range<usize> {
    let width = layout.combined[1];
    match coefficient.checked_sub(layout.terms.len()) {
        Some(offset) => coefficient - offset % width..coefficient - offset % width + width,
        None => span(
            layout.polynomials,
            layout.polynomials.partition_point(|&start| start as usize <= coefficient) - 1,
        ),
    }
}

impl Stage {
    fn new(
        layout: &Layout,
        entries: &[Entry],
        [rows, width, kept]: [usize; 3],
        c: &[Sampled],
        most: usize,
    ) -> Option<Self> {
        let (mut matrix, mut sources) = (vec![vec![None::<Sampled>; width]; rows], vec![0..0; rows]);
        for entry in entries {
            let (row, column) = (entry.at as usize / width, entry.at as usize % width);
            let cell = matrix[row][column].get_or_insert_default();
            (0..SAMPLES).for_each(|s| cell[s] += entry.weight * c[entry.coefficient as usize][s]);
            sources[row] = polynomial_of(layout, entry.coefficient as usize);
        }
        let weight = |source: &std::ops::Range<usize>| {
            std::array::from_fn(|s| 1.0 / c[source.clone()].iter().map(|c| c[s] * c[s]).sum::<f64>().sqrt())
        };
        let simulation = Simulation { entries: matrix, weights: sources.iter().map(weight).collect() };
        Some(Self { schedule: simulation.schedule(kept, most)?, sources })
    }

    /// Writes each row's weight at the place that `place` gives that row. It unrolls within the budget.
    fn weigh(&self, coefficients: Array, weights: Array, place: &dyn Fn(usize) -> usize, budget: usize) {
        let distinct = self.sources.iter().unique().collect_vec();
        let words = distinct.iter().flat_map(|&source| {
            let rows = self.sources.iter().positions(|own| own == source).map(place).collect_vec();
            [source.start, source.end, rows.len()].into_iter().chain(rows)
        });
        let arguments = (weights, coefficients, Table::new("sources", words), distinct.len().into());
        step("weigh_rows", budget, weigh_rows, arguments);
    }

    /// Writes the solved rows, `stride` apart, and lowers `smallest` to the smallest pivot.
    fn run(&self, coefficients: Array, entries: &[Entry], (solved, stride): (Array, usize), smallest: Array) {
        let Schedule { pivots, width, origins, length, kept } = &self.schedule;
        let lead = origins.len();
        if self.schedule.operations() <= UNROLLED {
            let weights = lanes("weights", lead);
            let weigh = |coefficients, weights| self.weigh(coefficients, weights, &|row| row, usize::MAX / 2);
            // In a function of its own, the coefficients need not stay in registers until the elimination.
            if self.sources.iter().unique().map(ExactSizeIterator::len).sum::<usize>() > REGISTERS {
                define(&format!("weigh_{lead}_by_{width}"), Lanes::Same, weigh, (coefficients, weights));
            } else {
                weigh(coefficients, weights);
            }
            let weights = (0..lead).map(|row| weights.get(row)).collect();
            let least =
                columns::eliminate(&self.schedule, (coefficients, entries), weights, (solved, stride));
            return smallest.set(0, smallest.get(0).smaller(least));
        }
        let matrix = lanes("matrix", *length);
        routine("clear_lanes", Lanes::Same, clear, (matrix, Int::from(*length)));
        fill(matrix, coefficients, entries, &|at| origins[at / width] + at % width, 0);
        self.weigh(coefficients, matrix, &|row| origins[row] + width, 0);

        let words = pivots.iter().flat_map(|pivot| {
            let head = [
                origins[pivot.row],
                pivot.column,
                pivot.candidates.len(),
                pivot.rows.len(),
                pivot.columns.len(),
            ];
            let rows = pivot.candidates.iter().chain(&pivot.rows).map(|&row| origins[row]);
            head.into_iter().chain(rows).chain(pivot.columns.iter().copied())
        });
        let arguments =
            (matrix, Table::new("schedule", words), pivots.len().into(), (*width).into(), smallest);
        routine("eliminate", Lanes::Same, eliminate, arguments);

        let first = lead - kept.len();
        let words = kept
            .iter()
            .zip(first..)
            .flat_map(|((row, _), column)| [origins[*row] + column, origins[*row] + lead]);
        let arguments = (
            matrix,
            Table::new("kept", words),
            kept.len().into(),
            (width - lead).into(),
            solved,
            stride.into(),
        );
        routine("read_rows", Lanes::Same, read_rows, arguments);
    }
}

/// Gives each row one over the length of its polynomial, so that pivoting ignores how that was written. For each
/// polynomial, `sources` has the range of its coefficients, the number of its rows, and the place of each one's weight.
pub(super) fn weigh_rows(matrix: Array, coefficients: Array, sources: Table, count: Int) {
    let cursor = Variable::new("cursor", Int::from(0));
    each(0, count, |_| {
        let own = sources.from(cursor.get());
        let square = sum(own.get(0), own.get(1), |sum, at| sum + coefficients.get(at) * coefficients.get(at));
        let (weight, rows) = (1.0 / square.sqrt(), own.get(2));
        each(0, rows, |row| matrix.set(own.get(3 + row), weight));
        cursor.update(|cursor| cursor + 3 + rows);
    });
}

/// Gauss–Jordan elimination. For each pivot, `schedule` has its row and column, three counts, and then its
/// candidates, the rows to update and its row's columns. The pivots are left inverted.
pub(super) fn eliminate(matrix: Array, schedule: Table, count: Int, width: Int, smallest: Array) {
    let cursor = Variable::new("cursor", Int::from(0));
    each(0, count, |_| {
        let own = schedule.from(cursor.get());
        let [origin, column, candidates, updated, filled] = [0, 1, 2, 3, 4].map(|at| own.get(at));
        let (rows, columns) = (own.from(5 + candidates), own.from(5 + candidates + updated));
        let size = |origin: Int| matrix.get(origin + column).abs() * matrix.get(origin + width);
        each(0, candidates, |candidate| {
            let other = own.get(5 + candidate);
            let is_larger: Mask = size(origin).lt(size(other));
            let swap = |j: Int| Numbers { re: matrix, im: None }.swap(is_larger, origin + j, other + j);
            guarded(is_larger, || {
                [column, width].into_iter().for_each(swap);
                entrywise(0, filled, |j| swap(columns.get(j)));
            });
        });
        smallest.set(0, smallest.get(0).smaller(size(origin)));
        let inverse = 1.0 / matrix.get(origin + column);
        matrix.set(origin + column, inverse);
        entrywise(0, updated, |i| {
            matrix.set(rows.get(i) + column, matrix.get(rows.get(i) + column) * inverse)
        });
        by_fours(0, filled, |block| {
            let above: Vec<(Int, Real)> =
                block.iter().map(|&j| columns.get(j)).map(|j| (j, matrix.get(origin + j))).collect();
            entrywise(0, updated, |i| {
                let row = matrix.from(rows.get(i));
                let factor = row.get(column);
                above.iter().for_each(|&(j, above)| row.set(j, row.get(j) - factor * above));
            });
        });
        cursor.update(|cursor| cursor + 5 + candidates + updated + filled);
    });
}

/// For each solved row, `kept` has the place of its inverted pivot and that of its `length` last entries.
pub(super) fn read_rows(matrix: Array, kept: Table, count: Int, length: Int, solved: Array, stride: Int) {
    each(0, count, |i| {
        let (inverse, row) = (matrix.get(kept.get(2 * i)), matrix.from(kept.get(2 * i + 1)));
        entrywise(0, length, |j| solved.set(i * stride + j, row.get(j) * inverse));
    });
}

impl Elimination {
    /// Chooses the order on the coefficients of `SAMPLES` instances, with `most` candidates for each pivot.
    pub fn new(layout: &Layout, samples: &[Vec<f64>], most: usize) -> Option<Self> {
        let mut c: Vec<Sampled> =
            (0..layout.terms.len()).map(|at| std::array::from_fn(|s| samples[s][at])).collect();
        let mut combination = None;
        if let [rows @ (1..), width] = layout.combined {
            let stage = Stage::new(layout, layout.sources, [rows, width, 0], &c, most)?;
            for (row, (_, solved)) in stage.schedule.kept.iter().enumerate() {
                c.extend(
                    (0..rows).map(|column| [f64::from(column == row); SAMPLES]).chain(solved.iter().copied()),
                );
            }
            combination = Some(stage);
        }
        let shape = [layout.rows, layout.columns(), layout.rows - layout.kept()];
        Some(Self { combination, template: Stage::new(layout, layout.entries, shape, &c, most)? })
    }

    pub fn operations(&self) -> usize {
        self.combination.iter().chain([&self.template]).map(|stage| stage.schedule.operations()).sum()
    }

    /// Writes the kept rows over the basis, and the smallest pivot.
    pub(super) fn run(&self, layout: &Layout, prepared: Array, reduced: Array, smallest: Array) {
        smallest.set(0, 1.0);
        let mut coefficients = prepared;
        if let Some(combination) = &self.combination {
            let [rows, width] = layout.combined;
            coefficients = lanes("coefficients", layout.coefficients());
            let combined = coefficients.from(layout.terms.len());
            eliminant_ir::briefly(4 * UNROLLED, || {
                each(0, rows, |i| {
                    entrywise(0, rows, |j| {
                        combined.set(i * width + j, Real::from(i).equals(j).select(1.0, 0.0))
                    })
                });
            });
            combination.run(prepared, layout.sources, (combined.from(rows), width), smallest);
        }
        self.template.run(coefficients, layout.entries, (reduced, layout.size), smallest);
    }
}
