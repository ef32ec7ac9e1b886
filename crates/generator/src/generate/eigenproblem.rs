//! From a monomial basis to schemes: square the matrix polynomial, find how the unknowns are read, linearise.
//!
//! Each column keeps only the powers that occur in it, which removes the zero columns of the companion matrix at
//! both ends. The linearisation is monic if the highest coefficients are invertible and reversed if the lowest
//! are (Kukelova, Bujnak and Pajdla 2012, sections 2.1 and 2.3.2); otherwise the matrix is inverted at a shift.
//! For QZ nothing is inverted, and the pencil loses only the columns that Heikkilä's deflation finds.

use std::cmp::Reverse;

use itertools::Itertools;
use num_rational::BigRational;

use super::diagnosis::Flaw;
use super::recovery::{Persistent, Reader};
use super::structure::Structure;
use super::symmetry::Group;
use crate::Result;
use crate::algebra::echelon::{Echelon, subtract_multiple};
use crate::algebra::{Fp, Monomial};
use crate::basis::{Deflation, MatrixPolynomial, Selection};
use crate::plan::{Chain, Scheme, power_between};
use crate::random::Rng;
use crate::sort::{Sort, Sorted};

/// Of ordinary size, exact in binary, and away from where squares and most unknowns in practice lie.
const SHIFTS: [f64; 2] = [-0.6875, 1.8125];

/// What a square matrix polynomial is turned into.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Linearisation {
    /// A standard eigenproblem.
    Inverted,
    /// The companion pencil, which is singular if the matrix polynomial is.
    Companion,
    /// The companion pencil of the part that has the size of the normal rank.
    RegularCompanion,
}

pub(super) struct Builder<'a> {
    pub linearisation: Linearisation,
    pub structure: &'a Structure,
    pub group: &'a Group,
    /// The coefficients of a few instances, by which rows are ranked.
    pub samples: &'a [Vec<Vec<f64>>],
    pub rng: &'a mut Rng,
}

fn evaluate(monomial: &Monomial, root: &[Fp]) -> Fp {
    monomial.0.iter().zip(root).fold(Fp::ONE, |product, (&a, x)| product * x.pow(a.unsigned_abs().into()))
}

impl Builder<'_> {
    /// The schemes of a selection, or why it cannot give the roots.
    pub fn schemes(&mut self, selection: &Selection) -> Result<Result<Vec<Scheme>, Flaw>> {
        let system = &self.structure.system;
        let (exact, root) = Structure::draw(system, self.rng)?;
        let (mut schemes, mut flaw) = (Vec::new(), Flaw::TooFewEigenvalues);
        for mut pep in MatrixPolynomial::blocks(system, selection, &self.group.generators())
            .into_iter()
            .ordered_by_key(|p| p.columns.len())
        {
            let value = Fp::random(self.rng);
            let (rank, columns) = (pep.span(&exact, value).rank(), pep.columns.len());
            // An eigenvalue is where the rank falls.
            if root.as_ref().is_some_and(|root| pep.span(&exact, evaluate(&pep.action, root)).rank() >= rank)
            {
                flaw = Flaw::RankStays { rank, columns };
                continue;
            }
            let persistent = (rank < columns).then(|| Persistent::of(&pep, system, self.rng)).transpose()?;
            // Whether the unknowns can be read is known before the costly choice of rows.
            if self.reader(&pep, &pep.columns, persistent.as_ref()).steps().is_none() {
                flaw = Flaw::Unreadable { rank, columns };
                continue;
            }
            if self.linearisation == Linearisation::Companion {
                pep.choose_rows(columns, &exact, value, self.samples);
            } else {
                pep.choose_rows(rank, &exact, value, self.samples);
                pep.choose_columns(&exact, value);
            }
            if self.linearisation != Linearisation::Inverted {
                schemes.extend(self.companion(&pep, persistent.as_ref(), rank));
                continue;
            }
            let part = pep.needed_part().filter(|_| persistent.is_none());
            for square in part.iter().chain([&pep]) {
                schemes.extend(self.linearisations(square, persistent.as_ref(), &exact));
            }
        }
        Ok(if schemes.is_empty() { Err(flaw) } else { Ok(schemes) })
    }

    fn companion(
        &self,
        pep: &MatrixPolynomial,
        persistent: Option<&Persistent>,
        rank: usize,
    ) -> Option<Scheme> {
        let deflation = Deflation::of(pep, self.samples.first()?)?;
        let scheme = self.scheme(pep, deflation.ranges(), persistent, false, None)?;
        let nullity = pep.columns.len() - rank;
        (scheme.size() * self.group.turns.len() >= self.structure.distinct && nullity < scheme.chains.len())
            .then_some(Scheme { qz: true, nullity, ..scheme })
    }

    fn reader<'r>(
        &'r self,
        pep: &'r MatrixPolynomial,
        slots: &'r [Monomial],
        persistent: Option<&'r Persistent>,
    ) -> Reader<'r> {
        Reader {
            slots,
            action: &pep.action,
            group: self.group,
            never_zero: &self.structure.never_zero,
            persistent,
        }
    }

    fn linearisations(
        &self,
        pep: &MatrixPolynomial,
        persistent: Option<&Persistent>,
        exact: &[Vec<Fp>],
    ) -> Vec<Scheme> {
        let ranges = pep.ranges();
        let size: i32 = ranges.iter().map(|(low, high)| high - low).sum();
        if (size as usize) * self.group.turns.len() < self.structure.distinct {
            return Vec::new();
        }
        let hidden_never_zero =
            pep.action.0.iter().zip(&self.structure.never_zero).all(|(&a, &safe)| a == 0 || safe);
        let finish = |reversed: bool, shift: Option<f64>| {
            let mut scheme = self.scheme(pep, ranges.clone(), persistent, reversed, shift)?;
            let zeros = zero_eigenvalues(&scheme, self.structure, exact)?;
            scheme.parasitic = if reversed || shift.is_some() || hidden_never_zero { zeros } else { 0 };
            ((scheme.size() - scheme.parasitic) * self.group.turns.len() >= self.structure.distinct)
                .then_some(scheme)
        };
        let plain = [false, true].into_iter().filter_map(|reversed| finish(reversed, None)).collect_vec();
        if plain.is_empty() {
            SHIFTS.iter().filter_map(|&shift| finish(false, Some(shift))).collect()
        } else {
            plain
        }
    }

    /// The scheme in which each column has these lowest and highest powers.
    fn scheme(
        &self,
        pep: &MatrixPolynomial,
        ranges: Vec<(i32, i32)>,
        persistent: Option<&Persistent>,
        reversed: bool,
        shift: Option<f64>,
    ) -> Option<Scheme> {
        let action = pep.action.pow(if reversed { -1 } else { 1 });
        let (mut constant, mut chains) = (Vec::new(), Vec::new());
        for (column, (low, high)) in pep.columns.iter().zip(ranges) {
            let head = column * &pep.action.pow(if reversed { high } else { low });
            if low == high {
                constant.push(head)
            } else {
                chains.push(Chain { head, length: (high - low) as usize })
            }
        }
        chains.order_by_key(|chain| Reverse(chain.length));
        // Reading a column without powers costs a row of back-substitution, so the heads alone are tried first.
        let heads = chains.iter().map(|chain| chain.head.clone()).collect_vec();
        let read =
            |slots: &[Monomial]| Reader { action: &action, ..self.reader(pep, slots, persistent) }.steps();
        let recovery = read(&heads).or_else(|| read(&[&heads[..], &constant].concat()))?;
        let forms =
            recovery.iter().flat_map(|step| step.numerator.iter().chain(&step.denominator)).collect_vec();
        let is_read =
            |column: &Monomial| forms.iter().any(|(_, m)| power_between(column, m, &action).is_some());
        let (readouts, eliminated) = constant.into_iter().rev().partition(is_read);
        let rows = pep.rows.iter().map(|row| (row.equation, row.multiplier.clone())).collect();
        Some(Scheme { shift, eliminated, readouts, chains, recovery, ..Scheme::new(rows, action) })
    }
}

/// The multiplicity of the eigenvalue zero; `None` if the leading block is singular.
fn zero_eigenvalues(scheme: &Scheme, structure: &Structure, exact: &[Vec<Fp>]) -> Option<usize> {
    let (rows, size) = (scheme.rows.len(), scheme.size());
    let supports =
        structure.system.equations.iter().map(|equation| equation.monomials().collect()).collect_vec();
    let mut matrix = vec![vec![Fp::ZERO; scheme.columns()]; rows];
    for cell in scheme.cells(&supports) {
        let weight = if cell.weight == 1.0 {
            Fp::ONE
        } else {
            Fp::from_rational(&BigRational::from_float(cell.weight)?)
        };
        matrix[cell.row][cell.column] += weight * exact[scheme.rows[cell.row].0][cell.term];
    }
    let echelon = Echelon::of(scheme.columns(), matrix);
    (0..rows).all(|column| echelon.is_pivot(column)).then_some(())?;
    let ends = (rows - scheme.chains.len()..rows).map(|column| {
        let mut row = vec![Fp::ZERO; scheme.columns()];
        row[column] = -Fp::ONE;
        echelon.reduce(&mut row);
        row.split_off(rows)
    });
    let ends = ends.collect_vec();
    let times_eigenvalue = |element: &Vec<Fp>| {
        let (mut product, mut start) = (vec![Fp::ZERO; size], 0);
        for (chain, end) in scheme.chains.iter().zip(&ends) {
            (start + 1..start + chain.length).for_each(|at| product[at] += element[at - 1]);
            start += chain.length;
            subtract_multiple(&mut product, element[start - 1], end);
        }
        product
    };
    // The images of the powers of the action matrix shrink until its nilpotent part is gone.
    let mut image = (0..size).map(|i| (0..size).map(|j| Fp((i == j).into())).collect_vec()).collect_vec();
    loop {
        let (mut span, before) = (Echelon::new(size), image.len());
        image = image
            .iter()
            .map(times_eigenvalue)
            .filter(|product| span.insert(product.clone()).is_some())
            .collect();
        if image.len() == before {
            return Some(size - before);
        }
    }
}
