//! The order of a sparse elimination on lanes, fixed beforehand.
//!
//! Lanes cannot each take their own pivot row without exchanging rows under masks, and rows that may be exchanged
//! share their non-zero columns. So each column gets a few candidate rows: those that are large on sample instances,
//! and that cause little fill (Markowitz 1957).

use itertools::Itertools;

use crate::sort::Sort;

/// The instances that an order is chosen on.
pub(crate) const SAMPLES: usize = 8;
/// One number of each of them.
pub(super) type Sampled = [f64; SAMPLES];

/// A row whose typical entry is smaller by this factor must save as much fill as doubling the row's length causes.
const SIZE_PER_DOUBLING: f64 = 4.0;
/// An entry that is this much smaller than the largest in every sample is a zero that rounding has left.
const ROUNDING: f64 = 1e-11;

/// One column's elimination.
#[derive(Clone, Debug)]
pub(super) struct Pivot {
    pub row: usize,
    pub column: usize,
    /// The rows that take its place in the lanes where they are larger.
    pub candidates: Vec<usize>,
    /// The rows to be updated, and the columns of the pivot's row that are not zero.
    pub rows: Vec<usize>,
    pub columns: Vec<usize>,
}

#[derive(Clone, Debug)]
pub(super) struct Schedule {
    pub pivots: Vec<Pivot>,
    pub width: usize,
    /// Entry (i, j) is stored at `origins[i]` + j, and the weight of row i at `origins[i]` + `width`.
    pub origins: Vec<usize>,
    pub length: usize,
    /// For each kept column its row, and that row's solution on the samples.
    pub kept: Vec<(usize, Vec<Sampled>)>,
}

/// A matrix on the samples; `None` is a structural zero.
pub(super) struct Simulation {
    pub entries: Vec<Vec<Option<Sampled>>>,
    /// One over the size of each row.
    pub weights: Vec<Sampled>,
}

impl Simulation {
    fn size(&self, row: usize, column: usize) -> Sampled {
        let entry = self.entries[row][column].unwrap_or_default();
        std::array::from_fn(|sample| entry[sample].abs() * self.weights[row][sample])
    }

    /// Up to `most` of these rows, the best first.
    fn candidates(&self, rows: &[usize], column: usize, most: usize) -> Vec<usize> {
        let sizes = rows.iter().map(|&row| (row, self.size(row, column))).collect_vec();
        let largest: Sampled =
            std::array::from_fn(|sample| sizes.iter().map(|s| s.1[sample]).fold(0.0, f64::max));
        let mut open = sizes
            .iter()
            .filter(|(_, size)| size.iter().zip(largest).any(|(&s, l)| s > ROUNDING * l))
            .collect_vec();
        let (mut chosen, mut pattern) = (Vec::new(), vec![false; self.entries[0].len()]);
        while chosen.len() < most && !open.is_empty() {
            let cost = |(row, size): &(usize, Sampled)| {
                let length = self.entries[*row]
                    .iter()
                    .zip(&pattern)
                    .filter(|(entry, known)| entry.is_some() || **known)
                    .count();
                // The product over the samples of length² over the relative size, by arithmetic that is the same everywhere.
                let smallness: f64 =
                    size.iter().zip(largest).map(|(&s, l)| (l / s).min(1.0 / ROUNDING)).product();
                smallness
                    * (0..SAMPLES * SIZE_PER_DOUBLING.log2() as usize)
                        .fold(1.0, |power, _| power * length as f64)
            };
            let best = if most >= rows.len() {
                Some(0)
            } else {
                open.iter().map(|s| cost(s)).position_min_by(f64::total_cmp)
            };
            let row = open.remove(best.unwrap_or(0)).0;
            pattern.iter_mut().zip(&self.entries[row]).for_each(|(known, entry)| *known |= entry.is_some());
            chosen.push(row);
        }
        if chosen.is_empty() { rows[..1].to_vec() } else { chosen }
    }

    /// Exchanges two rows in the samples where the second is larger in this column.
    fn exchange(&mut self, [first, second]: [usize; 2], column: usize) {
        let (upper, lower) = (self.size(first, column), self.size(second, column));
        let swap = |a: &mut Sampled, b: &mut Sampled| {
            (0..SAMPLES).filter(|&s| lower[s] > upper[s]).for_each(|s| std::mem::swap(&mut a[s], &mut b[s]));
        };
        let Ok([a, b]) = self.entries.get_disjoint_mut([first, second]) else { return };
        for (a, b) in a.iter_mut().zip(b).filter(|(a, b)| a.is_some() || b.is_some()) {
            swap(a.get_or_insert_default(), b.get_or_insert_default());
        }
        self.weights.get_disjoint_mut([first, second]).into_iter().for_each(|[a, b]| swap(a, b));
    }

    fn eliminate(&mut self, pivot: &Pivot) {
        let above = self.entries[pivot.row].clone();
        let diagonal = above[pivot.column].unwrap_or_default();
        for &row in &pivot.rows {
            let entry = self.entries[row][pivot.column].take().unwrap_or_default();
            let factor: Sampled = std::array::from_fn(|s| entry[s] / diagonal[s]);
            for &column in &pivot.columns {
                let (entry, above) =
                    (self.entries[row][column].get_or_insert_default(), above[column].unwrap_or_default());
                let mut sample = 0;
                while sample < SAMPLES {
                    entry[sample] -= factor[sample] * above[sample];
                    sample += 1;
                }
            }
        }
    }

    /// Eliminates as many columns as there are rows, with `most` candidates for each. The rows of the columns from
    /// `kept` on are solved. `None` if the pattern is singular.
    pub fn schedule(mut self, kept: usize, most: usize) -> Option<Schedule> {
        let (lead, width) = (self.entries.len(), self.entries[0].len());
        let mut firsts =
            self.entries.iter().map(|row| row.iter().position(Option::is_some).unwrap_or(0)).collect_vec();
        let (mut rows, mut columns) = ((0..lead).collect_vec(), (0..lead).collect_vec());
        let (mut pivots, mut solved) = (Vec::new(), Vec::new());
        while !columns.is_empty() {
            let filled = |column: usize, rows: &[usize]| {
                rows.iter().copied().filter(|&row| self.entries[row][column].is_some()).collect_vec()
            };
            let open = columns.iter().take_while(|&&column| (column < kept) == (columns[0] < kept));
            let column = columns.remove(open.map(|&column| filled(column, &rows).len()).position_min()?);
            let (own, earlier) = (
                filled(column, &rows),
                filled(column, &solved.iter().map(|own: &(usize, usize)| own.1).collect_vec()),
            );
            own.first()?;
            let mut candidates = self.candidates(&own, column, most);
            let row = candidates.remove(0);
            candidates.iter().for_each(|&other| self.exchange([row, other], column));
            rows.retain(|&other| other != row);
            let updated = own.into_iter().filter(|&other| other != row).chain(earlier).collect_vec();
            let later = (0..width).filter(|&j| j != column && self.entries[row][j].is_some()).collect_vec();
            let first = later.first().map_or(column, |&first| first.min(column));
            updated.iter().chain([&row]).for_each(|&row| firsts[row] = firsts[row].min(first));
            pivots.push(Pivot { row, column, candidates, rows: updated, columns: later });
            self.eliminate(pivots.last()?);
            solved.extend((column >= kept).then_some((column, row)));
        }
        solved.order_by_key(|&(column, _)| column);
        let solution = |&(column, row): &(usize, usize)| {
            let (entries, pivot) = (&self.entries[row], self.entries[row][column].unwrap_or_default());
            let scaled = |entry: &Option<Sampled>| {
                std::array::from_fn(|s| entry.map_or(0.0, |entry| entry[s] / pivot[s]))
            };
            (row, entries[lead..].iter().map(scaled).collect())
        };
        let (mut origins, mut length) = (Vec::new(), 0);
        for first in firsts {
            origins.push(length - first.min(lead).min(length));
            length = origins[origins.len() - 1] + width + 1;
        }
        Some(Schedule { pivots, width, origins, length, kept: solved.iter().map(solution).collect() })
    }
}

impl Schedule {
    /// Its multiply–adds and masked exchanges.
    pub fn operations(&self) -> usize {
        self.pivots
            .iter()
            .map(|pivot| (pivot.rows.len() + 2 * pivot.candidates.len()) * (pivot.columns.len() + 1))
            .sum()
    }
}
