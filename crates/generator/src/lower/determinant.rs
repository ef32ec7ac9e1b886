//! Small matrix polynomials: fewer chains by elimination, and the determinant by cofactors.
//!
//! The column of a chain of length one is constant in the rows of the longer chains. Eliminating it there leaves a
//! smaller matrix of higher degree with the same determinant. For the five-point problem that is Nistér's 3×3 matrix.

use std::collections::HashMap;

use crate::layout::Layout;
use eliminant_ir::Real;
use itertools::Itertools;

use super::gauss::Matrix;

/// Coefficients, the constant one first.
pub(super) type Polynomial = Vec<Real>;
type Row = Vec<Polynomial>;

/// The kept rows of a reduced matrix, as polynomials in the eigenvalue.
pub(super) struct MatrixPolynomial {
    /// The chain of each column.
    pub chains: Vec<usize>,
    /// Its null vector holds the heads of those chains.
    pub square: Vec<Row>,
    /// Each other slot, with the row whose product with that vector is its negative.
    pub readouts: Vec<(usize, Row)>,
}

/// `sum += a·b`.
fn add_product(sum: &mut Polynomial, a: &[Real], b: &[Real]) {
    sum.resize(sum.len().max(a.len() + b.len() - 1), Real::zero());
    for (i, j) in (0..a.len()).cartesian_product(0..b.len()) {
        sum[i + j] = sum[i + j] + a[i] * b[j];
    }
}

/// The chains that elimination removes: as many of length one as there are others to pivot on.
pub(super) fn removable(chains: &[u32]) -> Vec<usize> {
    let short = (1..chains.len()).rev().filter(|&chain| chains[chain] == 1).collect_vec();
    short.into_iter().take(chains.len() / 2).collect()
}

impl MatrixPolynomial {
    pub fn new(layout: &Layout, reduced: Matrix) -> Self {
        let row = |index: usize| -> Row {
            let mut at = 0..;
            let entry = |(chain, &length): (usize, &u32)| {
                let lower = (&mut at).take(length as usize).map(|at| reduced.get(index, at)).collect_vec();
                lower.into_iter().chain((index == layout.readouts + chain).then(Real::one)).collect()
            };
            layout.chains.iter().enumerate().map(entry).collect()
        };
        Self {
            chains: (0..layout.chains.len()).collect(),
            square: (layout.readouts..layout.kept()).map(row).collect(),
            readouts: (0..layout.readouts).map(|slot| (slot, row(slot))).collect(),
        }
    }

    /// Removes the `removable` chains, with partial pivoting.
    pub fn condense(&mut self, layout: &Layout) {
        let removed = removable(layout.chains);
        let rows = std::mem::take(&mut self.square).into_iter().enumerate();
        let (own, mut pivots): (Vec<_>, Vec<_>) = rows.partition(|(chain, _)| removed.contains(chain));
        self.square = own.into_iter().map(|(_, row)| row).collect();
        for &column in &removed {
            let (_, mut pivot) = pivots.remove(0);
            for (_, other) in &mut pivots {
                let is_larger = pivot[column][0].abs().lt(other[column][0].abs());
                for (a, b) in pivot.iter_mut().zip(other.iter_mut()) {
                    let length = a.len().max(b.len());
                    [&mut *a, &mut *b].into_iter().for_each(|entry| entry.resize(length, Real::zero()));
                    a.iter_mut()
                        .zip(b)
                        .for_each(|(a, b)| (*a, *b) = (is_larger.select(*b, *a), is_larger.select(*a, *b)));
                }
            }
            let inverse = 1.0 / pivot[column][0];
            pivot.iter_mut().flatten().for_each(|coefficient| *coefficient = *coefficient * inverse);
            let others =
                pivots.iter_mut().chain(&mut self.readouts).map(|(_, row)| row).chain(&mut self.square);
            for row in others {
                let factor = row[column].iter().map(|&coefficient| -coefficient).collect_vec();
                row.iter_mut().zip(&pivot).for_each(|(entry, above)| add_product(entry, &factor, above));
            }
            self.readouts.push((layout.readouts + column, pivot));
        }
        self.square.extend(pivots.into_iter().map(|(_, row)| row));
        self.chains.retain(|chain| !removed.contains(chain));
        for row in self.square.iter_mut().chain(self.readouts.iter_mut().map(|(_, row)| row)) {
            *row = self.chains.iter().map(|&chain| std::mem::take(&mut row[chain])).collect();
        }
    }

    /// The monic multiple of the determinant, which has this degree. Each minor is computed once.
    pub fn determinant(&self, degree: usize) -> Polynomial {
        let order = self.chains.len();
        let mut minors: HashMap<Vec<usize>, Polynomial> = HashMap::from([(Vec::new(), vec![Real::one()])]);
        for (size, row) in (1..).zip(self.square.iter().rev()) {
            for columns in (0..order).combinations(size) {
                let mut minor = Vec::new();
                for (k, &column) in columns.iter().enumerate() {
                    let entry = row[column].iter().map(|&c| if k % 2 == 0 { c } else { -c }).collect_vec();
                    add_product(&mut minor, &entry, &minors[&[&columns[..k], &columns[k + 1..]].concat()]);
                }
                minors.insert(columns, minor);
            }
        }
        let whole = &minors[&(0..order).collect_vec()];
        let inverse = 1.0 / whole[degree];
        whole[..degree].iter().map(|&coefficient| coefficient * inverse).chain([Real::one()]).collect()
    }
}
